//! Comparing a drawing with its rendering, for whatever hides ink in a way that its paths do not tell.

use kurbo::{Point, Rect, Shape as _};
use rustc_hash::FxHashMap;

use super::overpaint::is_marker;
use super::region::grid;
use crate::picture::drawing::{Drawing, Paint, Shape};
use crate::picture::pieces::{Piece, pixel, point};
use crate::picture::{Color, Picture};

/// Of a channel. Fainter ink is not looked for, and a pixel that is closer to the paper is bare.
const FAINTEST_INK: f64 = 40.0;
const GRAIN: u8 = 3;
/// In pixels: how often a line is looked at, and the shortest stretch that counts.
const STEP: f64 = 3.0;
const SHORTEST_GAP: f64 = 12.0;
const MOST_SAMPLES: f64 = 2_000.0;
const MOST_SUSPECTS: usize = 500;

/// One place for each piece that is not seen, wholly or for a stretch.
pub fn places(drawing: &Drawing, rendering: &Picture, legends: &[Rect]) -> Vec<Point> {
    let whole = Rect::new(0.0, 0.0, rendering.size().width.into(), rendering.size().height.into());
    let paper = commonest(grid(whole, 32).map(|at| rendering.color_at(pixel(at))));
    let is_bare = |at: Point| {
        let (column, row) = pixel(at).index();
        let near = (0..9).map(|index| rendering.color(column + index % 3 - 1, row + index / 3 - 1));
        near.into_iter().all(|color| difference(color, paper) <= GRAIN) && !legends.iter().any(|it| it.contains(at))
    };
    // Grids and error bars run behind white bars.
    let pieces = drawing.pieces().iter().filter(|piece| piece.direction().is_none());
    let suspects = pieces.filter_map(|piece| Some((piece.shape, bare_place(piece, paper, is_bare)?)));
    let is_explained = |&(shape, at): &(usize, Point)| drawing.shapes[shape + 1..].iter().any(|it| may_hide(it, at));
    suspects.take(MOST_SUSPECTS).filter(|suspect| !is_explained(suspect)).map(|(_, at)| at).collect()
}

fn commonest(colors: impl Iterator<Item = Color>) -> Color {
    let mut counts = FxHashMap::<Color, usize>::default();
    colors.for_each(|color| *counts.entry(color).or_default() += 1);
    counts.into_iter().max_by_key(|&(color, count)| (count, color.0)).map_or(Color::WHITE, |(color, _)| color)
}

fn difference(one: Color, other: Color) -> u8 {
    one.0.into_iter().zip(other.0).map(|(a, b)| a.abs_diff(b)).max().unwrap_or(0)
}

/// A marker, or a curve that is filled down to the axis.
fn may_hide(shape: &Shape, at: Point) -> bool {
    let is_there = shape.fill.is_some() && shape.path.bounding_box().contains(at);
    is_there && (is_marker(shape) || shape.stroke.is_some() && shape.cover().is_none())
}

fn bare_place(piece: &Piece, paper: Color, is_bare: impl Fn(Point) -> bool) -> Option<Point> {
    let is_strong = |paint: Paint, width: f64| {
        let strength = f64::from(difference(paint.color, paper)) * f64::from(paint.opacity) / 255.0 * width.min(1.0);
        paint != Paint::PATTERN && strength >= FAINTEST_INK
    };
    let pen = piece.stroke.filter(|stroke| is_strong(stroke.paint, stroke.width));
    let is_filled = piece.fill.is_some_and(|fill| is_strong(fill, piece.bounds.size().min_side() / 2.0));
    if pen.is_none() && !is_filled {
        return None;
    }
    let length: f64 = piece.points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
    let step = STEP.max(length / MOST_SAMPLES);
    let (mut walked, inner) = (0.0, piece.clip.inset(-1.0));
    let samples = piece.points.windows(2).flat_map(|pair| {
        let (from, own) = (walked, pair[0].distance(pair[1]));
        walked += own;
        let marks = (from / step).ceil() as usize..(walked / step).ceil() as usize;
        marks.map(move |mark| point(pair[0].lerp(pair[1], (mark as f64 * step - from) / own)))
    });
    let samples: Vec<(Point, bool)> = samples.map(|at| (at, inner.contains(at) && is_bare(at))).collect();
    let gap = samples.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1).max_by_key(|run| run.len())?;
    let is_long = pen.is_some_and(|pen| gap.len() as f64 * step > SHORTEST_GAP.max(2.0 * pen.dashes[1]));
    match gap.len() == samples.len() && pen.is_none_or(|pen| pen.dashes[1] == 0.0) {
        true if piece.is_closed() => Some(piece.shown().center()),
        is_all => (is_all || is_long).then(|| gap[gap.len() / 2].0),
    }
}

#[cfg(test)]
mod tests {
    use crate::picture::{PictureFile, Selection};

    /// In the coordinates of the file.
    fn unseen(over: &str) -> Vec<(f64, f64)> {
        let text = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='400' height='400'><rect width='400' height='400' fill='#fff' stroke='#000'/>\
             <path d='M10 10L390 200' stroke='red' stroke-dasharray='9'/><circle cx='100' cy='300' r='3'/>{over}</svg>"
        );
        let picture = PictureFile { path: "a.svg".into(), bytes: text.into() }.decode(&Selection::default()).unwrap();
        let tens = |pixels: f64| (pixels * 40.0 / f64::from(picture.size().width)).round() * 10.0;
        picture.drawing().unwrap().unseen.iter().map(|at| (tens(at.x), tens(at.y))).collect()
    }

    #[test]
    fn ink_that_the_pixels_lack_is_found_unless_a_legend_or_a_marker_hides_it() {
        let patch = "<rect x='150' y='50' width='120' height='120' fill='#fff'/>";
        assert_eq!(unseen(patch), [(210.0, 110.0)]);
        assert_eq!(unseen("<path d='M70 270h60v60h-60zM200 300h9v9z' fill='#fff'/>"), [(100.0, 300.0)]);
        assert_eq!(
            unseen(&format!("{patch}<text x='160' y='160'>cold</text><circle cx='100' cy='300' r='6' fill='#fff'/>")),
            []
        );
    }
}
