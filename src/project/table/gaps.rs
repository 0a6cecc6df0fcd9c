//! Leaving out what lies in the gap of a broken axis.

use crate::axes::{Axis, Mapping};
use crate::doubt::Kind;
use crate::geometry::Pixel;
use crate::project::{ErrorBar, Kept, Point};

/// Of each kind of doubt, so many are told.
const MOST_TOLD: usize = 10;

/// Collects the doubts about one series.
pub struct Gaps<'a> {
    mapping: Option<&'a Mapping>,
    pub doubts: Vec<Kept>,
}

impl<'a> Gaps<'a> {
    pub fn of(mapping: Option<&'a Mapping>) -> Self {
        Self { mapping: mapping.filter(|mapping| mapping.is_in_pieces()), doubts: Vec::new() }
    }

    fn tell(&mut self, kind: Kind, at: Pixel, most: usize) {
        if self.doubts.iter().filter(|kept| kept.kind == kind).count() < most {
            self.doubts.push(Kept::new(kind, Some(at)));
        }
    }

    /// The axis in whose gap a place lies.
    fn axis_at(&mut self, at: Pixel) -> Option<Axis> {
        let gap = self.mapping?.part(at).err()?;
        if gap.is_assumed {
            self.tell(Kind::AssumedGap { axis: gap.axis }, at, 1);
        }
        Some(gap.axis)
    }

    /// A trace is expected to cross a gap, so only one whose edges are not known is a doubt.
    pub fn look_along(&mut self, path: &[Pixel]) {
        path.iter().for_each(|&at| _ = self.axis_at(at));
    }

    fn loses_end(&mut self, at: Pixel) -> bool {
        self.axis_at(at).inspect(|&axis| self.tell(Kind::EndInGap { axis }, at, MOST_TOLD)).is_some()
    }

    /// What is left of a point.
    pub fn spared(&mut self, point: &Point) -> Option<Point> {
        if let Some(axis) = self.axis_at(point.at) {
            self.tell(Kind::PointInGap { axis }, point.at, MOST_TOLD);
            return None;
        }
        let mut spared = point.clone();
        for axis in Axis::BOTH {
            let is_lost = point.bar(axis).is_some_and(|bar| match bar {
                ErrorBar::Symmetric(end) => self.loses_end(end),
                ErrorBar::Asymmetric(upper, lower) => self.loses_end(upper) || self.loses_end(lower),
            });
            if is_lost {
                spared = spared.with_bar(axis, None);
            }
        }
        let lost = point.details().parts.iter().filter(|(_, at)| self.loses_end(**at));
        Some(lost.fold(spared, |spared, (&part, _)| spared.with_part(part, None)))
    }
}
