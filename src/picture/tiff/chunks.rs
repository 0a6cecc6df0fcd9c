//! A TIFF in tiles, in planes, or with the bits of each byte reversed.
//!
//! Each tile or strip is made a plain TIFF of its own, so that every compression and kind of colour works here too.

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use tiff::decoder::ChunkType;
use tiff::tags::{ByteOrder, Tag};

use super::odd::{BLACK_IS_ZERO, FAX_OPTIONS};
use super::{Tiff, tag};
use crate::picture::decode::{CUT_SHORT, damaged, pixels_of, within_limits};

const RGB: u32 = 2;
const CMYK: u32 = 5;
const JPEG: u32 = 7;
/// What tells how to read the samples of a chunk.
const CARRIED: [Tag; 12] = [
    Tag::BitsPerSample,
    Tag::Compression,
    Tag::PhotometricInterpretation,
    Tag::SamplesPerPixel,
    FAX_OPTIONS,
    Tag::Predictor,
    Tag::ColorMap,
    Tag::ExtraSamples,
    Tag::SampleFormat,
    Tag::JPEGTables,
    Tag::ChromaSubsampling,
    Tag::Unknown(293),
];

/// Tags with their values.
pub type Entries = Vec<(Tag, Vec<u32>)>;

pub fn are_awkward(tiff: &mut Tiff) -> bool {
    tiff.get_chunk_type() == ChunkType::Tile || planes(tiff) > 1 || is_reversed(tiff)
}

fn planes(tiff: &mut Tiff) -> u32 {
    tag(tiff, Tag::SamplesPerPixel).filter(|_| tag(tiff, Tag::PlanarConfiguration) == Some(2)).unwrap_or(1)
}

fn is_reversed(tiff: &mut Tiff) -> bool {
    tag(tiff, Tag::FillOrder) == Some(2) && tag(tiff, Tag::Compression) != Some(JPEG)
}

pub fn assembled(tiff: &mut Tiff, [width, height]: [u32; 2]) -> Result<DynamicImage, String> {
    let (is_tiled, (wide, high)) = (tiff.get_chunk_type() == ChunkType::Tile, tiff.chunk_dimensions());
    let (wide, high) = (wide.max(1), if is_tiled { high } else { high.min(height) }.max(1));
    let (across, down) = (width.div_ceil(wide), height.div_ceil(high));
    within_limits(across.saturating_mul(wide), down.saturating_mul(high), 0)?;
    let (planes, colors) = (planes(tiff), tag(tiff, Tag::PhotometricInterpretation).unwrap_or(0));
    let channels: &[&[usize]] = match colors {
        _ if planes == 1 => &[&[]],
        0 | BLACK_IS_ZERO => &[&[0, 1, 2], &[3]],
        RGB | CMYK => &[&[0], &[1], &[2], &[3]],
        _ => return Err("such colours in separate planes cannot be read: save it as PNG".into()),
    };
    let mut chunks = chunks(tiff, is_tiled)?.into_iter();
    let (order, is_reversed) = (tiff.byte_order(), is_reversed(tiff));
    let mut whole = RgbaImage::from_pixel(width, height, Rgba([255; 4]));
    for (plane, channels) in channels.iter().take(planes as usize).enumerate() {
        let entries = entries(tiff, (planes > 1).then_some(plane));
        for (left, top) in (0..down).flat_map(|row| (0..across).map(move |column| (column * wide, row * high))) {
            let chunk = chunks.next().ok_or(CUT_SHORT)?;
            let data: Vec<u8> =
                chunk.iter().map(|byte| if is_reversed { byte.reverse_bits() } else { *byte }).collect();
            let file =
                in_one_strip(&entries, [wide, if is_tiled { high } else { high.min(height - top) }], &data, order);
            for (x, y, pixel) in pixels_of(&file, ImageFormat::Tiff)?.0.into_rgba8().enumerate_pixels() {
                match whole.get_pixel_mut_checked(left + x, top + y) {
                    Some(target) if planes == 1 => *target = *pixel,
                    Some(target) => channels.iter().for_each(|&channel| target[channel] = pixel[0]),
                    None => {}
                }
            }
        }
    }
    if planes > 1 && colors == CMYK {
        for Rgba([inks @ .., black]) in whole.pixels_mut() {
            *inks = inks.map(|ink| (u16::from(!ink) * u16::from(!*black) / 255) as u8);
            *black = u8::MAX;
        }
    }
    Ok(whole.into())
}

fn chunks<'a>(tiff: &mut Tiff<'a>, is_tiled: bool) -> Result<Vec<&'a [u8]>, String> {
    let tags =
        if is_tiled { [Tag::TileOffsets, Tag::TileByteCounts] } else { [Tag::StripOffsets, Tag::StripByteCounts] };
    let [offsets, lengths] = tags.map(|tag| tiff.get_tag_u64_vec(tag).map_err(damaged));
    let bytes = *tiff.inner().get_ref();
    let chunk = |(offset, length): (u64, u64)| bytes.get(offset as usize..)?.get(..length as usize);
    Ok(offsets?.into_iter().zip(lengths?).map(chunk).collect::<Option<_>>().ok_or(CUT_SHORT)?)
}

/// Those of a chunk, which is grey if it is of one plane among several.
fn entries(tiff: &mut Tiff, plane: Option<usize>) -> Entries {
    let carried = |tag| Some((tag, tiff.find_tag_unsigned_vec::<u32>(tag).ok()??));
    let mut entries: Entries = CARRIED.into_iter().filter_map(carried).collect();
    if let Some(plane) = plane {
        entries.retain(|(tag, _)| ![Tag::SamplesPerPixel, Tag::ExtraSamples].contains(tag));
        for (tag, values) in &mut entries {
            match tag {
                Tag::BitsPerSample | Tag::SampleFormat => values.truncate(1),
                Tag::PhotometricInterpretation if plane > 0 || *values != [0] => *values = vec![BLACK_IS_ZERO],
                _ => {}
            }
        }
    }
    entries
}

fn in_one_strip(entries: &Entries, [width, height]: [u32; 2], data: &[u8], order: ByteOrder) -> Vec<u8> {
    let own = [
        (Tag::ImageWidth, width),
        (Tag::ImageLength, height),
        (Tag::RowsPerStrip, height),
        (Tag::StripOffsets, HEADER),
        (Tag::StripByteCounts, data.len() as u32),
    ];
    written(entries.iter().cloned().chain(own.map(|(tag, value)| (tag, vec![value]))).collect(), data, order)
}

/// In bytes. The data follows it.
pub const HEADER: u32 = 8;

/// A TIFF of one picture. The samples decide its byte order.
pub fn written(mut entries: Entries, data: &[u8], order: ByteOrder) -> Vec<u8> {
    let is_big_endian = order == ByteOrder::BigEndian;
    let number = |value: u32, size: usize| match is_big_endian {
        true => value.to_be_bytes()[4 - size..].to_vec(),
        false => value.to_le_bytes()[..size].to_vec(),
    };
    entries.sort_by_key(|(tag, _)| tag.to_u16());
    let (mut body, mut directory) = (data.to_vec(), number(entries.len() as u32, 2));
    for (tag, values) in entries {
        // The types UNDEFINED, RATIONAL, SHORT and LONG, with the bytes of each number and the numbers of each value.
        let (kind, size, parts) = match tag {
            Tag::JPEGTables => (7, 1, 1),
            Tag::XResolution | Tag::YResolution => (5, 4, 2),
            _ if values.iter().all(|&value| value <= u16::MAX.into()) => (3, 2, 1),
            _ => (4, 4, 1),
        };
        let mut field: Vec<u8> = values.iter().flat_map(|&value| number(value, size)).collect();
        if field.len() > 4 {
            let place = number(HEADER + body.len() as u32, 4);
            body.extend(std::mem::replace(&mut field, place));
        }
        field.resize(4, 0);
        let count = values.len() as u32 / parts;
        directory.extend([number(tag.to_u16().into(), 2), number(kind, 2), number(count, 4), field].concat());
    }
    let mark = if is_big_endian { b"MM" } else { b"II" };
    [mark.to_vec(), number(42, 2), number(HEADER + body.len() as u32, 4), body, directory, vec![0; 4]].concat()
}
