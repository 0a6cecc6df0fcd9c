//! Ranges, and the steps of `for(v in c)`.

use super::Machine;
use super::heap::{Heap, Value};
use crate::dtc::error::Error;

/// What is walked (or the first int of a range), the place, the last place, and the keys of a map.
pub const WALK_SLOTS: usize = 4;

/// The first int, and how far the last is beyond it.
fn span_of([first, last]: [Value; 2]) -> Result<(i64, i64), Error> {
    let (Some(from), Some(to)) = (first.as_int(), last.as_int()) else {
        return Err(format!("`..` needs two ints, not {} and {}", first.kind(), last.kind()).into());
    };
    Ok((from, to.saturating_sub(from).clamp(-1, i64::MAX - 1)))
}

impl Machine {
    pub(super) fn range(&mut self) -> Result<Value, Error> {
        let (first, span) = span_of(self.stack.take())?;
        Heap::admit_cells(usize::try_from(span + 1).unwrap_or(usize::MAX))?;
        Ok(self.new_array((0..=span).map(|step| Value::Int(first + step)).collect()))
    }

    /// What is added to the collection from now on is not walked.
    pub(super) fn start_walk(&mut self, state: usize, is_range: bool) -> Result<(), Error> {
        let (walked, last, keys) = if is_range {
            let (first, span) = span_of(self.stack.take())?;
            (Value::Int(first), span, Value::Nothing)
        } else {
            let walked = self.stack.pop();
            let size = self
                .size(walked)
                .ok_or_else(|| format!("`in` needs an array, a map, a string or a range, not {}", walked.kind()))?;
            (walked, size as i64 - 1, self.keys(walked).unwrap_or(Value::Nothing))
        };
        self.stack[state..state + WALK_SLOTS].copy_from_slice(&[walked, Value::Int(0), Value::Int(last), keys]);
        Ok(())
    }

    /// The next key and item. For a loop with one name, the item of a map is its key.
    pub(super) fn next_of_walk(&mut self, state: usize, with_key: bool) -> Result<Option<[Value; 2]>, Error> {
        while let [walked, index @ Value::Int(place), Value::Int(last), keys, ..] = self.stack[state..]
            && place <= last
        {
            self.stack[state + 1] = Value::Int(place + 1);
            match walked {
                Value::Int(first) => return Ok(Some([index, Value::Int(first + place)])),
                Value::Map(_) => {
                    let key = self.cell(keys, index)?;
                    if let Some(value) = self.lookup(walked, key)? {
                        return Ok(Some([key, if with_key { value } else { key }]));
                    }
                }
                _ => return Ok(self.lookup(walked, index)?.map(|item| [index, item])),
            }
        }
        Ok(None)
    }
}
