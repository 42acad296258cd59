//! How many machines are down when they share one mechanic? Theory: the machine-repair queue M/M/1//N.

use des_runtime::prelude::*;

simulation! {
    /// A machine that is down cannot fail again, so arrivals slow as the queue grows.
    pub model FinitePopulation;

    parameters {
        machines: u32 = 5,
        mean_uptime: f64 = 10.0,
        mean_repair: f64 = 1.0,
        end_time: f64 = 100_000.0,
    }
    variables { broken: u32 = 0 }
    streams {
        uptime ~ Exponential::mean(mean_uptime),
        repair ~ Exponential::mean(mean_repair),
    }
    statistics {
        down: distribution(broken),
        availability: value(1.0 - down.mean() / f64::from(machines)),
    }
    invariant every_machine_is_somewhere: pending(failure) == (machines - broken) as usize;

    event start {
        for _ in 0..machines {
            schedule failure relative uptime();
        }
        schedule end absolute end_time;
    }
    event failure {
        broken += 1;
        if broken == 1 {
            schedule repaired relative repair();
        }
    }
    event repaired {
        broken -= 1;
        schedule failure relative uptime();
        if broken > 0 {
            schedule repaired relative repair();
        }
    }
}

fn main() -> ExitCode {
    FinitePopulation::main()
}
