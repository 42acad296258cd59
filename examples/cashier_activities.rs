//! The cashier again: what does it look like when starting a service is a conditional activity?

use des_runtime::prelude::*;

simulation! {
    /// One cashier, by the three-phase approach.
    pub model CashierActivities;

    parameters { iat_mean: f64 = 10.0, end_time: f64 = 480.0 }
    variables { waiting: u32 = 0, cashier: {Idle, Busy} = Idle }
    streams { iat ~ Exponential::mean(iat_mean), service ~ Uniform::spread(5.0, 3.0) }
    statistics { queue: time_weighted(waiting), busy: utilization(cashier == Busy), served: counter }

    event start {
        schedule end absolute end_time;
        schedule arrival relative 0;
    }
    event arrival {
        waiting += 1;
        schedule arrival relative iat();
    }
    activity begin_service when waiting > 0 && cashier == Idle {
        waiting -= 1;
        cashier = Busy;
        schedule departure relative service();
    }
    event departure {
        cashier = Idle;
        served.increment();
    }
}

fn main() -> ExitCode {
    CashierActivities::main()
}
