//! Turns statements into blocks: labels first, then names given by EQU, then declarations, then operands.

use super::expression::number;
use super::lines::Source;
use super::statements::{self, Role, Statement, span_of, upper};
use super::symbols::{Meaning, Symbols};
use super::{Block, Class, LABELS_FROM, Operand, Program, Slip};
use crate::mistakes::Mistakes;
use crate::syntax::tokens::is_punct;
use crate::syntax::{Declaration, Kind, Model, Sort, Stream};
use crate::text::name_of;
use proc_macro2::{Ident, TokenTree};

const RELATIONS: &[&str] = &["E", "NE", "L", "LE", "G", "GE"];
const GATES: &[&str] =
    &["U", "NU", "I", "NI", "FV", "FNV", "SE", "SNE", "SF", "SNF", "SV", "SNV", "LS", "LR", "M", "NM"];

pub(super) struct Translator<'a> {
    pub model: &'a mut Model,
    pub model_names: Vec<String>,
    pub symbols: Symbols,
    pub program: Program,
    pub is_in_file: bool,
}

pub fn translate(model: &mut Model, mistakes: &mut Mistakes) {
    let Source { lines, files } = std::mem::take(&mut model.gpss_source);
    let (statements, has_gaps) = statements::read(lines, mistakes);
    let usable = model
        .declarations
        .iter()
        .filter(|declared| declared.statistic().is_none() && declared.resource().is_none())
        .map(|declared| &declared.name);
    let routines = model.routines.iter().filter(|routine| routine.sort == Sort::Routine).map(|routine| &routine.name);
    let model_names = usable.chain(routines).map(name_of).chain(["now".to_owned()]).collect();
    let mut this = Translator {
        model,
        model_names,
        symbols: Symbols::default(),
        program: Program { files, ..Program::default() },
        is_in_file: false,
    };
    this.symbols.is_lenient = has_gaps;

    let mut is_sound = !has_gaps;
    let mut pass = |this: &mut Translator<'_>,
                    step: &mut dyn FnMut(&mut Translator<'_>, &Statement) -> Result<(), Slip>| {
        for statement in &statements {
            this.is_in_file = statement.place.file.is_some();
            if let Err(slip) = step(this, statement) {
                statement.place.report(slip, mistakes);
                is_sound = false;
            }
        }
    };
    let mut count = 0.0;
    pass(&mut this, &mut |this, statement| {
        count += f64::from(statement.is_block());
        statement
            .label
            .iter()
            .filter(|_| statement.is_block())
            .try_for_each(|label| this.symbols.define(label, Operand::Number(LABELS_FROM + count), Meaning::Label))
    });
    // A name may be equated to a number before it is declared, and to an attribute of what is declared only after.
    let is_early = |statement: &Statement| statement.operands.first().is_some_and(|value| number(value).is_some());
    pass(&mut this, &mut |this, statement| if is_early(statement) { this.equate(statement) } else { Ok(()) });
    pass(&mut this, &mut |this, statement| this.declare(statement));
    pass(&mut this, &mut |this, statement| if is_early(statement) { Ok(()) } else { this.equate(statement) });
    pass(&mut this, &mut |this, statement| this.add(statement));

    let Translator { model, symbols, mut program, .. } = this;
    let taken =
        model.declarations.iter().filter(|declared| declared.statistic().is_some() || declared.resource().is_some());
    (program.entities, program.names) =
        (symbols.reported(taken.map(|declared| name_of(&declared.name)).collect()), symbols.names());
    if is_sound {
        super::flow::check(&program, mistakes);
    }
    model.gpss = program;
}

fn keyword(token: Option<&TokenTree>, words: &[&'static str]) -> Option<&'static str> {
    words.iter().copied().find(|word| token.is_some_and(|token| upper(token) == *word))
}

fn draws(operand: &Operand) -> bool {
    match operand {
        Operand::Attribute(name, of) => ["RN", "FN", "V", "BV"].contains(name) || draws(of),
        Operand::Apply(name, operands) => {
            name.len() > 3 && !name.contains(char::is_lowercase) || operands.iter().any(draws)
        }
        Operand::Rust(_, operands) => operands.iter().any(draws),
        _ => false,
    }
}

impl Translator<'_> {
    fn label(statement: &Statement) -> Result<&TokenTree, Slip> {
        statement
            .label
            .as_ref()
            .ok_or_else(|| (None, format!("{0} needs a name before it: `name {0} ..`", statement.form.0)))
    }

    fn equate(&mut self, statement: &Statement) -> Result<(), Slip> {
        if statement.form.0 != "EQU" {
            return Ok(());
        }
        let value = self.expression(&statement.operands[0], false);
        self.symbols
            .define(Self::label(statement)?, value.clone().unwrap_or(Operand::Number(1.0)), Meaning::Equated)
            .and(value.map(|_| ()))
    }

    fn declare(&mut self, statement: &Statement) -> Result<(), Slip> {
        let Some(class) = statement.declares() else { return Ok(()) };
        let label = Self::label(statement)?;
        let value = number(std::slice::from_ref(label)).map_or_else(|| self.symbols.value_of(label), Operand::Number);
        self.symbols.entity(class, value, Some(label), true).map(|_| ())
    }

    pub(super) fn operand(&mut self, role: Role, tokens: &[TokenTree]) -> Result<Operand, Slip> {
        match (role, tokens) {
            (_, []) => Ok(Operand::Absent),
            (Role::Words(words, or_value), _) => match keyword(tokens.first().filter(|_| tokens.len() == 1), words) {
                Some(word) => Ok(Operand::Word(word)),
                None if !or_value => Err((span_of(tokens), format!("this operand is {} or nothing", words[0]))),
                // The order of LINK and the test of UNLINK may be a parameter's name.
                None => self.operand(if words.contains(&"ALL") { Role::Number } else { Role::Value }, tokens),
            },
            (Role::Number | Role::Value, _) => self.expression(tokens, role == Role::Value),
            // `q1` is a likelier name for a queue than an attribute that picks one.
            (_, [name @ TokenTree::Ident(_)]) if !is_selector(name) || self.symbols.get(name).is_some() => {
                self.named(role, name)
            }
            (Role::Entity(class), _) => self.expression(tokens, true).and_then(|value| {
                self.symbols.entity(class, value, tokens.first().filter(|_| tokens.len() == 1), false)
            }),
            _ => self.expression(tokens, role == Role::Parameter),
        }
    }

    fn add(&mut self, statement: &Statement) -> Result<(), Slip> {
        let (verb, mut roles, mut operands) = (statement.form.0, statement.form.2.to_vec(), statement.operands.clone());
        if ["EQU", "SIMULATE", "END"].contains(&verb) {
            return Ok(());
        }
        let label = statement.label.as_ref().map_or(String::new(), |label| {
            self.symbols.get(label).map_or(label.to_string(), |symbol| symbol.spelling.clone())
        });
        let mut block = Block {
            verb,
            mode: "None",
            operands: Vec::new(),
            label,
            text: statement.text.clone(),
            place: statement.place.clone(),
            stream: 0,
        };
        let outcome = self.adapt(statement, &mut block, &mut roles, &mut operands).and_then(|()| {
            for (role, tokens) in roles.iter().zip(&operands) {
                block.operands.push(self.operand(*role, tokens)?);
            }
            self.finish(statement, &mut block)
        });
        // Even with a mistake it keeps its place, so that the labels after it stay right.
        if statement.is_block() { &mut self.program.blocks } else { &mut self.program.others }.push(block);
        outcome
    }

    /// Settles the mode, on which the operands' roles may depend.
    fn adapt(
        &mut self,
        statement: &Statement,
        block: &mut Block,
        roles: &mut [Role],
        operands: &mut Vec<Vec<TokenTree>>,
    ) -> Result<(), Slip> {
        let mode = |words: &[&'static str]| {
            keyword(statement.mode.as_ref(), words).ok_or_else(|| {
                (
                    statement.mode.as_ref().map(TokenTree::span),
                    format!("{} is followed by one of {}", block.verb, words.join(", ")),
                )
            })
        };
        let first = operands.first().filter(|first| first.len() == 1).and_then(|first| first.first());
        match block.verb {
            "TEST" => block.mode = mode(RELATIONS)?,
            "UNLINK" => block.mode = mode(RELATIONS).unwrap_or("E"),
            "LOGIC" => block.mode = mode(&["S", "R", "I"])?,
            "GATE" => {
                block.mode = mode(GATES)?;
                roles[0] = match block.mode {
                    "M" | "NM" => Role::Label,
                    "LS" | "LR" => Role::Entity(Class::Switch),
                    of_storage if of_storage.starts_with('S') => Role::Entity(Class::Storage),
                    _ => Role::Entity(Class::Facility),
                };
            }
            "TRANSFER" => {
                if let Some(lacking) = keyword(first, &["PICK", "SBR", "SIM"]) {
                    return Err((
                        first.map(TokenTree::span),
                        format!("TRANSFER {lacking} is GPSS, but is not supported here"),
                    ));
                }
                block.mode = keyword(first, &["BOTH", "ALL", "FN", "P"]).unwrap_or("None");
                match block.mode {
                    "FN" => (roles[1], roles[2]) = (Role::Entity(Class::Function), Role::Number),
                    "P" => (roles[1], roles[2]) = (Role::Parameter, Role::Number),
                    _ => {}
                }
            }
            "ASSIGN" | "SAVEVALUE" => {
                let sign = operands[0].pop_if(|last| is_punct(last, '+') || is_punct(last, '-'));
                block.mode = sign.map_or("None", |sign| if is_punct(&sign, '+') { "Plus" } else { "Minus" });
                if operands[0].is_empty() {
                    return Err((None, format!("{} needs operand A", block.verb)));
                }
            }
            "FUNCTION" => operands.truncate(1),
            _ => {}
        }
        Ok(())
    }

    /// The rules that involve several operands.
    fn finish(&mut self, statement: &Statement, block: &mut Block) -> Result<(), Slip> {
        let given = |position: usize| block.operands.get(position).is_some_and(|operand| *operand != Operand::Absent);
        let wrap = |attribute, operand: &mut Operand| {
            *operand = Operand::Attribute(attribute, Box::new(std::mem::replace(operand, Operand::Absent)))
        };
        let refuse = |message: &str| Err((None, message.to_owned()));
        match (block.verb, block.mode, &block.operands[..]) {
            ("GENERATE" | "ADVANCE", _, [Operand::Number(..0.0), ..] | [_, Operand::Number(..0.0), ..]) => {
                return refuse("this time is negative, and the clock cannot go back");
            }
            ("GENERATE" | "ADVANCE", _, [Operand::Number(mean), Operand::Number(spread), ..]) if spread > mean => {
                return refuse("the spread B is above the mean A, so the time could be negative");
            }
            ("GENERATE", ..) if !given(0) && !given(3) => {
                return refuse("GENERATE needs a time between arrivals, or a limit as in `GENERATE ,,,1`");
            }
            ("PREEMPT", ..) if given(4) && !given(2) => {
                return refuse("RE needs operand C, to say where the preempted transaction goes");
            }
            ("TRANSFER", "None", _) if !given(0) && (!given(1) || given(2)) => {
                return refuse("write `TRANSFER ,label`, or `TRANSFER fraction,label,label`");
            }
            ("TRANSFER", "None" | "BOTH", _) if given(0) && !given(2) => {
                return refuse("this TRANSFER needs operand C, the second way; to go always, write `TRANSFER ,label`");
            }
            ("TRANSFER", "FN" | "P" | "ALL", _) if !given(1) => return refuse("this TRANSFER needs operand B"),
            ("TRANSFER", attribute @ ("FN" | "P"), _) => wrap(attribute, &mut block.operands[1]),
            ("ASSIGN", ..) if given(2) => wrap("FN", &mut block.operands[2]),
            ("INITIAL", _, [Operand::Attribute(class @ ("X" | "LS"), entity), ..]) => {
                (block.mode, block.operands[0]) = (if *class == "LS" { "LS" } else { "None" }, (**entity).clone())
            }
            ("INITIAL", ..) => return refuse("write `INITIAL X$name,value` or `INITIAL LS$name`"),
            ("FVARIABLE" | "BVARIABLE", ..) => block.verb = "VARIABLE",
            ("FUNCTION", ..) => self.points(statement, block)?,
            _ => {}
        }
        let has_spread = ["GENERATE", "ADVANCE"].contains(&block.verb)
            && block.operands.get(1).is_some_and(|spread| *spread != Operand::Absent);
        let has_fraction = block.verb == "TRANSFER" && !matches!(block.operands[0], Operand::Absent | Operand::Word(_));
        if statement.declares().is_none_or(|class| class == Class::Storage)
            && (has_spread || has_fraction || block.verb == "TABULATE" || block.operands.iter().any(draws))
        {
            self.give_stream(block);
        }
        Ok(())
    }

    fn points(&mut self, statement: &Statement, block: &mut Block) -> Result<(), Slip> {
        let (kind, span) = (upper(&statement.operands[1][0]), span_of(&statement.operands[1]));
        block.mode = ["C", "D"].into_iter().find(|mode| kind.starts_with(mode)).ok_or((
            span,
            "a FUNCTION's type is C or D with its number of points, as in `C24`; other types are not supported"
                .to_owned(),
        ))?;
        let given = statement.points.len() as f64 / 2.0;
        if kind[1..].parse() != Ok(given) || given == 0.0 {
            return Err((
                span,
                format!(
                    "`{kind}` does not match the {given} points that follow; write them on the next lines as `x,y/x,y`"
                ),
            ));
        }
        let mut last = f64::NEG_INFINITY;
        for [x, y] in statement.points.as_chunks().0 {
            last = number(x)
                .filter(|&x| x > last)
                .ok_or((span_of(x), "a FUNCTION's x values must be numbers that rise".to_owned()))?;
            block.operands.extend([Operand::Number(last), self.expression(y, block.mode == "D")?]);
        }
        Ok(())
    }

    /// Named after its label or else its place among its kind, so that other edits leave its numbers alone.
    fn give_stream(&mut self, block: &mut Block) {
        let earlier = self
            .program
            .blocks
            .iter()
            .chain(&self.program.others)
            .filter(|other| other.verb == block.verb && other.label.is_empty())
            .count();
        let name = if block.label.is_empty() {
            format!("{}{}", block.verb, earlier + 1)
        } else {
            format!("{}_{}", block.verb, block.label.to_lowercase())
        };
        let mut name = syn::parse_str(&name).unwrap_or_else(|_| Ident::new(block.verb, block.place.span));
        name.set_span(block.place.span);
        block.stream = self.program.streams.len();
        self.model.declarations.push(Declaration {
            docs: Vec::new(),
            name: name.clone(),
            family: None,
            kind: Kind::Stream(Stream { pinned: None, source: None }),
        });
        self.program.streams.push(name);
    }
}

/// Whether a name such as `P1` or `FN2` is an attribute that commonly picks an entity or a block.
fn is_selector(name: &TokenTree) -> bool {
    let word = upper(name);
    let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
    letters != word && ["P", "X", "V", "FN", "XN"].contains(&letters) || word == "PR"
}
