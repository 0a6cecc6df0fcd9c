//! What a built-in or a host's function sees of its call.

use std::time::Duration;

use jiff::tz::TimeZone;

use super::Machine;
use super::code::Symbol;
use super::heap::{Array, Heap, Value};
use crate::dtc::error::Error;

/// The number of arguments has been checked already. They count from 0.
pub struct Call<'a> {
    pub machine: &'a mut Machine,
    name: Symbol,
    first: usize,
}

impl<'a> Call<'a> {
    pub(super) fn new(machine: &'a mut Machine, name: Symbol, first: usize) -> Self {
        Self { machine, name, first }
    }

    pub fn name(&self) -> &str {
        &self.machine.code.names[self.name as usize]
    }

    pub fn value(&self, index: usize) -> Value {
        self.machine.stack.get(self.first + index).copied().unwrap_or(Value::Nothing)
    }

    fn wrong(&self, index: usize, wanted: &str) -> Error {
        format!("{}() needs {wanted} as argument {}, not {}", self.name(), index + 1, self.value(index).kind()).into()
    }

    pub fn number(&self, index: usize) -> Result<f64, Error> {
        self.value(index).as_number().ok_or_else(|| self.wrong(index, "a number"))
    }

    pub fn int(&self, index: usize) -> Result<i64, Error> {
        self.value(index).as_int().ok_or_else(|| self.wrong(index, "an int"))
    }

    pub fn string(&mut self, index: usize) -> Result<String, Error> {
        match self.value(index) {
            value @ (Value::String(_) | Value::Char(_)) => self.machine.text(value),
            _ => Err(self.wrong(index, "a string")),
        }
    }

    pub fn array(&self, index: usize) -> Result<&Array, Error> {
        match self.value(index) {
            Value::Array(handle) => Ok(self.machine.heap.array(handle)),
            _ => Err(self.wrong(index, "an array")),
        }
    }

    pub fn new_array(&mut self, cells: Vec<Value>) -> Value {
        self.machine.heap.new_array(cells.into())
    }

    /// Fails if so many strings, with so many characters in all, would be beyond the limit on memory.
    pub fn make_room(&self, strings: usize, characters: usize) -> Result<(), Error> {
        Heap::admit(strings, characters.saturating_mul(size_of::<char>()))
    }

    pub fn time_zone(&self) -> Result<TimeZone, String> {
        self.machine.time_zone.clone()
    }

    /// Gives the previous run time.
    pub fn set_runtime(&mut self, runtime: Duration) -> Duration {
        self.machine.clock.set_runtime(runtime)
    }
}
