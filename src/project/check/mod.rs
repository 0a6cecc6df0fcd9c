//! Quick checks of a saved project.

mod code;
mod content;
mod facts;
pub mod ink;
mod leftover;
mod picture;
pub mod plot;
mod report;
mod strays;
#[cfg(test)]
mod tests;

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::IgnoredAny;

use self::ink::Sight;
pub use self::leftover::unexplained;
use self::picture::is_resized;
use self::plot::Plot;
use self::report::{CalibrationReport, Range, SeriesReport};
pub use self::report::{Level, Report};
use self::strays::{lists, strays, told};
use super::{Data, Document, Point, Project, Row, Series, TableError};
use crate::axes::{Axis, Mapping};
use crate::detect::Figure;
use crate::detect::reading::SeriesKind;
use crate::files;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::Progress;
use crate::sequence::Order;

/// Whether a file is sound RON that is no project, such as a library or a profile. A damaged one may be a project.
pub fn is_other_ron(path: &Path) -> bool {
    let is_project = |text: &str| ["picture:", "calibrations:"].iter().any(|field| text.contains(field));
    let mut start = Vec::new();
    let read = files::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    read.is_ok()
        && !is_project(&crate::text::decode(&start))
        && files::read_text(path).is_ok_and(|text| !is_project(&text) && ron::from_str::<IgnoredAny>(&text).is_ok())
}

/// What the checks need of a document. Unlike a document, it is cheap to hand to another thread.
pub struct Subject {
    project: Project,
    folder: Option<PathBuf>,
    has_moved: bool,
    is_foreign: bool,
}

impl Subject {
    pub fn of(document: &Document) -> Self {
        let folder = document.path().or(document.origin()).map(|path| files::folder_of(path).to_owned());
        Self {
            project: document.project().clone(),
            folder,
            has_moved: document.picture_moved_from().is_some(),
            is_foreign: document.path().is_none() && document.origin().is_some(),
        }
    }

    /// Also gives the picture, if it is there.
    pub fn check(&self) -> (Report, Option<Picture>) {
        let mut report = Report::default();
        let (picture, mut project) = (report.check_picture(self).map(Arc::new), self.project.clone());
        // In a picture of another size, every point would be off the ink.
        let fitting = picture.as_ref().filter(|picture| !is_resized(&self.project, picture));
        fitting.inspect(|&picture| report.audit(&mut project, &Figure::new(picture.clone())));
        report.check_content(&project, fitting.map(|picture| &**picture));
        report.findings.order_by_key(|finding| std::cmp::Reverse(finding.level));
        (report, picture.map(Arc::unwrap_or_clone))
    }
}

impl Report {
    /// The project gets the doubts, to be told with its others.
    fn audit(&mut self, project: &mut Project, figure: &Figure) {
        for index in 0..project.calibrations.len() {
            let Ok(audit) = project.audit(index, figure, &Progress::of_thread()) else { return };
            project.take_audit(&audit);
            let (name, axes) = (&project.calibrations[index].name, &audit.uncompared);
            let what = if let [axis] = axes[..] { format!("the {axis} axis of {name}") } else { name.clone() };
            if !axes.is_empty() {
                self.add(
                    Level::Note,
                    format!("{what} was not compared with the figure: no labels of its kind could be read"),
                );
            }
        }
    }

    fn check_content(&mut self, project: &Project, picture: Option<&Picture>) {
        let (code, faults) = code::check(project);
        self.dtc = Some(code);
        faults.into_iter().for_each(|fault| self.add(Level::Error, fault));
        for doubt in project.own_doubts() {
            self.add(Level::of(&doubt.kind), format!("{}{doubt}", project.owner_of(doubt.subject)));
        }
        let mappings: Vec<_> = (0..project.calibrations.len()).map(|at| self.check_calibration(project, at)).collect();
        let sight = picture.map(Sight::new);
        let plot = |(calibration, mapping): (_, &Option<Mapping>)| {
            Plot::new(project, calibration, mapping.as_ref(), sight.as_ref())
        };
        let plots: Vec<_> = project.calibrations.iter().zip(&mappings).map(plot).collect();
        for series in &project.series {
            let (mapping, plot) = (mappings[series.calibration].as_ref(), &plots[series.calibration]);
            let owner = if project.series.len() > 1 { format!("{}: ", series.name) } else { String::new() };
            let mut report = self.check_values(project, series, &owner);
            let places = series.places();
            report.outside = strays(series, &places, &plot.outside(&places));
            let is_area = matches!(series.kind(), SeriesKind::Band | SeriesKind::Cells | SeriesKind::Sectors);
            if let Some(sight) = sight.as_ref().filter(|_| !is_area) {
                report.off_ink = strays(series, &places, &sight.off_ink(series, mapping));
                // What is outside has been named for that.
                report.off_ink.retain(|stray| stray.point.is_none() || !lists(&report.outside, stray));
            }
            for (strays, place) in [(&report.outside, "outside the plot"), (&report.off_ink, "off the ink")] {
                told(strays, place).iter().for_each(|text| self.add(Level::Warning, format!("{owner}{text}")));
            }
            self.series.push(report);
        }
        for (text, is_grave) in content::shared(project) {
            self.add(if is_grave { Level::Warning } else { Level::Note }, text);
        }
        for at in sight.iter().flat_map(|sight| leftover::most_in_plots(project, sight)) {
            self.add(Level::Note, format!("some ink is in no series, the most at {at}"));
        }
        if !project.series.iter().any(Series::has_data) {
            self.add(Level::Error, TableError::NoData);
        } else if self.count(Level::Error) == 0 && project.columns != Default::default() {
            project.table().err().iter().for_each(|error| self.add(Level::Error, error));
        }
    }

    fn check_calibration(&mut self, project: &Project, index: usize) -> Option<Mapping> {
        let calibration = &project.calibrations[index];
        let level = if project.users_of(index).any(Series::has_data) { Level::Error } else { Level::Warning };
        let is_needless = project.users_of(index).map(Series::needs_calibration).reduce(|a, b| a || b) == Some(false);
        if is_needless {
            return None;
        }
        let failed = |error: &_| self.add(level, format!("{} does not work: {error}", calibration.name));
        let mapping = project.mapping(calibration).inspect_err(failed).ok();
        let row = |at| Row::of(&Point::new(at), mapping.as_ref()?).ok();
        let rows: Vec<_> = calibration.places().into_iter().filter_map(row).collect();
        let worth = |axis| {
            // The centre of polar axes has no angle.
            let worths = || rows.iter().map(|row| row.worth.along(axis)).filter(|worth| worth.is_normal());
            let ends = [worths().reduce(f64::min)?, worths().reduce(f64::max)?];
            Some(ends.map(|worth| crate::number::rounded(worth, worth / 100.0)))
        };
        let is_time =
            |translator: &str| matches!(translator.split(':').next(), Some("date" | "datetime" | "time" | "day-month"));
        // However well its references are spread, one that the figure contradicts is of no use.
        let is_contradicted =
            project.own_doubts().iter().any(|it| it.kind.is_of_audit() && it.subject.calibration() == Some(index));
        let score = |mapping: &Mapping| if is_contradicted { 0.0 } else { mapping.quality(project.picture.size).score };
        self.calibrations.push(CalibrationReport {
            name: calibration.name.clone(),
            axes: calibration.axes.clone(),
            quality: mapping.as_ref().map(|it| (score(it) * 100.0).round() / 100.0),
            pixel_x: worth(Axis::X),
            pixel_y: worth(Axis::Y),
            is_time: [is_time(&calibration.x_translator), is_time(&calibration.y_translator)],
        });
        mapping
    }

    fn check_values(&mut self, project: &Project, series: &Series, owner: &str) -> SeriesReport {
        let report = SeriesReport { name: series.name.clone(), count: series.places().len(), ..Default::default() };
        let (rows, warnings) = match project.rows_of(series) {
            Ok(read) => read,
            Err(error) => {
                if !matches!(error, TableError::Calibration(_)) {
                    self.add(Level::Error, format!("{owner}{error}"));
                }
                (Vec::new(), series.open_doubts().into_iter().map(|(kept, _)| kept).collect())
            }
        };
        warnings.iter().for_each(|kept| self.add(Level::of(&kept.kind), format!("{owner}{kept}")));
        content::faults(series, &rows).for_each(|fault| self.add(Level::Warning, format!("{owner}{fault}")));
        match rows.len() {
            0 => report,
            count => SeriesReport { count, x: range(&rows, Axis::X), y: range(&rows, Axis::Y), ..report },
        }
    }
}

impl Series {
    /// Its single points, or the whole path of its trace.
    pub fn places(&self) -> Vec<Pixel> {
        match &self.data {
            Data::Empty => Vec::new(),
            Data::Traced(traced) => traced.path.clone(),
            Data::Points(points) => points.iter().map(|point| point.at).collect(),
        }
    }
}

fn range(rows: &[Row], axis: Axis) -> Option<Range> {
    let number = |row: &Row| row.number(axis);
    let order = |a: &&Row, b: &&Row| number(a).total_cmp(&number(b));
    let (least, most) = (rows.iter().min_by(order)?, rows.iter().max_by(order)?);
    Some(Range { min: number(least), max: number(most), min_text: least.text(axis), max_text: most.text(axis) })
}
