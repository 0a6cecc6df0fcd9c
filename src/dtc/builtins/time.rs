//! Built-ins on dates and on the run time.

use std::time::Duration;

use super::Builtin;
use crate::dtc::dates;
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};

pub static TABLE: &[Builtin] = &[
    Builtin::new("currentTime", &[], "The milliseconds since the start of 1970, UTC.", current),
    Builtin::new(
        "toDate",
        &["time", "format"],
        "A time in milliseconds as text, in a format like \"d-MMM-yyyy HH:mm\".",
        to_date,
    ),
    Builtin::new(
        "fromDate",
        &["date", "format"],
        "The time in milliseconds of a date that is written in this format.",
        from_date,
    ),
    Builtin::new(
        "readDate",
        &["date", "format"],
        "Like fromDate, but also takes any common spelling that has only one reading.",
        read_date,
    ),
    Builtin::new("roundDate", &["time", "format"], "The nearest time that this format shows without loss.", round_date),
];

fn current(_: &mut Call) -> Result<Value, Error> {
    Ok(Value::Int(jiff::Timestamp::now().as_millisecond()))
}

fn to_date(call: &mut Call) -> Result<Value, Error> {
    let text = dates::write(call.number(0)?, &call.string(1)?, &call.time_zone()?)?;
    Ok(call.machine.new_string(&text))
}

fn from_date(call: &mut Call) -> Result<Value, Error> {
    Ok(Value::Int(dates::read(&call.string(0)?, &call.string(1)?, &call.time_zone()?)?))
}

fn read_date(call: &mut Call) -> Result<Value, Error> {
    let text = call.string(0)?;
    Ok(Value::Int(dates::understand(&format!("{text:.200}"), &call.string(1)?, &call.time_zone()?)?))
}

fn round_date(call: &mut Call) -> Result<Value, Error> {
    Ok(Value::Int(dates::rounded(call.number(0)?, &call.string(1)?, &call.time_zone()?)?))
}

pub fn set_runtime(call: &mut Call) -> Result<Value, Error> {
    let seconds = call.number(0)?;
    if seconds <= 0.0 {
        return Err("setRuntime() needs a time above zero".into());
    }
    let previous = call.set_runtime(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)).as_secs_f64();
    Ok(if previous.fract() == 0.0 { Value::Int(previous as i64) } else { Value::Float(previous) })
}
