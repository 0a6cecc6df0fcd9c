//! A calibration worked out: the map between pixels and values.

use super::fit::Fit;
use super::notation::Notation;
use super::pieces::{Gap, Pieces};
use super::{
    Axis, Calibration, Environment, Kind, Mode, Quality, References, Shown, System, Translator, Value, ValueError,
};
use crate::geometry::{Pixel, Size};
use crate::number;
use crate::picture::prepare::Warp;

/// A place that comes back from its values this many pixels away shows that the system is wrong.
const ROUND_TRIP_SLACK: f64 = 0.05;
/// A translator may round a value by this many pixels without a warning.
const TRANSLATION_SLACK: f64 = 2.0;
/// Values are rounded to this share of a pixel, or finer: well beyond what any picture holds.
const USUAL_RESOLUTION: f64 = 0.002;
/// The same with `all_digits`, which cuts off only the noise of the arithmetic.
const FINEST_RESOLUTION: f64 = 1e-9;
/// How much longer one direction may be than another, in a system with equal scales.
const DOUBTFUL_STRETCH: f64 = 1.06;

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
    #[error("references {0} and {1} are out of order: the values of an axis must all rise or all fall")]
    OutOfOrder(String, String),
    #[error("only linear and log axes can have more than two references or a gap, and `{0}` cannot")]
    NoPieces(String),
    #[error("the log axis {0} needs two references on one side of zero")]
    NoLogPiece(Axis),
    #[error("each gap of the {0} axis must lie between two references, with no other gap there")]
    StrayGap(Axis),
    #[error("reference {0} is alone on its side of a gap, and a scale needs two")]
    AloneBesideGap(String),
    #[error("the {0} axis has more than the limit of {most} references or gaps", most = References::MOST)]
    TooMany(Axis),
    #[error("the corners of the frame must go round it, with the references near it")]
    BadFrame,
    /// The code of the system or of a translator is at fault.
    #[error("{0}")]
    Definition(String),
}

pub struct Mapping {
    system: System,
    notation: Notation,
    fit: Fit,
    /// Where an axis is in pieces, these take the place of the system.
    pieces: Option<[Pieces; 2]>,
    has_independent_axes: bool,
    /// The share of a pixel to which exported values are rounded.
    pub resolution: f64,
}

impl Mapping {
    /// With only the built-in definitions.
    #[cfg(test)]
    pub fn new(calibration: &Calibration) -> Result<Self, CalibrationError> {
        Self::within(calibration, &Environment::default())
    }

    pub fn within(calibration: &Calibration, environment: &Environment) -> Result<Self, CalibrationError> {
        let name = &calibration.axes;
        let (definition, layer) = environment.system(name).ok_or_else(|| {
            let known = environment.layers.names(Kind::System).into_iter().map(String::from).collect();
            CalibrationError::UnknownSystem { name: name.clone(), known }
        })?;
        let has_independent_axes = definition.has_independent_axes();
        if calibration.mode == Mode::FourPoints && !has_independent_axes {
            return Err(CalibrationError::NeedsThreePoints(name.clone()));
        }
        let mut system = System::new(definition, layer, environment).map_err(CalibrationError::Definition)?;
        let translator = |choice| Translator::chosen(choice, environment).map_err(CalibrationError::Definition);
        let translators = [translator(&calibration.x_translator)?, translator(&calibration.y_translator)?];
        let notation = Notation { translators, environment: environment.clone() };
        let seen =
            calibration.perspective.map(|corners| square_on(calibration, corners).ok_or(CalibrationError::BadFrame));
        let seen = seen.transpose()?;
        let calibration = seen.as_ref().map_or(calibration, |(calibration, _)| calibration);
        let (mut fit, pieces) = match calibration.mode {
            _ if calibration.is_in_pieces() => {
                Fit::in_pieces(&notation, calibration).map(|(fit, pieces)| (fit, Some(pieces)))?
            }
            Mode::ThreePoints => (Fit::through_three(&mut system, &notation, calibration)?, None),
            Mode::FourPoints => (Fit::through_four(&mut system, &notation, calibration)?, None),
        };
        fit.lens = seen.as_ref().map(|(_, warp)| [*warp, warp.inverse()]);
        let resolution = if calibration.all_digits { FINEST_RESOLUTION } else { USUAL_RESOLUTION };
        let mapping = Self { system, notation, fit, pieces, has_independent_axes, resolution };
        for &value in mapping.fit.given.iter().filter(|_| !mapping.system.is_built_in) {
            let checked = mapping.pixel(value).and_then(|at| mapping.check_round_trip(at));
            checked.map_err(|error| CalibrationError::Definition(error.0))?;
        }
        Ok(mapping)
    }

    pub fn value(&self, at: Pixel) -> Result<Value, ValueError> {
        let plane = self.fit.plane(at);
        match &self.pieces {
            Some([x, y]) => Ok(Value { x: x.value(plane[0])?, y: y.value(plane[1])? }),
            None => self.system.to_value(plane),
        }
    }

    pub fn pixel(&self, value: Value) -> Result<Pixel, ValueError> {
        let at = self.fit.pixel(match &self.pieces {
            Some([x, y]) => [x.position(value.x)?, y.position(value.y)?],
            None => self.system.to_plane(value)?,
        });
        (at.x, at.y).try_into().map_err(|_| ValueError("that value is too far outside the picture".into()))
    }

    pub fn is_in_pieces(&self) -> bool {
        self.pieces.is_some()
    }

    /// How many gaps of each axis come before a place, unless it lies in one.
    pub fn part(&self, at: Pixel) -> Result<[usize; 2], Gap> {
        let Some([x, y]) = &self.pieces else { return Ok([0; 2]) };
        let plane = self.fit.plane(at);
        Ok([x.part(plane[0])?, y.part(plane[1])?])
    }

    /// The stretches of a path that touch no gap.
    pub fn unbroken<'a>(&self, path: &'a [Pixel]) -> Vec<&'a [Pixel]> {
        path.chunk_by(|a, b| self.part(*a) == self.part(*b)).filter(|run| self.part(run[0]).is_ok()).collect()
    }

    /// For axes in pieces: the round values of each piece, as far as these places reach.
    pub fn round_values(&self, axis: Axis, places: &[Pixel]) -> Option<Vec<f64>> {
        let positions = || places.iter().map(|&at| self.fit.plane(at)[axis as usize]);
        let within = [positions().reduce(f64::min)?, positions().reduce(f64::max)?];
        Some(self.pieces.as_ref()?[axis as usize].round_values(within))
    }

    /// Fails if the expressions of a system that is not built in are not each other's inverse at this place.
    pub fn check_round_trip(&self, at: Pixel) -> Result<(), ValueError> {
        if self.system.is_built_in {
            return Ok(());
        }
        let value = self.value(at)?;
        match self.pixel(value)?.distance(at) {
            ..=ROUND_TRIP_SLACK => Ok(()),
            miss => Err(ValueError(format!(
                "the expressions of `{}` are not each other's inverse: {at} reads as {}, which lies {miss:.1} px away",
                self.system.definition.name,
                self.system.named(value)
            ))),
        }
    }

    /// How much a value changes on the way from one place to another, without the jump where an angle wraps around.
    pub fn change(&self, axis: Axis, from: Pixel, to: Pixel) -> Result<f64, ValueError> {
        const HALVINGS: usize = 40;
        let sample = |at: Pixel| Ok::<_, ValueError>((at, self.value(at)?.along(axis)));
        let (mut near, mut far) = (sample(from)?, sample(to)?);
        let whole = far.1 - near.1;
        if self.has_independent_axes {
            return Ok(whole);
        }
        for _ in 0..HALVINGS {
            let middle = sample(near.0.lerp(far.0, 0.5))?;
            if (middle.1 - near.1).abs() > (far.1 - middle.1).abs() { far = middle } else { near = middle }
        }
        Ok(whole - (far.1 - near.1))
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
    pub fn read(&self, axis: Axis, text: &str) -> Result<f64, ValueError> {
        self.notation.read(axis, text)
    }

    /// Reads a plain number, such as a distance, as a person typed it.
    pub fn read_number(&self, text: &str) -> Result<f64, ValueError> {
        self.notation.environment.number(text)
    }

    pub fn is_translated(&self, axis: Axis) -> bool {
        self.notation.translators[axis as usize].is_some()
    }

    /// A value in its translated form, with the digits that go with this resolution of the untranslated one.
    pub fn show(&self, axis: Axis, value: f64, resolution: f64) -> Result<Shown, ValueError> {
        let Some(translator) = &self.notation.translators[axis as usize] else {
            return Ok(Shown::Number(number::rounded(value, resolution)));
        };
        Ok(match translator.show(value)? {
            Shown::Number(shown) if let Ok(Shown::Number(next)) = translator.show(value + resolution) => {
                // Never coarse, since the difference may be one step of a translator that rounds.
                Shown::Number(number::rounded(
                    shown,
                    (next - shown).abs().clamp(shown.abs() * 1e-14, shown.abs() * 1e-6),
                ))
            }
            shown => shown,
        })
    }

    /// Why the translated form of this value misleads, if it does. `worth` is that of a pixel.
    pub fn doubt_about_translation(&self, axis: Axis, value: f64, worth: f64) -> Option<String> {
        let translator = self.notation.translators[axis as usize].as_ref()?;
        let shown = translator.show(value).ok()?;
        let back = translator.read(&shown.to_string()).ok()?;
        let pixels = (back - value).abs() / worth;
        if pixels <= TRANSLATION_SLACK {
            return None;
        }
        let again = translator.show(back).ok()?;
        if again != shown {
            return Some(format!(
                "the expressions of the {axis:?} translator are not each other's inverse: {shown} comes back as {again}"
            ));
        }
        // A form that comes round again, as the time of day does, reads back far away but has lost no detail.
        let toward_back = value + (back - value).signum() * worth * TRANSLATION_SLACK;
        let is_coarse =
            [toward_back, 2.0 * value - toward_back].map(|near| translator.show(near).is_ok_and(|near| near == shown));
        is_coarse.contains(&true).then(|| {
            format!("the {axis:?} translator is coarser than the picture: {shown} is {pixels:.0} px from its point")
        })
    }

    /// The values at this place as a person reads them, to about a tenth of a pixel.
    pub fn describe(&self, at: Pixel) -> Result<[String; 2], ValueError> {
        let (value, worth) = (self.value(at)?, self.pixel_worth(at)?);
        let text = |axis| self.show(axis, value.along(axis), worth.along(axis) / 3.0).map(|shown| shown.to_string());
        Ok([text(Axis::X)?, text(Axis::Y)?])
    }

    pub fn quality(&self, picture: Size) -> Quality {
        let [u, v] = self.fit.gradient.map(|gradient| gradient * (1.0 / gradient.x.hypot(gradient.y)));
        let slant = self.has_independent_axes.then(|| u.dot(v).abs().min(1.0).asin().to_degrees());
        let quality = self.fit.anchors.quality(picture, slant);
        match self.doubt_about_system() {
            Some(doubt) if quality.warning.is_none() => Quality { score: quality.score.min(0.5), warning: Some(doubt) },
            _ => quality,
        }
    }

    fn doubt_about_system(&self) -> Option<String> {
        let (definition, stretch) = (&self.system.definition, self.fit.stretch());
        if definition.equal_scales && stretch > DOUBTFUL_STRETCH {
            let hint = if definition.limits.is_empty() { "check their values" } else { &definition.limits };
            return Some(format!(
                "the references stretch `{}` {stretch:.2} times in one direction: {hint}",
                definition.name
            ));
        }
        let [right, down] = [self.fit.gradient[0].x, self.fit.gradient[0].y];
        if self.notation.translators[0].as_ref().is_some_and(Translator::comes_round) && right < -down.abs() {
            return Some(
                "time runs to the left: past midnight type hours like 30:00, and past New Year whole dates".into(),
            );
        }
        // Angles may come back a turn away, so only independent axes can be held to this.
        self.fit.given.iter().filter(|_| self.has_independent_axes).find_map(|&given| {
            let at = self.pixel(given).ok()?;
            let (back, worth) = (self.value(at).ok()?, self.pixel_worth(at).ok()?);
            let differs = (back.x - given.x).abs() > worth.x || (back.y - given.y).abs() > worth.y;
            differs.then(|| {
                format!("the reference {} reads back as {}", self.system.named(given), self.system.named(back))
            })
        })
    }

    /// By how many pixels this place's value can be off for each pixel that the references are.
    pub fn leverage(&self, at: Pixel) -> f64 {
        self.fit.anchors.leverage(at)
    }
}

/// The calibration as it would be on the picture seen square on, and the way there.
fn square_on(calibration: &Calibration, corners: [Pixel; 4]) -> Option<(Calibration, Warp)> {
    let (mut moved, warp) = (calibration.clone(), Warp::square_on(corners)?);
    moved.marks_mut().try_for_each(|at| warp.apply(*at).map(|new| *at = new))?;
    Some((moved, warp))
}
