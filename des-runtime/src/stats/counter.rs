//! Counts, and their rate over time.

use super::figures::figures;
use super::{Collector, ratio};
use crate::error::RunErrorKind;
use crate::family::Integer;
use crate::fault::raise;
use crate::time::Clock;
use serde::{Deserialize, Serialize};

figures! {
    /// The figures of a `counter`.
    CounterFigures as "counter" {
        /// The total.
        count: u64,
        /// The total per unit of time observed.
        rate: f64,
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[doc(hidden)]
pub struct Counter<T> {
    count: u64,
    since: T,
}

impl<T: Clock> Counter<T> {
    #[inline]
    #[track_caller]
    pub fn increment(&mut self) {
        self.add(1_u64);
    }

    #[inline]
    #[track_caller]
    pub fn add(&mut self, amount: impl Integer) {
        match u64::try_from(amount.wide()).ok().and_then(|amount| self.count.checked_add(amount)) {
            Some(count) => self.count = count,
            None => cannot_add(amount.wide(), self.count),
        }
    }

    #[inline]
    pub fn count(&self) -> u64 {
        self.count
    }

    #[inline]
    pub fn read(&self, now: T) -> CounterFigures {
        CounterFigures { count: self.count, rate: ratio(self.count as f64, now.since(self.since)) }
    }
}

#[cold]
#[track_caller]
fn cannot_add(amount: i128, count: u64) -> ! {
    let cause = if amount < 0 { "a counter only counts up" } else { "that overflows" };
    raise(RunErrorKind::BadValue, format!("cannot add {amount} to a counter at {count}: {cause}"))
}

impl<T: Clock> Collector<T> for Counter<T> {
    fn reset(&mut self, now: T) {
        *self = Self { count: 0, since: now };
    }

    fn levels(&self, see: &mut dyn FnMut(&'static str, f64)) {
        see("", self.count as f64);
    }
}
