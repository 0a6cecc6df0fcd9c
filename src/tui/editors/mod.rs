//! The panes for DTC, axes systems, translators and the export's form.

pub mod code_area;
pub mod code_editor;
mod columns;
mod definitions;
mod form;
mod function;
mod grid;
mod list;
pub mod names;
mod output;
mod outside;
mod shelf;
#[cfg(test)]
mod tests;

use std::time::Duration;

use super::app::{App, Outcome};
use super::commands::{Command, Menu, starting};
use super::extension::Extension;
use super::overlays::complete_path;
use crate::axes::{Axis, Kind};
use crate::dtc::Allowance;

/// How long DTC may hold up the drawing thread for one key and its frame.
const LONGEST_PAUSE: Duration = Duration::from_millis(150);

pub const EXTENSION: Extension = Extension {
    commands: &[COMMANDS],
    opens: &[("dtc", "library-add")],
    started,
    opened: shelf::attach,
    tick,
    ..Extension::NONE
};

const COMMANDS: &[Command] = &[
    Command::new(
        Menu::Edit,
        "library",
        "List and change functions, constants, translators and axes systems",
        list::open,
    )
    .takes("[functions|constants|translators|axes]")
    .keys(&["D"])
    .completes(|_, start| starting(start, list::PAGES.map(|(name, _)| name))),
    Command::new(Menu::Edit, "function", "Write a DTC function, or change one", function::open)
        .takes("[NAME]")
        .keys(&["F"])
        .completes(|app, start| names_of(app, Kind::Function, start)),
    Command::new(
        Menu::File,
        "library-add",
        "Add the definitions of a .dtc or .ron file to your library",
        shelf::add_file,
    )
    .takes("[FILE]")
    .completes(complete_path),
    Command::new(Menu::Axes, "axes-edit", "Define an axes system, starting from this one", |app, name| {
        let name = if name.is_empty() { app.calibration().axes.clone() } else { name.into() };
        definitions::open_system(app, &name)
    })
    .takes("[NAME]")
    .keys(&["A"])
    .completes(|app, start| names_of(app, Kind::System, start)),
    Command::new(
        Menu::Axes,
        "x-translator",
        "Type and show X as dates, times or in a form of your own",
        |app, choice| output::choose_translator(app, Axis::X, choice),
    )
    .takes("[NAME[:FORMAT]]")
    .completes(|app, start| names_of(app, Kind::Translator, start)),
    Command::new(
        Menu::Axes,
        "y-translator",
        "Type and show Y as dates, times or in a form of your own",
        |app, choice| output::choose_translator(app, Axis::Y, choice),
    )
    .takes("[NAME[:FORMAT]]")
    .completes(|app, start| names_of(app, Kind::Translator, start)),
    Command::new(Menu::Data, "output", "Define the text export, the translators and the time zone", output::open)
        .keys(&["O"]),
    Command::new(Menu::Data, "columns", "Add computed columns to the exports, and filter their rows", columns::open),
];

fn names_of(app: &App, kind: Kind, start: &str) -> Vec<String> {
    starting(start, app.project().environment().layers.names(kind))
}

#[derive(Default)]
struct DrawingAllowance(Option<Allowance>);

fn renew_allowance(app: &mut App) {
    let held = &mut app.state_mut::<DrawingAllowance>().0;
    // The old one must end before the new one begins.
    *held = None;
    *held = Some(Allowance::of(LONGEST_PAUSE));
}

fn started(app: &mut App) -> Outcome {
    renew_allowance(app);
    shelf::load(app)
}

/// Tells what the code behind the readout has to say, for as long as it says it.
fn tick(app: &mut App) -> Outcome {
    renew_allowance(app);
    let readout = app.mapping().ok().map(|mapping| mapping.describe(app.aim.cursor));
    let mut messages = app.project().surroundings.take_messages();
    if let Some(Err(error)) =
        readout.filter(|_| messages.is_empty() && app.message.is_none() && app.overlays.is_empty())
    {
        messages.push(error.0);
    }
    for message in messages {
        if !app.message.as_ref().is_some_and(|(_, told)| told.contains(&message)) {
            app.warn(message);
        }
    }
    Ok(())
}
