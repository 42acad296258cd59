//! The cashier again: what does it look like as two processes that wake each other, as in Simula?

use des_runtime::prelude::*;

simulation! {
    /// One cashier, who sleeps when no one waits.
    pub model CashierProcesses;

    parameters { iat_mean: f64 = 10.0, end_time: f64 = 480.0 }
    variables { waiting: u32 = 0, is_serving: bool, clerk: ProcessId }
    streams { iat ~ Exponential::mean(iat_mean), service ~ Uniform::spread(5.0, 3.0) }
    statistics { queue: time_weighted(waiting), busy: utilization(is_serving), served: counter }

    event start {
        schedule end absolute end_time;
        clerk = activate cashier;
        activate door;
    }
    process door {
        loop {
            waiting += 1;
            activate clerk;
            hold iat();
        }
    }
    process cashier {
        loop {
            while waiting == 0 {
                passivate;
            }
            waiting -= 1;
            is_serving = true;
            hold service();
            is_serving = false;
            served.increment();
        }
    }
}

fn main() -> ExitCode {
    CashierProcesses::main()
}
