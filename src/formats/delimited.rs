//! CSV and TSV.

use super::cells::{guarded, guarded_value, quoted};
use super::sheet::{Cell, each_row};
use super::{ExportError, within_limit};
use crate::number;
use crate::project::Table;
use crate::project::csv_form::CsvForm;

pub fn render(table: &Table, form: &CsvForm, separator: char) -> Result<Vec<u8>, ExportError> {
    let (mut out, separator) = (String::new(), separator.to_string());
    each_row(table, form.layout, &mut |cells| {
        for (index, cell) in cells.iter().enumerate() {
            out.push_str(if index > 0 { &separator } else { "" });
            match cell {
                // Between blanks, nothing would not count as a cell.
                Cell::Empty => out.push_str(if separator == " " { "nan" } else { "" }),
                Cell::Number(number) if form.decimal_comma => {
                    out.push_str(&quoted(&number::text(*number).replace('.', ","), &separator));
                }
                Cell::Number(number) => out.push_str(&number::text(*number)),
                Cell::Text(text) => out.push_str(&quoted(&guarded_value(text), &separator)),
                Cell::Name(name) => out.push_str(&quoted(&guarded(name), &separator)),
            }
        }
        out.push('\n');
        within_limit(out.len())
    })?;
    Ok(out.into_bytes())
}
