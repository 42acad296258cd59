//! How many servers does one shared queue need? Theory: Erlang's C formula for M/M/c.

use des_runtime::prelude::*;

simulation! {
    /// Several servers behind one queue.
    pub model ParallelServers;

    parameters {
        servers: u32 = 3,
        arrival_rate: f64 = 2.4,
        end_time: f64 = 50_000.0,
    }
    variables { busy: u32 = 0, waiting: u32 = 0 }
    streams {
        iat ~ Exponential::rate(arrival_rate),
        service ~ Exponential::mean(1.0),
    }
    statistics {
        queue: time_weighted(waiting),
        staff: occupancy(busy, servers),
        /// Poisson arrivals see time averages, so this is also the share who have to wait.
        all_busy: utilization(busy == servers),
    }
    invariant no_idling_while_some_wait: waiting == 0 || busy == servers;

    event start {
        schedule arrival relative iat();
        schedule end absolute end_time;
    }
    event arrival {
        schedule arrival relative iat();
        if busy < servers {
            busy += 1;
            schedule departure relative service();
        } else {
            waiting += 1;
        }
    }
    event departure {
        if waiting > 0 {
            waiting -= 1;
            schedule departure relative service();
        } else {
            busy -= 1;
        }
    }
}

fn main() -> ExitCode {
    ParallelServers::main()
}
