//! Where a bar ends, or a line of a box lies.

use super::Picture;
use crate::geometry::Pixel;
use crate::sequence::{mean, runs, sort_by_number};

/// A weaker change of colour is grain.
const LEAST_CONTRAST: f64 = 12.0;
/// Two opposite edges within so many pixels are the sides of one line.
const WIDEST_LINE: i32 = 5;
const WIDEST_OUTLINE: i32 = 7;
/// An edge that is nearer than this is the one that a place is on.
const SAME_EDGE: f64 = 1.0;
/// The edge is seen at these distances to both sides, since an error bar or a whisker may stand on its middle.
const ASIDE: [f64; 4] = [-4.0, -3.0, 3.0, 4.0];

/// The place of the likeliest edge within `reach` pixels that lies across the unit step `way`. Of a line, its middle.
pub fn edge_near(picture: &Picture, near: Pixel, way: Pixel, reach: f64) -> Option<Pixel> {
    let (column, row) = near.index();
    let (start, reach) = (Pixel::center_of(column, row), reach.clamp(1.0, 200.0) as i32);
    let color = |step: i32| {
        let colors = ASIDE.map(|aside| picture.color_at(start + way * f64::from(step) + way.normal() * aside).0);
        [0, 1, 2].map(|channel| colors.iter().map(|color| f64::from(color[channel])).sum::<f64>() / ASIDE.len() as f64)
    };
    let change = |step: i32| strongest_change(color(step), color(step + 1));
    let merit = |step: i32| change(step).abs() / (1.0 + f64::from(step.abs()) / f64::from(reach));
    let best = (-reach..=reach).max_by(|&a, &b| merit(a).total_cmp(&merit(b)))?;
    if change(best).abs() < LEAST_CONTRAST {
        return None;
    }
    // Smoothing spreads an edge over its neighbours, so it lies at their weighted middle.
    let exact = |step: i32| {
        let weights = [-1, 0, 1].map(|by| (change(step + by) * change(step).signum()).max(0.0));
        f64::from(step) + 0.5 + (weights[2] - weights[0]) / weights.iter().sum::<f64>()
    };
    let opposes = |step: i32| -change(step) * change(best).signum();
    let other = (best - WIDEST_LINE..=best + WIDEST_LINE).max_by(|&a, &b| opposes(a).total_cmp(&opposes(b)));
    let other = other.filter(|&step| opposes(step) > 0.25 * change(best).abs());
    let along = other.map_or(exact(best), |other| exact(best).midpoint(exact(other)));
    Some((near + way * ((start - near).dot(way) + along)).rounded())
}

/// The next line or edge beyond a place, along the unit step `way`. With `or_tip` the end of a whisker counts too.
pub fn next_edge(picture: &Picture, from: Pixel, way: Pixel, or_tip: bool) -> Option<Pixel> {
    let (column, row) = from.index();
    let start = Pixel::center_of(column, row) - way * f64::from(2 * WIDEST_OUTLINE);
    let own = (from - start).dot(way);
    let next = |asides: &[f64]| lines(&edges(picture, start, way, asides)).into_iter().find(|&it| it > own + SAME_EDGE);
    let (beside, tip) = (next(&ASIDE), next(&[-1.0, 0.0, 1.0]).filter(|_| or_tip));
    // At a cap both are found, and only the first is its middle.
    let tip = tip.filter(|tip| beside.is_none_or(|beside| *tip < beside - f64::from(WIDEST_LINE) / 2.0));
    Some((from + way * (tip.or(beside)? - own)).rounded())
}

/// How far from `start` the colour changes, each time with whether it darkens.
fn edges(picture: &Picture, start: Pixel, way: Pixel, asides: &[f64]) -> Vec<(f64, bool)> {
    let size = picture.size();
    let color = |step: u32| {
        let colors = asides.iter().map(|&aside| picture.color_at(start + way * f64::from(step) + way.normal() * aside));
        [0, 1, 2].map(|channel| mean(colors.clone().map(|color| f64::from(color.0[channel]))).unwrap_or(0.0))
    };
    let colors: Vec<_> = (0..size.width.max(size.height)).map(color).collect();
    let changes: Vec<_> = colors.windows(2).map(|pair| strongest_change(pair[0], pair[1])).collect();
    let mut all = Vec::new();
    for sign in [-1.0, 1.0] {
        for run in runs(changes.len(), |step| changes[step] * sign > LEAST_CONTRAST / 2.0) {
            let total: f64 = changes[run.clone()].iter().sum();
            let middle = run.map(|step| (step as f64 + 0.5) * changes[step]).sum::<f64>() / total;
            all.extend((total.abs() > 2.0 * LEAST_CONTRAST).then_some((middle, sign < 0.0)));
        }
    }
    sort_by_number(&mut all, |edge| edge.0);
    all
}

/// With the two sides of each line made one. Dark lines go first, since the gap between two is no light line.
fn lines(edges: &[(f64, bool)]) -> Vec<f64> {
    let mut all: Vec<_> = edges.iter().map(|&(at, darkens)| (at, Some(darkens))).collect();
    for (is_dark, widest) in [(true, WIDEST_OUTLINE), (false, WIDEST_LINE)] {
        all.dedup_by(|far, near| {
            let is_line = (near.1, far.1) == (Some(is_dark), Some(!is_dark)) && far.0 - near.0 <= f64::from(widest);
            if is_line {
                *near = (near.0.midpoint(far.0), None);
            }
            is_line
        });
    }
    all.into_iter().map(|(at, _)| at).collect()
}

/// In the channel that changes most.
fn strongest_change(here: [f64; 3], next: [f64; 3]) -> f64 {
    (0..3).map(|it| next[it] - here[it]).fold(0.0, |most: f64, it| if it.abs() > most.abs() { it } else { most })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::sketch::{BLUE, RED, Sketch};

    #[test]
    fn steps_go_to_each_line_in_turn_and_to_the_tip_of_a_whisker() {
        let mut sketch = Sketch::new(200, 200, 0.0);
        sketch.line(&[(20.0, 150.3), (180.0, 150.3)], 40.0, BLUE);
        [100.7, 96.2].into_iter().for_each(|y| sketch.line(&[(20.0, y), (180.0, y)], 1.5, RED));
        sketch.line(&[(100.0, 50.5), (100.0, 96.0)], 1.5, RED);
        let picture = sketch.picture();
        let step = |at: &Pixel| next_edge(&picture, *at, Pixel::new(0.0, -1.0), true);
        let stops: Vec<_> = std::iter::successors(step(&Pixel::new(100.0, 150.0)), step).map(|at| at.y).collect();
        assert_eq!(stops.len(), 4, "{stops:?}");
        assert!(stops.iter().zip([130.3, 100.7, 96.2, 50.0]).all(|(a, b)| (a - b).abs() < 0.6), "{stops:?}");
    }

    #[test]
    fn a_filling_ends_at_its_edge_and_a_line_at_its_middle() {
        let mut sketch = Sketch::new(200, 200, 0.0);
        sketch.line(&[(20.0, 120.3), (180.0, 120.3)], 40.0, BLUE);
        sketch.line(&[(20.0, 50.7), (180.0, 50.7)], 2.0, RED);
        sketch.line(&[(100.0, 10.0), (100.0, 100.0)], 1.5, RED);
        let found = |y| edge_near(&sketch.picture(), Pixel::new(100.0, y), Pixel::new(0.0, -1.0), 8.0);
        for (from, edge) in [(95.2, 100.3), (104.0, 100.3), (45.0, 50.7), (55.9, 50.7)] {
            assert!(found(from).is_some_and(|at| at.distance(Pixel::new(100.0, edge)) < 0.2), "{:?}", found(from));
        }
        assert_eq!(found(75.0), None);
    }
}
