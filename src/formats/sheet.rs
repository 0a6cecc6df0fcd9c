//! A table laid out in rows and columns, for CSV and XLSX.

use std::borrow::Cow;

use super::{ExportError, matrix, tidy};
use crate::axes::{Axis, Shown};
use crate::project::csv_form::Layout;
use crate::project::{Facts, Key, Row, SeriesTable, Table};

/// Side by side, a long series among many short ones makes far more cells than there are values.
pub const MOST_CELLS: usize = 200_000_000;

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

impl<'a> Cell<'a> {
    pub fn name(name: impl Into<Cow<'a, str>>) -> Self {
        Some(name.into()).filter(|name| !name.is_empty()).map_or(Self::Empty, Self::Name)
    }
}

/// Takes the cells of one row.
pub type Taker<'t, 'a> = &'t mut dyn FnMut(&[Cell<'a>]) -> Result<(), ExportError>;

/// What is told of a series besides its name, by the keys of JSON. What is not known is an empty text.
pub fn facts(facts: &Facts) -> [(&'static str, Shown); 9] {
    let text = |text: &str| Shown::Text(text.into());
    let whole = |number: Option<u32>| number.map_or(text(""), |number| Shown::Number(number.into()));
    [
        ("kind", Shown::Text(facts.kind.map(|kind| kind.to_string()).unwrap_or_default())),
        ("panel", text(&facts.panel)),
        ("x_title", text(&facts.titles[0])),
        ("y_title", text(&facts.titles[1])),
        ("error_kind", Shown::Text(facts.error_kind.map(|kind| kind.to_string()).unwrap_or_default())),
        ("n", whole(facts.sample_size)),
        ("page", whole(facts.page)),
        ("figure", whole(facts.figure)),
        ("caption", text(&facts.caption)),
    ]
}

/// The cell of one of the table's further columns.
pub fn further<'a>(key: Key, series: &'a SeriesTable, row: &'a Row) -> Cell<'a> {
    let shown = match key {
        Key::Panel => return Cell::name(&series.facts.panel),
        Key::Kind => return series.facts.kind.map_or(Cell::Empty, |kind| Cell::name(kind.to_string())),
        Key::Category => row.get(Key::XText).or(row.get(Key::YText)),
        Key::YCategory => row.get(Key::XText).and(row.get(Key::YText)),
        key => row.get(key),
    };
    match shown {
        Some(Shown::Text(name)) => Cell::name(name),
        shown => shown.map_or(Cell::Empty, Cell::from),
    }
}

/// Hands over each row in turn, the header first.
pub fn each_row<'a>(table: &'a Table, layout: Layout, take: Taker<'_, 'a>) -> Result<(), ExportError> {
    match (layout, &table.series[..]) {
        (Layout::Tidy, _) => return tidy::each_row(table, take),
        (Layout::SideBySide, [only]) if matrix::suits(only) => return matrix::each_row(only, take),
        _ => {}
    }
    let [y_errors, x_errors] = [Axis::Y, Axis::X].map(|axis| table.error_columns(axis));
    let computed: Vec<_> = table.computed.iter().map(String::as_str).collect();
    let keys: Vec<_> = table.further.iter().map(|key| key.name()).collect();
    let columns = [&["x", "y"], &["e1", "e2"][..y_errors], &["xe1", "xe2"][..x_errors], &computed, &keys].concat();
    let add = |cells: &mut Vec<Cell<'a>>, series: &'a SeriesTable, row: Option<&'a Row>| {
        let end = cells.len() + columns.len();
        if let Some(row) = row {
            cells.extend(row.shown.iter().map(Cell::from));
            for (axis, count) in [(Axis::Y, y_errors), (Axis::X, x_errors)] {
                cells.extend(row.errors(axis).into_iter().take(count).map(Cell::Number));
            }
            cells.extend(row.computed.iter().map(Cell::from));
            cells.extend(table.further.iter().map(|&key| further(key, series, row)));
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
            table.series.iter().for_each(|series| add(&mut cells, series, series.rows.get(index)));
            take(&cells)
        });
    }
    cells.extend(table.names_series.then_some("series").iter().chain(&columns).map(|&name| Cell::Name(name.into())));
    take(&cells)?;
    for series in &table.series {
        for row in &series.rows {
            cells.clear();
            cells.extend(table.names_series.then(|| Cell::Name(series.name.as_str().into())));
            add(&mut cells, series, Some(row));
            take(&cells)?;
        }
    }
    Ok(())
}
