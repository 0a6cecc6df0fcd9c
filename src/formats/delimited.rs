//! CSV and TSV.

use super::ExportError;
use crate::axes::Axis;
use crate::number;
use crate::project::Table;

pub fn render(table: &Table, separator: u8) -> Result<Vec<u8>, ExportError> {
    let failed = |error: csv::Error| ExportError(error.to_string());
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    let (y_errors, x_errors) = (table.error_columns(Axis::Y), table.error_columns(Axis::X));
    let name = table.names_series.then_some("series");
    let errors = ["e1", "e2"].into_iter().take(y_errors).chain(["xe1", "xe2"].into_iter().take(x_errors));
    writer.write_record(name.into_iter().chain(["x", "y"]).chain(errors)).map_err(failed)?;
    for series in &table.series {
        for row in &series.rows {
            let errors =
                row.errors(Axis::Y).into_iter().take(y_errors).chain(row.errors(Axis::X).into_iter().take(x_errors));
            let cells = name.map(|_| series.name.clone()).into_iter().chain([row.text(Axis::X), row.text(Axis::Y)]);
            writer.write_record(cells.chain(errors.map(number::text))).map_err(failed)?;
        }
    }
    writer.into_inner().map_err(|error| ExportError(error.to_string()))
}
