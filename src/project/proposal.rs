//! Taking what a figure says by itself into a project, as ordinary marks and points.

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
        let series = |(number, (calibration, found)): (usize, (usize, Found))| {
            let mut series = Series { name: format!("series {number}"), calibration, ..Series::default() };
            match found {
                Found::Curve(marks, trace) => {
                    series.marks = *marks;
                    series.set_trace(trace);
                }
                Found::Points(points) => {
                    let axis = if points.shape == Shape::SidewaysBars { Axis::X } else { Axis::Y };
                    let mapping = self.mapping(&self.calibrations[calibration]).ok();
                    let value = |at: Pixel| Some(mapping.as_ref()?.value(at).ok()?.along(axis));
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

fn point(spot: Spot, axis: Axis, value: impl Fn(Pixel) -> Option<f64>) -> Point {
    let error = match spot.error_ends {
        [Some(a), Some(b)] => {
            Some(if value(a) < value(b) { ErrorBar::Asymmetric(b, a) } else { ErrorBar::Asymmetric(a, b) })
        }
        [a, b] => a.or(b).map(ErrorBar::Symmetric),
    };
    match axis {
        Axis::X => Point { x_error: error, ..Point::new(spot.at) },
        Axis::Y => Point { y_error: error, ..Point::new(spot.at) },
    }
}
