//! How far each pixel is from the colour of the paper.

use super::raster::Raster;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::sequence::median;

/// A rectangle of whole pixels. `right` and `bottom` are just outside it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bounds {
    pub left: i32,
    pub top: i32,
    pub right: i32,
    pub bottom: i32,
}

impl Bounds {
    pub fn of(picture: &Picture) -> Self {
        Self { left: 0, top: 0, right: picture.size().width as i32, bottom: picture.size().height as i32 }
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

    pub fn holds(self, other: Self) -> bool {
        self.union(other) == self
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

/// How many times larger than on a screen the lines and letters of this picture are likely to be.
pub fn magnification(picture: &Picture) -> f64 {
    ((f64::from(picture.size().width) * f64::from(picture.size().height)).sqrt() / 900.0).clamp(1.0, 8.0)
}

/// The commonest colour in this part of the picture.
pub fn paper(picture: &Picture, part: Bounds) -> Color {
    const SAMPLES: u32 = 1500;
    // An irrational lattice cannot fall into step with a grid.
    let place = |index: u32, step: f64, size: i32| ((f64::from(index) * step).fract() * f64::from(size)) as i32;
    let colors: Vec<Color> = (0..SAMPLES)
        .map(|i| {
            picture.color(part.left + place(i, 0.754_877, part.width()), part.top + place(i, 0.569_84, part.height()))
        })
        .collect();
    let mut counts = [0u32; 256];
    colors.iter().for_each(|color| counts[usize::from(color.luma())] += 1);
    let support = |luma: &usize| counts[luma.saturating_sub(5)..(luma + 6).min(256)].iter().sum::<u32>();
    let commonest = (0..256).max_by_key(support).unwrap_or(255) as u8;
    let alike = || colors.iter().filter(|color| color.luma().abs_diff(commonest) <= 5);
    Color([0, 1, 2].map(|channel| median(alike().map(|color| f64::from(color.0[channel]))).unwrap_or(255.0) as u8))
}

/// In proportion to how much of a pixel the ink covers. Black counts most, and yellow still counts.
#[inline]
pub fn contrast(color: Color, paper: Color) -> u8 {
    let [red, green, blue] = [0, 1, 2].map(|channel| u16::from(color.0[channel].abs_diff(paper.0[channel])));
    ((red + 2 * green + blue + 2 * red.max(green).max(blue)) / 6) as u8
}

/// How far a colour is from grey.
pub fn chroma(Color([red, green, blue]): Color) -> u8 {
    red.max(green).max(blue) - red.min(green).min(blue)
}

/// The likely paper of a whole figure, and another colour that may be.
pub fn papers(picture: &Picture) -> (Color, Option<Color>) {
    let whole = Bounds::of(picture);
    let rim = paper(picture, Bounds { right: (whole.right / 12).max(1), ..whole });
    let middle = paper(picture, whole.grown(-whole.width().min(whole.height()) / 4));
    match contrast(middle, rim) {
        0..8 => (paper(picture, whole), None),
        // A white grid shows only against the shading that it lies on.
        8..45 => (middle, Some(rim)),
        _ => (rim, Some(middle)),
    }
}

/// The ink of a part that lies within the picture.
pub fn ink(picture: &Picture, part: Bounds, paper: Color) -> Raster {
    let (width, height) = (part.width() as usize, part.height() as usize);
    let (pixels, _) = picture.pixels().as_raw().as_chunks::<3>();
    let mut levels = Vec::with_capacity(width * height);
    for row in pixels.chunks(picture.size().width as usize).skip(part.top as usize).take(height) {
        levels.extend(row[part.left as usize..][..width].iter().map(|&color| contrast(Color(color), paper)));
    }
    Raster { width, height, levels }
}

/// The ink within `reach` of a place, against the paper there, and where its top-left corner is in the picture.
pub fn ink_around(picture: &Picture, center: Pixel, reach: f64) -> Option<(Raster, Pixel)> {
    let part = |reach| Bounds::around(center, reach).intersection(Bounds::of(picture));
    let (window, surroundings) = (part(reach)?, part(reach + 100.0 * magnification(picture))?);
    Some((ink(picture, window, paper(picture, surroundings)), window.corner()))
}
