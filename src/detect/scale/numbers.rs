//! The scale of numbers or dates that the labels of a side agree on, and every doubt about it.

use super::dates::moments;
use super::numeral::{self, Numeral, Shared, numerals, shared};
use super::pieces::Pieces;
use super::vote::{Ballot, Fit, Vote, vote};
use crate::detect::layout::{Label, Side};
use crate::detect::scene::Scene;
use crate::detect::text::{Spelling, Word};
use crate::doubt::Kind;
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::number;
use crate::sequence::{least, mean, median, share};

/// Ticks that are further than this off an even scale are a doubt, in pixels.
const UNEVEN: f64 = 2.0;

/// Positions with their values.
type Points = Vec<(f64, f64)>;

/// A label whose likeliest value costs less is read surely enough to stand alone.
const SURE: f64 = 1.0;

/// A label that agrees with the scale.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    /// Of its tick, or else of itself.
    pub position: f64,
    /// As it is printed, without any factor.
    pub value: f64,
}

#[derive(Clone, Debug)]
pub struct Numbers {
    /// Of its longest piece.
    pub fit: Fit,
    /// The position and the value of the first and of the last label that agrees, from the left or from the bottom.
    pub ends: [(f64, f64); 2],
    /// The same of the places between those where one piece ends or the next begins.
    pub joints: Vec<(f64, f64)>,
    pub gaps: Vec<Interval>,
    pub marks: Vec<Mark>,
    /// Whether it is fitted to ticks or grid lines, and not to the middles of labels.
    pub rests_on_ticks: bool,
    pub are_dates: bool,
    /// The share of the labels that agree.
    pub agreement: f64,
    pub doubts: Vec<(Kind, Option<Pixel>)>,
    parts: Vec<(Interval, Fit)>,
    shared: Shared,
}

impl Numbers {
    pub fn position_of(&self, value: f64) -> f64 {
        let positions = self
            .parts
            .iter()
            .map(|(span, fit)| (span, fit.position_of((value - self.shared.offset) / self.shared.factor)));
        let beyond = |(span, at): &(&Interval, f64)| if at.is_nan() { f64::INFINITY } else { span.distance(*at) };
        least(positions, beyond).map_or(f64::NAN, |(_, at)| at)
    }

    pub fn value_at(&self, position: f64) -> f64 {
        let is_parted = |span: &Interval| {
            self.gaps.iter().any(|it| Interval::between(position, span.middle()).contains(it.middle()))
        };
        let nearest = least(&self.parts, |(span, _)| span.distance(position) + 1e6 * f64::from(is_parted(span)));
        nearest.map_or(self.fit, |(_, fit)| *fit).value_at(position) * self.shared.factor + self.shared.offset
    }

    /// What the value of a label stands for.
    pub fn full_value(&self, label: f64) -> f64 {
        number::significant(label * self.shared.factor + self.shared.offset, 14)
    }

    /// The positions and the values between which it is even.
    pub fn knots(&self) -> Vec<(f64, f64)> {
        [&self.ends[..1], &self.joints, &self.ends[1..]].concat()
    }

    pub fn is_log(&self) -> bool {
        self.parts.iter().any(|(_, fit)| fit.is_log)
    }

    /// Where its first piece ends, if it has several.
    pub fn first_joint(&self) -> Option<f64> {
        Some(self.parts[0].0.to.midpoint(self.parts.get(1)?.0.from))
    }

    /// Whether it is linear and in one piece.
    pub fn is_even(&self) -> bool {
        !self.is_log() && self.parts.len() == 1
    }

    /// Whether all its labels agree, and can be read in no other way.
    pub fn is_plain(&self) -> bool {
        let is_doubtful =
            |(kind, _): &(Kind, _)| matches!(kind, Kind::ContestedLabels { .. } | Kind::UnseenBreak { .. });
        self.agreement == 1.0 && self.marks.len() > 2 && !self.doubts.iter().any(is_doubtful)
    }

    /// The same without the factor or the offset at the end of its axis.
    pub fn as_labelled(&self) -> Self {
        Self { shared: Shared::NONE, ..self.clone() }
    }

    pub fn of(side: &Side, plot: Rect, words: &[Word], scene: &Scene) -> Option<Self> {
        let read = |values: fn(&str) -> Vec<(f64, f64)>| -> Vec<Vec<Numeral>> {
            side.labels.iter().map(|label| numerals(&spellings(label, words), values)).collect()
        };
        let count = |all: &[Vec<Numeral>]| all.iter().filter(|it| it.first().is_some_and(|it| it.cost < 4.0)).count();
        let (plain, dates) = (read(numeral::numbers), read(moments));
        let are_dates = count(&dates) > count(&plain);
        let numerals = if are_dates { dates } else { plain };
        let even = Self::in_one_piece(side, &numerals, count(&numerals), are_dates, scene);
        let agreeing = even.as_ref().map_or(0, |it| it.marks.len());
        let pieces = (!are_dates && agreeing < side.labels.len()).then(|| Self::in_pieces(side, &numerals)).flatten();
        let mut numbers = pieces.filter(|it| it.marks.len() > agreeing).or(even)?;
        if side.axis == Axis::Y {
            numbers.ends.reverse();
            numbers.joints.reverse();
        }
        let is_mark =
            |label: &&Label| numbers.marks.iter().any(|it| it.position == label.tick.unwrap_or(label.position));
        let own: Vec<Rect> = side.labels.iter().filter(is_mark).map(|label| label.phrase.bounds).collect();
        let others = words
            .iter()
            .filter(|it| !own.iter().any(|own| own.contains(it.outline.middle)) && is_at_far_end(side, plot, it));
        others.for_each(|word| numbers.take_shared(word, side.axis));
        numbers.doubts.extend((!side.is_usual()).then_some((Kind::FarSideAxis { axis: side.axis }, None)));
        Some(numbers)
    }

    fn in_pieces(side: &Side, numerals: &[Vec<Numeral>]) -> Option<Self> {
        let sure = side.labels.iter().zip(numerals).filter_map(|(label, it)| Some((label, *it.first()?)));
        let sure: Vec<(&Label, Numeral)> = sure.filter(|(_, it)| it.cost < SURE).collect();
        let rests_on_ticks = share(&sure, |(label, _)| label.tick.is_some()) > 0.7;
        let offset = median(sure.iter().filter_map(|(label, _)| Some(label.tick? - label.position))).unwrap_or(0.0);
        let place =
            |label: &Label| if rests_on_ticks { label.tick.unwrap_or(label.position + offset) } else { label.position };
        let points: Vec<_> = sure.iter().map(|(label, it)| (place(label), *it)).collect();
        let agreement = Some(sure.len() as f64 / side.labels.len() as f64).filter(|&share| share >= 0.8)?;
        let Pieces { parts, knots, gaps, unseen } = Pieces::through(&points, &side.breaks, 0.8 * UNEVEN)?;
        let marks =
            sure.iter().map(|(label, it)| Mark { position: label.tick.unwrap_or(label.position), value: it.value });
        Some(Self {
            fit: least(&parts, |(span, _)| -span.length())?.1,
            ends: [*knots.first()?, *knots.last()?],
            joints: knots[1..knots.len() - 1].to_vec(),
            gaps,
            marks: marks.collect(),
            rests_on_ticks,
            are_dates: false,
            agreement,
            doubts: Vec::from_iter(unseen.map(|at| (Kind::UnseenBreak { axis: side.axis }, Some(side.place(at))))),
            parts,
            shared: Shared::NONE,
        })
    }

    /// `count` of the labels are numbers.
    fn in_one_piece(
        side: &Side,
        numerals: &[Vec<Numeral>],
        count: usize,
        are_dates: bool,
        scene: &Scene,
    ) -> Option<Self> {
        let ballots: Vec<Ballot> = side
            .labels
            .iter()
            .zip(numerals)
            .map(|(label, it)| (label.tick.unwrap_or(label.position), &it[..]))
            .collect();
        let tolerance = (0.4 * side.size + 1.0).min(0.3 * side.pitch()?);
        let by_middles: Vec<Ballot> =
            side.labels.iter().zip(numerals).map(|(label, it)| (label.position, &it[..])).collect();
        let votes = [ballots, by_middles].into_iter().filter_map(|ballots| vote(&ballots, tolerance));
        let vote = least(votes, |vote| -(vote.voters.len() as f64))
            .filter(|vote| is_credible(vote, side, count) && !is_logarithmic_by_chance(vote, side))?;
        let (fit, points, are_ticks) = fitted(&vote, side, scene)?;
        let ends =
            [vote.voters[0], vote.voters[vote.voters.len() - 1]].map(|(_, it)| (fit.position_of(it.value), it.value));
        let mark = |&(index, it): &(usize, Numeral)| Mark {
            position: side.labels[index].tick.unwrap_or(side.labels[index].position),
            value: it.value,
        };
        let mut numbers = Self {
            fit,
            ends,
            joints: Vec::new(),
            gaps: Vec::new(),
            marks: vote.voters.iter().map(mark).collect(),
            rests_on_ticks: are_ticks,
            are_dates,
            agreement: vote.voters.len() as f64 / side.labels.len() as f64,
            doubts: Vec::new(),
            parts: vec![(Interval::between(ends[0].0, ends[1].0), fit)],
            shared: Shared::NONE,
        };
        numbers.doubt(side, &vote, numerals);
        let worst = points.iter().map(|&point| fit.miss(point)).fold(0.0, f64::max);
        if worst > if are_ticks { UNEVEN } else { 1.25 * UNEVEN } && !are_dates {
            numbers.doubts.push((
                Kind::UnevenTicks { axis: side.axis, by: (worst * scene.sheet.view.scale()).round() as u32 },
                None,
            ));
        }
        Some(numbers)
    }

    fn take_shared(&mut self, word: &Word, axis: Axis) {
        let meanings = || word.spellings.iter().filter_map(|it| Some((shared(&it.text)?, it.probability)));
        let support = |meaning: Shared| meanings().filter(|it| it.0 == meaning).map(|it| it.1).sum::<f64>();
        let (text, at) = (word.text(), Some(word.outline.middle));
        if self.is_log() || self.are_dates {
            return;
        }
        match meanings().next().map(|(best, _)| (best, support(best))).filter(|it| it.1 > 0.1) {
            Some((meaning, support)) if self.shared == Shared::NONE => {
                let resolution = ((self.ends[1].1 - self.ends[0].1) * meaning.factor).abs() * 1e-9;
                for (_, value) in self.ends.iter_mut().chain(&mut self.joints) {
                    *value = number::rounded(*value * meaning.factor + meaning.offset, resolution);
                }
                self.shared = meaning;
                // No other label bears it out.
                if support < if meaning.offset == 0.0 { 0.7 } else { 0.9 } {
                    self.doubts.push((Kind::UnsureFactor { axis, word: text.into() }, at));
                }
            }
            _ if text.len() < 12
                && text.starts_with(['×', 'x', '+', '1', 'l'])
                && text.matches(char::is_numeric).count() > 1
                && word.roles.tick < 0.5
                && self.shared.factor == 1.0 =>
            {
                self.doubts.push((Kind::UnreadFactor { axis }, at));
            }
            _ => {}
        }
    }

    fn doubt(&mut self, side: &Side, vote: &Vote, numerals: &[Vec<Numeral>]) {
        let (axis, start) = (side.axis, side.axis as usize);
        let (first, last) = (self.ends[start].1, self.ends[1 - start].1);
        let (from, to) = (number::text(first), number::text(last));
        let is_unsigned = first > last && first * last >= 0.0 && first > 0.0;
        self.doubts.extend(match vote.voters.len() {
            2 => Some((Kind::TwoLabels { axis, from, to }, None)),
            _ if vote.is_contested => Some((Kind::ContestedLabels { axis, from, to }, None)),
            _ if is_unsigned && (axis == Axis::Y || vote.cost() > 0.5) => {
                Some((Kind::BackwardAxis { axis, from, to }, None))
            }
            _ => None,
        });
        // One in the middle is simply outvoted. One at an end may lie beyond a break in the axis.
        let agreed = vote.voters[0].0..=vote.voters[vote.voters.len() - 1].0;
        let dissents = |index: &usize| {
            vote.voters.iter().all(|it| it.0 != *index) && numerals[*index].first().is_some_and(|it| it.cost < 0.3)
        };
        let is_factor = |index: &usize| shared(&side.labels[*index].phrase.text).is_some() && !self.fit.is_log;
        let dissenters = || (0..numerals.len()).filter(dissents).filter(|index| !is_factor(index));
        let is_beyond =
            |index: &usize| !agreed.contains(index) && side.span.grown(2.0).contains(side.labels[*index].position);
        if let Some(label) = dissenters().find(is_beyond).or(dissenters().nth(1)).map(|index| &side.labels[index]) {
            self.doubts.push((
                Kind::StrayLabel { axis, label: label.phrase.text.clone() },
                Some(label.phrase.bounds.middle()),
            ));
        }
    }
}

fn spellings(label: &Label, words: &[Word]) -> Vec<Spelling> {
    match label.words[..] {
        [only] => words[only].spellings.clone(),
        _ => vec![Spelling { text: label.phrase.text.clone(), probability: label.phrase.sureness }],
    }
}

fn is_credible(vote: &Vote, side: &Side, numbers: usize) -> bool {
    let voters = vote.voters.len();
    match voters {
        2 => side.labels.len() == 2 && vote.cost() < 1.5,
        _ => 2 * voters > numbers && 5 * voters >= 2 * side.labels.len() && vote.cost() < 2.0 * voters as f64,
    }
}

/// The scale through the ticks of the labels that agree, or else through their middles. With the positions and values
/// that it rests on, and whether those are ticks.
fn fitted(vote: &Vote, side: &Side, scene: &Scene) -> Option<(Fit, Points, bool)> {
    let voters = || vote.voters.iter().map(|(index, numeral)| (&side.labels[*index], numeral.value));
    let ticked: Vec<(f64, f64)> = voters().filter_map(|(label, value)| Some((label.tick?, value))).collect();
    let spread = |points: &[(f64, f64)]| Interval::of(points.iter().map(|it| it.0)).map_or(0.0, Interval::length);
    let offset = median(voters().filter_map(|(label, _)| Some(label.tick? - label.position))).unwrap_or(0.0);
    let middles: Vec<(f64, f64)> = voters().map(|(label, value)| (label.position + offset, value)).collect();
    // Labels may stand between their ticks, as those of categories do.
    let tick_pitch = median(side.ticks.windows(2).map(|pair| pair[1] - pair[0])).unwrap_or(f64::MAX);
    let off_tick = median(voters().filter_map(|(label, _)| Some((label.tick? - label.position).abs()))).unwrap_or(0.0);
    let are_between = side.axis == Axis::X && off_tick > (0.3 * tick_pitch).max(2.5);
    let middles: Vec<(f64, f64)> =
        middles.into_iter().map(|(at, value)| (at - offset * f64::from(are_between), value)).collect();
    let are_ticks = !are_between && 3 * ticked.len() >= middles.len() && spread(&ticked) > 0.45 * spread(&middles);
    // The sides of bars and the ticks of another scale may be taken for its own.
    let worst = |points: &[(f64, f64)]| {
        let fits = [false, true].into_iter().filter_map(|is_log| trimmed(points.to_vec(), is_log));
        fits.map(|(fit, kept)| kept.iter().map(|&point| fit.miss(point)).fold(0.0, f64::max)).fold(f64::MAX, f64::min)
    };
    let are_ticks = are_ticks && (worst(&ticked) < 0.75 * UNEVEN || worst(&ticked) < worst(&middles));
    let points = if are_ticks { ticked } else { middles };
    if vote.voters.len() == 2 {
        let is_log = vote.voters.iter().all(|(_, it)| it.is_power) || has_log_ticks(&points, side, scene);
        return Some((Fit::through(&points, is_log)?, points, are_ticks));
    }
    // Over a short range the two scales are alike, and the linear one is far more usual.
    let badness = |(fit, _): &(Fit, Vec<(f64, f64)>)| {
        let all = voters().map(|(label, value)| {
            fit.miss((label.tick.filter(|_| are_ticks).unwrap_or(label.position), value)).min(side.size)
        });
        mean(all).map_or(0.0, |miss| if fit.is_log { 1.5 * miss + 0.25 } else { miss })
    };
    let (fit, kept) = least([false, true].into_iter().filter_map(|is_log| trimmed(points.clone(), is_log)), badness)?;
    Some((fit, kept, are_ticks))
}

/// The scale through the points, without the few that lie well off it.
fn trimmed(mut points: Vec<(f64, f64)>, is_log: bool) -> Option<(Fit, Vec<(f64, f64)>)> {
    let fewest = (2 * points.len() / 3).max(3);
    while points.len() > fewest {
        // Each is judged by the others, since a point at the end pulls the fit towards itself.
        let without = |index: usize| {
            let others = [&points[..index], &points[index + 1..]].concat();
            let fit = Fit::through(&others, is_log)?;
            let spread = others.iter().map(|&point| fit.miss(point).powi(2)).sum::<f64>() / (others.len() - 2) as f64;
            Some((index, spread.sqrt(), fit.miss(points[index])))
        };
        match least((0..points.len()).filter_map(without), |it| it.1) {
            Some((index, spread, miss)) if miss > 4.0 * spread + 0.02 && (miss > 1.0 || spread < 0.01) => {
                points.remove(index)
            }
            _ => break,
        };
    }
    Some((Fit::through(&points, is_log)?, points))
}

/// Whether the ticks between two labels crowd together as those of a logarithmic scale do.
fn has_log_ticks(points: &[(f64, f64)], side: &Side, scene: &Scene) -> bool {
    let Some(values) = Interval::of(points.iter().map(|it| it.1)).filter(|it| it.to > 9.0 * it.from) else {
        return false;
    };
    let has_tick = |fit: Fit, times: f64| side.notch(fit.position_of(times * values.from), 1.2, scene).is_some();
    Fit::through(points, true).is_some_and(|fit| [2.0, 3.0, 5.0].into_iter().all(|times| has_tick(fit, times)))
}

/// Whether a word stands where programs put a shared factor: above the Y axis, or at the right end of the X axis.
fn is_at_far_end(side: &Side, plot: Rect, word: &Word) -> bool {
    let (size, bounds) = (side.size, word.bounds());
    let is_near = match side.axis {
        Axis::X => {
            // A bare power beside the axis is the lowest label of another one.
            let highest = side.across + if word.text().starts_with("10") { 0.5 } else { -1.5 } * size;
            bounds.x.grown(3.0 * size).contains(plot.x.to)
                && (highest..side.across + 6.0 * size).contains(&bounds.y.middle())
        }
        Axis::Y => {
            (plot.y.from - 3.0 * size..plot.y.from + 0.5 * size).contains(&bounds.y.to)
                && bounds.x.distance(side.across) < 3.0 * size
        }
    };
    is_near && word.outline.is_level() && (0.5..1.9).contains(&(word.outline.height / size))
}

/// A few odd numbers fit some logarithmic scale easily, unless they are all that a side has and fit it closely.
fn is_logarithmic_by_chance(vote: &Vote, side: &Side) -> bool {
    let fits = |(index, it): &(usize, Numeral)| {
        side.labels[*index].tick.is_some_and(|at| vote.scale.miss((at, it.value)) < 0.6)
    };
    if side.labels.len() == 3 && vote.voters.iter().filter(|it| fits(it)).count() == 3 {
        return false;
    }
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-6;
    let is_round = |value: f64| is_whole(2.0 * value / 10_f64.powf(value.log10().floor())) || is_whole(value.log2());
    vote.scale.is_log && vote.voters.len() < 4 && !vote.voters.iter().all(|(_, it)| is_round(it.value.abs()))
}
