//! The kinds of marker in a layer.

use super::canvas::Canvas;
use super::palette::Layer;
use crate::detect::blob::{Blob, blobs};
use crate::detect::shapes::{Markers, ShapeError, markers};
use crate::detect::stroke::Strokes;
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};
use crate::sequence::{median, quantile};

/// Fewer markers of a kind are not told from specks and symbols.
const FEWEST: usize = 3;
const MOST_KINDS: usize = 8;
const MOST_TRIED: usize = 60;
/// Markers of one kind share at least this much of their ink.
const LIKENESS: f64 = 0.68;

/// Places and sizes are on the canvas.
pub struct Kind {
    pub places: Vec<Pixel>,
    pub radius: f64,
    pub markers: Markers,
}

pub fn kinds(layer: &Layer, canvas: &Canvas, progress: &Progress) -> Result<Vec<Kind>, Stopped> {
    let mut kinds: Vec<Kind> = Vec::new();
    for group in groups(layer, canvas).into_iter().take(MOST_KINDS) {
        let Some(&example) = group.first().filter(|_| is_new(&group, &kinds)) else { continue };
        match markers(canvas.picture, canvas.view.to_picture(example), &canvas.scope(), &progress.part()) {
            Ok(markers) if markers.places.len() >= FEWEST => {
                let places = markers.places.iter().map(|&at| canvas.view.to_raster(at)).collect();
                kinds.push(Kind { places, radius: markers.radius / canvas.view.scale(), markers });
            }
            Err(ShapeError::Stopped(stopped)) => return Err(stopped),
            _ => {}
        }
    }
    Ok(kinds)
}

/// Without those that are mostly the markers of another kind again, as the rim and the face of one marker are.
pub fn distinct(mut kinds: Vec<Kind>) -> Vec<Kind> {
    kinds.sort_by_key(|kind| std::cmp::Reverse(kind.places.len()));
    let mut kept = Vec::new();
    for kind in kinds {
        if is_new(&kind.places, &kept) {
            kept.push(kind);
        }
    }
    kept
}

fn is_new(places: &[Pixel], kinds: &[Kind]) -> bool {
    let is_known =
        |at: &&Pixel| kinds.iter().any(|kind| kind.places.iter().any(|place| place.distance(**at) < kind.radius));
    2 * places.iter().filter(is_known).count() < places.len()
}

/// The markers that stand clear, in groups that look alike, each with the most typical one first.
fn groups(layer: &Layer, canvas: &Canvas) -> Vec<Vec<Pixel>> {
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
    let mut groups = Vec::new();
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
        let group: Vec<Pixel> = [typical.at].into_iter().chain(others).collect();
        if group.len() < FEWEST {
            break;
        }
        if !is_dotted_line(&group, typical.radius, canvas.unit) {
            groups.push(group);
        }
    }
    groups
}

/// Small, close and evenly spaced.
fn is_dotted_line(places: &[Pixel], radius: f64, unit: f64) -> bool {
    let nearest = |at: &Pixel| {
        places.iter().filter(|other| *other != at).map(|other| other.distance(*at)).fold(f64::MAX, f64::min)
    };
    let gaps: Vec<f64> = places.iter().take(200).map(nearest).collect();
    let is_even = |usual: f64| {
        usual < 7.0 * radius && quantile(gaps.iter().map(|gap| (gap - usual).abs()), 0.7) < Some(0.08 * usual)
    };
    radius < 3.3 * unit && gaps.len() >= 12 && median(gaps.iter().copied()).is_some_and(is_even)
}

impl Kind {
    pub fn covers(&self, at: Pixel) -> bool {
        self.places.iter().any(|place| place.distance(at) < 1.3 * self.radius + 2.0)
    }
}
