//! Does my hand simulation of 20 customers come out right? Replays its times and prints the customer table.

use des_runtime::prelude::*;

/// One line of the table.
#[derive(Clone, Debug)]
pub struct Visit {
    arrived: f64,
    began: f64,
    left: f64,
}

simulation! {
    /// One server, driven by given times.
    pub model HandSimulation;

    variables { table: Vec<Visit>, server: {Idle, Busy} = Idle }
    streams {
        iat ~ Replay::new([6, 3, 2, 8, 5, 2, 7, 4, 6, 1, 7, 4, 6, 3, 1, 4, 6, 5, 2]),
        service ~ Replay::new([5, 4, 8, 7, 11, 8, 10, 3, 8, 12, 9, 4, 9, 11, 8, 10, 4, 6, 12, 5]),
    }
    resources { line: queue<f64> }
    statistics { stay: tally, busy: utilization(server == Busy) }

    routine serve_next() {
        server = Idle;
        if let Some(arrived) = line.pop() {
            server = Busy;
            schedule departure(arrived, now) relative service();
        }
    }

    event start {
        schedule arrival relative 0;
    }
    event arrival {
        if !iat.exhausted() {
            schedule arrival relative iat();
        }
        line.push(now);
        if server == Idle {
            serve_next();
        }
    }
    event departure(arrived: f64, began: f64) priority 1 {
        table.push(Visit { arrived, began, left: now });
        stay.record(now - arrived);
        serve_next();
    }
    event end {
        // On standard error, so that a JSON or CSV report stays whole.
        eprintln!("customer  arrives  begins  waits  service  leaves  in system");
        for (number, Visit { arrived, began, left }) in (1..).zip(&table) {
            let (waited, served, stayed) = (began - arrived, left - began, left - arrived);
            eprintln!("{number:8} {arrived:8} {began:7} {waited:6} {served:8} {left:7} {stayed:10}");
        }
        eprintln!();
    }
}

fn main() -> ExitCode {
    HandSimulation::main()
}
