//! Finds the events and processes that can never run.

use super::uses::{Unit, Uses};
use crate::mistakes::Mistakes;
use crate::syntax::{Model, Sort};
use std::collections::BTreeMap;

/// Warns only of the head of each idle chain: mending that mends the rest.
pub fn warn_of_the_unscheduled(model: &Model, uses: &BTreeMap<Unit, Uses>, mistakes: &mut Mistakes) {
    let started_by =
        |index: usize| uses.get(&Unit::Routine(index)).into_iter().flat_map(|uses| uses.starts.iter().copied());
    let mut reached = vec![false; model.routines.len()];
    let mut reach = |from: usize| {
        let (was_new, mut open) = (!reached[from], vec![from]);
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut reached[next], true) {
                open.extend(started_by(next));
            }
        }
        was_new
    };
    let mut candidates = Vec::new();
    for (index, routine) in
        model.routines.iter().enumerate().filter(|(_, routine)| routine.sort != Sort::Routine || routine.is_operand)
    {
        if routine.is_public
            || routine.is_operand
            || routine.sort == Sort::Activity
            || routine.is_event("start")
            || routine.is_event("end")
        {
            reach(index);
        } else {
            candidates.push(index);
        }
    }
    let mut has_other_starter = vec![false; model.routines.len()];
    for &index in &candidates {
        started_by(index).filter(|&started| started != index).for_each(|started| has_other_starter[started] = true);
    }
    candidates.sort_by_key(|&index| has_other_starter[index]);
    for routine in candidates.into_iter().filter(|&index| reach(index)).map(|index| &model.routines[index]) {
        let name = &routine.name;
        let message = match routine.sort {
            Sort::Process => format!("nothing activates process `{name}`; add `activate {name};` to `event start`"),
            _ => format!(
                "nothing schedules event `{name}`; schedule it from `event start`, or write `pub event` if the host does"
            ),
        };
        mistakes.warn(name.span(), message);
    }
}
