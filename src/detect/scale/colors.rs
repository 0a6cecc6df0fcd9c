//! The values that the colours of a colour bar stand for.

use super::Numbers;
use crate::detect::layout::{Side, shades};
use crate::detect::scene::Sheet;
use crate::extent::{Interval, Rect};
use crate::raster::{Rgb, apart};
use crate::sequence::{median, quantile, runs};

/// Colours that are closer than this are one.
const SAME: f32 = 6.0;
const THICKEST: i32 = 80;

#[derive(Clone, Debug)]
pub struct Colors {
    /// The colour at each position along the bar.
    steps: Vec<(f64, Rgb)>,
    /// By how much the colours of one value may differ, which is more on a bar in steps.
    noise: f32,
    pub numbers: Numbers,
}

impl Colors {
    pub fn of(side: &Side, numbers: Numbers, sheet: &Sheet) -> Self {
        let across = |depth: f64| side.across - side.outward * depth;
        let is_filled = |along: f64, depth: f64| {
            apart(sheet.color(side.axis.place(along, across(depth))), sheet.paper) > 2.0 * SAME
        };
        let first = if side.has_line { 2 } else { 6 };
        let depth = |along: f64| (first..THICKEST).take_while(|&it| is_filled(along, it.into())).last().map(f64::from);
        let depth = median(side.span.spread(9).filter_map(depth)).unwrap_or(first.into());
        let reach = |from: f64, way: f64| {
            let places = (0..200).map(|step| from + way * f64::from(step));
            places.take_while(|&along| !side.has_line && is_filled(along, depth - 2.0)).last().unwrap_or(from)
        };
        let span = Interval::between(reach(side.span.from, -1.0), reach(side.span.to, 1.0));
        let bar = Rect::along(side.axis, span, Interval::between(across(f64::from(first) - 2.0), across(depth)));
        let steps = shades(bar, side.axis, sheet);
        let jump = quantile(steps.windows(5).map(|it| apart(it[0].1, it[4].1).into()), 0.92).unwrap_or(0.0) as f32;
        Self { steps, noise: (0.3 * jump).clamp(SAME, 3.0 * SAME), numbers }
    }

    fn miss(&self, color: Rgb) -> Option<f32> {
        self.steps.iter().map(|(_, own)| apart(*own, color)).reduce(f32::min)
    }

    /// Whether values that are far apart have this colour.
    pub fn has_twice(&self, color: Rgb) -> bool {
        let alike = runs(self.steps.len(), |index| apart(self.steps[index].1, color) < SAME);
        alike.windows(2).any(|pair| pair[1].start - pair[0].end > self.steps.len() / 8)
    }

    /// The middle of the values that have about this colour, and how far the nearest is from it.
    pub fn value_of(&self, color: Rgb) -> Option<(f64, f64)> {
        let miss = self.miss(color)?;
        let nearest = self.steps.iter().position(|(_, own)| apart(*own, color) <= miss)?;
        let is_alike = |index: usize| apart(self.steps[index].1, self.steps[nearest].1) < self.noise;
        let run = runs(self.steps.len(), is_alike).into_iter().find(|run| run.contains(&nearest))?;
        // On a bar in steps, that is the middle of a step. A smooth one is cut short at its ends.
        let is_step = run.len() > self.steps.len() / 16 || run.start > 0 && run.end < self.steps.len();
        let ends = if is_step { [run.start, run.end - 1] } else { [nearest; 2] };
        Some((self.numbers.value_at(self.steps[ends[0]].0.midpoint(self.steps[ends[1]].0)), miss.into()))
    }
}
