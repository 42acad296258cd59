//! Events that always schedule each other with no delay.

use super::Walker;
use crate::mistakes::Mistakes;
use std::collections::BTreeSet;

impl Walker<'_> {
    pub(super) fn report_instant_cycles(&self, mistakes: &mut Mistakes) {
        let mut finished = BTreeSet::new();
        for &root in self.instant.keys() {
            let mut path = vec![(root, 0)];
            while let Some(&mut (node, ref mut tried)) = path.last_mut() {
                let next = self
                    .instant
                    .get(&node)
                    .and_then(|edges| edges.get(*tried))
                    .filter(|_| !self.escapes.contains(&node) && !finished.contains(&node));
                *tried += 1;
                let Some(&(to, span)) = next else {
                    finished.insert(node);
                    path.pop();
                    continue;
                };
                let Some(start) = path.iter().position(|&(step, _)| step == to) else {
                    path.push((to, 0));
                    continue;
                };
                let cycle: Vec<String> =
                    path[start..].iter().map(|&(step, _)| format!("`{}`", self.graph.nodes[step].0)).collect();
                let who = match &cycle[..] {
                    [only] => format!("event {only} always schedules itself"),
                    _ => format!("events {} always schedule each other", cycle.join(" and ")),
                };
                mistakes.at(
                    span,
                    format!(
                        "{who} with zero delay, so the clock would never move; give a delay above 0, or a condition"
                    ),
                );
            }
        }
    }
}
