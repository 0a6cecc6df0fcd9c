//! Values to and from a host's own types.

use super::Machine;
use super::heap::{Heap, Value};
use super::map::Key;
use crate::dtc::error::Error;

impl Machine {
    pub fn new_string(&mut self, text: &str) -> Value {
        let mut characters = Vec::with_capacity(text.len());
        characters.extend(text.chars());
        self.heap.new_string(characters)
    }

    pub fn new_array(&mut self, cells: Vec<Value>) -> Value {
        self.heap.new_array(cells.into())
    }

    pub fn new_numbers(&mut self, numbers: &[f64]) -> Result<Value, Error> {
        Heap::admit_cells(numbers.len())?;
        let cells = numbers.iter().map(|&number| Value::finite(number, || "a result".into()));
        Ok(self.new_array(cells.collect::<Result<_, _>>()?))
    }

    pub fn new_rows(&mut self, rows: &[Vec<f64>]) -> Result<Value, Error> {
        let rows = rows.iter().map(|row| self.new_numbers(row)).collect::<Result<_, _>>()?;
        Ok(self.new_array(rows))
    }

    pub fn new_map(&mut self, entries: impl IntoIterator<Item = (impl AsRef<str>, Value)>) -> Value {
        self.heap.new_map(entries.into_iter().map(|(key, value)| (key.as_ref().into(), value)).collect())
    }

    pub fn cells(&mut self, array: Value) -> Result<Vec<Value>, Error> {
        let Value::Array(handle) = array else { return Err(format!("expected an array, not {}", array.kind()).into()) };
        let array = self.heap.array(handle);
        Heap::admit_cells(usize::try_from(array.size()).unwrap_or(usize::MAX))?;
        let cells: Vec<_> = (0..array.size()).map(|index| array.get(index)).collect();
        self.clock.burn(cells.len()).map(|()| cells)
    }

    pub fn numbers(&mut self, array: Value) -> Result<Vec<f64>, Error> {
        let number = |(index, cell): (usize, Value)| {
            cell.as_number().ok_or_else(|| format!("cell {index} is {}, not a number", cell.kind()).into())
        };
        self.cells(array)?.into_iter().enumerate().map(number).collect()
    }

    /// The keys as text, in their order.
    pub fn entries(&mut self, map: Value) -> Result<Vec<(String, Value)>, Error> {
        let keys = self.keys(map).ok_or_else(|| format!("expected a map, not {}", map.kind()))?;
        self.cells(keys)?.into_iter().map(|key| Ok((self.text(key)?, self.cell(map, key)?))).collect()
    }

    pub fn field(&self, map: Value, key: &str) -> Option<Value> {
        if let Value::Map(handle) = map { self.heap.map(handle).get(&key.into()) } else { None }
    }

    /// Those of a map, as an array.
    pub(in crate::dtc) fn keys(&mut self, map: Value) -> Option<Value> {
        let Value::Map(handle) = map else { return None };
        let keys: Vec<Key> = self.heap.map(handle).entries().map(|(key, _)| key).collect();
        let cells = keys.iter().map(|key| self.heap.key_value(key)).collect();
        Some(self.new_array(cells))
    }

    /// A new string, array or map with the same contents.
    pub(in crate::dtc) fn copy(&mut self, value: Value) -> Value {
        match value {
            Value::String(handle) => self.heap.new_string(self.heap.string(handle).to_vec()),
            Value::Array(handle) => self.heap.new_array(self.heap.array(handle).clone()),
            Value::Map(handle) => self.heap.new_map(self.heap.map(handle).clone()),
            _ => value,
        }
    }

    /// Keeps a value good from one run to the next.
    pub fn hold(&mut self, value: Value) {
        self.held.push(value);
    }

    pub fn release_held(&mut self) {
        self.held.clear();
    }
}
