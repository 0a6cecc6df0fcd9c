//! Files that have pages, or figures on a page: PDF, SVG, and scans.

mod figures;
mod overpaint;
mod pdf;
mod recorder;
mod region;
mod scan;
mod sight;
mod signs;
mod svg;
mod unseen;

use std::fmt;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use kurbo::Rect;

use super::drawing::Drawing;
use super::selection::Area;
use super::{Picture, Selection};
use crate::progress::Progress;

/// After this, a file is given up.
const PATIENCE: Duration = Duration::from_secs(40);
/// After this, no more pages are searched for figures.
const SEARCH_TIME: Duration = Duration::from_secs(15);
/// The parsers recurse.
const STACK: usize = 64 << 20;
/// The most that one compressed stream may hold.
const MOST_UNPACKED: u64 = 512 << 20;
/// Vector art is rendered with as many pixels as a square of this side.
const USUAL_SIDE: f64 = 1100.0;
const MOST_RENDERED_PIXELS: f64 = 150e6;
const LONGEST_RENDERED_SIDE: f64 = 30_000.0;

/// Pages count from 1.
pub trait Paper {
    fn pages(&self) -> u32;

    fn bounds(&self, page: u32) -> Result<Rect, String>;

    fn drawing(&self, page: u32) -> Result<Drawing, String>;

    /// How a part of a page is best turned into pixels. `None` for pixels that are there already.
    fn area(&self, part: Rect, drawing: &Drawing) -> Option<Area> {
        Some(rendered_area(part, drawing))
    }

    fn render(&self, page: u32, area: Option<Area>) -> Result<Picture, String>;

    /// What the rendering had to leave out.
    fn loss(&self) -> Option<String> {
        None
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Figure {
    pub page: u32,
    /// [`Selection::WHOLE_PAGE`] for a scanned page that was not searched.
    pub number: u32,
    pub(super) bounds: Rect,
    description: String,
    /// In full. Empty where none was found.
    pub caption: String,
}

impl Figure {
    pub(super) fn whole_page(page: u32) -> Self {
        let (description, caption) = ("the whole page".into(), String::new());
        Self { page, number: Selection::WHOLE_PAGE, bounds: Rect::ZERO, description, caption }
    }

    /// Whether it is a page that is listed though no figure was found to fill it.
    pub fn is_bare_page(&self) -> bool {
        self.bounds == Rect::ZERO
    }

    pub fn name(&self) -> String {
        match self.number {
            Selection::WHOLE_PAGE => format!("page {}", self.page),
            number => format!("page {}, figure {number}", self.page),
        }
    }

    pub fn selection(&self) -> Selection {
        Selection::of(Some(self.page), Some(self.number))
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.description)
    }
}

pub fn is_raster(bytes: &[u8]) -> bool {
    super::decode::format_of(bytes).is_some() || !pdf::is_pdf(bytes) && !svg::is_svg(bytes)
}

pub fn is_one_picture(bytes: &[u8]) -> bool {
    is_raster(bytes) && scan::Scan::new(bytes).pages() == 1
}

/// The height of a pixel over its width, where the file says.
pub fn pixel_aspect(bytes: &[u8], page: u32) -> Option<f64> {
    scan::Scan::new(bytes).pixel_aspect(page)
}

/// A drawing in the coordinates of its rendering, without what is painted over, and checked against the pixels.
pub fn as_seen(mut drawing: Drawing, rendering: &Picture) -> Drawing {
    let legends = overpaint::remove_hidden(&mut drawing);
    drawing.unseen = unseen::places(&drawing, rendering, &legends);
    drawing
}

/// Works on a file in a thread of its own, so that a parser that crashes or never ends is only an error.
pub fn with<T: Send + 'static>(
    bytes: &[u8],
    work: impl FnOnce(&dyn Paper) -> Result<T, String> + Send + 'static,
) -> Result<T, String> {
    if is_raster(bytes) {
        return work(&scan::Scan::new(bytes));
    }
    let (bytes, (sender, receiver)) = (bytes.to_vec(), mpsc::channel());
    let progress = Progress::of_thread();
    let open_and_work = move || {
        progress.adopt();
        if pdf::is_pdf(&bytes) { work(&pdf::Document::open(bytes)?) } else { work(&svg::Document::open(&bytes)?) }
    };
    let spawned = thread::Builder::new().stack_size(STACK).spawn(move || _ = sender.send(open_and_work()));
    spawned.map_err(|error| error.to_string())?;
    receiver.recv_timeout(PATIENCE).map_err(|error| match error {
        RecvTimeoutError::Timeout => format!("drawing it takes more than {} seconds", PATIENCE.as_secs()),
        RecvTimeoutError::Disconnected => "the file is damaged".into(),
    })?
}

/// A page with its figures.
pub struct Layout {
    pub drawing: Drawing,
    pub page: Rect,
    /// The page, without margins that are most of it.
    pub filled: Rect,
    pub figures: Vec<Figure>,
    /// Whether it has running text or captions, and so is more than one figure's own file.
    pub has_prose: bool,
}

/// A scanned page counts as one figure, unless `searches_scans`.
pub fn layout(paper: &dyn Paper, number: u32, searches_scans: bool) -> Result<Layout, String> {
    let (page, drawing) = (paper.bounds(number)?, paper.drawing(number)?);
    let figure =
        |index, bounds, description, caption| Figure { page: number, number: index, bounds, description, caption };
    let scanned = pictured(page, &drawing).filter(|_| drawing.shapes.len() < 20 && drawing.glyphs.len() < 200);
    let parts = match scanned {
        Some((filled, _)) if !searches_scans => {
            let figures = vec![figure(Selection::WHOLE_PAGE, filled, "a scan or a picture".into(), String::new())];
            let filled = drawing.glyphs.iter().filter_map(|it| it.bounds()).fold(filled, |all, it| all.union(it));
            return Ok(Layout { drawing, page, filled: filled.intersect(page), figures, has_prose: false });
        }
        Some(_) => {
            let area = paper.area(page, &Drawing::default());
            figures::Parts::of_scan(&paper.render(number, area)?, page)
        }
        None => figures::Parts::of_drawing(&drawing, page),
    };
    let found = parts.figures();
    let figures =
        (1..).zip(found.figures).map(|(index, (bounds, text, caption))| figure(index, bounds, text, caption)).collect();
    let filled = found.inked.filter(|inked| inked.area() < 0.4 * page.area()).unwrap_or(page);
    Ok(Layout { drawing, page, filled, figures, has_prose: found.has_prose })
}

/// The figures of all pages.
pub struct Contents {
    pub figures: Vec<Figure>,
    /// Whether every page could be searched.
    pub is_complete: bool,
}

impl Contents {
    pub fn of(paper: &dyn Paper) -> Self {
        let (start, mut figures, mut searched) = (Instant::now(), Vec::new(), 0);
        let pages =
            (1..=paper.pages()).take_while(|_| start.elapsed() < SEARCH_TIME && !Progress::of_thread().is_stopped());
        for layout in pages.filter_map(|page| layout(paper, page, false).ok()) {
            figures.extend(layout.figures);
            searched += 1;
        }
        Self { figures, is_complete: searched == paper.pages() }
    }
}

/// Where images make up most of a part: the box around them, and the largest one's corner and resolution.
fn pictured(part: Rect, drawing: &Drawing) -> Option<(Rect, super::drawing::Image)> {
    let shown = |bounds: Rect| bounds.intersect(part).area();
    let images = || drawing.images.iter().filter(|image| shown(image.bounds) > 0.0);
    let covered: f64 = images().map(|image| shown(image.bounds)).sum();
    // A scanner may lay sharp text over a coarse background, and a heat map has few pixels.
    let largest = images().map(|image| shown(image.bounds)).fold(0.0, f64::max);
    let large = images().filter(|image| shown(image.bounds) > 0.3 * largest);
    let sharpest = large.max_by(|a, b| a.resolution.total_cmp(&b.resolution))?;
    let all = images().fold(sharpest.bounds, |all, image| all.union(image.bounds));
    (covered > 0.6 * part.area()).then_some((all.intersect(part), *sharpest))
}

fn rendered_area(part: Rect, drawing: &Drawing) -> Area {
    let most = (MOST_RENDERED_PIXELS / part.area()).sqrt().min(LONGEST_RENDERED_SIDE / part.size().max_side());
    let usual = (USUAL_SIDE / part.area().sqrt()).min(most);
    let has_text = drawing.glyphs.iter().filter_map(|glyph| glyph.bounds()).any(|glyph| part.contains_rect(glyph));
    let least = usual * if has_text { 0.7 } else { 0.1 };
    match pictured(part, drawing).filter(|(_, image)| (least..=most).contains(&image.resolution)) {
        // On the image's own grid, so that its pixels stay as they are.
        Some((_, image)) => {
            let (corner, scale) = (image.bounds.origin(), image.resolution);
            let start = corner + ((part.origin() - corner) * scale).round() / scale;
            Area::new(part.with_origin(start), scale)
        }
        None => {
            // Three digits keep the project readable.
            let step = 10_f64.powf(2.0 - usual.log10().floor());
            Area::new(if part.size().min_side() > 50.0 { part.expand() } else { part }, (usual * step).floor() / step)
        }
    }
}
