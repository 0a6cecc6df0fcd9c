//! `plot` and `overlay`: from what they are given to points.

use std::sync::Arc;

use super::host::Host;
use super::{Look, Place, Plot, Plots, Voice};
use crate::analysis::functions::{Arguments, model_of};
use crate::analysis::statistics::extent;
use crate::analysis::{fit, measure};
use crate::dtc::{Call, Error, ErrorKind, Program, Value};

const MOST_PLOTS: usize = 20;
const MOST_POINTS: usize = 200_000;
const SAMPLES: usize = 500;
/// Up to so many points are drawn as dots, and more as a line.
const MOST_DOTS: usize = 60;
const USUAL_RANGE: (f64, f64) = (-10.0, 10.0);

#[derive(Default)]
struct Options {
    name: Option<String>,
    look: Option<Look>,
    is_logarithmic: [bool; 2],
}

type Formula<'a> = dyn FnMut(&mut Call, f64) -> Result<Value, Error> + 'a;

pub fn plot(call: &mut Call, place: Place) -> Result<Value, Error> {
    let (first, last) = (call.value(0), call.value(call.count() - 1));
    let has_options = call.count() > 1 && matches!(last, Value::Map(_));
    let options = if has_options { options(call)? } else { Options::default() };
    let count = call.count() - usize::from(has_options);
    if place == Place::Figure {
        Host::of(call.machine)?.figure()?;
    }
    let mut plots = Vec::new();
    let is_log = options.is_logarithmic[0];
    if let Some(model) = model_of(call, first)? {
        let data = data_of_fit(call)?;
        let own = extent(&data.points.iter().map(|point| point[0]).collect::<Vec<_>>());
        let (places, values) = (places(call, count, place, Some(own), is_log)?, model.start());
        let mut formula = |call: &mut Call, x| Ok(Value::Float(model.values(call, &values, &[x])?[0]));
        plots.extend((place == Place::Pane).then_some(data));
        plots.push(sampled(call, "fit", &places, &mut formula)?);
    } else if matches!(first, Value::Function(_) | Value::String(_)) {
        let places = places(call, count, place, None, is_log)?;
        plots.push(of_function(call, &places)?);
    } else {
        plots.push(of_points(call, count)?);
    }
    if let Some(plot) = plots.last_mut() {
        plot.look = options.look.unwrap_or(plot.look);
        plot.name = format!("{:.40}", options.name.as_ref().unwrap_or(&plot.name));
    }
    plots.into_iter().try_for_each(|plot| put_up(Host::of(call.machine)?, place, plot, options.is_logarithmic))?;
    Ok(Value::Nothing)
}

fn options(call: &mut Call) -> Result<Options, Error> {
    let mut options = Options::default();
    for (key, value) in call.entries(call.count() - 1)? {
        match (key.as_str(), call.machine.text(value)?.as_str()) {
            ("name", name) => options.name = Some(name.into()),
            ("style", "line") => options.look = Some(Look::Line),
            ("style", "dots") => options.look = Some(Look::Dots),
            ("style", _) => return Err("`style` is \"line\" or \"dots\"".into()),
            ("logX" | "logY", _) => {
                options.is_logarithmic[usize::from(key == "logY")] = value.as_number() != Some(0.0);
            }
            _ => {
                let known = "name, style, logX and logY. Each plot takes a call of its own";
                return Err(format!("{}() has no option `{key:.40}`; it has {known}", call.name()).into());
            }
        }
    }
    Ok(options)
}

/// The plots of one script are shown together, in the place of those of another.
fn put_up(host: &mut Host, place: Place, plot: Plot, is_logarithmic: [bool; 2]) -> Result<(), Error> {
    let (slot, situation) = (&mut host.board.plots[place as usize], &host.situation);
    slot.take_if(|plots| plots.by.number != host.script.number);
    let series = situation.project.series[situation.series].name.clone();
    let plots = slot.get_or_insert_with(|| Plots { by: host.script.clone(), all: Vec::new(), is_logarithmic, series });
    let points: usize = plots.all.iter().map(|plot| plot.points.len()).sum();
    if plots.all.len() == MOST_PLOTS || points + plot.points.len() > MOST_POINTS {
        return Err(format!("there may be {MOST_PLOTS} plots in one place, with {MOST_POINTS} points in all").into());
    }
    plots.all.push(Arc::new(plot));
    plots.is_logarithmic = [0, 1].map(|axis| plots.is_logarithmic[axis] || is_logarithmic[axis]);
    host.board.latest = place;
    Ok(())
}

fn of_points(call: &mut Call, count: usize) -> Result<Plot, Error> {
    let first = call.value(0);
    if count > 1 + usize::from(matches!(first, Value::Array(_))) {
        return Err(format!("{}() has too many arguments: each plot takes a call of its own", call.name()).into());
    }
    let (points, errors): (Vec<measure::Place>, _) = match first {
        Value::Array(_) if count == 1 => ((0..).zip(call.numbers(0)?).map(|(x, y)| [f64::from(x), y]).collect(), None),
        _ => {
            let mut arguments = Arguments::of(call);
            let points = arguments.points()?;
            (points.places(), arguments.errors_of(&points)?)
        }
    };
    let bars = errors.iter().flat_map(|[up, down]| {
        points.iter().zip(up.iter().zip(down)).map(|(&[x, y], (up, down))| [[x, y - down], [x, y + up]])
    });
    let name = call.machine.field(first, "name").map_or(Ok(String::new()), |name| call.machine.text(name))?;
    let look = if points.len() <= MOST_DOTS { Look::Dots } else { Look::Line };
    Ok(Plot { name, look, bars: bars.collect(), points })
}

fn data_of_fit(call: &mut Call) -> Result<Plot, Error> {
    let (fit, mut arguments) = (call.value(0), Arguments::of(call));
    let (fitted, residuals) = (arguments.points()?.places(), arguments.column(fit, "residuals")?.unwrap_or_default());
    let points = fitted.into_iter().zip(residuals).map(|([x, y], residual)| [x, y + residual]).collect();
    Ok(Plot { name: "data".into(), look: Look::Dots, points, bars: Vec::new() })
}

fn of_function(call: &mut Call, places: &[f64]) -> Result<Plot, Error> {
    let (given, host) = (call.value(0), Host::of(call.machine)?);
    // A script that is repeated may set a variable that a later one has tied to a control.
    let others = host.board.controls.iter().filter(|control| host.is_repeat && control.by.number != host.script.number);
    others.cloned().collect::<Vec<_>>().iter().for_each(|control| _ = control.impose(call.machine));
    let text = call.machine.text(given)?;
    if let Value::Function(_) = given {
        return sampled(call, &text, places, &mut |call, x| call.apply(given, &[Value::Float(x)]));
    }
    let function = call.machine.compile(&Program::parse("the formula", &text)?, &["x".into()]);
    let host = Host::of(call.machine)?;
    fit::traps_in(&text).iter().for_each(|trap| host.print(Voice::Warning, trap));
    sampled(call, &text, places, &mut |call, x| call.machine.call(function, &[Value::Float(x)]))
}

/// Where a function is read: in the range that is given, or else its own, that of the plots so far, or the figure's.
fn places(
    call: &mut Call,
    count: usize,
    place: Place,
    own: Option<(f64, f64)>,
    is_log: bool,
) -> Result<Vec<f64>, Error> {
    let given = match count {
        1 => None,
        3 => Some((call.number(1)?, call.number(2)?)),
        _ => return Err(format!("{}() needs both ends of the range of X, or neither", call.name()).into()),
    };
    let host = Host::of(call.machine)?;
    let figure = host.figure().ok().and_then(|figure| figure.x_range());
    let earlier = host.board.plots(place).filter(|plots| plots.by.number == host.script.number && place == Place::Pane);
    let x: Vec<_> = earlier.iter().flat_map(|plots| &plots.all).flat_map(|plot| &plot.points).map(|at| at[0]).collect();
    let usual = own.or(Some(extent(&x)).filter(|(low, high)| low < high));
    let (from, to) = given.or(usual).or(figure.map(|(low, high, _)| (low, high))).unwrap_or(USUAL_RANGE);
    let is_log = match place {
        Place::Pane => is_log || earlier.is_some_and(|plots| plots.is_logarithmic[0]),
        Place::Figure => figure.is_some_and(|(.., is_log)| is_log),
    };
    let at = |share: f64| match is_log && from > 0.0 && to > 0.0 {
        true => from.powf(1.0 - share) * to.powf(share),
        false => from * (1.0 - share) + to * share,
    };
    Ok((0..=SAMPLES).map(|index| at(index as f64 / SAMPLES as f64)).collect())
}

/// It has a gap where the function fails, and fails itself if that is everywhere.
fn sampled(call: &mut Call, name: &str, places: &[f64], formula: &mut Formula) -> Result<Plot, Error> {
    let (mut points, mut fault) = (Vec::new(), None);
    for &x in places {
        let number =
            |value: Value| value.as_number().ok_or_else(|| format!("the function gives {}", value.kind()).into());
        match formula(call, x).and_then(number) {
            Ok(y) => points.push([x, y]),
            Err(error) if error.kind() == ErrorKind::Run => {
                fault.get_or_insert(error);
                points.push([x, f64::NAN]);
            }
            Err(error) => return Err(error),
        }
    }
    match fault.filter(|_| points.iter().all(|point| point[1].is_nan())) {
        Some(fault) => Err(fault),
        None => Ok(Plot { name: name.into(), look: Look::Line, points, bars: Vec::new() }),
    }
}
