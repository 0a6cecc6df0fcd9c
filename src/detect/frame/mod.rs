//! The plots on a sheet, each with its axes.
//!
//! Labels come first, since they are all that every plot has: numbers in a line that agree on a scale (`labels`,
//! `scale`) are tied to ticks (`axis`), and two such axes that meet are a panel.

mod axis;
mod bare;
mod labels;
mod scale;
mod verdict;

use std::f64::consts::FRAC_1_SQRT_2;

pub use verdict::AxisReading;

use self::axis::Axis;
use self::labels::{hull, outside};
use super::ink::chroma;
use super::lattice::Lattice;
use super::read::{Word, Writing};
use super::rules::Rule;
use super::sheet::Sheet;
use super::upright::View;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

const LEVEL: Pixel = Pixel::new(1.0, 0.0);
/// Gaps within a word in heights of its writing, since labels may be set wide or crowd each other, each with the
/// trust that it gets: parts of labels can make a scale too, so a narrower gap must do clearly better.
const GAPS: [(f64, f64); 3] = [(0.95, 1.0), (0.6, 0.9), (0.36, 0.65)];
/// The ways that turned labels run, each with the places of a word that may be at its tick.
const TURNS: [(Pixel, &[f64]); 6] = [
    (Pixel::new(0.0, -1.0), &[0.5, 1.0]),
    (Pixel::new(0.0, 1.0), &[0.5]),
    (Pixel::new(FRAC_1_SQRT_2, -FRAC_1_SQRT_2), &[0.5, 1.0]),
    (Pixel::new(FRAC_1_SQRT_2, FRAC_1_SQRT_2), &[0.5, 0.0]),
    (Pixel::new(0.866_025, -0.5), &[0.5, 1.0]),
    (Pixel::new(0.5, -0.866_025), &[0.5, 1.0]),
];

/// The trust in labels that are text.
const TYPED: f64 = 1.5;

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
    let words = search.read(sheet, picture, progress)?;
    Ok((assembled(&search.axes, &words, &sheet.lattice, sheet.view), words))
}

/// The same for vector art, from the words that it has as text. Those that are outlines are read from its rendering.
pub fn drawn_panels<'a>(
    lattice: &Lattice,
    (typed, has_outlines): (Vec<Word>, bool),
    rendered: impl FnOnce() -> &'a Sheet,
    picture: &Picture,
    progress: &Progress,
) -> Result<(Vec<Panel>, Vec<Word>), Stopped> {
    let mut search = Search::new(lattice);
    let (mut words, mut turned): (Vec<Word>, Vec<Word>) = typed.into_iter().partition(|it| it.outline.way == LEVEL);
    search.consider(&words, 0.5, TYPED);
    turned
        .sort_by(|a, b| a.outline.way.x.total_cmp(&b.outline.way.x).then(a.outline.way.y.total_cmp(&b.outline.way.y)));
    for alike in
        turned.chunk_by(|a, b| a.outline.way == b.outline.way).filter(|alike| alike.len() > 1).take(TURNS.len())
    {
        progress.reach(0.2)?;
        [0.0, 1.0, 0.5]
            .into_iter()
            .for_each(|anchor| search.consider(alike, anchor, TYPED - 0.1 * f64::from(anchor != 0.5)));
    }
    if has_outlines || !search.is_done() {
        let mut seen = search.read(rendered(), picture, progress)?;
        seen.retain(|word| !words.iter().any(|it| it.is_figures() && it.outline.holds(word.outline.at(0.5))));
        words.extend(seen);
    }
    Ok((assembled(&search.axes, &words, lattice, View::SAME), words))
}

struct Search<'a> {
    lattice: &'a Lattice,
    /// Each with its merit.
    candidates: Vec<(f64, Axis)>,
    axes: Vec<Axis>,
}

impl<'a> Search<'a> {
    fn new(lattice: &'a Lattice) -> Self {
        Self { lattice, candidates: Vec::new(), axes: Vec::new() }
    }

    /// Gives the level words of the sheet.
    fn read(&mut self, sheet: &Sheet, picture: &Picture, progress: &Progress) -> Result<Vec<Word>, Stopped> {
        let writing = Writing::new(sheet, |_| true);
        let words = self.try_level(&writing, progress)?;
        for (way, anchors) in TURNS {
            progress.reach(0.3)?;
            if !self.is_done() {
                let turned = writing.words(way, 0.7, &[]);
                anchors.iter().for_each(|&anchor| self.consider(&turned, anchor, 0.8));
            }
        }
        if !self.is_done() {
            // Labels within the plot may touch coloured curves.
            let is_grey = |at| chroma(picture.color_at(sheet.view.to_picture(at))) < 40;
            self.try_level(&Writing::new(sheet, is_grey), progress)?;
        }
        Ok(words)
    }

    fn consider(&mut self, words: &[Word], anchor: f64, trust: f64) {
        let labels = [0, 1].into_iter().flat_map(|direction| labels::labels(words, direction, anchor, self.lattice));
        let axes = labels.filter_map(|labels| Axis::new(labels, self.lattice)).filter(Axis::is_credible);
        self.candidates.extend(axes.map(|axis| (trust * axis.merit(), axis)));
        self.axes = distinct(&self.candidates);
    }

    /// Gives the words that it tried, the widest first.
    fn try_level(&mut self, writing: &Writing, progress: &Progress) -> Result<Vec<Word>, Stopped> {
        let (mut words, mut mixed) = (Vec::<Word>::new(), Vec::<Word>::new());
        for (gap, trust) in GAPS {
            progress.reach(0.2)?;
            let level = writing.words(LEVEL, gap, &words);
            self.consider(&level, 0.5, trust);
            // A label that ran into the axis's title is a number only once it is cut loose.
            mixed.retain(Word::is_number);
            let loose =
                level.iter().filter(|word| !mixed.iter().any(|whole| whole.outline.holds(word.outline.at(0.5))));
            mixed.extend(loose.cloned().collect::<Vec<_>>());
            let fresh: Vec<Word> =
                level.into_iter().filter(|word| words.iter().all(|old| old.outline != word.outline)).collect();
            words.extend(fresh);
        }
        self.consider(&mixed, 0.5, 0.9);
        Ok(words)
    }

    fn is_done(&self) -> bool {
        pairs(&self.axes, self.lattice)
            .iter()
            .any(|pair| pair.iter().all(|axis| axis.is_anchored && axis.points.len() > 2))
    }
}

/// The best of the axes that claim the same ink, the best first.
fn distinct(candidates: &[(f64, Axis)]) -> Vec<Axis> {
    let mut ranked: Vec<&(f64, Axis)> = candidates.iter().collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<Axis> = Vec::new();
    for (_, axis) in ranked {
        // The two axes of a plot may share the label at their corner.
        let clashes = |other: &Axis| {
            axis.labels.voters().filter(|word| is_label_of(other, word)).count()
                > usize::from(other.direction() != axis.direction())
        };
        if !kept.iter().any(clashes) {
            kept.push(axis.clone());
        }
    }
    // Panels that touch share one line, which each has only as far as the other's labels.
    let spans: Vec<_> =
        kept.iter().map(|axis| (axis.direction(), axis.across(), axis.is_primary(), axis.labels.span())).collect();
    for axis in &mut kept {
        let (own, mut extent) = (axis.labels.span(), axis.extent);
        for (_, _, _, other) in spans
            .iter()
            .filter(|other| (other.0, other.1, other.2) == (axis.direction(), axis.across(), axis.is_primary()))
        {
            if other[1] < own[0] {
                extent[0] = extent[0].max(other[1]);
            } else if other[0] > own[1] {
                extent[1] = extent[1].min(other[0]);
            }
        }
        axis.extent = extent;
    }
    kept
}

fn is_label_of(axis: &Axis, word: &Word) -> bool {
    axis.labels
        .voters()
        .any(|label| label.outline.holds(word.outline.at(0.5)) || word.outline.holds(label.outline.at(0.5)))
}

/// How far an axis is from where the other one reaches, in heights of its writing.
fn shortfall(axis: &Axis, other: &Axis) -> f64 {
    let reach = if other.rule.is_none() { hull(axis.grid.into_iter().chain([other.extent])) } else { other.extent };
    outside(reach, axis.across()) / axis.labels.size
}

fn area([x, y]: [&Axis; 2]) -> [[f64; 2]; 2] {
    [(x, y), (y, x)].map(|(axis, other)| {
        let meeting = other.rule.as_ref().filter(|_| shortfall(other, axis) < 5.0).map(|rule| [rule.across; 2]);
        hull([axis.extent].into_iter().chain(meeting).chain(other.grid.filter(|_| axis.rule.is_none())))
    })
}

/// As far as its frame goes on where an axis is hidden under a curve.
fn framed(area: [[f64; 2]; 2], lattice: &Lattice) -> [[f64; 2]; 2] {
    [0, 1].map(|direction| {
        let ([from, to], slack) = (area[direction], 8.0 * lattice.unit);
        let is_side = |rule: &&Rule| {
            let shares_end = (rule.from - from).abs().min((rule.to - to).abs()) < slack;
            shares_end
                && rule.length() < 1.35 * (to - from)
                && area[1 - direction].iter().any(|side| (rule.across - side).abs() < slack)
        };
        hull(lattice.rules[direction].iter().filter(is_side).map(|rule| [rule.from, rule.to]).chain([[from, to]]))
    })
}

fn overlap(a: [[f64; 2]; 2], b: [[f64; 2]; 2]) -> bool {
    a.iter().zip(b).all(|(a, b)| a[1].min(b[1]) - a[0].max(b[0]) > 0.5 * (a[1] - a[0]).min(b[1] - b[0]))
}

/// The X and the Y axis of each plot. One that has no labels on an axis shares those of the plot below or to its left.
fn pairs<'a>(axes: &'a [Axis], lattice: &Lattice) -> Vec<[&'a Axis; 2]> {
    let of = |direction: usize| axes.iter().filter(move |axis| axis.direction() == direction);
    let all = of(0).flat_map(|x| of(1).map(move |y| [x, y]));
    let merit = |&[x, y]: &[&Axis; 2]| {
        let (x_gap, y_gap) = (shortfall(x, y), shortfall(y, x));
        let is_firm = x.is_anchored && y.is_anchored && x.is_primary() && y.is_primary();
        let is_shared = y_gap < 1.0 && x.across() > y.extent[1] || x_gap < 1.0 && y.across() < x.extent[0];
        let standing = |axis: &Axis| {
            axis.merit().min(4.0) + if axis.is_primary() { 4.0 } else { 0.0 } + if axis.is_anchored { 6.0 } else { 0.0 }
        };
        let from_corner = ((x.across() - y.extent[1]).abs() + (y.across() - x.extent[0]).abs()) / x.labels.size;
        let has_lines = x.is_anchored
            || y.is_anchored
            || x.rule.is_some() && y.rule.is_some()
            || x.points.len().min(y.points.len()) > 3;
        let meets = x_gap.max(y_gap) < 5.0;
        (meets && has_lines || is_firm && is_shared)
            .then(|| standing(x) + standing(y) - from_corner.ln_1p() - if meets { 0.0 } else { 20.0 })
    };
    let mut ranked: Vec<(f64, [&Axis; 2])> = all.filter_map(|pair| Some((merit(&pair)?, pair))).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut kept: Vec<[&Axis; 2]> = Vec::new();
    for (_, pair) in ranked {
        let is_new = |axis: &Axis| !kept.as_flattened().iter().any(|&old| std::ptr::eq(old, axis));
        let is_own = pair.iter().all(|axis| is_new(axis))
            || pair.iter().all(|axis| axis.is_anchored) && pair.iter().any(|axis| is_new(axis) && axis.is_primary());
        // Only in vector art can the series of an inset be told from those around it.
        let is_inset = |old: [&Axis; 2]| {
            let ratios =
                [0, 1].map(|it| area(old)[it]).into_iter().zip(area(pair)).map(|(a, b)| (a[1] - a[0]) / (b[1] - b[0]));
            let is_nested = ratios.clone().all(|ratio| ratio < 0.8) || ratios.clone().all(|ratio| ratio > 1.25);
            lattice.stubs.is_some() && is_nested && pair.iter().all(|axis| is_new(axis) && axis.is_anchored)
        };
        if is_own && !kept.iter().any(|&old| overlap(area(old), area(pair)) && !is_inset(old)) {
            kept.push(pair);
        }
    }
    kept
}

fn assembled(axes: &[Axis], words: &[Word], lattice: &Lattice, view: View) -> Vec<Panel> {
    let loose: Vec<&Word> = whole_words(words)
        .filter(|word| !axes.iter().any(|axis| (axis.is_anchored || axis.points.len() > 3) && is_label_of(axis, word)))
        .collect();
    let read = |axis: &Axis, area| verdict::reading(axis, area, &loose, view);
    let mut panels: Vec<Panel> = Vec::new();
    for [x, y] in pairs(axes, lattice) {
        let area = framed(area([x, y]), lattice);
        let is_second = |other: &&Axis| {
            let at_side = area[0].iter().any(|side| (other.across() - side).abs() < 2.0 * y.labels.size);
            let differs = other.points.iter().any(|&point| y.scale.miss(point) > y.labels.size);
            other.direction() == 1
                && other.is_anchored
                && other.is_primary() != y.is_primary()
                && at_side
                && differs
                && overlap([area[1]; 2], [other.extent; 2])
        };
        let mut panel = Panel {
            area,
            x: read(x, area),
            y: read(y, area),
            second_y: axes.iter().find(is_second).map(|axis| read(axis, area)),
            is_anchored: x.is_anchored || y.is_anchored,
        };
        for (axis, reading, side) in [(x, &mut panel.x, "top"), (y, &mut panel.y, "right")] {
            if !axis.is_primary() {
                reading.doubts.push(format!("was read along the {side}, which may not be the scale that is meant"));
            }
        }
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
