//! Many runs, and what can be said from them: replications, scenarios and confidence intervals.
//!
//! Results depend on the seed and the choices made here, and never on how the work was divided.

mod batches;
#[cfg(feature = "mpi")]
pub(crate) mod cluster;
mod diagnostics;
mod error;
mod estimate;
mod results;
mod runner;
mod sample;
mod scenarios;
mod shard;
pub(crate) mod text;
mod warmup;
mod workers;

#[cfg(feature = "mpi")]
pub use cluster::Cluster;
pub use error::ExperimentError;
pub use estimate::Estimate;
pub use results::{Results, Scenario};
pub use shard::Shard;

pub(crate) use runner::Hooks;
#[cfg(feature = "cli")]
pub(crate) use runner::Spread;
#[cfg(feature = "cli")]
pub(crate) use scenarios::MOST_SCENARIOS;

use crate::report::Observation;
use crate::simulation::Model;
use crate::simulation::setup::Setup;
use crate::time::{IntoTime, Number};
use serde::Serialize;
use std::fmt;

pub(crate) const DEFAULT_REPLICATIONS: u64 = 30;
pub(crate) const DEFAULT_CAP: u64 = 100_000;

/// Plans an experiment. `Model::experiment()` gives one. A mistake in any choice is reported when it is run.
///
/// Every scenario uses the same random numbers, so differences between them are paired.
#[derive(Clone)]
#[must_use]
pub struct Experiment<M: Model> {
    setup: Setup<M>,
    replications: Option<u64>,
    threads: Option<usize>,
    /// Each parameter's values, as text for `--set`.
    sweeps: Vec<(String, Vec<String>)>,
    precisions: Vec<(String, f64)>,
    cap: u64,
    confidence: f64,
    batches: Option<u64>,
    auto_warmup: bool,
}

impl<M: Model> Default for Experiment<M> {
    fn default() -> Self {
        Setup::default().into()
    }
}

impl<M: Model> From<Setup<M>> for Experiment<M> {
    /// An experiment whose runs are all set up like this one, but for their replication.
    fn from(setup: Setup<M>) -> Self {
        let (sweeps, precisions) = Default::default();
        Self {
            setup,
            replications: None,
            threads: None,
            sweeps,
            precisions,
            cap: DEFAULT_CAP,
            confidence: 0.95,
            batches: None,
            auto_warmup: false,
        }
    }
}

/// Passes choices on to the setup of each run.
macro_rules! of_each_run {
    ($($name:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[doc = concat!("As [`Setup::", stringify!($name), "`], for every run.")]
        pub fn $name(self, $($argument: $type),*) -> Self {
            Self { setup: self.setup.$name($($argument),*), ..self }
        }
    )*};
}

impl<M: Model> Experiment<M> {
    of_each_run! {
        seed(seed: u64);
        parameters(change: impl FnOnce(&mut M::Parameters));
        set(name: &str, text: &str);
        until(time: impl IntoTime<M::Time>);
        warmup(time: impl IntoTime<M::Time>);
        max_events(events: u64);
        max_events_per_instant(events: u64);
        check(check: bool);
        antithetic(antithetic: bool);
        input(stream: &str, values: impl IntoIterator<Item = impl Number>);
        uniforms(stream: &str, uniforms: impl IntoIterator<Item = impl Number>);
    }

    #[cfg(feature = "input")]
    of_each_run! {
        input_file(stream: &str, path: impl AsRef<std::path::Path>, column: Option<&str>);
        uniforms_file(stream: &str, path: impl AsRef<std::path::Path>, column: Option<&str>);
    }

    /// How many replications each scenario gets; with [`precision`](Self::precision), the fewest. The default is 30.
    pub fn replications(self, replications: u64) -> Self {
        Self { replications: Some(replications), ..self }
    }

    /// How many threads to use. The default is one a core.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Makes a scenario for each value of a parameter. Several sweeps cross, the last changing fastest.
    pub fn sweep(self, name: &str, values: impl IntoIterator<Item = impl Serialize>) -> Self {
        let texts = values
            .into_iter()
            .take(scenarios::MOST_SCENARIOS + 1)
            .map(|value| serde_json::to_string(&value).unwrap_or_default());
        self.sweep_texts(name, texts.collect())
    }

    pub(crate) fn sweep_texts(mut self, name: &str, texts: Vec<String>) -> Self {
        self.sweeps.push((name.to_owned(), texts));
        self
    }

    /// Replicates until the half-width of a figure such as `wait.mean` is at most this share of its mean.
    pub fn precision(mut self, figure: &str, relative_half_width: f64) -> Self {
        self.precisions.push((figure.to_owned(), relative_half_width));
        self
    }

    /// Where [`precision`](Self::precision) gives up, with a warning. The default is 100,000.
    pub fn max_replications(self, cap: u64) -> Self {
        Self { cap, ..self }
    }

    /// The level of the intervals. The default is 0.95.
    pub fn confidence(self, confidence: f64) -> Self {
        Self { confidence, ..self }
    }

    /// Makes one long run of each scenario and cuts it into batches of equal time, in place of replications.
    pub fn batches(self, batches: u64) -> Self {
        Self { batches: Some(batches), ..self }
    }

    /// Chooses the warm-up by MSER-5, from pilot runs.
    pub fn auto_warmup(self) -> Self {
        Self { auto_warmup: true, ..self }
    }

    /// Runs the experiment.
    ///
    /// # Errors
    /// On a bad choice, before anything runs; or for the first replication that fails.
    pub fn run(&self) -> Result<Results, ExperimentError> {
        self.run_watched(|_, _| true)
    }

    /// Runs it, often telling `progress` how many runs are done and how many are planned, from any thread.
    /// When that gives false, the results hold the replications finished so far.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_watched(&self, progress: impl Fn(u64, u64) -> bool + Sync) -> Result<Results, ExperimentError> {
        self.conduct(None, Hooks::new(&progress)).map(Shard::into_results)
    }

    /// Runs it on one thread, showing every observation in order.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_observed(&self, mut see: impl FnMut(Observation<'_>)) -> Result<Results, ExperimentError> {
        self.conduct(None, Hooks { observe: Some(&mut see), ..Hooks::new(&|_, _| true) }).map(Shard::into_results)
    }

    /// Runs part `index`, from 0, of `count`. [`Results::merge`] puts the parts together.
    ///
    /// # Errors
    /// As for [`run`](Self::run).
    pub fn run_shard(&self, index: u64, count: u64) -> Result<Shard, ExperimentError> {
        self.conduct(Some((index, count)), Hooks::new(&|_, _| true))
    }
}

impl<M: Model> fmt::Debug for Experiment<M> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Experiment");
        fields
            .field("setup", &self.setup)
            .field("replications", &self.replications)
            .field("sweeps", &self.sweeps)
            .finish_non_exhaustive()
    }
}
