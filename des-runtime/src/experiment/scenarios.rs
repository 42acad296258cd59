//! From sweeps to the setup of each scenario, and from a setup back to a command line.

use super::error::ensure;
use super::{Experiment, ExperimentError};
use crate::layout::shell_word;
use crate::model::Model;
use crate::report::values::{parameter_values, plain, split_list};
use crate::simulation::setup::{DEFAULT_EVENTS_PER_INSTANT, Setup};
use crate::time::Clock;

pub(super) const MOST_SCENARIOS: usize = 10_000;

/// The values of `a,b,c` or of `from:to:step`.
pub(crate) fn sweep_values(text: &str) -> Result<Vec<String>, String> {
    let bounds: Option<Vec<f64>> = text.split(':').map(|part| part.trim().parse().ok()).collect();
    let (from, to, step) = match bounds.as_deref() {
        Some(&[from, to, step]) => (from, to, step),
        Some([_, _] | [_, _, _, _, ..]) => return Err("a range is written from:to:step".to_owned()),
        _ => return Ok(split_list(text).into_iter().map(|value| value.trim().to_owned()).collect()),
    };
    let steps = ((to - from) / step + 1e-9).floor();
    if !(steps >= 0.0 && steps.is_finite() && step.is_finite()) {
        return Err(format!("steps of {step} never lead from {from} to {to}"));
    } else if steps >= MOST_SCENARIOS as f64 {
        return Err(format!("that makes more than the limit of {MOST_SCENARIOS} scenarios"));
    }
    // Rounded to the decimals that were typed, so that 0.1 + 2 * 0.1 is 0.3.
    let decimals = |number: f64| number.to_string().split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let decimals = decimals(from).max(decimals(step));
    let value = |k: u32| format!("{:.decimals$}", from + f64::from(k) * step).parse::<f64>().unwrap_or(from) + 0.0;
    Ok((0..=steps as u32).map(|k| value(k).to_string()).collect())
}

impl<M: Model> Experiment<M> {
    pub(super) fn scenarios(&self) -> Result<Vec<Setup<M>>, ExperimentError> {
        let count = self.sweeps.iter().fold(1_usize, |count, (_, values)| count.saturating_mul(values.len()));
        ensure!(count <= MOST_SCENARIOS, "the sweeps make more than the limit of {MOST_SCENARIOS} scenarios");
        let mut setups = vec![self.setup.clone()];
        for (position, (name, values)) in self.sweeps.iter().enumerate() {
            ensure!(!values.is_empty(), "the sweep of `{name}` has no values");
            ensure!(self.sweeps[..position].iter().all(|(earlier, _)| earlier != name), "`{name}` is swept twice");
            setups =
                setups.iter().flat_map(|setup| values.iter().map(|value| setup.clone().set(name, value))).collect();
        }
        Ok(setups)
    }
}

impl<M: Model> Setup<M> {
    /// The flags that give this run, without its input files.
    pub(super) fn flags(&self, replication: u64) -> String {
        let mut flags = vec![format!("--seed {} --replication {replication}", self.plan.seed)];
        let (defaults, own) =
            (parameter_values::<M>(&M::Parameters::default()), parameter_values::<M>(&self.parameters));
        let changed = own.iter().filter(|(name, value)| defaults.get(name) != Some(value));
        flags.extend(changed.map(|(name, value)| format!("--set {}", shell_word(&format!("{name}={}", plain(value))))));
        flags.extend(self.plan.until.map(|time| format!("--until {}", time.moment())));
        flags.extend(self.plan.warmup.map(|time| format!("--warmup {}", time.moment())));
        flags.extend((self.plan.max_events < u64::MAX).then(|| format!("--max-events {}", self.plan.max_events)));
        flags.extend(
            (self.events_per_instant != DEFAULT_EVENTS_PER_INSTANT)
                .then(|| format!("--max-events-per-instant {}", self.events_per_instant)),
        );
        flags.extend(
            [("--antithetic", self.antithetic), ("--check", self.check)]
                .into_iter()
                .filter(|flag| flag.1)
                .map(|flag| flag.0.to_owned()),
        );
        flags.join(" ")
    }
}

#[test]
fn ranges_give_round_values_and_keep_their_end() {
    assert_eq!(sweep_values("0.1:0.4:0.1").unwrap(), ["0.1", "0.2", "0.3", "0.4"]);
    assert_eq!(sweep_values("3:-3:-3").unwrap(), ["3", "0", "-3"]);
    assert_eq!(sweep_values("[1,2], [3]").unwrap(), ["[1,2]", "[3]"]);
    assert!(["1:2:0", "2:1:1", "1:2", "0:1e9:1", "0:1:nan"].iter().all(|text| sweep_values(text).is_err()));
}
