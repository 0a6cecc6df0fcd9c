//! How well a route carries on through a junction, judged at full resolution on the clean line to each side.

use super::field::Field;
use super::polyline::{angle_between, heading, nearest};
use super::section::Section;
use crate::geometry::Pixel;
use crate::sequence::runs;

/// The cost of glancing off another line: curves cross far more often than they touch.
const GLANCING: f32 = 2.0;

/// How many cells from a junction the clean line is sought.
const ARM: usize = 140;

/// The clean line on one side of a junction.
struct Arm {
    /// Its middle, going away from the junction.
    points: Vec<Pixel>,
    widths: Vec<f64>,
    /// From -1 to 1: on which side another line runs close by, as seen going away from the junction.
    company: f32,
}

/// The cost of passing `junction` on a path whose points are a cell apart. Nothing if it does not pass there.
pub fn cost(field: &Field, path: &[Pixel], junction: Pixel) -> f32 {
    let radius = field.ink.width + 3.0 * field.cell;
    let passes = runs(path.len(), |index| path[index].distance(junction) < 2.0 * radius).into_iter();
    let nearest = passes.map(|pass| pass.start + nearest(&path[pass], junction).0);
    nearest
        .map(|index| {
            passing(field, &path[index.saturating_sub(ARM)..=index], &path[index..path.len().min(index + ARM)])
        })
        .sum()
}

fn passing(field: &Field, before: &[Pixel], after: &[Pixel]) -> f32 {
    let back: Vec<_> = before.iter().rev().copied().collect();
    match (Arm::along(field, &back), Arm::along(field, after)) {
        (Some(before), Some(after)) => before.mismatch(&after, field.cell),
        _ if before.len().min(after.len()) < 6 => 0.5,
        _ => {
            let [coming, going] = [&back[..], after].map(|arm| arm[arm.len().min(14) - 1] - arm[0]);
            0.2 + 6.0 * (angle_between(-coming, going) as f32 - 0.15).max(0.0)
        }
    }
}

impl Arm {
    fn along(field: &Field, path: &[Pixel]) -> Option<Self> {
        let (ink, cell) = (&field.ink, field.cell);
        let (mut points, mut widths) = (Vec::<Pixel>::new(), Vec::new());
        let (mut company, mut watched) = (0.0, 0.0);
        for index in 3..path.len() {
            let direction = heading(path, index, 3);
            let section = Section::across(field.picture, ink, path[index], direction);
            if !section.is_clean(ink) {
                continue;
            }
            if watched < 10.0 {
                let beside = |side: f64| {
                    let places = (0..8).map(|step| {
                        section.middle + direction.normal() * (side * (ink.width + (1.0 + f64::from(step)) * cell))
                    });
                    places.map(|at| ink.share_at(field.picture, at).own).fold(0.0, f32::max).min(0.6) / 0.6
                };
                company += beside(1.0) - beside(-1.0);
                watched += 1.0;
            }
            points.push(section.middle);
            widths.push(section.width);
            if points[0].distance(section.middle) > 26.0 * cell {
                break;
            }
        }
        let is_long_enough = points.len() >= 5 && points[0].distance(points[points.len() - 1]) > 5.0 * cell;
        is_long_enough.then(|| Self { points, widths, company: company / watched })
    }

    /// The middle of the arm, its direction away from the junction, and its curvature.
    fn shape(&self) -> (Pixel, Pixel, f64) {
        let third = self.points.len().div_ceil(3);
        let mean = |from: usize| {
            self.points[from..from + third].iter().fold(Pixel::default(), |sum, &at| sum + at) * (1.0 / third as f64)
        };
        let [near, middle, far] = [0, (self.points.len() - third) / 2, self.points.len() - third].map(mean);
        let (first, second) = (middle - near, far - middle);
        let span = near.distance(far).max(1.0);
        (middle, (far - near).unit(), 2.0 * first.cross(second).atan2(first.dot(second)) / span)
    }

    fn mismatch(&self, after: &Self, cell: f64) -> f32 {
        let ((from, back, bend_back), (to, onward, bend_on)) = (self.shape(), after.shape());
        let turn = (-back).cross(onward).atan2((-back).dot(onward));
        let distance = from.distance(to);
        // The turn that the arms' own curvature explains is no kink.
        let explained = ((bend_on - bend_back) / 2.0 * distance).clamp(-1.0, 1.0);
        let doubt = 0.05 + 0.35 * explained.abs() + 0.25 * ((bend_on + bend_back) * distance).abs().min(0.6);
        let kink = (turn - 0.8 * explained).abs();
        let chord = (to - from).unit();
        let sidestep = (angle_between(-back, chord) + angle_between(chord, onward) - turn.abs()) * distance / cell;
        let median = |widths: &[f64]| crate::sequence::quantile(widths.iter().copied(), 0.5).unwrap_or(1.0);
        let widening = ((median(&self.widths) / median(&after.widths)).ln().abs() - 0.08).max(0.0);
        let shape = (1.0 + (kink / doubt).powi(2)).ln() + 1.5 * kink.min(2.0) + (1.0 + (sidestep / 4.0).powi(2)).ln();
        shape as f32 + (8.0 * widening as f32).min(3.0) + GLANCING * (-self.company * after.company).max(0.0)
    }
}
