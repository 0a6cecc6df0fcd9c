//! Selecting the part of the picture that later steps act on, and erasing it.

use std::sync::Arc;

use image::{GrayImage, Luma, Rgb};

use super::canvas::{Canvas, Done, middling, paper};
use super::warp::bounds;
use crate::geometry::Pixel;
use crate::picture::Color;

pub const MOST_CORNERS: usize = 10_000;
/// Of the outline of a selection, as it is shown.
const MOST_DOTS: usize = 20_000;
/// The paper for erasing is that of so many pixels around the selection.
const SURROUND: u32 = 6;

/// `crossings` gives the places at which the outline crosses a height. A pixel is selected by its centre.
fn select(canvas: &mut Canvas, crossings: impl Fn(f64) -> Vec<f64>) -> Done {
    canvas.check_size()?;
    let (width, height) = canvas.pixels.dimensions();
    let mut mask = GrayImage::new(width, height);
    for (y, row) in mask.chunks_mut(width as usize).enumerate() {
        canvas.progress.reach(0.0)?;
        let column = |x: f64| (x - 0.5).ceil().clamp(0.0, width.into()) as usize;
        let mut columns: Vec<_> = crossings(y as f64 + 0.5).into_iter().map(column).collect();
        columns.sort_unstable();
        columns.as_chunks().0.iter().for_each(|&[from, to]| row[from..to].fill(1));
    }
    take(canvas, mask)
}

fn take(canvas: &mut Canvas, mask: GrayImage) -> Done {
    if !mask.contains(&1) {
        let (width, height) = mask.dimensions();
        return Err(format!("the region holds none of the picture, which is {width} by {height} pixels").into());
    }
    canvas.selected = Some(Arc::new(mask));
    Ok(())
}

pub fn rectangle(canvas: &mut Canvas, opposite: [Pixel; 2]) -> Done {
    let [from, to] = bounds(&opposite);
    select(canvas, |y| if (from.y..to.y).contains(&y) { vec![from.x, to.x] } else { Vec::new() })
}

pub fn ellipse(canvas: &mut Canvas, opposite: [Pixel; 2]) -> Done {
    let [from, to] = bounds(&opposite);
    let (middle, radii) = (from.lerp(to, 0.5), (to - from) * 0.5);
    select(canvas, |y| {
        let height = (y - middle.y) / radii.y;
        let half = radii.x * (1.0 - height * height).sqrt();
        if half > 0.0 { vec![middle.x - half, middle.x + half] } else { Vec::new() }
    })
}

pub fn polygon(canvas: &mut Canvas, corners: &[Pixel]) -> Done {
    if !(3..=MOST_CORNERS).contains(&corners.len()) {
        return Err(format!("it needs from 3 to {MOST_CORNERS} corners").into());
    }
    select(canvas, |y| {
        let edges = corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y > y) != (b.y > y));
        edges.map(|(a, b)| a.lerp(*b, (y - a.y) / (b.y - a.y)).x).collect()
    })
}

/// Pixels that touch only at a corner are connected for ink, whose thin lines need that, and not for paper, which
/// would leak through them.
pub fn wand(canvas: &mut Canvas, at: Pixel, tolerance: u8, is_everywhere: bool) -> Done {
    canvas.check_size()?;
    let (image, (x, y)) = (canvas.pixels.clone(), at.index());
    let (width, height) = image.dimensions();
    let outside = || format!("{at} is outside the picture, which is {width} by {height} pixels");
    let wanted = Color(image.get_pixel_checked(x as u32, y as u32).ok_or_else(outside)?.0);
    let fits = |x: u32, y: u32| Color(image.get_pixel(x, y).0).difference(wanted) <= tolerance;
    if is_everywhere {
        return take(canvas, GrayImage::from_fn(width, height, |x, y| Luma([fits(x, y).into()])));
    }
    let slant = u32::from(paper(&image).difference(wanted) > tolerance);
    let (mut mask, mut seeds) = (GrayImage::new(width, height), vec![(x as u32, y as u32)]);
    while let Some((x, y)) = seeds.pop() {
        if mask.get_pixel(x, y).0 != [0] {
            continue;
        }
        canvas.progress.reach(0.0)?;
        let first = (0..x).rev().take_while(|&x| fits(x, y)).last().unwrap_or(x);
        let last = (x..width).take_while(|&x| fits(x, y)).last().unwrap_or(x);
        (first..=last).for_each(|x| mask.put_pixel(x, y, Luma([1])));
        let columns = first.saturating_sub(slant)..=(last + slant).min(width - 1);
        for y in [y.wrapping_sub(1), y + 1].into_iter().filter(|&y| y < height) {
            let starts_run = |&x: &u32| fits(x, y) && (x == *columns.start() || !fits(x - 1, y));
            seeds.extend(columns.clone().filter(starts_run).filter(|&x| mask.get_pixel(x, y).0 == [0]).map(|x| (x, y)));
        }
    }
    take(canvas, mask)
}

pub fn inverse(canvas: &mut Canvas) -> Done {
    let mut mask = Arc::unwrap_or_clone(canvas.selected.clone().ok_or("no region is selected")?);
    mask.iter_mut().for_each(|level| *level ^= 1);
    take(canvas, mask)
}

pub fn erase(canvas: &mut Canvas, color: Option<Color>) -> Done {
    let mask = canvas.selected.take().ok_or("no region is selected: put a step such as selectRectangle before it")?;
    let color = color.unwrap_or_else(|| {
        let is_selected = |x: u32, y: u32| mask.get_pixel_checked(x, y).is_some_and(|level| level.0 != [0]);
        let is_beside = |x: u32, y: u32| {
            let sides =
                [(x.wrapping_sub(SURROUND), y), (x + SURROUND, y), (x, y.wrapping_sub(SURROUND)), (x, y + SURROUND)];
            !is_selected(x, y) && sides.into_iter().any(|(x, y)| is_selected(x, y))
        };
        let around = canvas.pixels.enumerate_pixels().filter(|(x, y, _)| is_beside(*x, *y));
        let mut around: Vec<_> = around.map(|(.., pixel)| Color(pixel.0)).collect();
        middling(&mut around).unwrap_or_else(|| paper(&canvas.pixels))
    });
    let pixels = Arc::make_mut(&mut canvas.pixels).pixels_mut().zip(mask.iter());
    pixels.filter(|(_, selected)| **selected != 0).for_each(|(pixel, _)| *pixel = Rgb(color.0));
    Ok(())
}

/// Places along the edge of the selection, in the original picture.
pub fn outline(canvas: &Canvas) -> Vec<Pixel> {
    let Some(mask) = &canvas.selected else { return Vec::new() };
    let is_out = |(x, y): (u32, u32)| mask.get_pixel_checked(x, y).is_none_or(|level| level.0 == [0]);
    let is_edge = |x: u32, y: u32| [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)].map(is_out);
    let edge = || mask.enumerate_pixels().filter(|(x, y, level)| level.0 != [0] && is_edge(*x, *y).contains(&true));
    let back = canvas.warp.inverse();
    let dots = edge().step_by(1 + edge().count() / MOST_DOTS);
    dots.filter_map(|(x, y, _)| back.apply(Pixel::center_of(x as i32, y as i32))).collect()
}
