//! What a project holds: positions in pixels and values as typed. Everything else is derived.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::axes::{Calibration, CalibrationError, Mapping};
use crate::geometry::{Pixel, Size};
use crate::picture::Color;
use crate::trace::{Choice, Controls, Doubt, Marks, Trace};

/// Cheap to clone, since everything large is shared.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Project {
    pub(super) version: u32,
    pub picture: PictureLink,
    /// Never empty.
    pub calibrations: Vec<Calibration>,
    /// Never empty.
    pub series: Vec<Series>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PictureLink {
    /// In a file, relative to the project's folder. In memory, absolute.
    pub path: String,
    pub hash: String,
    pub size: Size,
    /// The picture's file in Base64.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub embedded: Option<Arc<str>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Series {
    pub name: String,
    /// The colour of its ink, once that is known.
    pub color: Option<Color>,
    pub visible: bool,
    /// An index into the project's calibrations.
    pub calibration: usize,
    pub marks: Marks,
    pub controls: Controls,
    pub choice: Choice,
    /// They outlive the trace when its points become single ones.
    pub doubts: Vec<Doubt>,
    pub data: Data,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Data {
    #[default]
    Empty,
    Traced(Arc<Traced>),
    /// Single points. The vector shares what two versions have in common, so undo steps stay small.
    Points(imbl::Vector<Point>),
}

/// A path, with the marks and controls that gave it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Traced {
    pub marks: Marks,
    pub controls: Controls,
    pub path: Vec<Pixel>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Point {
    pub at: Pixel,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y_error: Option<ErrorBar>,
}

/// An error bar, by where it ends.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum ErrorBar {
    /// One end. The other is as far off in value.
    Symmetric(Pixel),
    /// The end with the higher value, then the one with the lower.
    Asymmetric(Pixel, Pixel),
}

impl Point {
    pub fn new(at: Pixel) -> Self {
        Self { at, y_error: None }
    }
}

impl Default for Series {
    fn default() -> Self {
        Self {
            name: "series 1".into(),
            color: None,
            visible: true,
            calibration: 0,
            marks: Marks::default(),
            controls: Controls::default(),
            choice: Choice::default(),
            doubts: Vec::new(),
            data: Data::Empty,
        }
    }
}

impl Series {
    /// Takes the result of tracing with the present marks and controls.
    pub fn set_trace(&mut self, trace: Trace) {
        self.data =
            Data::Traced(Arc::new(Traced { marks: self.marks.clone(), controls: self.controls, path: trace.path }));
        self.doubts = trace.doubts;
        self.color = Some(trace.ink);
    }

    /// Whether marks or controls have changed since the trace was made.
    pub fn trace_is_outdated(&self) -> bool {
        matches!(&self.data, Data::Traced(traced) if traced.marks != self.marks || traced.controls != self.controls)
    }
}

impl Project {
    pub fn new(picture: PictureLink) -> Self {
        let (calibrations, series) = (vec![Calibration::default()], vec![Series::default()]);
        Self { version: super::storage::VERSION, picture, calibrations, series }
    }

    pub fn mapping(&self, calibration: &Calibration) -> Result<Mapping, CalibrationError> {
        Mapping::new(calibration)
    }

    /// The calibration of one of this project's series.
    pub fn calibration_of(&self, series: &Series) -> &Calibration {
        &self.calibrations[series.calibration]
    }
}
