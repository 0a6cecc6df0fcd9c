//! A workbook: the values, then any warnings, then what is known of the series. A paper has a sheet for each figure.

use rust_xlsxwriter::{Format, Workbook, Worksheet};

use super::ExportError;
use super::serial_dates::SerialDates;
use super::sheet::{Cell, each_row, facts};
use crate::axes::Shown;
use crate::project::{Facts, Project, SeriesTable, Table};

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

/// Filled row by row. The first is its header.
struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    row: u32,
    dates: Option<SerialDates>,
}

impl<'a> Sheet<'a> {
    fn new(workbook: &'a mut Workbook, name: &str) -> Result<Self, ExportError> {
        let sheet = workbook.add_worksheet().set_name(name).and_then(|sheet| sheet.set_freeze_panes(1, 0));
        Ok(Self { sheet: sheet.map_err(ExportError::of)?, row: 0, dates: None })
    }

    fn add(&mut self, cells: &[Cell]) -> Result<(), ExportError> {
        let (sheet, row) = (&mut *self.sheet, self.row);
        if row == MOST_ROWS || cells.len() > MOST_COLUMNS || row as usize * cells.len() > MOST_CELLS {
            return Err(ExportError(format!(
                "a sheet holds at most {MOST_ROWS} rows, {MOST_COLUMNS} columns and {MOST_CELLS} cells: export CSV"
            )));
        }
        for (cell, column) in cells.iter().zip(0..) {
            match cell {
                Cell::Empty => continue,
                Cell::Number(number) => sheet.write_number(row, column, *number),
                Cell::Name(name) if row == 0 => {
                    sheet.write_string_with_format(row, column, name.as_ref(), &Format::new().set_bold())
                }
                Cell::Name(name) => sheet.write_string(row, column, name.as_ref()),
                Cell::Text(text)
                    if let Some((count, format)) = self.dates.as_ref().and_then(|dates| dates.read(text)) =>
                {
                    sheet.set_column_width(column, format.len() as f64 + 2.0).and_then(|sheet| {
                        sheet.write_number_with_format(row, column, count, &Format::new().set_num_format(format))
                    })
                }
                Cell::Text(text) => sheet.write_string(row, column, *text),
            }
            .map_err(ExportError::of)?;
        }
        self.row += 1;
        Ok(())
    }
}

pub fn render(project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
    check_lengths(table)?;
    let mut workbook = Workbook::new();
    if table.is_paper {
        add_figures(&mut workbook, table, project)?;
        add_doubts(&mut workbook, table)?;
    } else {
        add_values(&mut workbook, "values", table, project)?;
    }
    if !table.is_paper && !table.warnings.is_empty() {
        let texts = table.warnings.iter().map(|warning| &warning.text);
        let sheet = workbook.add_worksheet().set_name("warnings");
        sheet.and_then(|sheet| sheet.write_column(0, 0, texts)).map_err(ExportError::of)?;
    }
    let says_more = |facts: &Facts| {
        facts.titles.iter().chain([&facts.caption]).any(|text| !text.is_empty())
            || facts.error_kind.is_some()
            || facts.sample_size.is_some()
    };
    if table.series.iter().any(|series| says_more(&series.facts)) {
        add_facts(&mut workbook, table)?;
    }
    workbook.save_to_buffer().map_err(ExportError::of)
}

fn add_values(workbook: &mut Workbook, name: &str, table: &Table, project: &Project) -> Result<(), ExportError> {
    let mut sheet = Sheet { dates: Some(SerialDates::of(project)), ..Sheet::new(workbook, name)? };
    each_row(table, project.csv_form.layout, &mut |cells| sheet.add(cells))
}

fn add_figures(workbook: &mut Workbook, table: &Table, project: &Project) -> Result<(), ExportError> {
    let place = |facts: &Facts| (facts.page.unwrap_or(1), facts.figure);
    table.series.chunk_by(|a, b| place(&a.facts) == place(&b.facts)).try_for_each(|series| {
        let name = match place(&series[0].facts) {
            (page, Some(figure)) => format!("page {page}, figure {figure}"),
            (page, None) => format!("page {page}"),
        };
        let mut own = Table { series: series.to_vec(), computed: table.computed.clone(), ..Table::default() };
        (own.names_series, own.further) = (true, own.further_columns());
        add_values(workbook, &name, &own, project)
    })
}

fn add_doubts(workbook: &mut Workbook, table: &Table) -> Result<(), ExportError> {
    let mut sheet = Sheet::new(workbook, "doubts")?;
    sheet.add(&["kind", "text", "series", "px", "py"].map(Cell::name))?;
    table.warnings.iter().try_for_each(|doubt| {
        let [px, py] = [doubt.px, doubt.py].map(|number| number.map_or(Cell::Empty, Cell::Number));
        let series = Cell::name(doubt.series.as_deref().unwrap_or_default());
        sheet.add(&[Cell::name(doubt.kind), Cell::name(&doubt.text), series, px, py])
    })
}

fn add_facts(workbook: &mut Workbook, table: &Table) -> Result<(), ExportError> {
    let mut sheet = Sheet::new(workbook, "series")?;
    let keys = facts(&Facts::default()).map(|(key, _)| key);
    sheet.add(&Vec::from_iter(["series"].into_iter().chain(keys).map(Cell::name)))?;
    table.series.iter().try_for_each(|series| {
        let values: [Shown; _] = facts(&series.facts).map(|(_, value)| value);
        sheet.add(&Vec::from_iter([Cell::name(&series.name)].into_iter().chain(values.iter().map(Cell::from))))
    })
}
