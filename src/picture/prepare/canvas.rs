//! The copy of the picture that steps work on.

use std::sync::Arc;

use image::{GrayImage, RgbImage};

use super::warp::Warp;
use crate::geometry::Size;
use crate::picture::{Color, Picture};
use crate::progress::{Progress, Stopped};
use crate::raster::{self, Bounds};

/// Of a picture that a step makes or filters. A filter holds a few copies at once.
pub const MOST_PIXELS: u64 = 100_000_000;
pub const LONGEST_SIDE: u32 = 100_000;

/// Why a step failed.
#[derive(Debug, PartialEq)]
pub struct Fault(pub String);

impl<T: std::fmt::Display> From<T> for Fault {
    fn from(cause: T) -> Self {
        Self(cause.to_string())
    }
}

pub type Done<T = ()> = Result<T, Fault>;

/// What a step found out.
#[derive(Clone, Debug, PartialEq)]
pub struct Remark {
    pub text: String,
    pub is_warning: bool,
}

/// Cheap to clone.
#[derive(Clone)]
pub struct Canvas {
    pub pixels: Arc<RgbImage>,
    /// From the original's positions to these.
    pub warp: Warp,
    /// The selected pixels are not zero. `None` selects all.
    pub selected: Option<Arc<GrayImage>>,
    /// Of the step under way.
    pub remark: Option<Remark>,
    pub progress: Progress,
}

impl Canvas {
    pub fn new(original: &Picture, progress: &Progress) -> Self {
        let pixels = Arc::new(original.pixels().clone());
        Self { pixels, warp: Warp::default(), selected: None, remark: None, progress: progress.clone() }
    }

    pub fn size(&self) -> Size {
        Size { width: self.pixels.width(), height: self.pixels.height() }
    }

    pub fn is_selected(&self, x: u32, y: u32) -> bool {
        self.selected.as_ref().is_none_or(|mask| mask.get_pixel(x, y).0 != [0])
    }

    /// Puts the result of a filter in the place of the selected pixels.
    pub fn filter(&mut self, filter: impl FnOnce(&RgbImage, &Progress) -> Result<RgbImage, Stopped>) -> Done {
        self.check_size()?;
        let mut result = filter(&self.pixels, &self.progress)?;
        if let Some(mask) = &self.selected {
            let pairs = result.pixels_mut().zip(self.pixels.pixels()).zip(mask.iter());
            pairs.filter(|(_, selected)| **selected == 0).for_each(|((new, old), _)| *new = *old);
        }
        self.pixels = Arc::new(result);
        Ok(())
    }

    pub fn check_size(&self) -> Done {
        let too_large = |_| format!("it works on at most {} megapixels: crop or resize first", MOST_PIXELS / 1_000_000);
        Ok(admitted(self.pixels.width().into(), self.pixels.height().into()).map(drop).map_err(too_large)?)
    }

    pub fn note(&mut self, text: String) {
        self.remark.get_or_insert(Remark { text, is_warning: false });
    }

    pub fn warn(&mut self, text: String) {
        self.remark = Some(Remark { text, is_warning: true });
    }
}

/// The size of a picture that a step wants to make, if that is within the limits.
pub fn admitted(width: f64, height: f64) -> Done<Size> {
    if !(width >= 1.0 && height >= 1.0) {
        return Err("the result would have no pixels".into());
    }
    if width * height > MOST_PIXELS as f64 || width.max(height) > f64::from(LONGEST_SIDE) {
        let limit = format!("{} megapixels and {LONGEST_SIDE} a side", MOST_PIXELS / 1_000_000);
        return Err(format!("the result would be {width} by {height} pixels, and the limit is {limit}").into());
    }
    Ok(Size { width: width as u32, height: height as u32 })
}

/// The colour of middling lightness among some, which on a chart is the paper's.
pub fn middling(colors: &mut [Color]) -> Option<Color> {
    let middle = colors.len().checked_sub(1)? / 2;
    Some(*colors.select_nth_unstable_by_key(middle, |color| (color.luma(), color.0)).1)
}

pub fn paper(image: &RgbImage) -> Color {
    raster::paper(image, Bounds::of(image))
}

/// Told by the small parts of the picture, so that a dark desk around a page does not count.
pub fn has_light_ink(image: &RgbImage) -> bool {
    const BLOCK: u32 = 24;
    let (width, height) = image.dimensions();
    let stride = (BLOCK * (1 + width.max(height) / 2400)) as usize;
    let blocks = (0..height).step_by(stride).flat_map(|y| (0..width).step_by(stride).map(move |x| (x, y)));
    // Ink is the lesser part of a block, and pulls its mean away from its median.
    let pull = |(left, top): (u32, u32)| {
        let places = (top..height.min(top + BLOCK)).flat_map(|y| (left..width.min(left + BLOCK)).map(move |x| (x, y)));
        let mut levels: Vec<_> = places.map(|(x, y)| i64::from(Color(image.get_pixel(x, y).0).luma())).collect();
        let middle = levels.len() / 2;
        let median = *levels.select_nth_unstable(middle).1;
        levels.iter().map(|level| level - median).sum::<i64>()
    };
    blocks.map(pull).sum::<i64>() > 0
}

pub fn inverted(mut image: RgbImage) -> RgbImage {
    image.iter_mut().for_each(|level| *level = !*level);
    image
}

/// Runs a filter that takes ink to be darker than paper, on either kind of picture.
pub fn on_dark_ink(
    image: &RgbImage,
    filter: impl FnOnce(&RgbImage) -> Result<RgbImage, Stopped>,
) -> Result<RgbImage, Stopped> {
    if has_light_ink(image) { filter(&inverted(image.clone())).map(inverted) } else { filter(image) }
}
