//! What names stand for. As in GPSS World every name is a number, and an entity is known by its class and number.

use super::{CLASSES, Class, Operand, Slip};
use crate::mistakes::suggestion;
use proc_macro2::TokenTree;
use std::collections::BTreeMap;

/// Names that nothing defines are numbered from here.
const FREE_FROM: usize = 10_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Label,
    Equated,
    /// It stands only for itself.
    Free,
}

pub(super) struct Symbol {
    /// As first written.
    pub spelling: String,
    pub value: Operand,
    pub meaning: Meaning,
}

#[derive(Default)]
pub(super) struct Symbols {
    by_name: BTreeMap<String, Symbol>,
    /// Each one's number, and its name if it has one.
    pub entities: [Vec<(u64, Option<String>)>; CLASSES.len()],
    /// Some declaration may have been lost to a mistake.
    pub is_lenient: bool,
}

fn spelling(name: &TokenTree) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

impl Symbols {
    pub fn get(&self, name: &TokenTree) -> Option<&Symbol> {
        self.by_name.get(&spelling(name).to_lowercase())
    }

    pub fn define(&mut self, name: &TokenTree, value: Operand, meaning: Meaning) -> Result<(), Slip> {
        if self.get(name).is_some() {
            return Err((
                Some(name.span()),
                format!("`{name}` is defined twice; letter case makes no difference in GPSS"),
            ));
        }
        self.by_name.insert(spelling(name).to_lowercase(), Symbol { spelling: spelling(name), value, meaning });
        Ok(())
    }

    pub fn value_of(&mut self, name: &TokenTree) -> Operand {
        let value = Operand::Number((FREE_FROM + self.by_name.len()) as f64);
        self.by_name
            .entry(spelling(name).to_lowercase())
            .or_insert(Symbol { spelling: spelling(name), value, meaning: Meaning::Free })
            .value
            .clone()
    }

    pub fn spellings(&self, meaning: Meaning) -> impl Iterator<Item = &str> {
        self.by_name.values().filter(move |symbol| symbol.meaning == meaning).map(|symbol| &*symbol.spelling)
    }

    pub fn names(&self) -> Vec<(u64, String)> {
        let named = self.by_name.values().filter(|symbol| symbol.meaning != Meaning::Equated);
        named
            .filter_map(|symbol| {
                if let Operand::Number(number) = symbol.value {
                    Some((number as u64, symbol.spelling.clone()))
                } else {
                    None
                }
            })
            .collect()
    }

    /// Resolves a constant to its entity, and leaves anything else to the run. `token` is its one token, if it has just one.
    pub fn entity(
        &mut self,
        class: Class,
        value: Operand,
        token: Option<&TokenTree>,
        is_declaration: bool,
    ) -> Result<Operand, Slip> {
        let (span, word) = (token.map(TokenTree::span), CLASSES[class as usize]);
        let Operand::Number(number) = value else {
            return if is_declaration {
                Err((span, format!("the name of a {word} must stand for a constant")))
            } else {
                Ok(value)
            };
        };
        if number < 1.0 || number.fract() != 0.0 {
            return Err((span, format!("a {word} has a name, or a whole number from 1")));
        }
        let name = token.and_then(|token| self.get(token)).map(|symbol| symbol.spelling.clone());
        let (list, title) = (&mut self.entities[class as usize], name.clone().unwrap_or(number.to_string()));
        match (list.iter().position(|(known, _)| *known == number as u64), class) {
            (Some(_), _) if is_declaration => Err((span, format!("{word} `{title}` is declared twice"))),
            (Some(index), _) => Ok(Operand::Entity(index as u32)),
            (None, Class::Storage | Class::Table | Class::Function | Class::Variable)
                if !is_declaration && !self.is_lenient =>
            {
                let hint = Some(suggestion(&title, list.iter().filter_map(|(_, name)| name.as_ref())))
                    .filter(|hint| hint.contains("mean"));
                Err((
                    span,
                    format!(
                        "there is no {word} `{title}`{}",
                        hint.unwrap_or(format!("; declare it with `{title} {} ..`", word.to_uppercase()))
                    ),
                ))
            }
            (None, _) => {
                list.push((number as u64, name));
                Ok(Operand::Entity(list.len() as u32 - 1))
            }
        }
    }

    /// Names for a report. A number, or a name that is `taken` or in an earlier class, is shown as in `queue[1]`.
    pub fn reported(&self, mut taken: Vec<String>) -> [Vec<(u64, String)>; CLASSES.len()] {
        std::array::from_fn(|class| {
            let title = |(number, name): &(u64, Option<String>)| {
                let plain = name.clone().filter(|name| !taken.contains(name));
                taken.extend(plain.clone());
                (
                    *number,
                    plain.unwrap_or_else(|| {
                        format!("{}[{}]", CLASSES[class], name.clone().unwrap_or(number.to_string()))
                    }),
                )
            };
            self.entities[class].iter().map(title).collect()
        })
    }
}
