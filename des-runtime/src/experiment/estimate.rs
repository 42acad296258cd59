//! A mean with its Student-t interval.

use crate::math::special::student_interval;
use crate::stats::Tally;
use serde::Serialize;
use std::collections::BTreeMap;

/// A figure's mean over independent observations: replications, antithetic pairs or batches.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean.
    pub mean: f64,
    /// The standard deviation of one observation.
    pub sd: f64,
    /// The interval is the mean plus or minus this. NaN with fewer than two observations.
    pub half_width: f64,
    /// How many observations had the figure defined.
    pub n: u64,
}

impl Estimate {
    /// Whether the confidence interval contains a value.
    pub fn covers(&self, value: f64) -> bool {
        (value - self.mean).abs() <= self.half_width
    }
}

pub(super) struct Estimator {
    confidence: f64,
    /// Two for antithetic pairs.
    group: usize,
    /// Student's t by the number of observations, since it is slow to work out.
    factors: BTreeMap<u64, f64>,
}

impl Estimator {
    pub fn new(confidence: f64, in_pairs: bool) -> Self {
        Self { confidence, group: 1 + usize::from(in_pairs), factors: BTreeMap::new() }
    }

    pub fn estimate(&mut self, values: &[f64]) -> Estimate {
        let observations = values.chunks_exact(self.group).map(|group| group.iter().sum::<f64>() / self.group as f64);
        let tally: Tally = observations.filter(|value| value.is_finite()).collect();
        let (n, sd) = (tally.count(), tally.sd());
        let factor = self
            .factors
            .entry(n)
            .or_insert_with(|| if n > 1 { student_interval(self.confidence, (n - 1) as f64) } else { f64::NAN });
        Estimate { mean: tally.mean(), sd, half_width: *factor * sd / (n as f64).sqrt(), n }
    }

    pub fn difference(&mut self, values: &[f64], base: &[f64]) -> Estimate {
        self.estimate(&Vec::from_iter(values.iter().zip(base).map(|(value, base)| value - base)))
    }
}
