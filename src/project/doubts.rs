//! The doubts of a project. Every export repeats them, until they are accepted or their cause goes.

use std::collections::HashMap;

use super::{Anchor, Data, ErrorBar, Kept, Point, Project, Series};
use crate::doubt::{Doubt, Gravity, Kind, Subject};
use crate::geometry::Pixel;
use crate::sequence::Order;

/// An accepted doubt stays so, if a later reading raises it within so many pixels.
const SAME_PLACE: f64 = 3.0;
/// An end of an error bar is where a doubt had it, within so many pixels.
const SAME_END: f64 = 0.01;

/// For finding a point by its very place.
pub(super) fn key(at: Pixel) -> [u64; 2] {
    [at.x.to_bits(), at.y.to_bits()]
}

fn still_holds(kind: &Kind, point: &Point) -> bool {
    let bars = || [point.y_error, point.x_error].into_iter().flatten();
    let is_half =
        |bar| matches!(bar, ErrorBar::Asymmetric(a, b) if a.distance(point.at).min(b.distance(point.at)) < SAME_END);
    match kind {
        Kind::MissingErrorBar => bars().next().is_none(),
        Kind::HalfErrorBar => bars().any(is_half),
        Kind::CrowdedErrorBar => bars().next().is_some(),
        _ => true,
    }
}

impl Series {
    /// Those of the tracer, and then the others that still hold, each with the index of its point.
    pub(super) fn open_doubts(&self) -> Vec<(Kept, Option<usize>)> {
        let traced = self.doubts.iter().map(|doubt| (Kept::new(doubt.kind.general(), Some(doubt.at)), None));
        let points = match &self.data {
            Data::Points(points) if !self.warnings.is_empty() => points.clone(),
            _ => Default::default(),
        };
        let indices: HashMap<_, _> = points.iter().enumerate().map(|(index, point)| (key(point.at), index)).collect();
        let open = |kept: &Kept| match kept.about {
            Anchor::Point(at) => {
                let index = *indices.get(&key(at))?;
                still_holds(&kept.kind, &points[index]).then(|| (kept.clone(), Some(index)))
            }
            _ => Some((kept.clone(), None)),
        };
        traced.chain(self.warnings.iter().filter_map(open)).collect()
    }

    pub fn dismiss_warnings(&mut self) {
        (self.doubts, self.warnings) = Default::default();
    }
}

impl Project {
    /// Keeps these sentences as plain doubts.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| self.keep(Doubt::plain(warning)));
    }

    /// Gives a doubt to its owner, unless that has it, or the person has accepted it.
    pub fn keep(&mut self, Doubt { kind, subject, at }: Doubt) {
        if self.has_accepted(&kind, at) {
            return;
        }
        let place = |series: usize, index: usize| match &self.series.get(series)?.data {
            Data::Points(points) => Some(points.get(index)?.at),
            _ => None,
        };
        let about = match subject {
            Subject::Figure | Subject::Series(_) => Anchor::Whole,
            Subject::Calibration(index) => Anchor::Calibration(index),
            Subject::Axis(index, axis) => Anchor::Axis(index, axis),
            Subject::Point(series, index) => place(series, index).map_or(Anchor::Whole, Anchor::Point),
        };
        let at = if let Anchor::Point(point) = about { at.or(Some(point)) } else { at };
        let owner = subject.series().and_then(|index| self.series.get_mut(index));
        let (list, kept) = (owner.map_or(&mut self.warnings, |series| &mut series.warnings), Kept { kind, at, about });
        if !list.contains(&kept) {
            list.push(kept);
        }
    }

    pub(super) fn has_accepted(&self, kind: &Kind, at: Option<Pixel>) -> bool {
        let is_there = |other: Option<Pixel>| at.zip(other).map_or(at == other, |(a, b)| a.distance(b) <= SAME_PLACE);
        self.corrections.accepted.iter().any(|accepted| accepted.kind == *kind && is_there(accepted.at))
    }

    /// Those about the figure and its calibrations that still hold.
    pub fn own_doubts(&self) -> Vec<Doubt> {
        let open = |kept: &Kept| {
            let subject = match kept.about {
                Anchor::Calibration(index) => Subject::Calibration(index),
                Anchor::Axis(index, axis) => Subject::Axis(index, axis),
                Anchor::Whole | Anchor::Point(_) => return Some(kept.as_doubt(Subject::Figure)),
            };
            let calibration = self.calibrations.get(subject.calibration()?)?;
            let holds = match &kept.kind {
                Kind::UnreadAxis { axis, .. } => calibration.references(*axis).iter().any(|it| it.value.is_empty()),
                Kind::ContradictedReference { axis, number, typed, .. }
                | Kind::UnfittingReference { axis, number, typed, .. }
                | Kind::MisplacedReference { axis, number, typed, .. } => {
                    calibration.typed(*axis).get(number.wrapping_sub(1)).is_some_and(|it| it.1 == typed)
                }
                _ => true,
            };
            holds.then(|| kept.as_doubt(subject))
        };
        self.warnings.iter().filter_map(open).collect()
    }

    /// Its own, and then those of each series, notes included.
    pub fn doubts(&self) -> Vec<Doubt> {
        let mut all = self.own_doubts();
        for (index, series) in self.series.iter().enumerate() {
            let subject = |point: Option<usize>| point.map_or(Subject::Series(index), |it| Subject::Point(index, it));
            all.extend(series.open_doubts().into_iter().map(|(kept, point)| kept.as_doubt(subject(point))));
        }
        all
    }

    /// Those that ask for a look, the gravest first.
    pub fn queue(&self) -> Vec<Doubt> {
        let mut all = self.doubts();
        all.retain(|doubt| doubt.kind.gravity() > Gravity::Note);
        all.order_by_key(|doubt| std::cmp::Reverse(doubt.kind.gravity()));
        all
    }

    /// What goes before the words of a doubt, where there are several series or calibrations to tell apart.
    pub fn owner_of(&self, subject: Subject) -> String {
        match (subject.series(), subject.calibration()) {
            (Some(index), _) if self.series.len() > 1 => format!("{}: ", self.series[index].name),
            (_, Some(index)) if self.calibrations.len() > 1 => format!("{}: ", self.calibrations[index].name),
            _ => String::new(),
        }
    }

    /// In words, without the notes.
    pub fn kept_warnings(&self) -> Vec<String> {
        let warnings = self.doubts().into_iter().filter(|doubt| !doubt.is_note());
        warnings.map(|doubt| format!("{}{doubt}", self.owner_of(doubt.subject))).collect()
    }

    /// Drops one of [`Project::doubts`].
    pub fn dismiss(&mut self, doubt: &Doubt) {
        let is_it = |kept: &Kept| {
            let calibration = match kept.about {
                Anchor::Calibration(index) | Anchor::Axis(index, _) => Some(index),
                Anchor::Whole | Anchor::Point(_) => None,
            };
            kept.kind == doubt.kind && kept.at == doubt.at && calibration == doubt.subject.calibration()
        };
        match doubt.subject.series().and_then(|index| self.series.get_mut(index)) {
            Some(series) => {
                series.doubts.retain(|own| own.kind.general() != doubt.kind || Some(own.at) != doubt.at);
                series.warnings.retain(|kept| !is_it(kept));
            }
            None => self.warnings.retain(|kept| !is_it(kept)),
        }
    }

    /// Drops a doubt for good: reading the figure again does not bring it back.
    pub fn accept(&mut self, doubt: &Doubt) {
        for other in self.accepted_along_with(doubt) {
            self.dismiss(&other);
            self.corrections.accepted.push(Kept::new(other.kind, other.at));
        }
        self.dismiss(doubt);
        let is_read = |index: usize| self.series[index].as_read.is_some();
        if doubt.subject.series().is_none_or(is_read) {
            self.corrections.accepted.push(Kept::new(doubt.kind.clone(), doubt.at));
        }
    }

    /// Drops those whose cause has gone.
    pub(super) fn prune_doubts(&mut self) {
        for series in &mut self.series {
            series.warnings = series.open_doubts().into_iter().skip(series.doubts.len()).map(|open| open.0).collect();
        }
        let open = self.own_doubts();
        self.warnings.retain(|kept| open.iter().any(|doubt| doubt.kind == kept.kind && doubt.at == kept.at));
    }

    /// For a calibration that has been removed.
    pub(super) fn forget_doubts_about(&mut self, removed: usize) {
        self.warnings.retain_mut(|kept| {
            let (Anchor::Calibration(index) | Anchor::Axis(index, _)) = &mut kept.about else { return true };
            let stays = *index != removed;
            *index -= usize::from(*index > removed);
            stays
        });
    }
}
