//! A project while an importer puts it together.

use std::collections::HashSet;
use std::sync::Arc;

use jiff::tz::TimeZone;

use crate::axes::{AxisReference, Calibration, CalibrationError, Library, Mapping, Mode, Reference, SystemDefinition};
use crate::dtc::dates;
use crate::geometry::Pixel;
use crate::project::{Project, Series};

const MOST_CALIBRATIONS: usize = 500;
pub const MOST_SERIES: usize = 2_000;
const MOST_LISTED: usize = 12;

/// Where the picture is.
pub enum Source {
    /// In the project's own file.
    Inside(Vec<u8>),
    /// The same for a PDF, of which this page was drawn with so many pixels a point.
    Page {
        pdf: Vec<u8>,
        page: u32,
        scale: f64,
    },
    /// At this path on the author's machine.
    Named(String),
    Unnamed,
    /// The importer has said why.
    Unusable,
}

pub struct Draft {
    pub project: Project,
    pub source: Source,
}

impl Draft {
    pub fn new(source: Source) -> Self {
        let mut project = Project::new(Default::default());
        (project.calibrations, project.series) = Default::default();
        Self { project, source }
    }

    pub fn warn(&mut self, warning: impl Into<String>) {
        self.project.warn([warning.into()]);
    }

    /// Makes the project carry an axes system, and gives its name.
    pub fn define(&mut self, system: SystemDefinition) -> String {
        let name = system.name.clone();
        if Library::built_in().system(&name).or(self.project.library.system(&name)).is_none() {
            Arc::make_mut(&mut self.project.library).systems.push(system);
        }
        name
    }

    /// With the definitions that the project carries so far.
    pub fn mapping(&self, calibration: &Calibration) -> Result<Mapping, CalibrationError> {
        let mut bare = Project::new(Default::default());
        bare.library = self.project.library.clone();
        bare.mapping(calibration)
    }

    /// Gives its index.
    pub fn add_calibration(&mut self, calibration: Calibration) -> Result<usize, String> {
        if self.project.calibrations.len() == MOST_CALIBRATIONS {
            return Err(format!("it has more than the limit of {MOST_CALIBRATIONS} sets of axes"));
        }
        self.project.calibrations.push(calibration);
        Ok(self.project.calibrations.len() - 1)
    }

    pub fn add_series(&mut self, mut series: Series) -> Result<(), String> {
        let count = self.project.series.len();
        if count == MOST_SERIES {
            return Err(format!("it has more than the limit of {MOST_SERIES} series"));
        }
        if count > 0 {
            let index = self.project.add_series("", 0)?;
            series.mark_color = self.project.series.remove(index).mark_color;
        }
        self.project.series.push(series);
        Ok(())
    }

    /// A whole project, in which no two series or calibrations share a name.
    pub fn finish(self) -> (Project, Source) {
        let Self { mut project, source } = self;
        if project.calibrations.is_empty() {
            project.calibrations.push(Calibration::default());
        }
        if project.series.is_empty() {
            project.series.push(Series::default());
        }
        make_distinct(project.series.iter_mut().map(|series| &mut series.name), "series");
        make_distinct(project.calibrations.iter_mut().map(|calibration| &mut calibration.name), "axes");
        (project, source)
    }
}

fn make_distinct<'a>(names: impl Iterator<Item = &'a mut String>, kind: &str) {
    let mut taken = HashSet::new();
    for (index, name) in names.enumerate() {
        let stem = if name.is_empty() { format!("{kind} {}", index + 1) } else { name.clone() };
        let mut choices = std::iter::once(stem.clone()).chain((2..).map(|number| format!("{stem} ({number})")));
        *name = choices.find(|choice| !taken.contains(choice)).unwrap_or_default();
        taken.insert(name.clone());
    }
}

/// A calibration by three places, each with its X and Y.
pub fn three_points(axes: &str, places: impl IntoIterator<Item = (Pixel, [String; 2])>) -> Calibration {
    let mut calibration = Calibration { axes: axes.into(), mode: Mode::ThreePoints, ..exact() };
    for (reference, (at, [x, y])) in calibration.refs.iter_mut().zip(places) {
        *reference = Reference { at: Some(at), x, y };
    }
    calibration
}

/// A calibration by two places on X and two on Y.
pub fn four_points<Places: IntoIterator<Item = (Pixel, String)>>(axes: &str, xs: Places, ys: Places) -> Calibration {
    let mut calibration = Calibration { axes: axes.into(), ..exact() };
    for (reference, (at, value)) in calibration.x_refs.iter_mut().zip(xs).chain(calibration.y_refs.iter_mut().zip(ys)) {
        *reference = AxisReference { at: Some(at), value };
    }
    calibration
}

fn exact() -> Calibration {
    Calibration { all_digits: true, ..Calibration::default() }
}

/// A time in milliseconds as a reference's value, in UTC.
pub fn date_text(milliseconds: f64) -> Result<String, String> {
    dates::write(milliseconds.round(), "yyyy-MM-dd HH:mm:ss", &TimeZone::UTC)
}

/// For a warning: the first few, in backquotes.
pub fn listed<Name: AsRef<str>>(names: &[Name]) -> String {
    let first: Vec<_> = names.iter().take(MOST_LISTED).map(|name| format!("`{:.60}`", name.as_ref())).collect();
    let more = names.len() - first.len();
    first.join(", ") + &if more > 0 { format!(" and {more} more") } else { String::new() }
}
