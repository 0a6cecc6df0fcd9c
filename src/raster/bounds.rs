//! Rectangles of whole pixels.

use image::RgbImage;

use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;

/// A rectangle of whole pixels. `right` and `bottom` are just outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Bounds {
    pub fn of(image: &RgbImage) -> Self {
        Self { left: 0, top: 0, right: image.width() as i32, bottom: image.height() as i32 }
    }

    pub fn around(center: Pixel, reach: f64) -> Self {
        let ((left, top), (right, bottom)) =
            ((center - Pixel::new(reach, reach)).index(), (center + Pixel::new(reach + 1.0, reach + 1.0)).index());
        Self { left, top, right, bottom }
    }

    pub fn width(self) -> i32 {
        self.right - self.left
    }

    pub fn height(self) -> i32 {
        self.bottom - self.top
    }

    pub fn extent(self) -> i32 {
        self.width().max(self.height())
    }

    pub fn corner(self) -> Pixel {
        Pixel::new(self.left.into(), self.top.into())
    }

    pub fn center(self) -> Pixel {
        self.corner() + Pixel::new(self.width().into(), self.height().into()) * 0.5
    }

    pub fn contains(self, at: Pixel) -> bool {
        let (x, y) = at.index();
        (self.left..self.right).contains(&x) && (self.top..self.bottom).contains(&y)
    }

    pub fn moved(self, right: i32, down: i32) -> Self {
        Self { left: self.left + right, top: self.top + down, right: self.right + right, bottom: self.bottom + down }
    }

    pub fn grown(self, by: i32) -> Self {
        Self { left: self.left - by, top: self.top - by, right: self.right + by, bottom: self.bottom + by }
    }

    pub fn union(self, other: Self) -> Self {
        let (left, top) = (self.left.min(other.left), self.top.min(other.top));
        Self { left, top, right: self.right.max(other.right), bottom: self.bottom.max(other.bottom) }
    }

    pub fn intersection(self, other: Self) -> Option<Self> {
        let (left, top) = (self.left.max(other.left), self.top.max(other.top));
        let (right, bottom) = (self.right.min(other.right), self.bottom.min(other.bottom));
        (left < right && top < bottom).then_some(Self { left, top, right, bottom })
    }
}

impl From<Rect> for Bounds {
    fn from(Rect { x, y }: Rect) -> Self {
        Self {
            left: x.from.floor() as i32,
            top: y.from.floor() as i32,
            right: x.to.ceil() as i32,
            bottom: y.to.ceil() as i32,
        }
    }
}

impl From<Bounds> for Rect {
    fn from(Bounds { left, top, right, bottom }: Bounds) -> Self {
        Self { x: Interval::between(left.into(), right.into()), y: Interval::between(top.into(), bottom.into()) }
    }
}
