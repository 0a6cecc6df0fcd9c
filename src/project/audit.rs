//! Holding a project's calibrations against the figure's own ticks and labels, and taking the corrections.

use super::{Anchor, Project};
use crate::axes::{Axis, Calibration, Mode, Translator};
use crate::detect::Figure;
use crate::detect::audit::{self, Claim, Claims, Findings};
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::Pixel;
use crate::number;
use crate::progress::{Progress, Stopped};
use crate::sequence::least;

/// What came of comparing one calibration.
#[derive(Clone, Debug, Default)]
pub struct Audit {
    index: usize,
    doubts: Vec<Doubt>,
    /// The axes of numbers whose labels could not be read.
    pub uncompared: Vec<Axis>,
}

/// Two places of references that lie along an axis.
fn line_along(calibration: &Calibration, axis: Axis) -> Option<[Pixel; 2]> {
    let (own, other) = (calibration.typed(axis), calibration.typed(axis.other()));
    let pairs = (0..own.len()).flat_map(|a| (0..a).map(move |b| (b, a)));
    let pairs = pairs.filter(|&(a, b)| calibration.mode == Mode::FourPoints || other[a].1 == other[b].1);
    least(pairs.filter_map(|(a, b)| Some([own[a].0?, own[b].0?])), |[a, b]| -a.distance(*b))
}

impl Project {
    /// Changes nothing: [`Project::take_audit`] keeps its doubts.
    pub fn audit(&self, index: usize, figure: &Figure, progress: &Progress) -> Result<Audit, Stopped> {
        let (calibration, mut audit) = (&self.calibrations[index], Audit { index, ..Audit::default() });
        let lines: Vec<_> = Axis::BOTH.into_iter().filter_map(|axis| line_along(calibration, axis)).collect();
        if calibration.perspective.is_none()
            && !lines.is_empty()
            && let Some(corners) = audit::perspective(figure, &lines, progress)?
        {
            let kind = Kind::Perspective { corners: corners.map(|it| it.to_string()).join(":") };
            audit.doubts.push(kind.about(Subject::Calibration(index)).at(corners[0]));
        }
        for axis in Axis::BOTH {
            let is_complete = calibration.typed(axis).iter().all(|(at, value)| at.is_some() && !value.is_empty());
            if !is_complete || !calibration.categories(axis).is_empty() {
                continue;
            }
            match self.compare(calibration, axis, figure, progress)? {
                Some(found) => audit
                    .doubts
                    .extend(found.into_iter().map(|(kind, at)| kind.about(Subject::Axis(index, axis)).at(at))),
                None => audit.uncompared.push(axis),
            }
        }
        Ok(audit)
    }

    fn compare(
        &self,
        calibration: &Calibration,
        axis: Axis,
        figure: &Figure,
        progress: &Progress,
    ) -> Result<Option<Findings>, Stopped> {
        let (environment, choice) =
            (self.environment(), [&calibration.x_translator, &calibration.y_translator][axis as usize]);
        let (Some(is_log), Ok(translator)) = (calibration.logarithmic(), Translator::chosen(choice, &environment))
        else {
            return Ok(None);
        };
        // Labels are read as dates in UTC, and what other translators make of them is not known.
        let are_dates =
            matches!(choice.split(':').next(), Some("date" | "datetime" | "time")) && self.time_zone.is_empty();
        let read = |text: &str| translator.as_ref().map_or_else(|| environment.number(text), |it| it.read(text)).ok();
        let claim = |((at, typed), number): ((Option<Pixel>, &str), usize)| {
            Some(Claim { number, at: at?, value: read(typed)?, typed: typed.into() })
        };
        let references: Option<Vec<Claim>> = calibration.typed(axis).into_iter().zip(1..).map(claim).collect();
        let Some(references) = references.filter(|_| translator.is_none() || are_dates) else { return Ok(None) };
        let spell = |value: f64| {
            translator.as_ref().and_then(|it| it.show(value).ok()).map_or(number::text(value), |it| it.to_string())
        };
        let is_by_axis = calibration.mode == Mode::FourPoints;
        let claims = Claims {
            axis,
            references,
            line: line_along(calibration, axis),
            gives_direction: is_by_axis
                && calibration.lone_axis().is_none()
                && calibration.categories(axis.other()).is_empty(),
            is_log: is_log[axis as usize],
            is_in_pieces: is_by_axis && calibration.has_pieces(axis),
            are_dates,
            spell: &spell,
        };
        audit::compare(figure, &claims, progress)
    }

    /// In the place of the doubts of that calibration's last audit.
    pub fn take_audit(&mut self, audit: &Audit) {
        let is_its =
            |about: Anchor| matches!(about, Anchor::Calibration(it) | Anchor::Axis(it, _) if it == audit.index);
        let is_raised = |kind: &Kind| audit.doubts.iter().any(|it| it.kind == *kind);
        self.warnings.retain(|kept| !(kept.kind.is_of_audit() && is_its(kept.about)) || is_raised(&kept.kind));
        for doubt in &audit.doubts {
            if !self.warnings.iter().any(|kept| kept.kind == doubt.kind && is_its(kept.about)) {
                self.keep(doubt.clone());
            }
        }
    }

    /// Values in other units are at odds with every label of their axis, and are accepted together.
    pub(super) fn accepted_along_with(&self, doubt: &Doubt) -> Vec<Doubt> {
        let is_of_value =
            |it: &Doubt| matches!(it.kind, Kind::ContradictedReference { .. } | Kind::UnfittingReference { .. });
        let others = self.own_doubts().into_iter().filter(|it| it.subject == doubt.subject && it != doubt);
        others.filter(|it| is_of_value(it) && is_of_value(doubt)).collect()
    }

    /// The calibration that a doubt of an audit is about, as the figure has it. `None` where it offers no correction.
    pub fn corrected(&self, doubt: &Doubt) -> Option<Calibration> {
        let mut calibration = self.calibrations.get(doubt.subject.calibration()?)?.clone();
        match &doubt.kind {
            Kind::ContradictedReference { axis, number, label: value, .. }
            | Kind::UnfittingReference { axis, number, value, .. } => {
                calibration.typed_mut(*axis, number.checked_sub(1)?)?.1.clone_from(value);
            }
            Kind::MisplacedReference { axis, number, .. } => {
                *calibration.typed_mut(*axis, number.checked_sub(1)?)?.0 = Some(doubt.at?)
            }
            Kind::ContradictedScale { axis, scale } => calibration.set_logarithmic(*axis, scale == "log"),
            Kind::Perspective { corners } => {
                let corners: Vec<Pixel> = corners.split(':').map(|it| it.parse().ok()).collect::<Option<_>>()?;
                calibration.perspective = Some(corners.try_into().ok()?);
            }
            _ => return None,
        }
        Some(calibration)
    }

    /// Makes the correction that a doubt of an audit offers.
    pub fn correct(&mut self, doubt: &Doubt) {
        if let Some((index, calibration)) = doubt.subject.calibration().zip(self.corrected(doubt)) {
            self.calibrations[index] = calibration;
            self.dismiss(doubt);
        }
    }
}
