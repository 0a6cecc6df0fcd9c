//! The third stage: the panels of a figure, and what each word around them is for. It rests on lines and alignment,
//! and not on what the words say.

mod breaks;
mod color_bars;
mod discs;
pub mod glyphs;
mod mosaics;
mod panels;
mod rows;
mod side;
mod webs;

pub use self::color_bars::shades;
pub use self::mosaics::{OFF_THE_BAR, cell_count};
pub use self::panels::Panel;
pub use self::side::{Label, Side};
pub use self::webs::Web;

use super::scene::{Outline, Scene};
use super::text::{Phrase, Word};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::sequence::least;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Label,
    Title,
    Letter,
    /// A legend's entry, or a note.
    Other,
}

pub struct Layout {
    pub panels: Vec<Panel>,
    /// For each word.
    pub roles: Vec<Role>,
}

impl Layout {
    pub fn of(scene: &Scene, words: &[Word]) -> Self {
        let sides = rows::rows(scene, words).iter().map(|row| Side::of(row, words, scene)).collect();
        let (mut panels, mut roles) = (panels::panels(sides, scene, words), vec![Role::Other; words.len()]);
        let labels = all_sides(&mut panels).flat_map(|side| &side.labels);
        labels.flat_map(|label| &label.words).for_each(|&index| roles[index] = Role::Label);
        for panel in &mut panels {
            panel.letter = letter(panel.plot, words, &mut roles);
        }
        put_letters_in_order(&mut panels);
        let plots: Vec<Rect> = panels.iter().map(|panel| panel.plot).collect();
        let sides = panels.iter_mut().filter(|it| !it.is_round).flat_map(|it| all_sides(std::slice::from_mut(it)));
        for side in sides.filter(|side| side.has_line || !side.labels.is_empty()) {
            side.title = title(side, words, &mut roles, &plots);
        }
        let has_words_beside = |side: &Side| {
            let beside =
                Rect::along(side.axis, side.span, Interval::between(side.across, side.across + 25.0 * side.outward));
            words
                .iter()
                .zip(&roles)
                .filter(|(word, role)| **role == Role::Other && beside.contains(word.outline.middle))
                .count()
                > 1
        };
        panels::share_sides(&mut panels, has_words_beside);
        Self { panels, roles }
    }

    /// The way that level text runs on the sheet, if the figure lies on its side.
    pub fn true_right(&self, words: &[Word]) -> Option<Pixel> {
        let letters = |is_counted: &dyn Fn(&Word) -> bool| words.iter().filter(|it| is_counted(it)).count();
        let [up, down] = [-1.0, 1.0].map(|way| letters(&|word| word.outline.way.y * way > 0.99));
        let is_labelled =
            |axis: Axis| self.panels.iter().any(|it| it.side(axis).labels.len() > 1 && it.side(axis).is_usual());
        let is_plain = is_labelled(Axis::X) && is_labelled(Axis::Y) && up > down;
        (up + down > 3 && 3 * (up + down) > 2 * words.len() && !is_plain)
            .then(|| Pixel::new(0.0, if up > 2 * down { -1.0 } else { 1.0 }))
    }
}

fn all_sides(panels: &mut [Panel]) -> impl Iterator<Item = &mut Side> {
    panels
        .iter_mut()
        .flat_map(|it| it.sides.iter_mut().chain(it.opposite.iter_mut().flatten()).chain(&mut it.color_bar))
}

fn letter(plot: Rect, words: &[Word], roles: &mut [Role]) -> Option<String> {
    let bare = |word: &Word| word.text().trim_matches(['(', ')', '[', ']', '.', ' ']).to_owned();
    let cost = |index: usize| {
        let (word, at) = (&words[index], words[index].outline.middle);
        let (height, letter) = (word.outline.height, bare(word));
        let is_letter =
            letter.len() == 1 && letter.starts_with(|it: char| ('a'..='p').contains(&it.to_ascii_lowercase()));
        let (across, down) = (at.x - plot.x.from, at.y - plot.y.from);
        let is_outside = across < 0.0 || down < 0.0;
        // A bare letter within the plot more often marks a difference.
        let is_at_corner = match word.text().len() > 1 || !letter.starts_with(char::is_lowercase) || is_outside {
            true => {
                across.abs().min((at.x - plot.x.to).abs()) < 2.5 * height
                    || (-9.0 * height - 30.0..0.0).contains(&across)
            }
            false => false,
        };
        (roles[index] == Role::Other
            && is_letter
            && word.roles.legend < 0.5
            && is_at_corner
            && down.abs() < 3.5 * height + 8.0)
            .then_some((index, across.hypot(2.0 * down)))
    };
    let (index, _) = least((0..words.len()).filter_map(cost), |it| it.1)?;
    roles[index] = Role::Letter;
    Some(bare(&words[index]))
}

/// A lone letter is easily misread, but where most panels are lettered in their order, so are the others.
fn put_letters_in_order(panels: &mut [Panel]) {
    for first in ['A', 'a'] {
        let is_due = |(panel, due): &(&Panel, char)| panel.letter.as_ref().is_some_and(|it| it.starts_with(*due));
        let given = |panel: &Panel| panel.letter.as_ref()?.chars().next();
        if 2 * panels.iter().zip(first..).filter(is_due).count() > panels.len() {
            // Panels may also be lettered down the columns, and then no letter is out of their range.
            let due: Vec<char> = (first..).take(panels.len()).collect();
            let present: Vec<char> = panels.iter().filter_map(given).collect();
            for (panel, own) in panels.iter_mut().zip(&due).filter(|(_, own)| !present.contains(own)) {
                let is_next = |it: char| due.contains(&it) || (first..).nth(due.len()) == Some(it);
                if given(panel).is_some_and(|it| !is_next(it)) {
                    panel.letter = Some(own.to_string());
                }
            }
        }
    }
}

fn title(side: &Side, words: &[Word], roles: &mut [Role], plots: &[Rect]) -> Option<Phrase> {
    let (axis, outward) = (side.axis, side.outward);
    let depth =
        |bounds: Rect, end: bool| (bounds[axis.other()].at(f64::from(end == (outward > 0.0))) - side.across) * outward;
    let labels_end = side.labels.iter().map(|label| depth(label.phrase.bounds, true)).fold(0.0, f64::max);
    let is_free = |index: &usize| roles[*index] == Role::Other || roles[*index] == Role::Title && plots.len() > 1;
    let cost = |index: usize| {
        let (word, bounds) = (&words[index], words[index].bounds());
        let (height, odds) = (word.outline.height.max(side.size), word.roles.title);
        let is_parallel = word.outline.way[axis].abs() > 0.9;
        let (gap, off) = (
            (depth(bounds, false) - labels_end) / height,
            (bounds[axis].middle() - side.span.middle()).abs() / side.span.length(),
        );
        let is_beside = depth(bounds, false) > 0.3 * labels_end
            && gap < 4.5
            && side.span.distance(bounds[axis].middle()) < 3.0 * height;
        let is_above = axis == Axis::Y && odds > 0.4 && bounds.distance(side.place(side.span.from)) < 3.0 * height;
        let passes_a_plot = plots.iter().any(|plot| {
            !plot.grown(8.0).contains(side.place(side.span.middle())) && plot.contains(word.outline.middle)
        });
        let cost = 0.12 * gap.max(0.0) + off + 0.5 * f64::from(!is_parallel) - odds
            + word.roles.legend
            + 0.5 * f64::from(roles[index] == Role::Title);
        ((is_beside || is_above) && !passes_a_plot && cost < 0.35).then_some((index, cost))
    };
    let mut parts = vec![least((0..words.len()).filter(is_free).filter_map(cost), |it| it.1)?.0];
    let goes_with = |word: &Word, part: &Word| {
        let (step, Outline { way, length, height, .. }) = (word.outline.middle - part.outline.middle, part.outline);
        let (along, across) = (step.dot(way).abs() - length.midpoint(word.outline.length), step.cross(way).abs());
        let is_next_line = along < 0.0
            && across < 1.7 * height.max(word.outline.height)
            && word.roles.title > word.roles.legend.max(0.25);
        (way.dot(word.outline.way).abs() > 0.9 || word.text().len() < 3)
            && (is_next_line || across < 0.6 * height && along < 1.6 * height && word.roles.legend < 0.5)
    };
    while let Some(next) = (0..words.len())
        .filter(is_free)
        .find(|it| !parts.contains(it) && parts.iter().any(|&part| goes_with(&words[*it], &words[part])))
    {
        parts.push(next);
    }
    parts.iter().for_each(|&index| roles[index] = Role::Title);
    Phrase::of(parts.into_iter().map(|index| &words[index]).collect())
}
