//! From pixels to values: axes systems, and their calibration by references.

mod calibration;
mod mapping;
mod quality;
mod system;

pub use calibration::{AxisReference, Calibration, Mode, Reference, split_pair};
pub use mapping::{CalibrationError, Mapping};
pub use quality::Quality;
pub use system::system_names;

/// A point in the units of the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Value {
    pub x: f64,
    pub y: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    X,
    Y,
}

impl Value {
    pub fn along(self, axis: Axis) -> f64 {
        match axis {
            Axis::X => self.x,
            Axis::Y => self.y,
        }
    }
}

/// A value that could not be read or worked out, and why.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ValueError(pub String);
