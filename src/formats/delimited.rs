//! CSV and TSV.

use super::ExportError;
use crate::number;
use crate::project::Table;

pub fn render(table: &Table, separator: u8) -> Result<Vec<u8>, ExportError> {
    let failed = |error: csv::Error| ExportError(error.to_string());
    let mut writer = csv::WriterBuilder::new().delimiter(separator).from_writer(Vec::new());
    let columns = usize::from(table.series.len() == 1)..3 + table.error_columns();
    writer.write_record(&["series", "x", "y", "e1", "e2"][columns.clone()]).map_err(failed)?;
    for series in &table.series {
        for row in &series.rows {
            let [e1, e2] = row.errors();
            let [x, y, e1, e2] = [row.value.x, row.value.y, e1, e2].map(number::text);
            writer.write_record(&[&series.name, &x, &y, &e1, &e2][columns.clone()]).map_err(failed)?;
        }
    }
    writer.into_inner().map_err(|error| ExportError(error.to_string()))
}
