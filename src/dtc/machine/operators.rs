//! What the operators do.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::Machine;
use super::heap::{Array, Handle, Heap, Value};
use crate::dtc::error::Error;
use crate::dtc::syntax::tree::{Binary, Unary};

/// The result for two ints, where that is an int and no error.
#[inline(always)]
pub fn on_ints(operator: Binary, a: i64, b: i64) -> Option<i64> {
    let shift = || u32::try_from(b).ok();
    match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide => a.checked_div(b),
        Binary::Remainder => (b != 0).then(|| a.wrapping_rem(b)),
        Binary::Less => Some((a < b).into()),
        Binary::LessOrEqual => Some((a <= b).into()),
        Binary::Greater => Some((a > b).into()),
        Binary::GreaterOrEqual => Some((a >= b).into()),
        Binary::Equal => Some((a == b).into()),
        Binary::NotEqual => Some((a != b).into()),
        Binary::BitAnd => Some(a & b),
        Binary::BitXor => Some(a ^ b),
        Binary::BitOr => Some(a | b),
        Binary::ShiftLeft => shift().map(|bits| a.unbounded_shl(bits)),
        Binary::ShiftRight => shift().map(|bits| a.unbounded_shr(bits)),
        Binary::ShiftRightZero => shift().map(|bits| (a as u64).unbounded_shr(bits) as i64),
        Binary::Power | Binary::Quotient => None,
    }
}

/// For a comparison, whether it holds of operands in this order.
#[inline]
pub fn holds(operator: Binary, order: Ordering) -> Option<bool> {
    match operator {
        Binary::Less => Some(order.is_lt()),
        Binary::LessOrEqual => Some(order.is_le()),
        Binary::Greater => Some(order.is_gt()),
        Binary::GreaterOrEqual => Some(order.is_ge()),
        Binary::Equal => Some(order.is_eq()),
        Binary::NotEqual => Some(order.is_ne()),
        _ => None,
    }
}

/// Exact, also for ints that no float holds.
fn numeric_order(left: Value, right: Value) -> Option<Ordering> {
    let rough = left.as_number()?.partial_cmp(&right.as_number()?)?;
    let whole = |value: Value| value.as_int().map_or_else(|| value.as_number().unwrap_or(0.0) as i128, i128::from);
    Some(rough.then_with(|| whole(left).cmp(&whole(right))))
}

fn mismatch(operator: Binary, left: Value, right: Value) -> Error {
    let needs = match operator {
        Binary::Remainder => "two ints (mod() takes floats)",
        Binary::BitXor => "two ints (a power is `**`)",
        Binary::BitAnd | Binary::BitOr => "two ints",
        Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightZero => "two ints",
        Binary::Add | Binary::Equal | Binary::NotEqual => "numbers, strings, two arrays or two maps",
        Binary::Less | Binary::LessOrEqual | Binary::Greater | Binary::GreaterOrEqual => "numbers or strings",
        _ => "numbers",
    };
    format!("`{operator}` needs {needs}, not {} and {}", left.kind(), right.kind()).into()
}

fn on_numbers(operator: Binary, left: Value, right: Value, a: f64, b: f64) -> Result<Value, Error> {
    if let (Some(a), Some(b), false) =
        (left.as_int(), right.as_int(), matches!(operator, Binary::Power | Binary::Quotient))
    {
        return on_ints(operator, a, b).map(Value::Int).ok_or_else(|| match operator {
            Binary::ShiftLeft | Binary::ShiftRight | Binary::ShiftRightZero => {
                format!("cannot shift by {b} bits").into()
            }
            _ if b == 0 => "division by zero".into(),
            _ => "integer overflow".into(),
        });
    }
    let result = match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide | Binary::Quotient if b == 0.0 => return Err("division by zero".into()),
        Binary::Divide | Binary::Quotient => a / b,
        Binary::Power => libm::pow(a, b),
        _ => {
            let truth = numeric_order(left, right).and_then(|order| holds(operator, order));
            return truth.map(|truth| Value::Int(truth.into())).ok_or_else(|| mismatch(operator, left, right));
        }
    };
    Value::finite(result, || format!("{a:?} {operator} {b:?}"))
}

impl Value {
    /// A float, or the error for a result that is none. `what` names the calculation.
    #[inline]
    pub fn finite(result: f64, what: impl FnOnce() -> String) -> Result<Self, Error> {
        match result {
            _ if result.is_finite() => Ok(Self::Float(result)),
            _ if result.is_nan() => Err(format!("{} is not a number", what()).into()),
            _ => Err(format!("{} is infinite", what()).into()),
        }
    }

    #[inline]
    pub fn truth(self) -> Result<bool, Error> {
        match self {
            Self::Int(value) => Ok(value != 0),
            _ => match self.as_number() {
                Some(number) => Ok(number != 0.0),
                None => Err(format!("a condition needs a number, not {}", self.kind()).into()),
            },
        }
    }

    /// The value after `++` or `--`.
    pub(super) fn stepped(self, by: i8) -> Result<Self, Error> {
        match self.as_number() {
            Some(number) => on_numbers(Binary::Add, self, Self::Int(by.into()), number, by.into()),
            None => Err(format!("`++` and `--` need a number, not {}", self.kind()).into()),
        }
    }
}

impl Machine {
    pub(in crate::dtc) fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Result<Value, Error> {
        if let (Some(a), Some(b)) = (left.as_number(), right.as_number()) {
            return on_numbers(operator, left, right, a, b);
        }
        match (left, right, operator) {
            (Value::Array(a), Value::Array(b), Binary::Add) => self.joined_arrays(a, b),
            (Value::Map(a), Value::Map(b), Binary::Add) => {
                Heap::admit(1, self.heap.map(a).bytes() + self.heap.map(b).bytes())?;
                let joined = self.heap.map(a).entries().chain(self.heap.map(b).entries()).collect();
                Ok(self.heap.new_map(joined))
            }
            (.., Binary::Equal | Binary::NotEqual) if !left.is_plain() && left.type_name() == right.type_name() => {
                Ok(Value::Int((self.are_equal(left, right)? == (operator == Binary::Equal)).into()))
            }
            _ if !left.is_plain() || !right.is_plain() => Err(mismatch(operator, left, right)),
            (.., Binary::Add) => {
                let parts = [self.heap.characters(left), self.heap.characters(right)];
                Heap::admit(1, (parts[0].len() + parts[1].len()) * size_of::<char>())?;
                let joined = parts.concat();
                Ok(self.heap.new_string(joined))
            }
            _ => match holds(operator, self.text_order(left, right)) {
                Some(truth) => Ok(Value::Int(truth.into())),
                None => Err(mismatch(operator, left, right)),
            },
        }
    }

    /// Of two numbers or two texts, for sorting. A mix has no order that holds among three.
    pub(in crate::dtc) fn order(&mut self, left: Value, right: Value) -> Result<Ordering, Error> {
        match (left, right) {
            (Value::String(_), Value::String(_)) => Ok(self.text_order(left, right)),
            _ => numeric_order(left, right)
                .ok_or_else(|| format!("{} and {} have no order", left.kind(), right.kind()).into()),
        }
    }

    fn text_order(&mut self, left: Value, right: Value) -> Ordering {
        self.heap.note_reading(left);
        self.heap.characters(left).cmp(&self.heap.characters(right))
    }

    fn joined_arrays(&mut self, a: Handle, b: Handle) -> Result<Value, Error> {
        let (first, second) = (self.heap.array(a), self.heap.array(b));
        Heap::admit(1, first.bytes() + second.bytes())?;
        if i64::try_from(first.size() + second.size()).is_err() {
            return Err("integer overflow in the size of the array".into());
        }
        let mut joined = first.clone();
        joined.append(second, 0, second.size());
        Ok(self.heap.new_array(joined))
    }

    /// Cell by cell. A pair that is met again is taken as equal, which ends the walk through a cycle.
    pub(in crate::dtc) fn are_equal(&mut self, left: Value, right: Value) -> Result<bool, Error> {
        let (mut waiting, mut met) = (vec![(left, right)], FxHashSet::default());
        while let Some((left, right)) = waiting.pop() {
            let is_equal = match (left, right) {
                (Value::Array(a), Value::Array(b)) => {
                    let (first, second) = (self.heap.array(a), self.heap.array(b));
                    if met.insert((left.type_name(), a, b)) {
                        let only_second = second.cells().filter(|&(index, _)| first.get(index) == Value::Int(0));
                        waiting.extend(
                            first.cells().chain(only_second).map(|(index, _)| (first.get(index), second.get(index))),
                        );
                    }
                    first.size() == second.size()
                }
                (Value::Map(a), Value::Map(b)) => {
                    self.heap.note_reading(left);
                    let (first, second) = (self.heap.map(a), self.heap.map(b));
                    let mut pair_up =
                        |(key, value)| second.get(&key).map(|other| waiting.push((value, other))).is_some();
                    first.size() == second.size()
                        && (!met.insert((left.type_name(), a, b)) || first.entries().all(&mut pair_up))
                }
                (Value::Function(a), Value::Function(b)) => {
                    let name = self.heap.closure(a).name;
                    a == b || (name.is_some() && name == self.heap.closure(b).name)
                }
                _ => left.is_plain() && right.is_plain() && self.binary(Binary::Equal, left, right)? != Value::Int(0),
            };
            if !is_equal {
                self.heap.note_reading(left);
                self.heap.note_reading(right);
                return Ok(false);
            }
            Heap::admit(met.len(), waiting.len() * size_of::<Value>() / 2)?;
            self.count_work()?;
        }
        Ok(true)
    }

    pub(super) fn unary(&mut self, operator: Unary, operand: Value) -> Result<Value, Error> {
        let whole = || operand.as_int().or_else(|| operand.as_number().map(|number| number as i64));
        let result = match (operator, operand) {
            (Unary::Negate, Value::Float(value)) => Some(Value::Float(-value)),
            (Unary::Negate, Value::Int(i64::MIN)) => return Err("integer overflow".into()),
            (Unary::Negate, _) => operand.as_int().map(|value| Value::Int(-value)),
            (Unary::Plus, Value::Float(_)) | (Unary::ToArray, Value::Array(_)) => Some(operand),
            (Unary::Plus, _) => operand.as_int().map(Value::Int),
            (Unary::Not, _) => Some(Value::Int((!operand.truth()?).into())),
            (Unary::BitNot, _) => operand.as_int().map(|value| Value::Int(!value)),
            (Unary::SizeOf, _) => Some(Value::Int(self.size(operand).unwrap_or(1) as i64)),
            (Unary::TypeOf, _) => Some(self.new_string(operand.type_name())),
            (Unary::ToInt, _) => whole().map(Value::Int),
            (Unary::ToFloat, _) => operand.as_number().map(Value::Float),
            (Unary::ToChar, Value::Char(_) | Value::String(_)) => self.one_character(operand).map(Value::Char),
            (Unary::ToChar, _) => whole().map(|code| Value::Char(char::from(code as u8))),
            (Unary::ToString, Value::Array(_) | Value::Map(_) | Value::Function(_)) | (Unary::ToArray, _) => None,
            (Unary::ToString, Value::String(_)) => Some(operand),
            (Unary::ToString, _) => Some(self.heap.new_string(self.heap.characters(operand).into_owned())),
        };
        result.ok_or_else(|| format!("`{operator}` cannot be applied to {}", operand.kind()).into())
    }

    pub(in crate::dtc) fn size(&self, value: Value) -> Option<u64> {
        match value {
            Value::String(handle) => Some(self.heap.string(handle).len() as u64),
            Value::Array(handle) => Some(self.heap.array(handle).size()),
            Value::Map(handle) => Some(self.heap.map(handle).size() as u64),
            _ => None,
        }
    }

    fn one_character(&self, value: Value) -> Option<char> {
        match value {
            Value::String(handle) => <[char; 1]>::try_from(self.heap.string(handle)).ok().map(|[c]| c),
            _ => char::from_u32(value.as_int()?.try_into().ok()?),
        }
    }

    /// The size of what is subscripted, and the subscript.
    fn subscript(&self, whole: Value, index: Value) -> Result<(u64, i64), Error> {
        let size = match whole {
            Value::Map(_) => return Err("a map has no slices".into()),
            _ => self
                .size(whole)
                .ok_or_else(|| format!("a subscript needs an array, a map or a string, not {}", whole.kind()))?,
        };
        Ok((size, index.as_int().ok_or_else(|| format!("an index must be an int, not {}", index.kind()))?))
    }

    /// None if there is no such index or key.
    pub(in crate::dtc) fn lookup(&mut self, whole: Value, index: Value) -> Result<Option<Value>, Error> {
        if let Value::Map(handle) = whole {
            let key = self.heap.key(index)?;
            return Ok(self.heap.map(handle).get(&key));
        }
        let (size, index) = self.subscript(whole, index)?;
        Ok(match (whole, u64::try_from(index).ok().filter(|&index| index < size)) {
            (Value::Array(handle), Some(index)) => Some(self.heap.array(handle).get(index)),
            (Value::String(handle), Some(index)) => Some(Value::Char(self.heap.string(handle)[index as usize])),
            _ => None,
        })
    }

    pub(in crate::dtc) fn cell(&mut self, whole: Value, index: Value) -> Result<Value, Error> {
        match (self.lookup(whole, index)?, whole) {
            (Some(value), _) => Ok(value),
            (None, Value::Map(_)) => Err(format!("the map has no key {:.80}", self.literal(index)?).into()),
            (None, _) => Err(out_of_bounds(whole)),
        }
    }

    /// Gives the value that was there.
    pub(in crate::dtc) fn remove_cell(&mut self, whole: Value, index: Value) -> Result<Value, Error> {
        let value = self.cell(whole, index)?;
        match (whole, index.as_int()) {
            (Value::Array(handle), Some(index)) => Ok(self.heap.remove_cell(handle, index as u64)),
            (Value::Map(handle), _) => {
                let key = self.heap.key(index)?;
                Ok(self.heap.change_map(handle, |map| map.remove(&key)).unwrap_or(value))
            }
            _ => Err("nothing can be removed from a string".into()),
        }
    }

    /// Gives the value as it was stored.
    pub(in crate::dtc) fn set_cell(&mut self, whole: Value, index: Value, value: Value) -> Result<Value, Error> {
        if let Value::Map(handle) = whole {
            let key = self.heap.key(index)?;
            self.heap.change_map(handle, |map| map.set(key, value));
            return Ok(value);
        }
        let (size, index) = self.subscript(whole, index)?;
        match (whole, index) {
            (Value::Array(handle), 0..) if index < i64::MAX => {
                self.heap.set_cell(handle, index as u64, value);
                Ok(value)
            }
            (Value::String(handle), 0..) if (index as u64) < size => {
                let c = self.one_character(value).ok_or("a cell of a string takes a char, or the int of one")?;
                self.heap.string_mut(handle)[index as usize] = c;
                Ok(Value::Char(c))
            }
            _ => Err(out_of_bounds(whole)),
        }
    }

    pub(super) fn slice(&mut self, whole: Value, first: Value, last: Value) -> Result<Value, Error> {
        let place = |index: Value| {
            let (size, index) = self.subscript(whole, index)?;
            let place = if index < 0 { size.checked_add_signed(index) } else { Some(index as u64) };
            place.filter(|&place| place < size).ok_or_else(|| out_of_bounds(whole))
        };
        let (first, last) = (place(first)?, place(last)?);
        match whole {
            _ if last < first => Err(format!("the slice ends at index {last}, before its start at {first}").into()),
            Value::String(handle) => {
                Ok(self.heap.new_string(self.heap.string(handle)[first as usize..=last as usize].to_vec()))
            }
            Value::Array(handle) => {
                let mut part = Array::default();
                part.append(self.heap.array(handle), first, last + 1);
                Ok(self.heap.new_array(part))
            }
            _ => Err(out_of_bounds(whole)),
        }
    }
}

fn out_of_bounds(whole: Value) -> Error {
    if let Value::String(_) = whole { "String index out of bounds" } else { "Array index out of bounds" }.into()
}
