//! The middle lines of ink, as branches between junctions.

use super::{Raster, Touch, components};
use crate::geometry::Pixel;

/// Clockwise from the top.
const AROUND: [(i32, i32); 8] = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1)];

#[derive(Clone)]
pub struct Branch {
    pub path: Vec<Pixel>,
    /// The junction at each end, by number. `None` is a loose end.
    pub ends: [Option<usize>; 2],
}

impl Branch {
    pub fn length(&self) -> f64 {
        self.path.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
    }

    fn reverse(&mut self) {
        self.path.reverse();
        self.ends.reverse();
    }
}

/// The branches of all ink, without side branches that are shorter than `shortest`.
pub fn branches(mut mask: Raster, shortest: f64) -> Vec<Branch> {
    let pixels = thin(&mut mask);
    let mut branches = split(&mask, &pixels);
    for limit in [shortest / 2.0, shortest] {
        branches.retain(|branch| {
            let is_side = branch.ends[0].is_some() != branch.ends[1].is_some()
                || branch.ends[0].is_some() && branch.ends[0] == branch.ends[1];
            !is_side || branch.length() >= limit
        });
        branches = rejoined(branches);
    }
    branches
}

fn ring(mask: &Raster, (x, y): (i32, i32)) -> [bool; 8] {
    AROUND.map(|(dx, dy)| mask.at(x + dx, y + dy) > 0)
}

/// Peels the ink down to lines of single pixels (Guo and Hall, 1989), and gives those.
fn thin(mask: &mut Raster) -> Vec<(i32, i32)> {
    let mut pixels: Vec<(i32, i32)> = mask.inked().collect();
    let mut idle = 0;
    for pass in 0.. {
        let peels = |&at: &(i32, i32)| {
            let p = ring(mask, at);
            let count = |test: &dyn Fn(usize) -> bool| [0, 2, 4, 6].into_iter().filter(|&i| test(i)).count();
            let crossings = count(&|i| !p[i] && (p[i + 1] || p[(i + 2) % 8]));
            let neighbours = count(&|i| p[(i + 7) % 8] || p[i]).min(count(&|i| p[i] || p[i + 1]));
            let is_sheltered =
                if pass % 2 == 0 { (p[4] || p[5] || !p[7]) && p[6] } else { (p[0] || p[1] || !p[3]) && p[2] };
            crossings == 1 && (2..=3).contains(&neighbours) && !is_sheltered
        };
        let peeled: Vec<(i32, i32)> = pixels.extract_if(.., |at| peels(at)).collect();
        peeled.iter().for_each(|&(x, y)| mask.lower(x, y, 0));
        idle = if peeled.is_empty() { idle + 1 } else { 0 };
        if idle == 2 {
            break;
        }
    }
    pixels
}

fn split(mask: &Raster, pixels: &[(i32, i32)]) -> Vec<Branch> {
    let neighbours = |(x, y): (i32, i32)| {
        AROUND.into_iter().map(move |(dx, dy)| (x + dx, y + dy)).filter(|&(x, y)| mask.at(x, y) > 0)
    };
    let index = |(x, y): (i32, i32)| y as usize * mask.width + x as usize;
    const JUNCTION: u8 = 2;
    const UNWALKED: u8 = 1;
    let mut kinds = Raster { levels: vec![0; mask.levels.len()], ..*mask };
    for &at in pixels {
        kinds.levels[index(at)] = if neighbours(at).count() > 2 { JUNCTION } else { UNWALKED };
    }
    let junctions = components(&kinds, Touch::Corners, |kind| kind == JUNCTION);
    let numbers: std::collections::HashMap<(i32, i32), usize> = junctions
        .iter()
        .enumerate()
        .flat_map(|(number, junction)| junction.pixels().map(move |at| (at, number)))
        .collect();
    let mut branches = Vec::new();
    for &seed in pixels {
        if std::mem::take(&mut kinds.levels[index(seed)]) != UNWALKED {
            continue;
        }
        let mut branch = Branch { path: vec![Pixel::center_of(seed.0, seed.1)], ends: [None; 2] };
        for first in neighbours(seed) {
            branch.reverse();
            let (mut before, mut next) = (seed, Some(first));
            while let Some(at) = next.take() {
                branch.path.push(Pixel::center_of(at.0, at.1));
                branch.ends[1] = numbers.get(&at).copied();
                if branch.ends[1].is_none() && std::mem::take(&mut kinds.levels[index(at)]) == UNWALKED {
                    (next, before) = (neighbours(at).find(|&other| other != before), at);
                }
            }
        }
        branches.push(branch);
    }
    branches
}

/// Junctions of only two branches join those, and junctions of one become loose ends.
fn rejoined(branches: Vec<Branch>) -> Vec<Branch> {
    let count = branches.iter().flat_map(|branch| branch.ends).flatten().max().map_or(0, |last| last + 1);
    let mut members = vec![Vec::new(); count];
    for (index, branch) in branches.iter().enumerate() {
        branch.ends.iter().flatten().for_each(|&junction| members[junction].push(index));
    }
    let mut left: Vec<Option<Branch>> = branches.into_iter().map(Some).collect();
    let mut joined = Vec::new();
    for index in 0..left.len() {
        let Some(mut branch) = left[index].take() else { continue };
        for _ in 0..2 {
            while let Some(junction) = branch.ends[1].filter(|&junction| members[junction].len() <= 2) {
                branch.ends[1] = None;
                if let Some(mut next) = members[junction].iter().find_map(|&other| left[other].take()) {
                    if next.ends[0] != Some(junction) {
                        next.reverse();
                    }
                    branch.path.extend(next.path);
                    branch.ends[1] = next.ends[1];
                }
            }
            branch.reverse();
        }
        joined.push(branch);
    }
    joined
}
