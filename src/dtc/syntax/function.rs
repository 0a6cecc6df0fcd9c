//! Parsing functions, with and without a name.

use std::collections::HashSet;
use std::mem;

use super::parser::Parser;
use super::token::TokenKind;
use super::tree::{Expr, Routine, StatementKind};
use crate::dtc::error::Error;

impl Parser<'_> {
    pub fn function(&mut self) -> Result<StatementKind, Error> {
        self.advance();
        let name = self.name("the name of a function")?;
        let (parameters, defaults) = self.parameters()?;
        let body = self.spanned(|parser| parser.block(Self::statement))?;
        Ok(StatementKind::Function(name, Box::new(Routine { parameters, defaults, body })))
    }

    pub fn opens_lambda(&self) -> bool {
        let is_name = |count: usize| self.kind_ahead(count) == Some(TokenKind::Name);
        match self.ahead(0) {
            "function" => self.ahead(1) == "(",
            "(" => {
                let close = 1 + (1..).take_while(|&count| is_name(count) || self.ahead(count) == ",").count();
                self.ahead(close) == ")" && self.ahead(close + 1) == "=>"
            }
            _ => is_name(0) && self.ahead(1) == "=>",
        }
    }

    pub fn lambda(&mut self) -> Result<Box<Routine>, Error> {
        let has_block = self.take("function");
        let (parameters, defaults) = match self.ahead(0) {
            "(" => self.parameters()?,
            _ => (vec![self.name("the name of a parameter")?], Vec::new()),
        };
        let outside = (mem::take(&mut self.may_break), mem::take(&mut self.may_continue));
        let body = self.spanned(if has_block { Self::inner_block } else { Self::arrow })?;
        (self.may_break, self.may_continue) = outside;
        Ok(Box::new(Routine { parameters, defaults, body }))
    }

    fn inner_block(&mut self) -> Result<StatementKind, Error> {
        self.inner_blocks.push(self.here().start);
        self.enclosed(false, |parser| parser.block(Self::statement))
    }

    fn arrow(&mut self) -> Result<StatementKind, Error> {
        self.expect("=>")?;
        if self.ahead(0) == "{" && !self.opens_map() {
            return Err(self.error(self.here(), "`=>` takes one expression: for statements write `function(…) { … }`"));
        }
        Ok(StatementKind::Return(Some(self.expression()?)))
    }

    fn parameters(&mut self) -> Result<(Vec<String>, Vec<Expr>), Error> {
        self.expect("(")?;
        let listed = self.list(")", |parser| {
            let (span, name) = (parser.here(), parser.name("the name of a parameter")?);
            Ok((span, name, parser.take("=").then(|| parser.expression()).transpose()?))
        })?;
        let (mut names, mut defaults, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        for (span, name, default) in listed {
            if !seen.insert(name.clone()) {
                return Err(self.error(span, format!("two parameters are named `{name}`")));
            }
            if default.is_none() && !defaults.is_empty() {
                return Err(
                    self.error(span, format!("`{name}` needs a default, since it follows a parameter with one"))
                );
            }
            names.push(name);
            defaults.extend(default);
        }
        Ok((names, defaults))
    }
}
