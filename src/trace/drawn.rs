//! The lines of vector art, which need no following.

use kurbo::Rect;

use super::polyline::{Vicinity, length, subdivided};
use super::{Doubt, DoubtKind, Marks, Trace};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::picture::drawing::Stroke;
use crate::picture::pieces::{Piece, SAME};
use crate::sequence::Order;

/// The widest gap between dashes that are drawn one by one.
const DASH_GAP: f64 = 14.0;
/// How far from a line's edge a mark may be.
const REACH: f64 = 5.0;
const MOST_DOUBTS: usize = 6;
/// A longer line gets fewer points than one a pixel.
const MOST_STEPS: f64 = 1e6;

/// Pieces that continue each other.
pub struct Line<'a> {
    pub pieces: Vec<&'a Piece>,
    pub stroke: Stroke,
}

/// The lines among pieces, which are in the order of painting.
pub fn lines<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> Vec<Line<'a>> {
    let mut lines: Vec<Line> = Vec::new();
    for piece in pieces.into_iter().filter(|piece| piece.fill.is_none() && piece.points.len() > 1) {
        match (lines.last_mut(), piece.stroke) {
            (Some(line), Some(stroke)) if line.goes_on_with(piece, stroke) => line.pieces.push(piece),
            (_, Some(stroke)) => lines.push(Line { pieces: vec![piece], stroke }),
            (_, None) => {}
        }
    }
    lines
}

impl Line<'_> {
    fn goes_on_with(&self, next: &Piece, stroke: Stroke) -> bool {
        let last = self.pieces[self.pieces.len() - 1];
        let (gap, is_alike) = (last.last().distance(next.first()), last.stroke == Some(stroke));
        if last.is_closed() || next.is_closed() {
            return false;
        }
        if gap < SAME {
            // A colour may show a third quantity.
            return is_alike || last.points.len().max(next.points.len()) == 2;
        }
        let places = [last.first().x + SAME, last.last().x, next.first().x + SAME, next.last().x];
        let is_onward = places[0] < places[1] && places[1] < places[2] && places[2] < places[3];
        is_alike && is_onward && (last.shape == next.shape || gap < DASH_GAP)
    }

    pub fn points(&self) -> impl Iterator<Item = Pixel> {
        self.pieces.iter().flat_map(|piece| &piece.points).copied()
    }

    pub fn shown(&self) -> Rect {
        self.pieces.iter().fold(self.pieces[0].shown(), |all, piece| all.union(piece.shown()))
    }

    /// What the clipping lets through, in unbroken stretches.
    fn stretches(&self) -> Vec<Vec<Pixel>> {
        let mut stretches: Vec<Vec<Pixel>> = Vec::new();
        for piece in &self.pieces {
            for (index, pair) in piece.points.windows(2).enumerate() {
                let Some([from, to]) = clipped(pair[0], pair[1], piece.clip) else { continue };
                let is_dash = index == 0 && from == pair[0] && self.pieces.len() > 8 && piece.size() < 3.0 * DASH_GAP;
                match stretches.last_mut().and_then(|stretch| Some((stretch.last()?.distance(from), stretch))) {
                    Some((..SAME, stretch)) => stretch.push(to),
                    Some((..DASH_GAP, stretch)) if is_dash => stretch.extend([from, to]),
                    _ => stretches.push(vec![from, to]),
                }
            }
        }
        stretches
    }

    /// All of it, if any of it shows.
    pub fn trace(&self) -> Option<Trace> {
        self.trace_of(&self.stretches())
    }

    fn trace_of(&self, stretches: &[Vec<Pixel>]) -> Option<Trace> {
        let step = (stretches.iter().map(|stretch| length(stretch)).sum::<f64>() / MOST_STEPS).max(1.0);
        let mut path: Vec<Pixel> = stretches.iter().flat_map(|it| subdivided(it, step)).map(Pixel::rounded).collect();
        path.dedup();
        let doubt = |pair: &[Vec<Pixel>]| {
            let (from, to) = (*pair[0].last()?, *pair[1].first()?);
            Some(Doubt { at: from.rounded(), kind: DoubtKind::Interrupted(from.distance(to).ceil() as u32) })
        };
        let doubts = stretches.windows(2).filter_map(doubt).take(MOST_DOUBTS).collect();
        (path.len() > 1).then_some(Trace { path, doubts, ink: self.stroke.paint.color })
    }

    /// The part between the marks, and how far they are from it in all.
    fn between(&self, start: Pixel, end: Pixel, marks: &Marks) -> Option<(f64, Trace)> {
        let (reach, mut stretches) = (REACH + self.stroke.width / 2.0, self.stretches());
        let through = marks.color_at.into_iter().chain(marks.hints.iter().map(|hint| hint.from));
        let miss = |part: &[Vec<Pixel>]| -> Option<f64> {
            through.clone().map(|at| Some(Place::near(part, at, reach)?.at.distance(at))).sum()
        };
        let is_loop = matches!(&stretches[..], [only] if only[0].distance(only[only.len() - 1]) < SAME);
        let from = Place::near(&stretches, start, reach)?;
        let parts = if is_loop {
            let (points, cut) = (&stretches[0], from.segment + 1);
            stretches = vec![[&[from.at], &points[cut..], &points[1..cut], &[from.at]].concat()];
            let ways = [stretches.clone(), reversed(stretches)];
            let to_end = |way: Vec<Vec<Pixel>>| match start.distance(end) {
                apart if apart < reach => Some(way),
                _ => Some(Place::tips(&way)[0].up_to(Place::near(&way, end, reach)?, &way)),
            };
            ways.into_iter().filter_map(to_end).collect()
        } else {
            vec![from.or_tip(&stretches).up_to(Place::near(&stretches, end, reach)?.or_tip(&stretches), &stretches)]
        };
        let fitting = parts.into_iter().filter_map(|part| Some((miss(&part)?, self.trace_of(&part)?)));
        let mut fitting: Vec<(f64, Trace)> = fitting.filter(|(_, trace)| obeys(trace, marks)).collect();
        let is_open = fitting.len() > 1 && start.distance(end) >= reach;
        let (miss, mut trace) = fitting.drain(..).min_by_key(|(_, trace)| trace.path.len())?;
        trace.doubts.extend(is_open.then_some(Doubt { at: trace.path[0], kind: DoubtKind::CloseCall }));
        Some((miss + trace.path[0].distance(start) + trace.path[trace.path.len() - 1].distance(end), trace))
    }
}

fn obeys(trace: &Trace, marks: &Marks) -> bool {
    let leaving = trace.path[(trace.path.len() - 1).min(5)] - trace.path[0];
    marks.direction.is_none_or(|degrees| Pixel::toward(degrees).dot(leaving) > 0.0)
        && marks.within.as_ref().is_none_or(|region| trace.path.iter().all(|&at| region.contains(at)))
}

fn reversed(stretches: Vec<Vec<Pixel>>) -> Vec<Vec<Pixel>> {
    stretches.into_iter().rev().map(|stretch| stretch.into_iter().rev().collect()).collect()
}

/// A place on some stretches.
#[derive(Clone, Copy)]
struct Place {
    stretch: usize,
    segment: usize,
    at: Pixel,
}

impl Place {
    fn tips(stretches: &[Vec<Pixel>]) -> [Self; 2] {
        let (stretch, last) = (stretches.len() - 1, &stretches[stretches.len() - 1]);
        let end = Self { stretch, segment: last.len() - 2, at: last[last.len() - 1] };
        [Self { stretch: 0, segment: 0, at: stretches[0][0] }, end]
    }

    fn near(stretches: &[Vec<Pixel>], mark: Pixel, reach: f64) -> Option<Self> {
        let places = stretches.iter().enumerate().flat_map(|(stretch, points)| {
            let place = move |(segment, pair): (usize, &[Pixel])| Self {
                stretch,
                segment,
                at: mark.nearest_on(pair[0], pair[1]),
            };
            points.windows(2).enumerate().map(place)
        });
        let near = places.filter(|place| place.at.distance(mark) <= reach);
        near.min_by(|a, b| a.at.distance(mark).total_cmp(&b.at.distance(mark)))
    }

    /// A mark beside a tip means the tip.
    fn or_tip(self, stretches: &[Vec<Pixel>]) -> Self {
        Self::tips(stretches).into_iter().find(|tip| tip.at.distance(self.at) < 2.5).unwrap_or(self)
    }

    fn up_to(self, end: Self, stretches: &[Vec<Pixel>]) -> Vec<Vec<Pixel>> {
        if (end.stretch, end.segment) < (self.stretch, self.segment) {
            return reversed(end.up_to(self, stretches));
        }
        let mut part = stretches[self.stretch..=end.stretch].to_vec();
        part[end.stretch - self.stretch].splice(end.segment + 1.., [end.at]);
        part[0].splice(..=self.segment, [self.at]);
        part
    }
}

fn clipped(from: Pixel, to: Pixel, clip: Rect) -> Option<[Pixel; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for (start, end, low, high) in [(from.x, to.x, clip.x0, clip.x1), (from.y, to.y, clip.y0, clip.y1)] {
        if start.max(end) < low - SAME || start.min(end) > high + SAME {
            return None;
        }
        if start.min(end) < low - SAME || start.max(end) > high + SAME {
            let [a, b] = [low, high].map(|edge| (edge - start) / (end - start));
            (first, last) = (first.max(a.min(b)), last.min(a.max(b)));
        }
    }
    (first < last).then(|| [from.lerp(to, first), from.lerp(to, last)])
}

/// The drawn line that passes all the marks, if there is one.
pub(super) fn trace(picture: &Picture, marks: &Marks) -> Option<Trace> {
    let (drawing, start, end) = (picture.drawing()?, marks.start?, marks.end?);
    if marks.hints.iter().any(|hint| hint.from != hint.to) {
        return None;
    }
    // A curve often starts and ends on the frame.
    let is_frame = |line: &Line| {
        let is_plain = line.pieces.len() <= 4 && line.pieces.iter().all(|it| it.is_square() && it.points.len() <= 5);
        is_plain && (marks.color_at.is_none() || line.shown().size().min_side() > SAME)
    };
    let lines = lines(drawing.pieces()).into_iter().filter(|line| !is_frame(line));
    let mut fitting: Vec<(f64, Trace)> = lines.filter_map(|line| line.between(start, end, marks)).take(200).collect();
    fitting.order_by(|a, b| a.0.total_cmp(&b.0));
    let mut fitting = fitting.into_iter();
    let (miss, mut best) = fitting.next()?;
    for (_, rival) in fitting.take_while(|(other, _)| *other < miss + 2.0).take(MOST_DOUBTS) {
        let along = Vicinity::new(&rival.path, 1.0);
        let parting = best.path.iter().find(|&&at| !along.holds(at));
        best.doubts.extend(parting.map(|&at| Doubt { at, kind: DoubtKind::CloseCall }));
    }
    best.doubts.dedup();
    Some(best)
}
