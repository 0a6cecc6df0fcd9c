//! Error bars: straight lines out of most points of a series.

use super::plot::Plot;
use super::range;
use crate::detect::lattice::place;
use crate::detect::series::{Points, Shape, Spot};
use crate::geometry::Pixel;
use crate::picture::pieces::{Piece, pixel};

/// How far a bar may be off its point.
const ASIDE: f64 = 0.3;
/// Of the lines in one place, no more are looked at.
const MOST_TRIED: usize = 400;

/// The lines that run in one direction, in order across it.
pub struct Strokes<'a> {
    direction: usize,
    pieces: Vec<(f64, &'a Piece)>,
}

impl<'a> Strokes<'a> {
    pub fn new(pieces: impl IntoIterator<Item = &'a Piece>, direction: usize) -> Self {
        let straight = pieces.into_iter().filter(|piece| piece.direction() == Some(direction));
        let mut pieces: Vec<_> = straight.map(|piece| (range(piece.bounds, 1 - direction)[0], piece)).collect();
        pieces.sort_by(|a, b| a.0.total_cmp(&b.0));
        Self { direction, pieces }
    }

    /// Those that pass a place, or end within `slack` of it.
    pub fn through(&self, at: Pixel, aside: f64, slack: f64) -> impl Iterator<Item = &'a Piece> {
        let Pixel { x: along, y: across } = place(self.direction, at.x, at.y);
        let first = self.pieces.partition_point(|(position, _)| *position < across - aside);
        let near = self.pieces[first..].iter().take_while(move |(position, _)| *position < across + aside);
        near.take(MOST_TRIED).map(|(_, piece)| *piece).filter(move |piece| {
            let [from, to] = range(piece.bounds, self.direction);
            (from - slack..=to + slack).contains(&along)
        })
    }

    /// The pieces of the bar of a point: one line through it, or one to each side.
    fn bar(&self, at: Pixel, is_own: impl Fn(&Piece) -> bool) -> Vec<&'a Piece> {
        let along = place(self.direction, at.x, at.y).x;
        let reach = |piece: &Piece| range(piece.bounds, self.direction).map(|end| (end - along).abs());
        let lopsided = |piece: &Piece| (reach(piece)[0] - reach(piece)[1]).abs();
        let own = || self.through(at, ASIDE, ASIDE).filter(|piece| is_own(piece));
        let half = |side: usize| own().find(|piece| reach(piece)[side] < ASIDE);
        let whole = own().filter(|piece| reach(piece).iter().all(|&it| it >= ASIDE));
        match (whole.min_by(|a, b| lopsided(a).total_cmp(&lopsided(b))), [half(0), half(1)]) {
            (Some(whole), [None, _] | [_, None]) => vec![whole],
            (_, halves) => halves.into_iter().flatten().collect(),
        }
    }
}

pub fn take(plot: &mut Plot, points: &mut Points) {
    let main = usize::from(points.shape != Shape::SidewaysBars);
    take_along(plot, points, main, main);
    if points.shape == Shape::Markers {
        take_along(plot, points, 0, main);
    }
}

fn take_along(plot: &mut Plot, points: &mut Points, direction: usize, main: usize) {
    let strokes = Strokes::new(plot.pieces.iter().copied(), direction);
    // Where the bars of several series overlap, their colours tell them apart, or else their order.
    let found = |is_own: &dyn Fn(&Piece) -> bool| {
        let bars: Vec<_> = points.spots.iter().map(|spot| strokes.bar(spot.at, is_own)).collect();
        Some(bars).filter(|bars| 2 * bars.iter().filter(|bar| !bar.is_empty()).count() > bars.len())
    };
    let Some(bars) = found(&|piece| plot.color(piece) == points.color).or_else(|| found(&|_| true)) else { return };
    let ends = |bar: &[&Piece], at: Pixel| {
        let bounds = bar.iter().map(|piece| piece.bounds).reduce(|all, part| all.union(part))?;
        Some(range(bounds, direction).map(|end| place(direction, end, place(direction, at.x, at.y).y)))
    };
    let all: Vec<Option<[Pixel; 2]>> = bars.iter().zip(&points.spots).map(|(bar, spot)| ends(bar, spot.at)).collect();
    let level = |end: Pixel| place(direction, end.x, end.y).x;
    let is_foot =
        |foot: Pixel| all.iter().flatten().all(|ends| ends.iter().any(|&end| (level(end) - level(foot)).abs() < ASIDE));
    let is_lopsided = |(ends, spot): (&Option<[Pixel; 2]>, &Spot)| {
        ends.is_none_or(|ends| ends.iter().any(|end| end.distance(spot.at) < ASIDE))
    };
    let are_stems = all.iter().flatten().next().is_some_and(|ends| ends.iter().copied().any(is_foot))
        && all.iter().zip(&points.spots).all(is_lopsided);
    let caps = Strokes::new(plot.pieces.iter().copied(), 1 - direction);
    let mut taken = bars.concat();
    for &end in all.iter().flatten().flatten() {
        let is_cap = |cap: &&Piece| cap.center().distance(end) < 2.0 * ASIDE && cap.size() < 60.0;
        taken.extend(caps.through(end, ASIDE, 0.0).filter(is_cap));
    }
    let cut = taken.iter().find(|piece| !piece.clip.inflate(1.0, 1.0).contains_rect(piece.bounds) && !are_stems);
    plot.warnings
        .extend(cut.map(|bar| format!("the error bar at {} goes on beyond the plot", pixel(bar.shown().center()))));
    plot.remove(taken);
    for (spot, ends) in points.spots.iter_mut().zip(all).filter(|_| !are_stems) {
        let is_bar = points.shape != Shape::Markers;
        // The half within a bar is often left out.
        let shown = |end: Pixel| (!is_bar || end.distance(spot.at) >= ASIDE).then(|| end.rounded());
        let ends = ends.map_or([None; 2], |ends| ends.map(shown));
        *(if direction == main { &mut spot.error_ends } else { &mut spot.level_error_ends }) = ends;
    }
}
