//! Bars: upright or lying, grouped, stacked or floating, and histograms.

use super::groups::{ALIKE, Member, Sorted, sorted};
use super::slots::{HELD, Search, is_as_wide, is_value_axis, usual_width};
use super::{Plot, Proposal, error_bars};
use crate::detect::reading::{Bar, Geometry, SeriesKind};
use crate::detect::scene::{Block, Column, Filling, Part, Peak};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::progress::Stopped;
use crate::raster::{apart, by_lightness};
use crate::sequence::{least, median, share, sort_by_number};

/// Sides that are this close are on one line.
const FLUSH: f64 = 3.5;
/// An end that the network is less sure of is a doubt.
const SURE_END: f64 = 0.5;
/// Where the map takes less than this share of the blocks for bars, none are looked for.
const LEAST_BARS: f64 = 0.12;

/// A bar, or a part of a stacked one.
#[derive(Clone, Copy)]
struct Piece<'a> {
    member: Member,
    /// Along the axis of values: where it starts unless that is the baseline, and where it ends.
    base: Option<f64>,
    end: f64,
    sureness: f64,
    /// Its column, if nothing is stacked on it.
    crowns: Option<&'a Column>,
}

/// The axis of values, and the line across it that the bars stand on.
#[derive(Clone, Copy)]
struct Stand<'a> {
    plot: &'a Plot<'a>,
    axis: Axis,
    baseline: f64,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let is_own = |block: &&Block| plot.shows(block.rect.middle()) && block.rect.area() < 0.6 * plot.panel.plot.area();
    let (blocks, mut proposal): (Vec<Block>, _) =
        (plot.scene.blocks.iter().filter(is_own).copied().collect(), Proposal::default());
    let is_asked_for = plot.is_asked_for(SeriesKind::Bars);
    let stands = Axis::BOTH.into_iter().filter_map(|axis| Stand::along(plot, &blocks, axis));
    let Some((stand, _)) = least(stands, |(_, merit)| -merit)
        .filter(|_| is_asked_for || share(&blocks, |it| it.box_odds < 0.5) > LEAST_BARS)
    else {
        return Ok(proposal);
    };
    let Stand { axis, baseline, .. } = stand;
    let slots = Search { plot, axis, baseline: Some(baseline), odds: |it| it.best_odds(Part::End) }.slots(&blocks);
    plot.progress.reach(0.75)?;
    let mut pieces = stand.pieces(&slots.held);
    stand.drop_phantoms(&mut pieces);
    if pieces.is_empty() {
        return Ok(proposal);
    }
    let is_histogram = stand.is_histogram(&pieces);
    if is_histogram {
        stand.join_bins(&mut pieces);
    }
    let mut sorted = sorted(plot, axis.other(), &pieces.iter().map(|it| it.member).collect::<Vec<_>>());
    if !is_histogram && pieces.iter().all(|it| it.base.is_none()) {
        stand.add_zeros(&mut pieces, &mut sorted);
    }
    let tip = |it: &Piece<'_>| Some((it.crowns?.clone(), it.end, (it.end - it.base.unwrap_or(baseline)).signum()));
    let errors = error_bars::of_bars(plot, axis, &pieces.iter().map(tip).collect::<Vec<_>>());
    for (entry, own) in &sorted.series {
        let bar = |&index: &usize| {
            let Piece { member: Member { span, .. }, base, end, .. } = pieces[index];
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
        let color = by_lightness(own.iter().map(|&index| pieces[index].member.filling.color).collect(), 0.5);
        let geometry = Geometry::Bars(axis, own.iter().map(bar).collect());
        proposal.add(plot, entry.map(|entry| &entry.name), color, SeriesKind::Bars, geometry);
    }
    proposal.areas = pieces.iter().map(|it| stand.rect(it)).collect();
    stand.doubt(&mut proposal, &pieces, &sorted, &blocks, &slots.unsure);
    let is_bar = |block: &Block| if is_asked_for { 1.0 } else { block.sureness * (1.0 - block.box_odds) };
    let standing = 0.5 + 0.7 * share(&blocks, |block| touches(block, axis, baseline));
    let explained = blocks.iter().filter(|block| proposal.areas.iter().any(|it| it.contains(block.rect.middle())));
    proposal.ink =
        standing * explained.map(|it| 2.0 * (it.rect.x.length() + it.rect.y.length()) * is_bar(it)).sum::<f64>();
    proposal.categories = (!is_histogram).then_some((axis.other(), sorted.categories));
    Ok(proposal)
}

fn touches(block: &Block, axis: Axis, line: f64) -> bool {
    block.rect[axis].ends().iter().any(|end| (end - line).abs() < FLUSH)
}

impl<'a> Stand<'a> {
    /// With how much speaks for bars along this axis.
    fn along(plot: &'a Plot<'a>, blocks: &[Block], axis: Axis) -> Option<(Self, f64)> {
        let (side, width) = (plot.panel.side(axis.other()), usual_width(blocks, axis)?);
        let zero = plot.scales.along(axis).numbers.as_ref().map(|numbers| numbers.position_of(0.0));
        let foot = plot.panel.plot[axis].at(f64::from(axis == Axis::Y));
        let standing = |line: f64| share(blocks, |block| touches(block, axis, line));
        let merit = |line: f64| {
            let is_at = |place: f64| f64::from((place - line).abs() < FLUSH);
            standing(line) + 0.6 * zero.map_or(0.0, is_at) + 0.3 * is_at(side.across) + 0.2 * is_at(foot)
        };
        let ends = || blocks.iter().take(300).flat_map(|block| block.rect[axis].ends());
        let line = least(ends().chain([side.across]), |&line| -merit(line))?;
        let feet = ends().filter(|end| (end - line).abs() < FLUSH);
        let baseline = zero.filter(|zero| (zero - line).abs() < FLUSH).or(median(feet)).unwrap_or(line);
        let alike = share(blocks, |block| is_as_wide(block.rect[axis.other()], width));
        Some((Self { plot, axis, baseline }, standing(baseline) + alike + 1.2 * is_value_axis(plot, axis)))
    }

    fn rect(&self, piece: &Piece) -> Rect {
        Rect::along(self.axis, Interval::between(piece.base.unwrap_or(self.baseline), piece.end), piece.member.span)
    }

    fn filling(&self, span: Interval, from: f64, to: f64) -> Filling {
        Filling::of(Rect::along(self.axis, Interval::between(from, to), span), &self.plot.scene.sheet)
    }

    /// The likely ends in a column on one side of the baseline, the nearest first, without those that part one filling.
    fn ends(&self, column: &Column, way: f64) -> Vec<Peak> {
        let (plot, least_odds) = (self.plot, HELD.min(0.99 * column.best_odds(Part::End)));
        // A bar that is all but zero is on the side of its column's other ends, if there are any.
        let height = |peak: &Peak| (peak.at - self.baseline) * way;
        let is_upward = (way < 0.0) == (self.axis == Axis::Y);
        let is_end = |peak: &&Peak| {
            peak.odds > least_odds
                && height(peak) > if is_upward { -1.0 } else { 1.0 }
                && plot.shows(self.axis.place(peak.at - way * 0.5 * height(peak).min(8.0), column.span.middle()))
                && (is_upward || plot.panel.plot[self.axis].grown(FLUSH).contains(peak.at))
                && plot.panel.side(self.axis).breaks.iter().all(|it| it.distance(peak.at) > FLUSH)
        };
        let mut ends: Vec<Peak> = column.peaks(Part::End).iter().filter(is_end).copied().collect();
        sort_by_number(&mut ends, height);
        let mut kept: Vec<Peak> = Vec::new();
        for end in ends {
            let before = kept.iter().rev().nth(1).map_or(self.baseline, |it| it.at);
            let fillings = |last: &Peak| [before, end.at].map(|other| self.filling(column.span, other, last.at));
            match kept.last_mut().filter(|last| {
                let [inner, outer] = fillings(last);
                inner.difference(&outer) < ALIKE * inner.weight.min(outer.weight).sqrt()
            }) {
                Some(last) if end.odds > 0.7 * last.odds => *last = end,
                Some(_) => {}
                None => kept.push(end),
            }
        }
        kept
    }

    fn pieces<'c>(&self, columns: &'c [Column]) -> Vec<Piece<'c>> {
        let (scene, axis) = (self.plot.scene, self.axis);
        let ends: Vec<[Vec<Peak>; 2]> = columns.iter().map(|it| [-1.0, 1.0].map(|way| self.ends(it, way))).collect();
        // A coarse hatching gives many faint ends.
        let stacks =
            share(&ends, |sides| sides.iter().any(|it| it.iter().filter(|end| end.odds > SURE_END).count() > 1));
        let are_stacked = stacks > if self.plot.entries.len() > 1 { 0.25 } else { 0.45 };
        let foot = |column: &Column| column.peaks(Part::Foot).first().map(|it| it.at);
        let float = share(columns, |it| foot(it).is_some_and(|at| (at - self.baseline).abs() > 1.5 * FLUSH)) > 0.6;
        let mut pieces = Vec::new();
        for (column, sides) in columns.iter().zip(&ends) {
            let (span, best) = (column.span, column.best_odds(Part::End));
            let exact = |at: f64, from: f64| scene.edge(axis.other(), span.grown(-1.5), at, (from - at) / 2.0);
            // What shows on the other side of the baseline is the thickness of the axis, or a label.
            let is_bar = |ends: &&Vec<Peak>| {
                sides.iter().any(Vec::is_empty)
                    || ends.iter().any(|it| it.odds >= best || it.odds > 0.6 && (it.at - self.baseline).abs() > FLUSH)
            };
            for ends in sides.iter().filter(is_bar) {
                let likeliest = least(ends, |it| -it.odds);
                let rival = ends.iter().filter(|it| likeliest.is_some_and(|own| own.at != it.at)).map(|it| it.odds);
                let rival = if are_stacked { 0.0 } else { rival.fold(0.0, f64::max) };
                let mut base = foot(column).zip(likeliest).filter(|_| float).map(|(foot, end)| exact(foot, end.at));
                let own: Vec<&Peak> = if are_stacked { ends.iter().collect() } else { likeliest.into_iter().collect() };
                for (index, peak) in own.iter().enumerate() {
                    let (from, crowns) = (base.unwrap_or(self.baseline), (index + 1 == own.len()).then_some(column));
                    let end = exact(peak.at, from);
                    let member = Member { span, filling: self.filling(span, from, end) };
                    pieces.push(Piece { member, base, end, sureness: peak.odds - rival, crowns });
                    base = Some(end);
                }
            }
        }
        // A floating bar ends at its higher value.
        for piece in pieces.iter_mut().filter(|it| float && it.crowns.is_some()) {
            if let Some(base) = piece.base.filter(|&base| (base < piece.end) == (axis == Axis::Y)) {
                (piece.base, piece.end) = (Some(piece.end), base);
            }
        }
        pieces
    }

    /// The ground up to a grid line looks like a white bar, and a thick axis like a low one. Such a bar is true if it
    /// stands to its label as a plain one does.
    fn drop_phantoms(&self, pieces: &mut Vec<Piece>) {
        let Self { plot, axis, baseline } = *self;
        let (frame, labels) = (plot.panel.plot, &plot.scales.along(axis.other()).categories);
        let far_end = frame[axis].at(if baseline > frame[axis].middle() { 0.04 } else { 0.96 });
        let along_top = frame[axis.other()].spread(25).map(|at| plot.scene.sheet.color(axis.place(far_end, at)));
        let ground = by_lightness(along_top.collect(), 0.6);
        let ticks = plot.panel.side(axis).labels.iter().map(|it| it.tick.unwrap_or(it.position));
        let grid = plot
            .scene
            .rules
            .iter()
            .filter(|it| it.axis != axis && it.span.length() > 0.6 * frame[axis.other()].length());
        let has_grid = plot.scene.rules.iter().any(|it| !it.is_axis && it.axis != axis);
        let lines: Vec<f64> =
            ticks.filter(|_| has_grid).chain(grid.map(|it| it.across)).chain(frame[axis].ends()).collect();
        let is_low = |it: &Piece| (it.end - baseline).abs() < FLUSH;
        let is_ground = |it: &Piece| {
            let filling = it.member.filling;
            apart(filling.color, ground) < 14.0
                && filling.grain < 20.0
                && lines.iter().any(|line| (line - it.end).abs() < 2.0)
        };
        let offset =
            |it: &Piece| Some(it.member.span.middle() - labels.all[labels.nearest(it.member.span.middle())?].0);
        let plain: Vec<Piece> = pieces.iter().filter(|it| !is_low(it) && !is_ground(it)).copied().collect();
        let is_histogram = self.is_histogram(pieces);
        let is_unlisted =
            |own: &Piece| plain.iter().all(|it| apart(it.member.filling.color, own.member.filling.color) > 14.0);
        let stands_as_others = |own: &Piece| {
            let is_like = |it: &Piece| {
                offset(it).zip(offset(own)).is_none_or(|(a, b)| (a - b).abs() < 0.4 * it.member.span.length() + 1.0)
            };
            let is_beside =
                |it: &Piece| (-2.0..0.3 * it.member.span.length()).contains(&-it.member.span.overlap(own.member.span));
            plain.iter().any(|it| is_like(it) || is_low(own) && plot.entries.len() > 2 && is_beside(it))
        };
        pieces.retain(|it| match (is_low(it), is_ground(it)) {
            _ if plain.is_empty() || it.base.is_some() => true,
            (true, _) => is_histogram || stands_as_others(it),
            (false, true) => !is_unlisted(it) && (is_histogram || stands_as_others(it)),
            (false, false) => true,
        });
    }

    /// Whether bars of one filling touch each other on an axis of numbers.
    fn is_histogram(&self, pieces: &[Piece]) -> bool {
        let touch = |pair: &[Piece]| {
            (pair[1].member.span.from - pair[0].member.span.to).abs() < 4.5
                && pair[0].member.filling.difference(&pair[1].member.filling) < ALIKE
        };
        let is_given = self.plot.request.calibration.as_ref().is_some_and(|it| it.lone_axis().is_none());
        let scale = self.plot.scales.along(self.axis.other());
        (scale.numbers.is_some() || is_given && scale.categories.all.is_empty())
            && pieces.len() > 3
            && share(pieces.windows(2), touch) > 0.6
    }

    /// Gives neighbours one edge, which shows best where the higher stands out.
    fn join_bins(&self, pieces: &mut [Piece]) {
        for at in 1..pieces.len() {
            let (one, other, axis) = (pieces[at - 1], pieces[at], self.axis);
            if (other.member.span.from - one.member.span.to).abs() < 4.5 {
                let rough = one.member.span.to.midpoint(other.member.span.from);
                let step = Interval::between(one.end, other.end);
                let depth = if (one.end < other.end) == (axis == Axis::Y) { -4.0 } else { 4.0 };
                let seen = || self.plot.scene.side(axis, step.grown(-1.5), rough, depth);
                let edge = if step.length() > 4.0 { seen() } else { rough };
                (pieces[at - 1].member.span.to, pieces[at].member.span.from) = (edge, edge);
            }
        }
    }

    /// Where a named category is blank, the only series of a chart has a zero. One of several has a gap.
    fn add_zeros(&self, pieces: &mut Vec<Piece>, sorted: &mut Sorted) {
        let (Self { plot, axis, baseline }, [(_, own)]) = (*self, &mut sorted.series[..]) else { return };
        let numbers = plot.scales.along(axis).numbers.as_ref();
        if !sorted.is_named || !numbers.is_none_or(|it| (it.position_of(0.0) - baseline).abs() < FLUSH) {
            return;
        }
        let above = baseline + if share(&*pieces, |it| it.end < baseline) >= 0.5 { -11.0 } else { 11.0 };
        let offsets =
            own.iter().map(|&it| pieces[it].member.span.middle() - sorted.categories.all[sorted.category[it]].0);
        let (offset, model) = (median(offsets).unwrap_or(0.0), pieces[own[0]].member);
        for (category, (position, name)) in sorted.categories.all.iter().enumerate() {
            let span = Interval::around(position + offset, model.span.length() / 2.0);
            let color = |at: f64| plot.scene.sheet.color(axis.place(above, at));
            // A zero where there is a bar would be a wrong number.
            let is_blank = apart(by_lightness(span.spread(9).map(color).collect(), 0.5), model.filling.color) > 14.0
                || span.grown(3.0).spread(40).all(|at| apart(color(at), model.filling.color) < 40.0)
                    && apart(model.filling.color, plot.scene.sheet.paper) < 14.0;
            let is_free = pieces.iter().all(|it| it.member.span.overlap(span) < 0.4 * span.length());
            let is_missing = own.iter().all(|&it| sorted.category[it] != category);
            if is_free && is_missing && is_blank && name.is_some() && plot.shows(axis.place(baseline, span.middle())) {
                own.insert(own.partition_point(|&it| sorted.category[it] < category), pieces.len());
                let member = Member { span, ..model };
                pieces.push(Piece { member, base: None, end: baseline, sureness: 1.0, crowns: None });
                sorted.category.push(category);
            }
        }
    }

    fn doubt(&self, proposal: &mut Proposal, pieces: &[Piece], sorted: &Sorted, blocks: &[Block], unsure: &[Column]) {
        let Self { plot, axis, baseline } = *self;
        let width = median(pieces.iter().map(|it| it.member.span.length())).unwrap_or(0.0);
        let is_left_over = |block: &&Block| {
            let covered: f64 = proposal.areas.iter().map(|it| it.shared_area(block.rect)).sum();
            block.sureness > 0.8
                && block.rect.shorter_side() > (0.5 * width).max(6.0)
                && covered < 0.5 * block.rect.area()
        };
        if let Some(stray) = least(blocks.iter().filter(is_left_over), |block| -block.rect.area()) {
            proposal.doubt(plot, Kind::LeftOver, Subject::Figure, stray.rect.middle());
        }
        let is_missed = |it: &&Column| pieces.iter().all(|piece| piece.member.span.overlap(it.span) < 0.4 * width);
        let ends = unsure.iter().filter(is_missed).filter_map(|it| Some((it, it.peaks(Part::End).first()?)));
        for (column, end) in ends.filter(|(column, end)| end.odds > 0.25 && is_as_wide(column.span, width)) {
            proposal.doubt(plot, Kind::MissedBar, Subject::Figure, axis.place(end.at, column.span.middle()));
        }
        let limit = plot.panel.plot[axis];
        for (series, (_, own)) in sorted.series.iter().enumerate() {
            for (point, piece) in own.iter().map(|&it| &pieces[it]).enumerate() {
                let is_at = |end: &f64| (end - piece.end).abs() < 1.0 && (end - baseline).abs() > FLUSH;
                let kind = match piece.member.span {
                    _ if piece.base.is_none() && limit.ends().iter().any(is_at) => Kind::CutOff,
                    _ if piece.sureness < SURE_END && (piece.end - baseline).abs() > FLUSH => Kind::FaintEdge,
                    span if (span.length() - width).abs() > 3.0 + 0.25 * width => Kind::OddWidth,
                    _ => continue,
                };
                let at = axis.place(piece.end, piece.member.span.middle());
                proposal.doubt(plot, kind, Subject::Point(series, point), at);
            }
        }
    }
}
