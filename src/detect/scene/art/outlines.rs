//! Writing that was turned into outlines, told from markers.

use std::f64::consts::TAU;

use rustc_hash::FxHashMap;

use crate::geometry::Pixel;
use crate::picture::drawing::gap;
use crate::picture::pieces::Piece;
use crate::trace::polyline::angle_between;

const TALLEST: f64 = 70.0;
/// So many lone copies of a shape are markers, however odd.
const MANY: usize = 10;

pub fn without_letters(pieces: &[Piece]) -> Vec<&Piece> {
    let may_be_letter = |piece: &Piece| piece.stroke.is_none() && piece.size() < TALLEST;
    let mut runs: Vec<(&[Piece], kurbo::Rect)> = Vec::new();
    for piece in pieces {
        let goes_on = |(run, bounds): &&mut (&[Piece], kurbo::Rect)| {
            let height = bounds.size().min_side().max(piece.size()).min(TALLEST);
            let is_alike = may_be_letter(piece) && may_be_letter(&run[0]) && piece.fill == run[0].fill;
            is_alike
                && gap(*bounds, piece.bounds) < 0.8 * height
                && gap(run[run.len() - 1].bounds, piece.bounds) < 2.0 * height
        };
        match runs.last_mut().filter(goes_on) {
            Some(run) => *run = (&pieces[run.0[0].index..=piece.index], run.1.union(piece.bounds)),
            None => runs.push((std::slice::from_ref(piece), piece.bounds)),
        }
    }
    let mut copies = FxHashMap::<usize, usize>::default();
    for (run, _) in runs.iter().filter(|(run, _)| run.len() == 1 && may_be_letter(&run[0]) && !is_plain(&run[0])) {
        *copies.entry(run[0].points.len()).or_default() += 1;
    }
    let is_letter = |piece: &Piece| !is_plain(piece) && copies.get(&piece.points.len()).is_none_or(|&it| it < MANY);
    let mut others = Vec::new();
    for (run, _) in runs {
        let is_varied = run.iter().any(|piece| piece.points.len() != run[0].points.len() && !is_plain(piece));
        let has_hole = run.windows(2).any(|pair| is_hole([&pair[0], &pair[1]]));
        if !(may_be_letter(&run[0]) && (is_varied || has_hole || run.iter().any(is_letter))) {
            others.extend(run);
        }
    }
    others
}

/// As in a nought, which is narrower than a ring.
fn is_hole(mut pair: [&Piece; 2]) -> bool {
    pair.sort_by(|a, b| a.size().total_cmp(&b.size()));
    let [inner, outer] = pair.map(|piece| piece.bounds);
    let is_oval = inner.size().min_side() < 0.85 * inner.size().max_side();
    pair[0].shape == pair[1].shape && is_oval && outer.contains_rect(inner) && outer != inner
}

/// Whether it is convex, or as regular as a star or a cross.
fn is_plain(piece: &Piece) -> bool {
    let turn = |it: &[Pixel]| angle_between(it[1] - it[0], it[2] - it[1]);
    piece.points.windows(3).map(turn).sum::<f64>() < TAU + 0.6 || regular_center(piece).is_some()
}

/// The middle of a closed piece whose corners lie evenly around it.
pub fn regular_center(piece: &Piece) -> Option<Pixel> {
    let corners = piece.points.get(1..).filter(|_| piece.is_closed())?;
    let center = corners.iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / corners.len() as f64);
    let moment = |term: fn(Pixel) -> f64| corners.iter().map(|&at| term(at - center)).sum::<f64>();
    let lean = moment(|at| at.x * at.x - at.y * at.y).hypot(moment(|at| 2.0 * at.x * at.y));
    (lean < 0.02 * moment(|at| at.dot(at)) && corners.len() <= 32).then_some(center)
}
