//! What a built-in or a host's function sees of its call.

use std::time::Duration;

use jiff::tz::TimeZone;

use super::Machine;
use super::code::Symbol;
use super::heap::{Array, Heap, Value};
use crate::dtc::error::{Error, ErrorKind};

/// The number of arguments has been checked already. They count from 0.
pub struct Call<'a> {
    pub machine: &'a mut Machine,
    name: Symbol,
    first: usize,
    count: usize,
}

impl<'a> Call<'a> {
    pub(super) fn new(machine: &'a mut Machine, name: Symbol, count: usize) -> Self {
        Self { first: machine.stack.len() - count, machine, name, count }
    }

    pub fn name(&self) -> &str {
        &self.machine.code.names[self.name as usize]
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn has(&self, index: usize) -> bool {
        index < self.count
    }

    pub fn value(&self, index: usize) -> Value {
        if self.has(index) { self.machine.stack[self.first + index] } else { Value::Nothing }
    }

    pub fn wrong(&self, index: usize, wanted: &str) -> Error {
        format!("{}() needs {wanted} as argument {}, not {}", self.name(), index + 1, self.value(index).kind()).into()
    }

    pub fn number(&self, index: usize) -> Result<f64, Error> {
        self.value(index).as_number().ok_or_else(|| self.wrong(index, "a number"))
    }

    pub fn int(&self, index: usize) -> Result<i64, Error> {
        self.value(index).as_int().ok_or_else(|| self.wrong(index, "an int"))
    }

    pub fn number_or(&self, index: usize, default: f64) -> Result<f64, Error> {
        if self.has(index) { self.number(index) } else { Ok(default) }
    }

    pub fn int_or(&self, index: usize, default: i64) -> Result<i64, Error> {
        if self.has(index) { self.int(index) } else { Ok(default) }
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

    pub fn cells(&mut self, index: usize) -> Result<Vec<Value>, Error> {
        self.array(index)?;
        self.machine.cells(self.value(index))
    }

    pub fn numbers(&mut self, index: usize) -> Result<Vec<f64>, Error> {
        self.array(index)?;
        self.machine.numbers(self.value(index)).map_err(|error| self.about(index, error))
    }

    /// An array of arrays of numbers, all of one length.
    pub fn rows(&mut self, index: usize) -> Result<Vec<Vec<f64>>, Error> {
        let (cells, mut rows) = (self.cells(index)?, Vec::<Vec<f64>>::new());
        for &cell in &cells {
            let row = self.machine.numbers(cell).map_err(|error| self.about(index, error))?;
            self.reserve(cells.len().saturating_mul(row.len() + 2))?;
            if rows.first().is_some_and(|first| first.len() != row.len()) {
                return Err(self.about(index, "the rows differ in length".into()));
            }
            rows.push(row);
        }
        Ok(rows)
    }

    pub fn entries(&mut self, index: usize) -> Result<Vec<(String, Value)>, Error> {
        match self.value(index) {
            map @ Value::Map(_) => self.machine.entries(map),
            _ => Err(self.wrong(index, "a map")),
        }
    }

    pub fn function(&self, index: usize) -> Result<Value, Error> {
        Some(self.value(index))
            .filter(|value| matches!(value, Value::Function(_)))
            .ok_or_else(|| self.wrong(index, "a function"))
    }

    fn about(&self, index: usize, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Run => format!("argument {} of {}(): {}", index + 1, self.name(), error.message()).into(),
            _ => error,
        }
    }

    /// Calls a function that must give a value. Memory may be freed meanwhile: see [`Self::keep`].
    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Result<Value, Error> {
        match self.machine.apply(function, arguments)? {
            Value::Nothing => Err(format!("the function given to {}() returned no value", self.name()).into()),
            value => {
                self.keep(value);
                self.machine.settle().map(|()| self.machine.stack.pop())
            }
        }
    }

    /// Keeps a value good until this call ends. Its arguments and the globals need no keeping.
    pub fn keep(&mut self, value: Value) {
        self.machine.stack.push(value);
    }

    /// Counts about one step for each operation of a long loop, which is how the limits on time reach it.
    pub fn work(&mut self, steps: usize) -> Result<(), Error> {
        self.machine.clock.burn(steps.min(1 << 30))
    }

    /// Fails if an array of so many cells would be beyond the limit on memory.
    pub fn reserve(&self, cells: usize) -> Result<(), Error> {
        Heap::admit_cells(cells)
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
