//! Weighted mean and variance that keep their digits.
//!
//! Collectors sum deviations from a value near the data for a block of observations, which is cheap,
//! and merge each block in here by the pairwise formula of Chan, Golub and LeVeque.

use serde::{Deserialize, Serialize};

pub(super) const BLOCK: u64 = 1024;

/// A sum that carries its rounding error along (Neumaier).
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sum {
    high: f64,
    low: f64,
}

impl Sum {
    pub fn plus(self, term: f64) -> Self {
        let high = self.high + term;
        let lost = if self.high.abs() >= term.abs() { self.high - high + term } else { term - high + self.high };
        Self { high, low: self.low + lost }
    }

    pub fn value(self) -> f64 {
        self.high + self.low
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Block {
    pub origin: f64,
    deviations: f64,
    squares: f64,
}

impl Block {
    pub fn around(origin: f64) -> Self {
        Self { origin, deviations: 0.0, squares: 0.0 }
    }

    #[inline]
    pub fn add(&mut self, value: f64, weight: f64) {
        let deviation = value - self.origin;
        let weighted = deviation * weight;
        self.deviations += weighted;
        self.squares += weighted * deviation;
    }
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Moments {
    pub weight: f64,
    mean: Sum,
    /// The weighted sum of squared deviations from the mean.
    pub squares: f64,
}

impl Moments {
    pub fn merged(self, block: &Block, weight: f64) -> Self {
        if weight == 0.0 {
            return self;
        }
        let offset = block.deviations / weight;
        let squares = (block.squares - offset * block.deviations).max(0.0);
        if self.weight == 0.0 {
            return Self { weight, mean: Sum::default().plus(block.origin).plus(offset), squares };
        }
        let total = self.weight + weight;
        let gap = (block.origin - self.mean.high) + (offset - self.mean.low);
        let step = gap * (weight / total);
        Self { weight: total, mean: self.mean.plus(step), squares: self.squares + squares + gap * step * self.weight }
    }

    pub fn mean(&self) -> f64 {
        if self.weight > 0.0 { self.mean.value() } else { f64::NAN }
    }
}
