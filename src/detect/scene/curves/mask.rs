//! The pixels of a plot that are on the middle line of a curve.

use super::super::{Map, Rule, Scene};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Bounds, Raster, Touch, by_lightness, chroma, components, minus};

/// The map says "curve" from this level on, and along a ridge from the other.
const LEVEL: u8 = 85;
const FAINT: u8 = 30;
/// What hangs together with so many pixels that are surely a curve's is part of it.
const SURE: u8 = 130;
const SURE_PIXELS: usize = 12;
/// A colour with more chroma is no grid's.
const GREY: f32 = 22.0;

/// For a part of the sheet around `plot`. A level stretch of a curve looks like the grid, and a steep one like an
/// error bar, so those maps count too where they are not known to show that.
pub fn mask(scene: &Scene, part: Bounds, plot: Rect, shows: &dyn Fn(Pixel) -> bool, has_markers: bool) -> Raster {
    let map = |map: Map| scene.maps.map(map).cropped(part);
    let mut others = map(Map::Grid).added(&map(Map::Axis)).added(&map(Map::Edge)).added(&map(Map::Median));
    if !has_markers {
        others = others.added(&map(Map::Whisker));
    }
    let furniture: Vec<&Rule> = scene.rules.iter().filter(|rule| is_furniture(rule, scene, plot)).collect();
    // A dotted grid is not found whole.
    let has_grid = |axis: &Axis| furniture.iter().filter(|it| it.axis == *axis && !it.is_axis).count() > 1;
    let at_ticks = Axis::BOTH
        .into_iter()
        .filter(has_grid)
        .flat_map(|axis| scene.ticks.iter().map(move |tick| (axis, tick[axis.other()])));
    for (axis, across) in furniture.iter().map(|rule| (rule.axis, rule.across)).chain(at_ticks) {
        let whole = Rect::along(axis, Rect::from(part)[axis], Interval::around(across, 2.0));
        others.clear(Bounds::from(whole).moved(-part.left, -part.top));
    }
    others.retain(|at| plot.grown(-3.0).contains(at + part.corner()));
    let own = map(Map::Curve);
    let mut mask = ridges(&own.clone().added(&others));
    mask.retain(|at| shows(at + part.corner()));
    for patch in components(&mask, Touch::Corners, |level| level > 0) {
        if patch.pixels().filter(|&(x, y)| own.at(x, y) >= SURE).nth(SURE_PIXELS).is_none() {
            patch.pixels().filter(|&(x, y)| own.at(x, y) < FAINT).for_each(|(x, y)| mask.lower(x, y, 0));
        }
    }
    for hole in components(&mask, Touch::Sides, |level| level == 0).iter().filter(|hole| hole.area() <= 4) {
        hole.pixels().for_each(|(x, y)| mask.raise(x, y, LEVEL));
    }
    mask
}

/// Whether a straight line is of the frame or the grid, or marks a level, and is no stretch of a curve.
fn is_furniture(rule: &Rule, scene: &Scene, plot: Rect) -> bool {
    let (side, share) = (plot[rule.axis], rule.span.overlap(plot[rule.axis]) / plot[rule.axis].length());
    let color = by_lightness(
        rule.span.spread(15).map(|along| scene.sheet.color(rule.axis.place(along, rule.across))).collect(),
        0.4,
    );
    let is_at_tick = scene.ticks.iter().any(|tick| (tick[rule.axis.other()] - rule.across).abs() < 1.5);
    let reaches_frame = side.ends().iter().any(|&end| rule.span.distance(end) < 6.0);
    let is_grey = chroma(minus(color, scene.sheet.paper)) < GREY;
    share > 0.93
        || share > 0.0
            && is_grey
            && (is_at_tick && share > 0.15 || reaches_frame && (share > 0.5 || rule.axis == Axis::Y))
}

/// Where a map is high, without the valleys between lines that run close, and with its fainter ridges.
fn ridges(map: &Raster) -> Raster {
    let mut mask = Raster::blank(map.width, map.height);
    for (x, y) in map.above(FAINT).inked() {
        let own = u32::from(map.at(x, y));
        let around = |reach: i32| {
            [(1, 0), (0, 1), (1, 1), (1, -1)]
                .map(|(dx, dy)| [-reach, reach].map(|step| u32::from(map.at(x + step * dx, y + step * dy))))
        };
        let is_valley = around(2).iter().any(|[one, other]| 3 * one.min(other) > 4 * own);
        let is_ridge = around(2).iter().any(|[one, other]| 2 * one.max(other) < own)
            && around(1).iter().filter(|[one, other]| one.max(other) <= &own).count() > 1;
        mask.raise(x, y, if own >= LEVEL.into() && !is_valley || is_ridge { LEVEL } else { 0 });
    }
    mask
}
