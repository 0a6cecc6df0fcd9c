//! The tables of many pictures as one export.
//!
//! The header depends on all of them, so they wait in a temporary file. CSV, TSV and JSON are then written table by
//! table, and need no more memory for many than for one.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

use super::{ExportError, Format, json};
use crate::axes::Axis;
use crate::project::csv_form::Layout;
use crate::project::{Project, Row, SeriesTable, Table, Warning};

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
    /// All of its table but the series.
    rest: Table,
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
        let text = ron::to_string(&std::mem::take(&mut table.series)).map_err(ExportError::of)?;
        let start = self.spool.stream_position().map_err(unspooled)?;
        self.parts.insert(place, Part { start, length: text.len(), rest: table });
        self.spool.write_all(text.as_bytes()).map_err(unspooled)
    }

    /// All of the joined table but its series.
    pub fn rest(&self) -> Table {
        let mut rest = Table::default();
        self.parts.values().for_each(|part| rest.join(part.rest.clone()));
        rest
    }

    /// With these further warnings.
    pub fn write(&self, further: &[String], out: &mut dyn Write) -> io::Result<()> {
        let Some((_, project)) = &self.first else { return Ok(()) };
        let render = |table: &Table| self.format.render(project, table).map_err(io::Error::other);
        let (mut whole, layout) = (self.rest(), project.csv_form.layout);
        // The tidy layout leaves errors that are not known empty, so it is told of their columns.
        whole.has_x_errors = self.error_columns[Axis::X as usize] > 0;
        whole.warnings.extend(further.iter().cloned().map(Warning::from));
        let mut parts = self.parts.values().map(|part| self.series_of(part)).enumerate();
        match self.format {
            Format::Csv | Format::Tsv => parts.try_for_each(|(index, series)| {
                whole.series = series?;
                whole.series.iter_mut().flat_map(|series| &mut series.rows).for_each(|row| self.widen(row, layout));
                let bytes = render(&whole)?;
                out.write_all(if index == 0 { &bytes } else { after_header(&bytes) })
            }),
            Format::Json => {
                let mut before = json::START;
                for (_, series) in parts {
                    for series in series? {
                        out.write_all(std::mem::replace(&mut before, b","))?;
                        out.write_all(&json::series(&series, &whole)?)?;
                    }
                }
                out.write_all(&render(&whole)?[json::START.len()..])
            }
            _ => {
                parts.try_for_each(|(_, series)| series.map(|series| whole.series.extend(series)))?;
                out.write_all(&render(&whole)?)
            }
        }
    }

    fn series_of(&self, part: &Part) -> io::Result<Vec<SeriesTable>> {
        let (mut spool, mut bytes) = (&self.spool, vec![0; part.length]);
        spool.seek(SeekFrom::Start(part.start))?;
        spool.read_exact(&mut bytes)?;
        ron::de::from_bytes(&bytes).map_err(io::Error::other)
    }

    /// Gives a row the error values that it would get beside the fullest one.
    fn widen(&self, row: &mut Row, layout: Layout) {
        if layout == Layout::Tidy {
            return;
        }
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
    use crate::project::Key;

    fn table(name: &str, [e1, e2]: [Option<f64>; 2]) -> Table {
        let (value, shown) =
            (Value { x: 0.1 + 0.2, y: 1e-300 }, [Shown::Number(0.1 + 0.2), Shown::Text("a,\"b".into())]);
        let further = Vec::from_iter(e2.map(|base| (Key::Base, Shown::Number(base))));
        let row = Row { shown, e1, e2, xe1: e2, computed: vec![Shown::Number(2.5)], further, ..Row::plain(value) };
        let series = vec![SeriesTable { name: name.into(), rows: vec![row; 2], ..SeriesTable::default() }];
        let mut table = Table { series, names_series: true, computed: vec!["two\nlines".into()], ..Table::default() };
        table.warn([name.into()]);
        table.further = table.further_columns();
        table
    }

    #[test]
    fn parts_in_any_order_give_the_export_of_the_whole() {
        let parts =
            [table("],\"warnings\":", [None; 2]), table("b", [Some(1.0), None]), table("c", [Some(1.0), Some(2.0)])];
        let (mut project, mut whole) = (Project::new(Default::default()), Table::default());
        parts.iter().for_each(|part| whole.join(part.clone()));
        whole.warn(["more".into()]);
        let plain = [Format::Csv, Format::Tsv, Format::Json, Format::Text].map(|format| (format, Layout::Long));
        for (format, layout) in plain.into_iter().chain([(Format::Csv, Layout::Tidy)]) {
            project.csv_form.layout = layout;
            let (mut joined, mut bytes) = (Joined::new(format).unwrap(), Vec::new());
            [2, 0, 1].into_iter().for_each(|place| joined.add(place, &project, parts[place].clone()).unwrap());
            joined.write(&["more".into()], &mut bytes).unwrap();
            assert_eq!(String::from_utf8(bytes), String::from_utf8(format.render(&project, &whole).unwrap()));
        }
    }
}
