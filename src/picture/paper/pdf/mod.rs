//! PDF files.

mod images;
mod listener;

use std::cell::Cell;
use std::collections::BTreeSet;
use std::io::{self, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use flate2::read::ZlibDecoder;
use hayro::hayro_interpret::{
    self as interpret, Context, InterpreterCache, InterpreterSettings, InterpreterWarning, RenderContent, TransformExt,
};
use hayro::hayro_syntax::object::{Array, Name, Object, Stream};
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError, Pdf};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::vello_cpu::{Pixmap, RasterizerSettings, RenderContext, Resources, TargetInit};
use hayro::{RenderCache, RenderSettings};
use image::RgbImage;
use kurbo::Rect;

use self::images::Inspector;
use self::listener::{Listener, Stop};
use super::{MOST_UNPACKED, Paper, rendered_area};
use crate::picture::Picture;
use crate::picture::drawing::Drawing;
use crate::picture::selection::Area;

/// Deflating shrinks nothing by more than this.
const BEST_RATIO: u64 = 1032;

pub fn is_pdf(bytes: &[u8]) -> bool {
    let is_markup = bytes.trim_ascii_start().starts_with(b"<");
    !is_markup && bytes[..bytes.len().min(1024)].windows(5).any(|window| window == b"%PDF-")
}

pub struct Document {
    pdf: Pdf,
    is_cut: bool,
    /// Whether a page that was looked at has any.
    has_images: Cell<bool>,
    losses: Arc<Mutex<BTreeSet<&'static str>>>,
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
        Ok(Self { pdf, is_cut, has_images: false.into(), losses: Arc::default() })
    }

    fn page(&self, number: u32) -> Result<&Page<'_>, String> {
        self.pdf.pages().get((number as usize).wrapping_sub(1)).ok_or_else(|| format!("there is no page {number}"))
    }

    fn has_cut_image(&self, page: &Page, bounds: Rect) -> bool {
        let (cache, mut inspector) = (InterpreterCache::new(), Inspector::default());
        let transform = page.initial_transform(true).to_kurbo();
        let mut context = Context::new(transform, bounds, &cache, page.xref(), self.settings());
        interpret::interpret_page(page, &mut context, &mut inspector);
        inspector.has_cut_image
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
            Ok(()) => {
                self.has_images.update(|before| before || !listener.recorder.drawing.images.is_empty());
                Ok(listener.recorder.drawing)
            }
            Err(stop) => Err(stop.downcast::<Stop>().map_or(format!("page {number} is damaged"), |stop| stop.0)),
        }
    }

    fn render(&self, number: u32, area: Option<Area>) -> Result<Picture, String> {
        let (page, bounds) = (self.page(number)?, self.bounds(number)?);
        let area = area.unwrap_or_else(|| rendered_area(bounds, &Drawing::default()));
        let (width, height) = (area.size.width as u16, area.size.height as u16);
        let losses = Arc::clone(&self.losses);
        let note = move |loss| _ = losses.lock().map(|mut losses| losses.insert(loss));
        if self.has_images.get() && self.has_cut_image(page, bounds) {
            note("an image on the page is damaged, and is drawn only in part");
        }
        let warning_sink = Arc::new(move |warning| match warning {
            InterpreterWarning::ImageDecodeFailure => note("an image on the page cannot be decoded, and is left out"),
            _ => note("a font of the page could not be read"),
        });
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
        let cut = self.is_cut.then_some("the file is cut short, so parts of the page may be missing");
        let losses: Vec<_> = cut.into_iter().chain(self.losses.lock().ok()?.iter().copied()).collect();
        (!losses.is_empty()).then(|| losses.join("; "))
    }
}
