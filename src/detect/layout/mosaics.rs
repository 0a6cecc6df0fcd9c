//! The panels of heat maps, which often have no axes: large rectangles in the colours of a colour bar.

use super::color_bars::{ColorBar, color_bars, is_number, shades};
use super::panels::Panel;
use super::rows::{Row, anchor, usual_outward};
use super::side::{Label, Side};
use crate::detect::scene::{Area, CELL, Map, Rule, Scene};
use crate::detect::text::{Phrase, Word};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Raster, Rgb, Touch, apart, components};
use crate::sequence::{least, mean, share};

/// A colour that is further than this from all of a bar's is not on it.
pub const OFF_THE_BAR: f32 = 25.0;
/// A colour that is further than this from the paper is no shading of a panel.
const BOLD: f32 = 45.0;
const SMALLEST: f64 = 35.0;
const SMALLEST_CELL: f64 = 3.0;
/// A line between two rows or columns parts unlike colours over more than this share of its length.
const PARTING: f64 = 0.45;

/// Puts the panels of heat maps in the place of whatever was seen there.
pub fn add_heat_maps(panels: &mut Vec<Panel>, scene: &Scene, words: &[Word]) {
    let bars = color_bars(scene, words);
    for bar in &bars {
        let is_own =
            |plot: &Rect| least(&bars, |it| plot.distance(it.rect.middle())).is_some_and(|it| it.rect == bar.rect);
        for plot in mosaics(bar, scene).into_iter().filter(is_own) {
            let old = least(panels.iter(), |it| -it.plot.shared_area(plot))
                .filter(|it| it.plot.shared_area(plot) > 0.8 * plot.area())
                .cloned();
            if old
                .as_ref()
                .is_some_and(|it| it.plot.area() > 1.6 * plot.area() && it.sides.iter().all(|it| it.labels.len() > 1))
            {
                continue;
            }
            let sides = Axis::BOTH.map(|axis| side(plot, axis, bar, old.as_ref(), scene, words));
            panels.retain(|it| it.plot.shared_area(plot) == 0.0 && it.plot.grown(3.0).shared_area(bar.rect) == 0.0);
            panels.push(Panel { sides, color_bar: Some(bar.side.clone()), ..Panel::anywhere(plot) });
        }
    }
}

fn mosaics(bar: &ColorBar, scene: &Scene) -> Vec<Rect> {
    let (sheet, cells) = (&scene.sheet, scene.maps.area(Area::Cells));
    let shades = shades(bar.rect, bar.side.axis, sheet);
    let shades: Vec<Rgb> = shades.iter().step_by(1 + shades.len() / 80).map(|it| it.1).collect();
    let is_listed = |color: Rgb| shades.iter().any(|&it| apart(it, color) < OFF_THE_BAR);
    let is_bold = |at: Pixel| apart(sheet.color(at), sheet.paper) > BOLD && is_listed(sheet.color(at));
    let middle = |x: i32, y: i32| Pixel::center_of(x, y) * CELL;
    // Lettering and lines have paper close by.
    let is_filled = |at: Pixel| {
        Rect::around(at, 1.5).corners().iter().all(|&it| apart(sheet.color(it), sheet.paper) > 6.0)
            && !bar.rect.grown(CELL).contains(at)
            && (is_listed(sheet.color(at)) || apart(sheet.color(at), sheet.paper) < BOLD)
            && Rect::around(at, 1.5).corners().iter().all(|&it| apart(sheet.color(it), sheet.color(at)) < BOLD)
    };
    let filled = Raster::from_fn(cells.width, cells.height, |x, y| u8::from(is_filled(middle(x as i32, y as i32))));
    let mosaic = |patch: &crate::raster::Component| {
        let places: Vec<Pixel> =
            patch.pixels().filter(|&(x, y)| filled.at(x, y) > 0).map(|(x, y)| middle(x, y)).collect();
        let bold: Vec<Pixel> = places.into_iter().filter(|&at| is_bold(at)).collect();
        // The few places of a bold letter or a tick that hang on to it do not count.
        let reach = |axis: Axis| {
            let count = |own: f64| bold.iter().filter(|at| at[axis] == own).count();
            let lines = Interval::of(bold.iter().map(|at| at[axis]))?.grown(CELL / 2.0);
            let lines = lines.spread((lines.length() / CELL).round() as usize).map(f64::round);
            Interval::of(lines.filter(|&own| count(own) > 2))
        };
        let mut plot = Rect { x: reach(Axis::X)?, y: reach(Axis::Y)? };
        for axis in Axis::BOTH {
            let across = plot[axis.other()];
            let end = |from: f64, way: f64| {
                let inside: Vec<f64> = across.spread(60).filter(|&it| is_bold(axis.place(from, it))).collect();
                let goes_on = |step: &i32| {
                    let color = |off: f64, it: f64| sheet.color(axis.place(from + way * off, it));
                    share(&inside, |&it| apart(color(0.5 * f64::from(*step), it), color(0.0, it)) < BOLD) > 0.5
                };
                from + way * (0.5 * (1..6 * CELL as i32).take_while(goes_on).count() as f64 + 0.5)
            };
            plot[axis] = Interval::between(end(plot[axis].from, -1.0), end(plot[axis].to, 1.0));
        }
        let covered =
            share(plot.spread(25), |at| is_listed(sheet.color(at)) && apart(sheet.color(at), sheet.paper) > 6.0);
        let is_seen = share(plot.spread(12), |at| scene.maps.area_odds(Area::Cells, at) > 0.4) > 0.3;
        // The shaded ground of a bar chart, with its grid lines or in uneven light, passes for a colour bar beside the axis.
        let is_bar_seen = share(bar.rect.spread(8), |at| scene.maps.area_odds(Area::Cells, at) > 0.2) > 0.15;
        let has_bars =
            !is_seen && !is_bar_seen && share(plot.spread(25), |at| scene.maps.odds(Map::Bar, at) > 0.5) > 0.03;
        (plot.shorter_side() > SMALLEST && !has_bars && (covered > 0.7 || covered > 0.35 && is_seen)).then_some(plot)
    };
    let patches = components(&filled.dilated(1), Touch::Corners, |level| level > 0);
    patches.iter().filter(|it| f64::from(it.area()) > (SMALLEST / CELL).powi(2)).filter_map(mosaic).collect()
}

/// How many equal cells a heat map has along an axis. None if it is smooth.
pub fn cell_count(plot: Rect, axis: Axis, scene: &Scene) -> Option<usize> {
    let parting = |along: f64| {
        let places = plot[axis.other()].grown(-2.0).spread(48);
        let is_free = |&across: &f64| !scene.lettering.iter().any(|it| it.outline.contains(axis.place(along, across)));
        let is_parted = |across: f64| {
            let color = |off: f64| scene.sheet.color(axis.place(along + off, across));
            let slope = apart(color(-3.0), color(-1.5)).min(apart(color(1.5), color(3.0)));
            apart(color(-1.0), color(0.5)).max(apart(color(-0.5), color(1.0))) > 7.0 + 2.0 * slope
        };
        places.filter(|&it| is_parted(it) && is_free(&it)).count() as f64 / 48.0
    };
    let partings: Vec<f64> = plot[axis].steps().map(parting).collect();
    let merit = |count: usize| {
        let pitch = partings.len() as f64 / count as f64;
        let reach = (0.15 * pitch).clamp(0.5, 2.0);
        let at = |line: usize| {
            let middle = line as f64 * pitch;
            partings[(middle - reach) as usize..(middle + reach).ceil() as usize].iter().copied().fold(0.0, f64::max)
        };
        (1..count).map(|line| at(line) - PARTING).sum::<f64>()
    };
    least(2..=(plot[axis].length() / SMALLEST_CELL) as usize, |&count| -merit(count))
        .filter(|&count| merit(count) > 0.0)
}

fn side(plot: Rect, axis: Axis, bar: &ColorBar, old: Option<&Panel>, scene: &Scene, words: &[Word]) -> Side {
    let edge = |outward: f64| plot[axis.other()].at(f64::from(outward > 0.0));
    let beside = |outward: f64| {
        let is_label = |index: &usize| {
            let (word, bounds) = (&words[*index], words[*index].bounds());
            let gap = (bounds[axis.other()].at(f64::from(outward < 0.0)) - edge(outward)) * outward;
            (-3.0..2.0 * word.outline.height + 0.06 * plot[axis.other()].length()).contains(&gap)
                && plot[axis].grown(3.0).contains(anchor(word)[axis])
                && word.roles.title < 0.6
                && !bar.side.labels.iter().any(|label| label.words.contains(index))
        };
        (outward, (0..words.len()).filter(is_label).collect::<Vec<_>>())
    };
    let [usual, other] = [1.0, -1.0].map(|way| beside(way * usual_outward(axis)));
    let (outward, own) = if other.1.len() > usual.1.len().max(1) { other } else { usual };
    let are_numbers = share(&own, |&index| is_number(&words[index])) > 0.5;
    let count = cell_count(plot, axis, scene).filter(|_| !are_numbers);
    let Some(count) = count else {
        let rule = Some(Rule { axis, span: plot[axis], across: edge(outward), is_axis: true });
        let seen = old.map(|it| it.side(axis).clone()).filter(|it| it.labels.len() >= own.len().max(2));
        return seen.unwrap_or_else(|| Side::of(&Row { axis, outward, rule, words: own }, words, scene));
    };
    let pitch = plot[axis].length() / count as f64;
    // A slanted name has its end at its cell, or its middle.
    let places: [fn(&Word) -> Pixel; 2] = [anchor, |word| word.outline.middle];
    let in_cells = |place: fn(&Word) -> Pixel, index: usize| (place(&words[index])[axis] - plot[axis].from) / pitch;
    let off =
        |place| mean(own.iter().map(|&index| (in_cells(place, index).rem_euclid(1.0) - 0.5).abs())).unwrap_or(0.0);
    let place = least(places, |&place| off(place)).unwrap_or(anchor);
    // A name that is lacking among many is a doubt.
    let is_sparse = 3 * own.len() < 2 * count;
    let label = |(cell, position): (usize, f64)| {
        let own: Vec<usize> =
            own.iter().copied().filter(|&index| in_cells(place, index).floor() == cell as f64).collect();
        let unnamed = Phrase { bounds: Rect::around(axis.place(position, edge(outward)), 0.0), ..Phrase::default() };
        let phrase = Phrase::of(own.iter().map(|&index| &words[index]).collect());
        let phrase = phrase.unwrap_or(Phrase { sureness: f64::from(is_sparse), ..unnamed });
        Label { phrase, words: own, position, tick: Some(position) }
    };
    let labels = plot[axis].spread(count).enumerate().map(label).collect();
    Side { outward, labels, has_line: true, ..Side::bare(axis, plot[axis], edge(outward)) }
}
