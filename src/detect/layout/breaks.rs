//! Where the line of an axis is interrupted or struck through.

use super::side::Side;
use crate::detect::scene::Sheet;
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::raster::apart;
use crate::sequence::{median, runs, share};

const STEP: f64 = 0.5;
/// A fainter line is not looked at.
const FAINTEST: f64 = 45.0;
/// How far from the line a stroke through it is looked for, and how far along it its two ends may be apart.
const ASIDE: f64 = 3.0;
const SLANT: Interval = Interval { from: 1.5, to: 9.0 };

/// Along the axis. A white marker on the line counts too, so it takes a jump of the labels to make one a break.
pub fn interruptions(side: &Side, sheet: &Sheet) -> Vec<Interval> {
    let (position, count) = (|index: usize| side.span.from + index as f64 * STEP, (side.span.length() / STEP) as usize);
    let level = |index: usize, aside: f64| {
        f64::from(apart(sheet.color(side.axis.place(position(index), side.across + aside)), sheet.paper))
    };
    let line: Vec<f64> = (0..count).map(|it| level(it, -0.5).max(level(it, 0.5))).collect();
    let Some(usual) = median(line.iter().copied()).filter(|&usual| usual > FAINTEST) else { return Vec::new() };
    let stretches = |holds: &dyn Fn(usize) -> bool| -> Vec<Interval> {
        runs(count, holds)
            .into_iter()
            .map(|run| Interval::between(position(run.start), position(run.end - 1)))
            .collect()
    };
    if share(&line, |&level| level < 0.35 * usual) > 0.25 {
        return Vec::new();
    }
    let mut found = stretches(&|it| line[it] < 0.35 * usual);
    found.retain(|it| it.length() >= 1.0 && side.span.grown(-8.0).contains(it.middle()));
    let [one, other] = [-ASIDE, ASIDE].map(|aside| {
        let mut strokes = stretches(&|it| level(it, aside) > 0.5 * usual);
        strokes.retain(|it| it.length() < SLANT.to);
        strokes
    });
    for end in &one {
        let off = |it: &Interval| (it.middle() - end.middle()).abs();
        let partner = crate::sequence::least(&other, |it| off(it)).filter(|it| SLANT.contains(off(it)));
        // A tick on one side and another's neighbour on the other are no stroke.
        let partner = partner.filter(|it| {
            let ends =
                [(end, -ASIDE), (*it, ASIDE)].map(|(at, aside)| side.axis.place(at.middle(), side.across + aside));
            let is_inked = |at: Pixel| f64::from(apart(sheet.color(at), sheet.paper)) > 0.4 * usual;
            let is_tick = |at: &Pixel| side.ticks.iter().any(|tick| (tick - at[side.axis]).abs() < 1.2);
            Interval::between(-0.1, 1.1).spread(12).all(|share| is_inked(ends[0].lerp(ends[1], share)))
                && !ends.iter().any(is_tick)
        });
        let stroke = partner.map(|it| Interval::around(it.middle().midpoint(end.middle()), 0.5));
        match (stroke, found.iter_mut().find(|it| stroke.is_some_and(|stroke| it.overlap(stroke) > -SLANT.to))) {
            (Some(stroke), Some(near)) => *near = near.union(stroke),
            (stroke, _) => found.extend(stroke),
        }
    }
    found
}
