//! Taking what a figure says by itself into a project, as ordinary marks and points.

use std::collections::HashSet;

use super::{Data, ErrorBar, Point, Project, Series};
use crate::axes::Axis;
use crate::detect::{Found, Proposal, Shape, Spot};
use crate::geometry::Pixel;

impl Project {
    /// Puts the proposed calibrations and series in the place of the present ones. Keeps the warnings.
    pub fn accept(&mut self, proposal: Proposal) {
        if !proposal.calibrations.is_empty() {
            self.calibrations = proposal.calibrations;
        }
        let mut names = HashSet::new();
        let series = |(number, (calibration, mut found)): (usize, (usize, Found))| {
            let name = match found.name().take() {
                Some(name) if names.insert(name.clone()) => name,
                Some(name) => format!("{name} (series {number})"),
                None => format!("series {number}"),
            };
            let mut series = Series { name, calibration, ..Series::default() };
            match found {
                Found::Curve(marks, trace, _) => {
                    series.marks = *marks;
                    series.set_trace(trace);
                }
                Found::Points(points) => {
                    let axis = if points.shape == Shape::SidewaysBars { Axis::X } else { Axis::Y };
                    let mapping = self.mapping(&self.calibrations[calibration]).ok();
                    let value = |at: Pixel, axis| Some(mapping.as_ref()?.value(at).ok()?.along(axis));
                    series.color = Some(points.color);
                    series.data = Data::Points(points.spots.iter().map(|&spot| point(spot, axis, value)).collect());
                }
            }
            series
        };
        self.series = (1..).zip(proposal.series).map(series).collect();
        if self.series.is_empty() {
            self.series.push(Series::default());
        }
        self.warn(proposal.warnings);
    }
}

fn point(spot: Spot, axis: Axis, value: impl Fn(Pixel, Axis) -> Option<f64>) -> Point {
    let error = |ends: [Option<Pixel>; 2], axis| match ends {
        [Some(a), Some(b)] if value(a, axis) < value(b, axis) => Some(ErrorBar::Asymmetric(b, a)),
        [Some(a), Some(b)] => Some(ErrorBar::Asymmetric(a, b)),
        [a, b] => a.or(b).map(ErrorBar::Symmetric),
    };
    let (x, y) = if axis == Axis::X { (spot.error_ends, [None; 2]) } else { (spot.level_error_ends, spot.error_ends) };
    Point { x_error: error(x, Axis::X), y_error: error(y, Axis::Y), ..Point::new(spot.at) }
}
