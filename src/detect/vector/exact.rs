//! Making exact what was found among the pixels of vector art.

use super::errors::Strokes;
use super::markers::{Stamp, kinds, stamps};
use super::outlines::parted;
use super::range;
use super::rules::straights;
use crate::detect::lattice::place;
use crate::detect::shapes::{Markers, Scope};
use crate::detect::target::{Target, TargetKind};
use crate::geometry::Pixel;
use crate::picture::drawing::Drawing;
use crate::picture::pieces::{Piece, point};
use crate::picture::{Color, Picture};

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
            let rules: Vec<_> = around(drawing, at, 4.0).flat_map(|piece| straights(piece, Color::WHITE)).collect();
            let across = |direction: usize| {
                let Pixel { x: along, y: across } = place(direction, at.x, at.y);
                let passing = rules.iter().filter(|(its, rule)| *its == direction && rule.spans(along, 4.0));
                let near = passing.map(|(_, rule)| rule.across).filter(|it| (it - across).abs() < SLACK);
                near.min_by(|a, b| (a - across).abs().total_cmp(&(b - across).abs())).unwrap_or(across)
            };
            Some(Pixel::new(across(1), across(0)))
        }
    };
    Target { at: exact.map_or(at, Pixel::rounded), ..target }
}

/// All the copies of the marker at a place, also those that others hide.
pub fn exact_markers(picture: &Picture, like: Pixel, scope: &Scope) -> Option<Markers> {
    let drawing = picture.drawing()?;
    let miss = |stamp: &Stamp| {
        let is_hit = stamp.bounds.inflate(SLACK, SLACK).contains(point(like));
        is_hit.then(|| stamp.center(drawing).distance(like))
    };
    let kinds = kinds(stamps(parted(drawing.pieces()).1));
    let hits = kinds.iter().flat_map(|kind| kind.iter().filter_map(move |stamp| Some((miss(stamp)?, stamp, kind))));
    let (_, example, kind) = hits.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(_, _, kind)| kind.len() > 1)?;
    let mut places: Vec<Pixel> = kind.iter().map(|stamp| stamp.center(drawing).rounded()).collect();
    places.retain(|&at| scope.shows(at));
    places.sort_by(|a, b| a.x.total_cmp(&b.x));
    let paints = example.pieces[0].paints().into_iter().flatten();
    let color = paints.map(|paint| paint.color).min_by_key(|&color| color == Color::WHITE)?;
    let radius = example.bounds.size().max_side() / 2.0;
    (!places.is_empty()).then_some(Markers { places, radius, color, warnings: Vec::new() })
}

/// The end of an error bar.
pub fn exact_whiskers(picture: &Picture, end: Pixel, way: Pixel) -> Pixel {
    let Some(drawing) = picture.drawing() else { return end };
    let strokes = Strokes::new(around(drawing, end, 2.0 * SLACK), usize::from(way.y.abs() > way.x.abs()));
    let tips = strokes.through(end, SLACK, 2.0 * SLACK).flat_map(|piece| [piece.first(), piece.last()]);
    nearest(tips, end, 2.0 * SLACK).unwrap_or(end)
}

/// The middle of the end of a bar.
pub fn exact_bar(picture: &Picture, end: Pixel, outward: Pixel) -> Pixel {
    let (Some(drawing), along) = (picture.drawing(), usize::from(outward.y.abs() > outward.x.abs())) else {
        return end;
    };
    let ends = around(drawing, end, 2.0 * SLACK).filter(|piece| piece.is_rectangle()).flat_map(|piece| {
        let [low, high] = range(piece.bounds, 1 - along);
        range(piece.bounds, along).map(|edge| place(along, edge, low.midpoint(high)))
    });
    nearest(ends, end, 2.0 * SLACK).unwrap_or(end)
}
