//! Error bars. They are kept as places, and follow their axis: on polar axes, one along the angle is an arc.

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use super::{ErrorBar, Point};
use crate::axes::{Axis, Mapping, Shown, Value, ValueError};
use crate::geometry::Pixel;
use crate::number;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// Towards higher values.
    Upper,
    Lower,
}

impl End {
    pub const BOTH: [Self; 2] = [Self::Upper, Self::Lower];

    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    fn sign(self) -> f64 {
        if self == Self::Upper { 1.0 } else { -1.0 }
    }
}

/// Which error bar a point gets from the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "kebab-case")]
pub enum ErrorTracing {
    #[default]
    None,
    Min,
    Mean,
    Max,
    Asymmetric,
}

/// The size of a bar, in the units of its axis before any translator.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Errors {
    Symmetric(f64),
    /// Upward and downward.
    Asymmetric([f64; 2]),
}

impl Errors {
    pub fn toward(self, end: End) -> f64 {
        match self {
            Self::Symmetric(both) => both,
            Self::Asymmetric(each) => each[end as usize],
        }
    }

    /// With one end changed, and the other too if it is symmetric.
    pub fn with(self, end: End, error: f64) -> Self {
        let Self::Asymmetric(mut each) = self else { return Self::Symmetric(error) };
        each[end as usize] = error;
        Self::Asymmetric(each)
    }

    /// With the mean of both.
    pub fn symmetric(self) -> Self {
        Self::Symmetric(self.toward(End::Upper).midpoint(self.toward(End::Lower)))
    }

    pub fn asymmetric(self) -> Self {
        Self::Asymmetric(End::BOTH.map(|end| self.toward(end)))
    }
}

pub(super) fn replaced(value: Value, axis: Axis, by: f64) -> Value {
    match axis {
        Axis::X => Value { x: by, ..value },
        Axis::Y => Value { y: by, ..value },
    }
}

impl Point {
    pub fn bar(&self, axis: Axis) -> Option<ErrorBar> {
        match axis {
            Axis::X => self.x_error,
            Axis::Y => self.y_error,
        }
    }

    pub fn with_bar(&self, axis: Axis, bar: Option<ErrorBar>) -> Self {
        match axis {
            Axis::X => Self { x_error: bar, ..self.clone() },
            Axis::Y => Self { y_error: bar, ..self.clone() },
        }
    }

    /// The ends of its bars without a calibration: those of a symmetric bar are right only on a linear axis.
    pub fn rough_ends(&self) -> impl Iterator<Item = Pixel> {
        [self.y_error, self.x_error].into_iter().flatten().flat_map(|bar| match bar {
            ErrorBar::Symmetric(end) => [end, self.at * 2.0 - end],
            ErrorBar::Asymmetric(upper, lower) => [upper, lower],
        })
    }

    /// Its bars go along as they look.
    pub fn moved_to(&self, at: Pixel) -> Self {
        let shift = |bar| match bar {
            ErrorBar::Symmetric(end) => ErrorBar::Symmetric(end - self.at + at),
            ErrorBar::Asymmetric(upper, lower) => ErrorBar::Asymmetric(upper - self.at + at, lower - self.at + at),
        };
        Self { at, y_error: self.y_error.map(shift), x_error: self.x_error.map(shift), more: self.more.clone() }
    }

    /// Its other value and its errors stay as they are.
    pub fn with_value(&self, axis: Axis, value: f64, mapping: &Mapping) -> Result<Self, ValueError> {
        let moved = self.moved_to(self.in_line(axis, value, mapping)?);
        let keep = |moved: Self, axis| moved.with_errors(axis, self.errors(axis, mapping)?, mapping);
        [Axis::X, Axis::Y].into_iter().try_fold(moved, keep)
    }

    pub fn errors(&self, axis: Axis, mapping: &Mapping) -> Result<Option<Errors>, ValueError> {
        let change = |end| mapping.change(axis, self.at, end);
        Ok(match self.bar(axis) {
            None => None,
            Some(ErrorBar::Symmetric(end)) => Some(Errors::Symmetric(change(end)?.abs())),
            Some(ErrorBar::Asymmetric(first, second)) => {
                let (first, second) = (change(first)?, change(second)?);
                Some(Errors::Asymmetric([first.max(second).abs(), first.min(second).abs()]))
            }
        })
    }

    pub fn with_errors(&self, axis: Axis, errors: Option<Errors>, mapping: &Mapping) -> Result<Self, ValueError> {
        let end = |end: End, error: f64| self.reachable(axis, end.sign() * error, mapping);
        let bar = match errors {
            None => None,
            // On a log axis the lower end may lie below zero, where it has no place.
            Some(Errors::Symmetric(error)) => {
                Some(ErrorBar::Symmetric(end(End::Upper, error).or_else(|_| end(End::Lower, error))?))
            }
            Some(Errors::Asymmetric([up, down])) => {
                Some(ErrorBar::Asymmetric(end(End::Upper, up)?, end(End::Lower, down)?))
            }
        };
        Ok(self.with_bar(axis, bar))
    }

    /// With one end of a bar level with this place. A new bar is symmetric.
    pub fn with_end(&self, axis: Axis, end: End, at: Pixel, mapping: &Mapping) -> Result<Self, ValueError> {
        let change = mapping.change(axis, self.at, at)?;
        let errors = match self.errors(axis, mapping)? {
            Some(errors @ Errors::Asymmetric(_)) => errors.with(end, (change * end.sign()).max(0.0)),
            _ => Errors::Symmetric(change.abs()),
        };
        self.with_errors(axis, Some(errors), mapping)
    }

    /// With a bar whose ends move apart from each other. An end that has no place gets that of the other's mirror image.
    pub fn made_asymmetric(&self, axis: Axis, mapping: &Mapping) -> Result<Self, ValueError> {
        let errors = self.errors(axis, mapping)?.map(Errors::asymmetric);
        self.with_errors(axis, errors, mapping).or_else(|error| match self.bar(axis) {
            Some(ErrorBar::Symmetric(end)) => {
                Ok(self.with_bar(axis, Some(ErrorBar::Asymmetric(end, self.at * 2.0 - end))))
            }
            _ => Err(error),
        })
    }

    /// Reads an error as a person typed it, in the units of the exported values.
    pub fn read_error(&self, axis: Axis, end: End, typed: &str, mapping: &Mapping) -> Result<f64, ValueError> {
        let (error, value) = (mapping.read_number(typed)?, mapping.value(self.at)?.along(axis));
        if error < 0.0 {
            return Err(ValueError(format!("an error is a distance, so it cannot be {typed}")));
        }
        match mapping.show(axis, value, 0.0)? {
            Shown::Number(shown) if mapping.is_translated(axis) => {
                let change = |sign: f64| Ok(mapping.read(axis, &number::text(shown + sign * error))? - value);
                let first: f64 = change(end.sign())?;
                // A translator may turn the axis around.
                Ok(if first * end.sign() < 0.0 { change(-end.sign())? } else { first }.abs())
            }
            _ => Ok(error),
        }
    }

    pub fn end(&self, axis: Axis, end: End, mapping: &Mapping) -> Option<Pixel> {
        self.along(axis, end.sign() * self.errors(axis, mapping).ok()??.toward(end), mapping).ok()
    }

    /// The line from the point to one end of a bar, as far as the axis has places for it.
    pub fn arm(&self, axis: Axis, end: End, mapping: &Mapping) -> Vec<Pixel> {
        const PIECES: u8 = 8;
        let Ok(Some(errors)) = self.errors(axis, mapping) else { return Vec::new() };
        let piece = end.sign() * errors.toward(end) / f64::from(PIECES);
        (0..=PIECES).filter_map(|count| self.along(axis, piece * f64::from(count), mapping).ok()).collect()
    }

    fn along(&self, axis: Axis, change: f64, mapping: &Mapping) -> Result<Pixel, ValueError> {
        let value = mapping.value(self.at)?;
        mapping.pixel(replaced(value, axis, value.along(axis) + change))
    }

    /// Only a place that reads back as the same change will do: half a turn or more does not, nor a radius below zero.
    fn reachable(&self, axis: Axis, change: f64, mapping: &Mapping) -> Result<Pixel, ValueError> {
        let slack = mapping.pixel_worth(self.at)?.along(axis) * 0.01 + change.abs() * 1e-9;
        let reads_back =
            |at: &Pixel| mapping.change(axis, self.at, *at).is_ok_and(|back| (back - change).abs() <= slack);
        self.along(axis, change, mapping).ok().filter(reads_back).ok_or_else(|| {
            let error = number::text(number::rounded(change.abs(), slack));
            ValueError(format!("an error of {error} ends where these axes have no place"))
        })
    }
}
