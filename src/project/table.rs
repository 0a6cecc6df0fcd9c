//! The numbers that a project gives, with every doubt about them.

use super::{Data, ErrorBar, Point, Project, Series};
use crate::axes::{Axis, CalibrationError, Mapping, Shown, Value, ValueError};
use crate::geometry::Pixel;
use crate::number;

/// A point whose error is this many times that of the references gets a warning.
const MOST_LEVERAGE: f64 = 20.0;
/// So many rows, spread over a series, are checked against faults in the user's definitions.
const CHECKED_ROWS: usize = 200;
const MOST_ROWS: usize = 3_000_000;

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Table {
    pub series: Vec<SeriesTable>,
    pub warnings: Vec<String>,
    /// Whether each row starts with the name of its series.
    pub names_series: bool,
    /// The names of the computed columns.
    pub computed: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SeriesTable {
    pub name: String,
    pub rows: Vec<Row>,
}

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
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TableError {
    #[error("the axes are not calibrated: {0}")]
    Calibration(#[from] CalibrationError),
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("there are no points yet: trace a curve, or place points")]
    NoData,
    #[error("the series have more points than the limit of {} million in all", MOST_ROWS / 1_000_000)]
    TooLarge,
    #[error("{0}")]
    Columns(String),
}

impl Project {
    /// The values of every series that has any, with the computed columns and without the rows that the filter refuses.
    pub fn table(&self) -> Result<Table, TableError> {
        let filled: Vec<_> = self.series.iter().filter(|series| series.has_data()).collect();
        let mut table = Table { names_series: filled.len() > 1, warnings: self.warnings.clone(), ..Default::default() };
        let mut room = MOST_ROWS;
        for series in &filled {
            let (rows, warnings) = self.rows_of(series)?;
            room = room.checked_sub(rows.len()).ok_or(TableError::TooLarge)?;
            let owner = if table.names_series { format!("{}: ", series.name) } else { String::new() };
            table.warnings.extend(warnings.into_iter().map(|warning| format!("{owner}{warning}")));
            table.series.push(SeriesTable { name: series.name.clone(), rows });
        }
        if filled.is_empty() {
            return Err(TableError::NoData);
        }
        self.compute_columns(&mut table).map_err(TableError::Columns)?;
        Ok(table)
    }

    /// The values of one of this project's series, and the warnings that go with them.
    pub fn rows_of(&self, series: &Series) -> Result<(Vec<Row>, Vec<String>), TableError> {
        let mapping = self.mapping(self.calibration_of(series))?;
        let mut warnings: Vec<_> = mapping.quality(self.picture.size).warning.into_iter().collect();
        let rows: Vec<_> = match &series.data {
            Data::Empty => Vec::new(),
            Data::Points(points) => points.iter().map(|point| row(&mapping, *point, None)).collect::<Result<_, _>>()?,
            Data::Traced(traced) => {
                let selection = series.choice.apply(&traced.path, &mapping)?;
                warnings.extend(selection.warning);
                let rows = selection.points.iter().map(|chosen| row(&mapping, Point::new(chosen.at), chosen.exact_x));
                rows.collect::<Result<_, _>>()?
            }
        };
        let farthest = rows.iter().map(|row| (mapping.leverage(row.at), row.at)).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((leverage, at)) = farthest.filter(|(leverage, _)| *leverage > MOST_LEVERAGE) {
            warnings.push(format!(
                "the point at {at} is far outside the references, which makes their error {leverage:.0} times as large"
            ));
        }
        warnings.extend(doubts_about_definitions(&mapping, &rows));
        if series.trace_is_outdated() {
            warnings.push("the marks or controls have changed since the curve was traced".into());
        }
        warnings.extend(series.kept_warnings());
        Ok((rows, warnings))
    }
}

fn doubts_about_definitions(mapping: &Mapping, rows: &[Row]) -> impl Iterator<Item = String> {
    let checked = || rows.iter().step_by(rows.len().div_ceil(CHECKED_ROWS).max(1));
    let of_translator = |axis| {
        checked().filter(|_| mapping.is_translated(axis)).find_map(|row| {
            let worth = mapping.pixel_worth(row.at).ok()?.along(axis);
            mapping.doubt_about_translation(axis, row.value.along(axis), worth)
        })
    };
    let of_system = checked().find_map(|row| mapping.check_round_trip(row.at).err()).map(|error| error.0);
    [of_system, of_translator(Axis::X), of_translator(Axis::Y)].into_iter().flatten()
}

/// What a row holds for one axis.
struct Reading {
    value: f64,
    shown: Shown,
    worth: f64,
    errors: [Option<f64>; 2],
}

fn row(mapping: &Mapping, point: Point, exact_x: Option<f64>) -> Result<Row, ValueError> {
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
        Ok(Reading { value: number::rounded(value, resolution), shown, worth, errors })
    };
    let x = read(Axis::X, exact_x, point.x_error).map_err(placed)?;
    let y = read(Axis::Y, None, point.y_error).map_err(placed)?;
    let ([e1, e2], [xe1, xe2]) = (y.errors, x.errors);
    let (value, worth) = (Value { x: x.value, y: y.value }, Value { x: x.worth, y: y.worth });
    Ok(Row { value, shown: [x.shown, y.shown], at: point.at.rounded(), worth, e1, e2, xe1, xe2, computed: Vec::new() })
}

impl Table {
    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.series.iter().flat_map(|series| &series.rows)
    }

    /// How many error values every row gets along an axis: two if any bar is asymmetric, one if there is any bar at all.
    pub fn error_columns(&self, axis: Axis) -> usize {
        self.fullest_row(axis).map_or(0, |row| row.bar(axis).iter().flatten().count())
    }

    /// The row with the most error values along an axis.
    pub fn fullest_row(&self, axis: Axis) -> Option<&Row> {
        self.rows().max_by_key(|row| row.bar(axis).iter().flatten().count())
    }
}

impl Row {
    pub fn of(point: Point, mapping: &Mapping) -> Result<Self, ValueError> {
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
