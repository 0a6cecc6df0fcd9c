//! What bands and areas share: where exactly the edge of a fill is, and that such an edge is no curve.

use super::{Plot, Proposal};
use crate::detect::reading::Geometry;
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::sequence::{least, median, share};
use crate::trace::polyline::{Vicinity, subdivided};

/// How far the pixels may be from the path of vector art.
const SLACK: f64 = 1.5;
/// What is this close to an edge is of it.
const ON_RIM: f64 = 4.5;

/// An edge that is known to about a pixel, from left to right. `inward` is 1 where the fill is below it.
pub fn exact(plot: &Plot, edge: &[Pixel], inward: f64) -> Vec<Pixel> {
    let sheet = &plot.scene.sheet;
    let shift = |at: &Pixel| plot.scene.side(Axis::X, Interval::around(at.x, 0.3), at.y, 4.0 * inward) - at.y;
    let shifts: Vec<f64> = edge.iter().map(shift).collect();
    // Lines and lettering cross it here and there.
    let usual = |index: usize| median(shifts[index.saturating_sub(2)..shifts.len().min(index + 3)].iter().copied());
    let seen: Vec<Pixel> =
        edge.iter().enumerate().map(|(index, &at)| at + Pixel::new(0.0, usual(index).unwrap_or(0.0))).collect();
    let Some(span) = Interval::of(edge.iter().map(|at| at.x)) else { return seen };
    let pieces = sheet.picture.drawing().into_iter().flat_map(|drawing| drawing.pieces());
    let fills = pieces
        .filter(|it| it.fill.is_some() && !it.is_rectangle() && it.size() > 0.8 * span.length() * sheet.view.scale());
    let along = |outline: Vec<Pixel>| {
        let crossing = |at: &Pixel| {
            let sides = outline
                .windows(2)
                .filter(|it| Interval::between(it[0].x, it[1].x).contains(at.x) && it[0].x != it[1].x);
            least(sides.map(|it| it[0].lerp(it[1], (at.x - it[0].x) / (it[1].x - it[0].x))), |it| it.distance(*at))
        };
        let drawn: Vec<Pixel> =
            seen.iter().map(|at| crossing(at).unwrap_or(*at + Pixel::new(0.0, 2.0 * SLACK))).collect();
        let fit = share(drawn.iter().zip(&seen), |(drawn, seen)| drawn.distance(*seen) < SLACK);
        let kept = |(drawn, seen): (&Pixel, &Pixel)| if crossing(seen).is_some() { *drawn } else { *seen };
        (fit, drawn.iter().zip(&seen).map(kept).collect::<Vec<_>>())
    };
    let tried = fills.take(50).map(|piece| along(piece.points.iter().map(|&at| sheet.view.to_raster(at)).collect()));
    least(tried, |it| -it.0).filter(|it| it.0 > 0.6).map_or(seen.clone(), |it| it.1)
}

/// The outline of what lies between two edges, in places about a pixel apart.
pub fn outline(high: &[Pixel], low: &[Pixel]) -> Vec<Pixel> {
    subdivided(&high.iter().chain(low.iter().rev()).chain(high.first()).copied().collect::<Vec<_>>(), 1.0)
}

/// Takes out the curves and markers that are only these outlines, and the doubts that those raised.
pub fn drop_what_is_on(proposal: &mut Proposal, plot: &Plot, outlines: &[Pixel]) {
    let rims = Vicinity::new(outlines, ON_RIM);
    let is_on = |at: Pixel| rims.holds(plot.scene.sheet.view.to_raster(at));
    for series in (0..proposal.series.len()).rev() {
        let is_faint =
            proposal.doubts.iter().any(|it| (&it.kind, it.subject) == (&Kind::UnsureCurve, Subject::Series(series)));
        let is_rim = match &proposal.series[series].geometry {
            Geometry::Path(_, trace) => share(&trace.path, |&at| is_on(at)) > if is_faint { 0.3 } else { 0.7 },
            Geometry::Points(spots) => spots.len() < 4 && spots.iter().all(|it| is_on(it.at)),
            _ => false,
        };
        if is_rim {
            proposal.remove(series);
        }
    }
    // A line of the grid that shows through a fill has its tint.
    let is_of_grid = |at: Pixel| {
        let at = plot.scene.sheet.view.to_raster(at);
        let mut grid = plot.scene.rules.iter().filter(|rule| !rule.is_axis);
        Rect::of(outlines.iter().copied()).is_some_and(|it| it.contains(at))
            && grid.any(|rule| (at[rule.axis.other()] - rule.across).abs() < 2.5)
    };
    proposal.doubts.retain(|doubt| {
        let is_left_over =
            matches!((&doubt.kind, doubt.subject), (Kind::LeftOver | Kind::MissedMarker, Subject::Figure));
        !(is_left_over && doubt.at.is_some_and(|at| is_on(at) || is_of_grid(at)))
    });
}
