//! The thin straight arms of error bars and boxes.

use super::Scene;
use super::maps::Map;
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::raster::apart;
use crate::sequence::{least, mean};

/// A stem that goes on for more pixels beyond its last cap has an end of its own.
const LONG_TAIL: usize = 7;
/// Below these odds there is no stem, and no cap.
const STEM: f64 = 0.25;
const CAP: f64 = 0.16;

/// A place where an arm may end. There are several where the error bars of several points overlap.
#[derive(Clone, Copy, Debug)]
pub struct ArmEnd {
    pub at: Pixel,
    pub length: f64,
    pub sureness: f64,
}

impl Scene {
    /// The ends of the arm that leaves a place along an axis, this way (1 or -1), the nearest first. Its first
    /// `hidden` pixels lie under a marker, and it ends where the map has nothing for `widest_gap` pixels.
    pub fn arm_ends(&self, from: Pixel, axis: Axis, way: f64, hidden: f64, widest_gap: usize) -> Vec<ArmEnd> {
        let place = |length: f64, aside: f64| from + axis.place(way * length, aside);
        let stem =
            |aside: f64| mean((1..8).map(|step| self.maps.odds(Map::Whisker, place(hidden + f64::from(step), aside))));
        let aside = least([0.0, -1.0, 1.0, -2.0, 2.0], |&aside| 0.04 * f64::abs(aside) - stem(aside).unwrap_or(0.0))
            .unwrap_or(0.0);
        let odds = |map: Map, step: usize| {
            [-0.8, 0.0, 0.8]
                .into_iter()
                .map(|off| self.maps.odds(map, place(step as f64, aside + off)))
                .fold(0.0, f64::max)
        };
        let (first, mut last, mut step) = (hidden.round() as usize, None, hidden.round() as usize);
        while step < last.unwrap_or(first) + widest_gap {
            step += 1;
            last = if odds(Map::Whisker, step) > STEM || odds(Map::Cap, step) > STEM { Some(step) } else { last };
        }
        let Some(last) = last else { return Vec::new() };
        let is_cap = |&step: &usize| {
            let own = odds(Map::Cap, step);
            let is_crossed = || {
                self.rules.iter().any(|it| it.axis != axis && (it.across - place(step as f64, 0.0)[axis]).abs() < 2.0)
            };
            own > CAP
                && (step + LONG_TAIL > last || !is_crossed())
                && own > odds(Map::Cap, step - 1)
                && own >= odds(Map::Cap, step + 1).max(odds(Map::Cap, step + 2))
        };
        let mut ends: Vec<(usize, f64)> =
            (first.max(1)..last + 4).filter(is_cap).map(|step| (step, odds(Map::Cap, step))).collect();
        let along_stem =
            |end: usize| mean((first..=end.max(first)).map(|step| odds(Map::Whisker, step))).unwrap_or(0.0);
        if ends.last().is_none_or(|(step, _)| step + LONG_TAIL < last) && last > first + 3 {
            ends.push((last, 0.3 * along_stem(last)));
        }
        let across = from[axis.other()];
        let fitted = |(step, odds): (usize, f64)| {
            let stem = Interval::between(from[axis] + way * hidden, from[axis] + way * step as f64).grown(-1.0);
            let middle = self.stripe(axis, stem, across + aside, 1.5).map_or(across + aside, |stripe| stripe.across);
            // The map may fade before a pale stem does.
            let color =
                |step: usize, aside: f64| self.sheet.color(axis.place(from[axis] + way * step as f64, middle + aside));
            let level =
                |step: usize| apart(color(step, 0.0), color(step, -3.5)).min(apart(color(step, 0.0), color(step, 3.5)));
            let (own, is_bare) = (
                step.saturating_sub(3),
                step + 3 >= last && !self.has_cap(axis, middle, from[axis] + way * step as f64),
            );
            let goes_on = |further: &usize| {
                is_bare
                    && level(*further) > (0.6 * level(own)).max(25.0)
                    && apart(color(*further, 0.0), color(own, 0.0)) < 0.5 * level(own)
            };
            let step =
                (step..step + 40).take_while(goes_on).last().filter(|&further| further < step + 39).unwrap_or(step);
            let along = self.stroke_end(axis, middle, from[axis] + way * step as f64, way);
            ArmEnd {
                at: axis.place(along, across),
                length: (along - from[axis]) * way,
                sureness: odds.midpoint(along_stem(step)),
            }
        };
        ends.into_iter().map(fitted).filter(|end| end.length > 0.5).collect()
    }
}
