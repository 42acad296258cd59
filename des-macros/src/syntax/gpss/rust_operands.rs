//! Operands that are Rust. Each becomes a routine, which is handed the values of any attributes in it.

use super::statements::span_of;
use super::symbols::Meaning;
use super::translate::Translator;
use super::{Operand, Slip};
use crate::syntax::macros::Opener;
use crate::syntax::tokens::{group, group_of, is_keyword, is_punct, starts_with};
use crate::syntax::types::is_primitive;
use crate::syntax::{Routine, Sort, hidden};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use syn::visit_mut::VisitMut;

/// As many as the runtime passes.
const MOST_ATTRIBUTES: usize = 16;

impl Translator<'_> {
    /// The model's name that a token is. A file's names are in any letter case.
    pub(super) fn model_name(&self, token: &TokenTree) -> Option<&String> {
        let TokenTree::Ident(name) = token else { return None };
        let name = crate::text::name_of(name);
        let loosely = || self.model_names.iter().find(|known| self.is_in_file && known.eq_ignore_ascii_case(&name));
        self.model_names.iter().find(|known| **known == name).or_else(loosely)
    }

    /// Whether an expression has a method, a path, an index or a keyword, which GPSS has not; or else is
    /// made of the model's names alone and has an operator, such as `/`, that must mean what it does in Rust.
    pub(super) fn is_rust(&self, tokens: &[TokenTree]) -> bool {
        let is_after_dollar = |at: usize| at > 0 && is_punct(&tokens[at - 1], '$');
        let only_rust_has = |(at, token): (usize, &TokenTree)| match token {
            TokenTree::Ident(word) => {
                let is_called = tokens.get(at + 1).is_some_and(|next| group_of(next, Delimiter::Parenthesis).is_some());
                let is_outside = is_called
                    && !self.is_in_file
                    && !Self::is_library(token)
                    && !word.to_string().starts_with(char::is_uppercase)
                    && self.model_name(token).is_none();
                !is_after_dollar(at)
                    && (is_keyword(word) && tokens.len() > 1 || is_outside || at > 0 && is_punct(&tokens[at - 1], '.'))
            }
            TokenTree::Group(inner) => matches!(inner.delimiter(), Delimiter::Bracket | Delimiter::Brace),
            _ => starts_with(&tokens[at..], "::") || is_punct(token, '!') && !starts_with(&tokens[at..], "!="),
        };
        let differs = |token: &TokenTree| "/%^&|<>".chars().any(|sign| is_punct(token, sign));
        tokens.iter().enumerate().any(only_rust_has)
            || !self.is_in_file && tokens.iter().any(differs) && self.has_only_model_names(tokens) == Some(true)
    }

    /// `None` if it has anything of GPSS's, and else whether it has any name.
    fn has_only_model_names(&self, tokens: &[TokenTree]) -> Option<bool> {
        tokens.iter().try_fold(false, |any, token| match token {
            TokenTree::Ident(_) => self.model_name(token).map(|_| true),
            TokenTree::Group(inner) => {
                self.has_only_model_names(&Vec::from_iter(inner.stream())).map(|inside| any || inside)
            }
            TokenTree::Punct(sign) if "#@$".contains(sign.as_char()) => None,
            _ => Some(any),
        })
    }

    /// A draw, or a call of one of the model's routines. Where it takes a number, the argument may be any GPSS expression.
    pub(super) fn call(&mut self, name: &TokenTree, list: &Group) -> Result<Operand, Slip> {
        let (inside, mut attributes) = (Vec::from_iter(list.stream()), Vec::new());
        let routine = self.model.routines.iter().find(|routine| {
            routine.sort == Sort::Routine && self.model_name(name).is_some_and(|name| routine.name == name)
        });
        let types: Option<Vec<syn::Type>> =
            routine.map(|routine| routine.arguments.iter().map(|(_, ty)| ty.clone()).collect());
        let mut arguments = Vec::new();
        for (position, argument) in
            inside.split(|token| is_punct(token, ',')).filter(|argument| !argument.is_empty()).enumerate()
        {
            let conversion = match types.as_ref().map(|types| types.get(position)) {
                None => quote_spanned!(list.span()=> __des::gpss::index),
                Some(Some(ty)) if is_primitive(ty) && crate::text::source(ty) != "bool" => {
                    quote!((|__value: f64| __value as #ty))
                }
                _ => {
                    arguments.push(self.substitute(argument, false, &mut attributes)?);
                    continue;
                }
            };
            let (values, slot) = (hidden("__attributes"), attributes.len());
            arguments.push(quote!(#conversion(#values[#slot])));
            attributes.push(self.expression(argument, false)?);
        }
        let (callee, list) = (
            self.substitute(std::slice::from_ref(name), false, &mut attributes)?,
            group(Delimiter::Parenthesis, quote!(#(#arguments),*), list.span()),
        );
        self.routine(name.span(), quote!(#callee #list), attributes)
    }

    pub(super) fn rust(&mut self, tokens: &[TokenTree]) -> Result<Operand, Slip> {
        let mut attributes = Vec::new();
        let code = self.substitute(tokens, false, &mut attributes)?;
        self.routine(span_of(tokens).unwrap_or(Span::call_site()), code, attributes)
    }

    fn routine(&mut self, span: Span, code: TokenStream, attributes: Vec<Operand>) -> Result<Operand, Slip> {
        if attributes.len() > MOST_ATTRIBUTES {
            return Err((Some(span), format!("a Rust expression may hold {MOST_ATTRIBUTES} GPSS attributes at most")));
        }
        let mut expr: syn::Expr = syn::parse2(code)
            .map_err(|error| (Some(span), format!("this is neither a GPSS nor a Rust expression: {error}")))?;
        Opener(&mut self.model.marks).visit_expr_mut(&mut expr);
        let (name, values) =
            (format_ident!("__operand_{}", self.program.operands.len(), span = span), hidden("__attributes"));
        self.model.routines.push(Routine {
            is_operand: true,
            arguments: vec![(syn::parse_quote!(#values), syn::parse_quote!(&[f64]))],
            returns: Some(syn::parse_quote!(f64)),
            body: syn::parse_quote_spanned!(span=> { __des::gpss::Value::number(#expr) }),
            ..Routine::empty(Sort::Routine, name.clone())
        });
        self.program.operands.push(name);
        Ok(Operand::Rust(self.program.operands.len() - 1, attributes))
    }

    /// Replaces attributes by their values. One that is the whole of an index is made a `usize`.
    fn substitute(
        &mut self,
        tokens: &[TokenTree],
        is_index: bool,
        attributes: &mut Vec<Operand>,
    ) -> Result<TokenStream, Slip> {
        let (mut code, mut at) = (TokenStream::new(), 0);
        while let Some(token) = tokens.get(at) {
            let is_member = at > 0 && (is_punct(&tokens[at - 1], '.') || is_punct(&tokens[at - 1], ':'));
            let has_dollar = tokens.get(at + 1).is_some_and(|next| is_punct(next, '$'));
            // In Rust `x1` and `n * k` are more likely locals than attributes.
            let may_be_gpss =
                !is_member && (has_dollar || self.is_in_file || !token.to_string().contains(char::is_lowercase));
            let equated = self
                .symbols
                .get(token)
                .filter(|symbol| !is_member && !has_dollar && symbol.meaning == Meaning::Equated)
                .map(|symbol| (symbol.value.clone(), 1));
            if let Some((attribute, length)) =
                if may_be_gpss { self.attribute(&tokens[at..])? } else { None }.or(equated)
            {
                let (values, position, span) = (hidden("__attributes"), attributes.len(), token.span());
                code.extend(if is_index && length == tokens.len() {
                    quote_spanned!(span=> __des::gpss::index(#values[#position]))
                } else {
                    quote!(#values[#position])
                });
                attributes.push(attribute);
                at += length;
                continue;
            }
            code.extend([match (token, self.model_name(token).filter(|_| self.is_in_file && !is_member)) {
                (TokenTree::Group(inner), _) => {
                    let is_draw =
                        at > 0
                            && self.model.declarations.iter().any(|declared| {
                                self.model_name(&tokens[at - 1]).is_some_and(|name| declared.name == name)
                            });
                    let inside = self.substitute(
                        &Vec::from_iter(inner.stream()),
                        is_draw || at > 0 && inner.delimiter() == Delimiter::Bracket,
                        attributes,
                    )?;
                    group(inner.delimiter(), inside, inner.span())
                }
                (_, Some(name)) => crate::syntax::tokens::usable(Ident::new(name, token.span())).into(),
                _ => token.clone(),
            }]);
            at += 1;
        }
        Ok(code)
    }
}
