//! From what the interpreter of a PDF page paints to a drawing.

use std::panic::resume_unwind;
use std::rc::Rc;

use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    self as interpret, BlendMode, CacheKey, ClipPath, Device, DrawMode, DrawProps, FillRule, ImageDrawProps, MaskType,
    SoftMask,
};
use kurbo::{Affine, BezPath, Rect, Shape};
use rustc_hash::FxHashMap;

use super::check_unpacked_size;
use crate::picture::Color;
use crate::picture::decode::MOST_PIXELS;
use crate::picture::drawing::{Drawing, Image, Paint, Stroke};
use crate::picture::paper::recorder::{Paints, Recorder};
use crate::picture::paper::sight::{MaskKind, Sight, Veil};
use crate::picture::paper::signs::is_marker;

const UNITS_PER_EM: f64 = 1000.0;

/// Why a page is not drawn to its end. The interpreter has no way to stop but to be unwound.
pub struct Stop(pub String);

fn or_stop(outcome: Result<(), impl Into<String>>) {
    outcome.unwrap_or_else(|cause| resume_unwind(Box::new(Stop(cause.into()))));
}

/// What is known of a glyph, in ems.
#[derive(Clone)]
struct Form {
    ink: Option<Rect>,
    /// Its outline, if it is a marker.
    marker: Option<BezPath>,
}

pub struct Listener {
    pub recorder: Recorder,
    page: Rect,
    clips: Vec<Sight>,
    /// The opacity and the masks of the groups within each other.
    groups: Vec<(f32, Sight)>,
    forms: FxHashMap<u128, Form>,
    veils: FxHashMap<u128, Option<Rc<Veil>>>,
}

impl Listener {
    pub fn new(page: Rect) -> Self {
        let (clips, groups, forms, veils) = Default::default();
        Self { recorder: Recorder::new(page), page, clips, groups, forms, veils }
    }

    fn clip(&self) -> Sight {
        self.clips.last().cloned().unwrap_or_else(|| Sight::new(self.page))
    }

    fn opacity(&self) -> f32 {
        self.groups.last().map_or(1.0, |group| group.0)
    }

    /// Without the clipping paths.
    fn layered(&mut self, mask: Option<&SoftMask>, blend_mode: BlendMode) -> Sight {
        let mut sight = self.groups.last().map_or_else(|| Sight::new(self.page), |group| group.1.clone());
        sight.is_translucent |= blend_mode != BlendMode::Normal;
        if let Some(mask) = mask {
            sight.mask(self.veil(mask));
        }
        sight
    }

    fn sight(&mut self, mask: Option<&SoftMask>, blend_mode: BlendMode) -> Sight {
        self.layered(mask, blend_mode).and(&self.clip())
    }

    fn veil(&mut self, mask: &SoftMask) -> Option<Rc<Veil>> {
        if let Some(known) = self.veils.get(&mask.cache_key()) {
            return known.clone();
        }
        // That also ends a mask that uses itself.
        self.veils.insert(mask.cache_key(), None);
        if mask.transfer_function().is_some() {
            return None;
        }
        let outer = (self.recorder.set_aside(), std::mem::take(&mut self.clips), std::mem::take(&mut self.groups));
        mask.interpret(self);
        let drawing = self.recorder.set_aside();
        (self.recorder.drawing, self.clips, self.groups) = outer;
        let kind = match mask.mask_type() {
            MaskType::Alpha => MaskKind::Alpha,
            MaskType::Luminosity => MaskKind::Luminosity(mask.background_color().to_rgba().to_rgba8()[..3] != [0; 3]),
        };
        let veil = Some(Rc::new(Veil::of_mask(&drawing, kind)));
        self.veils.insert(mask.cache_key(), veil.clone());
        veil
    }

    fn paint(&self, props: &DrawProps) -> Paint {
        let interpret::Paint::Color(color) = &props.paint else { return Paint::PATTERN };
        let [red, green, blue, alpha] = color.to_rgba().to_rgba8();
        Paint { color: Color([red, green, blue]), opacity: (f32::from(alpha) * self.opacity()).round() as u8 }
    }

    fn paints(&self, props: &DrawProps, mode: &DrawMode) -> Paints {
        let paint = self.paint(props);
        let (rule, pen) = match mode {
            DrawMode::Fill(rule) => (Some(rule), None),
            DrawMode::Stroke(pen) => (None, Some(pen)),
            DrawMode::FillAndStroke(rule, pen) => (Some(rule), Some(pen)),
            DrawMode::Invisible => (None, None),
        };
        Paints {
            fill: rule.map(|_| paint),
            is_even_odd: matches!(rule, Some(FillRule::EvenOdd)),
            stroke: pen.map(|pen| Stroke::new(paint, pen.line_width, &pen.dash_array, props.transform)),
        }
    }

    fn form<'a>(&mut self, glyph: &Glyph<'a>, text: &str, props: &DrawProps<'a>) -> Form {
        let key = match glyph {
            Glyph::Outline(outline) => outline.identifier().cache_key(),
            Glyph::Type3(program) => program.cache_key(),
        };
        let measure = || {
            let (outline, images) = match glyph {
                Glyph::Outline(outline) => (outline.outline().clone(), Vec::new()),
                Glyph::Type3(program) => {
                    let mut inner = Self::new(Rect::new(-1e8, -1e8, 1e8, 1e8));
                    program.interpret(&mut inner, Affine::IDENTITY, Affine::IDENTITY, &props.paint);
                    let Drawing { shapes, images, .. } = inner.recorder.drawing;
                    (shapes.into_iter().flat_map(|shape| shape.path).collect(), images)
                }
            };
            let outline: BezPath = Affine::scale(1.0 / UNITS_PER_EM) * outline;
            let drawn = Some(outline.bounding_box()).filter(|ink| ink.size().max_side() > 0.0);
            let boxes = images.iter().map(|image| image.bounds.scale_from_origin(1.0 / UNITS_PER_EM));
            let ink = boxes.chain(drawn).reduce(|all, part| all.union(part));
            Form { ink, marker: is_marker(text, &outline).then_some(outline) }
        };
        self.forms.entry(key).or_insert_with(measure).clone()
    }
}

impl<'a> Device<'a> for Listener {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let (paints, sight) = (self.paints(&props, mode), self.sight(props.soft_mask.as_ref(), props.blend_mode));
        or_stop(self.recorder.shape(path.clone(), props.transform, paints, &sight));
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let is_invisible = matches!(mode, DrawMode::Invisible) || self.paint(&props).opacity == 0;
        let sight = self.sight(props.soft_mask.as_ref(), props.blend_mode);
        or_stop(self.recorder.count(0));
        for glyph in run.glyphs().iter().filter(|_| !is_invisible) {
            let text = match glyph.as_unicode() {
                Some(BfString::Char(letter)) => letter.into(),
                Some(BfString::String(letters)) => letters,
                None => String::new(),
            };
            let advance = match &**glyph {
                Glyph::Outline(outline) => outline.advance_width(),
                Glyph::Type3(program) => program.advance_width(),
            };
            let Form { ink, marker } = self.form(glyph, &text, &props);
            let advance = advance.map_or(ink.map_or(0.0, |ink| ink.x1), |advance| f64::from(advance) / UNITS_PER_EM);
            let (frame, paints) =
                ((props.transform * glyph.transform()).pre_scale(UNITS_PER_EM), self.paints(&props, mode));
            or_stop(match marker {
                Some(outline) => self.recorder.shape(outline, frame, paints, &sight),
                None => self.recorder.glyph(text, frame, (ink, advance), &sight),
            });
        }
    }

    fn draw_image(&mut self, image: interpret::Image<'a, '_>, props: ImageDrawProps<'a>) {
        let (width, height) = (image.width(), image.height());
        if u64::from(width) * u64::from(height) > MOST_PIXELS {
            or_stop(Err(format!("its image of {width} x {height} pixels is beyond the limit")));
        }
        let is_opaque = match &image {
            interpret::Image::Raster(raster) => {
                or_stop(check_unpacked_size(raster.stream()));
                let masks = ["SMask", "Mask", "SMaskInData"];
                self.opacity() == 1.0 && !masks.iter().any(|&key| raster.stream().dict().contains_key(key))
            }
            interpret::Image::Stencil(stencil) => {
                or_stop(check_unpacked_size(stencil.stream()));
                false
            }
        };
        let sight = self.sight(props.soft_mask.as_ref(), props.blend_mode);
        let placed = Image::new(width.into(), height.into(), props.transform, sight.clip);
        or_stop(self.recorder.image(placed, is_opaque && sight.is_clear()));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        or_stop(self.recorder.count(clip.path.elements().len()));
        let mut sight = self.clip();
        sight.clip_to(&[(&clip.path, matches!(clip.fill, FillRule::EvenOdd))]);
        self.clips.push(sight);
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend_mode: BlendMode) {
        or_stop(self.recorder.count(0));
        let group = (self.opacity() * opacity, self.layered(mask.as_ref(), blend_mode));
        self.groups.push(group);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}
