//! Data that is drawn as shapes: markers, their error bars, and bars.

mod bars;
mod example;
mod markers;
mod stencil;
mod whiskers;

pub use bars::{Bars, bars};
pub use markers::{Markers, marker_radius, markers};
pub use whiskers::{Whiskers, whiskers};

use super::ink::Bounds;
use crate::geometry::{Pixel, Region};
use crate::picture::Picture;
use crate::progress::Stopped;

/// Where to look.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub within: Option<Region>,
    pub ignore: Vec<Region>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum ShapeError {
    #[error("there is no marker at {0}: point at the middle of one that stands clear")]
    NoMarker(Pixel),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

impl Scope {
    pub(super) fn shows(&self, at: Pixel) -> bool {
        self.within.as_ref().is_none_or(|region| region.contains(at))
            && !self.ignore.iter().any(|region| region.contains(at))
    }

    /// The part of the picture that holds it, with a margin.
    fn bounds(&self, picture: &Picture, margin: f64) -> Bounds {
        let corners = self.within.iter().flat_map(Region::outline).map(|corner| Bounds::around(corner, margin));
        corners
            .reduce(Bounds::union)
            .and_then(|part| part.intersection(Bounds::of(picture)))
            .unwrap_or(Bounds::of(picture))
    }
}
