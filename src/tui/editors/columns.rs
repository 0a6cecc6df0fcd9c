//! The computed columns of the exports, and their filter.

use super::form::{Draft, Entry, Form, Preview, Subject};
use crate::analysis::columns::Columns;
use crate::axes::{Axis, Shown};
use crate::number;
use crate::project::{Project, Table, TableError};
use crate::tui::app::{App, Outcome};

const LEAST_FIELDS: usize = 5;
const PREVIEWED_ROWS: usize = 12;
const PREVIEWED_DIGITS: u8 = 6;
const WIDEST_CELL: usize = 20;
const COLUMN_HINT: &str = "Like  power = x * y  with x, y, e1, px, py, series and earlier names.";
const FILTER_HINT: &str = "Like  y > 0 && x < 5  to export only such rows. Empty for all.";

static COLUMNS: Subject = Subject {
    title: "Columns of the exports",
    check,
    accept: |app, draft, close| {
        keep(app, defined(&draft));
        close(app)
    },
    preview_width: None,
};

pub fn open(app: &mut App, _: &str) -> Outcome {
    let Columns { computed, filter } = &app.project().columns;
    let texts = computed.iter().map(String::as_str).chain(std::iter::repeat(""));
    let fields = texts.take(LEAST_FIELDS.max(computed.len() + 2)).map(|text| Entry::new("Column", text, COLUMN_HINT));
    let entries = fields.chain([Entry::new("Rows where", filter, FILTER_HINT)]).collect();
    app.open(Form::new(&COLUMNS, "", entries));
    Ok(())
}

fn defined(draft: &Draft) -> Columns {
    let mut texts: Vec<_> = draft.texts.iter().map(|text| text.trim().to_owned()).collect();
    let filter = texts.pop().unwrap_or_default();
    texts.retain(|text| !text.is_empty());
    Columns { computed: texts, filter }
}

fn keep(app: &mut App, columns: Columns) {
    if columns != app.project().columns {
        app.say(if columns == Columns::default() {
            "exports have all rows, and no computed column"
        } else {
            "exports now have these columns and rows"
        });
        app.edit("change the columns", |project| project.columns = columns);
    }
}

fn check(draft: &Draft, preview: &mut Preview) -> Result<(), String> {
    let mut project = draft.project.clone();
    project.columns = defined(draft);
    let doubt = project.columns.plan().map_err(|error| error.message().to_owned())?.doubts().next();
    let remark = match project.table() {
        Ok(table) => {
            preview.lines = lines(&table);
            format!("{} of {} rows are exported", table.rows().count(), all_rows(project))
        }
        Err(TableError::Columns(cause)) => return Err(cause),
        Err(error) => format!("not tried, since {error}"),
    };
    preview.remark = doubt.unwrap_or(remark);
    Ok(())
}

fn all_rows(mut project: Project) -> usize {
    project.columns = Columns::default();
    project.table().map_or(0, |table| table.rows().count())
}

/// The header and the first rows, in columns.
fn lines(table: &Table) -> Vec<String> {
    let text = |shown: &Shown| match shown {
        Shown::Number(number) => number::text(number::significant(*number, PREVIEWED_DIGITS)),
        Shown::Text(text) => format!("{text:.WIDEST_CELL$}"),
    };
    let names = table.computed.iter().map(|name| format!("{name:.WIDEST_CELL$}"));
    let mut rows = vec![["x".into(), "y".into()].into_iter().chain(names).collect::<Vec<_>>()];
    for row in table.rows().take(PREVIEWED_ROWS) {
        rows.push(
            [Axis::X, Axis::Y].map(|axis| row.text(axis)).into_iter().chain(row.computed.iter().map(text)).collect(),
        );
    }
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    };
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(|(column, cell)| format!("{cell:>0$}  ", width(column))).collect()
    };
    rows.iter().map(line).collect()
}
