//! Gathering what a page paints into a drawing.

use kurbo::{Affine, BezPath, ParamCurveExtrema, Point, Rect};

use crate::picture::drawing::{Drawing, Glyph, Image, Paint, Shape, Stroke};

/// Counted in segments of paths. Any other thing that is painted counts as several.
const MOST_WORK: usize = 12_000_000;
const WORK_OF_A_THING: usize = 4;
/// Only so many glyphs before a patch are checked for being hidden by it, and only by so many patches.
const LOOK_BACK: usize = 20_000;
const MOST_COVERS: usize = 2000;
/// Keeps every sum and product finite.
const FAR: Rect = Rect::new(-1e9, -1e9, 1e9, 1e9);

pub struct TooMuch;

impl From<TooMuch> for String {
    fn from(_: TooMuch) -> Self {
        format!("the page is beyond the limit of {} million segments", MOST_WORK / 1_000_000)
    }
}

#[derive(Default)]
pub struct Recorder {
    pub drawing: Drawing,
    work: usize,
    covers: usize,
}

impl Recorder {
    pub fn count(&mut self, segments: usize) -> Result<(), TooMuch> {
        self.work += WORK_OF_A_THING + segments;
        if self.work > MOST_WORK { Err(TooMuch) } else { Ok(()) }
    }

    pub fn shape(
        &mut self,
        path: BezPath,
        transform: Affine,
        (fill, stroke): (Option<Paint>, Option<Stroke>),
        clip: Rect,
    ) -> Result<(), TooMuch> {
        self.count(path.elements().len())?;
        let (fill, stroke) = (fill.filter(|it| it.opacity > 0), stroke.filter(|it| it.paint.opacity > 0));
        let shape = Shape { path: transform * path, fill, stroke, clip, origin: transform * Point::ZERO };
        let is_sound = shape.path.is_finite() && FAR.contains_rect(shape.path.control_box());
        if let Some(period) = stroke.map(|stroke| stroke.dashes[1]).filter(|&period| period > 0.0) {
            // The renderers cut out every dash, also beyond the page.
            let length: f64 = shape.path.segments().map(|part| part.bounding_box().size().max_side()).sum();
            self.count((length / period).min(MOST_WORK as f64) as usize)?;
        }
        if !is_sound || fill.is_none() && stroke.is_none() || clip.is_zero_area() || shape.bounds().is_none() {
            return Ok(());
        }
        shape.cover().inspect(|&cover| self.hide(cover));
        match self.drawing.shapes.last_mut() {
            Some(last) if last.stroke.is_none() && fill.is_none() && last.path == shape.path => last.stroke = stroke,
            _ => self.drawing.shapes.push(shape),
        }
        Ok(())
    }

    pub fn glyph(
        &mut self,
        text: String,
        frame: Affine,
        (ink, advance): (Option<Rect>, f64),
        clip: Rect,
    ) -> Result<(), TooMuch> {
        self.count(0)?;
        let glyph = Glyph { text, frame, ink, advance, order: self.drawing.shapes.len() };
        // Text that is filled and stroked comes twice.
        let is_new = self.drawing.glyphs.iter().rev().take(40).all(|old| old.frame != frame || old.ink != ink);
        let shows = glyph.bounds().is_none_or(|bounds| clip.contains(bounds.center()));
        if is_new && shows && frame.is_finite() && frame.determinant().is_normal() && advance.is_finite() {
            self.drawing.glyphs.push(glyph);
        }
        Ok(())
    }

    pub fn image(&mut self, image: Image, is_opaque: bool) -> Result<(), TooMuch> {
        self.count(0)?;
        if image.resolution.is_normal() && image.bounds.area().is_normal() {
            is_opaque.then(|| self.hide(image.bounds));
            self.drawing.images.push(image);
        }
        Ok(())
    }

    /// Text that is painted over says nothing: it is a label that was corrected, or a guess at a scan's words.
    fn hide(&mut self, cover: Rect) {
        let glyphs = &mut self.drawing.glyphs;
        if self.covers < MOST_COVERS && !glyphs.is_empty() {
            self.covers += 1;
            let is_hidden = |glyph: &mut Glyph| glyph.bounds().is_some_and(|bounds| cover.contains_rect(bounds));
            glyphs.extract_if(glyphs.len().saturating_sub(LOOK_BACK).., is_hidden).for_each(drop);
        }
    }
}
