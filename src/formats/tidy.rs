//! A row for each point, which starts with the same columns whatever the table holds.

use std::collections::BTreeSet;

use super::ExportError;
use super::sheet::{Cell, Taker, further};
use crate::axes::{Axis, Shown};
use crate::number;
use crate::project::{Key, Row, SeriesTable, Table};

const COLUMNS: &str = "source,page,figure,panel,series,kind,category,x,y,x_title,y_title,e1,e2,error_kind,n,sd,doubt";
/// Of a standard deviation: more than any error bar gives.
const DIGITS: u8 = 6;

pub fn each_row<'a>(table: &'a Table, take: Taker<'_, 'a>) -> Result<(), ExportError> {
    let x_errors: &[&str] = if table.has_x_errors || table.error_columns(Axis::X) > 0 { &["xe1", "xe2"] } else { &[] };
    let keys = || table.further.iter().copied().filter(|key| !matches!(key, Key::Panel | Key::Kind | Key::Category));
    let names = COLUMNS.split(',').chain(x_errors.iter().copied()).chain(keys().map(|key| -> &str { key.name() }));
    take(&Vec::from_iter(names.chain(table.computed.iter().map(String::as_str)).map(Cell::name)))?;
    for series in &table.series {
        for row in &series.rows {
            let mut cells = Vec::from(fixed(series, row));
            cells.extend(errors(row, Axis::X).into_iter().take(x_errors.len()));
            cells.extend(keys().map(|key| further(key, series, row)).chain(row.computed.iter().map(Cell::from)));
            take(&cells)?;
        }
    }
    Ok(())
}

fn known<'a>(number: Option<impl Into<f64>>) -> Cell<'a> {
    number.map_or(Cell::Empty, |number| Cell::Number(number.into()))
}

/// An arm that was not seen is not known.
fn errors<'a>(row: &Row, axis: Axis) -> [Cell<'a>; 2] {
    let ([up, down], [_, own_down]) = (row.errors(axis), row.bar(axis));
    let is_seen = |arm: &f64| row.bar(axis)[0].is_some() && (*arm > 0.0 || own_down.is_none());
    [up, down].map(|arm| known(Some(arm).filter(is_seen)))
}

fn fixed<'a>(series: &'a SeriesTable, row: &'a Row) -> [Cell<'a>; 17] {
    let (facts, [e1, e2]) = (&series.facts, errors(row, Axis::Y));
    let [x, y] = Axis::BOTH.map(|axis| match row.get(Key::name_on(axis)) {
        Some(_) => Cell::Number(row.number(axis)),
        None => Cell::from(&row.shown[axis as usize]),
    });
    let size = if let Some(Shown::Number(own)) = row.get(Key::N) { Some(*own as u32) } else { facts.sample_size };
    let arms = row.errors(if row.e1.is_some() { Axis::Y } else { Axis::X });
    let deviation = facts.error_kind.and_then(|kind| kind.deviation(arms, size));
    let own = row.further.iter().filter(|(key, _)| *key == Key::Doubt).map(|(_, kind)| kind.to_string());
    let doubts: BTreeSet<_> = own.chain(facts.doubts.iter().cloned()).collect();
    [
        Cell::name(&facts.source),
        known(facts.page),
        known(facts.figure),
        Cell::name(&facts.panel),
        Cell::name(&facts.name),
        further(Key::Kind, series, row),
        further(Key::Category, series, row),
        x,
        y,
        Cell::name(&facts.titles[0]),
        Cell::name(&facts.titles[1]),
        e1,
        e2,
        facts.error_kind.map_or(Cell::Empty, |kind| Cell::name(kind.to_string())),
        known(size),
        known(deviation.map(|deviation| number::significant(deviation, DIGITS))),
        Cell::name(Vec::from_iter(doubts).join(" ")),
    ]
}
