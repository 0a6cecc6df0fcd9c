//! How an area of the interface joins in.

use std::path::Path;
use std::time::Instant;

use crossterm::event::MouseEvent;
use ratatui::buffer::Buffer;

use super::app::{App, Outcome};
use super::commands::{self, Command};
use super::tabs::Tab;
use super::view::Scene;
use super::{aim, calculator, checking, compare, editors, pages, preparing, reading, review, tracing, view, workbench};

pub const EXTENSIONS: [&Extension; 13] = [
    &commands::EXTENSION,
    &tracing::EXTENSION,
    &workbench::EXTENSION,
    &editors::EXTENSION,
    &aim::EXTENSION,
    &view::EXTENSION,
    &reading::EXTENSION,
    &review::EXTENSION,
    &pages::EXTENSION,
    &compare::EXTENSION,
    &checking::EXTENSION,
    &preparing::EXTENSION,
    &calculator::EXTENSION,
];

/// An area fills in what it needs, and takes the rest from [`Extension::NONE`]. Its state is in `App::state`.
pub struct Extension {
    pub commands: &'static [&'static [Command]],
    pub tabs: &'static [Tab],
    /// File extensions that it opens itself, each with the command that gets the path.
    pub opens: &'static [(&'static str, &'static str)],
    /// Once, with the preferences read and before any file is opened.
    pub started: fn(&mut App) -> Outcome,
    /// Another document has taken the place of the last.
    pub opened: fn(&mut App) -> Outcome,
    /// The project has changed, by an edit, an undo or a redo.
    pub changed: fn(&mut App) -> Outcome,
    /// The document's picture is another one, so what was found in the last no longer holds.
    pub picture_changed: fn(&mut App) -> Outcome,
    /// After every input, finished job and wake-up, so it must be quick.
    pub tick: fn(&mut App) -> Outcome,
    /// When to tick though nothing happens. An idle interface must answer `None`.
    pub wake_at: fn(&App) -> Option<Instant>,
    /// A mouse event that no overlay took.
    pub mouse: fn(&mut App, MouseEvent) -> Outcome,
    /// Adds what is drawn over the picture.
    pub decorate: fn(&App, &mut Scene),
    /// Draws over the panes, and under the overlays.
    pub draw: fn(&App, &mut Buffer),
    /// A next step that goes before the usual ones.
    pub next_step: fn(&App) -> Option<String>,
    /// The last call. `App::has_quit` tells a wanted end from a signal, a hang-up or a crash.
    pub ending: fn(&mut App),
}

impl Extension {
    pub const NONE: Self = Self {
        commands: &[],
        tabs: &[],
        opens: &[],
        started: |_| Ok(()),
        opened: |_| Ok(()),
        changed: |_| Ok(()),
        picture_changed: |_| Ok(()),
        tick: |_| Ok(()),
        wake_at: |_| None,
        mouse: |_, _| Ok(()),
        decorate: |_, _| (),
        draw: |_, _| (),
        next_step: |_| None,
        ending: |_| (),
    };
}

/// The command that opens this file, if it is no picture or project.
pub fn opener_of(path: &Path) -> Option<&'static str> {
    let mut claims = EXTENSIONS.iter().flat_map(|extension| extension.opens);
    claims.find(|claim| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(claim.0))).map(|claim| claim.1)
}

impl App {
    pub fn picture_changed(&mut self) {
        self.notify(|extension, app| (extension.picture_changed)(app));
    }

    /// Calls one hook of every extension, and shows any failure.
    pub fn notify(&mut self, hook: impl Fn(&Extension, &mut Self) -> Outcome) {
        for extension in EXTENSIONS {
            let outcome = hook(extension, self);
            self.report(outcome);
        }
    }
}
