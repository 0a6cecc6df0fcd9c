//! Single points: making them from a trace, finding them, and putting them in order.

use std::ops::Range;

use super::{Data, Point, Project, Series, TableError};
use crate::axes::{Axis, Mapping, Value, ValueError};
use crate::geometry::Pixel;
use crate::sequence::Order;
use crate::trace::Choice;

pub type Points = imbl::Vector<Point>;

impl Project {
    /// The data of one of this project's series as single points. They have the values that it would export.
    pub fn points_of(&self, series: &Series) -> Result<Points, TableError> {
        let path = match &series.data {
            Data::Empty => return Ok(Points::new()),
            Data::Points(points) => return Ok(points.clone()),
            Data::Traced(traced) => &traced.path,
        };
        if series.choice == Choice::All && !self.calibration_of(series).is_in_pieces() {
            return Ok(path.iter().copied().map(Point::new).collect());
        }
        let mapping = self.mapping(self.calibration_of(series))?;
        let place = |at: Pixel, exact_x: Option<f64>| {
            let Some(x) = exact_x else { return at };
            // Where a value comes round again, as an angle does, its place may be another.
            let exact = mapping.value(at).and_then(|value| mapping.pixel(Value { x, ..value }));
            exact.ok().filter(|exact| exact.distance(at) < 1.0).unwrap_or(at)
        };
        Ok(series
            .choice
            .apply(path, &mapping)?
            .points
            .iter()
            .map(|chosen| Point::new(place(chosen.at, chosen.exact_x)))
            .collect())
    }

    /// Changes the points of a series. A trace becomes single points by it.
    pub fn change_points(&mut self, series: usize, change: impl FnOnce(&mut Points)) -> Result<(), TableError> {
        let mut points = self.points_of(&self.series[series])?;
        change(&mut points);
        self.series[series].data = Data::Points(points);
        Ok(())
    }

    /// Gives one point to another series, between its neighbours there.
    pub fn move_point(&mut self, from: usize, index: usize, to: usize) -> Result<(), String> {
        let mut moved = Points::new();
        let taken = self.change_points(from, |points| moved = cut(points, index..index + 1));
        let put =
            |points: &mut Points| moved.into_iter().for_each(|it| points.insert(fitting_index(points, it.at), it));
        taken.and_then(|()| self.change_points(to, put)).map_err(|error| error.to_string())
    }

    /// Puts some points of one series after those of another. They keep their places in the picture.
    pub fn move_points(&mut self, from: usize, rows: Range<usize>, to: usize) -> Result<(), TableError> {
        self.points_of(&self.series[to])?;
        let mut moved = Points::new();
        self.change_points(from, |points| moved = cut(points, rows))?;
        self.change_points(to, |points| points.extend(moved))
    }
}

/// Takes these rows out.
pub fn cut(points: &mut Points, rows: Range<usize>) -> Points {
    let tail = points.split_off(rows.end.min(points.len()));
    let taken = points.split_off(rows.start.min(points.len()));
    points.append(tail);
    taken
}

/// Moves these rows so that the first of them gets the index `to`, or as near as can be. Gives that index.
pub fn reorder(points: &mut Points, rows: Range<usize>, to: usize) -> usize {
    let moved = cut(points, rows);
    let to = to.min(points.len());
    let tail = points.split_off(to);
    points.append(moved);
    points.append(tail);
    to
}

/// The index at which a new point makes the way through all of them the least longer.
pub fn fitting_index(points: &Points, at: Pixel) -> usize {
    let (Some(first), Some(last)) = (points.front(), points.back()) else { return 0 };
    let detour = |(a, b): (&Point, &Point)| a.at.distance(at) + at.distance(b.at) - a.at.distance(b.at);
    let between = (1..).zip(points.iter().zip(points.iter().skip(1)).map(detour));
    let ends = [(points.len(), last.at.distance(at)), (0, first.at.distance(at))];
    ends.into_iter().chain(between).min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0)
}

/// The index of the point that is nearest to a place, by itself, a part or an end of its bars, and how far that is.
pub fn nearest(points: &Points, at: Pixel) -> Option<(usize, f64)> {
    let distance = |point: &Point| {
        let further = point.rough_ends().chain(point.details().parts.values().copied());
        further.fold(point.at.distance(at), |least, end| least.min(end.distance(at)))
    };
    points.iter().map(distance).enumerate().min_by(|a, b| a.1.total_cmp(&b.1))
}

fn values(points: &Points, axis: Axis, mapping: &Mapping) -> Result<Vec<f64>, ValueError> {
    points.iter().map(|point| Ok(mapping.value(point.at)?.along(axis))).collect()
}

pub fn nearest_in_x(points: &Points, x: f64, mapping: &Mapping) -> Result<Option<usize>, ValueError> {
    let offsets = values(points, Axis::X, mapping)?.into_iter().map(|value| (value - x).abs());
    Ok(offsets.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0))
}

/// In rising order of one value. With `may_fall`, points in that order already are put in falling order, which it tells.
pub fn sorted(points: &Points, axis: Axis, mapping: &Mapping, may_fall: bool) -> Result<(Points, bool), ValueError> {
    let mut rows: Vec<_> = values(points, axis, mapping)?.into_iter().zip(points).collect();
    let falls = may_fall && rows.is_sorted_by(|a, b| a.0 <= b.0);
    rows.order_by(|a, b| if falls { b.0.total_cmp(&a.0) } else { a.0.total_cmp(&b.0) });
    Ok((rows.into_iter().map(|(_, point)| point.clone()).collect(), falls))
}
