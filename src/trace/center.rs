//! From a route of nodes to the middle of the line, to a fraction of a pixel.

use super::bridge;
use super::dots;
use super::field::Field;
use super::polyline::{heading, nearest, subdivided};
use super::request::{Control, Controls};
use super::rings::{self, Ring};
use super::section;
use crate::geometry::Pixel;

/// A point of the path. A firm one was measured on the line alone; the others are inferred.
#[derive(Clone, Copy)]
pub struct Sample {
    pub at: Pixel,
    pub is_firm: bool,
}

pub fn positions(samples: &[Sample]) -> Vec<Pixel> {
    samples.iter().map(|sample| sample.at).collect()
}

/// `ends` are the marks between which the route runs. The path stops level with them.
pub fn centered(
    field: &Field,
    route: &[Pixel],
    rings: &[Ring],
    ends: [Option<Pixel>; 2],
    controls: Controls,
) -> Vec<Pixel> {
    let mut path = subdivided(route, 1.0);
    if path.len() < 4 {
        return path;
    }

    path = rings::crossed(&path, rings);
    let dotted = dots::threaded(field, &path);
    let rounds = if dotted.is_some() { 0 } else { 2 };
    path = dotted.unwrap_or(path);
    for _ in 0..rounds {
        let sections = section::along(field.picture, &field.ink, &path);
        let sample = |(section, &at): (&section::Section, &Pixel)| {
            let is_firm =
                section.is_clean(&field.ink) && field.marks.shows(at) && rings.iter().all(|ring| !ring.covers(at));
            Sample { at: if is_firm { section.middle } else { at }, is_firm }
        };
        let samples: Vec<_> = sections.iter().zip(&path).map(sample).collect();
        path = subdivided(&bridge::mended(field, smoothed(&samples, field.cell)), 1.0);
    }
    for end in ends {
        if let Some(mark) = end {
            begin_at(field, &mut path, mark);
        }
        path.reverse();
    }
    let slack =
        (1.0 - f64::from(controls.get(Control::Center)) / f64::from(Control::USUAL)) * (field.ink.width / 2.0 - 1.0);
    if slack > 0.0 { tautened(&path, slack) } else { path }
}

/// Evens out the stairs of pixels with the widest parabola that still fits, so that corners stay sharp.
fn smoothed(samples: &[Sample], cell: f64) -> Vec<Sample> {
    let path = positions(samples);
    let smooth = |(index, sample): (usize, &Sample)| {
        let fit = |reach: usize| {
            let along = heading(&path, index, reach);
            let window = samples[index.saturating_sub(reach)..(index + reach + 1).min(samples.len())]
                .iter()
                .filter(|s| s.is_firm);
            let (offset, scatter) =
                parabola(window.map(|s| ((s.at - sample.at).dot(along), (s.at - sample.at).dot(along.normal()))))?;
            (scatter < 0.3 && offset.abs() < 0.6).then(|| sample.at + along.normal() * offset)
        };
        let fitted =
            sample.is_firm.then(|| [7, 3].into_iter().find_map(|reach| fit(reach + cell as usize - 1))).flatten();
        Sample { at: fitted.unwrap_or(sample.at), ..*sample }
    };
    samples.iter().enumerate().map(smooth).collect()
}

/// The least-squares parabola's height at zero, and the root mean square of its misses.
fn parabola(points: impl Iterator<Item = (f64, f64)>) -> Option<(f64, f64)> {
    let (mut powers, mut moments, mut squares) = ([0.0; 5], [0.0; 3], 0.0);
    for (x, y) in points {
        let terms = [1.0, x, x * x, x * x * x, x * x * x * x];
        (0..5).for_each(|i| powers[i] += terms[i]);
        (0..3).for_each(|i| moments[i] += terms[i] * y);
        squares += y * y;
    }
    let determinant = |[a, b, c]: [[f64; 3]; 3]| {
        a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0])
    };
    let columns = [0, 1, 2].map(|i| [powers[i], powers[i + 1], powers[i + 2]]);
    let whole = determinant(columns);
    if powers[0] < 5.0 || whole < 1.0 {
        return None;
    }
    let factors = [0, 1, 2].map(|i| determinant([0, 1, 2].map(|j| if i == j { moments } else { columns[j] })) / whole);
    let missed = squares - (0..3).map(|i| factors[i] * moments[i]).sum::<f64>();
    Some((factors[0], (missed.max(0.0) / powers[0]).sqrt()))
}

/// Trims or extends the start of the path until it is level with the mark, but not beyond the ink.
fn begin_at(field: &Field, path: &mut Vec<Pixel>, mark: Pixel) {
    let head = ((10.0 * field.cell) as usize).min(path.len() / 2);
    let (index, _) = nearest(&path[..head], mark);
    let along = heading(path, index, (2.0 + field.ink.width) as usize);
    path.drain(..index);
    let Some(&first) = path.first() else { return };
    let level = (mark - first).dot(along);
    let is_inked =
        |back: f64| field.ink.share_at(field.picture, first - along * (back + 0.3 * field.ink.width)).own > 0.3;
    let inked = (1..40 * field.cell as usize).map(|step| step as f64 * 0.25).take_while(|&back| is_inked(back)).last();
    let shift = level.max(-inked.unwrap_or(0.0));
    if shift < -0.5 {
        path.splice(..1, subdivided(&[first + along * shift, first], 1.0));
    } else if shift < 0.75 {
        path[0] = first + along * shift;
    }
}

/// Pulls the path tight, as far as `slack` pixels from the middle.
fn tautened(middle: &[Pixel], slack: f64) -> Vec<Pixel> {
    let mut path = middle.to_vec();
    for _ in 0..(20.0 * slack * slack).min(2000.0) as usize {
        for index in 1..path.len().saturating_sub(1) {
            let pull = path[index - 1].lerp(path[index + 1], 0.5) - middle[index];
            path[index] = middle[index] + pull.unit() * pull.length().min(slack);
        }
    }
    path
}
