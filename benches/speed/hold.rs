//! The hold model: pop the next event, schedule one a random increment later.

use crate::harness::{Table, best_of_each, peak_bytes};
use des_runtime::fel::EventList;
use des_runtime::rand::{RngExt, SeedableRng};
use des_runtime::rand_distr::Exp1;
use des_runtime::random::Xoshiro256PlusPlus as Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hint::black_box;

trait List: Default {
    fn add(&mut self, time: f64, payload: u32);
    fn next(&mut self) -> (f64, u32);
}

impl List for EventList<f64, u32> {
    #[inline(always)]
    fn add(&mut self, time: f64, payload: u32) {
        self.schedule(time, 0, payload).unwrap();
    }
    #[inline(always)]
    fn next(&mut self) -> (f64, u32) {
        self.pop().unwrap()
    }
}

/// Integer keys and no priorities: the cheapest heap that still keeps ties in order.
#[derive(Default)]
struct Heap {
    heap: BinaryHeap<Reverse<(u64, u64, u32)>>,
    scheduled: u64,
}

impl List for Heap {
    #[inline(always)]
    fn add(&mut self, time: f64, payload: u32) {
        self.scheduled += 1;
        self.heap.push(Reverse((time.to_bits(), self.scheduled, payload)));
    }
    #[inline(always)]
    fn next(&mut self) -> (f64, u32) {
        let Reverse((time, _, payload)) = self.heap.pop().unwrap();
        (f64::from_bits(time), payload)
    }
}

type Increment = fn(&mut Rng) -> f64;

const INCREMENTS: [(&str, Increment); 5] = [
    ("exponential", |rng| rng.sample(Exp1)),
    ("uniform", |rng| 2.0 * rng.random::<f64>()),
    ("bimodal", |rng| 0.1 * rng.random::<f64>() + if rng.random_bool(0.1) { 9.5 } else { 0.0 }),
    ("heavy-tailed", |rng| (1.0 - rng.random::<f64>()).powf(-1.0 / 1.1) - 1.0),
    ("all ties", |_| 0.0),
];

/// A list of `pending` events that has turned over once, as a closure that holds `steps` more times.
fn held<L: List>(pending: usize, increments: &[f64], steps: usize) -> impl FnMut() {
    let mut list = L::default();
    let mut increments = increments.iter().cycle();
    for payload in 0..pending {
        list.add(*increments.next().unwrap(), payload as u32);
    }
    let mut hold = move |steps: usize| {
        for increment in increments.by_ref().take(steps) {
            let (now, payload) = list.next();
            list.add(now + increment, black_box(payload));
        }
    };
    hold(pending);
    move || hold(steps)
}

/// Drawn beforehand, so that only the lists are timed.
fn draw(increment: Increment, pending: usize) -> Vec<f64> {
    let mut rng = Rng::seed_from_u64(1);
    (0..(2 * pending).max(1 << 18) + 1).map(|_| increment(&mut rng)).collect()
}

pub fn speed() {
    let table =
        Table::new("Hold model, ns an event", ["increments", "pending", "EventList", "BinaryHeap", "times faster"]);
    for (name, increment) in INCREMENTS {
        for pending in [2, 4, 10, 20, 30, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000] {
            let (increments, steps) = (draw(increment, pending), (pending / 2).max(1_000_000));
            let mut ours = held::<EventList<f64, u32>>(pending, &increments, steps);
            let mut heap = held::<Heap>(pending, &increments, steps);
            let [ours, heap] = best_of_each(if pending < 1_000_000 { 5 } else { 2 }, steps, [&mut ours, &mut heap]);
            table.row([&name, &pending, &ours, &heap, &(heap / ours)]);
        }
    }
}

pub fn memory() {
    let table = Table::new("Event list, peak heap memory", ["work", "measured", "unit"]);
    let pending = 10_000_000;
    let increments = draw(INCREMENTS[0].1, pending);
    let bytes = peak_bytes(|| held::<EventList<f64, u32>>(pending, &increments, pending)());
    table.row([&"1e7 pending", &(bytes as f64 / pending as f64), &"bytes an event"]);

    let bytes = peak_bytes(|| {
        let mut list = EventList::new();
        let mut timers = [Default::default(); 1000];
        for (step, increment) in increments.iter().cycle().take(100_000_000).enumerate() {
            let timer = &mut timers[step % 1000];
            list.cancel(*timer);
            *timer = list.schedule_with_id(step as f64 + 1e6 * increment, 0, 0_u32).unwrap();
        }
    });
    table.row([&"1e8 timers set and cancelled, 1e3 live", &(bytes as f64 / 1e6), &"MB"]);
}
