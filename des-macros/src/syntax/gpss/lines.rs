//! Both forms of a program as lines of tokens, without comments.

use super::Place;
use crate::syntax::tokens::{group, is_punct};
use proc_macro2::{Delimiter, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};
use std::path::PathBuf;

const LARGEST_FILE: u64 = 1 << 24;

pub struct Line {
    pub tokens: Vec<TokenTree>,
    pub place: Place,
}

#[derive(Default)]
pub struct Source {
    pub lines: Vec<Line>,
    pub files: Vec<String>,
}

impl Source {
    fn add(&mut self, mut tokens: Vec<TokenTree>, place: Place) {
        tokens.truncate(tokens.iter().position(|token| is_punct(token, ';')).unwrap_or(tokens.len()));
        if tokens.first().is_some_and(|first| !is_punct(first, '*') && !is_punct(first, '#')) {
            self.lines.push(Line { tokens, place });
        }
    }

    pub fn add_braces(&mut self, stream: TokenStream) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        // What another macro has put in has its span elsewhere, and so starts no line.
        let is_pasted =
            |token: &TokenTree| matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::None);
        for line in
            tokens.chunk_by(|left, right| left.span().end().line == right.span().start().line || is_pasted(right))
        {
            self.add(line.to_vec(), Place { span: line[0].span(), file: None });
        }
    }

    pub fn add_file(&mut self, name: &syn::LitStr) -> Result<(), String> {
        let beside_source = name.span().local_file().and_then(|source| Some(source.parent()?.to_owned()));
        let path = beside_source
            .or_else(|| std::env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from))
            .unwrap_or_default()
            .join(name.value());
        let unreadable = |cause: &dyn std::fmt::Display| {
            format!(
                "cannot read the GPSS program `{}`, which is looked for beside this source file: {cause}",
                name.value()
            )
        };
        if path.metadata().is_ok_and(|file| !file.is_file() || file.len() > LARGEST_FILE) {
            return Err(unreadable(&"it is not a file of up to 16 MB"));
        }
        let text = decode(&std::fs::read(&path).map_err(|error| unreadable(&error))?);
        if text.contains('\0') || text.starts_with("{\\rtf") {
            return Err(unreadable(
                &"it is not plain text; GPSS World saves its own format, so copy the program into a text file",
            ));
        }
        self.files.push(std::path::absolute(path).map_err(|error| unreadable(&error))?.display().to_string());
        for (number, line) in (1..).zip(text.replace("\r\n", "\n").split(['\n', '\r'])) {
            let code = line.split(';').next().unwrap_or_default();
            self.add(
                lex(&mut code.chars().peekable(), name.span(), 0),
                Place { span: name.span(), file: Some((name.value(), number)) },
            );
        }
        Ok(())
    }
}

/// Of a Windows code page only the letters matter, since all else is comment.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&Vec::from_iter(bytes.as_chunks().0.iter().map(|&pair| unit(pair))))
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| {
            // Cyrillic words are runs of high bytes, and Western ones have one here and there.
            let is_cyrillic = bytes.windows(3).any(|run| run.iter().all(|&byte| byte >= 0xc0));
            bytes
                .iter()
                .filter_map(|&byte| {
                    char::from_u32(u32::from(byte) + if is_cyrillic && byte >= 0xc0 { 0x350 } else { 0 })
                })
                .collect()
        }),
    };
    text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').to_owned()
}

/// What Rust has no token for becomes a string.
fn lex(text: &mut std::iter::Peekable<std::str::Chars<'_>>, span: Span, depth: usize) -> Vec<TokenTree> {
    let mut tokens = Vec::new();
    while let Some(first) = text.next() {
        let mut run = |is_part: &dyn Fn(char) -> bool| {
            String::from_iter([first].into_iter().chain(std::iter::from_fn(|| text.next_if(|&next| is_part(next)))))
        };
        let mut token: TokenTree = match first {
            _ if first.is_whitespace() => continue,
            ')' | ']' if depth > 0 => return tokens,
            '(' | '[' if depth < 64 => group(
                if first == '(' { Delimiter::Parenthesis } else { Delimiter::Bracket },
                lex(text, span, depth + 1).into_iter().collect(),
                span,
            ),
            '0'..='9' => {
                let mut number = run(&|next| next.is_ascii_digit() || ".eE".contains(next));
                if number.ends_with(['e', 'E'])
                    && let Some(sign) = text.next_if(|next| "+-".contains(*next))
                {
                    number.push(sign);
                    number.extend(std::iter::from_fn(|| text.next_if(char::is_ascii_digit)));
                }
                number
                    .parse::<f64>()
                    .ok()
                    .and_then(|_| number.parse::<Literal>().ok())
                    .unwrap_or_else(|| Literal::string(&number))
                    .into()
            }
            '\'' => {
                let relation = run(&char::is_alphabetic);
                text.next_if_eq(&'\'');
                Literal::string(&relation[1..]).into()
            }
            _ if first.is_alphabetic() || first == '_' => {
                let name = run(&|next| next.is_alphanumeric() || next == '_');
                syn::parse::Parser::parse_str(<Ident as syn::ext::IdentExt>::parse_any, &name)
                    .map_or_else(|_| Literal::string(&name).into(), TokenTree::from)
            }
            _ if "!#$%&*+,-./:<=>@^|".contains(first) => Punct::new(
                first,
                if text.peek().is_some_and(|next| "=&|:".contains(*next)) { Spacing::Joint } else { Spacing::Alone },
            )
            .into(),
            _ => Literal::string(&first.to_string()).into(),
        };
        token.set_span(span);
        tokens.push(token);
    }
    // The bracket was never closed, which no expression will accept.
    tokens.extend((depth > 0).then(|| Literal::string("(").into()));
    tokens
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "Касса STORAGE 2\r\n";
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| Vec::from_iter(format!("{mark}{text}").encode_utf16().flat_map(bytes));
    for bytes in [
        format!("\u{feff}{text}").into_bytes(),
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        b"\xca\xe0\xf1\xf1\xe0 STORAGE 2\r\n".to_vec(),
    ] {
        assert_eq!(decode(&bytes), text);
    }
    assert_eq!(decode(b"Caf\xe9 EQU 1"), "Café EQU 1");
}
