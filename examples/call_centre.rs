//! Does the roster follow the day's peaks? Try `--html page.html` to see the queue by the hour.

use des_runtime::prelude::*;

const DAY: f64 = 24.0 * 60.0;

simulation! {
    /// Agents on shifts, and calls whose rate varies over the day. Times are in minutes.
    pub model CallCentre;

    parameters {
        /// From which minute of the day, how many agents.
        roster: Vec<(f64, u32)> = vec![(0.0, 2), (480.0, 9), (720.0, 7), (1020.0, 3)],
        /// From which minute of the day, how many calls a minute.
        rates: Vec<(f64, f64)> = vec![(0.0, 0.1), (450.0, 1.0), (540.0, 1.8), (720.0, 1.2), (1080.0, 0.3)],
        days: f64 = 7.0,
    }
    streams {
        iat ~ Arrivals::piecewise(rates).repeat(DAY),
        talk ~ LogNormal::mean_sd(4.0, 3.0),
        patience ~ Weibull::new(1.5, 5.0),
    }
    resources { agents: resource(0, shifts roster every DAY) }
    statistics {
        calls: counter,
        wait: histogram,
        prompt: counter,
        /// The share of calls answered within 20 seconds.
        service_level: value(prompt.count() as f64 / calls.count() as f64),
    }

    event start {
        schedule call relative iat();
        schedule end absolute days * DAY;
    }
    event call {
        schedule call relative iat();
        calls.increment();
        activate caller;
    }
    process caller {
        let called = now;
        if seize agents within patience() {
            wait.record(now - called);
            prompt.add(u32::from(now - called <= 1.0 / 3.0));
            hold talk();
            release agents;
        }
    }
}

fn main() -> ExitCode {
    CallCentre::main()
}
