//! What a line looks like: its ink, its width and its dashes.

use super::super::sheet::Sheet;
use crate::geometry::Pixel;
use crate::raster::{Rgb, chroma, dot, hue, lightness, mean_color, minus};
use crate::sequence::{median, quantile};
use crate::trace::polyline::heading;

/// A cut across a line.
#[derive(Clone, Copy)]
pub struct Cut {
    /// All that it takes from the colour of the ground, which no blur changes.
    ink: Rgb,
    /// The most that it takes in one place.
    peak: f64,
    ground: Rgb,
}

impl Cut {
    fn across(sheet: &Sheet, at: Pixel, heading: Pixel) -> Self {
        const REACH: usize = 6;
        let colors: [Rgb; 2 * REACH + 1] =
            std::array::from_fn(|step| sheet.color(at + heading.normal() * (step as f64 - REACH as f64)));
        let palest =
            |half: &[Rgb]| half.iter().copied().fold([0.0; 3], |a, b| if lightness(a) > lightness(b) { a } else { b });
        let [one, other] = [palest(&colors[..3]), palest(&colors[2 * REACH - 2..])];
        let ground = if lightness(one) > lightness(other) { one } else { other };
        let levels = colors.map(|color| strength(minus(ground, color)));
        let top =
            (REACH - 1..=REACH + 1).fold(REACH, |top, step| if levels[step] > 1.1 * levels[top] { step } else { top });
        let foot = |way: isize| {
            let mut step = top;
            while let Some(next) = step.checked_add_signed(way).filter(|&next| next <= 2 * REACH) {
                if levels[step] < 0.75 * levels[top] && levels[next] > levels[step] - 0.03 * levels[top] {
                    break;
                }
                step = next;
            }
            step
        };
        let own = &colors[foot(-1)..=foot(1)];
        let ink = minus(ground, mean_color(own.iter().copied())).map(|level| level * own.len() as f32);
        Self { ink, peak: levels[top], ground }
    }

    /// At each point of a path whose points are about a pixel apart, unless something else is in the way there.
    pub fn along(sheet: &Sheet, path: &[Pixel], is_free: impl Fn(Pixel) -> bool) -> Vec<Option<Self>> {
        (0..path.len())
            .map(|index| is_free(path[index]).then(|| Self::across(sheet, path[index], heading(path, index, 3))))
            .collect()
    }
}

fn strength(ink: Rgb) -> f64 {
    dot(ink, ink).sqrt().into()
}

#[derive(Clone, Copy, Debug, Default)]
pub struct LineLook {
    pub hue: Pixel,
    pub color: Rgb,
    /// The ink in a cut across it, and the most in one place.
    pub weight: f64,
    pub peak: f64,
    /// The share of its length that is drawn, and the length of its longer dashes.
    pub drawn: f64,
    pub dash: f64,
    /// The number of cuts that all this rests on.
    pub count: usize,
}

impl LineLook {
    /// Fewer cuts than this say nothing about dashes.
    const TELLING: usize = 14;

    pub fn of(cuts: &[Option<Cut>]) -> Option<Self> {
        let all = || cuts.iter().flatten();
        let full = quantile(all().map(|cut| cut.peak), 0.8).filter(|&full| all().count() >= 3 && full > 12.0)?;
        let is_drawn = |cut: &Cut| cut.peak > 0.5 * full;
        let drawn = || all().filter(|cut| is_drawn(cut));
        let usual = |part: &dyn Fn(&Cut) -> f64| median(drawn().map(part)).unwrap_or(0.0);
        let ink =
            [0, 1, 2].map(|channel| usual(&|cut| f64::from(cut.ink[channel]) / strength(cut.ink).max(1.0)) as f32);
        let (peak, ground) = (quantile(drawn().map(|cut| cut.peak), 0.7)?, mean_color(drawn().map(|cut| cut.ground)));
        let dashes = cuts.split(|cut| cut.is_none_or(|cut| !is_drawn(&cut))).filter(|dash| !dash.is_empty());
        Some(Self {
            hue: hue(ink),
            color: minus(ground, ink.map(|level| level * peak as f32)),
            weight: usual(&|cut| strength(cut.ink)),
            peak,
            drawn: drawn().count() as f64 / all().count() as f64,
            dash: quantile(dashes.map(|dash| dash.len() as f64), 0.7)?,
            count: all().count(),
        })
    }

    /// Of the line along a path whose points are about a pixel apart.
    pub fn along(sheet: &Sheet, path: &[Pixel], is_free: impl Fn(Pixel) -> bool) -> Option<Self> {
        Self::of(&Cut::along(sheet, path, is_free))
    }

    /// Then its ink is not that of the frame or the grid.
    pub fn is_colored(&self) -> bool {
        chroma(self.color) > 35.0
    }

    pub fn width(&self) -> f64 {
        self.weight / self.peak.max(1.0)
    }

    /// On the scale of [`Self::difference`].
    pub fn hue_difference(&self, other: &Self) -> f64 {
        // A JPEG keeps less of the hue of a thin or pale line.
        self.hue.distance(other.hue)
            / (0.15 + 0.2 * self.hue.length().min(other.hue.length()) + 8.0 / self.weight.min(other.weight).max(40.0))
    }

    /// Two stretches of one line are well below 1 apart.
    pub fn difference(&self, other: &Self) -> f64 {
        let ratio = |a: f64, b: f64, slack: f64| ((a.max(0.1) / b.max(0.1)).ln().abs() - slack).max(0.0);
        let weights = ratio(self.weight, other.weight, 0.1).hypot(ratio(self.peak, other.peak, 0.15)) / 0.5;
        let is_told = self.count.min(other.count) >= Self::TELLING;
        let gaps = if is_told { ((self.drawn - other.drawn).abs() - 0.08).max(0.0) / 0.22 } else { 0.0 };
        let dashes = if is_told && self.drawn.max(other.drawn) < 0.92 {
            ratio(self.dash + 1.0, other.dash + 1.0, 0.2) / 0.6
        } else {
            0.0
        };
        self.hue_difference(other).hypot(weights).hypot(gaps.hypot(dashes).min(1.3))
    }
}
