//! Built-ins on numbers. They use libm, so that every machine gives the same digits.

use std::f64::consts::{PI, SQRT_2};

use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};

pub fn of_number(call: &mut Call, function: fn(f64) -> f64) -> Result<Value, Error> {
    let argument = call.number(0)?;
    Value::finite(function(argument), || format!("{}({argument:?})", call.name()))
}

pub fn to_int(call: &mut Call, round: fn(f64) -> f64) -> Result<Value, Error> {
    if let Some(whole) = call.value(0).as_int() {
        return Ok(Value::Int(whole));
    }
    i64::try_from(round(call.number(0)?) as i128).map(Value::Int).map_err(|_| "integer overflow".into())
}

pub fn round_half_up(value: f64) -> f64 {
    if value - value.floor() >= 0.5 { value.ceil() } else { value.floor() }
}

pub fn abs(call: &mut Call) -> Result<Value, Error> {
    match call.value(0).as_int() {
        Some(whole) => whole.checked_abs().map(Value::Int).ok_or_else(|| "integer overflow".into()),
        None => of_number(call, f64::abs),
    }
}

pub fn atan2(call: &mut Call) -> Result<Value, Error> {
    Ok(Value::Float(libm::atan2(call.number(0)?, call.number(1)?)))
}

pub fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// By Newton's method on the logarithm of the lower tail, which is concave, so that it always converges.
pub fn normal_quantile(share: f64) -> f64 {
    match share {
        0.0 => return f64::NEG_INFINITY,
        0.5 => return 0.0,
        _ if share > 0.5 => return -normal_quantile(1.0 - share),
        _ => {}
    }
    let mut z = -(-2.0 * libm::log(2.0 * share)).sqrt();
    for _ in 0..8 {
        let (below, density) = (normal_cdf(z), libm::exp(-z * z / 2.0) / (2.0 * PI).sqrt());
        z -= libm::log(below / share) * below / density;
    }
    z
}
