//! The filled band around a line.

use super::Plot;
use crate::detect::reading::Span;
use crate::detect::scene::{Area, Curve};
use crate::geometry::Pixel;
use crate::raster::{apart, hue, lightness, minus};
use crate::sequence::{median, share};

/// The least step of colour at the edge of a band.
const EDGE: f32 = 12.0;
/// An edge is the middling one of so many on each side of it, since other ink hides it here and there.
const NEIGHBOURS: usize = 4;

/// The cuts across the band that the path of a curve on the sheet lies in, if there is one.
pub fn band(plot: &Plot, curve: &Curve, path: &[Pixel]) -> Option<Vec<Span>> {
    let (sheet, clear) = (&plot.scene.sheet, curve.look.width() / 2.0 + 2.0);
    let is_filled = |at: Pixel, way: f64| {
        let beside = at + Pixel::new(0.0, way * (clear + 2.0));
        plot.scene.maps.area_odds(Area::Band, beside) > 0.12 && apart(sheet.color(beside), sheet.paper) > EDGE
    };
    if plot.request.kind.is_some_and(|kind| kind != crate::detect::reading::SeriesKind::Band)
        || share(path, |&at| is_filled(at, -1.0) && is_filled(at, 1.0)) < 0.55
    {
        return None;
    }
    // Leaving its own band takes its own hue away, or else grey, whatever other bands lie there.
    let edge = |index: usize, way: f64| {
        let slope = crate::trace::polyline::heading(path, index, 3);
        let color = |reach: f64| sheet.color(path[index] + Pixel::new(0.0, way * reach));
        let is_edge = |reach: &f64| {
            let (step, lasting) = (
                minus(color(reach + 1.5), color(reach - 1.5)),
                minus(color(reach + 4.0), color(reach - 4.0_f64.min(reach - clear))),
            );
            let is_own = hue(step).distance(curve.look.hue) < 0.25 || hue(step).length() < 0.08;
            lightness(step) > EDGE && lightness(lasting) > 0.6 * EDGE && is_own
        };
        let mut reaches = (0..800).map(|step| clear / slope.x.abs().max(0.25) + 1.5 + 0.5 * f64::from(step));
        let first = reaches.find(is_edge)?;
        let steepness = |reach: &f64| -f64::from(lightness(minus(color(reach + 0.75), color(reach - 0.75))));
        crate::sequence::least((0..8).map(|step| first + 0.4 * f64::from(step)), steepness)
    };
    let indices: Vec<usize> = (0..path.len()).step_by(2).chain([path.len() - 1]).collect();
    let [above, below] = [-1.0, 1.0].map(|way| indices.iter().map(|&index| edge(index, way)).collect::<Vec<_>>());
    let usual = |all: &[Option<f64>], at: usize| {
        let around = |reach: usize| {
            median(all[at.saturating_sub(reach)..(at + reach + 1).min(all.len())].iter().flatten().copied())
        };
        around(NEIGHBOURS).or(around(all.len()))
    };
    let span = |(at, &index): (usize, &usize)| {
        let place = |down: f64| plot.at(path[index] + Pixel::new(0.0, down));
        Some(Span { middle: place(0.0), low: place(usual(&below, at)?), high: place(-usual(&above, at)?) })
    };
    indices.iter().enumerate().map(span).collect()
}
