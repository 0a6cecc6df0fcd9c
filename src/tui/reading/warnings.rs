//! The doubts of the last reading. There may be more than a message holds, so they are kept to be listed.

use ratatui::text::Line;

use crate::project::Series;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::Reader;
use crate::tui::theme;

/// How many lines of the screen a message may fill with them.
const MOST_LINES: usize = 4;

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Action, "warnings", "List the doubts about what was last read from the figure", list)];

#[derive(Default)]
struct Warnings {
    all: Vec<String>,
    have_been_shown: bool,
    /// Of the edit that they are about.
    checkpoint: usize,
}

pub fn counted(count: usize) -> String {
    format!("{count} warning{}", if count == 1 { "" } else { "s" })
}

pub fn of_trace(series: &Series) -> impl Iterator<Item = String> {
    series.doubts.iter().map(|doubt| format!("{}: {doubt}", series.name))
}

/// Takes those of the edit that was just made, in the place of the last.
pub fn keep(app: &mut App, all: Vec<String>) {
    *app.state_mut() = Warnings { all, have_been_shown: false, checkpoint: app.document.history.checkpoint() };
}

pub fn add(app: &mut App, more: Vec<String>) {
    let all = &mut app.state_mut::<Warnings>().all;
    for warning in more {
        all.extend((!all.contains(&warning)).then_some(warning));
    }
}

/// Drops those that the person has answered.
pub fn settle(app: &mut App, is_answered: impl Fn(&str) -> bool) {
    app.state_mut::<Warnings>().all.retain(|warning| !is_answered(warning));
}

/// Says as many as fit, and how to see the rest.
pub fn tell(app: &mut App) {
    let (all, mut room) = (app.state_mut::<Warnings>().all.clone(), MOST_LINES * usize::from(app.screen.width));
    let fits = |warning: &&String| room.checked_sub(warning.len() + 2).map(|left| room = left).is_some();
    let told: Vec<_> = all.iter().take_while(fits).collect();
    told.iter().for_each(|warning| app.warn(*warning));
    app.state_mut::<Warnings>().have_been_shown = told.len() == all.len();
    if told.len() < all.len() {
        app.warn(format!("{} lists all {}", app.key("warnings"), counted(all.len())));
    }
}

pub fn notice(app: &App) -> Option<String> {
    let Warnings { all, have_been_shown, checkpoint } = app.state()?;
    let is_due = !all.is_empty() && !have_been_shown && app.document.history.checkpoint() >= *checkpoint;
    is_due.then(|| format!("What was read has {}: see `{}`", counted(all.len()), app.key("warnings")))
}

fn list(app: &mut App, _: &str) -> Outcome {
    let warnings = app.state_mut::<Warnings>();
    warnings.have_been_shown = true;
    if warnings.all.is_empty() {
        app.say("there are no warnings about what was read");
    } else {
        app.open(Reader::new("Warnings", lines));
    }
    Ok(())
}

fn lines(app: &App, width: u16) -> Vec<Line<'static>> {
    let item = |warning: &String| {
        let rows = theme::wrapped(&printable(warning), width.saturating_sub(2)).into_iter().enumerate();
        rows.map(|(row, text)| Line::from(format!("{} {text}", if row == 0 { '-' } else { ' ' })))
    };
    app.state::<Warnings>().into_iter().flat_map(|warnings| &warnings.all).flat_map(item).collect()
}
