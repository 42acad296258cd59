//! How long is the queue at one cashier over an eight-hour day? The model as events.

use des_runtime::prelude::*;

simulation! {
    /// One cashier, one queue.
    pub model Cashier;

    parameters {
        /// Mean minutes between customers.
        iat_mean: f64 = 10.0,
        /// Minutes in the day.
        end_time: f64 = 480.0,
    }
    variables {
        queue_length: u32 = 0,
        cashier_state: {Idle, Busy} = Idle,
    }
    streams {
        iat ~ Exponential::mean(iat_mean),
        service ~ Uniform::spread(5.0, 3.0),
    }
    statistics {
        queue: time_weighted(queue_length),
        busy: utilization(cashier_state == Busy),
        served: counter,
    }

    event start {
        schedule end absolute end_time;
        schedule arrival relative 0;
    }
    event arrival {
        schedule arrival relative iat();
        if cashier_state == Idle {
            cashier_state = Busy;
            schedule departure relative service();
        } else {
            queue_length += 1;
        }
    }
    event departure priority 1 {
        served.increment();
        if queue_length == 0 {
            cashier_state = Idle;
        } else {
            queue_length -= 1;
            schedule departure relative service();
        }
    }
}

fn main() -> ExitCode {
    Cashier::main()
}
