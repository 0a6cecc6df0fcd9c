//! Finding the figures on a page: graphics that lie together, with the short pieces of text around them.
//!
//! Lengths are in units that are about a point on a page of a journal.

use kurbo::{Point, Rect};

use crate::picture::drawing::{Drawing, gap};
use crate::picture::{Color, Picture};
use crate::sequence::Order;

const UNITS_IN_A_PAGE: f64 = 800.0;
/// Graphics that are closer than this lie together.
const GAP: f64 = 16.0;
const CELL: f64 = 2.0;
const TALLEST_LETTER: f64 = 16.0;
const SMALLEST_FIGURE: f64 = 45.0;
/// A longer line is running text.
const LONGEST_LABEL: f64 = 150.0;
const MARGIN: f64 = 6.0;
const MOST_LETTERS: usize = 30_000;
const MOST_FIGURES: usize = 200;
const MOST_CAPTION_LINES: usize = 20;
const CAPTION_LENGTH: usize = 48;

/// What a page is made of.
pub struct Parts<'a> {
    page: Rect,
    unit: f64,
    graphics: Vec<Rect>,
    /// With their text, where that is known.
    letters: Vec<(Rect, &'a str)>,
}

pub struct Found {
    /// In reading order, each with the start of its caption or its place, and its whole caption.
    pub figures: Vec<(Rect, String, String)>,
    pub has_prose: bool,
    /// The box around everything.
    pub inked: Option<Rect>,
}

struct Line {
    bounds: Rect,
    text: String,
}

impl Line {
    fn is_caption(&self) -> bool {
        let start: String = self.text.chars().take(12).collect::<String>().to_lowercase();
        ["fig", "abb", "chart", "exhibit"].iter().any(|word| start.starts_with(word))
            && start.contains(char::is_numeric)
    }
}

impl<'a> Parts<'a> {
    fn new(page: Rect) -> Self {
        Self { page, unit: page.size().max_side() / UNITS_IN_A_PAGE, graphics: Vec::new(), letters: Vec::new() }
    }

    fn add(&mut self, bounds: Rect, may_be_letter: bool) {
        let is_border = bounds.width() > 0.95 * self.page.width() && bounds.height() > 0.95 * self.page.height();
        let is_small =
            bounds.height() < TALLEST_LETTER * self.unit && bounds.width() < 4.0 * TALLEST_LETTER * self.unit;
        if may_be_letter && is_small {
            self.letters.push((bounds, ""));
        } else if !is_border {
            self.graphics.push(bounds);
        }
    }

    pub fn of_drawing(drawing: &'a Drawing, page: Rect) -> Self {
        let mut parts = Self::new(page);
        parts.letters.extend(drawing.glyphs.iter().filter_map(|glyph| Some((glyph.bounds()?, glyph.text.as_str()))));
        for shape in &drawing.shapes {
            let paints = shape.fill.into_iter().chain(shape.stroke.map(|stroke| stroke.paint));
            if let Some(bounds) = shape.bounds().filter(|_| paints.into_iter().any(|it| it.color != Color::WHITE)) {
                parts.add(bounds, shape.stroke.is_none());
            }
        }
        drawing.images.iter().for_each(|image| parts.add(image.bounds, true));
        parts
    }

    pub fn of_scan(picture: &Picture, page: Rect) -> Self {
        let (mut parts, pixels) = (Self::new(page), picture.pixels());
        let step = (pixels.width().max(pixels.height()) as usize).div_ceil(2 * UNITS_IN_A_PAGE as usize);
        let [columns, rows] = [pixels.width(), pixels.height()].map(|length| (length as usize).div_ceil(step));
        let mut darkest = vec![u8::MAX; columns * rows];
        for (x, y, pixel) in pixels.enumerate_pixels() {
            let cell = &mut darkest[y as usize / step * columns + x as usize / step];
            *cell = Color(pixel.0).luma().min(*cell);
        }
        let middle = darkest.len() * 3 / 4;
        let paper = *darkest.clone().select_nth_unstable(middle).1;
        let inked = darkest.into_iter().map(|luma| luma.abs_diff(paper) > 60).collect();
        let scale = step as f64 * page.width() / f64::from(pixels.width());
        patches(inked, columns).into_iter().for_each(|patch| parts.add(patch.scale_from_origin(scale), true));
        parts
    }

    pub fn figures(&self) -> Found {
        let (unit, clusters) = (self.unit, self.clusters());
        let (mut figures, loose): (Vec<Rect>, Vec<Rect>) =
            clusters.into_iter().partition(|cluster| cluster.size().min_side() > SMALLEST_FIGURE * unit);
        figures.truncate(MOST_FIGURES);
        let lines = self.lines(&figures);
        let is_prose = |line: &&Line| line.bounds.width() > LONGEST_LABEL * unit;
        let captions: Vec<&Line> = lines.iter().filter(|line| line.is_caption()).collect();
        let labels = lines.iter().filter(|line| !line.is_caption()).map(|line| line.bounds).chain(loose);
        let figures = self.with_labels(figures, labels.collect());
        let is_outside = |line: &&Line| !figures.iter().any(|figure| figure.contains(line.bounds.center()));
        let has_prose = !captions.is_empty() || lines.iter().filter(is_prose).filter(is_outside).count() >= 3;
        let framed = |bounds: Rect| bounds.inflate(MARGIN * unit, MARGIN * unit).intersect(self.page);
        let mut figures = captioned(figures, &captions, &lines, unit);
        let middles: Vec<Rect> = figures.iter().map(|(bounds, _)| *bounds).collect();
        let row = |bounds: &Rect| middles.iter().filter(|other| other.y1 < bounds.center().y).count();
        figures.order_by(|(a, _), (b, _)| row(a).cmp(&row(b)).then(a.x0.total_cmp(&b.x0)));
        let described = |(bounds, caption): (Rect, Option<&Line>)| {
            let short = caption.map_or_else(|| self.place(bounds.center()), |line| shortened(&line.text));
            (framed(bounds), short, caption.map(|first| paragraph(first, &lines)).unwrap_or_default())
        };
        let all = self.graphics.iter().copied().chain(self.letters.iter().map(|letter| letter.0));
        let inked = all.reduce(|all, part| all.union(part)).map(framed);
        Found { figures: figures.into_iter().map(described).collect(), has_prose, inked }
    }

    fn clusters(&self) -> Vec<Rect> {
        let (cell, reach) = (CELL * self.unit, GAP / CELL / 2.0);
        let [columns, rows] =
            [self.page.width(), self.page.height()].map(|length| (length / cell + 2.0 * reach) as usize + 3);
        // Each box is noted at its corners only, and summing up fills it in.
        let mut counts = vec![0_i32; columns * rows];
        for bounds in &self.graphics {
            let cells = bounds.intersect(self.page).scale_from_origin(1.0 / cell).expand();
            let (right, bottom) = (cells.x1 + 2.0 * reach, cells.y1 + 2.0 * reach);
            for (x, y, sign) in
                [(cells.x0, cells.y0, 1), (right, cells.y0, -1), (cells.x0, bottom, -1), (right, bottom, 1)]
            {
                counts[(y as usize).min(rows - 1) * columns + (x as usize).min(columns - 1)] += sign;
            }
        }
        counts.chunks_mut(columns).for_each(|row| (1..columns).for_each(|x| row[x] += row[x - 1]));
        (columns..counts.len()).for_each(|index| counts[index] += counts[index - columns]);
        let on_page =
            |it: Rect| Rect::new(it.x0, it.y0, it.x1 - 2.0 * reach, it.y1 - 2.0 * reach).scale_from_origin(cell);
        merged(patches(counts.into_iter().map(|count| count > 0).collect(), columns).into_iter().map(on_page))
    }

    /// The level lines of text outside the figures.
    fn lines(&self, figures: &[Rect]) -> Vec<Line> {
        let is_free = |letter: &&(Rect, &str)| !figures.iter().any(|figure| figure.contains(letter.0.center()));
        let mut letters: Vec<_> = self.letters.iter().filter(is_free).take(MOST_LETTERS).collect();
        letters.order_by(|a, b| a.0.x0.total_cmp(&b.0.x0));
        let (mut open, mut closed) = (Vec::<Line>::new(), Vec::new());
        for &(letter, text) in letters {
            let height = |line: &Line| line.bounds.height().clamp(6.0 * self.unit, TALLEST_LETTER * self.unit);
            closed.extend(open.extract_if(.., |line| letter.x0 - line.bounds.x1 > 1.1 * height(line)));
            match open.iter_mut().find(|line| (line.bounds.y0..line.bounds.y1).contains(&letter.center().y)) {
                Some(line) => {
                    line.text.extend((letter.x0 - line.bounds.x1 > 0.3 * height(line)).then_some(' '));
                    line.text.push_str(text);
                    line.bounds = line.bounds.union(letter);
                }
                None => open.push(Line { bounds: letter, text: text.into() }),
            }
        }
        closed.into_iter().chain(open).collect()
    }

    /// Each label goes to the nearest figure: tick labels first, then the titles beyond them.
    fn with_labels(&self, mut figures: Vec<Rect>, mut labels: Vec<Rect>) -> Vec<Rect> {
        for round in 0..3 {
            let before = figures.clone();
            labels.retain(|&label| {
                let nearest = before.iter().enumerate().min_by(|a, b| gap(*a.1, label).total_cmp(&gap(*b.1, label)));
                let Some((index, &figure)) = nearest else { return true };
                // Crowded tick labels make a long line too.
                let is_near = if label.size().max_side() > LONGEST_LABEL * self.unit {
                    round == 0 && gap(figure, label) < 8.0 * self.unit && label.width() < 1.15 * figure.width()
                } else {
                    gap(figure, label) < (GAP * self.unit).max(0.06 * figure.size().min_side())
                };
                if is_near {
                    figures[index] = figures[index].union(label);
                }
                !is_near
            });
        }
        merged(figures)
    }

    fn place(&self, at: Point) -> String {
        let third = |share: f64| usize::from(share > 0.4) + usize::from(share > 0.6);
        let height = ["top", "middle", "bottom"][third(at.y / self.page.height())];
        format!("{height}{}", [" left", "", " right"][third(at.x / self.page.width())])
    }
}

/// Panels above one caption, with no running text between, are one figure.
fn captioned<'a>(panels: Vec<Rect>, captions: &[&'a Line], lines: &[Line], unit: f64) -> Vec<(Rect, Option<&'a Line>)> {
    let mut figures: Vec<(Rect, Option<&Line>)> = Vec::new();
    for &panel in &panels {
        let is_below =
            |line: &Line| line.bounds.center().y > panel.y1 && line.bounds.x0 < panel.x1 && line.bounds.x1 > panel.x0;
        let nearest =
            captions.iter().copied().filter(|it| is_below(it)).min_by(|a, b| a.bounds.y0.total_cmp(&b.bounds.y0));
        let parts = |line: &Line, caption: &Line| {
            let is_prose = line.bounds.width() > LONGEST_LABEL * unit && line.bounds.y1 < caption.bounds.y0;
            is_prose && is_below(line) && !panels.iter().any(|panel| panel.contains(line.bounds.center()))
        };
        let caption = nearest.filter(|caption| lines.iter().filter(|line| parts(line, caption)).count() < 2);
        match figures.iter_mut().find(|(_, other)| other.zip(caption).is_some_and(|(a, b)| std::ptr::eq(a, b))) {
            Some((figure, _)) => *figure = figure.union(panel),
            None => figures.push((panel, caption)),
        }
    }
    figures
}

/// The text of a line, and of those that follow closely below it.
fn paragraph(first: &Line, lines: &[Line]) -> String {
    let next = |above: &&Line| {
        let follows = |line: &&Line| {
            let (gap, height) = (line.bounds.y0 - above.bounds.y1, first.bounds.height());
            line.bounds.center().y > above.bounds.y1
                && gap < 0.7 * height
                && line.bounds.x0 < above.bounds.x1
                && line.bounds.x1 > above.bounds.x0
                && !line.is_caption()
        };
        lines.iter().filter(follows).min_by(|a, b| a.bounds.y0.total_cmp(&b.bounds.y0))
    };
    let own = std::iter::successors(Some(first), next).take(MOST_CAPTION_LINES);
    own.flat_map(|line| line.text.split_whitespace()).collect::<Vec<_>>().join(" ")
}

fn shortened(text: &str) -> String {
    let text = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let end = if text.chars().count() > CAPTION_LENGTH { "..." } else { "" };
    text.chars().take(CAPTION_LENGTH).chain(end.chars()).collect()
}

/// Boxes that overlap become one.
fn merged(boxes: impl IntoIterator<Item = Rect>) -> Vec<Rect> {
    let mut kept: Vec<Rect> = Vec::new();
    for mut new in boxes {
        while let Some(index) = kept.iter().position(|old| old.overlaps(new)) {
            new = new.union(kept.swap_remove(index));
        }
        kept.push(new);
    }
    kept
}

/// The boxes around the groups of cells that touch.
fn patches(mut cells: Vec<bool>, columns: usize) -> Vec<Rect> {
    let (rows, mut found, mut waiting) = (cells.len() / columns, Vec::new(), Vec::new());
    let cell_at = |x: usize, y: usize| Rect::from_origin_size((x as f64, y as f64), (1.0, 1.0));
    for start in 0..cells.len() {
        if !std::mem::take(&mut cells[start]) {
            continue;
        }
        waiting.push((start % columns, start / columns));
        let mut bounds = cell_at(start % columns, start / columns);
        while let Some((x, y)) = waiting.pop() {
            bounds = bounds.union(cell_at(x, y));
            for row in y.saturating_sub(1)..(y + 2).min(rows) {
                let beside = x.saturating_sub(1)..(x + 2).min(columns);
                waiting.extend(beside.filter(|x| std::mem::take(&mut cells[row * columns + x])).map(|x| (x, row)));
            }
        }
        found.push(bounds);
    }
    found
}
