//! Splitting text into tokens. Any text splits, so that an editor can colour code that is not finished.

use std::iter::Peekable;
use std::str::Chars;

use crate::dtc::error::Span;

pub const KEYWORDS: [&str; 21] = [
    "array", "break", "case", "catch", "char", "continue", "default", "else", "float", "for", "function", "if", "int",
    "local", "return", "sizeof", "string", "switch", "try", "typeof", "while",
];

/// These are names, except where [`acts_as_keyword`] says so.
pub const SOFT_KEYWORDS: [&str; 2] = ["do", "in"];

/// Longest first, since the longest match wins.
const SYMBOLS: [&str; 50] = [
    ">>>=", ">>>", "<<=", ">>=", "**=", "**", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=",
    "*=", "/=", "%=", "&=", "|=", "^=", "..", "=>", ".", "+", "-", "*", "/", "%", "<", ">", "=", "!", "~", "&", "|",
    "^", "?", ":", ";", ",", "(", ")", "[", "]", "{", "}",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Name,
    Keyword,
    Symbol,
    Number,
    String,
    Char,
    Comment,
    /// A string, a character or a comment without its end.
    Unclosed,
    Stray,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

/// Whether this can name a variable or a function.
pub fn is_name(text: &str) -> bool {
    tokens(text).next().is_some_and(|token| token.kind == TokenKind::Name && token.text == text)
}

/// Whether the token at this index is a `do` or an `in` where no name could stand. Comments must have been left out.
pub fn acts_as_keyword(tokens: &[Token], index: usize) -> bool {
    let kind = |index: usize| tokens.get(index).map(|token| token.kind);
    let text = |index: usize| tokens.get(index).map_or("", |token| token.text);
    match text(index) {
        "in" => {
            kind(index.wrapping_sub(1)) == Some(TokenKind::Name) && ["(", ","].contains(&text(index.wrapping_sub(2)))
        }
        "do" => match text(index + 1) {
            "{" => true,
            "++" | "--" => kind(index + 2) == Some(TokenKind::Name),
            _ => matches!(kind(index + 1), Some(TokenKind::Name | TokenKind::Keyword)),
        },
        _ => false,
    }
}

pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let (kind, length) = measure(rest)?;
        let start = text.len() - rest.len();
        let token =
            Token { kind, text: &rest[..length], span: Span { start: start as u32, end: (start + length) as u32 } };
        rest = &rest[length..];
        Some(token)
    })
}

/// The kind and the length of the token that starts `text`.
fn measure(text: &str) -> Option<(TokenKind, usize)> {
    let first = text.chars().next()?;
    Some(match (first, text.as_bytes().get(1)) {
        ('/', Some(b'/')) => (TokenKind::Comment, text.find(['\r', '\n']).unwrap_or(text.len())),
        ('/', Some(b'*')) => {
            text[2..].find("*/").map_or((TokenKind::Unclosed, text.len()), |end| (TokenKind::Comment, end + 4))
        }
        ('0'..='9', _) | ('.', Some(b'0'..=b'9')) => (TokenKind::Number, number_length(text)),
        ('a'..='z' | 'A'..='Z' | '_', _) => {
            let length = word_length(text);
            (if KEYWORDS.contains(&&text[..length]) { TokenKind::Keyword } else { TokenKind::Name }, length)
        }
        ('"', _) => quoted(text, '"', TokenKind::String),
        ('\'', _) => quoted(text, '\'', TokenKind::Char),
        _ => match SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
            Some(symbol) => (TokenKind::Symbol, symbol.len()),
            None => (TokenKind::Stray, first.len_utf8()),
        },
    })
}

fn word_length(text: &str) -> usize {
    text.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()
}

/// Letters that touch a number count as part of it, so that `3x` is reported as one bad number.
fn number_length(text: &str) -> usize {
    let digits_from = |start: usize| start + text[start..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits_from(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits_from(end + 1);
    }
    if let [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = text.as_bytes()[end..] {
        end += 2;
    }
    end + word_length(&text[end..])
}

fn quoted(text: &str, quote: char, kind: TokenKind) -> (TokenKind, usize) {
    let mut escaped = false;
    for (index, c) in text.char_indices().skip(1) {
        match c {
            '\n' | '\r' => return (TokenKind::Unclosed, index),
            _ if c == quote && !escaped => return (kind, index + 1),
            _ => escaped = c == '\\' && !escaped,
        }
    }
    (TokenKind::Unclosed, text.len())
}

/// The characters that a string or character token stands for.
pub fn unquoted(token: &str) -> Vec<char> {
    let mut rest = token[1..token.len() - 1].chars().peekable();
    let mut characters = Vec::new();
    while let Some(c) = rest.next() {
        characters.push(rest.next_if(|_| c == '\\').map_or(c, |after| escaped(after, &mut rest)));
    }
    characters
}

/// What a backslash and `after` stand for. Further octal digits are taken from `rest`.
pub fn escaped(after: char, rest: &mut Peekable<Chars>) -> char {
    match after {
        'b' => '\u{8}',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        '0'..='7' => {
            let more = std::iter::from_fn(|| rest.next_if(|digit| digit.is_digit(8))).take(2);
            let digits = [after].into_iter().chain(more).filter_map(|digit| digit.to_digit(8));
            char::from_u32(digits.fold(0, |code, digit| code * 8 + digit)).unwrap_or_default()
        }
        _ => after,
    }
}
