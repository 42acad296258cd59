//! `rand_distr`'s distributions as sources.
//!
//! They are listed one by one because a stream must know the type of its values, and `rand`'s
//! trait leaves that open.

use super::InvalidArgument;
use super::source::{Draw, Source, Uniforms};
use crate::time::Clock;
use rand_distr::weighted::{WeightedAliasIndex, WeightedIndex, WeightedTreeIndex};
use rand_distr::*;

macro_rules! foreign {
    ($value:ty, $replayed:expr; $($type:ty),+) => {$(
        #[diagnostic::do_not_recommend]
        impl Source for $type {
            type Value = $value;
            type Prepared = ();
            const SAMPLES_ITSELF: bool = true;

            fn prepare(&self) -> Result<(), InvalidArgument> {
                Ok(())
            }

            fn finish(&self, (): &(), _: f64, _: f64) -> $value {
                unreachable!("never called if SAMPLES_ITSELF")
            }

            #[inline]
            fn sample(&self, generator: &mut impl rand::Rng) -> $value {
                Distribution::sample(self, generator)
            }

            fn replayed(&self, number: f64) -> Option<$value> {
                $replayed(number)
            }
        }

        #[diagnostic::do_not_recommend]
        impl Draw for $type {
            type Value = $value;

            fn draw(&self, stream: &mut impl Uniforms) -> Result<$value, InvalidArgument> {
                Ok(Distribution::sample(self, stream))
            }
        }
    )+};
}

macro_rules! of_floats {
    ($($name:ident)+) => {
        foreign!(f64, Some; $($name<f64>),+);
        foreign!(f32, |number| Some(number as f32); $($name<f32>),+);
    };
}
of_floats!(Beta Cauchy ChiSquared Exp FisherF Frechet Gamma Gumbel InverseGaussian LogNormal Normal);
of_floats!(NormalInverseGaussian Pareto Pert Poisson SkewNormal StudentT Triangular Uniform Weibull Zeta Zipf);

macro_rules! of_integers {
    ($($integer:ty)+) => {$(
        foreign!($integer, |number: f64| Some(number as $integer).filter(|&whole| whole as f64 == number); Uniform<$integer>);
    )+};
}
of_integers!(u8 u16 u32 u64 usize i8 i16 i32 i64);

macro_rules! of_weights {
    ($($weight:ty)+) => {$(
        foreign!(usize, |number| u64::from_f64(number)?.try_into().ok();
            WeightedIndex<$weight>, WeightedAliasIndex<$weight>, WeightedTreeIndex<$weight>);
    )+};
}
of_weights!(f64 f32 u32 u64 usize i32);

foreign!(f64, Some; Exp1, StandardNormal, StandardUniform, Open01, OpenClosed01);
foreign!(u64, u64::from_f64; Binomial, Geometric, Hypergeometric, StandardGeometric);
foreign!(bool, super::distribution::counts::truth; Bernoulli);
foreign!(u8, |_| None; Alphanumeric);
foreign!([f64; 2], |_| None; UnitCircle, UnitDisc);
foreign!([f64; 3], |_| None; UnitBall, UnitSphere);
foreign!(Vec<f64>, |_| None; multi::Dirichlet<f64>);
