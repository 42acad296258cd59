//! A model's declarations by name. One generated function serves for saving and for loading.

use crate::family::Label;
use crate::random::Generator;
use crate::random::source::Source;
use crate::random::stream::Stream;
use ciborium::Value;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;

/// Keyed as in `variable queue_length`.
pub(super) type Items = BTreeMap<String, Value>;

#[doc(hidden)]
pub struct Archive {
    items: Items,
    is_loading: bool,
    problem: Option<String>,
}

#[diagnostic::on_unimplemented(
    message = "a `#[checkpoint]` model must be able to save `{Self}`",
    note = "derive serde's `Serialize` and `Deserialize` for it"
)]
pub trait Savable: Serialize + DeserializeOwned {}

#[diagnostic::do_not_recommend]
impl<T: Serialize + DeserializeOwned> Savable for T {}

impl Archive {
    pub(super) fn save(exchange: impl FnOnce(&mut Self)) -> Result<Items, String> {
        let mut archive = Self { items: Items::new(), is_loading: false, problem: None };
        exchange(&mut archive);
        archive.problem.map_or(Ok(archive.items), Err)
    }

    pub(super) fn load(items: Items, exchange: impl FnOnce(&mut Self)) -> Result<(), String> {
        let mut archive = Self { items, is_loading: true, problem: None };
        exchange(&mut archive);
        let problem = archive.problem.or(archive
            .items
            .into_keys()
            .next()
            .map(|name| format!("it has a {name}, and this one has not")));
        problem.map_or(Ok(()), |problem| Err(format!("the checkpoint is from another version of the model: {problem}")))
    }

    pub fn state<T: Savable>(&mut self, noun: &str, label: Label, state: &mut T) {
        let name = format!("{noun} {label}");
        let outcome = if !self.is_loading {
            Value::serialized(state)
                .map(|value| _ = self.items.insert(name.clone(), value))
                .map_err(|error| format!("cannot save the {name}: {error}"))
        } else if let Some(value) = self.items.remove(&name) {
            value.deserialized().map(|saved| *state = saved).map_err(|_| format!("its {name} has another type"))
        } else {
            Err(format!("it has no {name}"))
        };
        self.problem = self.problem.take().or(outcome.err());
    }

    pub fn stream<S: Source, G: Generator, const BLOCK: usize>(
        &mut self,
        label: Label,
        stream: &mut Stream<S, G, BLOCK>,
    ) {
        let mut position = stream.position();
        self.state(&format!("{} stream", G::NAME), label, &mut position);
        stream.seek(position);
    }
}

/// By their bytes, under which NaN equals itself.
pub(super) fn is_same<T: Serialize>(a: Option<&T>, b: Option<&T>) -> bool {
    let [a, b] = [a, b].map(|value| {
        let mut bytes = Vec::new();
        ciborium::into_writer(&value, &mut bytes).map(|()| (value.is_some(), bytes)).ok()
    });
    a == b
}
