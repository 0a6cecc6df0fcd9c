//! Colour bars: a strip whose colour changes along it, with numbers beside it.

use super::rows::Row;
use super::side::Side;
use crate::detect::scene::{Rule, Scene, Sheet};
use crate::detect::text::Word;
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::raster::{Rgb, apart, by_lightness, lightness};
use crate::sequence::{least, runs, share, sort_by_number};

/// A colour is that of the paper within the first distance, and surely is not beyond the second.
const BLANK: f32 = 6.0;
const BOLD: f32 = 30.0;
const THINNEST: usize = 5;
/// In heights of its labels: how thick a bar is, and how far from them, at most.
const THICKEST: f64 = 5.0;
const WIDEST_GAP: f64 = 1.8;

pub struct ColorBar {
    pub rect: Rect,
    pub side: Side,
}

pub fn is_number(word: &Word) -> bool {
    let count = |test: fn(&char) -> bool| word.text().chars().filter(test).count();
    count(char::is_ascii_digit) > 0 && count(|it| it.is_alphabetic()) <= 1
}

/// The colour of a bar at each pixel along it, without its outline.
pub fn shades(bar: Rect, axis: Axis, sheet: &Sheet) -> Vec<(f64, Rgb)> {
    let mut shades: Vec<(f64, Rgb)> =
        bar[axis].steps().map(|at| (at, shade(sheet, axis, at, bar[axis.other()]))).collect();
    for _ in 0..2 {
        let is_rim = |shades: &[(f64, Rgb)]| matches!(shades, [.., a, b, c] if apart(c.1, b.1) > 5.0 + 2.0 * apart(b.1, a.1) || apart(c.1, a.1) > BOLD);
        let rim = (0..4).rfind(|&cut| is_rim(&shades[..shades.len().saturating_sub(cut)]));
        shades.truncate(shades.len() - rim.map_or(0, |cut| cut + 1));
        shades.reverse();
    }
    shades
}

/// Ticks may reach into a bar from both sides.
fn shade(sheet: &Sheet, axis: Axis, along: f64, across: Interval) -> Rgb {
    let middle = Interval::around(across.middle(), 0.2 * across.length());
    by_lightness(middle.spread(3).map(|across| sheet.color(axis.place(along, across))).collect(), 0.5)
}

pub fn color_bars(scene: &Scene, words: &[Word]) -> Vec<ColorBar> {
    let (mut bars, numbers) =
        (Vec::<ColorBar>::new(), Vec::from_iter((0..words.len()).filter(|&it| is_number(&words[it]))));
    let ways = [(Axis::Y, 1.0), (Axis::X, 1.0), (Axis::Y, -1.0), (Axis::X, -1.0)];
    for ((axis, outward), &seed) in ways.into_iter().flat_map(|way| numbers.iter().map(move |seed| (way, seed))) {
        let word = &words[seed];
        if bars
            .iter()
            .all(|bar| bar.rect.distance(word.outline.middle) > word.outline.length + 2.0 * word.outline.height)
        {
            let across = strip_beside(word, axis, outward, &scene.sheet);
            bars.extend(across.and_then(|across| bar(scene, words, &numbers, seed, (axis, outward), across)));
        }
    }
    bars
}

/// From where to where a stretch of one colour reaches that has paper on its far side, and this word on its near one.
fn strip_beside(word: &Word, axis: Axis, outward: f64, sheet: &Sheet) -> Option<Interval> {
    let (bounds, height) = (word.bounds(), word.outline.height);
    let across = |step: usize| bounds[axis.other()].at(f64::from(outward < 0.0)) - outward * (step as f64 + 0.5);
    let count = ((THICKEST + WIDEST_GAP) * height) as usize;
    // Beside its tick, since the word may be at either end of the bar.
    [0.4, -0.4].into_iter().find_map(|off| {
        let color = |step: usize| sheet.color(axis.place(bounds[axis].middle() + off * height, across(step)));
        let is_bold = |step: usize| lightness(sheet.paper) - lightness(color(step)) > 0.6 * BOLD;
        let run = runs(count, is_bold).into_iter().find(|run| run.len() >= THINNEST)?;
        let middle = color(run.start.midpoint(run.end));
        let is_strip = (run.start as f64) < WIDEST_GAP * height
            && share(run.start + 1..run.end - 1, |step| (lightness(color(step)) - lightness(middle)).abs() < BOLD)
                > 0.65
            && !(run.end + 2..run.end + THINNEST).any(is_bold);
        is_strip.then(|| Interval::between(across(run.start), across(run.end - 1)).grown(0.5))
    })
}

fn bar(
    scene: &Scene,
    words: &[Word],
    numbers: &[usize],
    seed: usize,
    (axis, outward): (Axis, f64),
    across: Interval,
) -> Option<ColorBar> {
    let (sheet, height, edge) = (&scene.sheet, words[seed].outline.height, across.at(f64::from(outward > 0.0)));
    let color = |along: f64| shade(sheet, axis, along, across);
    let is_filled = |along: f64| {
        // A JPEG blurs the hue of its sides, but not their lightness.
        let aside = across
            .grown(-(0.25 * across.length()).max(2.0))
            .ends()
            .map(|across| lightness(sheet.color(axis.place(along, across))));
        apart(color(along), sheet.paper) > BLANK && aside.iter().any(|it| (it - lightness(color(along))).abs() < BOLD)
    };
    // A diverging bar may be as white as the paper in its middle, and then fades on both sides of that.
    let end = |way: f64| {
        let place = |step: usize| words[seed].bounds()[axis].middle() + way * step as f64;
        let (mut last, mut step) = (0, 1);
        while step <= last + 3 + (0.4 * height) as usize * usize::from(last == 0)
            || step <= last + last / 2 + 25 && apart(color(place(last.saturating_sub(2))), sheet.paper) < BOLD && {
                apart(color(place(step - 1)), sheet.paper) < BOLD
            }
        {
            let goes_on = step <= last + 3 || last == 0 || (0..8).all(|more| is_filled(place(step + more)));
            let is_on_sheet = sheet.bounds[axis].contains(place(step));
            last = if is_on_sheet && is_filled(place(step)) && goes_on { step } else { last };
            step += 1;
        }
        place(last) + 0.5 * way
    };
    let span = Interval::between(end(-1.0), end(1.0));
    let is_label = |index: &usize| {
        let bounds = words[*index].bounds();
        let gap = (bounds[axis.other()].at(f64::from(outward < 0.0)) - edge) * outward;
        let is_on_paper = apart(sheet.ground(bounds.middle(), 0.6 * bounds.longer_side()), sheet.paper) < 2.0 * BLANK;
        is_on_paper
            && (-2.0..(WIDEST_GAP + 0.7) * height).contains(&gap)
            && span.distance(bounds[axis].middle()) < 0.8 * height
    };
    let mut labels: Vec<usize> = numbers.iter().copied().filter(is_label).collect();
    sort_by_number(&mut labels, |&index| words[index].outline.middle[axis]);
    let colors: Vec<Rgb> = span.grown(-2.0).spread(12).map(color).collect();
    let changes = colors.windows(2).filter(|pair| apart(pair[0], pair[1]) > 1.5 * BLANK).count();
    let furthest = least(&colors, |&&it| -f64::from(apart(it, colors[0])))?;
    // A row of cells with their values written in them has paper only in gaps.
    let is_clear =
        share(span.spread(20), |at| apart(sheet.color(axis.place(at, edge + 9.0 * outward)), sheet.paper) < BOLD) > 0.4;
    if labels.len() < 2
        || !is_clear
        || span.length() < 2.0 * across.length()
        || changes < 3
        || apart(*furthest, colors[0]) < 2.0 * BOLD
    {
        return None;
    }
    let rule = Some(Rule { axis, span, across: edge, is_axis: true });
    let side = Side::of(&Row { axis, outward, rule, words: labels }, words, scene);
    Some(ColorBar { rect: Rect::along(axis, span, across), side })
}
