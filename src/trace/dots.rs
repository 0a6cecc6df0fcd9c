//! Dotted lines. A dot has no direction to cut across, but its centre is exactly on the line.

use super::field::Field;
use super::polyline::cubic;
use crate::geometry::Pixel;
use crate::sequence::runs;

/// A smooth path through the dots along `path`, if dots are nearly all that there is.
pub fn threaded(field: &Field, path: &[Pixel]) -> Option<Vec<Pixel>> {
    let width = field.ink.width;
    let pieces = runs(path.len(), |index| field.own(path[index]) > 0.35);
    let short = pieces.iter().filter(|piece| (piece.len() as f64) < 2.2 * width + 1.0);
    let mut centers: Vec<_> = short.filter_map(|piece| center(field, path[piece.start + piece.len() / 2])).collect();
    centers.dedup_by(|a, b| a.distance(*b) < width);
    if centers.len() < 6 || centers.len() * 10 < pieces.len() * 7 {
        return None;
    }
    let spacing = crate::sequence::quantile(centers.windows(2).map(|pair| pair[0].distance(pair[1])), 0.5)?;
    let heading = |index: usize| super::polyline::heading(&centers, index, 1);
    // Where dots are missing, the route is the better guess.
    let mut indices = centers.iter().scan(0, |from: &mut usize, &at| {
        *from += path[*from..].iter().position(|point| point.distance(at) < width + 1.0).unwrap_or(0);
        Some(*from)
    });
    let mut from = indices.next()?;
    let mut threaded = path[..from].to_vec();
    for (index, to) in indices.enumerate() {
        let (a, b) = (centers[index], centers[index + 1]);
        if a.distance(b) < 3.5 * spacing {
            threaded.extend(cubic(a, heading(index), b, heading(index + 1)));
        } else {
            let inner = path[from..to].iter().filter(|at| at.distance(a).min(at.distance(b)) > width + 2.0);
            threaded.extend(inner.chain([&b]));
        }
        from = to;
    }
    let last = *centers.last()?;
    threaded.extend(path[from..].iter().filter(|at| at.distance(last) > width + 2.0));
    threaded.dedup();
    Some(threaded)
}

/// The centre of the dot at a place, unless other ink touches it.
fn center(field: &Field, mut at: Pixel) -> Option<Pixel> {
    let radius = 1.05 * field.ink.width + 1.0;
    for _ in 0..3 {
        let steps =
            (-6..=6).flat_map(|x| (-6..=6).map(move |y| Pixel::new(f64::from(x), f64::from(y)) * (radius / 6.0)));
        let (mut sum, mut mass) = (Pixel::default(), 0.0);
        for step in steps.filter(|step| step.length() <= radius) {
            let own = f64::from(field.own(at + step) - 0.35).max(0.0);
            (sum, mass) = (sum + step * own, mass + own);
        }
        at = at + sum * (1.0 / mass.max(1e-6));
    }
    let touched = (0..16).filter(|&turn| field.own(at + Pixel::toward(f64::from(turn) * 22.5) * radius) > 0.55).count();
    (touched == 0).then_some(at)
}
