//! The ticks along a rule, and the lines that end on it.

use super::rules::Rule;
use crate::geometry::Pixel;
use crate::raster::{Hump, Raster};

#[derive(Clone, Copy, Debug)]
pub struct Tick {
    pub along: f64,
    /// How far it reaches from the rule's edge towards lower and towards higher coordinates.
    pub reach: [f64; 2],
    /// The ink in a cut across it.
    pub weight: f64,
}

impl Tick {
    /// Beyond this many units, it is a grid line or the like.
    pub const LONGEST: f64 = 24.0;

    /// Of the part that is a tick, not a line.
    pub fn length(&self, unit: f64) -> f64 {
        self.reach.into_iter().filter(|&reach| reach < Self::LONGEST * unit).fold(0.0, f64::max)
    }
}

/// The strokes that stand squarely on a level rule, from left to right.
pub fn ticks(ink: &Raster, rule: &Rule, unit: f64) -> Vec<Tick> {
    let mut both: Vec<Tick> = [0, 1].into_iter().flat_map(|side| on_side(ink, rule, side, unit)).collect();
    both.sort_by(|a, b| a.along.total_cmp(&b.along));
    both.dedup_by(|next, kept| {
        let same = next.along - kept.along < 1.0 + 0.5 * unit;
        if same {
            let reach = [0, 1].map(|side| kept.reach[side].max(next.reach[side]));
            // A short stroke is the tick itself; a long one may be a curve or the edge of a bar.
            let rank = |tick: &Tick| (tick.length(unit) > 0.0, tick.weight);
            *kept = Tick { reach, ..if rank(next) > rank(kept) { *next } else { *kept } };
        }
        same
    });
    both
}

/// Which of a rule's ticks are major ones: the longer or heavier of two sorts, or all if they are alike.
pub fn majors(ticks: &[Tick], unit: f64) -> Vec<bool> {
    let size = |tick: &Tick| if tick.length(unit) > 0.0 { (tick.length(unit) + 0.5) * tick.weight.sqrt() } else { 0.0 };
    let mut sizes: Vec<f64> = ticks.iter().map(size).filter(|&size| size > 0.0).collect();
    sizes.sort_by(|a, b| b.total_cmp(a));
    // The second largest, since one may be lengthened by a label or a curve.
    let major = sizes.get(1).copied().unwrap_or(0.0);
    ticks.iter().map(|tick| size(tick) >= 0.72 * major || size(tick) == 0.0 && sizes.len() < 3).collect()
}

fn on_side(ink: &Raster, rule: &Rule, side: usize, unit: f64) -> Vec<Tick> {
    let sense = if side == 0 { -1.0 } else { 1.0 };
    let level = |along: f64, depth: f64| {
        ink.sample(Pixel::new(along, rule.across_at(along) + sense * (rule.width / 2.0 + depth)))
    };
    let margin = (5.0 * unit) as i32;
    let columns = rule.from as i32 - margin..rule.to as i32 + margin;
    let (near, far) = (0.9 + 0.1 * unit, 1.0 + 0.8 * unit);
    let cut = |depth: f64, columns: std::ops::Range<i32>| columns.map(move |x| level(f64::from(x) + 0.5, depth));
    let profile: Vec<f64> = cut(near, columns.clone()).zip(cut(far, columns.clone())).map(|(a, b)| a.min(b)).collect();
    let least = f64::from(ink.faintest()).max(0.08 * rule.strength);
    let mut found: Vec<Tick> = Vec::new();
    for index in 1..profile.len().saturating_sub(1) {
        if profile[index] < least || profile[index] <= profile[index - 1] || profile[index] < profile[index + 1] {
            continue;
        }
        let first = index.saturating_sub(2 * margin as usize);
        let nearby = &profile[first..(index + 2 * margin as usize).min(profile.len())];
        let Some(hump) = Hump::near(nearby, index - first) else { continue };
        let along = f64::from(columns.start) + first as f64 + hump.center;
        let is_new = found.last().is_none_or(|last| along - last.along > 1.0);
        if !is_new
            || hump.height < least
            || hump.width > 2.0 * rule.width + 2.0 * unit
            || !rule.spans(along, 1.0 + unit)
        {
            continue;
        }
        let end = level(along, far) - 0.5 * hump.height;
        let depths = (0..).map(|step| far + 0.5 * f64::from(step)).take_while(|&depth| depth < Tick::LONGEST * unit);
        let reach = depths.into_iter().find(|&depth| level(along, depth) < end).unwrap_or(Tick::LONGEST * unit);
        // A curve that leaves the rule at a slant is elsewhere a little further out.
        let beside = (hump.width / 2.0 + 1.0).min(hump.width + 0.5);
        let outer = (reach - 0.75).clamp(near, 6.0 * unit);
        let lean = |depth| level(along + beside, depth) - level(along - beside, depth);
        if (lean(outer) - lean(near)).abs() < 0.6 * hump.height || reach > 6.0 * unit {
            let reach = if side == 0 { [reach, 0.0] } else { [0.0, reach] };
            found.push(Tick { along, reach, weight: hump.height * hump.width });
        }
    }
    found
}
