//! Values, and the store of strings, arrays, maps and functions. A collector frees them, so cycles and depth do no harm.

use std::collections::BTreeMap;

use super::calls::Closure;
use super::limits::{MOST_MEMORY, out_of_memory};
use super::map::Map;
use crate::dtc::error::Error;

/// What a string or an array costs besides its contents, in bytes.
const OBJECT_COST: usize = 96;
const SPARSE_CELL_COST: usize = 48;
const FIRST_COLLECTION: usize = 1 << 20;
/// A store this few cells beyond the filled part of an array fills the gap.
const WIDEST_FILLED_GAP: u64 = 32;

/// What has a handle is good only in its own machine, and a host may keep it only until that next runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    /// Of a variable not yet made, or from a function that returned none.
    Nothing,
    Int(i64),
    /// Always finite.
    Float(f64),
    Char(char),
    String(Handle),
    Array(Handle),
    Map(Handle),
    Function(Handle),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle(usize);

impl Value {
    /// As `typeof` gives it.
    pub fn type_name(self) -> &'static str {
        match self {
            Self::Nothing => "nothing",
            Self::Int(_) => "int",
            Self::Float(_) => "float",
            Self::Char(_) => "char",
            Self::String(_) => "string",
            Self::Array(_) => "array",
            Self::Map(_) => "map",
            Self::Function(_) => "function",
        }
    }

    /// The type for a sentence: "an int".
    pub fn kind(self) -> String {
        match self {
            Self::Nothing => "no value".into(),
            Self::Int(_) | Self::Array(_) => format!("an {}", self.type_name()),
            _ => format!("a {}", self.type_name()),
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match self {
            Self::Int(value) => Some(value),
            Self::Char(c) => Some(c as i64),
            _ => None,
        }
    }

    /// An int, or a float that equals one.
    pub fn as_whole(self) -> Option<i64> {
        match self {
            Self::Float(value) if value.fract() == 0.0 => i64::try_from(value as i128).ok(),
            _ => self.as_int(),
        }
    }

    /// Whether it is a number or a text, and so has an order.
    pub fn is_plain(self) -> bool {
        !matches!(self, Self::Array(_) | Self::Map(_) | Self::Function(_))
    }

    pub fn as_number(self) -> Option<f64> {
        match self {
            Self::Float(value) => Some(value),
            _ => self.as_int().map(|value| value as f64),
        }
    }
}

/// Cells that hold nothing read as 0.
#[derive(Clone, Debug, Default)]
pub struct Array {
    dense: Vec<Value>,
    /// The cells beyond `dense`.
    sparse: BTreeMap<u64, Value>,
    size: u64,
}

impl Array {
    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn get(&self, index: u64) -> Value {
        let dense = usize::try_from(index).ok().and_then(|index| self.dense.get(index));
        dense.or_else(|| self.sparse.get(&index)).copied().unwrap_or(Value::Int(0))
    }

    pub fn set(&mut self, index: u64, value: Value) {
        let filled = self.dense.len() as u64;
        if index < filled {
            self.dense[index as usize] = value;
        } else if index - filled <= WIDEST_FILLED_GAP {
            let sparse = &mut self.sparse;
            self.dense.extend((filled..index).map(|gap| sparse.remove(&gap).unwrap_or(Value::Int(0))));
            self.sparse.remove(&index);
            self.dense.push(value);
        } else {
            self.sparse.insert(index, value);
        }
        self.size = self.size.max(index + 1);
    }

    /// Takes out a cell that exists, and moves up those behind it.
    pub fn remove(&mut self, index: u64) -> Value {
        let value = self.get(index);
        if index < self.dense.len() as u64 {
            self.dense.remove(index as usize);
        }
        let behind = self.sparse.split_off(&index).into_iter().filter(|&(place, _)| place > index);
        self.sparse.extend(behind.map(|(place, value)| (place - 1, value)));
        self.size -= 1;
        value
    }

    /// The cells that take up memory, with their indices.
    pub fn cells(&self) -> impl Iterator<Item = (u64, Value)> {
        (0..).zip(self.dense.iter().copied()).chain(self.sparse.iter().map(|(&index, &value)| (index, value)))
    }

    /// Adds the cells of `other` from `start` up to `end`.
    pub fn append(&mut self, other: &Self, start: u64, end: u64) {
        let offset = self.size;
        let filled = other.dense.len() as u64;
        let dense = (start..end.min(filled)).map(|index| (index, other.dense[index as usize]));
        for (index, value) in dense.chain(other.sparse.range(start..end).map(|(&index, &value)| (index, value))) {
            self.set(offset + index - start, value);
        }
        self.size = offset + end - start;
    }

    pub fn bytes(&self) -> usize {
        self.dense.len() * size_of::<Value>() + self.sparse.len() * SPARSE_CELL_COST
    }
}

impl From<Vec<Value>> for Array {
    fn from(dense: Vec<Value>) -> Self {
        Self { size: dense.len() as u64, dense, sparse: BTreeMap::new() }
    }
}

#[derive(Clone, Default)]
struct Pool<T> {
    objects: Vec<T>,
    free: Vec<usize>,
}

impl<T: Default> Pool<T> {
    fn add(&mut self, object: T) -> Handle {
        let index = self.free.pop().unwrap_or_else(|| {
            self.objects.push(T::default());
            self.objects.len() - 1
        });
        self.objects[index] = object;
        Handle(index)
    }

    /// Frees all but the `reached`, and gives the bytes still in use.
    fn sweep(&mut self, reached: &[bool], bytes: impl Fn(&T) -> usize) -> usize {
        self.free.clear();
        let mut used = 0;
        for (index, object) in self.objects.iter_mut().enumerate().rev() {
            if reached[index] {
                used += OBJECT_COST + bytes(object);
            } else {
                *object = T::default();
                self.free.push(index);
            }
        }
        used
    }
}

/// Making a value never collects. The machine does that between operations, when all values are in its sight.
#[derive(Clone, Default)]
pub struct Heap {
    strings: Pool<Vec<char>>,
    arrays: Pool<Array>,
    maps: Pool<Map>,
    closures: Pool<Closure>,
    /// Bytes in use after the last collection.
    live: usize,
    /// Bytes taken since.
    fresh: usize,
    /// Bytes made or read since the machine last asked, as a measure of time.
    work: usize,
}

impl Heap {
    pub fn string(&self, handle: Handle) -> &[char] {
        &self.strings.objects[handle.0]
    }

    pub fn string_mut(&mut self, handle: Handle) -> &mut [char] {
        &mut self.strings.objects[handle.0]
    }

    pub fn array(&self, handle: Handle) -> &Array {
        &self.arrays.objects[handle.0]
    }

    pub fn set_cell(&mut self, handle: Handle, index: u64, value: Value) {
        let array = &mut self.arrays.objects[handle.0];
        let before = array.bytes();
        array.set(index, value);
        let grown = array.bytes().saturating_sub(before);
        self.charge(grown);
    }

    pub fn remove_cell(&mut self, handle: Handle, index: u64) -> Value {
        let array = &mut self.arrays.objects[handle.0];
        self.work += array.bytes().min(((array.size - index) as usize).saturating_mul(size_of::<Value>()));
        array.remove(index)
    }

    pub fn map(&self, handle: Handle) -> &Map {
        &self.maps.objects[handle.0]
    }

    pub fn change_map<T>(&mut self, handle: Handle, change: impl FnOnce(&mut Map) -> T) -> T {
        let map = &mut self.maps.objects[handle.0];
        let (before, result) = (map.bytes(), change(map));
        let grown = map.bytes().saturating_sub(before);
        self.charge(grown);
        result
    }

    pub fn new_map(&mut self, map: Map) -> Value {
        self.charge(2 * OBJECT_COST + map.bytes());
        Value::Map(self.maps.add(map))
    }

    pub fn closure(&self, handle: Handle) -> &Closure {
        &self.closures.objects[handle.0]
    }

    pub fn new_closure(&mut self, closure: Closure) -> Value {
        self.charge(OBJECT_COST + size_of_val(&closure.captured[..]));
        Value::Function(self.closures.add(closure))
    }

    pub fn admit_cells(count: usize) -> Result<(), Error> {
        Self::admit(0, count.saturating_mul(size_of::<Value>()))
    }

    pub fn new_string(&mut self, characters: Vec<char>) -> Value {
        self.charge(OBJECT_COST + size_of_val(&characters[..]));
        Value::String(self.strings.add(characters))
    }

    pub fn new_array(&mut self, array: Array) -> Value {
        self.charge(OBJECT_COST + array.bytes());
        Value::Array(self.arrays.add(array))
    }

    /// Refuses, before it is made, what could never fit: so many objects with so many bytes of contents in all.
    pub fn admit(objects: usize, bytes: usize) -> Result<(), Error> {
        if objects.saturating_mul(OBJECT_COST).saturating_add(bytes) > MOST_MEMORY {
            Err(out_of_memory())
        } else {
            Ok(())
        }
    }

    fn charge(&mut self, bytes: usize) {
        self.fresh += bytes;
        self.work += bytes;
    }

    /// Counts the time to read through a value.
    pub fn note_reading(&mut self, value: Value) {
        self.work += match value {
            Value::String(handle) => size_of_val(self.string(handle)),
            Value::Array(handle) => self.array(handle).bytes(),
            Value::Map(handle) => self.map(handle).bytes(),
            _ => 0,
        };
    }

    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn wants_collection(&self) -> bool {
        if self.fresh <= FIRST_COLLECTION {
            return false;
        }
        let objects = self.strings.objects.len()
            + self.arrays.objects.len()
            + self.maps.objects.len()
            + self.closures.objects.len();
        let room = MOST_MEMORY.saturating_sub(self.live).max(MOST_MEMORY / 8);
        self.fresh > self.live.max(objects).clamp(FIRST_COLLECTION, room)
    }

    pub fn collect<'a>(&mut self, roots: impl Iterator<Item = &'a Value>) -> Result<(), Error> {
        let mut strings = vec![false; self.strings.objects.len()];
        let mut arrays = vec![false; self.arrays.objects.len()];
        let mut maps = vec![false; self.maps.objects.len()];
        let mut closures = vec![false; self.closures.objects.len()];
        let mut waiting = Vec::new();
        let mut reach = |value: Value, waiting: &mut Vec<Value>| {
            let reached = match value {
                Value::String(handle) => return strings[handle.0] = true,
                Value::Array(handle) => &mut arrays[handle.0],
                Value::Map(handle) => &mut maps[handle.0],
                Value::Function(handle) => &mut closures[handle.0],
                _ => return,
            };
            waiting.extend((!std::mem::replace(reached, true)).then_some(value));
        };
        roots.for_each(|&value| reach(value, &mut waiting));
        while let Some(holder) = waiting.pop() {
            let mut reach = |value| reach(value, &mut waiting);
            match holder {
                Value::Array(handle) => self.array(handle).cells().for_each(|(_, value)| reach(value)),
                Value::Map(handle) => self.map(handle).entries().for_each(|(_, value)| reach(value)),
                Value::Function(handle) => self.closure(handle).captured.iter().for_each(|&(_, value)| reach(value)),
                _ => {}
            }
        }
        self.live = self.strings.sweep(&strings, |string| size_of_val(&string[..]))
            + self.arrays.sweep(&arrays, Array::bytes)
            + self.maps.sweep(&maps, |map| OBJECT_COST + map.bytes())
            + self.closures.sweep(&closures, |closure| size_of_val(&closure.captured[..]));
        self.fresh = 0;
        self.work += self.live;
        Self::admit(0, self.live)
    }
}
