//! The tables of many pictures as one export.
//!
//! The header depends on all of them, so they wait in a temporary file. CSV, TSV and JSON are then written table by
//! table, and need no more memory for many than for one.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{ExportError, Format};
use crate::axes::Axis;
use crate::project::{Project, Row, Table};

/// What a JSON export has before its series, and between them and the warnings.
const JSON_START: &[u8] = b"{\"series\":[";
const JSON_MIDDLE: &[u8] = b"],\"warnings\":";

pub struct Joined {
    format: Format,
    spool: File,
    /// By their places in the order.
    parts: BTreeMap<usize, Part>,
    /// The first project, whose form the export takes.
    first: Option<(usize, Project)>,
    /// The most error values of any row, along X and along Y.
    error_columns: [usize; 2],
}

struct Part {
    start: u64,
    length: usize,
    warnings: Vec<String>,
}

fn unspooled(error: io::Error) -> ExportError {
    ExportError(format!("cannot write a temporary file: {}", crate::files::cause(&error)))
}

impl Joined {
    pub fn new(format: Format) -> Result<Self, ExportError> {
        let spool = tempfile::tempfile().map_err(unspooled)?;
        Ok(Self { format, spool, parts: BTreeMap::new(), first: None, error_columns: [0; 2] })
    }

    /// Tables may come in any order.
    pub fn add(&mut self, place: usize, project: &Project, mut table: Table) -> Result<(), ExportError> {
        if self.first.as_ref().is_none_or(|first| place < first.0) {
            self.first = Some((place, project.clone()));
        }
        self.error_columns =
            [Axis::X, Axis::Y].map(|axis| self.error_columns[axis as usize].max(table.error_columns(axis)));
        let warnings = std::mem::take(&mut table.warnings);
        let text = ron::to_string(&Table { names_series: true, ..table }).map_err(|it| ExportError(it.to_string()))?;
        let start = self.spool.stream_position().map_err(unspooled)?;
        self.parts.insert(place, Part { start, length: text.len(), warnings });
        self.spool.write_all(text.as_bytes()).map_err(unspooled)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &String> {
        self.parts.values().flat_map(|part| &part.warnings)
    }

    /// With these further warnings.
    pub fn write(&self, further: &[String], out: &mut impl Write) -> io::Result<()> {
        let Some((_, project)) = &self.first else { return Ok(()) };
        let render = |table: &Table| self.format.render(project, table).map_err(io::Error::other);
        let warnings: Vec<_> = self.warnings().chain(further).cloned().collect();
        let mut tables = self.parts.values().map(|part| self.table_of(part)).enumerate();
        match self.format {
            Format::Csv | Format::Tsv => tables.try_for_each(|(index, table)| {
                let mut table = table?;
                table.series.iter_mut().flat_map(|series| &mut series.rows).for_each(|row| self.widen(row));
                let bytes = render(&table)?;
                out.write_all(if index == 0 { &bytes } else { after_header(&bytes) })
            }),
            Format::Json => {
                for (index, table) in tables {
                    let bytes = render(&table?)?;
                    let end = bytes.windows(JSON_MIDDLE.len()).rposition(|part| part == JSON_MIDDLE);
                    let series = end.and_then(|end| bytes[..end].strip_prefix(JSON_START));
                    out.write_all(if index == 0 { JSON_START } else { b"," })?;
                    out.write_all(series.ok_or_else(|| io::Error::other("a fault in unplot"))?)?;
                }
                out.write_all(JSON_MIDDLE)?;
                serde_json::to_writer(&mut *out, &warnings)?;
                out.write_all(b"}\n")
            }
            _ => {
                let mut whole = Table { warnings, names_series: true, ..Table::default() };
                for (_, table) in tables {
                    let table = table?;
                    whole.series.extend(table.series);
                    whole.computed = table.computed;
                }
                out.write_all(&render(&whole)?)
            }
        }
    }

    fn table_of(&self, part: &Part) -> io::Result<Table> {
        let (mut spool, mut bytes) = (&self.spool, vec![0; part.length]);
        spool.seek(SeekFrom::Start(part.start))?;
        spool.read_exact(&mut bytes)?;
        ron::de::from_bytes(&bytes).map_err(io::Error::other)
    }

    /// Gives a row the error values that it would get beside the fullest one.
    fn widen(&self, row: &mut Row) {
        [[row.xe1, row.xe2], [row.e1, row.e2]] = [Axis::X, Axis::Y]
            .map(|axis| [0, 1].map(|end| (end < self.error_columns[axis as usize]).then_some(row.errors(axis)[end])));
    }
}

/// The name of a column may hold a line break, between quotes.
fn after_header(csv: &[u8]) -> &[u8] {
    let mut is_quoted = false;
    let ends_it = |&byte: &u8| {
        is_quoted ^= byte == b'"';
        byte == b'\n' && !is_quoted
    };
    csv.iter().position(ends_it).map_or(&[], |end| &csv[end + 1..])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::axes::{Shown, Value};
    use crate::geometry::Pixel;
    use crate::project::SeriesTable;

    fn table(name: &str, [e1, e2]: [Option<f64>; 2]) -> Table {
        let (value, shown) =
            (Value { x: 0.1 + 0.2, y: 1e-300 }, [Shown::Number(0.1 + 0.2), Shown::Text("a,\"b".into())]);
        let computed = vec![Shown::Number(2.5)];
        let row = Row { value, shown, at: Pixel::new(1.0, 2.0), worth: value, e1, e2, xe1: None, xe2: None, computed };
        let series = vec![SeriesTable { name: name.into(), rows: vec![row; 2] }];
        Table { series, warnings: vec![name.into()], names_series: true, computed: vec!["two\nlines".into()] }
    }

    #[test]
    fn parts_in_any_order_give_the_export_of_the_whole() {
        let parts =
            [table("],\"warnings\":", [None; 2]), table("b", [Some(1.0), None]), table("c", [Some(1.0), Some(2.0)])];
        let (project, mut whole) = (Project::new(Default::default()), parts[0].clone());
        whole.series = parts.iter().flat_map(|part| part.series.clone()).collect();
        whole.warnings.extend(["b", "c", "more"].map(String::from));
        for format in [Format::Csv, Format::Tsv, Format::Json, Format::Text] {
            let (mut joined, mut bytes) = (Joined::new(format).unwrap(), Vec::new());
            [2, 0, 1].into_iter().for_each(|place| joined.add(place, &project, parts[place].clone()).unwrap());
            joined.write(&["more".into()], &mut bytes).unwrap();
            assert_eq!(String::from_utf8(bytes), String::from_utf8(format.render(&project, &whole).unwrap()));
        }
    }
}
