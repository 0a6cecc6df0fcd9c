//! A grid of levels from 0 to 255, and the few filters that detection needs.

use super::Bounds;
use crate::geometry::Pixel;
use crate::sequence::median;

#[derive(Clone, Default)]
pub struct Raster {
    pub width: usize,
    pub height: usize,
    pub levels: Vec<u8>,
}

impl Raster {
    pub fn blank(width: usize, height: usize) -> Self {
        Self { width, height, levels: vec![0; width * height] }
    }

    pub fn from_fn(width: usize, height: usize, mut level: impl FnMut(usize, usize) -> u8) -> Self {
        let mut levels = Vec::with_capacity(width * height);
        for y in 0..height {
            levels.extend((0..width).map(|x| level(x, y)));
        }
        Self { width, height, levels }
    }

    pub fn row(&self, y: usize) -> &[u8] {
        &self.levels[y * self.width..][..self.width]
    }

    /// Zero beyond the edge.
    #[inline]
    pub fn at(&self, x: i32, y: i32) -> u8 {
        let inside = (x as usize) < self.width && (y as usize) < self.height;
        if inside { self.levels[y as usize * self.width + x as usize] } else { 0 }
    }

    /// Leaves at most this level in a pixel.
    pub fn lower(&mut self, x: i32, y: i32, most: u8) {
        if self.at(x, y) > most {
            self.levels[y as usize * self.width + x as usize] = most;
        }
    }

    /// Leaves at least this level in a pixel, if there is such a pixel.
    pub fn raise(&mut self, x: i32, y: i32, least: u8) {
        if (x as usize) < self.width && (y as usize) < self.height && self.at(x, y) < least {
            self.levels[y as usize * self.width + x as usize] = least;
        }
    }

    pub fn bounds(&self) -> Bounds {
        Bounds { left: 0, top: 0, right: self.width as i32, bottom: self.height as i32 }
    }

    /// The column and row of each pixel that has any ink.
    pub fn inked(&self) -> impl Iterator<Item = (i32, i32)> + '_ {
        let rows = self.levels.chunks(self.width.max(1)).zip(0..);
        rows.flat_map(|(row, y)| row.iter().zip(0..).filter(|(level, _)| **level > 0).map(move |(_, x)| (x, y)))
    }

    /// A part that lies within it.
    pub fn cropped(&self, part: Bounds) -> Self {
        let rows = (part.top..part.bottom).map(|y| &self.row(y as usize)[part.left as usize..part.right as usize]);
        Self { width: part.width() as usize, height: part.height() as usize, levels: rows.collect::<Vec<_>>().concat() }
    }

    /// Without the levels below `least`.
    pub fn above(&self, least: u8) -> Self {
        Self { levels: self.levels.iter().map(|&level| if level >= least { level } else { 0 }).collect(), ..*self }
    }

    /// With the ink of another raster of the same size.
    pub fn joined(mut self, other: &Self) -> Self {
        self.levels.iter_mut().zip(&other.levels).for_each(|(level, other)| *level = (*level).max(*other));
        self
    }

    pub fn added(mut self, other: &Self) -> Self {
        self.levels.iter_mut().zip(&other.levels).for_each(|(level, other)| *level = level.saturating_add(*other));
        self
    }

    pub fn clear(&mut self, part: Bounds) {
        self.fill(part, 0);
    }

    pub fn fill(&mut self, part: Bounds, level: u8) {
        let Some(part) = part.intersection(self.bounds()) else { return };
        for y in part.top as usize..part.bottom as usize {
            self.levels[y * self.width..][part.left as usize..part.right as usize].fill(level);
        }
    }

    /// Clears the ink whose place is not `wanted`.
    pub fn retain(&mut self, wanted: impl Fn(Pixel) -> bool) {
        for (row, y) in self.levels.chunks_mut(self.width.max(1)).zip(0..) {
            row.iter_mut()
                .zip(0..)
                .filter(|(level, x)| **level > 0 && !wanted(Pixel::center_of(*x, y)))
                .for_each(|(level, _)| *level = 0);
        }
    }

    /// Interpolated between the centres of the pixels.
    #[inline]
    pub fn sample(&self, at: Pixel) -> f64 {
        // Truncating a shifted number is much quicker than `floor` on a plain x86-64.
        const SHIFT: f64 = 65536.0;
        let (x, y) = ((at.x + SHIFT - 0.5).clamp(0.0, 1e9), (at.y + SHIFT - 0.5).clamp(0.0, 1e9));
        let (right, down) = (x - f64::from(x as i32), y - f64::from(y as i32));
        let (x, y) = (x as i32 - SHIFT as i32, y as i32 - SHIFT as i32);
        let across = |y| f64::from(self.at(x, y)) * (1.0 - right) + f64::from(self.at(x + 1, y)) * right;
        across(y) * (1.0 - down) + across(y + 1) * down
    }

    pub fn transposed(&self) -> Self {
        const BAND: usize = 32;
        let mut levels = vec![0; self.levels.len()];
        for left in (0..self.width).step_by(BAND) {
            for y in 0..self.height {
                for (x, &level) in self.row(y).iter().enumerate().skip(left).take(BAND) {
                    levels[x * self.height + y] = level;
                }
            }
        }
        Self { width: self.height, height: self.width, levels }
    }

    /// What stands out from its surroundings and is thinner than about twice `reach`: shading and filled areas go.
    pub fn strokes(&self, reach: usize) -> Self {
        let eroded = self.spread(reach, self.width, u8::min).spread(reach, 1, u8::min);
        self.less(eroded.dilated(reach))
    }

    /// The greatest level within `reach` of each pixel.
    pub fn dilated(&self, reach: usize) -> Self {
        self.spread(reach, self.width, u8::max).spread(reach, 1, u8::max)
    }

    /// Like `strokes`, but only what is thin from top to bottom: upright lines go too.
    pub fn level_strokes(&self, reach: usize) -> Self {
        self.less(self.spread(reach, self.width, u8::min).spread(reach, self.width, u8::max))
    }

    fn less(&self, mut floor: Self) -> Self {
        floor.levels.iter_mut().zip(&self.levels).for_each(|(floor, level)| *floor = level.saturating_sub(*floor));
        floor
    }

    /// The least or greatest level within `reach` steps of `stride`, by doubling the reach.
    fn spread(&self, reach: usize, stride: usize, pick: impl Fn(u8, u8) -> u8) -> Self {
        let (mut result, mut before) = (self.clone(), Vec::new());
        let line = if stride == 1 { self.width } else { self.levels.len() }.max(1);
        let mut done = 0;
        while done < reach {
            let step = (done + 1).min(reach - done);
            before.clone_from(&result.levels);
            for (to, from) in result.levels.chunks_mut(line).zip(before.chunks(line)) {
                let shift = (step * stride).min(to.len());
                to.iter_mut().zip(&from[shift..]).for_each(|(to, from)| *to = pick(*to, *from));
                to[shift..].iter_mut().zip(from).for_each(|(to, from)| *to = pick(*to, *from));
            }
            done += step;
        }
        result
    }

    /// The least level that is not the paper's noise.
    pub fn faintest(&self) -> u8 {
        let pairs = self.levels.windows(3).step_by((self.levels.len() / 5000) | 1);
        let steps = pairs.map(|three| f64::from(three[0].abs_diff(three[2])));
        (10.0 + 7.0 * median(steps).unwrap_or(0.0)).min(70.0) as u8
    }
}
