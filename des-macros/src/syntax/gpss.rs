//! From GPSS text to the runtime's tables.
//!
//! It runs before `check`: a Rust expression in an operand becomes a routine of the model, and each
//! block's random numbers a stream, so that all later stages treat them as any others.

mod expression;
mod flow;
pub mod lines;
mod rust_operands;
mod statements;
mod symbols;
mod translate;

pub use translate::translate;

use crate::mistakes::Mistakes;
use proc_macro2::Span;

pub const CLASSES: [&str; 9] =
    ["facility", "storage", "queue", "table", "chain", "savevalue", "switch", "function", "variable"];
/// A label's value is this plus its block's number. The runtime knows it too.
const LABELS_FROM: f64 = 1e9;

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Facility,
    Storage,
    Queue,
    Table,
    Chain,
    Savevalue,
    Switch,
    Function,
    Variable,
}

/// A line of the block, or of a file that `span` names.
#[derive(Clone)]
pub struct Place {
    pub span: Span,
    pub file: Option<(String, u32)>,
}

/// A token, if one is to blame, and a message.
type Slip = (Option<Span>, String);

impl Place {
    fn report(&self, (span, message): Slip, mistakes: &mut Mistakes) {
        match &self.file {
            Some((file, line)) => mistakes.at(self.span, format!("{file}:{line}: {message}")),
            None => mistakes.at(span.unwrap_or(self.span), message),
        }
    }
}

/// Variants and words have the names that the runtime gives them.
#[derive(Clone, PartialEq)]
pub enum Operand {
    Absent,
    Number(f64),
    Word(&'static str),
    Entity(u32),
    Attribute(&'static str, Box<Operand>),
    Apply(&'static str, Vec<Operand>),
    Rust(usize, Vec<Operand>),
}

pub struct Block {
    pub verb: &'static str,
    pub mode: &'static str,
    pub operands: Vec<Operand>,
    pub label: String,
    pub text: String,
    pub place: Place,
    pub stream: usize,
}

#[derive(Default)]
pub struct Program {
    pub blocks: Vec<Block>,
    /// Declarations and commands, in the order of the source.
    pub others: Vec<Block>,
    /// By class: each entity's number, and its name in a report.
    pub entities: [Vec<(u64, String)>; CLASSES.len()],
    pub names: Vec<(u64, String)>,
    /// The names of the streams and routines that were added to the model for it.
    pub streams: Vec<proc_macro2::Ident>,
    pub operands: Vec<proc_macro2::Ident>,
    /// Whose editing must rebuild the model.
    pub files: Vec<String>,
}

impl Program {
    pub fn has(&self, verb: &str) -> bool {
        self.blocks.iter().chain(&self.others).any(|block| block.verb == verb)
    }

    /// Whether a START's count can run out.
    pub fn can_end(&self) -> bool {
        let counts = |block: &Block| {
            block.verb == "TERMINATE"
                && !matches!(block.operands.first(), None | Some(Operand::Absent | Operand::Number(0.0)))
        };
        self.has("START") && self.blocks.iter().any(counts)
    }
}
