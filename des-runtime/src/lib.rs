//! Discrete-event simulation: write a model in one [`simulation!`] block, and get a command line,
//! replications with confidence intervals and a report.

#[cfg(feature = "checkpoint")]
mod atomic_file;
#[cfg(feature = "checkpoint")]
mod checkpoint;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod error;
pub mod experiment;
mod family;
mod fault;
pub mod fel;
mod gpss;
mod graph;
#[cfg(feature = "html")]
mod html;
#[cfg(feature = "input")]
pub mod input;
mod kernel;
mod layout;
mod line;
mod macros;
mod math;
mod model;
mod prefetch;
mod process;
pub mod random;
pub mod report;
mod simulation;
mod slab;
pub mod stats;
mod time;

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;

#[cfg(feature = "checkpoint")]
pub use checkpoint::Checkpoint;
pub use error::{BuildError, RunError, RunErrorKind};
pub use experiment::Experiment;
pub use fel::EventId;
pub use graph::Graph;
pub use kernel::Stopped;
pub use model::Model;
pub use process::{ProcessId, QueueFigures, ResourceFigures, Status, Wake};
pub use report::Report;
pub use simulation::{Simulation, setup::Setup};
pub use time::{Moment, Number, Time};
pub use {rand, rand_distr, serde};

/// All that a model's file needs: `use des_runtime::prelude::*;`.
pub mod prelude {
    pub use crate::random::{
        Arrivals, Bernoulli, Beta, Binomial, Constant, Continuous, Discrete, DiscreteUniform, Distribution, Ecuyer1988,
        Empirical, Erlang, Exponential, Gamma, Generator, Geometric, Lcg, LogNormal, MarseRoberts, Mrg32k3a, Normal,
        Pareto, Poisson, Replay, Taus88, Triangular, Truncated, Uniform, Weibull, Xoshiro256PlusPlus,
    };
    pub use crate::{EventId, ProcessId, Status, Wake, rand, rand_distr, simulation};
    pub use std::process::ExitCode;
}

/// Defines a model.
#[macro_export]
macro_rules! simulation {
    ($($model:tt)*) => {
        $crate::__private::compile! { $crate; $($model)* }
    };
}
