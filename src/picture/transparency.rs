//! Laying a transparent picture on a background against which its ink shows.

use image::{RgbImage, RgbaImage};

use super::Color;

const DARK: Color = Color([20, 20, 24]);
/// Ink that differs less than this from the background, in luma, is lost against it.
const LEAST_CONTRAST: u8 = 48;

/// Drops the alpha channel in place, so that a large picture is not held twice.
pub fn flattened(image: RgbaImage) -> Option<RgbImage> {
    let (width, height) = image.dimensions();
    let background = background_for(&image).0;
    let mut bytes = image.into_raw();
    let count = bytes.len() / 4;
    for index in 0..count {
        let [mut rgb @ .., alpha] = *bytes[index * 4..].first_chunk::<4>()?;
        if alpha != 255 {
            let alpha = u32::from(alpha);
            for (ink, behind) in rgb.iter_mut().zip(background) {
                *ink = ((u32::from(*ink) * alpha + u32::from(behind) * (255 - alpha) + 127) / 255) as u8;
            }
        }
        bytes[index * 3..][..3].copy_from_slice(&rgb);
    }
    bytes.truncate(count * 3);
    bytes.shrink_to_fit();
    RgbImage::from_raw(width, height, bytes)
}

/// White, unless more would be lost on white than on dark. Only what borders on transparency counts, since
/// a white panel with black ink in it is as good on either.
fn background_for(image: &RgbaImage) -> Color {
    let (mut lost_on_white, mut lost_on_dark) = (0u64, 0u64);
    let (pixels, _) = image.as_raw().as_chunks::<4>();
    let width = image.width() as usize;
    let solid = |index: usize| pixels.get(index).filter(|pixel| pixel[3] >= 64);
    for (index, _) in pixels.iter().enumerate().filter(|(_, pixel)| pixel[3] < 64) {
        for step in [1, width] {
            let Some(&[red, green, blue, _]) = solid(index + step) else { continue };
            let luma = Color([red, green, blue]).luma();
            // The edge of a wide light area is a panel's, not a line's.
            let is_line = (2..16).any(|far| solid(index + far * step).is_none());
            lost_on_white += u64::from(is_line && luma.abs_diff(255) < LEAST_CONTRAST);
            lost_on_dark += u64::from(luma.abs_diff(DARK.luma()) < LEAST_CONTRAST);
        }
    }
    if lost_on_white > lost_on_dark { DARK } else { Color::WHITE }
}

#[cfg(test)]
mod tests {
    use super::*;
    use image::Rgba;

    #[test]
    fn a_line_shows_whatever_its_colour() {
        for ink in [0, 255] {
            let image = RgbaImage::from_fn(40, 40, |_, y| Rgba([ink, ink, ink, if y == 20 { 255 } else { 0 }]));
            let flat = flattened(image).unwrap();
            assert_eq!(flat.get_pixel(5, 20).0, [ink; 3]);
            assert!(flat.get_pixel(5, 5)[0].abs_diff(ink) > 200);
        }
    }

    #[test]
    fn a_white_panel_lies_on_white() {
        let inside = |v| (5..55).contains(&v);
        let image = RgbaImage::from_fn(60, 60, |x, y| Rgba(if inside(x) && inside(y) { [255; 4] } else { [0; 4] }));
        assert_eq!(flattened(image).unwrap().get_pixel(0, 0).0, [255; 3]);
    }
}
