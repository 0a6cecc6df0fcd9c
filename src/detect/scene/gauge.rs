//! Where exactly a straight line, an edge or the end of a stroke is, given roughly where.

use super::Scene;
use crate::extent::Interval;
use crate::geometry::Axis;
use crate::raster::{Hump, Rgb, apart, by_lightness, dot, minus};
use crate::sequence::least;

/// Between the samples of a profile.
const STEP: f64 = 0.25;
/// The least difference of colours that is a line, and not the noise of a JPEG.
const FAINTEST: f64 = 14.0;
/// How far the network may be off.
pub const SLACK: f64 = 2.2;

/// The network that reads a column is surer than that. What the pixels show further from its place is other ink.
const COLUMN_SLACK: f64 = 1.1;

/// A straight line, as measured across it.
#[derive(Clone, Copy, Debug)]
pub struct Stripe {
    pub across: f64,
    pub width: f64,
    /// How far its colour is from that beside it.
    pub strength: f64,
}

/// The middling colour along a stretch of something straight, at each step across it.
struct Profile {
    start: f64,
    colors: Vec<Rgb>,
}

impl Profile {
    fn position(&self, index: f64) -> f64 {
        self.start + index * STEP
    }

    fn ends(&self) -> [Rgb; 2] {
        [self.colors[0], self.colors[self.colors.len() - 1]]
    }

    /// For each colour, how far it has gone from the first to the last, and how far it is from any blend of the two.
    fn blends(&self) -> impl Iterator<Item = (f64, f64)> {
        let [first, last] = self.ends();
        let step = minus(last, first);
        self.colors.iter().map(move |&color| {
            let share = (dot(minus(color, first), step) / dot(step, step).max(1.0)).clamp(0.0, 1.0);
            (share.into(), apart(color, [0, 1, 2].map(|it| first[it] + share * step[it])).into())
        })
    }

    /// What is no blend of the colours on its two sides, nearest to the middle.
    fn stripe(&self, slack: f64) -> Option<Stripe> {
        let levels: Vec<f64> = self.blends().map(|(_, stray)| stray).collect();
        let middle = (levels.len() - 1) as f64 / 2.0;
        let off = |index: usize| (index as f64 - middle).abs() * STEP;
        let near = (0..levels.len()).filter(|&index| off(index) <= slack);
        let hump = Hump::near(&levels, least(near, |&index| -levels[index] * (1.0 - 0.5 * off(index) / slack))?)?;
        let stripe =
            Stripe { across: self.position(hump.center - 0.5), width: hump.width * STEP, strength: hump.height };
        (hump.height > FAINTEST && (stripe.across - self.position(middle)).abs() <= slack).then_some(stripe)
    }

    /// Where one colour gives way to the other, nearest to the middle.
    fn step(&self) -> Option<f64> {
        let ([first, last], shares) = (self.ends(), self.blends().map(|(share, _)| share).collect::<Vec<_>>());
        let crossings = shares.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.5 && pair[1] >= 0.5);
        let crossings = crossings.map(|(index, pair)| index as f64 + (0.5 - pair[0]) / (pair[1] - pair[0]));
        let nearest = least(crossings, |index| (index - shares.len() as f64 / 2.0).abs())?;
        (f64::from(apart(first, last)) > FAINTEST).then(|| self.position(nearest))
    }
}

fn near(seen: f64, told: f64) -> f64 {
    if (seen - told).abs() < COLUMN_SLACK { seen } else { told }
}

impl Scene {
    fn profile(&self, axis: Axis, along: Interval, across: Interval) -> Profile {
        let places = along.spread((along.length() as usize).clamp(1, 9));
        let color = |index: usize| {
            let at = |along: f64| self.sheet.color(axis.place(along, across.from + index as f64 * STEP));
            by_lightness(places.clone().map(at).collect(), 0.45)
        };
        Profile { start: across.from, colors: (0..=(across.length() / STEP) as usize).map(color).collect() }
    }

    /// The line that runs along an axis over this stretch, within `slack` of `across`.
    pub fn stripe(&self, axis: Axis, along: Interval, across: f64, slack: f64) -> Option<Stripe> {
        let within = |reach: f64| self.profile(axis, along, Interval::around(across, slack + reach)).stripe(slack);
        let stripe = within(2.0).filter(|stripe| stripe.width < 2.5).or_else(|| within(4.5))?;
        Some(Stripe { across: self.drawn_line(axis, along, stripe.across).unwrap_or(stripe.across), ..stripe })
    }

    /// The side of an area: the middle of its outline, or else where its colour ends. The colour inside is taken
    /// no further from the side than `depth`, which is negative where the inside is before it.
    pub fn side(&self, axis: Axis, along: Interval, across: f64, depth: f64) -> f64 {
        const REACH: f64 = 4.5;
        let inward = depth.abs().clamp(0.5, REACH).copysign(depth);
        let profile = self.profile(axis, along, Interval::between(across + inward, across - REACH.copysign(depth)));
        let [first, last] = profile.ends();
        let outline = profile.stripe(REACH).filter(|it| it.strength > 25.0 + 0.15 * f64::from(apart(first, last)));
        let is_near = |found: &f64| (found - across).abs() < 1.4 * SLACK;
        // The paper between an area and a grid line is no outline.
        let color = |across: f64| self.sheet.color(axis.place(along.at(0.3), across));
        let seen = match outline.filter(|it| is_near(&it.across)) {
            Some(gap) if gap.width > 2.0 && apart(color(gap.across), self.sheet.paper) < 16.0 => {
                self.profile(axis, along, Interval::between(across + inward, gap.across)).step()
            }
            Some(outline) => Some(outline.across),
            None => profile.step(),
        };
        let seen = seen.filter(is_near).unwrap_or(across);
        self.drawn_line(axis, along, seen).unwrap_or(seen)
    }

    fn cap(&self, axis: Axis, across: f64, along: f64) -> Option<f64> {
        let half = |side: f64| self.stripe(axis.other(), Interval::around(across + side * 2.6, 0.5), along, SLACK);
        let (one, other) = half(-1.0).zip(half(1.0)).filter(|(one, other)| (one.across - other.across).abs() < 1.0)?;
        Some(one.across.midpoint(other.across))
    }

    /// Whether a short line crosses the stroke along an axis about here.
    pub fn has_cap(&self, axis: Axis, across: f64, along: f64) -> bool {
        self.cap(axis, across, along).is_some()
    }

    /// Where a stroke along an axis ends, going this way (1 or -1): in the middle of its cap, if it has one.
    pub fn stroke_end(&self, axis: Axis, across: f64, along: f64, way: f64) -> f64 {
        let bare = || self.side(axis.other(), Interval::around(across, 0.5), along, -3.0 * way);
        let seen = self.cap(axis, across, along).unwrap_or_else(bare);
        let at = axis.place(seen, across);
        self.art.as_ref().and_then(|art| art.tip(axis, at).or_else(|| art.tip_beyond(axis, at, way))).unwrap_or(seen)
    }

    /// [`Self::side`], for a place that a column gave.
    pub fn edge(&self, axis: Axis, along: Interval, across: f64, depth: f64) -> f64 {
        self.drawn_line(axis, along, across).unwrap_or_else(|| near(self.side(axis, along, across, depth), across))
    }

    /// The middle of a line, for a place that a column gave.
    pub fn line(&self, axis: Axis, along: Interval, across: f64) -> f64 {
        let seen = || self.stripe(axis, along, across, SLACK).map_or(across, |it| near(it.across, across));
        self.drawn_line(axis, along, across).unwrap_or_else(seen)
    }

    /// [`Self::stroke_end`], for a place that a column gave.
    pub fn tip(&self, axis: Axis, across: f64, along: f64, way: f64) -> f64 {
        let seen = self.stroke_end(axis, across, along, way);
        if self.art.is_some() { seen } else { near(seen, along) }
    }

    pub(super) fn drawn_line(&self, axis: Axis, along: Interval, across: f64) -> Option<f64> {
        self.art.as_ref()?.line(axis, along, across)
    }
}
