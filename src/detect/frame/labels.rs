//! Rows and columns of numbers that make a scale.

use super::scale::{Ballot, Vote, vote};
use crate::detect::lattice::{Lattice, place};
use crate::detect::read::Word;
use crate::sequence::median;

/// More numbers than this in one line are a table or a pattern.
const MOST: usize = 150;

/// Words in one line, along direction 0 (level) or 1 (upright), and the scale that some of them agree on.
#[derive(Clone)]
pub struct Labels {
    pub direction: usize,
    /// In order along the line.
    pub words: Vec<Word>,
    pub vote: Vote,
    /// The height of the writing.
    pub size: f64,
    /// Which place of a word, from its start at 0 to its end at 1, is at its tick.
    pub anchor: f64,
}

impl Labels {
    pub fn position(&self, word: &Word) -> f64 {
        along(word, self.direction, self.anchor)
    }

    pub fn voters(&self) -> impl Iterator<Item = &Word> {
        self.vote.voters.iter().map(|(index, _)| &self.words[*index])
    }

    /// From where to where the labels reach, along the line.
    pub fn span(&self) -> [f64; 2] {
        hull(self.voters().map(|word| [self.position(word); 2]))
    }

    /// From where to where they reach across it.
    pub fn band(&self) -> [f64; 2] {
        hull(self.voters().map(|word| across(word, self.direction)))
    }
}

pub fn hull(ranges: impl IntoIterator<Item = [f64; 2]>) -> [f64; 2] {
    ranges.into_iter().fold([f64::MAX, f64::MIN], |all, range| [all[0].min(range[0]), all[1].max(range[1])])
}

/// How far a position is outside a range.
pub fn outside([from, to]: [f64; 2], position: f64) -> f64 {
    (from - position).max(position - to).max(0.0)
}

fn along(word: &Word, direction: usize, anchor: f64) -> f64 {
    word.outline.at(anchor).dot(place(direction, 1.0, 0.0))
}

pub fn across(word: &Word, direction: usize) -> [f64; 2] {
    word.outline.range(place(direction, 0.0, 1.0))
}

/// Every line of words in this direction that holds a scale. They may overlap.
pub fn labels(words: &[Word], direction: usize, anchor: f64, lattice: &Lattice) -> Vec<Labels> {
    let mut found = Vec::new();
    for mut line in lines(words, direction) {
        line.sort_by(|&a, &b| along(&words[a], direction, anchor).total_cmp(&along(&words[b], direction, anchor)));
        let line: Vec<&Word> = line.into_iter().map(|index| &words[index]).collect();
        for part in line.chunk_by(|a, b| !on_two_panels([a, b], direction, lattice)) {
            collect_scales(part, direction, anchor, &mut found);
        }
    }
    found
}

/// The sets of words of one size that share an edge or a middle line.
fn lines(words: &[Word], direction: usize) -> Vec<Vec<usize>> {
    let mut lines: Vec<Vec<usize>> = Vec::new();
    for share in [0.0, 0.5, 1.0] {
        let edge = |word: &Word| across(word, direction)[0] * (1.0 - share) + across(word, direction)[1] * share;
        let edges: Vec<f64> = words.iter().map(edge).collect();
        for (seed, word) in words.iter().enumerate().filter(|(_, word)| word.is_number()) {
            let size = word.outline.height();
            let in_line = |&index: &usize| {
                (edges[index] - edges[seed]).abs() < 0.4 * size + 0.5
                    && (0.6..1.65).contains(&(words[index].outline.height() / size))
            };
            lines.push((0..words.len()).filter(in_line).collect());
        }
    }
    lines.sort();
    lines.dedup();
    lines.retain(|line| (2..MOST).contains(&line.iter().filter(|&&index| words[index].is_number()).count()));
    lines
}

/// Whether two neighbours stand beside two axes, with a gap between those.
fn on_two_panels(pair: [&Word; 2], direction: usize, lattice: &Lattice) -> bool {
    let [first, second] = pair.map(|word| {
        let (position, size, band) = (along(word, direction, 0.5), word.outline.height(), across(word, direction));
        let beside = lattice.rules[direction]
            .iter()
            .filter(|rule| rule.spans(position, 0.5 * size) && outside(band, rule.across) < 2.5 * size);
        beside.min_by(|a, b| outside(band, a.across).total_cmp(&outside(band, b.across)))
    });
    let is_closed = |position: f64, across: f64| {
        lattice.rules[1 - direction]
            .iter()
            .any(|rule| (rule.across - position).abs() < 8.0 * lattice.unit && rule.spans(across, 3.0))
    };
    first.zip(second).is_some_and(|(first, second)| {
        let gap = second.from - first.to;
        gap > 0.8 * pair[0].outline.height()
            && (is_closed(first.to, first.across) || is_closed(second.from, second.across))
    })
}

/// The best scale in a line, then those before and after it.
fn collect_scales(line: &[&Word], direction: usize, anchor: f64, found: &mut Vec<Labels>) {
    let Some(size) = median(line.iter().filter(|word| word.is_number()).map(|word| word.outline.height())) else {
        return;
    };
    let ballots: Vec<Ballot> = line.iter().map(|word| (along(word, direction, anchor), &word.numerals[..])).collect();
    // A sign that hangs out, or a narrow digit, moves the middle of a word along its length.
    let lengthwise = line[0].outline.way.dot(place(direction, 1.0, 0.0)).abs();
    let Some(vote) = vote(&ballots, (0.3 + 0.25 * lengthwise) * size + 0.5) else { return };
    let (first, last) = (vote.voters[0].0, vote.voters[vote.voters.len() - 1].0);
    found.push(Labels { direction, words: line.iter().copied().cloned().collect(), vote, size, anchor });
    for rest in [&line[..first], &line[last + 1..]] {
        collect_scales(rest, direction, anchor, found);
    }
}
