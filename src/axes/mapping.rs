//! A calibration worked out: the map between pixels and values.

use super::quality::{Anchors, Quality};
use super::system::{Plane, System};
use super::{Axis, AxisReference, Calibration, Mode, Value, ValueError, system_names};
use crate::geometry::{Pixel, Size};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CalibrationError {
    #[error("there is no axes system `{name}`; there are {}", known.join(", "))]
    UnknownSystem { name: String, known: Vec<String> },
    #[error("reference {0} is not placed yet")]
    NotPlaced(String),
    #[error("reference {0} has no value yet")]
    NoValue(String),
    #[error("reference {name}: {cause}")]
    BadValue { name: String, cause: ValueError },
    #[error("references {0} and {1} are too close together")]
    TooClose(String, String),
    #[error("the references are on one line")]
    MarksInLine,
    #[error("the references' values are on one line")]
    ValuesInLine,
    #[error("references {0} and {1} have the same value")]
    SameValue(String, String),
    #[error("the axes of `{0}` depend on each other, so one value says nothing about a place: use three references")]
    NeedsThreePoints(String),
}

/// The plane is `base + gradient · (pixel - origin)`, axis by axis.
pub struct Mapping {
    system: System,
    anchors: Anchors,
    origin: Pixel,
    base: Plane,
    gradient: [Pixel; 2],
}

impl Mapping {
    pub fn new(calibration: &Calibration) -> Result<Self, CalibrationError> {
        let name = &calibration.axes;
        let unknown = || CalibrationError::UnknownSystem { name: name.clone(), known: system_names() };
        let system = System::named(name).ok_or_else(unknown)?;
        match calibration.mode {
            Mode::ThreePoints => Self::through_three(system, calibration),
            Mode::FourPoints if system.has_independent_axes() => Self::through_four(system, calibration),
            Mode::FourPoints => Err(CalibrationError::NeedsThreePoints(name.clone())),
        }
    }

    fn through_three(system: System, calibration: &Calibration) -> Result<Self, CalibrationError> {
        let (mut at, mut plane) = ([Pixel::default(); 3], [[0.0; 2]; 3]);
        for (index, reference) in calibration.refs.iter().enumerate() {
            let name = (index + 1).to_string();
            at[index] = reference.at.ok_or_else(|| CalibrationError::NotPlaced(name.clone()))?;
            let value = Value { x: typed(&name, &reference.x)?, y: typed(&name, &reference.y)? };
            plane[index] = system.to_plane(value).map_err(|cause| CalibrationError::BadValue { name, cause })?;
        }
        let anchors = Anchors::three(at)?;
        let rise = |axis: usize| [plane[1][axis] - plane[0][axis], plane[2][axis] - plane[0][axis]];
        let ([u1, u2], [v1, v2]) = (rise(0), rise(1));
        // Each axis is scaled by itself, since their units may be many decades apart.
        let sine = (u1 / u1.hypot(u2)) * (v2 / v1.hypot(v2)) - (u2 / u1.hypot(u2)) * (v1 / v1.hypot(v2));
        if sine.is_nan() || sine.abs() < 1e-9 {
            return Err(CalibrationError::ValuesInLine);
        }
        let [first, second] = anchors.duals();
        let gradient = [first * u1 + second * u2, first * v1 + second * v2];
        Ok(Self { system, anchors, origin: at[0], base: plane[0], gradient })
    }

    fn through_four(system: System, calibration: &Calibration) -> Result<Self, CalibrationError> {
        let read = |name: &str, reference: &AxisReference| {
            Ok((reference.at.ok_or_else(|| CalibrationError::NotPlaced(name.into()))?, typed(name, &reference.value)?))
        };
        let xs = [read("X1", &calibration.x_refs[0])?, read("X2", &calibration.x_refs[1])?];
        let ys = [read("Y1", &calibration.y_refs[0])?, read("Y2", &calibration.y_refs[1])?];
        let spread = |index: usize| {
            let name = format!("X{0} or Y{0}", index + 1);
            let value = Value { x: xs[index].1, y: ys[index].1 };
            system.to_plane(value).map_err(|cause| CalibrationError::BadValue { name, cause })
        };
        let (first, second) = (spread(0)?, spread(1)?);
        let anchors = Anchors::four(xs.map(|x| x.0), ys.map(|y| y.0))?;
        if let Some((_, letter)) = [(0, 'X'), (1, 'Y')].into_iter().find(|&(axis, _)| first[axis] == second[axis]) {
            return Err(CalibrationError::SameValue(format!("{letter}1"), format!("{letter}2")));
        }
        let duals = anchors.duals();
        let gradient = [0, 1].map(|axis| duals[axis] * (second[axis] - first[axis]));
        let origin = xs[0].0;
        let base = [first[0], first[1] + gradient[1].dot(origin - ys[0].0)];
        Ok(Self { system, anchors, origin, base, gradient })
    }

    pub fn value(&self, at: Pixel) -> Result<Value, ValueError> {
        self.system.to_value([0, 1].map(|axis| self.base[axis] + self.gradient[axis].dot(at - self.origin)))
    }

    pub fn pixel(&self, value: Value) -> Result<Pixel, ValueError> {
        let plane = self.system.to_plane(value)?;
        let lengths = self.gradient.map(|gradient| gradient.x.hypot(gradient.y));
        let [along_u, along_v] = [0, 1].map(|axis| self.gradient[axis] * (1.0 / lengths[axis]));
        let [u, v] = [0, 1].map(|axis| (plane[axis] - self.base[axis]) / lengths[axis]);
        let at = self.origin + (along_u.normal() * v - along_v.normal() * u) * (1.0 / along_u.cross(along_v));
        (at.x, at.y).try_into().map_err(|_| ValueError("that value is too far outside the picture".into()))
    }

    /// What one pixel is worth at this place, in the units of each axis.
    pub fn pixel_worth(&self, at: Pixel) -> Result<Value, ValueError> {
        const STEP: f64 = 0.25;
        let here = self.value(at)?;
        // The smaller of two sides, since an angle may wrap around on one of them.
        let slope = |step: Pixel| {
            let sides = [at + step, at - step].map(|near| self.value(near).ok());
            let least =
                |axis| sides.iter().flatten().map(|side| (side.along(axis) - here.along(axis)).abs()).reduce(f64::min);
            [Axis::X, Axis::Y].map(|axis| least(axis).unwrap_or(0.0) / STEP)
        };
        let (across, down) = (slope(Pixel::new(STEP, 0.0)), slope(Pixel::new(0.0, STEP)));
        Ok(Value { x: across[0].hypot(down[0]), y: across[1].hypot(down[1]) })
    }

    /// Reads a value of this axis as a person typed it.
    pub fn read(&self, _axis: Axis, text: &str) -> Result<f64, ValueError> {
        number(text)
    }

    /// Reads a plain number, such as a distance, as a person typed it.
    pub fn read_number(&self, text: &str) -> Result<f64, ValueError> {
        number(text)
    }

    /// The values at this place as a person reads them, to about a tenth of a pixel.
    pub fn describe(&self, at: Pixel) -> Result<[String; 2], ValueError> {
        let (value, worth) = (self.value(at)?, self.pixel_worth(at)?);
        Ok([Axis::X, Axis::Y]
            .map(|axis| crate::number::text(crate::number::rounded(value.along(axis), worth.along(axis) / 3.0))))
    }

    pub fn quality(&self, picture: Size) -> Quality {
        let [u, v] = self.gradient.map(|gradient| gradient * (1.0 / gradient.x.hypot(gradient.y)));
        let slant = self.system.has_independent_axes().then(|| u.dot(v).abs().min(1.0).asin().to_degrees());
        self.anchors.quality(picture, slant)
    }

    /// By how many pixels this place's value can be off for each pixel that the references are.
    pub fn leverage(&self, at: Pixel) -> f64 {
        self.anchors.leverage(at)
    }
}

fn number(text: &str) -> Result<f64, ValueError> {
    let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| ValueError(format!("`{text}` is not a number")))
}

fn typed(name: &str, text: &str) -> Result<f64, CalibrationError> {
    if text.trim().is_empty() {
        return Err(CalibrationError::NoValue(name.into()));
    }
    number(text).map_err(|cause| CalibrationError::BadValue { name: name.into(), cause })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::axes::Reference;

    fn three(axes: &str, refs: [(f64, f64, &str, &str); 3]) -> Result<Mapping, CalibrationError> {
        let refs = refs.map(|(px, py, x, y)| Reference { at: Some(Pixel::new(px, py)), x: x.into(), y: y.into() });
        Mapping::new(&Calibration { axes: axes.into(), mode: Mode::ThreePoints, refs, ..Default::default() })
    }

    fn four(axes: &str, refs: [(f64, f64, &str); 4]) -> Result<Mapping, CalibrationError> {
        let [x1, x2, y1, y2] =
            refs.map(|(x, y, value)| AxisReference { at: Some(Pixel::new(x, y)), value: value.into() });
        Mapping::new(&Calibration { axes: axes.into(), x_refs: [x1, x2], y_refs: [y1, y2], ..Default::default() })
    }

    fn assert_maps(mapping: &Mapping, at: (f64, f64), x: f64, y: f64) {
        let at = Pixel::new(at.0, at.1);
        let value = mapping.value(at).unwrap();
        assert!((value.x / x - 1.0).abs() < 1e-9 && (value.y / y - 1.0).abs() < 1e-9, "{value:?}");
        assert!(mapping.pixel(value).unwrap().distance(at) < 1e-6);
    }

    #[test]
    fn three_references_fix_linear_log_and_polar_axes() {
        let refs = [(0.0, 200.0, "1", "1e-19"), (200.0, 200.0, "100", "1e-19"), (0.0, 0.0, "1", "1e-17")];
        assert_maps(&three("linear", refs).unwrap(), (100.0, 100.0), 50.5, 5.05e-18);
        assert_maps(&three("loglog", refs).unwrap(), (100.0, 100.0), 10.0, 1e-18);
        let polar = three("polar-deg", [(200.0, 100.0, "4", "0"), (100.0, 0.0, "4", "90"), (0.0, 100.0, "4", "180")]);
        assert_maps(&polar.unwrap(), (100.0, 150.0), 2.0, 270.0);
    }

    #[test]
    fn four_references_follow_a_tilt() {
        let mapping = four("linear", [(100.0, 310.0, "1"), (300.0, 330.0, "3"), (10.0, 200.0, "1"), (30.0, 0.0, "3")]);
        assert_maps(&mapping.unwrap(), (220.0, 120.0), 2.0, 2.0);
    }

    #[test]
    fn useless_references_are_refused_with_the_reason() {
        let message = |result: Result<Mapping, CalibrationError>| result.err().unwrap().to_string();
        let in_line = three("linear", [(0.0, 0.0, "0", "0"), (50.0, 50.0, "1", "0"), (99.0, 99.0, "0", "1")]);
        assert_eq!(message(in_line), "the references are on one line");
        let values = three("linear", [(0.0, 0.0, "0", "0"), (50.0, 0.0, "1", "1"), (0.0, 99.0, "2", "2")]);
        assert_eq!(message(values), "the references' values are on one line");
        let close = four("linear", [(0.0, 0.0, "0"), (1.0, 0.0, "1"), (0.0, 0.0, "0"), (0.0, 90.0, "1")]);
        assert_eq!(message(close), "references X1 and X2 are too close together");
        let square = [(0.0, 0.0, "1"), (90.0, 0.0, "2"), (0.0, 0.0, "0"), (0.0, 90.0, "1")];
        assert!(message(four("logy", square)).contains("zero"));
        assert!(message(four("polar-deg", square)).contains("use three references"));
    }

    #[test]
    fn quality_falls_as_references_close_in_or_slant() {
        let size = Size { width: 800, height: 600 };
        let rate = |span: f64, slant: f64| {
            let refs = [(50.0, 500.0, "0"), (50.0 + span, 500.0, "1"), (50.0, 500.0, "0"), (50.0 + slant, 100.0, "1")];
            four("linear", refs).unwrap().quality(size)
        };
        assert_eq!(rate(600.0, 0.0), Quality { score: 1.0, warning: None });
        assert!(rate(12.0, 0.0).score < 0.2 && rate(12.0, 0.0).warning.unwrap().contains("close"));
        assert!(rate(600.0, 200.0).warning.unwrap().contains("right angle"));
    }
}
