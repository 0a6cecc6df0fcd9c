//! Any part of a picture at any scale, quickly, and without losing thin lines.
//!
//! An average fades a hairline into the paper. So each level keeps, beside the average, the colour that stands out
//! most, and a sample leans towards that.

use std::sync::Arc;

use image::RgbImage;
use rayon::prelude::*;

use super::{Color, Picture};
use crate::geometry::Pixel;
use crate::raster::{self, Bounds};

/// A colour this near to the paper's is grain, and shrinks to plain paper.
const GRAIN: u8 = 14;

#[derive(Clone, Copy, Default)]
struct Texel {
    mean: [u8; 3],
    boldest: [u8; 3],
    /// How far `boldest` is from the paper.
    contrast: u8,
}

struct Level {
    width: usize,
    height: usize,
    texels: Vec<Texel>,
}

/// A picture with its halvings.
pub struct Pyramid {
    picture: Arc<Picture>,
    paper: Color,
    /// How far the paper's own colour strays. Zero in a picture that a program drew.
    noise: u8,
    /// The first is half the picture's size.
    levels: Vec<Level>,
}

/// A lattice of samples laid over the picture.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window {
    /// The top-left corner of the first sample.
    pub origin: Pixel,
    /// The width and height of a sample.
    pub step: Pixel,
    pub columns: u32,
    pub rows: u32,
}

#[derive(Clone, Copy)]
struct Treatment {
    /// How far samples lean towards their boldest colour, from 0 to 1.
    emphasis: f32,
    /// With nothing further from the paper than this, a sample is plain paper.
    grain: u8,
}

/// The texels under one column or row of samples, each with its share of the sample.
type Footprint = Vec<Covered>;

struct Covered {
    index: usize,
    share: f32,
    /// Each texel has its middle in one sample only, which keeps lines thin.
    is_central: bool,
}

impl Pyramid {
    pub fn new(picture: Arc<Picture>) -> Self {
        let (paper, noise) = paper_of(&picture);
        let mut pyramid = Self { picture, paper, noise, levels: Vec::new() };
        let (width, height) = pyramid.size_of(0);
        let mut levels = vec![halved(width, height, |x, y| pyramid.pixel(x, y))];
        while let Some(last) = levels.last().filter(|last| last.width.max(last.height) > 16) {
            levels.push(halved(last.width, last.height, |x, y| last.texels[y * last.width + x]));
        }
        pyramid.levels = levels;
        pyramid
    }

    pub fn picture(&self) -> &Arc<Picture> {
        &self.picture
    }

    /// The colour of the background.
    pub fn paper(&self) -> Color {
        self.paper
    }

    /// Samples beyond the picture get the colour `outside`.
    pub fn sample(&self, window: Window, outside: Color) -> RgbImage {
        // Near true size an average loses nothing, and looks better.
        let emphasis = (window.step.x.max(window.step.y) as f32 / 2.0 - 0.5).clamp(0.0, 1.0);
        let grain = self.noise.max((emphasis * f32::from(GRAIN)) as u8);
        self.sample_with(window, outside, Treatment { emphasis, grain })
    }

    /// Averages only, which keeps the shapes of letters.
    pub fn sample_plainly(&self, window: Window, outside: Color) -> RgbImage {
        self.sample_with(window, outside, Treatment { emphasis: 0.0, grain: 0 })
    }

    fn sample_with(&self, window: Window, outside: Color, treatment: Treatment) -> RgbImage {
        let finest = window.step.x.min(window.step.y);
        let depth = ((finest / 1.5).log2().max(0.0) as usize).min(self.levels.len());
        match depth.checked_sub(1).map(|index| &self.levels[index]) {
            None => self.sample_level(window, depth, outside, treatment, |x, y| self.pixel(x, y)),
            Some(level) => {
                self.sample_level(window, depth, outside, treatment, |x, y| level.texels[y * level.width + x])
            }
        }
    }

    fn sample_level(
        &self,
        window: Window,
        depth: usize,
        outside: Color,
        treatment: Treatment,
        texel: impl Fn(usize, usize) -> Texel + Sync,
    ) -> RgbImage {
        let (scale, (width, height)) = (0.5_f64.powi(depth as i32), self.size_of(depth));
        let columns = footprints(window.origin.x * scale, window.step.x * scale, window.columns, width);
        let rows = footprints(window.origin.y * scale, window.step.y * scale, window.rows, height);
        let mut image = RgbImage::new(window.columns, window.rows);
        let fill = |(line, row): (&mut [u8], &Footprint)| {
            for (sample, column) in line.chunks_exact_mut(3).zip(&columns) {
                let is_outside = row.is_empty() || column.is_empty();
                sample.copy_from_slice(&if is_outside {
                    outside.0
                } else {
                    self.blend(column, row, treatment, &texel)
                });
            }
        };
        let line_length = (window.columns as usize * 3).max(1);
        // A small window is done before other threads would wake, and must not wait behind their work.
        if image.len() < 500_000 {
            image.chunks_mut(line_length).zip(&rows).for_each(fill);
        } else {
            image.par_chunks_mut(line_length).zip(&rows).for_each(fill);
        }
        image
    }

    fn blend(
        &self,
        column: &Footprint,
        row: &Footprint,
        Treatment { emphasis, grain }: Treatment,
        texel: impl Fn(usize, usize) -> Texel,
    ) -> [u8; 3] {
        let (mut mean, mut bold, mut most) = ([0.0_f32; 3], Texel::default(), 0);
        for y in row {
            for x in column {
                let texel = texel(x.index, y.index);
                mean = [0, 1, 2].map(|c| mean[c] + f32::from(texel.mean[c]) * x.share * y.share);
                most = most.max(texel.contrast);
                if x.is_central && y.is_central && texel.contrast > bold.contrast {
                    bold = texel;
                }
            }
        }
        let plain = mean.map(|channel| (channel + 0.5) as u8);
        if most <= grain {
            return self.paper.0;
        }
        if emphasis == 0.0 || bold.contrast <= GRAIN {
            return plain;
        }
        let cover = f32::from(Color(plain).difference(self.paper)) / f32::from(bold.contrast);
        let clarity = (f32::from(bold.contrast - GRAIN) / 32.0).min(1.0);
        let lean = emphasis * clarity * (0.42 + cover).min(0.8);
        [0, 1, 2].map(|c| (mean[c] + (f32::from(bold.boldest[c]) - mean[c]) * lean + 0.5) as u8)
    }

    fn size_of(&self, depth: usize) -> (usize, usize) {
        let size = self.picture.size();
        ((size.width as usize).div_ceil(1 << depth), (size.height as usize).div_ceil(1 << depth))
    }

    #[inline]
    fn pixel(&self, x: usize, y: usize) -> Texel {
        let color = self.picture.pixels().get_pixel(x as u32, y as u32).0;
        Texel { mean: color, boldest: color, contrast: Color(color).difference(self.paper) }
    }
}

impl Color {
    /// The largest difference in any channel.
    #[inline]
    pub fn difference(self, other: Self) -> u8 {
        let [red, green, blue] = [0, 1, 2].map(|c| self.0[c].abs_diff(other.0[c]));
        red.max(green).max(blue)
    }
}

fn halved(width: usize, height: usize, texel: impl Fn(usize, usize) -> Texel + Sync) -> Level {
    let (half_width, half_height) = (width.div_ceil(2), height.div_ceil(2));
    let mut texels = vec![Texel::default(); half_width * half_height];
    texels.par_chunks_mut(half_width).enumerate().for_each(|(y, line)| {
        let (top, bottom) = (2 * y, (2 * y + 1).min(height - 1));
        for (x, merged) in line.iter_mut().enumerate() {
            let (left, right) = (2 * x, (2 * x + 1).min(width - 1));
            let four = [texel(left, top), texel(right, top), texel(left, bottom), texel(right, bottom)];
            let mean = [0, 1, 2].map(|c| ((four.iter().map(|t| u16::from(t.mean[c])).sum::<u16>() + 2) / 4) as u8);
            let bold = four.iter().fold(four[0], |bold, t| if t.contrast > bold.contrast { *t } else { bold });
            *merged = Texel { mean, ..bold };
        }
    });
    Level { width: half_width, height: half_height, texels }
}

fn footprints(origin: f64, step: f64, count: u32, limit: usize) -> Vec<Footprint> {
    let footprint = |sample: u32| {
        let edge = |sample: u32| (origin + f64::from(sample) * step).clamp(0.0, limit as f64);
        let (from, to) = (edge(sample), edge(sample + 1));
        let covered = |index: usize| {
            let left = index as f64;
            let share = ((to.min(left + 1.0) - from.max(left)) / (to - from)) as f32;
            Covered { index, share, is_central: (from..to).contains(&(left + 0.5)) }
        };
        if to > from { (from as usize..to.ceil() as usize).map(covered).collect() } else { Vec::new() }
    };
    (0..count).map(footprint).collect()
}

/// With its noise, among a few thousand pixels.
fn paper_of(picture: &Picture) -> (Color, u8) {
    let size = picture.size();
    let spread = |length: u32| (0..length as i32).step_by(length as usize / 64 + 1);
    let colors = spread(size.height).flat_map(|y| spread(size.width).map(move |x| picture.color(x, y)));
    let paper = raster::paper(picture.pixels(), Bounds::of(picture.pixels()));
    let mut strays: Vec<_> = colors.map(|color| color.difference(paper)).filter(|&by| by <= 2 * GRAIN).collect();
    strays.sort_unstable();
    (paper, strays.get(strays.len() / 2).map_or(0, |median| (4 * median).min(GRAIN + GRAIN / 2)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_line(paper: [u8; 3], ink: [u8; 3]) -> Pyramid {
        let image = RgbImage::from_fn(1001, 403, |x, _| image::Rgb(if x == 333 { ink } else { paper }));
        Pyramid::new(Arc::new(Picture::new(image).unwrap()))
    }

    fn row(pyramid: &Pyramid, left: f64, step: f64, columns: u32) -> Vec<Color> {
        let window = Window { origin: Pixel::new(left, 0.0), step: Pixel::new(step, step), columns, rows: 1 };
        pyramid.sample(window, Color([1, 2, 3])).pixels().map(|pixel| Color(pixel.0)).collect()
    }

    #[test]
    fn a_hairline_stays_visible_thin_and_of_its_colour_at_every_scale() {
        for paper in [[255; 3], [20; 3]] {
            let pyramid = with_line(paper, [220, 20, 20]);
            for step in [3.0, 7.3, 16.0, 45.0] {
                let samples = row(&pyramid, 0.0, step, (1000.0 / step) as u32);
                let inked: Vec<_> = samples.iter().filter(|color| color.difference(Color(paper)) > 80).collect();
                assert!(matches!(inked[..], [Color([red, green, _])] if red - green > 70), "{step}: {inked:?}");
            }
        }
    }

    #[test]
    fn true_size_gives_the_true_pixels() {
        let pyramid = with_line([250; 3], [245, 250, 250]);
        assert_eq!(row(&pyramid, 332.0, 1.0, 2), [Color([250; 3]), Color([245, 250, 250])]);
        assert_eq!(row(&pyramid, -1.0, 1.0, 2), [Color([1, 2, 3]), Color([250; 3])]);
    }
}
