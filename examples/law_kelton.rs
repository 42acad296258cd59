//! Can a textbook run be reproduced to the digit? Law and Kelton print a delay of 0.430, a queue of 0.418,
//! a utilization of 0.460 and an end at 1027.915.

use des_runtime::prelude::*;
use std::collections::VecDeque;

simulation! {
    /// The M/M/1 queue of Law and Kelton, on their generator and stream.
    pub model LawKelton;

    generator MarseRoberts;
    variables { line: VecDeque<f64>, busy: bool = false }
    streams { #[stream(1)] u }
    statistics {
        delay: tally,
        queue: time_weighted(line.len()),
        server: utilization(busy),
    }
    stop when delay.count() == 1000;

    routine exponential(mean: f64) -> f64 {
        -mean * u().ln()
    }
    routine serve(since: f64) {
        busy = true;
        delay.record(now - since);
        schedule departure relative exponential(0.5);
    }

    event start {
        schedule arrival relative exponential(1.0);
    }
    event arrival {
        schedule arrival relative exponential(1.0);
        if busy { line.push_back(now) } else { serve(now) }
    }
    event departure {
        match line.pop_front() {
            Some(since) => serve(since),
            None => busy = false,
        }
    }
}

fn main() -> ExitCode {
    LawKelton::main()
}
