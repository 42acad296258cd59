//! A model's event graph or block diagram, worked out from its source by the macro.

mod svg;

use std::fmt::Write;

/// Who schedules whom. `Model::graph()` gives it.
#[derive(Clone, Copy, Debug)]
pub struct Graph {
    #[doc(hidden)]
    pub name: &'static str,
    #[doc(hidden)]
    pub nodes: &'static [Node],
    #[doc(hidden)]
    pub edges: &'static [Edge],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Shape {
    Event,
    Activity,
    Process,
    Statement,
    Block,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Node {
    pub label: &'static str,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The delay, or what else is done.
    pub action: &'static str,
    /// Empty if unconditional.
    pub condition: &'static str,
    /// It cancels or moves, and does not schedule.
    pub dashed: bool,
}

impl Edge {
    fn label(&self) -> String {
        match (self.action, self.condition) {
            (action, "") => action.to_owned(),
            ("", condition) => format!("[{condition}]"),
            (action, condition) => format!("{action} [{condition}]"),
        }
    }
}

impl Graph {
    /// In Graphviz's language.
    pub fn to_dot(&self) -> String {
        let quoted =
            |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"));
        // The label serves as the name where it is unique, which keeps the file readable.
        let mut seen = std::collections::BTreeSet::new();
        let mut name = |(index, node): (usize, &Node)| match seen.insert(node.label) {
            true => quoted(node.label),
            false => quoted(&format!("{} #{index}", node.label)),
        };
        let names: Vec<String> = self.nodes.iter().enumerate().map(&mut name).collect();
        let mut dot = format!("digraph {} {{\n", quoted(self.name));
        for (name, node) in names.iter().zip(self.nodes) {
            let shape = match node.shape {
                Shape::Event => "ellipse",
                Shape::Activity => "hexagon",
                Shape::Process => "box, style=bold",
                Shape::Statement => "box, style=rounded",
                Shape::Block => "box",
            };
            _ = writeln!(dot, "  {name} [label={}, shape={shape}];", quoted(node.label));
        }
        for edge in self.edges {
            let style = if edge.dashed { ", style=dashed" } else { "" };
            _ = writeln!(dot, "  {} -> {} [label={}{style}];", names[edge.from], names[edge.to], quoted(&edge.label()));
        }
        dot + "}\n"
    }

    /// As a Mermaid flowchart.
    pub fn to_mermaid(&self) -> String {
        let escape = |c: char| if "\"#&<>`|\\".contains(c) { format!("#{};", u32::from(c)) } else { c.to_string() };
        let quoted = |text: &str| format!("\"{}\"", text.chars().map(escape).collect::<String>());
        let mut chart = "flowchart TD\n".to_owned();
        for (index, node) in self.nodes.iter().enumerate() {
            let (open, close) = match node.shape {
                Shape::Event => ("([", "])"),
                Shape::Activity => ("{{", "}}"),
                Shape::Process => ("[[", "]]"),
                Shape::Statement => ("(", ")"),
                Shape::Block => ("[", "]"),
            };
            _ = writeln!(chart, "  n{index}{open}{}{close}", quoted(node.label));
        }
        for edge in self.edges {
            let label = Some(edge.label())
                .filter(|label| !label.is_empty())
                .map_or(String::new(), |label| format!("|{}|", quoted(&label)));
            _ = writeln!(chart, "  n{} {}{label} n{}", edge.from, if edge.dashed { "-.->" } else { "-->" }, edge.to);
        }
        chart
    }
}
