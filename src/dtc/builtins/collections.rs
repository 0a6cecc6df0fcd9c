//! Built-ins on arrays and maps.

use super::{Builtin, truth};
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};

pub static TABLE: &[Builtin] = &[
    Builtin::new(
        "range",
        &["start", "end?", "step = 1"],
        "The numbers from start up to, but without, end. range(3) is [0, 1, 2].",
        range,
    ),
    Builtin::new(
        "linspace",
        &["first", "last", "count"],
        "So many floats at equal distances, with both ends.",
        linspace,
    ),
    Builtin::new("repeat", &["items", "count"], "A string or an array, so many times over.", repeat),
    Builtin::new(
        "map",
        &["items", "change"],
        "change(item) for each item of an array, or for each value of a map under its key.",
        map,
    ),
    Builtin::new(
        "filter",
        &["items", "test"],
        "The items of an array, or the entries of a map, for whose value test(value) is true.",
        filter,
    ),
    Builtin::new(
        "fold",
        &["items", "start", "combine"],
        "Goes through an array with result = combine(result, item), from start.",
        fold,
    ),
    Builtin::new(
        "sort",
        &["items", "by?"],
        "A new array in rising order: of the items, of by(item), or with a before b where by(a, b) is negative.",
        sort,
    ),
    Builtin::new("reverse", &["items"], "A new array or string, from the last to the first.", reverse),
    Builtin::new(
        "zip",
        &["first", "more..."],
        "Arrays of one length as rows: zip([1, 2], [3, 4]) is [[1, 3], [2, 4]].",
        zip,
    ),
    Builtin::new("push", &["items", "value"], "Adds a value at the end of an array, and gives the array.", push),
    Builtin::new("pop", &["items"], "Takes the last item out of an array, and gives it.", pop),
    Builtin::new(
        "remove",
        &["items", "key"],
        "Takes an index out of an array or a key out of a map, and gives its value.",
        |call| call.machine.remove_cell(call.value(0), call.value(1)),
    ),
    Builtin::new("copy", &["items"], "A new string, array or map with the same contents.", |call| {
        Ok(call.machine.copy(call.value(0)))
    }),
    Builtin::new("keys", &["map"], "The keys of a map, in the order in which they were first stored.", |call| {
        call.machine.keys(call.value(0)).ok_or_else(|| call.wrong(0, "a map"))
    }),
    Builtin::new("values", &["map"], "The values of a map, in the order of its keys.", values),
    Builtin::new("has", &["items", "key"], "Whether a map has this key, or an array this index.", |call| {
        truth(call.machine.lookup(call.value(0), call.value(1))?.is_some())
    }),
    Builtin::new(
        "get",
        &["items", "key", "otherwise"],
        "items[key] if there is one, and else the last argument.",
        |call| Ok(call.machine.lookup(call.value(0), call.value(1))?.unwrap_or(call.value(2))),
    ),
    Builtin::new("contains", &["items", "part"], "Whether a string has this part, or an array this item.", |call| {
        truth(position(call)?.is_some())
    }),
    Builtin::new(
        "indexOf",
        &["items", "part"],
        "Where a string first has this part or an array this item, or else -1.",
        |call| Ok(Value::Int(position(call)?.map_or(-1, |index| index as i64))),
    ),
];

fn range(call: &mut Call) -> Result<Value, Error> {
    (0..call.count()).try_for_each(|index| call.number(index).map(drop))?;
    let (zero, one) = (Value::Int(0), Value::Int(1));
    let given = match call.count() {
        1 => [zero, call.value(0), one],
        count => [call.value(0), call.value(1), if count == 3 { call.value(2) } else { one }],
    };
    let [start, end, step] = given.map(|value| value.as_number().unwrap_or_default());
    if step == 0.0 {
        return Err("range() needs a step other than 0".into());
    }
    if let [Some(start), Some(end), Some(step)] = given.map(|value| value.as_int().map(i128::from)) {
        let count = ((end - start + step - step.signum()) / step).max(0);
        call.reserve(usize::try_from(count).unwrap_or(usize::MAX))?;
        return Ok(call.machine.new_array((0..count).map(|index| Value::Int((start + index * step) as i64)).collect()));
    }
    // Rounding must not bring in the end, as it would for range(1, 1.3, 0.1).
    let count = ((end - start) / step - 1e-9).ceil() as usize;
    call.reserve(count)?;
    call.machine.new_numbers(&(0..count).map(|index| start + index as f64 * step).collect::<Vec<_>>())
}

fn count_at(call: &Call, index: usize) -> Result<usize, Error> {
    let count = call.value(index).as_whole().and_then(|count| usize::try_from(count).ok());
    count.ok_or_else(|| format!("{}() needs a whole count from 0 up as argument {}", call.name(), index + 1).into())
}

fn linspace(call: &mut Call) -> Result<Value, Error> {
    let (first, last, count) = (call.number(0)?, call.number(1)?, count_at(call, 2)?);
    call.reserve(count)?;
    let at = |index: usize| match index {
        0 => first,
        _ if index + 1 == count => last,
        _ => first + (last - first) * index as f64 / (count - 1) as f64,
    };
    call.machine.new_numbers(&(0..count).map(at).collect::<Vec<_>>())
}

fn repeat(call: &mut Call) -> Result<Value, Error> {
    let count = count_at(call, 1)?;
    if let Value::Array(_) = call.value(0) {
        let cells = call.cells(0)?;
        call.reserve(cells.len().saturating_mul(count))?;
        return Ok(call.machine.new_array(cells.repeat(count)));
    }
    let text = call.string(0)?;
    call.make_room(1, text.len().saturating_mul(count))?;
    Ok(call.machine.new_string(&text.repeat(count)))
}

/// The cells of the first argument, which stay good even if a function takes them out of it.
fn kept_cells(call: &mut Call) -> Result<Vec<Value>, Error> {
    let (cells, copy) = (call.cells(0)?, call.machine.copy(call.value(0)));
    call.keep(copy);
    Ok(cells)
}

/// A new array or map of what `each` makes of the values of the first argument.
fn rebuilt(call: &mut Call, each: fn(Value, Value) -> Result<Option<Value>, Error>) -> Result<Value, Error> {
    let (function, source) = (call.function(1)?, call.machine.copy(call.value(0)));
    let (keys, result) = match (call.machine.keys(source), source) {
        (Some(keys), _) => (Some(keys), call.machine.new_map(None::<(&str, Value)>)),
        (None, Value::Array(_) | Value::String(_)) => (None, call.machine.new_array(Vec::new())),
        _ => return Err(call.wrong(0, "an array or a map")),
    };
    [source, result].into_iter().chain(keys).for_each(|value| call.keep(value));
    for index in (0..call.machine.size(source).unwrap_or(0) as i64).map(Value::Int) {
        let key = keys.map_or(Ok(index), |keys| call.machine.cell(keys, index))?;
        let item = call.machine.cell(source, key)?;
        if let Some(value) = each(item, call.apply(function, &[item])?)? {
            let place = if keys.is_some() { key } else { end_of(call, result) };
            call.machine.set_cell(result, place, value)?;
        }
    }
    Ok(result)
}

fn end_of(call: &Call, array: Value) -> Value {
    Value::Int(call.machine.size(array).unwrap_or(0) as i64)
}

fn map(call: &mut Call) -> Result<Value, Error> {
    rebuilt(call, |_, answer| Ok(Some(answer)))
}

fn filter(call: &mut Call) -> Result<Value, Error> {
    rebuilt(call, |item, answer| Ok(answer.truth()?.then_some(item)))
}

fn fold(call: &mut Call) -> Result<Value, Error> {
    let (function, start) = (call.function(2)?, call.value(1));
    kept_cells(call)?.into_iter().try_fold(start, |so_far, item| call.apply(function, &[so_far, item]))
}

fn sort(call: &mut Call) -> Result<Value, Error> {
    let items = kept_cells(call)?;
    let by = call.has(1).then(|| call.function(1)).transpose()?;
    let comparer = by.filter(|&by| call.machine.least_arguments(by) == 2);
    let keys = match (by, comparer) {
        (Some(_), None) => map(call).and_then(|keys| call.machine.cells(keys))?,
        _ => items.clone(),
    };
    let order = merge_sorted(items.len(), |earlier, later| {
        call.machine.count_work()?;
        let Some(comparer) = comparer else { return Ok(call.machine.order(keys[later], keys[earlier])?.is_lt()) };
        let [forward, backward] = [[later, earlier], [earlier, later]].map(|pair| {
            let answer = call.apply(comparer, &pair.map(|index| items[index]))?;
            answer
                .as_number()
                .ok_or_else(|| Error::from(format!("sort() needs a number from its function, not {}", answer.kind())))
        });
        // A test like `a < b` is never negative, and would leave the array as it was without a word.
        match (forward?, backward?) {
            (forward, backward) if forward.partial_cmp(&0.0) == 0.0.partial_cmp(&backward) => Ok(forward < 0.0),
            _ => Err("sort() needs a function that changes its sign when a and b change places, like a - b".into()),
        }
    })?;
    Ok(call.machine.new_array(order.into_iter().map(|index| items[index]).collect()))
}

/// The indices in order, with equal items as they came. The library's sort can neither fail nor bear a wayward order.
fn merge_sorted(
    count: usize,
    mut must_swap: impl FnMut(usize, usize) -> Result<bool, Error>,
) -> Result<Vec<usize>, Error> {
    let (mut order, mut width): (Vec<_>, _) = ((0..count).collect(), 1);
    while width < count {
        let mut merged = Vec::with_capacity(count);
        for pair in order.chunks(2 * width) {
            let (mut left, mut right) = pair.split_at(width.min(pair.len()));
            while let ([earlier, ..], [later, ..]) = (left, right) {
                let side = if must_swap(*earlier, *later)? { &mut right } else { &mut left };
                merged.extend(side.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        (order, width) = (merged, 2 * width);
    }
    Ok(order)
}

fn reverse(call: &mut Call) -> Result<Value, Error> {
    if let Value::String(_) = call.value(0) {
        let text: String = call.string(0)?.chars().rev().collect();
        return Ok(call.machine.new_string(&text));
    }
    let cells = call.cells(0)?.into_iter().rev().collect();
    Ok(call.machine.new_array(cells))
}

fn zip(call: &mut Call) -> Result<Value, Error> {
    let size = call.array(0)?.size();
    for index in 1..call.count() {
        if call.array(index)?.size() != size {
            return Err("zip() needs arrays of one length".into());
        }
    }
    // A row costs as much as six cells besides its own.
    call.reserve(usize::try_from(size).unwrap_or(usize::MAX).saturating_mul(call.count() + 6))?;
    let columns = (0..call.count()).map(|index| call.cells(index)).collect::<Result<Vec<_>, _>>()?;
    let rows = (0..size as usize)
        .map(|row| call.machine.new_array(columns.iter().map(|column| column[row]).collect()))
        .collect();
    Ok(call.machine.new_array(rows))
}

fn push(call: &mut Call) -> Result<Value, Error> {
    let end = Value::Int(call.array(0)?.size() as i64);
    call.machine.set_cell(call.value(0), end, call.value(1)).map(|_| call.value(0))
}

fn pop(call: &mut Call) -> Result<Value, Error> {
    let last = call.array(0)?.size().checked_sub(1).ok_or("pop() of an empty array has no value")?;
    call.machine.remove_cell(call.value(0), Value::Int(last as i64))
}

fn values(call: &mut Call) -> Result<Value, Error> {
    let values = call.entries(0)?.into_iter().map(|(_, value)| value).collect();
    Ok(call.machine.new_array(values))
}

fn position(call: &mut Call) -> Result<Option<usize>, Error> {
    if let Value::String(_) | Value::Char(_) = call.value(0) {
        let text = call.string(0)?;
        return Ok(text.find(&call.string(1)?).map(|byte| text[..byte].chars().count()));
    }
    for (index, cell) in call.cells(0)?.into_iter().enumerate() {
        if call.machine.are_equal(cell, call.value(1))? {
            return Ok(Some(index));
        }
    }
    Ok(None)
}
