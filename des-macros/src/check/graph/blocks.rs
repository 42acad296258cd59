//! The block diagram of a GPSS program.

use super::{Edge, Graph};
use crate::syntax::gpss::Program;
use crate::text::shortened;

pub fn draw(program: &Program, graph: &mut Graph) {
    let first = graph.nodes.len();
    for (position, block) in program.blocks.iter().enumerate() {
        let label = if block.label.is_empty() { String::new() } else { format!("{}: ", block.label) };
        graph.nodes.push((shortened(&format!("{label}{}", block.text), 48), "Block"));
        let exits = block
            .falls_through()
            .then_some((position + 1, ""))
            .into_iter()
            .chain(block.known_exits())
            .filter(|(to, _)| *to < program.blocks.len());
        graph.edges.extend(exits.map(|(to, why)| Edge {
            from: first + position,
            to: first + to,
            action: why.to_owned(),
            condition: String::new(),
            dashed: why == "matches",
        }));
    }
}
