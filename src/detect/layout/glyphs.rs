//! Lettering found by its ink alone, where it is known that labels stand. The network may miss a lone digit, join
//! labels that stand close, or take a tick for a sign.

use super::side::Side;
use crate::detect::scene::{Outline, Sheet};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Raster, Rgb, Touch, apart, by_lightness, components};
use crate::sequence::{median, quantile, runs, sort_by_number};

/// Cells to a pixel of the sheet.
const FINENESS: f64 = 2.0;
/// Ink has at least this share of the contrast of the darkest, and at least so much.
const INK: (f64, f64) = (0.42, 40.0);
/// No sign is larger, and no more of them are lettering.
const LARGEST: f64 = 70.0;
const MOST: usize = 1500;
/// The widest blank within a label, as a share of its height.
const WIDEST_BLANK: f64 = 0.62;
/// How far labels reach from their axis, and beyond its ends.
const DEPTH: f64 = 100.0;
const OVERHANG: f64 = 40.0;

/// The boxes of the signs in a part of the sheet, among the places that are `wanted`.
pub fn signs(part: Rect, sheet: &Sheet, wanted: impl Fn(Pixel) -> bool) -> Vec<Rect> {
    let place = |at: Pixel| Pixel::new(part.x.from, part.y.from) + at * (1.0 / FINENESS);
    let mut ink = ink([part.x.length(), part.y.length()], place, sheet);
    ink.retain(|at| wanted(place(at)));
    boxes(&ink, place)
}

fn ink(size: [f64; 2], place: impl Fn(Pixel) -> Pixel, sheet: &Sheet) -> Raster {
    let [width, height] = size.map(|length| ((length * FINENESS) as usize).max(1));
    let cells = Rect { x: Interval::between(0.0, width as f64), y: Interval::between(0.0, height as f64) };
    let ground: Rgb = by_lightness(cells.spread(14).map(|at| sheet.color(place(at))).collect(), 0.6);
    let contrast = |x: usize, y: usize| apart(sheet.color(place(Pixel::center_of(x as i32, y as i32))), ground) as u8;
    let levels = Raster::from_fn(width, height, contrast);
    let inked = levels.levels.iter().map(|&level| f64::from(level)).filter(|&level| level > INK.1);
    levels.above((INK.0 * quantile(inked, 0.9).unwrap_or(255.0)).max(INK.1) as u8)
}

fn boxes(ink: &Raster, place: impl Fn(Pixel) -> Pixel) -> Vec<Rect> {
    let patches = components(ink, Touch::Sides, |level| level > 0).into_iter().filter(|it| it.area() > 2);
    let boxes = patches.filter_map(|it| Rect::of(Rect::from(it.bounds).corners().map(&place)));
    boxes.filter(|it| it.shorter_side() < LARGEST / 2.0 && it.longer_side() < LARGEST).take(MOST).collect()
}

/// The lines that signs make if their text runs this way, which is level or upright.
pub fn lines(signs: &[Rect], way: Pixel) -> Vec<Outline> {
    let axis = if way.x.abs() > way.y.abs() { Axis::X } else { Axis::Y };
    let mut lines = signs.to_vec();
    // A minus sign or a point is too low to reach its neighbour until that has grown.
    for _ in 0..2 {
        sort_by_number(&mut lines, |it| it[axis].from);
        for sign in std::mem::take(&mut lines) {
            let goes_on = |line: &&mut Rect| {
                let (own, other) = (line[axis.other()], sign[axis.other()]);
                own.overlap(other) > 0.3 * own.length().min(other.length())
                    && -line[axis].overlap(sign[axis]) < WIDEST_BLANK * own.length().max(other.length())
            };
            match lines.iter_mut().rev().find(goes_on) {
                Some(line) => *line = line.union(sign),
                None => lines.push(sign),
            }
        }
    }
    let outline =
        |it: Rect| Outline { middle: it.middle(), way, length: it[axis].length(), height: it[axis.other()].length() };
    lines.into_iter().map(outline).filter(|it| it.height > 3.5).collect()
}

/// What is printed beside an axis, beyond its ticks.
pub struct Margin {
    signs: Vec<Rect>,
    /// Along the axis: the ticks that point outward.
    pub ticks: Vec<f64>,
}

impl Margin {
    pub fn of(side: &Side, sheet: &Sheet) -> Self {
        let span = side.span.grown(OVERHANG);
        let place =
            |at: Pixel| side.axis.place(span.from + at.x / FINENESS, side.across + side.outward * at.y / FINENESS);
        let mut ink = ink([span.length(), DEPTH], place, sheet);
        let beyond = (OVERHANG * FINENESS) as usize;
        let count =
            |row: usize| ink.row(row)[beyond - 4..ink.width - beyond + 4].iter().filter(|&&it| it > 0).count() as f64;
        let start = end_of_ticks(&(0..ink.height).map(count).collect::<Vec<_>>());
        let root = (2.5 * FINENESS) as usize;
        let stubs =
            runs(ink.width, |x| ink.row(root)[x] > 0).into_iter().filter(|run| run.len() as f64 <= 5.0 * FINENESS);
        let ticks = stubs.map(|run| span.from + (run.start + run.end) as f64 / 2.0 / FINENESS).collect();
        ink.levels[..start * ink.width].fill(0);
        // The first label of the other axis reaches over the corner.
        let is_cut = |it: &Rect| {
            it[side.axis.other()].distance(side.across) < 0.6 * it.longer_side().min(6.0)
                && side.span.overlap(it[side.axis]) < 0.0
        };
        Self { signs: boxes(&ink, place).into_iter().filter(|it| !is_cut(it)).collect(), ticks }
    }

    /// The lines that stand next to the axis, in order along it, if their text runs this way.
    pub fn labels(&self, side: &Side, way: Pixel) -> Vec<Outline> {
        let gap = |it: &Outline| it.bounds()[side.axis.other()].distance(side.across);
        let mut lines = lines(&self.signs, way);
        lines.retain(|it| side.span.distance(it.middle[side.axis]) < 0.6 * it.height);
        let nearest = quantile(lines.iter().map(gap), 0.15).unwrap_or(0.0);
        let height = median(lines.iter().filter(|it| gap(it) < nearest + 4.0).map(|it| it.height)).unwrap_or(0.0);
        // Labels that are aligned on their far side differ by a few signs.
        let reach = nearest + height * if way[side.axis] == 0.0 { 2.2 } else { 0.7 };
        lines.retain(|it| gap(it) < reach && (0.6..1.7).contains(&(it.height / height)));
        sort_by_number(&mut lines, |it| it.middle[side.axis]);
        lines
    }
}

/// The first row of the labels, given the ink in each row from the axis outward: it falls off, and then rises again.
fn end_of_ticks(counts: &[f64]) -> usize {
    let (mut lowest, mut end) = (f64::MAX, 0);
    for (row, &count) in counts.iter().enumerate().skip(2) {
        if count > 1.6 * lowest + 4.0 {
            break;
        }
        lowest = lowest.min(count);
        end = if count <= 1.25 * lowest { row + 1 } else { end };
    }
    end
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_begin_where_the_ink_rises_again_even_if_they_touch_their_ticks() {
        assert_eq!(end_of_ticks(&[900.0, 900.0, 400.0, 20.0, 21.0, 0.0, 0.0, 3.0, 60.0]), 7);
        assert_eq!(end_of_ticks(&[900.0, 900.0, 20.0, 22.0, 20.0, 30.0, 90.0]), 5);
    }

    #[test]
    fn a_leading_point_belongs_to_its_number_and_the_next_label_does_not() {
        let sign =
            |x: [f64; 2], y: [f64; 2]| Rect { x: Interval::between(x[0], x[1]), y: Interval::between(y[0], y[1]) };
        let signs = [sign([0.0, 2.0], [8.0, 10.0]), sign([4.0, 10.0], [0.0, 10.0]), sign([20.0, 26.0], [0.0, 10.0])];
        let lengths: Vec<f64> = lines(&signs, Pixel::new(1.0, 0.0)).iter().map(|it| it.length).collect();
        assert_eq!(lengths, [10.0, 6.0]);
    }
}
