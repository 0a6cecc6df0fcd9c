//! Positions in the picture, and the little plane geometry that goes with them.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Far beyond any picture, and small enough for every sum and product to stay finite.
const FARTHEST: f64 = 1e9;

/// A position in the picture, or the step between two. The centre of the top-left pixel is (0.5, 0.5).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(f64, f64)", into = "(f64, f64)")]
pub struct Pixel {
    pub x: f64,
    pub y: f64,
}

impl Pixel {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    /// The centre of the pixel in this column and row.
    pub fn center_of(column: i32, row: i32) -> Self {
        Self::new(f64::from(column) + 0.5, f64::from(row) + 0.5)
    }

    /// The column and row of the pixel that holds this position.
    #[inline]
    pub fn index(self) -> (i32, i32) {
        // `floor` is a slow call on a plain x86-64.
        let floor = |value: f64| (value as i32).saturating_sub(i32::from(value < f64::from(value as i32)));
        (floor(self.x), floor(self.y))
    }

    /// A step of one pixel, at this many degrees anticlockwise from the right as seen on the screen.
    pub fn toward(degrees: f64) -> Self {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Self::new(cos, -sin)
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The step of length one in the same direction; no step stays no step.
    pub fn unit(self) -> Self {
        self * (1.0 / self.length().max(1e-12))
    }

    /// This step turned by a right angle.
    pub fn normal(self) -> Self {
        Self::new(-self.y, self.x)
    }

    pub fn lerp(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    /// The point of the segment from `a` to `b` that is nearest to this one.
    pub fn nearest_on(self, a: Self, b: Self) -> Self {
        let span = b - a;
        a.lerp(b, ((self - a).dot(span) / span.dot(span).max(1e-18)).clamp(0.0, 1.0))
    }

    /// To a thousandth of a pixel, which keeps files readable.
    pub fn rounded(self) -> Self {
        Self::new((self.x * 1e3).round() / 1e3, (self.y * 1e3).round() / 1e3)
    }
}

impl Add for Pixel {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Pixel {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Pixel {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

impl Neg for Pixel {
    type Output = Self;
    fn neg(self) -> Self {
        self * -1.0
    }
}

impl TryFrom<(f64, f64)> for Pixel {
    type Error = String;
    fn try_from((x, y): (f64, f64)) -> Result<Self, String> {
        if x.abs() <= FARTHEST && y.abs() <= FARTHEST {
            Ok(Self::new(x, y))
        } else {
            Err(format!("{x:?},{y:?} is not a position in a picture"))
        }
    }
}

impl From<Pixel> for (f64, f64) {
    fn from(pixel: Pixel) -> Self {
        (pixel.x, pixel.y)
    }
}

impl FromStr for Pixel {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let pair = text.split_once(',').and_then(|(x, y)| Some((x.trim().parse().ok()?, y.trim().parse().ok()?)));
        pair.ok_or_else(|| format!("`{text}` is not a position: write PX,PY, such as 120,340.5"))?.try_into()
    }
}

impl fmt::Display for Pixel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{:.1},{:.1}", self.x, self.y)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, strum::Display)]
pub enum Axis {
    X,
    Y,
}

impl Axis {
    pub const BOTH: [Self; 2] = [Self::X, Self::Y];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }
}

/// The width and height of a picture, in pixels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Size {
    pub width: u32,
    pub height: u32,
}

impl Size {
    pub fn contains(self, at: Pixel) -> bool {
        (0.0..=f64::from(self.width)).contains(&at.x) && (0.0..=f64::from(self.height)).contains(&at.y)
    }
}

/// A part of the picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Region {
    /// Two opposite corners.
    Rectangle(Pixel, Pixel),
    Polygon(Vec<Pixel>),
}

impl Region {
    pub fn contains(&self, at: Pixel) -> bool {
        match self {
            Self::Rectangle(a, b) => (at.x - a.x) * (at.x - b.x) <= 0.0 && (at.y - a.y) * (at.y - b.y) <= 0.0,
            Self::Polygon(corners) => {
                let edges = corners.iter().zip(corners.iter().cycle().skip(1));
                let passes_on_the_right = |(a, b): &(&Pixel, &Pixel)| {
                    (a.y > at.y) != (b.y > at.y) && a.lerp(**b, (at.y - a.y) / (b.y - a.y)).x > at.x
                };
                edges.filter(passes_on_the_right).count() % 2 == 1
            }
        }
    }

    /// The corners, in order around the region.
    pub fn outline(&self) -> Vec<Pixel> {
        match self {
            Self::Rectangle(a, b) => vec![*a, Pixel::new(b.x, a.y), *b, Pixel::new(a.x, b.y)],
            Self::Polygon(corners) => corners.clone(),
        }
    }
}

impl FromStr for Region {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let corners = text.split(':').map(str::parse).collect::<Result<Vec<Pixel>, _>>()?;
        match corners[..] {
            [] | [_] => {
                Err(format!("`{text}` is not a region: write two opposite corners, PX,PY:PX,PY, or more for a polygon"))
            }
            [a, b] => Ok(Self::Rectangle(a, b)),
            _ => Ok(Self::Polygon(corners)),
        }
    }
}

/// The distance along a path to each of its points.
pub fn distances_along(path: &[Pixel]) -> Vec<f64> {
    let mut total = 0.0;
    let previous = path.first().into_iter().chain(path);
    let add_step = |(at, before): (&Pixel, &Pixel)| {
        total += at.distance(*before);
        total
    };
    path.iter().zip(previous).map(add_step).collect()
}

/// The indices of as few points as keep the path within `tolerance` pixels (Douglas and Peucker).
pub fn simplified(path: &[Pixel], tolerance: f64) -> Vec<usize> {
    if path.len() < 3 {
        return (0..path.len()).collect();
    }
    let mut kept = vec![0];
    let mut ends = vec![path.len() - 1];
    while let (Some(&from), Some(&to)) = (kept.last(), ends.last()) {
        let offsets = (from + 1..to).map(|i| (i, path[i].distance(path[i].nearest_on(path[from], path[to]))));
        match offsets.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((farthest, offset)) if offset > tolerance => ends.push(farthest),
            _ => kept.extend(ends.pop()),
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_must_be_two_finite_numbers() {
        assert_eq!("1.5, -2".parse(), Ok(Pixel::new(1.5, -2.0)));
        for text in ["1", "1,2,3", "NaN,1", "1,inf", "1e300,0"] {
            assert!(text.parse::<Pixel>().is_err(), "{text}");
        }
    }

    #[test]
    fn regions_hold_their_inside_only() {
        let rectangle: Region = "10,10:0,0".parse().unwrap();
        let triangle: Region = "0,0:10,0:0,10".parse().unwrap();
        assert!(rectangle.contains(Pixel::new(8.0, 8.0)) && !rectangle.contains(Pixel::new(11.0, 8.0)));
        assert!(triangle.contains(Pixel::new(2.0, 2.0)) && !triangle.contains(Pixel::new(8.0, 8.0)));
    }

    #[test]
    fn simplifying_keeps_the_corners() {
        let path = [(0.0, 0.0), (1.0, 0.1), (2.0, 0.0), (2.0, 1.0), (2.0, 2.0)].map(|(x, y)| Pixel::new(x, y));
        assert_eq!(simplified(&path, 0.2), [0, 2, 4]);
    }
}
