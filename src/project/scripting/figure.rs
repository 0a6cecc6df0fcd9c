//! A project as code sees it: numbers as they are exported, and dates as milliseconds.

use crate::analysis::fit::{OF_A_TRACE, OF_X_ERRORS, Observations};
use crate::analysis::measure::Place;
use crate::axes::{Axis, Mapping, Mode, Shown, Value, ValueError};
use crate::doubt::Gravity;
use crate::geometry::Pixel;
use crate::number;
use crate::project::{Data, Project, Row, Series, TableError};

const AXES: [Axis; 2] = [Axis::X, Axis::Y];

/// The points of a series.
pub struct Numbers {
    pub rows: Vec<Row>,
    pub warnings: Vec<String>,
    pub is_traced: bool,
}

impl Project {
    pub fn numbers_of(&self, series: &Series) -> Result<Numbers, String> {
        if !series.has_data() {
            return Err(format!("`{}` has no points yet: trace a curve, or place points", series.name));
        }
        let (rows, own) = self.rows_of(series).map_err(|error| error.to_string())?;
        let own = own.iter().filter(|kept| kept.kind.gravity() > Gravity::Note).map(ToString::to_string);
        let shared = self.own_doubts().into_iter().filter(|doubt| !doubt.is_note());
        let warnings = own.chain(shared.map(|doubt| doubt.to_string())).collect();
        Ok(Numbers { rows, warnings, is_traced: matches!(series.data, Data::Traced(_)) })
    }
}

impl Numbers {
    pub fn along(&self, axis: Axis) -> Vec<f64> {
        self.rows.iter().map(|row| as_number(&row.shown[axis as usize], row.value.along(axis))).collect()
    }

    /// Upward and downward, if any point has a bar along this axis.
    pub fn errors(&self, axis: Axis) -> Option<[Vec<f64>; 2]> {
        let has_bars = self.rows.iter().any(|row| row.bar(axis)[0].is_some());
        has_bars.then(|| [0, 1].map(|end| self.rows.iter().map(|row| row.errors(axis)[end]).collect()))
    }

    /// With all that a fit of them must warn of.
    pub fn observations(&self, is_weighted: bool) -> (Observations, Vec<String>) {
        let mut data = Observations { x: self.along(Axis::X), y: self.along(Axis::Y), ..Default::default() };
        let mut warnings = self.warnings.clone();
        warnings.extend(self.errors(Axis::Y).filter(|_| is_weighted).and_then(|[up, down]| data.weigh_by(&up, &down)));
        warnings.extend(self.errors(Axis::X).map(|_| OF_X_ERRORS.into()));
        warnings.extend(self.is_traced.then(|| OF_A_TRACE.into()));
        warnings.extend(self.remarks_on_texts());
        (data, warnings)
    }

    pub fn remarks_on_texts(&self) -> impl Iterator<Item = String> {
        let is_text = |axis: &Axis| self.rows.iter().any(|row| matches!(row.shown[*axis as usize], Shown::Text(_)));
        AXES.into_iter().filter(is_text).map(|axis| {
            format!("{axis:?} is taken as the number behind its text, which for dates and times is in milliseconds")
        })
    }
}

fn as_number(shown: &Shown, untranslated: f64) -> f64 {
    if let Shown::Number(number) = shown { *number } else { untranslated }
}

/// Between the picture and the numbers of one calibration.
pub struct Figure {
    mapping: Mapping,
    /// Not so on polar axes, where a length or an area of values means nothing.
    pub(super) has_independent_axes: bool,
    /// For each axis, whether a translator turns its values into other numbers.
    is_converted: [bool; 2],
    /// The references, and the outermost points of the series.
    landmarks: Vec<Pixel>,
}

impl Figure {
    pub fn of(project: &Project, series: &Series) -> Result<Self, String> {
        let calibration = project.calibration_of(series);
        let mapping = project.mapping(calibration).map_err(|error| TableError::from(error).to_string())?;
        let mut landmarks: Vec<_> = match calibration.mode {
            Mode::ThreePoints => calibration.refs.iter().filter_map(|it| it.at).collect(),
            Mode::FourPoints => calibration.x_refs.iter().filter_map(|it| it.at).collect(),
        };
        let sample = landmarks.iter().find_map(|&at| mapping.value(at).ok()).unwrap_or_default();
        let gives_number = |axis| matches!(mapping.show(axis, sample.along(axis), 0.0), Ok(Shown::Number(_)));
        let is_converted = AXES.map(|axis| mapping.is_translated(axis) && gives_number(axis));
        let places: Vec<_> = match &series.data {
            Data::Empty => Vec::new(),
            Data::Traced(traced) => traced.path.clone(),
            Data::Points(points) => points.iter().map(|point| point.at).collect(),
        };
        let leftward = |a: &&Pixel, b: &&Pixel| a.x.total_cmp(&b.x);
        landmarks.extend([places.iter().min_by(leftward), places.iter().max_by(leftward)].into_iter().flatten());
        let system = project.environment().system(&calibration.axes).map(|(it, _)| it.has_independent_axes());
        Ok(Self { mapping, has_independent_axes: system.unwrap_or(false), is_converted, landmarks })
    }

    pub fn value(&self, at: Pixel) -> Result<Place, ValueError> {
        let value = self.mapping.value(at)?;
        let [x, y] = AXES.map(|axis| match value.along(axis) {
            plain if self.is_converted[axis as usize] => Ok(as_number(&self.mapping.show(axis, plain, 0.0)?, plain)),
            plain => Ok(plain),
        });
        Ok([x?, y?])
    }

    pub fn pixel(&self, place: Place) -> Result<Pixel, ValueError> {
        let [x, y] = AXES.map(|axis| match place[axis as usize] {
            shown if self.is_converted[axis as usize] => self.mapping.read(axis, &number::text(shown)),
            plain => Ok(plain),
        });
        self.mapping.pixel(Value { x: x?, y: y? })
    }

    /// The least and the greatest X of the landmarks, and whether the axis between them is nearer to logarithmic.
    pub fn x_range(&self) -> Option<(f64, f64, bool)> {
        let known: Vec<_> = self.landmarks.iter().filter_map(|&at| Some((self.value(at).ok()?[0], at))).collect();
        let by_x = |a: &&(f64, Pixel), b: &&(f64, Pixel)| a.0.total_cmp(&b.0);
        let (&(low, from), &(high, to)) = (known.iter().min_by(by_x)?, known.iter().max_by(by_x)?);
        let middle = self.value(from.lerp(to, 0.5)).ok()?[0];
        let is_logarithmic = low > 0.0 && (middle - (low * high).sqrt()).abs() < (middle - low.midpoint(high)).abs();
        (low < high).then_some((low, high, is_logarithmic))
    }
}
