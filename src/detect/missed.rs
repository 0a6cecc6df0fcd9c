//! What a plot shows and no series holds, however unsure: for the person to choose from.

use super::aim::rough_paths;
use super::charts::Plot;
use super::figure::{Figure, Page};
use super::reading::{Request, SeriesKind};
use super::resolve::panel_of;
use super::scene::{Filling, Map, Marker, MarkerLook, Scene};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::picture::Color;
use crate::progress::{Progress, Stopped};
use crate::raster::{Bounds, Raster, apart, by_lightness};
use crate::sequence::{least, median, share};
use crate::trace::polyline::{Vicinity, subdivided};
use crate::trace::{Marks, Trace, along};

/// Of each sort. The surest go first.
const MOST: usize = 24;
/// On the sheet: how far from a marker its point may be, and how far the ink of a line reaches.
const SAME_MARKER: f64 = 2.5;
const LINE: f64 = 3.5;
/// A marker that is less sure must look like one that a series has.
const SURE_MARKER: f64 = 0.4;
const KINDRED: f64 = 0.9;
/// The widths of two bars of one chart differ by a smaller share.
const SAME_WIDTH: f64 = 0.2;
/// A colour that is nearer to the paper's is no ink.
const FAINTEST_INK: f32 = 60.0;
/// As shares of the plot's width: the shortest stretch of line, and a level line that is one of a grid.
const SHORTEST: f64 = 0.04;
const WHOLE_WIDTH: f64 = 0.9;
/// The share of a line that is ink, if it is dashed.
const DRAWN: f64 = 0.5;
const USUAL_WIDTH: f64 = 2.0;
/// More markers than this are a cloud, which no line joins.
const LONGEST_CHAIN: usize = 60;
/// So many of a series' points tell what it looks like.
const SAMPLES: usize = 30;

/// A series that the project has.
pub struct Held {
    pub kind: SeriesKind,
    pub is_lying: bool,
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
    let on_sheet = |it: &Held| Held { places: on_sheet(&page.scene, &it.places), ..*it };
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

fn is_free(plot: &Plot, at: Pixel) -> bool {
    plot.shows(at) && !plot.scene.lettering.iter().any(|it| it.outline.contains(at))
}

fn markers(plot: &Plot, held: &[Held]) -> Vec<Missed> {
    let taken = Vicinity::new(&places_of(held, &[SeriesKind::Markers]), SAME_MARKER);
    let (known, free): (Vec<&Marker>, Vec<_>) = plot.scene.markers.iter().partition(|it| taken.holds(it.at));
    let known: Vec<_> = known.iter().step_by(known.len().div_ceil(10 * SAMPLES).max(1)).collect();
    let is_sample = |at: Pixel| plot.entries.iter().any(|entry| entry.sample.grown(SAME_MARKER).contains(at));
    let is_likely = |it: &Marker| match it.sureness > SURE_MARKER {
        // A marker with a word beside it may have been taken for a legend's.
        true => plot.shows(it.at) || plot.panel.plot.contains(it.at) && is_sample(it.at),
        false => known.iter().any(|known| known.look.difference(&it.look) < KINDRED) && is_free(plot, it.at),
    };
    let missed = |it: &Marker| Missed {
        at: plot.at(it.at),
        color: plot.scene.sheet.true_color(it.look.color),
        find: Find::Marker(it.look),
    };
    free.into_iter().filter(|it| is_likely(it)).take(MOST).map(missed).collect()
}

fn blocks(plot: &Plot, held: &[Held]) -> Vec<Missed> {
    let (scene, taken) = (plot.scene, columns(held));
    let is_taken = |rect: Rect| taken.iter().any(|&at| rect.contains(at));
    let across = if held.iter().any(|it| it.is_lying) { Axis::Y } else { Axis::X };
    let filled = |rect: Rect, is_box: bool| (rect, is_box, Filling::of(rect, &scene.sheet));
    let (known, free): (Vec<_>, Vec<_>) =
        scene.blocks.iter().map(|it| filled(it.rect, it.box_odds > 0.5)).partition(|it| is_taken(it.0));
    // Any area of one colour may be a bar if it is as wide as one, but bare paper only among empty bars.
    let is_bare = |filling: &Filling| apart(filling.color, scene.sheet.paper) < FAINTEST_INK;
    let is_like_one = |(rect, _, filling): &(Rect, bool, Filling)| {
        let is_as_wide = |other: Rect| (rect[across].length() / other[across].length()).ln().abs() < SAME_WIDTH;
        known.iter().any(|it| is_as_wide(it.0) && (is_bare(&it.2) || !is_bare(filling)))
    };
    let is_new = |rect: &&Rect| scene.blocks.iter().all(|it| it.rect.shared_area(**rect) < 0.5 * rect.area());
    let patches = scene.patches.iter().filter(is_new).map(|&rect| filled(rect, false));
    let all = free.into_iter().chain(patches.filter(is_like_one));
    let missed = |(rect, is_box, filling): (Rect, bool, Filling)| {
        let find = Find::Block { rect: Rect::of(rect.corners().map(|at| plot.at(at)))?, is_box, filling };
        Some(Missed { at: plot.at(rect.middle()), color: scene.sheet.true_color(filling.color), find })
    };
    all.filter(|(rect, ..)| plot.shows(rect.middle()) && !is_taken(*rect)).take(MOST).filter_map(missed).collect()
}

/// The curves that the map has once the ink of the series is out of sight, and then any other line in what is left.
fn lines(plot: &Plot, held: &[Held]) -> Result<Vec<Missed>, Stopped> {
    let mut taken = Vicinity::new(&[], LINE);
    for Held { kind, places, .. } in held.iter().filter(|it| !it.places.is_empty()) {
        let is_line = matches!(kind, SeriesKind::Curve | SeriesKind::Steps | SeriesKind::Band);
        if is_line || *kind == SeriesKind::Markers && places.len() <= LONGEST_CHAIN {
            taken.add(&subdivided(places, 1.0));
        }
    }
    let (scene, room, shows) = (plot.scene, plot.panel.room, |at| plot.shows(at) && !taken.holds(at));
    let mut all = Vec::new();
    for curve in scene.curves([plot.panel.plot, room], &shows, &[], &[], plot.progress)?.found.iter().take(MOST) {
        let traced = scene.traced(curve, room, Vec::new(), None)?;
        taken.add(&curve.path);
        all.push((traced.marks, traced.trace));
    }
    if columns(held).is_empty() {
        all.extend(plain_lines(plot, &taken).iter().take(MOST).map(|path| centred(scene, path)));
    }
    let missed = |(marks, trace): (Marks, Trace)| {
        let at = *trace.path.get(trace.path.len() / 2)?;
        Some(Missed { at, color: trace.ink, find: Find::Line(Box::new(marks), trace) })
    };
    Ok(all.into_iter().filter_map(missed).collect())
}

/// By the pixels alone, without markers, axes and the lines of a grid.
fn plain_lines(plot: &Plot, taken: &Vicinity) -> Vec<Vec<Pixel>> {
    let (sheet, frame) = (&plot.scene.sheet, plot.panel.plot);
    let size = Bounds::from(sheet.bounds);
    let any = Raster::from_fn(size.width() as usize, size.height() as usize, |x, y| {
        let at = Pixel::center_of(x as i32, y as i32);
        let depth = if frame.grown(-LINE).contains(at) { apart(sheet.color(at), sheet.paper) } else { 0.0 };
        if depth > FAINTEST_INK { depth as u8 } else { 0 }
    });
    let is_grid = |rule: Rect| {
        rule.x.length() < LINE || rule.y.length() < LINE && rule.x.length() > WHOLE_WIDTH * frame.x.length()
    };
    let mut left = any.clone();
    let sure = plot.scene.markers.iter().filter(|it| it.sureness > SURE_MARKER);
    sure.for_each(|it| left.clear(Bounds::around(it.at, 0.6 * it.look.size)));
    left.retain(|at| !taken.holds(at) && plot.scene.maps.odds_near(Map::Axis, at, 1) < 0.5 && is_free(plot, at));
    let mut paths = rough_paths(&left, &any, 1.0);
    paths.retain(|path| {
        Rect::of(path.iter().copied()).is_some_and(|it| it.x.length() > SHORTEST * frame.x.length() && !is_grid(it))
            && share(subdivided(path, 1.0), |at| taken.holds(at) || left.sample(at) > 0.0) > DRAWN
    });
    paths
}

fn centred(scene: &Scene, path: &[Pixel]) -> (Marks, Trace) {
    let sheet = &scene.sheet;
    let color = sheet.true_color(by_lightness(path.iter().map(|&at| sheet.color(at)).collect(), 0.3));
    let route: Vec<_> = subdivided(path, 1.0).into_iter().map(|at| sheet.to_picture(at)).collect();
    let [start, color_at, end] = [0, route.len() / 2, route.len() - 1].map(|index| Some(route[index]));
    let marks = Marks { start, color_at, end, ..Marks::default() };
    let trace = along(&sheet.picture, &route, &marks, (color, USUAL_WIDTH * sheet.view.scale()), &|_| true);
    (marks, trace)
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
                    .map(|it| Filling::of(it.rect, &scene.sheet).difference(filling))
            }
            Find::Line(..) => None,
        };
        median(on_sheet(scene, &places[..places.len().min(SAMPLES)]).into_iter().filter_map(difference))
    }
}
