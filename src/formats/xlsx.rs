//! A workbook, with the values on its first sheet and any warnings on a second.

use rust_xlsxwriter::{Format, Workbook};

use super::ExportError;
use super::serial_dates::SerialDates;
use super::sheet::{Cell, each_row};
use crate::axes::Shown;
use crate::project::{Project, SeriesTable, Table};

/// What a sheet can have.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: usize = 1 << 14;
/// The workbook is built in memory.
const MOST_CELLS: usize = 10_000_000;
/// In characters.
const LONGEST_TEXT: usize = 32_767;

/// The writer would refuse such a text without saying where it is.
fn check_lengths(table: &Table) -> Result<(), ExportError> {
    let is_long = |text: &str| text.len() > LONGEST_TEXT && text.chars().count() > LONGEST_TEXT;
    let has_long_text = |series: &&SeriesTable| {
        let mut cells = series.rows.iter().flat_map(|row| row.shown.iter().chain(&row.computed));
        is_long(&series.name) || cells.any(|cell| matches!(cell, Shown::Text(text) if is_long(text)))
    };
    let Some(SeriesTable { name, .. }) = table.series.iter().find(has_long_text) else { return Ok(()) };
    Err(ExportError(format!(
        "a text of `{name:.60}` is longer than the {LONGEST_TEXT} characters of a cell: export CSV"
    )))
}

pub fn render(project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
    check_lengths(table)?;
    let (dates, layout) = (SerialDates::of(project), project.csv_form.layout);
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
                Cell::Text(text) if let Some((count, format)) = dates.read(text) => {
                    sheet.set_column_width(column, format.len() as f64 + 2.0).and_then(|sheet| {
                        sheet.write_number_with_format(row, column, count, &Format::new().set_num_format(format))
                    })
                }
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
