//! JSON, with each point's place in the picture and the warnings.

use serde::Serialize;

use super::ExportError;
use crate::project::{Row, Table};

#[derive(Serialize)]
struct Export<'a> {
    series: Vec<Series<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Series<'a> {
    name: &'a str,
    points: Vec<Point>,
}

#[derive(Serialize)]
struct Point {
    x: f64,
    y: f64,
    px: f64,
    py: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    e1: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    e2: Option<f64>,
}

pub fn render(table: &Table) -> Result<Vec<u8>, ExportError> {
    let point = |row: &Row| Point {
        x: row.value.x,
        y: row.value.y,
        px: row.at.x,
        py: row.at.y,
        e1: row.e1,
        e2: row.e2.or(row.e1),
    };
    let series = table
        .series
        .iter()
        .map(|series| Series { name: &series.name, points: series.rows.iter().map(point).collect() });
    let export = Export { series: series.collect(), warnings: &table.warnings };
    let mut bytes = serde_json::to_vec(&export).map_err(|error| ExportError(error.to_string()))?;
    bytes.push(b'\n');
    Ok(bytes)
}
