//! Pies and doughnuts: the share of each sector by its angle, and its name from a label or the legend.

use std::f64::consts::TAU;

use super::{Plot, Proposal};
use crate::detect::reading::{Geometry, Sector, SeriesKind};
use crate::detect::scene::Sheet;
use crate::doubt::{Kind, Subject};
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::progress::Stopped;
use crate::raster::{Rgb, apart, by_lightness, color_difference};
use crate::sequence::{assigned, least, median, quantile, share};

/// Steps of the whole turn, and the fewest of a sector. A narrower stretch is a line between two.
const STEPS: usize = 1440;
const NARROWEST: usize = 8;
/// The least step between two colours.
const APART: f32 = 22.0;
/// A printed share may be this far from the measured one, in percent.
const ROUNDING: f64 = 1.0;

/// Clockwise from the top, in turns.
fn toward(turn: f64) -> Pixel {
    Pixel::new((TAU * turn).sin(), -(TAU * turn).cos())
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, sheet) = (Proposal::default(), &plot.scene.sheet);
    let Some((middle, radius)) = plot
        .panel
        .is_round
        .then(|| circle(sheet, plot.panel.plot.middle(), plot.panel.plot.longer_side() / 2.0))
        .flatten()
    else {
        return Ok(proposal);
    };
    let arcs = arcs(sheet, middle, radius);
    let turn_of = |at: Pixel| ((at.x - middle.x).atan2(middle.y - at.y) / TAU).rem_euclid(1.0);
    let off = |arc: Interval, at: Pixel| {
        [0.0, 1.0, -1.0].map(|round| arc.distance(turn_of(at) + round)).into_iter().fold(1.0, f64::min)
    };
    let percent = |text: &str| text.strip_suffix('%')?.trim().parse::<f64>().ok();
    let names: Vec<_> = plot
        .notes
        .iter()
        .filter(|it| percent(it.text()).is_none() && it.bounds().distance(middle) < 1.35 * radius)
        .collect();
    let costs = |&(arc, color): &(Interval, Rgb)| match plot.entries.len() {
        0 | 1 => names
            .iter()
            .map(|it| {
                20.0 * off(arc, it.outline.middle)
                    + 0.2 * it.outline.middle.distance(middle + toward(arc.middle()) * radius) / radius
            })
            .collect(),
        _ => plot.entries.iter().map(|entry| color_difference(entry.filling.color, color)).collect::<Vec<_>>(),
    };
    let name = |index: usize| {
        if plot.entries.len() > 1 { plot.entries[index].name.text.clone() } else { names[index].text().into() }
    };
    let named = assigned(&arcs.iter().map(costs).collect::<Vec<_>>(), 1.0);
    let place = |arc: Interval| middle + toward(arc.middle()) * (0.85 * radius);
    let sector = |(&(arc, _), index): (&(Interval, Rgb), Option<usize>)| Sector {
        at: plot.at(place(arc)),
        percent: (1e4 * arc.length()).round() / 100.0,
        label: index.map(name),
    };
    let Some(&(_, color)) = arcs.get(1) else { return Ok(proposal) };
    let series = proposal.add(
        plot,
        None,
        color,
        SeriesKind::Sectors,
        Geometry::Sectors(arcs.iter().zip(named).map(sector).collect()),
    );
    for (word, printed) in plot.notes.iter().filter_map(|word| Some((word, percent(word.text())?))) {
        let point = least(0..arcs.len(), |&index| off(arcs[index].0, word.outline.middle)).unwrap_or(0);
        if (100.0 * arcs[point].0.length() - printed).abs() > ROUNDING {
            proposal.doubt(
                plot,
                Kind::ContradictedShare { label: word.text().into() },
                Subject::Point(series, point),
                word.outline.middle,
            );
        }
    }
    (proposal.ink, proposal.is_whole) = (radius * radius, true);
    Ok(proposal)
}

/// The middle and the radius of the rim that is about here. None if it is not round, as that of a tilted pie is.
fn circle(sheet: &Sheet, mut middle: Pixel, mut radius: f64) -> Option<(Pixel, f64)> {
    let mut misses = Vec::new();
    for _ in 0..5 {
        let rim = |turn: f64| {
            let is_inked = |reach: f64| {
                [0.0, 3.0, 8.0]
                    .iter()
                    .all(|depth| apart(sheet.color(middle + toward(turn) * (reach - depth)), sheet.paper) > 40.0)
            };
            Interval::between(0.7 * radius, 1.25 * radius)
                .spread(4 * radius as usize)
                .filter(|&reach| is_inked(reach))
                .last()
        };
        let pairs: Vec<(f64, [f64; 2])> = Interval::between(0.0, 0.5)
            .spread(36)
            .filter_map(|turn| Some((turn, [rim(turn)?, rim(turn + 0.5)?])))
            .collect();
        radius = median(pairs.iter().map(|(_, [one, other])| one.midpoint(*other)))?;
        misses = pairs.iter().map(|(_, [one, other])| (one.midpoint(*other) - radius).abs()).collect();
        let fitting: Vec<_> = pairs.iter().zip(&misses).filter(|(_, miss)| **miss < 2.0).map(|it| it.0).collect();
        middle = fitting
            .iter()
            .fold(middle, |sum, (turn, [one, other])| sum + toward(*turn) * ((one - other) / fitting.len() as f64));
    }
    (quantile(misses, 0.7)? < 0.015 * radius + 1.0).then_some((middle, radius))
}

/// Clockwise, from the one that is at the top or just after it.
fn arcs(sheet: &Sheet, middle: Pixel, radius: f64) -> Vec<(Interval, Rgb)> {
    let color = |step: usize| {
        let way = toward((step as f64 + 0.5) / STEPS as f64);
        by_lightness(
            Interval::between(0.76, 0.96).spread(9).map(|share| sheet.color(middle + way * (share * radius))).collect(),
            0.5,
        )
    };
    let colors: Vec<Rgb> = (0..STEPS).map(color).collect();
    let is_plain = |step: usize| {
        share(0..NARROWEST, |next| apart(colors[(step + next) % STEPS], colors[step % STEPS]) < APART / 2.0) == 1.0
    };
    let Some(first) = (0..STEPS).find(|&step| !is_plain(step)) else { return Vec::new() };
    let plain = crate::sequence::runs(STEPS, |step| is_plain(first + step));
    let mut plain: Vec<(Interval, Rgb)> = plain
        .into_iter()
        .map(|run| {
            let span = Interval::between((first + run.start) as f64, (first + run.end + NARROWEST - 1) as f64);
            (span, colors[span.middle() as usize % STEPS])
        })
        .collect();
    plain.dedup_by(|later, earlier| {
        let is_same = apart(later.1, earlier.1) < APART && earlier.0.overlap(later.0) > -1.0;
        earlier.0 = if is_same { earlier.0.union(later.0) } else { earlier.0 };
        is_same
    });
    let (count, whole) = (plain.len(), STEPS as f64);
    let start = |index: usize| {
        plain[index % count]
            .0
            .from
            .midpoint(plain[(index + count - 1) % count].0.to - whole * f64::from(index.is_multiple_of(count)))
            + whole * (index / count) as f64
    };
    let mut arcs: Vec<(Interval, Rgb)> = (0..count)
        .map(|index| (Interval::between(start(index) / whole, start(index + 1) / whole), plain[index].1))
        .collect();
    crate::sequence::sort_by_number(&mut arcs, |(arc, _)| (arc.to - 0.01).rem_euclid(1.0));
    arcs
}
