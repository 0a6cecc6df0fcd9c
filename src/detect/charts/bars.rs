//! Bars: upright or lying, grouped, stacked or floating, and histograms.

use super::groups::{ALIKE, Member, Sorted, sorted};
use super::{Plot, Proposal, error_bars};
use crate::detect::reading::{Bar, Geometry, SeriesKind};
use crate::detect::scene::{Block, Filling, Rule};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::progress::Stopped;
use crate::raster::{apart, by_lightness};
use crate::sequence::{least, mean, median, share, sort_by_number};

/// Sides that are this close are on one line.
const FLUSH: f64 = 3.5;

/// A bar, or a part of a stacked one.
#[derive(Clone, Copy)]
struct Part {
    member: Member,
    /// Along the axis of values: where it starts unless that is the baseline, and where it ends.
    base: Option<f64>,
    end: f64,
    /// Whether nothing is stacked on it.
    is_outermost: bool,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let is_own = |block: &&Block| plot.shows(block.rect.middle()) && block.rect.area() < 0.6 * plot.panel.plot.area();
    let blocks: Vec<Block> = plot.scene.blocks.iter().filter(is_own).copied().collect();
    let stands = Axis::BOTH.into_iter().filter_map(|axis| Some((axis, baseline(plot, &blocks, axis)?)));
    let Some((axis, (baseline, _))) = least(stands, |(_, (_, merit))| -merit) else { return Ok(Proposal::default()) };
    let (columns, strays) = columns(plot, completed(plot, blocks, axis, baseline), axis, baseline);
    let mut parts = parts(plot, &columns, axis, baseline);
    let is_histogram = is_histogram(plot, &parts, axis.other());
    parts = if is_histogram { binned(plot, parts, axis) } else { parts };
    let mut proposal = Proposal::default();
    if parts.is_empty() {
        return Ok(proposal);
    }
    let members = |parts: &[Part]| parts.iter().map(|part| part.member).collect::<Vec<_>>();
    let mut sorted = sorted(plot, axis.other(), &members(&parts));
    if !is_histogram && parts.iter().any(|part| part.base.is_none()) {
        add_low_bars(plot, &mut parts, &mut sorted, axis, baseline);
    }
    let places = |part: &Part| {
        (axis.place(part.end, part.member.span.middle()), (part.end - part.base.unwrap_or(baseline)).signum())
    };
    let errors = error_bars::of_bars(
        plot,
        axis,
        &parts.iter().map(|it| it.is_outermost.then(|| places(it))).collect::<Vec<_>>(),
    );
    for (entry, own) in &sorted.series {
        let bar = |&index: &usize| {
            let Part { member: Member { span, .. }, base, end, .. } = parts[index];
            let name =
                sorted.categories.all[sorted.category[index]].1.as_ref().filter(|_| !is_histogram || sorted.is_named);
            Bar {
                end: plot.at(axis.place(end, span.middle())),
                base: base.map(|base| plot.at(axis.place(base, span.middle()))),
                edges: is_histogram.then(|| span.ends().map(|edge| plot.at(axis.place(end, edge)))),
                errors: errors[index],
                label: name.map(|name| name.text.clone()),
            }
        };
        let color = by_lightness(own.iter().map(|&index| parts[index].member.filling.color).collect(), 0.5);
        let geometry = Geometry::Bars(axis, own.iter().map(bar).collect());
        proposal.add(plot, entry.map(|entry| &entry.name), color, SeriesKind::Bars, geometry);
    }
    doubt(plot, &mut proposal, &parts, &sorted, (axis, baseline), &strays);
    let sureness =
        |block: &Block| if plot.is_asked_for(SeriesKind::Bars) { 1.0 } else { block.sureness * (1.0 - block.box_odds) };
    let standing = 0.5 + 0.7 * share(&columns, |column| column.iter().any(|block| touches(block, axis, baseline)));
    proposal.ink = standing
        * columns
            .iter()
            .flatten()
            .map(|it| 2.0 * (it.rect.x.length() + it.rect.y.length()) * sureness(it))
            .sum::<f64>();
    proposal.areas = columns.iter().flatten().map(|block| block.rect).collect();
    proposal.categories = (!is_histogram).then_some((axis.other(), sorted.categories));
    Ok(proposal)
}

fn touches(block: &Block, axis: Axis, line: f64) -> bool {
    block.rect[axis].ends().iter().any(|end| (end - line).abs() < FLUSH)
}

/// The width that most of the blocks have, by their length.
pub(super) fn usual_width(blocks: &[Block], axis: Axis) -> Option<f64> {
    let width = |block: &Block| block.rect[axis.other()].length();
    let support = |own: f64| {
        blocks
            .iter()
            .filter(|it| (width(it) - own).abs() < 2.0 + 0.08 * own)
            .map(|it| it.rect.area().powf(0.7) * it.sureness)
            .sum::<f64>()
    };
    least(blocks.iter().take(300).map(width), |&own| -support(own))
}

/// How much the labels speak for values along this axis.
pub(super) fn is_value_axis(plot: &Plot, axis: Axis) -> f64 {
    let agreement = |axis: Axis| plot.scales.along(axis).numbers.as_ref().map_or(0.0, |numbers| numbers.agreement);
    let is_given =
        plot.request.calibration.as_ref().and_then(|it| it.lone_axis()).is_some_and(|(given, _)| given == axis);
    agreement(axis) - agreement(axis.other()) + 0.2 * f64::from(is_given) + 0.15 * f64::from(axis == Axis::Y)
}

/// The line that bars along an axis would stand on, and how much speaks for them.
fn baseline(plot: &Plot, blocks: &[Block], axis: Axis) -> Option<(f64, f64)> {
    let (side, width) = (plot.panel.side(axis.other()), usual_width(blocks, axis)?);
    let zero = plot.scales.along(axis).numbers.as_ref().map(|numbers| numbers.position_of(0.0));
    let foot = plot.panel.plot[axis].at(f64::from(axis == Axis::Y));
    let standing = |line: f64| share(blocks, |block| touches(block, axis, line));
    let merit = |line: f64| {
        let is_at = |place: f64| f64::from((place - line).abs() < FLUSH);
        standing(line) + 0.6 * zero.map_or(0.0, is_at) + 0.3 * is_at(side.across) + 0.2 * is_at(foot)
    };
    let line = least(blocks.iter().take(300).flat_map(|block| block.rect[axis].ends()), |&line| -merit(line))?;
    let feet = blocks.iter().flat_map(|block| block.rect[axis].ends()).filter(|end| (end - line).abs() < FLUSH);
    let line = zero.filter(|zero| (zero - line).abs() < FLUSH).or(median(feet))?;
    let alike = share(blocks, |block| (block.rect[axis.other()].length() - width).abs() < 2.0 + 0.08 * width);
    Some((line, standing(line) + alike + 0.7 * is_value_axis(plot, axis)))
}

/// With the patches that are as wide as the bars and stand on the baseline or on one of them, and without the
/// ground between two bars and the grid.
fn completed(plot: &Plot, mut blocks: Vec<Block>, axis: Axis, baseline: f64) -> Vec<Block> {
    let (scene, across, frame) = (plot.scene, axis.other(), plot.panel.plot);
    let far_end = frame[axis].at(if baseline > frame[axis].middle() { 0.04 } else { 0.96 });
    let ground =
        by_lightness(frame[across].spread(25).map(|at| scene.sheet.color(axis.place(far_end, at))).collect(), 0.6);
    let is_ground = |block: &Block| {
        let far = block.rect[axis].at(f64::from(block.rect[axis].middle() > baseline));
        let is_grid = |rule: &Rule| {
            rule.axis == across
                && (rule.across - far).abs() < 2.0
                && rule.span.length() > 1.8 * block.rect[across].length()
        };
        let is_at_tick =
            plot.panel.side(axis).labels.iter().any(|it| (it.tick.unwrap_or(it.position) - far).abs() < 2.0);
        let has_grid = scene.rules.iter().any(|rule| !rule.is_axis && rule.axis == across);
        let is_closed = scene.stripe(across, block.rect[across].grown(-2.0), far, 2.0).is_some();
        apart(block.filling.color, ground) < 14.0
            && block.sureness < 0.75
            && (scene.rules.iter().any(is_grid) || is_at_tick && has_grid || !is_closed)
    };
    blocks.retain(|block| !is_ground(block));
    let Some(width) = usual_width(&blocks, axis) else { return blocks };
    let is_alike =
        |rect: &&Rect| (rect[across].length() - width).abs() < 3.5 + 0.05 * width && plot.shows(rect.middle());
    let mut patches: Vec<Block> =
        scene.patches.iter().filter(is_alike).map(|&rect| Block { sureness: 0.3, ..scene.block(rect) }).collect();
    patches.retain(|patch| !is_ground(patch));
    sort_by_number(&mut patches, |patch| patch.rect[axis].distance(baseline));
    for patch in patches {
        let is_under = |block: &Block| {
            (block.rect[across].middle() - patch.rect[across].middle()).abs() < 2.5
                && block.rect[axis].overlap(patch.rect[axis]) > -FLUSH
        };
        let is_inked = apart(patch.filling.color, ground) >= 14.0;
        if touches(&patch, axis, baseline) || is_inked && blocks.iter().any(is_under) {
            blocks.push(patch);
        }
    }
    blocks
}

/// The blocks that stand one upon another, in order along the axis of categories, and those that fit in nowhere.
fn columns(plot: &Plot, mut blocks: Vec<Block>, axis: Axis, baseline: f64) -> (Vec<Vec<Block>>, Vec<Block>) {
    let (across, width) = (axis.other(), usual_width(&blocks, axis).unwrap_or(0.0));
    sort_by_number(&mut blocks, |block| (block.rect[across].length() - width).abs());
    let (mut columns, mut strays) = (Vec::<Vec<Block>>::new(), Vec::new());
    for block in blocks {
        let (own, is_narrow) = (block.rect[across], block.rect[across].length() < 0.55 * width - 1.0);
        let shares = |column: &&mut Vec<Block>| {
            column[0].rect[across].overlap(own) > 0.5 * own.length().min(column[0].rect[across].length())
        };
        match columns.iter_mut().find(shares) {
            Some(column) if !is_narrow && own.length() < 1.6 * column[0].rect[across].length() => column.push(block),
            Some(_) => {}
            None if is_narrow => strays.push(block),
            None => columns.push(vec![block]),
        }
    }
    let stands = |column: &[Block]| column.iter().any(|block| touches(block, axis, baseline));
    if share(&columns, |column| stands(column)) > 0.5 {
        // The middle of a wide white bar may not show on the map, but its sides lead down to the baseline.
        let leads_down = |block: &Block| {
            let (below, sides) =
                (Interval::between(block.rect[axis].middle(), baseline).grown(-3.0), block.rect[across].ends());
            let is_filled = Filling::of(Rect::along(axis, below, block.rect[across]), &plot.scene.sheet);
            sides.iter().all(|&side| plot.scene.stripe(axis, below, side, 1.5).is_some())
                || is_filled.difference(&block.filling) < ALIKE && apart(is_filled.color, plot.scene.sheet.paper) > 30.0
        };
        strays.extend(columns.extract_if(.., |column| !stands(column) && !column.iter().any(leads_down)).flatten());
    }
    sort_by_number(&mut columns, |column| column[0].rect[across].middle());
    columns.iter_mut().for_each(|column| sort_by_number(column, |block| (block.rect[axis].middle() - baseline).abs()));
    (columns, strays)
}

fn parts(plot: &Plot, columns: &[Vec<Block>], axis: Axis, baseline: f64) -> Vec<Part> {
    let far = |block: &Block| block.rect[axis].at(f64::from(block.rect[axis].middle() > baseline));
    let near = |block: &Block| block.rect[axis].at(f64::from(block.rect[axis].middle() <= baseline));
    let differs =
        |a: &Block, b: &Block| a.filling.difference(&b.filling) > ALIKE * a.filling.weight.min(b.filling.weight).sqrt();
    let is_stack = |column: &Vec<Block>| {
        column.windows(2).any(|pair| differs(&pair[0], &pair[1]) && (near(&pair[1]) - far(&pair[0])).abs() < FLUSH)
    };
    let are_stacked = share(columns, is_stack) > if plot.entries.len() > 1 { 0.25 } else { 0.45 };
    let float = share(columns, |column| column.iter().any(|block| touches(block, axis, baseline))) <= 0.5;
    let breaks = &plot.panel.side(axis).breaks;
    let mut parts = Vec::new();
    for column in columns {
        let span =
            least(column, |block| -block.rect.area()).map_or(Interval::default(), |block| block.rect[axis.other()]);
        for way in [-1.0, 1.0] {
            let mut own: Vec<(Block, Part)> = Vec::new();
            for block in column.iter().filter(|block| ((block.rect[axis].middle() - baseline) * way).is_sign_positive())
            {
                let part = Part {
                    member: Member { span, filling: block.filling },
                    base: None,
                    end: far(block),
                    is_outermost: false,
                };
                let Some((largest, last)) = own.last_mut() else {
                    own.push((*block, Part { base: float.then(|| near(block)), ..part }));
                    continue;
                };
                let gap = Interval::between(last.end, near(block));
                let has_sides =
                    || span.ends().iter().all(|&side| plot.scene.stripe(axis, gap.grown(-1.5), side, 1.5).is_some());
                let is_filled = || {
                    Filling::of(Rect::along(axis, gap, span), &plot.scene.sheet).difference(&block.filling) < ALIKE
                        && apart(block.filling.color, plot.scene.sheet.paper) > 30.0
                };
                if gap.length() > 2.0 * FLUSH
                    && !breaks.iter().any(|it| it.overlap(gap) > 0.0)
                    && !has_sides()
                    && !is_filled()
                {
                    continue;
                }
                if are_stacked && differs(largest, block) {
                    last.end = if gap.length() < 2.0 * FLUSH { gap.middle() } else { gap.at(f64::from(way > 0.0)) };
                    let base = Some(last.end);
                    own.push((*block, Part { base, ..part }));
                } else {
                    *largest = if block.rect.area() > largest.rect.area() { *block } else { *largest };
                    (last.end, last.member.filling) = (part.end, largest.filling);
                }
            }
            own.last_mut().into_iter().for_each(|(_, part)| part.is_outermost = true);
            parts.extend(own.into_iter().map(|(_, part)| part));
        }
    }
    // What shows on the other side of the baseline is the thickness of the axis.
    let has_other =
        |part: &Part, parts: &[Part]| parts.iter().any(|it| it.member.span == part.member.span && it.end != part.end);
    let all = parts.clone();
    parts.retain(|part| {
        (part.end - baseline).abs() > FLUSH
            || !has_other(part, &all)
            || part.base.is_some()
            || (part.end < baseline) == (axis == Axis::Y)
    });
    // A floating bar ends at its higher value.
    for part in parts.iter_mut().filter(|part| float && part.is_outermost) {
        if let Some(base) = part.base.filter(|&base| (base < part.end) == (axis == Axis::Y)) {
            (part.base, part.end) = (Some(part.end), base);
        }
    }
    parts
}

/// Whether bars of one filling touch each other on an axis of numbers.
fn is_histogram(plot: &Plot, parts: &[Part], axis: Axis) -> bool {
    let touch = |pair: &[Part]| {
        (pair[1].member.span.from - pair[0].member.span.to).abs() < 4.5
            && pair[0].member.filling.difference(&pair[1].member.filling) < ALIKE
    };
    let is_given = plot.request.calibration.as_ref().is_some_and(|it| it.lone_axis().is_none());
    let scale = plot.scales.along(axis);
    (scale.numbers.is_some() || is_given && scale.categories.all.is_empty())
        && parts.len() > 3
        && share(parts.windows(2), touch) > 0.6
}

/// With neighbours of one height, which show no edge between them, parted into bins.
fn binned(plot: &Plot, mut parts: Vec<Part>, axis: Axis) -> Vec<Part> {
    // The edge between two bins shows best where the higher stands out.
    for at in 1..parts.len() {
        let (one, other) = (parts[at - 1], parts[at]);
        if (other.member.span.from - one.member.span.to).abs() < 4.5 {
            let (rough, step) =
                (one.member.span.to.midpoint(other.member.span.from), Interval::between(one.end, other.end));
            let depth = if (one.end < other.end) == (axis == Axis::Y) { -4.0 } else { 4.0 };
            let edge = if step.length() > 4.0 { plot.scene.side(axis, step.grown(-1.5), rough, depth) } else { rough };
            (parts[at - 1].member.span.to, parts[at].member.span.from) = (edge, edge);
        }
    }
    let rough = median(parts.iter().map(|part| part.member.span.length())).unwrap_or(1.0).max(1.0);
    let bins = |part: Part| {
        let span = part.member.span;
        let count = (span.length() / rough).round().max(1.0);
        let bin = move |at: usize| Interval::between(span.at(at as f64 / count), span.at((at + 1) as f64 / count));
        (0..count as usize).map(move |at| Part { member: Member { span: bin(at), ..part.member }, ..part })
    };
    parts.into_iter().flat_map(bins).collect()
}

/// Measures the bars that are too low for the map, in the places where their series would have them. Where nothing
/// shows, the only series of a chart has a zero, and one of several has a gap.
fn add_low_bars(plot: &Plot, parts: &mut Vec<Part>, sorted: &mut Sorted, axis: Axis, baseline: f64) {
    let (is_alone, is_stacked) = (sorted.series.len() == 1, parts.iter().any(|part| part.base.is_some()));
    let is_zero = plot
        .scales
        .along(axis)
        .numbers
        .as_ref()
        .is_none_or(|numbers| (numbers.position_of(0.0) - baseline).abs() < FLUSH);
    let way = if share(&*parts, |part| part.end < baseline) >= 0.5 { -1.0 } else { 1.0 };
    for (_, own) in sorted.series.iter_mut().filter(|_| !is_stacked) {
        let offset =
            median(own.iter().map(|&it| parts[it].member.span.middle() - sorted.categories.all[sorted.category[it]].0));
        let model = parts[own[0]].member;
        for (category, (position, name)) in sorted.categories.all.iter().enumerate() {
            let span = Interval::around(position + offset.unwrap_or(0.0), model.span.length() / 2.0);
            let is_free = parts.iter().all(|part| part.member.span.overlap(span) < 0.4 * span.length());
            if !is_free
                || name.is_none()
                || own.iter().any(|&it| sorted.category[it] == category)
                || !plot.shows(axis.place(baseline, span.middle()))
            {
                continue;
            }
            let level = |height: f64| {
                by_lightness(
                    span.grown(-1.5)
                        .spread(7)
                        .map(|at| plot.scene.sheet.color(axis.place(baseline + way * height, at)))
                        .collect(),
                    0.5,
                )
            };
            let inked = |height: &f64| {
                apart(level(*height), level(9.0)) > 0.45 * apart(model.filling.color, level(9.0)).max(90.0)
            };
            let height =
                (2..32).map(|step| 0.25 * f64::from(step)).take_while(inked).last().filter(|&height| height > 1.6);
            // A zero where there is ink would be a wrong number.
            let is_blank = span
                .grown(3.0)
                .spread(40)
                .all(|at| apart(plot.scene.sheet.color(axis.place(baseline + way * 11.0, at)), level(11.0)) < 40.0)
                && apart(level(11.0), model.filling.color) > 14.0;
            if height.is_some() || is_alone && is_zero && sorted.is_named && is_blank {
                own.insert(own.partition_point(|&it| sorted.category[it] < category), parts.len());
                parts.push(Part {
                    member: Member { span, ..model },
                    base: None,
                    end: baseline + way * height.unwrap_or(0.0),
                    is_outermost: false,
                });
                sorted.category.push(category);
            }
        }
    }
}

fn doubt(
    plot: &Plot,
    proposal: &mut Proposal,
    parts: &[Part],
    sorted: &Sorted,
    (axis, baseline): (Axis, f64),
    strays: &[Block],
) {
    let width = mean(parts.iter().map(|part| part.member.span.length())).unwrap_or(0.0);
    let is_much = |block: &&Block| block.sureness > 0.7 && block.rect.shorter_side() > (0.3 * width).max(4.0);
    if let Some(stray) = least(strays.iter().filter(is_much), |block| -block.rect.area()) {
        proposal.doubt(plot, Kind::LeftOver, Subject::Figure, stray.rect.middle());
    }
    // Where the others have a bar, a place that is not blank holds one that was missed.
    for (series, (_, own)) in
        sorted.series.iter().enumerate().filter(|(_, it)| 2 * it.1.len() >= sorted.categories.all.len())
    {
        let offset =
            median(own.iter().map(|&it| parts[it].member.span.middle() - sorted.categories.all[sorted.category[it]].0))
                .unwrap_or(0.0);
        let missing =
            (0..sorted.categories.all.len()).filter(|category| own.iter().all(|&it| sorted.category[it] != *category));
        let mut places = missing.map(|category| axis.place(baseline, sorted.categories.all[category].0 + offset));
        if let Some(at) = places.find(|&at| plot.shows(at) && sorted.is_named) {
            proposal.doubt(plot, Kind::MissingBar, Subject::Series(series), at);
        }
    }
    let limit = plot.panel.plot[axis];
    for (series, (_, own)) in sorted.series.iter().enumerate() {
        let is_cut = |part: &Part| {
            limit.ends().iter().any(|end| (end - part.end).abs() < 1.0 && (end - baseline).abs() > FLUSH)
                && part.base.is_none()
        };
        if let Some(point) = own.iter().position(|&it| is_cut(&parts[it])) {
            proposal.doubt(
                plot,
                Kind::CutOff,
                Subject::Point(series, point),
                axis.place(parts[own[point]].end, parts[own[point]].member.span.middle()),
            );
        }
    }
}
