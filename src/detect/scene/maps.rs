//! What the network takes each place of a sheet for.

use image::RgbImage;
use rten_tensor::prelude::*;

use super::network::{Network, Planes, sigmoid, softmax};
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};
use crate::raster::Raster;

static NETWORK: Network = Network::new(include_bytes!("scene.onnx"));

/// The network halves a picture five times.
const GRAIN: usize = 32;
/// A larger sheet goes through in tiles, which bounds the memory, and each has this much of its surroundings.
const LARGEST_TILE: usize = 896;
const SURROUNDINGS: usize = 64;
/// Pixels along the side of a cell of the coarse maps.
pub const CELL: f64 = 4.0;
/// Sizes are given as the logarithm of their ratio to this.
const USUAL_SIZE: f64 = 10.0;
/// From here on a map says yes.
pub const LIKELY: u8 = 128;

/// The maps with a level for each pixel, in the network's order.
#[derive(Clone, Copy, Debug, PartialEq, strum::EnumCount)]
pub enum Map {
    /// The core of a line of text, half as high as its ink.
    Text,
    /// A peak at the middle of each marker.
    Marker,
    /// The middle line of a curve, also through its gaps and markers.
    Curve,
    Axis,
    /// A peak where a major tick or a grid line meets its axis.
    Tick,
    Grid,
    /// The stems of error bars and of boxes, and a peak at each of their ends.
    Whisker,
    Cap,
    Bar,
    /// The outline of a bar or a box.
    Edge,
    Box,
    Median,
}

/// The maps with a level for each cell.
#[derive(Clone, Copy, Debug, PartialEq, strum::EnumCount)]
pub enum Area {
    /// What a legend shows beside a name.
    Sample,
    Band,
    Sector,
    /// A heat map or a colour bar.
    Cells,
}

const FINE: usize = <Map as strum::EnumCount>::COUNT;
const AREAS: usize = <Area as strum::EnumCount>::COUNT;

/// How likely a word is to have each role.
#[derive(Clone, Copy, Debug, Default)]
pub struct Roles {
    pub tick: f64,
    pub title: f64,
    pub legend: f64,
}

/// What holds for the text or the marker in a cell, if there is one.
#[derive(Clone, Copy, Default)]
pub struct Facts([f32; 8]);

impl Facts {
    pub fn text_height(self) -> f64 {
        USUAL_SIZE * f64::from(self.0[0].clamp(-2.0, 3.0)).exp()
    }

    /// The step at twice the text's angle, which is the same for both ways along it.
    pub fn doubled_way(self) -> Pixel {
        Pixel::new(self.0[1].into(), self.0[2].into())
    }

    pub fn marker_size(self) -> f64 {
        USUAL_SIZE * f64::from(self.0[3].clamp(-1.3, 2.0)).exp()
    }

    pub fn roles(self) -> Roles {
        let [_, _, _, _, mut odds @ ..] = self.0;
        softmax(&mut odds);
        Roles { tick: odds[0].into(), title: odds[1].into(), legend: odds[2].into() }
    }
}

pub struct Maps {
    fine: [Raster; FINE],
    areas: [Raster; AREAS],
    facts: Vec<Facts>,
}

impl Maps {
    pub fn blank(width: usize, height: usize) -> Self {
        let (columns, rows) = (width.div_ceil(CELL as usize), height.div_ceil(CELL as usize));
        Self {
            fine: std::array::from_fn(|_| Raster::blank(width, height)),
            areas: std::array::from_fn(|_| Raster::blank(columns, rows)),
            facts: vec![Facts::default(); columns * rows],
        }
    }

    pub fn of(pixels: &RgbImage, progress: &Progress) -> Result<Self, Stopped> {
        let (width, height) = (pixels.width() as usize, pixels.height() as usize);
        let mut maps = Self::blank(width, height);
        for down in tiles(height) {
            for across in tiles(width) {
                progress.reach(0.5 * down.own.start as f32 / height as f32)?;
                if let Some([fine, coarse]) = NETWORK.run(&input(pixels, &across, &down)).as_deref() {
                    maps.take_fine(fine, &across, &down);
                    maps.take_coarse(coarse, &across, &down);
                }
            }
        }
        Ok(maps)
    }

    /// Each map comes as four, one for each pixel of a square of four.
    fn take_fine(&mut self, fine: &Planes, across: &Tile, down: &Tile) {
        /// Lower odds round to nothing, and most are.
        const NIL: f32 = -5.0;
        let ([_, _, rows, columns], odds) = (fine.shape(), fine.to_slice());
        for (index, map) in self.fine.iter_mut().enumerate() {
            for y in down.own.clone() {
                let (row, levels) = (y - down.seen.start, &mut map.levels[y * map.width..][..map.width]);
                let lines = [0, 1].map(|odd| &odds[((4 * index + 2 * (row % 2) + odd) * rows + row / 2) * columns..]);
                for x in across.own.clone() {
                    let odds = lines[x % 2][(x - across.seen.start) / 2];
                    if odds > NIL {
                        levels[x] = (255.0 * sigmoid(odds)) as u8;
                    }
                }
            }
        }
    }

    fn take_coarse(&mut self, coarse: &Planes, across: &Tile, down: &Tile) {
        let (cell, width) = (CELL as usize, self.areas[0].width);
        for y in down.own.clone().step_by(cell) {
            for x in across.own.clone().step_by(cell) {
                let value =
                    |channel| coarse[[0, channel, (y - down.seen.start) / cell, (x - across.seen.start) / cell]];
                let index = y / cell * width + x / cell;
                (0..AREAS).for_each(|area| self.areas[area].levels[index] = (255.0 * sigmoid(value(area))) as u8);
                self.facts[index] = Facts(std::array::from_fn(|fact| value(AREAS + fact)));
            }
        }
    }

    pub fn map(&self, map: Map) -> &Raster {
        &self.fine[map as usize]
    }

    /// From 0 to 1.
    pub fn odds(&self, map: Map, at: Pixel) -> f64 {
        self.map(map).sample(at) / 255.0
    }

    /// The highest odds within a few pixels.
    pub fn odds_near(&self, map: Map, at: Pixel, reach: i32) -> f64 {
        let ((x, y), map) = (at.index(), self.map(map));
        let levels = (-reach..=reach).flat_map(|dy| (-reach..=reach).map(move |dx| map.at(x + dx, y + dy)));
        f64::from(levels.max().unwrap_or(0)) / 255.0
    }

    pub fn area(&self, area: Area) -> &Raster {
        &self.areas[area as usize]
    }

    pub fn area_odds(&self, area: Area, at: Pixel) -> f64 {
        self.area(area).sample(at * (1.0 / CELL)) / 255.0
    }

    pub fn facts(&self, at: Pixel) -> Facts {
        let ((x, y), cells) = ((at * (1.0 / CELL)).index(), &self.areas[0]);
        self.facts[(y.max(0) as usize).min(cells.height - 1) * cells.width + (x.max(0) as usize).min(cells.width - 1)]
    }

    /// The places and heights of a map's peaks that are higher than `least`.
    pub fn peaks(&self, map: Map, least: f64) -> Vec<(Pixel, f64)> {
        let (map, least) = (self.map(map), (255.0 * least) as u8);
        let peak = |(x, y): (i32, i32)| {
            let level = Some(map.at(x, y)).filter(|&level| level > least)?;
            let around = (-1..=1).flat_map(|dy| (-1..=1).map(move |dx| (map.at(x + dx, y + dy), (dy, dx))));
            let offset = |before: u8, after: u8| {
                let (before, after) = (f64::from(before), f64::from(after));
                0.5 * (after - before) / (2.0 * f64::from(level) - before - after).max(1.0)
            };
            let step =
                Pixel::new(offset(map.at(x - 1, y), map.at(x + 1, y)), offset(map.at(x, y - 1), map.at(x, y + 1)));
            (around.max()?.1 == (0, 0)).then(|| (Pixel::center_of(x, y) + step, f64::from(level) / 255.0))
        };
        map.inked().filter_map(peak).collect()
    }
}

/// Along one side: the pixels that a tile answers for, and those that the network is shown.
struct Tile {
    own: std::ops::Range<usize>,
    seen: std::ops::Range<usize>,
}

fn tiles(length: usize) -> impl Iterator<Item = Tile> {
    let step = length.div_ceil(length.div_ceil(LARGEST_TILE)).next_multiple_of(GRAIN);
    (0..length).step_by(step).map(move |start| Tile {
        own: start..(start + step).min(length),
        seen: start.saturating_sub(SURROUNDINGS)..(start + step + SURROUNDINGS).min(length).next_multiple_of(GRAIN),
    })
}

fn input(pixels: &RgbImage, across: &Tile, down: &Tile) -> Planes {
    let (rows, columns, width) = (down.seen.len(), across.seen.len(), pixels.width() as usize);
    let mut ink = vec![0.0; 3 * rows * columns];
    let lines = pixels.as_chunks::<3>().0.chunks(width).skip(down.seen.start).take(rows);
    for (row, line) in lines.enumerate() {
        for (column, color) in line.iter().skip(across.seen.start).take(columns).enumerate() {
            (0..3).for_each(|it| ink[(it * rows + row) * columns + column] = 1.0 - f32::from(color[it]) / 255.0);
        }
    }
    Planes::from_data([1, 3, rows, columns], ink)
}
