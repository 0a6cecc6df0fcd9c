//! A workbook, with the values on its first sheet and any warnings on a second.

use rust_xlsxwriter::{Format, Workbook};

use super::ExportError;
use super::sheet::{Cell, each_row};
use crate::project::Table;
use crate::project::csv_form::Layout;

/// What a sheet can have.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
/// The workbook is built in memory.
const MOST_CELLS: usize = 10_000_000;

pub fn render(table: &Table, layout: Layout) -> Result<Vec<u8>, ExportError> {
    let (mut workbook, bold, mut row) = (Workbook::new(), Format::new().set_bold(), 0);
    let sheet = workbook.add_worksheet();
    sheet.set_name("values").and_then(|sheet| sheet.set_freeze_panes(1, 0)).map_err(ExportError::of)?;
    each_row(table, layout, |cells| {
        if row == MOST_ROWS || cells.len() > MOST_COLUMNS || row as usize * cells.len() > MOST_CELLS {
            return Err(ExportError(format!(
                "a sheet holds at most {MOST_ROWS} rows, {MOST_COLUMNS} columns and {MOST_CELLS} cells: export CSV"
            )));
        }
        for (cell, column) in cells.iter().zip(0..) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(number) => sheet.write_number(row, column, *number),
                Cell::Name(name) if row == 0 => sheet.write_string_with_format(row, column, name.as_ref(), &bold),
                Cell::Name(name) => sheet.write_string(row, column, name.as_ref()),
                Cell::Text(text) => sheet.write_string(row, column, *text),
            }
            .map_err(ExportError::of)?;
        }
        row += 1;
        Ok(())
    })?;
    if !table.warnings.is_empty() {
        let sheet = workbook.add_worksheet().set_name("warnings");
        sheet.and_then(|sheet| sheet.write_column(0, 0, &table.warnings)).map_err(ExportError::of)?;
    }
    workbook.save_to_buffer().map_err(ExportError::of)
}
