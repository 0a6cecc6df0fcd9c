//! What a mark can snap to.

use std::fmt;

use crate::geometry::Pixel;

/// What the mark is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Want {
    Reference,
    XReference,
    YReference,
    CurveEnd,
    Line,
    Marker,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Target {
    pub at: Pixel,
    pub kind: TargetKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TargetKind {
    Tick,
    Corner,
    AxisEnd,
    GridCrossing,
    LineTip,
    LineCentre,
    Marker,
}

impl fmt::Display for TargetKind {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(match self {
            Self::Tick => "tick",
            Self::Corner => "corner",
            Self::AxisEnd => "axis end",
            Self::GridCrossing => "grid crossing",
            Self::LineTip => "line tip",
            Self::LineCentre => "line centre",
            Self::Marker => "marker",
        })
    }
}
