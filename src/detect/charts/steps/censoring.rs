//! Censoring marks: strokes that stand on a level of a survival curve, or cross it.

use super::stairs::Stairs;
use crate::detect::charts::inks::Inks;
use crate::detect::scene::{Marker, Shape};
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::raster::Raster;
use crate::sequence::{least, runs};
use crate::trace::polyline::Vicinity;

/// A mark covers so much of the pixels beside its curve, and so much more than the gap to the next mark does.
const FAINTEST: f64 = 0.3;
const DIP: f64 = 0.15;
/// How far a mark reaches from its curve, at most.
pub const LONGEST: f64 = 7.5;
/// In a heap of marks, one is given for so many pixels.
const HEAPED: f64 = 2.5;
const STEP: f64 = 0.5;

/// A curve that ends in a mark seems to go on along one of that's arms.
pub fn without_last_arm(stairs: &mut Stairs, inks: &Inks, own: &Raster) {
    let Some(&[before, last]) = stairs
        .corners
        .iter()
        .rev()
        .take(3)
        .collect::<Vec<_>>()
        .windows(2)
        .map(|it| [it[1], it[0]])
        .find(|[a, b]| a.y != b.y)
        .as_ref()
    else {
        return;
    };
    let (before, last) = (*before, *last);
    let opposite = Pixel::new(last.x, before.y - (last.y - before.y).signum() * (stairs.width / 2.0 + 1.3));
    let is_arm = [-0.7, 0.0, 0.7].iter().any(|&aside| inks.cover(own, opposite + Pixel::new(aside, 0.0)) > FAINTEST);
    if is_arm && (last.y - before.y).abs() < LONGEST && stairs.end().x - last.x < stairs.width + 1.0 {
        stairs.end_at(last.x - 0.01);
    }
}

/// The positions of the marks along X. `drawn` holds the places that curves of this colour cover.
pub fn marks(stairs: &Stairs, inks: &Inks, own: &Raster, drawn: &Vicinity, markers: &[Marker]) -> Vec<f64> {
    let span = Interval { from: stairs.corners[0].x + stairs.width, to: stairs.end().x + 2.0 };
    let path = Vicinity::new(&stairs.path(), 2.5);
    let is_whole = |it: &&Marker| {
        let is_body = !matches!(it.look.shape(), Shape::Plus | Shape::Dash | Shape::Other)
            && it.look.size > 3.0 * stairs.width + 2.0;
        it.look.original.is_some() || is_body && it.sureness > 0.6 && it.look.shapes[Shape::Plus as usize] < 0.1
    };
    let is_own = |it: &&Marker| {
        crate::extent::Rect::around(it.at, 0.6 * it.look.size).spread(9).any(|at| inks.cover(own, at) > 0.5)
    };
    let bodies: Vec<&Marker> = markers.iter().filter(|it| path.holds(it.at)).filter(is_whole).filter(is_own).collect();
    let near = stairs.width / 2.0 + 1.1;
    let stroke = |x: f64| {
        let side = |way: f64| {
            let places = [near, near + 0.9].map(|off| Pixel::new(x, stairs.level_at(x) + way * off));
            let cover = places.iter().map(|&at| inks.cover(own, at)).fold(1.0, f64::min);
            (!places.iter().any(|&at| drawn.holds(at))).then_some(cover)
        };
        [side(-1.0), side(1.0)]
    };
    let places: Vec<f64> = span.spread((span.length() / STEP) as usize).collect();
    let sides: Vec<[Option<f64>; 2]> = places.iter().map(|&x| stroke(x)).collect();
    // Marks cross the curve or only stand on it, all in the same way.
    let count = |test: &dyn Fn(f64, f64) -> bool| {
        sides.iter().filter(|it| it[0].zip(it[1]).is_some_and(|(up, down)| test(up, down))).count()
    };
    let do_cross = count(&|up, down| up.min(down) > FAINTEST) >= count(&|up, down| up > FAINTEST && down < DIP);
    let level = |(&x, &[up, down]): (&f64, &[Option<f64>; 2])| match (up, down) {
        _ if bodies.iter().any(|it| (it.at.x - x).abs() < 0.6 * it.look.size) => 0.0,
        (Some(up), Some(down)) if do_cross => up.min(1.5 * down + 0.1).min(down.max(up)),
        (up, down) => up.or(down.filter(|_| do_cross)).unwrap_or(0.0),
    };
    let levels: Vec<f64> = places.iter().zip(&sides).map(level).collect();
    let mut marks = Vec::new();
    for run in runs(levels.len(), |index| levels[index] > FAINTEST) {
        let is_dip = |index: usize| {
            let highest = |part: &[f64]| part.iter().copied().fold(0.0, f64::max);
            let [before, after] =
                [&levels[run.start.max(index.saturating_sub(4))..index], &levels[index..run.end.min(index + 5)]];
            highest(before).min(highest(after)) > levels[index] + DIP
        };
        for part in runs(run.len(), |index| !is_dip(run.start + index)) {
            let part = Interval::between(places[run.start + part.start], places[run.start + part.end - 1]);
            marks.extend(part.spread(((part.length() + STEP - 0.5 * stairs.width) / HEAPED).round().max(1.0) as usize));
        }
    }
    // Some programs put a marker on every event too.
    let is_at_step =
        |it: &Marker| stairs.corners.windows(2).any(|pair| pair[0].y != pair[1].y && (pair[1].x - it.at.x).abs() < 1.5);
    let do_mark_events = 2 * bodies.iter().filter(|it| is_at_step(it)).count() > bodies.len();
    let is_mark = |it: &&&Marker| !(do_mark_events && is_at_step(it)) && it.at.x > span.from;
    marks.extend(bodies.iter().filter(is_mark).map(|it| it.at.x));
    marks
}

/// The last patient is often censored, and the arm of that mark is no part of the curve.
pub fn end_at_last_mark(stairs: &mut Stairs, marks: &[f64]) {
    let last = least(marks.iter().copied(), |&x| -x).filter(|&x| x > stairs.end().x - 0.8 * LONGEST);
    if let Some(x) = last.filter(|&x| (stairs.level_at(x) - stairs.end().y).abs() < 2.0) {
        stairs.end_at(x);
    }
}
