//! The error bar of one point: a thin line out of its marker, with or without a cap.

use super::exact::exact_whiskers;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::raster::blended;
use crate::raster::{Bounds, chroma, contrast, magnification, paper, rgb};
use crate::sequence::median;

const STEP: f64 = 0.5;
/// The widths of line that are tried, in units.
const THIN: f64 = 1.5;
const THICK: f64 = 3.2;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Whiskers {
    /// The end in the direction that was asked for, and the opposite one.
    pub ends: [Option<Pixel>; 2],
    /// An end beyond which the line goes on, as when the bars of two series overlap.
    pub doubt: Option<Pixel>,
}

/// `up` is a step of one pixel along the bar, and `radius` half the size of the marker.
pub fn whiskers(picture: &Picture, at: Pixel, up: Pixel, radius: f64) -> Whiskers {
    let unit = magnification(picture.pixels());
    let Some(around) = Bounds::around(at, 150.0 * unit).intersection(Bounds::of(picture.pixels())) else {
        return Whiskers::default();
    };
    let paper = paper(picture.pixels(), around);
    let found = [up, -up].map(|outward| {
        let whisker = Whisker { picture, paper, unit, at, outward };
        whisker.end(radius, THIN).or_else(|| whisker.end(radius, THICK))
    });
    let doubt = found.into_iter().flatten().find(|(_, goes_on)| *goes_on).map(|(end, _)| end);
    Whiskers { ends: found.map(|end| end.map(|(end, _)| exact_whiskers(picture, end, up).rounded())), doubt }
}

struct Whisker<'a> {
    picture: &'a Picture,
    paper: Color,
    unit: f64,
    at: Pixel,
    outward: Pixel,
}

impl Whisker<'_> {
    fn color(&self, along: f64, aside: f64) -> Color {
        Color(
            blended(self.picture.pixels(), self.at + self.outward * along + self.outward.normal() * aside)
                .map(|channel| channel as u8),
        )
    }

    /// The end, and whether the line goes on beyond it.
    fn end(&self, radius: f64, usual_width: f64) -> Option<(Pixel, bool)> {
        let start = radius + 1.5;
        let first = |measure: &dyn Fn(f64) -> f64| {
            median((0..5).map(|index| measure(start + f64::from(index) * 0.6 * self.unit))).unwrap_or(0.0)
        };
        // Inside a bar of a bar chart, the bar's colour is the paper.
        let flanks = [-5.0, 5.0].map(|side| self.color(start + 1.5 * self.unit, side * self.unit));
        let is_shaded = radius == 0.0 && contrast(flanks[0], flanks[1]) < 12;
        let ground = if is_shaded { flanks[0] } else { self.paper };
        let ink = |along: f64, aside: f64| f64::from(contrast(self.color(along, aside), ground));
        let offsets = (-4..=4).map(|index| f64::from(index) * 0.4 * self.unit);
        let boldness = |aside: &f64| first(&|along| ink(along, *aside)) * (1.0 - 0.06 * aside.abs() / self.unit);
        let mut aside = offsets.max_by(|a, b| boldness(a).total_cmp(&boldness(b)))?;
        let strength = first(&|along| ink(along, aside));
        if strength < 35.0 {
            return None;
        }
        let limit = f64::from(self.picture.size().width.max(self.picture.size().height));
        let extent = |along: f64, aside: f64, side: f64, least: f64| {
            (1..(40.0 * self.unit) as i32)
                .map(|index| f64::from(index) * STEP)
                .find(|offset| ink(along, aside + side * offset) < least)
        };
        let (mut along, mut widths, mut cap) = (start, Vec::new(), None::<(f64, f64)>);
        let mut levels = vec![strength];
        while along < limit && self.picture.size().contains(self.at + self.outward * along) {
            let level = median(levels.iter().rev().take(24).copied()).unwrap_or(strength);
            let here = [-0.5, 0.0, 0.5].map(|shift| ink(along, aside + shift));
            // A speck of paper does not end the line.
            if here[1].max(here[0]).max(here[2]) < 0.55 * level
                && (cap.is_some() || ink(along + 1.5, aside) < 0.55 * level)
            {
                break;
            }
            let sides = [-1.0, 1.0].map(|side| extent(along, aside, side, 0.6 * level));
            let width = median(widths.iter().take(24).copied()).unwrap_or(usual_width * self.unit);
            match sides {
                [Some(left), Some(right)]
                    if left.min(right) > 0.5 * width + 1.4 * self.unit && (left - right).abs() < 1.2 + 0.25 * left =>
                {
                    cap = Some((cap.map_or(along, |(first, _)| first), along));
                }
                _ if cap.is_some_and(|(first, last)| {
                    along > last + 3.0 * self.unit && last - first < width + 2.5 * self.unit && first > start + 1.0
                }) =>
                {
                    return cap.map(|(first, last)| (self.at + self.outward * ((first + last) / 2.0), true));
                }
                [Some(left), Some(right)] if left + right < width + 1.6 * self.unit => {
                    cap = cap.filter(|&(_, last)| along <= last + 3.0 * self.unit);
                    aside += 0.1 * (right - left) / 2.0;
                    widths.push(left + right - STEP);
                    levels.push(here[1].max(0.8 * strength.min(level)));
                }
                _ => cap = cap.filter(|&(_, last)| along <= last + 3.0 * self.unit),
            }
            along += STEP;
        }
        let reach = match cap {
            Some((first, last)) if last - first < 5.0 * self.unit => (first + last) / 2.0,
            _ if widths.len() < 3 => return None,
            _ => along - STEP / 2.0,
        };
        // A line that is pale, or runs out of the plot, is a grid line or an axis.
        let is_crossed_at_end =
            [-1.0, 1.0].into_iter().all(|side| extent(along - 1.0, aside, side, 0.8 * strength).is_none());
        let is_pale = strength < 100.0 && chroma(rgb(self.color(start + 1.0, aside))) < 30.0;
        let is_rule = cap.is_none() && (is_pale || is_crossed_at_end && reach > 60.0 * self.unit);
        (!is_rule).then(|| (self.at + self.outward * reach, cap.is_none() && is_crossed_at_end))
    }
}
