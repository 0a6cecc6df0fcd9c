//! Names whose values a host works out when code reads them, such as the cells of a row.
//!
//! Unlike globals they are seen only by the text that was compiled with them, so no library function can disturb them.

use std::any::Any;

use super::{Function, Machine, Value};
use crate::dtc::error::Error;
use crate::dtc::syntax::Program;

/// A name where code reads it.
#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub name: &'a str,
    pub has_subscript: bool,
    /// Whether its value will be that of the whole program.
    pub is_result: bool,
}

#[derive(Clone, Copy)]
pub struct Word {
    /// What [`Informant::answer`] will be asked.
    pub number: u32,
    /// Whether reading it acts like a `return`.
    pub ends_run: bool,
}

pub trait Vocabulary {
    fn word(&self, mention: Mention) -> Option<Word>;
}

pub trait Informant: Any + Send + Sync {
    fn answer(&mut self, word: u32, subscript: Option<Value>, machine: &mut Machine) -> Result<Value, Error>;
}

/// An informant serves one machine, so a clone has none.
#[derive(Default)]
pub(super) struct Seat(Option<Box<dyn Informant>>);

impl Clone for Seat {
    fn clone(&self) -> Self {
        Self(None)
    }
}

impl Machine {
    /// Makes a function of a program that runs at the top level. Its locals go before the words.
    pub fn compile_with(&mut self, program: &Program, vocabulary: &dyn Vocabulary) -> Function {
        let function = self.code.compile(program, None, Some(vocabulary));
        self.fit_tables();
        function
    }

    pub fn seat(&mut self, informant: impl Informant) {
        self.seat = Seat(Some(Box::new(informant)));
    }

    pub fn informant<T: Informant>(&mut self) -> Option<&mut T> {
        (self.seat.0.as_deref_mut()? as &mut dyn Any).downcast_mut()
    }

    pub(super) fn ask(&mut self, word: u32, has_subscript: bool) -> Result<Value, Error> {
        let subscript = has_subscript.then(|| self.stack.pop());
        let mut informant = self.seat.0.take().ok_or("this name has no value here")?;
        let answer = informant.answer(word, subscript, self);
        self.seat.0 = Some(informant);
        answer
    }
}
