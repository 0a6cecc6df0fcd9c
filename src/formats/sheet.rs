//! A table laid out in rows and columns, for CSV and XLSX.

use std::borrow::Cow;

use super::ExportError;
use crate::axes::{Axis, Shown};
use crate::project::csv_form::Layout;
use crate::project::{Row, Table};

/// Side by side, a long series among many short ones makes far more cells than there are values.
const MOST_CELLS: usize = 200_000_000;

#[derive(Clone)]
pub enum Cell<'a> {
    Empty,
    Number(f64),
    /// What a translator or a computed column gives.
    Text(&'a str),
    /// Of a series or a column.
    Name(Cow<'a, str>),
}

impl<'a> From<&'a Shown> for Cell<'a> {
    fn from(shown: &'a Shown) -> Self {
        match shown {
            Shown::Number(number) => Self::Number(*number),
            Shown::Text(text) if text.is_empty() => Self::Empty,
            Shown::Text(text) => Self::Text(text),
        }
    }
}

/// Hands over each row in turn, the header first.
pub fn each_row<'a>(
    table: &'a Table,
    layout: Layout,
    mut take: impl FnMut(&[Cell<'a>]) -> Result<(), ExportError>,
) -> Result<(), ExportError> {
    let [y_errors, x_errors] = [Axis::Y, Axis::X].map(|axis| table.error_columns(axis));
    let computed: Vec<_> = table.computed.iter().map(String::as_str).collect();
    let columns = [&["x", "y"], &["e1", "e2"][..y_errors], &["xe1", "xe2"][..x_errors], &computed].concat();
    let add = |cells: &mut Vec<Cell<'a>>, row: Option<&'a Row>| {
        let end = cells.len() + columns.len();
        if let Some(row) = row {
            cells.extend(row.shown.iter().map(Cell::from));
            for (axis, count) in [(Axis::Y, y_errors), (Axis::X, x_errors)] {
                cells.extend(row.errors(axis).into_iter().take(count).map(Cell::Number));
            }
            cells.extend(row.computed.iter().map(Cell::from));
        }
        cells.resize(end, Cell::Empty);
    };
    let mut cells = Vec::new();
    if layout == Layout::SideBySide && table.names_series {
        let height = table.series.iter().map(|series| series.rows.len()).max().unwrap_or(0);
        if height.saturating_mul(table.series.len() * columns.len()) > MOST_CELLS {
            return Err(ExportError(format!("side by side, the table has more than the limit of {MOST_CELLS} cells")));
        }
        for series in &table.series {
            cells.extend(columns.iter().map(|column| Cell::Name(format!("{} {column}", series.name).into())));
        }
        take(&cells)?;
        return (0..height).try_for_each(|index| {
            cells.clear();
            table.series.iter().for_each(|series| add(&mut cells, series.rows.get(index)));
            take(&cells)
        });
    }
    cells.extend(table.names_series.then_some("series").iter().chain(&columns).map(|&name| Cell::Name(name.into())));
    take(&cells)?;
    for series in &table.series {
        for row in &series.rows {
            cells.clear();
            cells.extend(table.names_series.then(|| Cell::Name(series.name.as_str().into())));
            add(&mut cells, Some(row));
            take(&cells)?;
        }
    }
    Ok(())
}
