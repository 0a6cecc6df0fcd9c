//! Following a line by its own ink where the web has lost it: beyond the ends of a curve, and for a legend's sample that
//! no curve is like. The way may pass under other curves and along the axes, and ends where the ink last pays for that.

use super::super::{Map, Scene};
use super::web::reversed;
use super::{Curve, LineLook, TOUCHING};
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::raster::{Bounds, Raster, Rgb, by_lightness, dot, hue, minus};
use crate::sequence::{assigned, least, runs, share};
use crate::trace::polyline::{Vicinity, subdivided};

/// What a pixel along X is worth on a line's own ink, under other ink, and on the ground for a whole and a dashed line.
const OWN: f32 = 1.0;
const COVERED: f32 = -0.1;
const BLANK: f32 = -1.5;
const GAP: f32 = -0.45;
/// A pixel along Y counts for this share of that.
const RISE: f32 = 0.3;
/// A way that has fallen this far behind is given up, and one is taken if it gains this much.
const HOPELESS: f32 = -40.0;
const WORTH_GOING_ON: f32 = 7.0;
/// The same for a whole curve, as a share of the plot's width.
const WORTH_A_CURVE: f64 = 0.05;
/// From these levels on the map shows a line at all, and a curve for sure.
const FAINT: u8 = 20;
const SURE: u8 = 110;
/// Among more curves, nearly any place is under one.
const MOST_CURVES: usize = 16;

/// The pixels of a plot, column by column.
pub struct Field<'a> {
    scene: &'a Scene,
    part: Bounds,
    ground: Rgb,
    inks: Vec<Rgb>,
    /// The levels of the map of curves, and whether an axis, a grid line or a marker may hide a line.
    curves: Vec<u8>,
    is_covered: Vec<bool>,
}

/// What other curves mean to the one at hand, as levels of a raster.
const UNLIKE: u8 = 1;
const ALIKE: u8 = 2;

struct Way {
    path: Vec<Pixel>,
    gain: f32,
    /// The middle and the length of each stretch without its own ink.
    hidden: Vec<(Pixel, f64)>,
}

impl<'a> Field<'a> {
    pub fn new(scene: &'a Scene, plot: Rect, shows: &dyn Fn(Pixel) -> bool) -> Option<Self> {
        let (maps, sheet) = (&scene.maps, &scene.sheet);
        let part = Bounds::from(plot.grown(3.0)).intersection(maps.map(Map::Curve).bounds())?;
        let ground = by_lightness(plot.spread(15).map(|at| sheet.color(at)).collect(), 0.6);
        let near = |map: Map, reach: usize| maps.map(map).cropped(part).dilated(reach);
        let (curve, text) = (near(Map::Curve, 1), near(Map::Text, 3));
        let cover = near(Map::Axis, 1).joined(&near(Map::Grid, 0)).joined(&near(Map::Marker, 3));
        let mut field = Self { scene, part, ground, inks: Vec::new(), curves: Vec::new(), is_covered: Vec::new() };
        for (x, y) in (0..part.width()).flat_map(|x| (0..part.height()).map(move |y| (x, y))) {
            let at = part.corner() + Pixel::center_of(x, y);
            let (ink, level) = (minus(ground, sheet.color(at)), curve.at(x, y));
            let is_data = dot(ink, ink) > 400.0 && (text.at(x, y) < SURE || level > SURE) && shows(at);
            field.inks.push(if is_data { ink } else { [0.0; 3] });
            field.curves.push(level);
            field.is_covered.push(cover.at(x, y) > SURE / 2);
        }
        Some(field)
    }

    /// Takes each curve as far as its ink goes, over those that turn out to be parts of it.
    pub fn prolong(&self, curves: &mut Vec<Curve>) {
        let mut index = 0;
        while index < curves.len() && curves.len() <= MOST_CURVES {
            for side in [0, 1] {
                let (curve, step) = (&curves[index], if side == 0 { -1 } else { 1 });
                let end = curve.path[side * (curve.path.len() - 1)];
                let is_beyond =
                    |other: &Curve| share(&other.path, |at| (at.x - end.x) * f64::from(step) > -TOUCHING) > 0.9;
                let is_part = |other: &Curve| {
                    is_beyond(other)
                        && (other.look.difference(&curve.look) < 0.9
                            || curve.is_colored() && other.look.hue_difference(&curve.look) < 0.5)
                };
                // A curve that turns back has no way on.
                if (end.x - curve.bounds().x.at(side as f64)).abs() > TOUCHING {
                    continue;
                }
                let others = curves.iter().filter(|&it| !std::ptr::eq(it, curve) && !is_part(it));
                let way = self.way(&curve.look, &self.others(others, &curve.look), Some(end), step);
                let Some(way) = way.filter(|it| it.gain > WORTH_GOING_ON) else { continue };
                let passed = Vicinity::new(&way.path, TOUCHING);
                let is_taken = |other: &Curve| is_part(other) && share(&other.path, |&at| passed.holds(at)) > 0.6;
                let taken: Vec<usize> = (0..curves.len()).filter(|&it| it != index && is_taken(&curves[it])).collect();
                let curve = &mut curves[index];
                let whole = if side == 1 {
                    [&curve.path[..], &way.path].concat()
                } else {
                    [reversed(&way.path), curve.path.clone()].concat()
                };
                (curve.path, curve.own) = (subdivided(&whole, 1.5), curve.own + f64::from(way.gain));
                curve.hidden.extend(way.hidden);
                for other in taken.into_iter().rev() {
                    curves.remove(other);
                    index -= usize::from(other < index);
                }
            }
            index += 1;
        }
    }

    /// Adds a curve for each sample that has none, if its ink is to be found.
    pub fn seek(&self, curves: &mut Vec<Curve>, samples: &[LineLook]) {
        let misfit =
            |own: &LineLook, sample: &LineLook| own.hue_difference(sample).midpoint(own.difference(sample).min(2.0));
        let costs: Vec<Vec<f64>> =
            samples.iter().map(|it| curves.iter().map(|curve| misfit(&curve.look, it)).collect()).collect();
        let unmatched = samples.iter().zip(assigned(&costs, 1.6)).filter(|(_, curve)| curve.is_none());
        for (&look, _) in unmatched.filter(|_| samples.len() <= MOST_CURVES) {
            let least_gain = (WORTH_A_CURVE * f64::from(self.part.width())) as f32;
            let way = self.way(&look, &self.others(curves.iter(), &look), None, 1).filter(|it| it.gain > least_gain);
            let Some(Way { path, gain, hidden }) = self.level_line(&look, curves).or(way) else { continue };
            curves.push(Curve {
                path: subdivided(&path, 1.5),
                look,
                own: gain.into(),
                sureness: 1.0,
                hidden,
                drawn: None,
            });
        }
    }

    /// A level line is taken for one of the grid, unless it is like a sample and unlike the other such lines.
    fn level_line(&self, look: &LineLook, curves: &[Curve]) -> Option<Way> {
        let inside = Rect::from(self.part).grown(-7.0);
        let rules = self.scene.rules.iter().filter(|it| {
            it.axis == crate::geometry::Axis::X
                && inside.y.contains(it.across)
                && it.span.overlap(inside.x) > 0.5 * inside.x.length()
        });
        let seen = |rule: &super::super::Rule| {
            let path = subdivided(&rule.span.ends().map(|x| Pixel::new(x, rule.across)), 1.0);
            Some((LineLook::along(&self.scene.sheet, &path, |_| true)?, path))
        };
        let lines: Vec<(LineLook, Vec<Pixel>)> = rules.filter_map(seen).collect();
        let passed = Vicinity::new(&curves.iter().flat_map(|it| it.path.clone()).collect::<Vec<_>>(), 2.0);
        let is_own = |(own, path): &&(LineLook, Vec<Pixel>)| {
            own.difference(look) < 1.2
                && lines.iter().filter(|it| it.0.difference(own) < 0.4).count() < 3
                && share(path, |&at| passed.holds(at)) < 0.7
        };
        let (_, path) = least(lines.iter().filter(is_own), |it| it.0.difference(look))?;
        Some(Way { gain: path.len() as f32, path: path.clone(), hidden: Vec::new() })
    }

    fn others<'c>(&self, curves: impl Iterator<Item = &'c Curve>, look: &LineLook) -> Raster {
        let mut others = Raster::blank(self.part.width() as usize, self.part.height() as usize);
        for curve in curves {
            let level = if curve.look.hue_difference(look) < 1.0 { ALIKE } else { UNLIKE };
            let reach = (0.5 * curve.look.width() + 1.0).min(6.0) as i32;
            for (x, y) in curve.path.iter().map(|&at| (at - self.part.corner()).index()) {
                for (dx, dy) in (-reach..=reach).flat_map(|dx| (-reach..=reach).map(move |dy| (dx, dy))) {
                    others.raise(x + dx, y + dy, level);
                }
            }
        }
        others
    }

    /// What each pixel of a column is worth to a line.
    fn worths(&self, x: i32, look: &LineLook, others: &Raster) -> Vec<f32> {
        let (rows, own) = (self.part.height() as usize, minus(self.ground, look.color));
        let (full, is_colored) = (dot(own, own).max(1.0), look.is_colored());
        let blank = if look.drawn < 0.9 { GAP } else { BLANK };
        let worth = |y: usize| {
            let (index, other) = (x as usize * rows + y, others.at(x, y as i32));
            let (ink, level) = (self.inks[index], self.curves[index]);
            let is_like = (0.5..1.45).contains(&(dot(ink, own) / full))
                && hue(ink).distance(look.hue) < 0.1 + 0.3 * look.hue.length();
            // Black ink is also that of the frame, the grid and the error bars.
            let is_line = level > if is_colored { 0 } else { SURE } || is_colored && self.is_covered[index];
            match other {
                0 | UNLIKE if is_like && is_line && (is_colored || other == 0) => OWN,
                0 if !self.is_covered[index] && level < FAINT => blank,
                0 if !self.is_covered[index] => GAP.midpoint(COVERED),
                0 if ink == [0.0; 3] => GAP,
                _ => COVERED,
            }
        };
        (0..rows).map(worth).collect()
    }

    /// The way that gains most, a column at a time in the direction of `step`, from a place or from anywhere.
    fn way(&self, look: &LineLook, others: &Raster, from: Option<Pixel>, step: i32) -> Option<Way> {
        let (rows, start) = (self.part.height() as usize, from.map(|at| (at - self.part.corner()).index()));
        let first = start.map_or(0, |(x, _)| x + step);
        let columns = (0..).map(|count| first + step * count).take_while(|x| (0..self.part.width()).contains(x));
        let at_start = |y: usize| if start.is_none_or(|(_, row)| (y as i32 - row).abs() < 2) { 0.0 } else { f32::MIN };
        let (mut gains, mut before): (Vec<f32>, _) = ((0..rows).map(at_start).collect(), vec![BLANK; rows]);
        // For each pixel the row that its way had in the column before, and whether it is on the line's own ink.
        let (mut trail, mut best) = (Vec::<Vec<(Option<u16>, bool)>>::new(), (0.0, 0, 0));
        for x in columns {
            let worths = self.worths(x, look, others);
            let mut arrivals: Vec<(f32, Option<u16>)> =
                gains.iter().zip(0..).map(|(&gain, y)| (gain, Some(y))).collect();
            for is_downward in [true, false] {
                let mut carried = (f32::MIN, None);
                for y in (0..rows).map(|count| if is_downward { count } else { rows - 1 - count }) {
                    arrivals[y] = if carried.0 > arrivals[y].0 { carried } else { arrivals[y] };
                    let is_curve = self.curves[x as usize * rows + y] > SURE;
                    let passing = worths[y].max(before[y]).min(if is_curve { OWN } else { 0.0 });
                    carried.0 += if passing > BLANK { RISE * passing } else { passing } - 0.05;
                    carried = if gains[y] - 0.05 > carried.0 { (gains[y] - 0.05, Some(y as u16)) } else { carried };
                }
            }
            if start.is_none() {
                arrivals.iter_mut().filter(|it| it.0 <= 0.0).for_each(|it| *it = (0.0, None));
            }
            gains = arrivals.iter().zip(&worths).map(|(arrival, worth)| arrival.0 + worth).collect();
            let top = least(0..rows, |&y| (-gains[y]).into())?;
            best = if gains[top] > best.0 { (gains[top], trail.len(), top) } else { best };
            trail.push(arrivals.iter().zip(&worths).map(|(arrival, &worth)| (arrival.1, worth > 0.0)).collect());
            before = worths;
            if gains[top] < best.0 + HOPELESS {
                break;
            }
        }
        let (gain, last, row) = Some(best).filter(|it| it.0 > 0.0)?;
        let back = |&(count, y): &(usize, usize)| Some((count.checked_sub(1)?, trail[count][y].0?.into()));
        let mut cells: Vec<(usize, usize)> = std::iter::successors(Some((last, row)), back).collect();
        cells.reverse();
        let place =
            |&(count, y): &(usize, usize)| self.part.corner() + Pixel::center_of(first + step * count as i32, y as i32);
        let path: Vec<Pixel> = cells.iter().map(place).collect();
        let hidden = runs(cells.len(), |at| !trail[cells[at].0][cells[at].1].1);
        let hidden = hidden.into_iter().map(|run| (path[run.start.midpoint(run.end - 1)], run.len() as f64)).collect();
        Some(Way { path: subdivided(&path, 1.0), gain, hidden })
    }
}
