//! What `image` does not read of TIFF, or reads wrongly.

mod chunks;
mod odd;
#[cfg(test)]
mod tests;

use std::io::Cursor;

use image::DynamicImage;
use image::metadata::Orientation;
use tiff::TiffError;
use tiff::decoder::ifd::Value;
use tiff::decoder::{Decoder, Limits};
use tiff::tags::Tag;

use super::decode::{MOST_DECODED_BYTES, within_limits};

type Tiff<'a> = Decoder<Cursor<&'a [u8]>>;

/// The header of a BigTIFF, which `image` does not recognise.
pub fn is_big(bytes: &[u8]) -> bool {
    bytes.starts_with(b"II+\0") || bytes.starts_with(b"MM\0+")
}

/// `None` for the usual kinds.
pub fn decode(bytes: &[u8]) -> Option<Result<(DynamicImage, Orientation), String>> {
    let mut tiff = open(bytes).ok()?;
    let (width, height) = tiff.dimensions().ok()?;
    let read = if chunks::are_awkward(&mut tiff) { chunks::assembled } else { odd::reader(&mut tiff)? };
    let orientation = tag(&mut tiff, Tag::Orientation).and_then(|code| Orientation::from_exif(code.try_into().ok()?));
    let image = within_limits(width, height, 0).and_then(|()| read(&mut tiff, [width, height]));
    Some(image.map(|image| (image, orientation.unwrap_or(Orientation::NoTransforms))))
}

/// The height of a pixel over its width, in the upright picture of the directory at hand.
pub fn pixel_aspect(tiff: &mut Tiff) -> Option<f64> {
    let [across, down] = [Tag::XResolution, Tag::YResolution].map(|tag| match tiff.find_tag(tag) {
        Ok(Some(Value::Rational(pixels, length))) => Some(f64::from(pixels) / f64::from(length)),
        _ => None,
    });
    let is_turned = matches!(tag(tiff, Tag::Orientation), Some(5..=8));
    Some(if is_turned { down? / across? } else { across? / down? })
}

fn open(bytes: &[u8]) -> Result<Tiff<'_>, TiffError> {
    let mut limits = Limits::default();
    (limits.decoding_buffer_size, limits.intermediate_buffer_size) =
        (MOST_DECODED_BYTES as usize, MOST_DECODED_BYTES as usize);
    Ok(Decoder::new(Cursor::new(bytes))?.with_limits(limits))
}

fn tag(tiff: &mut Tiff, tag: Tag) -> Option<u32> {
    tiff.find_tag_unsigned(tag).ok().flatten()
}
