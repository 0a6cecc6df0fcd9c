//! The steps that prepare the picture: their pane, and keeping the picture in step with the project.

mod form;
mod pane;
mod picking;
mod script;
mod showing;
#[cfg(test)]
mod tests;
mod trial;

use super::app::{App, Outcome};
use super::commands::{Command, Menu, starting};
use super::extension::Extension;
use crate::picture::prepare::{self, Draft, Step};

pub const EXTENSION: Extension = Extension {
    commands: &[COMMANDS],
    opened: showing::opened,
    changed: showing::follow_project,
    next_step,
    ..Extension::NONE
};

const COMMANDS: &[Command] =
    &[Command::new(Menu::Edit, "prepare", "Crop, straighten or clean the picture; with code, add it as steps", run)
        .takes("[STEP|CODE]")
        .keys(&["Ctrl-e"])
        .completes(|_, start| starting(start, prepare::STEPS.iter().map(|step| step.name)))];

fn next_step(app: &App) -> Option<String> {
    let is_held_up = app.picture.is_none() && showing::mishap(app).is_none_or(|mishap| mishap.step.is_some());
    let has_steps = !app.project().prepare.code.is_empty();
    (is_held_up && has_steps).then(|| format!("press `{}` to run or mend the picture's steps", app.key("prepare")))
}

fn run(app: &mut App, code: &str) -> Outcome {
    if app.project().picture.path.is_empty() {
        app.pyramid()?;
    }
    let step = Step::named(code);
    if code.is_empty() || step.is_some() {
        showing::learn_stages(app);
        app.open(pane::Pane::new(app, step));
        return Ok(());
    }
    add(app, prepare::split("the code", code)?);
    Ok(())
}

/// Puts steps after the project's own.
pub fn add(app: &mut App, steps: Vec<String>) {
    if !steps.is_empty() {
        let drafts = showing::drafts(app).into_iter().chain(steps.into_iter().map(Draft::from));
        showing::change(app, "prepare the picture", drafts.collect());
    }
}
