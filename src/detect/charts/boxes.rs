//! Box plots, upright or lying.

use super::groups::{Member, sorted};
use super::slots::{Search, is_as_wide, is_value_axis, usual_width};
use super::{Plot, Proposal};
use crate::detect::reading::{BoxAndWhiskers, Geometry, SeriesKind};
use crate::detect::scene::{Block, Column, Filling, Map, Part, Peak};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::progress::Stopped;
use crate::raster::by_lightness;
use crate::sequence::{least, mean, share};

const PARTS: [Part; 5] = [Part::Low, Part::Q1, Part::Median, Part::Q3, Part::High];
/// A part is a doubt unless it leads any other place for it by these odds.
const CLEAR_LEAD: f64 = 0.35;
/// Places that are closer than this are one.
const SAME: f64 = 2.5;
/// The odds of a part that is not seen, and so lies on its neighbour.
const UNSEEN: f64 = 0.02;
/// Where the map takes less than this share of the blocks for boxes, none are looked for.
const LEAST_BOXES: f64 = 0.12;

struct Found {
    rect: Rect,
    /// Along the axis of values, to the right or upward.
    places: [f64; 5],
    /// For each, by how much it is likelier than any other place.
    leads: [f64; 5],
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let is_own = |block: &&Block| plot.shows(block.rect.middle()) && block.rect.area() < 0.5 * plot.panel.plot.area();
    let blocks: Vec<Block> = plot.scene.blocks.iter().filter(is_own).copied().collect();
    let (mut proposal, is_asked_for) = (Proposal::default(), plot.is_asked_for(SeriesKind::Boxes));
    let Some(axis) = least(Axis::BOTH, |&axis| -merit(plot, &blocks, axis))
        .filter(|_| is_asked_for || share(&blocks, |it| it.box_odds > 0.3) > LEAST_BOXES)
    else {
        return Ok(proposal);
    };
    let odds = |column: &Column| mean(PARTS.map(|part| column.best_odds(part))).unwrap_or(0.0);
    let slots = Search { plot, axis, baseline: None, odds }.slots(&blocks);
    plot.progress.reach(0.75)?;
    let found: Vec<Found> = slots.held.iter().filter_map(|column| measured(plot, column, axis)).collect();
    // A bar with its error bar has no line within it, and no whisker at its foot.
    let is_box = |it: &Found| {
        let is_apart = |part: usize| (it.places[part] - it.places[part + 1]).abs() > SAME;
        is_apart(0) && is_apart(3) || is_apart(1) && is_apart(2) && it.leads[2] > CLEAR_LEAD
    };
    if share(&found, is_box) < 0.3 {
        return Ok(proposal);
    }
    let member = |it: &Found| Member { span: it.rect[axis.other()], filling: Filling::of(it.rect, &plot.scene.sheet) };
    let members: Vec<Member> = found.iter().map(member).collect();
    let sorted = sorted(plot, axis.other(), &members);
    let numbers = plot.scales.along(axis).numbers.as_ref();
    let is_backward = numbers.is_some_and(|it| (it.value_at(1.0) > it.value_at(0.0)) != (axis == Axis::X));
    for (entry, own) in &sorted.series {
        let place = |index: usize, part: usize| axis.place(found[index].places[part], members[index].span.middle());
        let one = |&index: &usize| {
            let [low, q1, median, q3, high] =
                std::array::from_fn(|part| plot.at(place(index, if is_backward { 4 - part } else { part })));
            let label = sorted.categories.all[sorted.category[index]].1.as_ref().map(|name| name.text.clone());
            BoxAndWhiskers { low, q1, median, q3, high, label }
        };
        let color = by_lightness(own.iter().map(|&index| members[index].filling.color).collect(), 0.5);
        let geometry = Geometry::Boxes(axis, own.iter().map(one).collect());
        let series = proposal.add(plot, entry.map(|it| &it.name), color, SeriesKind::Boxes, geometry);
        for (point, &index) in own.iter().enumerate() {
            let leads = found[index].leads;
            if let Some(part) = least(0..PARTS.len(), |&part| leads[part]).filter(|&part| leads[part] < CLEAR_LEAD) {
                let kind = match PARTS[part] {
                    Part::Median => Kind::UnsureMedian,
                    Part::Low | Part::High => Kind::UnsureWhisker,
                    _ => Kind::FaintEdge,
                };
                proposal.doubt(plot, kind, Subject::Point(series, point), place(index, part));
            }
        }
    }
    let empty = (0..sorted.categories.all.len()).filter(|category| !sorted.category.contains(category));
    let missing = slots.unsure.iter().map(|it| it.span.middle()).chain(empty.map(|it| sorted.categories.all[it].0));
    let mut places = missing.map(|middle| axis.place(plot.panel.plot[axis].middle(), middle));
    if let Some(at) = places.find(|&at| plot.shows(at)) {
        proposal.doubt(plot, Kind::MissingBox, Subject::Series(0), at);
    }
    let are_boxes = if is_asked_for { 1.0 } else { mean(blocks.iter().map(|it| it.box_odds)).unwrap_or(0.0) };
    let ink = |it: &Found| {
        let has_whiskers = [0, 3].iter().all(|&part| (it.places[part] - it.places[part + 1]).abs() > SAME);
        2.0 * (it.rect.x.length() + it.rect.y.length()) * (0.7 * are_boxes + 0.6 * f64::from(has_whiskers))
    };
    proposal.ink = found.iter().map(ink).sum();
    proposal.areas = found.iter().map(|it| it.rect).collect();
    proposal.categories = Some((axis.other(), sorted.categories));
    Ok(proposal)
}

/// How much speaks for values along an axis: whiskers along it, one width across it, and its labels.
fn merit(plot: &Plot, blocks: &[Block], axis: Axis) -> f64 {
    let has_whisker = |block: &Block, end: f64| {
        let at = axis.place(block.rect[axis].at(end) + 8.0 * (end - 0.5), block.rect[axis.other()].middle());
        plot.scene.maps.odds_near(Map::Whisker, at, 2) > 0.3
    };
    let width = usual_width(blocks, axis).unwrap_or(0.0);
    1.5 * share(blocks, |block| has_whisker(block, 0.0) || has_whisker(block, 1.0))
        + 0.7 * share(blocks, |block| is_as_wide(block.rect[axis.other()], width))
        + 0.7 * is_value_axis(plot, axis)
}

/// The likeliest five places that are in order. `way` is that in which they follow each other.
fn likeliest(column: &Column, way: f64, shows: impl Fn(f64) -> bool) -> Option<[Peak; 5]> {
    let seen = |part: Part| column.peaks(part).iter().copied().filter(|it| shows(it.at)).take(4);
    let mut ways: Vec<(f64, Vec<Peak>)> = vec![(0.0, Vec::new())];
    for part in PARTS {
        let unseen = PARTS.into_iter().filter_map(|it| seen(it).next()).map(|it| Peak { odds: UNSEEN, ..it });
        let longer = |peak: Peak| {
            let is_before = |it: &&(f64, Vec<Peak>)| it.1.last().is_none_or(|last| (peak.at - last.at) * way > -SAME);
            let (cost, peaks) = least(ways.iter().filter(is_before), |it| it.0)?;
            Some((cost - peak.odds.ln(), [peaks, &[peak][..]].concat()))
        };
        ways = seen(part).chain(unseen).filter_map(longer).collect();
    }
    least(ways, |it| it.0)?.1.try_into().ok()
}

fn measured(plot: &Plot, column: &Column, axis: Axis) -> Option<Found> {
    let (scene, span, way) = (plot.scene, column.span, if axis == Axis::X { 1.0 } else { -1.0 });
    let peaks = likeliest(column, way, |at| plot.shows(axis.place(at, span.middle())))?;
    let [low, q1, median, q3, high] = peaks.map(|it| it.at);
    let hinge = |at: f64, other: f64| scene.edge(axis.other(), span.grown(-1.5), at, (other - at) / 2.0);
    let (q1, q3) = (hinge(q1, q3), hinge(q3, q1));
    let hinges = Interval::between(q1, q3);
    let [q1, q3] = if way > 0.0 { hinges.ends() } else { [hinges.to, hinges.from] };
    let median = scene.line(axis.other(), span.grown(-0.27 * span.length()), median).clamp(hinges.from, hinges.to);
    let whisker = |at: f64, hinge: f64, way: f64| match (at - hinge) * way > 1.0 {
        true => scene.tip(axis, span.middle(), at, way),
        false => hinge,
    };
    let lead = |part: usize| {
        let is_own = |it: &Peak| (it.at - peaks[part].at).abs() <= SAME;
        let (own, others): (Vec<Peak>, Vec<Peak>) = column.peaks(PARTS[part]).iter().partition(|it| is_own(it));
        own.iter().map(|it| it.odds).sum::<f64>() - others.first().map_or(0.0, |it| it.odds)
    };
    Some(Found {
        rect: Rect::along(axis, hinges, span),
        places: [whisker(low, q1, -way), q1, median, q3, whisker(high, q3, way)],
        leads: std::array::from_fn(lead),
    })
}
