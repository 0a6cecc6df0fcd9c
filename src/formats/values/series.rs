//! Which columns and rows of a table make up each series.

use std::collections::{HashMap, HashSet};

use super::dialect::is_number;
use super::{OPENING_ROWS, Values, is_missing, starts_like_number};
use crate::formats::cells::unguarded;

/// Where one series is in a table.
#[derive(Clone, Debug, PartialEq)]
pub struct SeriesCells {
    /// Empty where the table gives none.
    pub name: String,
    pub x: usize,
    pub y: usize,
    /// The columns of the errors upward and downward.
    pub e1: Option<usize>,
    pub e2: Option<usize>,
    /// Only rows in which the column of Y holds something.
    pub rows: Vec<usize>,
}

impl Values {
    /// The series of a table that is long or side by side, or has one column of X and several of Y. Never empty.
    pub fn series(&self) -> Result<Vec<SeriesCells>, String> {
        let mut found = self.side_by_side();
        if found.is_empty() {
            found = self.long()?;
        }
        found.retain(|series| !series.rows.is_empty());
        if found.is_empty() { Err("the table has no row with both an X and a Y".into()) } else { Ok(found) }
    }

    fn cells(&self, name: &str, x: usize, y: usize) -> SeriesCells {
        let rows = (0..self.row_count()).filter(|&row| !is_missing(self.cell(row, y))).collect();
        SeriesCells { name: unguarded(name).into(), x, y, e1: None, e2: None, rows }
    }

    /// Columns named `NAME x` and `NAME y`, or `X` and `Y` several times under a row of names.
    fn side_by_side(&self) -> Vec<SeriesCells> {
        let stem = |column: usize, part: &str| {
            let name = self.names.get(column)?;
            let (stem, last) = name.rsplit_once(' ').unwrap_or(("", name));
            last.eq_ignore_ascii_case(part).then_some(stem)
        };
        let starts =
            (0..self.names.len()).filter_map(|x| Some((x, stem(x, "x").filter(|&it| stem(x + 1, "y") == Some(it))?)));
        let starts: Vec<_> = starts.collect();
        if matches!(starts[..], [(_, "")]) || self.named("series").is_some() {
            return Vec::new();
        }
        let series = |(x, own): (usize, &str)| {
            let name = if own.is_empty() { self.captions.get(x).map_or("", String::as_str) } else { own };
            let [e1, e2] = [(2, "e1"), (3, "e2")].map(|(by, part)| (stem(x + by, part) == Some(own)).then_some(x + by));
            SeriesCells { e1, e2, ..self.cells(name, x, x + 1) }
        };
        starts.into_iter().map(series).collect()
    }

    /// Whether nearly every row has a label of its own, as samples have, so that the labels are no series.
    fn names_rows(&self, column: usize) -> bool {
        let labels: HashSet<_> = (0..self.row_count()).map(|row| self.cell(row, column)).collect();
        5 * labels.len() > 4 * self.row_count()
    }

    fn long(&self) -> Result<Vec<SeriesCells>, String> {
        let holds = |column: usize, test: fn(&str) -> bool| {
            (0..self.row_count().min(OPENING_ROWS)).any(|row| test(self.cell(row, column)))
        };
        let is_labelled = self.names.len() > 2 && !holds(0, starts_like_number) && holds(0, |cell| !cell.is_empty());
        let texts = self.named("series").or((is_labelled && self.named("x") != Some(0)).then_some(0));
        let labels = texts.filter(|&column| self.named("series").is_some() || !self.names_rows(column));
        let mut others =
            (0..self.names.len()).filter(|&column| Some(column) != texts && holds(column, |it| !it.is_empty()));
        let wholes = match (self.named("x"), self.named("y"), others.next()) {
            (Some(x), Some(y), _) => {
                vec![SeriesCells { e1: self.named("e1"), e2: self.named("e2"), ..self.cells("", x, y) }]
            }
            (.., Some(x)) => {
                let ys = others.filter(|&y| holds(y, is_number));
                ys.take(if labels.is_some() { 1 } else { usize::MAX })
                    .map(|y| self.cells(&self.names[y], x, y))
                    .collect()
            }
            _ => Vec::new(),
        };
        let Some(whole) = wholes.first() else { return Err("the table needs two columns, of X and of Y".into()) };
        let Some(labels) = labels else { return Ok(wholes) };
        let (mut found, mut places) = (Vec::new(), HashMap::new());
        for &row in &whole.rows {
            let name = self.cell(row, labels);
            let place = *places.entry(name).or_insert(found.len());
            if place == found.len() {
                found.push(SeriesCells { name: unguarded(name).into(), rows: Vec::new(), ..*whole });
            }
            found[place].rows.push(row);
        }
        Ok(found)
    }
}
