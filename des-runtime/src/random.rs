//! Generators, distributions, and tests of both. All of it works without a model.
//!
//! ```
//! use des_runtime::prelude::*;
//! use des_runtime::rand::SeedableRng;
//!
//! let mut generator = Mrg32k3a::seed_from_u64(7);
//! let service = Gamma::new(2.0, 1.5);
//! assert_eq!(service.mean(), 3.0);
//! assert!(service.quantile(generator.uniform()) > 0.0);
//! ```

pub(crate) mod distribution;
pub mod empirical_tests;
mod fit;
mod foreign;
pub(crate) mod generator;
pub(crate) mod source;
pub(crate) mod stream;
pub(crate) mod stream_factory;

pub use distribution::arrivals::Arrivals;
pub use distribution::closed_form::{Constant, Exponential, Pareto, Triangular, Uniform, Weibull};
pub use distribution::counts::{Bernoulli, Binomial, DiscreteUniform, Geometric, Poisson};
pub use distribution::empirical::{Discrete, Empirical, Replay};
pub use distribution::tabulated::{Beta, Erlang, Gamma, LogNormal, Normal};
pub use distribution::truncated::Truncated;
pub use distribution::{Continuous, Distribution};
pub use fit::{Fit, Fits, fit};
pub use generator::Generator;
pub use generator::lcg::{Ecuyer1988, Lcg, MarseRoberts};
pub use generator::mrg32k3a::Mrg32k3a;
pub use generator::taus88::Taus88;
pub use rand_xoshiro::Xoshiro256PlusPlus;

use std::fmt;

/// A distribution, generator, test or fit was given an argument that it cannot take.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvalidArgument(pub(crate) String);

impl fmt::Display for InvalidArgument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for InvalidArgument {}

/// Returns an [`InvalidArgument`] with the message unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::random::InvalidArgument(format!($($message)+)));
        }
    };
}
pub(crate) use require;
