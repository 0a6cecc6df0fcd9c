//! PDF files.

use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use flate2::read::ZlibDecoder;
use hayro::hayro_interpret::font::{Glyph, GlyphRun};
use hayro::hayro_interpret::hayro_cmap::BfString;
use hayro::hayro_interpret::{
    self as interpret, BlendMode, CacheKey, ClipPath, Context, Device, DrawMode, DrawProps, ImageDrawProps,
    InterpreterCache, InterpreterSettings, InterpreterWarning, RenderContent, SoftMask, TransformExt,
};
use hayro::hayro_syntax::object::{Array, Name, Object, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use image::RgbImage;
use kurbo::{Affine, BezPath, Rect, Shape};
use rustc_hash::FxHashMap;

use super::recorder::Recorder;
use super::{MOST_UNPACKED, Paper, rendered_area};
use crate::picture::decode::MOST_PIXELS;
use crate::picture::drawing::{Drawing, Image, Paint, Stroke};
use crate::picture::selection::Area;
use crate::picture::{Color, Picture};

const UNITS_PER_EM: f64 = 1000.0;
/// Deflating shrinks nothing by more than this.
const BEST_RATIO: u64 = 1032;

pub fn is_pdf(bytes: &[u8]) -> bool {
    let is_markup = bytes.trim_ascii_start().starts_with(b"<");
    !is_markup && bytes[..bytes.len().min(1024)].windows(5).any(|window| window == b"%PDF-")
}

pub struct Document {
    pdf: Pdf,
    is_cut: bool,
    has_lost: Arc<AtomicBool>,
}

impl Document {
    pub fn open(bytes: Vec<u8>) -> Result<Self, String> {
        let is_cut = !bytes.windows(5).rev().take(4096).any(|window| window == b"%%EOF");
        let damaged = || if is_cut { "the file is cut short" } else { "the file is damaged" };
        let pdf = Pdf::new(bytes).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected) => {
                "it is locked with a password: save a copy without one"
            }
            LoadPdfError::Decryption(_) => "it is encrypted in a way that cannot be read",
            LoadPdfError::Invalid => damaged(),
        })?;
        if pdf.pages().is_empty() {
            return Err(format!("{}: it has no pages", damaged()));
        }
        // Images are checked when a page uses them, since a book of scans has so many.
        for stream in pdf.objects().into_iter().filter_map(Object::into_stream) {
            if stream.dict().get::<Name>("Subtype").is_none_or(|kind| kind.as_str() != "Image") {
                check_unpacked_size(&stream)?;
            }
        }
        Ok(Self { pdf, is_cut, has_lost: Arc::default() })
    }

    fn page(&self, number: u32) -> Result<&Page<'_>, String> {
        self.pdf.pages().get((number as usize).wrapping_sub(1)).ok_or_else(|| format!("there is no page {number}"))
    }

    /// Without annotations, which are a reader's and not the author's.
    fn settings(&self) -> InterpreterSettings {
        InterpreterSettings { render_content: RenderContent::PAGE, ..InterpreterSettings::default() }
    }
}

/// The parser unpacks a stream whole, however large that makes it.
fn check_unpacked_size(stream: &Stream) -> Result<(), String> {
    let filters: Vec<Name> = match stream.dict().get::<Array>("Filter") {
        Some(filters) => filters.iter().collect(),
        None => Vec::from_iter(stream.dict().get("Filter")),
    };
    let layers = filters.iter().take(8).take_while(|name| matches!(name.as_str(), "FlateDecode" | "Fl")).count();
    let packed = stream.raw_data();
    if (packed.len() as u64).saturating_mul(BEST_RATIO.saturating_pow(layers as u32)) <= MOST_UNPACKED {
        return Ok(());
    }
    let plain: Box<dyn Read> = Box::new(&*packed);
    let mut unpacked = (0..layers).fold(plain, |inner, _| Box::new(ZlibDecoder::new(inner))).take(MOST_UNPACKED);
    // The parser makes the best of a damaged stream.
    let _ = io::copy(&mut unpacked, &mut io::sink());
    if unpacked.limit() == 0 {
        Err(format!("a part of it unpacks to more than {} MB", MOST_UNPACKED >> 20))
    } else {
        Ok(())
    }
}

impl Paper for Document {
    fn pages(&self) -> u32 {
        self.pdf.pages().len() as u32
    }

    fn bounds(&self, page: u32) -> Result<Rect, String> {
        let (width, height) = self.page(page)?.render_dimensions();
        Ok(Rect::new(0.0, 0.0, width.into(), height.into()))
    }

    fn drawing(&self, number: u32) -> Result<Drawing, String> {
        let (page, bounds, cache) = (self.page(number)?, self.bounds(number)?, InterpreterCache::new());
        let transform = page.initial_transform(true).to_kurbo();
        let mut context = Context::new(transform, bounds, &cache, page.xref(), self.settings());
        let mut listener = Listener::new(bounds);
        match catch_unwind(AssertUnwindSafe(|| interpret::interpret_page(page, &mut context, &mut listener))) {
            Ok(()) => Ok(listener.recorder.drawing),
            Err(stop) => Err(stop.downcast::<Stop>().map_or(format!("page {number} is damaged"), |stop| stop.0)),
        }
    }

    fn render(&self, number: u32, area: Option<Area>) -> Result<Picture, String> {
        let (page, bounds) = (self.page(number)?, self.bounds(number)?);
        let area = area.unwrap_or_else(|| rendered_area(bounds, &Drawing::default()));
        let (width, height) = (area.size.width as u16, area.size.height as u16);
        let has_lost = Arc::clone(&self.has_lost);
        let warning_sink = Arc::new(move |_: InterpreterWarning| has_lost.store(true, Ordering::Relaxed));
        let settings = InterpreterSettings { warning_sink, ..self.settings() };
        // Hinting and caching move glyphs to whole pixels.
        let exact = RenderSettings { hinting: false, glyph_caching: false, ..RenderSettings::default() };
        let (mut context, mut pixmap) = (RenderContext::new(width, height), Pixmap::new(width, height));
        let transform = area.transform() * page.initial_transform(true).to_kurbo();
        hayro::render_into(page, &RenderCache::new(), &settings, &exact, &mut context, transform);
        context.flush();
        let on_white = RasterizerSettings { target_init: TargetInit::Clear(WHITE), ..RasterizerSettings::default() };
        context.render_with(&mut pixmap, &mut Resources::default(), on_white);
        let levels = pixmap.data().iter().flat_map(|pixel| [pixel.r, pixel.g, pixel.b]).collect();
        let pixels = RgbImage::from_raw(width.into(), height.into(), levels);
        pixels.and_then(Picture::new).ok_or_else(|| "the page has no size".into())
    }

    fn loss(&self) -> Option<String> {
        let lost = self.has_lost.load(Ordering::Relaxed).then_some("a font or an image of the page could not be read");
        self.is_cut.then_some("the file is cut short, so parts of the page may be missing").or(lost).map(Into::into)
    }
}

/// Why a page is not drawn to its end. The interpreter has no way to stop but to be unwound.
struct Stop(String);

fn or_stop(outcome: Result<(), impl Into<String>>) {
    outcome.unwrap_or_else(|cause| resume_unwind(Box::new(Stop(cause.into()))));
}

struct Listener {
    recorder: Recorder,
    page: Rect,
    clips: Vec<Rect>,
    opacities: Vec<f32>,
    /// The ink of the glyphs that were seen.
    inks: FxHashMap<u128, Option<Rect>>,
}

impl Listener {
    fn new(page: Rect) -> Self {
        Self { recorder: Recorder::default(), page, clips: Vec::new(), opacities: Vec::new(), inks: Default::default() }
    }

    fn clip(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.page)
    }

    fn opacity(&self) -> f32 {
        self.opacities.last().copied().unwrap_or(1.0)
    }

    fn paint(&self, props: &DrawProps) -> Paint {
        let interpret::Paint::Color(color) = &props.paint else { return Paint::PATTERN };
        let [red, green, blue, alpha] = color.to_rgba().to_rgba8();
        Paint { color: Color([red, green, blue]), opacity: (f32::from(alpha) * self.opacity()).round() as u8 }
    }

    /// In ems.
    fn ink<'a>(&mut self, glyph: &Glyph<'a>, props: &DrawProps<'a>) -> Option<Rect> {
        let key = match glyph {
            Glyph::Outline(outline) => outline.identifier().cache_key(),
            Glyph::Type3(program) => program.cache_key(),
        };
        if let Some(&known) = self.inks.get(&key) {
            return known;
        }
        let ink = match glyph {
            Glyph::Outline(outline) => Some(outline.outline().bounding_box()).filter(|ink| !ink.is_zero_area()),
            Glyph::Type3(program) => {
                let mut inner = Self::new(Rect::new(-1e8, -1e8, 1e8, 1e8));
                program.interpret(&mut inner, Affine::IDENTITY, Affine::IDENTITY, &props.paint);
                let Drawing { shapes, images, .. } = inner.recorder.drawing;
                let parts = shapes.iter().filter_map(|shape| shape.bounds()).chain(images.iter().map(|it| it.bounds));
                parts.reduce(|all, part| all.union(part))
            }
        };
        *self.inks.entry(key).or_insert(ink.map(|ink| ink.scale_from_origin(1.0 / UNITS_PER_EM)))
    }
}

impl<'a> Device<'a> for Listener {
    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let paint = self.paint(&props);
        let stroke = |it: &interpret::StrokeProps| Stroke::new(paint, it.line_width, &it.dash_array, props.transform);
        let paints = match mode {
            DrawMode::Fill(_) => (Some(paint), None),
            DrawMode::Stroke(pen) => (None, Some(stroke(pen))),
            DrawMode::FillAndStroke(_, pen) => (Some(paint), Some(stroke(pen))),
            DrawMode::Invisible => (None, None),
        };
        or_stop(self.recorder.shape(path.clone(), props.transform, paints, self.clip()));
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        let is_invisible = matches!(mode, DrawMode::Invisible) || self.paint(&props).opacity == 0;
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
            let ink = self.ink(glyph, &props);
            let advance = advance.map_or(ink.map_or(0.0, |ink| ink.x1), |advance| f64::from(advance) / UNITS_PER_EM);
            let frame = (props.transform * glyph.transform()).pre_scale(UNITS_PER_EM);
            or_stop(self.recorder.glyph(text, frame, (ink, advance), self.clip()));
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
                self.opacity() == 1.0 && !["SMask", "Mask"].iter().any(|&key| raster.stream().dict().contains_key(key))
            }
            interpret::Image::Stencil(stencil) => {
                or_stop(check_unpacked_size(stencil.stream()));
                false
            }
        };
        or_stop(self.recorder.image(Image::new(width.into(), height.into(), props.transform, self.clip()), is_opaque));
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        or_stop(self.recorder.count(clip.path.elements().len()));
        self.clips.push(self.clip().intersect(clip.path.bounding_box()));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, _: Option<SoftMask<'a>>, _: BlendMode) {
        or_stop(self.recorder.count(0));
        self.opacities.push(self.opacity() * opacity);
    }

    fn pop_transparency_group(&mut self) {
        self.opacities.pop();
    }
}
