//! The kinds of TIFF that scanners and old programs write, and that `image` does not read.

use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};
use image::{DynamicImage, GrayAlphaImage, GrayImage, RgbImage};
use tiff::ColorType;
use tiff::decoder::DecodingResult;
use tiff::tags::{ByteOrder, Tag};

use super::{Tiff, open, tag};
use crate::picture::decode::{CUT_SHORT, damaged};

const WHITE_IS_ZERO: u32 = 0;
pub const BLACK_IS_ZERO: u32 = 1;
const PALETTE: u32 = 3;
pub const FAX_OPTIONS: Tag = Tag::Unknown(292);

type Reader = fn(&mut Tiff, [u32; 2]) -> Result<DynamicImage, String>;

/// `None` for any other kind.
pub fn reader(tiff: &mut Tiff) -> Option<Reader> {
    match (tag(tiff, Tag::Compression), tiff.colortype()) {
        (Some(2..=4), _) => Some(fax),
        _ if tag(tiff, Tag::PhotometricInterpretation) == Some(PALETTE) => Some(with_palette),
        (
            _,
            Ok(ColorType::Gray(2 | 4) | ColorType::YCbCr(8) | ColorType::Multiband { bit_depth: 8, num_samples: 2 }),
        ) => Some(by_samples),
        _ => None,
    }
}

/// Rows of a fax, as grey pixels.
struct Rows {
    pixels: Vec<u8>,
    width: usize,
    /// A fax's "white" runs are those of zero bits, whichever colour the file gives them.
    zero: u8,
}

impl hayro_ccitt::Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        let (start, mut shade) = (self.pixels.len(), self.zero);
        for end in changes.iter().map(|&change| self.width.min(change as usize)).chain([self.width]) {
            self.pixels.resize(start + end, shade);
            shade = !shade;
        }
    }
}

fn fax(tiff: &mut Tiff, [width, height]: [u32; 2]) -> Result<DynamicImage, String> {
    let mut strips = |tag| tiff.get_tag_u64_vec(tag).map_err(damaged);
    let (offsets, lengths) = (strips(Tag::StripOffsets)?, strips(Tag::StripByteCounts)?);
    let compression = tag(tiff, Tag::Compression);
    let encoding = match (compression, tag(tiff, FAX_OPTIONS).unwrap_or(0) & 1) {
        (Some(4), _) => EncodingMode::Group4,
        (Some(3), 1) => EncodingMode::Group3_2D,
        _ => EncodingMode::Group3_1D,
    };
    let zero =
        if tag(tiff, Tag::PhotometricInterpretation).unwrap_or(WHITE_IS_ZERO) == WHITE_IS_ZERO { 255 } else { 0 };
    let strip_height = tag(tiff, Tag::RowsPerStrip).unwrap_or(height).max(1);
    let (bytes, mut rows) = (*tiff.inner().get_ref(), Rows { pixels: Vec::new(), width: width as usize, zero });
    for (top, (offset, length)) in (0..height).step_by(strip_height as usize).zip(offsets.into_iter().zip(lengths)) {
        let strip = bytes.get(offset as usize..).and_then(|rest| rest.get(..length as usize)).ok_or(CUT_SHORT)?;
        let settings = DecodeSettings {
            columns: width,
            rows: strip_height.min(height - top),
            end_of_block: true,
            end_of_line: compression == Some(3),
            rows_are_byte_aligned: compression == Some(2),
            encoding,
            // A row that is guessed would move ink.
            strict: true,
        };
        hayro_ccitt::decode(strip, &mut rows, &mut DecoderContext::new(settings)).map_err(damaged)?;
    }
    Ok(GrayImage::from_raw(width, height, rows.pixels).ok_or(CUT_SHORT)?.into())
}

/// The decoder refuses palettes, so it gets a copy that calls the indices shades of grey.
fn with_palette(tiff: &mut Tiff, [width, height]: [u32; 2]) -> Result<DynamicImage, String> {
    let palette = tiff.get_tag_u16_vec(Tag::ColorMap).map_err(damaged)?;
    let copy = called_grey(tiff).ok_or_else(|| damaged("its tags cannot be found"))?;
    let mut grey = open(&copy).map_err(damaged)?;
    let Ok(ColorType::Gray(bits @ (1 | 2 | 4 | 8))) = grey.colortype() else {
        return Err("a palette of more than 256 colours cannot be read: save it as PNG".into());
    };
    if palette.len() != 3 << bits {
        return Err(damaged("its palette has the wrong length"));
    }
    let samples = samples(&mut grey)?;
    let color = |index: u8| [0, 1, 2].map(|channel| (palette[(channel << bits) + usize::from(index)] >> 8) as u8);
    let pixels = unpacked(&samples, width, bits).flat_map(color).collect();
    Ok(RgbImage::from_raw(width, height, pixels).ok_or(CUT_SHORT)?.into())
}

fn called_grey(tiff: &mut Tiff) -> Option<Vec<u8>> {
    let (mut copy, order) = (tiff.inner().get_ref().to_vec(), tiff.byte_order());
    let short = |value: u16| if order == ByteOrder::BigEndian { value.to_be_bytes() } else { value.to_le_bytes() };
    let (counter, entry, value) = if copy.get(2..4)? == short(43) { (8, 20, 12) } else { (2, 12, 8) };
    let entries = copy.get_mut(usize::try_from(tiff.ifd_pointer()?.0).ok()? + counter..)?;
    let name = short(Tag::PhotometricInterpretation.to_u16());
    let entry = entries.chunks_exact_mut(entry).find(|entry| entry.starts_with(&name))?;
    entry[value..value + 2].copy_from_slice(&short(BLACK_IS_ZERO as u16));
    Some(copy)
}

/// Few shades of grey, grey with transparency, or the colours of a JPEG inside.
fn by_samples(tiff: &mut Tiff, [width, height]: [u32; 2]) -> Result<DynamicImage, String> {
    let mut samples = samples(tiff)?;
    let image = match tiff.colortype().map_err(damaged)? {
        ColorType::Gray(bits) => {
            let shades = unpacked(&samples, width, bits).map(|shade| shade * (255 / ((1 << bits) - 1)));
            GrayImage::from_raw(width, height, shades.collect()).map(DynamicImage::from)
        }
        ColorType::YCbCr(_) => {
            for pixel in samples.as_chunks_mut().0 {
                let [luma, blue, red] = pixel.map(f32::from);
                let (blue, red) = (blue - 128.0, red - 128.0);
                *pixel = [1.402 * red, -0.344 * blue - 0.714 * red, 1.772 * blue].map(|it| (luma + it).round() as u8);
            }
            RgbImage::from_raw(width, height, samples).map(DynamicImage::from)
        }
        _ => GrayAlphaImage::from_raw(width, height, samples).map(DynamicImage::from),
    };
    Ok(image.ok_or(CUT_SHORT)?)
}

fn samples(tiff: &mut Tiff) -> Result<Vec<u8>, String> {
    match tiff.read_image().map_err(damaged)? {
        DecodingResult::U8(samples) => Ok(samples),
        _ => Err(damaged("its samples are no whole numbers")),
    }
}

/// Each row starts on a byte of its own.
fn unpacked(samples: &[u8], width: u32, bits: u8) -> impl Iterator<Item = u8> {
    let (width, size) = (width as usize, usize::from(bits));
    let rows = samples.chunks_exact((width * size).div_ceil(8).max(1));
    rows.flat_map(move |row| (0..width).map(move |x| (row[x * size / 8] << (x * size % 8)) >> (8 - bits)))
}
