//! The patients behind a project's survival curves.

use super::{Key, Project, Row, Series};
use crate::analysis::survival::{self, Figure, Rebuilt};
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::doubt::Subject;
use crate::sequence::median;

pub struct Arm {
    pub name: String,
    pub rebuilt: Rebuilt,
}

pub struct Trial {
    pub arms: Vec<Arm>,
    /// About the figure, the curves and their rebuilding.
    pub warnings: Vec<String>,
}

impl Trial {
    /// A line for each arm.
    pub fn reports(&self) -> impl Iterator<Item = String> {
        self.arms.iter().map(|arm| format!("{}: {}", arm.name, arm.rebuilt.report))
    }
}

impl Project {
    /// The indices of the series of steps, or else of the curves, as which steps are traced by hand.
    pub fn survival_curves(&self) -> Vec<usize> {
        let of_kind = |kind| -> Vec<_> {
            (0..self.series.len()).filter(|&it| self.series[it].has_data() && self.series[it].kind() == kind).collect()
        };
        Some(of_kind(SeriesKind::Steps)).filter(|steps| !steps.is_empty()).unwrap_or_else(|| of_kind(SeriesKind::Curve))
    }

    /// Of these series, each with its own numbers at risk.
    pub fn trial(&self, chosen: &[usize]) -> Result<Trial, String> {
        let shared = self.own_doubts().into_iter().filter(|doubt| !doubt.is_note());
        let mut trial = Trial { arms: Vec::new(), warnings: shared.map(|doubt| doubt.to_string()).collect() };
        for series in chosen.iter().map(|&index| &self.series[index]) {
            let named = |text: String| format!("{}: {text}", series.name);
            let (rows, doubts) = self.rows_of(series).map_err(|error| named(error.to_string()))?;
            let rebuilt =
                survival::rebuild(&self.drawn(series, &rows), &series.at_risk, series.events).map_err(named)?;
            let doubts = doubts.iter().map(|kept| kept.as_doubt(Subject::Figure)).filter(|doubt| !doubt.is_note());
            trial.warnings.extend(doubts.map(|doubt| doubt.to_string()).chain(rebuilt.warnings.clone()).map(named));
            trial.arms.push(Arm { name: series.name.clone(), rebuilt });
        }
        Ok(trial)
    }

    fn drawn(&self, series: &Series, rows: &[Row]) -> Figure {
        let (marks, corners): (Vec<_>, Vec<_>) = rows.iter().partition(|row| row.get(Key::Censored).is_some());
        let worth = |axis| median(rows.iter().map(|row| row.worth.along(axis))).unwrap_or(0.0);
        let calibration = self.calibration_of(series);
        let says_percent = |typed: &str| typed.contains('%') || typed.parse().is_ok_and(|value: f64| value > 1.5);
        // A title may well say "(%)" over an axis that runs to 1, so only a rising curve goes by it.
        let rises = corners.first().zip(corners.last()).is_some_and(|(a, b)| a.number(Axis::Y) < b.number(Axis::Y));
        let mut words =
            calibration.references(Axis::Y).iter().map(|it| it.value.as_str()).chain([calibration.plot.title(Axis::Y)]);
        Figure {
            corners: corners.iter().map(|row| (row.number(Axis::X), row.number(Axis::Y))).collect(),
            marks: marks.iter().map(|row| row.number(Axis::X)).collect(),
            pixel: (worth(Axis::X), worth(Axis::Y)),
            is_in_percent: rises && words.any(says_percent),
        }
    }
}
