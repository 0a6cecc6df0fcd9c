//! The variables and operands of all calls that are under way.

use std::ops::{Deref, DerefMut};

use super::heap::Value;

/// Like a `Vec`, but the fast lane can fill its spare cells without asking it.
#[derive(Clone, Default)]
pub struct Stack {
    pub cells: Vec<Value>,
    pub height: usize,
}

impl Stack {
    pub fn push(&mut self, value: Value) {
        if self.height == self.cells.len() {
            self.cells.resize(2 * self.height + 16, Value::Nothing);
        }
        self.cells[self.height] = value;
        self.height += 1;
    }

    pub fn pop(&mut self) -> Value {
        self.height -= 1;
        self.cells[self.height]
    }

    /// The top values, the deepest first.
    pub fn take<const COUNT: usize>(&mut self) -> [Value; COUNT] {
        self.height -= COUNT;
        std::array::from_fn(|index| self.cells[self.height + index])
    }
}

impl Deref for Stack {
    type Target = [Value];
    fn deref(&self) -> &[Value] {
        &self.cells[..self.height]
    }
}

impl DerefMut for Stack {
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.cells[..self.height]
    }
}
