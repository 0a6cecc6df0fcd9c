//! What an export tells besides the rows: about each series, each calibration and each doubt.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::axes::{Axis, Calibration, Mode};
use crate::detect::reading::SeriesKind;
use crate::doubt::{Doubt, Gravity, Subject};
use crate::geometry::Pixel;
use crate::picture::Selection;
use crate::project::{ErrorKind, Point, Project, Row, Series};

/// Of a series. What is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts {
    /// As the figure prints it.
    pub name: String,
    pub kind: Option<SeriesKind>,
    pub panel: String,
    pub titles: [String; 2],
    pub error_kind: Option<ErrorKind>,
    pub sample_size: Option<u32>,
    /// Of a survival curve: times, with their numbers at risk.
    pub at_risk: Vec<(f64, u32)>,
    /// The name of the picture's file.
    pub source: String,
    pub page: Option<u32>,
    pub figure: Option<u32>,
    pub caption: String,
    /// The kinds of the doubts that are about all its rows.
    pub doubts: Vec<String>,
}

/// A doubt in words, with the keys that it has in JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Warning {
    pub kind: &'static str,
    pub text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub series: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub px: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub py: Option<f64>,
}

/// A calibration, with the keys that it has in JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Calibrated {
    panel: String,
    axes: String,
    references: Vec<Reference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    page: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    figure: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
struct Reference {
    axis: &'static str,
    px: f64,
    py: f64,
    value: f64,
}

impl Warning {
    /// `owner` goes before its words.
    pub fn new(doubt: &Doubt, owner: &str, series: Option<&Series>) -> Self {
        let (at, series) = (doubt.at.map(Pixel::rounded), series.map(|series| series.shown_name().to_owned()));
        let (px, py) = (at.map(|at| at.x), at.map(|at| at.y));
        Self { kind: doubt.kind.name(), text: format!("{owner}{doubt}"), series, px, py }
    }
}

impl From<String> for Warning {
    fn from(text: String) -> Self {
        Self::new(&Doubt::plain(text), "", None)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl Project {
    fn page_and_figure(&self) -> (Option<u32>, Option<u32>) {
        let Selection { page, figure, .. } = self.picture.selection;
        (page, figure.filter(|&figure| figure != Selection::WHOLE_PAGE))
    }

    /// `shared` are the project's own doubts.
    pub(super) fn facts_of(&self, series: &Series, shared: &[Doubt]) -> Facts {
        let touches = |doubt: &&Doubt| match doubt.subject {
            Subject::Figure => doubt.kind.gravity() == Gravity::Figure,
            subject => subject.calibration() == Some(series.calibration) && !doubt.is_note(),
        };
        let (page, figure) = self.page_and_figure();
        Facts {
            name: series.shown_name().into(),
            kind: Some(series.kind()),
            panel: self.panel_of(series.calibration),
            titles: self.calibration_of(series).plot.titles.clone(),
            error_kind: series.error_kind,
            sample_size: series.sample_size,
            at_risk: series.at_risk.clone(),
            source: self.picture_path().file_name().unwrap_or_default().to_string_lossy().into(),
            page,
            figure,
            caption: self.picture.caption.clone(),
            doubts: shared.iter().filter(touches).map(|doubt| doubt.kind.name().into()).collect(),
        }
    }

    /// Those that work. A reference of both values comes once for each.
    pub(super) fn calibrated(&self) -> Vec<Calibrated> {
        let (page, figure) = self.page_and_figure();
        let told = |(index, calibration): (usize, &Calibration)| {
            let mapping = self.mapping(calibration).ok()?;
            let typed = |axis: Axis| -> Vec<_> {
                match calibration.mode {
                    Mode::FourPoints => {
                        calibration.references(axis).iter().map(|it| (axis, it.at, &it.value)).collect()
                    }
                    Mode::ThreePoints => {
                        calibration.refs.iter().map(|it| (axis, it.at, [&it.x, &it.y][axis as usize])).collect()
                    }
                }
            };
            let reference = |(axis, at, typed): (Axis, Option<Pixel>, &String)| {
                let (at, exact) = (at?, mapping.read(axis, typed).ok().filter(|_| !mapping.is_translated(axis)));
                let value = exact.or_else(|| Some(Row::of(&Point::new(at), &mapping).ok()?.number(axis)))?;
                Some(Reference { axis: ["x", "y"][axis as usize], px: at.x, py: at.y, value })
            };
            let references = Axis::BOTH.into_iter().flat_map(typed).filter_map(reference).collect();
            Some(Calibrated { panel: self.panel_of(index), axes: calibration.axes.clone(), references, page, figure })
        };
        self.calibrations.iter().enumerate().filter_map(told).collect()
    }
}
