//! From text to a tree, and back to tidy text.

mod expression;
mod function;
mod layout;
mod parser;
mod statement;
mod token;
pub mod tree;

use std::sync::Arc;

pub use layout::Braces;
use parser::{Dialect, Parser};
pub use token::{KEYWORDS, SOFT_KEYWORDS, Token, TokenKind, acts_as_keyword, escaped, is_name, tokens};
use tree::{ExprKind, Statement, StatementKind};

use super::error::{Error, ErrorKind, Source, Span};

pub const LONGEST_SOURCE: usize = 4 << 20;

/// Code that is free of syntax errors.
#[derive(Debug)]
pub struct Program {
    pub(super) source: Arc<Source>,
    pub(super) statements: Vec<Statement>,
    comments: Vec<Span>,
    /// Where the blocks of nameless functions start, in order.
    inner_blocks: Vec<u32>,
}

/// A statement at the top level of a program, as text.
#[derive(Debug, PartialEq)]
pub enum Definition<'a> {
    /// `code` includes the comments above the function.
    Function {
        name: &'a str,
        parameters: &'a [String],
        code: &'a str,
    },
    Constant {
        name: &'a str,
        expression: &'a str,
    },
    Other,
}

impl Program {
    /// `name` is what errors call this text.
    pub fn parse(name: &str, text: &str) -> Result<Self, Error> {
        Self::parse_as(Dialect::Code, name, text)
    }

    /// Parses one expression as a calculator would: `/` never truncates, `^` is a power, and `010` is ten.
    pub fn parse_arithmetic(name: &str, text: &str) -> Result<Self, Error> {
        Self::parse_as(Dialect::Arithmetic, name, text)
    }

    /// Parses the text of an `eval`, which may not define functions.
    pub(super) fn parse_evaluated(text: &str) -> Result<Self, Error> {
        Self::parse_as(Dialect::Evaluated, "eval", text)
    }

    fn parse_as(dialect: Dialect, name: &str, text: &str) -> Result<Self, Error> {
        if text.len() > LONGEST_SOURCE {
            let message = format!("{name} is longer than the limit of {} MB of code", LONGEST_SOURCE >> 20);
            return Err(Error::new(ErrorKind::Syntax, message));
        }
        let source = Arc::new(Source { name: name.into(), text: text.into() });
        let (comments, code): (Vec<_>, _) = tokens(text).partition(|token| token.kind == TokenKind::Comment);
        let mut parser = Parser::new(&source, code, dialect);
        let (statements, inner_blocks) = (parser.program()?, parser.inner_blocks);
        Ok(Self { source, statements, inner_blocks, comments: comments.iter().map(|token| token.span).collect() })
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// The same program and comments, laid out with one statement a line.
    pub fn formatted(&self, braces: Braces) -> String {
        layout::lay_out(self, braces)
    }

    /// Where each statement of the top level is in the text, in bytes.
    pub fn statement_spans(&self) -> impl Iterator<Item = std::ops::Range<usize>> {
        self.statements.iter().map(|statement| statement.span.range())
    }

    pub fn definitions(&self) -> Vec<Definition<'_>> {
        let text = &self.source.text;
        let mut previous_end = 0;
        let mut definitions = Vec::new();
        for statement in &self.statements {
            let lead = &text[previous_end..statement.span.start as usize];
            // A comment on the line of the previous statement belongs to that one.
            let skipped = lead.find('\n').filter(|&end| previous_end > 0 && !lead[..end].contains("/*")).unwrap_or(0);
            let code = text[previous_end + skipped..statement.span.end as usize].trim();
            definitions.extend(match &statement.kind {
                StatementKind::Empty => None,
                StatementKind::Function(name, routine) => {
                    Some(Definition::Function { name, parameters: &routine.parameters, code })
                }
                StatementKind::Expression(expression) => Some(match &expression.kind {
                    ExprKind::Assign { target, operator: None, value } if let ExprKind::Name(name) = &target.kind => {
                        Definition::Constant { name, expression: &text[value.span.range()] }
                    }
                    _ => Definition::Other,
                }),
                _ => Some(Definition::Other),
            });
            previous_end = statement.span.end as usize;
        }
        definitions
    }
}
