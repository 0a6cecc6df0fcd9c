//! The curves of a plot. The network's map of them is thinned to a web (`web`), which is shared out among routes
//! (`routes`) by their looks (`look`). Each is then followed by its own ink (`onward`).

mod look;
mod mask;
mod onward;
mod routes;
mod web;

pub use self::look::LineLook;

use self::web::{End, Web, reversed};
use super::{Map, Marker, Scene};
use crate::extent::Rect;
use crate::geometry::{Pixel, Region};
use crate::progress::{Progress, Stopped};
use crate::raster::{Bounds, apart};
use crate::sequence::{least, quantile, share, sort_by_number};
use crate::trace::polyline::{Vicinity, heading, length, nearest, subdivided};
use crate::trace::{self, Controls, DoubtKind, Marks, Trace, TraceError};

/// A shorter line, as a share of the plot's width, is an arrow or the like.
const SHORTEST: f64 = 0.1;
/// Lines that are closer than this cannot be told apart.
const TOUCHING: f64 = 4.0;
/// A tracer that takes more steps is lost among other ink.
const PATIENCE: u32 = 40_000;

#[derive(Clone, Debug)]
pub struct Curve {
    /// Its middle line to about a pixel.
    pub path: Vec<Pixel>,
    pub look: LineLook,
    /// How much of it no other curve has, in pixels.
    pub own: f64,
    /// That it is a curve at all, from 0 to 1.
    pub sureness: f64,
    /// Where it runs into another curve near its start or end, and was taken to go on with that, and for how far.
    pub hidden: Vec<(Pixel, f64)>,
    /// The corners that a file gives it, and its exact trace.
    pub(super) drawn: Option<(Vec<Pixel>, Trace)>,
}

impl Curve {
    pub fn corners(&self) -> Option<&[Pixel]> {
        self.drawn.as_ref().map(|(corners, _)| &corners[..])
    }

    fn is_colored(&self) -> bool {
        self.look.is_colored()
    }

    pub fn bounds(&self) -> Rect {
        Rect::of(self.path.iter().copied()).unwrap_or_default()
    }
}

pub struct Traced {
    pub marks: Marks,
    pub trace: Trace,
    /// Where the tracer would go another way.
    pub contested: Option<Pixel>,
}

#[derive(Default)]
pub struct Curves {
    pub found: Vec<Curve>,
    /// What looks like a curve and is in none: the middle and the length of each bit.
    pub left_over: Vec<(Pixel, f64)>,
}

impl Scene {
    /// Among the places in the room around a plot that `shows`. The markers there each come with the number of their kind,
    /// and `samples` are the lines that a legend shows.
    pub fn curves(
        &self,
        [plot, room]: [Rect; 2],
        shows: &dyn Fn(Pixel) -> bool,
        markers: &[(Marker, usize)],
        samples: &[LineLook],
        progress: &Progress,
    ) -> Result<Curves, Stopped> {
        if let Some(drawn) =
            self.art.as_ref().map(|art| art.curves(self, room, shows)).filter(|it| !it.found.is_empty())
        {
            return Ok(drawn);
        }
        let Some(part) = Bounds::from(room).intersection(self.maps.map(Map::Curve).bounds()) else {
            return Ok(Curves::default());
        };
        let web = Web::new(self, mask::mask(self, part, plot, shows, markers.len() > 2), part.corner(), markers);
        let (routes, left) = routes::routes(&web, progress)?;
        let curve = |route: routes::Route| {
            let path = web.path_through(&route.pieces);
            let sureness = quantile(path.iter().map(|&at| self.maps.odds_near(Map::Curve, at, 1)), 0.8).unwrap_or(0.0);
            Curve { path, look: route.style.look, own: route.own, sureness, hidden: Vec::new(), drawn: None }
        };
        let shortest = SHORTEST * plot.x.length();
        let is_long = |curve: &Curve| {
            curve.bounds().longer_side() > shortest
                && curve.own > 0.6 * shortest
                && curve.sureness > if curve.bounds().shorter_side() < TOUCHING { 0.6 } else { 0.3 }
        };
        let (mut found, short): (Vec<Curve>, Vec<Curve>) =
            joined(self, routes.into_iter().map(curve).collect()).into_iter().partition(is_long);
        let boldest = found.iter().map(|curve| curve.look.peak).fold(0.0, f64::max);
        found.retain(|curve| curve.look.peak > 0.6 * boldest || !self.is_rim_of_band(curve));
        drop_doubles(&mut found);
        if let Some(field) =
            (!found.is_empty() || !samples.is_empty()).then(|| onward::Field::new(self, plot, shows)).flatten()
        {
            field.prolong(&mut found);
            field.seek(&mut found, samples);
        }
        found.iter_mut().for_each(|curve| self.reach_tips(curve, plot, markers, shows));
        (0..found.len()).for_each(|index| go_on_hidden(&mut found, index));
        let traced = Vicinity::new(&found.iter().flat_map(|curve| curve.path.clone()).collect::<Vec<_>>(), TOUCHING);
        let bits = left.into_iter().map(|piece| &web.pieces[piece].path).chain(short.iter().map(|curve| &curve.path));
        let bits = bits.map(|path| path.iter().copied().filter(|&at| !traced.holds(at)).collect::<Vec<_>>());
        let left_over = bits.filter_map(|bit| Some((*bit.get(bit.len() / 2)?, bit.len() as f64))).collect();
        Ok(Curves { found, left_over })
    }

    /// Whether a line's colour is at a place, or a step to either side of it.
    fn has_ink_of(&self, look: &LineLook, at: Pixel, step: Pixel) -> bool {
        [at, at - step, at + step]
            .into_iter()
            .any(|at| apart(self.sheet.color(at), look.color) < 0.55 * look.peak as f32)
    }

    fn is_rim_of_band(&self, curve: &Curve) -> bool {
        let is_rim = |index: usize| {
            let [one, other] =
                [-4.5, 4.5].map(|aside| curve.path[index] + heading(&curve.path, index, 4).normal() * aside);
            apart(self.sheet.color(one), self.sheet.color(other)) > 0.2 * curve.look.peak as f32
        };
        share((0..curve.path.len()).step_by(5), is_rim) > 0.6
    }

    /// The map fades at the ends of a curve, which goes on to the marker there or as far as its ink does.
    fn reach_tips(&self, curve: &mut Curve, plot: Rect, markers: &[(Marker, usize)], shows: &dyn Fn(Pixel) -> bool) {
        let farthest = if curve.look.drawn < 0.9 { 24 } else { 200 };
        for _ in 0..2 {
            let End { at, heading, .. } = End::of(&curve.path, 1);
            let is_ahead = |it: &&Marker| {
                let step = it.at - at;
                (0.0..it.look.size + 8.0).contains(&step.dot(heading))
                    && step.cross(heading).abs() < 0.35 * it.look.size + 1.0
            };
            let is_inked = |step: &usize| {
                let place = at + heading * (*step as f64 + 0.5 * curve.look.width());
                let is_on_rule = |further: f64| {
                    [Map::Axis, Map::Grid].iter().any(|&map| self.maps.odds(map, place + heading * further) > 0.5)
                };
                shows(place)
                    && self.has_ink_of(&curve.look, place, heading.normal() * 0.7)
                    && (curve.is_colored() || ![0.0, 3.0, 6.0].into_iter().all(is_on_rule))
            };
            let gap = if curve.look.drawn < 0.9 { 8 } else { 2 };
            let inked = (1..farthest)
                .take_while(|&step| plot.grown(1.0).contains(at + heading * step as f64) || !plot.contains(at))
                .filter(is_inked)
                .fold(0, |last, step| if step <= last + gap { step } else { last });
            let marker = least(markers.iter().map(|it| &it.0).filter(is_ahead), |it| it.at.distance(at));
            curve.path.extend(
                subdivided(&[at, marker.map_or(at + heading * inked as f64, |it| it.at)], 1.0).into_iter().skip(1),
            );
            curve.path.reverse();
        }
    }

    /// A curve in the picture at its full resolution, with the marks from which the tracer would find it again.
    /// With `progress` the tracer gives a second opinion, which knows narrow peaks and loops better.
    pub fn traced(
        &self,
        curve: &Curve,
        plot: Rect,
        ignore: Vec<Region>,
        progress: Option<&Progress>,
    ) -> Result<Traced, Stopped> {
        let route: Vec<Pixel> = curve.path.iter().map(|&at| self.sheet.to_picture(at)).collect();
        let likeness = |part: &[Pixel]| {
            LineLook::along(&self.sheet, part, |_| true).map_or(f64::MAX, |it| it.difference(&curve.look))
        };
        let parts = curve.path.chunks(30).step_by(1 + curve.path.len() / 900);
        let clearest = least(parts, |part| likeness(part) + 0.02 * (30 - part.len()) as f64).unwrap_or(&curve.path);
        let inked = least(clearest.iter().skip(clearest.len() / 3).take(10), |&&at| {
            apart(self.sheet.color(at), curve.look.color).into()
        });
        let (start, end, color_at) =
            (route.first().copied(), route.last().copied(), inked.map(|&at| self.sheet.to_picture(at)));
        let marks = Marks { start, end, color_at, within: Some(self.sheet.region(plot)), ignore, ..Marks::default() };
        let second = match progress
            .filter(|_| curve.drawn.is_none())
            .map(|it| trace::trace(&self.sheet.picture, &marks, Controls::default(), &it.limited_part(PATIENCE)))
        {
            Some(Err(TraceError::Stopped(stopped))) if progress.is_some_and(Progress::is_stopped) => {
                return Err(stopped);
            }
            tried => tried.and_then(Result::ok),
        };
        let reach = (TOUCHING + curve.look.width() / 2.0) * self.sheet.view.scale();
        let left_out = |trace: &Trace| {
            let passed = Vicinity::new(&trace.path, reach);
            route.iter().copied().filter(|&at| !passed.holds(at)).collect::<Vec<_>>()
        };
        // What the tracer adds must be drawn, and not as frame or grid.
        let own = Vicinity::new(&route, reach);

        let strays = |trace: &Trace| {
            let is_drawn = |at: Pixel| {
                let at = self.sheet.view.to_raster(at);
                let odds = |maps: &[Map]| maps.iter().map(|&map| self.maps.odds_near(map, at, 2)).fold(0.0, f64::max);
                odds(&[Map::Curve, Map::Whisker, Map::Marker]) > odds(&[Map::Axis, Map::Tick]).max(0.1)
                    || curve.is_colored() && self.has_ink_of(&curve.look, at, Pixel::new(0.7, 0.0))
            };
            let added = || trace.path.iter().filter(|&&at| !own.holds(at));
            added().nth(8).is_some()
                && (share(added(), |&at| is_drawn(at)) < 0.6
                    || trace
                        .doubts
                        .iter()
                        .any(|it| matches!(it.kind, DoubtKind::Rule | DoubtKind::Turn | DoubtKind::Gap(_))))
        };
        let second = second.filter(|trace| !strays(trace));
        let missed = second.as_ref().map(left_out).unwrap_or_default();
        let (is_same, is_close) = (missed.len() < 4 + route.len() / 100, missed.len() < route.len() / 6);
        let is_sure =
            |trace: &Trace| trace.doubts.iter().all(|it| matches!(it.kind, DoubtKind::Spur | DoubtKind::Tangle));
        let (trace, contested) = match (&curve.drawn, second) {
            (Some((_, trace)), _) => (trace.clone(), None),
            (_, Some(trace))
                if is_same && trace.doubts.iter().all(|it| it.kind != DoubtKind::MissedEnd)
                    || is_close && is_sure(&trace) =>
            {
                (Trace { doubts: Vec::new(), ..trace }, None)
            }
            (_, other) => {
                let (color, width) =
                    (self.sheet.true_color(curve.look.color), curve.look.width() * self.sheet.view.scale());
                let is_furniture = |at: Pixel| {
                    let odds = |map: Map| self.maps.odds_near(map, self.sheet.view.to_raster(at), 1);
                    odds(Map::Axis).max(odds(Map::Grid)) > odds(Map::Curve).max(0.2)
                };
                (
                    trace::along(&self.sheet.picture, &route, &marks, (color, width), &is_furniture),
                    missed.first().copied().filter(|_| other.is_some() && !is_same),
                )
            }
        };
        Ok(Traced {
            marks: Marks { start: trace.path.first().copied(), end: trace.path.last().copied(), ..marks },
            trace,
            contested,
        })
    }
}

/// With those made one that end in one place and look alike, as the halves of a loop do.
fn joined(scene: &Scene, mut curves: Vec<Curve>) -> Vec<Curve> {
    loop {
        let ends = || (0..curves.len()).flat_map(|index| [(index, 0), (index, 1)]);
        let pairs = ends().flat_map(|one| ends().filter(move |other| other.0 < one.0).map(move |other| (one, other)));
        let cost = |((one, side), (other, other_side)): ((usize, usize), (usize, usize))| {
            let (end, other_end) = (End::of(&curves[one].path, side), End::of(&curves[other].path, other_side));
            let (gap, looks) = (end.at.distance(other_end.at), [curves[one].look, curves[other].look]);
            // The flanks of a narrow peak are one ridge on the map, which only one of them gets.
            let is_flank = || {
                let places = (1..12).map(|step| end.at.lerp(other_end.at, f64::from(step) / 12.0));
                (end.at.x - other_end.at.x).abs() < 3.0 * TOUCHING
                    && curves[one].bounds().x.overlap(curves[other].bounds().x) < 3.0 * TOUCHING
                    && share(places, |at| scene.has_ink_of(&looks[0], at, Pixel::new(1.0, 0.0))) > 0.85
            };
            // Two curves that start in one point meet at an angle, and the halves of a loop do not.
            let fits = match side == other_side {
                true => {
                    gap < 2.0 * TOUCHING
                        && end.heading.dot(other_end.heading) < 0.3
                        && end.heading.x.abs().max(other_end.heading.x.abs()) < 0.8
                }
                false => gap < 2.0 * TOUCHING || gap < 6.0 * TOUCHING && end.bend(other_end) < 1.2 || is_flank(),
            };
            (fits && looks[0].hue_difference(&looks[1]) < 1.0)
                .then(|| (gap + 5.0 * looks[0].difference(&looks[1]), one, side, other, other_side))
        };
        let Some((_, one, side, other, other_side)) = least(pairs.filter_map(cost), |it| it.0) else { return curves };
        let (next, first) = (curves.remove(one), &mut curves[other]);
        let head = if other_side == 1 { first.path.clone() } else { reversed(&first.path) };
        let path = [head, if side == 0 { next.path } else { reversed(&next.path) }].concat();
        first.path =
            trace::polyline::subdivided(&if path[0].x > path[path.len() - 1].x { reversed(&path) } else { path }, 1.5);
        first.own += next.own;
    }
}

/// A very wide line may have several ridges on the map.
fn drop_doubles(curves: &mut Vec<Curve>) {
    sort_by_number(curves, |curve| -curve.own);
    let mut kept: Vec<(LineLook, Vicinity)> = Vec::new();
    curves.retain(|curve| {
        let is_of = |(look, near): &(LineLook, Vicinity)| {
            look.hue_difference(&curve.look) < 0.5 && share(&curve.path, |&at| near.holds(at)) > 0.8
        };
        let is_new = !kept.iter().any(is_of);
        kept.extend(
            (is_new && curve.look.width() > 2.0 * TOUCHING)
                .then(|| (curve.look, Vicinity::new(&curve.path, curve.look.width()))),
        );
        is_new
    });
}

/// Curves often start or end together, and then one hides the others.
fn go_on_hidden(curves: &mut [Curve], index: usize) {
    for side in [0, 1, 0, 1] {
        let end = End::of(&curves[index].path, side);
        let rest = |other: &Curve| {
            let (at, distance) = nearest(&other.path, end.at + end.heading * 2.0);
            let along = heading(&other.path, at, 6).dot(end.heading);
            let rest = if side == 1 { other.path[at..].to_vec() } else { reversed(&other.path[..=at]) };
            let goes_on = rest[rest.len() - 1].x * (2.0 * side as f64 - 1.0) > end.at.x * (2.0 * side as f64 - 1.0);
            let reach = TOUCHING + (other.look.width() + curves[index].look.width()) / 2.0;
            // A curve that only crosses there hides nothing, unless it ends too.
            let runs_along = along * (2.0 * side as f64 - 1.0) > 0.75 || rest.len() < 25;
            (distance < reach && goes_on && runs_along && rest.len() > 2)
                .then_some((distance - 4.0 * along.abs(), rest))
        };
        let mut rests: Vec<_> =
            curves.iter().enumerate().filter(|(other, _)| *other != index).filter_map(|(_, it)| rest(it)).collect();
        sort_by_number(&mut rests, |(cost, _)| *cost);
        let Some((_, rest)) = rests.into_iter().next() else { continue };
        let curve = &mut curves[index];
        curve.hidden.push((end.at, length(&rest)));
        let whole = if side == 1 { [curve.path.clone(), rest] } else { [reversed(&rest), curve.path.clone()] }.concat();
        curve.path = trace::polyline::subdivided(&whole, 1.5);
    }
}
