//! From the geometry of a series that was read to a trace or points.

use crate::axes::{Axis, Mapping};
use crate::detect::reading::{self, Bar, BoxAndWhiskers, ErrorEnds, Geometry, SeriesKind, Span, Spot};
use crate::doubt::Kind;
use crate::geometry::Pixel;
use crate::project::shapes::axis_direction;
use crate::project::{Data, ErrorBar, ErrorTracing, Part, Point, Project, Series};

type Seen = (Point, ErrorEnds);

fn with_parts(at: Pixel, parts: &[(Part, Option<Pixel>)]) -> Point {
    Point::new(at).with_details(|it| it.parts.extend(parts.iter().filter_map(|&(part, at)| Some((part, at?)))))
}

fn of_spot(Spot { at, errors, size, z, is_censored, label }: Spot) -> Seen {
    let label = label.unwrap_or_default();
    (Point::new(at).with_details(|it| (it.size, it.z, it.censored, it.label) = (size, z, is_censored, label)), errors)
}

fn of_bar(Bar { end, base, edges, errors, label }: Bar, axis: Axis, mapping: Option<&Mapping>) -> Seen {
    let value = |at: Pixel| Some(mapping?.value(at).ok()?.along(axis.other()));
    let edges = edges.map(|[a, b]| if value(a) > value(b) { [b, a] } else { [a, b] });
    let [from, to] = [0, 1].map(|side| edges.map(|edges| edges[side]));
    (labelled(with_parts(end, &[(Part::Base, base), (Part::From, from), (Part::To, to)]), label), errors)
}

fn of_span(Span { middle, low, high }: Span) -> Point {
    with_parts(middle, &[(Part::Low, Some(low)), (Part::High, Some(high))])
}

fn of_box(BoxAndWhiskers { low, q1, median, q3, high, label }: BoxAndWhiskers) -> Point {
    let parts = [(Part::Low, low), (Part::Q1, q1), (Part::Q3, q3), (Part::High, high)];
    labelled(with_parts(median, &parts.map(|it| (it.0, Some(it.1)))), label)
}

fn labelled(point: Point, label: Option<String>) -> Point {
    point.with_details(|it| it.label = label.unwrap_or_default())
}

/// The ends along X and along Y, the one that usually has the higher value first.
fn by_axis(
    ErrorEnds { up, down, left, right }: ErrorEnds,
    at: Pixel,
    mapping: Option<&Mapping>,
) -> [[Option<Pixel>; 2]; 2] {
    let is_bare = [up, down, left, right] == [None; 4];
    let way = mapping.filter(|_| !is_bare).and_then(|mapping| axis_direction(mapping, Axis::Y, at).ok());
    let is_turned = way.is_some_and(|way| way.x.abs() > way.y.abs());
    if is_turned { [[up, down], [right, left]] } else { [[right, left], [up, down]] }
}

/// An arm that shows alone counts for both where `mirrors`, and else the other is 0.
fn with_seen(point: &Point, axis: Axis, ends: [Option<Pixel>; 2], mirrors: bool, mapping: Option<&Mapping>) -> Point {
    let value = |at: Pixel| Some(mapping?.value(at).ok()?.along(axis));
    let bar = match ends {
        [None, None] => None,
        [Some(end), None] | [None, Some(end)] if mirrors => Some(ErrorBar::Symmetric(end)),
        _ => match ends.map(|end| end.unwrap_or(point.at)) {
            [a, b] if value(a) < value(b) => Some(ErrorBar::Asymmetric(b, a)),
            [a, b] => Some(ErrorBar::Asymmetric(a, b)),
        },
    };
    point.with_bar(axis, bar)
}

impl Project {
    /// `counted` is an axis of categories on whose numbers bars and boxes are to stand.
    /// Also gives the doubts about the error bars, each with the index of its point.
    pub(super) fn filled(
        &self,
        mut series: Series,
        found: reading::Series,
        mapping: Option<&Mapping>,
        tracing: Option<ErrorTracing>,
        counted: Option<Axis>,
    ) -> (Series, Vec<(Kind, usize)>) {
        series.at_risk = found.at_risk;
        let calibration = self.calibration_of(&series);
        let bare = |point| (point, ErrorEnds::default());
        let (axis, seen): (_, Vec<Seen>) = match found.geometry {
            Geometry::Path(marks, trace) => {
                series.marks = *marks;
                series.set_trace(trace);
                series.set_kind(found.kind);
                return (series, Vec::new());
            }
            Geometry::Points(spots) => (Axis::Y, spots.into_iter().map(of_spot).collect()),
            Geometry::Bars(axis, bars) => (axis, bars.into_iter().map(|bar| of_bar(bar, axis, mapping)).collect()),
            Geometry::Band(axis, spans) => (axis, spans.into_iter().map(of_span).map(bare).collect()),
            Geometry::Boxes(axis, boxes) => (axis, boxes.into_iter().map(of_box).map(bare).collect()),
            Geometry::Cells(cells) => {
                let points = cells.into_iter().map(|cell| Point::new(cell.at).with_details(|it| it.z = Some(cell.z)));
                (Axis::Y, points.map(bare).collect())
            }
            Geometry::Sectors(sectors) => {
                let point = |reading::Sector { at, percent, label }| {
                    Point::new(at)
                        .with_details(|it| (it.percent, it.label) = (Some(percent), label.unwrap_or_default()))
                };
                (Axis::Y, sectors.into_iter().map(point).map(bare).collect())
            }
        };
        let stands = matches!(found.kind, SeriesKind::Bars | SeriesKind::Boxes);
        let counted = counted.filter(|&axis| stands && !calibration.categories(axis).is_empty());
        // Where no bar shows both arms, the figure draws only one by intent.
        let is_whole = |(_, ends): &Seen| ends.up.and(ends.down).or(ends.left.and(ends.right)).is_some();
        let mirrors = stands || tracing.is_none() && !seen.iter().any(is_whole);
        let mut doubts = Vec::new();
        let finish = |(index, (mut point, ends)): (usize, Seen)| {
            for (axis, ends) in Axis::BOTH.into_iter().zip(by_axis(ends, point.at, mapping)) {
                let as_seen = with_seen(&point, axis, ends, mirrors, mapping);
                point = match (tracing, mapping) {
                    (Some(ErrorTracing::None), _) => point,
                    (None | Some(ErrorTracing::Asymmetric), _) | (_, None) => {
                        let is_half = !mirrors && ends.iter().flatten().count() == 1;
                        doubts.extend(is_half.then_some((Kind::HalfErrorBar, index)));
                        as_seen
                    }
                    (Some(tracing), Some(mapping)) => point.with_ends(ends, axis, tracing, mapping).unwrap_or(as_seen),
                };
            }
            let on_number = |(axis, mapping): (Axis, &Mapping)| {
                point.with_value(axis, mapping.value(point.at).ok()?.along(axis).round(), mapping).ok()
            };
            counted.zip(mapping).and_then(on_number).unwrap_or(point)
        };
        series.data = Data::Points(seen.into_iter().enumerate().map(finish).collect());
        (series.color, series.is_lying) = (Some(found.color), axis == Axis::X);
        series.set_kind(found.kind);
        (series, doubts)
    }
}
