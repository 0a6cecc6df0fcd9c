//! Colours as numbers to reckon with, and the distances between them.

use image::RgbImage;

use super::Color;
use crate::geometry::Pixel;

pub type Rgb = [f32; 3];

/// The pixel in this column and row. Beyond the edge, the nearest one.
#[inline]
pub fn pixel(image: &RgbImage, column: i32, row: i32) -> Color {
    let (column, row) = (column.max(0) as u32, row.max(0) as u32);
    Color(image.get_pixel(column.min(image.width() - 1), row.min(image.height() - 1)).0)
}

pub fn color(rgb: Rgb) -> Color {
    Color(rgb.map(|level| (level + 0.5) as u8))
}

pub fn lightness([red, green, blue]: Rgb) -> f32 {
    0.299 * red + 0.587 * green + 0.114 * blue
}

pub fn rgb(color: Color) -> Rgb {
    [color.0[0].into(), color.0[1].into(), color.0[2].into()]
}

pub fn minus(a: Rgb, b: Rgb) -> Rgb {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

pub fn dot(a: Rgb, b: Rgb) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn apart(a: Rgb, b: Rgb) -> f32 {
    dot(minus(a, b), minus(a, b)).sqrt()
}

/// How far a colour is from grey, or a difference of colours from one of lightness alone.
pub fn chroma(step: Rgb) -> f32 {
    apart(step, [(step[0] + step[1] + step[2]) / 3.0; 3])
}

/// The colour at a position between pixel centres.
#[inline]
pub fn blended(image: &RgbImage, at: Pixel) -> Rgb {
    let corner = at - Pixel::new(0.5, 0.5);
    let (column, row) = corner.index();
    let (right, down) = ((corner.x - f64::from(column)) as f32, (corner.y - f64::from(row)) as f32);
    let color = |x: i32, y: i32| rgb(pixel(image, column.saturating_add(x), row.saturating_add(y)));
    let mix = |a: Rgb, b: Rgb, share: f32| {
        [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share, a[2] + (b[2] - a[2]) * share]
    };
    mix(mix(color(0, 0), color(1, 0), right), mix(color(0, 1), color(1, 1), right), down)
}

/// The sine of the angle between two colours as seen from the paper: 0 for two strengths of one ink.
pub fn hue_difference(a: Rgb, b: Rgb, paper: Rgb) -> f32 {
    let cosine = dot(minus(a, paper), minus(b, paper)) / (apart(a, paper) * apart(b, paper)).max(1e-6);
    (1.0 - cosine.clamp(0.0, 1.0).powi(2)).sqrt()
}

/// In proportion to how much of a pixel the ink covers. Black counts most, and yellow still counts.
#[inline]
pub fn contrast(color: Color, paper: Color) -> u8 {
    let [red, green, blue] = [0, 1, 2].map(|channel| u16::from(color.0[channel].abs_diff(paper.0[channel])));
    ((red + 2 * green + blue + 2 * red.max(green).max(blue)) / 6) as u8
}

/// The hue and the saturation of an ink, as a place that is at the origin for grey. It does not change with the amount.
pub fn hue(ink @ [red, green, blue]: Rgb) -> Pixel {
    let across = Pixel::new(f64::from(red - green) / 2_f64.sqrt(), f64::from(red + green - 2.0 * blue) / 6_f64.sqrt());
    across * (1.0 / f64::from(dot(ink, ink).sqrt()).max(1e-3))
}

/// About 1 for two colours that a figure would give to two series, such as two greys or two shades of blue.
pub fn color_difference(a: Rgb, b: Rgb) -> f64 {
    /// Steps of lightness and of chroma that are just enough for that.
    const STEPS: [f32; 2] = [75.0, 55.0];
    let step = minus(a, b);
    // Between strong colours a step of chroma shows less.
    let strong = 1.0 + chroma(a).min(chroma(b)) / 150.0;
    f64::from((lightness(step) / STEPS[0]).hypot(chroma(step) / STEPS[1] / strong))
}

pub fn mean_color(colors: impl Iterator<Item = Rgb>) -> Rgb {
    let (sum, count) =
        colors.fold(([0.0; 3], 0.0), |(sum, count), it| ([0, 1, 2].map(|at| sum[at] + it[at]), count + 1.0_f32));
    sum.map(|sum| sum / count.max(1.0))
}

/// The one of the colours that this share of them is darker than.
pub fn by_lightness(mut colors: Vec<Rgb>, share: f64) -> Rgb {
    let Some(last) = colors.len().checked_sub(1) else { return [0.0; 3] };
    *colors
        .select_nth_unstable_by((last as f64 * share).round() as usize, |a, b| lightness(*a).total_cmp(&lightness(*b)))
        .1
}
