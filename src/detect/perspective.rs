//! Finding the frame of a plot on a page that was photographed at a slant.

use super::scene::handy_scale;
use crate::geometry::{Axis, Pixel};
use crate::picture::Picture;
use crate::raster::{Component, Raster, Touch, components};
use crate::sequence::{least, mean, median, share, sort_by_number};

/// Ink is darker by so many levels than something so many cells away, which holds in uneven light too.
const DARKER: u8 = 40;
const REACH: i32 = 3;
/// A frame spans at least this share of the picture's width and of its height.
const SMALLEST: f64 = 0.25;
/// A side is straight if this share of it is within so many cells of a line.
const STRAIGHT: (f64, f64) = (0.75, 1.1);
/// The tangent of the largest slant of a side.
const STEEPEST: f64 = 0.25;
/// A frame whose corners are within so many cells of a rectangle's is one.
const SQUARE: f64 = 3.0;

/// The corners of the largest frame, clockwise from the top left, unless it is a rectangle.
pub fn slanted_frame(picture: &Picture) -> Option<[Pixel; 4]> {
    if picture.drawing().is_some_and(|drawing| !drawing.pieces().is_empty()) {
        return None;
    }
    let cell = handy_scale(picture).round() as usize;
    let ink = ink(picture, cell);
    let mut patches = components(&ink, Touch::Corners, |level| level > 0);
    let spans = |length: i32, whole: usize| f64::from(length) > (SMALLEST * whole as f64).max(60.0);
    patches.retain(|it| spans(it.bounds.width(), ink.width) && spans(it.bounds.height(), ink.height));
    sort_by_number(&mut patches, |it| -f64::from(it.bounds.width()) * f64::from(it.bounds.height()));
    patches.iter().filter_map(corners).find(is_slanted).map(|it| it.map(|at| (at * cell as f64).rounded()))
}

fn ink(picture: &Picture, cell: usize) -> Raster {
    let (width, height) = (picture.size().width as usize / cell, picture.size().height as usize / cell);
    // A thin line through a cell crosses its diagonal.
    let darkest = |x: usize, y: usize| {
        (0..cell)
            .map(|step| picture.color((x * cell + step) as i32, (y * cell + step) as i32).luma())
            .min()
            .unwrap_or(0)
    };
    let light = Raster::from_fn(width.max(1), height.max(1), darkest);
    Raster::from_fn(light.width, light.height, |x, y| {
        let around =
            [(REACH, 0), (-REACH, 0), (0, REACH), (0, -REACH)].map(|(dx, dy)| light.at(x as i32 + dx, y as i32 + dy));
        u8::from(around.iter().any(|other| other.saturating_sub(light.row(y)[x]) > DARKER))
    })
}

fn corners(patch: &Component) -> Option<[Pixel; 4]> {
    let sides = [(Axis::Y, -1.0), (Axis::X, -1.0), (Axis::Y, 1.0), (Axis::X, 1.0)];
    let [left, top, right, bottom] = sides.map(|(axis, outward)| outer_side(patch, axis, outward));
    let meeting = |[a, b]: [Pixel; 2], [c, d]: [Pixel; 2]| a.lerp(b, (c - a).cross(d - c) / (b - a).cross(d - c));
    Some([meeting(left?, top?), meeting(top?, right?), meeting(right?, bottom?), meeting(bottom?, left?)])
}

/// Two places on the outer edge of a patch along an axis, if that is straight but for ticks and the like.
fn outer_side(patch: &Component, axis: Axis, outward: f64) -> Option<[Pixel; 2]> {
    let (start, length) = (patch.bounds.corner()[axis], [patch.bounds.width(), patch.bounds.height()][axis as usize]);
    let mut farthest = vec![f64::MIN; length as usize];
    for at in patch.pixels().map(|(x, y)| Pixel::center_of(x, y)) {
        let own = &mut farthest[(at[axis] - start) as usize];
        *own = own.max(at[axis.other()] * outward);
    }
    // Its ends are those of the slanted sides beside it.
    let margin = farthest.len() / 7;
    let inner = farthest.iter().enumerate().take(farthest.len() - margin).skip(margin);
    let edge: Vec<(f64, f64)> = inner.map(|(index, depth)| (start + index as f64 + 0.5, depth * outward)).collect();
    let rough = median(edge.iter().zip(&edge[edge.len() / 2..]).map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)))?;
    let level = median(edge.iter().map(|(along, across)| across - rough * along))?;
    let is_on = |(along, across): &&(f64, f64)| (across - rough * along - level).abs() < STRAIGHT.1;
    let average = |term: &dyn Fn(f64, f64) -> f64| mean(edge.iter().filter(is_on).map(|it| term(it.0, it.1)));
    let (along, across) = (average(&|along, _| along)?, average(&|_, across| across)?);
    let slope = average(&|a, b| (a - along) * (b - across))? / average(&|a, _| (a - along).powi(2))?;
    (share(&edge, |it| is_on(&it)) > STRAIGHT.0 && slope.abs() < STEEPEST)
        .then(|| [axis.place(along, across), axis.place(along + 100.0, across + 100.0 * slope)])
}

fn is_slanted(&[a, b, c, d]: &[Pixel; 4]) -> bool {
    let misfit = (a - b + c - d).length().max((a.distance(c) - b.distance(d)).abs());
    // With two right angles it is rather an area under a straight line.
    let bends = [(d, a, b), (a, b, c), (b, c, d), (c, d, a)].map(|(p, q, r)| (p - q).dot((r - q).unit()).abs());
    let is_area = least(0..4, |&it| bends[it].max(bends[(it + 1) % 4]))
        .is_some_and(|it| bends[it].max(bends[(it + 1) % 4]) < 0.5);
    misfit > SQUARE && !is_area
}
