//! Places where the tracer is unsure.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::geometry::Pixel;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Doubt {
    pub at: Pixel,
    pub kind: DoubtKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DoubtKind {
    /// The trace stops here, short of the end mark.
    MissedEnd,
    /// So many pixels of the trace are a guess.
    Gap(u32),
    /// Another route from here is nearly as good.
    CloseCall,
    /// The colour mark is here, and the trace does not pass it.
    MissedColorMark,
    /// The start or end mark is here, and the trace is not.
    FarMark,
    /// The line's width, colour or dashes change.
    ChangedLine,
    /// The ink is too wide or tangled here to tell where the line runs in it.
    Tangle,
    /// Ink that may be a narrow peak leaves the line here.
    Spur,
    /// The trace turns off a line that goes straight on.
    Turn,
    /// Most of the trace lies on straight level or upright lines.
    Rule,
    /// So many pixels of the trace lie under other ink.
    Hidden(u32),
    /// Vector art has nothing of the curve for so many pixels from here.
    Interrupted(u32),
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let at = self.at;
        match self.kind {
            DoubtKind::MissedEnd => write!(out, "the trace stops at {at}, short of the end mark"),
            DoubtKind::Gap(length) => write!(out, "the trace crosses {length} px without ink at {at}"),
            DoubtKind::CloseCall => write!(out, "another route from {at} is nearly as good"),
            DoubtKind::MissedColorMark => write!(out, "the trace does not pass the colour mark at {at}"),
            DoubtKind::FarMark => write!(out, "the mark at {at} is not on the traced line"),
            DoubtKind::ChangedLine => write!(out, "the line looks different at {at}, and may be another one"),
            DoubtKind::Spur => write!(out, "the ink that leaves the line at {at} may be a narrow peak"),
            DoubtKind::Turn => write!(out, "the trace turns at {at}, where a line like it goes straight on"),
            DoubtKind::Hidden(length) => write!(out, "the trace runs {length} px under other ink at {at}"),
            DoubtKind::Interrupted(length) => {
                write!(out, "the curve leaves the plot or breaks off at {at}, for {length} px")
            }
            DoubtKind::Rule => {
                write!(out, "the trace follows a straight line at {at}, which may be the frame or the grid")
            }
            DoubtKind::Tangle => write!(out, "the ink at {at} is too dense to tell where the line runs"),
        }
    }
}
