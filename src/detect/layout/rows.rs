//! The sides of plots: labels in a row or a column, with the line that they stand at, or such a line alone.

use crate::detect::scene::{Rule, Scene};
use crate::detect::text::Word;
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::sequence::{least, mean, median, sort_by_number};

/// From these odds on a word may be a tick label.
const MAY_BE_LABEL: f64 = 0.2;
const SHORTEST_BARE: f64 = 45.0;

/// The words along a side, by their indices.
#[derive(Clone, Debug)]
pub struct Row {
    pub axis: Axis,
    /// Which way they lie from the plot: 1 for below it or to its right.
    pub outward: f64,
    pub rule: Option<Rule>,
    pub words: Vec<usize>,
}

pub fn usual_outward(axis: Axis) -> f64 {
    if axis == Axis::X { 1.0 } else { -1.0 }
}

/// The place of a word that is likely at its tick: the middle, but the upper end of a slanted one.
pub fn anchor(word: &Word) -> Pixel {
    match word.outline {
        outline if outline.is_level() || outline.is_upright() => outline.middle,
        outline => outline.at(f64::from(outline.way.y < 0.0)),
    }
}

pub fn rows(scene: &Scene, words: &[Word]) -> Vec<Row> {
    let (mut rows, mut loose) = (Vec::<Row>::new(), Vec::new());
    for (index, word) in words.iter().enumerate() {
        let Some((rule, outward)) = rule_beside(word, scene) else {
            loose.extend((word.roles.tick > MAY_BE_LABEL).then_some(index));
            continue;
        };
        match rows.iter_mut().find(|row| (row.rule, row.outward) == (Some(rule), outward)) {
            Some(row) => row.words.push(index),
            None => rows.push(Row { axis: rule.axis, outward, rule: Some(rule), words: vec![index] }),
        }
    }
    for row in &mut rows {
        loose.extend(row.strays(words).into_iter().filter(|&index| words[index].roles.tick > MAY_BE_LABEL));
    }
    rows.retain(|row| !row.words.is_empty());
    for _ in 0..3 {
        loose.retain(|&index| {
            rows.iter_mut().find(|row| row.takes(&words[index], words)).map(|row| row.words.push(index)).is_none()
        });
    }
    while let Some(mut row) = longest_row(&loose, words, scene) {
        loose.retain(|index| !row.words.contains(index));
        for _ in 0..2 {
            loose.retain(|&index| {
                !row.takes(&words[index], words) || {
                    row.words.push(index);
                    false
                }
            });
        }
        rows.push(row);
    }
    // A chart may have one category only.
    for index in loose.into_iter().filter(|&index| words[index].roles.tick > 0.7) {
        let beside = rule_beside(&words[index], scene)
            .filter(|(rule, outward)| rule.is_axis && *outward == usual_outward(rule.axis));
        let free = beside.filter(|(rule, _)| rows.iter().all(|row| row.rule != Some(*rule)));
        rows.extend(free.map(|(rule, outward)| Row { axis: rule.axis, outward, rule: Some(rule), words: vec![index] }));
    }
    let bare = scene.rules.iter().filter(|rule| rule.is_axis && rule.span.length() > SHORTEST_BARE);
    let bare: Vec<&Rule> = bare.filter(|&rule| rows.iter().all(|row| row.rule != Some(*rule))).collect();
    rows.extend(bare.into_iter().map(|&rule| Row {
        axis: rule.axis,
        outward: usual_outward(rule.axis),
        rule: Some(rule),
        words: vec![],
    }));
    mended(rows, words, scene)
}

fn rule_beside(word: &Word, scene: &Scene) -> Option<(Rule, f64)> {
    let (bounds, height, at) = (word.bounds(), word.outline.height, anchor(word));
    let cost = |rule: &Rule| {
        let (axis, outward) = (rule.axis, (bounds[rule.axis.other()].middle() - rule.across).signum());
        let gap = bounds[axis.other()].grown(-0.2 * height).distance(rule.across);
        if gap == 0.0 || gap > 2.6 * height + 8.0 || rule.span.distance(at[axis]) > 0.5 * height + 1.0 {
            return None;
        }
        let has_tick =
            scene.ticks.iter().any(|tick| tick.distance(axis.place(at[axis], rule.across)) < 0.35 * height + 2.0);
        let is_usual = outward == usual_outward(axis);
        let is_slanted = !word.outline.is_level() && !word.outline.is_upright();
        let cost = gap / height + 0.8 * f64::from(!is_usual) + 1.2 * f64::from(!rule.is_axis) - f64::from(has_tick)
            + 3.0 * f64::from(is_slanted && axis == Axis::Y);
        let is_label = word.roles.tick + 0.15 * f64::from(has_tick && word.roles.legend < 0.5) > MAY_BE_LABEL;
        (is_label && (is_usual || rule.is_axis)).then_some((cost, *rule, outward))
    };
    least(scene.rules.iter().filter_map(cost), |it| it.0).map(|(_, rule, outward)| (rule, outward))
}

/// Whether two words share an edge or their middle line, as labels along this axis do.
fn are_in_line(one: &Word, other: &Word, axis: Axis) -> bool {
    let (a, b, height) = (one.bounds(), other.bounds(), one.outline.height.max(other.outline.height));
    let off = [0.0, 0.5, 1.0].map(|share| (a[axis.other()].at(share) - b[axis.other()].at(share)).abs());
    let is_alike =
        one.outline.way.dot(other.outline.way).abs() > 0.93 || one.text().len() < 3 || other.text().len() < 3;
    is_alike
        && off.into_iter().any(|off| off < 0.45 * height + 1.0)
        && height < 2.2 * one.outline.height.min(other.outline.height)
}

impl Row {
    /// Takes out the words that are out of line with most of the others, and a word that is alone.
    fn strays(&mut self, words: &[Word]) -> Vec<usize> {
        let in_line =
            |one: usize| self.words.iter().filter(|&&other| are_in_line(&words[one], &words[other], self.axis)).count();
        let most = self.words.iter().map(|&index| in_line(index)).max().unwrap_or(0);

        let (kept, strays) = self.words.iter().partition(|&&index| most > 1 && 2 * in_line(index) > most);
        self.words = kept;
        strays
    }

    /// Whether a word is one more of its labels, or a further line of one.
    fn takes(&self, word: &Word, words: &[Word]) -> bool {
        let (axis, height) = (self.axis, word.outline.height);
        let members = || self.words.iter().map(|&index| &words[index]);
        let span =
            self.rule.map(|rule| rule.span).or(Interval::of(members().map(|it| anchor(it)[axis]))).unwrap_or_default();
        let pitch = span.length() / self.words.len().saturating_sub(1).max(2) as f64;
        let is_further_line = |other: &Word| {
            let (step, way) = (word.outline.middle - other.outline.middle, other.outline.way);
            let is_beside = step.dot(way).abs() < (word.outline.length + other.outline.length) / 2.0 - 0.3 * height;
            way.dot(word.outline.way) > 0.93
                && is_beside
                && step.cross(way).abs() < 1.35 * (height + other.outline.height) / 2.0 + 3.0
        };
        let is_in_line = || 2 * members().filter(|other| are_in_line(word, other, axis)).count() >= self.words.len();
        let is_name = |word: &Word| word.text().contains(char::is_alphabetic);
        let goes_on = members().filter(|it| is_further_line(it)).count() == 1 || word.roles.tick > 0.85;
        let is_alike = members().any(is_name) || !is_name(word) || word.roles.tick > 0.85;
        members().any(is_further_line) && goes_on && is_alike && word.roles.tick > word.roles.title
            || span.distance(anchor(word)[axis])
                < 2.0 * height
                    + 1.1 * pitch * f64::from(word.roles.tick > 0.7 && self.rule.is_none_or(|it| !it.is_axis))
                && is_in_line()
    }

    pub fn bounds(&self, words: &[Word]) -> Option<Rect> {
        self.words.iter().map(|&index| words[index].bounds()).reduce(Rect::union)
    }
}

/// Of labels that stand at no line.
fn longest_row(loose: &[usize], words: &[Word], scene: &Scene) -> Option<Row> {
    let row = |seed: usize, axis: Axis| {
        let position = |index: usize| anchor(&words[index])[axis];
        let mut line: Vec<usize> =
            loose.iter().copied().filter(|&it| are_in_line(&words[seed], &words[it], axis)).collect();
        sort_by_number(&mut line, |&index| position(index));
        let pitch = median(line.windows(2).map(|pair| position(pair[1]) - position(pair[0])))?;
        let across = words[seed].outline.middle[axis.other()];
        // Two panels are apart by more than two labels are, or have the labels of another axis between them.
        let goes_on = |a: &usize, b: &usize| {
            let between = Interval::between(position(*a), position(*b)).grown(-words[seed].outline.height);
            let is_barred = |other: &Word| {
                let is_near = (other.outline.middle[axis.other()] - across).abs()
                    < 6.0 * other.outline.height + other.outline.length;
                other.roles.tick > 0.7
                    && is_near
                    && between.contains(other.outline.middle[axis])
                    && !are_in_line(other, &words[*a], axis)
            };
            position(*b) - position(*a) < 1.25 * pitch || !words.iter().any(is_barred)
        };
        let own = line.chunk_by(goes_on).find(|part| part.contains(&seed))?.to_vec();
        let odds = mean(own.iter().map(|&index| words[index].roles.tick))?;
        let span = Interval::of(own.iter().map(|&index| position(index)))?;
        // They are on the far side of the plot if its grid or its other axis ends at them.
        let reaching = scene
            .rules
            .iter()
            .filter(|it| it.axis != axis && span.grown(pitch).contains(it.across) && it.span.distance(across) < 60.0);
        let inward = median(reaching.map(|it| it.span.middle() - across)).map_or(-usual_outward(axis), f64::signum);
        let are_panel_letters = own.iter().all(|&index| words[index].text().trim_matches(['(', ')']).len() == 1)
            && pitch > 14.0 * words[seed].outline.height;
        (own.len() > 1 && odds > 0.45 && span.length() > 25.0 && !are_panel_letters).then(|| Row {
            axis,
            outward: -inward,
            rule: None,
            words: own,
        })
    };
    let tried = loose.iter().step_by(1 + loose.len() / 60).flat_map(|&seed| Axis::BOTH.map(|axis| row(seed, axis)));
    least(tried.flatten(), |row| -(row.words.len() as f64))
}

/// With the parts of a broken axis made one. Those of two panels each meet another axis.
fn mended(mut rows: Vec<Row>, words: &[Word], scene: &Scene) -> Vec<Row> {
    /// The widest break, in pixels.
    const WIDEST: f64 = 45.0;
    sort_by_number(&mut rows, |row| row.rule.map_or(0.0, |rule| rule.span.from));
    let mut whole: Vec<Row> = Vec::new();
    for row in rows {
        let gap = |old: &Row| {
            let (first, second) =
                old.rule.zip(row.rule).filter(|(a, b)| a.axis == b.axis && (a.across - b.across).abs() < 2.5)?;
            let gap = Interval { from: first.span.to, to: second.span.from };
            let meets = |it: &Rule| {
                it.is_axis
                    && it.axis != row.axis
                    && gap.grown(6.0).contains(it.across)
                    && it.span.distance(first.across) < 6.0
            };
            let is_alike = old.outward == row.outward || old.words.is_empty() || row.words.is_empty();
            Some(gap).filter(|gap| is_alike && (0.0..WIDEST).contains(&gap.length()) && !scene.rules.iter().any(meets))
        };
        // The line of an axis may be seen only in parts, or be taken for two, while its labels go on evenly.
        let goes_on = |old: &&mut Row| {
            let positions =
                |row: &Row| row.words.iter().map(|&index| anchor(&words[index])[row.axis]).collect::<Vec<_>>();
            let Some((one, other)) = Interval::of(positions(old)).zip(Interval::of(positions(&row))) else {
                return false;
            };
            let pitch = (one.length() + other.length()) / (old.words.len() + row.words.len() - 2).max(1) as f64;
            let between = Interval::between(one.to.min(other.to), one.from.max(other.from)).grown(3.0);
            let across = words[row.words[0]].outline.middle[row.axis.other()];
            let is_parted = scene.rules.iter().any(|it| {
                it.is_axis && it.axis != row.axis && between.contains(it.across) && it.span.distance(across) < 60.0
            });
            let is_next = (-one.overlap(other) / pitch - 1.0).abs() < 0.15 || one.overlap(other) > 0.0;
            (old.axis, old.outward) == (row.axis, row.outward)
                && is_next
                && !is_parted
                && are_in_line(&words[old.words[0]], &words[row.words[0]], row.axis)
        };
        if let Some(old) = whole.iter_mut().find(goes_on).filter(|old| gap(old).is_none()) {
            let longer = least(old.rule.into_iter().chain(row.rule), |rule| -rule.span.length());
            old.rule = longer.map(|longer| Rule {
                span: old.rule.into_iter().chain(row.rule).fold(longer.span, |all, it| all.union(it.span)),
                ..longer
            });
            old.words.extend(row.words);
            continue;
        }
        match whole.iter_mut().find(|old| gap(old).is_some()) {
            Some(old) => {
                old.rule =
                    old.rule.zip(row.rule).map(|(first, second)| Rule { span: first.span.union(second.span), ..first });
                old.outward = if old.words.is_empty() { row.outward } else { old.outward };
                old.words.extend(row.words);
            }
            None => whole.push(row),
        }
    }
    whole
}
