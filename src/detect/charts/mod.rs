//! The sixth stage: each kind of chart proposes the series that it sees in a plot.

mod bands;
mod bars;
mod boxes;
mod cells;
mod error_bars;
mod groups;
mod joining;
mod kinds;
mod lines;
mod markers;
mod sectors;
mod steps;

use super::layout::Panel;
use super::legend::Entry;
use super::reading::{Geometry, Request, Series, SeriesKind};
use super::scale::{Categories, Scales};
use super::scene::Scene;
use super::text::{Phrase, Word};
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::progress::{Progress, Stopped};
use crate::raster::Rgb;

/// A word that is read less surely than this is a doubt.
const SURE_WORD: f64 = 0.72;

pub struct Chart {
    /// The kinds of series that it gives.
    pub kinds: &'static [SeriesKind],
    /// Whether other kinds may be drawn over it. Of the charts that are not, a plot has one at most.
    pub is_overlay: bool,
    pub propose: fn(&Plot) -> Result<Proposal, Stopped>,
}

pub const CHARTS: &[Chart] = &[
    Chart { kinds: &[SeriesKind::Bars], is_overlay: false, propose: bars::propose },
    Chart { kinds: &[SeriesKind::Boxes], is_overlay: false, propose: boxes::propose },
    Chart { kinds: &[SeriesKind::Cells], is_overlay: false, propose: cells::propose },
    Chart { kinds: &[SeriesKind::Sectors], is_overlay: false, propose: sectors::propose },
    Chart {
        kinds: &[SeriesKind::Markers, SeriesKind::Curve, SeriesKind::Steps, SeriesKind::Band],
        is_overlay: true,
        propose: lines::propose,
    },
];

/// One panel, with all that the earlier stages know of it.
pub struct Plot<'a> {
    pub scene: &'a Scene,
    pub panel: &'a Panel,
    pub scales: &'a Scales,
    pub entries: Vec<&'a Entry>,
    pub words: &'a [Word],
    /// The words in and around it that are no label, title or entry of a legend.
    pub notes: Vec<&'a Word>,
    /// What is in its room and not its own: samples, and other panels.
    pub foreign: Vec<Rect>,
    /// The bars or boxes that an overlay is drawn over.
    pub beneath: Vec<Rect>,
    pub request: &'a Request,
    pub progress: &'a Progress,
}

impl Plot<'_> {
    /// Whether data may be at a place.
    pub fn shows(&self, at: Pixel) -> bool {
        let seen = self.scene.sheet.view.to_picture(at);
        self.panel.room.contains(at)
            && !self.foreign.iter().any(|rect| rect.contains(at))
            && self.request.within.as_ref().is_none_or(|region| region.contains(seen))
            && !self.request.ignore.iter().any(|region| region.contains(seen))
    }

    /// In the picture.
    pub fn at(&self, at: Pixel) -> Pixel {
        self.scene.sheet.to_picture(at)
    }

    pub fn is_asked_for(&self, kind: SeriesKind) -> bool {
        self.request.kind == Some(kind)
    }
}

/// Its places are in the picture, and the subjects of its doubts are its own series.
#[derive(Default)]
pub struct Proposal {
    pub series: Vec<Series>,
    pub doubts: Vec<Doubt>,
    /// The length of the lines and outlines that it explains, by how sure it is of them.
    pub ink: f64,
    /// On the sheet: the areas that it explains.
    pub areas: Vec<Rect>,
    /// Whether it explains all of the plot, so that nothing is drawn over it.
    pub is_whole: bool,
    /// The axis that its bars or boxes stand on, and their groups.
    pub categories: Option<(Axis, Categories)>,
}

impl Proposal {
    /// Gives the index of the new series.
    pub fn add(
        &mut self,
        plot: &Plot,
        name: Option<&Phrase>,
        color: Rgb,
        kind: SeriesKind,
        geometry: Geometry,
    ) -> usize {
        let (index, color) = (self.series.len(), plot.scene.sheet.true_color(color));
        self.series.push(Series {
            axes: 0,
            name: name.map(|name| name.text.clone()),
            color,
            kind,
            geometry,
            at_risk: Vec::new(),
        });
        self.doubts.extend(name.and_then(|name| word_doubt(name, Subject::Series(index), plot.scene)));
        index
    }

    /// `at` is on the sheet.
    pub fn doubt(&mut self, plot: &Plot, kind: Kind, subject: Subject, at: Pixel) {
        self.doubts.push(kind.about(subject).at(plot.at(at)));
    }
}

pub fn word_doubt(phrase: &Phrase, subject: Subject, scene: &Scene) -> Option<Doubt> {
    let doubt = || {
        Kind::UnsureWord { word: phrase.text.clone() }.about(subject).at(scene.sheet.to_picture(phrase.bounds.middle()))
    };
    (phrase.sureness < SURE_WORD).then(doubt)
}
