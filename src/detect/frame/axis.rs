//! From labels to an exact axis, by the ticks or grid lines that they stand at.

use super::labels::{Labels, hull, outside};
use super::scale::Scale;
use crate::detect::lattice::{Lattice, place};
use crate::detect::read::Word;
use crate::detect::rules::Rule;
use crate::geometry::Pixel;
use crate::sequence::median;

/// How far labels stand from their axis at most, in heights of their writing.
const FARTHEST: f64 = 4.0;

/// A tick, or a line that ends near the labels.
#[derive(Clone, Copy)]
struct Notch {
    along: f64,
    size: f64,
    /// From where to where a line reaches.
    line: Option<[f64; 2]>,
}

#[derive(Clone)]
pub struct Axis {
    pub labels: Labels,
    pub rule: Option<Rule>,
    pub scale: Scale,
    /// The positions and values that the scale rests on.
    pub points: Vec<(f64, f64)>,
    /// Whether those are ticks or grid lines, and not just the middles of labels.
    pub is_anchored: bool,
    /// From where to where its grid lines reach.
    pub grid: Option<[f64; 2]>,
    /// From where to where it reaches itself.
    pub extent: [f64; 2],
}

impl Axis {
    pub fn new(labels: Labels, lattice: &Lattice) -> Option<Self> {
        let (band, size, span) = (labels.band(), labels.size, labels.span());
        let is_beside = |rule: &&Rule| {
            let spanned = labels.voters().filter(|word| rule.spans(labels.position(word), size)).count();
            (f64::MIN_POSITIVE..FARTHEST * size).contains(&outside(band, rule.across))
                && 2 * spanned > labels.vote.voters.len()
        };
        let rules = lattice.rules[labels.direction].iter().filter(is_beside).map(Some).chain([None]);
        let tried = rules.map(|rule| {
            let notches = notches(&labels, rule, lattice);
            let matched = matched(&labels, &notches);
            let distance = rule.map_or(FARTHEST, |rule| outside(band, rule.across) / size);
            (matched.len() as f64 - 0.4 * distance, rule, matched, notches)
        });
        let (_, rule, matched, notches) = tried.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let lines = || matched.iter().filter_map(|(notch, _)| notch.line);
        let grid = median(lines().map(|line| line[0]))
            .zip(median(lines().map(|line| line[1])))
            .filter(|_| lines().count() >= 2);

        let middles =
            labels.vote.voters.iter().map(|(index, numeral)| (labels.position(&labels.words[*index]), numeral.value));
        // Bars may hide most of the ticks.
        let covered = hull(matched.iter().map(|(notch, _)| [notch.along; 2]));
        let is_anchored = 4 * matched.len() >= labels.vote.voters.len()
            && covered[1] - covered[0] > 0.45 * (span[1] - span[0])
            && !are_all_minor(&matched, &notches);
        let points: Vec<_> = if is_anchored {
            matched.iter().map(|(notch, value)| (notch.along, *value)).collect()
        } else {
            middles.collect()
        };
        let (scale, points) = if points.len() == 2 {
            let is_log = match labels.vote.voters[..] {
                [first, second] => first.1.is_power && second.1.is_power || has_log_ticks(&points, &notches),
                _ => labels.vote.scale.is_log,
            };
            (Scale::through(&points, is_log)?, points)
        } else {
            // Over a short range the two scales are alike, and the linear one is far more usual.
            let badness = |(scale, kept): &(Scale, Vec<(f64, f64)>)| {
                let misses = points.iter().map(|&point| scale.miss(point).min(size)).sum::<f64>() / kept.len() as f64;
                if scale.is_log { 1.5 * misses + 0.25 } else { misses }
            };
            let fits = [false, true].into_iter().filter_map(|is_log| trimmed(points.clone(), is_log));
            fits.min_by(|a, b| badness(a).total_cmp(&badness(b)))?
        };
        let extent = hull(rule.map(|rule| [rule.from, rule.to]).into_iter().chain([span]));
        Some(Self { rule: rule.cloned(), scale, points, is_anchored, grid: grid.map(Into::into), extent, labels })
    }

    pub fn direction(&self) -> usize {
        self.labels.direction
    }

    /// Where its line is, or else the inner edge of its labels.
    pub fn across(&self) -> f64 {
        self.rule.as_ref().map_or(self.labels.band()[self.direction()], |rule| rule.across)
    }

    /// Whether its labels are below it or to its left, as usual.
    pub fn is_primary(&self) -> bool {
        let [low, high] = self.labels.band();
        let inward = match (&self.rule, self.grid) {
            (_, Some([from, to])) if outside([from, to], (low + high) / 2.0) > 0.0 => from + to - low - high,
            (Some(rule), _) => rule.across - low,
            _ => return true,
        };
        (inward > 0.0) == (self.direction() == 1)
    }

    pub fn place(&self, along: f64) -> Pixel {
        place(self.direction(), along, self.rule.as_ref().map_or(self.across(), |rule| rule.across_at(along)))
    }

    /// The numbers beside it that disagree with its scale.
    pub fn dissenters(&self) -> impl Iterator<Item = &Word> {
        let labels = &self.labels;
        let dissents = move |(index, word): &(usize, &Word)| {
            let agrees = labels.vote.voters.iter().any(|voter| voter.0 == *index);
            !agrees && word.is_number() && outside(self.extent, labels.position(word)) < 0.3 * labels.size
        };
        labels.words.iter().enumerate().filter(dissents).map(|(_, word)| word)
    }

    /// Whether enough of its labels agree, and surely enough, for it to be proposed.
    pub fn is_credible(&self) -> bool {
        let (voters, dissenters) = (self.labels.vote.voters.len(), self.dissenters().count());
        let [from, to] = self.labels.span();
        let agreed = match voters {
            2 => {
                self.labels
                    .words
                    .iter()
                    .filter(|word| outside(self.extent, self.labels.position(word)) < self.labels.size)
                    .count()
                    <= 2
                    && self.is_anchored
                    && self.rule.is_some()
                    && self.labels.vote.cost() < 1.0
            }
            _ => voters > 2 * dissenters && self.labels.vote.cost() < 1.2 * voters as f64,
        };
        agreed && to - from > 0.25 * (self.extent[1] - self.extent[0]) && to - from > 2.0 * self.labels.size
    }

    pub fn merit(&self) -> f64 {
        self.labels.vote.score() * if self.is_anchored { 1.0 } else { 0.4 }
    }
}

fn notches(labels: &Labels, rule: Option<&Rule>, lattice: &Lattice) -> Vec<Notch> {
    let (band, unit) = (labels.band(), lattice.unit);
    let across = rule.map_or((band[0] + band[1]) / 2.0, |rule| rule.across);
    let slack = if rule.is_some() { 0.7 * labels.size } else { (band[1] - band[0]) / 2.0 + FARTHEST * labels.size };
    let lines = lattice.rules[1 - labels.direction].iter().filter(|line| line.spans(across, slack));
    let of_line = |line: &Rule| Notch {
        along: line.across_at(across),
        size: 8.0 * unit * line.weight().sqrt(),
        line: Some([line.from, line.to]),
    };
    let mut notches: Vec<Notch> = lines.map(of_line).collect();
    let ticks = rule.map(|rule| lattice.ticks(labels.direction, rule)).unwrap_or_default();
    // In vector art no tick is ever missed, so a line without one is data.
    let near = if lattice.stubs.is_some() { 0.1 } else { 1.5 * unit };
    if lattice.stubs.is_some() && ticks.len() > 2 {
        let is_end = |along: f64| rule.is_some_and(|rule| !rule.spans(along, -rule.width));
        notches.retain(|line| is_end(line.along) || ticks.iter().any(|tick| (tick.along - line.along).abs() < near));
    }
    for tick in ticks {
        let length = if tick.length(unit) > 0.0 { tick.length(unit) + 0.5 } else { 3.0 * unit };
        let size = length.min(8.0 * unit) * tick.weight.sqrt();
        match notches.iter_mut().find(|notch| notch.line.is_some() && (notch.along - tick.along).abs() < near) {
            Some(line) => line.size = line.size.max(size),
            None => notches.push(Notch { along: tick.along, size, line: None }),
        }
    }
    notches
}

/// The notch of each label that has one, with the label's value.
fn matched(labels: &Labels, notches: &[Notch]) -> Vec<(Notch, f64)> {
    let notch_of = |word: &Word| {
        let distance = |notch: &Notch| (notch.along - labels.position(word)).abs() / labels.size;
        let near = || notches.iter().filter(|notch| distance(notch) < 0.7);
        let largest = near().map(|notch| notch.size).fold(0.0, f64::max);
        let cost = |notch: &Notch| distance(notch) - 0.9 * notch.size / largest;
        near().min_by(|a, b| cost(a).total_cmp(&cost(b))).copied()
    };
    labels
        .vote
        .voters
        .iter()
        .filter_map(|(index, numeral)| Some((notch_of(&labels.words[*index])?, numeral.value)))
        .collect()
}

/// Labels that are set off from their ticks find minor ones nearby, wherever they are.
fn are_all_minor(matched: &[(Notch, f64)], notches: &[Notch]) -> bool {
    let [first, last] = hull(matched.iter().map(|(notch, _)| [notch.along; 2]));
    let Some(usual) = median(matched.iter().map(|(notch, _)| notch.size)).filter(|_| matched.len() > 2) else {
        return false;
    };
    let larger = notches.iter().filter(|notch| notch.size > 1.4 * usual && (first..last).contains(&notch.along));
    let passed_over = larger.filter(|notch| {
        matched.iter().all(|(own, _)| own.along != notch.along && own.line.is_some() == notch.line.is_some())
    });
    (matched.len() - 2..=matched.len()).contains(&passed_over.count())
}

/// The scale through the points, without the few that lie well off it.
fn trimmed(mut points: Vec<(f64, f64)>, is_log: bool) -> Option<(Scale, Vec<(f64, f64)>)> {
    let fewest = (2 * points.len() / 3).max(3);
    while points.len() > fewest {
        // Each is judged by the others, since a point at the end pulls the fit towards itself.
        let without = |index: usize| {
            let others = [&points[..index], &points[index + 1..]].concat();
            let scale = Scale::through(&others, is_log)?;
            let spread = others.iter().map(|&point| scale.miss(point).powi(2)).sum::<f64>() / (others.len() - 2) as f64;
            Some((index, spread.sqrt(), scale.miss(points[index])))
        };
        match (0..points.len()).filter_map(without).min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, spread, miss)) if miss > (3.0 * spread).max(1.5) => points.remove(index),
            _ => break,
        };
    }
    Some((Scale::through(&points, is_log)?, points))
}

/// Whether the ticks between two labels crowd together as those of a logarithmic scale do.
fn has_log_ticks(points: &[(f64, f64)], notches: &[Notch]) -> bool {
    let (low, high) = (points[0].1.min(points[1].1), points[0].1.max(points[1].1));
    let has_tick = |scale: Scale, value: f64| notches.iter().any(|notch| scale.miss((notch.along, value)) < 1.2);
    high > 9.0 * low
        && Scale::through(points, true)
            .is_some_and(|scale| [2.0, 3.0, 5.0].iter().all(|times| has_tick(scale, times * low)))
}
