//! The numbers that a project gives, with every doubt about them.

use super::{Data, ErrorBar, Point, Project, Series};
use crate::axes::{CalibrationError, Mapping, Value, ValueError};
use crate::geometry::Pixel;
use crate::number;

/// Values are rounded to this share of a pixel, or finer: well beyond what any picture holds.
const RESOLUTION: f64 = 0.002;
/// A point whose error is this many times that of the references gets a warning.
const MOST_LEVERAGE: f64 = 20.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub series: Vec<SeriesTable>,
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SeriesTable {
    pub name: String,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Row {
    pub value: Value,
    pub at: Pixel,
    /// The error upward, or both ways if there is no `e2`.
    pub e1: Option<f64>,
    /// The error downward, of an asymmetric bar.
    pub e2: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TableError {
    #[error("the axes are not calibrated: {0}")]
    Calibration(#[from] CalibrationError),
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("there are no points yet: trace a curve, or place points")]
    NoData,
}

impl Project {
    /// The values of every series that has any.
    pub fn table(&self) -> Result<Table, TableError> {
        let filled: Vec<_> = self.series.iter().filter(|series| series.data != Data::Empty).collect();
        let mut table = Table::default();
        for series in &filled {
            let (rows, warnings) = self.rows_of(series)?;
            let owner = if filled.len() > 1 { format!("{}: ", series.name) } else { String::new() };
            table.warnings.extend(warnings.into_iter().map(|warning| format!("{owner}{warning}")));
            table.series.push(SeriesTable { name: series.name.clone(), rows });
        }
        if filled.is_empty() { Err(TableError::NoData) } else { Ok(table) }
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
        if series.trace_is_outdated() {
            warnings.push("the marks or controls have changed since the curve was traced".into());
        }
        warnings.extend(series.doubts.iter().map(ToString::to_string));
        Ok((rows, warnings))
    }
}

fn row(mapping: &Mapping, point: Point, exact_x: Option<f64>) -> Result<Row, ValueError> {
    let placed = |error: ValueError| ValueError(format!("the point at {} has no value: {error}", point.at));
    let (value, worth) = (mapping.value(point.at).map_err(placed)?, mapping.pixel_worth(point.at)?);
    let error_to = |end: Pixel| {
        let error = (mapping.value(end).map_err(placed)?.y - value.y).abs();
        Ok(Some(number::rounded(error, worth.y * RESOLUTION)))
    };
    let (e1, e2) = match point.y_error {
        None => (None, None),
        Some(ErrorBar::Symmetric(end)) => (error_to(end)?, None),
        Some(ErrorBar::Asymmetric(up, down)) => (error_to(up)?, error_to(down)?),
    };
    let x = exact_x.unwrap_or_else(|| number::rounded(value.x, worth.x * RESOLUTION));
    Ok(Row { value: Value { x, y: number::rounded(value.y, worth.y * RESOLUTION) }, at: point.at.rounded(), e1, e2 })
}

impl Table {
    /// How many error values every row gets: two if any bar is asymmetric, one if there is any bar at all.
    pub fn error_columns(&self) -> usize {
        let rows = self.series.iter().flat_map(|series| &series.rows);
        rows.map(|row| usize::from(row.e1.is_some()) + usize::from(row.e2.is_some())).max().unwrap_or(0)
    }
}

impl Row {
    /// The errors upward and downward, which are zero where there is no bar.
    pub fn errors(&self) -> [f64; 2] {
        [self.e1, self.e2.or(self.e1)].map(|error| error.unwrap_or(0.0))
    }
}
