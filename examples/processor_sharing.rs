//! How long does a request take through three tiers that each share their processor equally?
//! Theory: work / (1 - load) a tier, whatever the distribution of the work (Baskett and others).

use des_runtime::prelude::*;

simulation! {
    /// Web, application and database tiers under processor sharing.
    pub model ProcessorSharing;

    parameters {
        /// The mean work at each tier. One request arrives per unit of time.
        demand: [f64; 3] = [0.3, 0.6, 0.5],
        end_time: f64 = 50_000.0,
    }
    variables {
        /// The completions pending at each tier.
        running: [Vec<EventId>; 3],
    }
    streams {
        iat ~ Exponential::rate(1.0),
        work[tier in 0..3] ~ Uniform::new(0.0, 2.0 * demand[tier]),
    }
    statistics {
        jobs[tier in 0..3]: time_weighted(running[tier].len()),
        response: tally,
    }

    /// Slows or speeds the jobs at a tier when their number changes.
    routine share(tier: usize, from: usize, to: usize) {
        for &job in &running[tier] {
            retime job by to as f64 / from as f64;
        }
    }
    routine enter(tier: usize, arrived: f64) {
        let others = running[tier].len();
        share(tier, others, others + 1);
        let job = schedule done(tier, arrived) relative work(tier) * (others + 1) as f64;
        running[tier].push(job);
    }

    event start {
        schedule arrival relative iat();
        schedule end absolute end_time;
    }
    event arrival {
        schedule arrival relative iat();
        enter(0, now);
    }
    event done(tier: usize, arrived: f64) {
        running[tier].retain(|&job| time_of(job).is_some());
        share(tier, running[tier].len() + 1, running[tier].len());
        if tier < 2 {
            enter(tier + 1, arrived);
        } else {
            response.record(now - arrived);
        }
    }
}

fn main() -> ExitCode {
    ProcessorSharing::main()
}
