//! What the person tells the tracer: marks, and controls.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::geometry::{Pixel, Region};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Marks {
    pub start: Option<Pixel>,
    /// Which way to leave the start, in degrees anticlockwise from the right. `None` takes the best way.
    pub direction: Option<f64>,
    pub end: Option<Pixel>,
    /// Where to take the ink's colour, and a place for the trace to pass. `None` takes the ink at the start.
    pub color_at: Option<Pixel>,
    pub hints: Vec<Hint>,
    /// The trace stays in here.
    pub within: Option<Region>,
    /// Ink in these is not seen, and the trace bridges them.
    pub ignore: Vec<Region>,
}

impl Marks {
    /// Whether the regions let the tracer see this place.
    pub(super) fn shows(&self, at: Pixel) -> bool {
        self.within.as_ref().is_none_or(|region| region.contains(at))
            && !self.ignore.iter().any(|region| region.contains(at))
    }
}

/// The trace comes to `from`, goes straight to `to`, and carries on in that direction.
/// With both in one place, the trace just passes there.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Hint {
    pub from: Pixel,
    pub to: Pixel,
}

impl FromStr for Hint {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let (from, to) = text.split_once(':').unwrap_or((text, text));
        Ok(Self { from: from.parse()?, to: to.parse()? })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Control {
    LookBack,
    BoxSize,
    LookAhead,
    Direction,
    Tolerance,
    Center,
}

impl Control {
    pub const ALL: [Self; 6] =
        [Self::LookBack, Self::BoxSize, Self::LookAhead, Self::Direction, Self::Tolerance, Self::Center];
    pub const MOST: u8 = 10;
    pub const USUAL: u8 = 5;

    pub fn name(self) -> &'static str {
        match self {
            Self::LookBack => "look back",
            Self::BoxSize => "box size",
            Self::LookAhead => "look ahead",
            Self::Direction => "direction",
            Self::Tolerance => "tolerance",
            Self::Center => "center",
        }
    }

    /// What a higher setting does.
    pub fn effect(self) -> &'static str {
        match self {
            Self::LookBack => "Higher judges direction over a longer stretch, and shuns corners",
            Self::BoxSize => "Higher jumps wider gaps",
            Self::LookAhead => "Higher takes longer strides, and skips small detail",
            Self::Direction => "Higher is slower to turn",
            Self::Tolerance => "Higher lets more colours take part",
            Self::Center => "Higher keeps more firmly to the middle of a thick line",
        }
    }
}

/// Each control runs from 0 to [`Control::MOST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Controls {
    look_back: u8,
    box_size: u8,
    look_ahead: u8,
    direction: u8,
    tolerance: u8,
    center: u8,
}

impl Default for Controls {
    fn default() -> Self {
        let usual = Control::USUAL;
        Self { look_back: usual, box_size: usual, look_ahead: usual, direction: usual, tolerance: usual, center: usual }
    }
}

impl Controls {
    fn slot(&mut self, control: Control) -> &mut u8 {
        match control {
            Control::LookBack => &mut self.look_back,
            Control::BoxSize => &mut self.box_size,
            Control::LookAhead => &mut self.look_ahead,
            Control::Direction => &mut self.direction,
            Control::Tolerance => &mut self.tolerance,
            Control::Center => &mut self.center,
        }
    }

    pub fn get(mut self, control: Control) -> u8 {
        (*self.slot(control)).min(Control::MOST)
    }

    pub fn with(mut self, control: Control, setting: u8) -> Self {
        *self.slot(control) = setting.min(Control::MOST);
        self
    }

    /// 1 at the usual setting, `most` at the highest, and its inverse at the lowest.
    pub(super) fn factor(self, control: Control, most: f32) -> f32 {
        most.powf(f32::from(self.get(control)) / f32::from(Control::USUAL) - 1.0)
    }
}
