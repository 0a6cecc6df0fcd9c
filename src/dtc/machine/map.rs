//! Maps, which keep their keys in the order in which these were first stored.

use std::collections::HashMap;
use std::sync::Arc;

use super::heap::{Heap, Value};
use crate::dtc::error::Error;

const ENTRY_COST: usize = 112;

/// A copy, so that changing a string does not change the maps in which it was a key.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Int(i64),
    /// The bits of a float that equals no int.
    Float(u64),
    Text(Arc<[char]>),
}

impl Key {
    fn bytes(&self) -> usize {
        ENTRY_COST + if let Self::Text(text) = self { size_of_val(&text[..]) } else { 0 }
    }
}

impl From<&str> for Key {
    fn from(text: &str) -> Self {
        Self::Text(text.chars().collect())
    }
}

#[derive(Clone, Debug, Default)]
pub struct Map {
    /// None where an entry was removed.
    entries: Vec<Option<(Key, Value)>>,
    places: HashMap<Key, usize>,
    bytes: usize,
}

impl Map {
    pub fn size(&self) -> usize {
        self.places.len()
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn get(&self, key: &Key) -> Option<Value> {
        self.entries[*self.places.get(key)?].as_ref().map(|(_, value)| *value)
    }

    pub fn set(&mut self, key: Key, value: Value) {
        let place = *self.places.entry(key.clone()).or_insert(self.entries.len());
        if place == self.entries.len() {
            self.bytes += key.bytes();
            self.entries.push(Some((key, value)));
        } else if let Some((_, old)) = &mut self.entries[place] {
            *old = value;
        }
    }

    pub fn remove(&mut self, key: &Key) -> Option<Value> {
        let (key, value) = self.entries[self.places.remove(key)?].take()?;
        self.bytes -= key.bytes();
        if self.entries.len() > 2 * self.size() {
            *self = std::mem::take(&mut self.entries).into_iter().flatten().collect();
        }
        Some(value)
    }

    pub fn entries(&self) -> impl Iterator<Item = (Key, Value)> {
        self.entries.iter().flatten().cloned()
    }

    /// The first entry from this place on, and the place after it.
    pub fn entry_from(&self, start: usize) -> Option<(&Key, Value, usize)> {
        let mut rest = self.entries.get(start..)?.iter().zip(start + 1..);
        rest.find_map(|(entry, next)| entry.as_ref().map(|(key, value)| (key, *value, next)))
    }
}

impl FromIterator<(Key, Value)> for Map {
    fn from_iter<T: IntoIterator<Item = (Key, Value)>>(entries: T) -> Self {
        let mut map = Self::default();
        entries.into_iter().for_each(|(key, value)| map.set(key, value));
        map
    }
}

impl Heap {
    /// `2.0` is the same key as `2`, and `'a'` the same as `"a"`.
    pub fn key(&mut self, value: Value) -> Result<Key, Error> {
        self.note_reading(value);
        match value {
            Value::Int(int) => Ok(Key::Int(int)),
            Value::Float(float) => Ok(value.as_whole().map_or(Key::Float(float.to_bits()), Key::Int)),
            Value::Char(_) | Value::String(_) => Ok(Key::Text(self.characters(value).into())),
            _ => Err(format!("a key must be a number or a string, not {}", value.kind()).into()),
        }
    }

    pub fn key_value(&mut self, key: &Key) -> Value {
        match key {
            Key::Int(int) => Value::Int(*int),
            Key::Float(bits) => Value::Float(f64::from_bits(*bits)),
            Key::Text(text) => self.new_string(text.to_vec()),
        }
    }
}
