//! Built-ins on strings.

use super::{Builtin, truth};
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};
use crate::dtc::number_format::format_number;

pub static TABLE: &[Builtin] = &[
    Builtin::new("join", &["row", "between"], "The cells of an array as one string, with a text between them.", join),
    Builtin::new(
        "split",
        &["text", "between"],
        "The parts of a text as an array. An empty separator gives each character.",
        split,
    ),
    Builtin::new(
        "format",
        &["number", "form", "precision"],
        "The number as text. The form is a width, a + and one of d o x X e E f F g G.",
        format,
    ),
    Builtin::new("upper", &["text"], "The text in capitals.", |call| changed(call, str::to_uppercase)),
    Builtin::new("lower", &["text"], "The text in small letters.", |call| changed(call, str::to_lowercase)),
    Builtin::new("trim", &["text"], "The text without white space at its ends.", |call| {
        changed(call, |text| text.trim().into())
    }),
    Builtin::new("startsWith", &["text", "start"], "Whether the text starts so.", |call| {
        truth(call.string(0)?.starts_with(&call.string(1)?))
    }),
    Builtin::new("endsWith", &["text", "end"], "Whether the text ends so.", |call| {
        truth(call.string(0)?.ends_with(&call.string(1)?))
    }),
    Builtin::new("replace", &["text", "old", "new"], "The text with every old part replaced.", replace),
    Builtin::new(
        "substring",
        &["text", "start", "count?"],
        "So many characters from an index on, or as many as there are.",
        substring,
    ),
    Builtin::new("toNumber", &["text"], "The float that a text spells in decimal digits.", to_number),
    Builtin::new(
        "isNumber",
        &["text"],
        "0 if the text spells no number, 1 for an integer, and 2 for one with a fraction or an exponent.",
        is_number,
    ),
];

fn join(call: &mut Call) -> Result<Value, Error> {
    let (size, between) = (call.array(0)?.size(), call.string(1)?);
    let mut joined = String::new();
    for index in 0..size {
        let cell = call.array(0)?.get(index);
        joined.push_str(if index > 0 { &between } else { "" });
        joined.push_str(&call.machine.text(cell)?);
        call.make_room(1, joined.len())?;
        call.machine.count_work()?;
    }
    Ok(call.machine.new_string(&joined))
}

fn split(call: &mut Call) -> Result<Value, Error> {
    let (text, between) = (call.string(0)?, call.string(1)?);
    // Splitting at the empty text gives an empty part at each end.
    let parts = || text.split(&between).filter(|part| !(between.is_empty() && part.is_empty()));
    call.make_room(parts().count(), text.len())?;
    let cells = parts().map(|part| call.machine.new_string(part)).collect();
    Ok(call.machine.new_array(cells))
}

fn format(call: &mut Call) -> Result<Value, Error> {
    call.number(0)?;
    let text = format_number(call.value(0), &call.string(1)?, call.int(2)?)?;
    Ok(call.machine.new_string(&text))
}

fn changed(call: &mut Call, change: fn(&str) -> String) -> Result<Value, Error> {
    let text = change(&call.string(0)?);
    Ok(call.machine.new_string(&text))
}

fn replace(call: &mut Call) -> Result<Value, Error> {
    let (text, old, new) = (call.string(0)?, call.string(1)?, call.string(2)?);
    if old.is_empty() {
        return Err("replace() cannot look for an empty text".into());
    }
    call.make_room(1, text.matches(&old).count().saturating_mul(new.len()))?;
    Ok(call.machine.new_string(&text.replace(&old, &new)))
}

fn substring(call: &mut Call) -> Result<Value, Error> {
    let (Ok(start), Ok(count)) = (usize::try_from(call.int(1)?), usize::try_from(call.int_or(2, i32::MAX.into())?))
    else {
        return Err("substring() needs a start and a count from 0 up".into());
    };
    let part: String = call.string(0)?.chars().skip(start).take(count).collect();
    Ok(call.machine.new_string(&part))
}

fn spelled(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn to_number(call: &mut Call) -> Result<Value, Error> {
    if let Value::Int(_) | Value::Float(_) = call.value(0) {
        return call.number(0).map(Value::Float);
    }
    let text = call.string(0)?;
    spelled(&text).map(Value::Float).ok_or_else(|| format!("`{text:.40}` is not a number").into())
}

fn is_number(call: &mut Call) -> Result<Value, Error> {
    let text = call.machine.text(call.value(0))?;
    let kind = |number: f64| if number.fract() != 0.0 || text.contains(['e', 'E']) { 2 } else { 1 };
    Ok(Value::Int(spelled(&text).map_or(0, kind)))
}
