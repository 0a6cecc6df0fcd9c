//! How a series is drawn, so that it can be told from the others without its colour.

use super::{Part, Point, Series};
use crate::axes::{Axis, Mapping};
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;

/// The sign at a series' points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::VariantArray)]
pub enum Sign {
    Cross,
    Square,
    Triangle,
    Diamond,
    Wedge,
    Plus,
    Ring,
}

impl Sign {
    pub fn of(series: usize) -> Self {
        let all = <Self as strum::VariantArray>::VARIANTS;
        all[series % all.len()]
    }

    pub fn glyph(self) -> char {
        ['×', '■', '▲', '◆', '▼', '+', '○'][self as usize]
    }

    pub fn is_glyph(glyph: char) -> bool {
        <Self as strum::VariantArray>::VARIANTS.iter().any(|sign| sign.glyph() == glyph)
    }

    /// Its lines, around the origin and one pixel in radius.
    pub fn lines(self) -> Vec<Vec<Pixel>> {
        let polygon = |corners: u8, first: f64| {
            vec![(0..=corners).map(|it| Pixel::toward(first + 360.0 * f64::from(it) / f64::from(corners))).collect()]
        };
        let spokes = |first: f64| [first, first + 90.0].map(|it| vec![Pixel::toward(it), -Pixel::toward(it)]).into();
        match self {
            Self::Cross => spokes(45.0),
            Self::Plus => spokes(0.0),
            Self::Square => polygon(4, 45.0),
            Self::Triangle => polygon(3, 90.0),
            Self::Diamond => polygon(4, 0.0),
            Self::Wedge => polygon(3, 270.0),
            Self::Ring => polygon(12, 0.0),
        }
    }
}

impl Series {
    /// The lines that show its bars, boxes, band or steps. `half` is half the width of a bar or a box, in pixels.
    pub fn outlines(&self, points: &[&Point], mapping: Option<&Mapping>, half: f64) -> Vec<Vec<Pixel>> {
        let part = |point: &Point, part| point.part_shown(part, self, mapping);
        let across = if self.value_axis() == Axis::X { Pixel::new(0.0, half) } else { Pixel::new(half, 0.0) };
        let cap = |at: Pixel, share: f64| vec![at - across * share, at + across * share];
        let frame = |a: Pixel, b: Pixel| vec![a - across, a + across, b + across, b - across, a - across];
        let of_bar =
            |point: &&Point| match (part(point, Part::From).zip(part(point, Part::To)), part(point, Part::Base)) {
                (Some((from, to)), base) => [vec![from, to]].into_iter().chain(base.map(|it| cap(it, 1.0))).collect(),
                (None, Some(base)) => vec![frame(point.at, base)],
                (None, None) => vec![cap(point.at, 1.0)],
            };
        let of_box = |point: &&Point| {
            let [low, q1, q3, high] = [Part::Low, Part::Q1, Part::Q3, Part::High].map(|it| part(point, it));
            let [q1, q3] = [q1, q3].map(|hinge| hinge.unwrap_or(point.at));
            let whiskers = [(low, q1), (high, q3)]
                .into_iter()
                .filter_map(|(end, hinge)| Some([vec![end?, hinge], cap(end?, 0.5)]));
            [cap(point.at, 1.0), frame(q1, q3)].into_iter().chain(whiskers.flatten()).collect::<Vec<_>>()
        };
        let edge = |side| points.iter().filter_map(|point| part(point, side)).collect();
        match self.kind() {
            SeriesKind::Bars => points.iter().flat_map(of_bar).collect(),
            SeriesKind::Boxes => points.iter().flat_map(of_box).collect(),
            SeriesKind::Band => vec![edge(Part::Low), points.iter().map(|point| point.at).collect(), edge(Part::High)],
            SeriesKind::Steps => {
                let step = |pair: &[&Point]| vec![pair[0].at, Pixel::new(pair[1].at.x, pair[0].at.y), pair[1].at];
                points.windows(2).map(step).collect()
            }
            _ => Vec::new(),
        }
    }
}
