//! A continuous distribution cut to a range.

use super::quantile_table::{QuantileTable, Shared};
use super::{Curve, continuous, finite};
use crate::math::special::Tails;
use crate::random::{InvalidArgument, require};

continuous!([D: Curve] Truncated<D>);

/// Made by [`Continuous::truncated`](super::Continuous::truncated). It still takes one uniform a draw.
#[derive(Clone, Debug)]
pub struct Truncated<D> {
    whole: D,
    low: f64,
    high: f64,
    at_low: Tails,
    at_high: Tails,
}

/// The probability between two points, from whichever tail keeps its digits.
fn between(from: Tails, to: Tails) -> f64 {
    if from.below < 0.5 { to.below - from.below } else { from.above - to.above }
}

impl<D: Curve> Truncated<D> {
    pub(super) fn new(whole: D, low: f64, high: f64) -> Self {
        let tails = |x: f64| if whole.check().is_ok() && !x.is_nan() { whole.tails(x) } else { Tails::from_below(0.0) };
        // Just below `low`, so that data lying exactly on it is kept.
        Self { at_low: tails(low.next_down()), at_high: tails(high), whole, low, high }
    }

    fn mass(&self) -> f64 {
        between(self.at_low, self.at_high)
    }

    fn bounded(&self, x: f64) -> f64 {
        x.max(self.low).min(self.high)
    }

    /// The mean of `f` of the value, by the tanh-sinh rule, which copes with an endless tail.
    fn expect(&self, f: impl Fn(f64) -> f64) -> f64 {
        const STEP: f64 = 1.0 / 1024.0;
        let term = |k: i32| {
            let t = f64::from(k) * STEP;
            let odds = libm::exp(std::f64::consts::PI * libm::sinh(t));
            let tails = Tails { below: odds / (1.0 + odds), above: 1.0 / (1.0 + odds) };
            let term = f(self.inverse(tails)) * tails.below * tails.above * std::f64::consts::PI * libm::cosh(t);
            if term.is_finite() { term } else { 0.0 }
        };
        (-6000..=6000).map(term).sum::<f64>() * STEP
    }
}

impl<D: Curve> Curve for Truncated<D> {
    const IS_TABULATED: bool = D::IS_TABULATED;

    fn check(&self) -> Result<(), InvalidArgument> {
        let Self { low, high, .. } = *self;
        self.whole.check()?;
        require!(low < high, "the range to truncate to, from {low} to {high}, must rise");
        require!(self.mass() > 1e-280, "the distribution has no probability from {low} to {high}");
        Ok(())
    }
    fn tails(&self, x: f64) -> Tails {
        let at = self.whole.tails(x);
        let share = |from, to| (between(from, to) / self.mass()).clamp(0.0, 1.0);
        Tails { below: share(self.at_low, at), above: share(at, self.at_high) }
    }
    fn inverse(&self, Tails { below, above }: Tails) -> f64 {
        let (below, above) = (self.at_low.below + below * self.mass(), self.at_high.above + above * self.mass());
        // Kept strictly above the cut, where a step of empirical data lies.
        let below = if self.at_low.below > 0.0 { below.max(self.at_low.below.next_up()).min(1.0) } else { below };
        self.bounded(self.whole.inverse(Tails { below, above }))
    }
    fn moments(&self) -> (f64, f64) {
        let (whole_mean, whole_variance) = self.whole.moments();
        let endless = |moment: f64| moment.is_infinite() && self.high.is_infinite();
        let mean = if endless(whole_mean) { whole_mean } else { self.expect(|x| x) };
        (mean, if endless(whole_variance) { whole_variance } else { self.expect(|x| (x - mean) * (x - mean)) })
    }
    fn table(&self) -> Option<Shared> {
        D::IS_TABULATED.then(|| QuantileTable::shared(format!("{self:?}")))
    }
    fn transform(&self, table: Option<&QuantileTable>, block: &mut [f64]) {
        let exact = |tails| self.inverse(tails);
        for u in block {
            *u = table.map_or_else(|| self.one(*u), |table| finite(self.bounded(table.at(*u, &exact))));
        }
    }
}
