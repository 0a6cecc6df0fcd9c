//! The steps that change lightness and colour, and leave each line as wide as it is.

use super::canvas::{Canvas, Done, on_dark_ink, paper};
use super::filters::blurred;
use super::rows::{by_rows, row, without_ink};
use crate::picture::Color;

/// Paper is taken to be at least this light, so that the noise of a black area is not blown up.
const DARKEST_PAPER: u8 = 24;

fn recolor(canvas: &mut Canvas, change: impl Fn(Color) -> [u8; 3] + Sync) -> Done {
    canvas.filter(|image, progress| {
        by_rows(image.dimensions(), progress, |y, out| {
            let pairs = out.as_chunks_mut().0.iter_mut().zip(row(image, y as isize).as_chunks().0);
            pairs.for_each(|(out, &pixel)| *out = change(Color(pixel)));
        })
    })
}

/// `curve` goes from 0 to 255 both ways, and is cut off beyond.
fn bend(canvas: &mut Canvas, curve: impl Fn(f64) -> f64) -> Done {
    let table: [u8; 256] = std::array::from_fn(|level| curve(level as f64).round() as u8);
    recolor(canvas, |color| color.0.map(|level| table[usize::from(level)]))
}

pub fn levels(canvas: &mut Canvas, black: f64, white: f64) -> Done {
    if black >= white {
        return Err("black must be below white".into());
    }
    bend(canvas, |level| (level - black) / (white - black) * 255.0)
}

pub fn gamma(canvas: &mut Canvas, value: f64) -> Done {
    bend(canvas, |level| 255.0 * libm::pow(level / 255.0, 1.0 / value))
}

pub fn contrast(canvas: &mut Canvas, amount: f64, middle: f64) -> Done {
    let gain = libm::exp2(amount / 25.0);
    bend(canvas, |level| middle + (level - middle) * gain)
}

pub fn invert(canvas: &mut Canvas) -> Done {
    bend(canvas, |level| 255.0 - level)
}

pub fn grey(canvas: &mut Canvas) -> Done {
    recolor(canvas, |color| [color.luma(); 3])
}

/// A level of zero is chosen from the selected pixels.
pub fn threshold(canvas: &mut Canvas, mut level: u8) -> Done {
    if level == 0 {
        let mut counts = [0.0; 256];
        for (_, _, pixel) in canvas.pixels.enumerate_pixels().filter(|(x, y, _)| canvas.is_selected(*x, *y)) {
            counts[usize::from(Color(pixel.0).luma())] += 1.0;
        }
        level = parting_level(&counts);
        canvas.note(format!("chose the level {level}"));
    }
    recolor(canvas, |color| if color.luma() < level { [0; 3] } else { [255; 3] })
}

/// Otsu's method. Of several levels that part dark from light equally well, the middle one.
fn parting_level(counts: &[f64; 256]) -> u8 {
    let moments = |levels: std::ops::Range<usize>| {
        levels.fold((0.0, 0.0), |(count, sum), level| (count + counts[level], sum + counts[level] * level as f64))
    };
    let contrast = |level: u8| {
        let ((dark, dark_sum), (light, light_sum)) = (moments(0..level.into()), moments(level.into()..256));
        let gap = light_sum / light.max(1.0) - dark_sum / dark.max(1.0);
        dark * light * gap * gap
    };
    let best = (1..=255).map(contrast).fold(0.0, f64::max);
    let equals: Vec<u8> = (1..=255).filter(|&level| contrast(level) == best).collect();
    equals.get(equals.len() / 2).copied().unwrap_or(128)
}

/// Stains and shadows dim paper and ink alike, so dividing by the paper undoes them.
pub fn flatten(canvas: &mut Canvas, radius: usize) -> Done {
    canvas.filter(|image, progress| {
        on_dark_ink(image, |image| {
            // The lightest pixels near by would be those of the grain, so that goes first.
            let under = without_ink(&blurred(image, 1.0, progress)?, (radius, radius), progress)?;
            let mut even = by_rows(image.dimensions(), progress, |y, out| {
                for ((out, &level), &under) in out.iter_mut().zip(row(image, y as isize)).zip(row(&under, y as isize)) {
                    let lift = u32::from(DARKEST_PAPER.saturating_sub(under));
                    *out = ((u32::from(level) + lift) * 255 / (u32::from(under) + lift)).min(255) as u8;
                }
            })?;
            let white = paper(&even).0.map(|level| u32::from(level.max(200)));
            for (level, white) in even.iter_mut().zip(white.into_iter().cycle()) {
                *level = (u32::from(*level) * 255 / white).min(255) as u8;
            }
            Ok(even)
        })
    })
}
