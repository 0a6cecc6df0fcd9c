//! Parsing expressions.

use super::parser::{Dialect, Parser};
use super::token::{Token, TokenKind, unquoted};
use super::tree::{Binary, Expr, ExprKind, Infix, Link, Unary};
use crate::dtc::error::{Error, Span};

/// From the loosest to the tightest.
const PRECEDENCE: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Expr, Error> {
        self.nested(|parser| {
            let condition = parser.chain(0)?;
            if !parser.in_subscript && parser.dialect != Dialect::Arithmetic && parser.take("..") {
                let last = parser.chain(0)?;
                return Ok(parser.since(condition.span, ExprKind::Range(Box::new([condition, last]))));
            }
            if !parser.take("?") {
                return Ok(condition);
            }
            let chosen = parser.expression()?;
            parser.expect(":")?;
            let other = parser.expression()?;
            Ok(parser.since(condition.span, ExprKind::Conditional(Box::new([condition, chosen, other]))))
        })
    }

    fn since(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: start.to(self.previous()) }
    }

    fn chain(&mut self, loosest: usize) -> Result<Expr, Error> {
        let first = self.prefixed()?;
        let mut links = Vec::new();
        while let Some((level, operator)) = self.infix().filter(|(level, _)| *level >= loosest) {
            let span = self.here();
            self.advance();
            links.push(Link { operator, span, operand: self.nested(|parser| parser.chain(level + 1))? });
        }
        Ok(if links.is_empty() { first } else { self.since(first.span, ExprKind::Chain(Box::new(first), links)) })
    }

    fn infix(&self) -> Option<(usize, Infix)> {
        let text = self.ahead(0);
        let level = PRECEDENCE.iter().position(|operators| operators.contains(&text))?;
        let operator = match text {
            "&&" => Infix::And,
            "||" => Infix::Or,
            "/" if self.dialect == Dialect::Arithmetic => Infix::Binary(Binary::Quotient),
            _ => Infix::Binary(text.parse().ok()?),
        };
        Some((level, operator))
    }

    fn prefixed(&mut self) -> Result<Expr, Error> {
        let start = self.here();
        if let Some(by) = self.step() {
            let operand = self.nested(Self::prefixed)?;
            let target = self.target(operand)?;
            return Ok(self.since(start, ExprKind::Step { target, by, prefix: true }));
        }
        if let Some(operator) = self.unary() {
            let operand = self.nested(Self::prefixed)?;
            return Ok(self.since(start, ExprKind::Unary(operator, Box::new(operand))));
        }
        let operand = self.postfixed()?;
        if self.dialect == Dialect::Arithmetic { self.raised(operand) } else { self.assigned(operand) }
    }

    fn unary(&mut self) -> Option<Unary> {
        let is_cast = self.ahead(0) == "(" && self.ahead(2) == ")";
        let operator = if is_cast { format!("({})", self.ahead(1)).parse() } else { self.ahead(0).parse() }.ok()?;
        (0..if is_cast { 3 } else { 1 }).for_each(|_| self.advance());
        Some(operator)
    }

    fn step(&mut self) -> Option<i8> {
        let may_change = self.dialect != Dialect::Arithmetic;
        [("++", 1), ("--", -1)].into_iter().find(|(text, _)| may_change && self.take(text)).map(|(_, by)| by)
    }

    /// In arithmetic a power binds as in mathematics: `-10^2` is negative, and `2^3^2` groups to the right.
    fn raised(&mut self, base: Expr) -> Result<Expr, Error> {
        let span = self.here();
        if !self.take("^") && !self.take("**") {
            return Ok(base);
        }
        let link = Link { operator: Infix::Binary(Binary::Power), span, operand: self.nested(Self::prefixed)? };
        Ok(self.since(base.span, ExprKind::Chain(Box::new(base), vec![link])))
    }

    /// An assignment is taken where its target stands, so that it can be a right operand.
    fn assigned(&mut self, operand: Expr) -> Result<Expr, Error> {
        let operator = match self.ahead(0) {
            "=" => None,
            "==" | "!=" | "<=" | ">=" => return Ok(operand),
            text => match text.strip_suffix('=').and_then(|operator| operator.parse().ok()) {
                None => return Ok(operand),
                operator => operator,
            },
        };
        let target = self.target(operand)?;
        self.advance();
        let value = Box::new(self.expression()?);
        Ok(self.since(target.span, ExprKind::Assign { target, operator, value }))
    }

    fn target(&self, operand: Expr) -> Result<Box<Expr>, Error> {
        match operand.kind {
            ExprKind::Name(_) | ExprKind::Index(_) => Ok(Box::new(operand)),
            _ => Err(self.error(operand.span, "only a variable or one cell can be given a value")),
        }
    }

    fn postfixed(&mut self) -> Result<Expr, Error> {
        let depth = self.depth;
        let mut operand = self.primary()?;
        loop {
            let start = operand.span;
            let kind = if let Some(by) = self.step() {
                ExprKind::Step { target: self.target(operand)?, by, prefix: false }
            } else if self.take("[") {
                self.enclosed(true, |parser| parser.subscript(operand))?
            } else if self.take(".") {
                ExprKind::Index(Box::new([operand, self.word_as_key()?]))
            } else if self.is_applied(&operand) && self.take("(") {
                ExprKind::Apply(Box::new(operand), self.list(")", Self::expression)?)
            } else {
                self.depth = depth;
                return Ok(operand);
            };
            operand = self.since(start, kind);
            self.descend()?;
        }
    }

    /// The bracket must touch, so that one which opens the next line of a prompt is no call.
    fn is_applied(&self, operand: &Expr) -> bool {
        let may_be_function =
            matches!(operand.kind, ExprKind::Index(_) | ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Group(_));
        may_be_function && self.dialect != Dialect::Arithmetic && self.here().start == self.previous().end
    }

    fn word_as_key(&mut self) -> Result<Expr, Error> {
        let Some(Token { kind: TokenKind::Name | TokenKind::Keyword, text, span }) = self.peek() else {
            return Err(self.expected("the name of a key"));
        };
        self.advance();
        Ok(Expr { kind: ExprKind::String(text.chars().collect()), span })
    }

    /// Tells a map from a block, where either could stand.
    pub fn opens_map(&self) -> bool {
        let is_key = matches!(
            self.kind_ahead(1),
            Some(TokenKind::Name | TokenKind::String | TokenKind::Number | TokenKind::Char)
        );
        self.ahead(0) == "{" && is_key && self.ahead(2) == ":"
    }

    fn entry(&mut self) -> Result<[Expr; 2], Error> {
        let is_word = matches!(self.kind_ahead(0), Some(TokenKind::Name | TokenKind::Keyword)) && self.ahead(1) == ":";
        let key = if is_word { self.word_as_key()? } else { self.expression()? };
        self.expect(":")?;
        Ok([key, self.expression()?])
    }

    fn subscript(&mut self, whole: Expr) -> Result<ExprKind, Error> {
        let first = self.expression()?;
        let kind = match self.take("..") {
            true => ExprKind::Slice(Box::new([whole, first, self.expression()?])),
            false => ExprKind::Index(Box::new([whole, first])),
        };
        self.expect("]").map(|()| kind)
    }

    fn primary(&mut self) -> Result<Expr, Error> {
        let start = self.here();
        let kind = if self.opens_lambda() {
            ExprKind::Lambda(self.lambda()?)
        } else if self.take("{") {
            ExprKind::Map(self.list("}", Self::entry)?)
        } else if self.take("(") {
            let inner = self.enclosed(false, Self::expression)?;
            self.expect(")")?;
            ExprKind::Group(Box::new(inner))
        } else if self.take("[") {
            ExprKind::Array(self.list("]", Self::expression)?)
        } else {
            match self.atom()? {
                ExprKind::Name(name) if self.take("(") => ExprKind::Call(name, self.list(")", Self::expression)?),
                atom => atom,
            }
        };
        Ok(self.since(start, kind))
    }

    fn atom(&mut self) -> Result<ExprKind, Error> {
        let Some(Token { kind, text, span }) = self.peek() else { return Err(self.expected("a value")) };
        let atom = match kind {
            TokenKind::Name => Ok(ExprKind::Name(text.into())),
            TokenKind::Number => number(text, self.dialect),
            TokenKind::String => Ok(ExprKind::String(unquoted(text))),
            TokenKind::Char => match unquoted(text)[..] {
                [c] => Ok(ExprKind::Char(c)),
                _ => Err("single quotes hold one character: write a string in double quotes".into()),
            },
            TokenKind::Keyword => Err(format!("illegal statement: expected a value, found `{text}`")),
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        atom.map_err(|message| self.error(span, message))
    }
}

fn number(text: &str, dialect: Dialect) -> Result<ExprKind, String> {
    let bad = || format!("`{text:.40}` is not a number");
    if let Some(digits) = text.strip_prefix("0x").or(text.strip_prefix("0X")) {
        let bits = u64::from_str_radix(digits, 16).map_err(|_| bad() + " of at most 64 bits")?;
        return Ok(ExprKind::Int(bits as i64));
    }
    if text.bytes().all(|byte| byte.is_ascii_digit()) {
        let is_octal = text.starts_with('0') && dialect != Dialect::Arithmetic;
        if is_octal && text.contains(['8', '9']) {
            return Err(bad() + ": a leading 0 makes it octal");
        }
        match i64::from_str_radix(text, if is_octal { 8 } else { 10 }) {
            Ok(value) => return Ok(ExprKind::Int(value)),
            Err(_) if dialect == Dialect::Arithmetic => {}
            Err(_) => return Err(format!("integer overflow: `{text:.40}` is too large for an int")),
        }
    }
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(ExprKind::Float(value)),
        Ok(_) => Err(format!("`{text:.40}` is too large for a float")),
        Err(_) => Err(bad()),
    }
}
