//! Giving a series what the reading missed: a marker, a bar, a box or a stretch of line.

use super::points::fitting_index;
use super::shapes::axis_direction;
use super::{Data, Part, Point, Project, Series};
use crate::axes::{Axis, Mapping};
use crate::detect::reading::SeriesKind;
use crate::detect::{Figure, Find, Held, Missed};
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::picture::{Picture, next_edge};
use crate::sequence::{least, share};
use crate::trace::polyline::{Vicinity, nearest, subdivided};
use crate::trace::{Marks, Trace};

/// What is more unlike every series than this starts one of its own.
const MOST_UNLIKE: f64 = 1.5;
/// A stretch goes on with a curve of nearly its colour that comes within so many pixels of one of its ends.
const LIKE_COLOR: u8 = 70;
const FARTHEST_GAP: f64 = 40.0;
/// Curves that are closer than this run on the same ink.
const SAME_INK: f64 = 3.0;
/// A place this far from a bar's end is inside it.
const INSIDE: f64 = 1.5;

impl Series {
    /// Whether it can take this without becoming another kind of series.
    fn may_take(&self, find: &Find) -> bool {
        !self.has_data()
            || match find {
                Find::Marker(_) => matches!(self.data, Data::Points(_)) && self.kind() == SeriesKind::Markers,
                Find::Block { .. } => matches!(self.kind(), SeriesKind::Bars | SeriesKind::Boxes),
                Find::Line(..) => matches!(self.data, Data::Traced(_)),
            }
    }

    /// The stretch takes the place of what the curve has between its ends along X.
    fn splice(&mut self, marks: &Marks, stretch: &Trace) {
        let mut trace = stretch.clone();
        if self.has_data() {
            let (span, mut old) = (span(&stretch.path), self.places());
            [&mut old, &mut trace.path].into_iter().filter(|it| runs_leftward(it)).for_each(|path| path.reverse());
            let [from, to] = span.ends();
            let (before, after) = (old.iter().take_while(|at| at.x < from), old.iter().filter(|at| at.x > to));
            trace.path = subdivided(&Vec::from_iter(before.chain(&trace.path).chain(after).copied()), 1.5);
            trace.ink = self.color.unwrap_or(trace.ink);
            self.marks.hints.retain(|hint| !span.contains(hint.from.x));
        } else {
            self.marks = marks.clone();
        }
        // So that the tracer takes this way too, when a mark is moved.
        (self.marks.start, self.marks.end) = (trace.path.first().copied(), trace.path.last().copied());
        self.marks.color_at = marks.color_at;
        self.set_trace(trace);
    }
}

fn runs_leftward(path: &[Pixel]) -> bool {
    path.first().zip(path.last()).is_some_and(|(first, last)| first.x > last.x)
}

fn span(path: &[Pixel]) -> Interval {
    Interval::of(path.iter().map(|at| at.x)).unwrap_or_default()
}

impl Project {
    /// Every series, as a search for what was missed needs it.
    pub fn held(&self) -> Vec<Held> {
        let held = |series: &Series| {
            let (kind, mapping) = (series.kind(), self.mapping(self.calibration_of(series)));
            let places = match (&series.data, mapping) {
                (Data::Points(points), Ok(mapping)) if kind == SeriesKind::Bars => {
                    points.iter().map(|bar| inside(bar, series.value_axis(), &mapping).unwrap_or(bar.at)).collect()
                }
                _ => series.places(),
            };
            Held { kind, is_lying: series.is_lying, places }
        };
        self.series.iter().map(held).collect()
    }

    /// The series of a panel that this most likely belongs to, if any.
    pub fn home_of(&self, missed: &Missed, figure: &Figure, calibration: usize) -> Option<usize> {
        let held = self.held();
        let cost = |index: usize| match &missed.find {
            Find::Line(_, stretch) => self.gap_to(index, stretch),
            find => figure.unlikeness(find, &held[index].places).filter(|&unlike| unlike < MOST_UNLIKE),
        };
        let may_be = |&index: &usize| {
            let series = &self.series[index];
            series.may_take(&missed.find) && self.panel_of(series.calibration) == self.panel_of(calibration)
        };
        let homes = || (0..self.series.len()).filter(may_be);
        let likest = least(homes().filter_map(|index| Some((index, cost(index)?))), |home| home.1);
        likest.map(|home| home.0).or_else(|| homes().find(|&index| !self.series[index].has_data()))
    }

    /// How far a stretch is from a curve that looks like it, and has no ink of its own over the same X.
    fn gap_to(&self, index: usize, stretch: &Trace) -> Option<f64> {
        self.series[index].color.filter(|color| color.difference(stretch.ink) < LIKE_COLOR)?;
        let others = self.series.iter().enumerate().filter(|(other, _)| *other != index);
        let shared = Vicinity::new(&others.flat_map(|(_, it)| it.places()).collect::<Vec<_>>(), SAME_INK);
        let (path, span) = (self.series[index].places(), span(&stretch.path));
        let rivals = path.iter().filter(|&&at| span.contains(at.x) && !shared.holds(at)).count();
        let gap = [stretch.path.first()?, stretch.path.last()?].map(|&end| nearest(&path, end).1);
        Some(gap[0].min(gap[1])).filter(|&gap| gap < FARTHEST_GAP && 2 * rivals < stretch.path.len())
    }

    /// Gives the index of the new point, unless it is a line.
    pub fn add_missed(&mut self, missed: &Missed, index: usize, picture: &Picture) -> Result<Option<usize>, String> {
        let series = &self.series[index];
        if !series.may_take(&missed.find) {
            return Err(format!("{} is {}, and cannot take that", series.name, series.kind()));
        }
        let columns = |it: &&Series| it.has_data() && matches!(it.kind(), SeriesKind::Bars | SeriesKind::Boxes);
        let like = [series].into_iter().chain(self.users_of(series.calibration)).find(columns);
        let (kind, is_lying, point) = match &missed.find {
            Find::Line(marks, stretch) => {
                self.series[index].splice(marks, stretch);
                return Ok(None);
            }
            Find::Marker(_) => (SeriesKind::Markers, series.is_lying, Point::new(missed.at)),
            &Find::Block { rect, is_box, .. } => {
                let kind = like.map_or(if is_box { SeriesKind::Boxes } else { SeriesKind::Bars }, Series::kind);
                let axis = like.unwrap_or(series).value_axis();
                let mapping = self.mapping(self.calibration_of(series)).map_err(|error| error.to_string())?;
                let sides = sides(rect, axis, &mapping).ok_or("the axes have no values there")?;
                let point = match kind {
                    SeriesKind::Boxes => box_between(sides.map(|side| side.0), picture),
                    _ => self.bar_between(sides, rect, axis, series),
                };
                (kind, axis == Axis::X, point)
            }
        };
        let series = &mut self.series[index];
        (series.is_lying, series.color) = (is_lying, series.color.or(Some(missed.color)));
        let place = self.insert_point(index, point)?;
        self.series[index].set_kind(kind);
        Ok(Some(place))
    }

    /// Between its neighbours. Gives its index.
    pub fn insert_point(&mut self, index: usize, point: Point) -> Result<usize, String> {
        let (series, mut place) = (&self.series[index], 0);
        let across = series.value_axis().other();
        let order = |it: &Point| it.at[across];
        let is_in_order = self.points_of(series).is_ok_and(|points| points.iter().map(order).is_sorted());
        let inserted = self.change_points(index, |points| {
            place = match is_in_order {
                true => points.iter().take_while(|it| order(it) <= order(&point)).count(),
                false => fitting_index(points, point.at),
            };
            points.insert(place, point);
        });
        inserted.map(|()| place).map_err(|error| error.to_string())
    }

    /// It ends at the side that is further from zero. It has a base if it stands on another bar, and edges if its
    /// series is a histogram.
    fn bar_between(&self, [low, high]: [(Pixel, f64); 2], rect: Rect, axis: Axis, series: &Series) -> Point {
        let (foot, end) = if high.1.abs() >= low.1.abs() { (low.0, high.0) } else { (high.0, low.0) };
        let bars = self.users_of(series.calibration).filter(|it| it.kind() == SeriesKind::Bars);
        let is_stacked = bars.flat_map(Series::places).any(|at| at.distance(foot) < 2.0 * SAME_INK);
        let bins = self.points_of(series).unwrap_or_default();
        let is_bin = share(&bins, |it| it.part(Part::From).is_some()) > 0.5;
        let [from, to] = rect[axis.other()].ends().map(|edge| is_bin.then(|| axis.place(end[axis], edge)));
        let [from, to] = if axis == Axis::X { [to, from] } else { [from, to] };
        let bar = Point::new(end).with_part(Part::Base, is_stacked.then_some(foot));
        bar.with_part(Part::From, from).with_part(Part::To, to)
    }
}

fn inside(bar: &Point, axis: Axis, mapping: &Mapping) -> Option<Pixel> {
    let value = |at: Pixel| Some(mapping.value(at).ok()?.along(axis));
    let rise = value(bar.at)? - bar.part(Part::Base).and_then(value).unwrap_or(0.0);
    Some(bar.at - axis_direction(mapping, axis, bar.at).ok()? * (INSIDE * rise.signum()))
}

/// The middles of the two sides that lie across an axis, with their values, the lower first.
fn sides(rect: Rect, axis: Axis, mapping: &Mapping) -> Option<[(Pixel, f64); 2]> {
    let [a, b] = rect[axis].ends().map(|along| {
        let at = axis.place(along, rect[axis.other()].middle()).rounded();
        Some((at, mapping.value(at).ok()?.along(axis)))
    });
    a.zip(b).map(|(a, b)| if a.1 < b.1 { [a, b] } else { [b, a] })
}

/// With the first line inside for its median, and the first beyond each hinge for the whiskers.
fn box_between([q1, q3]: [Pixel; 2], picture: &Picture) -> Point {
    let up = (q3 - q1).unit();
    let median = next_edge(picture, q1, up, false).filter(|&at| (q3 - at).dot(up) > 0.0);
    let whisker = |hinge: Pixel, way: Pixel| next_edge(picture, hinge, way, true).unwrap_or(hinge);
    let parts = [(Part::Low, whisker(q1, -up)), (Part::Q1, q1), (Part::Q3, q3), (Part::High, whisker(q3, up))];
    Point::new(median.unwrap_or(q1)).with_details(|it| it.parts.extend(parts))
}
