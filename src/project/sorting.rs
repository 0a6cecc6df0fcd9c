//! Parting the markers of one series into two kinds, by how they look in the picture.

use super::check::ink::Sight;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::raster::blended;
use crate::raster::contrast;

/// Half the side of the patch that shows a marker's shape, in pixels of a figure on a screen.
const REACH: i32 = 7;
const ROUNDS: usize = 20;
/// Two kinds whose middles are closer than so many times their spread are one.
const LEAST_SEPARATION: f64 = 1.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    Shape,
    Color,
}

/// Whether each place is of the kind that the first is not of. `None` if they are all alike.
pub fn other_kind(picture: &Picture, places: &[Pixel], by: Trait) -> Option<Vec<bool>> {
    let sight = Sight::new(picture);
    let look = |&at: &Pixel| -> Vec<f64> {
        let ink = sight.boldest(at, 3.0);
        if by == Trait::Color {
            return ink.0.map(f64::from).into();
        }
        let full = f64::from(contrast(sight.boldest(at, f64::from(REACH)), sight.paper).max(1));
        let offsets = (-REACH..=REACH).flat_map(|y| (-REACH..=REACH).map(move |x| Pixel::new(x.into(), y.into())));
        let level = |at| f64::from(contrast(Color(blended(picture.pixels(), at).map(|it| it as u8)), sight.paper));
        offsets.map(|offset| level(at + offset * sight.unit) / full).collect()
    };
    in_two(&places.iter().map(look).collect::<Vec<_>>())
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
}

/// Two means, from several starts, since a marker on other ink would draw one of them to itself.
fn in_two(looks: &[Vec<f64>]) -> Option<Vec<bool>> {
    let starts = looks.iter().skip(1).step_by(looks.len().div_ceil(16).max(1));
    let settled = starts.filter_map(|other| settle(looks, [looks[0].clone(), other.clone()]));
    let (sides, spread, apart) = settled.min_by(|a, b| a.1.total_cmp(&b.1))?;
    (apart > LEAST_SEPARATION * spread).then(|| sides.iter().map(|side| *side != sides[0]).collect())
}

/// Gives each look's side, their spread around the two means, and how far those are apart.
fn settle(looks: &[Vec<f64>], mut means: [Vec<f64>; 2]) -> Option<(Vec<bool>, f64, f64)> {
    let mut sides = Vec::new();
    for _ in 0..ROUNDS {
        let next: Vec<_> = looks.iter().map(|look| distance(look, &means[1]) < distance(look, &means[0])).collect();
        if std::mem::replace(&mut sides, next) == sides {
            break;
        }
        for (side, mean) in [false, true].into_iter().zip(&mut means) {
            let own: Vec<_> = looks.iter().zip(&sides).filter(|it| *it.1 == side).map(|it| it.0).collect();
            let count = Some(own.len() as f64).filter(|&count| count > 0.0)?;
            *mean = (0..mean.len()).map(|index| own.iter().map(|look| look[index]).sum::<f64>() / count).collect();
        }
    }
    let squares = looks.iter().zip(&sides).map(|(look, &side)| distance(look, &means[usize::from(side)]).powi(2));
    let spread = (squares.sum::<f64>() / looks.len() as f64).sqrt();
    Some((sides, spread, distance(&means[0], &means[1])))
}
