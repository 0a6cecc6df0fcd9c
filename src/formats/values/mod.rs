//! Tables of values as people save them: any usual separator, decimal mark and encoding, with or without a header.

mod dialect;
mod series;
#[cfg(test)]
mod tests;

use std::path::Path;

pub use dialect::Dialect;
use dialect::{Record, is_number, records};
pub use series::SeriesCells;

use crate::analysis::headings::{are_units, is_meant_as_number, is_missing};
use crate::analysis::thousands::Thousands;
use crate::{files, text};

const LARGEST_TABLE: u64 = 256 << 20;
const MOST_COLUMNS: usize = 16_384;
/// The header is looked for among so many rows.
const OPENING_ROWS: usize = 200;
/// Of rows between the names and the data, such as units and comments.
const MOST_SUBHEADINGS: usize = 3;

#[derive(Debug)]
pub struct Values {
    pub dialect: Dialect,
    /// One for each column, and empty where the table gives none.
    pub names: Vec<String>,
    /// The cells of the row above the header.
    captions: Vec<String>,
    /// Of a row that is taken for no data, though it could be.
    doubt: Option<String>,
    thousands: Thousands,
    /// Every cell's text, one after the other, since a string for each would take ten times the room.
    texts: String,
    ends: Vec<u32>,
    /// Each row's line, and the index of its first cell.
    rows: Vec<(u32, u32)>,
}

impl Values {
    /// `-` is standard input. The error names the file.
    pub fn read(path: &Path) -> Result<Self, String> {
        let name = if files::names_standard_input(path) { Path::new(files::STANDARD_INPUT) } else { path };
        Self::parse(&files::read_named(path, LARGEST_TABLE)?)
            .map_err(|cause| format!("cannot read {}: {cause}", name.display()))
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, String> {
        if bytes.len() as u64 > LARGEST_TABLE {
            return Err(format!("it is larger than the limit of {} MB", LARGEST_TABLE >> 20));
        }
        let text = text::decode(bytes);
        if text.contains('\0') {
            return Err("it is not text: save the table as CSV".into());
        }
        let dialect = Dialect::sniff(&text);
        let opening: Vec<_> = records(&text, dialect.separator).take(OPENING_ROWS).collect();
        let first = first_of_data(&opening).ok_or("it holds no rows of numbers")?;
        let above = without_subheadings(&opening[..first], &opening[first]);
        let names = header(above, &opening[first], dialect)?;
        let captions = above.len().checked_sub(2).map(|index| above[index].cells.iter().map(|cell| cell.to_string()));
        let captions = captions.into_iter().flatten().collect();
        let doubt = opening[..first].last().and_then(|row| doubt_about(row, &opening[first]));
        let (thousands, texts, ends, rows) = Default::default();
        let mut values = Self { dialect, names, captions, doubt, thousands, texts, ends, rows };
        let (has_header, widest) = (!values.names.is_empty(), values.names.len().max(opening[first].cells.len()));
        // The name of a series may start as a comment does.
        let has_comments = values.named("series") != Some(0);
        for record in records(&text, dialect.separator).skip(first).filter(|row| !(has_comments && row.is_comment())) {
            let count = filled(&record);
            if count > MOST_COLUMNS {
                return Err(format!("line {} has more than the limit of {MOST_COLUMNS} columns", record.line));
            }
            if count > widest && (has_header || dialect.separator == ',') {
                return Err(too_many(&record, widest, dialect));
            }
            if dialect.separator == ';' && dialect.decimal_mark == Some('.') && !values.thousands.is_settled() {
                values.thousands.note(record.line, record.cells.iter().map(AsRef::as_ref));
            }
            values.push(&record, count);
        }
        Ok(values)
    }

    fn push(&mut self, record: &Record, count: usize) {
        self.rows.push((record.line as u32, self.ends.len() as u32));
        for cell in &record.cells[..count] {
            self.texts.push_str(cell);
            self.ends.push(self.texts.len() as u32);
        }
        self.names.resize(self.names.len().max(count), String::new());
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        self.doubt.clone().into_iter().chain(self.thousands.doubt())
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The line of the file on which a row starts, from 1.
    pub fn line(&self, row: usize) -> usize {
        self.rows[row].0 as usize
    }

    /// Empty beyond the end of a row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = self.rows[row].1 as usize + column;
        if index >= self.rows.get(row + 1).map_or(self.ends.len(), |next| next.1 as usize) {
            return "";
        }
        &self.texts[index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize]
    }

    /// `None` for a cell that is empty, or says that its value is missing. The error names the line.
    pub fn number(&self, row: usize, column: usize) -> Result<Option<f64>, String> {
        self.read_cell(row, column, |cell| self.dialect.number(cell))
    }

    /// The same for cells that need another reader, as dates do.
    pub fn read_cell(
        &self,
        row: usize,
        column: usize,
        read: impl FnOnce(&str) -> Result<f64, String>,
    ) -> Result<Option<f64>, String> {
        let cell = Some(self.cell(row, column)).filter(|cell| !is_missing(cell));
        let read = |cell: &str| match self.thousands.is_mixed(column) && cell.contains('.') {
            true => Err(format!("`{cell}` is ambiguous among whole numbers: its point may mark decimals or thousands")),
            false => read(cell),
        };
        cell.map(read).transpose().map_err(|cause| format!("line {}, column {}: {cause}", self.line(row), column + 1))
    }

    /// The column with this name, in any letter case.
    pub fn named(&self, name: &str) -> Option<usize> {
        let exact = self.names.iter().position(|own| own == name);
        exact.or_else(|| self.names.iter().position(|own| own.eq_ignore_ascii_case(name)))
    }
}

/// How many cells a row has, without the empty ones at its end.
fn filled(record: &Record) -> usize {
    record.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
}

fn starts_like_number(cell: &str) -> bool {
    cell.trim_start_matches(['-', '+', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// The index of the first row that is neither a title nor a header.
fn first_of_data(rows: &[Record]) -> Option<usize> {
    let numbers = |row: &Record| row.cells.iter().filter(|cell| is_number(cell)).count();
    let leads = |row: &Record| row.cells.iter().find(|cell| !cell.is_empty()).is_some_and(|it| starts_like_number(it));
    let candidates: Vec<_> = rows.iter().filter(|row| numbers(row) > 0).collect();
    let usual = candidates.get(candidates.len() / 2)?;
    let is_data = |row: &Record| match leads(row) {
        true => numbers(row) > 0 && row.cells.len() >= usual.cells.len().min(2),
        false => !leads(usual) && numbers(row) >= numbers(usual).min(2) && row.is_comment() == usual.is_comment(),
    };
    let first = rows.iter().position(is_data)?;
    // Under a header that is beyond doubt, a row with a bad first cell is data, and gets its error.
    let is_header = |row: &Record| numbers(row) == 0 && !row.is_comment() && filled(row) == filled(&rows[first]);
    let is_spoilt = |row: &Record| numbers(row) > 0 && (!row.is_comment() || rows[0].cells[0] == "series");
    let spoilt = rows[..first].iter().rev().take_while(|row| is_spoilt(row)).count();
    let first = if rows[..first - spoilt].last().is_some_and(is_header) { first - spoilt } else { first };
    // So is one that has slips in all its cells, or no header at all.
    let is_mistyped = |row: &&Record| {
        filled(row) == filled(&rows[first])
            && row.cells[..filled(row)].iter().all(|it| is_number(it) || is_meant_as_number(it))
    };
    Some(first - rows[..first].iter().rev().take_while(is_mistyped).count())
}

/// The rows down to that of the names. Rows of units or of comments may follow that.
fn without_subheadings<'a, 'text>(above: &'a [Record<'text>], data: &Record) -> &'a [Record<'text>] {
    let names_axes = |row: &Record| {
        let last_words = || row.cells.iter().filter_map(|cell| cell.trim_start_matches('#').rsplit(' ').next());
        filled(row) >= filled(data)
            && ["x", "y"].iter().all(|axis| last_words().any(|word| word.eq_ignore_ascii_case(axis)))
    };
    let is_under_names = |&index: &usize| {
        are_units(above[index].cells.iter().map(AsRef::as_ref))
            && index > 0
            && filled(&above[index - 1]) >= filled(data)
    };
    let last = || (0..above.len()).rev().take(MOST_SUBHEADINGS + 1);
    let end = last().find(|&index| names_axes(&above[index])).map(|names| names + 1).or(last().find(is_under_names));
    &above[..end.unwrap_or(above.len())]
}

/// For the row above the data. Numbers under which stand series, as in `T,10,20`, are a usual header.
fn doubt_about(row: &Record, data: &Record) -> Option<String> {
    let cells = &row.cells[..filled(row)];
    let is_series = cells.len() > 2 && !cells[0].contains(|sign: char| sign.is_ascii_digit());
    let may_be_data = !row.is_comment() && cells.len() == filled(data) && cells.iter().any(|cell| is_number(cell));
    (may_be_data && !is_series).then(|| format!("line {} is not taken for data, though it holds a number", row.line))
}

/// The names of the columns, or none if the last row above the data is a title.
fn header(above: &[Record], data: &Record, dialect: Dialect) -> Result<Vec<String>, String> {
    let Some(row) = above.iter().rfind(|row| !row.is_comment()).filter(|row| filled(row) > 1).or(above.last()) else {
        return Ok(Vec::new());
    };
    let mut names: Vec<_> = row.cells[..filled(row)].iter().map(|cell| cell.to_string()).collect();
    names[0] = names[0].trim_start_matches(['#', ' ']).into();
    if dialect.separator == ' ' && names[0].is_empty() {
        names.remove(0);
    }
    match (names.len(), filled(data)) {
        (named, wanted) if named == wanted => Ok(names),
        _ if row.is_comment() || dialect.separator == ' ' => Ok(Vec::new()),
        (1, _) => Ok(Vec::new()),
        (named, wanted) if named < wanted && row.cells.len() < wanted => Err(too_many(data, named, dialect)),
        (_, wanted) if names.len() < wanted => Ok([names.clone(), vec![String::new(); wanted - names.len()]].concat()),
        _ => Ok(names),
    }
}

fn too_many(record: &Record, columns: usize, dialect: Dialect) -> String {
    let hint =
        if dialect.separator == ',' { ": decimal commas need semicolons or tabs between the values" } else { "" };
    format!("line {} has {} values, where the table has {columns} columns{hint}", record.line, filled(record))
}
