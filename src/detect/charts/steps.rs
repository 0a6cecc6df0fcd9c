//! Survival curves and other steps: the level after each drop or rise, and the censoring marks.

use super::Plot;
use crate::detect::reading::{SeriesKind, Spot};
use crate::detect::scene::Marker;
use crate::geometry::{Axis, Pixel};
use crate::sequence::{median, share, sort_by_number};
use crate::trace::polyline::nearest;

/// Levels that differ by less are one, in pixels.
const LEAST_STEP: f64 = 1.2;

pub fn is_square(path: &[Pixel]) -> bool {
    let is_straight = |part: &[Pixel]| {
        let way = (part[part.len() - 1] - part[0]).unit();
        way.x.abs().max(way.y.abs()) > 0.985
    };
    share(path.windows(5), is_straight) > 0.65
}

/// The points of a path on the sheet as steps, if that is asked for, or if it is square and falls from 1 or 100
/// at the time 0. Other steps are traced as any curve is.
pub fn steps(plot: &Plot, path: &[Pixel], markers: &[Marker]) -> Option<Vec<Spot>> {
    let (&start, &end) = (path.first()?, path.last()?);
    let starts_at = |axis: Axis, value: f64| {
        plot.scales.along(axis).numbers.as_ref().is_some_and(|it| (it.position_of(value) - start[axis]).abs() < 9.0)
    };
    let way = (end.y - start.y).signum();
    let is_survival = starts_at(Axis::X, 0.0) && way > 0.0 && (starts_at(Axis::Y, 1.0) || starts_at(Axis::Y, 100.0));
    let turns_back = share(path.windows(8), |part| (part[7].y - part[0].y) * way < -2.0) > 0.03;
    if !plot.is_asked_for(SeriesKind::Steps)
        && (plot.request.kind.is_some() || !is_survival || !is_square(path) || turns_back)
    {
        return None;
    }
    let is_level =
        |index: usize| (path[index + 2].y - path[index].y).abs() < 0.35 * (path[index + 2].x - path[index].x);
    let zero =
        plot.scales.along(Axis::X).numbers.as_ref().map(|it| it.position_of(0.0)).filter(|_| starts_at(Axis::X, 0.0));
    let mut corners = vec![Pixel::new(zero.unwrap_or(start.x), start.y)];
    let mut left = start.x;
    for run in crate::sequence::runs(path.len().saturating_sub(2), is_level) {
        let (part, last) = (&path[run.start..run.end + 2], corners[corners.len() - 1]);
        let level = median(part.iter().map(|at| at.y))?;
        if (level - last.y) * way > LEAST_STEP {
            let drop = path[..=run.start].iter().rev().take_while(|at| at.x >= left).map(|at| at.x);
            corners.push(Pixel::new(median(drop).unwrap_or(part[0].x).max(last.x), level));
        }
        left = part[part.len() - 1].x;
    }
    let level = corners[corners.len() - 1].y;
    corners.push(Pixel::new(end.x, if (end.y - level) * way > 2.0 * LEAST_STEP { end.y } else { level }));
    let level_at = |x: f64| corners.iter().rfind(|at| at.x <= x).map_or(start.y, |at| at.y);
    let marks = markers
        .iter()
        .filter(|it| nearest(path, it.at).1 < 2.5 && it.at.x > start.x + 2.0)
        .map(|it| (Pixel::new(it.at.x, level_at(it.at.x)), true));
    let mut all: Vec<(Pixel, bool)> = corners.iter().map(|&at| (at, false)).chain(marks).collect();
    sort_by_number(&mut all, |(at, _)| at.x);
    Some(all.into_iter().map(|(at, is_censored)| Spot { at: plot.at(at), is_censored, ..Spot::default() }).collect())
}
