//! The rectangles of a sheet that are bars or boxes. The network's map is sure of most, and patchy on pale and wide
//! ones, so areas of one colour are candidates too, and the map says which of those are blocks.

use image::RgbImage;

use super::Scene;
use super::filling::Filling;
use super::maps::{LIKELY, Map};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Component, Raster, Touch, apart, color_difference, components};
use crate::sequence::{mean, median, share, sort_by_number};

const MOST: usize = 3000;
/// The inside of a block, as the network marks it, ends this far from the middle of its outline, and an area of one
/// colour this far.
const INSET: f64 = 1.0;
const FLAT_INSET: f64 = 1.8;
/// A smaller step between colours is the noise of a JPEG.
const FLAT: i32 = 11;

#[derive(Clone, Copy, Debug)]
pub struct Block {
    pub rect: Rect,
    /// That it is a box of a box plot, and not a bar, from 0 to 1.
    pub box_odds: f64,
    pub sureness: f64,
}

/// What the maps say of a rectangle.
struct Evidence {
    bar: f64,
    boxed: f64,
    /// For each of its sides that it is one, the weakest first.
    sides: [f64; 4],
}

impl Evidence {
    fn of(rect: Rect, scene: &Scene) -> Self {
        let odds = |map: Map| mean(rect.grown(-INSET).spread(10).map(|at| scene.maps.odds(map, at))).unwrap_or(0.0);
        let corners = rect.corners();
        let mut sides = [0, 1, 2, 3].map(|side| {
            let places =
                Interval::between(0.0, 1.0).spread(8).map(|share| corners[side].lerp(corners[(side + 1) % 4], share));
            let seen = |at: Pixel| {
                let near = |map: Map| scene.maps.odds_near(map, at, 2);
                near(Map::Edge).max(near(Map::Median)).max(if side > 1 { 0.5 * near(Map::Axis) } else { 0.0 })
            };
            mean(places.map(seen)).unwrap_or(0.0)
        });
        sort_by_number(&mut sides, |&side| side);
        Self { bar: odds(Map::Bar), boxed: odds(Map::Box), sides }
    }

    fn inside(&self) -> f64 {
        self.bar + self.boxed
    }
}

/// With the other rectangles of one colour.
pub fn blocks(scene: &Scene, pixels: &RgbImage) -> (Vec<Block>, Vec<Rect>) {
    let filled = scene.maps.map(Map::Bar).clone().added(scene.maps.map(Map::Box));
    let edges = scene.maps.map(Map::Edge);
    if filled.levels.iter().chain(&edges.levels).filter(|&&level| level >= LIKELY).nth(20).is_none() {
        return Default::default();
    }
    let less_edges = |(&level, &edge): (&u8, &u8)| if edge < LIKELY - 20 { level } else { 0 };
    let inner = Raster { levels: filled.levels.iter().zip(&edges.levels).map(less_edges).collect(), ..filled };
    let candidates = |map: &Raster, level: u8, least_area: i32, inset: f64| -> Vec<(Rect, Evidence)> {
        let patches = components(map, Touch::Sides, |own| own >= level);
        let rects = patches.iter().filter(|it| it.area() >= least_area).flat_map(rectangles).take(MOST);
        rects.map(|rect| rect.grown(inset)).map(|rect| (rect, Evidence::of(rect, scene))).collect()
    };
    let (solid, patchy): (Vec<_>, Vec<_>) = candidates(&inner, LIKELY, 6, INSET)
        .into_iter()
        .partition(|(rect, it)| it.inside() > 0.65 && it.sides[0] > 0.35 && is_uniform(*rect, scene));
    let is_block = |(rect, it): &(Rect, Evidence)| {
        let is_inked = share(rect.spread(5), |at| apart(scene.sheet.color(at), scene.sheet.paper) > 16.0) > 0.7;
        // Between two bars and two grid lines the paper is a rectangle too.
        let is_on_grid = |side: usize| {
            let (from, to) = (rect.corners()[side], rect.corners()[(side + 1) % 4]);
            let odds = |map: Map| scene.maps.odds_near(map, from.lerp(to, 0.5), 2);
            odds(Map::Grid) > odds(Map::Edge)
        };
        if rect.area() > 0.35 * scene.sheet.bounds.area() || !is_inked && it.inside() < 0.45 && (0..4).any(is_on_grid) {
            return false;
        }
        let is_outlined = it.sides[0] > 0.12 && it.sides[2] > 0.3;
        rect.shorter_side() > 4.5
            && (it.inside() > 0.45
                || is_outlined && (it.inside() > 0.04 || it.sides[0] > 0.25)
                || is_inked && it.inside() + it.sides[1] > 0.3)
    };
    let (flat, others): (Vec<_>, Vec<_>) =
        candidates(&flatness(pixels), 1, 12, FLAT_INSET).into_iter().partition(is_block);
    let patchy = patchy.into_iter().filter(|(_, it)| it.inside() > 0.55 && it.sides[2] > 0.3);
    let (mut found, mut free) = (Vec::new(), filled.clone());
    let mut taken = Raster::blank(filled.width, filled.height);
    for (rect, evidence) in solid.into_iter().chain(flat).chain(patchy) {
        if share(rect.grown(-INSET).spread(8), |at| taken.sample(at) > 0.5) < 0.35 {
            taken.fill(rect.grown(-INSET).into(), 1);
            free.clear(rect.grown(2.0 * INSET).into());
            found.push((rect, evidence));
        }
    }
    // A bar that is very low or very thin is all edge.
    let is_sliver =
        |(rect, it): &(Rect, Evidence)| rect.shorter_side() < 7.0 && rect.longer_side() >= 4.0 && it.sides[1] > 0.3;
    found.extend(candidates(&free, LIKELY - 40, 5, 0.0).into_iter().filter(is_sliver));
    let block = |(rect, it): (Rect, Evidence)| {
        let sureness = it.inside().max(it.sides[1]).min(1.0);
        Block { box_odds: it.boxed / it.inside().max(1e-6), sureness, ..scene.block(rect) }
    };
    let others = others
        .into_iter()
        .map(|(rect, _)| rect)
        .filter(|rect| share(rect.grown(-INSET).spread(4), |at| taken.sample(at) > 0.5) < 0.35);
    (found.into_iter().map(block).collect(), others.collect())
}

/// The map may miss the edge between two bars of different colours.
fn is_uniform(rect: Rect, scene: &Scene) -> bool {
    Axis::BOTH.into_iter().filter(|&axis| rect[axis].length() > 9.0).all(|axis| {
        let third = |index: f64| {
            Rect::along(
                axis,
                Interval::between(rect[axis].at(index / 3.0), rect[axis].at((index + 1.0) / 3.0)),
                rect[axis.other()],
            )
        };
        let [first, last] = [0.0, 2.0].map(|index| Filling::of(third(index), &scene.sheet));
        color_difference(first.color, last.color) < 0.7 || first.grain.min(last.grain) > 30.0
    })
}

/// 1 where the colour hardly changes.
fn flatness(pixels: &RgbImage) -> Raster {
    let (width, height, levels) = (pixels.width() as usize, pixels.height() as usize, pixels.as_raw());
    let mut flat = Raster::blank(width, height);
    for y in 1..height.saturating_sub(1) {
        let rows = [y - 1, y, y + 1].map(|row| &levels[3 * width * row..][..3 * width]);
        for x in 1..width.saturating_sub(1) {
            let step = |channel: usize| {
                let at = |row: usize, column: usize| i32::from(rows[row][3 * (x + column - 1) + channel]);
                let across = at(0, 2) + at(1, 2) + at(2, 2) - at(0, 0) - at(1, 0) - at(2, 0);
                let down = at(2, 0) + at(2, 1) + at(2, 2) - at(0, 0) - at(0, 1) - at(0, 2);
                across.abs().max(down.abs()).max((4 * at(1, 1) - at(1, 0) - at(1, 2) - at(0, 1) - at(2, 1)).abs() / 2)
            };
            flat.levels[y * width + x] = u8::from(step(0) + 2 * step(1) + step(2) < 12 * FLAT);
        }
    }
    flat
}

impl Scene {
    /// The block whose sides are about these.
    pub fn block(&self, rough: Rect) -> Block {
        let mut rect = rough;
        for axis in Axis::BOTH {
            let (along, Interval { from, to }) = (rough[axis.other()].grown(-1.5), rough[axis]);
            let side = |across: f64, depth: f64| self.side(axis.other(), along, across, depth);
            rect[axis] = Interval::between(side(from, (to - from) / 2.0), side(to, (from - to) / 2.0));
        }
        Block { rect, box_odds: 0.0, sureness: 1.0 }
    }
}

/// A patch as one rectangle, or as several side by side where it has steps, as a histogram without edges has.
fn rectangles(patch: &Component) -> Vec<Rect> {
    let whole = Rect::from(patch.bounds);
    let cut = |axis: Axis| {
        let mut lines = vec![None::<Interval>; whole[axis].length() as usize];
        for at in patch.pixels().map(|(x, y)| Pixel::center_of(x, y)) {
            let (line, own) =
                (&mut lines[(at[axis] - whole[axis].from) as usize], Interval::around(at[axis.other()], 0.5));
            *line = Some(line.map_or(own, |line| line.union(own)));
        }
        steps(&lines.into_iter().flatten().collect::<Vec<_>>(), whole[axis].from, axis)
    };
    let misfit = |rects: &[Rect]| {
        let covered: f64 = rects.iter().map(|rect| rect.area()).sum();
        // Bars stand on one line.
        let shares = |end: &dyn Fn(&Rect) -> f64| rects.iter().all(|rect| (end(rect) - end(&rects[0])).abs() < 2.5);
        let stands = shares(&|it| it.y.to) || shares(&|it| it.x.from) || shares(&|it| it.y.from);
        (covered / f64::from(patch.area()) - 1.0).abs() + 0.03 * rects.len() as f64 + if stands { 0.0 } else { 0.3 }
    };
    let [columns, rows] = Axis::BOTH.map(cut);
    let [columns_off, rows_off] = [misfit(&columns), misfit(&rows) + 0.1 * f64::from(rows.len() > 1)];
    match columns_off.min(rows_off) {
        // Words, dots and error bars eat into a rectangle.
        _ if is_rectangle(patch) => vec![whole],
        off if off > 0.35 + 0.03 * columns.len().min(rows.len()) as f64 => Vec::new(),
        _ if columns_off <= rows_off => columns,
        _ => rows,
    }
}

/// Whether a patch fills much of its box, and reaches all four corners of that.
fn is_rectangle(patch: &Component) -> bool {
    let whole = Rect::from(patch.bounds);
    let reach = (0.2 * whole.shorter_side()).clamp(1.6, 5.0);
    let reaches = |corner: &Pixel| {
        let is_near = |run: &crate::raster::Run| {
            (f64::from(run.y) + 0.5 - corner.y).abs() < reach
                && Interval::between(run.left.into(), run.right.into()).distance(corner.x) < reach
        };
        patch.runs.iter().any(is_near)
    };
    f64::from(patch.area()) > 0.55 * whole.area() && whole.corners().iter().all(reaches)
}

/// The stretches of lines across a patch that begin and end alike. The first line is at `start` along the axis.
fn steps(lines: &[Interval], start: f64, axis: Axis) -> Vec<Rect> {
    /// A narrower stretch is a ragged edge.
    const NARROWEST: usize = 5;
    let usual = |lines: &[Interval]| {
        let end = |end: fn(&Interval) -> f64| median(lines.iter().map(end)).unwrap_or(0.0);
        Interval::between(end(|it| it.from), end(|it| it.to))
    };
    let differs = |one: Interval, other: Interval| (one.from - other.from).abs().max((one.to - other.to).abs()) > 3.0;
    let mut cuts = vec![0];
    for index in NARROWEST..=lines.len().saturating_sub(NARROWEST) {
        let (last, next) = (cuts[cuts.len() - 1], &lines[index..index + NARROWEST]);
        let is_level = next.iter().all(|&line| !differs(line, next[0]));
        if index - last >= NARROWEST
            && is_level
            && differs(usual(&lines[last.max(index.saturating_sub(30))..index]), next[0])
        {
            cuts.push(index);
        }
    }
    cuts.push(lines.len());
    let rect = |cut: &[usize]| {
        let along = Interval::between(start + cut[0] as f64, start + cut[1] as f64);
        Rect::along(axis, along, usual(&lines[cut[0]..cut[1]]))
    };
    cuts.windows(2).map(rect).collect()
}
