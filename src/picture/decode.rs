//! From the bytes of a file to a picture. The format is told by the content, never by the name.

use std::io::{self, Cursor};
use std::path::{Path, PathBuf};

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageError, ImageFormat, ImageReader, Limits};

use super::{Figure, Picture, transparency};
use crate::fault::contained;
use crate::files;

pub const LARGEST_FILE: u64 = 1 << 30;
pub(super) const MOST_PIXELS: u64 = 300_000_000;
const LONGEST_SIDE: u32 = 400_000;
/// Some decoders hold a picture twice, and all must fit in 4 GB.
pub(super) const MOST_DECODED_BYTES: u64 = 1_250_000_000;
const FORMATS: [ImageFormat; 6] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::WebP];
pub(super) const CUT_SHORT: &str = "the file is cut short";

#[derive(Debug, thiserror::Error)]
#[error("cannot open {}: {cause}", path.display())]
pub struct PictureError {
    path: PathBuf,
    cause: String,
    /// What there is to choose, if the file is sound but holds several pages or figures.
    pub choices: Vec<Figure>,
}

/// A picture's file, read but not yet decoded.
pub struct PictureFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl PictureFile {
    pub fn read(path: &Path) -> Result<Self, PictureError> {
        match files::read(path, LARGEST_FILE) {
            Ok(bytes) => Ok(Self { path: path.to_owned(), bytes }),
            Err(error) => Err(PictureError { path: path.to_owned(), cause: files::cause(&error), choices: Vec::new() }),
        }
    }

    /// Tells this content from any other that it could be mistaken for.
    pub fn hash(&self) -> String {
        format!("xxh3:{:032x}", xxhash_rust::xxh3::xxh3_128(&self.bytes))
    }

    pub(super) fn error(&self, cause: String) -> PictureError {
        PictureError { path: self.path.clone(), cause, choices: Vec::new() }
    }
}

pub(super) fn decode(bytes: &[u8]) -> Result<Picture, String> {
    if bytes.is_empty() {
        return Err("the file is empty".into());
    }
    let format = format_of(bytes).ok_or("it is not a PNG, JPEG, GIF, BMP, TIFF, WebP, PDF or SVG picture")?;
    if is_cut(format, bytes) {
        return Err(CUT_SHORT.into());
    }
    let decoded = contained(|| pixels_of(bytes, format));
    let (mut image, orientation) = decoded.map_err(|_| "the file is damaged")??;
    image.apply_orientation(orientation);
    let opaque =
        if image.color().has_alpha() { transparency::flattened(image.into_rgba8()) } else { Some(image.into_rgb8()) };
    opaque.and_then(Picture::new).ok_or_else(|| "the picture has no pixels".into())
}

pub(super) fn format_of(bytes: &[u8]) -> Option<ImageFormat> {
    let usual = image::guess_format(bytes).ok().filter(|format| FORMATS.contains(format));
    usual.or(super::tiff::is_big(bytes).then_some(ImageFormat::Tiff))
}

pub(super) fn pixels_of(bytes: &[u8], format: ImageFormat) -> Result<(DynamicImage, Orientation), String> {
    let odd = if format == ImageFormat::Tiff { super::tiff::decode(bytes) } else { None };
    odd.unwrap_or_else(|| usual(bytes, format))
}

fn usual(bytes: &[u8], format: ImageFormat) -> Result<(DynamicImage, Orientation), String> {
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    let mut limits = Limits::no_limits();
    limits.max_alloc = Some(2 * MOST_DECODED_BYTES);
    reader.limits(limits);
    let mut decoder = reader.into_decoder().map_err(explained)?;
    let (width, height) = decoder.dimensions();
    within_limits(width, height, decoder.total_bytes())?;
    let orientation = decoder.orientation().map_err(explained)?;
    Ok((DynamicImage::from_decoder(decoder).map_err(explained)?, orientation))
}

pub(super) fn within_limits(width: u32, height: u32, decoded_bytes: u64) -> Result<(), String> {
    let pixels = u64::from(width) * u64::from(height);
    let most = MOST_PIXELS.min(MOST_DECODED_BYTES / (decoded_bytes / pixels.max(1)).max(1));
    if width.max(height) > LONGEST_SIDE {
        return Err(format!("{width} x {height} pixels is beyond the limit of {LONGEST_SIDE} pixels a side"));
    }
    if pixels > most {
        return Err(format!("{width} x {height} pixels is beyond the limit of {} megapixels", most / 1_000_000));
    }
    Ok(())
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> String {
    format!("the file is damaged or cut short ({cause})")
}

/// Catches the formats whose decoders would fill a missing end with grey.
pub(super) fn is_cut(format: ImageFormat, bytes: &[u8]) -> bool {
    match format {
        ImageFormat::Jpeg => {
            // Skip the segments before the scan: a thumbnail in them has an end marker of its own.
            let mut at = 2;
            while let Some(&[0xff, marker, high, low]) = bytes.get(at..at + 4) {
                match marker {
                    0xda => break,
                    0xff => at += 1,
                    _ => at += 2 + usize::from(u16::from_be_bytes([high, low])),
                }
            }
            !bytes.get(at..).unwrap_or_default().windows(2).rev().any(|pair| pair == [0xff, 0xd9])
        }
        ImageFormat::WebP => match bytes.get(4..).and_then(<[u8]>::first_chunk) {
            Some(&size) => (bytes.len() as u64) < u64::from(u32::from_le_bytes(size)) + 7,
            None => true,
        },
        _ => false,
    }
}

fn explained(error: ImageError) -> String {
    let text = error.to_string();
    match error {
        ImageError::IoError(error) if error.kind() == io::ErrorKind::UnexpectedEof => CUT_SHORT.into(),
        ImageError::Limits(_) => "decoding it would need too much memory".into(),
        ImageError::Unsupported(_) => text,
        _ => damaged(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::Selection;
    use image::{Rgb, RgbImage};

    fn encoded(format: ImageFormat) -> Vec<u8> {
        let image = RgbImage::from_fn(64, 48, |x, y| Rgb([if x < 32 { 0 } else { 255 }, (y * 5) as u8, 0]));
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    }

    #[test]
    fn every_format_is_told_by_its_content() {
        for format in FORMATS {
            let picture =
                PictureFile { path: "wrong.txt".into(), bytes: encoded(format) }.decode(&Selection::default()).unwrap();
            assert_eq!((picture.size().width, picture.size().height), (64, 48), "{format:?}");
            assert!(picture.color(5, 5).0[0] < 20 && picture.color(60, 5).0[0] > 235, "{format:?}");
        }
    }

    #[test]
    fn a_cut_file_is_named_with_the_cause() {
        for format in FORMATS {
            let mut bytes = encoded(format);
            bytes.truncate(bytes.len() * 3 / 4);
            let message =
                PictureFile { path: "figure".into(), bytes }.decode(&Selection::default()).err().unwrap().to_string();
            assert!(message.contains("figure") && message.contains("cut short"), "{format:?}: {message}");
        }
    }

    #[test]
    fn other_files_are_refused() {
        assert_eq!(decode(b"").err().unwrap(), "the file is empty");
        assert!(decode(b"x,y\n1,2\n").err().unwrap().contains("not a PNG"));
    }
}
