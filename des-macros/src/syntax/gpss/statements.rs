//! Splits a line into its label, verb and operands, and knows what each verb takes.

use super::lines::Line;
use super::{Class, Place, Slip};
use crate::mistakes::{Mistakes, nearest};
use crate::syntax::tokens::is_punct;
use proc_macro2::{Span, TokenTree};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A time or a count, which a name that is not defined cannot be.
    Number,
    /// Anything, a name that stands only for itself included.
    Value,
    Entity(Class),
    Parameter,
    Label,
    /// One of these keywords; with `true`, or else a value.
    Words(&'static [&'static str], bool),
}

/// A verb, how many operands it must have, and what each is.
pub(super) type Form = (&'static str, usize, &'static [Role]);

const FORMS: &[Form] = {
    use Class::*;
    use Role::*;
    &[
        ("GENERATE", 0, &[Number, Number, Number, Number, Number]),
        ("TERMINATE", 0, &[Number]),
        ("ADVANCE", 0, &[Number, Number]),
        ("SEIZE", 1, &[Entity(Facility)]),
        ("RELEASE", 1, &[Entity(Facility)]),
        ("PREEMPT", 1, &[Entity(Facility), Words(&["PR"], false), Label, Parameter, Words(&["RE"], false)]),
        ("RETURN", 1, &[Entity(Facility)]),
        ("ENTER", 1, &[Entity(Storage), Number]),
        ("LEAVE", 1, &[Entity(Storage), Number]),
        ("QUEUE", 1, &[Entity(Queue), Number]),
        ("DEPART", 1, &[Entity(Queue), Number]),
        ("TRANSFER", 0, &[Words(&["BOTH", "ALL", "FN", "P"], true), Label, Label, Number]),
        ("TEST", 2, &[Value, Value, Label]),
        ("GATE", 1, &[Value, Label]),
        ("LOGIC", 1, &[Entity(Switch)]),
        ("ASSIGN", 2, &[Parameter, Value, Entity(Function)]),
        ("SAVEVALUE", 2, &[Entity(Savevalue), Value]),
        ("PRIORITY", 1, &[Number, Words(&["BU"], false)]),
        ("MARK", 0, &[Parameter]),
        ("TABULATE", 1, &[Entity(Table), Number]),
        ("LOOP", 2, &[Parameter, Label]),
        ("BUFFER", 0, &[]),
        ("SPLIT", 1, &[Number, Label, Parameter]),
        ("ASSEMBLE", 1, &[Number]),
        ("GATHER", 1, &[Number]),
        ("MATCH", 1, &[Label]),
        ("LINK", 2, &[Entity(Chain), Words(&["FIFO", "LIFO", "PR"], true), Label]),
        ("UNLINK", 2, &[Entity(Chain), Label, Words(&["ALL"], true), Words(&["BACK"], true), Value, Label]),
        ("STORAGE", 1, &[Number]),
        ("TABLE", 4, &[Number, Number, Number, Number]),
        ("QTABLE", 4, &[Entity(Queue), Number, Number, Number]),
        ("FUNCTION", 2, &[Number, Value]),
        ("VARIABLE", 1, &[Value]),
        ("FVARIABLE", 1, &[Value]),
        ("BVARIABLE", 1, &[Value]),
        ("EQU", 1, &[Value]),
        ("INITIAL", 1, &[Value, Value]),
        ("START", 1, &[Number, Words(&["NP"], false), Number, Number]),
        ("RESET", 0, &[]),
        ("SIMULATE", 0, &[]),
        ("END", 0, &[]),
    ]
};
/// The forms before this are blocks.
const BLOCKS: usize = 28;

const LACKING: &str = "ADOPT ALTER CLOSE COUNT DISPLACE EXAMINE EXECUTE FAVAIL FUNAVAIL INDEX INTEGRATION JOIN MSAVEVALUE \
    OPEN PLUS READ REMOVE SAVAIL SCAN SEEK SELECT SUNAVAIL TRACE UNTRACE WRITE \
    CLEAR CONTINUE EXIT HALT INCLUDE INTEGRATE MATRIX PROCEDURE EXPERIMENT REPORT RMULT SHOW STEP STOP";

pub(super) struct Statement {
    pub label: Option<TokenTree>,
    pub form: Form,
    /// The word between the verb and operand A.
    pub mode: Option<TokenTree>,
    pub operands: Vec<Vec<TokenTree>>,
    /// A FUNCTION's x and y, in turn.
    pub points: Vec<Vec<TokenTree>>,
    pub text: String,
    pub place: Place,
}

impl Statement {
    pub fn is_block(&self) -> bool {
        FORMS[..BLOCKS].iter().any(|form| form.0 == self.form.0)
    }

    pub fn declares(&self) -> Option<Class> {
        match self.form.0 {
            "STORAGE" => Some(Class::Storage),
            "TABLE" | "QTABLE" => Some(Class::Table),
            "FUNCTION" => Some(Class::Function),
            "VARIABLE" | "FVARIABLE" | "BVARIABLE" => Some(Class::Variable),
            _ => None,
        }
    }
}

pub(super) fn upper(token: &TokenTree) -> String {
    token.to_string().to_uppercase()
}

fn form_of(token: &TokenTree) -> Option<Form> {
    FORMS.iter().copied().find(|form| form.0 == upper(token))
}

fn is_verb(token: &TokenTree) -> bool {
    form_of(token).is_some() || LACKING.split_whitespace().any(|verb| verb == upper(token))
}

/// The statements, and whether any line was lost. A lost line's label is kept on a BUFFER, so that its uses are no mistakes.
pub(super) fn read(lines: Vec<Line>, mistakes: &mut Mistakes) -> (Vec<Statement>, bool) {
    let (mut statements, mut has_gaps) = (Vec::<Statement>::new(), false);
    for Line { tokens, place } in lines {
        let is_data = !matches!(tokens[0], TokenTree::Ident(_)) && !matches!(tokens.get(1), Some(TokenTree::Ident(_)));
        if let Some(function) = statements.last_mut().filter(|last| last.form.0 == "FUNCTION" && is_data) {
            let numbers = tokens.split(|token| is_punct(token, '/') || is_punct(token, ','));
            function.points.extend(numbers.filter(|number| !number.is_empty()).map(<[_]>::to_vec));
            continue;
        }
        let (label, rest) = split_label(&tokens);
        let mut statement = Statement {
            label,
            form: ("BUFFER", 0, &[]),
            mode: None,
            operands: Vec::new(),
            points: Vec::new(),
            text: String::new(),
            place,
        };
        if let Err(slip) = statement.fill(rest, mistakes) {
            statement.place.report(slip, mistakes);
            has_gaps = true;
        } else if statement.form.0 == "END" {
            break;
        }
        statements.push(statement);
    }
    (statements, has_gaps)
}

fn split_label(tokens: &[TokenTree]) -> (Option<TokenTree>, &[TokenTree]) {
    let is_name = |token: &TokenTree| matches!(token, TokenTree::Ident(_));
    let resembles_verb =
        |token: &TokenTree| is_name(token) && nearest(&upper(token), FORMS.iter().map(|form| form.0)).is_some();
    match tokens {
        [label, colon, rest @ ..] if is_punct(colon, ':') => (Some(label.clone()), rest),
        // A number is a label on a declaration, and a line number of older GPSS on anything else.
        [TokenTree::Literal(_), verb, ..]
            if ["STORAGE", "TABLE", "QTABLE", "FUNCTION", "VARIABLE"].contains(&&*upper(verb)) =>
        {
            (Some(tokens[0].clone()), &tokens[1..])
        }
        [TokenTree::Literal(_), rest @ ..] if rest.first().is_some_and(is_name) => split_label(rest),
        // As in `QUEUE queue`, against `start GENERATE 5`.
        [first, second, rest @ ..] if is_verb(first) => {
            let is_label = is_verb(second)
                && (rest
                    .first()
                    .is_some_and(|next| !is_punct(next, ',') && !is_punct(next, '+') && !is_punct(next, '-'))
                    || form_of(first).is_none_or(|form| form.2.is_empty())
                    || upper(second) == "TERMINATE"
                    || upper(second) == "GENERATE");
            if is_label { (Some(first.clone()), &tokens[1..]) } else { (None, tokens) }
        }
        [first, second, rest @ ..]
            if is_verb(second)
                || is_name(second)
                    && (!resembles_verb(first) && !rest.is_empty()
                        || resembles_verb(second) && (!rest.is_empty() || !resembles_verb(first))) =>
        {
            (Some(first.clone()), &tokens[1..])
        }
        _ => (None, tokens),
    }
}

impl Statement {
    fn fill(&mut self, tokens: &[TokenTree], mistakes: &mut Mistakes) -> Result<(), Slip> {
        let [verb, rest @ ..] = tokens else {
            return Err((None, "a label needs a block after it, on the same line".to_owned()));
        };
        let at_verb = |message: String| (Some(verb.span()), message);
        let form = match form_of(verb) {
            Some(form) => form,
            None if upper(verb) == "RMULT" => {
                return Err(at_verb(
                    "RMULT is not supported; delete it, and choose the numbers with --seed".to_owned(),
                ));
            }
            None if is_verb(verb) => {
                return Err(at_verb(format!("{} is GPSS, but is not supported here", upper(verb))));
            }
            None => {
                let meant = nearest(&upper(verb), FORMS.iter().map(|form| form.0))
                    .and_then(|meant| FORMS.iter().find(|form| form.0 == meant));
                let meant =
                    meant.ok_or_else(|| at_verb(format!("`{verb}` is not a GPSS block; a comment starts with `;`")))?;
                self.place
                    .report(at_verb(format!("`{verb}` is not a GPSS block; did you mean {}?", meant.0)), mistakes);
                *meant
            }
        };
        let has_relation = form.0 == "UNLINK"
            && matches!(rest, [relation, TokenTree::Ident(_) | TokenTree::Literal(_), ..] if ["E", "NE", "L", "LE", "G", "GE"].contains(&&*upper(relation)));
        let (mode, mut rest) = if ["TEST", "GATE", "LOGIC"].contains(&form.0) || has_relation {
            (rest.first().cloned(), rest.get(1..).unwrap_or_default())
        } else {
            (None, rest)
        };

        let ends_operand =
            |token: &TokenTree| !matches!(token, TokenTree::Punct(_)) && !token.to_string().starts_with(['"', '\'']);
        if let Some(last) =
            rest.windows(2).position(|pair| ends_operand(&pair[0]) && matches!(pair[1], TokenTree::Ident(_)))
        {
            if self.place.file.is_none() {
                return Err((
                    Some(rest[last + 1].span()),
                    "operands are separated by `,`; inside `gpss { }` a comment starts with `//`".to_owned(),
                ));
            }
            rest = &rest[..=last];
        }
        let mut operands: Vec<Vec<TokenTree>> = rest.split(|token| is_punct(token, ',')).map(<[_]>::to_vec).collect();
        while operands.pop_if(|operand| operand.is_empty()).is_some() {}
        let letter = |position: usize| char::from(b'A' + position as u8);
        if operands.len() > form.2.len() {
            let most = form
                .2
                .len()
                .checked_sub(1)
                .map_or("no operands".to_owned(), |last| format!("no operand after {}", letter(last)));
            return Err((operands.last().map(|extra| extra[0].span()), format!("{} takes {most}", form.0)));
        } else if let Some(missing) = (0..form.1).find(|&position| operands.get(position).is_none_or(Vec::is_empty)) {
            return Err(at_verb(format!("{} needs operand {}", form.0, letter(missing))));
        }
        let texts = operands.iter().map(|operand| {
            crate::text::source(operand.iter().cloned().collect::<proc_macro2::TokenStream>()).replace(" $ ", "$")
        });
        let words = [form.0.to_owned()]
            .into_iter()
            .chain(mode.as_ref().map(upper))
            .chain([texts.collect::<Vec<_>>().join(",")]);
        self.text = words.collect::<Vec<_>>().join(" ").trim_end().to_owned();
        (self.form, self.mode, self.operands) = (form, mode, operands);
        Ok(())
    }
}

pub(super) fn span_of(tokens: &[TokenTree]) -> Option<Span> {
    tokens.first().map(TokenTree::span)
}
