//! Narrow peaks. Their two flanks run together well below the tip, where a cheapest route turns back early or does
//! not go up at all. So the ink that the route leaves standing is followed to its end.

use super::field::Field;
use super::polyline::{angle_between, heading, runs, subdivided};
use crate::geometry::Pixel;

/// Ink that leads away from the route to a dead end.
struct Spur {
    /// Its middle and its width at each step.
    cuts: Vec<(Pixel, f64)>,
    outward: Pixel,
}

/// The route with its peaks climbed, and the spurs that may or may not be peaks.
pub fn climbed(field: &Field, route: &[Pixel]) -> (Vec<Pixel>, Vec<Pixel>) {
    let mut path = subdivided(route, field.cell);
    let mut unsure = Vec::new();
    for index in cusps(field, &path).into_iter().rev() {
        climb_cusp(field, &mut path, index);
    }
    let mut index = path.len().saturating_sub(6);
    while index > 6 {
        if let Some(spur) = side_spur(field, &path, index) {
            if spur.mean_width() > 1.12 * field.ink.width {
                let way = spur.there_and_back(field, path[index - 1], path[index + 1]);
                path.splice(index..=index, way);
            } else if spur.mean_width() > 0.85 * field.ink.width {
                unsure.push(path[index]);
            }
            index -= 4;
        }
        index -= 1;
    }
    (path, unsure)
}

/// How many cells of each arm decide whether the route turns back.
fn arm(field: &Field) -> usize {
    (5.0 + field.width()) as usize
}

fn cusps(field: &Field, path: &[Pixel]) -> Vec<usize> {
    let arm = arm(field);
    let sharpness = |index: usize| angle_between(path[index] - path[index - arm], path[index + arm] - path[index]);
    let bends = runs(path.len().saturating_sub(arm), |index| index >= arm && sharpness(index) > 2.0);
    bends.into_iter().filter_map(|bend| bend.max_by(|&a, &b| sharpness(a).total_cmp(&sharpness(b)))).collect()
}

fn climb_cusp(field: &Field, path: &mut Vec<Pixel>, index: usize) -> Option<()> {
    let arm = arm(field);
    let are_apart =
        |steps: &usize| path[index - steps].distance(path[index + steps]) > field.ink.width + 0.7 * field.cell;
    let steps = (3..index.min(path.len().checked_sub(index + 1)?)).find(are_apart)?;
    let (first, last) = (index - steps, index + steps);
    let (before, after) = (*path.get(first)?, *path.get(last)?);
    let coming = (before - path[first.saturating_sub(arm)]).unit();
    let going = (after - path[(last + arm).min(path.len() - 1)]).unit();
    let spur = Spur::from(field, before.lerp(after, 0.5), (coming + going).unit(), before.distance(after))?;
    // Flanks that meet at a wide angle have no long tip; what stands there is an error bar or a label.
    let opening = angle_between(coming, going);
    let longest = 2.5 * (before.distance(after) + field.ink.width) / (opening - 0.1).max(0.001) + 2.0 * field.ink.width;
    let gain = (spur.cuts.last()?.0 - path[index]).dot(spur.outward) - 0.5 * field.ink.width;
    let is_founded = spur.length() < longest || spur.mean_width() > 1.12 * field.ink.width || gain < field.ink.width;
    if is_founded && gain > if steps > arm { -field.ink.width } else { 0.7 * field.cell } {
        path.splice(first + 1..last, spur.there_and_back(field, before, after));
    }
    Some(())
}

/// A long spur that stands on one side of the route only, unlike a tick, an error bar or a crossing line.
fn side_spur(field: &Field, path: &[Pixel], index: usize) -> Option<Spur> {
    let (at, normal) = (path[index], heading(path, index, 5).normal());
    let clear = field.ink.width + 3.0 * field.cell;
    let is_inked = |offset: f64| field.own(at + normal * offset) > 0.5;
    let side =
        [1.0, -1.0].into_iter().find(|side| [1.0, 1.5, 2.0].into_iter().all(|times| is_inked(side * times * clear)))?;
    let away = normal * -side;
    let opposite = (-6..=6)
        .map(|turn| (f64::from(turn) * 0.15).sin_cos())
        .map(|(sin, cos)| at + (away * cos + away.normal() * sin) * (1.5 * clear));
    if opposite.into_iter().any(|place| field.own(place) > 0.4) {
        return None;
    }
    let spur = Spur::from(field, at + normal * (side * clear), normal * side, field.ink.width)?;
    let tip = spur.cuts.last()?.0;
    let is_new = path.iter().all(|point| point.distance(tip) > clear);
    (is_new && spur.length() > 4.0 * clear).then_some(spur)
}

impl Spur {
    /// `gap` is how far apart the flanks are at the foot.
    fn from(field: &Field, mut at: Pixel, mut outward: Pixel, gap: f64) -> Option<Self> {
        let (width, step) = (field.ink.width, 0.5 * field.cell);
        let mut cuts = Vec::<(Pixel, f64)>::new();
        let (mut half, mut crossing) = (0.5 * (gap + width) + field.cell, 0.0);
        let mut usual = 2.3 * width;
        while crossing < 2.0 * width + 4.0 * field.cell && cuts.len() < 20_000 {
            let offsets = (-8..=8).map(|index| f64::from(index) / 8.0 * half);
            let inked: Vec<_> =
                offsets.map(|offset| (offset, f64::from(field.own(at + outward.normal() * offset)))).collect();
            let total: f64 = inked.iter().map(|(_, own)| own).sum();
            let mass = total * half / 8.0;
            if mass < 0.55 * width {
                return Self { cuts, outward }.ended(field, at);
            }
            // Another line crosses where the ink fills the cut from side to side.
            if inked[0].1.min(inked[16].1) > 0.25 || mass > 1.25 * usual + 0.5 * width {
                crossing += step;
            } else {
                let shift = inked.iter().map(|(offset, own)| offset * own).sum::<f64>() / total;
                at = at + outward.normal() * shift.clamp(-0.4 * step, 0.4 * step);
                let spread = inked.iter().map(|(offset, own)| (offset - shift).powi(2) * own).sum::<f64>() / total;
                half = half.min(
                    0.9 * half + 0.1 * (1.3 * spread.sqrt() + 0.4 * width + field.cell).max(0.5 * mass + field.cell),
                );
                (crossing, usual) = (0.0, 0.8 * usual + 0.2 * mass);
                cuts.push((at, mass));
                if cuts.len() > 24 {
                    outward = (at - cuts[0].0).unit();
                    let middle = cuts[cuts.len() / 2].0;
                    if middle.distance(middle.nearest_on(cuts[0].0, at)) > 0.5 * width + field.cell {
                        return None;
                    }
                }
            }
            at = at + outward * step;
        }
        None
    }

    /// The spur, if no ink as bold as the line goes on from `at` in any direction.
    fn ended(self, field: &Field, at: Pixel) -> Option<Self> {
        let radius = 0.7 * field.ink.width + 1.5 * field.cell;
        let around = (-4..=4).map(|turn| (f64::from(turn) * 0.3).sin_cos());
        let mut around = around.map(|(sin, cos)| at + (self.outward * cos + self.outward.normal() * sin) * radius);
        (!self.cuts.is_empty() && around.all(|place| field.own(place) < 0.6)).then_some(self)
    }

    fn length(&self) -> f64 {
        self.cuts[0].0.distance(self.cuts[self.cuts.len() - 1].0)
    }

    fn mean_width(&self) -> f64 {
        self.cuts.iter().map(|(_, width)| width).sum::<f64>() / self.cuts.len() as f64
    }

    /// Up one flank to the tip and down the other, without the two points between which that lies.
    fn there_and_back(&self, field: &Field, before: Pixel, after: Pixel) -> Vec<Pixel> {
        let width = field.ink.width;
        let tip = self.cuts[self.cuts.len() - 1].0 - self.outward * (0.35 * width);
        let across = self.outward.normal() * (after - before).dot(self.outward.normal()).signum();
        let below = self.cuts.iter().skip(2).step_by(2).filter(|(at, _)| (tip - *at).dot(self.outward) > field.cell);
        let flank = |side: f64| move |&(at, mass): &(Pixel, f64)| at + across * (side * 0.5 * (mass - width).max(0.0));
        let below: Vec<_> = below.copied().collect();
        below.iter().map(flank(-1.0)).chain([tip]).chain(below.iter().rev().map(flank(1.0))).collect()
    }
}
