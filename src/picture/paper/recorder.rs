//! Gathering what a page paints into a drawing.

use std::cell::Cell;

use kurbo::{Affine, BezPath, ParamCurveExtrema, Point, Rect};

use super::sight::Sight;
use super::signs::corrected;
use crate::picture::drawing::{Coat, Drawing, Glyph, Image, Paint, Shape, Stroke};
use crate::progress::{Progress, Stopped};

/// Counted in segments of paths. Any other thing that is painted counts as several.
const MOST_WORK: usize = 12_000_000;
const WORK_OF_A_THING: usize = 4;
/// Only so many glyphs before a patch are checked for being hidden by it, and only by so many patches.
const LOOK_BACK: usize = 20_000;
const MOST_COVERS: usize = 2000;
/// In corners of outlines that are looked at.
const MOST_EFFORT: usize = 400_000_000;
/// Keeps every sum and product finite.
const FAR: Rect = Rect::new(-1e9, -1e9, 1e9, 1e9);

/// Why a page is not recorded to its end.
pub enum Halt {
    TooMuch,
    Stopped,
}

impl From<Halt> for String {
    fn from(halt: Halt) -> Self {
        match halt {
            Halt::TooMuch => format!("the page is beyond the limit of {} million segments", MOST_WORK / 1_000_000),
            Halt::Stopped => Stopped.to_string(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Paints {
    pub fill: Option<Paint>,
    pub is_even_odd: bool,
    pub stroke: Option<Stroke>,
}

pub struct Recorder {
    pub drawing: Drawing,
    page: Rect,
    work: usize,
    covers: usize,
    /// What is left for looking through masks and clipping paths.
    effort: Cell<usize>,
    progress: Progress,
}

impl Recorder {
    pub fn new(page: Rect) -> Self {
        Self {
            drawing: Drawing::default(),
            page,
            work: 0,
            covers: 0,
            effort: MOST_EFFORT.into(),
            progress: Progress::of_thread(),
        }
    }

    /// Starts another drawing, as of a mask, within the same limits. Gives the one so far, to be put back.
    pub fn set_aside(&mut self) -> Drawing {
        std::mem::take(&mut self.drawing)
    }

    pub fn count(&mut self, segments: usize) -> Result<(), Halt> {
        self.work += WORK_OF_A_THING + segments;
        if self.progress.is_stopped() {
            return Err(Halt::Stopped);
        }
        if self.work > MOST_WORK { Err(Halt::TooMuch) } else { Ok(()) }
    }

    pub fn shape(&mut self, path: BezPath, transform: Affine, paints: Paints, sight: &Sight) -> Result<(), Halt> {
        self.count(path.elements().len())?;
        let (fill, stroke) = (paints.fill.filter(|it| it.opacity > 0), paints.stroke.filter(|it| it.paint.opacity > 0));
        let (clip, coat) = (sight.clip, Coat { is_even_odd: paints.is_even_odd, ..Coat::default() });
        let mut shape = Shape { path: transform * path, fill, stroke, clip, origin: transform * Point::ZERO, coat };
        let is_sound = shape.path.is_finite() && FAR.contains_rect(shape.path.control_box());
        if let Some(period) = stroke.map(|stroke| stroke.dashes[1]).filter(|&period| period > 0.0) {
            // The renderers cut out every dash, also beyond the page.
            let length: f64 = shape.path.segments().map(|part| part.bounding_box().size().max_side()).sum();
            self.count((length / period).min(MOST_WORK as f64) as usize)?;
        }
        if !is_sound || fill.is_none() && stroke.is_none() || clip.is_zero_area() || shape.bounds().is_none() {
            return Ok(());
        }
        sight.trim(&mut shape, self.page, &self.effort);
        if shape.path.elements().is_empty() {
            return Ok(());
        }
        shape.coat.hides_text = shape.cover().is_some_and(|cover| self.hide(cover));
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
        sight: &Sight,
    ) -> Result<(), Halt> {
        self.count(0)?;
        let glyph = Glyph { text: corrected(text, ink), frame, ink, advance, order: self.drawing.shapes.len() };
        // Text that is filled and stroked comes twice.
        let is_new = self.drawing.glyphs.iter().rev().take(40).all(|old| old.frame != frame || old.ink != ink);
        let shows = glyph
            .bounds()
            .map(|it| it.center())
            .is_none_or(|at| sight.clip.contains(at) && sight.shows(at, &self.effort));
        if is_new && shows && frame.is_finite() && frame.determinant().is_normal() && advance.is_finite() {
            self.drawing.glyphs.push(glyph);
        }
        Ok(())
    }

    pub fn image(&mut self, mut image: Image, is_opaque: bool) -> Result<(), Halt> {
        self.count(0)?;
        if image.resolution.is_normal() && image.bounds.area().is_normal() {
            if is_opaque {
                self.hide(image.bounds);
                image.hides = self.drawing.shapes.len();
            }
            self.drawing.images.push(image);
        }
        Ok(())
    }

    /// Text that is painted over says nothing: it is a label that was corrected, or a guess at a scan's words.
    /// Tells whether there was any.
    fn hide(&mut self, cover: Rect) -> bool {
        let (count, glyphs) = (self.drawing.glyphs.len(), &mut self.drawing.glyphs);
        if self.covers < MOST_COVERS && !glyphs.is_empty() {
            self.covers += 1;
            let is_hidden = |glyph: &mut Glyph| glyph.bounds().is_some_and(|bounds| cover.contains_rect(bounds));
            glyphs.extract_if(glyphs.len().saturating_sub(LOOK_BACK).., is_hidden).for_each(drop);
        }
        glyphs.len() < count
    }
}
