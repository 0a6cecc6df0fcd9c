//! The words that a drawing holds as text.

use kurbo::Point;

use super::super::Outline;
use crate::geometry::Pixel;
use crate::picture::drawing::{Drawing, Glyph};
use crate::picture::pieces::pixel;
use crate::sequence::least;
use crate::text::{lowered, raised};

const LONGEST_LINE: usize = 300;
const MOST_WORDS: usize = 3000;

/// Each line of text, with what it says unless its font does not tell.
pub fn lines(drawing: &Drawing) -> impl Iterator<Item = (Outline, Option<String>)> {
    runs(drawing).into_iter().filter_map(|run| Some((outline(&run)?, text(&run))))
}

fn outline(run: &[Placed]) -> Option<Outline> {
    let corners = run.iter().filter_map(|it| Some((it.glyph.frame, it.glyph.ink?))).flat_map(|(frame, ink)| {
        [Point::new(ink.x0, ink.y0), Point::new(ink.x1, ink.y1)].map(|corner| pixel(frame * corner))
    });
    let outline = Outline::around(corners, run[0].way)?;
    Some(Outline { height: outline.height.max(0.5 * run[0].em), ..outline }).filter(|it| it.height > 1.0)
}

fn text(run: &[Placed]) -> Option<String> {
    let inked = || run.iter().filter(|it| it.glyph.ink.is_some());
    let base = least(inked(), |it| -(4.0 * it.em).round() - f64::from(it.symbol.is_some_and(char::is_alphanumeric)))?;
    let (mut text, mut end) = (String::new(), f64::MAX);
    for placed in inked() {
        text.extend((placed.start - end > 0.15 * base.em).then_some(' '));
        let symbol = placed.symbol?;
        match (base.baseline - placed.baseline) / base.em {
            _ if placed.glyph.text.chars().count() > 1 => text += &placed.glyph.text,
            rise if rise > 0.2 => text.push(raised(symbol).unwrap_or(symbol)),
            rise if rise < -0.1 => text.push(lowered(symbol).unwrap_or(symbol)),
            _ => text.push(symbol),
        }
        end = placed.end;
    }
    Some(text).filter(|text| text.len() <= LONGEST_LINE)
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
            let is_spaced = [self.symbol, other.symbol].iter().any(|symbol| matches!(symbol, Some('×' | '+' | '·')));
            let rise = (self.baseline - other.baseline).abs() / em;
            self.way == other.way
                && gap < em * if is_spaced && rise < 0.15 { 0.7 } else { 0.36 }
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

/// Fonts of formulas often name their signs wrongly, so the shape has the last word. `None` where nothing tells.
fn symbol(glyph: &Glyph) -> Option<char> {
    let ink = glyph.ink?;
    let is_flat = ink.height() < 0.16 && ink.width() > 1.8 * ink.height() && (0.15..0.5).contains(&ink.center().y);
    match glyph.text.chars().next().filter(|letter| !letter.is_control()) {
        Some(dash @ ('−' | '–' | '—')) => Some(dash),
        _ if is_flat => Some('-'),
        Some(',') => Some(','),
        _ if ink.size().max_side() < 0.22 && ink.y0.abs() < 0.05 => Some('.'),
        Some('0'..='9') if !(0.4..1.0).contains(&ink.height()) || ink.y0 > 0.05 => None,
        Some('⋅' | '∙') => Some('·'),
        Some('£') if ink.y0 > 0.03 => Some('×'),
        told => told,
    }
}
