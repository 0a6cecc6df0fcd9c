//! Forest plots: an estimate and its interval in each named row. Each row is read by how thick its ink is along it.

use super::{Plot, Proposal};
use crate::detect::reading::{ErrorEnds, Geometry, SeriesKind, Spot};
use crate::detect::scene::Marker;
use crate::doubt::{Kind, Subject};
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::progress::Stopped;
use crate::raster::{Rgb, apart, by_lightness};
use crate::sequence::{least, mean, median, quantile, runs, share};

/// A paler colour is that of the grid or of a striped row.
const INK: f32 = 70.0;
/// Between the samples across a row.
const STEP: f64 = 0.5;
/// The head of an arrow is at least and at most so long. What is shorter is a cap.
const HEAD: [usize; 2] = [4, 16];

struct Row {
    estimate: Pixel,
    /// Where its interval ends, and whether in an arrow.
    ends: [Option<(Pixel, bool)>; 2],
    /// Whether the scene has a marker at the estimate.
    is_marked: bool,
    color: Rgb,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, labels) = (Proposal::default(), &plot.scales.along(Axis::Y).categories.all);
    let pitch = median(labels.windows(2).map(|pair| pair[1].0 - pair[0].0));
    let Some(pitch) = pitch.filter(|_| plot.has_rows() && plot.entries.len() < 2 && plot.scales.colors.is_none())
    else {
        return Ok(proposal);
    };
    let markers: Vec<&Marker> = plot.scene.markers.iter().filter(|it| it.sureness > 0.4 && plot.shows(it.at)).collect();
    let ground = by_lightness(plot.panel.plot.spread(15).map(|at| plot.scene.sheet.color(at)).collect(), 0.6);
    let rows: Vec<Row> = labels.iter().filter_map(|(y, _)| row(plot, *y, pitch, ground, &markers)).collect();
    // Several markers in a row are several series, which are told apart by their looks.
    let is_in_a_row = |marker: &&Marker| {
        rows.iter().any(|row| {
            let span = Interval::of(row.ends.iter().flatten().map(|it| it.0.x).chain([row.estimate.x]));
            let is_head =
                row.ends.iter().flatten().any(|(end, is_open)| *is_open && end.distance(marker.at) < HEAD[1] as f64);
            is_head
                || row.estimate.distance(marker.at) < 3.0
                || !row.is_marked
                    && (marker.at.y - row.estimate.y).abs() < 0.4 * pitch
                    && span.is_some_and(|it| it.contains(marker.at.x))
        })
    };
    let has_interval = |row: &Row| row.is_marked && row.ends.iter().all(Option::is_some);
    if rows.len() < 2 || share(&rows, has_interval) < 0.5 || share(&markers, is_in_a_row) < 0.75 {
        return Ok(proposal);
    }
    let spot = |row: &Row| {
        let [left, right] = row.ends.map(|end| end.map(|(at, _)| plot.at(at)));
        Spot { at: plot.at(row.estimate), errors: ErrorEnds { left, right, ..ErrorEnds::default() }, ..Spot::default() }
    };
    let color = by_lightness(rows.iter().map(|it| it.color).collect(), 0.5);
    let series =
        proposal.add(plot, None, color, SeriesKind::Markers, Geometry::Points(rows.iter().map(spot).collect()));
    for (point, row) in rows.iter().enumerate() {
        for (end, _) in row.ends.iter().flatten().filter(|(_, is_open)| *is_open) {
            proposal.doubt(plot, Kind::OpenInterval, Subject::Point(series, point), *end);
        }
    }
    if let Some(marker) = markers.iter().find(|it| it.sureness > 0.6 && !is_in_a_row(it)) {
        proposal.doubt(plot, Kind::MissedMarker, Subject::Figure, marker.at);
    }
    (proposal.is_whole, proposal.ink) = (true, f64::MAX);
    Ok(proposal)
}

fn row(plot: &Plot, label: f64, pitch: f64, ground: Rgb, markers: &[&Marker]) -> Option<Row> {
    let (scene, xs): (_, Vec<f64>) = (plot.scene, plot.panel.plot.x.grown(-1.5).steps().collect());
    let level = |x: f64, y: f64| apart(scene.sheet.color(Pixel::new(x, y)), ground);
    let is_inked = |x: f64, y: f64| plot.shows(Pixel::new(x, y)) && level(x, y) > INK;
    let longest = |y: f64| least(runs(xs.len(), |at| is_inked(xs[at], y)), |run| -(run.len() as f64));
    let levels = Interval::around(label, (0.3 * pitch).min(7.0)).steps();
    let (y, run) = least(levels.filter_map(|y| Some((y, longest(y)?))), |(y, run)| {
        0.01 * (y - label).abs() - run.clone().map(|at| f64::from(level(xs[at], *y))).sum::<f64>()
    })?;
    let reach = |x: f64, way: f64| {
        (1..(pitch / STEP) as usize).take_while(|&it| is_inked(x, y + way * STEP * it as f64)).count()
    };
    let xs = &xs[run];
    let seen: Vec<f64> = xs.iter().map(|&x| STEP * (1 + 2 * reach(x, -1.0).min(reach(x, 1.0))) as f64).collect();
    // The line of no effect crosses the rows.
    let around = |at: usize| seen[at.saturating_sub(3)..(at + 4).min(seen.len())].iter().copied();
    let thickness: Vec<f64> = (0..seen.len()).map(|at| seen[at].min(median(around(at)).unwrap_or(0.0) + 2.0)).collect();
    let stem = quantile(thickness.iter().copied(), 0.15)
        .filter(|_| xs.len() > HEAD[0] && xs.len() as f64 <= 0.985 * plot.panel.plot.x.length())?;
    let humps = runs(xs.len(), |at| thickness[at] > stem + 1.5);
    let bulk = |hump: &std::ops::Range<usize>| thickness[hump.clone()].iter().sum::<f64>();
    let is_head = |hump: &std::ops::Range<usize>, is_last: bool| {
        let (tip, half) = (if is_last { xs.len() - hump.end } else { hump.start }, hump.start.midpoint(hump.end));
        let (before, after) = (
            bulk(&(hump.start..half)) / (half - hump.start).max(1) as f64,
            bulk(&(half..hump.end)) / (hump.end - half) as f64,
        );
        humps.len() > 1
            && tip < HEAD[1] / 2
            && (HEAD[0]..=HEAD[1]).contains(&hump.len())
            && if is_last { before > 1.1 * after } else { after > 1.1 * before }
    };
    let heads = [humps.first().is_some_and(|it| is_head(it, false)), humps.last().is_some_and(|it| is_head(it, true))];
    let bodies = humps.get(usize::from(heads[0])..humps.len() - usize::from(heads[1])).unwrap_or_default();
    let body = least(bodies.iter().cloned(), |hump| -bulk(hump)).unwrap_or(0..xs.len());
    let widest = thickness[body.clone()].iter().copied().fold(0.0, f64::max);
    let crest = Interval::of(body.clone().filter(|&at| thickness[at] > 0.85 * widest).map(|at| xs[at]))?;
    // A summary is a diamond from one end of its interval to the other.
    let is_diamond = xs.len() as f64 > 1.3 * widest
        && mean(thickness.iter().copied())? < 0.68 * widest
        && 10 * body.len() > 6 * xs.len();
    let span = Interval::between(xs[body.start], xs[body.end - 1]);
    let middle = Pixel::new(if is_diamond { crest.middle() } else { span.middle() }, y);
    let marker = least(markers, |it| it.at.distance(middle)).filter(|it| !is_diamond && it.at.distance(middle) < 2.5);
    let estimate = marker.map_or(middle, |it| it.at);
    let end = |side: usize| {
        let (way, last) = (2.0 * side as f64 - 1.0, xs[side * (xs.len() - 1)]);
        let tip = if is_diamond || heads[side] { last + 0.5 * way } else { scene.tip(Axis::X, y, last, way) };
        let is_seen = is_diamond || (last - span.at(side as f64)) * way > 1.0;
        is_seen.then_some((Pixel::new(tip, estimate.y), heads[side]))
    };
    let color = scene.sheet.color(estimate);
    (widest > 3.0).then(|| Row { estimate, ends: [end(0), end(1)], is_marked: marker.is_some(), color })
}
