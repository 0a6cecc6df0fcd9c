//! Pictures of pixels as pages. A TIFF may hold several.

use std::borrow::Cow;
use std::io::Cursor;

use image::imageops;
use kurbo::Rect;
use tiff::tags::{ByteOrder, Tag};

use super::Paper;
use crate::picture::Picture;
use crate::picture::decode::decode;
use crate::picture::drawing::{Drawing, Image};
use crate::picture::selection::Area;
use crate::picture::tiff::pixel_aspect;

const MOST_PAGES: usize = 100_000;
/// The kinds of image in a TIFF that are no page: a thumbnail, and a mask.
const NO_PAGE: u32 = 0b101;

pub struct Scan<'a> {
    bytes: &'a [u8],
    /// Empty for any other format than TIFF.
    directories: Vec<Directory>,
}

struct Directory {
    offset: u64,
    bounds: Rect,
    is_big_endian: bool,
    pixel_aspect: Option<f64>,
}

impl<'a> Scan<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, directories: directories(bytes) }
    }

    fn picture(&self, page: u32) -> Result<Picture, String> {
        let mut bytes = Cow::Borrowed(self.bytes);
        // The decoder reads only the first page, so the header of a copy names this one as the first.
        if let Some(&Directory { offset, is_big_endian, .. }) = self.directory(page).filter(|_| self.pages() > 1) {
            let width = if self.bytes[2..4].contains(&43) { 8 } else { 4 };
            let field = &mut bytes.to_mut()[width..2 * width];
            field.copy_from_slice(&offset.to_le_bytes()[..width]);
            is_big_endian.then(|| field.reverse());
        }
        decode(&bytes)
    }

    /// The height of a pixel over its width, where the file says.
    pub fn pixel_aspect(&self, page: u32) -> Option<f64> {
        self.directory(page)?.pixel_aspect
    }

    fn directory(&self, page: u32) -> Option<&Directory> {
        self.directories.get((page as usize).wrapping_sub(1))
    }
}

fn directories(bytes: &[u8]) -> Vec<Directory> {
    let mut found = Vec::new();
    let Ok(mut decoder) = tiff::decoder::Decoder::new(Cursor::new(bytes)) else { return found };
    for _ in 0..MOST_PAGES {
        let kind = decoder.find_tag_unsigned::<u32>(Tag::NewSubfileType).ok().flatten().unwrap_or(0);
        if let (Some(pointer), Ok((width, height)), 0) = (decoder.ifd_pointer(), decoder.dimensions(), kind & NO_PAGE) {
            let is_turned = matches!(decoder.find_tag_unsigned::<u32>(Tag::Orientation), Ok(Some(5..=8)));
            let (width, height) = if is_turned { (height, width) } else { (width, height) };
            let bounds = Rect::new(0.0, 0.0, width.into(), height.into());
            let is_big_endian = matches!(decoder.byte_order(), ByteOrder::BigEndian);
            found.push(Directory {
                offset: pointer.0,
                bounds,
                is_big_endian,
                pixel_aspect: pixel_aspect(&mut decoder),
            });
        }
        if !decoder.more_images() || decoder.next_image().is_err() {
            break;
        }
    }
    found
}

impl Paper for Scan<'_> {
    fn pages(&self) -> u32 {
        self.directories.len().max(1) as u32
    }

    fn bounds(&self, page: u32) -> Result<Rect, String> {
        if let Some(directory) = self.directory(page) {
            return Ok(directory.bounds);
        }
        let size = self.picture(page)?.size();
        Ok(Rect::new(0.0, 0.0, size.width.into(), size.height.into()))
    }

    fn drawing(&self, page: u32) -> Result<Drawing, String> {
        Ok(Drawing {
            images: vec![Image { bounds: self.bounds(page)?, resolution: 1.0, hides: 0 }],
            ..Drawing::default()
        })
    }

    fn area(&self, part: Rect, drawing: &Drawing) -> Option<Area> {
        drawing.images.iter().any(|page| page.bounds != part).then(|| Area::new(part.expand(), 1.0))
    }

    fn render(&self, page: u32, area: Option<Area>) -> Result<Picture, String> {
        let whole = self.picture(page)?;
        let Some(Area { left, top, size, .. }) = area else { return Ok(whole) };
        let part = imageops::crop_imm(whole.pixels(), left as u32, top as u32, size.width, size.height).to_image();
        Picture::new(part).ok_or_else(|| "the chosen part lies outside the page".into())
    }
}
