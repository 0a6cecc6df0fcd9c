//! The steps that move pixels. Each is a [`Warp`] and a new size.

use std::sync::Arc;

use image::{GrayImage, Luma, RgbImage, imageops};

use super::canvas::{Canvas, Done, admitted, paper};
use super::rows::by_rows;
use super::warp::{Warp, bounds, corners};
use crate::geometry::{Pixel, Size};

/// Of a pixel of the result, each way, where the picture shrinks.
const MOST_SAMPLES: f64 = 12.0;

pub fn crop(canvas: &mut Canvas, opposite: [Pixel; 2]) -> Done {
    let ([from, to], whole) = (bounds(&opposite), corners(canvas.size())[2]);
    let inside = |at: Pixel| Pixel::new(at.x.round().clamp(0.0, whole.x), at.y.round().clamp(0.0, whole.y));
    let (from, to) = (inside(from), inside(to));
    if from.x == to.x || from.y == to.y {
        return Err(format!("the box holds none of the picture, which is {} by {} pixels", whole.x, whole.y).into());
    }
    let size = admitted(to.x - from.x, to.y - from.y)?;
    let part = imageops::crop_imm(&*canvas.pixels, from.x as u32, from.y as u32, size.width, size.height).to_image();
    replace(canvas, part, Warp::shift(-from));
    Ok(())
}

/// The picture grows to hold its corners.
pub fn rotate(canvas: &mut Canvas, degrees: f64) -> Done {
    let turn = Warp::turn(degrees);
    let [from, to] = bounds(&corners(canvas.size()).map(|at| turn.apply(at).unwrap_or(at)));
    let size = admitted((to.x - from.x - 1e-6).ceil(), (to.y - from.y - 1e-6).ceil())?;
    resample(canvas, turn.then(Warp::shift((corners(size)[2] - from - to) * 0.5)), size)
}

pub fn flip(canvas: &mut Canvas, is_horizontal: bool) -> Done {
    let [_, right, _, bottom] = corners(canvas.size());
    let (mirror, back) =
        if is_horizontal { (Warp::stretch(-1.0, 1.0), right) } else { (Warp::stretch(1.0, -1.0), bottom) };
    canvas.check_size()?;
    resample(canvas, mirror.then(Warp::shift(back)), canvas.size())
}

pub fn resize(canvas: &mut Canvas, factor: f64) -> Done {
    let whole = corners(canvas.size())[2] * factor;
    resample(canvas, Warp::stretch(factor, factor), admitted(whole.x.round(), whole.y.round())?)
}

/// `wanted` is the size of the rectangle between the corners, where zero means as in the picture.
pub fn perspective(canvas: &mut Canvas, places: [Pixel; 4], margin: f64, wanted: Pixel) -> Done {
    let onto = Warp::onto(places)
        .ok_or("the corners must go around a four-sided shape: top left, top right, bottom right, bottom left")?;
    let [a, b, c, d] = places;
    let side = |wanted: f64, seen: f64| if wanted > 0.0 { wanted } else { seen.round().max(1.0) };
    let (width, height) =
        (side(wanted.x, a.distance(b).max(d.distance(c))), side(wanted.y, a.distance(d).max(b.distance(c))));
    let border = Pixel::new((width * margin / 100.0).round(), (height * margin / 100.0).round());
    let size = admitted(width + 2.0 * border.x, height + 2.0 * border.y)?;
    canvas.note(format!("the corners are now {border} and {}", border + Pixel::new(width, height)));
    resample(canvas, onto.inverse().then(Warp::stretch(width, height)).then(Warp::shift(border)), size)
}

fn resample(canvas: &mut Canvas, warp: Warp, size: Size) -> Done {
    let (source, whole, back) = (&*canvas.pixels, canvas.size(), warp.inverse());
    let paper = paper(source).0.map(f32::from);
    let color = |at: Pixel| back.apply(at).filter(|at| whole.contains(*at)).map_or(paper, |at| cubic(source, at));
    let pixels = by_rows((size.width, size.height), &canvas.progress, |y, row| {
        for (x, run) in row.as_chunks_mut::<3>().0.chunks_mut(16).enumerate().map(|(index, run)| (index * 16, run)) {
            let count = samples_needed(&back, Pixel::center_of(x as i32, y as i32));
            let offset = |index: u32| (f64::from(index) + 0.5) / f64::from(count);
            for (x, out) in (x..).zip(run) {
                let mut sum = [0.0; 3];
                for index in 0..count * count {
                    let sample = color(Pixel::new(x as f64 + offset(index % count), y as f64 + offset(index / count)));
                    sum = [sum[0] + sample[0], sum[1] + sample[1], sum[2] + sample[2]];
                }
                *out = sum.map(|sum| (sum / (count * count) as f32 + 0.5) as u8);
            }
        }
    })?;
    replace(canvas, pixels, warp);
    Ok(())
}

/// So many each way, that no thin line falls between the samples.
fn samples_needed(back: &Warp, at: Pixel) -> u32 {
    let span = |step: Pixel| Some(back.apply(at)?.distance(back.apply(at + step)?));
    let widest = span(Pixel::new(1.0, 0.0)).unwrap_or(1.0).max(span(Pixel::new(0.0, 1.0)).unwrap_or(1.0));
    (widest - 0.2).ceil().clamp(1.0, MOST_SAMPLES) as u32
}

/// Catmull and Rom's interpolation, which gives a pixel's own colour at its centre.
fn cubic(image: &RgbImage, at: Pixel) -> [f32; 3] {
    let (column, row) = (at - Pixel::new(0.5, 0.5)).index();
    let weights = |t: f32| {
        let (square, cube) = (t * t, t * t * t);
        [
            square - 0.5 * (cube + t),
            1.5 * cube - 2.5 * square + 1.0,
            2.0 * square - 1.5 * cube + 0.5 * t,
            0.5 * (cube - square),
        ]
    };
    let (across, down) =
        (weights((at.x - 0.5 - f64::from(column)) as f32), weights((at.y - 0.5 - f64::from(row)) as f32));
    let (bytes, width, height) = (&image.as_raw()[..], image.width() as i32, image.height() as i32);
    let mut sum = [0.0; 3];
    for (j, down) in down.into_iter().enumerate() {
        let start = (row + j as i32 - 1).clamp(0, height - 1) as usize * width as usize;
        for (i, across) in across.into_iter().enumerate() {
            let weight = across * down;
            if weight != 0.0 {
                let first = 3 * (start + (column + i as i32 - 1).clamp(0, width - 1) as usize);
                let level = |channel: usize| sum[channel] + weight * f32::from(bytes[first + channel]);
                sum = [level(0), level(1), level(2)];
            }
        }
    }
    sum
}

/// The selection moves with its pixels.
fn replace(canvas: &mut Canvas, pixels: RgbImage, warp: Warp) {
    let back = warp.inverse();
    canvas.selected = canvas.selected.take().map(|mask| {
        let level = |x: u32, y: u32| {
            let (column, row) = back.apply(Pixel::center_of(x as i32, y as i32))?.index();
            mask.get_pixel_checked(column as u32, row as u32).copied()
        };
        Arc::new(GrayImage::from_fn(pixels.width(), pixels.height(), |x, y| level(x, y).unwrap_or(Luma([0]))))
    });
    (canvas.pixels, canvas.warp) = (Arc::new(pixels), canvas.warp.then(warp));
}
