//! Markers and bars as series of points, with their error bars.

use super::canvas::Canvas;
use crate::detect::ink::contrast;
use crate::detect::shapes::{self, Bars, Markers, Whiskers, whiskers};
use crate::geometry::Pixel;
use crate::picture::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Markers,
    UprightBars,
    SidewaysBars,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Points {
    pub shape: Shape,
    pub color: Color,
    pub spots: Vec<Spot>,
    /// In the legend.
    pub name: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spot {
    pub at: Pixel,
    /// Above and below it, or to the right and left of the end of a sideways bar. One alone counts for both.
    pub error_ends: [Option<Pixel>; 2],
    /// To the left and right of a marker.
    pub level_error_ends: [Option<Pixel>; 2],
}

impl Spot {
    pub fn new(at: Pixel) -> Self {
        Self { at, error_ends: [None; 2], level_error_ends: [None; 2] }
    }
}

pub fn markers(markers: Markers, canvas: &Canvas, warnings: &mut Vec<String>) -> Points {
    warnings.extend(markers.warnings);
    let named = markers.places.iter().find(|&&at| canvas.named.iter().any(|region| region.contains(at)));
    warnings.extend(named.map(|at| format!("the marker at {at} stands beside a word, and may be a legend's")));
    let up = -canvas.view.right().normal();
    let found = markers.places.iter().map(|&at| (at, whiskers(canvas.picture, at, up, markers.radius)));
    let spots = spots(found.collect(), warnings);
    let has_arms =
        |at: &&Pixel| spots.iter().all(|spot| spot.error_ends == [None; 2]) && has_arms(**at, markers.radius, canvas);
    warnings.extend(markers.places.first().filter(has_arms).map(|at| {
        format!("the marker at {at} may have error bars, which were taken for a part of it since all are alike")
    }));
    Points { shape: Shape::Markers, color: markers.color, spots, name: None }
}

/// Whether a marker is a solid body with much longer arms upward and downward.
fn has_arms(at: Pixel, radius: f64, canvas: &Canvas) -> bool {
    let reach = |way: Pixel| {
        let is_inked = |step: &u32| {
            canvas.ink.sample(canvas.view.to_raster(at) + way * f64::from(*step)) > f64::from(canvas.faintest)
        };
        (1..200).take_while(is_inked).count() as f64
    };
    let body = [Pixel::new(1.0, 1.0), Pixel::new(1.0, -1.0)].map(|way| reach(way.unit()).min(reach(-way.unit())));
    let (body, arms) = (body[0].min(body[1]), reach(Pixel::new(0.0, 1.0)).min(reach(Pixel::new(0.0, -1.0))));
    body > 3.0 * canvas.unit && arms > 2.2 * body && radius / canvas.view.scale() > 1.8 * body
}

pub fn bars(canvas: &Canvas, warnings: &mut Vec<String>) -> Vec<Points> {
    let found = canvas.may_have_bars.then(|| shapes::bars(canvas.picture, &canvas.scope(), canvas.view.right()));
    let Some(bars) = found.flatten().filter(|bars| are_real(bars, canvas)) else { return Vec::new() };
    warnings.extend(bars.warnings);
    let shape =
        if bars.outward.dot(canvas.view.right()).abs() > 0.5 { Shape::SidewaysBars } else { Shape::UprightBars };
    let series = bars.series.into_iter().map(|series| {
        let found = series.bars.iter().map(|bar| (bar.end, bar.whiskers));
        Points { shape, color: series.color, spots: spots(found.collect(), warnings), name: None }
    });
    series.collect()
}

/// Asked for bars, the finder makes the best of curves and grids too. Real ones end in a straight, square edge.
fn are_real(bars: &Bars, canvas: &Canvas) -> bool {
    let step = canvas.unit * canvas.view.scale();
    let is_square = |&(end, width): &(Pixel, f64)| {
        let color = |aside: f64, out: f64| {
            canvas.picture.color_at(end + bars.onward * (aside * width) + bars.outward * (out * step))
        };
        let is_drawn = |aside: f64| {
            canvas.ink.sample(canvas.view.to_raster(end + bars.onward * (aside * width))) > f64::from(canvas.faintest)
        };
        let has_end = |aside: f64| contrast(color(aside, -2.5), color(aside, 2.5)) > 20 || is_drawn(aside);
        let has_side = |side: f64, way: f64| {
            let across = |out: f64| [-2.0, 0.0, 2.0].map(|by| color(side + by * step / width, way * out));
            [4.0, 7.0, 10.0].map(across).iter().all(|[a, b, c]| contrast(*a, *c).max(contrast(*a, *b)) > 20)
        };
        [-0.38, -0.2, 0.2, 0.38].into_iter().all(has_end)
            && [-0.5, 0.5].into_iter().any(|side| has_side(side, 1.0) || has_side(side, -1.0))
    };
    let all: Vec<(Pixel, f64)> =
        bars.series.iter().flat_map(|series| &series.bars).map(|bar| (bar.end, bar.width)).collect();
    all.len() >= 2 && 4 * all.iter().filter(|bar| bar.1 > 4.0 * step && is_square(bar)).count() >= 3 * all.len()
}

/// Error bars count only if most points have them. A few are grid lines or curves that happen to pass.
fn spots(found: Vec<(Pixel, Whiskers)>, warnings: &mut Vec<String>) -> Vec<Spot> {
    let with_ends = found.iter().filter(|(_, whiskers)| whiskers.ends != [None; 2] && whiskers.doubt.is_none()).count();
    let has_errors = 5 * with_ends > 3 * found.len();
    let doubt = found.iter().find_map(|(_, whiskers)| whiskers.doubt).filter(|_| has_errors);
    warnings.extend(doubt.map(|at| format!("the error bar that ends at {at} may go on further")));
    found
        .into_iter()
        .map(|(at, whiskers)| Spot { error_ends: if has_errors { whiskers.ends } else { [None; 2] }, ..Spot::new(at) })
        .collect()
}
