//! Curves and markers, alone or together.

use rayon::prelude::*;

use super::joining::{Chain, chains};
use super::kinds::MarkerKind;
use super::stations::{self, Sampled};
use super::{Plot, Proposal, markers};
use crate::detect::legend::Entry;
use crate::detect::reading::{Geometry, SeriesKind};
use crate::detect::scene::{Curve, Curves, LineLook, Marker, MarkerLook, Shape, Traced};
use crate::detect::text::Phrase;
use crate::doubt::{Kind, Subject};
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::progress::Stopped;
use crate::sequence::{assigned, least, quantile, share, sort_by_number};
use crate::trace::polyline::{Vicinity, nearest, subdivided};

/// A curve that the map is less sure of is a doubt, and over bars it is their hatching or their brackets.
const SURE: f64 = 0.55;
/// As shares of the plot's width: a stretch that was taken to be hidden, and ink in no series, from which on they are doubts.
const LONG_HIDDEN: f64 = 0.12;
const MUCH_LEFT_OVER: f64 = 0.1;
/// A curve that keeps within the first distance of the straight way between its markers says no more than they do.
/// One that keeps mostly within the second is their line all the same.
const STRAIGHT: f64 = 2.6;
const NEAR: f64 = 4.5;
/// Among more markers, any row of them looks like a curve.
const CLOUD: usize = 1500;

/// What becomes one name's series: a curve, markers, or both.
struct Found<'a> {
    curve: Option<&'a Curve>,
    traced: Option<Traced>,
    kind: Option<MarkerKind>,
    /// The places of the markers that lie under others.
    hidden: Vec<Pixel>,
    line: Option<LineLook>,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, mut seen) = (Proposal::default(), markers::find(plot));
    let all: Vec<Marker> = seen.kinds.iter().flat_map(|kind| kind.markers.clone()).collect();
    let mut hidden = vec![Vec::new(); seen.kinds.len()];
    if let Some(at) = plot.request.like {
        let sampled =
            seen.kinds.iter_mut().zip(&mut hidden).map(|(kind, hidden)| Sampled { kind, has_line: false, hidden });
        stations::complete(plot, &mut sampled.collect::<Vec<_>>());
        let Some(liked) = markers::like(plot, plot.scene.sheet.view.to_raster(at), seen) else {
            proposal.doubts.push(Kind::NoMarker.about(Subject::Figure).at(at));
            return Ok(proposal);
        };
        seen = liked;
    }
    let is_cloud = all.len() > CLOUD && all[0].look.original.is_none() && !plot.is_asked_for(SeriesKind::Curve);
    if is_cloud {
        proposal.doubt(plot, Kind::DenseCloud, Subject::Figure, all[0].at);
    }
    let wants_curves = plot.request.like.is_none() && !plot.is_asked_for(SeriesKind::Markers) && !is_cloud;
    let Curves { found: curves, mut left_over } =
        if wants_curves { curves(plot, &seen.kinds)? } else { Curves::default() };
    seen.kinds.retain(|kind| !is_of_a_line(kind, &curves));
    let starred = seen.kinds.iter().map(|kind| markers::are_stars(plot, kind, &all)).collect::<Vec<_>>();
    seen.kinds = seen.kinds.into_iter().zip(starred).filter(|(_, are_stars)| !are_stars).map(|it| it.0).collect();
    seen.near_misses.retain(|it| !curves.iter().any(|curve| nearest(&curve.path, it.at).1 < 3.0));
    let (whole, mut kinds) = (seen.kinds.clone(), seen.kinds);
    let is_lined = plot.beneath.is_empty() || !curves.is_empty();
    let chains = if wants_curves && is_lined && !plot.is_asked_for(SeriesKind::Curve) {
        chains(plot, &mut kinds, &curves)
    } else {
        Vec::new()
    };
    let joined = Vicinity::new(&chains.iter().flat_map(Chain::path).collect::<Vec<_>>(), NEAR);
    let centres = Vicinity::new(&kinds.iter().flat_map(|kind| &kind.markers).map(|it| it.at).collect::<Vec<_>>(), NEAR);
    left_over.retain(|&(at, length)| !joined.holds(at) && (length > 3.0 * NEAR || !centres.holds(at)));
    let mut found = gathered(plot, &curves, chains, kinds);
    let sampled = found.iter_mut().filter_map(|it| {
        let has_line = it.line.is_some() && it.curve.is_none();
        Some(Sampled { kind: it.kind.as_mut()?, has_line, hidden: &mut it.hidden })
    });
    stations::complete(plot, &mut sampled.collect::<Vec<_>>());
    for it in &mut found {
        it.kind.take_if(|kind| kind.markers.is_empty());
        it.hidden.extend(hidden.iter().flatten());
    }
    trace_curves(plot, &mut found, &mut left_over)?;
    let names = names(plot, &found);
    let given: Vec<MarkerKind> = found.iter().filter_map(|it| it.kind.clone()).collect();
    for (it, name) in found.iter().zip(&names) {
        plot.progress.reach(0.9)?;
        if let Some(kind) = &it.kind {
            let series = markers::add(&mut proposal, plot, kind, name.as_ref(), &all);
            // A line bears out one hidden marker, as where all series start.
            let mut hidden = (0..kind.markers.len()).filter(|&at| it.hidden.contains(&kind.markers[at].at));
            if let Some(point) = hidden.nth(usize::from(it.line.is_some())) {
                proposal.doubt(plot, Kind::HiddenMarker, Subject::Point(series, point), kind.markers[point].at);
            }
            let own = given
                .iter()
                .find(|other| other.markers[0].at == kind.markers[0].at && other.markers.len() == kind.markers.len());
            own.filter(|_| it.line.is_none()).inspect(|own| markers::doubt(&mut proposal, plot, own, series, &given));
        }
        if let Some((curve, traced)) = it.curve.zip(it.traced.as_ref()) {
            add_curve(&mut proposal, plot, curve, traced, name.as_ref());
        }
    }
    let places = Vicinity::new(&given.iter().flat_map(|kind| &kind.markers).map(|it| it.at).collect::<Vec<_>>(), 2.0);
    let dropped = whole.iter().flat_map(|kind| &kind.markers).filter(|it| !places.holds(it.at) && it.sureness > 0.6);
    let missed: Vec<&Marker> =
        dropped.chain(&seen.near_misses).filter(|_| plot.beneath.is_empty() && !given.is_empty()).collect();
    if missed.len() as f64 > 0.08 * all.len() as f64 {
        proposal.doubt(plot, Kind::MissedMarker, Subject::Figure, missed[0].at);
    }
    let width = plot.panel.plot.x.length();
    let much = MUCH_LEFT_OVER
        * if found.iter().any(|it| it.line.is_some() && it.kind.is_some() || given.is_empty()) { 1.0 } else { 3.0 };
    if plot.beneath.is_empty()
        && left_over.iter().map(|it| it.1).filter(|&it| it > 2.0 * NEAR).sum::<f64>() > much * width
    {
        proposal.doubt(
            plot,
            Kind::LeftOver,
            Subject::Figure,
            least(&left_over, |it| -it.1).map_or(Pixel::default(), |it| it.0),
        );
    }
    Ok(proposal)
}

fn is_square(path: &[Pixel]) -> bool {
    let is_straight = |part: &[Pixel]| {
        let way = (part[part.len() - 1] - part[0]).unit();
        way.x.abs().max(way.y.abs()) > 0.985
    };
    share(path.windows(5), is_straight) > 0.65
}

/// Dots, dashes and corners of a line look like markers that are hardly wider than it, or like none for sure.
fn is_of_a_line(kind: &MarkerKind, curves: &[Curve]) -> bool {
    let is_part = |it: &Marker| {
        let is_censoring = |curve: &Curve| it.look.shape() == Shape::Plus && is_square(&curve.path);
        let widest = if it.sureness < 0.6 { 2.4 } else { 1.6 };
        let is_slight = |curve: &Curve| it.look.size < widest * curve.look.width() + 1.5 || it.sureness < 0.45;
        curves.iter().any(|curve| nearest(&curve.path, it.at).1 < 3.5 && (is_slight(curve) || is_censoring(curve)))
    };
    kind.look.original.is_none() && share(kind.markers.iter().take(40), is_part) > 0.7
}

fn curves(plot: &Plot, kinds: &[MarkerKind]) -> Result<Curves, Stopped> {
    /// A cloud of more markers has no lines that join them.
    const MOST_MARKERS: usize = 2000;
    let markers =
        kinds.iter().enumerate().flat_map(|(index, kind)| kind.markers.iter().map(move |marker| (*marker, index)));
    let markers: Vec<(Marker, usize)> = markers.take(MOST_MARKERS).collect();
    let own = plot.entries.iter().filter(|it| it.marker.is_none() && plot.beneath.is_empty() && plot.owns_legend());
    let samples: Vec<LineLook> = own.filter_map(|it| it.line).collect();
    let mut curves = plot.scene.curves(
        [plot.panel.plot, plot.panel.room],
        &|at| plot.shows(at),
        &markers,
        &samples,
        plot.progress,
    )?;
    let frame = plot.panel.plot;
    let is_diagonal = |curve: &Curve| {
        let (start, end) = (curve.path[0], curve.path[curve.path.len() - 1]);
        let is_corner = |at: Pixel| frame.corners().iter().any(|corner| corner.distance(at) < 7.0);
        is_corner(start) && is_corner(end) && curve.path.iter().all(|at| at.distance(at.nearest_on(start, end)) < 2.5)
    };
    let is_over_bars = |curve: &Curve| {
        let inside = share(&curve.path, |&at| plot.beneath.iter().any(|rect| rect.grown(3.0).contains(at)));
        curve.sureness > SURE && inside < 0.85 && curve.bounds().x.length() > 0.3 * frame.x.length()
    };
    let (count, has_others) = (curves.found.len().max(kinds.len() + 1), curves.found.len() > 1 || !kinds.is_empty());
    let is_level = |curve: &Curve| {
        curve.bounds().y.length() < 2.5
            && curve.bounds().x.length() > 0.96 * frame.x.length()
            && plot.entries.len() < count
    };
    curves.found.retain(|curve| {
        !(has_others && (is_diagonal(curve) || is_level(curve))) && (plot.beneath.is_empty() || is_over_bars(curve))
    });
    sort_by_number(&mut curves.found, |curve| if curve.corners().is_some() { 0.0 } else { curve.path[0].y });
    Ok(curves)
}

fn gathered<'a>(plot: &Plot, curves: &'a [Curve], chains: Vec<Chain>, kinds: Vec<MarkerKind>) -> Vec<Found<'a>> {
    let paths: Vec<Pixel> = chains.iter().flat_map(Chain::path).collect();
    let places: Vec<Pixel> = chains.iter().flat_map(|chain| &chain.markers).map(|it| it.at).collect();
    let size = chains.first().map_or(0.0, |chain| chain.markers[0].look.size);
    let (straight, near, bodies) =
        (Vicinity::new(&paths, STRAIGHT), Vicinity::new(&paths, NEAR), Vicinity::new(&places, 0.7 * size + 2.0));
    let is_joined: Vec<bool> = (0..kinds.len()).map(|kind| chains.iter().any(|it| it.kind == kind)).collect();
    let has_curves = !curves.is_empty() || !chains.is_empty();
    // At the first and the last marker a curve may go on along the error bar.
    let ends: Vec<f64> =
        chains.iter().flat_map(|it| [it.markers.first(), it.markers.last()]).flatten().map(|it| it.at.x).collect();
    let is_on_last_bar = |at: Pixel| ends.iter().any(|end| (end - at.x).abs() < STRAIGHT);
    let of_chain = |Chain { kind, markers, hidden, look }| Found {
        curve: None,
        traced: None,
        hidden: hidden.into_iter().map(|index| markers[index].at).collect(),
        kind: Some(MarkerKind { markers, ..kinds[kind].clone() }),
        line: Some(look.unwrap_or_default()),
    };
    let mut found: Vec<Found> = chains.into_iter().map(of_chain).collect();
    for curve in curves.iter().filter(|it| {
        share(&it.path, |&at| straight.holds(at) || bodies.holds(at) || is_on_last_bar(at))
            < if it.corners().is_some() { 0.999 } else { 0.9 }
    }) {
        let own = Vicinity::new(&curve.path, NEAR);
        let passed =
            |it: &Found| it.kind.as_ref().map_or(0.0, |kind| share(&kind.markers, |marker| own.holds(marker.at)));
        match least(found.iter_mut().filter(|it| it.curve.is_none()), |it| -passed(it)).filter(|it| passed(it) > 0.8) {
            Some(marked) => marked.curve = Some(curve),
            None if curve.corners().is_none() && share(&curve.path, |&at| near.holds(at)) > 0.65 => {}
            None => found.push(Found {
                curve: Some(curve),
                traced: None,
                kind: None,
                hidden: vec![],
                line: Some(curve.look),
            }),
        }
    }
    let most = kinds.iter().map(|kind| kind.markers.len()).max().unwrap_or(0);
    let sureness = |kind: &MarkerKind| quantile(kind.markers.iter().map(|it| it.sureness), 0.75).unwrap_or(0.0);
    let surest = kinds.iter().chain(found.iter().filter_map(|it| it.kind.as_ref())).map(sureness).fold(0.0, f64::max);
    let is_series = |kind: &MarkerKind, is_joined: bool| {
        let is_told = kind.entry.is_some() && !is_joined || kind.look.original.is_some() || plot.request.like.is_some();
        // Beside plain markers, a kind of only faint ones is specks, dots of the grid or heads of arrows.
        let is_faint = sureness(kind) < 0.52 && sureness(kind) < 0.75 * surest;
        let evidence = kind.markers.iter().filter(|_| !is_faint).map(|it| it.sureness).sum::<f64>();
        let needed = if is_joined {
            2.5
        } else if has_curves && plot.beneath.is_empty() || most > 12 {
            1.7
        } else if most > 4 && plot.beneath.is_empty() {
            0.8
        } else {
            0.6
        };
        !kind.markers.is_empty() && (is_told || evidence > needed) && !plot.is_asked_for(SeriesKind::Curve)
    };
    // Points run along X, but down the rows of a forest plot.
    let has_rows = plot.has_rows();
    for (mut kind, _) in kinds.into_iter().zip(is_joined).filter(|(kind, is_joined)| is_series(kind, *is_joined)) {
        if kind.look.original.is_none() || plot.request.like.is_some() {
            sort_by_number(&mut kind.markers, |it| if has_rows { it.at.y } else { it.at.x });
        }
        // A rounded or fitted line and the markers on it are named together.
        let passed = |it: &Found| {
            it.curve.map_or(0.0, |curve| {
                share(kind.markers.iter().take(40), |marker| nearest(&curve.path, marker.at).1 < NEAR)
            })
        };
        match least(found.iter_mut().filter(|it| it.kind.is_none()), |it| -passed(it))
            .filter(|it| passed(it) > 0.8 && kind.markers.len() > 2)
        {
            Some(line) => line.kind = Some(kind),
            None => found.push(Found { curve: None, traced: None, kind: Some(kind), hidden: vec![], line: None }),
        }
    }
    found
}

/// How unlike an entry's sample a series is.
fn misfit(line: Option<LineLook>, marker: Option<MarkerLook>, entry: &Entry) -> f64 {
    let lines = line
        .filter(|look| look.count > 0)
        .zip(entry.line)
        .map(|(own, shown)| own.hue_difference(&shown).midpoint(own.difference(&shown).min(2.5)));
    let markers = marker
        .zip(entry.marker)
        .map(|(own, shown)| own.difference(&MarkerLook { size: own.size.midpoint(shown.size), ..shown }));
    let lacking = 0.5 * f64::from(marker.is_some() != entry.marker.is_some())
        + 0.25 * f64::from(line.is_some() != entry.line.is_some());
    let by_color = || {
        let color = marker.map(|it| it.color).or(line.map(|it| it.color)).unwrap_or_default();
        0.4 + crate::raster::color_difference(color, entry.line.map_or(entry.filling.color, |it| it.color))
    };
    lacking
        + lines
            .zip(markers)
            .map(|(lines, markers)| 0.35 * lines + 0.75 * markers)
            .or(lines)
            .or(markers)
            .unwrap_or_else(by_color)
}

fn names(plot: &Plot, found: &[Found]) -> Vec<Option<Phrase>> {
    let costs = |it: &Found| {
        let (line, marker) =
            (it.line, it.kind.as_ref().map(|kind| MarkerLook::usual(kind.markers.iter().map(|it| it.look))));
        let size = it.curve.map_or(0.0, |curve| curve.own)
            + it.kind.as_ref().map_or(0.0, |kind| 30.0 * kind.markers.len() as f64);
        let is_sorted_to = |index: usize| it.kind.as_ref().is_some_and(|kind| kind.entry == Some(index));
        let cost = |(index, entry): (usize, &&Entry)| {
            misfit(line, marker, entry) - 0.3 * f64::from(is_sorted_to(index))
                + 0.4 * (1.0 - size / plot.panel.plot.x.length()).max(0.0)
        };
        plot.entries.iter().enumerate().map(cost).collect::<Vec<_>>()
    };
    let most = match plot.beneath.is_empty() {
        true if found.len() == plot.entries.len() => 4.0,
        true => 2.2,
        false => 0.9,
    };
    let named = assigned(&found.iter().map(costs).collect::<Vec<_>>(), most);
    if named.iter().any(Option::is_some) || found.len() < 2 {
        return named.into_iter().map(|entry| entry.map(|it| plot.entries[it].name.clone())).collect();
    }
    labels_at_curves(plot, found)
}

/// Without a legend, a curve's name may stand at its end or beside it.
fn labels_at_curves(plot: &Plot, found: &[Found]) -> Vec<Option<Phrase>> {
    let is_name = |text: &str| text.chars().any(char::is_alphanumeric) && !text.contains(['*', '<']);
    let words: Vec<_> = plot.notes.iter().filter(|word| is_name(word.text()) && !word.outline.is_upright()).collect();
    let costs = |it: &Found| {
        let joined = || {
            it.kind
                .iter()
                .filter(|_| it.line.is_some())
                .flat_map(|kind| &kind.markers)
                .map(|it| it.at)
                .collect::<Vec<_>>()
        };
        let path = it.curve.map_or_else(|| subdivided(&joined(), 2.0), |curve| curve.path.clone());
        let cost = |bounds: Rect, height: f64| {
            let Some(&end) = path.last() else { return f64::MAX };
            let start = Pixel::new(bounds.x.from, bounds.y.middle());
            let beside = bounds.distance(path[nearest(&path, bounds.middle()).0]) / height + 1.0;
            beside.min(((start.x - end.x).abs() * 0.4 + (start.y - end.y).abs()) / height)
        };
        words.iter().map(|word| cost(word.bounds(), word.outline.height)).collect::<Vec<_>>()
    };
    let named = assigned(&found.iter().map(costs).collect::<Vec<_>>(), 3.2);
    // Words beside only a few of the curves are notes.
    let are_names = share(&named, Option::is_some) > 0.6 && words.len() <= 2 * found.len();
    named.into_iter().map(|word| Phrase::of(vec![words[word.filter(|_| are_names)?]])).collect()
}

/// Traces the longest first, and leaves out what then turns out to be part of another, such as its loops.
fn trace_curves(plot: &Plot, found: &mut Vec<Found>, left_over: &mut Vec<(Pixel, f64)>) -> Result<(), Stopped> {
    /// Among more curves the tracer would search them all for each.
    const CROWD: usize = 10;
    let mut order: Vec<(usize, &Curve)> =
        found.iter().enumerate().filter_map(|(index, it)| Some((index, it.curve?))).collect();
    sort_by_number(&mut order, |(_, curve)| -curve.own);
    let ignore: Vec<_> = plot
        .foreign
        .iter()
        .filter(|it| it.shared_area(plot.panel.room) > 0.0)
        .map(|&it| plot.scene.sheet.region(it))
        .collect();
    let progress = (order.len() <= CROWD).then_some(plot.progress);
    let traces = order.par_iter().map(|(_, curve)| plot.scene.traced(curve, plot.panel.room, ignore.clone(), progress));
    let (mut passed, mut gained) = (Vicinity::new(&[], NEAR), Vicinity::new(&[], NEAR));
    let mut kept: Vec<(LineLook, Vicinity)> = Vec::new();
    for (&(index, curve), traced) in order.iter().zip(traces.collect::<Result<Vec<_>, _>>()?) {
        let is_loop =
            share(&curve.path, |&at| gained.holds(at)) >= 0.5 && share(&curve.path, |&at| passed.holds(at)) >= 0.9;
        let is_double = kept.iter().any(|(look, body)| {
            look.hue_difference(&curve.look) < 0.5 && share(&curve.path, |&at| body.holds(at)) > 0.97
        });
        if curve.corners().is_some() || !is_loop && !is_double {
            let (own, path) = (
                Vicinity::new(&curve.path, NEAR),
                traced.trace.path.iter().map(|&at| plot.scene.sheet.view.to_raster(at)),
            );
            gained.add(&path.clone().filter(|&at| !own.holds(at)).collect::<Vec<_>>());
            let path: Vec<Pixel> = path.collect();
            passed.add(&path);
            kept.push((curve.look, Vicinity::new(&path, 0.6 * curve.look.width() + 1.0)));
            found[index].traced = Some(traced);
        }
    }
    found.retain(|it| it.traced.is_some() || it.kind.is_some());
    left_over.retain(|(at, _)| !passed.holds(*at));
    Ok(())
}

fn add_curve(proposal: &mut Proposal, plot: &Plot, curve: &Curve, traced: &Traced, name: Option<&Phrase>) {
    let geometry = Geometry::Path(Box::new(traced.marks.clone()), traced.trace.clone());
    let series = proposal.add(plot, name, curve.look.color, SeriesKind::Curve, geometry);
    proposal.doubts.extend(traced.contested.map(|at| Kind::CloseCall.about(Subject::Series(series)).at(at)));
    let width = plot.panel.plot.x.length();
    for &(at, length) in curve.hidden.iter().filter(|(_, length)| *length > LONG_HIDDEN * width) {
        proposal.doubt(
            plot,
            Kind::Hidden { length: (length * plot.scene.sheet.view.scale()) as u32 },
            Subject::Series(series),
            at,
        );
    }
    if curve.sureness < SURE {
        proposal.doubt(plot, Kind::UnsureCurve, Subject::Series(series), curve.path[curve.path.len() / 2]);
    }
    proposal.ink += curve.own * curve.sureness;
}
