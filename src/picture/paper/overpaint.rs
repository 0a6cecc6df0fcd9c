//! Taking out of a drawing what later paint hides. What is under a legend, a curve or a marker stays.

use kurbo::{BezPath, PathEl, Point, Rect, Shape as _};
use rustc_hash::FxHashSet;

use super::region::{Region, stretches};
use crate::picture::Color;
use crate::picture::drawing::{Drawing, Paint, Shape, parts};

/// In pixels. A bubble may be larger, and is told by being round.
const LARGEST_MARKER: f64 = 48.0;
/// Only so many are looked under, the largest first.
const MOST_COVERS: usize = 200;
const STEP: f64 = 2.0;
/// A letter that was turned into an outline has more, and a marker seldom.
const FEWEST_ELEMENTS_OF_A_LETTER: usize = 11;

struct Cover {
    /// How many shapes were painted before it.
    order: usize,
    region: Region,
    /// A white rectangle without an edge or a picture, as opposed to a bar or an area.
    is_patch: bool,
    /// A box with writing on it.
    is_legend: bool,
}

pub fn is_marker(shape: &Shape) -> bool {
    let bounds = shape.path.bounding_box();
    let is_disc = || (shape.path.area().abs() / bounds.area() - std::f64::consts::FRAC_PI_4).abs() < 0.02;
    bounds.size().max_side() < LARGEST_MARKER || (bounds.width() - bounds.height()).abs() < 1.0 && is_disc()
}

/// Gives the boxes of the legends.
pub fn remove_hidden(drawing: &mut Drawing) -> Vec<Rect> {
    let covers = covers(drawing);
    // A legend hides part of a series, and a figure that is pasted over another hides all of it.
    let mut seen = FxHashSet::default();
    let last = covers.iter().map(|cover| cover.order).max().unwrap_or(0);
    for (index, shape) in drawing.shapes[..last].iter().enumerate() {
        let is_open = |part| !covers.iter().any(|cover| cover.order > index && cover.hides(part, shape));
        seen.extend(parts(&shape.path).any(is_open).then(|| paints(shape)));
    }
    for (index, shape) in drawing.shapes[..last].iter_mut().enumerate() {
        let Some(bounds) = shape.bounds() else { continue };
        let is_over = |cover: &&Cover| cover.order > index && cover.region.bounds.overlaps(bounds);
        let is_series_seen = seen.contains(&paints(shape));
        for cover in covers.iter().filter(is_over).filter(|cover| !(cover.is_legend && is_series_seen)) {
            shape.path = BezPath::from_vec(parts(&shape.path).flat_map(|part| cover.leaves(part, shape)).collect());
        }
        if shape.path.elements().is_empty() {
            (shape.fill, shape.stroke) = (None, None);
        }
    }
    covers.iter().filter(|cover| cover.is_legend).map(|cover| cover.region.bounds).collect()
}

fn paints(shape: &Shape) -> [Option<Paint>; 2] {
    [shape.fill, shape.stroke.map(|stroke| stroke.paint)]
}

fn covers(drawing: &Drawing) -> Vec<Cover> {
    let solids = drawing.shapes.iter().enumerate().filter(|(_, shape)| shape.is_solid() && !is_marker(shape));
    let mut solids: Vec<_> = solids.filter_map(|(order, shape)| Some((shape.bounds()?, order, shape))).collect();
    solids.sort_by(|a, b| b.0.area().total_cmp(&a.0.area()));
    let of_shape = |(bounds, order, shape): (Rect, usize, &Shape)| {
        let (is_box, is_white) = (shape.cover().is_some(), shape.fill.is_some_and(|fill| fill.color == Color::WHITE));
        Cover {
            order,
            region: Region::new(&shape.path, shape.coat.is_even_odd, shape.clip),
            is_patch: is_box && is_white && shape.stroke.is_none(),
            is_legend: !shape.coat.hides_text && has_writing(drawing, order, bounds),
        }
    };
    let images = drawing.images.iter().filter(|it| it.hides > 0 && it.bounds.size().max_side() > LARGEST_MARKER);
    let images = images.take(MOST_COVERS).map(|image| Cover {
        order: image.hides,
        region: Region::of_box(image.bounds),
        is_patch: true,
        is_legend: false,
    });
    solids.into_iter().take(MOST_COVERS).map(of_shape).chain(images).collect()
}

fn has_writing(drawing: &Drawing, order: usize, bounds: Rect) -> bool {
    let is_letter = |shape: &Shape| {
        let is_intricate = shape.stroke.is_none() && shape.path.elements().len() >= FEWEST_ELEMENTS_OF_A_LETTER;
        is_intricate && bounds.contains_rect(shape.path.control_box())
    };
    let mut later = drawing.glyphs.iter().filter(|glyph| glyph.order > order).filter_map(|glyph| glyph.bounds());
    later.any(|glyph| bounds.contains(glyph.center())) || drawing.shapes[order + 1..].iter().any(is_letter)
}

impl Cover {
    fn hides(&self, part: &[PathEl], shape: &Shape) -> bool {
        let is_near = part.first().and_then(PathEl::end_point).is_some_and(|at| self.region.bounds.contains(at));
        if !is_near && !self.region.bounds.contains_rect(shape.clip) {
            return false;
        }
        // A frame along the edge of the cover is half seen.
        let reach = shape.stroke.map_or(0.0, |stroke| stroke.width / 2.0);
        let ink @ Rect { x0, y0, x1, y1 } = part.bounding_box().inset(reach).intersect(shape.clip).inset(-0.01);
        let is_covered = |at: Point| self.region.contains(at) || !ink.contains(at);
        [(x0, y0), (x1, y0), (x0, y1), (x1, y1)].into_iter().all(|corner| self.region.contains(corner.into()))
            && stretches(part, STEP, is_covered).is_none()
    }

    /// A curve loses the ends that a patch hides. A stretch in its middle stays, and is reported as unseen.
    fn leaves(&self, part: &[PathEl], shape: &Shape) -> Vec<PathEl> {
        if self.hides(part, shape) {
            return Vec::new();
        }
        let is_curve = self.is_patch && shape.fill.is_none() && part.last() != Some(&PathEl::ClosePath) && {
            let size = part.bounding_box().size();
            size.min_side() > 1.0 && size.max_side() > LARGEST_MARKER
        };
        let inner = self.region.bounds.inset(-shape.stroke.map_or(0.0, |stroke| stroke.width / 2.0));
        let open = is_curve.then(|| stretches(part, STEP, |at| !inner.contains(at))).flatten();
        open.filter(|open| parts(open).count() == 1).map_or_else(|| part.to_vec(), |open| open.elements().to_vec())
    }
}
