//! An axis as it is printed, held against references.

use super::{Claim, Claims, Findings};
use crate::detect::layout::Side;
use crate::detect::scale::{Fit, Mark, Numbers};
use crate::detect::scene::upright::View;
use crate::doubt::Kind;
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::number;
use crate::sequence::{least, mean};

/// A reference is on its tick within so many pixels, in a picture of a usual size.
const SLACK: f64 = 2.55;
/// Without ticks it may be off its label's middle by this share of the lettering's height besides.
const LABEL_SLACK: f64 = 0.2;
/// Within this share of the way to the next label a reference has slipped off its tick. Beyond it, its value is wrong.
const SLIP: f64 = 0.3;
/// A scale that fewer of its labels agree with accuses nobody.
const LEAST_AGREEMENT: f64 = 0.6;

pub struct Ruler {
    pub view: View,
    pub side: Side,
    pub numbers: Numbers,
}

impl Ruler {
    /// `None` if it cannot tell.
    pub fn compare(&self, claims: &Claims) -> Option<Findings> {
        if self.numbers.are_dates != claims.are_dates {
            return None;
        }
        let against = |numbers: &Numbers| -> Findings {
            claims.references.iter().filter_map(|claim| self.fault(numbers, claim, claims)).collect()
        };
        let mut findings = against(&self.numbers);
        // A factor at the end of the axis may be taken as part of the unit.
        if !findings.is_empty() && against(&self.numbers.as_labelled()).is_empty() {
            findings.clear();
        }
        findings.extend(self.other_scale(claims));
        findings.extend(self.askew(claims).filter(|_| findings.is_empty()));
        let is_contested = self.numbers.doubts.iter().any(|(kind, _)| matches!(kind, Kind::ContestedLabels { .. }));
        (findings.is_empty() || self.numbers.agreement >= LEAST_AGREEMENT && !is_contested).then_some(findings)
    }

    /// In pixels of the sheet.
    fn slack(&self) -> f64 {
        let scale = self.view.scale();
        let off = |it: &Mark| (self.numbers.position_of(self.numbers.full_value(it.value)) - it.position).abs();
        let unevenness = mean(self.numbers.marks.iter().map(off)).unwrap_or(0.0).min(1.0);
        SLACK * (0.75 * scale).max(1.0) / scale
            + unevenness
            + LABEL_SLACK * self.side.size * f64::from(!self.numbers.rests_on_ticks)
    }

    fn to_picture(&self, at: Pixel) -> Pixel {
        self.view.to_picture(at).rounded()
    }

    fn fault(&self, numbers: &Numbers, claim: &Claim, claims: &Claims) -> Option<(Kind, Pixel)> {
        let (at, along) = (self.view.to_raster(claim.at), self.side.axis);
        let (position, due) = (at[along], numbers.position_of(claim.value));
        let labelled = Interval::of(numbers.marks.iter().map(|it| it.position))?;
        let slack = self.slack() * (1.0 + labelled.distance(position) / labelled.length());
        let mark = least(&numbers.marks, |it| (it.position - position).abs())
            .filter(|it| (it.position - position).abs() <= 2.0 * slack);
        let printed = mark.map(|it| numbers.full_value(it.value));
        // Ticks may be uneven, and a label that is at odds with the others may still be the one that is meant.
        let is_on_own_tick = mark.zip(printed).is_some_and(|(mark, value)| {
            (mark.position - position).abs() <= slack && (value - claim.value).abs() <= 1e-9 * value.abs()
        });
        let is_stray = self.side.labels.iter().any(|it| {
            it.phrase.text.replace('−', "-").parse() == Ok(claim.value)
                && (it.position - position).abs() <= slack
                && mark.is_none()
        });
        if (due - position).abs() <= slack || is_on_own_tick || is_stray {
            return None;
        }
        let (axis, number, typed) = (claims.axis, claim.number, claim.typed.clone());
        let pitch = labelled.length() / (numbers.marks.len() - 1) as f64;
        Some(match printed {
            _ if (due - position).abs() < SLIP * pitch.min(60.0) => {
                let tick = self.to_picture(along.place(due, at[along.other()]));
                (Kind::MisplacedReference { axis, number, typed, by: tick.distance(claim.at).round() as u32 }, tick)
            }
            Some(value) => {
                (Kind::ContradictedReference { axis, number, typed, label: (claims.spell)(value) }, claim.at)
            }
            None => {
                let value = numbers.value_at(position);
                let value = (claims.spell)(number::rounded(value, (numbers.value_at(position + 1.0) - value).abs()));
                (Kind::UnfittingReference { axis, number, typed, value }, claim.at)
            }
        })
    }

    /// Between its references the calibration may run otherwise than the labels do.
    fn other_scale(&self, claims: &Claims) -> Option<(Kind, Pixel)> {
        let (axis, marks) = (claims.axis, &self.numbers.marks);
        if let Some(joint) = self.numbers.first_joint() {
            return (!claims.is_in_pieces)
                .then(|| (Kind::UnheededBreak { axis }, self.to_picture(self.side.place(joint))));
        }
        let points: Vec<(f64, f64)> = marks.iter().map(|it| (it.position, it.value)).collect();
        let fits = Fit::through(&points, claims.is_log)
            .is_some_and(|fit| points.iter().all(|&it| fit.miss(it) <= self.slack()));
        let scale = if self.numbers.is_log() { "log" } else { "linear" }.into();
        (claims.is_log != self.numbers.is_log() && !fits).then(|| {
            (Kind::ContradictedScale { axis, scale }, self.to_picture(self.side.place(marks[marks.len() / 2].position)))
        })
    }

    /// A reference beside the line that the other is on slants the whole plot.
    fn askew(&self, claims: &Claims) -> Option<(Kind, Pixel)> {
        let (along, line) = (self.side.axis, claims.line.filter(|_| claims.gives_direction && self.side.has_line)?);
        let aside = |at: Pixel| self.view.to_raster(at)[along.other()] - self.side.across;
        let (near, far) =
            if aside(line[0]).abs() < aside(line[1]).abs() { (line[0], line[1]) } else { (line[1], line[0]) };
        let claim = claims
            .references
            .iter()
            .find(|it| it.at == far)
            .filter(|_| (aside(far) - aside(near)).abs() > self.slack())?;
        let due = self.to_picture(along.place(self.view.to_raster(far)[along], self.side.across + aside(near)));
        let (number, typed, by) = (claim.number, claim.typed.clone(), due.distance(far).round() as u32);
        Some((Kind::MisplacedReference { axis: claims.axis, number, typed, by }, due))
    }
}
