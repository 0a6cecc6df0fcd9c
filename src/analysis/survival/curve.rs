//! From the points of a figure to a curve that falls from 1.

use crate::number;
use crate::sequence::Order;

/// How far from all patients, or from none, a curve may start.
const START_SLACK: f64 = 0.05;
/// Readings of one time or one level differ by up to so many pixels.
const PIXEL_SLACK: f64 = 2.5;

/// An arm as it is drawn.
#[derive(Clone, Debug, Default)]
pub struct Figure {
    /// Times and levels: the start, the level after each step, and the end.
    pub corners: Vec<(f64, f64)>,
    /// The times of its censoring marks.
    pub marks: Vec<f64>,
    /// What a pixel is worth, in time and in level.
    pub pixel: (f64, f64),
    /// What its axis says, which counts for a curve of incidence that stays below 1.
    pub is_in_percent: bool,
}

/// The time of each drop, with the level after it.
#[derive(Clone, Debug, Default)]
pub struct Steps(pub Vec<(f64, f64)>);

pub struct Curve {
    pub start: f64,
    pub end: f64,
    pub steps: Steps,
    pub marks: Vec<f64>,
    pub pixel: (f64, f64),
}

pub fn told(value: f64) -> String {
    number::text(number::significant(value, 3))
}

impl Steps {
    pub fn level_before(&self, time: f64) -> f64 {
        self.0[..self.0.partition_point(|step| step.0 < time)].last().map_or(1.0, |step| step.1)
    }

    /// The mean and the largest distance between the two, over a span of time.
    pub fn misses(&self, other: &Self, [start, end]: [f64; 2]) -> [f64; 2] {
        let mut times: Vec<_> = self.0.iter().chain(&other.0).map(|step| step.0).chain([start, end]).collect();
        times.order_by(f64::total_cmp);
        times.dedup();
        times.windows(2).fold([0.0; 2], |[mean, most], span| {
            let miss = (self.level_before(span[1]) - other.level_before(span[1])).abs();
            [mean + miss * (span[1] - span[0]) / (end - start), most.max(miss)]
        })
    }
}

impl Curve {
    pub fn of(figure: &Figure) -> Result<Self, String> {
        let (mut corners, mut marks) = (figure.corners.clone(), figure.marks.clone());
        corners.order_by(|a, b| a.0.total_cmp(&b.0));
        marks.order_by(f64::total_cmp);
        let (start, first, last) = match corners[..] {
            [(start, first), .., (end, last)] if start < end => (start, first, last),
            _ => return Err("the curve needs a start and an end".into()),
        };
        let whole = if first.max(last) > 1.0 + START_SLACK || figure.is_in_percent { 100.0 } else { 1.0 };
        let is_incidence = (first / whole).abs() <= START_SLACK;
        if !is_incidence && (first / whole - 1.0).abs() > START_SLACK {
            return Err(format!(
                "the curve starts at {}, but one of survival starts at 1 or 100, and one of incidence at 0",
                told(first)
            ));
        }
        corners
            .iter_mut()
            .for_each(|(_, level)| *level = if is_incidence { 1.0 - *level / whole } else { *level / whole });
        let end = marks.iter().fold(corners[corners.len() - 1].0, |end, &mark| end.max(mark));
        let mut curve =
            Self { start, end, steps: Steps::default(), marks, pixel: (figure.pixel.0, figure.pixel.1 / whole) };
        let (time_slack, level_slack) = curve.slack();
        for (time, level) in corners {
            if level > curve.steps.level_before(time - time_slack) + level_slack + START_SLACK / 5.0 {
                return Err(format!("the curve turns back at {}, which no Kaplan-Meier curve does", told(time)));
            }
            if level < curve.steps.0.last().map_or(1.0, |step| step.1) {
                curve.steps.0.push((time, level.max(0.0)));
            }
        }
        Ok(curve)
    }

    /// How far a time and a level may be off.
    pub fn slack(&self) -> (f64, f64) {
        (PIXEL_SLACK * self.pixel.0, PIXEL_SLACK * self.pixel.1)
    }

    /// With the digits that the picture holds, and a few more to keep patients apart.
    pub fn rounded(&self, time: f64) -> f64 {
        number::rounded(time, self.pixel.0 / 100.0).clamp(self.start, self.end)
    }
}
