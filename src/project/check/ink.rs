//! Whether the picture shows anything at the places of a series. It looks at a few pixels around each.

use crate::axes::{Axis, Mapping, Value};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::project::{Data, Part, Series};
use crate::raster::{contrast, magnification, papers};
use crate::sequence::{quantile, runs};
use crate::trace::polyline::length;
use crate::trace::{DoubtKind, Marks};

/// These lengths are in pixels of a figure on a screen, and grow with larger pictures.
/// Ink this near to a place is on it.
const REACH: f64 = 2.0;
const LARGEST_MARKER_RADIUS: f64 = 16.0;
/// A trace may cross so much paper anywhere, and up to the widest if its line has such gaps throughout.
const ORDINARY_GAP: f64 = 12.0;
const WIDEST_DASH_GAP: f64 = 60.0;
/// The contrast that counts as ink where the series has no colour.
const USUAL_CONTRAST: u8 = 24;

pub struct Sight<'a> {
    pub picture: &'a Picture,
    pub paper: Color,
    pub unit: f64,
}

/// What one series looks for.
#[derive(Clone, Copy)]
struct Wanted {
    color: Option<Color>,
    contrast: u8,
}

impl<'a> Sight<'a> {
    pub fn new(picture: &'a Picture) -> Self {
        Self { picture, paper: papers(picture.pixels()).0, unit: magnification(picture.pixels()) }
    }

    /// A flag for each of [`Series::places`].
    pub fn off_ink(&self, series: &Series, mapping: Option<&Mapping>) -> Vec<bool> {
        let strength = series.color.map(|color| (contrast(color, self.paper) / 4).clamp(8, 48));
        let wanted = Wanted { color: series.color, contrast: strength.unwrap_or(USUAL_CONTRAST) };
        let places = series.places();
        // A trace bridges what its marks tell it not to see.
        let is_off = |&at: &Pixel| !self.is_inked(at, wanted) && !is_bridged(&series.marks, at);
        let mut flags: Vec<_> = places.iter().map(is_off).collect();
        if flags.contains(&true) {
            self.excuse(series, mapping, wanted, &mut flags);
        }
        if let Data::Points(points) = &series.data {
            let category = mapping.and_then(|it| Some((it, category_axis(&places, it)?)));
            let is_off =
                |at: Pixel| is_off(&at) && !category.is_some_and(|(it, axis)| self.ends_bar(at, it, axis, wanted));
            for (flag, point) in flags.iter_mut().zip(points) {
                // A bin's edge need not be drawn.
                let parts = point.details().parts.keys().filter(|part| !matches!(part, Part::From | Part::To));
                *flag |= parts.filter_map(|&part| point.part_shown(part, series, mapping)).any(is_off);
            }
        }
        flags
    }

    /// Clears the flags of places that are rightly on paper.
    fn excuse(&self, series: &Series, mapping: Option<&Mapping>, wanted: Wanted, flags: &mut [bool]) {
        let (places, is_line) = (series.places(), matches!(series.data, Data::Traced(_)));
        self.excuse_gaps(&places, flags, is_line.then_some(series));
        let category = mapping.filter(|_| !is_line).and_then(|it| Some((it, category_axis(&places, it)?)));
        for (flag, &at) in flags.iter_mut().zip(&places).filter(|(flag, _)| **flag) {
            let is_bar = || category.is_some_and(|(mapping, axis)| self.ends_bar(at, mapping, axis, wanted));
            *flag = !(self.is_enclosed(at, wanted) || is_bar() || !is_line && self.is_between_dashes(at, wanted));
        }
    }

    /// The colour that stands out most from the paper near a place.
    pub fn boldest(&self, at: Pixel, reach: f64) -> Color {
        self.around(at, reach).max_by_key(|&color| contrast(color, self.paper)).unwrap_or(self.paper)
    }

    /// Whether ink of about this colour is on the place.
    pub fn shows(&self, at: Pixel, color: Color) -> bool {
        let slack = contrast(color, self.paper) / 3;
        self.picture.size().contains(at) && self.around(at, REACH).any(|near| contrast(near, color) <= slack)
    }

    fn around(&self, at: Pixel, reach: f64) -> impl Iterator<Item = Color> {
        let ((column, row), reach) = (at.index(), (reach * self.unit).round() as i32);
        let steps = (-reach..=reach).flat_map(move |down| (-reach..=reach).map(move |right| (right, down)));
        steps.map(move |(right, down)| self.picture.color(column.saturating_add(right), row.saturating_add(down)))
    }

    /// On its own colour, on a bold one, or by an edge. Even shading, as of a band or a panel, is no ink.
    fn is_inked(&self, at: Pixel, wanted: Wanted) -> bool {
        let here = self.picture.color_at(at);
        let boldness = contrast(here, self.paper);
        let is_own = wanted.color.is_some_and(|color| contrast(here, color) < boldness);
        self.picture.size().contains(at)
            && (is_own || boldness > 128 || self.around(at, REACH).any(|near| contrast(near, here) >= wanted.contrast))
    }

    /// How far it is to another colour in this direction.
    fn clearance(&self, at: Pixel, way: Pixel, most: f64, wanted: Wanted) -> Option<f64> {
        let here = self.picture.color_at(at);
        let differs = |&step: &f64| contrast(self.picture.color_at(at + way * step), here) >= wanted.contrast;
        (2..=(2.0 * most * self.unit) as u32).map(|half| f64::from(half) / 2.0).find(differs)
    }

    /// In the middle of an open marker, or of a filled one in another colour.
    fn is_enclosed(&self, at: Pixel, wanted: Wanted) -> bool {
        let ways = (0..12).map(|index| Pixel::toward(30.0 * f64::from(index)));
        let walls = ways.filter_map(|way| self.clearance(at, way, LARGEST_MARKER_RADIUS, wanted));
        // A thin rim may have a hole.
        self.picture.size().contains(at) && walls.count() >= 11
    }

    /// Whether a line of the series's colour stops before the place, and goes on behind it.
    fn is_between_dashes(&self, at: Pixel, wanted: Wanted) -> bool {
        let goes_on = |way: Pixel| {
            let Some(gap) = self.clearance(at, way, ORDINARY_GAP, wanted) else { return false };
            let is_ink = |further: f64| {
                let color = self.picture.color_at(at + way * (gap + further * self.unit));
                contrast(color, self.picture.color_at(at)) >= wanted.contrast
                    && wanted.color.is_none_or(|own| contrast(color, own) < contrast(self.paper, own))
            };
            [1.0, 2.0].into_iter().all(is_ink)
        };
        (0..36).map(|index| Pixel::toward(5.0 * f64::from(index))).any(|way| goes_on(way) && goes_on(-way))
    }

    /// The points of grouped bars stand at the middle of their category, so the bar may be beside them.
    fn ends_bar(&self, at: Pixel, mapping: &Mapping, axis: Axis, wanted: Wanted) -> bool {
        let beside = |by: f64| {
            let Value { x, y } = mapping.value(at).ok()?;
            mapping.pixel(if axis == Axis::X { Value { x: x + by, y } } else { Value { x, y: y + by } }).ok()
        };
        let (Some(from), Some(to)) = (beside(-0.5), beside(0.5)) else { return false };
        let across = (to - from).unit().normal() * ((REACH + 1.0) * self.unit);
        let is_edge = |at: Pixel| {
            let [before, on, behind] = [at - across, at, at + across].map(|at| self.picture.color_at(at));
            contrast(before, behind).max(contrast(before, on)) >= wanted.contrast
        };
        runs(100, |step| is_edge(from.lerp(to, step as f64 / 100.0))).iter().any(|run| run.len() >= 5)
    }

    /// Clears the flags of stretches that are gaps between dashes, and of those that a trace has its own doubt about.
    fn excuse_gaps(&self, path: &[Pixel], flags: &mut [bool], traced: Option<&Series>) {
        // Single points are a line only if they are as close as those of a trace.
        let is_dense = path.len() > 20 && length(path) < 2.0 * REACH * self.unit * path.len() as f64;
        if traced.is_none() && !is_dense {
            return;
        }
        let gaps = runs(flags.len(), |index| flags[index]);
        let width =
            |gap: &std::ops::Range<usize>| length(&path[gap.start.saturating_sub(1)..path.len().min(gap.end + 1)]);
        let dash_gap = quantile(gaps.iter().map(width), 0.7).filter(|_| gaps.len() >= 4).unwrap_or(0.0);
        let allowed = (2.0 * dash_gap).clamp(ORDINARY_GAP * self.unit, WIDEST_DASH_GAP * self.unit);
        let doubts = traced.iter().flat_map(|series| &series.doubts);
        let known: Vec<_> = doubts.filter(|it| matches!(it.kind, DoubtKind::Gap(_))).take(100).collect();
        for gap in gaps {
            let is_near = |at: &Pixel| known.iter().any(|doubt| doubt.at.distance(*at) < ORDINARY_GAP * self.unit);
            if width(&gap) <= allowed || path[gap.clone()].iter().any(is_near) {
                flags[gap].fill(false);
            }
        }
    }
}

fn is_bridged(marks: &Marks, at: Pixel) -> bool {
    let is_hinted = |hint: &crate::trace::Hint| at.distance(at.nearest_on(hint.from, hint.to)) <= REACH;
    marks.ignore.iter().any(|region| region.contains(at)) || marks.hints.iter().any(is_hinted)
}

/// The axis along which all places are exactly at whole numbers, as the categories of bars are.
pub fn category_axis(places: &[Pixel], mapping: &Mapping) -> Option<Axis> {
    let is_whole = |axis: Axis, at: Pixel| {
        let (value, worth) = (mapping.value(at).ok()?.along(axis), mapping.pixel_worth(at).ok()?.along(axis));
        Some(value > 0.5 && worth < 0.2 && (value - value.round()).abs() < 0.01 * worth)
    };
    [Axis::X, Axis::Y].into_iter().find(|&axis| places.iter().all(|&at| is_whole(axis, at) == Some(true)))
}
