//! The functions on curves.

use rustfft::FftDirection;

use super::{Arguments, Points, finite};
use crate::analysis::statistics::extent;
use crate::analysis::{peaks, spectrum};
use crate::dtc::{Call, Error, Value};
use crate::sequence::Order;

const HIGHEST_DEGREE: usize = 10;
/// As a share of the range of Y.
const USUAL_PROMINENCE: f64 = 0.05;

/// The points with these indices, and whatever else their map holds for each point.
fn picked(arguments: &mut Arguments, points: &Points, indices: &[usize]) -> Result<Value, Error> {
    let pick = |all: &[f64]| indices.iter().map(|&index| all[index]).collect::<Vec<_>>();
    let Some(map) = points.map else { return arguments.columns(&[("x", &pick(&points.x)), ("y", &pick(&points.y))]) };
    arguments.end()?;
    let machine = &mut arguments.call.machine;
    let mut entries = machine.entries(map)?;
    for (_, value) in entries.iter_mut().filter(|(_, value)| matches!(value, Value::Array(_))) {
        let cells = machine.cells(*value)?;
        if cells.len() == points.x.len() && cells.iter().all(|cell| cell.as_number().is_some()) {
            *value = machine.new_array(indices.iter().map(|&index| cells[index]).collect());
        }
    }
    Ok(machine.new_map(entries))
}

pub fn sort_by_x(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let mut order: Vec<_> = (0..points.x.len()).collect();
    order.order_by(|&a, &b| points.x[a].total_cmp(&points.x[b]));
    picked(&mut arguments, &points, &order)
}

pub fn between(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let (from, to) = arguments.number()?.zip(arguments.number()?).ok_or("between() needs both ends of the range")?;
    let inside = (0..points.x.len()).filter(|&index| (from.min(to)..=from.max(to)).contains(&points.x[index]));
    picked(&mut arguments, &points, &inside.collect::<Vec<_>>())
}

pub fn interpolate(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let (curve, at) = (points.curve()?, arguments.take("the X to read at")?);
    let read: Box<dyn Fn(f64) -> Result<f64, String>> = match arguments.string()?.as_deref() {
        None | Some("linear") => Box::new(|x| curve.linear(x)),
        Some("spline") => Box::new(curve.spline()),
        Some(other) => return Err(format!("interpolate() knows \"linear\" and \"spline\", not \"{other:.40}\"").into()),
    };
    arguments.end()?;
    if let Some(x) = arguments.call.value(at).as_number() {
        return finite(arguments.call, read(x)?);
    }
    let x = arguments.call.numbers(at)?;
    let y = x.iter().map(|&x| read(x)).collect::<Result<Vec<_>, _>>()?;
    arguments.new_y(&Points { x, ..points }, &y)
}

/// `order` is 0 for the values and 1 for the slopes.
fn local_fits(call: &mut Call, usual_window: usize, order: usize) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let (curve, window, degree) =
        (points.curve()?, arguments.count(1 + 2 * order, usual_window)?, arguments.count(order, 2)?);
    if window.is_multiple_of(2) || degree > HIGHEST_DEGREE {
        return Err(format!(
            "{}() needs an odd number of points, and a degree up to {HIGHEST_DEGREE}",
            arguments.call.name()
        )
        .into());
    }
    let mut fits = Vec::new();
    for index in 0..curve.x.len() {
        arguments.call.work(window.min(curve.x.len()) * (degree + 1))?;
        fits.push(curve.local_fit(index, window, degree)[order]);
    }
    arguments.new_y(&points, &curve.as_given(&fits))
}

pub fn smooth(call: &mut Call) -> Result<Value, Error> {
    local_fits(call, 7, 0)
}

pub fn derivative(call: &mut Call) -> Result<Value, Error> {
    local_fits(call, 3, 1)
}

pub fn integral(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let curve = arguments.points()?.curve()?;
    let (from, to) = (arguments.number()?.unwrap_or(curve.range().0), arguments.number()?.unwrap_or(curve.range().1));
    arguments.end()?;
    finite(call, curve.integral(from, to)?)
}

pub fn running_integral(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let curve = points.curve()?;
    arguments.new_y(&points, &curve.as_given(&curve.running_integral()))
}

pub fn peaks(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let curve = arguments.points()?.curve()?;
    let (low, high) = extent(&curve.y);
    let least = arguments.number()?.unwrap_or(USUAL_PROMINENCE * (high - low));
    arguments.end()?;
    let found = peaks::find(&curve, least, |steps| call.work(steps))?;
    let mut column =
        |of: &dyn Fn(&peaks::Peak) -> f64| call.machine.new_numbers(&found.iter().map(of).collect::<Vec<_>>());
    let (x, y) = (column(&|peak| curve.x[peak.index])?, column(&|peak| curve.y[peak.index])?);
    let (prominence, width) = (column(&|peak| peak.prominence)?, column(&|peak| peak.width)?);
    let index =
        call.machine.new_array(found.iter().map(|peak| Value::Int(curve.given_index(peak.index) as i64)).collect());
    Ok(call.machine.new_map([("x", x), ("y", y), ("index", index), ("prominence", prominence), ("width", width)]))
}

fn transform(call: &mut Call, direction: FftDirection) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let first = arguments.take("an array")?;
    let (real, imaginary) = match arguments.call.value(first) {
        map @ Value::Map(_) => (
            arguments.column(map, "re")?.ok_or("the map has no `re`: for a curve, use spectrum(), or give its y")?,
            arguments.column(map, "im")?,
        ),
        _ => (
            arguments.call.numbers(first)?,
            arguments.optional().map(|index| arguments.call.numbers(index)).transpose()?,
        ),
    };
    let imaginary = imaginary.unwrap_or_else(|| vec![0.0; real.len()]);
    if real.is_empty() || real.len() != imaginary.len() {
        return Err(
            format!("{}() needs some values, and as many imaginary parts as real ones", arguments.call.name()).into()
        );
    }
    arguments.call.reserve(3 * real.len())?;
    arguments.call.work(50 * real.len())?;
    let (real, imaginary) = spectrum::transform(&real, &imaginary, direction);
    arguments.columns(&[("re", &real), ("im", &imaginary)])
}

pub fn fft(call: &mut Call) -> Result<Value, Error> {
    transform(call, FftDirection::Forward)
}

pub fn ifft(call: &mut Call) -> Result<Value, Error> {
    transform(call, FftDirection::Inverse)
}

pub fn spectrum(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let curve = points.curve()?;
    arguments.call.reserve(3 * curve.x.len())?;
    arguments.call.work(50 * curve.x.len())?;
    let spectrum = spectrum::of(&curve)?;
    arguments.end()?;
    arguments.derived(&points, &[("x", &spectrum.frequency), ("y", &spectrum.amplitude), ("phase", &spectrum.phase)])
}
