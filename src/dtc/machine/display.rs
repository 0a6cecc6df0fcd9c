//! Values as text.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Machine;
use super::heap::{Handle, Heap, Value};
use crate::dtc::error::Error;

impl Heap {
    /// The text of anything but an array.
    pub fn characters(&self, value: Value) -> Cow<'_, [char]> {
        match value {
            Value::String(handle) => self.string(handle).into(),
            Value::Char(c) => vec![c].into(),
            Value::Int(value) => value.to_string().chars().collect(),
            Value::Float(value) => format!("{value:?}").chars().collect(),
            Value::Nothing | Value::Array(_) => Cow::default(),
        }
    }

    fn write_literal(&self, value: Value, out: &mut String) {
        let quote = match value {
            Value::String(_) => '"',
            Value::Char(_) => '\'',
            _ => return out.extend(self.characters(value).iter()),
        };
        out.push(quote);
        for &c in self.characters(value).iter() {
            match c {
                '\n' => out.push_str("\\n"),
                '\r' => out.push_str("\\r"),
                '\t' => out.push_str("\\t"),
                '\u{8}' => out.push_str("\\b"),
                _ if c == quote || c == '\\' => out.extend(['\\', c]),
                _ if c.is_control() => _ = write!(out, "\\{:03o}", c as u32),
                _ => out.push(c),
            }
        }
        out.push(quote);
    }
}

impl Machine {
    /// A string or a char without quotes, and an array as its literal, with `[...]` where it contains itself.
    pub fn text(&mut self, value: Value) -> Result<String, Error> {
        self.heap.note_reading(value);
        match value {
            Value::Array(handle) => self.array_literal(handle),
            _ => Ok(self.heap.characters(value).iter().collect()),
        }
    }

    /// The code that gives this value.
    pub fn literal(&mut self, value: Value) -> Result<String, Error> {
        if let Value::Array(handle) = value {
            return self.array_literal(handle);
        }
        let mut out = String::new();
        self.heap.write_literal(value, &mut out);
        Ok(out)
    }

    fn array_literal(&mut self, outermost: Handle) -> Result<String, Error> {
        let mut out = String::from("[");
        let mut path = vec![(outermost, 0)];
        let mut on_path = FxHashSet::from_iter([outermost]);
        while let Some((handle, index)) = path.pop() {
            let array = self.heap.array(handle);
            if index == array.size() {
                out.push(']');
                on_path.remove(&handle);
                continue;
            }
            // Each cell to come takes three characters at least.
            let least = usize::try_from(array.size() - index).unwrap_or(usize::MAX).saturating_mul(3);
            Heap::admit(0, least.saturating_add(out.len()).saturating_mul(size_of::<char>()))?;
            path.push((handle, index + 1));
            out.push_str(if index > 0 { ", " } else { "" });
            match array.get(index) {
                Value::Array(inner) if on_path.insert(inner) => {
                    out.push('[');
                    path.push((inner, 0));
                }
                Value::Array(_) => out.push_str("[...]"),
                cell => self.heap.write_literal(cell, &mut out),
            }
            self.count_work()?;
        }
        Ok(out)
    }
}
