//! Places where the tracer is unsure.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::doubt::Kind;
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

impl DoubtKind {
    /// Among the kinds of all doubts, which have the wording.
    pub fn general(self) -> Kind {
        match self {
            Self::MissedEnd => Kind::MissedEnd,
            Self::Gap(length) => Kind::Gap { length },
            Self::CloseCall => Kind::CloseCall,
            Self::MissedColorMark => Kind::MissedColorMark,
            Self::FarMark => Kind::FarMark,
            Self::ChangedLine => Kind::ChangedLine,
            Self::Tangle => Kind::Tangle,
            Self::Spur => Kind::Spur,
            Self::Turn => Kind::Turn,
            Self::Rule => Kind::Rule,
            Self::Hidden(length) => Kind::Hidden { length },
            Self::Interrupted(length) => Kind::Interrupted { length },
        }
    }
}

impl fmt::Display for Doubt {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.kind.general().words(&self.at.to_string()))
    }
}
