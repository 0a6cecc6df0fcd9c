//! The same pixels, however a TIFF stores them.

use tiff::tags::{ByteOrder, Tag};

use super::chunks::{HEADER, written};
use crate::picture::{PictureFile, Selection};

/// Of 3 x 2 pixels unless the tags say otherwise, in strips or tiles of equal length.
fn file(tags: &[(Tag, &[u32])], chunks: &[&[u8]], order: ByteOrder) -> PictureFile {
    let (count, length) = (chunks.len() as u32, chunks[0].len() as u32);
    let is_tiled = tags.iter().any(|(tag, _)| *tag == Tag::TileWidth);
    let [offsets, lengths] =
        if is_tiled { [Tag::TileOffsets, Tag::TileByteCounts] } else { [Tag::StripOffsets, Tag::StripByteCounts] };
    let mut entries = vec![(Tag::ImageWidth, vec![3]), (Tag::ImageLength, vec![2])];
    entries.push((offsets, (0..count).map(|index| HEADER + index * length).collect()));
    entries.push((lengths, vec![length; chunks.len()]));
    entries.extend(tags.iter().map(|(tag, values)| (*tag, values.to_vec())));
    PictureFile { path: "a.tif".into(), bytes: written(entries, &chunks.concat(), order) }
}

fn pixels(tags: &[(Tag, &[u32])], chunks: &[&[u8]], order: ByteOrder) -> Vec<[u8; 3]> {
    let picture = file(tags, chunks, order).decode(&Selection::default()).unwrap();
    picture.pixels().pixels().map(|pixel| pixel.0).collect()
}

#[test]
fn tiles_of_sixteen_bits_overhang_the_edge() {
    let tags: [(Tag, &[u32]); 4] = [
        (Tag::BitsPerSample, &[16]),
        (Tag::PhotometricInterpretation, &[1]),
        (Tag::TileWidth, &[2]),
        (Tag::TileLength, &[2]),
    ];
    let tiles: [&[u8]; 2] = [&[10, 0, 20, 0, 40, 0, 50, 0], &[30, 0, 99, 0, 60, 0, 99, 0]];
    assert_eq!(pixels(&tags, &tiles, ByteOrder::BigEndian), [10, 20, 30, 40, 50, 60].map(|grey| [grey; 3]));
}

#[test]
fn planes_of_ink_are_mixed() {
    let tags: [(Tag, &[u32]); 4] = [
        (Tag::BitsPerSample, &[8; 4]),
        (Tag::PhotometricInterpretation, &[5]),
        (Tag::SamplesPerPixel, &[4]),
        (Tag::PlanarConfiguration, &[2]),
    ];
    let planes = [0, 1, 2, 3].map(|plane| [0, 1, 2, 3, 4, 5].map(|pixel| if pixel == plane { 255 } else { 0 }));
    let found = pixels(&tags, &planes.each_ref().map(|plane| &plane[..]), ByteOrder::LittleEndian);
    assert_eq!(found[..5], [[0, 255, 255], [255, 0, 255], [255, 255, 0], [0; 3], [255; 3]]);
}

#[test]
fn the_first_pixel_may_be_the_lowest_bit() {
    let tags: [(Tag, &[u32]); 2] = [(Tag::PhotometricInterpretation, &[1]), (Tag::FillOrder, &[2])];
    let expected = [255, 0, 0, 0, 255, 255].map(|grey| [grey; 3]);
    assert_eq!(pixels(&tags, &[&[0b001, 0b110]], ByteOrder::LittleEndian), expected);
}

#[test]
fn tall_pixels_are_made_square_but_not_under_the_marks_of_an_older_project() {
    let tags: [(Tag, &[u32]); 3] =
        [(Tag::PhotometricInterpretation, &[1]), (Tag::XResolution, &[200, 1]), (Tag::YResolution, &[100, 1])];
    let fax = file(&tags, &[&[0, 255]], ByteOrder::LittleEndian);
    let (picture, selection, told, _) = fax.select(Selection::default()).unwrap();
    assert!(picture.size().height == 4 && told.unwrap().contains("3 x 4"));
    assert!(fax.decode(&selection).unwrap() == picture);
    assert_eq!(fax.decode(&Selection::default()).unwrap().size().height, 2);
}
