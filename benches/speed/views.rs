//! What processes and GPSS blocks cost, against the world view below each.

use crate::harness::{Table, best_of_each, peak_bytes, run};
use crate::workloads::{CallCentre, Mm1Resource};
use des_runtime::prelude::*;

simulation! {
    /// M/M/1 as events, with the figures that a resource or a store keeps.
    model Mm1Queue;

    variables { busy: bool }
    streams { iat ~ Exponential::rate(0.9), service ~ Exponential::rate(1.0) }
    resources { line: queue<()> }
    statistics { server: utilization(busy) }

    routine serve() {
        busy = line.pop().is_some();
        if busy {
            schedule departure relative service();
        }
    }
    event start { schedule arrival relative iat(); }
    event arrival {
        schedule arrival relative iat();
        line.push(());
        if !busy {
            serve();
        }
    }
    event departure { serve(); }
}

simulation! {
    model Mm1Store;

    variables { busy: bool }
    streams { iat ~ Exponential::rate(0.9), service ~ Exponential::rate(1.0) }
    resources { line: store<()> }
    statistics { server: utilization(busy) }

    event start { activate source; activate clerk; }
    process source {
        loop {
            hold iat();
            put () into line;
        }
    }
    process clerk {
        loop {
            get line;
            busy = true;
            hold service();
            busy = false;
        }
    }
}

simulation! {
    model Mm1Blocks;

    streams { iat ~ Exponential::rate(0.9), service ~ Exponential::rate(1.0) }

    gpss {
        GENERATE  iat()
        QUEUE     line
        SEIZE     cashier
        DEPART    line
        ADVANCE   service()
        RELEASE   cashier
        TERMINATE
    }
}

simulation! {
    /// A crowd that queues again as soon as it is served.
    model Crowd;

    parameters { size: u32 = 10 }
    streams { service ~ Exponential::rate(1.0) }

    gpss {
              GENERATE ,,,size
        again QUEUE    line
              SEIZE    cashier
              DEPART   line
              ADVANCE  service()
              RELEASE  cashier
              TRANSFER ,again
    }
}

simulation! {
    model Sleepers;

    streams { delay ~ Exponential::rate(1.0) }
    statistics { slept: tally }

    event start {
        for _ in 0..1_000_000 {
            activate sleeper relative delay();
        }
    }
    process sleeper {
        loop {
            let since = now;
            hold delay();
            slept.record(now - since);
        }
    }
}

pub fn speed() {
    let (customers, end) = (3_000_000, 3e6 / 0.9);
    let [events, resource, store, blocks] = best_of_each(
        5,
        customers,
        [
            &mut || _ = run(Mm1Queue::setup().until(end)),
            &mut || _ = run(Mm1Resource::setup().until(end)),
            &mut || _ = run(Mm1Store::setup().until(end)),
            &mut || _ = run(Mm1Blocks::setup().until(end)),
        ],
    );
    let table = Table::new("M/M/1 in each world view, ns a customer", ["model", "ns", "against", "ns", "ratio"]);
    table.row([&"a process a customer", &resource, &"events", &events, &(resource / events)]);
    table.row([&"two processes and a store", &store, &"events", &events, &(store / events)]);
    table.row([&"seven GPSS blocks", &blocks, &"a process a customer", &resource, &(blocks / resource)]);
}

pub fn crowds() {
    let table = Table::new("Long queues, ns an event", ["model", "small", "large", "ratio"]);
    // The 100 calls a unit of time that cannot be served wait for their mean patience.
    let centre =
        |waiting: f64| CallCentre::setup().parameters(|p| (p.rate, p.mean_patience) = (200.0, waiting / 100.0));
    table.compare_steps("reneging with 1e2 and with 1e5 waiting", [(centre(1e2), 1e4), (centre(1e5), 1e4)]);
    let crowd = |size| Crowd::setup().parameters(|p| p.size = size).until(1e18);
    table.compare_steps("GPSS with 10 and with 1e5 waiting", [(crowd(10), 2e5), (crowd(100_000), 2e5)]);

    let bytes = peak_bytes(|| _ = run(Sleepers::setup().until(10)));
    Table::new("1e6 live processes, peak heap memory", ["bytes each"]).row([&(bytes as f64 / 1e6)]);
}
