//! How do the queue and the wait of M/M/1 grow with the load? Theory: the mean wait is load / (1 - load).

use des_runtime::prelude::*;
use std::collections::VecDeque;

simulation! {
    /// One server with exponential arrivals and services. The mean service time is 1.
    pub model Mm1;

    parameters {
        /// The arrival rate.
        load: f64 = 0.8,
        end_time: f64 = 100_000.0,
    }
    variables {
        /// When each customer present arrived. The first is in service.
        present: VecDeque<f64>,
    }
    streams {
        iat ~ Exponential::rate(load),
        service ~ Exponential::mean(1.0),
    }
    statistics {
        customers: distribution(present.len()),
        busy: utilization(!present.is_empty()),
        wait: histogram,
    }

    routine serve(arrived: f64) {
        wait.record(now - arrived);
        schedule departure relative service();
    }

    event start {
        schedule arrival relative iat();
        schedule end absolute end_time;
    }
    event arrival {
        schedule arrival relative iat();
        present.push_back(now);
        if present.len() == 1 {
            serve(now);
        }
    }
    event departure {
        present.pop_front();
        if let Some(&arrived) = present.front() {
            serve(arrived);
        }
    }
}

fn main() -> ExitCode {
    Mm1::main()
}
