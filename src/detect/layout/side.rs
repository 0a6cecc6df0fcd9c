//! One side of a plot, with its labels and their ticks.

use super::breaks::interruptions;
use super::rows::{Row, anchor, usual_outward};
use crate::detect::scene::Scene;
use crate::detect::text::{Phrase, Word};
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::sequence::{least, mean, median, share, sort_by_number};

#[derive(Clone, Debug)]
pub struct Label {
    pub phrase: Phrase,
    /// The indices of its words.
    pub words: Vec<usize>,
    /// Along the axis: where it is itself, and where exactly its tick or grid line is.
    pub position: f64,
    pub tick: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Side {
    pub axis: Axis,
    pub span: Interval,
    /// Where its line is, or would be.
    pub across: f64,
    pub has_line: bool,
    /// Which way its labels lie from it: 1 for below it or to its right.
    pub outward: f64,
    /// From the left or from the top.
    pub labels: Vec<Label>,
    pub ticks: Vec<f64>,
    /// Where its line is interrupted.
    pub breaks: Vec<Interval>,
    /// The height of its lettering.
    pub size: f64,
    pub title: Option<Phrase>,
}

impl Side {
    pub fn bare(axis: Axis, span: Interval, across: f64) -> Self {
        let (labels, ticks, breaks) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            axis,
            span,
            across,
            has_line: false,
            outward: usual_outward(axis),
            labels,
            ticks,
            breaks,
            size: 10.0,
            title: None,
        }
    }

    pub fn of(row: &Row, words: &[Word], scene: &Scene) -> Self {
        let (axis, outward) = (row.axis, row.outward);
        let size = median(row.words.iter().map(|&index| words[index].outline.height)).unwrap_or(10.0);
        let inner_edge = row.bounds(words).map_or(0.0, |bounds| bounds[axis.other()].at(f64::from(outward < 0.0)));
        let across = row.rule.map_or(inner_edge - outward * 0.6 * size, |rule| rule.across);
        let labels = labels(row, words, scene, across);
        let span = row.rule.map(|rule| rule.span).into_iter().chain(Interval::of(labels.iter().map(|it| it.position)));
        let span = span.reduce(Interval::union).unwrap_or_default();
        let mut side = Self { has_line: row.rule.is_some(), outward, labels, size, ..Self::bare(axis, span, across) };
        let reach = if side.has_line { 3.5 } else { 1.5 * size };
        let is_own = |tick: &&Pixel| (tick[axis.other()] - across).abs() < reach && span.distance(tick[axis]) < size;
        side.ticks = scene
            .ticks
            .iter()
            .filter(is_own)
            .map(|&tick| side.notch(tick[axis], 1.6, scene).unwrap_or(tick[axis]))
            .collect();
        sort_by_number(&mut side.ticks, |&tick| tick);
        side.measured(scene)
    }

    /// With these words for its labels, one each, in order along it.
    pub fn relabelled(&self, indices: std::ops::Range<usize>, words: &[Word], scene: &Scene) -> Self {
        let size = median(words[indices.clone()].iter().map(|it| it.outline.height)).unwrap_or(self.size);
        let label = |index: usize| {
            let (phrase, position) = (Phrase::of(vec![&words[index]])?, words[index].outline.middle[self.axis]);
            Some(Label { phrase, words: vec![index], position, tick: None })
        };
        Self { labels: indices.filter_map(label).collect(), size, ..self.clone() }.measured(scene)
    }

    /// With its breaks, and the ticks of its labels.
    fn measured(mut self, scene: &Scene) -> Self {
        let aside = self.offset_of_ticks().unwrap_or(0.0);
        let ticks: Vec<_> = self.labels.iter().map(|label| self.tick_near(label.position + aside, scene)).collect();
        self.labels.iter_mut().zip(ticks).for_each(|(label, tick)| label.tick = tick);
        self.breaks = if self.has_line { interruptions(&self, &scene.sheet) } else { Vec::new() };
        self
    }

    /// How far the ticks are from their labels, if all are by as much and each is clearly of one label.
    fn offset_of_ticks(&self) -> Option<f64> {
        let nearest = |label: &Label| least(self.ticks.iter().map(|tick| tick - label.position), |off| off.abs());
        let usual = median(self.labels.iter().filter_map(nearest))?;
        let are_alike = share(&self.labels, |it| nearest(it).is_some_and(|off| (off - usual).abs() < 2.5)) > 0.75;
        let pitch = median(self.ticks.windows(2).map(|pair| pair[1] - pair[0]))?;
        (are_alike && self.labels.len() > 2 && usual.abs() < (0.25 * pitch).min(1.5 * self.size)).then_some(usual)
    }

    fn tick_near(&self, position: f64, scene: &Scene) -> Option<f64> {
        let reach = (0.65 * self.size).min(0.4 * self.pitch().unwrap_or(f64::MAX));
        let nearest = |places: &mut dyn Iterator<Item = f64>, reach: f64| {
            least(places.filter(|place| (place - position).abs() < reach), |place| (place - position).abs())
        };
        let lines =
            scene.rules.iter().filter(|it| it.axis != self.axis && it.span.distance(self.across) < 3.0 * self.size);
        nearest(&mut self.ticks.iter().copied(), reach)
            .or_else(|| nearest(&mut lines.map(|line| line.across), 0.7 * reach))
            .or_else(|| self.notch(position, (0.25 * self.size).clamp(1.5, 3.0), scene).filter(|_| self.has_line))
    }

    /// The exact place of the tick or the grid line that is within `slack` of a position.
    pub fn notch(&self, position: f64, slack: f64, scene: &Scene) -> Option<f64> {
        let beside =
            |from: f64, to: f64| Interval::between(self.across + self.outward * from, self.across + self.outward * to);
        let parts = [beside(2.0, 3.5), beside(-2.0, -3.5), beside(-8.0, -40.0)]
            .into_iter()
            .skip(2 * usize::from(!self.has_line));
        let stripes = parts.filter_map(|part| scene.stripe(self.axis.other(), part, position, slack));
        least(stripes, |stripe| -stripe.strength / (1.0 + (stripe.across - position).abs()) / stripe.width.max(2.0))
            .map(|stripe| stripe.across)
    }

    /// The usual distance between its labels.
    pub fn pitch(&self) -> Option<f64> {
        median(self.labels.windows(2).map(|pair| pair[1].position - pair[0].position))
    }

    /// Whether its labels are below it or to its left.
    pub fn is_usual(&self) -> bool {
        self.outward == usual_outward(self.axis)
    }

    pub fn place(&self, position: f64) -> Pixel {
        self.axis.place(position, self.across)
    }
}

/// The words of a row as labels. A label may have several words and lines, and those are put together in the way
/// that spaces the labels most evenly.
fn labels(row: &Row, words: &[Word], scene: &Scene, across: f64) -> Vec<Label> {
    let axis = row.axis;
    let is_slanted = |word: &Word| !word.outline.is_level() && !word.outline.is_upright();
    // The words of one slanted line meet the axis where the last of them does.
    let head = |index: usize| {
        let own = &words[index];
        let is_in_line = |other: &&Word| {
            let step = other.outline.middle - own.outline.middle;
            let way = if own.outline.length > other.outline.length { own.outline.way } else { other.outline.way };
            is_slanted(own) && is_slanted(other) && step.cross(way).abs() < 0.5 * own.outline.height
        };
        least(row.words.iter().map(|&it| &words[it]).filter(is_in_line), |it| (anchor(it).y - across).abs())
            .unwrap_or(own)
    };
    let heads: std::collections::HashMap<usize, &Word> = row.words.iter().map(|&index| (index, head(index))).collect();
    let extent = |index: usize, by_middle: bool| match heads[&index] {
        word if is_slanted(word) => {
            let at = if by_middle { word.outline.middle } else { anchor(word) };
            // Lines of one label end on a slant, and meet the axis side by side.
            let onward = if by_middle {
                0.0
            } else {
                ((across - at.y) * word.outline.way.x / word.outline.way.y)
                    .clamp(-2.0 * word.outline.height, 2.0 * word.outline.height)
                    * 0.3
            };
            Interval::around(at[axis] + onward, 0.4 * word.outline.height)
        }
        word => word.bounds()[axis].grown(-0.12 * word.outline.height),
    };
    let grouped = |by_middle: bool, widest: f64| {
        let (mut order, mut groups) = (row.words.clone(), Vec::<(Interval, Vec<usize>)>::new());
        sort_by_number(&mut order, |&index| extent(index, by_middle).from);
        for index in order {
            let (own, word) = (extent(index, by_middle), &words[index]);
            let is_number = |index: &usize| !words[*index].text().contains(char::is_alphabetic);
            let gap = |group: &[usize]| {
                if is_number(&index) && group.iter().all(is_number) && (axis == Axis::Y || widest != 0.8) {
                    -0.3
                } else {
                    widest
                }
            };
            match groups.last_mut().filter(|(span, group)| own.from - span.to < gap(group) * word.outline.height) {
                Some((span, group)) => (*span, *group) = (span.union(own), [&group[..], &[index]].concat()),
                None => groups.push((own, vec![index])),
            }
        }
        groups
    };
    let unevenness = |groups: &[(Interval, Vec<usize>)]| {
        let steps: Vec<f64> = groups.windows(2).map(|pair| pair[1].0.middle() - pair[0].0.middle()).collect();
        let Some(pitch) = median(steps.iter().copied()) else { return 0.3 };
        let off_tick =
            |at: f64| scene.ticks.iter().map(|tick| tick.distance(axis.place(at, across)) / pitch).fold(0.3, f64::min);
        let uneven = mean(steps.iter().map(|step| (step / pitch - 1.0).abs().min(1.0))).unwrap_or(0.0)
            + 0.06 * f64::from(steps.len() == 1);
        uneven + 0.1 * mean(groups.iter().map(|(span, _)| off_tick(span.middle()))).unwrap_or(0.0)
    };
    let ways =
        [false, true].into_iter().flat_map(|by_middle| [-0.1, 0.55, 0.8, 1.15].map(|widest| (by_middle, widest)));
    let tried =
        ways.map(|(by_middle, widest)| (grouped(by_middle, widest), 0.02 * widest + 0.01 * f64::from(by_middle)));
    let (groups, _) = least(tried, |(groups, handicap)| unevenness(groups) + handicap).unwrap_or_default();
    let label = |(span, group): (Interval, Vec<usize>)| {
        Some(Label {
            phrase: Phrase::of(group.iter().map(|&index| &words[index]).collect())?,
            words: group,
            position: span.middle(),
            tick: None,
        })
    };
    groups.into_iter().filter_map(label).collect()
}
