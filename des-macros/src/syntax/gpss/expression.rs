//! GPSS expressions: numbers, names, standard numerical attributes, operators and the library.

use super::statements::{Role, span_of, upper};
use super::symbols::Meaning;
use super::translate::Translator;
use super::{Class, Operand, Slip};
use crate::mistakes::{nearest, suggestion};
use crate::syntax::tokens::{group_of, is_punct, starts_with};
use proc_macro2::{Delimiter, TokenTree};

const OF_THE_SYSTEM: [&str; 7] = ["AC1", "C1", "M1", "PR", "XN1", "TG1", "A1"];

/// The attributes that take an entity, a parameter or a block.
const OF_SOMETHING: [(Role, &[&str]); 12] = [
    (Role::Parameter, &["P", "MP"]),
    (Role::Number, &["RN"]),
    (Role::Label, &["N", "W"]),
    (Role::Entity(Class::Facility), &["F", "FC", "FI", "FR", "FT", "FV"]),
    (Role::Entity(Class::Queue), &["Q", "QA", "QC", "QM", "QT", "QX", "QZ"]),
    (Role::Entity(Class::Storage), &["R", "S", "SA", "SC", "SE", "SF", "SM", "SR", "ST", "SV"]),
    (Role::Entity(Class::Chain), &["CA", "CC", "CH", "CM", "CT"]),
    (Role::Entity(Class::Table), &["TB", "TC", "TD"]),
    (Role::Entity(Class::Savevalue), &["X"]),
    (Role::Entity(Class::Switch), &["LS"]),
    (Role::Entity(Class::Variable), &["V", "BV"]),
    (Role::Entity(Class::Function), &["FN"]),
];

/// Each with its arguments.
const LIBRARY: [(&str, &str); 22] = [
    ("ABS", "x"),
    ("ATN", "x"),
    ("COS", "x"),
    ("EXP", "x"),
    ("INT", "x"),
    ("LOG", "x"),
    ("SIN", "x"),
    ("SQR", "x"),
    ("TAN", "x"),
    ("BETA", "stream, min, max, shape1, shape2"),
    ("BINOMIAL", "stream, trials, probability"),
    ("DUNIFORM", "stream, min, max"),
    ("EXPONENTIAL", "stream, locate, scale"),
    ("GAMMA", "stream, locate, scale, shape"),
    ("GEOMETRIC", "stream, probability"),
    ("LOGNORMAL", "stream, locate, scale, shape"),
    ("NORMAL", "stream, mean, deviation"),
    ("PARETO", "stream, locate, scale"),
    ("POISSON", "stream, mean"),
    ("TRIANGULAR", "stream, min, max, mode"),
    ("UNIFORM", "stream, min, max"),
    ("WEIBULL", "stream, locate, scale, shape"),
];

/// Each operator's spellings, its name and how tightly it binds. Longer spellings come first.
const OPERATORS: [(&[&str], &str, u8); 15] = [
    (&["||", "|", "OR"], "Or", 1),
    (&["&&", "&", "AND"], "And", 2),
    (&["==", "=", "E"], "Equal", 3),
    (&["/=", "!=", "NE"], "Unequal", 3),
    (&["<=", "LE"], "AtMost", 4),
    (&[">=", "GE"], "AtLeast", 4),
    (&["<", "L"], "Less", 4),
    (&[">", "G"], "Greater", 4),
    (&["+"], "Add", 5),
    (&["-"], "Subtract", 5),
    (&["@", "%"], "Remainder", 6),
    (&["#", "*"], "Multiply", 7),
    (&["/"], "Divide", 7),
    (&["\\\\"], "Quotient", 7),
    (&["^"], "Power", 9),
];
const NEGATION: u8 = 8;

fn class_of(letters: &str) -> Option<(&'static str, Role)> {
    OF_SOMETHING.iter().find_map(|(role, names)| Some((*names.iter().find(|name| **name == letters)?, *role)))
}

pub(super) fn number(tokens: &[TokenTree]) -> Option<f64> {
    let text: String = tokens.iter().map(TokenTree::to_string).collect();
    let is_one_number = tokens.iter().filter(|token| !matches!(token, TokenTree::Punct(_))).count() == 1
        && matches!(tokens.last(), Some(TokenTree::Literal(_)));
    text.replace('_', "").parse().ok().filter(|number: &f64| is_one_number && number.is_finite())
}

impl Translator<'_> {
    /// The attribute at the front, and how many tokens it takes.
    pub(super) fn attribute(&mut self, tokens: &[TokenTree]) -> Result<Option<(Operand, usize)>, Slip> {
        let [first @ TokenTree::Ident(_), rest @ ..] = tokens else { return Ok(None) };
        let (word, has_dollar) = (upper(first), rest.first().is_some_and(|next| is_punct(next, '$')));
        if !has_dollar
            && (self.model_name(first).is_some()
                || self.symbols.get(first).is_some_and(|symbol| symbol.meaning != Meaning::Free))
        {
            return Ok(None);
        } else if let Some(name) = OF_THE_SYSTEM.into_iter().find(|name| *name == word) {
            return Ok(Some((Operand::Attribute(name, Box::new(Operand::Absent)), 1)));
        }
        let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let Some((name, role)) = class_of(letters) else {
            let known = OF_SOMETHING.iter().flat_map(|(_, names)| names.iter());
            return if has_dollar {
                Err((
                    Some(first.span()),
                    format!(
                        "`{first}$` is not a standard numerical attribute that is supported{}",
                        suggestion(&word, known)
                    ),
                ))
            } else {
                Ok(None)
            };
        };
        let (of, length) = match rest {
            _ if letters != word => (
                self.operand(
                    role,
                    &[proc_macro2::Literal::u64_unsuffixed(word[letters.len()..].parse().unwrap_or(0)).into()],
                )
                .map_err(|(_, message)| (Some(first.span()), message))?,
                1,
            ),
            [_, name, ..] if has_dollar => (self.named(role, name)?, 3),
            // Indirect: the entity whose number is in a parameter.
            [star, dollar, parameter, ..] if is_punct(star, '*') && is_punct(dollar, '$') => {
                (Operand::Attribute("P", Box::new(self.named(Role::Parameter, parameter)?)), 4)
            }
            [star, parameter, ..] if is_punct(star, '*') => {
                (Operand::Attribute("P", Box::new(self.named(Role::Parameter, parameter)?)), 3)
            }
            _ if has_dollar => return Err((Some(first.span()), format!("`{first}$` needs a name after it"))),
            _ => return Ok(None),
        };
        Ok(Some((Operand::Attribute(name, Box::new(of)), length)))
    }

    /// A lone name or number that stands for an entity, a parameter or a block.
    pub(super) fn named(&mut self, role: Role, token: &TokenTree) -> Result<Operand, Slip> {
        let value = match (token, self.symbols.get(token)) {
            (TokenTree::Ident(_), symbol)
                if role == Role::Label && symbol.is_none_or(|symbol| symbol.meaning == Meaning::Free) =>
            {
                return Err((
                    Some(token.span()),
                    format!(
                        "there is no label `{token}`{}",
                        suggestion(&token.to_string(), self.symbols.spellings(Meaning::Label))
                    ),
                ));
            }
            (TokenTree::Ident(_), _) => self.symbols.value_of(token),
            _ => self.expression(std::slice::from_ref(token), false)?,
        };
        if let Role::Entity(class) = role { self.symbols.entity(class, value, Some(token), false) } else { Ok(value) }
    }

    /// With `names_are_values`, a name that nothing defines stands for itself.
    pub(super) fn expression(&mut self, tokens: &[TokenTree], names_are_values: bool) -> Result<Operand, Slip> {
        if self.is_rust(tokens) {
            return self.rust(tokens);
        }
        let mut rest = tokens;
        let operand = self.binary(&mut rest, 0, names_are_values)?;
        rest.first().map_or(Ok(operand), |extra| {
            Err((Some(extra.span()), format!("`{extra}` cannot follow here; is a `,` or an operator missing?")))
        })
    }

    fn binary(&mut self, tokens: &mut &[TokenTree], least: u8, names_are_values: bool) -> Result<Operand, Slip> {
        let mut left = self.primary(tokens, names_are_values)?;
        loop {
            let length_of = |spelling: &str| match tokens.first()? {
                TokenTree::Literal(_) => (upper(&tokens[0]).trim_matches(['"', '\'']) == spelling).then_some(1),
                _ => starts_with(tokens, spelling).then_some(spelling.len()),
            };
            let found = OPERATORS.iter().find_map(|&(spellings, name, binding)| {
                Some((spellings.iter().find_map(|spelling| length_of(spelling))?, name, binding))
            });
            let Some((length, name, binding)) = found.filter(|&(.., binding)| binding > least) else { return Ok(left) };
            *tokens = &tokens[length..];
            left = folded(name, left, self.binary(tokens, binding, names_are_values)?);
        }
    }

    fn primary(&mut self, tokens: &mut &[TokenTree], names_are_values: bool) -> Result<Operand, Slip> {
        let all = *tokens;
        let (operand, length) = match all {
            [] => return Err((None, "an expression ends too soon".to_owned())),
            [sign, rest @ ..] if is_punct(sign, '-') || is_punct(sign, '+') => {
                *tokens = rest;
                return Ok(folded(
                    if is_punct(sign, '-') { "Subtract" } else { "Add" },
                    Operand::Number(0.0),
                    self.binary(tokens, NEGATION, names_are_values)?,
                ));
            }
            [star, parameter, ..] if is_punct(star, '*') => {
                (Operand::Attribute("P", Box::new(self.named(Role::Parameter, parameter)?)), 2)
            }
            [TokenTree::Group(group), ..] => (self.expression(&Vec::from_iter(group.stream()), names_are_values)?, 1),
            [name @ TokenTree::Ident(_), rest @ ..] => {
                match (self.attribute(all)?, rest.first().and_then(|next| group_of(next, Delimiter::Parenthesis))) {
                    (Some(attribute), _) => attribute,
                    (None, Some(arguments)) if self.model_name(name).is_some() => (self.call(name, arguments)?, 2),
                    (None, Some(arguments)) => (self.library(name, &Vec::from_iter(arguments.stream()))?, 2),
                    (None, None) => (self.name_as_value(name, names_are_values)?, 1),
                }
            }
            _ => {
                let length = if is_punct(&all[0], '.') { all.len().min(2) } else { 1 };
                (
                    Operand::Number(number(&all[..length]).ok_or_else(|| {
                        (span_of(all), format!("expected a number, a name or an attribute, found `{}`", all[0]))
                    })?),
                    length,
                )
            }
        };
        *tokens = &all[length..];
        Ok(operand)
    }

    fn name_as_value(&mut self, name: &TokenTree, names_are_values: bool) -> Result<Operand, Slip> {
        match self.symbols.get(name).map(|symbol| symbol.meaning) {
            Some(Meaning::Equated | Meaning::Label) => return Ok(self.symbols.value_of(name)),
            _ if self.model_name(name).is_some() => return self.rust(std::slice::from_ref(name)),
            _ => {}
        }
        let known = self.model_names.iter().map(String::as_str).chain(self.symbols.spellings(Meaning::Equated));
        match nearest(&name.to_string(), known).filter(|_| self.symbols.get(name).is_none()) {
            Some(meant) => Err((Some(name.span()), format!("`{name}` has no value; did you mean `{meant}`?"))),
            None if names_are_values => Ok(self.symbols.value_of(name)),
            None => Err((
                Some(name.span()),
                format!(
                    "`{name}` has no value; give it one with EQU or as a parameter, or write an attribute such as `X${name}`"
                ),
            )),
        }
    }

    pub(super) fn is_library(name: &TokenTree) -> bool {
        LIBRARY.iter().any(|(known, _)| *known == upper(name))
    }

    fn library(&mut self, name: &TokenTree, arguments: &[TokenTree]) -> Result<Operand, Slip> {
        let Some(&(function, wanted)) = LIBRARY.iter().find(|(known, _)| *known == upper(name)) else {
            let known = LIBRARY.iter().map(|(known, _)| *known).chain(self.model_names.iter().map(String::as_str));
            return Err((
                Some(name.span()),
                format!(
                    "`{name}` is not a function or distribution that is supported{}",
                    suggestion(&name.to_string(), known)
                ),
            ));
        };
        let given: Vec<&[TokenTree]> = arguments.split(|token| is_punct(token, ',')).collect();
        if given.len() != wanted.split(',').count() {
            return Err((Some(name.span()), format!("write {function}({wanted})")));
        }
        Ok(Operand::Apply(
            function,
            given.into_iter().map(|argument| self.expression(argument, false)).collect::<Result<_, _>>()?,
        ))
    }
}

fn folded(operator: &'static str, left: Operand, right: Operand) -> Operand {
    let constant = match (operator, &left, &right) {
        ("Add", Operand::Number(a), Operand::Number(b)) => Some(a + b),
        ("Subtract", Operand::Number(a), Operand::Number(b)) => Some(a - b),
        ("Multiply", Operand::Number(a), Operand::Number(b)) => Some(a * b),
        _ => None,
    };
    constant.filter(|value| value.is_finite()).map_or(Operand::Apply(operator, vec![left, right]), Operand::Number)
}
