//! What the macro generates for a model, as the runtime sees it.

use super::Core;
use crate::engine::gpss::program::Program;
use crate::error::BuildError;
use crate::family::Label;
use crate::graph::Graph;
use crate::process::{Processes, World};
use crate::random::stream::AnyStream;
use crate::random::stream_factory::StreamFactory;
use crate::report::Named;
use crate::report::values::{VisitParameter, VisitVariable};
use crate::stats::{Collector, Figures};
use serde_json::Value;
use std::fmt;

/// A stream or statistic, for work that treats all alike.
#[doc(hidden)]
pub enum Part<'a, T> {
    Stream(&'a mut dyn AnyStream),
    Statistic(&'a mut dyn Collector<T>),
}

/// A parameter's name and documentation.
pub type ParameterInfo = (&'static str, &'static str);

#[doc(hidden)]
pub trait Compiled: Processes {
    type Parameters: Clone + Default + Send + Sync;
    type Variables: Clone + Send;
    /// Streams, statistics and resources.
    type Parts: Clone + Send;
    type Statistics<'a>;

    const NAME: &str;
    const DOC: &str;
    const PARAMETERS: &[ParameterInfo];
    const GRAPH: Graph;
    const HAS_ACTIVITIES: bool;
    const HAS_WAITS: bool;
    /// Whether it has any way to end a run other than running out of events.
    const ENDS_ITSELF: bool;
    /// Whether a shift change alone could make a condition true.
    const CONDITIONS_READ_RESOURCES: bool;
    /// Whether the model's own crate was built with debug assertions.
    const CHECKS_BY_DEFAULT: bool;

    const PROGRAM: &Program = &Program::EMPTY;

    fn build(
        parameters: &Self::Parameters,
        streams: &mut StreamFactory<'_>,
        world: &mut World<Self>,
    ) -> Result<(Self::Variables, Self::Parts), BuildError>;

    /// The `dt` of `scan every dt`.
    fn scan_step(parameters: &Self::Parameters) -> Result<Option<Self::Time>, BuildError>;

    fn start(core: &mut Core<Self>);
    fn end(core: &mut Core<Self>);
    fn dispatch(event: Self::Event, core: &mut Core<Self>);
    fn resume(frame: Self::Frame, core: &mut Core<Self>);
    /// Runs the first activity whose condition holds, and says whether there was one.
    fn activity(core: &mut Core<Self>) -> bool;
    /// The condition of the `wait until` at which a process stands.
    fn condition(frame: &Self::Frame, core: &Core<Self>) -> bool;

    /// One of the Rust expressions among a GPSS program's operands.
    fn gpss_operand(_which: usize, _attributes: &[f64], _core: &mut Core<Self>) -> f64 {
        f64::NAN
    }

    /// The next number of a block's stream.
    fn gpss_uniform(_which: usize, _core: &mut Core<Self>) -> f64 {
        f64::NAN
    }

    /// Has the stores forget processes that left their lines.
    fn tidy_stores(core: &mut Core<Self>);
    /// Brings all self-fed statistics up to date. Each routine does so for those that it may affect.
    fn feed_all(core: &mut Core<Self>);
    /// Feeds the statistics that any routine may affect, and checks invariants and `stop when`.
    fn after_routine(core: &mut Core<Self>);
    fn next_sample(parts: &Self::Parts) -> Option<u64>;
    /// Takes the samples that are due now.
    fn sample(core: &mut Core<Self>);

    fn statistics(core: &Core<Self>) -> Self::Statistics<'_>;
    fn figures(statistics: &Self::Statistics<'_>, add: &mut impl FnMut(Label, Figures));
    fn parts(parts: &mut Self::Parts, world: &mut World<Self>, visit: &mut impl FnMut(Label, Part<'_, Self::Time>));
    fn variables(variables: &Self::Variables, visit: &mut VisitVariable<'_>);
    fn parameters(parameters: &mut Self::Parameters, visit: &mut VisitParameter<'_>);
    /// Such as `departure(3)`.
    fn describe(event: &Self::Event) -> String;
}

pub(crate) fn parameter_values<M: Compiled>(parameters: &M::Parameters) -> Named<Value> {
    let mut values = Named::default();
    M::parameters(&mut parameters.clone(), &mut |name, parameter| values.push(name, parameter.get()));
    values
}

pub(crate) fn variable_values<M: Compiled>(variables: &M::Variables) -> Named<Value> {
    let mut values = Named::default();
    M::variables(variables, &mut |name, variable| values.push(name, variable.value()));
    values
}

#[doc(hidden)]
pub fn debug_variables<M: Compiled>(variables: &M::Variables, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut fields = f.debug_struct(&format!("{}Variables", M::NAME));
    M::variables(variables, &mut |name, variable| _ = fields.field(name, &variable));
    fields.finish()
}

/// Shows JSON, since a parameter need not be `Debug`.
pub fn debug_parameters<M: Compiled>(parameters: &M::Parameters, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let mut fields = f.debug_struct(&format!("{}Parameters", M::NAME));
    parameter_values::<M>(parameters).iter().for_each(|(name, value)| _ = fields.field(name, &format_args!("{value}")));
    fields.finish()
}
