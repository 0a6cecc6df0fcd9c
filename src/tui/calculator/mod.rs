//! The calculator: a console, scratch pages, plots and their controls; and measuring on the picture.

mod console;
mod controls;
mod figure;
mod layout;
mod measure;
mod pages;
mod pane;
mod plot;
mod state;
#[cfg(test)]
mod tests;

use self::state::Calculation;
use super::app::{App, Outcome};
use super::commands::{Command, Menu, starting};
use super::extension::Extension;
use super::overlays::{Chooser, Item};
use crate::analysis::fit::READY_MODELS;

pub const EXTENSION: Extension = Extension {
    commands: &[COMMANDS, pages::COMMANDS],
    opened: state::forget,
    changed: figure::place_anew,
    tick: state::tick,
    decorate: figure::decorate,
    ..Extension::NONE
};

const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "calculator", "Work the numbers in a console, with plots and controls", calculate)
        .takes("[CODE]")
        .keys(&["Ctrl-k"])
        .aliases(&["calc", "console"]),
    Command::new(Menu::Data, "fit", "Fit a ready-made model, or a formula in x, to this series", fit)
        .takes("[MODEL]")
        .completes(|_, start| starting(start, READY_MODELS.map(|(name, _)| name))),
    Command::new(Menu::Data, "measure", "Measure distances, angles and areas on the picture", measure::open)
        .keys(&["|"]),
];

fn calculate(app: &mut App, code: &str) -> Outcome {
    pane::open(app, pane::Focus::Console);
    state::enter(app, code);
    Ok(())
}

/// It goes through the console, which so shows how to do the same in code.
fn fit(app: &mut App, model: &str) -> Outcome {
    if !app.series().has_data() {
        return Err("there is nothing to fit yet: trace a curve, or place points".into());
    }
    if model.is_empty() {
        let items = READY_MODELS.map(|(name, formula)| Item::new(name, formula));
        app.open(Chooser::of("Choose a model, or type a formula in x", items.into(), fit));
        return Ok(());
    }
    let model = model.replace('\\', "\\\\").replace('"', "\\\"");
    calculate(app, &format!("fitted = fit(series(), \"{model}\"); overlay(fitted); plot(fitted); fitted"))
}

fn calculation(app: &mut App) -> &mut Calculation {
    app.state_mut()
}
