//! Axes systems: how values are spread over a plane that is evenly divided.

use super::{Axis, Value, ValueError};

/// A point of the evenly divided plane, which differs from the picture only by shift, scale, turn and shear.
pub type Plane = [f64; 2];

#[derive(Clone, Copy)]
pub enum System {
    Cartesian { log_x: bool, log_y: bool },
    Polar,
}

const SYSTEMS: [(&str, System); 5] = [
    ("linear", System::Cartesian { log_x: false, log_y: false }),
    ("logx", System::Cartesian { log_x: true, log_y: false }),
    ("logy", System::Cartesian { log_x: false, log_y: true }),
    ("loglog", System::Cartesian { log_x: true, log_y: true }),
    ("polar-deg", System::Polar),
];

pub fn system_names() -> Vec<String> {
    SYSTEMS.iter().map(|(name, _)| name.to_string()).collect()
}

impl System {
    pub fn named(name: &str) -> Option<Self> {
        SYSTEMS.iter().find(|(known, _)| *known == name).map(|(_, system)| *system)
    }

    pub fn has_independent_axes(&self) -> bool {
        matches!(self, Self::Cartesian { .. })
    }

    pub fn to_plane(self, value: Value) -> Result<Plane, ValueError> {
        let spread = |log: bool, axis: Axis| match value.along(axis) {
            v if !log => Ok(v),
            v if v > 0.0 => Ok(v.log10()),
            0.0 => Err(ValueError(format!("zero is not on a log axis ({axis:?})"))),
            v => Err(ValueError(format!("{v} is not on a log axis ({axis:?})"))),
        };
        match self {
            Self::Cartesian { log_x, log_y } => Ok([spread(log_x, Axis::X)?, spread(log_y, Axis::Y)?]),
            Self::Polar => Ok([value.x * value.y.to_radians().cos(), value.x * value.y.to_radians().sin()]),
        }
    }

    pub fn to_value(self, [u, v]: Plane) -> Result<Value, ValueError> {
        let gather = |log: bool, at: f64| if log { 10f64.powf(at) } else { at };
        let value = match self {
            Self::Cartesian { log_x, log_y } => Value { x: gather(log_x, u), y: gather(log_y, v) },
            Self::Polar => Value { x: u.hypot(v), y: v.atan2(u).to_degrees().rem_euclid(360.0) },
        };
        let finite = value.x.is_finite() && value.y.is_finite();
        finite.then_some(value).ok_or_else(|| ValueError("the value is too large".into()))
    }
}
