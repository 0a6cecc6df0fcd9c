//! Putting a reading into a project, as ordinary calibrations, traces and points.

mod points;
#[cfg(test)]
mod tests;

use super::{Anchor, Data, ErrorTracing, Project, Series};
use crate::axes::{Axis, Calibration, Plot};
use crate::detect::reading::{Axes, Reading, Request, SeriesKind};
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::Region;
use crate::trace::Marks;

/// What a reading takes the place of. The indices are of the series at hand, whose settings new ones get.
#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    /// Every calibration and every series.
    Whole(usize),
    /// The series of its panel, but for those that the person has corrected.
    Plot(usize),
    /// The same, corrected ones included.
    PlotAnew(usize),
    /// Those of them that lie mostly in a region.
    Region(usize, Region),
    /// Only this series itself, and only if it is empty.
    Beside(usize),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Taking {
    pub place: Place,
    /// `None` takes error bars as they are seen.
    pub error_bars: Option<ErrorTracing>,
    /// For the categories of a calibration that had one axis, with commas between. Empty takes those that were read.
    pub names: String,
}

impl From<Place> for Taking {
    fn from(place: Place) -> Self {
        Self { place, error_bars: None, names: String::new() }
    }
}

impl Place {
    fn series(&self) -> usize {
        let (Self::Whole(index)
        | Self::Plot(index)
        | Self::PlotAnew(index)
        | Self::Region(index, _)
        | Self::Beside(index)) = self;
        *index
    }
}

fn with_plot(axes: Axes) -> Calibration {
    let Axes { panel, plot: frame, legends, calibration, x_title, y_title, x_categories, y_categories } = axes;
    let plot = Plot { panel, frame, legends, titles: [x_title, y_title], categories: [x_categories, y_categories] };
    Calibration { plot, ..calibration }
}

impl Project {
    /// All that the project knows and a reading for this place needs.
    pub fn request(&self, place: &Place) -> Request {
        let series = &self.series[place.series()];
        let Marks { within, ignore, .. } = series.marks.clone();
        // The regions of a trace that was read keep it off the other curves.
        let is_own = series.as_read.is_none() || matches!(series.data, Data::Points(_));
        let (within, ignore) = if is_own { (within, ignore) } else { (None, Vec::new()) };
        let ignore = [ignore, self.corrections.ignored.clone()].concat();
        let known = Request { calibration: Some(self.calibration_of(series).clone()), ignore, ..Request::default() };
        match place {
            Place::Whole(_) => Request { calibration: None, within, panel: self.corrections.panel.clone(), ..known },
            Place::Plot(_) | Place::PlotAnew(_) => Request { within, ..known },
            Place::Region(_, region) => Request { within: Some(region.clone()), ..known },
            Place::Beside(_) => {
                let markers = self.series.iter().filter(|series| series.kind() == SeriesKind::Markers);
                Request { within, taken: markers.flat_map(Series::places).collect(), ..known }
            }
        }
    }

    /// A reading needs both axes of a calibration, or the value axis of bars or boxes alone.
    pub fn check_for_reading(&self, calibration: &Calibration) -> Result<(), String> {
        match calibration.lone_axis() {
            Some((axis, [from, to])) if from.distance(to) < 1.0 => {
                Err(format!("the two references of the {axis} axis are in one place"))
            }
            Some(_) => Ok(()),
            None => self.mapping(calibration).map(drop).map_err(|error| error.to_string()),
        }
    }

    /// Gives the indices of the new series. On an error nothing has changed.
    pub fn take(&mut self, reading: Reading, taking: &Taking) -> Result<Vec<usize>, String> {
        let Reading { axes, series, doubts } = reading;
        let (mut project, like) = (self.clone(), self.series[taking.place.series()].clone());
        let is_whole = matches!(taking.place, Place::Whole(_));
        let counted = self.missing_axis(self.calibration_of(&like)).filter(|_| !is_whole);
        let calibrations = project.take_axes(axes, (!is_whole).then_some(like.calibration));
        if let Some(axis) = counted.filter(|_| !taking.names.is_empty()) {
            name_categories(&mut project.calibrations[like.calibration], axis, &taking.names)?;
        }
        let mappings: Vec<_> = calibrations.iter().map(|&it| project.mapping(&project.calibrations[it]).ok()).collect();
        project.make_room(&taking.place, like.calibration);
        let is_beside = matches!(taking.place, Place::Beside(_));
        let is_settled = |series: &&Series| series.calibration == like.calibration || series.is_corrected();
        let held: Vec<_> = project.series.iter().filter(is_settled).cloned().collect();
        let mut free = Some(taking.place.series()).filter(|_| is_beside && !like.has_data());
        let (mut indices, mut raised) = (Vec::new(), Vec::new());
        for found in series {
            let calibration = calibrations.get(found.axes).copied().unwrap_or(0);
            let mapping = mappings.get(found.axes).and_then(Option::as_ref);
            let name = found.name.clone().filter(|name| !name.trim().is_empty());
            let blank = Series { calibration, choice: like.choice.clone(), ..Series::default() };
            let (new, about_bars) = project.filled(blank, found, mapping, taking.error_bars, counted);
            if !new.has_data() || !is_beside && project.is_settled(&new, &held) {
                indices.push(None);
                continue;
            }
            let index = project.put(new, name, free.take(), is_beside.then_some(&like))?;
            raised.extend(about_bars.into_iter().map(|(kind, point)| kind.about(Subject::Point(index, point))));
            indices.push(Some(index));
        }
        let placed = |doubt: Doubt| {
            let subject = match doubt.subject {
                Subject::Figure => Subject::Figure,
                Subject::Calibration(axes) => Subject::Calibration(*calibrations.get(axes)?),
                Subject::Axis(axes, axis) => Subject::Axis(*calibrations.get(axes)?, axis),
                Subject::Series(series) => Subject::Series((*indices.get(series)?)?),
                Subject::Point(series, point) => Subject::Point((*indices.get(series)?)?, point),
            };
            let is_moot = doubt.kind.is_about_error_bars() && taking.error_bars == Some(ErrorTracing::None);
            (!is_moot).then_some(Doubt { subject, ..doubt })
        };
        doubts.into_iter().filter_map(placed).chain(raised).for_each(|doubt| project.keep(doubt));
        let new: Vec<_> = indices.into_iter().flatten().collect();
        project.doubt_missing_bars(&new, taking.error_bars);
        if project.series.is_empty() {
            let calibration = calibrations.first().copied().unwrap_or(0);
            project.series.push(Series { calibration, choice: like.choice, ..Series::default() });
        }
        *self = project;
        Ok(new)
    }

    /// A system with a scale bar lacks none.
    fn missing_axis(&self, calibration: &Calibration) -> Option<Axis> {
        calibration.lone_axis().filter(|_| self.mapping(calibration).is_err()).map(|(axis, _)| axis.other())
    }

    /// Gives the index of each. The first is that of `known`, if the reading was asked for on a calibration.
    fn take_axes(&mut self, axes: Vec<Axes>, known: Option<usize>) -> Vec<usize> {
        let mut read = axes.into_iter().map(with_plot);
        let Some(known) = known else {
            if read.len() > 0 {
                self.calibrations = read.collect();
            }
            return (0..self.calibrations.len()).collect();
        };
        if let Some(Calibration { x_refs, y_refs, x_gaps, y_gaps, plot, axes, x_translator, y_translator, .. }) =
            read.next()
        {
            let gains_axis = self.missing_axis(&self.calibrations[known]).is_some();
            let own = &mut self.calibrations[known];
            if gains_axis {
                *own = Calibration { x_refs, y_refs, x_gaps, y_gaps, axes, x_translator, y_translator, ..own.clone() };
            }
            own.plot.complete_from(plot);
        }
        let mut further = |calibration: Calibration| {
            let held = self.calibrations.iter().position(|held| held.places() == calibration.places());
            held.unwrap_or_else(|| {
                let name = self.free_calibration_name();
                self.calibrations.push(Calibration { name, ..calibration });
                self.calibrations.len() - 1
            })
        };
        [known].into_iter().chain(read.map(&mut further)).collect()
    }

    /// Removes the series and the doubts that a reading replaces. It may leave no series.
    fn make_room(&mut self, place: &Place, calibration: usize) {
        let is_in = |series: &Series, region: &Region| {
            let places = series.places();
            2 * places.iter().filter(|&&at| region.contains(at)).count() >= places.len()
        };
        let is_same_panel: Vec<_> =
            (0..self.calibrations.len()).map(|it| it == calibration || self.shares_plot(it, calibration)).collect();
        let is_here = |series: &Series| {
            series.calibration == calibration || series.as_read.is_some() && is_same_panel[series.calibration]
        };
        self.series.retain(|series| match place {
            Place::Whole(_) => false,
            Place::Plot(_) => !is_here(series) || series.is_corrected(),
            Place::PlotAnew(_) => !is_here(series),
            Place::Region(_, region) => !is_here(series) || !is_in(series, region) || series.is_corrected(),
            Place::Beside(_) => true,
        });
        self.warnings.retain(|kept| match (place, kept.about) {
            (Place::Whole(_), _) => kept.as_text().is_some(),
            (Place::Plot(_) | Place::PlotAnew(_), Anchor::Calibration(index)) => index != calibration,
            (Place::Region(_, region), _) => kept.at.is_none_or(|at| !region.contains(at)),
            _ => true,
        });
    }

    fn shares_plot(&self, a: usize, b: usize) -> bool {
        let [a, b] = [a, b].map(|index| &self.calibrations[index].plot);
        a.frame.is_some() && a.frame == b.frame
    }

    /// In the place of the empty series `free`, or after the others. One that was asked for `beside` another has that
    /// one's regions, so that the next search has them too.
    fn put(
        &mut self,
        mut new: Series,
        name: Option<String>,
        free: Option<usize>,
        beside: Option<&Series>,
    ) -> Result<usize, String> {
        let index = match free {
            Some(index) => index,
            None if self.series.is_empty() => {
                self.series.push(Series::default());
                0
            }
            None => self.add_series("", 0)?,
        };
        if let (Some(like), Data::Points(_)) = (beside, &new.data) {
            (new.marks.within, new.marks.ignore) = (like.marks.within.clone(), like.marks.ignore.clone());
            new.controls = like.controls;
        }
        new.doubts.retain(|doubt| !self.has_accepted(&doubt.kind.general(), Some(doubt.at)));
        let Series { name: own, printed_name, mark_color, error_kind, sample_size, .. } = self.series[index].clone();
        self.series[index] = Series { name: own, printed_name, mark_color, error_kind, sample_size, ..new };
        if let Some(name) = name.filter(|_| !self.series[index].is_named()) {
            self.give_name(index, name);
        }
        if beside.is_none() {
            self.series[index].note_as_read();
        }
        Ok(index)
    }

    /// A 0 would be taken for no variance.
    fn doubt_missing_bars(&mut self, new: &[usize], tracing: Option<ErrorTracing>) {
        let (mut doubts, mut has_any, mut first) = (Vec::new(), false, None);
        for &index in new.iter().filter(|_| tracing != Some(ErrorTracing::None)) {
            let Data::Points(points) = &self.series[index].data else { continue };
            let bare: Vec<_> = (0..points.len()).filter(|&it| points[it].rough_ends().next().is_none()).collect();
            has_any |= bare.len() < points.len();
            if self.series[index].kind() != SeriesKind::Markers {
                continue;
            }
            first.get_or_insert(index);
            if 2 * bare.len() < points.len() || tracing.is_some() && bare.len() < points.len() {
                doubts.extend(bare.into_iter().map(|point| Kind::MissingErrorBar.about(Subject::Point(index, point))));
            }
        }
        let none_at_all = first.filter(|_| tracing.is_some() && !has_any);
        doubts.extend(none_at_all.map(|index| Kind::NoErrorBars.about(Subject::Series(index))));
        doubts.into_iter().for_each(|doubt| self.keep(doubt));
    }
}

fn name_categories(calibration: &mut Calibration, axis: Axis, names: &str) -> Result<(), String> {
    let (found, named) = (calibration.plot.categories[axis as usize].len(), names.split(',').count());
    if found != named {
        return Err(format!("{found} categories were found, but {named} named"));
    }
    calibration.show_names(axis, names);
    Ok(())
}
