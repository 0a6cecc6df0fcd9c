//! Markers: small figures that are copies of each other.

use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::outlines::regular_center;
use crate::geometry::Pixel;
use crate::picture::drawing::Drawing;
use crate::picture::pieces::{Piece, SAME, pixel, point};

const LARGEST: f64 = 48.0;
const LARGEST_BUBBLE: f64 = 160.0;
const MOST_FORMS: usize = 100;
const MOST_PARTS: usize = 8;

/// One marker: a closed piece, or strokes through one place.
pub struct Stamp<'a> {
    pub pieces: Vec<&'a Piece>,
    pub bounds: Rect,
}

fn is_round(piece: &Piece) -> bool {
    let is_on_circle = |at: &Pixel| (2.0 * at.distance(piece.center()) / piece.size() - 1.0).abs() < 0.03;
    piece.points.len() > 12 && piece.points.iter().all(is_on_circle)
}

/// Whatever their sizes and places.
fn have_one_form(one: &Piece, other: &Piece) -> bool {
    let relative = |piece: &Piece, at: Pixel| (at - piece.center()) * (1.0 / piece.size().max(SAME));
    let tolerance = (0.04 + 0.3 / one.size().min(other.size())).min(0.25);
    let is_same = |(&a, &b): (&Pixel, &Pixel)| relative(one, a).distance(relative(other, b)) < tolerance;
    one.points.len() == other.points.len() && one.points.iter().zip(&other.points).all(is_same)
        || is_round(one) && is_round(other)
}

impl Stamp<'_> {
    pub fn size(&self) -> f64 {
        self.bounds.size().max_side()
    }

    fn goes_on_with(&self, next: &Piece) -> bool {
        let is_again = |old: &&Piece| {
            old.paints() == next.paints() && (old.first() - old.center()).distance(next.first() - next.center()) < 0.3
        };
        let is_dot = next.size() < 0.2 * self.size() && next.size() < 2.0 && self.bounds.contains(point(next.center()));
        let is_centred = next.center().distance(pixel(self.bounds.center())) < 0.15 + 0.02 * self.size();
        let is_like_size = (0.45..2.2).contains(&(next.size() / self.size()));
        self.pieces.len() < MOST_PARTS && (is_dot || is_centred && is_like_size && !self.pieces.iter().any(is_again))
    }

    fn is_whole(&self) -> bool {
        let is_stout = self.bounds.size().min_side() > (0.3 * self.size()).max(SAME);
        let strokes = self.pieces.iter().filter(|piece| piece.size() > 0.4 * self.size()).count();
        is_stout && (self.pieces.iter().any(|piece| piece.is_closed()) || strokes > 1)
    }

    fn has_form_of(&self, other: &Self) -> bool {
        self.pieces.len() == other.pieces.len() && have_one_form(self.pieces[0], other.pieces[0])
    }

    /// The place that it stands for.
    pub fn center(&self, drawing: &Drawing) -> Pixel {
        let (first, middle) = (self.pieces[0], pixel(self.bounds.center()));
        let dot = self.pieces[1..].iter().find(|piece| piece.size() < 0.2 * self.size()).map(|dot| dot.center());
        let origin = pixel(drawing.shapes[first.shape].origin);
        let stamped = Some(origin).filter(|origin| origin.distance(middle) < 0.3 * self.size());
        // A triangle with equal sides stands for its centre of mass, and any other for the middle of its box.
        stamped.or(dot).or(regular_center(first).filter(|_| first.points.len() < 12)).unwrap_or(middle)
    }
}

pub fn stamps<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Vec<Stamp<'a>> {
    let mut stamps: Vec<Stamp> = Vec::new();
    let is_part = |piece: &&Piece| match piece.size() {
        ..LARGEST => piece.is_closed() || piece.points.len() <= 2,
        size => size < LARGEST_BUBBLE && is_round(piece),
    };
    for piece in pieces.into_iter().filter(is_part) {
        match stamps.last_mut().filter(|stamp| stamp.goes_on_with(piece)) {
            Some(stamp) => {
                stamp.pieces.push(piece);
                stamp.bounds = stamp.bounds.union(piece.bounds);
            }
            None => stamps.push(Stamp { pieces: vec![piece], bounds: piece.bounds }),
        }
    }
    stamps.retain(Stamp::is_whole);
    stamps
}

/// The stamps of each series, in the order of painting.
pub fn kinds(stamps: Vec<Stamp>) -> Vec<Vec<Stamp>> {
    let mut forms: Vec<Vec<Stamp>> = Vec::new();
    for stamp in stamps {
        match forms.iter().rposition(|form| stamp.has_form_of(&form[0])) {
            Some(index) => forms[index].push(stamp),
            None if forms.len() < MOST_FORMS => forms.push(vec![stamp]),
            None => {}
        }
    }
    let mut kinds: Vec<_> = forms.into_iter().flat_map(by_paint).collect();
    kinds.sort_by_key(|kind| kind[0].pieces[0].index);
    kinds
}

fn by_paint(stamps: Vec<Stamp>) -> Vec<Vec<Stamp>> {
    let mut groups = FxHashMap::<_, Vec<Stamp>>::default();
    stamps.into_iter().for_each(|stamp| groups.entry(stamp.pieces[0].paints()).or_default().push(stamp));
    let lone = groups.values().filter(|group| group.len() == 1).count();
    // Then the colour is a third quantity.
    if groups.len() > 24 || lone >= 3 && 2 * lone > groups.len() {
        let mut all: Vec<Stamp> = groups.into_values().flatten().collect();
        all.sort_by_key(|stamp| stamp.pieces[0].index);
        return vec![all];
    }
    groups.into_values().flat_map(by_size).collect()
}

/// Series may differ in nothing but the size of their markers. In a bubble chart nearly each has a size of its own.
fn by_size(stamps: Vec<Stamp>) -> Vec<Vec<Stamp>> {
    let counts: Vec<usize> = stamps.chunk_by(|a, b| (a.size() - b.size()).abs() < 0.5).map(<[_]>::len).collect();
    if counts.len() > 4 || counts.iter().any(|&count| count < 3) {
        return vec![stamps];
    }
    let mut stamps = stamps.into_iter();
    counts.into_iter().map(|count| stamps.by_ref().take(count).collect()).collect()
}
