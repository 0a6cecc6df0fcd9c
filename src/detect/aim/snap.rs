//! From a rough place to an exact one, by looking at a small window of the picture.

use super::blob::blobs;
use super::exact::exact_target;
use super::hue::Hue;
use super::lattice::{Junction, Lattice};
use super::stroke::Strokes;
use super::target::{Target, TargetKind, Want};
use crate::detect::scene::upright::{View, upright};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::raster::{Bounds, contrast, ink_around, magnification, paper};

/// A place within this many pixels of its target is as exact as the target is.
const EXACT: f64 = 0.12;
pub const LARGEST_RADIUS: f64 = 600.0;

/// The best place for a mark within `radius` pixels.
pub fn snap(picture: &Picture, near: Pixel, radius: f64, want: Want) -> Option<Target> {
    let radius = if radius > 0.0 { radius.min(LARGEST_RADIUS) } else { 0.0 };
    let target = match want {
        Want::Reference | Want::XReference | Want::YReference => reference(picture, near, radius, want),
        Want::CurveEnd | Want::Line | Want::Marker => on_ink(picture, near, radius, want),
    }?;
    let exact = exact_target(picture, target);
    if exact != target {
        return Some(exact);
    }
    Some(Target { at: if target.at.distance(near) < EXACT { near } else { target.at.rounded() }, ..target })
}

fn reference(picture: &Picture, near: Pixel, radius: f64, want: Want) -> Option<Target> {
    let unit = magnification(picture.pixels());
    let (ink, corner) = ink_around(picture.pixels(), near, radius + 60.0 * unit.sqrt() + 10.0 * unit)?;
    let (ink, view) = upright(ink, View::new(corner, 1.0));
    let lattice = Lattice::new(ink, unit, 30.0 * unit.sqrt());
    let cost = |junction: &Junction| {
        let other_axis = match want {
            Want::XReference => junction.direction == Some(1),
            Want::YReference => junction.direction == Some(0),
            _ => false,
        };
        let handicap = if junction.major { 1.0 } else { 2.0 } * if other_axis { 3.0 } else { 1.0 };
        view.to_picture(junction.at).distance(near) * handicap
    };
    let within =
        lattice.junctions().into_iter().filter(|junction| view.to_picture(junction.at).distance(near) <= radius);
    let best = within.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    Some(Target { at: view.to_picture(best.at), kind: best.kind })
}

pub fn strokes_around(picture: &Picture, center: Pixel, radius: f64) -> Option<(Strokes, Pixel)> {
    let unit = magnification(picture.pixels());
    let (ink, corner) = ink_around(picture.pixels(), center, radius + (2.0 * Strokes::REACH + 8.0) * unit)?;
    let mut strokes = Strokes::new(&ink, unit);
    let shortest = 0.7 * ink.width.min(ink.height) as f64;
    strokes.leave_out_grid(&Lattice::new(ink, unit, shortest.max(30.0)));
    Some((strokes, corner))
}

fn on_ink(picture: &Picture, near: Pixel, radius: f64, want: Want) -> Option<Target> {
    let (strokes, corner) = strokes_around(picture, near, radius)?;
    let near = near - corner;
    let closest = |a: &Pixel, b: &Pixel| a.distance(near).total_cmp(&b.distance(near));
    let spot = strokes.nearest(near, radius);
    let marker = |radius: f64| {
        // The middle of a hollow marker is further from its ink than a small radius reaches.
        let reach = radius + Strokes::REACH * strokes.unit;
        let strength = spot.or_else(|| strokes.nearest(near, reach))?.strength;
        let at_level = |level: f64| {
            let found = blobs(&strokes, level.max(strokes.faintest), |at| at.distance(near) <= reach);
            found
                .iter()
                .filter(|blob| blob.at.distance(near) <= radius + blob.radius)
                .map(|blob| blob.at)
                .min_by(closest)
        };
        [0.5 * strength, 0.3 * strength, 110.0]
            .into_iter()
            .find_map(at_level)
            .map(|at| Target { at, kind: TargetKind::Marker })
    };
    let special = match want {
        Want::Marker => {
            // A cursor on a lump of overlapping markers is not after their neighbour.
            let on_lump =
                spot.is_some_and(|spot| spot.width > 5.0 * strokes.unit && spot.at.distance(near) < spot.width / 2.0);
            marker(1.0).or_else(|| marker(radius).filter(|_| !on_lump))
        }
        Want::CurveEnd => marker(2.0).or_else(|| {
            let spot = spot?;
            // A curve that ends on an axis or under another curve ends with its colour.
            let own = strokes.of_hue(&Hue::at(picture, spot.at + corner), corner);
            let tips = own.tips(spot, radius).filter(|tip| tip.distance(near) <= radius + spot.width / 2.0);
            tips.min_by(closest).map(|at| Target { at, kind: TargetKind::LineTip })
        }),
        _ => None,
    };
    let target = special.or(spot.map(|spot| Target { at: spot.at, kind: TargetKind::LineCentre }))?;
    Some(Target { at: target.at + corner, ..target })
}

/// Half the size of the marker whose middle is at a place.
pub fn marker_radius(picture: &Picture, at: Pixel) -> Option<f64> {
    let (strokes, corner) = strokes_around(picture, at, 2.0)?;
    let (near, reach) = (at - corner, Strokes::REACH * strokes.unit);
    let level = (0.5 * strokes.nearest(near, reach)?.strength).max(strokes.faintest);
    let found = blobs(&strokes, level, |at| at.distance(near) <= reach);
    found.into_iter().find(|blob| blob.at.distance(near) <= blob.radius).map(|blob| blob.radius)
}

/// The centre of the next stroke in this direction, on the straight line from `from`.
pub fn next_ink(picture: &Picture, from: Pixel, direction: Pixel) -> Option<Pixel> {
    const STRETCH: f64 = 96.0;
    const STEP: f64 = 0.25;
    let (way, whole) = (direction.unit(), Bounds::of(picture.pixels()));
    let widest = 2.0 * Strokes::REACH * magnification(picture.pixels());
    let paper = paper(picture.pixels(), whole);
    let mut start = 0.0;
    while way.length() > 0.5 && whole.grown(1).contains(from + way * start) {
        let places = |step: f64| (0..=(STRETCH / step) as i32).map(move |i| start + f64::from(i) * step);
        if places(0.5).any(|distance| contrast(picture.color_at(from + way * distance), paper) > 8) {
            let (strokes, corner) = strokes_around(picture, from + way * (start + STRETCH / 2.0), STRETCH / 2.0)?;
            let at = |distance: f64| from - corner + way * distance;
            let level = |distance: f64| strokes.ink.sample(at(distance));
            for top in places(STEP)
                .filter(|&d| level(d) >= strokes.faintest && level(d) >= level(d - STEP).max(level(d + STEP)))
            {
                let [back, on] = [-way, way].map(|way| strokes.ray(at(top), way, 0.6 * level(top), widest));
                // Neither the stroke under the cursor, nor one that runs along the way.
                if top - back > 0.0 && back.max(on) < widest {
                    return Some((from + way * (top + (on - back) / 2.0)).rounded());
                }
            }
        }
        start += STRETCH;
    }
    None
}
