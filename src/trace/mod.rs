//! Following one curve through a picture, and choosing points on it.

mod choice;
mod doubt;
mod request;

pub use choice::{Choice, WAYS};
pub use doubt::{Doubt, DoubtKind};
pub use request::{Control, Controls, Hint, Marks};

use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::progress::{Progress, Stopped};

#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// The middle of the line from start to end, at about one point a pixel.
    pub path: Vec<Pixel>,
    /// In the order of the path.
    pub doubts: Vec<Doubt>,
    pub ink: Color,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TraceError {
    #[error("the {0} mark is not placed yet")]
    NotPlaced(&'static str),
    #[error("the {0} mark at {1} is outside the picture")]
    Outside(&'static str, Pixel),
    #[error("there is no line near the {0} mark at {1}")]
    NoInk(&'static str, Pixel),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

pub fn trace(picture: &Picture, marks: &Marks, _controls: Controls, progress: &Progress) -> Result<Trace, TraceError> {
    let start = marks.start.ok_or(TraceError::NotPlaced("start"))?;
    let _end = marks.end.ok_or(TraceError::NotPlaced("end"))?;
    progress.reach(1.0)?;
    let doubts = vec![Doubt { at: start, kind: DoubtKind::MissedEnd }];
    Ok(Trace { path: vec![start], doubts, ink: picture.color_at(start) })
}
