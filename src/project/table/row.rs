//! The values of one point.

use super::Key;
use crate::axes::{Axis, Mapping, Shown, Value, ValueError};
use crate::geometry::Pixel;
use crate::number;
use crate::project::{ErrorBar, Point};

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Row {
    /// Before any translator.
    pub value: Value,
    /// X and Y as they are shown and exported.
    pub shown: [Shown; 2],
    pub at: Pixel,
    /// What a pixel is worth here, in the units of the exported numbers.
    pub worth: Value,
    /// The error upward, or both ways if there is no `e2`.
    pub e1: Option<f64>,
    /// The error downward, of an asymmetric bar.
    pub e2: Option<f64>,
    /// The same for a bar along X.
    pub xe1: Option<f64>,
    pub xe2: Option<f64>,
    /// One for each of the table's computed columns.
    pub computed: Vec<Shown>,
    /// What only some kinds of series have.
    pub further: Vec<(Key, Shown)>,
}

/// What a row holds for one axis.
struct Along {
    value: f64,
    shown: Shown,
    worth: f64,
    errors: [Option<f64>; 2],
}

pub(super) fn row(mapping: &Mapping, point: &Point, exact_x: Option<f64>) -> Result<Row, ValueError> {
    let placed = |error: ValueError| ValueError(format!("the point at {} has no value: {error}", point.at));
    let (value, worth) = (mapping.value(point.at).map_err(placed)?, mapping.pixel_worth(point.at)?);
    let read = |axis: Axis, exact: Option<f64>, bar: Option<ErrorBar>| {
        let (value, worth) = (exact.unwrap_or(value.along(axis)), worth.along(axis));
        let resolution = if exact.is_some() { 0.0 } else { worth * mapping.resolution };
        let shown = mapping.show(axis, value, resolution)?;
        // Where a translator gives numbers, distances are between those.
        let distance = |change: f64| match shown {
            Shown::Number(here) if mapping.is_translated(axis) => {
                match mapping.show(axis, value + change, resolution)? {
                    Shown::Number(there) => Ok((there - here).abs()),
                    Shown::Text(_) => {
                        Err(ValueError("the translator gives a number for it, and a text beside it".into()))
                    }
                }
            }
            _ => Ok(change.abs()),
        };
        let worth = distance(worth).unwrap_or(0.0);
        let error_to = |end| {
            Ok::<_, ValueError>(Some(number::rounded(
                distance(mapping.change(axis, point.at, end)?)?,
                worth * mapping.resolution,
            )))
        };
        let errors = match bar {
            None => [None, None],
            Some(ErrorBar::Symmetric(end)) => [error_to(end)?, None],
            // A calibration that was changed since may have turned the axis around.
            Some(ErrorBar::Asymmetric(down, up))
                if mapping.change(axis, point.at, down)? < mapping.change(axis, point.at, up)? =>
            {
                [error_to(up)?, error_to(down)?]
            }
            Some(ErrorBar::Asymmetric(up, down)) => [error_to(up)?, error_to(down)?],
        };
        Ok(Along { value: number::rounded(value, resolution), shown, worth, errors })
    };
    let x = read(Axis::X, exact_x, point.x_error).map_err(placed)?;
    let y = read(Axis::Y, None, point.y_error).map_err(placed)?;
    let ([e1, e2], [xe1, xe2]) = (y.errors, x.errors);
    let (value, worth) = (Value { x: x.value, y: y.value }, Value { x: x.worth, y: y.worth });
    Ok(Row { value, shown: [x.shown, y.shown], at: point.at.rounded(), worth, e1, e2, xe1, xe2, ..Row::plain(value) })
}

impl Row {
    /// Values that no picture gave.
    pub fn plain(value: Value) -> Self {
        let (shown, at, worth) = ([value.x, value.y].map(Shown::Number), Pixel::default(), Value::default());
        Self {
            value,
            shown,
            at,
            worth,
            e1: None,
            e2: None,
            xe1: None,
            xe2: None,
            computed: Vec::new(),
            further: Vec::new(),
        }
    }

    pub fn get(&self, key: Key) -> Option<&Shown> {
        self.further.iter().find(|(own, _)| *own == key).map(|(_, shown)| shown)
    }

    /// The name of its category on an axis, or the text that a translator gives.
    pub fn label(&self, axis: Axis) -> Option<&str> {
        match (&self.shown[axis as usize], self.get(Key::name_on(axis))) {
            (Shown::Text(text), _) | (_, Some(Shown::Text(text))) => Some(text),
            _ => None,
        }
    }

    pub fn of(point: &Point, mapping: &Mapping) -> Result<Self, ValueError> {
        row(mapping, point, None)
    }

    /// A value as it is exported to CSV.
    pub fn text(&self, axis: Axis) -> String {
        self.shown[axis as usize].to_string()
    }

    /// The error upward and, of an asymmetric bar, the one downward.
    pub fn bar(&self, axis: Axis) -> [Option<f64>; 2] {
        match axis {
            Axis::X => [self.xe1, self.xe2],
            Axis::Y => [self.e1, self.e2],
        }
    }

    /// The errors upward and downward, which are zero where there is no bar.
    pub fn errors(&self, axis: Axis) -> [f64; 2] {
        let [up, down] = self.bar(axis);
        [up, down.or(up)].map(|error| error.unwrap_or(0.0))
    }
}
