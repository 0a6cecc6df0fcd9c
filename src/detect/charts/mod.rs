//! The sixth stage: each kind of chart proposes the series that it sees in a plot.

mod areas;
mod bands;
mod bars;
mod boxes;
mod cells;
mod error_bars;
mod forest;
mod groups;
mod inks;
mod joining;
mod kinds;
mod letters;
mod lines;
mod markers;
mod radar;
mod rims;
mod sectors;
mod slots;
mod stations;
mod steps;

use super::layout::Panel;
use super::legend::Entry;
use super::reading::{Geometry, Request, Series, SeriesKind};
use super::scale::{Categories, Scales};
use super::scene::{Map, Scene};
use super::text::{Phrase, Word};
use crate::axes::Calibration;
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::progress::{Progress, Stopped};
use crate::raster::Rgb;
use crate::sequence::{assigned, share};

/// A word that is read less surely than this is a doubt.
const SURE_WORD: f64 = 0.72;

pub struct Chart {
    /// The kinds of series that it gives.
    pub kinds: &'static [SeriesKind],
    pub place: Place,
    pub propose: fn(&Plot) -> Result<Proposal, Stopped>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// A plot has one such chart at most.
    Filling,
    /// It may be drawn over one of those.
    Overlay,
    /// In a round panel.
    Round,
}

pub const CHARTS: &[Chart] = &[
    Chart { kinds: &[SeriesKind::Cells], place: Place::Filling, propose: cells::propose },
    Chart { kinds: &[SeriesKind::Steps], place: Place::Filling, propose: steps::propose },
    Chart { kinds: &[SeriesKind::Curve, SeriesKind::Band], place: Place::Filling, propose: areas::propose },
    Chart { kinds: &[SeriesKind::Markers], place: Place::Filling, propose: forest::propose },
    Chart { kinds: &[SeriesKind::Markers], place: Place::Filling, propose: letters::propose },
    Chart { kinds: &[SeriesKind::Bars], place: Place::Filling, propose: bars::propose },
    Chart { kinds: &[SeriesKind::Boxes], place: Place::Filling, propose: boxes::propose },
    Chart { kinds: &[SeriesKind::Sectors], place: Place::Round, propose: sectors::propose },
    Chart { kinds: &[SeriesKind::Markers, SeriesKind::Curve], place: Place::Round, propose: radar::propose },
    Chart {
        kinds: &[SeriesKind::Markers, SeriesKind::Curve, SeriesKind::Band],
        place: Place::Overlay,
        propose: bands::around_lines,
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
            && self.scales.polar.as_ref().is_none_or(|polar| polar.shows(at, &self.scene.sheet))
            && !self.foreign.iter().any(|rect| rect.contains(at))
            && self.request.within.as_ref().is_none_or(|region| region.contains(seen))
            && !self.request.ignore.iter().any(|region| region.contains(seen))
    }

    /// In the picture.
    pub fn at(&self, at: Pixel) -> Pixel {
        self.scene.sheet.to_picture(at)
    }

    /// Whether its Y axis lists names, as that of a forest plot does.
    pub fn has_rows(&self) -> bool {
        let scale = self.scales.along(Axis::Y);
        scale.numbers.is_none() && scale.categories.all.len() > 1
    }

    /// Whether the map is sure of bars or boxes in it.
    pub fn has_blocks(&self) -> bool {
        let is_block = |at: Pixel| self.scene.maps.odds(Map::Bar, at) + self.scene.maps.odds(Map::Box, at) > 0.7;
        share(self.panel.plot.spread(40), |at| is_block(at) && self.shows(at)) > 0.04
    }

    /// Whether no other panel may be meant by the legend.
    pub fn owns_legend(&self) -> bool {
        self.foreign.len() == self.entries.len()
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
    /// Of a round chart that has one.
    pub calibration: Option<Calibration>,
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

    /// Claims all of a plot, which no other chart can outdo.
    pub fn take_whole(&mut self, frame: Rect) {
        (self.ink, self.areas, self.is_whole) = (frame.area(), vec![frame], true);
    }

    /// Takes out a series, with the doubts about it.
    fn remove(&mut self, series: usize) {
        self.series.remove(series);
        self.doubts.retain(|doubt| doubt.subject.series() != Some(series));
        self.renumber(|own| own - usize::from(own > series));
    }

    fn append(&mut self, mut other: Self) {
        other.renumber(|own| own + self.series.len());
        self.series.append(&mut other.series);
        self.doubts.append(&mut other.doubts);
    }

    fn renumber(&mut self, new: impl Fn(usize) -> usize) {
        for doubt in &mut self.doubts {
            if let Subject::Series(series) | Subject::Point(series, _) = &mut doubt.subject {
                *series = new(*series);
            }
        }
    }

    /// `at` is on the sheet.
    pub fn doubt(&mut self, plot: &Plot, kind: Kind, subject: Subject, at: Pixel) {
        self.doubts.push(kind.about(subject).at(plot.at(at)));
    }
}

/// Without a legend, the words that stand at most of some things are their names.
fn names_beside<T>(plot: &Plot, things: &[T], distance: impl Fn(&T, Rect) -> f64) -> Vec<Option<Phrase>> {
    /// In heights of the word.
    const FURTHEST: f64 = 3.0;
    let is_name = |text: &str| text.contains(char::is_alphabetic) && !text.contains(['*', '=']);
    let words: Vec<_> = plot.notes.iter().filter(|word| is_name(word.text()) && !word.outline.is_upright()).collect();
    let costs = |thing: &T| words.iter().map(|word| distance(thing, word.bounds()) / word.outline.height).collect();
    let named = assigned(&things.iter().map(costs).collect::<Vec<_>>(), FURTHEST);
    let are_names = share(&named, Option::is_some) > 0.6;
    named.into_iter().map(|word| Phrase::of(vec![words[word.filter(|_| are_names)?]])).collect()
}

pub fn word_doubt(phrase: &Phrase, subject: Subject, scene: &Scene) -> Option<Doubt> {
    let doubt = || {
        Kind::UnsureWord { word: phrase.text.clone() }.about(subject).at(scene.sheet.to_picture(phrase.bounds.middle()))
    };
    (phrase.sureness < SURE_WORD).then(doubt)
}
