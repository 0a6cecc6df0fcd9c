//! Values as text.

use std::borrow::Cow;
use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Machine;
use super::heap::{Handle, Heap, Value};
use crate::dtc::error::Error;

impl Heap {
    /// The text of a plain value.
    pub fn characters(&self, value: Value) -> Cow<'_, [char]> {
        match value {
            Value::String(handle) => self.string(handle).into(),
            Value::Char(c) => vec![c].into(),
            Value::Int(value) => value.to_string().chars().collect(),
            Value::Float(value) => format!("{value:?}").chars().collect(),
            _ => Cow::default(),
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
    /// A string or a char without quotes, and all else as its literal, with `[...]` or `{...}` where it contains itself.
    pub fn text(&mut self, value: Value) -> Result<String, Error> {
        self.heap.note_reading(value);
        if value.is_plain() { Ok(self.heap.characters(value).iter().collect()) } else { self.written(value, false) }
    }

    /// The code that gives this value.
    pub fn literal(&mut self, value: Value) -> Result<String, Error> {
        self.written(value, true)
    }

    fn written(&mut self, outermost: Value, must_run: bool) -> Result<String, Error> {
        let mut out = String::new();
        // The arrays and maps that are open, each with the place to go on from.
        let (mut path, mut on_path) = (Vec::new(), FxHashSet::default());
        let mut next = Some(outermost);
        loop {
            match next {
                Some(value @ (Value::Array(handle) | Value::Map(handle))) => {
                    let is_map = matches!(value, Value::Map(_));
                    if on_path.insert((is_map, handle)) {
                        out.push(if is_map { '{' } else { '[' });
                        path.push((is_map, handle, 0));
                    } else {
                        out.push_str(if is_map { "{...}" } else { "[...]" });
                    }
                }
                Some(Value::Function(handle)) => out.push_str(self.function_text(handle, must_run)?),
                Some(plain) => self.heap.write_literal(plain, &mut out),
                None => {}
            }
            let Some((is_map, handle, place)) = path.last_mut() else { return Ok(out) };
            next = if *is_map {
                self.next_entry(*handle, place, &mut out)
            } else {
                self.next_cell(*handle, place, &mut out)?
            };
            if next.is_none() {
                out.push(if *is_map { '}' } else { ']' });
                on_path.remove(&(*is_map, *handle));
                path.pop();
            }
            Heap::admit(0, out.len() * size_of::<char>())?;
            self.count_work()?;
        }
    }

    fn next_cell(&self, handle: Handle, index: &mut u64, out: &mut String) -> Result<Option<Value>, Error> {
        let array = self.heap.array(handle);
        if *index == array.size() {
            return Ok(None);
        }
        // Each cell to come takes three characters at least.
        let least = usize::try_from(array.size() - *index).unwrap_or(usize::MAX).saturating_mul(3);
        Heap::admit(0, least.saturating_add(out.len()).saturating_mul(size_of::<char>()))?;
        out.push_str(if *index > 0 { ", " } else { "" });
        *index += 1;
        Ok(Some(array.get(*index - 1)))
    }

    fn next_entry(&mut self, handle: Handle, place: &mut u64, out: &mut String) -> Option<Value> {
        let (key, value, after) = self.heap.map(handle).entry_from(*place as usize)?;
        out.push_str(if *place > 0 { ", " } else { "" });
        *place = after as u64;
        let key = self.heap.key_value(&key.clone());
        self.heap.write_literal(key, out);
        out.push_str(": ");
        Some(value)
    }

    fn function_text(&self, handle: Handle, must_run: bool) -> Result<&str, Error> {
        let closure = self.heap.closure(handle);
        if must_run && !closure.captured.is_empty() {
            return Err("a function that holds variables of another cannot be written as code".into());
        }
        let lambda = closure.lambda.map(|index| &self.code.lambdas[index as usize]);
        let name = closure.name.map(|name| self.code.names[name as usize].as_str());
        Ok(lambda.map(|lambda| &lambda.source.text[lambda.span.range()]).or(name).unwrap_or_default())
    }
}
