//! Distributions of whole numbers, and of yes or no.

use super::steps::{JUST_UNDER, Steps};
use super::{Distribution, drawable};
use crate::math::elementary::unit_exponential;
use crate::math::special::{self, Tails};
use crate::random::source::Source;
use crate::random::{InvalidArgument, require};
use crate::time::{Clock, Number};

/// Beyond this the distribution functions are too slow.
const LARGEST: f64 = 1e9;

fn probability(p: f64) -> Result<(), InvalidArgument> {
    require!((0.0..=1.0).contains(&p), "the probability must be from 0 to 1, but is {p}");
    Ok(())
}

pub(crate) fn truth(number: f64) -> Option<bool> {
    (number == 0.0 || number == 1.0).then_some(number == 1.0)
}

/// A source that draws by `quantile` alone.
macro_rules! untabulated {
    ($($type:ty: $replayed:expr),+) => {$(
        drawable!([] $type, Distribution::quantile);

        #[diagnostic::do_not_recommend]
        impl Source for $type {
            type Value = <Self as Distribution>::Value;
            type Prepared = ();

            fn prepare(&self) -> Result<(), InvalidArgument> {
                self.validate()
            }
            #[inline]
            fn finish(&self, (): &(), u: f64, _: f64) -> Self::Value {
                self.quantile(u)
            }
            fn replayed(&self, number: f64) -> Option<Self::Value> {
                $replayed(number)
            }
        }
    )+};
}
untabulated!(DiscreteUniform: u64::from_f64, Geometric: u64::from_f64, Bernoulli: truth);

/// Every whole number in a range is as likely.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DiscreteUniform {
    low: u64,
    high: u64,
}

impl DiscreteUniform {
    /// From `low` to `high`, both included.
    pub fn new(low: u64, high: u64) -> Self {
        Self { low, high }
    }

    fn count(self) -> f64 {
        self.high.saturating_sub(self.low) as f64 + 1.0
    }
}

impl Distribution for DiscreteUniform {
    type Value = u64;

    #[inline]
    fn quantile(&self, u: f64) -> u64 {
        self.low.saturating_add((u * self.count() * JUST_UNDER) as u64).min(self.high)
    }
    fn cdf(&self, x: impl Number) -> f64 {
        ((x.as_f64().floor() - self.low as f64 + 1.0) / self.count()).clamp(0.0, 1.0)
    }
    fn mean(&self) -> f64 {
        (self.low as f64).midpoint(self.high as f64)
    }
    fn variance(&self) -> f64 {
        (self.count() * self.count() - 1.0) / 12.0
    }
    fn validate(&self) -> Result<(), InvalidArgument> {
        require!(self.low <= self.high, "the range from {} to {} must rise", self.low, self.high);
        Ok(())
    }
}

/// How many failures come before the first success.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometric {
    p: f64,
    hazard: f64,
}

impl Geometric {
    /// By the probability of success.
    pub fn new(p: f64) -> Self {
        Self { p, hazard: -libm::log1p(-p) }
    }
}

impl Distribution for Geometric {
    type Value = u64;

    #[inline]
    fn quantile(&self, u: f64) -> u64 {
        (unit_exponential(u) / self.hazard * JUST_UNDER) as u64
    }
    fn cdf(&self, x: impl Number) -> f64 {
        if x.as_f64() < 0.0 { 0.0 } else { Tails::from_hazard(self.hazard * (x.as_f64().floor() + 1.0)).below }
    }
    fn mean(&self) -> f64 {
        (1.0 - self.p) / self.p
    }
    fn variance(&self) -> f64 {
        self.mean() / self.p
    }
    fn validate(&self) -> Result<(), InvalidArgument> {
        require!((1e-17..=1.0).contains(&self.p), "the probability must be from 1e-17 to 1, but is {}", self.p);
        Ok(())
    }
}

/// True with a given probability.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bernoulli(f64);

impl Bernoulli {
    /// By the probability of `true`.
    pub fn new(p: f64) -> Self {
        Self(p)
    }
}

impl Distribution for Bernoulli {
    type Value = bool;

    #[inline]
    fn quantile(&self, u: f64) -> bool {
        u + self.0 > 1.0 || self.0 == 1.0
    }
    fn cdf(&self, x: impl Number) -> f64 {
        Binomial::new(1, self.0).cdf(x)
    }
    fn mean(&self) -> f64 {
        self.0
    }
    fn variance(&self) -> f64 {
        self.0 * (1.0 - self.0)
    }
    fn validate(&self) -> Result<(), InvalidArgument> {
        probability(self.0)
    }
}

/// How many events fall in an interval when they come at a constant rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Poisson(f64);

impl Poisson {
    /// By its mean.
    pub fn new(mean: f64) -> Self {
        Self(mean)
    }
}

impl Hump for Poisson {
    fn check(&self) -> Result<(), InvalidArgument> {
        require!((0.0..=LARGEST).contains(&self.0), "the mean must be from 0 to {LARGEST:e}, but is {}", self.0);
        Ok(())
    }
    fn moments(&self) -> (f64, f64) {
        (self.0, self.0)
    }
    fn tails(&self, k: f64) -> Tails {
        special::gamma(k + 1.0, self.0).flipped()
    }
    fn growth(&self, k: f64) -> f64 {
        self.0 / k
    }
}

/// How many of `n` independent trials succeed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binomial {
    trials: f64,
    p: f64,
}

impl Binomial {
    /// By the number of trials and the probability of success.
    pub fn new(n: u64, p: f64) -> Self {
        Self { trials: n as f64, p }
    }
}

impl Hump for Binomial {
    fn check(&self) -> Result<(), InvalidArgument> {
        require!(self.trials <= LARGEST, "there may be at most {LARGEST:e} trials, not {}", self.trials);
        probability(self.p)
    }
    fn moments(&self) -> (f64, f64) {
        (self.trials * self.p, self.trials * self.p * (1.0 - self.p))
    }
    fn tails(&self, k: f64) -> Tails {
        if k >= self.trials {
            Tails::from_below(1.0)
        } else {
            special::beta(k + 1.0, self.trials - k, self.p).flipped()
        }
    }
    fn growth(&self, k: f64) -> f64 {
        if k > self.trials { 0.0 } else { (self.trials + 1.0 - k) / k * (self.p / (1.0 - self.p)) }
    }
}

/// A count whose probabilities rise to one peak near the mean.
trait Hump {
    fn check(&self) -> Result<(), InvalidArgument>;
    fn moments(&self) -> (f64, f64);
    /// At or below `k`, and above it.
    fn tails(&self, k: f64) -> Tails;
    /// P(k) / P(k - 1)
    fn growth(&self, k: f64) -> f64;

    /// Walks from the normal approximation, which is never far off.
    fn search(&self, u: f64) -> u64 {
        let (mean, variance) = self.moments();
        if self.check().is_err() || variance == 0.0 || u.is_nan() {
            return mean as u64;
        }
        let target = Tails::from_below(u.clamp(f64::MIN_POSITIVE, 1.0_f64.next_down()));
        let reached = |k: u64| {
            let at = self.tails(k as f64);
            if u <= 0.5 { at.below >= target.below * JUST_UNDER } else { at.above * JUST_UNDER <= target.above }
        };
        let mut k = (mean + variance.sqrt() * special::normal_inverse(target) + 0.5) as u64;
        while k > 0 && reached(k - 1) {
            k -= 1;
        }
        while !reached(k) {
            k += 1;
        }
        k
    }

    /// Every count that is likelier than 1e-20 of the peak.
    fn steps(&self) -> Steps {
        let peak = self.moments().0.round();
        let (mut weights, mut first, mut weight) = (vec![1.0], peak, 1.0);
        while first > 0.0 && weight > 1e-20 {
            weight /= self.growth(first);
            weights.push(weight);
            first -= 1.0;
        }
        weights.reverse();
        weight = 1.0;
        while weight > 1e-20 {
            weight *= self.growth(first + weights.len() as f64);
            weights.push(weight);
        }
        Steps::new(first as u64, &weights)
    }
}

macro_rules! humps {
    ($($type:ty),+) => {$(
        drawable!([] $type, Hump::search);

        impl Distribution for $type {
            type Value = u64;

            fn quantile(&self, u: f64) -> u64 {
                self.search(u)
            }
            fn cdf(&self, x: impl Number) -> f64 {
                match x.as_f64().floor() {
                    ..0.0 => 0.0,
                    1e15.. => 1.0,
                    k if k.is_nan() => f64::NAN,
                    k => self.tails(k).below,
                }
            }
            super::from_moments!();
        }

        #[diagnostic::do_not_recommend]
        impl Source for $type {
            type Value = u64;
            type Prepared = Steps;

            fn prepare(&self) -> Result<Steps, InvalidArgument> {
                self.check().map(|()| self.steps())
            }
            #[inline]
            fn finish(&self, steps: &Steps, u: f64, _: f64) -> u64 {
                steps.at(u)
            }
            fn replayed(&self, number: f64) -> Option<u64> {
                u64::from_f64(number)
            }
        }
    )+};
}
humps!(Poisson, Binomial);
