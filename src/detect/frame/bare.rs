//! Axes whose labels say nothing: their lines and ticks are still worth having.

use super::axis::Axis;
use super::labels::outside;
use super::verdict::AxisReading;
use crate::detect::lattice::{Lattice, place};
use crate::detect::rules::Rule;
use crate::detect::ticks::majors;
use crate::detect::upright::View;

/// How many of the longest lines in each direction are tried as axes.
const TRIED: usize = 60;

/// The major ticks of a rule, or the lines that meet it, in order.
fn ticks_of(rule: &Rule, direction: usize, lattice: &Lattice) -> Vec<f64> {
    let ticks = lattice.ticks(direction, rule);
    let major = ticks.iter().zip(majors(&ticks, lattice.unit)).filter(|(_, major)| *major);
    major.map(|(tick, _)| tick.along).collect()
}

pub fn reading(rule: &Rule, direction: usize, lattice: &Lattice, view: View) -> AxisReading {
    let mut ends = match ticks_of(rule, direction, lattice)[..] {
        [first, .., last] if last - first > 0.3 * rule.length() => [first, last],
        _ => [rule.from + rule.width / 2.0, rule.to - rule.width / 2.0],
    };
    if direction == 1 {
        ends.reverse();
    }
    let ticks = ends.map(|along| view.to_picture(place(direction, along, rule.across_at(along))).rounded());
    AxisReading { ticks, values: None, is_log: false, doubts: Vec::new() }
}

/// The other axis of a plot of which one was read: the long line that meets it nearest to its start.
pub fn partner<'a>(axis: &Axis, lattice: &'a Lattice) -> Option<&'a Rule> {
    let (slack, start) = (4.0 * axis.labels.size, axis.extent[axis.direction()]);
    let meets = |rule: &&Rule| rule.spans(axis.across(), slack) && outside(axis.extent, rule.across) < slack;
    let meeting = || lattice.rules[1 - axis.direction()].iter().filter(meets);
    let longest = meeting().map(Rule::length).fold(0.0, f64::max);
    meeting()
        .filter(|rule| rule.length() > 0.8 * longest)
        .min_by(|a, b| (a.across - start).abs().total_cmp(&(b.across - start).abs()))
}

/// The level and the upright line that meet at the lower left of the largest plot.
pub fn frame(lattice: &Lattice) -> Option<[&Rule; 2]> {
    let [levels, uprights] = [0, 1].map(|direction| {
        let mut rules: Vec<&Rule> = lattice.rules[direction].iter().filter(|rule| rule.solid).collect();
        rules.sort_by(|a, b| b.length().total_cmp(&a.length()));
        // The border of a picture has no ticks.
        let trust = |rule: &Rule| (ticks_of(rule, direction, lattice).len().min(4) as f64 + 0.5) * rule.length();
        rules.into_iter().take(TRIED).map(|rule| (rule, trust(rule))).collect::<Vec<_>>()
    });
    let slack = 12.0 * lattice.unit;
    let pairs =
        levels.iter().flat_map(|level| uprights.iter().map(move |upright| ([level.0, upright.0], level.1 * upright.1)));
    let merit = |([level, upright], trust): &([&Rule; 2], f64)| {
        trust
            * (2.0 - (upright.across - level.from) / level.length())
            * (2.0 - (upright.to - level.across) / upright.length())
    };
    let meeting =
        pairs.filter(|([level, upright], _)| level.spans(upright.across, slack) && upright.spans(level.across, slack));
    meeting.max_by(|a, b| merit(a).total_cmp(&merit(b))).map(|(pair, _)| pair)
}
