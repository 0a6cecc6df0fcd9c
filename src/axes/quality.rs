//! How well a set of reference marks holds the axes in place.

use super::CalibrationError;
use crate::geometry::{Pixel, Size};

/// Marks nearer than this many pixels to each other, or to one line, define nothing.
const LEAST_SPREAD: f64 = 3.0;
/// Below this spread, half a pixel of error in a mark is more than 2% of the distance between them.
const DOUBTFUL_SPREAD: f64 = 25.0;
/// Degrees. A scan tilts both axes alike, so more than this points to a wrong mark or value.
const DOUBTFUL_SLANT: f64 = 5.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Quality {
    /// From 0, useless, to 1.
    pub score: f64,
    pub warning: Option<String>,
}

/// The reference marks, as two spans that are not parallel.
pub struct Anchors {
    from: [Pixel; 2],
    spans: [Pixel; 2],
    /// The least distance, in pixels, that a mark would have to move for the spans to collapse.
    spread: f64,
}

impl Anchors {
    pub fn three(at: [Pixel; 3]) -> Result<Self, CalibrationError> {
        let mut longest = 0.0_f64;
        for (a, b) in [(0, 1), (0, 2), (1, 2)] {
            if at[a].distance(at[b]) < LEAST_SPREAD {
                return Err(CalibrationError::TooClose((a + 1).to_string(), (b + 1).to_string()));
            }
            longest = longest.max(at[a].distance(at[b]));
        }
        Self::spanning([at[0]; 2], [at[1] - at[0], at[2] - at[0]], longest)
    }

    pub fn four(xs: [Pixel; 2], ys: [Pixel; 2]) -> Result<Self, CalibrationError> {
        let spans = [xs[1] - xs[0], ys[1] - ys[0]];
        if let Some((_, letter)) = spans.iter().zip(['X', 'Y']).find(|(span, _)| span.length() < LEAST_SPREAD) {
            return Err(CalibrationError::TooClose(format!("{letter}1"), format!("{letter}2")));
        }
        Self::spanning([xs[0], ys[0]], spans, spans[0].length().max(spans[1].length()))
    }

    fn spanning(from: [Pixel; 2], spans: [Pixel; 2], longest: f64) -> Result<Self, CalibrationError> {
        let spread = spans[0].cross(spans[1]).abs() / longest;
        if spread < LEAST_SPREAD { Err(CalibrationError::MarksInLine) } else { Ok(Self { from, spans, spread }) }
    }

    /// For each span, the gradient that rises by one along it and not at all along the other.
    pub fn duals(&self) -> [Pixel; 2] {
        let [first, second] = self.spans;
        let scale = 1.0 / first.cross(second);
        [second.normal() * -scale, first.normal() * scale]
    }

    pub fn leverage(&self, at: Pixel) -> f64 {
        let shares = self.duals().into_iter().zip(self.from).map(|(dual, from)| dual.dot(at - from));
        shares.map(|share| share.abs() + (1.0 - share).abs()).fold(0.0, f64::max)
    }

    /// `slant` is how many degrees the axes are from a right angle, where they are expected to be at one.
    pub fn quality(&self, picture: Size, slant: Option<f64>) -> Quality {
        let ample = (f64::from(picture.width.min(picture.height)) / 4.0).clamp(5.0 * DOUBTFUL_SPREAD, 400.0);
        let score = (self.spread / ample).min(1.0);
        if self.spread < DOUBTFUL_SPREAD {
            let warning = format!("the references are close together or nearly on one line ({:.0} px)", self.spread);
            return Quality { score, warning: Some(warning) };
        }
        match slant.filter(|&slant| slant > DOUBTFUL_SLANT) {
            Some(slant) => Quality {
                score: score.min(0.5),
                warning: Some(format!(
                    "the axes are {slant:.0}° from a right angle: check the references and their values"
                )),
            },
            None => Quality { score, warning: None },
        }
    }
}
