//! The form of the exports that are tables.

use super::starting;
use crate::project::csv_form::{CsvForm, Layout, SEPARATORS, Separator};
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Chooser, Item};

/// Indexed by whether decimals have a comma.
const DECIMAL_MARKS: [&str; 2] = ["decimal-point", "decimal-comma"];

fn settings() -> impl Iterator<Item = &'static str> {
    SEPARATORS.map(|(name, _)| name).into_iter().chain(DECIMAL_MARKS).chain(Layout::NAMES)
}

fn chosen(form: &CsvForm) -> [String; 3] {
    let own = form.separator();
    let separator = SEPARATORS.iter().find(|(_, sign)| *sign == own).map_or(own.into(), |(name, _)| name.to_string());
    [separator, DECIMAL_MARKS[usize::from(form.decimal_comma)].into(), form.layout.name().into()]
}

pub fn complete(_: &App, typed: &str) -> Vec<String> {
    let (before, start) = typed.split_at(typed.rfind(' ').map_or(0, |space| space + 1));
    starting(start, settings()).into_iter().map(|setting| format!("{before}{setting}")).collect()
}

pub fn choose(app: &mut App, typed: &str) -> Outcome {
    let mut form = app.project().csv_form.clone();
    if typed.is_empty() {
        let chosen = chosen(&form);
        let item = |name: &str| Item::new(name, if chosen.iter().any(|own| own == name) { "chosen" } else { "" });
        app.open(Chooser::of("The form of CSV, TSV and XLSX", settings().map(item).collect(), choose));
        return Ok(());
    }
    for word in typed.split_whitespace() {
        match (Separator::named(word), Layout::named(word)) {
            (Ok(separator), _) => form.separator = Some(separator),
            (_, Ok(layout)) => form.layout = layout,
            _ if DECIMAL_MARKS.contains(&word) => form.decimal_comma = word == DECIMAL_MARKS[1],
            _ => return Err(format!("`{word}` is none of {}", settings().collect::<Vec<_>>().join(", ")).into()),
        }
    }
    app.say(format!("tables are exported with {}", chosen(&form).join(", ")));
    app.edit("choose the form of tables", |project| project.csv_form = form);
    Ok(())
}
