//! From pixels to values: axes systems, and their calibration by references.

mod calibration;
mod environment;
mod fit;
mod formulas;
mod library;
mod mapping;
mod notation;
mod pieces;
mod plot;
mod quality;
mod references;
mod system;
#[cfg(test)]
mod tests;
mod translator;
mod typed;

use std::fmt;

pub use crate::geometry::Axis;
pub use calibration::{AxisReference, Calibration, Mode, Reference, split_pair};
pub use environment::{Environment, HOST_FUNCTIONS, Interpreter, Surroundings, USUAL_PRECISION};
pub use library::{Kind, Layer, Layers, Library, Needs};
pub use mapping::{CalibrationError, Mapping};
pub use plot::Plot;
pub use quality::Quality;
pub use references::References;
pub use system::{System, SystemDefinition, log_system};
pub use translator::{Translator, TranslatorDefinition, name_and_format};
pub use typed::dated_translator;

/// A point in the units of the axes.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Value {
    pub x: f64,
    pub y: f64,
}

impl Value {
    pub fn along(self, axis: Axis) -> f64 {
        match axis {
            Axis::X => self.x,
            Axis::Y => self.y,
        }
    }
}

/// A value as a translator gives it.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum Shown {
    Number(f64),
    Text(String),
}

impl fmt::Display for Shown {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => f.write_str(&crate::number::text(*number)),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// A value that could not be read or worked out, and why.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct ValueError(pub String);
