//! The workloads as agents of odem-rs, with its tracing and units off.

use crate::event_models::{Level, Stream};
use odem_rs::prelude::*;
use odem_rs::sync::channel::shared::{Receiver, Sender};
use std::cell::{Cell, RefCell};
use std::collections::VecDeque;

#[derive(Config, Default)]
struct World {
    random: RefCell<Stream>,
    server: Facility,
    levels: Vec<Cell<Level>>,
    count: Cell<u64>,
}

fn draw(sim: &Sim<World>, mean: f64) -> f64 {
    sim.global().random.borrow_mut().exponential(mean)
}

fn change(sim: &Sim<World>, level: usize, by: i32) {
    sim.global().levels[level].update(|level| level.changed(sim.now(), by));
}

struct Customer;

impl Behavior<World> for Customer {
    type Output = ();

    async fn actions(&self, sim: &Sim<World>) {
        change(sim, 0, 1);
        let server = sim.global().server.seize().await;
        change(sim, 0, -1);
        sim.advance(draw(sim, 1.0)).await;
        server.release();
    }
}

/// A free agent is a token in a channel.
struct Call(Sender<()>, Receiver<()>);

impl Behavior<World> for Call {
    type Output = ();

    async fn actions(&self, sim: &Sim<World>) {
        let hang_up = async {
            sim.advance(draw(sim, 2.0)).await;
            false
        };
        if self.1.try_recv().is_ok() || sim.fork(async { self.1.recv().await.is_ok() }).or(hang_up).await {
            sim.advance(draw(sim, 1.0)).await;
            self.0.try_send(()).unwrap();
        } else {
            sim.global().count.update(|lost| lost + 1);
        }
    }
}

struct Station {
    index: usize,
    jobs: Receiver<()>,
    next: Option<Sender<()>>,
    /// Whether its level leaves out the job in service.
    counts_waiting: bool,
}

impl Behavior<World> for Station {
    type Output = ();

    async fn actions(&self, sim: &Sim<World>) {
        let mut service = Stream::new(self.index);
        while self.jobs.recv().await.is_ok() {
            if self.counts_waiting {
                change(sim, self.index, -1);
            }
            sim.advance(service.exponential(1.0)).await;
            if !self.counts_waiting {
                change(sim, self.index, -1);
            }
            if let Some(next) = &self.next {
                change(sim, self.index + 1, 1);
                next.try_send(()).unwrap();
            }
        }
    }
}

struct Timer;

impl Behavior<World> for Timer {
    type Output = ();

    async fn actions(&self, sim: &Sim<World>) {
        loop {
            sim.advance(draw(sim, 1.0)).await;
            sim.global().count.update(|rings| rings + 1);
        }
    }
}

/// Gives how many arrived.
async fn arrivals(sim: &Sim<World>, rate: f64, end: f64, arrive: impl Fn()) -> f64 {
    let mut arrived = 0.0;
    while sim.now() < end {
        sim.advance(draw(sim, 1.0 / rate)).await;
        arrive();
        arrived += 1.0;
    }
    arrived
}

async fn line(sim: &Sim<World>, rate: f64, end: f64, counts_waiting: bool) {
    let mut next = None;
    for index in (0..sim.global().levels.len()).rev() {
        let (entrance, jobs) = channel(VecDeque::new());
        sim.spawn(Station { index, jobs, next: next.replace(entrance), counts_waiting });
    }
    let arrive = || {
        change(sim, 0, 1);
        next.as_ref().unwrap().try_send(()).unwrap();
    };
    arrivals(sim, rate, end, arrive).await;
}

pub fn run(workload: &str, size: usize, end: f64) -> Option<f64> {
    let levels = vec![Cell::default(); if workload == "network" { size } else { 1 }];
    let simulate = async |sim: &Sim<World>| {
        let world = sim.global();
        match workload {
            "mm1" => line(sim, 0.9, end, true).await,
            "mm1-processes" => _ = arrivals(sim, 0.9, end, || _ = sim.spawn(Customer)).await,
            "network" => line(sim, 0.5, end, false).await,
            "call-centre" => {
                let (free, take) = channel(VecDeque::from([(); 100]));
                let calls = arrivals(sim, 100.0, end, || _ = sim.spawn(Call(free.clone(), take.clone()))).await;
                return Some(world.count.get() as f64 / calls);
            }
            "hold" => {
                (0..size).for_each(|_| _ = sim.spawn(Timer));
                sim.advance(end).await;
                return Some(world.count.get() as f64 / end / size as f64);
            }
            _ => return None,
        }
        Some(world.levels.iter().map(|level| level.get().mean(sim.now())).sum::<f64>() / world.levels.len() as f64)
    };
    Simulator::new(World { levels, ..World::default() }).run(simulate).unwrap()
}
