//! Built-ins on numbers. They use libm, so that every machine gives the same digits.

use std::cmp::Ordering;
use std::f64::consts::{PI, SQRT_2};

use super::Builtin;
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};
use crate::dtc::syntax::tree::Binary;

pub static TABLE: &[Builtin] = &[
    Builtin::new("deg", &["angle"], "The angle in degrees, from radians.", |call| of_number(call, f64::to_degrees)),
    Builtin::new("rad", &["angle"], "The angle in radians, from degrees.", |call| of_number(call, f64::to_radians)),
    Builtin::new("ceil", &["value"], "The smallest int that is not below the value.", |call| to_int(call, f64::ceil)),
    Builtin::new("floor", &["value"], "The largest int that is not above the value.", |call| to_int(call, f64::floor)),
    Builtin::new("round", &["value"], "The nearest int. Halves go up.", |call| to_int(call, round_half_up)),
    Builtin::new("abs", &["value"], "The value without its sign.", abs),
    Builtin::new("sin", &["angle"], "The sine of an angle in radians.", |call| of_number(call, libm::sin)),
    Builtin::new("cos", &["angle"], "The cosine of an angle in radians.", |call| of_number(call, libm::cos)),
    Builtin::new("tan", &["angle"], "The tangent of an angle in radians.", |call| of_number(call, libm::tan)),
    Builtin::new("asin", &["value"], "The angle with this sine, in radians.", |call| of_number(call, libm::asin)),
    Builtin::new("acos", &["value"], "The angle with this cosine, in radians.", |call| of_number(call, libm::acos)),
    Builtin::new("atan", &["value"], "The angle with this tangent, in radians.", |call| of_number(call, libm::atan)),
    Builtin::new("atan2", &["x", "y"], "The angle whose tangent is x / y, from -pi to pi.", atan2),
    Builtin::new("sqrt", &["value"], "The square root.", |call| of_number(call, f64::sqrt)),
    Builtin::new("log", &["value"], "The logarithm to base 10.", |call| of_number(call, libm::log10)),
    Builtin::new("ln", &["value"], "The natural logarithm.", |call| of_number(call, libm::log)),
    Builtin::new("exp", &["value"], "e to this power.", |call| of_number(call, libm::exp)),
    Builtin::new("normalCdf", &["z"], "The share of a standard normal distribution that lies below z.", |call| {
        of_number(call, normal_cdf)
    }),
    Builtin::new(
        "normalQuantile",
        &["share"],
        "The z below which this share of a standard normal distribution lies.",
        |call| of_number(call, normal_quantile),
    ),
    Builtin::new("log2", &["value"], "The logarithm to base 2.", |call| of_number(call, libm::log2)),
    Builtin::new("log1p", &["value"], "ln(1 + value), accurate also for a small value.", |call| {
        of_number(call, libm::log1p)
    }),
    Builtin::new("expm1", &["value"], "exp(value) - 1, accurate also for a small value.", |call| {
        of_number(call, libm::expm1)
    }),
    Builtin::new("pow", &["base", "power"], "The same as base ** power.", |call| of_two(call, libm::pow)),
    Builtin::new("cbrt", &["value"], "The cube root.", |call| of_number(call, libm::cbrt)),
    Builtin::new("hypot", &["x", "y"], "The square root of x * x + y * y.", |call| of_two(call, libm::hypot)),
    Builtin::new("sinh", &["value"], "The hyperbolic sine.", |call| of_number(call, libm::sinh)),
    Builtin::new("cosh", &["value"], "The hyperbolic cosine.", |call| of_number(call, libm::cosh)),
    Builtin::new("tanh", &["value"], "The hyperbolic tangent.", |call| of_number(call, libm::tanh)),
    Builtin::new("asinh", &["value"], "The inverse of sinh.", |call| of_number(call, libm::asinh)),
    Builtin::new("acosh", &["value"], "The inverse of cosh.", |call| of_number(call, libm::acosh)),
    Builtin::new("atanh", &["value"], "The inverse of tanh.", |call| of_number(call, libm::atanh)),
    Builtin::new("erf", &["value"], "The error function.", |call| of_number(call, libm::erf)),
    Builtin::new("erfc", &["value"], "1 - erf(value), accurate also for a large value.", |call| {
        of_number(call, libm::erfc)
    }),
    Builtin::new("gammaFunction", &["value"], "Euler's gamma function.", |call| of_number(call, libm::tgamma)),
    Builtin::new("lnGamma", &["value"], "The natural logarithm of the gamma function without its sign.", |call| {
        of_number(call, libm::lgamma)
    }),
    Builtin::new("factorial", &["n"], "1 * 2 * … * n: an int up to 20!, and a float beyond.", factorial),
    Builtin::new("trunc", &["value"], "The int without the fraction.", |call| to_int(call, f64::trunc)),
    Builtin::new("sign", &["value"], "-1, 0 or 1.", |call| {
        Ok(Value::Int(call.number(0)?.partial_cmp(&0.0).map_or(0, |order| order as i64)))
    }),
    Builtin::new(
        "mod",
        &["value", "divisor"],
        "The remainder with the sign of the divisor, also of floats: mod(-90, 360) is 270.",
        modulo,
    ),
    Builtin::new("min", &["value", "more..."], "The least of the arguments, or of one array.", |call| {
        extreme(call, Ordering::Less)
    }),
    Builtin::new("max", &["value", "more..."], "The greatest of the arguments, or of one array.", |call| {
        extreme(call, Ordering::Greater)
    }),
    Builtin::new("clamp", &["value", "low", "high"], "The value, or the bound that it is beyond.", clamp),
    Builtin::new("sum", &["values"], "The sum of an array of numbers.", sum),
    Builtin::new("product", &["values"], "The product of an array of numbers.", |call| {
        combined(call, Binary::Multiply, 1)
    }),
    Builtin::new(
        "random",
        &[],
        "A float from 0 up to 1. The series is the same in each run, unless seedRandom changes it.",
        |call| Ok(Value::Float(call.machine.random.f64())),
    ),
    Builtin::new("seedRandom", &["seed"], "Starts the series of random() that belongs to this int.", seed_random),
];

fn of_number(call: &mut Call, function: fn(f64) -> f64) -> Result<Value, Error> {
    let argument = call.number(0)?;
    Value::finite(function(argument), || format!("{}({argument:?})", call.name()))
}

fn of_two(call: &mut Call, function: fn(f64, f64) -> f64) -> Result<Value, Error> {
    let (a, b) = (call.number(0)?, call.number(1)?);
    Value::finite(function(a, b), || format!("{}({a:?}, {b:?})", call.name()))
}

fn factorial(call: &mut Call) -> Result<Value, Error> {
    match call.value(0).as_whole() {
        Some(n @ 0..=20) => Ok(Value::Int((1..=n).product())),
        Some(21..) => of_number(call, |n| libm::tgamma(n + 1.0)),
        _ => Err("factorial() needs a whole number from 0 up".into()),
    }
}

fn modulo(call: &mut Call) -> Result<Value, Error> {
    if call.number(1)? == 0.0 {
        return Err("division by zero".into());
    }
    if let (Some(a), Some(b)) = (call.value(0).as_int(), call.value(1).as_int()) {
        let rest = a.wrapping_rem(b);
        return Ok(Value::Int(if rest != 0 && (rest < 0) != (b < 0) { rest + b } else { rest }));
    }
    of_two(call, |a, b| match a % b {
        0.0 => 0.0,
        rest if (rest < 0.0) != (b < 0.0) => rest + b,
        rest => rest,
    })
}

/// A float if any of the values is one, so that a division of the result does not depend on which of them won.
fn like_all(chosen: Value, values: &[Value]) -> Value {
    let has_float = values.iter().any(|value| matches!(value, Value::Float(_)));
    chosen.as_number().filter(|_| has_float).map_or(chosen, Value::Float)
}

fn extreme(call: &mut Call, wanted: Ordering) -> Result<Value, Error> {
    let values = match call.value(0) {
        Value::Array(_) if call.count() == 1 => call.cells(0)?,
        _ => (0..call.count()).map(|index| call.value(index)).collect(),
    };
    let mut best = *values.first().ok_or_else(|| format!("{}() of an empty array has no value", call.name()))?;
    for &value in &values {
        if call.machine.order(value, best)? == wanted {
            best = value;
        }
        call.machine.count_work()?;
    }
    Ok(like_all(best, &values))
}

fn clamp(call: &mut Call) -> Result<Value, Error> {
    let (value, low, high) = (call.number(0)?, call.number(1)?, call.number(2)?);
    if low > high {
        return Err("clamp() needs the low bound before the high one".into());
    }
    let chosen = if value < low {
        1
    } else if value > high {
        2
    } else {
        0
    };
    Ok(like_all(call.value(chosen), &[0, 1, 2].map(|index| call.value(index))))
}

fn combined(call: &mut Call, operator: Binary, start: i64) -> Result<Value, Error> {
    call.numbers(0)?;
    call.cells(0)?.into_iter().try_fold(Value::Int(start), |so_far, cell| call.machine.binary(operator, so_far, cell))
}

/// Floats are added by Neumaier's method, which carries along what rounding drops.
fn sum(call: &mut Call) -> Result<Value, Error> {
    if call.cells(0)?.iter().all(|cell| cell.as_int().is_some()) {
        return combined(call, Binary::Add, 0);
    }
    let (total, dropped) = call.numbers(0)?.into_iter().fold((0.0, 0.0), |(total, dropped): (f64, f64), term| {
        let next = total + term;
        (next, dropped + if total.abs() >= term.abs() { (total - next) + term } else { (term - next) + total })
    });
    Value::finite(if total.is_finite() { total + dropped } else { total }, || "the sum".into())
}

fn seed_random(call: &mut Call) -> Result<Value, Error> {
    let seed = call.int(0)?;
    call.machine.random.seed(seed as u64);
    Ok(Value::Nothing)
}

fn to_int(call: &mut Call, round: fn(f64) -> f64) -> Result<Value, Error> {
    if let Some(whole) = call.value(0).as_int() {
        return Ok(Value::Int(whole));
    }
    i64::try_from(round(call.number(0)?) as i128).map(Value::Int).map_err(|_| "integer overflow".into())
}

fn round_half_up(value: f64) -> f64 {
    if value - value.floor() >= 0.5 { value.ceil() } else { value.floor() }
}

fn abs(call: &mut Call) -> Result<Value, Error> {
    match call.value(0).as_int() {
        Some(whole) => whole.checked_abs().map(Value::Int).ok_or_else(|| "integer overflow".into()),
        None => of_number(call, f64::abs),
    }
}

fn atan2(call: &mut Call) -> Result<Value, Error> {
    Ok(Value::Float(libm::atan2(call.number(0)?, call.number(1)?)))
}

fn normal_cdf(z: f64) -> f64 {
    libm::erfc(-z / SQRT_2) / 2.0
}

/// By Newton's method on the logarithm of the lower tail, which is concave, so that it always converges.
fn normal_quantile(share: f64) -> f64 {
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
