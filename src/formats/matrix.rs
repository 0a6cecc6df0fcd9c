//! The cells of a heat map, laid out as the figure has them.

use super::ExportError;
use super::sheet::{Cell, MOST_CELLS, Taker};
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::project::{Key, Row, SeriesTable};
use crate::sequence::Order;

/// The cells of one row or column are within so many pixels of each other.
const SLACK: f64 = 1.5;

pub fn suits(series: &SeriesTable) -> bool {
    series.facts.kind == Some(SeriesKind::Cells)
}

fn place(row: &Row, axis: Axis) -> f64 {
    [row.at.x, row.at.y][axis as usize]
}

/// One cell of each column, or of each row, from the left or from the top.
fn lines(series: &SeriesTable, axis: Axis) -> Vec<&Row> {
    let mut lines: Vec<_> = series.rows.iter().collect();
    lines.order_by(|a, b| place(a, axis).total_cmp(&place(b, axis)));
    lines.dedup_by(|later, first| place(later, axis) - place(first, axis) <= SLACK);
    lines
}

pub fn each_row<'a>(series: &'a SeriesTable, take: Taker<'_, 'a>) -> Result<(), ExportError> {
    let [columns, rows] = Axis::BOTH.map(|axis| lines(series, axis));
    if columns.len().saturating_mul(rows.len()) > MOST_CELLS / 10 {
        return Err(ExportError("the cells lie on no grid, so they make no matrix: choose another layout".into()));
    }
    let heading = |row: &'a Row, axis| row.label(axis).map_or(Cell::Number(row.number(axis)), Cell::name);
    let index = |lines: &[&Row], row, axis| lines.partition_point(|line| place(line, axis) <= place(row, axis)) - 1;
    let mut matrix = vec![vec![None; columns.len()]; rows.len()];
    for row in &series.rows {
        matrix[index(&rows, row, Axis::Y)][index(&columns, row, Axis::X)] = row.get(Key::Z);
    }
    take(&Vec::from_iter([Cell::Empty].into_iter().chain(columns.iter().map(|column| heading(column, Axis::X)))))?;
    rows.iter().zip(matrix).try_for_each(|(row, values)| {
        let values = values.into_iter().map(|value| value.map_or(Cell::Empty, Cell::from));
        take(&Vec::from_iter([heading(row, Axis::Y)].into_iter().chain(values)))
    })
}
