//! The menus and the palette, which are both made from the command table.

mod bar;
mod entries;

use nucleo_matcher::pattern::{CaseMatching, Normalization, Pattern};
use nucleo_matcher::{Config, Matcher, Utf32Str};
use ratatui::text::Line;

pub use self::bar::{draw_titles, open_at};
pub use self::entries::Entry;
use crate::sequence::Order;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{self, Command, Menu, starting};
use crate::tui::overlays::{Chooser, Item, Reader};
use crate::tui::theme;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Help, "menu", "Open the menus", bar::open)
        .takes("[NAME]")
        .keys(&["Space", "F10"])
        .completes(|_, start| starting(start, commands::menus().iter().map(|it| it.0.to_string().to_lowercase()))),
    Command::new(Menu::Help, "palette", "Find any command by a few letters", palette).keys(&["/", "Ctrl-p"]),
    Command::new(Menu::Help, "about", "Show the version, and where your own files are", |app, _| {
        app.open(Reader::new("About unplot", about));
        Ok(())
    }),
];

/// Those whose names fit come before those whose help does.
fn ranked(entries: &[Entry], text: &str) -> Vec<Item> {
    let (pattern, mut matcher) =
        (Pattern::parse(text, CaseMatching::Ignore, Normalization::Smart), Matcher::new(Config::DEFAULT));
    let mut score = |text: &str| pattern.score(Utf32Str::new(text, &mut Vec::new()), &mut matcher);
    let mut rank = |entry: &Entry| {
        let by_name = score(&entry.line).max(score(&entry.label)).map(|score| score + score / 2);
        let best = by_name.max(score(&entry.help))?;
        Some((entry.line != text, std::cmp::Reverse(best), if text.is_empty() { 0 } else { entry.line.len() }))
    };
    let mut found: Vec<_> = entries.iter().filter_map(|entry| Some((rank(entry)?, entry))).collect();
    found.order_by_key(|(rank, _)| *rank);
    found.into_iter().map(|(_, entry)| Item::new(&entry.line, format!("{:7} {}", entry.key, entry.help))).collect()
}

fn palette(app: &mut App, _: &str) -> Outcome {
    let entries: Vec<_> = commands::menus().into_iter().flat_map(|(menu, _)| entries::of(app, menu)).collect();
    let run = |app: &mut App, line: &str| {
        commands::parse(line)?;
        entries::run(app, line);
        Ok(())
    };
    app.open(Chooser::new("Find a command", move |_, text| ranked(&entries, text.trim()), run));
    Ok(())
}

fn about(app: &App, width: u16) -> Vec<Line<'static>> {
    let folder =
        |path: &Option<std::path::PathBuf>| path.as_ref().map_or("nowhere".into(), |it| it.display().to_string());
    let text = format!(
        "unplot {}\n{}.\nFree software under the {} licence. It follows Bas Tummers' DataThief III, and shares no code with it.\n \n\
         Preferences, keys, profiles and definitions:\n  {}\nUnsaved work, recent files and the last settings:\n  {}",
        env!("CARGO_PKG_VERSION"),
        env!("CARGO_PKG_DESCRIPTION"),
        env!("CARGO_PKG_LICENSE"),
        folder(&app.folders.config),
        folder(&app.folders.state),
    );
    theme::wrapped(&text, width).into_iter().map(Line::from).collect()
}
