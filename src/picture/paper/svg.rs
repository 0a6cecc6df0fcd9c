//! SVG files. Nothing outside the file is loaded, not even a font, so it looks the same on every machine.

use std::io::Read;
use std::sync::atomic::{AtomicBool, Ordering};

use flate2::read::GzDecoder;
use image::RgbaImage;
use kurbo::{Affine, BezPath, Rect};
use resvg::tiny_skia::{self, PathSegment, Pixmap, Transform};
use resvg::usvg::{self, FontData, FontKey, Group, ImageHrefResolver, ImageKind, Node, Resolvers, Tree};
use skrifa::MetadataProvider;
use skrifa::instance::{LocationRef, Size};

use super::recorder::{Recorder, TooMuch};
use super::{Paper, rendered_area};
use crate::picture::decode::MOST_PIXELS;
use crate::picture::drawing::{Drawing, Image, Paint, Stroke};
use crate::picture::selection::Area;
use crate::picture::{Color, Picture, transparency};
use crate::text;

const LONGEST_TEXT: u64 = 128 << 20;
const GZIP: [u8; 2] = [0x1f, 0x8b];
/// How far into a file its root element is looked for.
const PREAMBLE: u64 = 16 << 10;

/// At most `most` bytes of the file, unpacked, and whether that went well.
fn unpacked(bytes: &[u8], most: u64) -> (Vec<u8>, bool) {
    let reader: Box<dyn Read> =
        if bytes.starts_with(&GZIP) { Box::new(GzDecoder::new(bytes)) } else { Box::new(bytes) };
    let mut plain = Vec::new();
    let is_sound = reader.take(most).read_to_end(&mut plain).is_ok();
    (plain, is_sound)
}

pub fn is_svg(bytes: &[u8]) -> bool {
    let start = text::decode(&unpacked(bytes, PREAMBLE).0);
    start.trim_start().starts_with('<') && (start.contains("<svg") || start.contains(":svg"))
}

/// One font stands in for all. It is about as wide as Helvetica and Arial.
struct BuiltInFont;

impl usvg::FontResolver for BuiltInFont {
    fn select_font(&self, _: &usvg::Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans_condensed::regular(), 0))
    }
}

pub struct Document {
    tree: Tree,
    has_links: bool,
}

impl Document {
    pub fn open(bytes: &[u8]) -> Result<Self, String> {
        let (plain, is_sound) = unpacked(bytes, LONGEST_TEXT + 1);
        if !is_sound {
            return Err("the file is damaged or cut short".into());
        }
        if plain.len() as u64 > LONGEST_TEXT {
            return Err(format!("it is beyond the limit of {} MB for an SVG", LONGEST_TEXT >> 20));
        }
        let has_links = AtomicBool::new(false);
        let refuse = || {
            has_links.store(true, Ordering::Relaxed);
            None
        };
        let embedded = ImageHrefResolver::default_data_resolver();
        let image_href = ImageHrefResolver {
            // A packed SVG within this one would be unpacked without a limit.
            resolve_data: Box::new(|kind, data, options, resolvers| {
                if data.starts_with(&GZIP) { refuse() } else { embedded(kind, data, options, resolvers) }
            }),
            resolve_string: Box::new(|_, _, _| refuse()),
        };
        let resolvers = Resolvers { image_href, font: &BuiltInFont };
        let tree = Tree::from_str(text::decode(&plain).trim_start(), &usvg::Options::default(), &resolvers);
        let tree = tree.map_err(|error| match error {
            usvg::Error::ParsingFailed(usvg::roxmltree::Error::NodesLimitReached)
            | usvg::Error::ElementsLimitReached => "the SVG has too many elements, or nests them too deeply".into(),
            usvg::Error::ParsingFailed(cause) => format!("the SVG is damaged or cut short ({cause})"),
            _ => error.to_string(),
        })?;
        super::svg_limits::check(&tree)?;
        Ok(Self { tree, has_links: has_links.load(Ordering::Relaxed) })
    }
}

impl Paper for Document {
    fn pages(&self) -> u32 {
        1
    }

    fn bounds(&self, _: u32) -> Result<Rect, String> {
        Ok(Rect::new(0.0, 0.0, self.tree.size().width().into(), self.tree.size().height().into()))
    }

    fn drawing(&self, page: u32) -> Result<Drawing, String> {
        let mut recorder = Recorder::default();
        let outermost = State { transform: Affine::IDENTITY, clip: self.bounds(page)?, opacity: 1.0 };
        record(self.tree.root(), outermost, &mut recorder)?;
        Ok(recorder.drawing)
    }

    fn render(&self, page: u32, area: Option<Area>) -> Result<Picture, String> {
        let bounds = self.bounds(page)?;
        let area = area.unwrap_or_else(|| rendered_area(bounds, &Drawing::default()));
        let [a, b, c, d, e, f] = area.transform().as_coeffs().map(|it| it as f32);
        let picture = Pixmap::new(area.size.width, area.size.height).and_then(|mut pixmap| {
            resvg::render(&self.tree, Transform::from_row(a, b, c, d, e, f), &mut pixmap.as_mut());
            let pixels = RgbaImage::from_raw(area.size.width, area.size.height, pixmap.take_demultiplied())?;
            Picture::new(transparency::flattened(pixels)?)
        });
        picture.ok_or_else(|| "the SVG has no size".into())
    }

    fn loss(&self) -> Option<String> {
        self.has_links.then(|| "the SVG links to images outside itself, which are not loaded".into())
    }
}

/// What a node inherits.
#[derive(Clone, Copy)]
struct State {
    transform: Affine,
    clip: Rect,
    opacity: f32,
}

impl State {
    fn within(self, group: &Group) -> Self {
        let transform = self.transform * affine(group.transform());
        let bounds = |clip: &usvg::ClipPath| {
            let inner = transform * affine(clip.transform()) * affine(clip.root().transform());
            clip.root().bounding_box().map_or(Rect::ZERO, |bounds| inner.transform_rect_bbox(rect(bounds)))
        };
        let clips = std::iter::successors(group.clip_path(), |clip| clip.clip_path());
        let clip = clips.map(bounds).fold(self.clip, |all, clip| all.intersect(clip));
        Self { transform, clip, opacity: self.opacity * group.opacity().get() }
    }

    fn paint(self, paint: &usvg::Paint, opacity: usvg::Opacity) -> Paint {
        let usvg::Paint::Color(color) = paint else { return Paint::PATTERN };
        let opacity = (255.0 * self.opacity * opacity.get()).round() as u8;
        Paint { color: Color([color.red, color.green, color.blue]), opacity }
    }
}

fn record(group: &Group, outer: State, recorder: &mut Recorder) -> Result<(), String> {
    let state = outer.within(group);
    recorder.count(0)?;
    for node in group.children() {
        match node {
            Node::Group(inner) => record(inner, state, recorder)?,
            Node::Path(path) if path.is_visible() => {
                let fill = path.fill().map(|fill| state.paint(fill.paint(), fill.opacity()));
                let stroke = path.stroke().map(|pen| {
                    let paint = state.paint(pen.paint(), pen.opacity());
                    Stroke::new(paint, pen.width().get(), pen.dasharray().unwrap_or_default(), state.transform)
                });
                recorder.shape(bezier(path.data()), state.transform, (fill, stroke), state.clip)?;
            }
            Node::Image(image) if image.is_visible() => match (image.kind(), image.size()) {
                (ImageKind::SVG(tree), _) => record(tree.root(), state, recorder)?,
                (_, size) if size.width() * size.height() > MOST_PIXELS as f32 => {
                    return Err(format!(
                        "its image of {} x {} pixels is beyond the limit",
                        size.width(),
                        size.height()
                    ));
                }
                (kind, size) => {
                    let placed = Image::new(size.width().into(), size.height().into(), state.transform, state.clip);
                    recorder.image(placed, matches!(kind, ImageKind::JPEG(_)))?;
                }
            },
            Node::Text(text) => record_text(text, state, recorder)?,
            Node::Path(_) | Node::Image(_) => {}
        }
    }
    Ok(())
}

fn record_text(text: &usvg::Text, state: State, recorder: &mut Recorder) -> Result<(), TooMuch> {
    let Ok(font) = skrifa::FontRef::new(dejavu::sans_condensed::regular()) else { return Ok(()) };
    let em = f64::from(font.metrics(Size::unscaled(), LocationRef::default()).units_per_em);
    let metrics = font.glyph_metrics(Size::unscaled(), LocationRef::default());
    let shown = text.layouted().iter().filter(|span| span.visible && span.fill.is_some() && state.opacity > 0.0);
    for glyph in shown.flat_map(|span| &span.positioned_glyphs) {
        let ink = metrics.bounds(glyph.id.into()).map(|ink| {
            Rect::new(ink.x_min.into(), ink.y_min.into(), ink.x_max.into(), ink.y_max.into())
                .scale_from_origin(1.0 / em)
        });
        let advance = f64::from(metrics.advance_width(glyph.id.into()).unwrap_or(0.0)) / em;
        let frame = (state.transform * affine(glyph.outline_transform())).pre_scale(em);
        recorder.glyph(glyph.text.clone(), frame, (ink.filter(|ink| !ink.is_zero_area()), advance), state.clip)?;
    }
    Ok(())
}

pub(super) fn affine(it: Transform) -> Affine {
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
