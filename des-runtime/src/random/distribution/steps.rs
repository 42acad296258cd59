//! A step function inverted in O(1) through a guide table (Chen and Asau).

use std::sync::Arc;

/// Shrinks a product by its rounding error, so that a uniform typed exactly on a step belongs to that step.
pub(super) const JUST_UNDER: f64 = 1.0 - 2.0 * f64::EPSILON;

#[derive(Clone, Debug)]
pub struct Steps {
    first: u64,
    cumulative: Arc<[f64]>,
    guide: Arc<[u32]>,
}

impl Steps {
    /// The weights must be finite and not negative, and one must be positive.
    pub(super) fn new(first: u64, weights: &[f64]) -> Self {
        let (total, mut sum) = (weights.iter().sum::<f64>(), 0.0);
        let running = weights.iter().map(|weight| {
            sum += weight;
            sum / total / JUST_UNDER
        });
        let cumulative: Arc<[f64]> = running.collect();
        let (cells, mut step) = ((2 * weights.len()).next_power_of_two(), 0);
        let guide = (0..=cells).map(|cell| {
            let floor = (cell as f64 / cells as f64).max(f64::MIN_POSITIVE);
            while cumulative.get(step).is_some_and(|&share| share < floor) {
                step += 1;
            }
            step as u32
        });
        Self { first, guide: guide.collect(), cumulative }
    }

    /// For `u` from 0 to 1.
    #[inline]
    pub(super) fn at(&self, u: f64) -> u64 {
        let mut step = self.guide[(u * (self.guide.len() - 1) as f64) as i64 as usize] as usize;
        // The first step is taken without a branch, since it would often be mispredicted.
        step += usize::from(self.cumulative[step] < u);
        while self.cumulative[step] < u {
            step += 1;
        }
        self.first + step as u64
    }
}
