//! Lettering, enlarged until it can be read in cells. What is too wide goes on in a strip below.

use std::sync::Arc;

use image::imageops::{self, FilterType};
use image::{Rgb, RgbImage};

use crate::picture::Color;

/// Strips overlap by so many samples, so that a letter that is cut in one is whole in the other.
const OVERLAP: u32 = 8;
/// In cells, lettering is not shrunk beyond this share of its size in a figure on a screen.
const LEAST_ZOOM: f64 = 0.8;

#[derive(Clone)]
pub struct CloseUp {
    pub pixels: Arc<RgbImage>,
    /// How many times as large as a figure on a screen its picture is.
    pub unit: f64,
    /// By so many halves of the pane.
    pub scrolled: u16,
}

impl CloseUp {
    /// At most of the size of `room`, in samples. Also tells whether there is more than fits.
    pub fn laid_out(&self, (width, height): (u32, u32), most_zoom: f64, paper: Color) -> (RgbImage, bool) {
        let (own_width, own_height) = (f64::from(self.pixels.width()), f64::from(self.pixels.height()));
        let fitting = (f64::from(width) / own_width).min(f64::from(height) / own_height);
        let zoom = fitting.min(most_zoom / self.unit).max(LEAST_ZOOM / self.unit);
        let [wide, high] = [own_width, own_height].map(|length| ((length * zoom) as u32).max(1));
        let scaled = imageops::resize(&*self.pixels, wide, high, FilterType::Triangle);
        let step = width.saturating_sub(OVERLAP).max(1);
        let strips = 1 + wide.saturating_sub(width).div_ceil(step);
        let (whole, shown) = (strips * high, (strips * high).min(height));
        let top = (u32::from(self.scrolled) * (height / 2)).min(whole - shown);
        let mut image = RgbImage::from_pixel(wide.min(width), shown, Rgb(paper.0));
        for strip in 0..strips {
            imageops::replace(&mut image, &scaled, -i64::from(strip * step), i64::from(strip * high) - i64::from(top));
        }
        (image, whole > shown)
    }
}
