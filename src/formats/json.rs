//! JSON, with each point's place in the picture and the warnings.

use serde::Serialize;
use serde_json::{Map, Value as Json};

use super::ExportError;
use crate::axes::{Axis, Shown};
use crate::project::{Row, Table};

#[derive(Serialize)]
struct Export<'a> {
    series: Vec<Series<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Series<'a> {
    name: &'a str,
    points: Vec<Point<'a>>,
}

#[derive(Serialize)]
struct Point<'a> {
    x: f64,
    y: f64,
    px: f64,
    py: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    e1: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    e2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xe1: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    xe2: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    x_text: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    y_text: Option<&'a str>,
    #[serde(skip_serializing_if = "Map::is_empty")]
    columns: Map<String, Json>,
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

/// `x` and `y` are always numbers. Where a translator gives a text, that goes beside the untranslated number.
fn point<'a>(row: &'a Row, table: &Table) -> Point<'a> {
    let [(x, x_text), (y, y_text)] = [Axis::X, Axis::Y].map(|axis| match &row.shown[axis as usize] {
        Shown::Number(number) => (*number, None),
        Shown::Text(text) => (row.value.along(axis), Some(text.as_str())),
    });
    let Row { at, e1, e2, xe1, xe2, .. } = *row;
    Point {
        x,
        y,
        px: at.x,
        py: at.y,
        e1,
        e2: e2.or(e1),
        xe1,
        xe2: xe2.or(xe1),
        x_text,
        y_text,
        columns: computed(row, table),
    }
}

pub fn render(table: &Table) -> Result<Vec<u8>, ExportError> {
    let series = table
        .series
        .iter()
        .map(|series| Series { name: &series.name, points: series.rows.iter().map(|row| point(row, table)).collect() });
    bytes_of(&Export { series: series.collect(), warnings: &table.warnings })
}

/// On one line.
pub fn bytes_of(content: &impl Serialize) -> Result<Vec<u8>, ExportError> {
    let mut bytes = serde_json::to_vec(content).map_err(ExportError::of)?;
    bytes.push(b'\n');
    Ok(bytes)
}
