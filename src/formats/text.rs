//! DataThief's text export: five fields of text around the values of each point.

use super::cells::{guarded, guarded_value, quoted};
use super::sheet::{Cell, further};
use super::{ExportError, within_limit};
use crate::axes::{Axis, Shown};
use crate::dtc::{self, format_number};
use crate::project::{Project, Row, Table};

/// Each with its name, and its text as a field holds it.
pub const LINE_ENDINGS: [(&str, &str); 4] = [("lf", "\\n"), ("crlf", "\\r\\n"), ("cr", "\\r"), ("none", "")];
pub const MOST_PRECISION: u8 = 17;

pub fn render(project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
    let form = &project.text_form;
    let [before_x, before_y, before_e1, before_e2, after] = form.fields.each_ref().map(|field| unescaped(field));
    let (ending, mut out) = (unescaped(&form.line_ending), String::new());
    if form.header {
        let header =
            project.environment().export_header().map_err(|error| ExportError(format!("the header: {error}")))?;
        out.extend(header.lines().flat_map(|line| [line, &ending]));
        out.extend(comments(table).into_iter().map(|line| format!("#{}{ending}", line.replace(['\n', '\r'], " "))));
    }
    // The columns have no names, so those along X come only after both along Y.
    let x_errors = table.error_columns(Axis::X);
    let y_errors = if x_errors > 0 { 2 } else { table.error_columns(Axis::Y) };
    let written = |shown: &Shown| match shown {
        Shown::Number(number) => formatted(*number, form.precision),
        Shown::Text(text) => guarded_value(text).into_owned(),
    };
    let separator = Some(before_y.trim()).filter(|sign| !sign.is_empty()).unwrap_or(&before_y);
    // Fields that put each value in quotes do so for a name too.
    let as_field = |name: &str| match guarded(name) {
        name if before_x.ends_with('"') => name.replace('"', "\"\""),
        name => quoted(&name, separator).into_owned(),
    };
    for series in &table.series {
        let name = as_field(&series.name);
        for row in &series.rows {
            out.push_str(&before_x);
            if table.names_series {
                out.extend([&*name, &before_y]);
            }
            let [x, y] = row.shown.each_ref().map(written);
            out.extend([x.as_str(), &before_y, &y]);
            for (axis, count) in [(Axis::Y, y_errors), (Axis::X, x_errors)] {
                for (before, error) in [&before_e1, &before_e2].into_iter().zip(row.errors(axis)).take(count) {
                    out.extend([before.as_str(), &formatted(error, form.precision)]);
                }
            }
            row.computed.iter().for_each(|shown| out.extend([before_y.as_str(), &written(shown)]));
            for &key in &table.further {
                out.push_str(&before_y);
                match further(key, series, row) {
                    Cell::Number(number) => out.push_str(&formatted(number, form.precision)),
                    Cell::Name(name) => out.push_str(&as_field(&name)),
                    Cell::Text(_) | Cell::Empty => out.push_str("NaN"),
                }
            }
            out.extend([after.as_str(), &ending]);
            within_limit(out.len())?;
        }
    }
    Ok(out.into_bytes())
}

/// What the lines of values do not tell: the titles of the axes, and the names of the last columns.
fn comments(table: &Table) -> Vec<String> {
    let titled = table.series.iter().filter(|series| series.facts.titles.iter().any(|title| !title.is_empty()));
    let titles =
        titled.map(|series| format!("{}: X {}; Y {}", series.name, series.facts.titles[0], series.facts.titles[1]));
    let keys: Vec<_> = table.further.iter().map(|key| key.name()).collect();
    titles.chain((!keys.is_empty()).then(|| format!("last columns: {}", keys.join(", ")))).collect()
}

/// Says so if the precision moves a value by more than a pixel.
pub fn lost_digits(project: &Project, table: &Table) -> Option<String> {
    let precision = project.text_form.precision;
    let loss = |row: &Row, axis: Axis| {
        let Shown::Number(number) = row.shown[axis as usize] else { return None };
        let (written, worth) = (formatted(number, precision), row.worth.along(axis));
        let is_lost = worth > 0.0 && (written.parse::<f64>().ok()? - number).abs() > worth;
        is_lost.then(|| {
            format!("at precision {precision}, {} is written as {written}: raise it, or export CSV", row.text(axis))
        })
    };
    table.rows().find_map(|row| loss(row, Axis::X).or_else(|| loss(row, Axis::Y)))
}

fn formatted(number: f64, precision: u8) -> String {
    format_number(dtc::Value::Float(number), "g", -i64::from(precision)).unwrap_or_else(|_| crate::number::text(number))
}

/// DataThief's own files write an empty field as `\z`.
fn unescaped(field: &str) -> String {
    let (mut rest, mut out) = (field.chars().peekable(), String::new());
    while let Some(c) = rest.next() {
        match rest.next_if(|_| c == '\\') {
            None => out.push(c),
            Some('z') => {}
            Some('s') => out.push(' '),
            Some(escaped) => out.push(dtc::escaped(escaped, &mut rest)),
        }
    }
    out
}
