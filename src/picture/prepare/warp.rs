//! The map of positions that geometric steps make. All of them, and any chain of them, are projective.

use serde::{Deserialize, Serialize};

use crate::geometry::{Pixel, Region, Size};

/// Maps that put every corner of a picture within so many pixels of each other are the same.
const SLACK: f64 = 1e-3;

/// The rows of a matrix that acts on (x, y, 1). The third result is positive on this side of the horizon.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Warp([[f64; 3]; 3]);

impl Default for Warp {
    fn default() -> Self {
        Self::shift(Pixel::default())
    }
}

impl Warp {
    pub fn shift(by: Pixel) -> Self {
        Self([[1.0, 0.0, by.x], [0.0, 1.0, by.y], [0.0, 0.0, 1.0]])
    }

    pub fn stretch(across: f64, down: f64) -> Self {
        Self([[across, 0.0, 0.0], [0.0, down, 0.0], [0.0, 0.0, 1.0]])
    }

    /// Anticlockwise on the screen, about the origin. Quarter turns are exact.
    pub fn turn(degrees: f64) -> Self {
        let (sin, cos) = libm::sincos(degrees.to_radians());
        let (sin, cos) = if degrees % 90.0 == 0.0 { (sin.round(), cos.round()) } else { (sin, cos) };
        Self([[cos, sin, 0.0], [-sin, cos, 0.0], [0.0, 0.0, 1.0]])
    }

    /// From the unit square, clockwise from its origin, to these corners. `None` unless they are convex.
    pub fn onto(corners: [Pixel; 4]) -> Option<Self> {
        let [a, b, c, d] = corners;
        let bends = [(a, b, c), (b, c, d), (c, d, a), (d, a, b)].map(|(p, q, r)| (q - p).cross(r - q));
        if !(bends.iter().all(|&bend| bend >= 1.0) || bends.iter().all(|&bend| bend <= -1.0)) {
            return None;
        }
        let (excess, area) = (a - b + c - d, (b - c).cross(d - c));
        let (g, h) = (excess.cross(d - c) / area, (b - c).cross(excess) / area);
        let (across, down) = (b - a + b * g, d - a + d * h);
        Some(Self([[across.x, down.x, a.x], [across.y, down.y, a.y], [g, h, 1.0]]))
    }

    /// From a picture that shows a rectangle with these corners to one that shows it square on, as large and in its place.
    pub fn square_on(corners: [Pixel; 4]) -> Option<Self> {
        let [a, b, c, d] = corners;
        let size = Pixel::new(a.distance(b).midpoint(d.distance(c)), a.distance(d).midpoint(b.distance(c)));
        let corner = (a + b + c + d) * 0.25 - size * 0.5;
        Some(Self::onto(corners)?.inverse().then(Self::stretch(size.x, size.y)).then(Self::shift(corner)))
    }

    pub fn then(self, next: Self) -> Self {
        Self(next.0.map(|row| [0, 1, 2].map(|column| (0..3).map(|k| row[k] * self.0[k][column]).sum::<f64>() + 0.0)))
    }

    pub fn inverse(self) -> Self {
        let at = |row: usize, column: usize| self.0[row % 3][column % 3];
        let cofactor = |r: usize, c: usize| at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1);
        let determinant: f64 = (0..3).map(|column| at(0, column) * cofactor(0, column)).sum();
        Self([0, 1, 2].map(|row| [0, 1, 2].map(|column| cofactor(column, row) / determinant)))
    }

    /// From the positions of this map's result to those of another's.
    pub fn change_to(self, other: Self) -> Self {
        if self == other { Self::default() } else { self.inverse().then(other) }
    }

    /// `None` for a place at or beyond the horizon.
    #[inline]
    pub fn apply(&self, at: Pixel) -> Option<Pixel> {
        let [[a, b, c], [d, e, f], [g, h, i]] = self.0;
        let depth = g * at.x + h * at.y + i;
        let place = ((a * at.x + b * at.y + c) / depth, (d * at.x + e * at.y + f) / depth);
        if depth > 0.0 { place.try_into().ok() } else { None }
    }

    /// Whether it leaves every place of a picture of this size where it is.
    pub fn is_still(self, size: Size) -> bool {
        corners(size).into_iter().all(|at| self.apply(at).is_some_and(|moved| moved.distance(at) <= SLACK))
    }

    /// The region that covers the same ink. It is a rectangle where one will do.
    pub fn region(&self, region: &Region) -> Option<Region> {
        let moved = region.outline().into_iter().map(|at| self.apply(at).map(Pixel::rounded));
        let corners = moved.collect::<Option<Vec<_>>>()?;
        let is_square_on = |p: Pixel, q: Pixel| (p.x - q.x).abs().min((p.y - q.y).abs()) < 0.01;
        Some(match corners[..] {
            [a, b, c, d] if [(a, b), (b, c), (c, d), (d, a)].iter().all(|&(p, q)| is_square_on(p, q)) => {
                Region::Rectangle(a, c)
            }
            _ => Region::Polygon(corners),
        })
    }
}

/// Clockwise from the top left.
pub fn corners(size: Size) -> [Pixel; 4] {
    let (width, height) = (f64::from(size.width), f64::from(size.height));
    [Pixel::new(0.0, 0.0), Pixel::new(width, 0.0), Pixel::new(width, height), Pixel::new(0.0, height)]
}

/// The top-left and bottom-right corners of the box around these places.
pub fn bounds(places: &[Pixel]) -> [Pixel; 2] {
    let first = places.first().copied().unwrap_or_default();
    places.iter().fold([first; 2], |[low, high], at| {
        [Pixel::new(low.x.min(at.x), low.y.min(at.y)), Pixel::new(high.x.max(at.x), high.y.max(at.y))]
    })
}
