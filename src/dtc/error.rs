//! What went wrong in a piece of code, and where.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// A text of code, with the name by which errors refer to it.
#[derive(Debug, PartialEq)]
pub struct Source {
    pub name: String,
    pub text: String,
}

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }

    /// The line and the column in characters at which it starts, both from 1.
    pub fn position_in(self, text: &str) -> (usize, usize) {
        let before = text.get(..self.start as usize).unwrap_or_default();
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Syntax,
    /// The text ends where more must follow.
    Unfinished,
    /// The work went wrong.
    Run,
    /// The time of `setRuntime` is up.
    Runtime,
    /// The limit on memory or the host's limit on time is reached, or the host said to stop. Code cannot catch it.
    Halt,
}

/// Boxed, so that results stay small on the interpreter's hot paths.
#[derive(Clone, Debug, PartialEq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq)]
struct Details {
    kind: ErrorKind,
    message: String,
    place: Option<(Arc<Source>, Span)>,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), place: None }))
    }

    pub(super) fn at(mut self, source: &Arc<Source>, span: Span) -> Self {
        self.0.place.get_or_insert_with(|| (source.clone(), span));
        self
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause alone, as `catch` receives it.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    pub fn source_name(&self) -> Option<&str> {
        self.0.place.as_ref().map(|(source, _)| source.name.as_str())
    }

    /// The line and the column in characters, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.place.as_ref().map(|(source, span)| span.position_in(&source.text))
    }

    /// The message, then the line of code with a caret under the cause.
    pub fn report(&self) -> String {
        let Some((source, span)) = &self.0.place else { return self.0.message.clone() };
        let first_line = source.text[span.range()].split(['\r', '\n']).next().unwrap_or_default();
        let marked = span.start as usize..span.start as usize + first_line.len();
        let snippet = Snippet::source(&source.text).path(&source.name).annotation(AnnotationKind::Primary.span(marked));
        let report = Renderer::plain().render(&[Level::ERROR.primary_title(&self.0.message).element(snippet)]);
        report.strip_prefix("error: ").unwrap_or(&report).to_owned()
    }
}

/// One line, with the place.
impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0.message)?;
        match (&self.0.place, self.position()) {
            (Some((source, _)), Some((line, column))) => write!(f, " ({}, line {line}, column {column})", source.name),
            _ => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

impl From<String> for Error {
    #[cold]
    fn from(message: String) -> Self {
        Self::new(ErrorKind::Run, message)
    }
}

impl From<&str> for Error {
    #[cold]
    fn from(message: &str) -> Self {
        Self::new(ErrorKind::Run, message)
    }
}
