//! The parser's place among the tokens, and its errors.

use std::sync::Arc;

use super::token::{Token, TokenKind, acts_as_keyword};
use crate::dtc::error::{Error, ErrorKind, Source, Span};

/// Everything that walks the tree recurses, so this is what keeps the stack safe.
const DEEPEST_NESTING: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Code,
    Evaluated,
    Arithmetic,
}

pub struct Parser<'a> {
    source: &'a Arc<Source>,
    tokens: Vec<Token<'a>>,
    next: usize,
    pub depth: usize,
    pub dialect: Dialect,
    pub may_break: bool,
    pub may_continue: bool,
    /// Directly in a subscript, `..` makes a slice and no range.
    pub in_subscript: bool,
    pub inner_blocks: Vec<u32>,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a Arc<Source>, tokens: Vec<Token<'a>>, dialect: Dialect) -> Self {
        Self {
            source,
            tokens,
            next: 0,
            depth: 0,
            dialect,
            may_break: false,
            may_continue: false,
            in_subscript: false,
            inner_blocks: Vec::new(),
        }
    }

    pub fn peek(&self) -> Option<Token<'a>> {
        self.tokens.get(self.next).copied()
    }

    /// The text of the token so many ahead, which is empty beyond the end.
    pub fn ahead(&self, count: usize) -> &'a str {
        self.tokens.get(self.next + count).map_or("", |token| token.text)
    }

    pub fn kind_ahead(&self, count: usize) -> Option<TokenKind> {
        self.tokens.get(self.next + count).map(|token| token.kind)
    }

    pub fn is_soft_keyword(&self, word: &str, count: usize) -> bool {
        self.ahead(count) == word && acts_as_keyword(&self.tokens, self.next + count)
    }

    /// Parses what stands between brackets of its own.
    pub fn enclosed<T>(&mut self, is_subscript: bool, parse: impl FnOnce(&mut Self) -> T) -> T {
        let outside = std::mem::replace(&mut self.in_subscript, is_subscript);
        let parsed = parse(self);
        self.in_subscript = outside;
        parsed
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    /// The span of the next token, or the place just after the last.
    pub fn here(&self) -> Span {
        self.peek().map_or_else(|| self.after_previous(), |token| token.span)
    }

    pub fn previous(&self) -> Span {
        self.next.checked_sub(1).and_then(|index| self.tokens.get(index)).map_or(Span::default(), |token| token.span)
    }

    pub fn after_previous(&self) -> Span {
        Span { start: self.previous().end, end: self.previous().end }
    }

    pub fn take(&mut self, text: &str) -> bool {
        let found = self.ahead(0) == text;
        self.next += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Error> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    pub fn name(&mut self, what: &str) -> Result<String, Error> {
        match self.peek() {
            Some(Token { kind: TokenKind::Name, text, .. }) => {
                self.advance();
                Ok(text.into())
            }
            Some(Token { kind: TokenKind::Keyword, text, span }) => {
                Err(self.error(span, format!("`{text}` is a reserved word, and cannot be {what}")))
            }
            _ => Err(self.expected(what)),
        }
    }

    /// Items with commas between them, up to and including `close`.
    pub fn list<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        while !self.take(close) {
            if !items.is_empty() && !self.take(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(self.enclosed(false, &item)?);
        }
        Ok(items)
    }

    pub fn descend(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            return Err(
                self.error(self.here(), format!("the code is nested too deep: the limit is {DEEPEST_NESTING} levels"))
            );
        }
        Ok(())
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T, Error>) -> Result<T, Error> {
        let depth = self.depth;
        self.descend()?;
        let parsed = parse(self);
        self.depth = depth;
        parsed
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Syntax, message).at(self.source, span)
    }

    pub fn expected(&self, what: &str) -> Error {
        let unfinished = |message: String| Error::new(ErrorKind::Unfinished, message).at(self.source, self.here());
        let Some(Token { kind, text, span }) = self.peek() else {
            return unfinished(format!("expected {what}, but the text ends here"));
        };
        match kind {
            TokenKind::Unclosed if text.starts_with('/') => unfinished("this comment has no closing `*/`".into()),
            TokenKind::Unclosed => self.error(span, format!("the closing {} is missing on this line", &text[..1])),
            TokenKind::Stray => {
                self.error(span, format!("the character `{}` has no meaning here", text.escape_debug()))
            }
            _ => self.error(span, format!("expected {what}, found `{text:.40}`")),
        }
    }
}
