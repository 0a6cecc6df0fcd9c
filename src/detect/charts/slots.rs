//! The columns of a plot that hold a bar or a box. The blocks of the scene suggest the first, and the pattern of those
//! the rest. The network that reads a column says whether it holds one.

use super::Plot;
use crate::detect::scene::{Block, Column};
use crate::extent::Interval;
use crate::geometry::Axis;
use crate::sequence::{least, sort_by_number};

/// From these odds on a column holds something, and from the lower ones on it may.
pub const HELD: f64 = 0.4;
const MAY_BE_HELD: f64 = 0.17;
/// Spans whose ends are closer are one.
const SAME: f64 = 1.6;
const MOST_AT_ONCE: usize = 400;
const MOST_ROUNDS: usize = 8;

pub struct Slots {
    /// In order across the axis of values.
    pub held: Vec<Column>,
    /// Those beside them that are neither held nor clearly empty.
    pub unsure: Vec<Column>,
}

pub struct Search<'a> {
    pub plot: &'a Plot<'a>,
    /// That of the values.
    pub axis: Axis,
    pub baseline: Option<f64>,
    /// That a column holds what is sought.
    pub odds: fn(&Column) -> f64,
}

/// The width that most of the spans have, by their weights.
fn usual(spans: impl Iterator<Item = (Interval, f64)> + Clone) -> Option<f64> {
    let support =
        |own: f64| spans.clone().filter(|(span, _)| is_as_wide(*span, own)).map(|(_, weight)| weight).sum::<f64>();
    least(spans.clone().take(300).map(|(span, _)| span.length()), |&own| -support(own))
}

pub fn is_as_wide(span: Interval, width: f64) -> bool {
    (span.length() - width).abs() < 2.0 + 0.08 * width
}

pub fn usual_width(blocks: &[Block], axis: Axis) -> Option<f64> {
    usual(blocks.iter().map(|it| (it.rect[axis.other()], it.rect.area().powf(0.7) * it.sureness)))
}

/// How much the labels speak for values along this axis.
pub fn is_value_axis(plot: &Plot, axis: Axis) -> f64 {
    let agreement = |axis: Axis| plot.scales.along(axis).numbers.as_ref().map_or(0.0, |numbers| numbers.agreement);
    let is_given =
        plot.request.calibration.as_ref().and_then(|it| it.lone_axis()).is_some_and(|(given, _)| given == axis);
    agreement(axis) - agreement(axis.other()) + 0.2 * f64::from(is_given) + 0.15 * f64::from(axis == Axis::Y)
}

fn collide(one: Interval, other: Interval) -> bool {
    one.overlap(other) > 0.3 * one.length().min(other.length()) + 0.5
}

/// The values that at least `fewest` of these are near, the commonest first.
fn common(mut values: Vec<f64>, fewest: usize) -> Vec<f64> {
    sort_by_number(&mut values, |&value| value);
    let mut runs: Vec<&[f64]> = values.chunk_by(|a, b| b - a < SAME).filter(|run| run.len() >= fewest).collect();
    sort_by_number(&mut runs, |run| -(run.len() as f64));
    runs.into_iter().map(|run| run[run.len() / 2]).collect()
}

impl Search<'_> {
    pub fn slots(&self, blocks: &[Block]) -> Slots {
        let (across, mut blocks) = (self.axis.other(), blocks.to_vec());
        // A shaded stretch of the values runs across all columns.
        let is_single = self.plot.scales.along(across).categories.all.len() < 2;
        blocks.retain(|it| is_single || it.rect[across].length() < 0.8 * self.plot.panel.plot[across].length());
        sort_by_number(&mut blocks, |it| -it.rect.area() * it.sureness);
        let mut tried = Vec::new();
        self.read(blocks.iter().map(|it| it.rect[across]), &[], &mut tried);
        let weight = |column: &Column| {
            let own = blocks.iter().filter(|it| is_same(it.rect[across], column.span));
            (self.odds)(column).powi(2) * own.map(|it| it.rect.area()).sum::<f64>().sqrt()
        };
        let weights: Vec<(Interval, f64)> = tried.iter().map(|it| (it.span, weight(it))).collect();
        let Some(width) = usual(weights.into_iter()).filter(|_| tried.iter().any(|it| (self.odds)(it) > HELD)) else {
            return Slots { held: Vec::new(), unsure: Vec::new() };
        };
        let mut held = Vec::new();
        self.take(&tried, &mut held, |span| is_as_wide(span, width));
        let odd: Vec<Interval> = tried.iter().map(|it| it.span).filter(|&span| !is_as_wide(span, width)).collect();
        let patches = self.plot.scene.patches.iter().filter(|it| self.plot.shows(it.middle())).map(|it| it[across]);
        let patches = patches.filter(|span| (span.length() - width).abs() < 3.5 + 0.05 * width);
        let mut spans: Vec<Interval> = odd.iter().flat_map(|&span| self.fitted(span, width)).collect();
        spans.extend(patches.map(|span| Interval::around(span.middle(), width / 2.0)));
        for round in 0..MOST_ROUNDS {
            let count = held.len();
            self.read(spans.into_iter(), &held, &mut tried);
            self.take(&tried, &mut held, |span| is_as_wide(span, width));
            if round == 0 {
                self.take(&tried, &mut held, |span| span.length() > 0.45 * width);
            } else if held.len() == count {
                break;
            }
            spans = self.pattern(&held, width);
        }
        let is_free = |column: &Column| held.iter().all(|it| !collide(it.span, column.span));
        tried.retain(|it| (self.odds)(it) > MAY_BE_HELD && it.span.length() > 0.45 * width && is_free(it));
        Slots { held, unsure: tried }
    }

    /// Reads those of the spans that are new and free.
    fn read(&self, spans: impl Iterator<Item = Interval>, held: &[Column], tried: &mut Vec<Column>) {
        let (plot, mut new) = (self.plot, Vec::<Interval>::new());
        let (along, across) = (plot.panel.room[self.axis], plot.panel.room[self.axis.other()].grown(-5.0));
        for span in spans {
            let is_known = tried.iter().map(|it| it.span).chain(new.iter().copied()).any(|it| is_same(it, span));
            let is_shown = along.spread(12).any(|at| plot.shows(self.axis.place(at, span.middle())));
            let is_free = held.iter().all(|it| !collide(it.span, span));
            if !is_known && is_free && is_shown && across.contains(span.middle()) && new.len() < MOST_AT_ONCE {
                new.push(span);
            }
        }
        tried.extend(plot.scene.columns(self.axis, along, self.baseline, &new));
    }

    /// Adds those that hold something and have room, the likeliest first.
    fn take(&self, tried: &[Column], held: &mut Vec<Column>, is_wanted: impl Fn(Interval) -> bool) {
        let mut order: Vec<&Column> = tried.iter().filter(|it| (self.odds)(it) > HELD && is_wanted(it.span)).collect();
        sort_by_number(&mut order, |it| -(self.odds)(it).min(0.8));
        for column in order {
            if held.iter().all(|it| !collide(it.span, column.span)) {
                held.push(column.clone());
            }
        }
        sort_by_number(held, |it| it.span.middle());
    }

    /// A narrow block is a part of a bar or a box, and a wide one may be several that touch.
    fn fitted(&self, span: Interval, width: f64) -> Vec<Interval> {
        let (ratio, count) = (span.length() / width, (span.length() / width).round());
        if ratio < 1.0 {
            let middles = [span.from + width / 2.0, span.to - width / 2.0, span.middle()];
            middles.map(|middle| Interval::around(middle, width / 2.0)).into()
        } else if count > 1.0 && (ratio - count).abs() < 0.2 + 0.04 * count {
            let part = |at: usize| Interval::between(span.at(at as f64 / count), span.at((at + 1) as f64 / count));
            (0..count as usize).map(part).collect()
        } else {
            Vec::new()
        }
    }

    /// Where more would stand: as those that are held stand to their labels, also mirrored, or to each other.
    fn pattern(&self, held: &[Column], width: f64) -> Vec<Interval> {
        let labels = &self.plot.scales.along(self.axis.other()).categories;
        let middles: Vec<f64> = held.iter().map(|it| it.span.middle()).collect();
        let offsets = middles.iter().filter_map(|&middle| Some(middle - labels.all[labels.nearest(middle)?].0));
        let offsets = common(offsets.collect(), 1 + usize::from(labels.all.len() > 3));
        let mirrored = offsets.iter().map(|offset| -offset).filter(|it| it.abs() > 0.4 * width);
        let offsets: Vec<f64> = offsets.iter().copied().chain(mirrored).take(24).collect();
        let mut steps = common(middles.windows(2).map(|pair| pair[1] - pair[0]).collect(), 1);
        steps.truncate(2);
        let beside = middles.iter().flat_map(|middle| steps.iter().flat_map(move |it| [middle - it, middle + it]));
        let at_labels = labels.all.iter().flat_map(|(label, _)| offsets.iter().map(move |offset| label + offset));
        beside.chain(at_labels).map(|middle| Interval::around(middle, width / 2.0)).collect()
    }
}

fn is_same(one: Interval, other: Interval) -> bool {
    let reach = SAME + 0.03 * one.length();
    (one.from - other.from).abs() < reach && (one.to - other.to).abs() < reach
}
