//! Vector art: what a PDF page or an SVG file shows, as geometry.

use std::sync::OnceLock;

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape as _};

use super::Color;
use super::pieces::{Piece, pieces};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Drawing {
    /// In the order of painting.
    pub shapes: Vec<Shape>,
    pub glyphs: Vec<Glyph>,
    pub images: Vec<Image>,
    /// Places at which a path has ink and the rendering shows bare paper, though no legend, curve or marker lies over it.
    pub unseen: Vec<Point>,
    pub(super) pieces: OnceLock<Vec<Piece>>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shape {
    pub path: BezPath,
    pub fill: Option<Paint>,
    pub stroke: Option<Stroke>,
    /// The box around what the clipping paths let through.
    pub clip: Rect,
    /// Where its own coordinates start. A marker that is stamped has its data point there.
    pub origin: Point,
    pub(super) coat: Coat,
}

/// How a shape's filling lies on what was painted before.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Coat {
    pub is_even_odd: bool,
    /// Whether nothing masks, blends or filters it, and only a rectangle clips it.
    pub is_plain: bool,
    pub hides_text: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Paint {
    pub color: Color,
    pub opacity: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stroke {
    pub paint: Paint,
    pub width: f64,
    /// The length of the first dash, and of the whole pattern. Zeros for a solid line.
    pub dashes: [f64; 2],
}

#[derive(Clone, Debug, PartialEq)]
pub struct Glyph {
    /// Empty where the font does not say.
    pub text: String,
    /// From its own plane, which is in ems and has the baseline along X and Y upward.
    pub frame: Affine,
    /// In its own plane. `None` for a space.
    pub ink: Option<Rect>,
    pub advance: f64,
    /// How many shapes were painted before it.
    pub order: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Image {
    pub bounds: Rect,
    /// Its pixels for each unit of length.
    pub resolution: f64,
    /// How many shapes were painted before it, if it is opaque.
    pub(super) hides: usize,
}

impl Paint {
    /// Stands for a hatching or a gradient.
    pub const PATTERN: Self = Self { color: Color([128; 3]), opacity: 254 };
}

impl Stroke {
    /// `width` and `dashes` are in the plane that `transform` starts from.
    pub fn new(paint: Paint, width: f32, dashes: &[f32], transform: Affine) -> Self {
        let scaled = |length: f32| f64::from(length) * scale_of(transform);
        let dashes = [dashes.first().copied().unwrap_or(0.0), dashes.iter().sum()].map(scaled);
        Self { paint, width: scaled(width), dashes }
    }
}

impl Shape {
    /// The box around what shows of its path.
    pub fn bounds(&self) -> Option<Rect> {
        let bounds = self.path.bounding_box();
        bounds.overlaps(self.clip).then(|| bounds.intersect(self.clip))
    }

    /// The rectangle that it hides, if it is an opaque one.
    pub fn cover(&self) -> Option<Rect> {
        let is_simple = self.path.elements().len() < 12 && self.is_solid();
        self.bounds().filter(|_| is_simple && self.path.area().abs() > 0.97 * self.path.bounding_box().area())
    }

    /// Whether it is opaque, and has one outline and so no holes.
    pub(super) fn is_solid(&self) -> bool {
        let is_opaque = self.fill.is_some_and(|fill| fill.opacity == u8::MAX) && self.coat.is_plain;
        is_opaque && parts(&self.path).filter(|part| part.len() > 1).nth(1).is_none()
    }
}

impl Glyph {
    pub fn bounds(&self) -> Option<Rect> {
        self.ink.map(|ink| self.frame.transform_rect_bbox(ink))
    }
}

impl Image {
    /// `transform` starts from the image's pixels.
    pub fn new(width: f64, height: f64, transform: Affine, clip: Rect) -> Self {
        let [a, b, c, d, ..] = transform.as_coeffs();
        let bounds = transform.transform_rect_bbox(Rect::new(0.0, 0.0, width, height)).intersect(clip);
        Self { bounds, resolution: 1.0 / a.hypot(b).min(c.hypot(d)), hides: 0 }
    }
}

impl Drawing {
    /// In the order of painting.
    pub fn pieces(&self) -> &[Piece] {
        self.pieces.get_or_init(|| pieces(&self.shapes))
    }

    /// What lies in `part`, moved and scaled.
    pub(super) fn cut(mut self, part: Rect, transform: Affine) -> Self {
        let scale = scale_of(transform);
        // Shapes are counted by the glyphs, so those outside stay, with nothing left to show.
        for shape in &mut self.shapes {
            if shape.bounds().is_none_or(|bounds| !bounds.overlaps(part)) {
                (shape.path, shape.fill, shape.stroke) = (BezPath::new(), None, None);
            }
            shape.path.apply_affine(transform);
            shape.clip = transform.transform_rect_bbox(shape.clip.intersect(part));
            shape.origin = transform * shape.origin;
            if let Some(stroke) = &mut shape.stroke {
                (stroke.width, stroke.dashes) = (stroke.width * scale, stroke.dashes.map(|length| length * scale));
            }
        }
        self.glyphs.retain(|glyph| part.contains(glyph.frame * Point::new(glyph.advance / 2.0, 0.3)));
        self.glyphs.iter_mut().for_each(|glyph| glyph.frame = transform * glyph.frame);
        self.unseen = self.unseen.iter().filter(|&&at| part.contains(at)).map(|&at| transform * at).collect();
        self.images.retain(|image| image.bounds.overlaps(part));
        for image in &mut self.images {
            image.bounds = transform.transform_rect_bbox(image.bounds.intersect(part));
            image.resolution /= scale;
        }
        Self { pieces: OnceLock::new(), ..self }
    }
}

/// What a path draws without lifting the pen.
pub(super) fn parts(path: &BezPath) -> impl Iterator<Item = &[PathEl]> {
    path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)))
}

/// How far apart two boxes are, level or upright.
pub fn gap(a: Rect, b: Rect) -> f64 {
    (a.x0 - b.x1).max(b.x0 - a.x1).max(a.y0 - b.y1).max(b.y0 - a.y1).max(0.0)
}

fn scale_of(transform: Affine) -> f64 {
    transform.determinant().abs().sqrt()
}
