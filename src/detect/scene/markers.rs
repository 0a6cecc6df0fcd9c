//! The markers of a sheet: where each is, and what it looks like.

use rayon::prelude::*;
use rten_tensor::prelude::*;
use strum::VariantArray;

use super::maps::{Map, Maps};
use super::network::{Network, Planes, sigmoid, softmax};
use super::sheet::Sheet;
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::raster::{Rgb, apart, color_difference, mean_color};
use crate::sequence::{least, mean, sort_by_number};
use crate::trace::polyline::Vicinity;

static NETWORK: Network = Network::new(include_bytes!("markers.onnx"));

/// The network is shown a patch of this many pixels a side, which spans so many sizes of its marker.
const PATCH: usize = 20;
const SPAN: f64 = 1.9;
const BATCH: usize = 256;
/// Lower peaks of the map are not even candidates.
const FAINTEST: f64 = 0.08;
pub const MOST_MARKERS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, strum::VariantArray)]
pub enum Shape {
    Circle,
    Square,
    Diamond,
    Up,
    Down,
    Left,
    Right,
    Plus,
    Cross,
    Star,
    Asterisk,
    Dash,
    Other,
}

const SHAPES: usize = Shape::VARIANTS.len();

#[derive(Clone, Copy, Debug, Default)]
pub struct MarkerLook {
    /// The probability of each shape.
    pub shapes: [f32; SHAPES],
    pub hollow: f32,
    pub color: Rgb,
    pub size: f64,
    /// Where a file draws its markers as copies of a few, the number of the one that this is a copy of.
    pub original: Option<usize>,
}

impl MarkerLook {
    pub fn shape(&self) -> Shape {
        least(Shape::VARIANTS.iter().copied(), |&shape| f64::from(-self.shapes[shape as usize])).unwrap_or(Shape::Other)
    }

    /// Of several that are of one kind.
    pub fn usual(looks: impl Iterator<Item = Self> + Clone) -> Self {
        let average = |part: &dyn Fn(Self) -> f64| mean(looks.clone().map(part)).unwrap_or(0.0);
        Self {
            shapes: std::array::from_fn(|shape| average(&|look| look.shapes[shape].into()) as f32),
            hollow: average(&|look| look.hollow.into()) as f32,
            color: mean_color(looks.clone().map(|look| look.color)),
            size: average(&|look| look.size),
            original: looks.clone().next().and_then(|look| look.original),
        }
    }

    /// The part of the difference that is not of colour or size.
    pub fn form_difference(&self, other: &Self) -> f64 {
        let kinship =
            |pairs: &mut dyn Iterator<Item = (f32, f32)>| f64::from(pairs.map(|(a, b)| (a * b).sqrt()).sum::<f32>());
        let shapes = kinship(&mut self.shapes.into_iter().zip(other.shapes));
        let fillings = kinship(&mut [(self.hollow, other.hollow), (1.0 - self.hollow, 1.0 - other.hollow)].into_iter());
        1.7 * (1.0 - shapes) + 1.9 * (1.0 - fillings)
    }

    /// Two markers of one series are well below 1 apart, and two that a person tells apart at a glance above it.
    pub fn difference(&self, other: &Self) -> f64 {
        // A JPEG washes out the colour of what is small or thin.
        let blur = 1.0 + 3.0 / self.size.min(other.size) + 0.4 * f64::from(self.hollow.max(other.hollow));
        let sizes = ((self.size / other.size).ln().abs() - 0.15).max(0.0);
        self.form_difference(other).hypot(1.4 * color_difference(self.color, other.color) / blur).hypot(1.5 * sizes)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Marker {
    pub at: Pixel,
    pub look: MarkerLook,
    /// That it is a marker at all, from 0 to 1.
    pub sureness: f64,
}

pub fn markers(sheet: &Sheet, maps: &Maps) -> Vec<Marker> {
    let mut peaks = maps.peaks(Map::Marker, FAINTEST);
    sort_by_number(&mut peaks, |(_, height)| -height);
    peaks.truncate(MOST_MARKERS);
    let guessed = |(at, sureness): (Pixel, f64)| Marker {
        at,
        look: MarkerLook { size: maps.facts(at).marker_size(), ..MarkerLook::default() },
        sureness,
    };
    let mut markers: Vec<Marker> = peaks.into_iter().map(guessed).collect();
    for _ in 0..2 {
        describe(&mut markers, sheet);
    }
    markers.par_iter_mut().for_each(|marker| fit(marker, sheet));
    // Two peaks that come to one place are one marker, and the larger it is, the further apart they may stay.
    let mut taken = [1.6, 3.0, 6.0].map(|radius| Vicinity::new(&[], radius));
    markers.retain(|marker| {
        let is_new =
            !taken[usize::from(marker.look.size > 11.0) + usize::from(marker.look.size > 24.0)].holds(marker.at);
        taken.iter_mut().filter(|_| is_new).for_each(|taken| taken.add(&[marker.at]));
        is_new
    });

    markers
}

/// Gives each marker its look, and a better place and size.
pub fn describe(markers: &mut [Marker], sheet: &Sheet) {
    for batch in markers.chunks_mut(BATCH) {
        let mut ink = vec![0.0; batch.len() * 3 * PATCH * PATCH];
        for (marker, patch) in batch.iter().zip(ink.chunks_mut(3 * PATCH * PATCH)) {
            let steps = Interval::around(0.0, SPAN * marker.look.size / 2.0).spread(PATCH);
            for (index, step) in steps.clone().flat_map(|y| steps.clone().map(move |x| Pixel::new(x, y))).enumerate() {
                let color = sheet.mean_color(marker.at + step, 0.6 * SPAN * marker.look.size / PATCH as f64);
                (0..3).for_each(|channel| patch[channel * PATCH * PATCH + index] = 1.0 - color[channel] / 255.0);
            }
        }
        let outputs = NETWORK.run(&Planes::from_data([batch.len(), 3, PATCH, PATCH], ink)).unwrap_or_default();
        let Some(told) = outputs.first().map(|told| told.to_slice()) else { return };
        for (marker, told) in batch.iter_mut().zip(told.as_chunks::<{ SHAPES + 7 }>().0) {
            let [mut shapes @ .., hollow, red, green, blue, growth, right, down] = *told;
            softmax(&mut shapes);
            marker.at = marker.at + Pixel::new(right.into(), down.into()) * marker.look.size;
            let color = [red, green, blue].map(|level| 255.0 * level.clamp(0.0, 1.0));
            let size = (marker.look.size * f64::from(growth).exp()).clamp(2.5, 90.0);
            marker.look = MarkerLook { shapes, hollow: sigmoid(hollow), color, size, original: marker.look.original };
        }
    }
}

/// The middle and the diameter of a large filled circle, whose size the networks only guess.
fn disc(marker: &Marker, sheet: &Sheet) -> Option<(Pixel, f64)> {
    const RAYS: usize = 24;
    let (own, mut middle) = (sheet.mean_color(marker.at, 2.0), marker.at);
    let depth = apart(own, sheet.paper);
    if marker.look.size < 16.0 || marker.look.hollow > 0.5 || depth < 60.0 {
        return None;
    }
    let mut radii = Vec::new();
    for _ in 0..3 {
        let ways = (0..RAYS).map(|ray| Pixel::toward(360.0 * ray as f64 / RAYS as f64));
        let radius = |way: Pixel| {
            (0..320)
                .map(|step| 0.25 * f64::from(step))
                .find(|&reach| apart(sheet.color(middle + way * reach), own) > depth / 2.0)
        };
        radii = ways.clone().map(radius).collect::<Option<Vec<f64>>>()?;
        middle = ways.zip(&radii).fold(middle, |sum, (way, radius)| sum + way * (2.0 * radius / RAYS as f64));
    }
    let radius = mean(radii.iter().copied())?;
    radii.iter().all(|it| (it - radius).abs() < 0.05 * radius + 0.3).then_some((middle, 2.0 * radius - 0.25))
}

/// Moves a marker to the middle of its pixels, if it stands clear: that of its box, but the centre of gravity of
/// a triangle with equal sides, as plotting programs place them.
fn fit(marker: &mut Marker, sheet: &Sheet) {
    const STEPS: usize = 24;
    if let Some((at, size)) = disc(marker, sheet) {
        (marker.at, marker.look.size) = (at, size);
        return;
    }
    let window = Rect::around(marker.at, 0.6 * marker.look.size + 2.0);
    let ground = sheet.ground(marker.at, 0.8 * marker.look.size + 3.0);
    let places = || window.y.spread(STEPS).flat_map(|y| window.x.spread(STEPS).map(move |x| Pixel::new(x, y)));
    let levels: Vec<f64> = places().map(|at| apart(sheet.color(at), ground).into()).collect();
    let full = levels.iter().copied().fold(1.0, f64::max);
    let inked = || places().zip(&levels).map(|(at, level)| (at, (2.0 * level / full - 0.4).clamp(0.0, 1.0)));
    let Some(ink) = Rect::of(inked().filter(|(_, weight)| *weight > 0.3).map(|(at, _)| at)) else { return };
    let is_clear = window.grown(-window.x.length() / STEPS as f64).holds(ink);
    let (sum, mass) =
        inked().fold((Pixel::default(), 0.0), |(sum, mass), (at, weight)| (sum + at * weight, mass + weight));
    let (gravity, (width, height)) = (sum * (1.0 / mass), (ink.x.length(), ink.y.length()));
    let fitted = match marker.look.shape() {
        Shape::Up | Shape::Down if height > 0.9 * width - 0.6 => Pixel::new(gravity.x, marker.at.y),
        Shape::Left | Shape::Right if width > 0.9 * height - 0.6 => Pixel::new(marker.at.x, gravity.y),
        _ => gravity,
    };
    if is_clear && fitted.distance(marker.at) < 0.2 * marker.look.size {
        marker.at = fitted;
        if marker.look.shape() == Shape::Circle && marker.look.hollow < 0.5 {
            let area =
                levels.iter().filter(|&&level| level > full / 2.0).count() as f64 * window.area() / levels.len() as f64;
            let diameter = 2.0 * (area / std::f64::consts::PI).sqrt();
            marker.look.size =
                if (diameter / marker.look.size - 1.0).abs() < 0.2 { diameter } else { marker.look.size };
        }
    }
}

impl super::Scene {
    /// What a marker of about this size looks like, for a place where something else tells that there is one.
    pub fn marker_at(&self, at: Pixel, size: f64) -> Marker {
        let mut markers =
            [Marker { at, look: MarkerLook { size: size.max(3.0), ..MarkerLook::default() }, sureness: 0.0 }];
        (0..2).for_each(|_| describe(&mut markers, &self.sheet));
        fit(&mut markers[0], &self.sheet);
        markers[0]
    }
}
