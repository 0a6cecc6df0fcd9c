//! What a check finds.

use std::fmt;

use serde::Serialize;

use super::code::CodeReport;
use super::strays::Stray;
use crate::doubt::{Gravity, Kind};
use crate::geometry::{Pixel, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum Level {
    Note,
    Warning,
    Error,
}

impl Level {
    pub(super) fn of(doubt: &Kind) -> Self {
        if doubt.gravity() == Gravity::Note { Self::Note } else { Self::Warning }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Finding {
    pub level: Level,
    pub text: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}: {}", self.level, self.text)
    }
}

#[derive(Debug, Default, Serialize)]
pub struct Report {
    /// This and `dtc` are `None` for a project that does not open.
    pub picture: Option<PictureReport>,
    pub calibrations: Vec<CalibrationReport>,
    pub dtc: Option<CodeReport>,
    pub series: Vec<SeriesReport>,
    /// The gravest first.
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum PictureState {
    Unchanged,
    Embedded,
    /// Unchanged, but found in another place.
    Moved,
    /// Another program's project does not tell what the picture held.
    Present,
    Changed,
    Unreadable,
    Missing,
}

#[derive(Debug, Serialize)]
pub struct PictureReport {
    pub path: String,
    pub state: PictureState,
    #[serde(flatten)]
    pub size: Size,
}

#[derive(Debug, Serialize)]
pub struct CalibrationReport {
    pub name: String,
    pub axes: String,
    /// From 0 to 1. `None` if it does not work.
    pub quality: Option<f64>,
    /// The least and the most that a pixel is worth among the references.
    pub pixel_x: Option<[f64; 2]>,
    pub pixel_y: Option<[f64; 2]>,
    #[serde(skip)]
    pub(super) is_time: [bool; 2],
}

#[derive(Debug, Default, Serialize)]
pub struct SeriesReport {
    pub name: String,
    /// Of the points that it exports.
    pub count: usize,
    pub x: Option<Range>,
    pub y: Option<Range>,
    pub off_ink: Vec<Stray>,
    pub outside: Vec<Stray>,
}

#[derive(Debug, Serialize)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    /// As they are exported.
    pub min_text: String,
    pub max_text: String,
}

impl Report {
    /// For a project that does not open.
    pub fn of_failure(cause: String) -> Self {
        Self { findings: vec![Finding { level: Level::Error, text: cause }], ..Self::default() }
    }

    pub fn count(&self, level: Level) -> usize {
        self.findings.iter().filter(|finding| finding.level == level).count()
    }

    /// The level of its gravest finding.
    pub fn level(&self) -> Level {
        self.findings.iter().map(|finding| finding.level).max().unwrap_or(Level::Note)
    }

    pub fn first_stray(&self) -> Option<Pixel> {
        let mut strays = self.series.iter().flat_map(|series| series.off_ink.iter().chain(&series.outside));
        strays.next().map(|stray| Pixel::new(stray.px, stray.py))
    }

    pub(super) fn add(&mut self, level: Level, text: impl ToString) {
        let text = text.to_string();
        // A project may keep very many warnings, and only neighbours repeat each other.
        if self.findings.iter().rev().take(50).all(|finding| finding.text != text) {
            self.findings.push(Finding { level, text });
        }
    }
}
