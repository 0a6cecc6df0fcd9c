//! The patients of a trial, a row each.

use std::path::Path;

use serde::Serialize;

use super::cells::{guarded, quoted};
use super::{ExportError, Format, json};
use crate::analysis::survival::Report;
use crate::number;
use crate::project::{Arm, Trial};

#[derive(Serialize)]
struct File<'a> {
    series: Vec<Series<'a>>,
    warnings: &'a [String],
}

#[derive(Serialize)]
struct Series<'a> {
    name: &'a str,
    report: &'a Report,
    patients: Vec<Patient>,
}

#[derive(Serialize)]
struct Patient {
    time: f64,
    event: u8,
}

/// The one that is asked for, or else that of the file's extension.
pub fn format(asked: Option<Format>, path: Option<&Path>) -> Result<Format, ExportError> {
    match asked.map_or_else(|| path.map_or(Ok(Format::Csv), Format::for_path), Ok) {
        Ok(format @ (Format::Csv | Format::Tsv | Format::Json)) => Ok(format),
        _ => Err(ExportError("patients are written as csv, tsv or json".into())),
    }
}

fn rows(arm: &Arm) -> impl Iterator<Item = Patient> {
    arm.rebuilt.patients.iter().map(|patient| Patient { time: patient.time, event: patient.has_event.into() })
}

pub fn render(trial: &Trial, format: Format) -> Result<Vec<u8>, ExportError> {
    if format == Format::Json {
        let series = trial.arms.iter().map(|arm| Series {
            name: &arm.name,
            report: &arm.rebuilt.report,
            patients: rows(arm).collect(),
        });
        return json::bytes_of(&File { series: series.collect(), warnings: &trial.warnings });
    }
    let separator = if format == Format::Tsv { "\t" } else { "," };
    let mut text = ["series", "time", "event\n"].join(separator);
    for arm in &trial.arms {
        let name = quoted(&guarded(&arm.name), separator).into_owned();
        text.extend(
            rows(arm)
                .map(|Patient { time, event }| format!("{name}{separator}{}{separator}{event}\n", number::text(time))),
        );
    }
    Ok(text.into_bytes())
}
