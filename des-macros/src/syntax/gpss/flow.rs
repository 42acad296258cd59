//! Where transactions can go from each block.

use super::{Block, LABELS_FROM, Operand, Program};
use crate::mistakes::Mistakes;

impl Block {
    fn is_given(&self, position: usize) -> bool {
        self.operands.get(position).is_some_and(|operand| *operand != Operand::Absent)
    }

    pub fn falls_through(&self) -> bool {
        match self.verb {
            "TERMINATE" | "LINK" => false,
            "TRANSFER" => !self.is_given(1),
            _ => true,
        }
    }

    /// The operands that name a block, with what sends a transaction there.
    fn exits(&self) -> &'static [(usize, &'static str)] {
        match (self.verb, self.mode) {
            ("TRANSFER", "BOTH") => &[(1, "if it can"), (2, "else if it can")],
            ("TRANSFER", "ALL") => &[(1, "first choice"), (2, "last choice")],
            ("TRANSFER", _) if self.is_given(0) => &[(1, "otherwise"), (2, "by chance")],
            ("TRANSFER", _) => &[(1, "always")],
            ("TEST", _) => &[(2, "if not")],
            ("GATE", _) => &[(1, "if not")],
            ("LOOP", _) => &[(1, "again")],
            ("SPLIT", _) => &[(1, "copies")],
            ("PREEMPT", _) => &[(2, "the preempted")],
            ("LINK", _) => &[(2, "if not linked")],
            ("UNLINK", _) => &[(1, "the unlinked"), (5, "if none")],
            ("MATCH", _) => &[(0, "matches")],
            _ => &[],
        }
    }

    /// The exits that are constants, as positions, which may be out of range.
    pub fn known_exits(&self) -> impl Iterator<Item = (usize, &'static str)> {
        self.exits().iter().filter_map(|&(position, why)| match self.operands.get(position)? {
            Operand::Number(number) => Some((((number % LABELS_FROM) as usize).wrapping_sub(1), why)),
            _ => None,
        })
    }
}

pub(super) fn check(program: &Program, mistakes: &mut Mistakes) {
    for (position, block) in program.blocks.iter().enumerate() {
        let next = block.falls_through().then_some((position + 1, ""));
        let complaint = next.into_iter().chain(block.known_exits()).find_map(|(to, why)| {
            match program.blocks.get(to).map(|to| to.verb) {
                None if why.is_empty() => {
                    Some("a transaction would run off the last block; end its path with TERMINATE or TRANSFER")
                }
                None => Some("there is no block with that number"),
                Some("GENERATE") if why.is_empty() => Some(
                    "a transaction would run from here into the next GENERATE; end its path with TERMINATE or TRANSFER",
                ),
                Some("GENERATE") => Some("a transaction cannot be sent to a GENERATE block"),
                Some(verb) => (why == "matches" && verb != "MATCH").then_some("MATCH must name another MATCH block"),
            }
        });
        complaint.into_iter().for_each(|complaint| block.place.report((None, complaint.to_owned()), mistakes));
    }
}
