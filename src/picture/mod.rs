//! Pictures: decoding them, and reading their pixels.

mod decode;
pub mod drawing;
mod edge;
mod paper;
pub mod pieces;
pub mod prepare;
mod selection;
mod shrink;
#[cfg(test)]
pub mod sketch;
mod tiff;
mod transparency;

pub use crate::raster::Color;
pub use decode::{LARGEST_FILE, PictureError, PictureFile};
pub use edge::{edge_near, next_edge};
pub use paper::Figure;
pub use selection::Selection;
pub use shrink::{Pyramid, Window};

use std::sync::Arc;

use kurbo::{Affine, Rect};

use self::drawing::Drawing;
use crate::geometry::{Pixel, Size};

/// An opaque picture of at least one pixel.
#[derive(Clone, PartialEq)]
pub struct Picture {
    pixels: image::RgbImage,
    drawing: Option<Arc<Drawing>>,
}

impl Picture {
    /// `None` for an image without pixels.
    pub fn new(pixels: image::RgbImage) -> Option<Self> {
        (!pixels.is_empty()).then_some(Self { pixels, drawing: None })
    }

    /// The vector art that the pixels were rendered from, in their coordinates.
    pub fn drawing(&self) -> Option<&Drawing> {
        self.drawing.as_deref()
    }

    /// With the vector art of `whole`, if this is nothing but the part of it that starts at `corner`.
    fn cut_from(self, whole: &Self, corner: Pixel) -> Self {
        let (Some(drawing), (left, top)) = (whole.drawing(), corner.index()) else { return self };
        let is_same =
            self.pixels.enumerate_pixels().all(|(x, y, own)| whole.color(left + x as i32, top + y as i32).0 == own.0);
        let part = Rect::from_origin_size(
            (corner.x, corner.y),
            (f64::from(self.pixels.width()), f64::from(self.pixels.height())),
        );
        let cut = || Arc::new(drawing.clone().cut(part, Affine::translate((-corner.x, -corner.y))));
        Self { drawing: is_same.then(cut), ..self }
    }

    pub fn size(&self) -> Size {
        Size { width: self.pixels.width(), height: self.pixels.height() }
    }

    pub fn pixels(&self) -> &image::RgbImage {
        &self.pixels
    }

    /// The pixel in this column and row. Beyond the edge, the nearest one.
    #[inline]
    pub fn color(&self, column: i32, row: i32) -> Color {
        crate::raster::pixel(&self.pixels, column, row)
    }

    pub fn color_at(&self, at: Pixel) -> Color {
        let (column, row) = at.index();
        self.color(column, row)
    }
}
