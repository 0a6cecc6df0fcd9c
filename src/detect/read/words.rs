//! Gathering patches of ink into words, level or turned, and cutting them out for the recogniser.

use super::network::{Column, MARGIN, ROWS, SIDE};
use crate::detect::components::{Component, Sets};
use crate::detect::ink::Bounds;
use crate::geometry::Pixel;

/// No digit is lower, in pixels.
const LOWEST: f64 = 4.9;

/// A box whose sides run along and across the writing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline {
    /// The direction of the writing.
    pub way: Pixel,
    pub start: f64,
    pub end: f64,
    pub top: f64,
    pub bottom: f64,
}

impl Outline {
    fn of(patch: &Component, way: Pixel) -> Option<Self> {
        let ends = patch.runs.iter().flat_map(|run| [run.left, run.right - 1].map(|x| Pixel::center_of(x, run.y)));
        let Self { start, end, top, bottom, .. } = Self::around(ends, way)?;
        Some(Self { way, start: start - 0.5, end: end + 0.5, top: top - 0.5, bottom: bottom + 0.5 })
    }

    pub fn around(places: impl Iterator<Item = Pixel>, way: Pixel) -> Option<Self> {
        let dot = |at: Pixel| {
            let (along, across) = (at.dot(way), at.dot(way.normal()));
            Self { way, start: along, end: along, top: across, bottom: across }
        };
        places.map(dot).reduce(Self::union)
    }

    fn union(self, other: Self) -> Self {
        let (start, end) = (self.start.min(other.start), self.end.max(other.end));
        Self { start, end, top: self.top.min(other.top), bottom: self.bottom.max(other.bottom), ..self }
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn length(self) -> f64 {
        self.end - self.start
    }

    fn place(self, along: f64, across: f64) -> Pixel {
        self.way * along + self.way.normal() * across
    }

    /// The place on the middle line at this share of the length.
    pub fn at(self, share: f64) -> Pixel {
        self.place(self.start + share * self.length(), (self.top + self.bottom) / 2.0)
    }

    pub fn bounds(self) -> Bounds {
        let [[left, right], [top, bottom]] =
            [Pixel::new(1.0, 0.0), Pixel::new(0.0, 1.0)].map(|way| self.range(way).map(|edge| edge.round() as i32));
        Bounds { left, top, right, bottom }
    }

    pub fn holds(self, at: Pixel) -> bool {
        (self.start..=self.end).contains(&at.dot(self.way))
            && (self.top..=self.bottom).contains(&at.dot(self.way.normal()))
    }

    /// The least and the greatest coordinate of its corners in this direction.
    pub fn range(self, direction: Pixel) -> [f64; 2] {
        let reach =
            (self.way.dot(direction).abs() * self.length() + self.way.cross(direction).abs() * self.height()) / 2.0;
        [-reach, reach].map(|reach| self.at(0.5).dot(direction) + reach)
    }

    /// Whether `next`, which starts no earlier, belongs to the same word.
    fn goes_on_with(self, next: Self, widest_gap: f64) -> bool {
        let (low, high) = (self.height().min(next.height()), self.height().max(next.height()));
        let (gap, shared) = (next.start - self.end, self.bottom.min(next.bottom) - self.top.max(next.top));
        if gap < -0.5 * self.length().min(next.length()) {
            // The pieces of a broken glyph.
            return shared > 0.0 || shared > -1.5 && low < LOWEST;
        }
        let is_sign = low < 0.4 * high;
        // A sign or a point goes with what follows it. Where nothing does, it is a tick or a speck.
        if is_sign && next.height() == low && gap > 0.0 {
            return false;
        }
        let widest_gap = if is_sign { widest_gap.max(0.65) } else { widest_gap };
        gap <= widest_gap * if is_sign && low < LOWEST.max(0.25 * high) { high } else { high.min(1.7 * low) }
            && if is_sign {
                shared > -0.1 * high
            } else {
                shared > if next.top < self.top && next.height() < 0.8 * high { 0.0 } else { 0.35 * low }
            }
    }

    /// The ink in it, at the size and strength that the recogniser knows.
    pub fn strip(self, ink: impl Fn(Pixel) -> f64) -> Vec<Column> {
        let step = self.height() / (ROWS - 2 * MARGIN) as f64;
        let (count, fine) = ((self.length() / step).round() as usize + 2 * SIDE, step.ceil() as usize);
        let level = |column: usize, row: usize| {
            let offset = |cell: usize, part: usize, margin: usize| {
                (cell as f64 - margin as f64 + (part as f64 + 0.5) / fine as f64) * step
            };
            let sample = |part: usize| {
                let (along, across) = (offset(column, part % fine, SIDE), offset(row, part / fine, MARGIN));
                let is_own =
                    (-1.5..self.length() + 1.5).contains(&along) && (-1.5..self.height() + 1.5).contains(&across);
                if is_own { ink(self.place(self.start + along, self.top + across)) } else { 0.0 }
            };
            (0..fine * fine).map(sample).sum::<f64>() as f32
        };
        let mut strip: Vec<Column> = (0..count).map(|column| std::array::from_fn(|row| level(column, row))).collect();
        let strongest = strip.as_flattened().iter().copied().fold(1.0, f32::max);
        strip.as_flattened_mut().iter_mut().for_each(|level| *level /= strongest);
        strip
    }
}

/// The words that run this way, whose glyphs are at most `widest_gap` times their height apart.
pub fn outlines(
    patches: &[Component],
    way: Pixel,
    widest_gap: f64,
    tallest: f64,
    walls: &[[Pixel; 2]],
) -> Vec<Outline> {
    let mut words: Vec<Outline> = patches.iter().filter_map(|patch| Outline::of(patch, way)).collect();
    words.retain(|word| word.height() <= tallest);
    // Each round joins what the one before has made tall enough.
    for _ in 0..3 {
        words.sort_by(|a, b| a.start.total_cmp(&b.start));
        let mut sets = Sets::of(words.len());
        for (index, word) in words.iter().enumerate() {
            let reach = word.end + tallest.min(12.0 * word.height()) * widest_gap.max(0.65);
            for (other, next) in words.iter().enumerate().skip(index + 1).take_while(|(_, next)| next.start <= reach) {
                let is_walled = || {
                    next.start - word.end > 0.35 * word.height().min(next.height())
                        && walls.iter().any(|&wall| cross(wall, [word.at(0.5), next.at(0.5)]))
                };
                if word.goes_on_with(*next, widest_gap) && !is_walled() {
                    sets.join(index, other);
                }
            }
        }
        words = sets.groups(words).into_iter().filter_map(|group| group.into_iter().reduce(Outline::union)).collect();
    }
    words.retain(|word| (LOWEST..=tallest).contains(&word.height()));
    words
}

fn cross(one: [Pixel; 2], other: [Pixel; 2]) -> bool {
    let parts = |[a, b]: [Pixel; 2], [c, d]: [Pixel; 2]| (b - a).cross(c - a) * (b - a).cross(d - a) < 0.0;
    parts(one, other) && parts(other, one)
}
