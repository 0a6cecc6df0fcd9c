//! Reading typed values, through an axis's translator if it has one.

use super::{Axis, AxisReference, CalibrationError, Environment, Translator, ValueError};
use crate::geometry::Pixel;

/// How the values of each axis are typed and shown.
pub struct Notation {
    pub translators: [Option<Translator>; 2],
    pub environment: Environment,
}

impl Notation {
    pub fn read(&self, axis: Axis, text: &str) -> Result<f64, ValueError> {
        match &self.translators[axis as usize] {
            Some(translator) => translator.read(text),
            None => self.environment.number(text),
        }
    }

    pub fn reference(&self, name: &str, axis: Axis, text: &str) -> Result<f64, CalibrationError> {
        if text.trim().is_empty() {
            return Err(CalibrationError::NoValue(name.into()));
        }
        self.read(axis, text).map_err(|cause| CalibrationError::BadValue { name: name.into(), cause })
    }

    pub fn placed(&self, name: &str, axis: Axis, reference: &AxisReference) -> Result<(Pixel, f64), CalibrationError> {
        let at = reference.at.ok_or_else(|| CalibrationError::NotPlaced(name.into()))?;
        Ok((at, self.reference(name, axis, &reference.value)?))
    }
}
