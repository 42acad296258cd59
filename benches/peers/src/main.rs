//! `peers SIMULATOR WORKLOAD SIZE END` runs one workload, and prints its seconds and its answer.

#[path = "../../speed/by_hand.rs"]
mod by_hand;
mod event_models;
mod on_heap;
mod on_nexosim;
mod on_odem;
mod on_simrs;
#[path = "../../speed/workloads.rs"]
mod workloads;

use des_runtime::{Model, Setup};
use event_models::{CallCentre, EventModel, Hold, Mm1, Network};

fn ours<M: Model<Time = f64>>(setup: Setup<M>, end: f64) -> Option<f64> {
    setup.until(end).build().unwrap().run().unwrap().figure("answer.value")
}

fn as_events(simulator: &str, model: impl EventModel, end: f64) -> Option<f64> {
    match simulator {
        "heap" => Some(on_heap::run(model, end)),
        "simrs" => Some(on_simrs::run(model, end)),
        "nexosim" => Some(on_nexosim::run(model, end)),
        _ => None,
    }
}

/// `None` if the simulator has no model of the workload.
fn answer(simulator: &str, workload: &str, size: usize, end: f64) -> Option<f64> {
    match (simulator, workload) {
        ("ours", "mm1") => ours(workloads::Mm1Events::setup(), end),
        ("ours", "mm1-processes") => ours(workloads::Mm1Resource::setup(), end),
        ("ours", "call-centre") => ours(workloads::CallCentre::setup(), end),
        ("ours", "network") => ours(workloads::Network::setup().parameters(|p| p.size = size), end),
        ("ours", "hold") => ours(workloads::Hold::setup().parameters(|p| p.size = size), end),
        ("two-variables", "mm1") => Some(by_hand::mm1(end)[0]),
        ("odem-rs", _) => on_odem::run(workload, size, end),
        (_, "mm1") => as_events(simulator, Mm1::default(), end),
        (_, "call-centre") => as_events(simulator, CallCentre::default(), end),
        (_, "network") => as_events(simulator, Network::new(size), end),
        (_, "hold") => as_events(simulator, Hold::new(size), end),
        _ => None,
    }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [simulator, workload, size, end] = &arguments[..] else { panic!("usage: peers SIMULATOR WORKLOAD SIZE END") };
    let start = std::time::Instant::now();
    if let Some(answer) = answer(simulator, workload, size.parse().unwrap(), end.parse().unwrap()) {
        println!("{} {answer}", start.elapsed().as_secs_f64());
    }
}
