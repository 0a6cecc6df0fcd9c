//! `read`, by the rules on frames, shapes and paths.

use std::sync::Arc;

use super::proposal::{Proposal, plot_around, propose, propose_series};
use super::reading::{Axes, Bar, ErrorEnds, Geometry, Reading, Request, Series, SeriesKind, Spot};
use super::series::{Found, Points, Shape};
use super::shapes::{Bars, Scope, ShapeError, bars, markers, whiskers};
use crate::axes::{AxisReference, Calibration, Mode};
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::{Axis, Pixel};
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

/// A picture to read.
pub struct Figure {
    picture: Arc<Picture>,
}

impl Figure {
    pub fn new(picture: Arc<Picture>) -> Self {
        Self { picture }
    }
}

pub fn read(figure: &Figure, request: &Request, progress: &Progress) -> Result<Reading, Stopped> {
    let picture = &*figure.picture;
    let wants_bars = |calibration: &Calibration| match request.kind {
        None => calibration.lone_axis().is_some() && calibration.axes != "map",
        kind => kind == Some(SeriesKind::Bars),
    };
    let mut reading = match (&request.calibration, request.like) {
        (Some(calibration), Some(like)) => return like_marker(picture, calibration, like, request, progress),
        (Some(calibration), _) if wants_bars(calibration) => return of_bars(picture, calibration, request, progress),
        (Some(calibration), _) => of_proposal(propose_series(picture, calibration.clone(), progress)?),
        (None, _) => of_proposal(propose(picture, progress)?),
    };
    let scope = Scope { within: request.within.clone(), ignore: request.ignore.clone() };
    reading.series.retain_mut(|series| {
        request.kind.is_none_or(|kind| kind == series.kind)
            && match &mut series.geometry {
                Geometry::Path(_, trace) => {
                    2 * trace.path.iter().filter(|&&at| scope.shows(at)).count() > trace.path.len()
                }
                Geometry::Points(spots) => {
                    spots.retain(|spot| scope.shows(spot.at));
                    !spots.is_empty()
                }
                Geometry::Bars(_, bars) => {
                    bars.retain(|bar| scope.shows(bar.end));
                    !bars.is_empty()
                }
                _ => true,
            }
    });
    Ok(match request.panel.as_ref().filter(|_| request.calibration.is_none()) {
        Some(panel) => only_panel(reading, panel),
        None => reading,
    })
}

fn only_panel(Reading { axes, series, doubts }: Reading, panel: &str) -> Reading {
    let Some(first) = axes.iter().position(|axes| axes.panel == panel) else {
        let mut present: Vec<_> = axes.into_iter().map(|axes| axes.panel).collect();
        present.dedup();
        let kind = Kind::NoSuchPanel { asked: panel.into(), present: present.join(", ") };
        let doubts = if present.is_empty() { doubts } else { vec![kind.about(Subject::Figure)] };
        return Reading { doubts, ..Reading::default() };
    };
    let axes: Vec<_> = axes.into_iter().filter(|axes| axes.panel == panel).collect();
    let own = |index: usize| index.checked_sub(first).filter(|&index| index < axes.len());
    let doubt = |doubt: Doubt| {
        let subject = match doubt.subject {
            Subject::Calibration(index) => Subject::Calibration(own(index)?),
            Subject::Axis(index, axis) => Subject::Axis(own(index)?, axis),
            subject => Some(subject).filter(|_| !doubt.is_note())?,
        };
        Some(Doubt { subject, ..doubt })
    };
    let series = series.into_iter().filter_map(|series| Some(Series { axes: own(series.axes)?, ..series })).collect();
    Reading { series, doubts: doubts.into_iter().filter_map(doubt).collect(), axes }
}

fn of_proposal(Proposal { calibrations, series, plots, doubts }: Proposal) -> Reading {
    let axes = calibrations.into_iter().zip(plots);
    let axes = axes.map(|(calibration, (panel, plot))| Axes {
        panel: panel.to_string(),
        plot,
        calibration,
        ..Axes::default()
    });
    let series = series.into_iter().map(|(axes, found)| match found {
        Found::Curve(marks, trace, name) => {
            Series { axes, name, color: trace.ink, kind: SeriesKind::Curve, geometry: Geometry::Path(marks, trace) }
        }
        Found::Points(Points { shape, color, spots, name }) => {
            let spots = spots.iter().map(|it| (it.at, ends(it.at, [it.error_ends, it.level_error_ends].concat())));
            let bars = spots.clone().map(|(end, errors)| Bar { end, errors, ..Bar::default() }).collect();
            let (kind, geometry) = match shape {
                Shape::UprightBars => (SeriesKind::Bars, Geometry::Bars(Axis::Y, bars)),
                Shape::SidewaysBars => (SeriesKind::Bars, Geometry::Bars(Axis::X, bars)),
                Shape::Markers => {
                    let spots = spots.map(|(at, errors)| Spot { at, errors, ..Spot::default() });
                    (SeriesKind::Markers, Geometry::Points(spots.collect()))
                }
            };
            Series { axes, name, color, kind, geometry }
        }
    });
    Reading { axes: axes.collect(), series: series.collect(), doubts }
}

fn ends(at: Pixel, seen: Vec<Option<Pixel>>) -> ErrorEnds {
    let mut ends = ErrorEnds::default();
    for end in seen.into_iter().flatten() {
        *match end - at {
            step if step.x.abs() > step.y.abs() && step.x > 0.0 => &mut ends.right,
            step if step.x.abs() > step.y.abs() => &mut ends.left,
            step if step.y < 0.0 => &mut ends.up,
            _ => &mut ends.down,
        } = Some(end);
    }
    ends
}

fn scope(picture: &Picture, at: Pixel, request: &Request, progress: &Progress) -> Result<Scope, Stopped> {
    let plot = plot_around(picture, at, progress)?;
    Ok(Scope { within: request.within.clone().or(plot.within), ignore: [&request.ignore[..], &plot.ignore].concat() })
}

/// Steps of a pixel to the right and upward, as the references of a tilted picture give them.
fn directions(calibration: &Calibration) -> (Pixel, Pixel) {
    let rightward = |step: Pixel| {
        [step, -step, step.normal(), -step.normal()].into_iter().max_by(|a, b| a.x.total_cmp(&b.x)).unwrap_or(step)
    };
    let along = |axis: Axis| {
        let references = calibration.references(axis);
        let step = references.last()?.at? - references.first()?.at?;
        (calibration.mode == Mode::FourPoints && step.length() >= 1.0).then(|| rightward(step.unit()))
    };
    let [x, y, level] = [along(Axis::X), along(Axis::Y), Some(Pixel::new(1.0, 0.0))];
    (x.or(y).or(level).unwrap_or_default(), -y.or(x).or(level).unwrap_or_default().normal())
}

fn on(calibration: Calibration) -> Reading {
    Reading { axes: vec![Axes { calibration, ..Axes::default() }], ..Reading::default() }
}

fn like_marker(
    picture: &Picture,
    calibration: &Calibration,
    like: Pixel,
    request: &Request,
    progress: &Progress,
) -> Result<Reading, Stopped> {
    let mut reading = on(calibration.clone());
    let found = match markers(picture, like, &scope(picture, like, request, progress)?, progress) {
        Ok(found) => found,
        Err(ShapeError::Stopped(stopped)) => return Err(stopped),
        Err(ShapeError::NoMarker(at)) => {
            return Ok(Reading { doubts: vec![Kind::NoMarker.about(Subject::Figure).at(at)], ..reading });
        }
    };
    reading.doubts.extend(found.warnings.into_iter().map(|text| Kind::Plain { text }.about(Subject::Series(0))));
    let spot = |(index, &at): (usize, &Pixel)| {
        let seen = whiskers(picture, at, directions(calibration).1, found.radius);
        reading.doubts.extend(seen.doubt.map(|end| Kind::CrowdedErrorBar.about(Subject::Point(0, index)).at(end)));
        Spot { at, errors: ends(at, seen.ends.into()), ..Spot::default() }
    };
    let geometry = Geometry::Points(found.places.iter().enumerate().map(spot).collect());
    reading.series.push(Series { axes: 0, name: None, color: found.color, kind: SeriesKind::Markers, geometry });
    Ok(reading)
}

fn of_bars(
    picture: &Picture,
    calibration: &Calibration,
    request: &Request,
    progress: &Progress,
) -> Result<Reading, Stopped> {
    let (places, right, mut reading) = (calibration.places(), directions(calibration).0, on(calibration.clone()));
    let middle = places.iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / places.len().max(1) as f64);
    let Some(mut found) = bars(picture, &scope(picture, middle, request, progress)?, right) else { return Ok(reading) };
    let axis = if found.outward.dot(right).abs() > 0.7 { Axis::X } else { Axis::Y };
    match calibration.lone_axis() {
        Some((_, [from, to])) if (to - from).unit().dot(found.outward).abs() < 0.7 => {
            return Ok(Reading {
                doubts: vec![Kind::WrongValueAxis { needed: axis }.about(Subject::Figure)],
                ..reading
            });
        }
        Some((own, [from, _])) => number_categories(&mut found, from, own.other(), &mut reading.axes[0]),
        None => {}
    }
    reading.doubts.extend(found.warnings.into_iter().map(|text| Kind::Plain { text }.about(Subject::Series(0))));
    for (index, series) in found.series.iter().enumerate() {
        let crowded = series.bars.iter().enumerate().filter_map(|(bar, it)| Some((bar, it.whiskers.doubt?)));
        reading
            .doubts
            .extend(crowded.map(|(bar, end)| Kind::CrowdedErrorBar.about(Subject::Point(index, bar)).at(end)));
        let bars = series.bars.iter().map(|it| Bar {
            end: it.end,
            errors: ends(it.end, it.whiskers.ends.into()),
            ..Bar::default()
        });
        let geometry = Geometry::Bars(axis, bars.collect());
        reading.series.push(Series { axes: 0, name: None, color: series.color, kind: SeriesKind::Bars, geometry });
    }
    Ok(reading)
}

/// Gives the axes the one that counts the categories from 1, through `from`, and moves each bar to its number.
fn number_categories(bars: &mut Bars, from: Pixel, axis: Axis, axes: &mut Axes) {
    let (onward, middles) = (bars.onward, category_middles(bars));
    let (first, count) = (middles[0], middles.len());
    let pitch = if count > 1 { (middles[count - 1] - first) / (count - 1) as f64 } else { 100.0 };
    for bar in bars.series.iter_mut().flat_map(|series| &mut series.bars) {
        let along = bar.end.dot(onward);
        let category = (0..count).min_by(|&a, &b| (middles[a] - along).abs().total_cmp(&(middles[b] - along).abs()));
        let shift = onward * (first + pitch * category.unwrap_or(0) as f64 - along);
        bar.end = bar.end + shift;
        bar.whiskers.ends = bar.whiskers.ends.map(|end| end.map(|end| end + shift));
    }
    let references = [1, count.max(2)].map(|number| AxisReference {
        at: Some(from + onward * (first + pitch * (number - 1) as f64 - from.dot(onward))),
        value: number.to_string(),
    });
    axes.calibration.references_mut(axis).clone_from_slice(&references);
    *(if axis == Axis::X { &mut axes.x_categories } else { &mut axes.y_categories }) = vec![String::new(); count];
}

/// Where the categories are. A new one begins where a series comes again, or after a gap wider than half a bar.
fn category_middles(bars: &Bars) -> Vec<f64> {
    let mut all = Vec::new();
    for (index, series) in bars.series.iter().enumerate() {
        all.extend(series.bars.iter().map(|bar| (bar.end.dot(bars.onward), bar.width, index)));
    }
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_complete = bars.series.iter().all(|series| series.bars.len() == bars.series[0].bars.len());
    let mut groups = Vec::<Vec<(f64, f64, usize)>>::new();
    for bar in all {
        let belongs = |group: &&mut Vec<(f64, f64, usize)>| {
            let is_near = group.iter().any(|other| bar.0 - other.0 < 1.5 * bar.1 + 4.0);
            group.iter().all(|other| other.2 != bar.2) && (is_complete || is_near)
        };
        match groups.last_mut().filter(belongs) {
            Some(group) => group.push(bar),
            None => groups.push(vec![bar]),
        }
    }
    groups.iter().map(|group| group[0].0.midpoint(group[group.len() - 1].0)).collect()
}
