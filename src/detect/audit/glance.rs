//! Reading one axis by the ink beside its references, without the scene's network.

use std::sync::Arc;

use super::along;
use super::ruler::Ruler;
use crate::detect::layout::Side;
use crate::detect::layout::glyphs::Margin;
use crate::detect::scale::{Look, look_along};
use crate::detect::scene::Scene;
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::picture::Picture;
use crate::raster::apart;
use crate::sequence::sort_by_number;

/// How far the line of an axis may be beside its references, and how far apart they are at least.
const BESIDE: f64 = 4.5;
const SHORTEST: f64 = 20.0;
/// The tangent of the largest tilt.
const STEEPEST: f64 = 0.2;

/// The scale along a line through two places, and whether any numbers stand there.
pub fn glance(picture: &Arc<Picture>, line: [Pixel; 2]) -> (Option<Ruler>, bool) {
    let Some((scene, mut side)) = side_along(picture, line) else { return (None, false) };
    let mut has_numbers = false;
    for outward in [side.outward, -side.outward] {
        side.outward = outward;
        let margin = Margin::of(&side, &scene.sheet);
        side.ticks =
            margin.ticks.iter().filter(|_| side.has_line).filter_map(|&at| side.notch(at, 1.6, &scene)).collect();
        sort_by_number(&mut side.ticks, |&tick| tick);
        match look_along(&side, &margin, &scene) {
            Look { best: Some((side, numbers, _)), .. } => {
                return (Some(Ruler { view: scene.sheet.view, side, numbers }), true);
            }
            look => has_numbers |= look.has_numbers,
        }
    }
    (None, has_numbers)
}

/// On a sheet that is turned so that the axis there is level or upright.
fn side_along(picture: &Arc<Picture>, line: [Pixel; 2]) -> Option<(Scene, Side)> {
    let axis = along(line[1] - line[0]);
    let turned = |[from, to]: [Pixel; 2]| {
        let way = (to - from).unit() * (to - from)[axis].signum();
        let right = if axis == Axis::X { way } else { -way.normal() };
        let is_near = line.iter().all(|&at| picture.size().contains(at));
        (is_near && right.x > 0.0 && right.y.abs() < STEEPEST).then(|| Scene::bare(picture, right))
    };
    let rough = turned(line)?;
    let [from, to] = line.map(|at| rough.sheet.view.to_raster(at));
    let span = Some(Interval::between(from[axis], to[axis])).filter(|it| it.length() > SHORTEST)?;
    let seen = [0.2, 0.8].map(|share| {
        let stripe =
            rough.stripe(axis, Interval::around(span.at(share), 0.15 * span.length()), from[axis.other()], BESIDE)?;
        Some(rough.sheet.view.to_picture(axis.place(span.at(share), stripe.across)))
    });
    let (ends, has_line) = if let [Some(one), Some(other)] = seen { ([one, other], true) } else { (line, false) };
    let scene = turned(ends)?;
    let [from, to] = line.map(|at| scene.sheet.view.to_raster(at)[axis]);
    let across = scene.sheet.view.to_raster(ends[0])[axis.other()];
    let mut span = Interval::between(from, to);
    if has_line {
        let is_inked = |at: &f64| apart(scene.sheet.color(axis.place(*at, across)), scene.sheet.paper) > 25.0;
        let end = |from: f64, way: f64| {
            (0..2000).map(|step| from + way * f64::from(step)).take_while(is_inked).last().unwrap_or(from)
        };
        span = Interval::between(end(span.from, -1.0), end(span.to, 1.0));
    }
    Some((scene, Side { has_line, ..Side::bare(axis, span, across) }))
}
