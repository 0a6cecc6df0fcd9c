//! The long straight lines of a sheet that are no data: axes, frames and grids.

use super::Scene;
use super::gauge::SLACK;
use super::maps::Map;
use crate::extent::Interval;
use crate::geometry::Axis;
use crate::raster::{Raster, Touch, apart, by_lightness, components};
use crate::sequence::{mean, median, share, sort_by_number};

const SHORTEST: f64 = 28.0;
/// Pieces of one line are at most this far apart.
const WIDEST_GAP: f64 = 14.0;
const MOST: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rule {
    /// The axis that it runs along.
    pub axis: Axis,
    pub span: Interval,
    pub across: f64,
    /// Whether it is an axis or a side of a frame, and not of the grid.
    pub is_axis: bool,
}

pub fn rules(scene: &Scene) -> Vec<Rule> {
    let level = scene.maps.map(Map::Axis).clone().added(scene.maps.map(Map::Grid));
    let upright = level.transposed();
    let mut rules = Vec::new();
    for (axis, map) in [(Axis::X, level), (Axis::Y, upright)] {
        let mut found =
            joined(joined(pieces(&map, axis, scene)).into_iter().map(|rule| prolonged(rule, scene)).collect());
        found.retain(|rule| rule.span.length() >= SHORTEST);
        sort_by_number(&mut found, |rule| -rule.span.length() * if rule.is_axis { 10.0 } else { 1.0 });
        rules.extend(found.into_iter().take(MOST).map(|rule| {
            let seen = scene.stripe(axis, rule.span, rule.across, SLACK - 0.7).map(|stripe| stripe.across);
            Rule { across: seen.or(scene.drawn_line(axis, rule.span, rule.across)).unwrap_or(rule.across), ..rule }
        }));
    }
    rules
}

/// Of the lines that run along the rows of this map.
fn pieces(map: &Raster, axis: Axis, scene: &Scene) -> Vec<Rule> {
    /// A line that crosses is narrower than this.
    const SHORTEST_RUN: usize = 9;
    let mut long = Raster::blank(map.width, map.height);
    for (from, to) in map.levels.chunks(map.width).zip(long.levels.chunks_mut(map.width)) {
        let mut start = 0;
        for run in from.chunk_by(|a, b| (*a > 90) == (*b > 90)) {
            if run[0] > 90 && run.len() >= SHORTEST_RUN {
                to[start..][..run.len()].copy_from_slice(run);
            }
            start += run.len();
        }
    }
    let thin = components(&long, Touch::Corners, |level| level > 0).into_iter().filter(|it| it.bounds.height() < 12);
    let rule = |piece: crate::raster::Component| {
        let across = mean(piece.pixels().map(|(_, y)| f64::from(y) + 0.5))?;
        let span = Interval::between(piece.bounds.left.into(), piece.bounds.right.into());
        let odds = |map: Map, along: f64| scene.maps.odds(map, axis.place(along, across));
        let is_axis = share(span.spread(20), |along| odds(Map::Axis, along) > odds(Map::Grid, along)) > 0.45;
        Some(Rule { axis, span, across, is_axis })
    };
    thin.filter_map(rule).collect()
}

/// An axis as far as its ink goes. The map is apt to lose it at the feet of bars.
fn prolonged(rule: Rule, scene: &Scene) -> Rule {
    if !rule.is_axis || rule.span.length() < SHORTEST {
        return rule;
    }
    let color = |along: f64, aside: f64| scene.sheet.color(rule.axis.place(along, rule.across + aside));
    let level = |along: f64| {
        f64::from(apart(color(along, 0.0), color(along, -4.0)).max(apart(color(along, 0.0), color(along, 4.0))))
    };
    let Some(usual) = median(rule.span.spread(15).map(level)).filter(|&usual| usual > 20.0) else { return rule };
    let own = by_lightness(rule.span.spread(15).map(|along| color(along, 0.0)).collect(), 0.5);
    let contrast = apart(own, scene.sheet.paper);
    let is_inked = |along: f64| level(along) > 0.45 * usual || apart(color(along, 0.0), own) < 0.3 * contrast;
    let end = |from: f64, way: f64| {
        let inked = (0..5000).take_while(|&step| is_inked(from + way * (f64::from(step) + 0.5))).count() as f64;
        // A tick goes on from its axis too.
        from + way * if inked > WIDEST_GAP { inked } else { 0.0 }
    };
    Rule { span: Interval::between(end(rule.span.from, -1.0), end(rule.span.to, 1.0)), ..rule }
}

/// With the pieces that continue each other made one.
fn joined(mut pieces: Vec<Rule>) -> Vec<Rule> {
    sort_by_number(&mut pieces, |piece| piece.span.from);
    let mut rules: Vec<Rule> = Vec::new();
    for piece in pieces.into_iter().take(20 * MOST) {
        let goes_on =
            |rule: &&mut Rule| (rule.across - piece.across).abs() < 1.6 && piece.span.from - rule.span.to < WIDEST_GAP;
        match rules.iter_mut().find(goes_on) {
            Some(rule) => {
                let longer = if rule.span.length() > piece.span.length() { *rule } else { piece };
                *rule = Rule { span: rule.span.union(piece.span), ..longer };
            }
            None => rules.push(piece),
        }
    }
    rules
}
