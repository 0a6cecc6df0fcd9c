//! Making exact what was found among the pixels of vector art.

use super::target::{Target, TargetKind};
use crate::detect::scene::art::stamps::stamps;
use crate::detect::scene::art::straight_parts;
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::picture::Picture;
use crate::picture::drawing::Drawing;
use crate::picture::pieces::{Piece, point};
use crate::sequence::least;

/// How far the pixels may be wrong.
const SLACK: f64 = 1.5;

fn nearest(places: impl Iterator<Item = Pixel>, at: Pixel, reach: f64) -> Option<Pixel> {
    places.filter(|place| place.distance(at) <= reach).min_by(|a, b| a.distance(at).total_cmp(&b.distance(at)))
}

fn around(drawing: &Drawing, at: Pixel, reach: f64) -> impl Iterator<Item = &Piece> {
    drawing.pieces().iter().filter(move |piece| piece.shown().inflate(reach, reach).contains(point(at)))
}

pub fn exact_target(picture: &Picture, target: Target) -> Target {
    let (Some(drawing), at) = (picture.drawing(), target.at) else { return target };
    let lines = || around(drawing, at, 12.0).filter(|piece| piece.stroke.is_some());
    let on_line = || {
        let segments = lines().flat_map(|piece| piece.points.windows(2));
        nearest(segments.map(|pair| at.nearest_on(pair[0], pair[1])), at, SLACK)
    };
    let exact = match target.kind {
        TargetKind::Marker => {
            let near = stamps(around(drawing, at, 12.0));
            nearest(near.iter().map(|stamp| stamp.center(drawing)), at, 3.0 * SLACK)
        }
        TargetKind::LineTip => {
            let tips = lines().filter(|piece| !piece.is_closed() && piece.direction().is_none());
            nearest(tips.flat_map(|piece| [piece.first(), piece.last()]), at, 3.0 * SLACK).or_else(on_line)
        }
        TargetKind::LineCentre => on_line(),
        TargetKind::Tick | TargetKind::Corner | TargetKind::AxisEnd | TargetKind::GridCrossing => {
            let straights: Vec<_> = around(drawing, at, 4.0).flat_map(straight_parts).collect();
            let position = |axis: Axis| {
                let passes = |[from, to]: &&[Pixel; 2]| {
                    let span = Interval::between(from[axis.other()], to[axis.other()]);
                    span.length() > (from[axis] - to[axis]).abs() && span.distance(at[axis.other()]) < 4.0
                };
                let near = straights
                    .iter()
                    .filter(passes)
                    .map(|[from, _]| from[axis])
                    .filter(|it| (it - at[axis]).abs() < SLACK);
                least(near, |it| (it - at[axis]).abs()).unwrap_or(at[axis])
            };
            Some(Pixel::new(position(Axis::X), position(Axis::Y)))
        }
    };
    Target { at: exact.map_or(at, Pixel::rounded), ..target }
}

/// The end of an error bar that runs this way.
pub fn exact_whiskers(picture: &Picture, end: Pixel, way: Pixel) -> Pixel {
    let Some(drawing) = picture.drawing() else { return end };
    let straights = around(drawing, end, 2.0 * SLACK).flat_map(straight_parts);
    nearest(straights.filter(|[from, to]| (*to - *from).unit().dot(way).abs() > 0.7).flatten(), end, 2.0 * SLACK)
        .unwrap_or(end)
}
