//! The shape of one kind of marker, and how well the ink at a place fits it.

use super::example::{Example, Layers};
use crate::detect::raster::Raster;
use crate::geometry::Pixel;
use crate::sequence::median;

/// Differences of ink up to this are the grain of pixels, and no misfit.
const GRAIN: f64 = 0.2;
/// Cells around the marker that are looked at too.
const RIM: f64 = 2.0;
/// What missing ink costs where other ink may cover it, and extra ink where it belongs to something larger.
const COVERED: f64 = 0.17;
const ATTACHED: f64 = 0.12;

/// The share of its outline that a marker should show.
const OUTLINE: f64 = 0.38;

#[derive(Clone, Copy)]
struct Spot {
    /// From the marker's middle, in cells.
    step: Pixel,
    level: f64,
    /// Where ink must reach, straight out from here, to be more than a marker of another shape.
    beyond: Option<Pixel>,
}

/// The markers that have been found: their ink, and all that they cover.
#[derive(Clone, Default)]
pub struct Taken {
    ink: Raster,
    bodies: Raster,
}

impl Taken {
    pub fn nothing_in(layers: &Layers) -> Self {
        let blank = Raster::from_fn(layers.own.width, layers.own.height, |_, _| 0);
        Self { ink: blank.clone(), bodies: blank }
    }
}

pub struct Stencil {
    spots: Vec<Spot>,
    /// A few well spread spots that are fully inked, for a quick first look.
    keys: Vec<(i32, i32)>,
    /// Pairs of steps, to a spot on the edge of the ink and to the paper outside it.
    outline: Vec<[Pixel; 2]>,
    mass: f64,
}

fn level(raster: &Raster, at: Pixel) -> f64 {
    raster.sample(at) / 255.0
}

impl Stencil {
    /// `layers` are those in which it will be sought.
    pub fn of(example: &Example, layers: &Layers) -> Self {
        let cell = f64::from(layers.cell);
        let span = (example.radius / cell + RIM + 1.0) as i32;
        let is_body = |step: Pixel| level(&example.body, example.layers.to_cells(example.center + step * cell)) > 0.4;
        let is_near_body = |step: Pixel, reach: f64| {
            is_body(step) || (0..8).any(|turn| is_body(step + Pixel::toward(f64::from(turn) * 45.0) * reach))
        };
        let steps = (-span..=span).flat_map(|y| (-span..=span).map(move |x| Pixel::new(x.into(), y.into())));
        let middle = layers.to_cells(example.center);
        let spot = |step: Pixel| {
            let beyond = (!is_body(step)).then(|| step.unit() * (step.length().max(example.radius / cell) + RIM + 1.5));
            Spot { step, level: if is_near_body(step, 0.9) { level(&layers.own, middle + step) } else { 0.0 }, beyond }
        };
        Self::new(steps.filter(|&step| is_near_body(step, RIM) || is_near_body(step, 1.0)).map(spot).collect())
    }

    fn new(spots: Vec<Spot>) -> Self {
        let boldest = spots.iter().map(|spot| spot.level).fold(0.0, f64::max);
        let bold: Vec<_> = spots.iter().filter(|spot| spot.level > 0.75 * boldest).collect();
        let keys =
            bold.iter().step_by(1 + bold.len() / 12).map(|spot| (spot.step.x as i32, spot.step.y as i32)).collect();
        let with_inside = |bare: &Spot| {
            let inside = bold
                .iter()
                .map(|spot| spot.step)
                .min_by(|a, b| a.distance(bare.step).total_cmp(&b.distance(bare.step)))?;
            Some([inside, bare.step])
        };
        let mut outline: Vec<_> =
            spots.iter().filter(|spot| spot.beyond.is_some() && spot.level < 0.15).filter_map(with_inside).collect();
        let narrowest = outline.iter().map(|[inside, outside]| inside.distance(*outside)).fold(f64::MAX, f64::min);
        outline.retain(|[inside, outside]| inside.distance(*outside) < narrowest + 1.1);
        Self { outline, mass: spots.iter().map(|spot| spot.level).sum::<f64>().max(1.0), keys, spots }
    }

    /// What these markers have in common, which the lines through single ones are not.
    pub fn refined(&self, own: &Raster, places: &[Pixel]) -> Self {
        let common = |spot: &Spot| median(places.iter().map(|&at| level(own, at + spot.step))).unwrap_or(spot.level);
        // Error bars are common too, and stay out as far as they reach on.
        let is_line = |spot: &Spot| spot.beyond.is_some_and(|beyond| common(&Spot { step: beyond, ..*spot }) > 0.4);
        Self::new(
            self.spots
                .iter()
                .map(|spot| Spot { level: if is_line(spot) { 0.0 } else { common(spot) }, ..*spot })
                .collect(),
        )
    }

    /// From the middle of the stencil to the point that the marker stands for.
    ///
    /// That is the middle of its box, but the centre of gravity of a triangle with equal sides, and in between
    /// for a triangle that may be either.
    pub fn anchor(&self) -> Pixel {
        let edges = |along: fn(Pixel) -> f64| {
            let mut profile = std::collections::BTreeMap::<i32, f64>::new();
            for spot in &self.spots {
                let most = profile.entry(along(spot.step) as i32).or_default();
                *most = most.max(spot.level);
            }
            let side = |sign: i32| {
                profile.iter().filter(|(at, _)| **at * sign > 0).map(|(_, level)| (level / 0.8).min(1.0)).sum::<f64>()
            };
            (side(1) + side(-1) + 1.0, (side(1) - side(-1)) / 2.0)
        };
        let ((width, x), (height, y)) = (edges(|step| step.x), edges(|step| step.y));
        let gravity =
            self.spots.iter().fold(Pixel::default(), |sum, spot| sum + spot.step * spot.level) * (1.0 / self.mass);
        let is_lopsided = gravity.distance(Pixel::new(x, y)) > 0.07 * width.max(height);
        let tallness = if (gravity.y - y).abs() > (gravity.x - x).abs() { height / width } else { width / height };
        gravity.lerp(Pixel::new(x, y), if is_lopsided { ((tallness - 0.87) / 0.12).clamp(0.0, 1.0) } else { 0.0 })
    }

    /// Whether a marker could have its middle in this cell.
    pub fn may_be_at(&self, layers: &Layers, x: i32, y: i32) -> bool {
        let (mut bare, mut own) = (0, 0);
        for (dx, dy) in &self.keys {
            let level = layers.own.at(x + dx, y + dy);
            own += usize::from(level > 70);
            bare += usize::from(level.saturating_add(layers.foreign.at(x + dx, y + dy)) < 70);
            if bare * 3 > self.keys.len() {
                return false;
            }
        }
        own * 5 >= self.keys.len()
    }

    /// The share of the marker's ink that is wrong at a place. Ink that `others` explain is not held against it.
    pub fn misfit(&self, layers: &Layers, others: &Taken, at: Pixel) -> f64 {
        let (mut wrong, mut rim, mut open, mut hole, mut in_hole) = (0.0, 0.0, 0.0, 1.0, 0.0);
        for spot in &self.spots {
            let (place, seen) = (at + spot.step, level(&layers.own, at + spot.step));
            let (difference, is_rim) = (seen - spot.level, spot.beyond.is_some() && spot.level < 0.3);
            rim += f64::from(is_rim);
            if difference < -GRAIN {
                let lack = -difference - GRAIN;
                let covered = (level(&layers.foreign, place) + level(&others.bodies, place)).min(lack);
                wrong += 1.5 * (lack - covered) + COVERED * covered;
            }
            let extra =
                if difference > GRAIN { (difference - GRAIN - level(&others.ink, place)).max(0.0) } else { 0.0 };
            if extra > 0.0 {
                let goes_on = |beyond: Pixel| {
                    (-1..=1).any(|side| {
                        level(&layers.own, at + beyond + beyond.unit().normal() * f64::from(side)) > 0.5 * seen
                    })
                };
                wrong += extra * spot.beyond.map_or(0.0, |beyond| if goes_on(beyond) { ATTACHED } else { 1.0 });
            }
            if spot.beyond.is_none() {
                (hole, in_hole) = (hole + (1.0 - GRAIN - spot.level).max(0.0), in_hole + extra);
            }
            open += f64::from(is_rim && extra < 0.2);
        }
        // A line may cross a hollow marker, but not fill it.
        wrong += 1.2 * in_hole * (0.15 + in_hole / hole).min(1.0);
        // Any shape fits inside a filled area, and anything may hide under other ink: only its outline shows a marker.
        wrong / self.mass
            + 2.0 * (0.55 - open / f64::max(rim, 1.0)).max(0.0)
            + 1.5 * (OUTLINE - self.outline_seen(layers, at)).max(0.0)
    }

    /// The share of the outline along which the ink ends as it should.
    fn outline_seen(&self, layers: &Layers, at: Pixel) -> f64 {
        let is_seen = |[inside, outside]: &&[Pixel; 2]| {
            level(&layers.own, at + *inside) - level(&layers.own, at + *outside) > 0.35
        };
        self.outline.iter().filter(is_seen).count() as f64 / self.outline.len().max(1) as f64
    }

    /// The best place within about a cell, and its misfit.
    pub fn settled(&self, layers: &Layers, others: &Taken, mut at: Pixel) -> (Pixel, f64) {
        // The misfit is flat near its least, so the plain difference decides there.
        let distance = |at: Pixel| {
            let squares =
                self.spots.iter().map(|spot| (level(&layers.own, at + spot.step) - spot.level).powi(2).min(0.1));
            self.misfit(layers, others, at) + 0.5 * squares.sum::<f64>() / self.mass
        };
        let mut least = distance(at);
        for stride in [0.5, 0.5, 0.25, 0.125, 0.0625] {
            for way in [Pixel::new(stride, 0.0), Pixel::new(0.0, stride)] {
                if let Some(better) = [at + way, at - way]
                    .into_iter()
                    .map(|to| (to, distance(to)))
                    .find(|(_, distance)| *distance < least)
                {
                    (at, least) = better;
                }
            }
        }
        (at, self.misfit(layers, others, at))
    }

    /// The share of a marker's ink at a place that is there, and that `others` do not explain.
    pub fn novelty(&self, layers: &Layers, others: &Taken, at: Pixel) -> f64 {
        let new = |spot: &Spot| {
            (level(&layers.own, at + spot.step).min(spot.level) - level(&others.ink, at + spot.step) - 0.1).max(0.0)
        };
        self.spots.iter().map(new).sum::<f64>() / self.mass
    }

    pub fn stamp(&self, others: &mut Taken, at: Pixel) {
        let span = self.spots.iter().map(|spot| spot.step.x.abs().max(spot.step.y.abs())).fold(0.0, f64::max) as usize;
        let mut shape = Raster::from_fn(2 * span + 1, 2 * span + 1, |_, _| 0);
        let middle = Pixel::center_of(span as i32, span as i32);
        for spot in &self.spots {
            let (x, y) = (middle + spot.step).index();
            shape.raise(x, y, (spot.level * 255.0) as u8);
        }
        for spot in &self.spots {
            let (x, y) = (at + spot.step).index();
            others.bodies.raise(x, y, 255 * u8::from(spot.beyond.is_none()));
            others.ink.raise(x, y, shape.sample(Pixel::center_of(x, y) - at + middle) as u8);
        }
    }

    /// The steps to the spots that are fully inked.
    pub fn bold_steps(&self) -> impl Iterator<Item = Pixel> {
        self.spots.iter().filter(|spot| spot.level > 0.8).map(|spot| spot.step)
    }
}
