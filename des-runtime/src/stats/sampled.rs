//! An expression looked at every `dt`, after all events of that instant.

use super::Collector;
use super::figures::figures;
use super::tally::Tally;
use crate::error::{BuildError, interval};
use crate::family::Label;
use crate::time::{Clock, IntoTime, Number};
use serde::{Deserialize, Serialize};

figures! {
    /// The figures of a `sampled(expr, every dt)`.
    SampledFigures as "sampled" {
        /// How many samples were taken.
        count: u64,
        /// Their sum.
        sum: f64,
        /// Their mean.
        mean: f64,
        /// Their sample standard deviation.
        sd: f64,
        /// The smallest.
        min: f64,
        /// The largest.
        max: f64,
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Sampled<T> {
    tally: Tally,
    every: T,
    taken: u64,
}

impl<T: Clock> Sampled<T> {
    pub fn new(label: Label, every: impl IntoTime<T>) -> Result<Self, BuildError> {
        let every = interval(every, &format!("statistic `{label}`"))?;
        Ok(Self { tally: Tally::new(), every, taken: 0 })
    }

    /// A product, since repeated adding would drift.
    pub fn due(&self) -> Option<T> {
        self.every.times(self.taken)
    }

    #[track_caller]
    pub fn feed(&mut self, value: impl Number) {
        self.tally.record(value);
        self.taken += 1;
    }

    /// A sample due at this very instant is not final until the clock moves, so it goes into a copy.
    #[track_caller]
    pub fn read(&self, current: impl Number, now: T) -> SampledFigures {
        let mut tally = self.tally.clone();
        if self.due() == Some(now) {
            tally.record(current);
        }
        let (count, sum, mean) = (tally.count(), tally.sum(), tally.mean());
        SampledFigures { count, sum, mean, sd: tally.sd(), min: tally.min(), max: tally.max() }
    }
}

impl<T: Clock> Collector<T> for Sampled<T> {
    fn reset(&mut self, _: T) {
        self.tally.clear();
    }

    fn recorded(&mut self) -> Option<&mut Vec<f64>> {
        Some(self.tally.keep())
    }
}
