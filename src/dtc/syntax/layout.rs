//! The formatter. It keeps every token in its order, so it cannot change what a program means.

use super::tree::{Expr, ExprKind, Routine, Statement, StatementKind, Unary};
use super::{Program, TokenKind, tokens};
use crate::dtc::error::Span;

const INDENT: &str = "    ";
/// An array literal goes on to a new line once it has passed this column.
const WRAP_COLUMN: usize = 88;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Braces {
    /// Each brace on a line of its own.
    #[default]
    OwnLine,
    /// An opening brace ends the line before, as Kernighan and Ritchie write it.
    SameLine,
}

impl Braces {
    /// The style of the first opening brace.
    pub fn used_in(code: &str) -> Self {
        let brace = tokens(code).find(|token| token.text == "{");
        let before = brace.and_then(|brace| code[..brace.span.start as usize].rsplit('\n').next());
        if before.is_some_and(|before| !before.trim().is_empty()) { Self::SameLine } else { Self::OwnLine }
    }
}

pub fn lay_out(program: &Program, braces: Braces) -> String {
    let text = &program.source.text;
    let mut page = Page {
        text,
        inner_blocks: &program.inner_blocks,
        comments: &program.comments,
        braces,
        out: String::new(),
        depth: 0,
    };
    program.statements.iter().for_each(|statement| page.statement(statement));
    page.comments_before(u32::MAX);
    if !page.out.is_empty() {
        page.out.push('\n');
    }
    page.out
}

struct Page<'a> {
    text: &'a str,
    /// Those not yet written.
    comments: &'a [Span],
    inner_blocks: &'a [u32],
    braces: Braces,
    out: String,
    depth: usize,
}

impl Page<'_> {
    fn put(&mut self, text: &str) {
        self.out.push_str(text);
    }

    fn copy(&mut self, span: Span) {
        self.out.push_str(&self.text[span.range()]);
    }

    fn new_line(&mut self) {
        if !self.out.is_empty() {
            self.out.push('\n');
        }
        self.out.extend(std::iter::repeat_n(INDENT, self.depth));
    }

    /// Starts a line, below an empty one if the source has one before this place.
    fn new_line_for(&mut self, place: u32) {
        let before = &self.text[..place as usize];
        let spaced = before[before.trim_end().len()..].matches('\n').count() > 1;
        if spaced && !self.out.is_empty() && !self.out.ends_with('{') {
            self.out.push('\n');
        }
        self.new_line();
    }

    fn comment_before(&self, place: u32) -> Option<Span> {
        self.comments.first().copied().filter(|comment| comment.start < place)
    }

    fn comments_before(&mut self, place: u32) {
        while let Some(comment) = self.comment_before(place) {
            self.new_line_for(comment.start);
            self.put(self.text[comment.range()].trim_end());
            self.comments = &self.comments[1..];
        }
    }

    /// Starts the line of a statement whose text runs to `end`. Comments in it or behind it go above it.
    fn open(&mut self, start: u32, mut end: u32) {
        self.comments_before(start);
        self.new_line_for(start);
        while let Some(&comment) = self.comments.first() {
            let gap = self.text.get(end as usize..comment.start as usize).unwrap_or_default();
            if !gap.chars().all(|c| c == ' ' || c == '\t') {
                break;
            }
            self.put(self.text[comment.range()].trim_end());
            self.new_line();
            self.comments = &self.comments[1..];
            end = end.max(comment.end);
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let Span { start, end } = statement.span;
        let heading_end = match &statement.kind {
            StatementKind::Block(_)
            | StatementKind::Try { .. }
            | StatementKind::Function(..)
            | StatementKind::DoWhile(..) => start,
            StatementKind::ForIn(parts) => parts.collection.span.end,
            StatementKind::If(arms, _) => arms.first().map_or(start, |(condition, _)| condition.span.end),
            StatementKind::Switch(value, _) | StatementKind::While(value, _) => value.span.end,
            StatementKind::For(parts) => parts.change.as_ref().map_or(start, |change| change.span.end),
            _ => end,
        };
        // The comments in a nameless function stay there.
        let inner_block = self.inner_blocks.get(self.inner_blocks.partition_point(|&block| block < start));
        self.open(start, inner_block.map_or(heading_end, |&block| heading_end.min(block)));
        match &statement.kind {
            StatementKind::Block(_) => self.block(statement),
            StatementKind::If(arms, otherwise) => self.choice(arms, otherwise.as_deref()),
            StatementKind::Switch(value, body) => self.headed("switch", value, body),
            StatementKind::While(condition, body) => self.headed("while", condition, body),
            StatementKind::Case(value) => {
                self.put("case ");
                self.expression(value);
                self.put(":");
            }
            StatementKind::Default => self.put("default:"),
            StatementKind::For(parts) => {
                self.put("for(");
                self.simple(&parts.start);
                for part in [&parts.condition, &parts.change] {
                    self.put(if part.is_some() { "; " } else { ";" });
                    part.iter().for_each(|expression| self.expression(expression));
                }
                self.put(")");
                self.body(&parts.body);
            }
            StatementKind::ForIn(parts) => {
                let key = parts.key.as_ref().map_or(String::new(), |key| format!("{key}, "));
                self.put(&format!("for({key}{} in ", parts.item));
                self.expression(&parts.collection);
                self.put(")");
                self.body(&parts.body);
            }
            StatementKind::DoWhile(body, condition) => {
                self.put("do");
                self.body(body);
                self.go_on_after(body);
                self.listed("while(", std::slice::from_ref(condition), ");");
            }
            StatementKind::Try { body, variable, handler } => {
                self.put("try");
                self.body(body);
                self.go_on_after(body);
                self.put(&format!("catch({variable})"));
                self.body(handler);
            }
            StatementKind::Function(name, routine) => {
                self.put(&format!("function {name}"));
                self.parameters(routine);
                self.body(&routine.body);
            }
            _ => {
                self.simple(statement);
                self.put(";");
            }
        }
    }

    fn parameters(&mut self, Routine { parameters, defaults, .. }: &Routine) {
        self.put("(");
        for (index, name) in parameters.iter().enumerate() {
            self.put(if index > 0 { ", " } else { "" });
            self.put(name);
            if let Some(default) = (index + defaults.len()).checked_sub(parameters.len()) {
                self.put(" = ");
                self.expression(&defaults[default]);
            }
        }
        self.put(")");
    }

    fn lambda(&mut self, routine: &Routine, span: Span) {
        let StatementKind::Return(Some(result)) = &routine.body.kind else {
            self.put("function");
            self.parameters(routine);
            self.put(" ");
            return self.block(&routine.body);
        };
        match &routine.parameters[..] {
            [only] if !self.text[span.range()].starts_with('(') => self.put(only),
            _ => self.parameters(routine),
        }
        self.put(" => ");
        self.expression(result);
    }

    fn simple(&mut self, statement: &Statement) {
        let (lead, value) = match &statement.kind {
            StatementKind::Expression(value) => (String::new(), Some(value)),
            StatementKind::Local(name, value) => (format!("local {name} = "), Some(value)),
            StatementKind::Return(Some(value)) => ("return ".into(), Some(value)),
            StatementKind::Return(None) => ("return".into(), None),
            StatementKind::Break => ("break".into(), None),
            StatementKind::Continue => ("continue".into(), None),
            _ => (String::new(), None),
        };
        self.put(&lead);
        value.into_iter().for_each(|value| self.expression(value));
    }

    fn choice(&mut self, arms: &[(Expr, Statement)], otherwise: Option<&Statement>) {
        let mut previous = None;
        for (condition, body) in arms {
            if let Some(previous) = previous.replace(body) {
                self.go_on_after(previous);
                self.put("else ");
            }
            self.headed("if", condition, body);
        }
        if let Some((previous, body)) = previous.zip(otherwise) {
            self.go_on_after(previous);
            self.put("else");
            self.body(body);
        }
    }

    /// Makes room for the `else`, `catch` or `while` that follows this statement.
    fn go_on_after(&mut self, body: &Statement) {
        let keyword = tokens(&self.text[body.span.end as usize..]).find(|token| token.kind != TokenKind::Comment);
        let place = body.span.end + keyword.map_or(0, |token| token.span.start);
        let after_brace = matches!(body.kind, StatementKind::Block(_)) && self.comment_before(place).is_none();
        self.comments_before(place);
        if after_brace && self.braces == Braces::SameLine { self.put(" ") } else { self.new_line() }
    }

    fn headed(&mut self, keyword: &str, value: &Expr, body: &Statement) {
        self.put(keyword);
        self.put("(");
        self.expression(value);
        self.put(")");
        self.body(body);
    }

    fn body(&mut self, body: &Statement) {
        if matches!(body.kind, StatementKind::Block(_)) {
            match self.braces {
                Braces::OwnLine => self.new_line(),
                Braces::SameLine => self.put(" "),
            }
            return self.block(body);
        }
        self.depth += 1;
        self.statement(body);
        self.depth -= 1;
    }

    fn block(&mut self, block: &Statement) {
        let is_label =
            |statement: &Statement| matches!(statement.kind, StatementKind::Case(_) | StatementKind::Default);
        let outside = self.depth;
        let mut below_label = false;
        self.put("{");
        for statement in block.contents() {
            self.depth = outside + 1 + usize::from(below_label && !is_label(statement));
            below_label |= is_label(statement);
            self.statement(statement);
        }
        self.depth = outside + 1;
        self.comments_before(block.span.end);
        self.depth = outside;
        self.new_line();
        self.put("}");
    }

    fn expression(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Int(_) | ExprKind::Float(_) | ExprKind::Char(_) | ExprKind::String(_) | ExprKind::Name(_) => {
                self.copy(expression.span);
            }
            ExprKind::Array(items) => self.listed("[", items, "]"),
            ExprKind::Map(entries) => {
                self.between("{", entries, "}", |page, entry| page.each_before(entry, &[": ", ""]))
            }
            ExprKind::Range(ends) => self.each_before(&ends[..], &[dots(&ends[0], &ends[1]), ""]),
            ExprKind::Lambda(routine) => self.lambda(routine, expression.span),
            ExprKind::Apply(function, arguments) => {
                self.expression(function);
                self.listed("(", arguments, ")");
            }
            ExprKind::Group(inner) => self.listed("(", std::slice::from_ref(inner), ")"),
            ExprKind::Call(name, arguments) => self.listed(&format!("{name}("), arguments, ")"),
            ExprKind::Unary(operator, operand) => {
                self.put(&operator.to_string());
                let next = &self.text[operand.span.range()];
                let would_join = match operator {
                    Unary::SizeOf | Unary::TypeOf => !matches!(operand.kind, ExprKind::Group(_)),
                    Unary::Negate | Unary::Plus => next.starts_with(['-', '+']),
                    _ => false,
                };
                self.put(if would_join { " " } else { "" });
                self.expression(operand);
            }
            ExprKind::Step { target, by, prefix } => {
                let symbol = if *by > 0 { "++" } else { "--" };
                self.put(if *prefix { symbol } else { "" });
                self.expression(target);
                self.put(if *prefix { "" } else { symbol });
            }
            ExprKind::Chain(first, links) => {
                self.expression(first);
                for link in links {
                    self.put(&format!(" {} ", &self.text[link.span.range()]));
                    self.expression(&link.operand);
                }
            }
            ExprKind::Conditional(parts) => self.each_before(&parts[..], &[" ? ", " : ", ""]),
            ExprKind::Assign { target, operator, value } => {
                self.expression(target);
                self.put(&operator.map_or(" = ".into(), |operator| format!(" {operator}= ")));
                self.expression(value);
            }
            ExprKind::Index(parts) if parts[1].span.end == expression.span.end => {
                let is_number = matches!(parts[0].kind, ExprKind::Int(_) | ExprKind::Float(_));
                self.each_before(&parts[..], &[if is_number { " ." } else { "." }, ""]);
            }
            ExprKind::Index(parts) => self.each_before(&parts[..], &["[", "]"]),
            ExprKind::Slice(parts) => self.each_before(&parts[..], &["[", dots(&parts[1], &parts[2]), "]"]),
        }
    }

    fn each_before(&mut self, parts: &[Expr], texts: &[&str]) {
        for (part, text) in parts.iter().zip(texts) {
            self.expression(part);
            self.put(text);
        }
    }

    fn listed(&mut self, open: &str, items: &[Expr], close: &str) {
        self.between(open, items, close, Self::expression);
    }

    fn between<T>(&mut self, open: &str, items: &[T], close: &str, write: fn(&mut Self, &T)) {
        self.put(open);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                self.put(",");
                if matches!(open, "[" | "{")
                    && self.out.bytes().rev().take_while(|&byte| byte != b'\n').count() > WRAP_COLUMN
                {
                    self.new_line();
                    self.put(INDENT);
                } else {
                    self.put(" ");
                }
            }
            write(self, item);
        }
        self.put(close);
    }
}

fn dots(first: &Expr, last: &Expr) -> &'static str {
    let is_plain = matches!(first.kind, ExprKind::Int(_) | ExprKind::Name(_))
        && !matches!(last.kind, ExprKind::Chain(..) | ExprKind::Float(_));
    if is_plain { ".." } else { " .. " }
}
