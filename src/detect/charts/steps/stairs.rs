//! The staircase that has the most of a line's ink, and goes only to the right and down, or only to the right and up.

use crate::detect::charts::inks::Inks;
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::raster::Raster;
use crate::sequence::median;
use crate::trace::polyline::subdivided;

/// What a pixel of the way gains where it has none of its own ink: under other ink, in the gap of a dash, and on paper.
const HIDDEN: f32 = -0.1;
const IN_GAP: f32 = -0.3;
const ON_PAPER: f32 = -2.0;
const TURN: f32 = 0.7;
const HALF_GAP: usize = 5;
/// Levels or times that differ by less are one, in pixels.
const LEAST_STEP: f64 = 0.7;
/// From this cover on a pixel has ink.
pub const INKED: f64 = 0.3;

#[derive(Clone, Debug)]
pub struct Stairs {
    /// The start, the place after each step, and the end.
    pub corners: Vec<Pixel>,
    /// Of its line.
    pub width: f64,
}

impl Stairs {
    /// Of a line that goes from left to right, and only one way along Y.
    pub fn of_line(line: &[Pixel], width: f64) -> Option<Self> {
        let (&start, &end) = (line.first()?, line.last()?);
        let way = (end.y - start.y).signum();
        let is_step = |pair: &[Pixel]| {
            let step = pair[1] - pair[0];
            step.x > -0.1 && step.y * way > -0.1 && step.x.min(step.y.abs()) < 0.6
        };
        let mut stairs = Self { corners: vec![start], width };
        line.iter().for_each(|&at| stairs.step_to(at, way, 0.01));
        stairs.end_at(end.x);
        line.windows(2).all(is_step).then_some(stairs)
    }

    pub fn end(&self) -> Pixel {
        self.corners[self.corners.len() - 1]
    }

    fn step_to(&mut self, at: Pixel, way: f64, least: f64) {
        let last = self.end();
        if (at.y - last.y) * way > least {
            if at.x - last.x < least && self.corners.len() > 1 {
                self.corners.pop();
            }
            self.corners.push(Pixel::new(at.x.max(last.x), at.y));
        }
    }

    /// Cuts off what is beyond a time, or goes on to it.
    pub fn end_at(&mut self, x: f64) {
        while self.corners.len() > 1 && (self.end().x > x || self.end().y == self.corners[self.corners.len() - 2].y) {
            self.corners.pop();
        }
        let last = self.end();
        self.corners.extend((x > last.x + LEAST_STEP).then_some(Pixel::new(x, last.y)));
    }

    pub fn level_at(&self, x: f64) -> f64 {
        self.corners[self.corners.partition_point(|at| at.x <= x).saturating_sub(1)].y
    }

    /// Its places, about a pixel apart.
    pub fn path(&self) -> Vec<Pixel> {
        let turns = self.corners.windows(2).flat_map(|pair| [Pixel::new(pair[1].x, pair[0].y), pair[1]]);
        let mut turns: Vec<Pixel> = [self.corners[0]].into_iter().chain(turns).collect();
        turns.dedup();
        subdivided(&turns, 1.0)
    }

    /// The share of its fall that is in steps with a clear level before and after them. A slanted line has none.
    pub fn squareness(&self) -> f64 {
        let clear = (1.5 * self.width + 1.0).max(3.5);
        let is_clear = |it: &&[Pixel]| (it[1].y - it[0].y).abs().min(it[1].x - it[0].x).min(it[2].x - it[1].x) > clear;
        let fall: f64 = self.corners.windows(3).filter(is_clear).map(|it| (it[1].y - it[0].y).abs()).sum();
        fall / (self.end().y - self.corners[0].y).abs().max(10.0 * clear)
    }
}

/// What each pixel gains a way along X, and one along Y.
fn gains(own: &Raster, all: &Raster) -> Vec<[f32; 2]> {
    let (width, height) = (own.width, own.height);
    let blurred = |raster: &Raster, weights: &[u32]| {
        let pass = |raster: &Raster| {
            let level = |x: usize, y: usize| {
                let first = x as i32 - weights.len() as i32 / 2;
                let sum = weights.iter().zip(first..).map(|(weight, x)| weight * u32::from(raster.at(x, y as i32)));
                (sum.sum::<u32>() / weights.iter().sum::<u32>()) as u8
            };
            Raster::from_fn(raster.width, raster.height, level).transposed()
        };
        pass(&pass(raster))
    };
    // The coarse one leads along the middle of a heap of marks.
    let (fine, coarse) = (blurred(own, &[1, 4, 1]), blurred(own, &[1, 2, 3, 4, 5, 4, 3, 2, 1]));
    let mut near = [Raster::blank(width, height), Raster::blank(width, height)];
    for (x, y) in all.above((255.0 * INKED) as u8).inked() {
        for step in -(HALF_GAP as i32)..=HALF_GAP as i32 {
            near[0].raise(x + step, y, 1);
            near[1].raise(x, y + step, 1);
        }
    }
    let gain = |index: usize| {
        let share = |raster: &Raster| f32::from(raster.levels[index]) / 255.0;
        let base = |near: &Raster| match (f64::from(share(all)) > INKED, near.levels[index] > 0) {
            (true, _) => HIDDEN - 0.15 * (1.0 - share(all)),
            (_, true) => IN_GAP,
            _ => ON_PAPER,
        };
        near.each_ref().map(|near| base(near) + share(&fine) + 0.7 * share(&coarse))
    };
    (0..width * height).map(gain).collect()
}

/// The pixels of the best way, each with the axis that it was reached along. `way` is 1 for down.
fn best_way(own: &Raster, all: &Raster, way: f64, start: Option<Pixel>) -> Vec<(Pixel, Axis)> {
    /// How a pixel was reached from the one before: after a move along X, after one along Y, or not at all.
    const NEW: u8 = 2;
    let (width, height, gains) = (own.width, own.height, gains(own, all));
    let row_at = |row: usize| if way > 0.0 { row } else { height - 1 - row };
    let (mut sums, mut sources) = (vec![[f32::MIN; 2]; width * height], vec![[NEW; 2]; width * height]);
    let mut best = (f32::MIN, 0, 0);
    for (row, x) in (0..height).flat_map(|row| (0..width).map(move |x| (row, x))) {
        let (index, pixel) = (row * width + x, row_at(row) * width + x);
        let off_start =
            start.map_or(0.0, |start| start.distance(Pixel::center_of(x as i32, row_at(row) as i32)) as f32);
        for (axis, before) in [(x > 0).then(|| index - 1), index.checked_sub(width)].into_iter().enumerate() {
            let mut from = (if off_start < 3.0 { -1.5 * off_start } else { f32::MIN }, NEW);
            for (source, sum) in before.into_iter().flat_map(|before| sums[before].into_iter().enumerate()) {
                let sum = sum - if source == axis { 0.0 } else { TURN };
                from = if sum > from.0 { (sum, source as u8) } else { from };
            }
            (sums[index][axis], sources[index][axis]) = (from.0 + gains[pixel][axis], from.1);
            if sums[index][axis] > best.0 && f64::from(own.levels[pixel]) > 255.0 * INKED {
                best = (sums[index][axis], index, axis);
            }
        }
    }
    let (_, mut index, mut axis) = best;
    let mut way = Vec::new();
    loop {
        way.push((Pixel::center_of((index % width) as i32, row_at(index / width) as i32), Axis::BOTH[axis]));
        match sources[index][axis] {
            NEW => break,
            source => (index, axis) = (index - [1, width][axis], source.into()),
        }
    }
    way.reverse();
    way
}

/// Along `own`, which is some of the lines of `inks`. Without a start it may start anywhere.
pub fn stairs(inks: &Inks, own: &Raster, way: f64, start: Option<Pixel>) -> Option<Stairs> {
    let corner = inks.bounds.corner();
    let pixels = best_way(own, &inks.all, way, start.map(|at| at - corner));
    let cut = |raster: &Raster, at: Pixel, along: Axis, reach: i32| {
        let place = |step: i32| at + along.place(0.0, step.into());
        let (mut mass, mut moment, mut peak) = (0.0, 0.0, 0.0_f64);
        for step in -reach..=reach {
            let cover = raster.sample(place(step)) / 255.0;
            (mass, moment, peak) = (mass + cover, moment + cover * place(step)[along.other()], peak.max(cover));
        }
        (raster.sample(at) > 255.0 * INKED).then(|| (moment / mass, mass / peak))
    };
    let widths = pixels.iter().filter_map(|&(at, along)| cut(own, at, along, 4)).map(|it| it.1);
    let width = crate::sequence::quantile(widths, 0.25)?;
    let (reach, clear) = ((width / 2.0 + 1.2) as i32, (width / 2.0 + 1.0) as usize);
    // Away from its corners, a stretch shows where exactly it is.
    let across = |run: &[(Pixel, Axis)]| {
        let (first, along) = run[0];
        let inner = run.get(clear.saturating_sub(1)..run.len().saturating_sub(clear)).unwrap_or_default();
        let middle =
            |raster: &Raster| median(inner.iter().filter_map(|it| cut(raster, it.0, along, reach)).map(|it| it.0));
        let drawn = inner.iter().filter(|it| own.sample(it.0) > 255.0 * INKED).count();
        middle(if 3 * drawn > inner.len() { own } else { &inks.all }).unwrap_or(first[along.other()])
            + corner[along.other()]
    };
    let runs: Vec<&[(Pixel, Axis)]> = pixels.chunk_by(|a, b| a.1 == b.1).collect();
    let (first, last) = (pixels[0].0 + corner, pixels[pixels.len() - 1].0 + corner);
    let first = start.unwrap_or(Pixel::new(first.x, if pixels[0].1 == Axis::X { across(runs[0]) } else { first.y }));
    let mut stairs = Stairs { corners: vec![first], width };
    for (index, run) in runs.iter().enumerate().filter(|(_, run)| run[0].1 == Axis::Y) {
        let level = runs.get(index + 1).map_or(last.y - way * (width / 2.0 - 0.5), |next| across(next));
        let is_of_start = stairs.corners.len() == 1 && Interval::around(first.y, 1.2).contains(level);
        if !is_of_start {
            stairs.step_to(Pixel::new(across(run), level), way, LEAST_STEP);
        }
    }
    let tip = last.x + 0.5 - width / 4.0;
    if tip > stairs.end().x + width / 2.0 + 1.0 {
        stairs.end_at(tip);
    }
    (stairs.corners.len() > 1).then_some(stairs)
}
