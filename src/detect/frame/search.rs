//! Trying the words of a sheet as labels, in each way that they may be set.

use std::f64::consts::FRAC_1_SQRT_2;

use super::axis::Axis;
use super::labels;
use super::pairs::pairs;
use crate::detect::ink::chroma;
use crate::detect::lattice::Lattice;
use crate::detect::read::{Word, Writing};
use crate::detect::sheet::Sheet;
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

pub struct Search<'a> {
    lattice: &'a Lattice,
    /// Each with its merit.
    candidates: Vec<(f64, Axis)>,
    pub axes: Vec<Axis>,
}

impl<'a> Search<'a> {
    pub fn new(lattice: &'a Lattice) -> Self {
        Self { lattice, candidates: Vec::new(), axes: Vec::new() }
    }

    /// Gives the level words of the sheet. Ink that `is_known` is passed over.
    pub fn read(
        &mut self,
        sheet: &Sheet,
        picture: &Picture,
        is_known: &(dyn Fn(Pixel) -> bool + Sync),
        progress: &Progress,
    ) -> Result<Vec<Word>, Stopped> {
        let writing = Writing::new(sheet, |at| !is_known(at));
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
            let is_grey = |at| chroma(picture.color_at(sheet.view.to_picture(at))) < 40 && !is_known(at);
            self.try_level(&Writing::new(sheet, is_grey), progress)?;
        }
        Ok(words)
    }

    /// Gives those of the words that are level.
    pub fn take_typed(&mut self, typed: Vec<Word>, progress: &Progress) -> Result<Vec<Word>, Stopped> {
        let (words, mut turned): (Vec<Word>, Vec<Word>) = typed.into_iter().partition(|it| it.outline.way == LEVEL);
        self.consider(&words, 0.5, TYPED);
        turned.sort_by(|a, b| {
            a.outline.way.x.total_cmp(&b.outline.way.x).then(a.outline.way.y.total_cmp(&b.outline.way.y))
        });
        for alike in
            turned.chunk_by(|a, b| a.outline.way == b.outline.way).filter(|alike| alike.len() > 1).take(TURNS.len())
        {
            progress.reach(0.2)?;
            [0.0, 1.0, 0.5]
                .into_iter()
                .for_each(|anchor| self.consider(alike, anchor, TYPED - 0.1 * f64::from(anchor != 0.5)));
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

    pub fn is_done(&self) -> bool {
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

pub fn is_label_of(axis: &Axis, word: &Word) -> bool {
    axis.labels
        .voters()
        .any(|label| label.outline.holds(word.outline.at(0.5)) || word.outline.holds(label.outline.at(0.5)))
}
