//! Box plots, upright or lying.

use super::bars::{is_value_axis, usual_width};
use super::groups::{Member, sorted};
use super::{Plot, Proposal};
use crate::detect::reading::{BoxAndWhiskers, Geometry, SeriesKind};
use crate::detect::scene::{Block, Map, SLACK};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::progress::Stopped;
use crate::raster::{Touch, apart, by_lightness, components};
use crate::sequence::{least, mean, quantile, share, sort_by_number};

/// Below these odds the map shows no median, and the surest end is no whisker's.
const MEDIAN: f64 = 0.12;
const WHISKER: f64 = 0.2;
/// The least step of colour that is a line, and the widest gap of a dashed whisker.
const LINE: f32 = 30.0;
const DASH_GAP: usize = 15;

struct Found {
    block: Block,
    /// Along the axis of values, in the order of the sheet.
    places: [f64; 5],
    has_median: bool,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let is_own = |block: &&Block| plot.shows(block.rect.middle()) && block.rect.area() < 0.5 * plot.panel.plot.area();
    let blocks: Vec<Block> = plot.scene.blocks.iter().filter(is_own).copied().collect();
    let mut proposal = Proposal::default();
    let Some(axis) = least(Axis::BOTH, |&axis| -merit(plot, &blocks, axis)).filter(|_| !blocks.is_empty()) else {
        return Ok(proposal);
    };
    let mut bodies = bodies(plot, blocks, axis);
    bodies.extend(flat_boxes(plot, &bodies, axis));
    sort_by_number(&mut bodies, |block| block.rect[axis.other()].middle());
    let found: Vec<Found> = bodies.into_iter().map(|block| measured(plot, block, axis)).collect();
    let is_box = |it: &Found| it.has_median || it.places[0] < it.places[1] && it.places[3] < it.places[4];
    if found.is_empty() || share(&found, is_box) < 0.3 {
        return Ok(proposal);
    }
    let members: Vec<Member> =
        found.iter().map(|it| Member { span: it.block.rect[axis.other()], filling: it.block.filling }).collect();
    let sorted = sorted(plot, axis.other(), &members);
    let rises =
        plot.scales.along(axis).numbers.as_ref().map_or(axis == Axis::X, |it| it.value_at(1.0) > it.value_at(0.0));
    for (entry, own) in &sorted.series {
        let one = |&index: &usize| {
            let mut places = found[index].places.map(|place| plot.at(axis.place(place, members[index].span.middle())));
            if !rises {
                places.reverse();
            }
            let [low, q1, median, q3, high] = places;
            let label = sorted.categories.all[sorted.category[index]].1.as_ref().map(|name| name.text.clone());
            BoxAndWhiskers { low, q1, median, q3, high, label }
        };
        let color = by_lightness(own.iter().map(|&index| members[index].filling.color).collect(), 0.5);
        let series = proposal.add(
            plot,
            entry.map(|it| &it.name),
            color,
            SeriesKind::Boxes,
            Geometry::Boxes(axis, own.iter().map(one).collect()),
        );
        for (point, it) in own.iter().map(|&index| &found[index]).enumerate().filter(|(_, it)| !it.has_median) {
            proposal.doubt(plot, Kind::HiddenMedian, Subject::Point(series, point), it.block.rect.middle());
        }
    }
    let empty = (0..sorted.categories.all.len()).find(|category| !sorted.category.contains(category));
    let fewest =
        sorted.series.iter().enumerate().find(|(_, (_, own))| {
            sorted.series.len() > 1 && own.len() + 1 == sorted.categories.all.len() && own.len() > 1
        });
    if let Some(category) = empty
        .or(fewest
            .and_then(|(_, (_, own))| (0..=own.len()).find(|it| own.iter().all(|&own| sorted.category[own] != *it))))
    {
        let at = axis.place(plot.panel.plot[axis].middle(), sorted.categories.all[category].0);
        proposal.doubts.extend(
            plot.shows(at)
                .then(|| Kind::MissingBox.about(Subject::Series(fewest.map_or(0, |it| it.0))).at(plot.at(at))),
        );
    }
    let ink = |it: &Found| {
        let has_whiskers = it.places[0] < it.places[1] && it.places[3] < it.places[4];
        let sureness = if plot.is_asked_for(SeriesKind::Boxes) { 1.0 } else { it.block.sureness * it.block.box_odds };
        2.0 * (it.block.rect.x.length() + it.block.rect.y.length()) * (0.7 * sureness + 0.6 * f64::from(has_whiskers))
    };
    proposal.ink = found.iter().map(ink).sum();
    proposal.areas = found.iter().map(|it| it.block.rect).collect();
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
    let alike = share(blocks, |block| (block.rect[axis.other()].length() - width).abs() < 2.0 + 0.08 * width);
    1.5 * share(blocks, |block| has_whisker(block, 0.0) || has_whisker(block, 1.0))
        + 0.7 * alike
        + 0.7 * is_value_axis(plot, axis)
}

/// The boxes, each of the blocks that make it up.
fn bodies(plot: &Plot, mut blocks: Vec<Block>, axis: Axis) -> Vec<Block> {
    let (across, width) = (axis.other(), usual_width(&blocks, axis).unwrap_or(0.0));
    // A box whose hinges are on its median is only that line.
    let medians = components(plot.scene.maps.map(Map::Median), Touch::Corners, |level| level > 70);
    let lines = medians
        .iter()
        .map(|it| Rect::from(it.bounds))
        .filter(|it| it[axis].length() < 6.0 && it[across].length() > 0.7 * width && plot.shows(it.middle()));
    let flat = |line: Rect| Block {
        sureness: 0.5,
        box_odds: 1.0,
        rect: Rect::along(axis, line[axis].grown(-3.0), line[across]),
        ..plot.scene.block(line)
    };
    sort_by_number(&mut blocks, |block| -block.rect.area() * block.sureness * (0.3 + block.box_odds));
    let mut bodies: Vec<Block> = Vec::new();
    for block in blocks.into_iter().chain(lines.map(flat)) {
        let own = block.rect[across];
        // A whisker's stem or a row of dots may part a box lengthwise.
        let is_half = |body: &&mut Block| {
            let both = body.rect[across].union(own).length();
            (both - width).abs() < 3.0
                && own.length() < 0.7 * width
                && body.rect[across].length() < 0.7 * width
                && body.rect[axis].overlap(block.rect[axis]) > 0.0
        };
        if let Some(body) = bodies.iter_mut().find(is_half) {
            body.rect = body.rect.union(block.rect);
            continue;
        }
        match bodies
            .iter_mut()
            .find(|body| body.rect[across].overlap(own) > 0.4 * own.length().min(body.rect[across].length()))
        {
            Some(body) => {
                let gap = Interval::between(body.rect[axis].middle(), block.rect[axis].middle());
                let gap = Interval::between(
                    gap.from.max(body.rect[axis].to.min(block.rect[axis].to)),
                    body.rect[axis].from.max(block.rect[axis].from),
                );
                let has_sides = || {
                    body.rect[across]
                        .ends()
                        .iter()
                        .all(|&side| plot.scene.stripe(axis, gap.grown(-1.5), side, 1.5).is_some())
                };
                let is_near = body.rect[axis].overlap(block.rect[axis]) > -7.0;
                if own.length() > 0.4 * body.rect[across].length() && (is_near || has_sides()) {
                    body.rect[axis] = body.rect[axis].union(block.rect[axis]);
                }
            }
            None if own.length() > 0.35 * width && block.sureness > 0.3 => bodies.push(block),
            None => {}
        }
    }
    // One half of a box may be missing from the map.
    for (body, patch) in (0..bodies.len()).flat_map(|body| plot.scene.patches.iter().map(move |patch| (body, patch))) {
        let rect = bodies[body].rect;
        let is_flush = [0.0, 1.0].iter().all(|&end| (patch[across].at(end) - rect[across].at(end)).abs() < 3.5);
        if is_flush && patch[axis].overlap(rect[axis]) > -5.0 && plot.shows(patch.middle()) {
            bodies[body].rect[axis] = rect[axis].union(plot.scene.block(*patch).rect[axis]);
        }
    }
    bodies
}

/// Where a category has no box, a line as wide as a box is one whose hinges are too close to tell apart.
fn flat_boxes(plot: &Plot, bodies: &[Block], axis: Axis) -> Vec<Block> {
    let (across, categories) = (axis.other(), &plot.scales.along(axis.other()).categories);
    let offset = |body: &Block| {
        categories.nearest(body.rect[across].middle()).map(|it| body.rect[across].middle() - categories.all[it].0)
    };
    let Some((width, model)) = usual_width(bodies, axis).zip(bodies.first()) else { return Vec::new() };
    if share(bodies, |body| offset(body).is_some_and(|offset| offset.abs() < 0.3 * width)) < 0.8 {
        return Vec::new();
    }
    let flat = |middle: f64| {
        let level = |place: f64, aside: f64| {
            let color = |off: f64| plot.scene.sheet.color(axis.place(place + off, middle + aside));
            f64::from(apart(color(0.0), color(-6.0)).min(apart(color(0.0), color(6.0))))
        };
        let weakest =
            |place: f64, asides: &[f64]| asides.iter().map(|&aside| level(place, aside)).fold(f64::MAX, f64::min);
        let merit = |place: f64| {
            weakest(place, &[-0.36, -0.2, 0.2, 0.36].map(|it| it * width))
                - weakest(place, &[-1.0, 1.0].map(|it| it * (0.5 * width + 5.0)))
        };
        let place = least(plot.panel.plot[axis].steps(), |&place| -merit(place))
            .filter(|&place| merit(place) > 2.0 * f64::from(LINE))?;
        let inked = Interval::of(Interval::around(place, 5.0).spread(20).filter(|&it| merit(it) > 0.5 * merit(place)))?;
        Some(Block { rect: Rect::along(axis, inked.grown(-0.7), Interval::around(middle, width / 2.0)), ..*model })
    };
    let is_empty = |middle: &f64| bodies.iter().all(|body| body.rect[across].distance(*middle) > 0.0);
    categories
        .all
        .iter()
        .map(|it| it.0)
        .filter(is_empty)
        .filter_map(flat)
        .filter(|it| plot.shows(it.rect.middle()))
        .collect()
}

fn measured(plot: &Plot, block: Block, axis: Axis) -> Found {
    let (hinges, median) = (block.rect[axis], median(plot, block.rect, axis));
    let bulk = |hinge: f64| {
        let stripe = plot.scene.stripe(axis.other(), block.rect[axis.other()].grown(-2.0), hinge, SLACK);
        stripe.map_or(0.0, |it| it.width * it.strength)
    };
    let boldest = || least(hinges.ends(), |&hinge| -bulk(hinge)).unwrap_or(hinges.middle());
    let [low, high] =
        [(hinges.from, -1.0), (hinges.to, 1.0)].map(|(hinge, way)| whisker(plot, block.rect, axis, hinge, way));
    let places = [low, hinges.from, median.unwrap_or_else(boldest), hinges.to, high];
    Found { block, places, has_median: median.is_some() || hinges.length() < 6.0 }
}

/// The line across a box that the map and the pixels speak for most.
fn median(plot: &Plot, rect: Rect, axis: Axis) -> Option<f64> {
    let (scene, hinges, across) = (plot.scene, rect[axis], rect[axis.other()]);
    let middle = across.grown(-0.27 * across.length());
    let odds = |place: f64| {
        mean(middle.spread(12).map(|at| scene.maps.odds(Map::Median, axis.place(place, at)))).unwrap_or(0.0)
    };
    let color = |place: f64, at: f64| scene.sheet.color(axis.place(place, at));
    let step = |place: f64| {
        let step = |at: f64| {
            let (before, own, after) = (color(place - 2.0, at), color(place, at), color(place + 2.0, at));
            f64::from(apart(before, own).min(apart(after, own)).max(0.5 * apart(before, after)))
        };
        quantile(across.grown(-0.12 * across.length() - 1.0).spread(10).map(step), 0.3).unwrap_or(0.0)
    };
    let merit = |place: f64| match hinges.grown(-2.6).contains(place) {
        true => odds(place) + (step(place) / 400.0).min(0.3),
        // The map is apt to take a hinge for the median, and seldom the other way round.
        false => 0.4 * odds(place),
    };
    let rough = least(hinges.grown(1.0).spread(2 * hinges.length() as usize + 4), |&place| -merit(place))
        .filter(|&place| merit(place) > MEDIAN)?;
    Some(scene.stripe(axis.other(), middle, rough, SLACK).map_or(rough, |it| it.across).clamp(hinges.from, hinges.to))
}

/// Where the whisker ends that leaves a hinge this way.
fn whisker(plot: &Plot, rect: Rect, axis: Axis, hinge: f64, way: f64) -> f64 {
    let (scene, middle, width) = (plot.scene, rect[axis.other()].middle(), rect[axis.other()].length());
    let color = |length: f64, aside: f64| scene.sheet.color(axis.place(hinge + way * length, middle + aside));
    let is_line = |length: f64, aside: f64| {
        [2.5, 4.0]
            .iter()
            .any(|off| [-off, *off].iter().all(|off| apart(color(length, aside), color(length + off, aside)) > LINE))
    };
    // A cap is wider than a dot, and does not go on as a grid line does.
    let is_cap = |length: f64| {
        let reach = (0.17 * width).max(3.5);
        [-reach, -0.6 * reach, 0.6 * reach, reach].iter().all(|&aside| is_line(length, aside))
            && ![-1.0, 1.0].iter().all(|side| is_line(length, side * (0.5 * width + 5.0)))
    };
    let is_stem = |length: f64| {
        let stands_out =
            |aside: f64| [-4.5, 4.5].iter().all(|off| apart(color(length, aside), color(length, aside + off)) > LINE);
        [-1.0, 0.0, 1.0].into_iter().any(stands_out)
    };
    let (mut length, mut inked, mut caps) = (2.5, 0.0, Vec::new());
    while length - inked < DASH_GAP as f64 && plot.panel.room.contains(axis.place(hinge + way * length, middle)) {
        caps.extend((is_cap(length) && (inked > 0.0 || length < 7.0)).then_some(length));
        inked = if is_stem(length) { length } else { inked };
        length += 1.0;
    }
    let cap_odds = |length: f64| scene.maps.odds_near(Map::Cap, axis.place(hinge + way * length, middle), 2);
    let stem_odds = |from: f64| {
        mean((0..12).map(|step| {
            scene.maps.odds_near(Map::Whisker, axis.place(hinge + way * (from + f64::from(step)), middle), 1)
        }))
    };
    let seen = scene
        .arm_ends(axis.place(hinge, middle), axis, way, 1.0, DASH_GAP)
        .into_iter()
        .filter(|end| end.sureness > WHISKER)
        .map(|end| end.length);
    // Outliers, brackets and letters go on where it ends, but its stem does not.
    let merit = |&length: &f64| {
        let is_capped = caps.iter().any(|cap| (cap - length).abs() < 2.0);
        cap_odds(length) + 0.6 * f64::from(is_capped)
            - 0.7 * stem_odds(length + 4.0).unwrap_or(0.0)
            - 0.25 * caps.iter().filter(|&&cap| cap < length - 5.0).count().min(3) as f64
    };
    let best = least(seen.chain(caps.iter().copied()), |length| -merit(length));
    best.map_or(hinge, |length| scene.stroke_end(axis, middle, hinge + way * length, way))
}
