//! A second axis along one direction, and which series belong to it.

use super::charts::Plot;
use super::layout::Side;
use super::reading::{Series, SeriesKind};
use crate::extent::Rect;
use crate::geometry::Axis;
use crate::raster::{Rgb, apart, by_lightness, chroma, hue, minus, rgb};
use crate::sequence::sort_by_number;

/// Whether a row of rising or falling numbers stands on top of a plot whose own are below it.
pub fn has_numbers_above(plot: &Plot) -> bool {
    let frame = plot.panel.plot;
    let is_above = |bounds: Rect| {
        (0.0..2.5 * bounds.y.length()).contains(&(frame.y.from - bounds.y.middle()))
            && frame.x.grown(3.0).contains(bounds.x.middle())
            && !plot.foreign.iter().any(|other| other.contains(bounds.middle()))
    };
    let words = plot.words.iter().filter(|word| is_above(word.bounds()));
    let mut row: Vec<(f64, f64)> =
        words.filter_map(|word| Some((word.bounds().x.middle(), word.text().parse().ok()?))).collect();
    sort_by_number(&mut row, |it| it.0);
    let is_in_order = row.is_sorted_by(|a, b| a.1 < b.1) || row.is_sorted_by(|a, b| a.1 > b.1);
    row.len() > 3 && is_in_order && plot.panel.side(Axis::X).is_usual() && plot.scales.along(Axis::X).numbers.is_some()
}

/// For each series whether it is on the second side, and whether something tells so.
pub fn owners(plot: &Plot, series: &[Series], sides: [&Side; 2]) -> Vec<(bool, bool)> {
    let sheet = &plot.scene.sheet;
    let inks = sides.map(|side| {
        let boxes =
            side.labels.iter().map(|label| label.phrase.bounds).chain(side.title.as_ref().map(|title| title.bounds));
        let colors: Vec<Rgb> = boxes
            .flat_map(|it| it.spread(14))
            .map(|at| sheet.color(at))
            .filter(|&it| apart(it, sheet.paper) > 90.0)
            .collect();
        if colors.is_empty() { [0.0; 3] } else { by_lightness(colors, 0.3) }
    });
    let hue_of = |color: Rgb| hue(minus(sheet.paper, color));
    let are_colored = inks.iter().any(|&ink| chroma(ink) > 25.0) && hue_of(inks[0]).distance(hue_of(inks[1])) > 0.15;
    let words = |text: &str| {
        text.to_lowercase()
            .split(|it: char| !it.is_alphanumeric())
            .filter(|it| it.len() > 1)
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let titles = sides.map(|side| side.title.as_ref().map(|title| words(&title.text)).unwrap_or_default());
    let told = |series: &Series| {
        let name = words(series.name.as_deref().unwrap_or_default());
        let is_in = |word: &String, title: &[String]| {
            title
                .iter()
                .any(|it| it == word || it.len().min(word.len()) > 3 && (it.starts_with(word) || word.starts_with(it)))
        };
        let [first, second] = [0, 1].map(|side| {
            name.iter().filter(|word| is_in(word, &titles[side]) || ["left", "right"][side] == *word).count()
        });
        let own = hue_of(rgb(sheet.true_color(rgb(series.color))));
        let [near, far] = inks.map(|ink| hue_of(ink).distance(own));
        (first != second).then_some(second > first).or((are_colored && near.min(far) < 0.25).then_some(far < near))
    };
    let mut owners: Vec<Option<bool>> = series.iter().map(told).collect();
    // Each axis has something on it.
    if let [Some(known), None] | [None, Some(known)] = owners[..] {
        owners.iter_mut().for_each(|owner| *owner = owner.or(Some(!known)));
    }
    let has_bars =
        series.iter().any(|it| it.kind == SeriesKind::Bars) && series.iter().any(|it| it.kind != SeriesKind::Bars);
    owners
        .into_iter()
        .zip(series)
        .map(|(owner, it)| (owner.unwrap_or(has_bars && it.kind != SeriesKind::Bars), owner.is_some()))
        .collect()
}
