//! Which part of a file is the picture.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::sync::Arc;

use image::imageops::{self, FilterType};
use kurbo::{Affine, Rect};
use serde::{Deserialize, Serialize};

use super::decode::{MOST_PIXELS, decode};
use super::paper::{self, Contents, Figure, Paper};
use super::{Picture, PictureError, PictureFile};
use crate::geometry::Size;
use crate::text::counted;

/// The renderers count pixels in 16 bits.
const LONGEST_SIDE: u32 = 32_000;
const MOST_NAMED: usize = 12;
/// A pixel's long side over its short one. A fine fax, at 204 by 196 to the inch, is as good as square.
const OBLONG: RangeInclusive<f64> = 1.1..=5.0;
const MOST_STRETCHED_PIXELS: f64 = 100e6;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Selection {
    /// From 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<u32>,
    /// From 1 on each page, in reading order, or [`Selection::WHOLE_PAGE`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub figure: Option<u32>,
    /// Where that was found. It decides, so that a project does not depend on how figures are found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub area: Option<Area>,
    /// Whether pixels that the file calls oblong, as a fax's are, are made square. A new project does so unless told not to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stretched: Option<bool>,
}

/// A part of a page, in the page's units from its top left: points in a PDF, and otherwise pixels.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Area {
    pub left: f64,
    pub top: f64,
    /// Pixels of the picture for each unit.
    pub scale: f64,
    pub size: Size,
}

impl Selection {
    pub const WHOLE_PAGE: u32 = 0;

    pub fn of(page: Option<u32>, figure: Option<u32>) -> Self {
        Self { page, figure, ..Self::default() }
    }

    /// Reads a figure's number, or `all`.
    pub fn read_figure(text: &str) -> Result<u32, String> {
        match text.parse() {
            _ if text == "all" => Ok(Self::WHOLE_PAGE),
            Ok(number @ 1..) => Ok(number),
            _ => Err(format!("`{text}` is not a figure: write its number from 1, or `all` for the whole page")),
        }
    }

    pub fn read_page(text: &str) -> Result<u32, String> {
        let number = text.parse().ok().filter(|&number| number > 0);
        number.ok_or_else(|| format!("`{text}` is not a page: write its number from 1"))
    }
}

impl Area {
    pub(super) fn new(bounds: Rect, scale: f64) -> Self {
        let count = |length: f64| (length * scale).round().max(1.0) as u32;
        let size = Size { width: count(bounds.width()), height: count(bounds.height()) };
        Self { left: bounds.x0, top: bounds.y0, scale, size }
    }

    pub(super) fn bounds(self) -> Rect {
        let size = (f64::from(self.size.width) / self.scale, f64::from(self.size.height) / self.scale);
        Rect::from_origin_size((self.left, self.top), size)
    }

    /// From the page to the picture.
    pub(super) fn transform(self) -> Affine {
        Affine::translate((-self.left, -self.top)).then_scale(self.scale)
    }

    fn checked(self) -> Result<Self, String> {
        let Size { width, height } = self.size;
        if width.max(height) > LONGEST_SIDE || u64::from(width) * u64::from(height) > MOST_PIXELS {
            return Err(format!("{width} x {height} pixels is beyond the limit for a part of a page"));
        }
        let is_sound = width.min(height) > 0 && (1e-9..1e9).contains(&self.scale) && self.bounds().is_finite();
        if is_sound { Ok(self) } else { Err("the chosen part of the page has no size".into()) }
    }
}

/// A picture, the selection that finds the very same pixels again, any doubt about the choice, and its caption.
type Selected = (Picture, Selection, Option<String>, String);

impl PictureFile {
    /// The picture of a project.
    pub fn decode(&self, selection: &Selection) -> Result<Picture, PictureError> {
        let mut wish = Selection { stretched: selection.stretched.or(Some(false)), ..selection.clone() };
        if paper::is_raster(&self.bytes) {
            // A project that names no page of a TIFF was made on the first.
            wish.page.get_or_insert(1);
        }
        Ok(self.select(wish)?.0)
    }

    /// The picture for a new project. Where the wish leaves a choice open, the error says what there is to choose.
    pub fn select(&self, wish: Selection) -> Result<Selected, PictureError> {
        let may_stretch = wish.stretched != Some(false);
        let (picture, selection, doubt, caption) = self.select_as_stored(wish)?;
        let aspect = may_stretch.then(|| paper::pixel_aspect(&self.bytes, selection.page.unwrap_or(1))).flatten();
        let Some(square) = aspect.and_then(|aspect| with_square_pixels(&picture, aspect)) else {
            return Ok((picture, selection, doubt, caption));
        };
        let Size { width, height } = square.size();
        let news = format!(
            "the pixels are not square, so the picture is stretched to {width} x {height}, to which places refer"
        );
        Ok((square, Selection { stretched: Some(true), ..selection }, joined([doubt, Some(news)]), caption))
    }

    fn select_as_stored(&self, wish: Selection) -> Result<Selected, PictureError> {
        if paper::is_one_picture(&self.bytes)
            && wish.page.is_none_or(|page| page == 1)
            && wish.area.is_none()
            && let None | Some(Selection::WHOLE_PAGE) = wish.figure
        {
            return Ok((
                decode(&self.bytes).map_err(|cause| self.error(cause))?,
                Selection::default(),
                None,
                String::new(),
            ));
        }
        let selected =
            paper::with(&self.bytes, move |paper| select(paper, &wish)).map_err(|cause| self.error(cause))?;
        selected.map_err(|(cause, choices)| {
            let mut error = self.error(cause);
            error.choices = choices;
            error
        })
    }

    /// A page from edge to edge, with so many pixels for each of its units.
    pub fn whole_page(&self, page: u32, scale: f64) -> Result<Selection, PictureError> {
        let bounds = paper::with(&self.bytes, move |paper| paper.bounds(page)).map_err(|cause| self.error(cause))?;
        Ok(Selection { area: Some(Area::new(bounds, scale)), ..Selection::of(Some(page), Some(Selection::WHOLE_PAGE)) })
    }

    /// Those of all pages. A file of one page that shows none by itself is one.
    pub fn figures(&self) -> Result<Vec<Figure>, PictureError> {
        let pages = paper::with(&self.bytes, |paper| Ok(paper.pages())).map_err(|cause| self.error(cause))?;
        let mut figures = Vec::new();
        // Each page has its own time, so a long paper is searched to its end.
        for page in 1..=pages {
            let found = paper::with(&self.bytes, move |paper| Ok(paper::layout(paper, page, false)?.figures));
            figures.extend(found.unwrap_or_else(|_| vec![Figure::whole_page(page)]));
        }
        Ok(if figures.is_empty() && pages == 1 { vec![Figure::whole_page(1)] } else { figures })
    }

    /// The figures of the file, and then its pages. With a page, those of that one only, also in a scan.
    pub fn choices(&self, page: Option<u32>) -> Result<Vec<Figure>, PictureError> {
        let list = move |paper: &dyn Paper| match page {
            Some(page) => Ok(with_pages(paper::layout(paper, page, true)?.figures, page..=page)),
            None => Ok(with_pages(Contents::of(paper).figures, 1..=paper.pages())),
        };
        paper::with(&self.bytes, list).map_err(|cause| self.error(cause))
    }
}

fn with_pages(mut figures: Vec<Figure>, pages: RangeInclusive<u32>) -> Vec<Figure> {
    let scans = figures.iter().filter(|figure| figure.number == Selection::WHOLE_PAGE);
    let listed: HashSet<u32> = scans.map(|figure| figure.page).collect();
    figures.extend(pages.filter(|page| !listed.contains(page)).map(Figure::whole_page));
    figures
}

/// The inner error tells what there is to choose.
fn select(paper: &dyn Paper, wish: &Selection) -> Result<Result<Selected, (String, Vec<Figure>)>, String> {
    let (pages, mut doubt, mut caption) = (paper.pages(), None, String::new());
    let page = match wish.page {
        Some(page) => page,
        None if pages == 1 || wish.area.is_some() => 1,
        None => match Contents::of(paper) {
            Contents { figures, is_complete: true } if figures.len() == 1 => {
                let page = figures[0].page;
                doubt = Some(format!(
                    "of {pages} pages, page {page} was taken: it has the only figure that was found, and --page or :page takes another"
                ));
                page
            }
            Contents { figures, .. } => {
                return Ok(Err((format!("it has {pages} pages{}", choices(&figures)), with_pages(figures, 1..=pages))));
            }
        },
    };
    if !(1..=pages).contains(&page) {
        return Err(format!("there is no page {page}: it has {}", counted(pages as usize, "page")));
    }
    let (figure, area, drawing) = if let Some(area) = wish.area {
        (wish.figure, Some(area), paper.drawing(page)?)
    } else {
        let layout = paper::layout(paper, page, wish.figure.is_some_and(|it| it != Selection::WHOLE_PAGE))?;
        let (figure, bounds) = match (wish.figure, &layout.figures[..]) {
            (Some(Selection::WHOLE_PAGE), _) | (None, []) => (Selection::WHOLE_PAGE, layout.page),
            (None, _) if !layout.has_prose => (Selection::WHOLE_PAGE, layout.filled),
            (None, [only]) => (only.number, only.bounds),
            (None, figures) => {
                let cause = format!("page {page} has {} figures{}", figures.len(), choices(figures));
                return Ok(Err((cause, with_pages(figures.to_vec(), page..=page))));
            }
            (Some(number), figures) => match figures.get(number as usize - 1) {
                Some(figure) => (number, figure.bounds),
                None => {
                    let found = counted(figures.len(), "figure");
                    return Err(format!("there is no figure {number}: page {page} has {found}; `all` takes all of it"));
                }
            },
        };
        let is_taken = |other: &&Figure| other.number == figure || layout.figures.len() == 1;
        caption.extend(layout.figures.iter().find(is_taken).map(|figure| figure.caption.as_str()));
        (Some(figure), paper.area(bounds, &layout.drawing), layout.drawing)
    };
    let area = area.map(Area::checked).transpose()?;
    let mut picture = paper.render(page, area)?;
    if let Some(area) = area.filter(|_| !drawing.shapes.is_empty() || !drawing.glyphs.is_empty()) {
        picture.drawing = Some(Arc::new(paper::as_seen(drawing.cut(area.bounds(), area.transform()), &picture)));
    }
    Ok(Ok((
        picture,
        Selection { page: Some(page), figure, area, stretched: None },
        joined([doubt, paper.loss()]),
        caption,
    )))
}

fn joined(doubts: [Option<String>; 2]) -> Option<String> {
    doubts.into_iter().flatten().reduce(|first, second| format!("{first}; {second}"))
}

/// `aspect` is a pixel's height over its width. `None` if that is about 1, or past belief.
fn with_square_pixels(picture: &Picture, aspect: f64) -> Option<Picture> {
    let Size { width, height } = picture.size();
    let [width, height] =
        [(width, aspect.recip()), (height, aspect)].map(|(side, by)| (f64::from(side) * by.max(1.0)).round());
    let is_oblong = OBLONG.contains(&aspect.max(aspect.recip())) && width * height < MOST_STRETCHED_PIXELS;
    Picture::new(
        is_oblong.then(|| imageops::resize(picture.pixels(), width as u32, height as u32, FilterType::Triangle))?,
    )
}

fn choices(figures: &[Figure]) -> String {
    let choice = |figure: &Figure| match figure.number {
        Selection::WHOLE_PAGE => format!("--page {} ({figure})", figure.page),
        number => format!("--page {} --figure {number} ({figure})", figure.page),
    };
    let mut named: Vec<String> = figures.iter().take(MOST_NAMED).map(choice).collect();
    named.extend((figures.len() > MOST_NAMED).then(|| format!("and {} more", figures.len() - MOST_NAMED)));
    if named.is_empty() { ", so choose one with --page N".into() } else { format!(", so choose: {}", named.join("; ")) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::progress::Progress;

    #[test]
    fn a_page_is_given_up_when_its_job_is_stopped() {
        let (progress, bytes) = (Progress::default(), b"<svg width='9' height='9'><path d='M0 0h9v9'/></svg>".into());
        progress.adopt();
        progress.stop();
        let error = PictureFile { path: "a.svg".into(), bytes }.select(Selection::default()).err().unwrap();
        assert_eq!(error.to_string(), "cannot open a.svg: stopped");
    }
}
