//! Where the network's words make no plain scale, the labels are looked for again.

use super::numbers::Numbers;
use super::numeral::{Numeral, numbers, numerals};
use super::vote::{Ballot, vote};
use crate::detect::layout::glyphs::Margin;
use crate::detect::layout::{Layout, Role, Side};
use crate::detect::scene::Scene;
use crate::detect::text::{Word, read_label};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::sequence::{share, sort_by_number};

/// Level, upward and downward.
const WAYS: [Pixel; 3] = [Pixel::new(1.0, 0.0), Pixel::new(0.0, -1.0), Pixel::new(0.0, 1.0)];
const MOST_LABELS: usize = 80;
/// So many numbers in a line that rise evenly are no chance.
const FEWEST_IN_RUN: usize = 4;
/// More words than this are a table.
const MOST_NUMBERS: usize = 300;

/// What the ink beside an axis says.
#[derive(Default)]
pub struct Look {
    /// The side with the labels that make the best scale, and their words.
    pub best: Option<(Side, Numbers, Vec<Word>)>,
    /// Whether numbers stand there, be they a scale or not.
    pub has_numbers: bool,
}

fn is_name(text: &str, sureness: f64) -> bool {
    sureness > 0.85 && text.matches(char::is_alphabetic).count() > 1 && numbers(text).is_empty()
}

/// The labels of its result count their words from 0.
pub fn look_along(side: &Side, margin: &Margin, scene: &Scene) -> Look {
    let mut look = Look::default();
    for way in WAYS {
        let outlines = margin.labels(side, way).into_iter().take(MOST_LABELS);
        let words: Vec<Word> = outlines.filter_map(|outline| read_label(outline, &scene.sheet)).collect();
        if share(&words, |it| is_name(it.text(), it.sureness)) > 0.5 {
            break;
        }
        look.has_numbers |= words.iter().filter(|it| it.sureness > 0.8 && !numbers(it.text()).is_empty()).count() > 1;
        let side = side.relabelled(0..words.len(), &words, scene);
        let count = look.best.as_ref().map_or(2, |(_, numbers, _)| numbers.marks.len());
        let Some(numbers) = Numbers::of(&side, Rect::default(), &words, scene).filter(|it| it.marks.len() > count)
        else {
            continue;
        };
        let is_settled = numbers.is_plain() || numbers.marks.len() > 4 && numbers.agreement > 0.8;
        look.best = Some((side, numbers, words));
        if is_settled {
            break;
        }
    }
    look
}

/// Gives each side the labels that its ink shows, if more of them agree than of those that it has.
pub fn relabel(layout: &mut Layout, words: &mut Vec<Word>, scene: &Scene) {
    for panel in layout.panels.iter_mut().filter(|it| !it.is_round) {
        for side in panel.sides.iter_mut().chain(panel.opposite.iter_mut().flatten()) {
            let known = Numbers::of(side, panel.plot, words, scene);
            let has_names = share(&side.labels, |it| is_name(&it.phrase.text, it.phrase.sureness)) > 0.5;
            if has_names || known.as_ref().is_some_and(Numbers::is_plain) {
                continue;
            }
            let best = look_along(side, &Margin::of(side, &scene.sheet), scene).best;
            if let Some((better, _, own)) = best.filter(|it| it.1.marks.len() > known.map_or(0, |it| it.marks.len())) {
                *side = better;
                side.labels.iter_mut().flat_map(|it| &mut it.words).for_each(|index| *index += words.len());
                words.extend(own);
            }
        }
    }
    layout.roles.resize(words.len(), Role::Label);
}

/// Numbers in a line that make a scale are tick labels, also where the network expects none, as above a plot.
pub fn trust_runs(words: &mut [Word]) {
    let values = |(index, word): (usize, &Word)| {
        let values = numerals(&word.spellings[..1], numbers);
        (word.outline.is_level() && word.roles.legend < 0.5 && !values.is_empty()).then_some((index, values))
    };
    let all: Vec<(usize, Vec<Numeral>)> = words.iter().enumerate().filter_map(values).collect();
    for (seed, _) in all.iter().filter(|_| all.len() <= MOST_NUMBERS) {
        let (own, is_label) = (words[*seed].outline, words[*seed].roles.tick > 0.5);
        let is_in_line = |it: &&(usize, _)| (words[it.0].outline.middle.y - own.middle.y).abs() < 0.35 * own.height;
        let mut line: Vec<_> = all.iter().filter(is_in_line).collect();
        if is_label || line.len() < FEWEST_IN_RUN {
            continue;
        }
        sort_by_number(&mut line, |it| words[it.0].outline.middle[Axis::X]);
        let ballots: Vec<Ballot> =
            line.iter().map(|(index, values)| (words[*index].outline.middle.x, &values[..])).collect();
        let run = vote(&ballots, 2.0).filter(|it| it.voters.len() >= FEWEST_IN_RUN.max(3 * line.len() / 4));
        for (voter, _) in run.iter().flat_map(|run| &run.voters) {
            let roles = &mut words[line[*voter].0].roles;
            roles.tick = roles.tick.max(0.8);
        }
    }
}
