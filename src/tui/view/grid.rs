//! Lines at round values. If they run through the picture's own ticks, the calibration is right.

use super::{Pin, Scene, Stroke};
use crate::axes::{Axis, Mapping, Value};
use crate::geometry::Pixel;
use crate::number::multiples;
use crate::tui::app::{App, Outcome};
use crate::tui::marks::Mark;

/// How many places across the picture tell the range of an axis, and how many pieces a line has.
const PROBES: u32 = 12;
const PIECES: u32 = 72;

#[derive(Default)]
struct Grid(Option<Vec<GridLine>>);

struct GridLine {
    axis: Axis,
    label: String,
    points: Vec<Pixel>,
}

/// The values that an axis takes in the picture.
struct Range {
    low: f64,
    high: f64,
    is_log: bool,
}

impl Range {
    fn of(axis: Axis, values: &[Value]) -> Option<Self> {
        let mut along: Vec<_> = values.iter().map(|value| value.along(axis)).collect();
        along.sort_by(f64::total_cmp);
        let (low, middle, high) = (*along.first()?, along[along.len() / 2], *along.last()?);
        let in_logs = (middle / low).ln() / (high / low).ln();
        let is_log = (high / low).log10().abs() > 1.5 && (in_logs - 0.5).abs() < 0.1;
        (low < high).then_some(Self { low, high, is_log })
    }

    fn at(&self, share: f64) -> f64 {
        if self.is_log {
            self.low * (self.high / self.low).powf(share)
        } else {
            self.low + (self.high - self.low) * share
        }
    }

    fn round_values(&self, references: &[f64]) -> Vec<f64> {
        if !self.is_log {
            return multiples(self.low, self.high, 0.0, references);
        }
        let [a, b] = [self.low, self.high].map(|end| end.abs().log10());
        multiples(a.min(b), a.max(b), 1.0, &[]).into_iter().map(|power| 10_f64.powf(power).copysign(self.low)).collect()
    }
}

fn lines(mapping: &Mapping, extent: Pixel, references: &[(Mark, Pixel)]) -> Option<Vec<GridLine>> {
    let shares = |count: u32| (0..=count).map(move |index| f64::from(index) / f64::from(count));
    let places = shares(PROBES).flat_map(|x| shares(PROBES).map(move |y| Pixel::new(x * extent.x, y * extent.y)));
    let values: Vec<_> = places.filter_map(|at| mapping.value(at).ok()).collect();
    let (xs, ys) = (Range::of(Axis::X, &values)?, Range::of(Axis::Y, &values)?);
    let line = |axis: Axis, fixed: f64| {
        let value = |share| match axis {
            Axis::X => Value { x: fixed, y: ys.at(share) },
            Axis::Y => Value { x: xs.at(share), y: fixed },
        };
        let points: Vec<_> = shares(PIECES).filter_map(|share| mapping.pixel(value(share)).ok()).collect();
        let [x, y] = mapping.describe(*points.get(points.len() / 2)?).ok()?;
        Some(GridLine { axis, label: if axis == Axis::X { x } else { y }, points })
    };
    let along = |axis: Axis, range: &Range| {
        let on_axis = references.iter().filter(|(mark, _)| {
            matches!((mark, axis), (Mark::X(_), Axis::X) | (Mark::Y(_), Axis::Y) | (Mark::Reference(_), _))
        });
        let references: Vec<_> = on_axis.filter_map(|(_, at)| Some(mapping.value(*at).ok()?.along(axis))).collect();
        let in_pieces = mapping
            .round_values(axis, &[Pixel::default(), Pixel::new(extent.x, 0.0), Pixel::new(0.0, extent.y), extent]);
        in_pieces
            .unwrap_or_else(|| range.round_values(&references))
            .into_iter()
            .filter_map(move |value| line(axis, value))
    };
    Some(along(Axis::X, &xs).chain(along(Axis::Y, &ys)).collect())
}

pub fn forget(app: &mut App) -> Outcome {
    app.state_mut::<Grid>().0 = None;
    Ok(())
}

pub fn update(app: &mut App) -> Outcome {
    if app.preferences.grid && app.state_mut::<Grid>().0.is_none() {
        let lines = app.mapping().ok().and_then(|mapping| lines(&mapping, app.extent(), &Mark::placed(app)));
        app.state_mut::<Grid>().0 = Some(lines.unwrap_or_default());
    }
    Ok(())
}

pub fn decorate(app: &App, scene: &mut Scene) {
    let Some(Grid(Some(lines))) = app.state().filter(|_| app.preferences.grid) else { return };
    let (color, viewport) = (app.preferences.grid_color, app.viewport());
    for line in lines {
        scene.strokes.push(Stroke { opacity: 0.45, ..Stroke::new(line.points.clone(), color, '·') });
        // At the far end, away from the picture's own labels.
        let ends = line.points.iter().rev().filter(|at| at.x <= app.extent().x && at.y >= 0.0);
        let room = if line.axis == Axis::Y { line.label.len() as f64 * viewport.cell.x } else { 0.0 };
        let at =
            ends.copied().find(|&at| [at, at + Pixel::new(room, 0.0)].iter().all(|&at| viewport.cell_of(at).is_some()));
        scene.pins.extend(at.map(|at| Pin { has_ring: false, ..Pin::new(at, &line.label, color) }));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_axis_gets_round_steps_and_a_log_axis_its_decades() {
        let values = (0..=12).map(|i| Value { x: f64::from(i) - 1.5, y: 0.3 * 2_f64.powi(i) }).collect::<Vec<_>>();
        let round = |axis| Range::of(axis, &values).unwrap().round_values(&[]);
        assert_eq!(Range::of(Axis::X, &values).unwrap().round_values(&[5.0]), [0.0, 5.0, 10.0]);
        assert_eq!(round(Axis::X), [0.0, 2.0, 4.0, 6.0, 8.0, 10.0]);
        assert_eq!(round(Axis::Y), [1.0, 10.0, 100.0, 1000.0]);
    }
}
