//! What a point holds besides its place and its error bars: a bar's base, a box's hinges, a label.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

use super::error_bars::replaced;
use super::model::is_default;
use super::{Point, Series};
use crate::axes::{Axis, Mapping, ValueError};
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;

static NONE: Details = Details {
    parts: BTreeMap::new(),
    z: None,
    size: None,
    percent: None,
    censored: false,
    label: String::new(),
    sample_size: None,
};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Details {
    /// Each counts along one axis only, so it stays where it is when its point moves.
    #[serde(skip_serializing_if = "is_default")]
    pub parts: BTreeMap<Part, Pixel>,
    /// By a colour bar.
    #[serde(skip_serializing_if = "is_default")]
    pub z: Option<f64>,
    /// A bubble's diameter, in pixels.
    #[serde(skip_serializing_if = "is_default")]
    pub size: Option<f64>,
    /// Of a sector.
    #[serde(skip_serializing_if = "is_default")]
    pub percent: Option<f64>,
    #[serde(skip_serializing_if = "is_default")]
    pub censored: bool,
    #[serde(skip_serializing_if = "is_default")]
    pub label: String,
    #[serde(skip_serializing_if = "is_default")]
    pub sample_size: Option<u32>,
}

/// A further place of a bar, a box or a band.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Display, EnumString, VariantArray,
)]
#[strum(serialize_all = "lowercase")]
pub enum Part {
    Base,
    From,
    To,
    Low,
    Q1,
    Q3,
    High,
}

impl Part {
    /// Those that a series of this kind may have.
    pub fn of(kind: SeriesKind) -> &'static [Self] {
        match kind {
            SeriesKind::Bars => &[Self::Base, Self::From, Self::To],
            SeriesKind::Boxes => &[Self::Low, Self::Q1, Self::Q3, Self::High],
            SeriesKind::Band => &[Self::Low, Self::High],
            _ => &[],
        }
    }

    /// The axis that gives its value in this series.
    pub fn axis(self, series: &Series) -> Axis {
        if matches!(self, Self::From | Self::To) { series.value_axis().other() } else { series.value_axis() }
    }
}

impl Point {
    pub fn details(&self) -> &Details {
        self.more.as_deref().unwrap_or(&NONE)
    }

    pub fn with_details(&self, change: impl FnOnce(&mut Details)) -> Self {
        let mut details = self.details().clone();
        change(&mut details);
        Self { more: (details != NONE).then(|| Arc::new(details)), ..*self }
    }

    pub fn part(&self, part: Part) -> Option<Pixel> {
        self.details().parts.get(&part).copied()
    }

    pub fn with_part(&self, part: Part, at: Option<Pixel>) -> Self {
        self.with_details(|details| {
            details.parts.remove(&part);
            details.parts.extend(at.map(|at| (part, at)));
        })
    }

    /// The place in line with this point that has this value on an axis.
    pub fn in_line(&self, axis: Axis, value: f64, mapping: &Mapping) -> Result<Pixel, ValueError> {
        mapping.pixel(replaced(mapping.value(self.at)?, axis, value))
    }

    /// Where a part shows: in line with the point, as far as a calibration tells.
    pub fn part_shown(&self, part: Part, series: &Series, mapping: Option<&Mapping>) -> Option<Pixel> {
        let (at, axis) = (self.part(part)?, part.axis(series));
        let in_line = |mapping: &Mapping| self.in_line(axis, mapping.value(at).ok()?.along(axis), mapping).ok();
        Some(mapping.and_then(in_line).unwrap_or(at))
    }
}
