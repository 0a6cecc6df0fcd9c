//! Points that cannot all be true: doubled, shared by two series, out of order, or without the error that others have.

use crate::axes::{Axis, Shown};
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::project::{Data, Key, Project, Row, Series};
use crate::trace::polyline::{Vicinity, length};

/// Two points within so many pixels are one.
const SAME_PLACE: f64 = 0.75;
/// Two series of markers may meet in a point, as at the start of an experiment. More than this share is a mistake.
const LEAST_SHARED: f64 = 0.3;
/// The sectors of a pie may miss 100% by this much.
const PIE_SLACK: f64 = 1.0;

/// Single points that are as close as those of a trace are a line, and may well touch each other.
fn single_places(series: &Series) -> Vec<Pixel> {
    let places = if matches!(series.data, Data::Points(_)) { series.places() } else { Vec::new() };
    let is_line = places.len() > 20 && length(&places) < 4.0 * places.len() as f64;
    if is_line || matches!(series.kind(), SeriesKind::Steps | SeriesKind::Band) { Vec::new() } else { places }
}

/// Says how many of a series' points are at fault, and names the first.
fn told(mut indices: impl Iterator<Item = usize>, places: &[Pixel], fault: &str) -> Option<String> {
    let first = indices.next()?;
    let (number, at) = (first + 1, places.get(first)?);
    Some(match indices.count() {
        0 => format!("point {number} at {at} {fault}"),
        more => format!("point {number} at {at} {fault}, and so for {more} more"),
    })
}

fn doubled(places: &[Pixel]) -> Option<String> {
    let mut earlier = Vicinity::new(&[], SAME_PLACE);
    let is_again = |&index: &usize| {
        let is_again = earlier.holds(places[index]);
        earlier.add(if is_again { &[] } else { &places[index..=index] });
        is_again
    };
    told((0..places.len()).filter(is_again), places, "is doubled")
}

fn without_errors(series: &Series, rows: &[Row], places: &[Pixel]) -> Option<String> {
    let bare: Vec<_> = (0..rows.len()).filter(|&index| rows[index].e1.or(rows[index].xe1).is_none()).collect();
    let is_told = series.open_doubts().iter().any(|(kept, _)| kept.kind.is_about_error_bars());
    let is_usual = 2 * bare.len() < rows.len() && !is_told;
    told(bare.into_iter().filter(|_| is_usual), places, "has no error bar, though most have one")
}

fn out_of_order(series: &Series, rows: &[Row], places: &[Pixel]) -> Option<String> {
    let keys: &[_] = match series.kind() {
        SeriesKind::Boxes => &[Some(Key::Low), Some(Key::Q1), None, Some(Key::Q3), Some(Key::High)],
        SeriesKind::Band => &[Some(Key::Low), None, Some(Key::High)],
        _ => return None,
    };
    let is_wrong = |row: &Row, axis: Axis| {
        let value = |key: &Option<Key>| match key.map(|key| row.get(key)) {
            None => Some(row.number(axis)),
            Some(Some(Shown::Number(number))) => Some(*number),
            Some(_) => None,
        };
        let values = keys.iter().map(value).collect::<Option<Vec<_>>>();
        values.is_none_or(|values| !values.is_sorted_by(|a, b| *a <= b + row.worth.along(axis)))
    };
    let wrong = (0..rows.len()).filter(|&index| is_wrong(&rows[index], series.value_axis()));
    told(wrong, places, "lacks some of its values, or has them out of order")
}

fn short_of_whole(series: &Series, rows: &[Row]) -> Option<String> {
    let sum: f64 = rows.iter().map(|row| row.value.y).sum();
    let is_off = series.kind() == SeriesKind::Sectors && !rows.is_empty() && (sum - 100.0).abs() > PIE_SLACK;
    is_off.then(|| format!("its sectors make {sum:.1}%, not 100%"))
}

/// Within one series.
pub fn faults(series: &Series, rows: &[Row]) -> impl Iterator<Item = String> {
    let places: Vec<_> = rows.iter().map(|row| row.at).collect();
    let doubled = doubled(&single_places(series));
    let others =
        [without_errors(series, rows, &places), out_of_order(series, rows, &places), short_of_whole(series, rows)];
    [doubled].into_iter().chain(others).flatten()
}

/// For each series of markers that has points of an earlier one. Tells whether that is too many for chance.
pub fn shared(project: &Project) -> Vec<(String, bool)> {
    let (mut earlier, mut found) = (Vec::<(&Series, Vicinity)>::new(), Vec::new());
    let mut all = Vicinity::new(&[], SAME_PLACE);
    for series in project.series.iter().filter(|series| series.kind() == SeriesKind::Markers && !series.is_computed) {
        let places = single_places(series);
        let again: Vec<_> = (0..places.len()).filter(|&index| all.holds(places[index])).collect();
        let other = again.first().and_then(|&first| earlier.iter().find(|(_, taken)| taken.holds(places[first])));
        let text =
            other.and_then(|(other, _)| told(again.iter().copied(), &places, &format!("is in `{}` too", other.name)));
        let is_grave = again.len() > 1 && again.len() as f64 > LEAST_SHARED * places.len() as f64;
        found.extend(text.map(|text| (format!("{}: {text}", series.name), is_grave)));
        all.add(&places);
        earlier.push((series, Vicinity::new(&places, SAME_PLACE)));
    }
    found
}
