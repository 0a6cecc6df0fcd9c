//! What each menu lists.

use crate::axes::Mode;
use crate::settings::preferences::Values;
use crate::text::printable;
use crate::tui::app::App;
use crate::tui::commands::{self, Command, Menu, first_word};
use crate::tui::keys;
use crate::tui::workbench::{points, profiles};

/// For the lines whose own words would not tell a newcomer.
const LABELS: [(&str, &str); 28] = [
    ("add-point", "Add point, in points mode"),
    ("slide -1", "Slide back"),
    ("slide 1", "Slide forward"),
    ("slide -8", "Slide far back"),
    ("slide 8", "Slide far forward"),
    ("axes-edit", "Edit axes"),
    ("library", "DTC library"),
    ("function", "DTC function"),
    ("output", "Output definition"),
    ("write", "Save"),
    ("write-quit", "Save and quit"),
    ("quit!", "Quit without saving"),
    ("recent", "Open recent"),
    ("x-ref", "X reference"),
    ("y-ref", "Y reference"),
    ("axes", "Kind of axes"),
    ("references", "Four references"),
    ("values", "Values always"),
    ("choose", "Choose points"),
    ("point", "Add point"),
    ("series", "All series"),
    ("calibration", "All calibrations"),
    ("second-y-axis", "Second Y axis"),
    ("goto-x", "Goto X"),
    ("profile", "Edit profiles"),
    ("next", "Next point or hint"),
    ("previous", "Previous point or hint"),
    ("current", "Current point or hint"),
];

pub struct Entry {
    pub line: String,
    pub label: String,
    pub help: String,
    /// Empty if it has none.
    pub key: String,
    pub is_checked: bool,
}

impl Entry {
    fn new(app: &App, command: &Command, line: String) -> Self {
        let (first, rest) = line.split_at(1);
        let plain = || first.to_uppercase() + &rest.replace('-', " ");
        let label = LABELS.iter().find(|it| it.0 == line).map_or_else(plain, |it| it.1.into());
        let key = app.keymap.bindings.iter().find(|it| it.1 == line).map(|it| keys::name(it.0)).unwrap_or_default();
        Self { is_checked: is_checked(app, &line), line, label, help: command.help.into(), key }
    }

    /// One for each set of arguments that a default key gives, or else one for the bare command.
    pub fn all_of(app: &App, command: &Command) -> Vec<Self> {
        let mut lines: Vec<String> = Vec::new();
        for line in command.keys.iter().map(|binding| command.line(first_word(binding).1)) {
            lines.extend((!lines.contains(&line)).then_some(line));
        }
        if lines.is_empty() {
            lines.push(command.name.into());
        }
        lines.into_iter().map(|line| Self::new(app, command, line)).collect()
    }

    /// One of the person's own things, such as a profile.
    fn named(command: &str, name: &str, help: &str, is_checked: bool) -> Self {
        let (line, label) = (format!("{command} {name}"), printable(name));
        Self { line, label, help: printable(help), key: String::new(), is_checked }
    }
}

fn is_checked(app: &App, line: &str) -> bool {
    match line {
        "points-mode" => points::is_on(app),
        "references" => app.calibration().mode == Mode::FourPoints,
        "values" => app.preferences.values == Values::Always,
        "series-hide" => !app.series().visible,
        _ => app.preferences.list().iter().any(|(name, value, _)| *name == line.replace('-', "_") && value == "on"),
    }
}

pub fn of(app: &App, menu: Menu) -> Vec<Entry> {
    // These only move the cursor, and DataThief's users look for them under Data.
    let home = |command: &Command| {
        if ["next", "previous", "current"].contains(&command.name) { Menu::Data } else { command.menu }
    };
    let listed = commands::all().filter(|command| home(command) == menu);
    let mut entries: Vec<_> = listed.flat_map(|command| Entry::all_of(app, command)).collect();
    match menu {
        Menu::Axes => entries.extend(app.project().environment().systems().into_iter().map(|system| {
            Entry::named("axes", &system.name, &system.description, app.calibration().axes == system.name)
        })),
        Menu::Profiles => {
            entries.extend(
                profiles::names(app).iter().map(|name| Entry::named("profile", name, "Load this profile", false)),
            );
        }
        _ => {}
    }
    entries
}

/// A command that needs arguments goes to the `:` line for them.
pub fn run(app: &mut App, line: &str) {
    match commands::parse(line) {
        Ok((command, "")) if command.arguments.starts_with(|first| first != '[') => {
            app.ask_command(&format!("{line} "))
        }
        _ => {
            let outcome = app.execute(line);
            app.report(outcome);
        }
    }
}
