//! Narrow peaks. Their two flanks run together well below the tip, where a cheapest route turns back early or does
//! not go up at all. So the ink that the route leaves standing is followed to its end.

use super::field::Field;
use super::polyline::{Vicinity, angle_between, heading, nearest, subdivided};
use crate::geometry::Pixel;
use crate::sequence::runs;

/// Ink that leads away from the route to a dead end.
struct Spur {
    /// Its middle and its width at each step.
    cuts: Vec<(Pixel, f64)>,
    outward: Pixel,
}

/// The route with its peaks climbed, and the spurs that may or may not be peaks.
pub fn climbed(field: &mut Field, route: &[Pixel]) -> (Vec<Pixel>, Vec<Pixel>) {
    let mut path = subdivided(route, field.cell);

    let cusps = cusps(field, &path).into_iter().rev();
    let mut unsure: Vec<_> = cusps.filter_map(|index| climb_cusp(field, &mut path, index)).collect();
    unsure.extend(climb_side_spurs(field, &mut path));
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

/// Gives the place if the route went up something that is probably no peak.
fn climb_cusp(field: &Field, path: &mut Vec<Pixel>, index: usize) -> Option<Pixel> {
    let arm = arm(field);
    let are_apart =
        |steps: &usize| path[index - steps].distance(path[index + steps]) > field.ink.width + 0.7 * field.cell;
    let steps = (3..index.min(path.len().checked_sub(index + 1)?)).find(are_apart)?;
    let (first, last) = (index - steps, index + steps);
    let (before, after) = (*path.get(first)?, *path.get(last)?);
    let coming = (before - path[first.saturating_sub(arm)]).unit();
    let going = (after - path[(last + arm).min(path.len() - 1)]).unit();

    let spur = Spur::from(field, before.lerp(after, 0.5), (coming + going).unit(), before.distance(after), None)?;
    // Flanks that meet at a wide angle have no long tip; what stands there is an error bar or a label.
    let opening = angle_between(coming, going);
    let longest = 2.5 * (before.distance(after) + field.ink.width) / (opening - 0.1).max(0.001) + 2.0 * field.ink.width;
    let gain = (spur.cuts.last()?.0 - path[index]).dot(spur.outward) - 0.5 * field.ink.width;
    let is_founded = spur.length() < longest || spur.mean_width() > 1.12 * field.ink.width;
    if !is_founded && steps > arm {
        path.drain(first + 1..last);
        return Some(before);
    }
    if (is_founded || gain < field.ink.width) && gain > if steps > arm { -field.ink.width } else { 0.7 * field.cell } {
        path.splice(first + 1..last, spur.there_and_back(field, before, after));
    }
    None
}

/// Climbs the upright and level spurs that the route passes without turning back. Gives the doubtful ones.
fn climb_side_spurs(field: &mut Field, path: &mut Vec<Pixel>) -> Vec<Pixel> {
    let width = field.ink.width;
    let clear = width + 3.0 * field.cell;
    let mut traced = Vicinity::new(path, 0.5 * width + 1.2 * field.cell);
    let mut tried = Vicinity::new(&[], clear);
    let mut beside: Vec<_> =
        path.iter().step_by(4).flat_map(|&at| field.nodes_near(field.to_cells(at), clear / field.cell + 2.0)).collect();
    beside.sort_unstable();
    beside.dedup();
    let field = &*field;
    let mut unsure = Vec::new();
    for at in
        beside.into_iter().filter(|&id| field.node(id).level > 0.85 * field.expected_level()).map(|id| field.place(id))
    {
        for outward in [90.0, 270.0, 0.0, 180.0].map(Pixel::toward) {
            let is_fresh = |times: f64| {
                !traced.holds(at + outward * (times * clear)) && field.own(at + outward * (times * clear)) > 0.5
            };
            if tried.holds(at) || ![0.0, 0.5, 1.0, 1.5].into_iter().all(is_fresh) {
                continue;
            }
            let spur = Spur::from(field, at, outward, 2.0 * width, Some(&traced));
            tried.add(&[at]);
            let Some((index, spur)) = spur.and_then(|spur| Some((spur.root(field, path, &traced)?, spur))) else {
                continue;
            };
            let (thickness, middle) =
                (spur.mean_width() / width, spur.cuts.iter().map(|cut| cut.0).collect::<Vec<_>>());
            tried.add(&middle);
            // Two flanks side by side are a peak. One stroke could as well be a leader line or half an error bar.
            let is_doubled = spur.is_doubled(width);
            let length = path[index].distance(middle[middle.len() - 1]);
            let shortest = if outward.x.abs() > 0.5 {
                6.0 * clear
            } else {
                4.0 * spur.cuts.iter().map(|cut| cut.1).fold(0.0, f64::max)
            };
            let is_slender =
                thickness < 2.4 && length > shortest && spur.cuts.len() as f64 * 0.5 * field.cell > 0.6 * length;
            if !is_slender {
                continue;
            }
            if length > 2.5 * clear && thickness > 1.12 && is_doubled {
                let way = spur.there_and_back(field, path[index - 1], path[index + 1]);
                path.splice(index + 1..index + 1, way.into_iter().chain([path[index]]).collect::<Vec<_>>());
                traced.add(&middle);
            } else if length > 4.0 * clear && thickness > 0.9 {
                unsure.push(path[index]);
            }
        }
    }
    unsure
}

impl Spur {
    /// `gap` is how far apart the flanks are at the foot. Ink that is `traced` already is not looked at.
    fn from(field: &Field, mut at: Pixel, mut outward: Pixel, gap: f64, traced: Option<&Vicinity>) -> Option<Self> {
        let (width, step) = (field.ink.width, 0.5 * field.cell);
        let own = |at: Pixel| if traced.is_some_and(|traced| traced.holds(at)) { 0.0 } else { field.own(at) };
        let mut cuts = Vec::<(Pixel, f64)>::new();
        let (mut half, mut crossing) = (0.5 * (gap + width) + field.cell, 0.0);
        let mut usual = 2.3 * width;
        while crossing < 2.0 * width + 4.0 * field.cell && cuts.len() < 20_000 {
            let offsets = (-8..=8).map(|index| f64::from(index) / 8.0 * half);
            let inked: Vec<_> =
                offsets.map(|offset| (offset, f64::from(own(at + outward.normal() * offset)))).collect();
            let total: f64 = inked.iter().map(|(_, own)| own).sum();
            let mass = total * half / 8.0;
            if mass < 0.55 * width {
                return Self { cuts, outward }.ended(field, at, own);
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
    fn ended(self, field: &Field, at: Pixel, own: impl Fn(Pixel) -> f32) -> Option<Self> {
        let radius = 0.7 * field.ink.width + 1.5 * field.cell;
        let around = (-4..=4).map(|turn| (f64::from(turn) * 0.3).sin_cos());
        let mut around = around.map(|(sin, cos)| at + (self.outward * cos + self.outward.normal() * sin) * radius);
        (!self.cuts.is_empty() && around.all(|place| own(place) < 0.6)).then_some(self)
    }

    /// The point of the path that the spur stands on. None if it goes through, as a tick or an error bar does.
    fn root(&self, field: &Field, path: &[Pixel], traced: &Vicinity) -> Option<usize> {
        let back = (0..60).map(|step| self.cuts[0].0 - self.outward * (f64::from(step) * field.cell));
        let foot = back.take_while(|&at| field.own(at) > 0.3 || traced.holds(at)).find(|&at| traced.holds(at))?;
        let (index, _) = nearest(path, foot - self.outward * (0.5 * field.ink.width));
        let beyond = (-4..=4).map(|turn| (f64::from(turn) * 0.12).sin_cos());
        let clear = 1.5 * field.ink.width + 4.0 * field.cell;
        let mut beyond =
            beyond.map(|(sin, cos)| path[index] - (self.outward * cos + self.outward.normal() * sin) * clear);
        // Where a peak leans on its neighbour, the valley between them is left on the other side.
        let leans = self.is_doubled(field.ink.width) && heading(path, index, 12).dot(self.outward).abs() > 0.9;
        let ends_here = leans || beyond.all(|at| field.own(at) < 0.5 || traced.holds(at));
        (ends_here && index > 0 && index + 1 < path.len()).then_some(index)
    }

    fn is_doubled(&self, width: f64) -> bool {
        self.cuts.iter().filter(|cut| cut.1 > 1.35 * width).count() * 4 > self.cuts.len()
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
