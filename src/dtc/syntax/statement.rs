//! Parsing statements.

use std::mem;

use super::parser::{Dialect, Parser};
use super::token::TokenKind;
use super::tree::{Expr, ForIn, ForLoop, Statement, StatementKind};
use crate::dtc::error::Error;

impl Parser<'_> {
    pub fn program(&mut self) -> Result<Vec<Statement>, Error> {
        if self.dialect == Dialect::Arithmetic {
            let only = self.spanned(|parser| parser.expression().map(StatementKind::Expression))?;
            return if self.peek().is_some() { Err(self.expected("an operator")) } else { Ok(vec![only]) };
        }
        let mut statements = Vec::new();
        while self.peek().is_some() {
            let defines = self.ahead(0) == "function" && !self.opens_lambda() && self.dialect == Dialect::Code;
            statements.push(if defines { self.spanned(Self::function)? } else { self.statement()? });
        }
        Ok(statements)
    }

    pub fn spanned(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<StatementKind, Error>,
    ) -> Result<Statement, Error> {
        let start = self.here();
        let kind = self.nested(parse)?;
        let mut span = start.to(self.previous());
        span.end = span.end.max(span.start);
        Ok(Statement { kind, span })
    }

    pub fn statement(&mut self) -> Result<Statement, Error> {
        self.spanned(|parser| match parser.ahead(0) {
            "{" if !parser.opens_map() => parser.block(Self::statement),
            "if" => parser.choice(),
            "switch" => parser.switch(),
            "while" => parser.while_loop(),
            "do" if parser.is_soft_keyword("do", 0) => parser.do_loop(),
            "for" if parser.is_soft_keyword("in", 3) || parser.ahead(3) == "," => parser.for_in(),
            "for" => parser.for_loop(),
            "try" => parser.attempt(),
            _ => parser.simple(),
        })
    }

    /// A statement that ends in a semicolon.
    fn simple(&mut self) -> Result<StatementKind, Error> {
        let misplaced = match self.ahead(0) {
            "break" if !self.may_break => Some("`break` belongs in a loop or a switch"),
            "continue" if !self.may_continue => Some("`continue` belongs in a loop"),
            "case" | "default" => Some("a label belongs directly in a switch"),
            "function" if !self.opens_lambda() => Some("a function can be defined only at the top level of a program"),
            "else" => Some("this `else` follows no `if`"),
            "catch" => Some("this `catch` follows no `try`"),
            _ => None,
        };
        if let Some(reason) = misplaced {
            return Err(self.error(self.here(), format!("illegal statement: {reason}")));
        }
        let kind = if self.take("break") {
            StatementKind::Break
        } else if self.take("continue") {
            StatementKind::Continue
        } else if self.take("return") {
            StatementKind::Return(self.optional_before(&[";", "}", ""])?)
        } else {
            self.opening()?
        };
        self.ended(kind)
    }

    fn ended(&mut self, kind: StatementKind) -> Result<StatementKind, Error> {
        if self.take(";") || matches!(self.ahead(0), "}" | "") {
            return Ok(kind);
        }
        match self.peek().map(|token| token.kind) {
            Some(TokenKind::Name | TokenKind::Keyword) => {
                Err(self.error(self.after_previous(), format!("expected `;` before `{:.40}`", self.ahead(0))))
            }
            _ => Err(self.expected("`;` or an operator")),
        }
    }

    /// What may also open a `for`.
    fn opening(&mut self) -> Result<StatementKind, Error> {
        if !self.take("local") {
            return Ok(self.optional_before(&[";"])?.map_or(StatementKind::Empty, StatementKind::Expression));
        }
        let name = self.name("the name of a variable")?;
        if !self.take("=") {
            return Err(self.error(self.previous(), format!("a local needs a first value: write `local {name} = 0`")));
        }
        Ok(StatementKind::Local(name, self.expression()?))
    }

    fn optional_before(&mut self, ends: &[&str]) -> Result<Option<Expr>, Error> {
        if ends.contains(&self.ahead(0)) { Ok(None) } else { self.expression().map(Some) }
    }

    pub fn block(&mut self, item: fn(&mut Self) -> Result<Statement, Error>) -> Result<StatementKind, Error> {
        self.expect("{")?;
        let mut statements = Vec::new();
        while !self.take("}") {
            if self.peek().is_none() {
                return Err(self.expected("`}`"));
            }
            statements.push(item(self)?);
        }
        Ok(StatementKind::Block(statements))
    }

    /// A keyword, then an expression in brackets.
    fn heading(&mut self) -> Result<Expr, Error> {
        self.advance();
        self.expect("(")?;
        let expression = self.expression()?;
        self.expect(")").map(|()| expression)
    }

    fn choice(&mut self) -> Result<StatementKind, Error> {
        let mut arms = Vec::new();
        loop {
            arms.push((self.heading()?, self.statement()?));
            if !self.take("else") {
                return Ok(StatementKind::If(arms, None));
            }
            if self.ahead(0) != "if" {
                return Ok(StatementKind::If(arms, Some(Box::new(self.statement()?))));
            }
        }
    }

    fn switch(&mut self) -> Result<StatementKind, Error> {
        let value = self.heading()?;
        let could_break = mem::replace(&mut self.may_break, true);
        let body = self.spanned(|parser| {
            if parser.ahead(0) == "{" {
                return parser.block(Self::label_or_statement);
            }
            let mut statements = Vec::new();
            while matches!(parser.ahead(0), "case" | "default") {
                statements.push(parser.label_or_statement()?);
            }
            statements.push(parser.statement()?);
            Ok(StatementKind::Block(statements))
        })?;
        self.may_break = could_break;
        Ok(StatementKind::Switch(value, Box::new(body)))
    }

    fn label_or_statement(&mut self) -> Result<Statement, Error> {
        if !matches!(self.ahead(0), "case" | "default") {
            return self.statement();
        }
        self.spanned(|parser| {
            let is_case = parser.ahead(0) == "case";
            parser.advance();
            let label = if is_case { StatementKind::Case(parser.expression()?) } else { StatementKind::Default };
            parser.expect(":").map(|()| label)
        })
    }

    fn loop_body(&mut self) -> Result<Statement, Error> {
        let outside = (mem::replace(&mut self.may_break, true), mem::replace(&mut self.may_continue, true));
        let body = self.statement();
        (self.may_break, self.may_continue) = outside;
        body
    }

    fn while_loop(&mut self) -> Result<StatementKind, Error> {
        Ok(StatementKind::While(self.heading()?, Box::new(self.loop_body()?)))
    }

    fn do_loop(&mut self) -> Result<StatementKind, Error> {
        self.advance();
        let body = Box::new(self.loop_body()?);
        if self.ahead(0) != "while" {
            return Err(self.expected("`while`"));
        }
        let condition = self.heading()?;
        self.ended(StatementKind::DoWhile(body, condition))
    }

    fn for_in(&mut self) -> Result<StatementKind, Error> {
        self.advance();
        self.expect("(")?;
        let (mut key, mut item) = (None, self.name("the name of a variable")?);
        if self.take(",") {
            key = Some(mem::replace(&mut item, self.name("the name of a variable")?));
        }
        self.expect("in")?;
        let collection = self.expression()?;
        self.expect(")")?;
        Ok(StatementKind::ForIn(Box::new(ForIn { key, item, collection, body: self.loop_body()? })))
    }

    fn for_loop(&mut self) -> Result<StatementKind, Error> {
        self.advance();
        self.expect("(")?;
        let start = self.spanned(Self::opening)?;
        self.expect(";")?;
        let condition = self.optional_before(&[";"])?;
        self.expect(";")?;
        let change = self.optional_before(&[")"])?;
        self.expect(")")?;
        Ok(StatementKind::For(Box::new(ForLoop { start, condition, change, body: self.loop_body()? })))
    }

    fn attempt(&mut self) -> Result<StatementKind, Error> {
        self.advance();
        let body = Box::new(self.statement()?);
        self.expect("catch")?;
        self.expect("(")?;
        let variable = self.name("the name of a variable")?;
        self.expect(")")?;
        Ok(StatementKind::Try { body, variable, handler: Box::new(self.statement()?) })
    }
}
