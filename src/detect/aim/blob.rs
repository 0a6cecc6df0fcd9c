//! The centres of markers: filled or hollow, alone or on a line.

use std::f64::consts::TAU;

use super::stroke::Strokes;
use crate::geometry::Pixel;
use crate::raster::Raster;
use crate::raster::{Component, Touch, components};
use crate::sequence::median;

const RAYS: usize = 48;

#[derive(Clone, Copy, Debug)]
pub struct Blob {
    pub at: Pixel,
    pub radius: f64,
}

/// The markers whose ink is above `level`, among the places that `wanted` accepts.
pub fn blobs(strokes: &Strokes, level: f64, wanted: impl Fn(Pixel) -> bool) -> Vec<Blob> {
    let largest = (2.0 * Strokes::REACH * strokes.unit) as i32;
    let inked = |value: u8| f64::from(value) >= level;
    let mut filled = Strokes { ink: strokes.ink.clone(), ..*strokes };
    for hole in components(&strokes.ink, Touch::Sides, |value| !inked(value)) {
        let Component { bounds, .. } = hole;
        let enclosed = bounds.left > 0
            && bounds.top > 0
            && bounds.right < filled.ink.width as i32
            && bounds.bottom < filled.ink.height as i32;
        if enclosed && bounds.extent() < largest {
            hole.pixels().for_each(|(x, y)| filled.ink.levels[y as usize * strokes.ink.width + x as usize] = 255);
        }
    }
    let depths = depths(&filled.ink, inked);
    let mut found: Vec<Blob> = Vec::new();
    for patch in components(&filled.ink, Touch::Corners, inked) {
        let first = found.len();
        let is_deepest = |&(x, y): &(i32, i32)| {
            depths.at(x, y) >= 7 && (-2..=2).all(|dy| (-2..=2).all(|dx| depths.at(x + dx, y + dy) <= depths.at(x, y)))
        };
        for (x, y) in patch.pixels().filter(is_deepest) {
            let (at, radius) = (Pixel::center_of(x, y), f64::from(depths.at(x, y)) / 3.0 - 0.3);
            if wanted(at) && found[first..].iter().all(|old| old.at.distance(at) > old.radius) {
                found.extend(compact(&filled, at, radius, level).or_else(|| lump(&depths, at, radius, strokes.unit)));
            }
        }
        if found.len() == first && patch.bounds.extent() < largest && wanted(patch.bounds.center()) {
            found.extend(cross(strokes, &patch, level));
        }
    }
    found
}

/// Three times the distance from each pixel of ink to the nearest one without.
fn depths(ink: &Raster, inked: impl Fn(u8) -> bool) -> Raster {
    let mut depths =
        Raster { levels: ink.levels.iter().map(|&level| if inked(level) { 255 } else { 0 }).collect(), ..*ink };
    let inside: Vec<usize> = (0..depths.levels.len()).filter(|&index| depths.levels[index] > 0).collect();
    for (index, way) in inside.iter().map(|&i| (i, -1)).chain(inside.iter().rev().map(|&i| (i, 1))) {
        let (x, y) = ((index % ink.width) as i32, (index / ink.width) as i32);
        let through = [(way, 0, 3), (0, way, 3), (-1, way, 4), (1, way, 4)]
            .map(|(dx, dy, step)| depths.at(x + dx, y + dy).saturating_add(step));
        depths.levels[index] = through.into_iter().fold(depths.levels[index], u8::min);
    }
    depths
}

/// A round or angular marker about this place, if all that leaves it is much thinner than it is.
fn compact(filled: &Strokes, mut at: Pixel, radius: f64, level: f64) -> Option<Blob> {
    let longest = 2.3 * radius + 1.0;
    let arcs = filled.arcs(at, longest, level);
    let joined = |direction: Pixel| filled.ray(at, direction, level, longest) >= longest;
    if arcs.iter().any(|arc| arc.length > 1.2 * radius && joined(arc.direction)) {
        return None;
    }
    let way = |index: usize| Pixel::toward(360.0 * index as f64 / RAYS as f64);
    let mut rays = [0.0; RAYS];
    for _ in 0..5 {
        rays = std::array::from_fn(|index| filled.ray(at, way(index), level, longest));
        let pairs = (0..RAYS / 2).map(|index| (index, rays[index], rays[index + RAYS / 2]));
        // Opposite rays are equal at the centre, unless one of them runs out along a line.
        let free: Vec<_> = pairs.filter(|(_, a, b)| a.max(*b) < longest && (a - b).abs() < radius + 1.0).collect();
        let pull = free.iter().fold(Pixel::default(), |sum, (index, a, b)| sum + way(*index) * (a - b));
        if free.len() < RAYS / 8 {
            return None;
        }
        at = at + pull * (1.0 / free.len() as f64);
    }
    // Lines that cross leave hollows between them, where a marker bulges.
    let typical = median(rays)?;
    if typical > 1.45 * radius + 0.5 {
        return None;
    }
    // Most programs centre a triangle's box on the point, not its mass.
    let capped = |index: usize| if rays[index] < longest { rays[index] } else { typical };
    let third =
        (0..RAYS).fold(Pixel::default(), |sum, index| sum + way(3 * index) * (capped(index) * 2.0 / RAYS as f64));
    if third.length() > 0.13 * typical {
        let apex =
            if third.y.abs() > third.x.abs() { Pixel::new(0.0, -third.y) } else { Pixel::new(third.x, 0.0) }.unit();
        at = at + apex * (0.42 * filled.ray(at, -apex, level, longest).min(radius + 0.5));
    }
    Some(Blob { at, radius: typical })
}

/// A marker among others that touch it: the ink is much deeper here than all round.
fn lump(depths: &Raster, at: Pixel, radius: f64, unit: f64) -> Option<Blob> {
    let ring =
        |share: f64| (0..RAYS).map(move |index| Pixel::toward(360.0 * index as f64 / RAYS as f64) * (share * radius));
    let deepest = depths.sample(at);
    let stands_out = radius >= 3.0 * unit && ring(1.1).all(|step| depths.sample(at + step) < 0.68 * deepest);
    let slope = ring(0.4).fold(Pixel::default(), |sum, step| sum + step.unit() * depths.sample(at + step));
    stands_out.then(|| Blob { at: at + slope * (2.0 / 3.0 / RAYS as f64), radius })
}

/// A plus, a cross or a star that stands alone.
fn cross(strokes: &Strokes, patch: &Component, level: f64) -> Option<Blob> {
    let (bounds, radius) = (patch.bounds, f64::from(patch.bounds.extent()) / 2.0);
    let around = bounds.grown(1);
    let (mut mass, mut moment) = (0.0, Pixel::default());
    for (x, y) in (around.top..around.bottom).flat_map(|y| (around.left..around.right).map(move |x| (x, y))) {
        let weight = (f64::from(strokes.ink.at(x, y)) - 0.3 * level).max(0.0);
        (mass, moment) = (mass + weight, moment + Pixel::center_of(x, y) * weight);
    }
    let at = moment * (1.0 / mass);
    let mirrored =
        patch.pixels().filter(|&(x, y)| strokes.ink.sample(at * 2.0 - Pixel::center_of(x, y)) >= 0.6 * level);
    let is_even = mirrored.count() as f64 >= 0.9 * f64::from(patch.area())
        && (bounds.width() - bounds.height()).abs() <= 1 + bounds.extent() / 6;
    let arms = strokes.arcs(at, 0.8 * radius, level);
    let is_dot = arms.len() == 1 && arms[0].length > 0.7 * TAU * radius;
    (radius >= 2.0 && is_even && (arms.len() >= 4 || is_dot)).then_some(Blob { at, radius })
}
