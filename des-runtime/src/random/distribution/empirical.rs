//! Distributions given as data.

use super::steps::Steps;
use super::{Curve, Distribution, Sealed, continuous, drawable, real};
use crate::math::special::Tails;
use crate::random::source::Source;
use crate::random::{InvalidArgument, require};
use crate::time::{Number, number_in};
use std::borrow::Borrow;
use std::sync::Arc;

continuous!(Empirical);

/// A distribution function given by points, or by observations.
#[derive(Clone, Debug, PartialEq)]
pub struct Empirical {
    /// (x, F), joined by lines.
    points: Arc<[(f64, f64)]>,
}

impl Empirical {
    /// Straight lines between points `(x, F)`, where `F` rises to 1. A first `F` above 0 is the
    /// probability of exactly the first `x`.
    pub fn cdf(points: impl IntoIterator<Item = impl Borrow<(f64, f64)>>) -> Self {
        Self { points: points.into_iter().map(|point| *point.borrow()).collect() }
    }

    /// Each observation with equal probability, so the mean is that of the data.
    pub fn data(values: impl IntoIterator<Item = impl Number>) -> Self {
        let mut values: Vec<f64> = values.into_iter().map(Number::as_f64).collect();
        values.sort_by(f64::total_cmp);
        let share = |count: usize| count as f64 / values.len() as f64;
        Self::cdf(values.iter().enumerate().flat_map(|(k, &x)| [(x, share(k)), (x, share(k + 1))]))
    }

    /// Each line's ends and probability.
    fn lines(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        let atom = self.points.first().map(|&(x, share)| (x, x, share));
        atom.into_iter().chain(self.points.windows(2).map(|ends| (ends[0].0, ends[1].0, ends[1].1 - ends[0].1)))
    }
}

impl Curve for Empirical {
    fn check(&self) -> Result<(), InvalidArgument> {
        for (from, to, share) in self.lines() {
            real("data", to).and(real("range of the data", to - from))?;
            require!(from <= to && share >= 0.0, "neither x nor F may fall, but one does at x = {to}");
        }
        let last = self.points.last().map(|&(_, share)| share);
        require!(last.is_some(), "there is no data");
        require!(
            last.is_some_and(|share| (share - 1.0).abs() < 1e-9),
            "the last F must be 1, but is {}",
            last.unwrap_or(0.0)
        );
        Ok(())
    }
    fn tails(&self, x: f64) -> Tails {
        let next = self.points.partition_point(|point| point.0 <= x);
        Tails::from_below(match (next.checked_sub(1).map(|k| self.points[k]), self.points.get(next)) {
            (None, _) => 0.0,
            (_, None) => 1.0,
            (Some(from), Some(to)) => from.1 + (to.1 - from.1) * (x - from.0) / (to.0 - from.0),
        })
    }
    fn inverse(&self, Tails { below, .. }: Tails) -> f64 {
        let next = self.points.partition_point(|point| point.1 < below);
        match (next.checked_sub(1).map(|k| self.points[k]), self.points.get(next)) {
            (Some(from), Some(to)) => (from.0 + (to.0 - from.0) * ((below - from.1) / (to.1 - from.1))).min(to.0),
            (Some((x, _)), None) | (None, Some(&(x, _))) => x,
            (None, None) => f64::NAN,
        }
    }
    fn moments(&self) -> (f64, f64) {
        let mean: f64 = self.lines().map(|(from, to, share)| share * from.midpoint(to)).sum();
        let spread = |from: f64, to: f64| (from * from + from * to + to * to) / 3.0;
        (mean, self.lines().map(|(from, to, share)| share * spread(from - mean, to - mean)).sum())
    }
}

/// The given values in order, with no randomness. Drawing past the last is a run error.
///
/// As a [`Distribution`] it describes the values as [`Empirical::data`] does.
#[derive(Clone, Debug, PartialEq)]
pub struct Replay(Arc<[f64]>);

impl Replay {
    /// By its values.
    pub fn new(values: impl IntoIterator<Item = impl Number>) -> Self {
        Self(values.into_iter().map(Number::as_f64).collect())
    }

    fn data(&self) -> Empirical {
        Empirical::data(self.0.iter())
    }
}

impl Sealed for Replay {}

impl Distribution for Replay {
    type Value = f64;

    fn quantile(&self, u: f64) -> f64 {
        self.data().quantile(u)
    }
    fn cdf(&self, x: impl Number) -> f64 {
        self.data().cdf(x)
    }
    fn mean(&self) -> f64 {
        self.data().mean()
    }
    fn variance(&self) -> f64 {
        self.data().variance()
    }
    fn validate(&self) -> Result<(), InvalidArgument> {
        self.0.iter().try_for_each(|&value| real("value to replay", value))
    }
}

#[diagnostic::do_not_recommend]
impl Source for Replay {
    type Value = f64;
    type Prepared = ();
    const IS_PLAIN: bool = true;

    fn prepare(&self) -> Result<(), InvalidArgument> {
        self.validate()
    }
    #[inline]
    fn finish(&self, (): &(), value: f64, _: f64) -> f64 {
        value
    }
    fn replayed(&self, number: f64) -> Option<f64> {
        Some(number)
    }
    fn script(&self) -> Option<Arc<[f64]>> {
        Some(self.0.clone())
    }
}

/// One of the given values, in proportion to its weight.
///
/// Numbers are taken in rising order and other values as listed. For those, `cdf`, `mean` and `variance` are NaN.
#[derive(Clone, Debug)]
pub struct Discrete<T> {
    choices: Vec<(T, f64)>,
    steps: Steps,
}

impl<T: Clone + Send + 'static> Discrete<T> {
    /// By `(value, weight)` pairs. The weights need not sum to 1.
    pub fn new(choices: impl IntoIterator<Item = (T, impl Number)>) -> Self {
        let mut choices: Vec<(T, f64)> = choices.into_iter().map(|(value, weight)| (value, weight.as_f64())).collect();
        choices.sort_by(|a, b| Self::number(&a.0).total_cmp(&Self::number(&b.0)));
        let weights: Vec<f64> = choices.iter().map(|choice| choice.1).collect();
        let usable = check_weights(weights.iter().copied()).is_ok();
        Self { choices, steps: Steps::new(0, if usable { &weights } else { &[1.0] }) }
    }

    fn number(value: &T) -> f64 {
        number_in(value).unwrap_or(f64::NAN)
    }

    fn expect(&self, f: impl Fn(f64) -> f64) -> f64 {
        let total: f64 = self.choices.iter().map(|choice| choice.1).sum();
        self.choices.iter().map(|(value, weight)| f(Self::number(value)) * weight).sum::<f64>() / total
    }
}

fn check_weights(weights: impl Iterator<Item = f64>) -> Result<(), InvalidArgument> {
    let mut total = 0.0;
    for weight in weights {
        require!(weight >= 0.0, "a weight must not be negative, but is {weight}");
        total += weight;
    }
    super::positive("sum of the weights", total)
}

drawable!([T: Clone + Send + 'static] Discrete<T>, Distribution::quantile);

impl<T: Clone + Send + 'static> Distribution for Discrete<T> {
    type Value = T;

    /// # Panics
    /// If there are no values.
    #[inline]
    fn quantile(&self, u: f64) -> T {
        self.choices[self.steps.at(u.clamp(0.0, 1.0)) as usize].0.clone()
    }
    fn cdf(&self, x: impl Number) -> f64 {
        self.expect(|value| value.partial_cmp(&x.as_f64()).map_or(f64::NAN, |order| order.is_le().into()))
    }
    fn mean(&self) -> f64 {
        self.expect(|value| value)
    }
    fn variance(&self) -> f64 {
        let mean = self.mean();
        self.expect(|value| (value - mean) * (value - mean))
    }
    fn validate(&self) -> Result<(), InvalidArgument> {
        check_weights(self.choices.iter().map(|choice| choice.1))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Clone + Send + 'static> Source for Discrete<T> {
    type Value = T;
    type Prepared = ();

    fn prepare(&self) -> Result<(), InvalidArgument> {
        self.validate()
    }
    #[inline]
    fn finish(&self, (): &(), u: f64, _: f64) -> T {
        self.quantile(u)
    }
    fn replayed(&self, number: f64) -> Option<T> {
        crate::time::number_as(number)
    }
}
