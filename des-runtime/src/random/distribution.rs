//! The trait that all our distributions share.

pub mod arrivals;
pub mod closed_form;
pub mod counts;
pub mod empirical;
mod quantile_table;
mod steps;
pub mod tabulated;
pub mod truncated;

use super::{InvalidArgument, require};
use crate::math::special::Tails;
use crate::time::Number;
use truncated::Truncated;

/// A distribution sampled by inverse transform. It cannot be implemented elsewhere.
///
/// Constructors do not check their parameters; [`validate`](Self::validate) does, and so does building a model.
/// The figures of an invalid distribution mean nothing.
pub trait Distribution: Sealed {
    /// What a draw gives.
    type Value;

    /// The smallest value whose [`cdf`](Self::cdf) is at least `u`. A draw is this of a uniform.
    fn quantile(&self, u: f64) -> Self::Value;

    /// The probability of a value at or below `x`.
    fn cdf(&self, x: impl Number) -> f64;

    /// The mean, which may be infinite.
    fn mean(&self) -> f64;

    /// The variance, which may be infinite.
    fn variance(&self) -> f64;

    /// Checks the parameters.
    ///
    /// # Errors
    /// Names the first that is out of range.
    fn validate(&self) -> Result<(), InvalidArgument>;
}

pub trait Sealed {}

/// A distribution of real numbers, which can be truncated.
pub trait Continuous: Distribution<Value = f64> + Curve {
    /// The distribution given that the value lies from `low` to `high`. Either may be infinite.
    fn truncated(self, low: f64, high: f64) -> Truncated<Self> {
        Truncated::new(self, low, high)
    }
}

/// A continuous distribution in terms of both tails. The public traits are derived from this.
pub trait Curve: Clone + std::fmt::Debug + Send + 'static {
    /// Whether `inverse` is smooth, and slow enough to be worth a table.
    const IS_TABULATED: bool = false;
    /// Whether `one` has no branch or table, so that it can run as vector code.
    const IS_FORMULA: bool = false;

    fn check(&self) -> Result<(), InvalidArgument>;
    fn tails(&self, x: f64) -> Tails;
    fn inverse(&self, tails: Tails) -> f64;
    /// Mean and variance.
    fn moments(&self) -> (f64, f64);

    fn table(&self) -> Option<quantile_table::Shared> {
        None
    }

    /// Turns uniforms into values. `table` is what `table()` gave.
    fn transform(&self, _table: Option<&quantile_table::QuantileTable>, block: &mut [f64]) {
        block.iter_mut().for_each(|u| *u = self.one(*u));
    }

    /// The value for one uniform, with nothing prepared.
    fn one(&self, u: f64) -> f64 {
        finite(self.inverse(Tails::from_below(u)))
    }
}

#[inline(always)]
fn finite(x: f64) -> f64 {
    x.clamp(f64::MIN, f64::MAX)
}

fn positive(what: &str, value: f64) -> Result<(), InvalidArgument> {
    require!(value > 0.0 && value.is_finite(), "the {what} must be positive and finite, but is {value}");
    Ok(())
}

fn real(what: &str, value: f64) -> Result<(), InvalidArgument> {
    require!(value.is_finite(), "the {what} must be finite, but is {value}");
    Ok(())
}

/// Lets `stream.draw(..)` take a distribution. `$draw` turns a uniform into its value.
macro_rules! drawable {
    ([$($generics:tt)*] $type:ty, $draw:path) => {
        impl<$($generics)*> $crate::random::distribution::Sealed for $type {}

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $crate::random::source::Draw for $type {
            type Value = <Self as $crate::random::Distribution>::Value;

            #[inline]
            fn draw(&self, stream: &mut impl $crate::random::source::Uniforms) -> Result<Self::Value, InvalidArgument> {
                $crate::random::Distribution::validate(self)?;
                Ok($draw(self, stream.next_uniform()))
            }
        }
    };
}
use drawable;

/// The rest of [`Distribution`], for a type with `moments` and `check`.
macro_rules! from_moments {
    () => {
        fn mean(&self) -> f64 {
            self.moments().0
        }
        fn variance(&self) -> f64 {
            self.moments().1
        }
        fn validate(&self) -> Result<(), InvalidArgument> {
            self.check()
        }
    };
}
use from_moments;

/// Derives the public traits, and the ones that streams need, from [`Curve`].
macro_rules! continuous {
    ([$($generics:tt)*] $type:ty) => {
        super::drawable!([$($generics)*] $type, Curve::one);

        impl<$($generics)*> super::Continuous for $type {}

        impl<$($generics)*> super::Distribution for $type {
            type Value = f64;

            fn quantile(&self, u: f64) -> f64 {
                if (0.0..=1.0).contains(&u) { self.inverse(Tails::from_below(u)) } else { f64::NAN }
            }
            fn cdf(&self, x: impl $crate::time::Number) -> f64 {
                if x.as_f64().is_nan() { f64::NAN } else { self.tails(x.as_f64()).below }
            }
            super::from_moments!();
        }

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> $crate::random::source::Source for $type {
            type Value = f64;
            type Prepared = Option<super::quantile_table::Shared>;
            const IS_PLAIN: bool = true;
            const IS_FORMULA: bool = <Self as Curve>::IS_FORMULA;

            fn prepare(&self) -> Result<Self::Prepared, InvalidArgument> {
                self.check().map(|()| self.table())
            }
            fn transform(&self, table: &Self::Prepared, block: &mut [f64]) {
                Curve::transform(self, table.as_deref(), block);
            }
            #[inline(always)]
            fn formula(&self, uniform: f64) -> f64 {
                self.one(uniform)
            }
            #[inline]
            fn finish(&self, _: &Self::Prepared, value: f64, _: f64) -> f64 {
                value
            }
            fn replayed(&self, number: f64) -> Option<f64> {
                Some(number)
            }
        }
    };
    ($($type:ident),+) => { $(super::continuous!([] $type);)+ };
}
use continuous;
