//! One row a patient, from a Kaplan-Meier curve and its numbers at risk.
//!
//! The method is that of Guyot, Ades, Ouwens and Welton, BMC Medical Research Methodology 12:9 (2012).

mod curve;
mod intervals;
mod table;
#[cfg(test)]
mod tests;

use serde::Serialize;

pub use self::curve::Figure;
use self::curve::{Curve, Steps};
pub use self::table::{check_table, parse_table, table_text};
use crate::number;

/// A rebuilt curve that is further off than this, on average or anywhere, gets a warning.
const DOUBTFUL_MISS: [f64; 2] = [0.01, 0.05];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Patient {
    pub time: f64,
    /// Otherwise the patient was censored.
    pub has_event: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Rebuilt {
    /// In order of time.
    pub patients: Vec<Patient>,
    pub report: Report,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    pub patients: usize,
    pub events: usize,
    /// The first time at which the rebuilt curve is at a half or below.
    pub median: Option<f64>,
    /// Between the rebuilt curve and the figure's, over time and as shares of all patients.
    pub mean_miss: f64,
    pub largest_miss: f64,
}

/// `at_risk` holds times with their numbers, and `events` is their total where the paper gives it.
pub fn rebuild(figure: &Figure, at_risk: &[(f64, u32)], events: Option<u32>) -> Result<Rebuilt, String> {
    check_table(at_risk)?;
    let mut curve = Curve::of(figure)?;
    let at_risk = table::agreed(at_risk, &mut curve)?;
    let patients = intervals::patients(&curve, &at_risk, events)?;
    let report = Report::of(&patients, &curve);
    let mut warnings = Vec::new();
    if report.mean_miss > DOUBTFUL_MISS[0] || report.largest_miss > DOUBTFUL_MISS[1] {
        warnings.push("the rebuilt curve is far from the figure's: check the curve and the numbers at risk".into());
    }
    if let Some(wanted) = events.filter(|&wanted| wanted as usize != report.events) {
        warnings.push(format!("the curve and the numbers at risk give {} events, not {wanted}", report.events));
    }
    if at_risk.len() == 1 && curve.marks.is_empty() && events.is_none() {
        warnings.push("nothing tells of censoring before the curve's end, so there may be too many events".into());
    }
    Ok(Rebuilt { patients, report, warnings })
}

/// The Kaplan-Meier estimate, of patients in order of time with events before censorings.
fn estimate(patients: &[Patient]) -> Steps {
    let mut level = 1.0;
    let events = patients.iter().enumerate().filter(|(_, patient)| patient.has_event);
    let drop = |(index, patient): (usize, &Patient)| {
        level *= 1.0 - 1.0 / (patients.len() - index) as f64;
        (patient.time, level)
    };
    Steps(events.map(drop).collect())
}

impl Report {
    fn of(patients: &[Patient], curve: &Curve) -> Self {
        let rebuilt = estimate(patients);
        let misses = curve.steps.misses(&rebuilt, [curve.start, curve.end]);
        let [mean_miss, largest_miss] = misses.map(|miss| number::rounded(miss, 1e-4));
        let median = rebuilt.0.iter().find(|(_, level)| *level <= 0.5 + 1e-9).map(|(time, _)| *time);
        Self { patients: patients.len(), events: rebuilt.0.len(), median, mean_miss, largest_miss }
    }
}

impl std::fmt::Display for Report {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Self { patients, events, median, mean_miss, largest_miss } = self;
        let median = median.map_or("not reached".into(), |time| number::text(number::significant(time, 4)));
        write!(
            out,
            "{patients} patients, {events} events, median {median}; \
             the rebuilt curve is {mean_miss:.4} from the figure's on average, and {largest_miss:.4} at most"
        )
    }
}
