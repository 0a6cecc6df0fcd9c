//! Markers: which of the scene's are data, and what goes with each.

use super::kinds::{MarkerKind, difference, kinds};
use super::{Plot, Proposal, error_bars};
use crate::detect::reading::{Geometry, SeriesKind, Spot};
use crate::detect::scene::{MOST_MARKERS, Map, Marker, MarkerLook, Shape};
use crate::detect::text::{Phrase, Word};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Rgb, apart, chroma, lightness};
use crate::sequence::{least, median, share};
use crate::trace::polyline::Vicinity;

/// From this sureness on a peak is a marker by itself, and from the lower one on if it looks like those that are.
const SURE: f64 = 0.4;
const LIKELY: f64 = 0.2;
/// A doubtful peak is of a kind if it differs from it by less.
const LIKE: f64 = 0.6;

pub struct Markers {
    pub kinds: Vec<MarkerKind>,
    /// The peaks that were nearly taken.
    pub near_misses: Vec<Marker>,
}

pub fn find(plot: &Plot) -> Markers {
    let taken = Vicinity::new(
        &plot.request.taken.iter().map(|&at| plot.scene.sheet.view.to_raster(at)).collect::<Vec<_>>(),
        1.5,
    );
    let is_letter = |it: &Marker| {
        it.look.original.is_none() && {
            let is_in = |word: &&Word| {
                word.sureness > 0.85 && word.outline.contains(it.at) && (word.text().len() > 1 || word.text() == "*")
            };
            plot.scene.maps.odds(Map::Text, it.at) > it.sureness + 0.1
                || plot.scene.maps.odds(Map::Grid, it.at) > 0.4 && it.look.size < 4.5
                || it.sureness < 0.65 && plot.words.iter().any(|word| is_in(&word))
        }
    };
    let is_tick = |it: &Marker| {
        let odds = |map: Map| plot.scene.maps.odds_near(map, it.at, 2);
        let is_black = it.look.original.is_none() && chroma(it.look.color) < 30.0;
        is_black && it.sureness < 0.6 && it.look.size < 8.0 && odds(Map::Axis).max(odds(Map::Tick)) > it.sureness
    };
    // A short error bar on the end of a bar is a blot, and so is a narrow box or a half of one.
    let is_of_block = |it: &Marker| {
        let is_of = |rect: &Rect| {
            let ends = Axis::BOTH.map(|axis| rect[axis].ends().map(|end| axis.place(end, rect[axis.other()].middle())));
            let is_box = rect.contains(it.at) && it.look.size > 0.7 * rect.shorter_side();
            is_box || ends.as_flattened().iter().any(|end| end.distance(it.at) < 3.5) && it.sureness < 0.75
        };
        // So is the tip of a violin, which goes on in its own pale colour.
        let around =
            (0..12).map(|step| plot.scene.sheet.color(it.at + Pixel::toward(30.0 * f64::from(step)) * it.look.size));
        let is_tip = || {
            let is_tinted = |color: Rgb| apart(color, plot.scene.sheet.paper) > 25.0 && lightness(color) > 170.0;
            let own = plot.scene.sheet.color(it.at);
            is_tinted(own) && around.clone().any(|color| is_tinted(color) && apart(color, own) < 20.0)
        };
        let is_outside = || plot.beneath.iter().all(|rect| !rect.contains(it.at));
        it.look.original.is_none()
            && (plot.beneath.iter().any(is_of) || !plot.beneath.is_empty() && is_outside() && is_tip())
    };
    let is_within = |it: &Marker| plot.panel.plot.distance(it.at) < 4.0 || it.sureness > 0.55;
    let own = plot.scene.markers.iter().filter(|it| {
        plot.shows(it.at) && is_within(it) && !is_letter(it) && !is_tick(it) && !is_of_block(it) && !taken.holds(it.at)
    });
    let least_sure = if plot.beneath.is_empty() { SURE } else { SURE + 0.1 };
    let (sure, unsure): (Vec<Marker>, Vec<Marker>) = own.partition(|it| it.sureness >= least_sure);
    let (mut kinds, mut near_misses) = (kinds(plot, sure), Vec::new());
    for marker in unsure {
        let is_free = kinds
            .iter()
            .flat_map(|kind| &kind.markers)
            .take(3000)
            .all(|it| it.at.distance(marker.at) > 0.3 * it.look.size);
        let Some(kind) = least(kinds.iter_mut(), |kind| marker.look.difference(&kind.look)).filter(|_| is_free) else {
            continue;
        };
        let usual = median(kind.markers.iter().take(50).map(|it| it.sureness)).unwrap_or(1.0);
        let is_alone = || kind.markers.iter().take(3000).all(|it| it.at.distance(marker.at) > it.look.size);
        match marker.look.difference(&kind.look) {
            _ if kind.look.original.is_some() => {}
            off if off < 0.4 * LIKE && is_alone() && is_filled(plot, marker.at, &kind.look) => {
                kind.markers.push(marker)
            }
            off if off < LIKE && marker.sureness > LIKELY.min(0.4 * usual) => kind.markers.push(marker),
            off if off < 1.5 * LIKE && marker.sureness > LIKELY => near_misses.push(marker),
            _ => {}
        }
    }
    kinds.iter_mut().for_each(|kind| add_wedged(plot, kind));
    Markers { kinds, near_misses }
}

/// Whether the pixels show a whole filled marker's ink around a place.
fn is_filled(plot: &Plot, at: Pixel, look: &MarkerLook) -> bool {
    let (sheet, ring) =
        (&plot.scene.sheet, (0..8).map(|step| Pixel::toward(45.0 * f64::from(step)) * (0.33 * look.size)));
    let reach = 0.3 * apart(look.color, sheet.paper);
    look.hollow < 0.2
        && look.size > 6.0
        && ring.chain([Pixel::default()]).all(|step| apart(sheet.color(at + step), look.color) < reach)
}

/// The middle one of three in a row has no outline of its own, but the two others do not explain its ink.
fn add_wedged(plot: &Plot, kind: &mut MarkerKind) {
    if kind.look.original.is_some() || kind.has_sizes() {
        return;
    }
    let (look, places) = (kind.look, kind.markers.iter().map(|it| it.at).collect::<Vec<_>>());
    let (near, mut taken) = (Vicinity::new(&places, 1.8 * look.size), Vicinity::new(&places, 0.55 * look.size));
    for (one, other) in places.iter().flat_map(|&one| near.around(one).map(move |&other| (one, other))) {
        let place = |aside: f64| one.lerp(other, 0.5) + (other - one).unit().normal() * aside;
        let fits = |&aside: &f64| one.distance(other) > look.size && is_filled(plot, place(aside), &look);
        let middle = median(Interval::around(0.0, 0.4 * look.size).spread(12).filter(fits)).map(place);
        if let Some(at) = middle.filter(|&at| !taken.holds(at)) {
            taken.add(&[at]);
            kind.markers.push(Marker { at, look, sureness: SURE });
        }
    }
}

/// Whether the markers of a kind are stars of significance: over bars, brackets or the markers of a series.
pub fn are_stars(plot: &Plot, kind: &MarkerKind, all: &[Marker]) -> bool {
    let stars = kind.look.shapes[Shape::Asterisk as usize] + kind.look.shapes[Shape::Star as usize];
    let is_over = |star: &Marker| {
        let is_under = |it: &Marker| {
            (it.at.x - star.at.x).abs() < star.look.size
                && (star.look.size..90.0).contains(&(it.at.y - star.at.y))
                && it.look.form_difference(&kind.look) > LIKE
        };
        let below = star.at.y + 0.5 * star.look.size + 5.0;
        let is_bracket = |side: f64| {
            plot.scene
                .stripe(Axis::X, Interval::around(star.at.x + side * 12.0, 5.0), below, 5.0)
                .is_some_and(|it| it.strength > 90.0)
        };
        // Some programs mark the far outliers of a box with stars.
        let is_on_bar =
            plot.beneath.iter().any(|it| it.x.contains(star.at.x) && (it.y.to - plot.panel.plot.y.to).abs() < 5.0);
        is_on_bar || is_bracket(-1.0) && is_bracket(1.0) || all.iter().any(is_under)
    };
    stars > 0.4
        && kind.entry.is_none()
        && plot.request.like.is_none()
        && kind.markers.len() < 60
        && share(&kind.markers, is_over) > 0.7
}

/// The kind of the marker that a person points at.
pub fn like(plot: &Plot, at: Pixel, mut found: Markers) -> Option<Markers> {
    let is_hit = |it: &&Marker| it.at.distance(at) < 0.6 * it.look.size + 3.0;
    let hits = found
        .kinds
        .iter()
        .enumerate()
        .flat_map(|(index, kind)| kind.markers.iter().filter(is_hit).map(move |it| (index, it.at)));
    let index = least(hits, |(_, own)| own.distance(at)).map(|(index, _)| index);
    let kind = match index {
        Some(index) => found.kinds.swap_remove(index),
        None => {
            // The person knows better than the map that there is one.
            let faint = least(plot.scene.markers.iter().filter(is_hit), |it| it.at.distance(at)).copied();
            let sample = faint.unwrap_or_else(|| plot.scene.marker_at(at, plot.scene.maps.facts(at).marker_size()));
            let sheet = &plot.scene.sheet;
            let ground = sheet.ground(sample.at, sample.look.size + 3.0);
            let is_inked = share(Rect::around(sample.at, 0.5 * sample.look.size).spread(8), |at| {
                apart(sheet.color(at), ground) > 50.0
            }) > 0.15;
            let nearest = least(found.kinds.iter(), |kind| difference(plot, &sample.look, &kind.look))
                .filter(|kind| sample.look.difference(&kind.look) < 1.5 * LIKE);
            let alike = plot
                .scene
                .markers
                .iter()
                .filter(|it| plot.shows(it.at) && it.look.difference(&sample.look) < LIKE)
                .copied();
            let mut kind = nearest.cloned().unwrap_or_else(|| MarkerKind {
                look: sample.look,
                markers: alike.collect(),
                entry: None,
            });
            let is_new = plot.shows(sample.at) && kind.markers.iter().all(|it| it.at.distance(sample.at) > 2.0);
            let is_taken = plot.request.taken.iter().any(|&it| it.distance(plot.at(sample.at)) < 2.0);
            kind.markers.extend((is_new && faint.is_some()).then_some(sample));
            Some(kind).filter(|kind| is_inked && !is_taken && !kind.markers.is_empty())?
        }
    };
    found.near_misses.retain(|it| it.look.difference(&kind.look) < 1.5 * LIKE);
    Some(Markers { kinds: vec![kind], ..found })
}

/// Adds the markers of a kind as a series, in the order that they have. `all` are those of every kind.
pub fn add(proposal: &mut Proposal, plot: &Plot, kind: &MarkerKind, name: Option<&Phrase>, all: &[Marker]) -> usize {
    let errors = error_bars::of_markers(plot, &kind.markers, all);
    let (has_sizes, scale) = (kind.has_sizes(), plot.scene.sheet.view.scale());
    let color =
        |it: &Marker| plot.scales.colors.as_ref()?.value_of(plot.scene.sheet.mean_color(it.at, 0.3 * it.look.size));
    let spot = |(marker, (errors, _)): (&Marker, &(_, _))| Spot {
        at: plot.at(marker.at),
        errors: *errors,
        size: has_sizes.then(|| (marker.look.size * scale * 10.0).round() / 10.0),
        z: color(marker).map(|(value, _)| crate::number::significant(value, 4)),
        ..Spot::default()
    };
    let geometry = Geometry::Points(kind.markers.iter().zip(&errors).map(spot).collect());
    let series = proposal.add(plot, name, kind.look.color, SeriesKind::Markers, geometry);
    for (point, end) in errors.iter().enumerate().filter_map(|(point, (_, unsure))| Some((point, (*unsure)?))) {
        proposal.doubt(plot, Kind::CrowdedErrorBar, Subject::Point(series, point), end);
    }
    proposal.ink += kind.markers.iter().map(|it| 3.0 * it.look.size * it.sureness).sum::<f64>();
    series
}

/// What may be wrong with the markers of a series, the gravest alone.
pub fn doubt(proposal: &mut Proposal, plot: &Plot, kind: &MarkerKind, series: usize, kinds: &[MarkerKind]) {
    /// From this share on, what is wrong with single markers is wrong with their series.
    const MANY: f64 = 0.12;
    // Outliers lie in heaps, and their looks mean nothing.
    if kind.look.original.is_some() || !plot.beneath.is_empty() && share(&kind.markers, |it| it.sureness < SURE) < 0.5 {
        return;
    }
    let places: Vec<Pixel> = kinds.iter().flat_map(|kind| &kind.markers).map(|it| it.at).collect();
    // One series that is read alone has no others to bear it out, so whatever touches its markers may hide some.
    let near = if plot.request.like.is_some() {
        let all: Vec<Pixel> = plot.scene.markers.iter().filter(|it| it.sureness > LIKELY).map(|it| it.at).collect();
        Vicinity::new(&all, kind.look.size)
    } else {
        Vicinity::new(&places, 0.6 * kind.look.size)
    };
    let is_heaped = |it: &Marker| near.around(it.at).count() > 1;
    let is_ambiguous = |it: &Marker| {
        let own = difference(plot, &it.look, &kind.look);
        own > 1.0
            || kinds
                .iter()
                .filter(|other| !std::ptr::eq(*other, kind))
                .any(|other| difference(plot, &it.look, &other.look) < own + 0.15)
    };
    type Test<'a> = (Kind, f64, &'a dyn Fn(&Marker) -> bool);
    let tests: [Test; 3] = [
        (Kind::HeapedMarkers, 2.0 * MANY, &is_heaped),
        (Kind::UnsureSeries, MANY, &is_ambiguous),
        (Kind::UnsureMarker, MANY, &|it| it.sureness < SURE),
    ];
    let is_cut = places.len() >= MOST_MARKERS;
    if let Some((doubt, _, fails)) =
        tests.into_iter().find(|(_, many, fails)| is_cut || share(&kind.markers, fails) > *many)
    {
        let point = kind.markers.iter().position(fails).unwrap_or(0);
        proposal.doubt(plot, doubt, Subject::Point(series, point), kind.markers[point].at);
    }
}
