//! What a plot shows and no series holds, however unsure: for the person to choose from.

use super::charts::Plot;
use super::figure::{Figure, Page};
use super::reading::{Request, SeriesKind};
use super::resolve::panel_of;
use super::scene::{Filling, Marker, MarkerLook, Scene};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::picture::Color;
use crate::progress::{Progress, Stopped};
use crate::sequence::{least, median};
use crate::trace::polyline::{Vicinity, subdivided};
use crate::trace::{Marks, Trace};

/// Of each sort. The surest go first.
const MOST: usize = 40;
/// On the sheet: how far from a marker its point may be, and how far the ink of a line reaches.
const SAME_MARKER: f64 = 2.5;
const LINE: f64 = 3.5;
/// A marker on a line or among bars is more often a dash or a cap, so it must be as sure as this.
const SURE_AMONG_OTHER_INK: f64 = 0.35;
/// More markers than this are a cloud, which no line joins.
const LONGEST_CHAIN: usize = 60;
/// So many of a series' points tell what it looks like.
const SAMPLES: usize = 30;

/// A series that the project has.
pub struct Held {
    pub kind: SeriesKind,
    /// Its path, its points, or a place inside each of its bars.
    pub places: Vec<Pixel>,
}

#[derive(Clone)]
pub struct Missed {
    pub at: Pixel,
    pub color: Color,
    pub find: Find,
}

#[derive(Clone)]
pub enum Find {
    Marker(MarkerLook),
    Block { rect: Rect, is_box: bool, filling: Filling },
    Line(Box<Marks>, Trace),
}

/// In the plot of the request's calibration.
pub fn missed(figure: &Figure, request: &Request, held: &[Held], progress: &Progress) -> Result<Vec<Missed>, Stopped> {
    let page = figure.page(progress)?;
    let Some(index) = request.calibration.as_ref().and_then(|it| panel_of(&page, it, request)) else {
        return Ok(Vec::new());
    };
    let plot = page.plot(&page.layout.panels[index], &page.scales[index], request, progress);
    let on_sheet = |it: &Held| Held { kind: it.kind, places: on_sheet(&page.scene, &it.places) };
    let held: Vec<_> = held.iter().map(on_sheet).collect();
    Ok([lines(&plot, &held)?, blocks(&plot, &held), markers(&plot, &held)].concat())
}

fn on_sheet(scene: &Scene, places: &[Pixel]) -> Vec<Pixel> {
    places.iter().map(|&at| scene.sheet.view.to_raster(at)).collect()
}

fn places_of(held: &[Held], kinds: &[SeriesKind]) -> Vec<Pixel> {
    held.iter().filter(|it| kinds.contains(&it.kind)).flat_map(|it| it.places.iter().copied()).collect()
}

fn columns(held: &[Held]) -> Vec<Pixel> {
    places_of(held, &[SeriesKind::Bars, SeriesKind::Boxes])
}

fn markers(plot: &Plot, held: &[Held]) -> Vec<Missed> {
    let taken = Vicinity::new(&places_of(held, &[SeriesKind::Markers]), SAME_MARKER);
    let (lines, has_columns) = (Vicinity::new(&places_of(held, &[SeriesKind::Curve]), LINE), !columns(held).is_empty());
    let is_likely = |it: &Marker| it.sureness > SURE_AMONG_OTHER_INK || !has_columns && !lines.holds(it.at);
    let free = plot.scene.markers.iter().filter(|it| plot.shows(it.at) && !taken.holds(it.at) && is_likely(it));
    let missed = |it: &Marker| Missed {
        at: plot.at(it.at),
        color: plot.scene.sheet.true_color(it.look.color),
        find: Find::Marker(it.look),
    };
    free.take(MOST).map(missed).collect()
}

fn blocks(plot: &Plot, held: &[Held]) -> Vec<Missed> {
    let (scene, taken) = (plot.scene, columns(held));
    let is_taken = |rect: Rect| taken.iter().any(|&at| rect.contains(at));
    let usual =
        |axis: Axis| median(scene.blocks.iter().filter(|it| is_taken(it.rect)).map(|it| it.rect[axis].length()));
    let usual = Axis::BOTH.map(usual);
    // Any area of one colour may be a bar, if it is as wide as the others.
    let is_as_wide = |rect: &Rect| {
        let fits = |axis: Axis| usual[axis as usize].is_some_and(|it| (rect[axis].length() / it).ln().abs() < 0.2);
        Axis::BOTH.into_iter().any(fits)
    };
    let is_new = |rect: &Rect| scene.blocks.iter().all(|it| it.rect.shared_area(*rect) < 0.5 * rect.area());
    let patches = scene.patches.iter().copied().filter(is_as_wide).filter(is_new);
    let patches = patches.map(|rect| (rect, false, Filling::of(rect, &scene.sheet)));
    let all = scene.blocks.iter().map(|it| (it.rect, it.box_odds > 0.5, it.filling)).chain(patches);
    let missed = |(rect, is_box, filling): (Rect, bool, Filling)| {
        let find = Find::Block { rect: Rect::of(rect.corners().map(|at| plot.at(at)))?, is_box, filling };
        Some(Missed { at: plot.at(rect.middle()), color: scene.sheet.true_color(filling.color), find })
    };
    all.filter(|(rect, ..)| plot.shows(rect.middle()) && !is_taken(*rect)).take(MOST).filter_map(missed).collect()
}

/// The curves that are left once the ink of the series is out of sight.
fn lines(plot: &Plot, held: &[Held]) -> Result<Vec<Missed>, Stopped> {
    let mut taken = Vicinity::new(&[], LINE);
    for Held { kind, places } in held.iter().filter(|it| !it.places.is_empty()) {
        let is_line = matches!(kind, SeriesKind::Curve | SeriesKind::Steps | SeriesKind::Band);
        if is_line || *kind == SeriesKind::Markers && places.len() <= LONGEST_CHAIN {
            taken.add(&subdivided(places, 1.0));
        }
    }
    let (scene, room, shows) = (plot.scene, plot.panel.room, |at| plot.shows(at) && !taken.holds(at));
    let mut all = Vec::new();
    for curve in scene.curves([plot.panel.plot, room], &shows, &[], plot.progress)?.found.iter().take(MOST) {
        let traced = scene.traced(curve, room, Vec::new(), None)?;
        let Some(&at) = traced.trace.path.get(traced.trace.path.len() / 2) else { continue };
        all.push(Missed { at, color: traced.trace.ink, find: Find::Line(Box::new(traced.marks), traced.trace) });
    }
    Ok(all)
}

impl Figure {
    /// How unlike a marker or a block is to those at some places: well below 1 within a series.
    pub fn unlikeness(&self, find: &Find, places: &[Pixel]) -> Option<f64> {
        let page = self.page(&Progress::default()).ok()?;
        let Page { scene, .. } = &*page;
        let difference = |at: Pixel| match find {
            Find::Marker(look) => least(&scene.markers, |it| it.at.distance(at))
                .filter(|it| it.at.distance(at) < SAME_MARKER)
                .map(|it| it.look.difference(look)),
            Find::Block { filling, .. } => {
                least(scene.blocks.iter().filter(|it| it.rect.contains(at)), |it| it.rect.area())
                    .map(|it| it.filling.difference(filling))
            }
            Find::Line(..) => None,
        };
        median(on_sheet(scene, &places[..places.len().min(SAMPLES)]).into_iter().filter_map(difference))
    }
}
