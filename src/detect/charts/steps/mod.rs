//! Survival curves and other steps: the level after each drop or rise, the censoring marks, and the numbers at risk.

mod at_risk;
mod censoring;
mod stairs;

use self::at_risk::Row;
use self::stairs::{INKED, Stairs, stairs};
use super::inks::{Inks, line_color};
use super::{Plot, Proposal, SURE_WORD, names_beside};
use crate::detect::reading::{Geometry, SeriesKind, Spot};
use crate::detect::scene::Map;
use crate::detect::text::Phrase;
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::progress::Stopped;
use crate::raster::{Bounds, Rgb, apart, chroma, color_difference, hue_difference};
use crate::sequence::{assigned, least, mean, runs, share, sort_by_number};
use crate::trace::polyline::Vicinity;

/// An arm shows so much of its own ink, as a share of the plot's width. From the second on, what is hidden of it is a
/// doubt, and so is ink in no arm.
const SHORTEST: f64 = 0.12;
const LONG: f64 = 0.25;
/// In pixels, besides what a wide line has between its dashes.
const WIDEST_GAP: f64 = 25.0;
const MOST_OF_A_COLOR: usize = 6;
/// How square a curve must be for steps, and how square where the title of its axis speaks of them.
const SQUARE: f64 = 0.3;
const SQUARE_WITH_TITLE: f64 = 0.1;
const TITLES: [&str; 8] = ["surviv", "incidence", "-free", "kaplan", "hazard", "mortality", "recurrence", "alive"];

struct Arm {
    stairs: Stairs,
    /// The index of its colour among the inks.
    ink: usize,
    marks: Vec<f64>,
    is_exact: bool,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, is_asked) = (Proposal::default(), plot.is_asked_for(SeriesKind::Steps));
    let title = plot.panel.side(Axis::Y).title.as_ref().map(|it| it.text.to_lowercase()).unwrap_or_default();
    let (is_titled, table) = (TITLES.iter().any(|it| title.contains(it)), at_risk::rows(plot));
    let starts = starts(plot, is_asked || is_titled || !table.is_empty());
    if !is_asked && (starts.is_empty() || plot.has_blocks()) {
        return Ok(proposal);
    }
    let sides = Axis::BOTH.map(|axis| sides_of_frame(plot, axis));
    let inks = Inks::of(plot, plot.panel.room, &|at, strength| is_furniture(plot, &sides, at, strength));
    let best = |starts: &[(f64, Option<Pixel>)]| -> Result<Vec<Arm>, Stopped> {
        let tried = starts.iter().map(|&(way, start)| arms(plot, &inks, way, start)).collect::<Result<Vec<_>, _>>()?;
        let ink =
            |arm: &Arm| arm.stairs.path().iter().map(|&at| inks.cover(&inks.lines[arm.ink], at) - INKED).sum::<f64>();
        Ok(least(tried, |arms| -arms.iter().map(ink).sum::<f64>()).unwrap_or_default())
    };
    let mut arms = best(&starts)?;
    if arms.is_empty() && is_asked {
        arms = best(&[(1.0, None), (-1.0, None)])?;
    }
    let left_over = left_over(plot, &arms);
    let length: f64 = arms.iter().map(|arm| arm.stairs.path().len() as f64).sum();
    let are_steps = (!table.is_empty() || look_like_steps(plot, &inks, &arms, is_titled))
        && (left_over.len() as f64) < 0.6 * length;
    if arms.is_empty() || !is_asked && !are_steps {
        return Ok(proposal);
    }
    add_marks(plot, &inks, &mut arms);
    let mut names = names(plot, &inks, &arms);
    let rows = rows_of(plot, &inks, &arms, &names, &table);
    for (name, row) in names.iter_mut().zip(&rows) {
        *name = name.take().or_else(|| row.and_then(|row| row.name.clone()));
    }
    for (index, arm) in arms.iter().enumerate() {
        let marks = arm.marks.iter().map(|&x| (Pixel::new(x, arm.stairs.level_at(x)), true));
        let mut places: Vec<(Pixel, bool)> = arm.stairs.corners.iter().map(|&at| (at, false)).chain(marks).collect();
        sort_by_number(&mut places, |(at, _)| at.x);
        let spots =
            places.into_iter().map(|(at, is_censored)| Spot { at: plot.at(at), is_censored, ..Spot::default() });
        proposal.add(
            plot,
            names[index].as_ref(),
            inks.colors[arm.ink],
            SeriesKind::Steps,
            Geometry::Points(spots.collect()),
        );
        doubt_course(&mut proposal, plot, &inks, &arms, index);
        add_table(&mut proposal, plot, arm, index, rows[index], &table);
    }
    if left_over.len() as f64 > 0.5 * LONG * plot.panel.plot.x.length() {
        proposal.doubt(plot, Kind::LeftOver, Subject::Figure, left_over[left_over.len() / 2]);
    }
    proposal.take_whole(plot.panel.plot);
    Ok(proposal)
}

/// The frame, the grid and the boxes of legends make stairs too, but those lead to no data at their start.
fn look_like_steps(plot: &Plot, inks: &Inks, arms: &[Arm], is_titled: bool) -> bool {
    let (frame, paths) = (plot.panel.plot, arms.iter().flat_map(|arm| arm.stairs.path()).collect::<Vec<_>>());
    let passed = Vicinity::new(&paths, 6.0);
    let markers =
        plot.scene.markers.iter().filter(|it| it.sureness > 0.6 && frame.contains(it.at) && plot.shows(it.at));
    let are_markers_passed = share(markers, |it| !passed.holds(it.at)) < 0.25;
    let squareness = arms.iter().map(|arm| arm.stairs.squareness());
    if is_titled {
        return are_markers_passed && squareness.fold(0.0, f64::max) > SQUARE_WITH_TITLE;
    }
    let is_early =
        |at: &&Pixel| at.x < frame.x.at(LONG) && inks.lines.iter().any(|lines| inks.cover(lines, **at) > INKED);
    are_markers_passed && mean(squareness).is_some_and(|it| it > SQUARE) && paths.iter().filter(is_early).count() > 10
}

/// Where at the time 0 a curve may start, each with the way that it goes: down from all, or up from none.
fn starts(plot: &Plot, may_rise: bool) -> Vec<(f64, Option<Pixel>)> {
    let [Some(x), Some(y)] = Axis::BOTH.map(|axis| plot.scales.along(axis).numbers.as_ref()) else { return Vec::new() };
    let whole = if y.ends.iter().any(|end| end.1 > 2.0) { 100.0 } else { 1.0 };
    let start = |(way, value): (f64, f64)| {
        let at = Pixel::new(x.position_of(0.0), y.position_of(value));
        plot.panel.plot.grown(3.0).contains(at).then_some((way, Some(at)))
    };
    [(1.0, whole), (-1.0, 0.0)].into_iter().take(1 + usize::from(may_rise)).filter_map(start).collect()
}

/// Where across the lines of the frame are that run along an axis.
fn sides_of_frame(plot: &Plot, axis: Axis) -> Vec<f64> {
    /// How far they may be from the ends of the plot.
    const SLACK: f64 = 14.0;
    let (frame, sheet) = (plot.panel.plot, &plot.scene.sheet);
    let is_line = |&across: &f64| {
        let is_inked = |along: f64| apart(sheet.color(axis.place(along, across)), sheet.paper) > 60.0;
        share(frame[axis].spread(60), is_inked) > 0.93
    };
    let near_ends = frame[axis.other()].ends().into_iter().flat_map(|end| Interval::around(end, SLACK).steps());
    let own = Some(plot.panel.side(axis)).filter(|side| side.has_line).map(|side| side.across);
    near_ends.filter(is_line).chain(own).collect()
}

fn is_furniture(plot: &Plot, sides: &[Vec<f64>; 2], at: Pixel, strength: f32) -> bool {
    /// A line of the grid is paler than this.
    const BOLD: f32 = 200.0;
    let frame = plot.panel.plot;
    let is_on = |axis: Axis, across: f64| (at[axis.other()] - across).abs() < 2.2;
    let mut grid = plot.scene.rules.iter().filter(|it| it.span.overlap(frame[it.axis]) > 0.8 * frame[it.axis].length());
    Axis::BOTH.into_iter().any(|axis| sides[axis as usize].iter().any(|&side| is_on(axis, side)))
        || strength < BOLD && grid.any(|rule| is_on(rule.axis, rule.across))
        || !frame.grown(3.0).contains(at)
}

fn arms(plot: &Plot, inks: &Inks, way: f64, start: Option<Pixel>) -> Result<Vec<Arm>, Stopped> {
    let (mut arms, shortest) = (drawn_arms(plot, inks, way, start)?, SHORTEST * plot.panel.plot.x.length());
    for (ink, lines) in inks.lines.iter().enumerate().filter(|_| arms.is_empty()).collect::<Vec<_>>() {
        let mut lines = lines.clone();
        for _ in 0..MOST_OF_A_COLOR {
            plot.progress.reach(0.85)?;
            let Some(mut stairs) = stairs(inks, &lines, way, start) else { break };
            let (path, taken) =
                (stairs.path(), arms.iter().flat_map(|arm: &Arm| arm.stairs.path()).collect::<Vec<_>>());
            let taken = Vicinity::new(&taken, 2.0 + 1.5 * stairs.width);
            let free: Vec<Pixel> = path.iter().copied().filter(|&at| !taken.holds(at)).collect();
            let own = free.iter().filter(|&&at| inks.cover(&lines, at) > INKED).count() as f64;
            let inked = share(&path, |&at| inks.cover(&inks.all, at) > INKED);
            let is_seen = |at: Pixel| {
                inks.cover(&inks.all, at) > INKED
                    && (at.x > path[0].x + 3.0 || inks.lines.iter().any(|it| inks.cover(it, at) > 0.1))
            };
            let is_broken = runs(path.len(), |index| !is_seen(path[index]))
                .iter()
                .any(|gap| gap.len() as f64 > WIDEST_GAP + 5.0 * stairs.width);
            let is_listed = plot.entries.len() > ink && arms.iter().all(|arm| arm.ink != ink);
            let is_close =
                is_listed && path.iter().filter(|&&at| inks.cover(&lines, at) > 2.0 * INKED).count() as f64 > shortest;
            if !is_close && (own < shortest || own < 0.3 * free.len() as f64) || inked < 0.45 || is_broken {
                break;
            }
            censoring::without_last_arm(&mut stairs, inks, &lines);
            path.iter()
                .for_each(|&at| lines.clear(Bounds::around(at - inks.bounds.corner(), stairs.width / 2.0 + 1.5)));
            arms.push(Arm { stairs, ink, marks: Vec::new(), is_exact: false });
        }
    }
    Ok(arms)
}

/// Those that vector art has as paths.
fn drawn_arms(plot: &Plot, inks: &Inks, way: f64, start: Option<Pixel>) -> Result<Vec<Arm>, Stopped> {
    if plot.scene.sheet.picture.drawing().is_none() {
        return Ok(Vec::new());
    }
    let curves =
        plot.scene.curves([plot.panel.plot, plot.panel.room], &|at| plot.shows(at), &[], &[], plot.progress)?;
    let arm = |curve: &crate::detect::scene::Curve| {
        let stairs = Stairs::of_line(curve.corners()?, curve.look.width().clamp(1.0, 8.0))?;
        let ink = least(0..inks.colors.len(), |&ink| color_difference(inks.colors[ink], curve.look.color))?;
        let is_from_start = start.is_none_or(|start| start.distance(stairs.corners[0]) < 3.0);
        let goes_its_way = (stairs.end().y - stairs.corners[0].y) * way >= 0.0;
        (is_from_start && goes_its_way).then_some(Arm { stairs, ink, marks: Vec::new(), is_exact: true })
    };
    Ok(curves.found.iter().filter_map(arm).collect())
}

/// The places that the map takes for curves, and that no arm passes, about one for each pixel of their length.
fn left_over(plot: &Plot, arms: &[Arm]) -> Vec<Pixel> {
    let passed = Vicinity::new(&arms.iter().flat_map(|arm| arm.stairs.path()).collect::<Vec<_>>(), 4.0);
    let is_bold = |at: Pixel| apart(plot.scene.sheet.color(at), plot.scene.sheet.ground(at, 5.0)) > 70.0;
    let places = plot.scene.maps.map(Map::Curve).above(160);
    let is_left = |&at: &Pixel| plot.panel.plot.contains(at) && plot.shows(at) && !passed.holds(at) && is_bold(at);
    places.inked().map(|(x, y)| Pixel::center_of(x, y)).filter(is_left).step_by(2).collect()
}

fn add_marks(plot: &Plot, inks: &Inks, arms: &mut [Arm]) {
    let paths: Vec<(usize, Vec<Pixel>)> = arms.iter().map(|arm| (arm.ink, arm.stairs.path())).collect();
    for arm in arms.iter_mut() {
        let alike: Vec<Pixel> = paths.iter().filter(|it| it.0 == arm.ink).flat_map(|it| it.1.clone()).collect();
        let drawn = Vicinity::new(&alike, arm.stairs.width / 2.0 + 0.9);
        arm.marks = censoring::marks(&arm.stairs, inks, &inks.lines[arm.ink], &drawn, &plot.scene.markers);
        if !arm.is_exact {
            censoring::end_at_last_mark(&mut arm.stairs, &arm.marks);
        }
        let end = arm.stairs.end().x;
        arm.marks.iter_mut().for_each(|x| *x = x.min(end));
    }
    // Where no mark stands clear, the one or two that seem to be among small steps are those steps.
    let is_among_steps = |arm: &Arm, x: f64| {
        arm.stairs.level_at(x - arm.stairs.width - 3.0) != arm.stairs.level_at(x + arm.stairs.width + 3.0)
    };
    let count: usize = arms.iter().map(|arm| arm.marks.len()).sum();
    if count <= 2 * arms.len() && arms.iter().all(|arm| arm.marks.iter().all(|&x| is_among_steps(arm, x))) {
        arms.iter_mut().for_each(|arm| arm.marks.clear());
    }
}

fn names(plot: &Plot, inks: &Inks, arms: &[Arm]) -> Vec<Option<Phrase>> {
    let paths: Vec<Vec<Pixel>> = arms.iter().map(|arm| arm.stairs.path()).collect();
    let costs = |(index, arm): (usize, &Arm)| {
        let others: Vec<Pixel> =
            paths.iter().enumerate().filter(|it| it.0 != index).flat_map(|it| it.1.clone()).collect();
        let others = Vicinity::new(&others, 4.0);
        let look = crate::detect::scene::LineLook::along(&plot.scene.sheet, &paths[index], |at| !others.holds(at));
        let cost = |entry: &&crate::detect::legend::Entry| {
            let dashes = look
                .zip(entry.line)
                .map_or(0.0, |(own, shown)| (own.drawn - shown.drawn).abs() + 0.1 * own.difference(&shown).min(3.0));
            2.0 * color_difference(line_color(entry), inks.colors[arm.ink]) + dashes
        };
        plot.entries.iter().map(cost).collect::<Vec<_>>()
    };
    let named = assigned(
        &arms.iter().enumerate().map(costs).collect::<Vec<_>>(),
        if arms.len() == plot.entries.len() { 6.0 } else { 2.5 },
    );
    if named.iter().any(Option::is_some) || arms.len() < 2 {
        return named.into_iter().map(|entry| entry.map(|it| plot.entries[it].name.clone())).collect();
    }
    let distance =
        |path: &Vec<Pixel>, bounds: Rect| path.iter().map(|&at| bounds.distance(at)).fold(f64::MAX, f64::min);
    names_beside(plot, &paths, distance)
}

/// By how many patients the numbers of a row exceed those that an arm leaves, and by how many they fall short.
fn misfit(plot: &Plot, arm: &Arm, row: &Row) -> [f64; 2] {
    let [Some(x), Some(y)] = Axis::BOTH.map(|axis| plot.scales.along(axis).numbers.as_ref()) else { return [0.0; 2] };
    let (start, all) = (y.value_at(arm.stairs.corners[0].y), f64::from(row.counts[0].count));
    let whole = if y.ends.iter().any(|end| end.1 > 1.5) { 100.0 } else { 1.0 };
    let left = |position: f64| {
        let fall = ((y.value_at(arm.stairs.level_at(position)) - start) / whole).abs();
        if position > arm.stairs.end().x { 0.0 } else { all * (1.0 - fall) }
    };
    row.counts.iter().fold([0.0; 2], |[above, below], it| {
        let (position, count) = (x.position_of(it.time), f64::from(it.count));
        [
            above + (count - left(position - 3.0) - 0.5 - 0.01 * all).max(0.0),
            below + (left(position + 3.0) - count).max(0.0),
        ]
    })
}

/// The row of each arm: by its name, its colour, and how it fits the curve.
fn rows_of<'a>(
    plot: &Plot,
    inks: &Inks,
    arms: &[Arm],
    names: &[Option<Phrase>],
    table: &'a [Row],
) -> Vec<Option<&'a Row>> {
    let letters =
        |name: &Phrase| name.text.to_lowercase().replace(|it: char| !it.is_alphanumeric() && !"<>≤≥+".contains(it), "");
    let cost = |arm: &Arm, name: &Option<Phrase>, row: &Row| {
        let is_named = name.as_ref().zip(row.name.as_ref()).is_some_and(|(own, other)| letters(own) == letters(other));
        let color: Rgb = inks.colors[arm.ink];
        let has_color = chroma(row.color).min(chroma(color)) > 30.0
            && hue_difference(color, row.color, plot.scene.sheet.paper) < 0.2;
        let ([above, below], all) = (misfit(plot, arm, row), f64::from(row.counts[0].count) * row.counts.len() as f64);
        ((20.0 * above + below) / all).min(2.0) - 3.0 * f64::from(is_named) - f64::from(has_color)
    };
    let costs = arms.iter().zip(names).map(|(arm, name)| table.iter().map(|row| cost(arm, name, row)).collect());
    assigned(&costs.collect::<Vec<_>>(), 3.0).into_iter().map(|row| row.map(|row| &table[row])).collect()
}

fn add_table(proposal: &mut Proposal, plot: &Plot, arm: &Arm, series: usize, row: Option<&Row>, table: &[Row]) {
    let subject = Subject::Series(series);
    let can_be_true = |row: &&Row| {
        row.unread.is_none() && row.counts.is_sorted_by(|a, b| a.count >= b.count) && misfit(plot, arm, row)[0] < 1.0
    };
    let Some(row) = row.filter(can_be_true) else {
        if let Some(row) = row.or(table.first()) {
            proposal.doubt(plot, Kind::UnreadTable, subject, row.unread.unwrap_or(row.counts[0].at));
        }
        return;
    };
    proposal.series[series].at_risk = row.counts.iter().map(|it| (it.time, it.count)).collect();
    for count in row.counts.iter().filter(|it| it.sureness < SURE_WORD) {
        proposal.doubt(plot, Kind::UnsureCount { count: count.count }, subject, count.at);
    }
}

/// Doubts a long stretch where an arm is not seen, and a place where it meets another of its colour again.
fn doubt_course(proposal: &mut Proposal, plot: &Plot, inks: &Inks, arms: &[Arm], series: usize) {
    let (arm, subject, path) = (&arms[series], Subject::Series(series), arms[series].stairs.path());
    if arm.is_exact {
        return;
    }
    let (own, any) = (inks.lines[arm.ink].dilated(1), inks.all.dilated(1));
    let longest = |is_lacking: &dyn Fn(Pixel) -> bool| {
        least(runs(path.len(), |index| is_lacking(path[index])), |run| -(run.len() as f64))
    };
    let in_picture = |length: usize| (length as f64 * plot.scene.sheet.view.scale()) as u32;
    if let Some(run) =
        longest(&|at| inks.cover(&own, at) < INKED).filter(|run| run.len() as f64 > LONG * plot.panel.plot.x.length())
    {
        proposal.doubt(plot, Kind::Hidden { length: in_picture(run.len()) }, subject, path[run.start]);
    }
    if let Some(run) =
        longest(&|at| inks.cover(&any, at) < INKED).filter(|run| run.len() as f64 > 6.0 * arm.stairs.width + 6.0)
    {
        proposal.doubt(plot, Kind::Gap { length: in_picture(run.len()) }, subject, path[run.start]);
    }
    for other in arms[..series].iter().filter(|other| other.ink == arm.ink) {
        let near = Vicinity::new(&other.stairs.path(), arm.stairs.width + 1.0);
        let apart = runs(path.len(), |index| !near.holds(path[index]));
        let has_parted = |run: &&std::ops::Range<usize>| run.len() > 40 && run.end < path.len();
        if let Some(run) = apart.iter().find(has_parted) {
            proposal.doubt(plot, Kind::CloseCall, subject, path[run.end]);
        }
    }
}
