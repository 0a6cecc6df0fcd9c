//! The kinds of marker in a layer.

use super::canvas::Canvas;
use super::palette::Layer;
use crate::detect::blob::{Blob, blobs};
use crate::detect::raster::{median, quantile};
use crate::detect::stroke::Strokes;
use crate::geometry::Pixel;

/// Fewer markers of a kind are not told from specks and symbols.
const FEWEST: usize = 3;
const MOST_TRIED: usize = 60;
/// Markers of one kind share at least this much of their ink.
const LIKENESS: f64 = 0.68;

pub struct Kind {
    /// The most typical one first.
    pub places: Vec<Pixel>,
    pub radius: f64,
}

pub fn kinds(layer: &Layer, canvas: &Canvas) -> Vec<Kind> {
    let strokes = Strokes { ink: layer.ink.clone(), faintest: canvas.faintest.into(), unit: canvas.unit };
    let mut left = blobs(&strokes, 0.4 * layer.strength, |_| true);
    left.retain(|blob| blob.radius >= 2.4 * canvas.unit);
    let likeness = |a: &Blob, b: &Blob| {
        let reach = (1.2 * a.radius.max(b.radius)) as i32 + 1;
        let steps = (-reach..=reach).flat_map(|x| (-reach..=reach).map(move |y| Pixel::new(x.into(), y.into())));
        let levels = steps
            .filter(|step| step.length() <= f64::from(reach))
            .map(|step| [a, b].map(|blob| layer.ink.sample(blob.at + step)));
        let (both, either) = levels.fold((0.0, 1.0), |(both, either), [a, b]| (both + a.min(b), either + a.max(b)));
        both / either
    };
    let is_alike = |a: &Blob, b: &Blob| (a.radius - b.radius).abs() < 0.3 * a.radius && likeness(a, b) > LIKENESS;
    let mut kinds = Vec::new();
    loop {
        let tried = left.iter().step_by(1 + left.len() / MOST_TRIED);
        let support = |blob: &Blob| {
            tried.clone().filter(|other| is_alike(blob, other)).map(|other| likeness(blob, other).powi(4)).sum::<f64>()
        };
        let Some((_, typical)) = tried.clone().map(|blob| (support(blob), *blob)).max_by(|a, b| a.0.total_cmp(&b.0))
        else {
            break;
        };
        let others =
            left.extract_if(.., |blob| is_alike(&typical, blob)).map(|blob| blob.at).filter(|&at| at != typical.at);
        let kind = Kind { places: [typical.at].into_iter().chain(others).collect(), radius: typical.radius };
        if kind.places.len() < FEWEST {
            break;
        }
        if !kind.is_dotted_line(canvas.unit) {
            kinds.push(kind);
        }
    }
    kinds
}

impl Kind {
    pub fn covers(&self, at: Pixel) -> bool {
        self.places.iter().any(|place| place.distance(at) < 1.3 * self.radius + 2.0)
    }

    /// Small, close and evenly spaced.
    fn is_dotted_line(&self, unit: f64) -> bool {
        let nearest = |at: &Pixel| {
            self.places.iter().filter(|other| *other != at).map(|other| other.distance(*at)).fold(f64::MAX, f64::min)
        };
        let gaps: Vec<f64> = self.places.iter().take(200).map(nearest).collect();
        let is_even = |usual: f64| {
            usual < 7.0 * self.radius && quantile(gaps.iter().map(|gap| (gap - usual).abs()), 0.7) < Some(0.08 * usual)
        };
        self.radius < 3.3 * unit && gaps.len() >= 12 && median(gaps.iter().copied()).is_some_and(is_even)
    }
}
