//! From a project to the JSON. Axes are matched by the values that they give, whatever their system is called.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use jiff::tz::TimeZone;
use serde_json::{Map, Value as Json};

use super::axes::{miss, pixels, readings};
use super::read::SLACK;
use super::schema::{Axes, Dataset, Datum, ERROR_KEYS, File, Mark};
use crate::axes::{Axis, Calibration, Mapping, Value};
use crate::dtc::dates;
use crate::formats::import::{Draft, Source};
use crate::formats::{ExportError, json, png};
use crate::geometry::Pixel;
use crate::number;
use crate::project::{Project, Row, Series, Table};

/// Axes that would be further off than this many pixels are not written.
const MOST_MISS: f64 = 2.0;
const CHECKED_POINTS: usize = 50;
const DATE_TRANSLATORS: [&str; 4] = ["date", "datetime", "time", "day-month"];

/// A calibration as WebPlotDigitizer will have it.
struct Written {
    axes: Axes,
    mapping: Mapping,
    /// The most that its values are from the project's, in pixels.
    miss: f64,
}

pub fn render_json(project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
    let mut file = File { version: vec![4, 2], ..File::default() };
    let written = written_axes(project, table)?;
    for (series, own) in filled(project).zip(&table.series) {
        let known = written[series.calibration].as_ref().filter(|_| series.needs_calibration());
        let Some(Written { axes, mapping, .. }) = known else { continue };
        let points = project.points_of(series).unwrap_or_default();
        let mut keys = Vec::new();
        let datum = |(index, row): (usize, &Row)| {
            // A row's own place is rounded.
            let at = points.get(index).map(|point| point.at).filter(|at| at.distance(row.at) < SLACK).unwrap_or(row.at);
            let value = mapping.value(at).ok().map(|Value { x, y }| {
                let rest = axes.is_range100.map(|is_percent| if is_percent { 100.0 } else { 1.0 } - x - y);
                [x, y].into_iter().chain(rest).map(Some).collect()
            });
            let notes = notes(row, table);
            keys.extend(notes.keys().filter(|key| !keys.contains(*key)).cloned().collect::<Vec<_>>());
            Datum { x: at.x, y: at.y, value, metadata: if notes.is_empty() { Json::Null } else { notes.into() } }
        };
        let data = own.rows.iter().enumerate().map(datum).collect();
        file.dataset_coll.push(Dataset {
            name: own.name.clone(),
            axes_name: axes.name.clone(),
            color: series.mark_color.map(|color| color.0.into_iter().chain([255]).map(f64::from).collect()),
            metadata_keys: Some(keys),
            data,
            ..Dataset::default()
        });
    }
    file.axes_coll = written.into_iter().flatten().map(|written| written.axes).collect();
    json::bytes_of(&file)
}

pub fn render_archive(project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
    let picture = project.load_picture();
    let picture = picture.map_err(|error| ExportError(format!("{error}; the format wpd-json needs no picture")))?;
    super::archive::pack(&render_json(project, table)?, &png::encoded(picture.pixels())?).map_err(ExportError::of)
}

/// What WebPlotDigitizer cannot hold.
pub fn doubts(project: &Project, table: &Table, has_picture: bool) -> Vec<String> {
    let mut doubts = Vec::new();
    let written = project.calibrations.iter().zip(written_axes(project, table).unwrap_or_default());
    for (index, (calibration, written)) in written.enumerate() {
        let (Some(Written { miss, axes, .. }), name, system) = (written, &calibration.name, &calibration.axes) else {
            continue;
        };
        let own = filled(project).zip(&table.series).filter(|(series, _)| series.calibration == index);
        if axes.kind == "PolarAxes" && own.flat_map(|(_, own)| &own.rows).any(|row| row.value.y < 0.0) {
            doubts.push(format!(
                "WebPlotDigitizer has no angles below 0, so those on `{name}` will come out a turn higher"
            ));
        }
        if miss > MOST_MISS {
            doubts.push(format!("WebPlotDigitizer has no axes like `{name}` ({system}), so it will give pixels there"));
        } else if miss > SLACK {
            doubts.push(format!("WebPlotDigitizer's values on `{name}` will be up to {miss:.2} px from these"));
        }
        for translator in [&calibration.x_translator, &calibration.y_translator] {
            if is_date(translator) && !project.time_zone.is_empty() {
                doubts.push("WebPlotDigitizer has no time zones, so it will show times in UTC".into());
            } else if !is_date(translator) && !["", "none"].contains(&translator.as_str()) {
                doubts.push(format!("WebPlotDigitizer cannot hold the translator `{translator:.60}`"));
            }
        }
    }
    if table.rows().any(|row| row.e1.or(row.xe1).is_some() || !row.computed.is_empty()) {
        doubts.push("WebPlotDigitizer holds error bars and computed columns only as fixed notes on the points".into());
    }
    let keys: BTreeSet<_> = table.rows().flat_map(json::further).map(|(key, _)| key.name()).collect();
    if !keys.is_empty() {
        doubts.push(format!(
            "WebPlotDigitizer holds {} only as fixed notes on the points",
            Vec::from_iter(keys).join(", ")
        ));
    }
    if table.series.iter().any(|series| series.facts.titles.iter().any(|title| !title.is_empty())) {
        doubts.push("WebPlotDigitizer cannot hold the titles of the axes".into());
    }
    if filled(project).any(|series| !series.needs_calibration()) {
        doubts.push("WebPlotDigitizer cannot hold sectors, so they are left out".into());
    }
    if !has_picture && (project.prepare != Default::default() || project.picture.selection != Default::default()) {
        doubts.push("the positions are those in the picture as unplot shows it, which only the .tar holds".into());
    }
    doubts.dedup();
    doubts
}

fn filled(project: &Project) -> impl Iterator<Item = &Series> {
    project.series.iter().filter(|series| series.has_data())
}

fn is_date(translator: &str) -> bool {
    DATE_TRANSLATORS.contains(&translator.split(':').next().unwrap_or_default().trim())
}

fn notes(row: &Row, table: &Table) -> Map<String, Json> {
    let errors = ERROR_KEYS.into_iter().zip([row.e1, row.e2, row.xe1, row.xe2]);
    let errors = errors.filter_map(|(key, error)| Some((key.into(), error?.into())));
    errors
        .chain(json::further(row).map(|(key, value)| (key.name().into(), value)))
        .chain(json::computed(row, table))
        .collect()
}

/// One for each calibration, and `None` for those that are neither complete nor needed.
fn written_axes(project: &Project, table: &Table) -> Result<Vec<Option<Written>>, ExportError> {
    let write = |(index, calibration): (usize, &Calibration)| {
        let Ok(mapping) = project.mapping(calibration) else { return Ok(None) };
        let own = filled(project).zip(&table.series).filter(|(series, _)| series.calibration == index);
        let spread = own.flat_map(|(_, own)| own.rows.iter().step_by(own.rows.len().div_ceil(CHECKED_POINTS).max(1)));
        let places = places(calibration);
        // Midway between the references, where two systems that agree on them differ most.
        let between = places.iter().flat_map(|a| places.iter().filter(move |b| *b != a).map(|b| a.lerp(*b, 0.4)));
        let probes: Vec<_> = spread.map(|row| row.at).chain(between).collect();
        let judged = candidates(calibration, &mapping).into_iter().filter_map(|axes| judged(axes, &mapping, &probes));
        let mut best = match judged.min_by(|a, b| a.miss.total_cmp(&b.miss)) {
            Some(best) if best.miss <= MOST_MISS => best,
            _ => Written {
                axes: Axes { kind: "ImageAxes".into(), ..Axes::default() },
                mapping: Draft::new(Source::Unnamed).mapping(&pixels()).map_err(ExportError::of)?,
                miss: f64::INFINITY,
            },
        };
        best.axes.name.clone_from(&calibration.name);
        Ok(Some(best))
    };
    project.calibrations.iter().enumerate().map(write).collect()
}

/// Reads the axes back as an import would, and compares.
fn judged(axes: Axes, own: &Mapping, probes: &[Pixel]) -> Option<Written> {
    let mut draft = Draft::new(Source::Unnamed);
    let reading = readings(&axes, &mut draft).ok()?.pop()?;
    let mapping = draft.mapping(&reading).ok()?;
    let miss_at = |&at: &Pixel| own.value(at).map_or(0.0, |it| miss(&axes, &reading, &mapping, at, &[it.x, it.y]));
    Some(Written { miss: probes.iter().map(miss_at).fold(SLACK, f64::max), axes, mapping })
}

/// Where the references are. A scale bar gets a third place, off its line.
fn places(calibration: &Calibration) -> Vec<Pixel> {
    let mut places = calibration.places();
    if let [start, end] = places[..] {
        places.push(start - (end - start).normal());
    }
    places
}

fn candidates(calibration: &Calibration, mapping: &Mapping) -> Vec<Axes> {
    let tidy_value = |at: Pixel| {
        let (value, worth) = (mapping.value(at).ok()?, mapping.pixel_worth(at).ok()?);
        Some(Value { x: number::rounded(value.x, worth.x * 1e-8), y: number::rounded(value.y, worth.y * 1e-8) })
    };
    let places = places(calibration);
    let Some(values) = places.iter().map(|&at| tidy_value(at)).collect::<Option<Vec<_>>>() else { return Vec::new() };
    let extreme = |pick: fn(f64, f64) -> f64| {
        values.iter().fold(values[0], |most, value| Value { x: pick(most.x, value.x), y: pick(most.y, value.y) })
    };
    let (low, high) = (extreme(f64::min), extreme(f64::max));
    let found = if calibration.axes.starts_with("polar") {
        // The radius may fall toward the rim.
        let is_degrees = !calibration.axes.starts_with("polar-rad");
        Some([high.x, low.x].into_iter().filter_map(|rim| polar(mapping, rim, is_degrees)).flatten().collect())
    } else if calibration.axes == "ternary" {
        ternary(mapping, high.x.max(high.y) > 1.5)
    } else if places.len() == 4 {
        cartesian(calibration, places.into_iter().zip(values).collect())
    } else {
        let corners = [low, Value { x: high.x, ..low }, low, Value { y: high.y, ..low }];
        let corners = corners.into_iter().map(|value| Some((mapping.pixel(value).ok()?, value)));
        corners.collect::<Option<_>>().and_then(|corners| cartesian(calibration, corners))
    };
    found.unwrap_or_default()
}

/// Texts, since WebPlotDigitizer reads a bare number as a date.
fn mark(at: Pixel, [dx, dy]: [String; 2]) -> Mark {
    Mark { px: at.x, py: at.y, dx: dx.into(), dy: dy.into() }
}

fn cartesian(calibration: &Calibration, places: Vec<(Pixel, Value)>) -> Option<Vec<Axes>> {
    let typed = |axis: Axis, value: Value| {
        let translator = [&calibration.x_translator, &calibration.y_translator][axis as usize];
        let value = value.along(axis);
        let date = || dates::write(value.round(), "yyyy/MM/dd HH:mm:ss", &TimeZone::UTC).ok();
        if is_date(translator) { date() } else { Some(number::text(value)) }
    };
    let marks = places.into_iter().map(|(at, value)| Some(mark(at, [typed(Axis::X, value)?, typed(Axis::Y, value)?])));
    let marks: Vec<_> = marks.collect::<Option<_>>()?;
    let scaled = |(is_log_x, is_log_y)| Axes {
        kind: "XYAxes".into(),
        is_log_x: Some(is_log_x),
        is_log_y: Some(is_log_y),
        no_rotation: Some(false),
        calibration_points: marks.clone(),
        ..Axes::default()
    };
    Some([(false, false), (true, false), (false, true), (true, true)].map(scaled).into())
}

fn polar(mapping: &Mapping, rim: f64, is_degrees: bool) -> Option<Vec<Axes>> {
    let turn = if is_degrees { 360.0 } else { TAU };
    let [zero, quarter, half] = [0.0, 0.25, 0.5].map(|share| mapping.pixel(Value { x: rim, y: share * turn }).ok());
    let (zero, origin) = (zero?, zero?.lerp(half?, 0.5));
    let midway = origin.lerp(zero, 0.5);
    let places = [(origin, 0.0), (zero, rim), (midway, mapping.value(midway).ok()?.x)];
    let is_clockwise = (zero - origin).cross(quarter? - origin) > 0.0;
    let scaled = |is_log| Axes {
        kind: "PolarAxes".into(),
        is_degrees: Some(is_degrees),
        is_clockwise: Some(is_clockwise),
        is_log: Some(is_log),
        // Numbers, since the program does arithmetic on these as they are.
        calibration_points: places.map(|(at, r)| Mark { px: at.x, py: at.y, dx: r.into(), dy: 0.into() }).into(),
        ..Axes::default()
    };
    Some([false, true].map(scaled).into())
}

fn ternary(mapping: &Mapping, is_percent: bool) -> Option<Vec<Axes>> {
    let whole = if is_percent { 100.0 } else { 1.0 };
    let corner = |(x, y)| Some(mark(mapping.pixel(Value { x, y }).ok()?, ["0", "0"].map(String::from)));
    Some(vec![Axes {
        kind: "TernaryAxes".into(),
        is_range100: Some(is_percent),
        is_normal_orientation: Some(true),
        calibration_points: [(whole, 0.0), (0.0, whole), (0.0, 0.0)].into_iter().map(corner).collect::<Option<_>>()?,
        ..Axes::default()
    }])
}
