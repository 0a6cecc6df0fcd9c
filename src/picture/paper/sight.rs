//! What clipping paths and masks let through.

use std::cell::Cell;
use std::rc::Rc;

use kurbo::{BezPath, Point, Rect, Shape as _, Vec2};

use super::region::{Region, grid, stretches};
use crate::picture::drawing::{Drawing, Paint, Shape, parts};

/// Ink that a mask leaves less of than this, of 255, is not seen.
const FAINTEST: u32 = 8;
/// As shares of the page's long side: the largest marker, and how often a line is looked at.
const MARKER: f64 = 0.03;
const STEP: f64 = 0.002;
/// Within each other. Further ones are not looked through.
const MOST_VEILS: usize = 32;

/// A mask, or a clipping path that is no rectangle.
pub struct Veil {
    /// From the bottom up, each with whether it lets ink through.
    layers: Vec<(Region, bool)>,
    shows_elsewhere: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub enum MaskKind {
    Alpha,
    /// Tells whether the background is light.
    Luminosity(bool),
}

impl Veil {
    /// Where the mask is hard to know, as under its images, ink counts as seen.
    pub fn of_mask(mask: &Drawing, kind: MaskKind) -> Self {
        let passes = |paint: Paint| {
            let level = if kind == MaskKind::Alpha { u8::MAX } else { paint.color.luma() };
            u32::from(level) * u32::from(paint.opacity) >= FAINTEST * 255
        };
        let mut layers = Vec::new();
        for shape in &mask.shapes {
            if let Some(fill) = shape.fill.filter(|&it| passes(it) || it.opacity == u8::MAX && shape.coat.is_plain) {
                layers.push((Region::new(&shape.path, shape.coat.is_even_odd, shape.clip), passes(fill)));
            }
            let pen = shape.stroke.filter(|stroke| passes(stroke.paint)).zip(shape.bounds());
            layers.extend(pen.map(|(stroke, bounds)| (Region::of_box(bounds.inset(stroke.width / 2.0)), true)));
        }
        let others =
            mask.images.iter().map(|image| image.bounds).chain(mask.glyphs.iter().filter_map(|it| it.bounds()));
        layers.extend(others.map(|bounds| (Region::of_box(bounds), true)));
        Self { layers, shows_elsewhere: kind == MaskKind::Luminosity(true) }
    }

    fn shows(&self, at: Point, effort: &Cell<usize>) -> bool {
        let holds = |(region, _): &&(Region, bool)| {
            effort.set(effort.get().saturating_sub(if region.bounds.contains(at) { region.corners() } else { 1 }));
            region.contains(at)
        };
        self.layers.iter().rev().find(holds).map_or(self.shows_elsewhere, |layer| layer.1)
    }
}

/// All that lies between a thing that is painted and the viewer.
#[derive(Clone)]
pub struct Sight {
    pub clip: Rect,
    veils: Vec<Rc<Veil>>,
    /// Whether even opaque paint may let through what is under it.
    pub is_translucent: bool,
}

impl Sight {
    pub fn new(clip: Rect) -> Self {
        Self { clip, veils: Vec::new(), is_translucent: false }
    }

    /// Through the paths together, each with whether it is filled by the even-odd rule.
    pub fn clip_to(&mut self, paths: &[(&BezPath, bool)]) {
        let bounds = paths.iter().map(|(path, _)| path.bounding_box()).reduce(|all, it| all.union(it));
        self.clip = self.clip.intersect(bounds.unwrap_or_default());
        let is_box =
            |path: &BezPath| path.elements().len() < 8 && path.area().abs() > 0.999 * path.bounding_box().area();
        if !matches!(paths, [(only, _)] if is_box(only)) {
            let layers = paths.iter().map(|(path, rule)| (Region::new(path, *rule, self.clip), true)).collect();
            self.add([Rc::new(Veil { layers, shows_elsewhere: false })]);
        }
    }

    /// `None` for a mask that cannot be told.
    pub fn mask(&mut self, veil: Option<Rc<Veil>>) {
        self.add(veil);
        self.is_translucent = true;
    }

    /// Through another sight as well.
    pub fn and(mut self, other: &Self) -> Self {
        self.add(other.veils.iter().cloned());
        Self {
            clip: self.clip.intersect(other.clip),
            is_translucent: self.is_translucent || other.is_translucent,
            ..self
        }
    }

    fn add(&mut self, veils: impl IntoIterator<Item = Rc<Veil>>) {
        self.veils.extend(veils);
        self.veils.truncate(MOST_VEILS);
    }

    pub fn is_clear(&self) -> bool {
        self.veils.is_empty() && !self.is_translucent
    }

    /// Each look takes from `effort`. Once that is spent, everything counts as seen.
    pub fn shows(&self, at: Point, effort: &Cell<usize>) -> bool {
        effort.get() == 0 || self.veils.iter().all(|veil| veil.shows(at, effort))
    }

    /// Cuts the lines of a shape to what is seen. Its markers and areas stay whole, unless nothing of them is seen.
    pub fn trim(&self, shape: &mut Shape, page: Rect, effort: &Cell<usize>) {
        shape.coat.is_plain = !self.is_translucent;
        if self.veils.is_empty() {
            return;
        }
        let (side, reach) = (page.size().max_side(), shape.stroke.map_or(0.0, |stroke| stroke.width / 2.0));
        // A frame that runs along the edge is half seen.
        let around = [(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)].map(|way| Vec2::from(way) * reach);
        let shows_pen = |at: Point| around.iter().any(|&way| self.shows(at + way, effort));
        let mut kept = Vec::new();
        for part in parts(&shape.path) {
            let bounds = part.bounding_box();
            let is_small = bounds.size().max_side() < MARKER * side;
            if is_small || shape.fill.is_some() && part.len() > 2 {
                let samples = grid(bounds.intersect(self.clip), if is_small { 3 } else { 16 });
                let seen: Vec<bool> = samples.map(|at| self.shows(at, effort)).collect();
                shape.coat.is_plain &= !seen.contains(&false) && effort.get() > 0;
                kept.extend(if seen.contains(&true) { part } else { &[] });
            } else {
                kept.extend(stretches(part, STEP * side, shows_pen).as_ref().map_or(part, BezPath::elements));
            }
        }
        shape.path = BezPath::from_vec(kept);
    }
}
