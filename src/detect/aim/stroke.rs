//! The centre line of a stroke: finding it, walking along it, and finding its tips.

use std::f64::consts::TAU;

use super::hue::Hue;
use super::lattice::Lattice;
use crate::geometry::Pixel;
use crate::raster::{Hump, Raster};
use crate::sequence::median;

/// Between the samples of a cut or a ray, in pixels.
const FINE: f64 = 0.25;

/// Ink without shading and filled areas.
pub struct Strokes {
    pub ink: Raster,
    pub faintest: f64,
    pub unit: f64,
}

/// A place on the centre line of a stroke.
#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub at: Pixel,
    pub heading: Pixel,
    pub width: f64,
    pub strength: f64,
}

impl Spot {
    pub fn facing(self, heading: Pixel) -> Self {
        Self { heading: self.heading * 1.0_f64.copysign(self.heading.dot(heading)), ..self }
    }
}

/// Where ink crosses a circle.
pub struct Arc {
    pub direction: Pixel,
    pub length: f64,
}

impl Strokes {
    /// Half the width of the widest stroke or marker, in units.
    pub const REACH: f64 = 13.0;

    pub fn new(ink: &Raster, unit: f64) -> Self {
        let faintest = f64::from(ink.faintest());
        // Taking away the least level nearby adds half the noise's range to everything.
        Self { ink: ink.strokes((Self::REACH * unit) as usize), faintest: 1.5 * faintest + 3.0, unit }
    }

    /// Only those of one ink. `corner` is where the raster starts in the picture.
    pub fn of_hue(&self, hue: &Hue, corner: Pixel) -> Self {
        let mut ink = self.ink.clone();
        ink.retain(|at| hue.is_at(at + corner));
        Self { ink, ..*self }
    }

    /// The cells of a dense grid would pass for hollow markers, and its lines hide the tips of curves.
    pub fn leave_out_grid(&mut self, lattice: &Lattice) {
        let usual = median(lattice.rules.iter().flatten().map(|rule| rule.width)).unwrap_or(0.0);
        if lattice.rules.iter().all(|rules| rules.len() >= 3) {
            lattice.erase(&mut self.ink, |rule| rule.width < 1.7 * usual);
        }
    }

    /// The nearest stroke. A faint one, such as a grid line, must be several times nearer than a strong one.
    pub fn nearest(&self, near: Pixel, radius: f64) -> Option<Spot> {
        let mut seeds = Vec::new();
        for y in 0..self.ink.height {
            for (x, &level) in
                self.ink.row(y).iter().enumerate().filter(|(_, level)| f64::from(**level) >= self.faintest)
            {
                let at = Pixel::center_of(x as i32, y as i32);
                if at.distance(near) <= radius + 0.5 {
                    seeds.push(((at.distance(near) + 0.5) * (110.0 / f64::from(level)).clamp(1.0, 2.2).powi(2), at));
                }
            }
        }
        let most = seeds.len().min(40);
        if most < seeds.len() {
            seeds.select_nth_unstable_by(most, |a, b| a.0.total_cmp(&b.0));
        }
        seeds.truncate(most);
        seeds.sort_by(|a, b| a.0.total_cmp(&b.0));
        let is_speck = |spot: &Spot| {
            [1.0, -1.0].iter().all(|&way| self.ray(spot.at, spot.heading * way, spot.strength / 2.0, 3.0) < 1.1)
        };
        let mut spot = seeds.iter().filter_map(|(_, seed)| self.spot(*seed)).find(|spot| !is_speck(spot))?;
        for _ in 0..2 {
            let shift = (near - spot.at).dot(spot.heading).clamp(-2.0 - spot.width, 2.0 + spot.width);
            let moved = spot.at + spot.heading * shift;
            spot = self.spot(moved).filter(|_| self.ink.sample(moved) > 0.6 * spot.strength).unwrap_or(spot);
        }
        Some(spot)
    }

    /// The centre of the stroke that covers this place.
    pub fn spot(&self, on: Pixel) -> Option<Spot> {
        let half = self.ink.sample(on).max(self.faintest) / 2.0;
        let chord =
            |way: Pixel| [way, -way].map(|way| self.ray(on, way, half, Self::REACH * self.unit)).iter().sum::<f64>();
        let chords = (0..8).map(|i| Pixel::toward(22.5 * f64::from(i))).map(|way| (chord(way), way));
        let (width, across) = chords.min_by(|a, b| a.0.total_cmp(&b.0))?;
        let rough = self.cut(on, across.normal(), width)?;
        self.cut(rough.at, self.direction(rough.at, rough.width), rough.width)
    }

    /// The centre of a cut across a stroke of about this width.
    fn cut(&self, on: Pixel, heading: Pixel, width: f64) -> Option<Spot> {
        let half = ((width + 3.0) / FINE) as i32;
        let level = |i: i32| {
            let at = on + heading.normal() * (f64::from(i) * FINE);
            [-0.7, 0.0, 0.7].iter().map(|&along| self.ink.sample(at + heading * along)).sum::<f64>() / 3.0
        };
        let hump = Hump::near(&(-half..=half).map(level).collect::<Vec<_>>(), half as usize)?;
        let at = on + heading.normal() * ((hump.center - 0.5 - f64::from(half)) * FINE);
        (hump.height >= 0.6 * self.faintest).then_some(Spot {
            at,
            heading,
            width: hump.width * FINE,
            strength: hump.height,
        })
    }

    /// The direction in which the ink changes least.
    fn direction(&self, at: Pixel, width: f64) -> Pixel {
        let ((x0, y0), radius) = (at.index(), 0.8 * width + 2.5);
        let (mut cos, mut sin, reach) = (0.0, 0.0, radius as i32 + 1);
        for (x, y) in (y0 - reach..=y0 + reach).flat_map(|y| (x0 - reach..=x0 + reach).map(move |x| (x, y))) {
            let weight = (1.0 - (Pixel::center_of(x, y).distance(at) / radius).powi(2)).max(0.0);
            let level = |dx, dy| f64::from(self.ink.at(x + dx, y + dy));
            let smooth = |step: &dyn Fn(i32) -> f64| 3.0 * step(-1) + 10.0 * step(0) + 3.0 * step(1);
            let (dx, dy) = (smooth(&|i| level(1, i) - level(-1, i)), smooth(&|i| level(i, 1) - level(i, -1)));
            (cos, sin) = (cos + weight * (dx * dx - dy * dy), sin + weight * 2.0 * dx * dy);
        }
        let (sin, cos) = (sin.atan2(cos) / 2.0).sin_cos();
        Pixel::new(cos, sin).normal()
    }

    /// How far the ink stays above `level` in this direction, up to `longest`.
    pub fn ray(&self, from: Pixel, way: Pixel, level: f64, longest: f64) -> f64 {
        let (mut distance, mut before) = (0.0, self.ink.sample(from));
        while before >= level && distance < longest {
            let next = self.ink.sample(from + way * (distance + 2.0 * FINE));
            distance += 2.0 * FINE * if next < level { (before - level) / (before - next) } else { 1.0 };
            before = next;
        }
        distance
    }

    pub fn arcs(&self, center: Pixel, radius: f64, level: f64) -> Vec<Arc> {
        let count = (TAU * radius * 2.0).clamp(24.0, 180.0) as usize;
        let way = |index: f64| Pixel::toward(360.0 * index / count as f64);
        let inked: Vec<bool> = (0..count).map(|i| self.ink.sample(center + way(i as f64) * radius) >= level).collect();
        if inked.iter().all(|&inked| inked) {
            return vec![Arc { direction: Pixel::default(), length: TAU * radius }];
        }
        let arc = |first: usize| {
            let length = (first..).take_while(|i| inked[i % count]).count() as f64;
            Arc { direction: way(first as f64 + (length - 1.0) / 2.0), length: length * TAU * radius / count as f64 }
        };
        (0..count).filter(|&i| inked[i] && !inked[(i + count - 1) % count]).map(arc).collect()
    }

    /// About `length` further on: straight through crossings, round corners, and over the gaps of a dashed line.
    pub fn step(&self, spot: Spot, length: f64) -> Option<Spot> {
        let level = 0.45 * spot.strength;
        let ahead = spot.at + spot.heading * length;
        if self.ink.sample(ahead) >= level {
            let fits =
                |next: &Spot| next.width < 1.35 * spot.width + 0.3 && next.at.distance(ahead) < 0.5 + 0.5 * length;
            let heading = self.direction(ahead, spot.width);
            let turned = self.cut(ahead, heading, spot.width).map(|next| next.facing(spot.heading));
            let next = turned.filter(|next| fits(next) && next.heading.dot(spot.heading) > 0.85);
            let look = spot.at + spot.heading * (2.0 * spot.width + 3.0);
            let next = next.filter(|next| {
                next.heading.dot(spot.heading) > 0.99
                    || self.arcs(ahead, 1.5 * spot.width + 3.0, level).len() <= 2
                    || self.ink.sample(look) < level
            });
            let blend = |next: Spot| Spot {
                width: 0.8 * spot.width + 0.2 * next.width,
                strength: 0.8 * spot.strength + 0.2 * next.strength,
                ..next
            };
            return Some(next.map_or(Spot { at: ahead, ..spot }, blend));
        }
        let onward = |radius: f64, least: f64| {
            let arcs =
                self.arcs(spot.at, radius, level).into_iter().filter(|arc| arc.direction.dot(spot.heading) > least);
            let way =
                arcs.max_by(|a, b| a.direction.dot(spot.heading).total_cmp(&b.direction.dot(spot.heading)))?.direction;
            let next = self.spot(spot.at + way * radius)?.facing(way);
            let in_line = least < 0.0
                || next.heading.dot(spot.heading) > 0.8
                || self.arcs(next.at, spot.width + 1.5, level).is_empty();
            // Round a corner the ink is unbroken, unlike the way to a neighbouring line.
            let is_joined = least > 0.0 || self.ray(spot.at, way, level / 2.0, radius) >= radius;
            (in_line && is_joined && next.width > 0.6 * spot.width && (next.at - spot.at).dot(way) > 0.5)
                .then_some(Spot { at: next.at, heading: if least < 0.0 { next.heading } else { way }, ..spot })
        };
        let widest_gap = (3.0 * spot.width + 5.0 * self.unit) as i32;
        let over_gap = || (2..=widest_gap).find_map(|gap| onward(f64::from(gap), 0.9));
        over_gap().or_else(|| onward(1.5 * spot.width + 1.5, -0.75)).or_else(|| onward(3.0 * spot.width + 3.0, -0.93))
    }

    /// The end of the centre line that lies ahead, if it is within `farthest` along the stroke.
    pub fn tip(&self, mut spot: Spot, farthest: f64) -> Option<Pixel> {
        let stride = (spot.width / 2.0).max(1.0);
        let mut trail = Vec::new();
        while let Some(next) = self.step(spot, stride) {
            trail.push(spot);
            if trail.len() as f64 * stride > farthest + spot.width {
                return None;
            }
            spot = next;
        }
        // The cap bends the last steps, so the tip is measured from a little way back.
        let steady = trail.iter().rev().find(|before| before.at.distance(spot.at) >= spot.width + 1.0);
        let unbroken = |before: &&Spot| {
            self.ray(before.at, before.heading, before.strength / 2.0, 99.0) >= before.at.distance(spot.at) - 1.0
        };
        let from = steady.filter(unbroken).copied().unwrap_or(spot);
        let length = self.ray(from.at, from.heading, from.strength / 2.0, 3.0 * from.width + 6.0);
        let tip = from.at + from.heading * (length - from.width / 2.0);
        // The top of a narrow peak ends too, but two strokes lead to it.
        let radius = 3.0 * spot.width + 5.0 * self.unit;
        let arcs = self.arcs(tip, radius, 0.6 * spot.strength);
        let behind: f64 = arcs
            .iter()
            .filter(|arc| {
                arc.direction.dot(from.heading) < -0.5
                    && self.ray(tip, arc.direction, 0.3 * spot.strength, radius) >= radius
            })
            .map(|arc| arc.length)
            .sum();
        (behind < 1.5 * from.width + 0.7).then_some(tip)
    }

    /// The tips of a stroke that are within `farthest` of a spot on it.
    pub fn tips(&self, spot: Spot, farthest: f64) -> impl Iterator<Item = Pixel> {
        // A spot on the cap has no direction of its own, so start from where the stroke leaves a circle round it.
        let radius = 1.5 * spot.width + 2.0;
        let from_arc = move |arc: Arc| Some(self.spot(spot.at + arc.direction * radius)?.facing(-arc.direction));
        let mut starts: Vec<Spot> =
            self.arcs(spot.at, radius, spot.strength / 2.0).into_iter().filter_map(from_arc).collect();
        match starts[..] {
            [only] => starts.push(only.facing(-only.heading)),
            [_, _] => {}
            _ => starts = vec![spot, spot.facing(-spot.heading)],
        }
        starts.into_iter().filter_map(move |start| self.tip(start, farthest + radius))
    }
}
