//! Corrections that act on wholes, and what a later reading of the figure must leave as the person made it.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::Xxh3;

use super::doubts::key;
use super::points::Points;
use super::{Anchor, Data, Kept, Point, Project, Series};
use crate::detect::reading::SeriesKind;
use crate::geometry::{Pixel, Region};
use crate::sequence::Order;
use crate::trace::polyline::Vicinity;

/// So many places stand for a series.
const SAMPLES: usize = 12;
/// Two readings of one series are within so many pixels of each other.
const SAME_INK: f64 = 4.0;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Corrections {
    /// What is in these is not data.
    pub ignored: Vec<Region>,
    /// The only panel that is wanted.
    pub panel: Option<String>,
    /// A few places of each series that was read, and then deleted.
    pub discarded: Vec<(SeriesKind, Vec<Pixel>)>,
    /// The doubts that were found needless.
    pub accepted: Vec<Kept>,
}

fn sampled(places: &[Pixel]) -> Vec<Pixel> {
    places.iter().copied().step_by(places.len().div_ceil(SAMPLES).max(1)).collect()
}

/// The share of some places that are on a series.
fn share_on(places: &[Pixel], series: &Vicinity) -> f64 {
    places.iter().filter(|&&at| series.holds(at)).count() as f64 / places.len().max(1) as f64
}

impl Series {
    /// Of all that a person may correct.
    fn fingerprint(&self) -> u64 {
        let mut hash = Xxh3::new();
        let mut add = |at: Pixel| key(at).iter().for_each(|bits| hash.update(&bits.to_le_bytes()));
        self.places().into_iter().for_each(&mut add);
        let points = if let Data::Points(points) = &self.data { points.clone() } else { Points::new() };
        points.iter().flat_map(Point::rough_ends).for_each(add);
        let details: Vec<_> = points.iter().filter_map(|point| point.more.as_deref()).collect();
        let rest = (self.shown_name(), self.kind(), self.is_lying, self.error_kind, self.sample_size, details);
        hash.update(ron::to_string(&rest).unwrap_or_default().as_bytes());
        if !self.at_risk.is_empty() || self.events.is_some() {
            hash.update(ron::to_string(&(&self.at_risk, self.events)).unwrap_or_default().as_bytes());
        }
        hash.digest()
    }

    pub(super) fn note_as_read(&mut self) {
        self.as_read = Some(self.fingerprint());
    }

    pub fn is_as_read(&self) -> bool {
        self.as_read.is_some_and(|as_read| as_read == self.fingerprint())
    }

    /// Whether it was read with its plot, and has been changed since.
    pub fn is_corrected(&self) -> bool {
        self.as_read.is_some() && self.has_data() && !self.is_as_read()
    }

    /// For a change that its fingerprint does not show.
    fn note_corrected(&mut self) {
        self.as_read = self.as_read.map(|_| 0);
    }
}

impl Project {
    /// Whether a series that has just been read is one that the person has deleted, or that the project holds.
    pub(super) fn is_settled(&self, new: &Series, held: &[Series]) -> bool {
        let discarded = self.corrections.discarded.iter().filter(|(kind, _)| *kind == new.kind());
        if held.is_empty() && self.corrections.discarded.is_empty() {
            return false;
        }
        let (places, alike) = (new.places(), held.iter().filter(|series| series.kind() == new.kind()));
        let (own, taken) =
            (Vicinity::new(&places, SAME_INK), alike.clone().flat_map(Series::places).collect::<Vec<_>>());
        share_on(&sampled(&places), &Vicinity::new(&taken, SAME_INK)) > 0.5
            || alike.into_iter().any(|series| share_on(&sampled(&series.places()), &own) > 0.8)
            || discarded.into_iter().any(|(_, samples)| share_on(samples, &own) > 0.8)
    }

    /// Removes a series so that reading the figure again does not bring it back.
    pub fn discard_series(&mut self, index: usize) {
        let series = &self.series[index];
        if series.as_read.is_some() && series.has_data() {
            self.corrections.discarded.push((series.kind(), sampled(&series.places())));
        }
        self.remove_series(index);
    }

    pub fn give_calibration(&mut self, series: usize, calibration: usize) {
        let series = &mut self.series[series];
        if std::mem::replace(&mut series.calibration, calibration) != calibration {
            series.note_corrected();
        }
    }

    /// The next calibration of the same panel as this series' own.
    pub fn other_axis_for(&self, series: usize) -> Option<usize> {
        let (own, count) = (self.series[series].calibration, self.calibrations.len());
        (1..count).map(|step| (own + step) % count).find(|&other| self.panel_of(other) == self.panel_of(own))
    }

    /// Makes one series of two, in order from left to right or, lying down, from the top. Gives its index.
    pub fn merge_series(&mut self, from: usize, into: usize) -> Result<usize, String> {
        if from == into {
            return Err("a series cannot be merged with itself".into());
        }
        let [source, target] = [from, into].map(|index| &self.series[index]);
        let (new, old) = (self.points_of(source), self.points_of(target));
        let (new, old) = (new.map_err(|error| error.to_string())?, old.map_err(|error| error.to_string())?);
        let (warnings, doubts, kind) = (source.warnings.clone(), source.doubts.clone(), target.kind());
        let known: HashSet<_> = old.iter().map(|point| key(point.at)).collect();
        let mut all: Vec<_> =
            old.into_iter().chain(new.into_iter().filter(|it| !known.contains(&key(it.at)))).collect();
        let target = &mut self.series[into];
        let order = |point: &Point| if target.is_lying { point.at.y } else { point.at.x };
        all.order_by(|a, b| order(a).total_cmp(&order(b)));
        target.data = Data::Points(all.into());
        target.set_kind(kind);
        target.warnings.extend(warnings);
        target.doubts.extend(doubts);
        self.discard_series(from);
        Ok(into - usize::from(from < into))
    }

    /// Makes a new series of the points that `leaves` picks by their indices, and gives its index.
    pub fn split_series(&mut self, index: usize, leaves: &dyn Fn(usize, &Point) -> bool) -> Result<usize, String> {
        let old = self.series[index].clone();
        let mut halves = [Points::new(), Points::new()];
        for (number, point) in self.points_of(&old).map_err(|error| error.to_string())?.into_iter().enumerate() {
            halves[usize::from(leaves(number, &point))].push_back(point);
        }
        if halves.iter().any(Points::is_empty) {
            return Err("that does not part the points of this series".into());
        }
        let new = self.add_series("", index)?;
        let Series { is_lying, error_kind, sample_size, color, .. } = old;
        let warnings = old.warnings.iter().filter(|kept| matches!(kept.about, Anchor::Point(_))).cloned().collect();
        self.series[new] = Series { is_lying, error_kind, sample_size, color, warnings, ..self.series[new].clone() };
        for (series, points) in [index, new].into_iter().zip(halves) {
            let series = &mut self.series[series];
            (series.data, series.as_read) = (Data::Points(points), old.as_read.map(|_| 0));
            series.set_kind(old.kind());
        }
        Ok(new)
    }

    /// Removes the points in a region and the curves that lie mostly in it, with the doubts there. Other curves are
    /// to ignore its ink. Gives how many series that changes.
    pub fn rule_out(&mut self, region: &Region) -> usize {
        let is_elsewhere = |kept: &Kept| kept.at.is_none_or(|at| !region.contains(at));
        let mut changed = 0;
        for index in (0..self.series.len()).rev() {
            let (places, series) = (self.series[index].places(), &mut self.series[index]);
            let (inside, is_as_read) = (places.iter().filter(|&&at| region.contains(at)).count(), series.is_as_read());
            series.warnings.retain(is_elsewhere);
            series.doubts.retain(|doubt| !region.contains(doubt.at));
            changed += usize::from(inside > 0);
            match &mut series.data {
                _ if inside == 0 => {}
                Data::Points(points) if inside < points.len() => {
                    *points = points.iter().filter(|point| !region.contains(point.at)).cloned().collect();
                    if is_as_read {
                        series.note_as_read();
                    }
                }
                Data::Traced(_) if 2 * inside < places.len() => {
                    let mut outside = places.iter().copied().filter(|&at| !region.contains(at));
                    let (marks, is_in) = (&mut series.marks, |at: &Pixel| region.contains(*at));
                    marks.start = marks.start.filter(|at| !is_in(at)).or(outside.next());
                    marks.end = marks.end.filter(|at| !is_in(at)).or(outside.next_back());
                    marks.color_at = marks.color_at.filter(|at| !is_in(at));
                    marks.hints.retain(|hint| !is_in(&hint.from) && !is_in(&hint.to));
                    marks.ignore.push(region.clone());
                }
                _ => self.remove_series(index),
            }
        }
        self.warnings.retain(is_elsewhere);
        self.corrections.ignored.push(region.clone());
        changed
    }

    /// Removes the series, calibrations and doubts of all other panels.
    pub fn keep_panel(&mut self, panel: &str) {
        let stays: Vec<_> = (0..self.calibrations.len()).map(|index| self.panel_of(index) == panel).collect();
        let Some(first) = stays.iter().position(|&stays| stays) else { return };
        self.series.retain(|series| stays[series.calibration]);
        if self.series.is_empty() {
            self.series.push(Series { calibration: first, ..Series::default() });
        }
        for index in (0..stays.len()).rev() {
            if stays[index] {
                self.calibrations[index].plot.panel = panel.into();
            } else {
                // No series uses it, and it is not the only one.
                _ = self.remove_calibration(index);
            }
        }
        self.corrections.panel = Some(panel.into());
    }
}
