//! The steps that make each pixel from its neighbours. All but a user's kernel are symmetric, so no line moves.

use image::RgbImage;

use super::canvas::{Canvas, Done, has_light_ink};
use super::rows::{by_rows, padded_row, row};
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::progress::{Progress, Stopped};

pub const WIDEST_KERNEL: usize = 31;
pub const HEAVIEST_WEIGHT: f64 = 1e6;
/// A kernel that moves the ink by more pixels than this changes the numbers.
const HARMLESS_SHIFT: f64 = 0.1;

/// Makes a row the weighted sum of others, and of `offset`.
fn mix<'a>(out: &mut [u8], offset: f32, terms: impl Iterator<Item = (f32, &'a [u8])>) {
    let mut sums = vec![offset + 0.5; out.len()];
    for (weight, levels) in terms.filter(|(weight, _)| *weight != 0.0) {
        sums.iter_mut().zip(levels).for_each(|(sum, &level)| *sum += weight * f32::from(level));
    }
    out.iter_mut().zip(sums).for_each(|(out, sum)| *out = sum as u8);
}

/// A Gaussian of this standard deviation.
pub fn blurred(image: &RgbImage, radius: f64, progress: &Progress) -> Result<RgbImage, Stopped> {
    let reach = (3.0 * radius).ceil() as isize;
    let bell: Vec<_> = (-reach..=reach).map(|i| libm::exp(-((i * i) as f64) / (2.0 * radius * radius))).collect();
    let total: f64 = bell.iter().sum();
    let weights: Vec<_> = bell.iter().map(|weight| (weight / total) as f32).collect();
    let across = by_rows(image.dimensions(), progress, |y, out| {
        let padded = padded_row(image, y as isize, reach as usize);
        mix(out, 0.0, weights.iter().enumerate().map(|(index, &weight)| (weight, &padded[3 * index..])));
    })?;
    by_rows(image.dimensions(), progress, |y, out| {
        mix(out, 0.0, weights.iter().zip(-reach..).map(|(&weight, step)| (weight, row(&across, y as isize + step))));
    })
}

pub fn blur(canvas: &mut Canvas, radius: f64) -> Done {
    canvas.filter(|image, progress| blurred(image, radius, progress))
}

pub fn sharpen(canvas: &mut Canvas, amount: f64, radius: f64) -> Done {
    canvas.filter(|image, progress| {
        let (soft, amount) = (blurred(image, radius, progress)?, amount as f32);
        by_rows(image.dimensions(), progress, |y, out| {
            mix(out, 0.0, [(1.0 + amount, row(image, y as isize)), (-amount, row(&soft, y as isize))].into_iter());
        })
    })
}

/// Huang's method: a histogram slides along each row.
pub fn median(canvas: &mut Canvas, radius: usize) -> Done {
    let side = 2 * radius + 1;
    canvas.filter(|image, progress| {
        by_rows(image.dimensions(), progress, |y, out| {
            let rows: Vec<_> =
                (0..side).map(|j| padded_row(image, (y + j) as isize - radius as isize, radius)).collect();
            for channel in 0..3 {
                let (mut counts, mut median, mut below) = ([0_i32; 256], 0, 0);
                let half = (side * side / 2) as i32;
                for x in 0..out.len() / 3 + side - 1 {
                    let changes = [Some((x, 1)), x.checked_sub(side).map(|old| (old, -1))];
                    for (column, change) in changes.into_iter().flatten() {
                        for level in rows.iter().map(|row| usize::from(row[3 * column + channel])) {
                            counts[level] += change;
                            below += if level < median { change } else { 0 };
                        }
                    }
                    let Some(middle) = (x + 1).checked_sub(side) else { continue };
                    while below > half {
                        median -= 1;
                        below -= counts[median];
                    }
                    while below + counts[median] <= half {
                        below += counts[median];
                        median += 1;
                    }
                    out[3 * middle + channel] = median as u8;
                }
            }
        })
    })
}

/// Widens the ink on each side, or narrows it. Whole colours spread, so that no new ones arise.
pub fn grow_ink(canvas: &mut Canvas, pixels: usize, is_wider: bool) -> Done {
    canvas.filter(|image, progress| {
        let takes_lighter = has_light_ink(image) == is_wider;
        let rank = |pixel: &&[u8; 3]| if takes_lighter { !Color(**pixel).luma() } else { Color(**pixel).luma() };
        // Crosses and squares in turn add up to an octagon, which is nearly round.
        (0..pixels).try_fold(image.clone(), |image, pass| {
            let near = [(1, 1), (0, 1), (2, 1), (1, 0), (1, 2), (0, 0), (2, 0), (0, 2), (2, 2)];
            let near = &near[..if pass % 2 == 0 { 5 } else { 9 }];
            by_rows(image.dimensions(), progress, |y, out| {
                let rows = [-1, 0, 1].map(|step| padded_row(&image, y as isize + step, 1));
                let rows = rows.each_ref().map(|row| row.as_chunks::<3>().0);
                for (x, out) in out.as_chunks_mut().0.iter_mut().enumerate() {
                    *out = near.iter().map(|&(i, j)| &rows[j][x + i]).min_by_key(rank).copied().unwrap_or_default();
                }
            })
        })
    })
}

pub fn kernel(canvas: &mut Canvas, weights: &[Vec<f64>], offset: f64) -> Done {
    let (columns, rows) = (weights.first().map_or(0, Vec::len), weights.len());
    if [columns, rows].iter().any(|count| count % 2 == 0 || *count > WIDEST_KERNEL) {
        return Err(format!("it needs an odd number of rows and of columns, up to {WIDEST_KERNEL} of each").into());
    }
    let cells = || weights.iter().enumerate().flat_map(|(j, row)| row.iter().enumerate().map(move |(i, &w)| (i, j, w)));
    if cells().any(|(.., weight)| weight.abs() > HEAVIEST_WEIGHT) {
        return Err(format!("its weights must be from -{HEAVIEST_WEIGHT} to {HEAVIEST_WEIGHT}").into());
    }
    let total = Some(cells().map(|(.., weight)| weight).sum::<f64>()).filter(|total| total.abs() > 1e-6);
    let pull = |(i, j, weight)| Pixel::new(i as f64 - (columns / 2) as f64, j as f64 - (rows / 2) as f64) * weight;
    let shift =
        total.map_or(0.0, |total| cells().map(pull).fold(Pixel::default(), |a, b| a + b).length() / total.abs());
    if shift > HARMLESS_SHIFT {
        canvas.warn(format!("the kernel is lopsided: it moves the ink by {shift:.1} px, and no mark with it"));
    }
    canvas.filter(|image, progress| {
        by_rows(image.dimensions(), progress, |y, out| {
            let near = |j: usize| padded_row(image, (y + j) as isize - (rows / 2) as isize, columns / 2);
            let near: Vec<_> = (0..rows).map(near).collect();
            let term =
                |(i, j, weight): (usize, usize, f64)| ((weight / total.unwrap_or(1.0)) as f32, &near[j][3 * i..]);
            mix(out, offset as f32, cells().map(term));
        })
    })
}
