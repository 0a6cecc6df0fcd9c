//! A second axis on the right or along the top, and which series belong to it.

mod arrows;

pub use self::arrows::arrows;

use self::arrows::Arrow;
use super::calibration::{Graduation, described, graduate};
use super::charts::Plot;
use super::layout::Side;
use super::reading::{Geometry, Reading, Series, SeriesKind};
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::Rect;
use crate::geometry::{Axis, Pixel};
use crate::raster::{Rgb, apart, by_lightness, chroma, hue, minus, rgb};
use crate::sequence::sort_by_number;

/// What a legend calls the sides at the start and at the end of the other axis, for X and for Y.
const SIDE_NAMES: [[&[&str]; 2]; 2] =
    [[&["top", "upper"], &["bottom", "lower"]], [&["left", "lhs"], &["right", "rhs"]]];

/// Adds the calibrations of a plot's second axes after its own, which is the reading's last, and gives each of the
/// series from `first` on its own.
pub fn share_out(plot: &Plot, graduations: [Graduation; 2], arrows: &[Arrow], first: usize, reading: &mut Reading) {
    let (own, mut wanted) = (reading.axes.len() - 1, vec![[false; 2]; reading.series.len() - first]);
    let mut kinds = vec![[false; 2]];
    let second =
        |axis: Axis| plot.panel.opposite[axis as usize].as_ref().zip(plot.scales.opposite[axis as usize].as_ref());
    if second(Axis::X).is_none() && has_numbers_above(plot) {
        reading.doubts.push(Kind::UnusedAxis { axis: Axis::X }.about(Subject::Axis(own, Axis::X)));
    }
    for (axis, (side, _)) in [Axis::Y, Axis::X].into_iter().filter_map(|axis| Some((axis, second(axis)?))) {
        kinds.push(Axis::BOTH.map(|it| it == axis));
        let series = &reading.series[first..];
        let has_bars = series.iter().any(|it| it.kind == SeriesKind::Bars);
        for (index, owner) in owners(plot, series, arrows, [plot.panel.side(axis), side]).into_iter().enumerate() {
            let is_over_bars = has_bars && axis == Axis::Y && series[index].kind != SeriesKind::Bars;
            wanted[index][axis as usize] = owner.unwrap_or(is_over_bars);
            let doubt = Doubt {
                at: series[index].geometry.some_place(),
                ..Kind::UnsureAxis.about(Subject::Series(first + index))
            };
            if owner.is_none() && !reading.doubts.contains(&doubt) {
                reading.doubts.push(doubt);
            }
        }
    }
    kinds.extend((kinds.len() == 3).then_some([true; 2]));
    for (index, kind) in (own..).zip(&kinds).skip(1) {
        let chosen = Axis::BOTH.map(|axis| match second(axis).filter(|_| kind[axis as usize]) {
            Some((side, numbers)) => (side, Graduation::Numbers(numbers)),
            None => (plot.panel.side(axis), graduations[axis as usize]),
        });
        let (name, mut raised) = (reading.axes[own].panel.clone(), Vec::new());
        let mut axes = described(plot, name, chosen.map(|(side, _)| side), index, &mut raised);
        chosen
            .into_iter()
            .for_each(|(side, graduation)| graduate(&mut axes, index, plot, side, graduation, &mut raised));
        // The doubts about a side that an earlier calibration has are raised there.
        let is_new = |doubt: &Doubt| matches!(doubt.subject, Subject::Axis(_, axis) if kind[axis as usize] && *kind != [true; 2]);
        reading
            .doubts
            .extend(raised.into_iter().filter(|it| is_new(it) && !matches!(it.kind, Kind::FarSideAxis { .. })));
        reading.axes.push(axes);
    }
    for (series, wanted) in reading.series[first..].iter_mut().zip(wanted) {
        series.axes += kinds.iter().position(|kind| *kind == wanted).unwrap_or(0);
    }
}

/// Whether a row of rising or falling numbers stands on top of a plot whose own are below it.
fn has_numbers_above(plot: &Plot) -> bool {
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
    // The labels of an even scale up there are those of the axis again.
    row.len() > 3
        && is_in_order
        && plot.panel.side(Axis::X).is_usual()
        && plot
            .scales
            .along(Axis::X)
            .numbers
            .as_ref()
            .is_some_and(|own| row.iter().any(|it| (own.position_of(it.1) - it.0).abs() > 4.0))
}

/// For each series whether it is on the second of two sides, where something tells.
fn owners(plot: &Plot, series: &[Series], arrows: &[Arrow], sides: [&Side; 2]) -> Vec<Option<bool>> {
    let (inks, across) = (sides.map(|side| ink(plot, side)), sides[0].axis.other());
    let places: Vec<Vec<Pixel>> = series.iter().map(|it| places(plot, &it.geometry)).collect();
    let pointed: Vec<_> = arrows.iter().filter(|it| it.axis == across).map(|it| (it.series(&places), it.way)).collect();
    let told = |(index, series): (usize, &Series)| {
        let by_arrow = pointed.iter().find(|it| it.0 == Some(index)).map(|it| it.1 == sides[1].outward);
        by_arrow.or(by_words(series.name.as_deref().unwrap_or_default(), sides)).or(by_color(plot, series, inks))
    };
    let mut owners: Vec<Option<bool>> = series.iter().enumerate().map(told).collect();
    // Markers and the line through them are one thing.
    let is_same = |a: usize, b: usize| a == b || series[a].name.is_some() && series[a].name == series[b].name;
    for index in 0..owners.len() {
        owners[index] = owners[index].or((0..owners.len()).filter(|&it| is_same(it, index)).find_map(|it| owners[it]));
    }
    // Each axis has something on it.
    let open: Vec<usize> = (0..owners.len()).filter(|&it| owners[it].is_none()).collect();
    let bare: Vec<bool> = [false, true].into_iter().filter(|&it| !owners.contains(&Some(it))).collect();
    if bare.len() == 1 && open.iter().all(|&it| is_same(it, open[0])) {
        open.into_iter().for_each(|it| owners[it] = Some(bare[0]));
    }
    owners
}

/// On the sheet.
fn places(plot: &Plot, geometry: &Geometry) -> Vec<Pixel> {
    let seen: Vec<Pixel> = match geometry {
        Geometry::Path(_, trace) => trace.path.clone(),
        Geometry::Points(spots) => spots.iter().map(|it| it.at).collect(),
        Geometry::Band(_, spans) => spans.iter().map(|it| it.middle).collect(),
        _ => Vec::new(),
    };
    seen.into_iter().map(|at| plot.scene.sheet.view.to_raster(at)).collect()
}

/// The colour of a side's lettering, or else of its line if only that has one.
fn ink(plot: &Plot, side: &Side) -> Rgb {
    let sheet = &plot.scene.sheet;
    let darkest = |places: &mut dyn Iterator<Item = Pixel>| {
        let colors: Vec<Rgb> = places.map(|at| sheet.color(at)).filter(|&it| apart(it, sheet.paper) > 90.0).collect();
        if colors.is_empty() { [0.0; 3] } else { by_lightness(colors, 0.3) }
    };
    let labels = darkest(&mut side.labels.iter().flat_map(|label| label.phrase.bounds.spread(14)));
    let title = darkest(&mut side.title.iter().flat_map(|title| title.bounds.spread(40)));
    let line = darkest(&mut side.span.spread(40).map(|at| side.place(at)));
    [labels, title, line].into_iter().find(|&it| chroma(it) > 25.0).unwrap_or(labels)
}

fn by_color(plot: &Plot, series: &Series, inks: [Rgb; 2]) -> Option<bool> {
    let sheet = &plot.scene.sheet;
    let hue_of = |color: Rgb| hue(minus(sheet.paper, color));
    let are_colored = inks.iter().any(|&ink| chroma(ink) > 25.0) && hue_of(inks[0]).distance(hue_of(inks[1])) > 0.15;
    let own = hue_of(rgb(sheet.true_color(rgb(series.color))));
    let [near, far] = inks.map(|ink| hue_of(ink).distance(own));
    (are_colored && near.min(far) < 0.25).then_some(far < near)
}

/// A name may say its side, or have more of the words of one title than of the other, or be one of them.
fn by_words(name: &str, sides: [&Side; 2]) -> Option<bool> {
    let words = |text: &str| -> Vec<String> {
        text.to_lowercase()
            .split(|it: char| !it.is_alphanumeric())
            .filter(|it| !it.is_empty())
            .map(String::from)
            .collect()
    };
    let name = words(name);
    let merit = |side: &Side| {
        let title = side.title.as_ref().map(|title| words(&title.text)).unwrap_or_default();
        let is_in_title = |word: &&String| {
            let is_alike =
                |it: &String| it.len().min(word.len()) > 3 && (it.starts_with(*word) || word.starts_with(it));
            title.iter().any(|it| it == *word && (word.len() > 1 || *it == title[0]) || is_alike(it))
        };
        let own_names = SIDE_NAMES[side.axis as usize][usize::from(side.outward > 0.0)];
        let is_named = name.iter().any(|word| own_names.contains(&word.as_str()));
        (is_named, name.iter().filter(is_in_title).count(), !name.is_empty() && title == name)
    };
    let [first, second] = sides.map(merit);
    (first != second).then_some(second > first)
}
