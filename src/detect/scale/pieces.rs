//! A scale in pieces: a broken axis, a change of scale, a zero beside a logarithmic scale, or a symmetric one.

use super::numeral::Numeral;
use super::vote::Fit;
use crate::extent::Interval;
use crate::sequence::least;

/// More pieces than this explain any numbers.
const MOST_PIECES: usize = 3;
const MOST_LABELS: usize = 60;
/// What counts against a way to cut the labels up, beside 1 for each piece.
const TWO_LABELS: f64 = 0.5;
const UNSEEN_JUMP: f64 = 0.6;
const UNUSED_BREAK: f64 = 0.3;
const LOGARITHMIC: f64 = 0.1;
/// A marker on the last tick before a break that is not seen has its value up to so many pixels beyond it.
const TICK_SLACK: f64 = 2.0;

/// A position, with what its label says.
pub type Point = (f64, Numeral);

#[derive(Clone, Debug, Default)]
pub struct Pieces {
    /// Each with the positions of its first and last label, in order of those.
    pub parts: Vec<(Interval, Fit)>,
    /// The positions and values between which it is even, in order of position.
    pub knots: Vec<(f64, f64)>,
    pub gaps: Vec<Interval>,
    /// Where the labels jump, though the axis shows no break.
    pub unseen: Option<f64>,
}

/// The indices of the first and the last label of a piece, and whether it is logarithmic.
type Cut = (usize, usize, bool);

struct Labels<'a> {
    points: &'a [Point],
    breaks: &'a [Interval],
    tolerance: f64,
}

impl Labels<'_> {
    fn fit(&self, (first, last, is_log): Cut) -> Option<Fit> {
        let points: Vec<_> = self.points[first..=last].iter().map(|(at, it)| (*at, it.value)).collect();
        Fit::through(&points, is_log).filter(|fit| points.iter().all(|&point| fit.miss(point) <= self.tolerance))
    }

    /// The break that is seen between this label and the next.
    fn break_after(&self, index: usize) -> Option<Interval> {
        let between = Interval::between(self.points.get(index)?.0, self.points.get(index + 1)?.0).grown(-0.5);
        let seen = self.breaks.iter().copied().filter(|it| between.contains(it.middle())).reduce(Interval::union)?;
        Some(Interval { from: seen.from.max(between.from), to: seen.to.min(between.to) })
    }

    fn is_from_zero(&self, (first, last, _): Cut) -> bool {
        self.points[first].1.value * self.points[last].1.value <= 0.0
    }

    /// The cheapest way to cut up the labels from `first` on, with its cost.
    fn cuts(&self, first: usize, is_after_break: bool, most: usize) -> Option<(f64, Vec<Cut>)> {
        let (end, mut ways) = (self.points.len() - 1, Vec::new());
        for is_log in [false, true].into_iter().filter(|_| most > 0) {
            for cut in (first + 1..=end).map(|last| (first, last, is_log)).take_while(|&cut| self.fit(cut).is_some()) {
                let (last, is_pair) = (cut.1, cut.1 == first + 1);
                let passed = (first..last).filter(|&it| self.break_after(it).is_some()).count() as f64;
                let cost =
                    1.0 + TWO_LABELS * f64::from(is_pair) + LOGARITHMIC * f64::from(is_log) + UNUSED_BREAK * passed;
                let is_seen = self.break_after(last).is_some();
                // Any two labels make a scale, so something else must speak for it.
                let stands =
                    |is_before_break: bool| !is_pair || is_after_break || is_before_break || self.is_from_zero(cut);
                let rests = [
                    (last == end && stands(false)).then(|| (0.0, Vec::new())),
                    stands(false).then(|| self.cuts(last, false, most - 1)).flatten(),
                    (stands(is_seen).then(|| self.cuts(last + 1, is_seen, most - 1)).flatten())
                        .map(|(cost, rest)| (cost + UNSEEN_JUMP * f64::from(!is_seen), rest)),
                ];
                ways.extend(rests.into_iter().flatten().map(|(more, rest)| (cost + more, [vec![cut], rest].concat())));
            }
        }
        least(ways, |(cost, _)| *cost)
    }
}

impl Pieces {
    /// Through all of these labels, to within `tolerance` pixels. `breaks` are where the axis is interrupted.
    pub fn through(points: &[Point], breaks: &[Interval], tolerance: f64) -> Option<Self> {
        let is_in_order =
            points.is_sorted_by(|a, b| a.1.value < b.1.value) || points.is_sorted_by(|a, b| a.1.value > b.1.value);
        if !is_in_order || !(4..=MOST_LABELS).contains(&points.len()) {
            return None;
        }
        let labels = Labels { points, breaks, tolerance };
        let (_, mut cuts) = labels.cuts(0, false, MOST_PIECES).filter(|(_, cuts)| cuts.len() > 1)?;
        let is_log = cuts.iter().any(|cut| cut.2) || points.iter().all(|(_, it)| it.is_power || it.value == 0.0);
        for (index, cut) in cuts.clone().into_iter().enumerate() {
            let (first, last, _) = cut;
            let has_break =
                labels.break_after(last).or(first.checked_sub(1).and_then(|it| labels.break_after(it))).is_some();
            // A calibration is logarithmic wherever it can be, if it is so anywhere.
            cuts[index].2 = is_log && !labels.is_from_zero(cut);
            if last == first + 1 && !is_log && !has_break {
                return None;
            }
        }
        let span = |&(first, last, _): &Cut| Interval::between(points[first].0, points[last].0);
        let parts = cuts.iter().map(|cut| Some((span(cut), labels.fit(*cut)?))).collect::<Option<Vec<_>>>()?;
        let mut pieces = Self { parts, ..Self::default() };
        (0..cuts.len()).for_each(|index| pieces.join(&labels, &cuts, index));
        Some(pieces)
    }

    /// Adds the knots of a piece, and any gap before it.
    fn join(&mut self, labels: &Labels, cuts: &[Cut], index: usize) {
        let (cut @ (first, last, _), fit) = (cuts[index], self.parts[index].1);
        let knot = |label: usize| (fit.position_of(labels.points[label].1.value), labels.points[label].1.value);
        match index.checked_sub(1).map(|before| (cuts[before].1, self.parts[before].1)) {
            Some((shared, _)) if shared == first => {}
            Some((end, before)) => {
                let between = Interval::between(labels.points[end].0, labels.points[first].0);
                match (labels.break_after(end), crossing(before, fit, between.grown(-4.0))) {
                    (Some(gap), _) => self.gaps.push(gap),
                    (None, Some(at)) => self.knots.push((at, crate::number::significant(fit.value_at(at), 6))),
                    (None, None) => {
                        self.gaps.push(between.grown(-TICK_SLACK));
                        self.unseen = Some(between.middle());
                    }
                }
                self.knots.push(knot(first));
            }
            None => self.knots.push(knot(first)),
        }
        let has_log = cuts.iter().any(|cut| cut.2);
        let is_lone_zero =
            has_log && last == first + 1 && labels.is_from_zero(cut) && (first == 0 || index + 1 == cuts.len());
        self.gaps.extend(labels.break_after(first).filter(|_| is_lone_zero));
        // A dense stretch between two others would be taken for a gap.
        if index > 0 && index + 1 < cuts.len() && last > first + 1 && fit.is_log == has_log {
            self.knots.push(knot(first + 1));
        }
        self.knots.push(knot(last));
    }
}

/// Where two scales give the same value, if they do within a stretch.
fn crossing(one: Fit, other: Fit, within: Interval) -> Option<f64> {
    let is_above = |at: f64| one.value_at(at) > other.value_at(at);
    let halved = |it: Interval, _| {
        Interval::between(it.middle(), if is_above(it.middle()) == is_above(it.from) { it.to } else { it.from })
    };
    (is_above(within.from) != is_above(within.to)).then(|| (0..20).fold(within, halved).middle())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of labels 50 pixels apart: the values of the knots, and the pieces.
    fn through(values: &[f64], breaks: &[f64]) -> Option<(Vec<f64>, Pieces)> {
        let point =
            |(&value, index): (&f64, i32)| (50.0 * f64::from(index), Numeral { value, cost: 0.0, is_power: false });
        let breaks: Vec<_> = breaks.iter().map(|&at| Interval::around(at, 4.0)).collect();
        let pieces = Pieces::through(&values.iter().zip(0..).map(point).collect::<Vec<_>>(), &breaks, 1.5)?;
        Some((pieces.knots.iter().map(|it| it.1).collect(), pieces))
    }

    #[test]
    fn a_break_that_is_seen_is_the_gap_and_lets_two_labels_make_a_scale() {
        let (knots, pieces) = through(&[0.0, 5.0, 10.0, 100.0, 200.0], &[125.0]).unwrap();
        assert_eq!(
            (knots, pieces.gaps, pieces.unseen),
            (vec![0.0, 10.0, 100.0, 200.0], vec![Interval::around(125.0, 4.0)], None)
        );
        assert!(through(&[0.0, 5.0, 10.0, 100.0, 200.0], &[]).is_none());
    }

    #[test]
    fn a_jump_without_a_break_is_told() {
        assert_eq!(through(&[0.0, 5.0, 10.0, 100.0, 105.0, 110.0], &[]).unwrap().1.unseen, Some(125.0));
    }

    #[test]
    fn a_scale_changes_at_a_label_or_between_two() {
        assert_eq!(through(&[40.0, 30.0, 20.0, 15.0, 10.0], &[]).unwrap().0, [40.0, 20.0, 10.0]);
        let (knots, pieces) = through(&[0.0, 10.0, 20.0, 35.0, 55.0, 75.0], &[]).unwrap();
        assert_eq!((knots, pieces.gaps), (vec![0.0, 20.0, 25.0, 35.0, 75.0], vec![]));
    }

    #[test]
    fn a_logarithmic_scale_is_linear_around_zero() {
        assert_eq!(through(&[-100.0, -10.0, -1.0, 0.0, 1.0, 10.0, 100.0], &[]).unwrap().0, [-100.0, -1.0, 1.0, 100.0]);
        let (knots, pieces) = through(&[0.0, 0.1, 1.0, 10.0], &[20.0]).unwrap();
        assert_eq!((knots, pieces.gaps.len()), (vec![0.0, 0.1, 10.0], 1));
    }

    #[test]
    fn doses_and_misread_labels_make_no_pieces() {
        assert!(
            through(&[0.0, 1.0, 5.0, 20.0], &[]).is_none() && through(&[0.0, 10.0, 20.0, 3.0, 4.0, 5.0], &[]).is_none()
        );
    }
}
