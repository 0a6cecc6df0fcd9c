//! From the tree of an SVG to a drawing.

use std::rc::Rc;

use kurbo::{Affine, BezPath, Rect};
use resvg::tiny_skia::{self, PathSegment, Transform};
use resvg::usvg::{self, BlendMode, FillRule, Group, ImageKind, MaskType, Node, Tree};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::picture::Color;
use crate::picture::decode::MOST_PIXELS;
use crate::picture::drawing::{Drawing, Image, Paint, Stroke};
use crate::picture::paper::recorder::{Halt, Paints, Recorder};
use crate::picture::paper::sight::{MaskKind, Sight, Veil};
use crate::picture::paper::signs::is_marker_sign;

pub fn drawing(tree: &Tree, page: Rect) -> Result<Drawing, String> {
    let mut recorder = Recorder::new(page);
    record(tree.root(), &State { transform: Affine::IDENTITY, sight: Sight::new(page), opacity: 1.0 }, &mut recorder)?;
    Ok(recorder.drawing)
}

/// What a node inherits.
struct State {
    transform: Affine,
    sight: Sight,
    opacity: f32,
}

impl State {
    fn within(&self, group: &Group, recorder: &mut Recorder) -> Result<Self, String> {
        let (transform, mut sight) = (self.transform * affine(group.transform()), self.sight.clone());
        let mut apart = |root: &Group, transform: Affine, clip: Rect| {
            let outer = recorder.set_aside();
            record(root, &Self { transform, sight: Sight::new(clip), opacity: 1.0 }, recorder)?;
            Ok::<_, String>(std::mem::replace(&mut recorder.drawing, outer))
        };
        for clip in std::iter::successors(group.clip_path(), |clip| clip.clip_path()) {
            let Drawing { shapes, glyphs, .. } = apart(clip.root(), transform * affine(clip.transform()), sight.clip)?;
            let letters = glyphs.iter().filter_map(|glyph| Some(kurbo::Shape::to_path(&glyph.bounds()?, 1.0)));
            let letters: Vec<_> = letters.collect();
            let paths = shapes.iter().map(|shape| (&shape.path, shape.coat.is_even_odd));
            sight.clip_to(&paths.chain(letters.iter().map(|path| (path, false))).collect::<Vec<_>>());
        }
        for mask in std::iter::successors(group.mask(), |mask| mask.mask()) {
            let bounds = transform.transform_rect_bbox(rect(mask.rect().to_rect())).intersect(sight.clip);
            let kind = if mask.kind() == MaskType::Alpha { MaskKind::Alpha } else { MaskKind::Luminosity(false) };
            sight.mask(Some(Rc::new(Veil::of_mask(&apart(mask.root(), transform, bounds)?, kind))));
        }
        sight.is_translucent |= group.blend_mode() != BlendMode::Normal || !group.filters().is_empty();
        Ok(Self { transform, sight, opacity: self.opacity * group.opacity().get() })
    }

    fn paint(&self, paint: &usvg::Paint, opacity: usvg::Opacity) -> Paint {
        let usvg::Paint::Color(color) = paint else { return Paint::PATTERN };
        let opacity = (255.0 * self.opacity * opacity.get()).round() as u8;
        Paint { color: Color([color.red, color.green, color.blue]), opacity }
    }

    fn paints(&self, fill: Option<&usvg::Fill>, pen: Option<&usvg::Stroke>) -> Paints {
        let stroke = |pen: &usvg::Stroke| {
            let paint = self.paint(pen.paint(), pen.opacity());
            Stroke::new(paint, pen.width().get(), pen.dasharray().unwrap_or_default(), self.transform)
        };
        Paints {
            fill: fill.map(|fill| self.paint(fill.paint(), fill.opacity())),
            is_even_odd: fill.is_some_and(|fill| fill.rule() == FillRule::EvenOdd),
            stroke: pen.map(stroke),
        }
    }
}

fn record(group: &Group, outer: &State, recorder: &mut Recorder) -> Result<(), String> {
    recorder.count(0)?;
    let state = &outer.within(group, recorder)?;
    for node in group.children() {
        match node {
            Node::Group(inner) => record(inner, state, recorder)?,
            Node::Path(path) if path.is_visible() => {
                let paints = state.paints(path.fill(), path.stroke());
                recorder.shape(bezier(path.data()), state.transform, paints, &state.sight)?;
            }
            Node::Image(image) if image.is_visible() => match (image.kind(), image.size()) {
                (ImageKind::SVG(tree), _) => record(tree.root(), state, recorder)?,
                (_, size) if size.width() * size.height() > MOST_PIXELS as f32 => {
                    let (width, height) = (size.width(), size.height());
                    return Err(format!("its image of {width} x {height} pixels is beyond the limit"));
                }
                (kind, size) => {
                    let placed =
                        Image::new(size.width().into(), size.height().into(), state.transform, state.sight.clip);
                    recorder.image(placed, is_opaque(kind) && state.opacity == 1.0 && state.sight.is_clear())?;
                }
            },
            Node::Text(text) => record_text(text, state, recorder)?,
            Node::Path(_) | Node::Image(_) => {}
        }
    }
    Ok(())
}

fn is_opaque(kind: &ImageKind) -> bool {
    use image::ImageDecoder;
    match kind {
        ImageKind::PNG(data) => image::codecs::png::PngDecoder::new(std::io::Cursor::new(&data[..]))
            .is_ok_and(|decoder| !decoder.color_type().has_alpha()),
        kind => matches!(kind, ImageKind::JPEG(_)),
    }
}

fn record_text(text: &usvg::Text, state: &State, recorder: &mut Recorder) -> Result<(), Halt> {
    let Ok(font) = FontRef::new(dejavu::sans_condensed::regular()) else { return Ok(()) };
    let em = f64::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
    let metrics = font.glyph_metrics(Size::unscaled(), LocationRef::default());
    let shown = text.layouted().iter().filter(|span| span.visible && state.opacity > 0.0);
    for (span, glyph) in shown.flat_map(|span| span.positioned_glyphs.iter().map(move |glyph| (span, glyph))) {
        let transform = state.transform * affine(glyph.outline_transform());
        if let Some(outline) = glyph.text.parse().is_ok_and(is_marker_sign).then(|| outline(&font, glyph.id.into())) {
            recorder.shape(outline, transform, state.paints(span.fill.as_ref(), span.stroke.as_ref()), &state.sight)?;
        } else if span.fill.is_some() {
            let ink = metrics.bounds(glyph.id.into()).map(|ink| {
                Rect::new(ink.x_min.into(), ink.y_min.into(), ink.x_max.into(), ink.y_max.into())
                    .scale_from_origin(1.0 / em)
            });
            let advance = f64::from(metrics.advance_width(glyph.id.into()).unwrap_or(0.0)) / em;
            let measures = (ink.filter(|ink| !ink.is_zero_area()), advance);
            recorder.glyph(glyph.text.clone(), transform.pre_scale(em), measures, &state.sight)?;
        }
    }
    Ok(())
}

/// In the units of the font.
fn outline(font: &FontRef, id: GlyphId) -> BezPath {
    let (mut elements, mut path) = (Vec::new(), BezPath::new());
    font.outline_glyphs().get(id).and_then(|glyph| glyph.draw(Size::unscaled(), &mut elements).ok());
    let point = |x: f32, y: f32| (f64::from(x), f64::from(y));
    for element in elements {
        match element {
            PathElement::MoveTo { x, y } => path.move_to(point(x, y)),
            PathElement::LineTo { x, y } => path.line_to(point(x, y)),
            PathElement::QuadTo { cx0, cy0, x, y } => path.quad_to(point(cx0, cy0), point(x, y)),
            PathElement::CurveTo { cx0, cy0, cx1, cy1, x, y } => {
                path.curve_to(point(cx0, cy0), point(cx1, cy1), point(x, y))
            }
            PathElement::Close => path.close_path(),
        }
    }
    path
}

pub fn affine(it: Transform) -> Affine {
    Affine::new([it.sx, it.ky, it.kx, it.sy, it.tx, it.ty].map(f64::from))
}

fn rect(it: tiny_skia::Rect) -> Rect {
    Rect::new(it.left().into(), it.top().into(), it.right().into(), it.bottom().into())
}

fn bezier(data: &tiny_skia::Path) -> BezPath {
    let (mut path, point) = (BezPath::new(), |it: tiny_skia::Point| (f64::from(it.x), f64::from(it.y)));
    for segment in data.segments() {
        match segment {
            PathSegment::MoveTo(to) => path.move_to(point(to)),
            PathSegment::LineTo(to) => path.line_to(point(to)),
            PathSegment::QuadTo(by, to) => path.quad_to(point(by), point(to)),
            PathSegment::CubicTo(first, second, to) => path.curve_to(point(first), point(second), point(to)),
            PathSegment::Close => path.close_path(),
        }
    }
    path
}
