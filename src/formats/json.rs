//! JSON, with each point's place in the picture and the warnings.

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use super::ExportError;
use crate::axes::{Axis, Shown};
use crate::project::{Calibrated, Key, Row, SeriesTable, Table, Warning};

/// What every export starts with.
pub const START: &[u8] = b"{\"series\":[";

#[derive(Serialize)]
struct Export<'a> {
    series: Vec<Series<'a>>,
    warnings: Vec<&'a str>,
    doubts: &'a [Warning],
    notes: &'a [String],
    calibrations: &'a [Calibrated],
}

struct Series<'a>(&'a SeriesTable, &'a Table);

struct Point<'a>(&'a Row, &'a Table);

impl Serialize for Series<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (Self(SeriesTable { facts, rows, .. }, table), mut map) = (self, out.serialize_map(None)?);
        map.serialize_entry("name", &facts.name)?;
        for (key, value) in super::sheet::facts(facts) {
            match value {
                Shown::Number(whole) => map.serialize_entry(key, &(whole as u64))?,
                Shown::Text(text) if text.is_empty() => {}
                Shown::Text(text) => map.serialize_entry(key, &text)?,
            }
        }
        if !facts.at_risk.is_empty() {
            let entry = |(time, count): &(f64, u32)| serde_json::json!({"time": time, "count": count});
            map.serialize_entry("at_risk", &Vec::from_iter(facts.at_risk.iter().map(entry)))?;
        }
        map.serialize_entry("points", &Vec::from_iter(rows.iter().map(|row| Point(row, table))))?;
        map.end()
    }
}

/// `x` and `y` are always numbers. Where a translator gives a text, that goes beside the untranslated number.
impl Serialize for Point<'_> {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        let (Self(row, table), mut map) = (self, out.serialize_map(None)?);
        let Row { at, e1, e2, xe1, xe2, .. } = **row;
        let place = [("x", row.number(Axis::X)), ("y", row.number(Axis::Y)), ("px", at.x), ("py", at.y)];
        let errors = [("e1", e1), ("e2", e2.or(e1)), ("xe1", xe1), ("xe2", xe2.or(xe1))];
        for (key, number) in place.into_iter().chain(errors.into_iter().filter_map(|(key, it)| Some((key, it?)))) {
            map.serialize_entry(key, &number)?;
        }
        for axis in Axis::BOTH {
            row.label(axis).map_or(Ok(()), |text| map.serialize_entry(Key::name_on(axis).name(), text))?;
        }
        for (key, value) in further(row).filter(|(key, _)| !matches!(key, Key::XText | Key::YText)) {
            map.serialize_entry(key.name(), &value)?;
        }
        if !row.computed.is_empty() {
            map.serialize_entry("columns", &computed(row, table))?;
        }
        map.end()
    }
}

/// What only some kinds of series have.
pub fn further(row: &Row) -> impl Iterator<Item = (Key, Json)> {
    row.further.iter().filter_map(|(key, shown)| match (key, shown) {
        (Key::Doubt, _) => None,
        (Key::Censored, _) => Some((*key, true.into())),
        (Key::N, Shown::Number(whole)) => Some((*key, (*whole as u64).into())),
        (_, Shown::Number(number)) => Some((*key, (*number).into())),
        (_, Shown::Text(text)) => Some((*key, text.as_str().into())),
    })
}

/// A row's computed columns by their names.
pub fn computed(row: &Row, table: &Table) -> Map<String, Json> {
    let value = |shown: &Shown| match shown {
        Shown::Number(number) => Json::from(*number),
        Shown::Text(text) if text.is_empty() => Json::Null,
        Shown::Text(text) => text.as_str().into(),
    };
    table.computed.iter().cloned().zip(row.computed.iter().map(value)).collect()
}

pub fn render(table: &Table) -> Result<Vec<u8>, ExportError> {
    bytes_of(&Export {
        series: table.series.iter().map(|series| Series(series, table)).collect(),
        warnings: table.warnings.iter().map(|warning| warning.text.as_str()).collect(),
        doubts: &table.warnings,
        notes: &table.notes,
        calibrations: &table.calibrations,
    })
}

/// One series of a table, as it stands in an export.
pub fn series(series: &SeriesTable, table: &Table) -> serde_json::Result<Vec<u8>> {
    serde_json::to_vec(&Series(series, table))
}

/// On one line.
pub fn bytes_of(content: &impl Serialize) -> Result<Vec<u8>, ExportError> {
    let mut bytes = serde_json::to_vec(content).map_err(ExportError::of)?;
    bytes.push(b'\n');
    Ok(bytes)
}
