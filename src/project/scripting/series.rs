//! Series as maps of arrays, and new series from arrays.

use super::host::Host;
use super::{Figure, Voice};
use crate::analysis::functions::Arguments;
use crate::analysis::measure::Place;
use crate::analysis::statistics::extent;
use crate::axes::{Axis, AxisReference, Calibration};
use crate::dtc::{Call, Error, Value};
use crate::geometry::{Pixel, Size};
use crate::number;
use crate::project::{Data, ErrorBar, Point, Project};

const MOST_POINTS: usize = 200_000;
const MOST_SERIES: usize = 500;
const BLURRED: &str = "its smallest values are kept to worse than 1%: store their logarithms instead";
/// What a row costs, in the steps of the interpreter.
const STEPS_FOR_A_POINT: usize = 200;
/// A series is kept as pixels. It must give its values back to this share of their range.
const MOST_LOSS: f64 = 1e-4;

pub fn series(call: &mut Call) -> Result<Value, Error> {
    let which = call.has(0).then(|| call.machine.text(call.value(0))).transpose()?;
    let host = Host::of(call.machine)?;
    let project = &host.situation.project;
    let series = &project.series[which.map_or(Ok(host.situation.series), |which| project.find_series(&which))?];
    let (name, numbers) = (series.name.clone(), project.numbers_of(series)?);
    let warnings: Vec<_> = numbers.warnings.iter().cloned().chain(numbers.remarks_on_texts()).collect();
    warnings.iter().for_each(|warning| host.print(Voice::Warning, warning));
    call.work(numbers.rows.len().saturating_mul(STEPS_FOR_A_POINT))?;
    let mut columns = vec![("x", numbers.along(Axis::X)), ("y", numbers.along(Axis::Y))];
    for (axis, keys) in [(Axis::Y, ["e1", "e2"]), (Axis::X, ["xe1", "xe2"])] {
        columns.extend(keys.into_iter().zip(numbers.errors(axis).into_iter().flatten()));
    }
    columns.push(("px", numbers.rows.iter().map(|row| row.at.x).collect()));
    columns.push(("py", numbers.rows.iter().map(|row| row.at.y).collect()));
    let machine = &mut call.machine;
    let mut entries = vec![("name", machine.new_string(&name))];
    for (key, column) in columns {
        entries.push((key, machine.new_numbers(&column)?));
    }
    let warnings = warnings.iter().map(|warning| machine.new_string(warning)).collect();
    entries.extend([("traced", Value::Int(numbers.is_traced.into())), ("warnings", machine.new_array(warnings))]);
    Ok(machine.new_map(entries))
}

pub fn names(call: &mut Call) -> Result<Value, Error> {
    let project = Host::of(call.machine)?.situation.project.clone();
    let names = project.series.iter().map(|series| call.machine.new_string(&series.name)).collect();
    Ok(call.machine.new_array(names))
}

/// The values of a new series.
struct Computed {
    points: Vec<Place>,
    /// Upward and downward.
    errors: Option<[Vec<f64>; 2]>,
}

pub fn add(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let (name, points) = (arguments.string()?.unwrap_or_default(), arguments.points()?);
    let errors = match arguments.optional().map(|index| arguments.call.numbers(index)).transpose()? {
        Some(errors) => arguments.as_many(&points.x, &errors, "errors").map(|()| Some([errors.clone(), errors]))?,
        None => arguments.errors_of(&points)?,
    };
    arguments.end()?;
    let mut warnings = arguments.warnings_of(&points)?;
    let is_traced = points.map.and_then(|map| call.machine.field(map, "traced")) == Some(Value::Int(1));
    warnings.extend(
        is_traced.then(|| "its points were computed from a trace, and are not independent measurements".into()),
    );
    if name.trim().is_empty() || name.len() > 200 || !(1..=MOST_POINTS).contains(&points.x.len()) {
        return Err(format!("addSeries() needs a short name, and from 1 to {MOST_POINTS} points").into());
    }
    if errors.iter().flatten().flatten().any(|&error| error < 0.0) {
        return Err("an error is a distance, so it cannot be below zero".into());
    }
    call.work(points.x.len() * STEPS_FOR_A_POINT)?;
    let host = Host::of(call.machine)?;
    let mut project = host.situation.project.clone();
    let index = project.computed_series(&name, host.situation.series)?;
    let has_own_axes = project.place(index, host.situation.series, &Computed { points: points.places(), errors })?;
    let kept = project.numbers_of(&project.series[index])?;
    // Values around zero are no worse for being small.
    let is_blurred = |given: &[f64], axis| {
        given.iter().all(|value| value * given[0] > 0.0)
            && given.iter().zip(kept.along(axis)).any(|(a, b)| (a - b).abs() > 0.01 * a.abs())
    };
    if is_blurred(&points.x, Axis::X) || is_blurred(&points.y, Axis::Y) {
        host.print(Voice::Warning, BLURRED);
        warnings.push(BLURRED.into());
    }
    let shared: Vec<_> = project.own_doubts().iter().map(ToString::to_string).collect();
    project.series[index].warnings = warnings.into_iter().filter(|it| !shared.contains(it)).map(Into::into).collect();
    let remark = if has_own_axes { ", on axes of its own, since the figure's cannot hold them" } else { "" };
    host.print(Voice::Plain, &format!("the series `{name}` has {} points{remark}", points.x.len()));
    (host.situation.project, host.figure) = (project, None);
    Ok(Value::Nothing)
}

impl Project {
    /// The index of the computed series of this name, which is added if there is none.
    fn computed_series(&mut self, name: &str, like: usize) -> Result<usize, String> {
        let index = match self.series.iter().position(|series| series.name == name) {
            Some(index) if self.series[index].is_computed || !self.series[index].has_data() => index,
            Some(_) => return Err(format!("`{name}` holds points from the picture: choose another name")),
            None if self.series.len() >= MOST_SERIES => return Err(format!("there may be {MOST_SERIES} series")),
            None => self.add_series(name, like)?,
        };
        self.series[index].is_computed = true;
        self.series[index].dismiss_warnings();
        Ok(index)
    }

    /// Gives a series these values, on the calibration of another if that can hold them. Tells if it took its own.
    fn place(&mut self, index: usize, like: usize, values: &Computed) -> Result<bool, String> {
        let name = format!("axes of {}", self.series[index].name);
        let own = self.calibrations.iter().position(|calibration| calibration.name == name);
        // Other series may have been put on it since, and their values must not change.
        let own = own.filter(|&own| self.users_of(own).all(|user| user.name == self.series[index].name));
        self.series[index].calibration = self.series[like].calibration;
        if Some(self.series[index].calibration) != own && self.try_to_place(index, values).is_ok() {
            return own.map_or(Ok(()), |own| self.remove_calibration(own)).map(|()| false);
        }
        let own = own.unwrap_or(self.calibrations.len());
        self.calibrations.resize_with(self.calibrations.len().max(own + 1), Calibration::default);
        self.calibrations[own] = Calibration { name, ..values.calibration(self.picture.size) };
        self.series[index].calibration = own;
        self.try_to_place(index, values).map(|()| true)
    }

    fn try_to_place(&mut self, index: usize, values: &Computed) -> Result<(), String> {
        let (figure, size) = (Figure::of(self, &self.series[index])?, self.picture.size);
        let pixel = |place: Place| figure.pixel(place).map_err(|error| error.0);
        let point = |(row, &[x, y]): (usize, &Place)| {
            let y_error = match values.errors.as_ref().map(|[up, down]| (up[row], down[row])) {
                None | Some((0.0, 0.0)) => None,
                Some((up, down)) if up == down => Some(ErrorBar::Symmetric(pixel([x, y + up])?)),
                Some((up, down)) => Some(ErrorBar::Asymmetric(pixel([x, y + up])?, pixel([x, y - down])?)),
            };
            let at = Some(pixel([x, y])?).filter(|&at| size.contains(at)).ok_or("a point is outside the picture")?;
            Ok::<_, String>(Point { y_error, ..Point::new(at) })
        };
        self.series[index].data = Data::Points(values.points.iter().enumerate().map(point).collect::<Result<_, _>>()?);
        let numbers = self.numbers_of(&self.series[index])?;
        let is_kept = |axis: Axis| {
            let given = values.along(axis);
            let (low, high) = extent(&given);
            let slack = MOST_LOSS * if low < high { high - low } else { high.abs() };
            given.iter().zip(numbers.along(axis)).all(|(given, kept)| (given - kept).abs() <= slack)
        };
        match is_kept(Axis::X) && is_kept(Axis::Y) {
            true => Ok(()),
            false => Err("these values differ too little to be kept as places in the picture".into()),
        }
    }
}

impl Computed {
    fn along(&self, axis: Axis) -> Vec<f64> {
        self.points.iter().map(|point| point[axis as usize]).collect()
    }

    /// Linear axes on which they fill the picture.
    fn calibration(&self, size: Size) -> Calibration {
        let at = |x: f64, y: f64| Some(Pixel::new(x * f64::from(size.width), y * f64::from(size.height)).rounded());
        let references = |axis: Axis, far: Option<Pixel>| {
            let (low, high) = match extent(&self.along(axis)) {
                (low, high) if low < high => (low, high),
                (only, _) => (only, only + if only == 0.0 { 1.0 } else { only.abs() }),
            };
            [(at(0.05, 0.95), low), (far, high)].map(|(at, value)| AxisReference { at, value: number::text(value) })
        };
        let (x_refs, y_refs) = (references(Axis::X, at(0.95, 0.95)), references(Axis::Y, at(0.05, 0.05)));
        Calibration { x_refs: x_refs.into(), y_refs: y_refs.into(), ..Calibration::default() }
    }
}
