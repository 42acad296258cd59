//! Event models: against a hand-written loop, as a network grows, and on a very long run.

use crate::harness::{Table, best_of_each, peak_bytes, run};
use crate::workloads::{Hold, Mm1Events, Network};
use std::hint::black_box;

pub fn mm1() {
    let (customers, end_time) = (10_000_000, 1e7 / 0.9);
    let mut ours = || _ = run(Mm1Events::setup().until(end_time));
    let mut by_hand = || _ = black_box(crate::by_hand::mm1(black_box(end_time)));
    let [ours, by_hand] = best_of_each(7, customers, [&mut ours, &mut by_hand]);
    Table::new("M/M/1, ns a customer", ["model", "hand-written", "ratio"]).row([&ours, &by_hand, &(ours / by_hand)]);
}

pub fn growth() {
    let table = Table::new("Growing models, ns an event", ["model", "small", "large", "ratio"]);
    let network = |size| Network::setup().parameters(|p| p.size = size);
    table.compare_steps("network of 10 and of 1,000 stations", [(network(10), 1e4), (network(1000), 1e4)]);
    let hold = |size| Hold::setup().parameters(|p| p.size = size);
    table.compare_steps("hold with 1e3 and with 1e7 pending", [(hold(1000), 2.0), (hold(10_000_000), 2.0)]);
}

pub fn long_run() {
    let table = Table::new("M/M/1, peak heap memory", ["events", "bytes", "mean queue (theory 8.1)"]);
    for events in [1_000_000, 1_000_000_000] {
        let mut answer = None;
        let bytes = peak_bytes(|| answer = run(Mm1Events::setup().max_events(events)).figure("answer.value"));
        table.row([&events, &bytes, &answer.unwrap()]);
    }
}
