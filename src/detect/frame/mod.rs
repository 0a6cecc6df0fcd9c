//! The plots on a sheet, each with its axes.
//!
//! Labels come first, since they are all that every plot has: numbers in a line that agree on a scale (`labels`,
//! `scale`) are tied to ticks (`axis`), and two such axes that meet are a panel.

mod axis;
mod bare;
mod labels;
mod pairs;
mod scale;
mod search;
mod verdict;

pub use verdict::AxisReading;

use self::axis::Axis;
use self::labels::outside;
use self::pairs::{area, framed, overlap, pairs};
use self::search::{Search, is_label_of};
use super::lattice::Lattice;
use super::read::Word;
use super::sheet::Sheet;
use super::upright::View;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

/// One plot.
#[derive(Clone, Debug)]
pub struct Panel {
    /// From where to where it reaches on the sheet, level and upright.
    pub area: [[f64; 2]; 2],
    pub x: AxisReading,
    pub y: AxisReading,
    /// Another Y axis, usually on the right.
    pub second_y: Option<AxisReading>,
    /// Whether an axis of it has labels at ticks or grid lines.
    pub is_anchored: bool,
}

impl Panel {
    /// How far a place on the sheet is outside it.
    pub fn distance(&self, at: Pixel) -> f64 {
        outside(self.area[0], at.x).max(outside(self.area[1], at.y))
    }

    pub fn axes_read(&self) -> usize {
        self.x.values.iter().chain(&self.y.values).count()
    }
}

/// The panels in reading order, and the level words of the sheet.
pub fn panels(sheet: &Sheet, picture: &Picture, progress: &Progress) -> Result<(Vec<Panel>, Vec<Word>), Stopped> {
    let mut search = Search::new(&sheet.lattice);
    let words = search.read(sheet, picture, &|_| false, progress)?;
    Ok((assembled(&search.axes, &words, &sheet.lattice, sheet.view), words))
}

/// The same for vector art, from the words that it has as text. Those that are outlines are read from its rendering.
pub fn drawn_panels<'a>(
    lattice: &Lattice,
    (typed, has_outlines): (Vec<Word>, bool),
    rendered: impl FnOnce() -> &'a Sheet,
    is_in_name: &(dyn Fn(Pixel) -> bool + Sync),
    picture: &Picture,
    progress: &Progress,
) -> Result<(Vec<Panel>, Vec<Word>), Stopped> {
    let mut search = Search::new(lattice);
    let mut words = search.take_typed(typed, progress)?;
    if has_outlines || !search.is_done() {
        let mut seen = search.read(rendered(), picture, is_in_name, progress)?;
        seen.retain(|word| !words.iter().any(|it| it.is_figures() && it.outline.holds(word.outline.at(0.5))));
        words.extend(seen);
    }
    Ok((assembled(&search.axes, &words, lattice, View::SAME), words))
}

fn assembled(axes: &[Axis], words: &[Word], lattice: &Lattice, view: View) -> Vec<Panel> {
    let loose: Vec<&Word> = whole_words(words)
        .filter(|word| !axes.iter().any(|axis| (axis.is_anchored || axis.points.len() > 3) && is_label_of(axis, word)))
        .collect();
    let read = |axis: &Axis, area| verdict::reading(axis, area, &loose, view);
    let mut panels: Vec<Panel> = Vec::new();
    for [x, y] in pairs(axes, lattice) {
        let area = framed(area([x, y]), lattice);
        let second = |own: &Axis| {
            let direction = own.direction();
            axes.iter().find(|other| {
                let at_side =
                    area[1 - direction].iter().any(|side| (other.across() - side).abs() < 2.0 * own.labels.size);
                let differs = other.points.iter().any(|&point| own.scale.miss(point) > own.labels.size);
                other.direction() == direction
                    && other.is_anchored
                    && other.is_primary() != own.is_primary()
                    && at_side
                    && differs
                    && overlap([area[direction]; 2], [other.extent; 2])
            })
        };
        let mut panel = Panel {
            area,
            x: read(x, area),
            y: read(y, area),
            second_y: second(y).map(|axis| read(axis, area)),
            is_anchored: x.is_anchored || y.is_anchored,
        };
        for (axis, reading, side) in [(x, &mut panel.x, "top"), (y, &mut panel.y, "right")] {
            if reading.doubts.is_empty() {
                reading.doubts.extend(verdict::further_labels(axis, area, whole_words(words), view));
            }
            if !axis.is_primary() {
                reading.doubts.push(format!("was read along the {side}, which may not be the scale that is meant"));
            }
        }
        panel
            .x
            .doubts
            .extend(second(x).map(|_| "has another scale on the opposite side, and no series was put on that".into()));
        panels.push(panel);
    }
    for axis in axes.iter().filter(|axis| axis.is_anchored && axis.points.len() > 2) {
        let Some(rule) = bare::partner(axis, lattice) else { continue };
        let mut area = [axis.extent, [rule.from, rule.to]];
        area.rotate_left(axis.direction());
        let mut both = [read(axis, area), bare::reading(rule, 1 - axis.direction(), lattice, view)];
        both.rotate_left(axis.direction());
        let [x, y] = both;
        if !panels.iter().any(|panel| overlap(panel.area, area)) {
            panels.push(Panel { area, x, y, second_y: None, is_anchored: true });
        }
    }
    if panels.is_empty()
        && let Some(rules) = bare::frame(lattice)
    {
        let [x, y] = [0, 1].map(|direction| bare::reading(rules[direction], direction, lattice, view));
        panels.push(Panel { area: rules.map(|rule| [rule.from, rule.to]), x, y, second_y: None, is_anchored: false });
    }
    let bottoms: Vec<f64> = panels.iter().map(|panel| panel.area[1][1]).collect();
    let above = |[top, bottom]: [f64; 2]| bottoms.iter().filter(|&&other| other < (top + bottom) / 2.0).count();
    panels.sort_by_key(|panel| (above(panel.area[1]), panel.area[0][0] as i64));
    panels
}

/// Without the parts that narrower gaps cut from a word, unless the word as a whole is only letters and noise.
fn whole_words(words: &[Word]) -> impl Iterator<Item = &Word> {
    let is_part = |index: usize, word: &Word| {
        words[..index].iter().any(|whole| whole.outline.holds(word.outline.at(0.5)) && whole.is_figures())
    };
    words.iter().enumerate().filter(move |(index, word)| !is_part(*index, word)).map(|(_, word)| word)
}
