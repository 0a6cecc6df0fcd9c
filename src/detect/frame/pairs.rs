//! Which axes make one plot, and how far that reaches.

use super::axis::Axis;
use super::labels::{hull, outside};
use crate::detect::lattice::Lattice;
use crate::detect::rules::Rule;

/// How far an axis is from where the other one reaches, in heights of its writing.
fn shortfall(axis: &Axis, other: &Axis) -> f64 {
    let reach = if other.rule.is_none() { hull(axis.grid.into_iter().chain([other.extent])) } else { other.extent };
    outside(reach, axis.across()) / axis.labels.size
}

pub fn area([x, y]: [&Axis; 2]) -> [[f64; 2]; 2] {
    [(x, y), (y, x)].map(|(axis, other)| {
        let meeting = other.rule.as_ref().filter(|_| shortfall(other, axis) < 5.0).map(|rule| [rule.across; 2]);
        hull([axis.extent].into_iter().chain(meeting).chain(other.grid.filter(|_| axis.rule.is_none())))
    })
}

/// As far as its frame goes on where an axis is hidden under a curve.
pub fn framed(area: [[f64; 2]; 2], lattice: &Lattice) -> [[f64; 2]; 2] {
    [0, 1].map(|direction| {
        let ([from, to], slack) = (area[direction], 8.0 * lattice.unit);
        let is_side = |rule: &&Rule| {
            let shares_end = (rule.from - from).abs().min((rule.to - to).abs()) < slack;
            shares_end
                && rule.length() < 1.35 * (to - from)
                && area[1 - direction].iter().any(|side| (rule.across - side).abs() < slack)
        };
        hull(lattice.rules[direction].iter().filter(is_side).map(|rule| [rule.from, rule.to]).chain([[from, to]]))
    })
}

pub fn overlap(a: [[f64; 2]; 2], b: [[f64; 2]; 2]) -> bool {
    a.iter().zip(b).all(|(a, b)| a[1].min(b[1]) - a[0].max(b[0]) > 0.5 * (a[1] - a[0]).min(b[1] - b[0]))
}

/// The X and the Y axis of each plot. One that has no labels on an axis shares those of the plot below or to its left.
pub fn pairs<'a>(axes: &'a [Axis], lattice: &Lattice) -> Vec<[&'a Axis; 2]> {
    let of = |direction: usize| axes.iter().filter(move |axis| axis.direction() == direction);
    let all = of(0).flat_map(|x| of(1).map(move |y| [x, y]));
    let merit = |&[x, y]: &[&Axis; 2]| {
        let (x_gap, y_gap) = (shortfall(x, y), shortfall(y, x));
        let is_firm = x.is_anchored && y.is_anchored && x.is_primary() && y.is_primary();
        let (is_above, is_right) = (x.across() > y.extent[1], y.across() < x.extent[0]);
        let is_floor =
            |rule: &Rule| (rule.across - y.extent[1]).abs() < 3.0 && x.extent.iter().all(|&end| rule.spans(end, 3.0));
        let is_shared = y_gap < 1.0 && is_above
            || x_gap < 1.0 && is_right
            || is_above && is_right && lattice.rules[0].iter().any(is_floor);
        let standing = |axis: &Axis| {
            axis.merit().min(4.0) + if axis.is_primary() { 4.0 } else { 0.0 } + if axis.is_anchored { 6.0 } else { 0.0 }
        };
        let from_corner = ((x.across() - y.extent[1]).abs() + (y.across() - x.extent[0]).abs()) / x.labels.size;
        let has_lines = x.is_anchored
            || y.is_anchored
            || x.rule.is_some() && y.rule.is_some()
            || x.points.len().min(y.points.len()) > 3;
        let meets = x_gap.max(y_gap) < 5.0;
        (meets && has_lines || is_firm && is_shared)
            .then(|| standing(x) + standing(y) - from_corner.ln_1p() - if meets { 0.0 } else { 20.0 })
    };
    let mut ranked: Vec<(f64, [&Axis; 2])> = all.filter_map(|pair| Some((merit(&pair)?, pair))).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<[&Axis; 2]> = Vec::new();
    for (_, pair) in ranked {
        let is_new = |axis: &Axis| !kept.as_flattened().iter().any(|&old| std::ptr::eq(old, axis));
        let is_own = pair.iter().all(|axis| is_new(axis))
            || pair.iter().all(|axis| axis.is_anchored) && pair.iter().any(|axis| is_new(axis) && axis.is_primary())
            || pair.iter().all(|axis| axis.is_anchored && axis.is_primary())
                && shortfall(pair[0], pair[1]).min(shortfall(pair[1], pair[0])) >= 1.0;
        // Only in vector art can the series of an inset be told from those around it.
        let is_inset = |old: [&Axis; 2]| {
            let ratios =
                [0, 1].map(|it| area(old)[it]).into_iter().zip(area(pair)).map(|(a, b)| (a[1] - a[0]) / (b[1] - b[0]));
            let is_nested = ratios.clone().all(|ratio| ratio < 0.8) || ratios.clone().all(|ratio| ratio > 1.25);
            lattice.stubs.is_some() && is_nested && pair.iter().all(|axis| is_new(axis) && axis.is_anchored)
        };
        if is_own && !kept.iter().any(|&old| overlap(area(old), area(pair)) && !is_inset(old)) {
            kept.push(pair);
        }
    }
    kept
}
