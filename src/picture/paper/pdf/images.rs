//! Finding the images of a PDF page that break off, which the renderer draws in part without a word.

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, SoftMask};
use hayro::hayro_syntax::Filter;
use image::ImageFormat;
use kurbo::BezPath;

use crate::picture::decode::is_cut;

#[derive(Default)]
pub struct Inspector {
    pub has_cut_image: bool,
}

fn breaks_off(image: &Image) -> bool {
    let stream = match image {
        Image::Raster(raster) => raster.stream(),
        Image::Stencil(stencil) => stencil.stream(),
    };
    let mut rows = image.height();
    match (&stream.filters()[..], image) {
        ([Filter::DctDecode], _) => return is_cut(ImageFormat::Jpeg, &stream.raw_data()),
        // These have a size of their own, and are slow to decode twice.
        ([.., Filter::DctDecode | Filter::JpxDecode | Filter::Jbig2Decode], _) => {}
        (_, Image::Raster(raster)) => raster.with_rgba(|pixels, _| rows = pixels.height(), None),
        (_, Image::Stencil(stencil)) => stencil.with_stencil(|pixels, _| rows = pixels.height, None),
    }
    // Careless writers leave out a last row.
    rows.saturating_add(1) < image.height()
}

impl<'a> Device<'a> for Inspector {
    fn draw_image(&mut self, image: Image<'a, '_>, _: ImageDrawProps<'a>) {
        self.has_cut_image = self.has_cut_image || breaks_off(&image);
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}

    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {}

    fn push_clip_path(&mut self, _: &ClipPath) {}

    fn pop_clip(&mut self) {}

    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}

    fn pop_transparency_group(&mut self) {}
}
