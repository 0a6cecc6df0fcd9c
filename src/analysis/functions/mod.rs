//! The analysis as functions of DTC.

mod arguments;
mod fitting;
mod signal;
#[cfg(test)]
mod tests;

pub use arguments::{Arguments, Points, place};
pub use fitting::model_of;

use super::measure::{self, Place};
use super::statistics;
use crate::dtc::{Builtin, Call, Error, Value};

/// Where a function takes `x, y`, one map with those keys will do, so it needs one argument less.
pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("mean", &["values"], "The mean of an array.", |call| of_sample(call, 1, statistics::mean)),
    Builtin::new("median", &["values"], "The middle value of an array.", |call| {
        of_sample(call, 1, |values| statistics::quantile(values.to_vec(), 0.5))
    }),
    Builtin::new("variance", &["values"], "The variance of a sample, with n - 1 below the line.", |call| {
        of_sample(call, 2, |values| statistics::covariance(values, values))
    }),
    Builtin::new("stdev", &["values"], "The standard deviation of a sample, with n - 1 below the line.", |call| {
        of_sample(call, 2, statistics::deviation)
    }),
    Builtin::new("quantile", &["values", "share"], "The value below which this share of an array lies.", quantile),
    Builtin::new("correlation", &["x", "y?"], "Pearson's coefficient of correlation.", correlation),
    Builtin::new(
        "histogram",
        &["values", "bins = 10"],
        "The middles of equal bins and their counts, as x and y.",
        histogram,
    ),
    Builtin::new(
        "sortByX",
        &["x", "y?"],
        "The points in the order of their X, as a map with x and y.",
        signal::sort_by_x,
    ),
    Builtin::new(
        "between",
        &["x", "y", "from", "to?"],
        "The points whose X is in a range, as a map with x and y.",
        signal::between,
    ),
    Builtin::new(
        "interpolate",
        &["x", "y", "at?", "how = \"linear\""],
        "Y at an X, or at an array of them, by \"linear\" or \"spline\".",
        signal::interpolate,
    ),
    Builtin::new(
        "smooth",
        &["x", "y?", "points = 7", "degree = 2"],
        "Each Y from a polynomial fitted to an odd number of points around it.",
        signal::smooth,
    ),
    Builtin::new(
        "derivative",
        &["x", "y?", "points = 3", "degree = 2"],
        "The slope at each X, of a polynomial fitted to the points around it.",
        signal::derivative,
    ),
    Builtin::new("integral", &["x", "y?", "from?", "to?"], "The area under a curve, by trapezoids.", signal::integral),
    Builtin::new(
        "runningIntegral",
        &["x", "y?"],
        "The area under a curve from its least X up to each.",
        signal::running_integral,
    ),
    Builtin::new(
        "peaks",
        &["x", "y?", "prominence?"],
        "The x, y, index, prominence and width of the peaks, down to 5% of the range of Y.",
        signal::peaks,
    ),
    Builtin::new(
        "fft",
        &["re", "im?"],
        "The discrete Fourier transform, as a map with re and im. It also takes such a map.",
        signal::fft,
    ),
    Builtin::new("ifft", &["re", "im?"], "The inverse of fft.", signal::ifft),
    Builtin::new(
        "spectrum",
        &["x", "y?"],
        "The cosines in a curve: frequency as x, amplitude as y, and phase.",
        signal::spectrum,
    ),
    Builtin::new(
        "fit",
        &["x", "y", "model?", "start?", "options?"],
        "The values, errors and residuals of a fit of a formula, a function or a model like \"gaussian\".",
        fitting::fit,
    ),
    Builtin::new("predict", &["fit", "x"], "The fitted model at an X, or at an array of them.", fitting::predict),
    Builtin::new("distance", &["from", "to"], "The distance between two points like [3, 4].", |call| {
        let length = measure::length(&[place(call, 0)?, place(call, 1)?]);
        finite(call, length)
    }),
    Builtin::new("angle", &["from", "corner", "to"], "The angle at a corner between two points, in radians.", |call| {
        let angle = measure::angle(place(call, 0)?, place(call, 1)?, place(call, 2)?);
        finite(call, angle.ok_or("there is no angle, since a point is on the corner")?)
    }),
    Builtin::new("pathLength", &["x", "y?"], "The length of a path. It also takes an array of points.", |call| {
        let length = measure::length(&outline(call)?);
        finite(call, length)
    }),
    Builtin::new("area", &["x", "y?"], "The area of a polygon. It also takes an array of points.", |call| {
        let corners = outline(call)?;
        for side in 0..corners.len() {
            call.work(side)?;
            if measure::crosses_an_earlier_side(&corners, side) {
                return Err("the polygon has no one area, since its sides cross".into());
            }
        }
        finite(call, measure::area(&corners))
    }),
];

fn finite(call: &Call, value: f64) -> Result<Value, Error> {
    Value::finite(value, || format!("{}()", call.name()))
}

fn sample(call: &mut Call, least: usize) -> Result<Vec<f64>, Error> {
    let values = call.numbers(0)?;
    call.work(10 * values.len())?;
    if values.len() < least {
        return Err(format!("{}() needs {least} or more values, and has {}", call.name(), values.len()).into());
    }
    Ok(values)
}

fn of_sample(call: &mut Call, least: usize, statistic: fn(&[f64]) -> f64) -> Result<Value, Error> {
    let value = statistic(&sample(call, least)?);
    finite(call, value)
}

fn quantile(call: &mut Call) -> Result<Value, Error> {
    let (values, share) = (sample(call, 1)?, call.number(1)?);
    if !(0.0..=1.0).contains(&share) {
        return Err("quantile() needs a share from 0 to 1".into());
    }
    finite(call, statistics::quantile(values, share))
}

fn correlation(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let Points { x, y, .. } = arguments.points()?;
    arguments.end()?;
    let varies = |values: &[f64]| values.iter().any(|&value| value != values[0]);
    if !(varies(&x) && varies(&y)) {
        return Err("there is no correlation unless both X and Y vary".into());
    }
    finite(call, statistics::correlation(&x, &y))
}

fn histogram(call: &mut Call) -> Result<Value, Error> {
    let values = sample(call, 1)?;
    let mut arguments = Arguments::of(call);
    arguments.optional();
    let bins = arguments.count(1, 10)?;
    arguments.call.reserve(bins.saturating_mul(2))?;
    let (middles, counts) = statistics::histogram(&values, bins);
    arguments.columns(&[("x", &middles), ("y", &counts)])
}

fn outline(call: &mut Call) -> Result<Vec<Place>, Error> {
    if call.count() == 1 && matches!(call.value(0), Value::Array(_)) {
        let places = call.rows(0)?.into_iter().map(|row| row.try_into().ok()).collect::<Option<_>>();
        return places.ok_or_else(|| format!("{}() needs points like [3, 4]", call.name()).into());
    }
    let mut arguments = Arguments::of(call);
    let places = arguments.points()?.places();
    arguments.end()?;
    Ok(places)
}
