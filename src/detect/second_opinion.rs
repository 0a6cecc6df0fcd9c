//! Where the tracer is unsure of a curve, the whole figure tells more: which ink is markers and error bars, and which
//! the other series need.

use super::reading::{Geometry, Request, Series};
use super::{Figure, read};
use crate::geometry::Pixel;
use crate::progress::Progress;
use crate::sequence::{least, share};
use crate::trace::polyline::{Vicinity, nearest, subdivided};
use crate::trace::{Controls, Doubt, DoubtKind, Marks, Trace, TraceError, trace};

/// A larger picture takes too long to read, and its lines are far apart.
const LARGEST_AREA: f64 = 2.5e6;
/// A series is the marked one if it passes the colour mark and the ends within so many pixels.
const AT_COLOR: f64 = 3.5;
const AT_END: f64 = 9.0;
/// Paths that are closer are one.
const SAME: f64 = 3.0;

/// The tracer's curve, or the series of the figure that passes the same marks in another way. That has a doubt where the
/// two part. Hints and controls steer the tracer alone, so with any of them it has the last word.
pub fn follow(figure: &Figure, marks: &Marks, controls: Controls, progress: &Progress) -> Result<Trace, TraceError> {
    let picture = &figure.picture;
    let trace = trace(picture, marks, controls, progress)?;
    let is_steered = !marks.hints.is_empty() || marks.direction.is_some() || controls != Controls::default();
    let is_handy = f64::from(picture.size().width) * f64::from(picture.size().height) < LARGEST_AREA;
    let is_open = !trace.doubts.is_empty() && !is_steered && is_handy && picture.drawing().is_none();
    let Some((start, end)) = marks.start.zip(marks.end).filter(|_| is_open) else { return Ok(trace) };
    let request = Request { within: marks.within.clone(), ignore: marks.ignore.clone(), ..Request::default() };
    let reading = read(figure, &request, progress)?;
    let stretches = reading.series.iter().filter_map(|it| stretch(it, [start, marks.color_at.unwrap_or(start), end]));
    let Some((path, _)) = least(stretches, |it| it.1) else { return Ok(trace) };
    let [traced, read] = [&trace.path, &path].map(|it| Vicinity::new(it, SAME));
    let is_same = share(&path, |&at| traced.holds(at)) > 0.99 && share(&trace.path, |&at| read.holds(at)) > 0.99;
    // The figure's own curves cut narrow peaks short, which the tracer climbs.
    let is_within =
        share(&path, |&at| traced.holds(at)) > 0.97 && trace.doubts.iter().all(|it| it.kind == DoubtKind::Spur);
    if is_same || is_within {
        return Ok(trace);
    }
    let parting = path.iter().find(|&&at| !traced.holds(at)).or(trace.path.iter().find(|&&at| !read.holds(at)));
    let doubts = parting.map(|&at| Doubt { at, kind: DoubtKind::CloseCall }).into_iter().collect();
    Ok(Trace { path, doubts, ink: trace.ink })
}

/// The part of a series between the first and the last of these marks, and how far it is from all three.
fn stretch(series: &Series, marks @ [start, _, end]: [Pixel; 3]) -> Option<(Vec<Pixel>, f64)> {
    let whole = match &series.geometry {
        Geometry::Path(_, trace) => trace.path.clone(),
        Geometry::Points(spots) if spots.is_sorted_by(|a, b| a.at.x < b.at.x) => {
            subdivided(&spots.iter().map(|it| it.at).collect::<Vec<_>>(), 1.0)
        }
        _ => return None,
    };
    let [(first, at_start), (middle, at_color), (last, at_end)] = marks.map(|at| nearest(&whole, at));
    let between = first.min(last)..=first.max(last);
    if at_start.max(at_end) > AT_END || at_color > AT_COLOR || first.abs_diff(last) < 2 || !between.contains(&middle) {
        return None;
    }
    let mut path = whole[between].to_vec();
    if first > last {
        path.reverse();
    }
    let [before, after] = [(start, at_start), (end, at_end)].map(|(mark, off)| (off > SAME).then_some(mark));
    let path = subdivided(&before.into_iter().chain(path).chain(after).collect::<Vec<_>>(), 1.5);
    Some((path.into_iter().map(Pixel::rounded).collect(), at_start + at_end + 2.0 * at_color))
}
