//! Where a bar ends, or a line of a box lies.

use super::Picture;
use crate::geometry::Pixel;

/// A weaker change of colour is grain.
const LEAST_CONTRAST: f64 = 12.0;
/// Two opposite edges within so many pixels are the sides of one line.
const WIDEST_LINE: i32 = 5;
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
    // Between this step and the next, in the channel that changes most.
    let change = |step: i32| {
        let (here, next) = (color(step), color(step + 1));
        (0..3)
            .map(|channel| next[channel] - here[channel])
            .fold(0.0, |most: f64, it| if it.abs() > most.abs() { it } else { most })
    };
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::sketch::{BLUE, RED, Sketch};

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
