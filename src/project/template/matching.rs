//! Finding the template's series again: each is paired with one that the picture shows, by its kind, colour and look.

use super::Template;
use crate::axes::{Axis, Mapping, Plot};
use crate::detect::reading::Request;
use crate::detect::{self, Figure};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::progress::Progress;
use crate::project::check::ink::{Sight, category_axis};
use crate::project::{Anchor, Data, ErrorBar, Errors, Place, Point, Project, Series};
use crate::raster::contrast;
use crate::sequence::{Order, runs};
use crate::trace::polyline::{Vicinity, nearest};
use crate::trace::{Marks, trace};

/// Inks that differ more than this are of different series.
const MOST_COLOR_CHANGE: u8 = 55;
/// A rival whose look is within this of the best cannot be told from it.
const CLOSE_CALL: f64 = 0.1;
/// So many places of a series stand for it.
const SAMPLES: usize = 24;

/// A series with what tells it from others.
struct Portrait {
    series: Series,
    /// The calibrations of the plots that it may belong to.
    plots: Vec<usize>,
    places: Vec<Pixel>,
    is_curve: bool,
    color: Color,
    /// From 0 to 1: the ink around its markers, or how much of its line is drawn and how finely that is cut.
    look: Vec<f64>,
}

fn sampled(places: &[Pixel]) -> impl Iterator<Item = Pixel> + Clone {
    places.iter().copied().step_by(places.len().div_ceil(SAMPLES).max(1))
}

impl Portrait {
    fn new(series: &Series, sight: &Sight) -> Self {
        let places = series.places();
        let is_curve = matches!(series.data, Data::Traced(_)) || series.marks.start.and(series.marks.end).is_some();
        let color = series.color.unwrap_or_else(|| {
            let mut inks: Vec<_> = sampled(&places).map(|at| sight.boldest(at, 4.0)).collect();
            inks.order_by_key(|&ink| contrast(ink, sight.paper));
            inks.get(inks.len() / 2).copied().unwrap_or_default()
        });
        let full = f64::from(contrast(color, sight.paper).max(1));
        let ink = |at: Pixel| (f64::from(contrast(sight.picture.color_at(at), sight.paper)) / full).min(1.0);
        let look = if is_curve {
            let drawn = runs(places.len(), |index| ink(places[index]) > 0.3);
            let length = drawn.iter().map(|run| run.len() as f64).sum::<f64>();
            let dash = length / drawn.len().max(1) as f64 / sight.unit;
            vec![length / places.len() as f64, (dash.ln_1p() / 4.0).min(1.0)]
        } else {
            let offsets = (-5..=5).flat_map(|y| (-5..=5).map(move |x| Pixel::new(x.into(), y.into()) * sight.unit));
            let count = sampled(&places).count() as f64;
            offsets.map(|offset| sampled(&places).map(|at| ink(at + offset)).sum::<f64>() / count).collect()
        };
        Self { series: series.clone(), plots: vec![series.calibration], places, is_curve, color, look }
    }

    /// `None` if this one of the template cannot be the other.
    fn unlikeness(&self, other: &Self) -> Option<f64> {
        let change = contrast(self.color, other.color);
        let squares = self.look.iter().zip(&other.look).map(|(a, b)| (a - b).powi(2));
        let fits = self.is_curve == other.is_curve && other.plots.contains(&self.series.calibration);
        (fits && change <= MOST_COLOR_CHANGE)
            .then(|| f64::from(change) / 100.0 + (squares.sum::<f64>() / self.look.len() as f64).sqrt())
    }

    /// In pixels, on average.
    fn distance(&self, other: &Self) -> f64 {
        sampled(&self.places).map(|at| nearest(&other.places, at).1).sum::<f64>() / sampled(&self.places).count() as f64
    }
}

impl Template {
    pub(super) fn find_series(
        &self,
        project: &mut Project,
        (picture, figure): (&Picture, &Figure),
        progress: &Progress,
    ) -> Result<(), String> {
        let (old, new) = (Sight::new(&self.picture), Sight::new(picture));
        let filled = self.project.series.iter().enumerate().filter(|(_, series)| series.has_data());
        let mut wanted: Vec<_> = filled.map(|(index, series)| (index, Portrait::new(series, &old))).collect();
        if wanted.is_empty() {
            return self.take_all(project, (&new, figure), progress);
        }
        for series in &mut project.series {
            series.data = Data::Empty;
            series.dismiss_warnings();
        }
        wanted.retain(|(index, portrait)| {
            let is_in_place =
                portrait.is_curve && marked(&portrait.series.marks).all(|at| is_unchanged(at, &old, &new));
            !(is_in_place && retrace(&mut project.series[*index], picture, progress))
        });
        if !wanted.is_empty() {
            let mut found = self.candidates(project, (&new, figure), progress)?;
            for series in project.series.iter().filter(|series| series.has_data()) {
                let taken = Vicinity::new(&series.places(), 3.0 * new.unit);
                found.retain(|other| !other.is_curve || sampled(&other.places).any(|at| !taken.holds(at)));
            }
            self.pair(project, &wanted, &found, &new, progress);
        }
        for (index, portrait) in wanted {
            let series = &mut project.series[index];
            if series.has_data() {
                continue;
            }
            let is_marked = portrait.is_curve && marked(&series.marks).all(|at| new.shows(at, portrait.color));
            if is_marked && retrace(series, picture, progress) {
                series.warnings.push("it was traced between the template's marks, which may not be its ends".into());
            } else {
                let kind = if portrait.is_curve { "curve" } else { "markers or bars" };
                let warning =
                    format!("`{}` was not found: the picture shows no {kind} in {}", series.name, portrait.color);
                series.marks = Marks::default();
                project.warn([warning]);
            }
        }
        let is_any_found = project.series.iter().any(Series::has_data);
        if is_any_found { Ok(()) } else { Err("none of the template's series was found in it".into()) }
    }

    /// For a template of axes alone.
    fn take_all(&self, project: &mut Project, sight: (&Sight, &Figure), progress: &Progress) -> Result<(), String> {
        let found = self.candidates(project, sight, progress)?;
        if found.is_empty() {
            return Err("no series was found in it".into());
        }
        let choice = &self.project.series[0].choice;
        let series = |(number, found): (usize, &Portrait)| Series {
            name: format!("series {number}"),
            printed_name: None,
            choice: choice.clone(),
            ..found.series.clone()
        };
        project.series = (1..).zip(&found).map(series).collect();
        for (index, found) in found.iter().enumerate().filter(|(_, found)| found.series.is_named()) {
            project.give_name(index, found.series.shown_name().into());
        }
        Ok(())
    }

    /// All series in the plots of the template's calibrations. The project gets the doubts about them.
    fn candidates(
        &self,
        project: &mut Project,
        (sight, figure): (&Sight, &Figure),
        progress: &Progress,
    ) -> Result<Vec<Portrait>, String> {
        let mut all: Vec<Portrait> = Vec::new();
        for index in self.used_calibrations() {
            let (calibration, ignore) =
                (Some(project.calibrations[index].clone()), project.corrections.ignored.clone());
            let reading = detect::read(figure, &Request { calibration, ignore, ..Request::default() }, progress);
            let series = vec![Series { calibration: index, ..Series::default() }];
            let mut read = Project { warnings: Vec::new(), series, ..project.clone() };
            // This picture's categories go before the template's, and its titles after them.
            let words = std::mem::take(&mut read.calibrations[index].plot);
            read.take(reading.map_err(|error| error.to_string())?, &Place::Plot(0).into())?;
            let plot = &mut project.calibrations[index].plot;
            *plot = Plot {
                titles: words.titles.clone(),
                panel: words.panel.clone(),
                ..read.calibrations[index].plot.clone()
            };
            plot.complete_from(Plot { frame: None, ..words });
            plot.complete_from(read.calibrations[index].plot.clone());
            read.own_doubts().into_iter().for_each(|doubt| project.keep(doubt));
            for series in read.series.into_iter().filter(Series::has_data) {
                // Two Y axes share one plot.
                match all.iter_mut().find(|known| known.places == series.places()) {
                    Some(known) => known.plots.push(index),
                    None => all.push(Portrait::new(&Series { calibration: index, ..series }, sight)),
                }
            }
        }
        Ok(all)
    }

    /// The most alike first. Between equals, the place in the plot decides.
    fn pair(
        &self,
        project: &mut Project,
        wanted: &[(usize, Portrait)],
        found: &[Portrait],
        sight: &Sight,
        progress: &Progress,
    ) {
        let side = f64::from(sight.picture.size().height);
        let mut pairs = Vec::new();
        for (index, old) in wanted {
            for (other, new) in found.iter().enumerate() {
                let rated = |unlikeness| (unlikeness + 0.5 * old.distance(new) / side, unlikeness, *index, old, other);
                pairs.extend(old.unlikeness(new).map(rated));
            }
        }
        pairs.order_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_taken = vec![false; found.len()];
        for &(_, unlikeness, index, old, other) in &pairs {
            if project.series[index].has_data() || std::mem::replace(&mut is_taken[other], true) {
                continue;
            }
            let mut series = project.series[index].clone();
            if old.is_curve {
                take_curve(&mut series, &found[other], sight.picture, progress);
            } else if let Ok([before, after]) = self.mappings(project, series.calibration) {
                take_points(&mut series, old, &found[other], [&before, &after]);
            }
            let has_rival =
                pairs.iter().any(|pair| (pair.2 == index) != (pair.4 == other) && pair.1 < unlikeness + CLOSE_CALL);
            if has_rival {
                let at = found[other].places[found[other].places.len() / 2];
                series.warnings.push(
                    format!("several series look alike, and the one at {at} was taken for this by its place").into(),
                );
            }
            project.series[index] = series;
        }
    }

    /// Of one calibration, in the template and in the project.
    fn mappings(&self, project: &Project, index: usize) -> Result<[Mapping; 2], crate::axes::CalibrationError> {
        Ok([self.project.mapping(&self.project.calibrations[index])?, project.mapping(&project.calibrations[index])?])
    }
}

fn marked(marks: &Marks) -> impl Iterator<Item = Pixel> {
    let hints = marks.hints.iter().flat_map(|hint| [hint.from, hint.to]);
    [marks.start, marks.end, marks.color_at].into_iter().flatten().chain(hints)
}

fn is_unchanged(at: Pixel, old: &Sight, new: &Sight) -> bool {
    let ((column, row), reach) = (at.index(), (8.0 * old.unit) as i32);
    let mut window = (-reach..=reach).flat_map(|y| (-reach..=reach).map(move |x| (column + x, row + y)));
    window.all(|(x, y)| contrast(old.picture.color(x, y), new.picture.color(x, y)) < 40)
}

/// With the series's own marks and controls. Tells whether that gave a trace.
fn retrace(series: &mut Series, picture: &Picture, progress: &Progress) -> bool {
    trace(picture, &series.marks, series.controls, progress).map(|traced| series.set_trace(traced)).is_ok()
}

/// The template's regions, controls and direction hold for the new curve too.
fn take_curve(series: &mut Series, found: &Portrait, picture: &Picture, progress: &Progress) {
    let (old, new) = (series.marks.clone(), &found.series);
    let heading = |marks: &Marks| marks.end.zip(marks.start).map(|(end, start)| end - start).unwrap_or_default();
    let is_reversed = heading(&old).x * heading(&new.marks).x < 0.0;
    (series.marks, series.color) = (new.marks.clone(), new.color);
    if !is_reversed && old.within.is_none() && old.ignore.is_empty() && series.controls == new.controls {
        (series.data, series.doubts, series.warnings) = (new.data.clone(), new.doubts.clone(), new.warnings.clone());
        return;
    }
    let shows = |at: &Pixel| {
        old.within.as_ref().is_none_or(|region| region.contains(*at)) && !old.ignore.iter().any(|it| it.contains(*at))
    };
    let mut path: Vec<_> = found.places.iter().copied().filter(shows).collect();
    let mut hints: Vec<_> =
        new.marks.hints.iter().copied().filter(|hint| shows(&hint.from) && shows(&hint.to)).collect();
    if is_reversed {
        path.reverse();
        hints.reverse();
        hints.iter_mut().for_each(|hint| std::mem::swap(&mut hint.from, &mut hint.to));
    }
    series.marks = Marks {
        start: path.first().copied(),
        direction: None,
        end: path.last().copied(),
        color_at: new.marks.color_at.filter(shows).or(path.get(path.len() / 2).copied()),
        hints,
        within: old.within.clone(),
        ignore: [&old.ignore[..], &new.marks.ignore].concat(),
    };
    retrace(series, picture, progress);
}

/// With error bars of the template's kind, and at the middles of their categories if the template's points are.
fn take_points(series: &mut Series, old: &Portrait, found: &Portrait, [before, after]: [&Mapping; 2]) {
    let (Data::Points(model), Data::Points(found_points)) = (&old.series.data, &found.series.data) else { return };
    let category = category_axis(&old.places, before);
    let bars = [Axis::X, Axis::Y].map(|axis| (axis, model.iter().find_map(|point| point.bar(axis))));
    let adapted = |mut point: Point| {
        for (axis, bar) in bars {
            point = match (bar, point.errors(axis, after)) {
                (None, _) => point.with_bar(axis, None),
                (Some(ErrorBar::Symmetric(_)), Ok(errors)) => {
                    point.with_errors(axis, errors.map(Errors::symmetric), after).unwrap_or(point)
                }
                _ => point,
            };
        }
        let centred = |axis| point.with_value(axis, after.value(point.at).ok()?.along(axis).round(), after).ok();
        category.and_then(centred).unwrap_or(point)
    };
    let points: imbl::Vector<_> = found_points.iter().cloned().map(adapted).collect();
    series.warnings.clone_from(&found.series.warnings);
    for kept in &mut series.warnings {
        let Anchor::Point(at) = &mut kept.about else { continue };
        *at = found_points.iter().zip(&points).find(|(found, _)| found.at == *at).map_or(*at, |(_, point)| point.at);
    }
    for (axis, _) in bars.into_iter().filter(|(_, bar)| bar.is_some()) {
        if points.iter().all(|point| point.bar(axis).is_none()) {
            series
                .warnings
                .push(format!("no error bars along {axis:?} were found, though the template has them").into());
        }
    }
    (series.data, series.color) = (Data::Points(points), found.series.color);
    series.is_lying = found.series.is_lying;
    series.set_kind(found.series.kind());
}
