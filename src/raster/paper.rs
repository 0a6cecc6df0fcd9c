//! The colour of the paper, and how far each pixel is from it.

use image::RgbImage;

use super::{Bounds, Color, Raster, contrast, pixel};
use crate::geometry::Pixel;
use crate::sequence::median;

/// How many times larger than on a screen the lines and letters of this picture are likely to be.
pub fn magnification(image: &RgbImage) -> f64 {
    ((f64::from(image.width()) * f64::from(image.height())).sqrt() / 900.0).clamp(1.0, 8.0)
}

/// The commonest colour in this part of the picture.
pub fn paper(image: &RgbImage, part: Bounds) -> Color {
    const SAMPLES: u32 = 1500;
    // An irrational lattice cannot fall into step with a grid.
    let place = |index: u32, step: f64, size: i32| ((f64::from(index) * step).fract() * f64::from(size)) as i32;
    let colors: Vec<Color> = (0..SAMPLES)
        .map(|i| {
            pixel(image, part.left + place(i, 0.754_877, part.width()), part.top + place(i, 0.569_84, part.height()))
        })
        .collect();
    let mut counts = [0u32; 256];
    colors.iter().for_each(|color| counts[usize::from(color.luma())] += 1);
    let support = |luma: &usize| counts[luma.saturating_sub(5)..(luma + 6).min(256)].iter().sum::<u32>();
    let commonest = (0..256).max_by_key(support).unwrap_or(255) as u8;
    let alike = || colors.iter().filter(|color| color.luma().abs_diff(commonest) <= 5);
    Color([0, 1, 2].map(|channel| median(alike().map(|color| f64::from(color.0[channel]))).unwrap_or(255.0) as u8))
}

/// The likely paper of a whole figure, and another colour that may be.
pub fn papers(image: &RgbImage) -> (Color, Option<Color>) {
    let whole = Bounds::of(image);
    let rim = paper(image, Bounds { right: (whole.right / 12).max(1), ..whole });
    let middle = paper(image, whole.grown(-whole.width().min(whole.height()) / 4));
    match contrast(middle, rim) {
        0..8 => (paper(image, whole), None),
        // A white grid shows only against the shading that it lies on.
        8..45 => (middle, Some(rim)),
        _ => (rim, Some(middle)),
    }
}

/// The ink of a part that lies within the picture.
pub fn ink(image: &RgbImage, part: Bounds, paper: Color) -> Raster {
    let (width, height) = (part.width() as usize, part.height() as usize);
    let (pixels, _) = image.as_raw().as_chunks::<3>();
    let mut levels = Vec::with_capacity(width * height);
    for row in pixels.chunks(image.width() as usize).skip(part.top as usize).take(height) {
        levels.extend(row[part.left as usize..][..width].iter().map(|&color| contrast(Color(color), paper)));
    }
    Raster { width, height, levels }
}

/// The ink within `reach` of a place, against the paper there, and where its top-left corner is in the picture.
pub fn ink_around(image: &RgbImage, center: Pixel, reach: f64) -> Option<(Raster, Pixel)> {
    let part = |reach| Bounds::around(center, reach).intersection(Bounds::of(image));
    let (window, surroundings) = (part(reach)?, part(reach + 100.0 * magnification(image))?);
    Some((ink(image, window, paper(image, surroundings)), window.corner()))
}
