//! A table of values laid over the figure, to compare.

use std::path::Path;

use super::values::{SeriesCells, Values};
use crate::axes::{Axis, Mapping, Value};
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::project::{Data, Point, Project, Series};

/// Unlike the colours of marks and traces.
const COLORS: [Color; 3] = [Color([0xff, 0x00, 0xc8]), Color([0x00, 0xb4, 0x8c]), Color([0x96, 0x50, 0xff])];
const MOST_SERIES: usize = 1_000;
/// So many points of a series are measured, against at most so many of the project's.
const MEASURED_POINTS: usize = 200;
const MOST_MEASURED_AGAINST: usize = 100_000;

/// One series of the table, on the picture.
pub struct Placed {
    pub name: String,
    pub color: Color,
    pub points: Vec<Pixel>,
    /// How many of its rows are outside the picture, or have no place on the axes.
    pub outside: usize,
    /// The index of the project's series that it goes with.
    pub partner: usize,
}

/// Each goes with the project's series of the same name, or else with series `usual`, and takes its axes.
pub fn place(values: &Values, project: &Project, usual: usize) -> Result<Vec<Placed>, String> {
    let all = values.series()?;
    if all.len() > MOST_SERIES {
        return Err(format!("the table has more than the limit of {MOST_SERIES} series"));
    }
    let place_one = |(cells, color): (SeriesCells, Color)| {
        let partner = project.series.iter().position(|series| series.name == cells.name).unwrap_or(usual);
        let mapping = project.mapping(project.calibration_of(&project.series[partner]));
        let mapping = mapping.map_err(|error| format!("the axes are not calibrated: {error}"))?;
        let mut points = Vec::new();
        for &row in &cells.rows {
            let [x, y] = [(Axis::X, cells.x), (Axis::Y, cells.y)]
                .map(|(axis, column)| values.read_cell(row, column, |cell| value_in(cell, axis, values, &mapping)));
            let at = x?.zip(y?).and_then(|(x, y)| mapping.pixel(Value { x, y }).ok());
            points.extend(at.filter(|&at| project.picture.size.contains(at)));
        }
        Ok(Placed { name: cells.name, color, outside: cells.rows.len() - points.len(), points, partner })
    };
    all.into_iter().zip(COLORS.into_iter().cycle()).map(place_one).collect()
}

/// A cell holds what an export would, so it goes back through the axis's translator.
fn value_in(cell: &str, axis: Axis, values: &Values, mapping: &Mapping) -> Result<f64, String> {
    let number = values.dialect.number(cell);
    if !mapping.is_translated(axis) {
        return number;
    }
    mapping.read(axis, &number.map_or(cell.into(), crate::number::text)).map_err(|error| error.0)
}

impl Placed {
    /// How many points it has, and how far they are from its partner's.
    pub fn summary(&self, project: &Project) -> String {
        let (partner, count) = (&project.series[self.partner], self.points.len());
        let name = if self.name.is_empty() { String::new() } else { format!("{:.60}: ", self.name) };
        let mut told = format!("{name}{}", crate::text::counted(count, "point"));
        let mut distances = self.distances_to(partner);
        distances.sort_by(f64::total_cmp);
        if let Some(median) = distances.get(distances.len() / 2) {
            told += &format!(", a median {median:.2} px from `{}`", partner.name);
        }
        if self.outside > 0 {
            told += &format!(", and {} outside the picture", self.outside);
        }
        told
    }

    /// To draw it with the project's own.
    pub fn as_series(&self, project: &Project) -> Series {
        Series {
            name: format!("compared {}", self.name).trim_end().into(),
            mark_color: Some(self.color),
            calibration: project.series[self.partner].calibration,
            data: Data::Points(self.points.iter().copied().map(Point::new).collect()),
            ..Series::default()
        }
    }

    fn distances_to(&self, series: &Series) -> Vec<f64> {
        let spans: Vec<_> = match &series.data {
            Data::Empty => Vec::new(),
            Data::Points(points) => points.iter().map(|point| (point.at, point.at)).collect(),
            Data::Traced(traced) => traced.path.windows(2).map(|pair| (pair[0], pair[1])).collect(),
        };
        let nearest = |at: &Pixel| spans.iter().map(|&(a, b)| at.distance(at.nearest_on(a, b))).reduce(f64::min);
        let measured = self.points.iter().step_by(self.points.len().div_ceil(MEASURED_POINTS).max(1));
        measured.filter(|_| spans.len() <= MOST_MEASURED_AGAINST).filter_map(nearest).collect()
    }
}

/// Adds the series of a file to a project that is about to be drawn, and gives a summary of each, and then any doubts.
pub fn add_to(project: &mut Project, path: &Path) -> Result<Vec<String>, String> {
    let values = Values::read(path)?;
    let placed = place(&values, project, 0).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let summaries = placed.iter().map(|placed| placed.summary(project)).chain(values.warnings()).collect();
    let added: Vec<_> = placed.iter().map(|placed| placed.as_series(project)).collect();
    project.series.extend(added);
    Ok(summaries)
}
