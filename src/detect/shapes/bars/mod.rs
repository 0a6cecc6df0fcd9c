//! Bar charts. The sides of the bars are the edges that end on a common baseline; between two of them, the filling
//! tells a bar from a gap, and one series from another.

mod blocks;
mod chart;
mod filling;

use self::blocks::Block;
use self::chart::Chart;
use self::filling::Filling;
use super::Scope;
use super::whiskers::{Whiskers, whiskers};
use crate::detect::vector::exact_bar;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::sequence::quantile;

#[derive(Clone, Debug)]
pub struct Bar {
    /// The middle of the side that shows the value.
    pub end: Pixel,
    pub width: f64,
    /// With `Bars::outward` first.
    pub whiskers: Whiskers,
}

pub struct BarSeries {
    pub color: Color,
    /// In the order of the categories.
    pub bars: Vec<Bar>,
}

pub struct Bars {
    pub series: Vec<BarSeries>,
    /// Steps of one pixel: up or to the right along the bars, and from one category to the next.
    pub outward: Pixel,
    pub onward: Pixel,
    pub warnings: Vec<String>,
}

/// The bars of a plot whose X axis runs along the unit step `right`. `None` if there are none.
pub fn bars(picture: &Picture, scope: &Scope, right: Pixel) -> Option<Bars> {
    let charts = [(right, -right.normal()), (right.normal(), right)]
        .map(|(onward, outward)| Chart::new(picture, scope, onward, outward));
    // The labels under the axis can look like small bars.
    let blocks_on = |chart: &Chart, baseline: usize| {
        let is_within = |block: &Block| {
            scope.within.as_ref().is_none_or(|region| region.contains(chart.place(block.middle, block.end)))
        };
        let mut blocks = chart.blocks(baseline);
        blocks.retain(|block| block.is_positive || (block.rows.len() > 3 && is_within(block)));
        blocks
    };
    let readings = charts
        .iter()
        .flat_map(|chart| chart.baselines().into_iter().map(move |baseline| (chart, blocks_on(chart, baseline))));
    // Read sideways, the first of some upright bars is a bar too, but it is alone.
    // Read from the wrong line, bars all end together.
    let merit = |blocks: &[Block]| {
        let weight = |block: &Block| {
            let level = blocks.iter().filter(|other| (other.end - block.end).abs() < 1.0).count();
            ((block.columns.len() * block.rows.len()) as f64).powf(0.25) / level as f64
        };
        blocks.iter().map(weight).sum::<f64>()
    };

    let (chart, blocks) =
        readings.max_by(|a, b| merit(&a.1).total_cmp(&merit(&b.1))).filter(|(_, blocks)| !blocks.is_empty())?;

    let mut kinds: Vec<(Filling, BarSeries)> = Vec::new();
    for block in &blocks {
        let end = exact_bar(picture, chart.place(block.middle, block.end), chart.outward);
        let mut found = whiskers(picture, end, chart.outward, 0.0);
        // The inner half of an error bar is often hidden, and a hatch would mimic it.
        let (outer, inner) = if block.is_positive { (0, 1) } else { (1, 0) };
        found.ends[inner] = found.ends[inner].filter(|_| found.ends[outer].is_some() && !block.filling.is_hatched());
        let bar = Bar { end: end.rounded(), width: block.columns.len() as f64 * chart.cell, whiskers: found };
        let nearest =
            kinds.iter_mut().map(|kind| (kind.0.difference(&block.filling), kind)).min_by(|a, b| a.0.total_cmp(&b.0));
        match nearest.filter(|(difference, _)| *difference < 1.0) {
            Some((_, (_, series))) => series.bars.push(bar),
            None => kinds.push((
                block.filling,
                BarSeries { color: Color(block.filling.mean.map(|level| level as u8)), bars: vec![bar] },
            )),
        }
    }
    let mut series: Vec<_> = kinds.into_iter().map(|(_, series)| series).collect();
    let stacked = blocks.iter().find(|block| block.is_stacked);
    // A colour for each category is one series.
    if stacked.is_none() && series.iter().all(|series| series.bars.len() == 1) {
        let color = series[0].color;
        series = vec![BarSeries { color, bars: series.into_iter().flat_map(|series| series.bars).collect() }];
    }
    let mut warnings = Vec::from_iter(stacked.map(|block| {
        format!(
            "the bars are stacked, as at {}: each value is where its bar ends, and includes those below",
            chart.place(block.middle, block.end)
        )
    }));
    if series.iter().any(|one| one.bars.len() != series[0].bars.len()) {
        let counts: Vec<_> = series.iter().map(|series| series.bars.len().to_string()).collect();
        warnings.push(format!("the series have {} bars: some are missing, or too low to see", counts.join(", ")));
    }
    warnings.extend(series.iter().find_map(|series| hole_in(&series.bars, chart.onward)));
    Some(Bars { series, outward: chart.outward, onward: chart.onward, warnings })
}

/// Tells of a gap in which a bar could be missing, which would also upset the numbers of the categories.
fn hole_in(bars: &[Bar], onward: Pixel) -> Option<String> {
    let gap = |pair: &[Bar]| (pair[1].end - pair[0].end).dot(onward);
    let usual = quantile(bars.windows(2).map(gap), 0.3)?;
    let pair = bars.windows(2).find(|pair| gap(pair) > 1.7 * usual)?;
    Some(format!("a bar may be missing, or too low to see, between those at {} and {}", pair[0].end, pair[1].end))
}
