//! Undo, preferences by name, help and the `:` line.

use super::{Command, Menu, first_word, starting};
use crate::tui::app::{App, Outcome, Request};
use crate::tui::marks::Mark;
use crate::tui::overlays::help;
use crate::tui::tabs;
use crate::tui::workbench::points;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Edit, "undo", "Undo the last change", undo).keys(&["u"]),
    Command::new(Menu::Edit, "redo", "Redo what was undone", redo).keys(&["U", "Ctrl-r"]),
    Command::new(Menu::Edit, "remove", "Remove the mark, point or error bar at the cursor", remove)
        .keys(&["Delete", "Backspace"]),
    Command::new(Menu::Edit, "set", "Show or change a preference, such as snap off", set)
        .takes("NAME [VALUE]")
        .completes(|app, start| starting(start, app.preferences.list().into_iter().map(|(name, ..)| name))),
    Command::new(Menu::View, "tab", "Show another tab of the side pane", tabs::select)
        .takes("[next|previous|NAME]")
        .keys(&["Tab", "Shift-Tab previous"]),
    Command::new(Menu::View, "redraw", "Paint the screen anew", |app, _| request(app, Request::Repaint))
        .keys(&["Ctrl-l"]),
    Command::new(Menu::File, "suspend", "Go back to the shell for now", |app, _| request(app, Request::Background))
        .keys(&["Ctrl-z"]),
    Command::new(Menu::Help, "help", "Show every key and command", help).keys(&["?", "F1"]),
    Command::new(Menu::Help, "command-line", "Type a command", |app, start| {
        app.ask_command(start);
        Ok(())
    })
    .takes("[TEXT]")
    .keys(&[":"]),
];

fn request(app: &mut App, request: Request) -> Outcome {
    app.requests.push_back(request);
    Ok(())
}

fn undo(app: &mut App, _: &str) -> Outcome {
    let label = app.document.history.undo().ok_or("there is nothing to undo")?;
    app.say(format!("undone: {label}"));
    Ok(())
}

fn redo(app: &mut App, _: &str) -> Outcome {
    let label = app.document.history.redo().ok_or("there is nothing to redo")?;
    app.say(format!("redone: {label}"));
    Ok(())
}

fn remove(app: &mut App, _: &str) -> Outcome {
    if points::is_on(app) && points::selection(app).is_ok_and(|rows| rows.len() > 1) {
        return app.execute("delete-points");
    }
    let (mark, series): (Mark, _) = (app.mark_at_cursor()?, app.series_index());
    app.edit(&format!("remove {}", mark.name()), |project| mark.put(project, series, None));
    app.say(format!("removed {}", mark.name()));
    Ok(())
}

fn set(app: &mut App, arguments: &str) -> Outcome {
    let (name, value) = first_word(arguments);
    if name.is_empty() {
        app.ask_command("set ");
        return Ok(());
    }
    if !value.is_empty() {
        app.preferences.set(name, value)?.into_iter().for_each(|told| app.warn(told));
    }
    let found = app.preferences.list().into_iter().find(|(known, ..)| *known == name.replace('-', "_"));
    let (name, value, _) = found.ok_or_else(|| format!("there is no preference `{name}`"))?;
    app.say(format!("{name} is {value}"));
    Ok(())
}
