//! Taking what a figure says by itself into a project, as ordinary marks and points.

use super::{Data, Point, Project, Series};
use crate::detect::{Found, Proposal};

impl Project {
    /// Puts the proposed calibrations and series in the place of the present ones. Gives the proposal's warnings.
    pub fn accept(&mut self, proposal: Proposal) -> Vec<String> {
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
                Found::Points(color, places) => {
                    series.color = Some(color);
                    series.data = Data::Points(places.into_iter().map(Point::new).collect());
                }
            }
            series
        };
        self.series = (1..).zip(proposal.series).map(series).collect();
        if self.series.is_empty() {
            self.series.push(Series::default());
        }
        proposal.warnings
    }
}
