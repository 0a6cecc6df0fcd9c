//! Whether the lines, ticks and labels of an axis look alike in two pictures.

use crate::axes::{Axis, Calibration, Mapping};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::project::Project;
use crate::project::check::ink::Sight;
use crate::project::check::plot::Span;
use crate::raster::{Bounds, chroma, contrast, rgb};
use crate::trace::polyline::Vicinity;

/// These lengths are in pixels of a figure on a screen. How far labels and titles reach out from the X and the Y axis:
const DEPTHS: [f64; 2] = [50.0, 80.0];
/// Or this share of the plot's size, if that is more.
const DEPTH_SHARE: f64 = 0.25;
/// Beyond this there is lettering. Nearer, there are ticks, and data that lies on the axis.
const TICKS: f64 = 8.0;
/// How far they reach past the higher end of their axis.
const BEYOND: f64 = 25.0;
/// And a factor, from the Y axis over the plot.
const FACTOR: f64 = 110.0;
/// The same around a reference that is on no side of a plot.
const WINDOW: f64 = 30.0;
/// More than the noise of JPEG, and less than a stroke of a small digit.
const LEAST_CHANGE: u8 = 56;
const FEWEST_PIXELS: usize = 3;
/// Ink that is this far from grey is data.
const COLORFUL: f32 = 54.0;

#[derive(Clone, Copy)]
pub struct Difference {
    pub at: Pixel,
    /// Then the axis may have other units, even if its ticks have the same values.
    pub is_in_lettering: bool,
}

pub struct Margins<'a> {
    old: Sight<'a>,
    new: &'a Picture,
    span: Option<Span>,
    calibration: &'a Calibration,
    data: Vicinity,
}

impl<'a> Margins<'a> {
    pub fn new(
        template: &Project,
        calibration: &'a Calibration,
        mapping: &Mapping,
        [old, new]: [&'a Picture; 2],
    ) -> Self {
        let old = Sight::new(old);
        let places: Vec<_> = template.series.iter().flat_map(|series| series.places()).collect();
        let (span, data) = (Span::new(template, calibration, mapping, &old), Vicinity::new(&places, 6.0 * old.unit));
        Self { old, new, span, calibration, data }
    }

    /// Whether the axes are the sides of a box, as all are that can be read from their labels.
    pub fn has_box(&self) -> bool {
        self.span.is_some()
    }

    pub fn difference(&self, axis: Axis) -> Option<Difference> {
        let references = super::layout::places_of(self.calibration, axis);
        let (index, unit) = (axis as usize, self.old.unit);
        let Some(span) = &self.span else {
            return self.lost_around(&references).map(|at| Difference { at, is_in_lettering: true });
        };
        let ([from, to], [low, high]) = (span.ranges[index], span.ranges[1 - index]);
        let across = references.iter().map(|&at| span.along(at)[1 - index]).sum::<f64>() / references.len() as f64;
        // The axis runs toward the higher values, which may be down or to the left. Labels are usually below and left.
        let usual = if axis == Axis::X { Pixel::new(0.0, 1.0) } else { Pixel::new(-1.0, 0.0) };
        let is_low_usual = span.ways[1 - index].dot(usual) < 0.0;
        let near = |side: f64| (across - side).abs() < 0.1 * (high - low);
        let (side, outward) = if near(low) || is_low_usual && !near(high) { (low, -1.0) } else { (high, 1.0) };
        let place = |along: f64, out: f64| {
            span.middle + span.ways[index] * along + span.ways[1 - index] * (side + outward * out)
        };
        let steps =
            |from: f64, to: f64| (0..(to - from).clamp(0.0, 1e5) as u32).map(move |step| from + f64::from(step));
        // The side of a neighbouring plot ends the margin.
        let is_line = |&out: &f64| {
            let is_ink = |step: &u8| {
                let at = place(from + (to - from) * f64::from(*step) / 49.0, out);
                contrast(self.old.picture.color_at(at), self.old.paper) >= LEAST_CHANGE
            };
            (0..50).filter(is_ink).count() >= 47
        };
        let deepest = (DEPTHS[index] * unit).max(DEPTH_SHARE * (high - low));
        let depth = steps(2.0 * TICKS * unit, deepest).find(is_line).unwrap_or(deepest);
        let changed = |[near, far]: [f64; 2], [from, to]: [f64; 2]| {
            let strip = steps(from, to).flat_map(|along| steps(near, far).map(move |out| place(along, out)));
            strip.filter(|&at| self.change(at).is_some()).nth(FEWEST_PIXELS - 1)
        };
        // A factor such as 1e6 stands beyond the end of its axis, and may reach over the plot.
        let factor =
            || changed([-FACTOR * unit, depth], [to + 4.0 * unit, to + BEYOND * unit]).filter(|_| axis == Axis::Y);
        let lettering = changed([TICKS * unit, depth], [from, to + BEYOND * unit]).or_else(factor);
        let is_inner = |at: &&Pixel| {
            let across = span.along(**at)[1 - index];
            (across - low).min(high - across) > 6.0 * unit
        };
        let elsewhere = || {
            let mut inner = references.iter().filter(is_inner);
            changed([-unit, TICKS * unit], [from, to]).or_else(|| inner.find_map(|&at| self.lost_around(&[at])))
        };
        Some(Difference { at: lettering.or_else(elsewhere)?, is_in_lettering: lettering.is_some() })
    }

    /// Within a plot the data changes too, so only ink that the template has beside its data counts.
    fn lost_around(&self, places: &[Pixel]) -> Option<Pixel> {
        let around = places.iter().map(|&at| Bounds::around(at, WINDOW * self.old.unit)).reduce(Bounds::union)?;
        let Bounds { left, top, right, bottom } = around.intersection(Bounds::of(self.old.picture.pixels()))?;
        let window = (top..bottom).flat_map(|row| (left..right).map(move |column| Pixel::center_of(column, row)));
        let is_lost = |[old, new]: [Color; 2]| contrast(old, self.old.paper) > contrast(new, self.old.paper);
        window.filter(|&at| self.change(at).is_some_and(is_lost) && !self.data.holds(at)).nth(FEWEST_PIXELS - 1)
    }

    fn change(&self, at: Pixel) -> Option<[Color; 2]> {
        let colors = [self.old.picture, self.new].map(|picture| picture.color_at(at));
        let is_colorful = |color| chroma(rgb(color)) > COLORFUL;
        // Labels may have the colour of their series, so colour is disregarded only where data can be.
        let is_data = || {
            colors.into_iter().any(is_colorful) && self.span.as_ref().is_none_or(|it| it.holds(at, 4.0 * self.old.unit))
        };
        (contrast(colors[0], colors[1]) >= LEAST_CHANGE && !is_data()).then_some(colors)
    }
}
