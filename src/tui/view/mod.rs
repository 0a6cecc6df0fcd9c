//! Seeing the picture: its pane, the loupe, and what is drawn over them.

mod cells;
mod close_up;
mod easel;
mod grid;
mod label;
mod panes;
mod readout;
mod scene;
mod viewport;

pub use self::cells::Shapes;
pub use self::close_up::CloseUp;
pub use self::panes::{IMAGE_CELL, Image, Renderer};
pub use self::readout::readout;
pub use self::scene::{Pin, Scene, Stroke};
use super::app::{App, Outcome};
use super::commands::{Command, Menu, starting};
use super::extension::Extension;
use crate::settings::preferences::{DisplayMode, Preferences, Setting};

pub const EXTENSION: Extension = Extension {
    commands: &[COMMANDS],
    changed: grid::forget,
    opened: grid::forget,
    tick: grid::update,
    ..Extension::NONE
};

const COMMANDS: &[Command] = &[
    Command::new(Menu::View, "display", "Draw the picture another way", display)
        .takes("[MODE]")
        .keys(&["v"])
        .completes(|_, start| starting(start, <DisplayMode as strum::VariantNames>::VARIANTS.iter().copied())),
    Command::new(Menu::View, "grid", "Show or hide the calibrated grid", |app, _| {
        if !app.preferences.grid {
            app.mapping().map_err(|error| format!("there is no grid yet: {error}"))?;
        }
        toggle(app, "the grid", |preferences| &mut preferences.grid)
    })
    .keys(&["#"]),
    Command::new(Menu::View, "loupe", "Show or hide the loupe", |app, _| {
        toggle(app, "the loupe", |preferences| &mut preferences.loupe)
    })
    .keys(&["Z"]),
    Command::new(Menu::View, "loupe-zoom", "Change the loupe's magnification", |app, _| {
        app.aim.loupe_zoom += 1;
        Ok(())
    })
    .keys(&["z"]),
    Command::new(Menu::View, "side-pane", "Show or hide the column beside the picture", |app, _| {
        toggle(app, "the side pane", |preferences| &mut preferences.side_pane)
    })
    .keys(&["\\"]),
];

pub fn toggle(app: &mut App, name: &str, switch: fn(&mut Preferences) -> &mut bool) -> Outcome {
    let switch = switch(&mut app.preferences);
    *switch = !*switch;
    let text = format!("{name} is {}", switch.show());
    app.say(text);
    Ok(())
}

fn display(app: &mut App, name: &str) -> Outcome {
    let modes = app.abilities.modes(app.colors());
    let next = modes.iter().position(|&mode| mode == app.display()).map_or(0, |index| (index + 1) % modes.len());
    app.preferences.display = if name.is_empty() { modes[next] } else { DisplayMode::read(name)? };
    app.say(format!("the display is {}", app.display()));
    Ok(())
}
