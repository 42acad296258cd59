//! What a run shows as it goes, to a host that watches it.

use super::Named;
use crate::time::Moment;
use serde::Serialize;
use serde_json::Value;

/// The state of a run just after one routine.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Snapshot {
    /// The clock.
    pub time: Moment,
    /// What ran, such as `departure(3)`.
    pub event: String,
    /// The variables, as in a [`Report`](super::Report).
    pub variables: Named<Value>,
    /// The future event list in order.
    pub pending: Vec<Pending>,
    /// The other GPSS chains that have transactions on them, in order.
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub chains: Named<Vec<String>>,
}

/// One entry of the future event list.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pending {
    /// When it is due.
    pub time: Moment,
    /// What it is.
    pub event: String,
}

/// One value that went into a statistic.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observation<'a> {
    /// Which scenario of an experiment it is from; 0 otherwise.
    pub scenario: usize,
    /// Which replication it is from.
    pub replication: u64,
    /// The clock.
    pub time: Moment,
    /// A statistic's name. For a resource, the name alone is a wait and `name.waiting` and the like are levels.
    pub statistic: &'a str,
    /// The value recorded, or the new level or count.
    pub value: f64,
}
