//! What a bar, a box or the sample of a legend is filled with.

use super::sheet::Sheet;
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::raster::{Rgb, by_lightness, color_difference, lightness, mean_color};
use crate::sequence::quantile;

#[derive(Clone, Copy, Debug, Default)]
pub struct Filling {
    pub color: Rgb,
    /// How much its lightness changes from one pixel to the next, which is little unless it is hatched.
    pub grain: f64,
    /// The direction of a hatching as a step at twice its angle, which is short for a net or for dots.
    pub lean: Pixel,
    pub outline: Rgb,
    /// How much it can be trusted, from 0 for a sliver to 1.
    pub weight: f64,
}

impl Filling {
    pub fn of(rect: Rect, sheet: &Sheet) -> Self {
        let inside = rect.grown(-(0.25 * rect.shorter_side()).min(3.0));
        // Off the middle, where error bars and labels are, and out of step with any pattern.
        let shares =
            |count: usize| (0..count).map(|it| ((it as f64 * 0.754_877).fract(), (it as f64 * 0.569_84).fract()));
        let places =
            shares(inside.area().clamp(12.0, 300.0) as usize).map(|(x, y)| Pixel::new(inside.x.at(x), inside.y.at(y)));
        let colors: Vec<Rgb> = places.clone().map(|at| sheet.color(at)).collect();
        let light = |at: Pixel| f64::from(lightness(sheet.color(at)));
        let slope = |at: Pixel, step: Pixel| light(at + step) - light(at - step);
        let slopes: Vec<Pixel> =
            places.map(|at| Pixel::new(slope(at, Pixel::new(0.6, 0.0)), slope(at, Pixel::new(0.0, 0.6)))).collect();
        let weight = ((rect.shorter_side() - 1.5) / 9.0).clamp(0.05, 1.0);
        let grain = if weight < 1.0 { 0.0 } else { quantile(slopes.iter().map(|it| it.length()), 0.7).unwrap_or(0.0) };
        let doubled = slopes
            .iter()
            .fold(Pixel::default(), |sum, it| sum + Pixel::new(it.x * it.x - it.y * it.y, 2.0 * it.x * it.y));
        let lean = doubled * (1.0 / slopes.iter().map(|it| it.dot(*it)).sum::<f64>().max(1.0));
        let color = if grain > Self::HATCHED { mean_color(colors.iter().copied()) } else { by_lightness(colors, 0.5) };
        let corners = rect.corners();
        let rim = (0..16)
            .map(|step| sheet.color(corners[step / 4].lerp(corners[(step / 4 + 1) % 4], 0.2 * (step % 4 + 1) as f64)));
        Self { color, grain, lean, outline: by_lightness(rim.collect(), 0.3), weight }
    }

    /// More grain than this is no noise of a JPEG.
    const HATCHED: f64 = 16.0;

    /// Two bars of one series are well below 1 apart.
    pub fn difference(&self, other: &Self) -> f64 {
        let hatched = |it: &Self| ((it.grain - 0.6 * Self::HATCHED) / Self::HATCHED).clamp(0.0, 1.0);
        let (both, weight) = (hatched(self).min(hatched(other)), self.weight.min(other.weight));
        let hatchings = if weight < 1.0 {
            0.0
        } else {
            (hatched(self) - hatched(other)).abs() + 1.3 * both * self.lean.distance(other.lean)
        };
        let is_empty = |it: &Self| lightness(it.color) > 235.0;
        let tint = |it: &Self| it.outline.map(|level| level - lightness(it.outline) + 128.0);
        let outlines = if is_empty(self) && is_empty(other) { color_difference(tint(self), tint(other)) } else { 0.0 };
        (2.4 * color_difference(self.color, other.color) / (1.0 + both)).hypot(hatchings).hypot(outlines)
            * weight.sqrt()
    }
}
