//! The event list against a `BinaryHeap`, on seeded mixes of every operation.

use crate::support::assert_says;
use des_runtime::fel::{EventId, EventList};
use des_runtime::rand::{RngExt, SeedableRng};
use des_runtime::random::Xoshiro256PlusPlus as Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::hash::{BuildHasher, RandomState};

/// Time bits, priority, order of scheduling.
type Key = (u64, Reverse<i32>, u64);

#[derive(Default)]
struct Twins {
    list: EventList<f64, usize>,
    heap: BinaryHeap<Reverse<(Key, usize)>>,
    /// By event: its key while it is pending.
    keys: Vec<Option<Key>>,
    ids: Vec<(EventId, usize)>,
    live: usize,
    order: u64,
    now: f64,
}

impl Twins {
    fn enter(&mut self, event: usize, time: f64, priority: i32) {
        self.order += 1;
        let key = (time.to_bits(), Reverse(priority), self.order);
        self.keys[event] = Some(key);
        self.heap.push(Reverse((key, event)));
    }

    fn schedule(&mut self, time: f64, priority: i32, with_id: bool) {
        let event = self.keys.len();
        self.keys.push(None);
        self.enter(event, time, priority);
        self.live += 1;
        if with_id {
            self.ids.push((self.list.schedule_with_id(time, priority, event).unwrap(), event));
        } else {
            self.list.schedule(time, priority, event).unwrap();
        }
    }

    fn pop(&mut self) {
        let expected = std::iter::from_fn(|| self.heap.pop())
            .find(|Reverse((key, event))| self.keys[*event] == Some(*key))
            .map(|Reverse((key, event))| (f64::from_bits(key.0), event));
        assert_eq!(self.list.next_time(), expected.map(|(time, _)| time));
        assert_eq!(self.list.pop(), expected);
        if let Some((time, event)) = expected {
            (self.keys[event], self.live) = (None, self.live - 1);
            self.now = if time < 1e200 { time } else { self.now };
        }
    }

    /// Cancels an event, or moves it to `time`. It is often one that has gone.
    fn disturb(&mut self, rng: &mut Rng, time: Option<f64>) {
        let recent = self.ids.len().saturating_sub(2 * self.live + 5)..=self.ids.len();
        let Some(&(id, event)) = self.ids.get(rng.random_range(recent)) else { return };
        let key = self.keys[event];
        assert_eq!(self.list.time_of(id), key.map(|key| f64::from_bits(key.0)));
        match time {
            Some(time) => assert_eq!(self.list.reschedule(id, time), Ok(key.is_some())),
            None => assert_eq!(self.list.cancel(id), key.map(|_| event)),
        }
        match (key, time) {
            (Some(key), Some(time)) => self.enter(event, time, key.1.0),
            (Some(_), None) => (self.keys[event], self.live) = (None, self.live - 1),
            (None, _) => {}
        }
    }
}

/// Steers the size through `sizes`, taking times from `next_time(rng, now, step)`.
fn agree(sizes: &[usize], next_time: impl Fn(&mut Rng, f64, u64) -> f64) {
    for seed in 0..4 {
        let (mut rng, mut twins) = (Rng::seed_from_u64(seed), Twins::default());
        let (id_share, disturb_share) = [(0.0, 0.0), (0.5, 0.2), (1.0, 0.7), (1.0, 0.05)][seed as usize];
        for &size in sizes {
            for _ in 0..6 * size + 400 {
                let time = next_time(&mut rng, twins.now, twins.order);
                if rng.random_bool(disturb_share) {
                    let moved = rng.random_bool(0.5);
                    twins.disturb(&mut rng, moved.then_some(time));
                }
                if rng.random_bool(if twins.live < size { 0.9 } else { 0.1 }) {
                    let priority =
                        [0, 0, 0, 0, 1, -1, i32::MAX, i32::MIN][rng.random_range(0..1 + 7 * (seed as usize % 2))];
                    twins.schedule(time, priority, rng.random_bool(id_share));
                } else {
                    twins.pop();
                }
                assert_eq!((twins.list.len(), twins.list.is_empty()), (twins.live, twins.live == 0));
            }
            assert_eq!(twins.list.iter().count(), twins.live);
            twins.list = twins.list.clone();
        }
        while twins.live > 0 {
            twins.pop();
        }
        assert!(twins.list.is_empty() && twins.list.pop().is_none());
    }
}

const SIZES: [usize; 7] = [3, 100, 5000, 1500, 300, 2, 700];

#[test]
fn exponential_gaps() {
    agree(&SIZES, |rng, now, _| now - rng.random::<f64>().ln());
}

#[test]
fn all_times_equal() {
    agree(&SIZES, |_, _, _| 7.0);
}

#[test]
fn whole_times_with_many_ties() {
    agree(&SIZES, |rng, now, _| now + f64::from(rng.random_range(0..4)));
}

#[test]
fn tight_clusters_with_far_outliers() {
    agree(&SIZES, |rng, now, _| match rng.random_range(0..100) {
        0 => now + 1e12 * rng.random::<f64>(),
        1 => f64::INFINITY,
        pick => now.ceil() + f64::from(pick % 3) + 1e-9 * rng.random::<f64>(),
    });
}

#[test]
fn shrinking_and_growing_gaps() {
    agree(&SIZES, |rng, now, step| now + rng.random::<f64>() * 0.999_f64.powi(step as i32));
    agree(&SIZES, |rng, now, step| now + rng.random::<f64>() * 1.002_f64.powi(step as i32));
}

#[test]
fn tiny_times_beside_huge_ones() {
    agree(&SIZES, |rng, _, _| 10_f64.powi(rng.random_range(-300..=300)));
    agree(&SIZES, |rng, _, _| [1e-300, 1e300, 0.0][rng.random_range(0..3)] * (1.0 + rng.random::<f64>()));
}

#[test]
fn sizes_hovering_at_each_threshold() {
    let sizes: Vec<usize> = (0..60).chain([11, 25, 12, 24, 100, 128, 200, 256, 257, 1024, 1100, 256, 64, 12]).collect();
    agree(&sizes, |rng, now, _| now + rng.random::<f64>());
}

#[test]
fn a_list_large_enough_to_split_its_days() {
    let (mut rng, mut twins) = (Rng::seed_from_u64(5), Twins { now: 100.0, ..Twins::default() });
    for step in 0..520_000 {
        // Some fall within the day, and within the hour, that is being served.
        let time = twins.now + rng.random::<f64>() * [1.0, 1.0, 1.0, 0.02, 0.0005][step % 5];
        twins.schedule(time, 0, step % 7 == 0);
        if step > 400_000 {
            twins.pop();
            twins.disturb(&mut rng, (step % 2 == 0).then_some(time));
        }
        if step % 40_000 == 0 {
            assert_eq!(twins.list.iter().count(), twins.live);
        }
    }
    while twins.live > 0 {
        twins.pop();
    }
}

#[test]
fn ticks_up_to_the_last() {
    let mut rng = Rng::seed_from_u64(9);
    for count in [5, 20, 3000] {
        let mut times = Vec::from_iter((0..count).map(|_| u64::MAX - (rng.random::<u64>() >> rng.random_range(0..64))));
        times.extend([0, u64::MAX, u64::MAX]);
        let mut list = EventList::new();
        let ids = Vec::from_iter(times.iter().map(|&time| list.schedule_with_id(time, 0, time).unwrap()));
        assert_eq!(list.cancel(ids[2]), Some(times.remove(2)));
        times.sort_unstable();
        assert!(std::iter::from_fn(|| list.pop()).eq(times.iter().map(|&time| (time, time))));
    }
}

#[test]
fn bad_times_and_the_default_id_change_nothing() {
    let mut list = EventList::new();
    let id = list.schedule_with_id(1.0, 0, 'a').unwrap();
    assert_says(list.schedule(f64::NAN, 0, 'b').unwrap_err(), &["negative or NaN"]);
    assert!(list.reschedule(id, -1.0).is_err());
    assert_eq!(list.cancel(EventId::default()), None);
    assert_eq!((list.pop(), list.cancel(EventId::default()), list.pop()), (Some((1.0, 'a')), None, None));
}

#[test]
fn an_id_is_never_reused_and_sorts_by_age() {
    let mut list = EventList::new();
    let first = list.schedule_with_id(2.0, 0, 'a').unwrap();
    list.pop();
    let second = list.schedule_with_id(1.0, 0, 'b').unwrap();
    assert!(EventId::default() < first && first < second && first != second);
    assert_eq!([first, EventId::default()], [first, EventId::default()]);
    let hasher = RandomState::new();
    assert_ne!(hasher.hash_one(first), hasher.hash_one(second));
    assert_eq!(format!("{:?}, {second:?}, {list:?}", EventId::default()), "no event, event #2, [(1.0, 'b')]");
}

#[test]
fn the_event_list_keeps_memory_for_live_events_only() {
    let mut list = EventList::new();
    let mut timers = [EventId::default(); 100];
    let churn = allocation_counter::measure(|| {
        for step in 0..40_000_u64 {
            let timer = &mut timers[step as usize % 100];
            list.cancel(*timer);
            *timer = list.schedule_with_id(1_000_000 - step, 0, ()).unwrap();
            assert_eq!(list.reschedule(*timer, 2_000_000 + step * 7919 % 1000), Ok(true));
        }
    });
    assert!(churn.bytes_max < 200_000, "{churn:?}");

    for with_ids in [false, true] {
        let swell = allocation_counter::measure(|| {
            for step in 0..40_000_u64 {
                let time = step * 7919 % 40_000;
                if with_ids {
                    _ = list.schedule_with_id(time, 0, ()).unwrap()
                } else {
                    list.schedule(time, 0, ()).unwrap()
                }
            }
            (0..40_000).for_each(|_| _ = list.pop());
            for step in 0..20_000 {
                list.schedule_with_id(step, 0, ()).unwrap();
                list.pop();
            }
        });
        assert!(swell.bytes_max > 1_000_000 && swell.bytes_current < 100_000, "{swell:?}");
    }
}

#[test]
fn an_instant_that_goes_on_and_on_takes_no_more_memory() {
    let mut list = EventList::new();
    let ties = allocation_counter::measure(|| {
        for event in 0..40_000 {
            list.schedule(7.0, 0, event).unwrap();
            if event >= 100 {
                assert_eq!(list.pop(), Some((7.0, event - 100)));
            }
        }
    });
    assert!(ties.bytes_max < 50_000, "{ties:?}");
}
