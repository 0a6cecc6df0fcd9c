//! Intervals and upright rectangles, and places by axis.

use std::ops::{Index, IndexMut};

use crate::geometry::{Axis, Pixel};

impl Axis {
    /// The place that is so far along this axis, and so far along the other.
    pub fn place(self, along: f64, across: f64) -> Pixel {
        match self {
            Self::X => Pixel::new(along, across),
            Self::Y => Pixel::new(across, along),
        }
    }
}

impl Index<Axis> for Pixel {
    type Output = f64;
    fn index(&self, axis: Axis) -> &f64 {
        if axis == Axis::X { &self.x } else { &self.y }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub from: f64,
    pub to: f64,
}

impl Interval {
    pub fn between(one: f64, other: f64) -> Self {
        Self { from: one.min(other), to: one.max(other) }
    }

    pub fn around(middle: f64, reach: f64) -> Self {
        Self { from: middle - reach, to: middle + reach }
    }

    pub fn of(positions: impl IntoIterator<Item = f64>) -> Option<Self> {
        positions.into_iter().map(|position| Self::around(position, 0.0)).reduce(Self::union)
    }

    pub fn ends(self) -> [f64; 2] {
        [self.from, self.to]
    }

    pub fn length(self) -> f64 {
        self.to - self.from
    }

    pub fn middle(self) -> f64 {
        self.at(0.5)
    }

    pub fn at(self, share: f64) -> f64 {
        self.from + share * self.length()
    }

    /// Shrinking stops at the middle.
    pub fn grown(self, by: f64) -> Self {
        Self::around(self.middle(), (self.length() / 2.0 + by).max(0.0))
    }

    pub fn union(self, other: Self) -> Self {
        Self { from: self.from.min(other.from), to: self.to.max(other.to) }
    }

    /// The length that the two share, or minus the gap between them.
    pub fn overlap(self, other: Self) -> f64 {
        self.to.min(other.to) - self.from.max(other.from)
    }

    /// How far a position is outside it.
    pub fn distance(self, position: f64) -> f64 {
        (self.from - position).max(position - self.to).max(0.0)
    }

    pub fn contains(self, position: f64) -> bool {
        (self.from..=self.to).contains(&position)
    }

    /// The middles of so many equal parts.
    pub fn spread(self, count: usize) -> impl Iterator<Item = f64> + Clone {
        (0..count).map(move |index| self.at((index as f64 + 0.5) / count as f64))
    }

    /// Positions in it that are about a pixel apart.
    pub fn steps(self) -> impl Iterator<Item = f64> + Clone {
        self.spread((self.length().round() as usize).max(1))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub x: Interval,
    pub y: Interval,
}

impl Rect {
    pub fn along(axis: Axis, along: Interval, across: Interval) -> Self {
        if axis == Axis::X { Self { x: along, y: across } } else { Self { x: across, y: along } }
    }

    pub fn around(middle: Pixel, reach: f64) -> Self {
        Self { x: Interval::around(middle.x, reach), y: Interval::around(middle.y, reach) }
    }

    pub fn of(places: impl IntoIterator<Item = Pixel>) -> Option<Self> {
        places.into_iter().map(|at| Self::around(at, 0.0)).reduce(Self::union)
    }

    pub fn middle(self) -> Pixel {
        Pixel::new(self.x.middle(), self.y.middle())
    }

    pub fn area(self) -> f64 {
        self.x.length() * self.y.length()
    }

    pub fn longer_side(self) -> f64 {
        self.x.length().max(self.y.length())
    }

    pub fn shorter_side(self) -> f64 {
        self.x.length().min(self.y.length())
    }

    /// Clockwise from the top left.
    pub fn corners(self) -> [Pixel; 4] {
        let (x, y) = (self.x, self.y);
        [(x.from, y.from), (x.to, y.from), (x.to, y.to), (x.from, y.to)].map(|(x, y)| Pixel::new(x, y))
    }

    pub fn grown(self, by: f64) -> Self {
        Self { x: self.x.grown(by), y: self.y.grown(by) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { x: self.x.union(other.x), y: self.y.union(other.y) }
    }

    pub fn shared_area(self, other: Self) -> f64 {
        self.x.overlap(other.x).max(0.0) * self.y.overlap(other.y).max(0.0)
    }

    /// How far a place is outside it, level or upright.
    pub fn distance(self, at: Pixel) -> f64 {
        self.x.distance(at.x).max(self.y.distance(at.y))
    }

    pub fn contains(self, at: Pixel) -> bool {
        self.x.contains(at.x) && self.y.contains(at.y)
    }

    pub fn holds(self, other: Self) -> bool {
        self.union(other) == self
    }

    /// Places that are spread evenly over it, at most so many along each side.
    pub fn spread(self, most: usize) -> impl Iterator<Item = Pixel> + Clone {
        let along = move |side: Interval| side.spread((side.length().round() as usize).clamp(1, most));
        along(self.y).flat_map(move |y| along(self.x).map(move |x| Pixel::new(x, y)))
    }
}

impl Index<Axis> for Rect {
    type Output = Interval;
    fn index(&self, axis: Axis) -> &Interval {
        if axis == Axis::X { &self.x } else { &self.y }
    }
}

impl IndexMut<Axis> for Rect {
    fn index_mut(&mut self, axis: Axis) -> &mut Interval {
        if axis == Axis::X { &mut self.x } else { &mut self.y }
    }
}

impl From<kurbo::Rect> for Rect {
    fn from(rect: kurbo::Rect) -> Self {
        Self { x: Interval::between(rect.x0, rect.x1), y: Interval::between(rect.y0, rect.y1) }
    }
}
