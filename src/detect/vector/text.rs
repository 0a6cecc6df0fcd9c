//! The words that a drawing holds as text.

use kurbo::{Point, Rect};

use crate::detect::read::{Outline, Word, raised};
use crate::geometry::Pixel;
use crate::picture::drawing::{Drawing, Glyph};
use crate::picture::pieces::pixel;

const LONGEST_NAME: usize = 200;
const MOST_WORDS: usize = 3000;

/// Some writing, whether text or outlines.
pub struct Label {
    pub bounds: Rect,
    /// How many shapes were painted before it, and before what follows it.
    pub order: [usize; 2],
    /// `None` for outlines, and where the font does not say.
    pub text: Option<String>,
}

pub fn labels(drawing: &Drawing) -> impl Iterator<Item = Label> {
    runs(drawing).into_iter().filter_map(|run| {
        // As tall as a capital, whatever its letters.
        let cell = |it: &Placed| it.glyph.frame.transform_rect_bbox(Rect::new(0.0, 0.0, it.glyph.advance, 0.7));
        let bounds = run.iter().filter(|it| it.glyph.ink.is_some()).map(cell).reduce(|all, cell| all.union(cell))?;
        Some(Label { bounds, order: [run[0].glyph.order; 2], text: text(&run) })
    })
}

fn text(run: &[Placed]) -> Option<String> {
    let (mut text, mut end) = (String::new(), f64::MAX);
    for Placed { glyph, start, end: next, em, .. } in run.iter().filter(|it| it.glyph.ink.is_some()) {
        text.extend((start - end > 0.15 * em).then_some(' '));
        text += Some(&glyph.text).filter(|letters| !letters.is_empty() && !letters.contains(char::is_control))?;
        end = *next;
    }
    Some(text).filter(|text| text.len() <= LONGEST_NAME)
}

/// In the symbols of the recogniser.
pub fn words(drawing: &Drawing) -> Vec<Word> {
    runs(drawing).iter().filter_map(|run| word(run)).collect()
}

/// A glyph, measured along and across its writing.
struct Placed<'a> {
    glyph: &'a Glyph,
    way: Pixel,
    em: f64,
    start: f64,
    end: f64,
    baseline: f64,
    symbol: Option<char>,
}

impl<'a> Placed<'a> {
    fn new(glyph: &'a Glyph) -> Self {
        let [a, b, c, d, x, y] = glyph.frame.as_coeffs();
        let (step, origin) = (Pixel::new(a, b), Pixel::new(x, y));
        let way = Pixel::new((step.unit().x * 1e4).round(), (step.unit().y * 1e4).round()).unit();
        let (start, baseline, em) = (origin.dot(way), origin.dot(way.normal()), way.cross(Pixel::new(c, d)).abs());
        Self { glyph, way, em, start, end: start + glyph.advance * step.length(), baseline, symbol: symbol(glyph) }
    }

    fn follows(&self, run: &[Self]) -> bool {
        // The parts of a formula may come font by font.
        run.iter().rev().take(12).any(|other| {
            let (em, gap) = (self.em.max(other.em), (self.start - other.end).max(other.start - self.end));
            let is_spaced = [self.symbol, other.symbol].iter().any(|symbol| matches!(symbol, Some('×' | '+')));
            let rise = (self.baseline - other.baseline).abs() / em;
            self.way == other.way
                && gap < em * if is_spaced { 0.7 } else { 0.36 }
                && (rise < 0.15 || rise < 0.75 && gap > -0.25 * em)
        })
    }
}

fn runs(drawing: &Drawing) -> Vec<Vec<Placed<'_>>> {
    let mut runs: Vec<Vec<Placed>> = Vec::new();
    for glyph in drawing.glyphs.iter().map(Placed::new) {
        let is_full = runs.len() == MOST_WORDS;
        match runs.last_mut() {
            Some(run) if glyph.follows(run) => run.push(glyph),
            _ if is_full => break,
            _ => runs.push(vec![glyph]),
        }
    }
    runs.iter_mut().for_each(|run| run.sort_by(|a, b| a.start.total_cmp(&b.start)));
    runs
}

fn word(run: &[Placed]) -> Option<Word> {
    let inked = || run.iter().filter_map(|it| Some((it, it.glyph.ink?, it.symbol?)));
    let base = inked().find(|(_, _, symbol)| symbol.is_ascii_digit()).or(inked().next())?.0;
    let spelt = |(it, _, symbol): (&Placed, Rect, char)| match (base.baseline - it.baseline) / base.em {
        rise if rise > 0.2 => (symbol != '+').then(|| raised(symbol).unwrap_or('?')),
        rise if rise < -0.12 => Some('?'),
        _ => Some(symbol),
    };
    let corners = inked().flat_map(|(it, ink, _)| {
        [Point::new(ink.x0, ink.y0), Point::new(ink.x1, ink.y1)].map(|corner| pixel(it.glyph.frame * corner))
    });
    let outline = Outline::around(corners, base.way).filter(|outline| outline.height() > 1.0)?;
    Some(Word::certain(outline, inked().filter_map(spelt).collect()))
}

/// Fonts of formulas often name their signs wrongly, so the shape has the last word. `None` for a space.
fn symbol(glyph: &Glyph) -> Option<char> {
    let (ink, mut letters) = (glyph.ink?, glyph.text.chars());
    let is_flat = ink.height() < 0.16 && ink.width() > 1.8 * ink.height();
    Some(match letters.next().filter(|_| letters.next().is_none()).unwrap_or('?') {
        _ if is_flat && (0.15..0.5).contains(&ink.center().y) => '-',
        ',' => ',',
        _ if ink.size().max_side() < 0.22 && ink.y0.abs() < 0.05 => '.',
        '0'..='9' if !(0.4..1.0).contains(&ink.height()) || ink.y0 > 0.05 => '?',
        same @ ('0'..='9' | '.' | '+' | '%' | 'e' | 'k' | 'M' | '⁰' | '¹' | '²' | '³' | '⁴'..='⁹' | '⁻') => {
            same
        }
        '-' | '−' | '–' => '-',
        'E' => 'e',
        'K' => 'k',
        '×' | 'x' | '·' | '⋅' | '∙' | '*' => '×',
        '$' | '€' | '£' | '¥' | '°' => '$',
        _ => '?',
    })
}
