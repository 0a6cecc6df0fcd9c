//! Moving the cursor along a curve.

use super::chain::rough_paths;
use super::hue::Hue;
use super::snap::{LARGEST_RADIUS, strokes_around};
use crate::geometry::{Pixel, distances_along};
use crate::picture::Picture;
use crate::raster::{Bounds, magnification};
use crate::trace::polyline;

/// How far beyond a step the curve is looked at, to see it through crossings, in units.
const FORESIGHT: f64 = 50.0;

/// Points of a smoothed path on each side that give its direction.
const STEADY: usize = 10;

/// Moves `distance` pixels along the centre of the curve under `from`, the way that is nearer to `heading`, or to
/// its tip. Gives the new place and heading; `None` off a curve, or at its tip.
pub fn slide(picture: &Picture, from: Pixel, heading: Pixel, distance: f64) -> Option<(Pixel, Pixel)> {
    let (heading, distance) = (heading.unit() * distance.signum(), distance.abs().min(LARGEST_RADIUS));
    let (all, corner) = strokes_around(picture, from, distance + FORESIGHT * magnification(picture.pixels()))?;
    let from = from - corner;
    let here = all.nearest(from, 4.0 * all.unit)?;
    let hue = Hue::at(picture, corner + if all.ink.sample(from) > 0.6 * here.strength { from } else { here.at });
    let own = all.of_hue(&hue, corner);
    let nearby = Bounds::around(here.at, 5.0 * all.unit).intersection(own.ink.bounds())?;
    let strength = own.ink.cropped(nearby).levels.into_iter().max()?;
    let least = (0.42 * f64::from(strength)).max(all.faintest) as u8;
    let paths = rough_paths(&own.ink.above(least), &all.ink.above(least), all.unit);
    let path = way_ahead(paths, from, heading).filter(|path| path[0].distance(from) < here.width + 4.0 * all.unit)?;
    // It stops only on its own ink, since the next step takes its colour from there.
    let along = distances_along(&path);
    let is_own =
        |at: Pixel| own.ink.sample(at) > 0.7 * f64::from(strength).min(here.strength) && hue.is_pure_at(at + corner);
    let last = (0..path.len()).find(|&index| along[index] >= distance && is_own(path[index])).unwrap_or(path.len() - 1);
    let centred = own.nearest(path[last], 1.5).filter(|spot| spot.at.distance(path[last]) < 1.5 && is_own(spot.at));
    let heading = polyline::heading(&path, last, STEADY);
    (along[last] >= distance.min(2.0))
        .then(|| ((centred.map_or(path[last], |spot| spot.at) + corner).rounded(), heading))
}

/// The path that passes nearest, smooth and in short steps, from there on the way that is nearer to `heading`.
fn way_ahead(paths: Vec<Vec<Pixel>>, from: Pixel, heading: Pixel) -> Option<Vec<Pixel>> {
    let candidates = paths.iter().map(|path| smoothed(path)).filter_map(|mut path| {
        let way = |index: usize| polyline::heading(&path, index, STEADY);
        // At a crossing, the heading so far tells which line is meant.
        let cost = |index: usize| path[index].distance(from) - 2.0 * way(index).dot(heading).abs();
        let nearest = (0..path.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))?;
        let (cost, is_forward) =
            (cost(nearest) - (path.len() as f64 / 100.0).min(1.5), way(nearest).dot(heading) >= 0.0);
        let ahead = if is_forward { path.split_off(nearest) } else { path[..=nearest].iter().rev().copied().collect() };
        Some((cost, ahead))
    });
    candidates.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, path)| path)
}

fn smoothed(path: &[Pixel]) -> Vec<Pixel> {
    let between = |pair: &[Pixel]| {
        let (from, to, count) = (pair[0], pair[1], (2.0 * pair[0].distance(pair[1])).ceil());
        (0..count as i32).map(move |step| from.lerp(to, f64::from(step) / count))
    };
    let fine: Vec<Pixel> = path.windows(2).flat_map(between).chain(path.last().copied()).collect();
    let mean = |index: usize| {
        let reach = 3.min(index).min(fine.len() - 1 - index);
        fine[index - reach..=index + reach].iter().fold(Pixel::default(), |sum, &at| sum + at)
            * (1.0 / (2 * reach + 1) as f64)
    };
    (0..fine.len()).map(mean).collect()
}
