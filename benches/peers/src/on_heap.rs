//! A hand-written loop on `BinaryHeap`.

use crate::event_models::EventModel;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub fn run(mut model: impl EventModel, end: f64) -> f64 {
    let (mut heap, mut scheduled) = (BinaryHeap::new(), 0_u64);
    let mut entry = |time: f64, event| {
        scheduled += 1;
        Reverse((time.to_bits(), scheduled, event))
    };
    model.start(|delay, event| heap.push(entry(delay, event)));
    while let Some(Reverse((time, _, event))) = heap.pop().filter(|Reverse((time, ..))| *time <= end.to_bits()) {
        let now = f64::from_bits(time);
        model.handle(now, event, |delay, event| heap.push(entry(now + delay, event)));
    }
    model.answer(end)
}
