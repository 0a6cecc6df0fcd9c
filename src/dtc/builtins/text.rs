//! Built-ins on strings.

use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};
use crate::dtc::number_format::format_number;

pub fn join(call: &mut Call) -> Result<Value, Error> {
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

pub fn split(call: &mut Call) -> Result<Value, Error> {
    let (text, between) = (call.string(0)?, call.string(1)?);
    // Splitting at the empty text gives an empty part at each end.
    let parts = || text.split(&between).filter(|part| !(between.is_empty() && part.is_empty()));
    call.make_room(parts().count(), text.len())?;
    let cells = parts().map(|part| call.machine.new_string(part)).collect();
    Ok(call.new_array(cells))
}

pub fn format(call: &mut Call) -> Result<Value, Error> {
    call.number(0)?;
    let text = format_number(call.value(0), &call.string(1)?, call.int(2)?)?;
    Ok(call.machine.new_string(&text))
}
