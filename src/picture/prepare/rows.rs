//! Making images row by row on all cores, and the running extremes that several steps build on.

use image::RgbImage;
use rayon::prelude::*;

use crate::progress::{Progress, Stopped};

/// `fill` gets the index of a row and its bytes.
pub fn by_rows(
    (width, height): (u32, u32),
    progress: &Progress,
    fill: impl Fn(usize, &mut [u8]) + Sync,
) -> Result<RgbImage, Stopped> {
    let mut image = RgbImage::new(width, height);
    let rows = image.par_chunks_mut(width as usize * 3).enumerate();
    rows.try_for_each(|(y, row)| progress.reach(0.0).map(|()| fill(y, row)))?;
    Ok(image)
}

/// The bytes of a row. Beyond the edge, of the nearest.
pub fn row(image: &RgbImage, y: isize) -> &[u8] {
    let length = image.width() as usize * 3;
    &image.as_raw()[y.clamp(0, image.height() as isize - 1) as usize * length..][..length]
}

/// The same, with its first and last pixels repeated `margin` times.
pub fn padded_row(image: &RgbImage, y: isize, margin: usize) -> Vec<u8> {
    let row = row(image, y);
    [&row[..3].repeat(margin), row, &row[row.len() - 3..].repeat(margin)].concat()
}

/// Each level becomes the `pick` of those within `reach` pixels, across and down.
fn spread(
    mut image: RgbImage,
    reach: (usize, usize),
    pick: impl Fn(u8, u8) -> u8 + Sync,
    progress: &Progress,
) -> Result<RgbImage, Stopped> {
    let of_three = |out: &mut [u8], [before, here, after]: [&[u8]; 3]| {
        for (((out, &before), &here), &after) in out.iter_mut().zip(before).zip(here).zip(after) {
            *out = pick(pick(before, here), after);
        }
    };
    for (reach, is_across) in [(reach.0, true), (reach.1, false)] {
        // Each pass takes three windows that touch, so the reach triples.
        let mut reached = 0;
        while reached < reach {
            let step = (2 * reached + 1).min(reach - reached);
            image = by_rows(image.dimensions(), progress, |y, out| {
                if is_across {
                    let padded = padded_row(&image, y as isize, step);
                    of_three(out, [0, 3, 6].map(|shift| &padded[shift * step..]));
                } else {
                    of_three(out, [-1, 0, 1].map(|side| row(&image, y as isize + side * step as isize)));
                }
            })?;
            reached += step;
        }
    }
    Ok(image)
}

/// The picture without whatever is dark and too small to hold a box of this reach.
pub fn without_ink(image: &RgbImage, reach: (usize, usize), progress: &Progress) -> Result<RgbImage, Stopped> {
    spread(spread(image.clone(), reach, u8::max, progress)?, reach, u8::min, progress)
}

/// How much darker each pixel is than the paper under it, in the channel where that is most.
pub fn ink_on(paper: &RgbImage, image: &RgbImage) -> Vec<u8> {
    let pairs = paper.as_chunks::<3>().0.par_iter().zip(image.as_chunks::<3>().0);
    pairs
        .map(|(p, i)| p[0].saturating_sub(i[0]).max(p[1].saturating_sub(i[1])).max(p[2].saturating_sub(i[2])))
        .collect()
}
