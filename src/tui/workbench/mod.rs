//! Points, series, menus, preferences, profiles, the mouse and recovery.

mod bars;
mod clearing;
mod clipboard;
mod columns;
mod dump;
pub mod list;
pub mod menus;
mod mouse;
mod order;
pub mod parts;
pub mod points;
mod preferences;
pub mod profiles;
mod recovery;
pub mod series;
mod showing;
mod table;
#[cfg(test)]
mod tests;

pub use self::bars::trace_moved;
use super::app::{App, Outcome};
use super::extension::Extension;

pub const EXTENSION: Extension = Extension {
    commands: &[
        points::COMMANDS,
        bars::COMMANDS,
        parts::COMMANDS,
        table::COMMANDS,
        order::COMMANDS,
        clearing::COMMANDS,
        series::COMMANDS,
        profiles::COMMANDS,
        preferences::COMMANDS,
        showing::COMMANDS,
        clipboard::COMMANDS,
        recovery::COMMANDS,
        menus::COMMANDS,
    ],
    tabs: &[table::TAB, series::TAB],
    started: recovery::started,
    opened,
    tick,
    mouse: mouse::act,
    decorate: showing::decorate,
    draw: |app, buffer| {
        showing::write_values(app, buffer);
        dump::draw(app, buffer);
        recovery::draw_notice(app, buffer);
    },
    next_step: |app| {
        recovery::next_step(app).or_else(|| super::review::next_step(app)).or_else(|| points::next_step(app))
    },
    ending: |app| {
        recovery::ending(app);
        profiles::ending(app);
    },
    ..Extension::NONE
};

fn opened(app: &mut App) -> Outcome {
    points::opened(app);
    let outcome = profiles::opened(app);
    app.report(outcome);
    recovery::opened(app)
}

fn tick(app: &mut App) -> Outcome {
    app.captures_mouse = app.preferences.mouse;
    points::tick(app);
    recovery::tick(app);
    Ok(())
}
