//! The warnings that the project keeps. There may be more than a message holds, so they can be listed.

use ratatui::text::Line;

use crate::project::Series;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::Reader;
use crate::tui::review::doubt_in_words;
use crate::tui::theme;

/// How many lines of the screen a message may fill with them.
const MOST_LINES: usize = 2;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "warnings", "List the doubts that the project keeps, and every export repeats", list),
    Command::new(Menu::Action, "clear-warnings", "Drop all of those doubts, once they are checked", clear),
];

/// Whether the project has warnings that did not fit on the screen, and have not been listed since.
#[derive(Default)]
struct Unseen(bool);

pub fn counted(count: usize) -> String {
    crate::text::counted(count, "warning")
}

/// For a project that has just been opened.
pub fn announce(app: &mut App) {
    app.state_mut::<Unseen>().0 = !app.project().kept_warnings().is_empty();
}

/// Says as many as fit, and how to see the rest.
pub fn tell(app: &mut App) {
    let all: Vec<_> = app.project().queue().iter().map(|doubt| doubt_in_words(app, doubt)).collect();
    let mut room = MOST_LINES * usize::from(app.screen.width);
    let fits = |warning: &&String| room.checked_sub(warning.len() + 2).map(|left| room = left).is_some();
    let told: Vec<_> = all.iter().take_while(fits).collect();
    told.iter().for_each(|warning| app.warn(*warning));
    app.state_mut::<Unseen>().0 = told.len() < all.len();
    if told.len() < all.len() {
        app.warn(format!("{} lists all {}", app.key("warnings"), counted(all.len())));
    }
}

pub fn notice(app: &App) -> Option<String> {
    let count = app.state::<Unseen>()?.0.then(|| app.project().kept_warnings().len())?;
    (count > 0).then(|| format!("The project has {}: see `{}`", counted(count), app.key("warnings")))
}

fn list(app: &mut App, _: &str) -> Outcome {
    app.state_mut::<Unseen>().0 = false;
    if app.project().kept_warnings().is_empty() {
        app.say("the project has no warnings");
    } else {
        app.open(Reader::new("Warnings", lines));
    }
    Ok(())
}

fn clear(app: &mut App, _: &str) -> Outcome {
    let count = app.project().kept_warnings().len();
    if count == 0 {
        return Err("the project has no warnings".into());
    }
    app.edit("clear the warnings", |project| {
        project.warnings.clear();
        project.series.iter_mut().for_each(Series::dismiss_warnings);
    });
    app.say(format!("dropped {}; {} undoes that", counted(count), app.key("undo")));
    Ok(())
}

fn lines(app: &App, width: u16) -> Vec<Line<'static>> {
    let item = |warning: &String| {
        let rows = theme::wrapped(&printable(warning), width.saturating_sub(2)).into_iter().enumerate();
        rows.map(|(row, text)| Line::from(format!("{} {text}", if row == 0 { '-' } else { ' ' })))
    };
    app.project().kept_warnings().iter().flat_map(item).collect()
}
