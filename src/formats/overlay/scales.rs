//! A calibration's references with their values, and ticks at round values. A wrong one misses the figure's own.

use super::{Drawing, MARK};
use crate::axes::{Axis, Calibration, Mapping, Mode, Value};
use crate::geometry::Pixel;
use crate::number::multiples;
use crate::picture::Color;
use crate::project::shapes::axis_direction;
use crate::project::{Point, Project};

/// Labels of ticks keep this far from those of references, in radii of a mark.
const CLEARANCE: f64 = 5.0;
const REFERENCE: Color = Color([0xff, 0xe1, 0x00]);

impl Drawing {
    pub(super) fn scales(&mut self, project: &Project, calibration: &Calibration) {
        if calibration.mode == Mode::ThreePoints {
            for (number, reference) in (1..).zip(&calibration.refs) {
                let text = format!("R{number} = {}, {}", reference.x, reference.y);
                reference
                    .at
                    .into_iter()
                    .for_each(|at| self.label(&text, self.scaled(at), Pixel::toward(45.0), REFERENCE));
            }
            return;
        }
        let mapping = project.mapping(calibration).ok();
        for axis in Axis::BOTH {
            let references = calibration.references(axis);
            let places: Vec<_> = references.iter().filter_map(|reference| reference.at).collect();
            // Inside the plot, across from the figure's own labels.
            let is_on_the_right = places.iter().all(|&at| self.scaled(at).x > 0.7 * f64::from(self.pixmap.width()));
            let side = Pixel::toward(if axis == Axis::X {
                90.0
            } else if is_on_the_right {
                180.0
            } else {
                0.0
            });
            let is_counted = !calibration.categories(axis).is_empty();
            mapping.iter().for_each(|mapping| _ = self.ticks(mapping, (axis, is_counted), &places, side));
            for (number, reference) in (1..).zip(references) {
                let text =
                    format!("{axis}{number} = {}", if reference.value.is_empty() { "?" } else { &reference.value });
                reference.at.into_iter().for_each(|at| self.label(&text, self.scaled(at), side, REFERENCE));
            }
        }
    }

    /// An axis that counts categories has them at whole numbers only.
    fn ticks(
        &mut self,
        mapping: &Mapping,
        (axis, is_counted): (Axis, bool),
        references: &[Pixel],
        side: Pixel,
    ) -> Option<()> {
        let (first, last) = (*references.first()?, *references.last()?);
        let values = mapping.round_values(axis, references).or_else(|| round_values(mapping, axis, [first, last]))?;
        let values = values.into_iter().filter(|value| !is_counted || value.fract() == 0.0);
        for at in values.filter_map(|value| Point::new(first).in_line(axis, value, mapping).ok()) {
            let (tick, shown) = (axis_direction(mapping, axis, at).ok()?.normal() * (MARK * self.pen), self.scaled(at));
            self.stroke(&[shown - tick, shown + tick], self.colors.ref1_color, 1.2);
            if references.iter().all(|&reference| self.scaled(reference).distance(shown) > CLEARANCE * MARK * self.pen)
            {
                self.label(&mapping.describe(at).ok()?[axis as usize], shown, side, Color::WHITE);
            }
        }
        Some(())
    }
}

fn round_values(mapping: &Mapping, axis: Axis, [first, last]: [Pixel; 2]) -> Option<Vec<f64>> {
    let along = |at: Pixel| mapping.value(at).ok().map(|value: Value| value.along(axis));
    let (from, middle, to) = (along(first)?, along(first.lerp(last, 0.5))?, along(last)?);
    let (low, high) = (from.min(to), from.max(to));
    let is_log = low > 0.0 && high > 20.0 * low && (middle / (low * high).sqrt() - 1.0).abs() < 0.1;
    Some(match is_log {
        true => multiples(low.log10(), high.log10(), 1.0, &[]).into_iter().map(|it| 10_f64.powf(it)).collect(),
        false => multiples(low, high, 0.0, &[from, to]),
    })
}
