//! Tests of whether numbers look uniform and independent, as in Law and Kelton's chapter 7.
//!
//! A p-value near 0 speaks against the numbers. All p-values are large-sample approximations.
//!
//! ```
//! use des_runtime::prelude::*;
//! use des_runtime::random::empirical_tests::chi_square;
//!
//! let mut generator = Mrg32k3a::default();
//! let uniforms: Vec<f64> = (0..10_000).map(|_| generator.uniform()).collect();
//! assert!(chi_square(&uniforms, 100)?.p_value > 0.01);
//! # Ok::<(), des_runtime::random::InvalidArgument>(())
//! ```

use super::{Distribution, InvalidArgument, require};
use crate::math::special;

/// The outcome of a test.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The test's statistic.
    pub statistic: f64,
    /// How often truly random numbers would give a statistic at least as extreme.
    pub p_value: f64,
}

impl Outcome {
    fn two_sided(z: f64) -> Self {
        Self { statistic: z, p_value: 2.0 * special::normal(z.abs()).above }
    }
}

fn check_uniforms(values: &[f64]) -> Result<(), InvalidArgument> {
    let stray = values.iter().find(|u| !(0.0..=1.0).contains(*u));
    stray.map_or(Ok(()), |u| Err(InvalidArgument(format!("{u} is not between 0 and 1"))))
}

pub(super) fn check_finite(values: &[f64]) -> Result<(), InvalidArgument> {
    let stray = values.iter().find(|x| !x.is_finite());
    stray.map_or(Ok(()), |x| Err(InvalidArgument(format!("the data has {x} in it"))))
}

/// Uniformity: compares the counts in `cells` equal intervals.
///
/// # Errors
/// If a value is not between 0 and 1, or there are fewer than two cells or fewer values than cells.
pub fn chi_square(uniforms: &[f64], cells: usize) -> Result<Outcome, InvalidArgument> {
    serial(uniforms, 1, cells)
}

/// Uniformity of non-overlapping pairs in a square with `cells` a side.
///
/// # Errors
/// As for [`chi_square`].
pub fn serial_pairs(uniforms: &[f64], cells: usize) -> Result<Outcome, InvalidArgument> {
    serial(uniforms, 2, cells)
}

/// Uniformity of non-overlapping triples in a cube with `cells` a side.
///
/// # Errors
/// As for [`chi_square`].
pub fn serial_triples(uniforms: &[f64], cells: usize) -> Result<Outcome, InvalidArgument> {
    serial(uniforms, 3, cells)
}

fn serial(uniforms: &[f64], dimension: usize, side: usize) -> Result<Outcome, InvalidArgument> {
    check_uniforms(uniforms)?;
    let (tuples, cells) = (uniforms.len() / dimension, side.saturating_pow(dimension as u32));
    require!(side >= 2, "the test needs at least 2 cells a side");
    require!(tuples >= cells, "{} values are too few for {cells} cells", uniforms.len());
    let mut counts = vec![0.0; cells];
    for tuple in uniforms.chunks_exact(dimension) {
        counts[tuple.iter().fold(0, |cell, u| cell * side + ((u * side as f64) as usize).min(side - 1))] += 1.0;
    }
    let expected = tuples as f64 / cells as f64;
    let statistic = counts.iter().map(|count| (count - expected) * (count - expected)).sum::<f64>() / expected;
    Ok(Outcome { statistic, p_value: special::gamma((cells - 1) as f64 / 2.0, statistic / 2.0).above })
}

/// The largest distance between the data's distribution function and the given one.
///
/// The p-value uses Stephens's correction for small samples. It is too high if the distribution is
/// discrete, or was fitted to the same data.
///
/// # Errors
/// If there is no data, a value is not finite, or the distribution is invalid or not of numbers.
pub fn kolmogorov_smirnov(data: &[f64], distribution: &impl Distribution) -> Result<Outcome, InvalidArgument> {
    check_finite(data).and(distribution.validate())?;
    require!(!data.is_empty(), "there is no data");
    require!(!distribution.cdf(data[0]).is_nan(), "the distribution is not one of numbers");
    let mut sorted = data.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    Ok(kolmogorov_smirnov_sorted(&sorted, distribution))
}

pub(super) fn kolmogorov_smirnov_sorted(sorted: &[f64], distribution: &impl Distribution) -> Outcome {
    let (count, mut seen, mut statistic) = (sorted.len() as f64, 0.0, 0.0_f64);
    for ties in sorted.chunk_by(|a, b| a == b) {
        let before = distribution.cdf(ties[0].next_down()) - seen / count;
        seen += ties.len() as f64;
        statistic = statistic.max(before).max(seen / count - distribution.cdf(ties[0]));
    }
    let scaled = statistic * (count.sqrt() + 0.12 + 0.11 / count.sqrt());
    let term = |k: i32| libm::exp(-2.0 * f64::from(k * k) * scaled * scaled) * if k % 2 == 1 { 2.0 } else { -2.0 };
    let p_value = if scaled < 0.1 { 1.0 } else { (1..=100).map(term).sum::<f64>().clamp(0.0, 1.0) };
    Outcome { statistic, p_value }
}

/// Independence: counts the runs of rising and of falling values. The statistic is a standard normal score.
///
/// # Errors
/// If there are fewer than three values, or one is not finite.
pub fn runs_up_and_down(values: &[f64]) -> Result<Outcome, InvalidArgument> {
    check_finite(values)?;
    require!(values.len() >= 3, "the test needs at least 3 values");
    let runs = 1 + values.windows(3).filter(|three| (three[0] < three[1]) != (three[1] < three[2])).count();
    let count = values.len() as f64;
    Ok(Outcome::two_sided((runs as f64 - (2.0 * count - 1.0) / 3.0) / ((16.0 * count - 29.0) / 90.0).sqrt()))
}

/// Independence of uniforms `lag` apart, from every `lag`th one. The statistic is a standard normal score.
///
/// # Errors
/// If a value is not between 0 and 1, or the lag is zero or not below the number of values.
pub fn autocorrelation(uniforms: &[f64], lag: usize) -> Result<Outcome, InvalidArgument> {
    check_uniforms(uniforms)?;
    require!((1..uniforms.len()).contains(&lag), "the lag must be from 1 to below the {} values", uniforms.len());
    let products = uniforms.iter().zip(&uniforms[lag..]).step_by(lag).map(|(a, b)| a * b);
    let count = products.len() as f64;
    let correlation = 12.0 * products.sum::<f64>() / count - 3.0;
    Ok(Outcome::two_sided(correlation * count / (13.0 * count - 6.0).sqrt()))
}
