//! Everything in a picture that is worth jumping to.

use super::blob::blobs;
use super::exact::exact_target;
use super::lattice::place;
use super::overview::Overview;
use super::rules::Rule;
use super::stroke::Strokes;
use super::target::{Target, TargetKind};
use crate::extent::{Interval, Rect};
use crate::geometry::{Pixel, Region};
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};
use crate::raster::{Bounds, papers};
use crate::raster::{Component, Touch, components};
use crate::sequence::least;

/// Ink fainter than this is taken for a grid or shading.
const CURVE_LEVEL: u8 = 70;

/// The major ticks, frame corners, curve ends and markers of the whole picture.
pub fn targets(picture: &Picture, progress: &Progress) -> Result<Vec<Target>, Stopped> {
    let mut sheet = Overview::new(picture, papers(picture.pixels()).0);
    // Where a curve runs flat for a while, it is no axis.
    for rules in &mut sheet.lattice.rules {
        let longest = rules.iter().map(Rule::length).fold(0.0, f64::max);
        rules.retain(|rule| rule.length() > (0.25 * longest).min(200.0 * sheet.unit));
    }
    let mut strokes = Strokes::new(sheet.ink(), sheet.unit);
    strokes.leave_out_grid(&sheet.lattice);
    let Overview { view, lattice, unit, .. } = sheet;
    progress.reach(0.5)?;
    let junctions = lattice.junctions();
    let mut found: Vec<Target> =
        junctions.iter().filter(|j| j.major).map(|j| Target { at: j.at, kind: j.kind }).collect();
    let plot = junctions
        .iter()
        .map(|junction| Bounds::around(junction.at, 2.0 * unit))
        .reduce(Bounds::union)
        .filter(|plot| plot.width().min(plot.height()) > 50);
    let patches = components(&strokes.ink, Touch::Corners, |level| level >= CURVE_LEVEL);
    let text = letters(&patches, unit);
    let is_data =
        |at: Pixel| plot.is_none_or(|plot| plot.contains(at)) && !text.iter().any(|letter| letter.contains(at));
    // What is left of an uneven grid line is no larger than the line is wide.
    let is_remnant = |at: Pixel, size: f64| lattice.through(at, 1.0).any(|(_, rule)| size < rule.width);
    let markers =
        blobs(&strokes, f64::from(CURVE_LEVEL), is_data).into_iter().filter(|blob| !is_remnant(blob.at, blob.radius));
    found.extend(markers.map(|blob| Target { at: blob.at, kind: TargetKind::Marker }));
    progress.reach(0.7)?;
    for end in patches.iter().flat_map(|patch| loose_ends(&strokes, patch)).filter(|&end| is_data(end)) {
        progress.reach(0.8)?;
        let Some(spot) = strokes.spot(end) else { continue };
        let on_rule = |at: Pixel| {
            let is_tick_of = |(direction, rule)| {
                !lattice.is_grid(direction, rule) && spot.heading.dot(place(direction, 0.0, 1.0)).abs() > 0.95
            };
            is_remnant(at, spot.width / 1.3) || lattice.through(at, 12.0 * unit).any(is_tick_of)
        };
        for tip in strokes.tips(spot, 10.0 * unit) {
            let is_long = [spot, spot.facing(-spot.heading)].iter().any(|&way| strokes.tip(way, 14.0 * unit).is_none());
            if is_long && !on_rule(tip) && found.iter().all(|old| old.at.distance(tip) > 7.0 * unit) {
                found.push(Target { at: tip, kind: TargetKind::LineTip });
            }
        }
    }
    progress.reach(1.0)?;
    Ok(found
        .into_iter()
        .map(|target| exact_target(picture, Target { at: view.to_picture(target.at).rounded(), ..target }))
        .collect())
}

/// The box of the long lines that pass a place nearest, level and upright, found without reading the figure.
pub fn frame_around(picture: &Picture, at: Pixel) -> Option<Region> {
    let Overview { view, lattice, .. } = Overview::new(picture, papers(picture.pixels()).0);
    let span = |direction: usize| {
        let Pixel { x: along, y: across } = place(direction, view.to_raster(at).x, view.to_raster(at).y);
        let passing =
            lattice.axes().filter(|(its, rule)| *its == direction && rule.spans(along, 0.0)).map(|(_, rule)| rule);
        // An axis is below or to the left of its plot, and a level stretch of a curve is shorter than it.
        let cost = |rule: &&Rule| {
            (rule.across - across).abs() * if (rule.across > across) == (direction == 0) { 0.3 } else { 1.0 }
                - 0.4 * rule.length()
        };
        least(passing, cost).map(|rule| Interval::between(rule.from, rule.to))
    };
    Some(Region::Polygon(Rect { x: span(0)?, y: span(1)? }.corners().map(|corner| view.to_picture(corner)).into()))
}

/// Places where a patch may end: all its ink nearby lies to one side.
fn loose_ends(strokes: &Strokes, patch: &Component) -> Vec<Pixel> {
    let reach = (7.0 * strokes.unit) as i32;
    let stride = strokes.unit as usize;
    let mut ends: Vec<Pixel> = Vec::new();
    for (x, y) in
        patch.pixels().filter(|(x, y)| (*x as usize).is_multiple_of(stride) && (*y as usize).is_multiple_of(stride))
    {
        let (at, level) = (Pixel::center_of(x, y), strokes.ink.at(x, y));
        if ends.iter().any(|end| end.distance(at) < f64::from(reach)) {
            continue;
        }
        let ring = (-reach..reach).step_by(stride).flat_map(|i| [(i, -reach), (reach, i), (-i, reach), (-reach, -i)]);
        let inked = ring.filter(|(dx, dy)| strokes.ink.at(x + dx, y + dy) >= (level / 2).max(CURVE_LEVEL));
        let (count, pull) = inked.fold((0.0, Pixel::default()), |(count, pull), (dx, dy)| {
            (count + 1.0, pull + Pixel::new(dx.into(), dy.into()).unit())
        });
        if pull.length() >= 0.8 * count && patch.area() > 3 {
            ends.push(at);
        }
    }
    ends
}

/// The boxes of small patches that stand close together on one baseline and are not copies of each other.
fn letters(patches: &[Component], unit: f64) -> Vec<Bounds> {
    let small: Vec<&Component> = patches
        .iter()
        .filter(|patch| {
            (4.0..30.0 * unit).contains(&f64::from(patch.bounds.height()))
                && patch.bounds.width() < 4 * patch.bounds.height()
        })
        .collect();
    let follows = |a: &Component, b: &Component| {
        let (tall, gap) = (
            a.bounds.height().max(b.bounds.height()),
            a.bounds.left.max(b.bounds.left) - a.bounds.right.min(b.bounds.right),
        );
        !std::ptr::eq(a, b)
            && (-1..=tall / 2).contains(&gap)
            && (a.bounds.bottom - b.bounds.bottom).abs() <= tall / 3
            && ((a.area() - b.area()).abs() * 8 > a.area() || a.bounds.width() * 5 < a.bounds.height() * 4)
    };
    let has_neighbour = |(index, a): &(usize, &&Component)| {
        small[index.saturating_sub(200)..(index + 200).min(small.len())].iter().any(|b| follows(a, b))
    };
    small.iter().enumerate().filter(has_neighbour).map(|(_, patch)| patch.bounds.grown(1)).collect()
}
