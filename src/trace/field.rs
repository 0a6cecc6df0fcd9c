//! The picture as the search sees it: shrunk until the line is a few cells wide, split into own and foreign ink,
//! and reduced to nodes on the crests of that ink. Tiles are worked out only when the search comes to them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ink::{Ink, Share};
use super::request::Marks;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::raster::{Rgb, apart, rgb};

const TILE: usize = 32;
/// Cells around a tile that its blur and its crests depend on.
const MARGIN: usize = 3;
const SPAN: usize = TILE + 2 * MARGIN;
/// Nodes are at least this many cells apart.
const NODE_SPACING: f64 = 1.45;

pub type NodeId = u32;

/// A place on the crest of a line.
#[derive(Clone, Copy)]
pub struct Node {
    /// In cells.
    pub at: Pixel,
    /// The height of the crest of own ink, which grows with the line's width. Zero on foreign ink.
    pub level: f32,
}

struct Tile {
    /// With one more column and row, for blending.
    levels: Vec<Share>,
    nodes: Range<NodeId>,
}

pub struct Field<'a> {
    pub picture: &'a Picture,
    pub ink: Ink,
    pub marks: &'a Marks,
    /// Pixels along the side of a cell.
    pub cell: f64,
    columns: usize,
    tiles: Vec<Option<Tile>>,
    nodes: Vec<Node>,
    rules: FxHashMap<(NodeId, bool), bool>,
}

impl<'a> Field<'a> {
    pub fn new(picture: &'a Picture, ink: Ink, marks: &'a Marks) -> Self {
        let cell = (ink.width / 2.7).round().clamp(1.0, 32.0);
        let count = |pixels: u32| (f64::from(pixels) / cell / TILE as f64).ceil() as usize;
        let (columns, rows) = (count(picture.size().width), count(picture.size().height));
        Self {
            picture,
            ink,
            marks,
            cell,
            columns,
            tiles: (0..columns * rows).map(|_| None).collect(),
            nodes: Vec::new(),
            rules: FxHashMap::default(),
        }
    }

    pub fn to_cells(&self, at: Pixel) -> Pixel {
        at * (1.0 / self.cell)
    }

    pub fn node(&self, id: NodeId) -> Node {
        self.nodes[id as usize]
    }

    /// Where a node is in the picture.
    pub fn place(&self, id: NodeId) -> Pixel {
        self.node(id).at * self.cell
    }

    /// How much own ink the picture shows at a place, at full resolution.
    pub fn own(&self, at: Pixel) -> f32 {
        let is_seen = self.marks.shows(at) && self.picture.size().contains(at);
        if is_seen { self.ink.share_at(self.picture, at).own } else { 0.0 }
    }

    /// Whether a long straight line passes this node, level or upright, or as near to that as a tilted scan has it.
    pub fn is_on_a_rule(&mut self, id: NodeId, upright: bool) -> bool {
        let (at, ink, picture) = (self.place(id), self.ink, self.picture);
        let way = if upright { Pixel::new(0.0, 15.0) } else { Pixel::new(15.0, 0.0) } * self.cell;
        let is_inked = |at: Pixel| {
            picture.size().contains(at) && apart(rgb(picture.color_at(at)), ink.paper) > 0.2 * ink.contrast()
        };
        let extent = |step: Pixel| (1..=12).take_while(|&count| is_inked(at + step * f64::from(count))).count();
        let mut steps =
            (0..19).map(|tilt| way + way.normal() * (0.005 * f64::from((tilt + 1) / 2 * (1 - tilt % 2 * 2))));
        *self.rules.entry((id, upright)).or_insert_with(|| steps.any(|step| extent(step) + extent(-step) >= 12))
    }

    /// The line's width in cells.
    pub fn width(&self) -> f64 {
        self.ink.width / self.cell
    }

    /// About the level that the crest of the line has.
    pub fn expected_level(&self) -> f32 {
        let half = self.width() as f32 / 2.0;
        let kernel = self.kernel();
        let covered = |offset: f32| (half + 0.5 - offset.abs()).clamp(0.0, 1.0).min(2.0 * half);
        (0..5).map(|index| kernel[index] * covered(index as f32 - 1.75)).sum()
    }

    /// The blurred ink at a place, given in cells.
    pub fn level(&mut self, at: Pixel) -> Share {
        let corner = Pixel::new((at.x - 0.5).max(0.0), (at.y - 0.5).max(0.0));
        let (column, row) = (corner.x as usize, corner.y as usize);
        let (right, down) = ((corner.x - column as f64) as f32, (corner.y - row as f64) as f32);
        let Some(tile) = self.tile(column / TILE, row / TILE).filter(|tile| !tile.levels.is_empty()) else {
            return Share::default();
        };
        let first = row % TILE * (TILE + 1) + column % TILE;
        let [a, b, c, d] = [0, 1, TILE + 1, TILE + 2].map(|offset| tile.levels[first + offset]);
        let blend = |[a, b, c, d]: [f32; 4]| (a + (b - a) * right) * (1.0 - down) + (c + (d - c) * right) * down;
        Share { own: blend([a.own, b.own, c.own, d.own]), foreign: blend([a.foreign, b.foreign, c.foreign, d.foreign]) }
    }

    /// The nodes within `radius` of a place, both in cells.
    pub fn nodes_near(&mut self, at: Pixel, radius: f64) -> Vec<NodeId> {
        let tiles = |center: f64| {
            ((center - radius - 1.0) / TILE as f64) as usize..=((center + radius + 1.0) / TILE as f64) as usize
        };
        let mut near = Vec::new();
        for (column, row) in tiles(at.y).flat_map(|row| tiles(at.x).map(move |column| (column, row))) {
            let ids = self.tile(column, row).map(|tile| tile.nodes.clone()).unwrap_or_default();
            near.extend(ids.filter(|&id| (self.node(id).at - at).dot(self.node(id).at - at) <= radius * radius));
        }
        near
    }

    fn tile(&mut self, column: usize, row: usize) -> Option<&Tile> {
        let index = (column < self.columns).then_some(row * self.columns + column)?;
        if self.tiles.get(index)?.is_none() {
            self.tiles[index] = Some(self.make_tile(column, row));
        }
        self.tiles[index].as_ref()
    }

    fn kernel(&self) -> [f32; 5] {
        if self.width() < 2.6 { [0.0, 0.25, 0.5, 0.25, 0.0] } else { [0.0625, 0.25, 0.375, 0.25, 0.0625] }
    }

    fn make_tile(&mut self, column: usize, row: usize) -> Tile {
        let origin = [column, row].map(|index| (index * TILE) as i32 - MARGIN as i32);
        let shares: Vec<_> = (0..SPAN * SPAN)
            .map(|index| self.share(origin[0] + (index % SPAN) as i32, origin[1] + (index / SPAN) as i32))
            .collect();
        let first = self.nodes.len() as NodeId;
        if shares.iter().all(|share| share.own + share.foreign < 0.05) {
            return Tile { levels: Vec::new(), nodes: first..first };
        }
        let own = self.blurred(shares.iter().map(|share| share.own).collect());
        let foreign = self.blurred(shares.iter().map(|share| share.foreign).collect());
        let any: Vec<_> = own.iter().zip(&foreign).map(|(own, foreign)| own + foreign).collect();
        let usual = self.expected_level();
        let mut crests = Vec::new();
        for index in (MARGIN..MARGIN + TILE).flat_map(|y| (MARGIN..MARGIN + TILE).map(move |x| y * SPAN + x)) {
            let center = Pixel::center_of(origin[0] + (index % SPAN) as i32, origin[1] + (index / SPAN) as i32);
            if own[index] > 0.22 * usual
                && let Some((shift, level)) = crest(&own, index)
            {
                crests.push(Node { at: center + shift, level });
            } else if index.is_multiple_of(3) && (index / SPAN).is_multiple_of(3) && is_plateau(&own, index) {
                crests.push(Node { at: center, level: own[index].min(usual) });
            } else if foreign[index] > (0.6 * usual).max(0.3) && own[index] < 0.5 * usual {
                crests.extend(crest(&any, index).map(|(shift, _)| Node { at: center + shift, level: 0.0 }));
            }
        }
        crests.sort_by(|a, b| b.level.total_cmp(&a.level));
        for node in crests {
            if self.nodes[first as usize..]
                .iter()
                .all(|other| (other.at - node.at).dot(other.at - node.at) > NODE_SPACING.powi(2))
            {
                self.nodes.push(node);
            }
        }
        let inner = (MARGIN..=MARGIN + TILE).flat_map(|y| (MARGIN..=MARGIN + TILE).map(move |x| y * SPAN + x));
        let levels = inner.map(|index| Share { own: own[index], foreign: foreign[index] }).collect();
        Tile { levels, nodes: first..self.nodes.len() as NodeId }
    }

    fn share(&self, column: i32, row: i32) -> Share {
        let center = Pixel::center_of(column, row) * self.cell;
        if !self.picture.size().contains(center) || !self.marks.shows(center) {
            return Share::default();
        }
        self.ink.share_of(self.picture, self.mean_color(column, row), center)
    }

    fn mean_color(&self, column: i32, row: i32) -> Rgb {
        let side = self.cell as usize;
        if side == 1 {
            return rgb(self.picture.color(column, row));
        }
        let image = self.picture.pixels();
        let (width, left, top) = (image.width() as usize, column as usize * side, row as usize * side);
        let (mut sum, mut count) = ([0u32; 3], 0.0);
        // Three rows of a large cell say enough, since the line is more than two cells wide.
        let stride = (side / 3).max(1);
        for y in (top + (stride - 1) / 2..(top + side).min(image.height() as usize)).step_by(stride) {
            let (line, _) = image.as_raw()
                [3 * (y * width + left.min(width))..3 * (y * width + (left + side).min(width))]
                .as_chunks::<3>();
            sum = line.iter().fold(sum, |sum, pixel| [0, 1, 2].map(|i| sum[i] + u32::from(pixel[i])));
            count += line.len() as f32;
        }
        if count > 0.0 { sum.map(|channel| channel as f32 / count) } else { self.ink.paper }
    }

    /// Right within two cells of the rim only, which the margin allows for.
    fn blurred(&self, plane: Vec<f32>) -> Vec<f32> {
        let kernel = self.kernel();
        [1, SPAN].into_iter().fold(plane, |plane, stride| {
            let mut sum = vec![0.0; plane.len()];
            for (tap, weight) in kernel.into_iter().enumerate().filter(|(_, weight)| *weight > 0.0) {
                sum[2 * stride..]
                    .iter_mut()
                    .zip(&plane[tap * stride..])
                    .for_each(|(sum, value)| *sum += weight * value);
            }
            sum
        })
    }
}

/// Whether the cell lies deep in ink, such as that of a filled marker, which has no crest.
fn is_plateau(plane: &[f32], index: usize) -> bool {
    [index - 1, index + 1, index - SPAN, index + SPAN].into_iter().all(|near| plane[near] > 0.93)
}

/// If the cell is the highest across a line: the step to the very top, and the height there.
fn crest(plane: &[f32], index: usize) -> Option<(Pixel, f32)> {
    let here = plane[index];
    let bend = |stride: usize| 2.0 * here - plane[index - stride] - plane[index + stride];
    let ways = [(1, SPAN, Pixel::new(1.0, 0.0)), (SPAN, 1, Pixel::new(0.0, 1.0))];
    let tops = ways.into_iter().filter(|&(stride, other, _)| {
        here > plane[index - stride]
            && here >= plane[index + stride]
            && bend(stride) > 0.5 * bend(other)
            && bend(stride) > 0.004
    });
    let (stride, _, axis) = tops.max_by(|a, b| bend(a.0).total_cmp(&bend(b.0)))?;
    let slope = (plane[index + stride] - plane[index - stride]) / 2.0;
    let shift = slope / bend(stride);
    Some((axis * f64::from(shift), here + slope * shift / 2.0))
}
