//! Hollow markers on the line. The ink leads round their rim, but the data goes through their middle.

use rustc_hash::FxHashSet;

use super::field::Field;
use super::polyline::{heading, subdivided};
use crate::geometry::Pixel;
use crate::raster::rgb;
use crate::sequence::runs;

#[derive(Clone, Copy)]
pub struct Ring {
    center: Pixel,
    /// To the outside of the rim, at its corners.
    radius: f64,
}

impl Ring {
    pub fn covers(&self, at: Pixel) -> bool {
        at.distance(self.center) <= self.radius
    }

    pub fn is_near(&self, at: Pixel) -> bool {
        at.distance(self.center) <= 2.0 * self.radius
    }
}

/// The small holes beside the path at which the line points from both sides.
pub fn along(field: &Field, path: &[Pixel], ends: [Option<Pixel>; 2]) -> Vec<Ring> {
    let (mut rings, mut tried) = (Vec::<Ring>::new(), [FxHashSet::default(), FxHashSet::default()]);
    let aside = 0.5 * field.ink.width + 1.3 * field.cell;
    let beside = (0..path.len())
        .step_by(2 * field.cell as usize)
        .flat_map(|index| [-1.0, 0.0, 1.0].map(|side| path[index] + heading(path, index, 2).normal() * (side * aside)));
    for seed in ends.into_iter().flatten().chain(beside) {
        if rings.iter().any(|ring| ring.covers(seed)) {
            continue;
        }
        if let Some(ring) = [0.55, 0.3]
            .into_iter()
            .zip(&mut tried)
            .find_map(|(wall, tried)| hole(field, seed, wall, tried))
            .filter(|ring| stands_free(field, *ring) && is_threaded(field, path, *ring, ends))
        {
            rings.push(ring);
        }
    }
    rings
}

/// The path, led through the middle of each ring.
pub fn crossed(path: &[Pixel], rings: &[Ring]) -> Vec<Pixel> {
    let mut corners = Vec::new();
    for &at in path {
        corners.push(rings.iter().find(|ring| ring.covers(at)).map_or(at, |ring| ring.center));
    }
    corners.dedup();
    subdivided(&corners, 1.0)
}

/// The patch of bare paper around `seed`, if it is small, round or square, and enclosed by own ink as strong as `wall`.
fn hole(field: &Field, seed: Pixel, wall: f32, tried: &mut FxHashSet<(i32, i32)>) -> Option<Ring> {
    let widest = (11.0 + 4.5 * field.width()) as i32;
    let is_bare = |(column, row): (i32, i32)| {
        let at = Pixel::center_of(column, row) * field.cell;
        field.ink.share(rgb(field.picture.color_at(at)), field.ink.paper).own < wall
    };
    let first = field.to_cells(seed).index();
    if !is_bare(first) || !tried.insert(first) {
        return None;
    }
    // Straight rays settle most seeds without a flood.
    let is_walled = |(x, y): (i32, i32)| (1..=widest).any(|step| !is_bare((first.0 + x * step, first.1 + y * step)));
    if ![(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)].into_iter().all(is_walled) {
        return None;
    }
    let (mut patch, mut next) = (vec![first], 0);
    let (mut low, mut high) = (first, first);
    while let Some(&(column, row)) = patch.get(next) {
        next += 1;
        (low, high) = ((low.0.min(column), low.1.min(row)), (high.0.max(column), high.1.max(row)));
        if (high.0 - low.0).max(high.1 - low.1) > widest {
            return None;
        }
        let around = [(column + 1, row), (column - 1, row), (column, row + 1), (column, row - 1)];
        let fresh: Vec<_> = around.into_iter().filter(|&cell| !patch.contains(&cell) && is_bare(cell)).collect();
        patch.extend(fresh);
    }
    tried.extend(&patch);
    let (width, height) = (f64::from(high.0 - low.0 + 1), f64::from(high.1 - low.1 + 1));
    let is_compact = width.max(height) <= 1.5 * width.min(height) + 1.0 && patch.len() as f64 >= 0.4 * width * height;
    let middle = Pixel::center_of(low.0, low.1).lerp(Pixel::center_of(high.0, high.1), 0.5);
    let farthest =
        patch.iter().map(|&(column, row)| Pixel::center_of(column, row).distance(middle)).fold(0.0, f64::max);
    (is_compact && patch.len() >= 4)
        .then(|| Ring { center: middle * field.cell, radius: (farthest + 2.0) * field.cell + 0.6 * field.ink.width })
}

/// Whether few lines leave the ring. A cell of a grid has two at each corner.
fn stands_free(field: &Field, ring: Ring) -> bool {
    let is_inked = |step: usize| {
        let at = ring.center + Pixel::toward(step as f64 * 4.0) * (ring.radius + 2.0 * field.cell);
        field.ink.share_at(field.picture, at).own > 0.3
    };
    (0..90).filter(|&step| is_inked(step) && !is_inked(step + 1)).count() <= 4
}

/// Whether the line aims at the ring's middle from each side, which it does not for a loop.
fn is_threaded(field: &Field, path: &[Pixel], ring: Ring, ends: [Option<Pixel>; 2]) -> bool {
    let [inside] = &runs(path.len(), |index| ring.covers(path[index]))[..] else { return false };
    let arm = (7.0 * field.cell) as usize;
    let miss = |near: usize, far: usize| (ring.center - path[near]).cross((path[near] - path[far]).unit()).abs();
    let ends_here = |end: Option<Pixel>| end.is_some_and(|mark| mark.distance(ring.center) < 0.6 * ring.radius);
    let before = (inside.start > arm).then(|| miss(inside.start - 1, inside.start - 1 - arm));
    let after = (inside.end + arm < path.len()).then(|| miss(inside.end, inside.end + arm));
    let is_aimed = |miss: Option<f64>, end| miss.map_or_else(|| ends_here(end), |miss| miss < 0.45 * ring.radius);
    is_aimed(before, ends[0]) && is_aimed(after, ends[1])
}
