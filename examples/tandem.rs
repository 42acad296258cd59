//! Which stage of a line is the bottleneck? Theory: each holds load / (1 - load) on average (Burke).

use des_runtime::prelude::*;

simulation! {
    /// Single servers in series, as many as there are means.
    pub model Tandem;

    parameters {
        /// Each stage's mean service time. One job arrives per unit of time.
        means: Vec<f64> = vec![0.5, 0.8, 0.25],
        end_time: f64 = 100_000.0,
    }
    variables { present: Vec<u32> = vec![0; means.len()] }
    streams {
        iat ~ Exponential::rate(1.0),
        service[i in 0..means.len()] ~ Exponential::mean(means[i]),
    }
    statistics { length[i in 0..means.len()]: time_weighted(present[i]) }

    routine join(stage: usize) {
        if stage == means.len() {
            return;
        }
        present[stage] += 1;
        if present[stage] == 1 {
            schedule finish(stage) relative service(stage);
        }
    }

    event start {
        schedule arrival relative iat();
        schedule end absolute end_time;
    }
    event arrival {
        schedule arrival relative iat();
        join(0);
    }
    event finish(stage: usize) {
        present[stage] -= 1;
        if present[stage] > 0 {
            schedule finish(stage) relative service(stage);
        }
        join(stage + 1);
    }
}

fn main() -> ExitCode {
    Tandem::main()
}
