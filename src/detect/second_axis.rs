//! Which of two axes along one direction each series belongs to.

use super::charts::Plot;
use super::layout::Side;
use super::reading::{Series, SeriesKind};
use crate::raster::{Rgb, apart, by_lightness, chroma, hue, minus, rgb};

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
