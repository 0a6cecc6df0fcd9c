//! JSON, with each point's place in the picture and the warnings.

use serde::Serialize;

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
}

/// `x` and `y` are always numbers. Where a translator gives a text, that goes beside the untranslated number.
fn point(row: &Row) -> Point<'_> {
    let [(x, x_text), (y, y_text)] = [Axis::X, Axis::Y].map(|axis| match &row.shown[axis as usize] {
        Shown::Number(number) => (*number, None),
        Shown::Text(text) => (row.value.along(axis), Some(text.as_str())),
    });
    let Row { at, e1, e2, xe1, xe2, .. } = *row;
    Point { x, y, px: at.x, py: at.y, e1, e2: e2.or(e1), xe1, xe2: xe2.or(xe1), x_text, y_text }
}

pub fn render(table: &Table) -> Result<Vec<u8>, ExportError> {
    let series = table
        .series
        .iter()
        .map(|series| Series { name: &series.name, points: series.rows.iter().map(point).collect() });
    let export = Export { series: series.collect(), warnings: &table.warnings };
    let mut bytes = serde_json::to_vec(&export).map_err(|error| ExportError(error.to_string()))?;
    bytes.push(b'\n');
    Ok(bytes)
}
