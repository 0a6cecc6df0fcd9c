//! A column of a plot, read from end to end by a network: where its bar ends, or where the parts of its box are.

use rayon::prelude::*;

use super::Scene;
use super::network::{Network, Planes, sigmoid};
use crate::extent::Interval;
use crate::geometry::Axis;
use crate::raster::mean_color;
use crate::sequence::sort_by_number;

static NETWORK: Network = Network::new(include_bytes!("columns.onnx"));

/// The network is shown a column as so many lanes, and a little more than the plot's length of it.
const LANES: usize = 24;
const MARGIN: f64 = 14.0;
/// What the odds around a sure place add up to.
const FULL_PEAK: f64 = 2.2;
const FAINTEST: f64 = 0.015;
const MOST_PEAKS: usize = 40;

/// In the network's order.
#[derive(Clone, Copy, Debug, PartialEq, strum::EnumCount)]
pub enum Part {
    /// Of a bar, and of each part of a stacked one.
    End,
    Foot,
    /// Either end of a bar's error bar.
    Error,
    /// Those of a box, to the right or upward.
    Low,
    Q1,
    Median,
    Q3,
    High,
}

const PARTS: usize = <Part as strum::EnumCount>::COUNT;

/// A place along a column, and the probability that a part is there.
#[derive(Clone, Copy, Debug)]
pub struct Peak {
    pub at: f64,
    pub odds: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Column {
    pub span: Interval,
    peaks: [Vec<Peak>; PARTS],
}

impl Column {
    /// The likeliest first.
    pub fn peaks(&self, part: Part) -> &[Peak] {
        &self.peaks[part as usize]
    }

    pub fn best_odds(&self, part: Part) -> f64 {
        self.peaks(part).first().map_or(0.0, |peak| peak.odds)
    }
}

/// Lanes are narrow at the stem and at the sides, where the lines are thin.
fn lanes(span: Interval) -> [Interval; LANES] {
    let half = span.length() / 2.0;
    let (unit, beyond) = ((half / 9.0).min(1.0), (half / 4.0).max(1.5));
    let edge = |index: f64| match index as usize {
        0..=3 => index * unit,
        4..=6 => 3.0 * unit + (index - 3.0) / 3.0 * (half - 6.0 * unit),
        7..=10 => half + 1.5 * unit * (index - 8.0),
        _ => half + 3.0 * unit + beyond * (index - 10.0),
    };
    let place = |index: usize| {
        let index = index as f64 - (LANES / 2) as f64;
        span.middle() + edge(index.abs()).copysign(index)
    };
    std::array::from_fn(|lane| Interval::between(place(lane), place(lane + 1)))
}

fn peaks(odds: &[f64], place: impl Fn(f64) -> f64) -> Vec<Peak> {
    let peak = |step: usize| {
        let around = step.saturating_sub(2)..(step + 3).min(odds.len());
        let is_top = around.clone().all(|other| (odds[other], other) <= (odds[step], step));
        let sum: f64 = odds[around.clone()].iter().sum();
        let middle = || around.map(|other| other as f64 * odds[other]).sum::<f64>() / sum;
        is_top.then(|| Peak { at: place(middle()), odds: (sum / FULL_PEAK).min(1.0) })
    };
    let mut peaks: Vec<Peak> = (0..odds.len()).filter(|&step| odds[step] > FAINTEST).filter_map(peak).collect();
    sort_by_number(&mut peaks, |peak| -peak.odds);
    peaks.truncate(MOST_PEAKS);
    peaks
}

impl Scene {
    /// Those that run along an axis over this stretch, one for each span across it. Bars have a baseline, and boxes none.
    pub fn columns(&self, axis: Axis, along: Interval, baseline: Option<f64>, spans: &[Interval]) -> Vec<Column> {
        let steps = ((along.length() + 2.0 * MARGIN) as usize).next_multiple_of(2);
        let way = if axis == Axis::X { 1.0 } else { -1.0 };
        let start = (along.at(f64::from(way < 0.0)) - way * MARGIN).floor() + 0.5;
        let place = |step: f64| start + way * step;
        let column = |&span: &Interval| {
            let mut ink = vec![0.0; 4 * LANES * steps];
            for (lane, within) in lanes(span).into_iter().enumerate() {
                let samples = within.spread(((within.length() - 0.5).ceil() as usize).clamp(1, 12));
                for (step, at) in (0..steps).map(|step| (step, place(step as f64))) {
                    let color = mean_color(samples.clone().map(|across| self.sheet.color(axis.place(at, across))));
                    let side = baseline.map_or(0.0, |line| ((at - line) * way).clamp(-1.0, 1.0) / 2.0);
                    for (plane, level) in color.map(|it| 1.0 - it / 255.0).into_iter().chain([side as f32]).enumerate()
                    {
                        ink[(plane * LANES + lane) * steps + step] = level;
                    }
                }
            }
            let outputs = NETWORK.run(&Planes::from_data([1, 4, LANES, steps], ink)).unwrap_or_default();
            let Some(told) = outputs.first() else { return Column { span, ..Column::default() } };
            // Each part comes as two maps, for the even and the odd steps.
            let odds = |part: usize| {
                (0..steps).map(|step| sigmoid(told[[0, 2 * part + step % 2, 0, step / 2]]).into()).collect::<Vec<_>>()
            };
            Column { span, peaks: std::array::from_fn(|part| peaks(&odds(part), place)) }
        };
        let parts = spans.par_iter().with_min_len(1 + spans.len() / 8);
        rten::thread_pool().run(|| parts.map(column).collect())
    }
}
