//! Unbranched pieces of the lines of one ink, and what each looks like.

use crate::geometry::Pixel;
use crate::raster::Raster;
use crate::raster::{Branch, branches};
use crate::raster::{Component, Touch, components};
use crate::sequence::{median, quantile};
use crate::trace::polyline::heading;

/// The longest dash, and the widest hollow marker, in units.
const LONGEST_DASH: f64 = 22.0;
const WIDEST_HOLE: f64 = 11.0;

#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// The ink in a cut across the line.
    pub weight: f64,
    pub width: f64,
    /// The share of its length that is drawn.
    pub drawn: f64,
    /// The length of its longer dashes.
    pub dash: f64,
}

impl Look {
    /// From 0 for the same look to 1 and more for another one.
    pub fn difference(self, other: Self) -> f64 {
        let ratio = |a: f64, b: f64| (a.max(0.1) / b.max(0.1)).ln().abs();
        let dashes = if self.drawn.max(other.drawn) < 0.93 { ratio(self.dash + 1.0, other.dash + 1.0) } else { 0.0 };
        2.5 * (ratio(self.weight, other.weight) - 0.15).max(0.0)
            + 5.0 * ((self.drawn - other.drawn).abs() - 0.07).max(0.0)
            + 2.5 * (dashes - 0.15).max(0.0)
    }
}

pub struct Strand {
    pub branch: Branch,
    pub length: f64,
    pub look: Look,
}

/// The strands of one colour's ink, and the ink that they are the middle of: with dashes joined and small holes filled.
pub fn strands(ink: &Raster, unit: f64) -> (Vec<Strand>, Raster) {
    let mut mask = ink.clone();
    let patches = components(&mask, Touch::Corners, |level| level > 0);
    join_dashes(&mut mask, &patches, unit);
    for hole in components(&mask, Touch::Sides, |level| level == 0) {
        if f64::from(hole.bounds.extent()) <= WIDEST_HOLE * unit {
            hole.pixels().for_each(|(x, y)| mask.raise(x, y, 1));
        }
    }
    let strand = |branch: Branch| Strand { length: branch.length(), look: look(ink, &branch.path, unit), branch };
    (branches(mask.clone(), 10.0 * unit).into_iter().map(strand).collect(), mask)
}

/// Thickens dots and dashes until they touch, if there are many at even distances.
fn join_dashes(mask: &mut Raster, patches: &[Component], unit: f64) {
    let small: Vec<&Component> =
        patches.iter().filter(|patch| f64::from(patch.bounds.extent()) < LONGEST_DASH * unit).collect();
    let reach = (9.0 * unit) as i32;
    let gap = |index: usize| {
        let near = small[index.saturating_sub(150)..(index + 150).min(small.len())].iter();
        let near = near.filter(|&&other| {
            !std::ptr::eq(other, small[index]) && other.bounds.grown(reach).intersection(small[index].bounds).is_some()
        });
        near.map(|other| other.gap_to(small[index])).reduce(f64::min).filter(|&gap| gap <= f64::from(reach))
    };
    let gaps: Vec<(&Component, f64)> = (0..small.len()).filter_map(|index| Some((small[index], gap(index)?))).collect();
    let Some(usual) = quantile(gaps.iter().map(|(_, gap)| *gap), 0.8).filter(|_| gaps.len() >= 8) else { return };
    let radius = usual / 2.0 + 0.8;
    let steps = (-reach..=reach).flat_map(|dx| (-reach..=reach).map(move |dy| (dx, dy)));
    let disc: Vec<(i32, i32)> = steps.filter(|&(dx, dy)| f64::from(dx * dx + dy * dy) <= radius * radius).collect();
    for (x, y) in gaps.iter().flat_map(|(patch, _)| patch.pixels()) {
        disc.iter().for_each(|(dx, dy)| mask.raise(x + dx, y + dy, 1));
    }
}

fn look(ink: &Raster, path: &[Pixel], unit: f64) -> Look {
    let cut = |index: usize| {
        let across = heading(path, index, 4).normal();
        let level = |step: i32| ink.sample(path[index] + across * f64::from(step));
        let side = |sense: i32| {
            (2..(14.0 * unit) as i32).map(|step| level(sense * step)).take_while(|&level| level > 0.0).sum::<f64>()
        };
        let middle = [-1, 0, 1].map(level);
        (middle.iter().sum::<f64>() + side(1) + side(-1), middle.into_iter().fold(1.0, f64::max))
    };
    // Near its ends a strand runs into others.
    let margin = (path.len() / 4).min(5);
    let cuts: Vec<(f64, f64)> = (margin..path.len() - margin).map(cut).collect();
    let full = quantile(cuts.iter().map(|cut| cut.0), 0.7).unwrap_or(0.0);
    let is_drawn = |cut: &(f64, f64)| cut.0 > 0.4 * full;
    let dashes = cuts.chunk_by(|a, b| is_drawn(a) == is_drawn(b)).filter(|run| is_drawn(&run[0]));
    let step = path.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() / path.len() as f64;
    let drawn = || cuts.iter().filter(|cut| is_drawn(cut));
    Look {
        weight: quantile(drawn().map(|cut| cut.0), 0.6).unwrap_or(0.0),
        width: median(drawn().map(|cut| cut.0 / cut.1)).unwrap_or(1.0),
        drawn: drawn().count() as f64 / cuts.len() as f64,
        dash: quantile(dashes.map(|run| run.len() as f64 * step), 0.75).unwrap_or(0.0),
    }
}
