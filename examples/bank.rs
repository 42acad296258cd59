//! How many customers does a bank lose, to a queue that looks too long and to impatience?

use des_runtime::prelude::*;

simulation! {
    /// Tellers, with balking and reneging.
    pub model Bank;

    parameters {
        staff: u32 = 2,
        /// Customers a minute.
        arrival_rate: f64 = 0.5,
        /// No one joins a queue this long.
        longest_queue: usize = 5,
        mean_patience: f64 = 10.0,
        end_time: f64 = 100_000.0,
    }
    streams {
        iat ~ Exponential::rate(arrival_rate),
        service ~ Exponential::mean(4.0),
        patience ~ Exponential::mean(mean_patience),
    }
    resources { tellers: resource(staff) }
    statistics { balked: counter, reneged: counter, wait: histogram }

    event start {
        activate door;
        schedule end absolute end_time;
    }
    process door {
        loop {
            hold iat();
            activate customer;
        }
    }
    process customer {
        if tellers.waiting() >= longest_queue {
            balked.increment();
            return;
        }
        let arrived = now;
        if seize tellers within patience() {
            wait.record(now - arrived);
            hold service();
            release tellers;
        } else {
            reneged.increment();
        }
    }
}

fn main() -> ExitCode {
    Bank::main()
}
