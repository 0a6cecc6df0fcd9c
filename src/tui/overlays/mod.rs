//! What lies over the screen and takes the keys for a while: popups, prompts and modes.

mod chooser;
mod field;
mod paths;
mod prompt;
mod question;
mod reader;

use std::time::Instant;

use crossterm::event::{KeyEvent, MouseEvent};
use ratatui::buffer::Buffer;

pub use self::chooser::{Chooser, Item};
pub use self::field::Field;
pub use self::paths::{complete_path, file_picker, recent_files};
pub use self::prompt::Prompt;
pub use self::question::Question;
pub use self::reader::{Reader, help};
use super::app::{App, Outcome};
use super::view::Scene;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    Stay,
    Close,
    /// Stay, and let what is underneath have this input.
    Pass,
}

/// A failure is shown as a message, and leaves the overlay open.
pub trait Overlay {
    /// Ctrl-C arrives as Esc.
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow>;

    /// Whether text is being typed into it. Then a key with Alt edits or does nothing, and is never Esc and a key.
    fn takes_text(&self) -> bool {
        false
    }

    /// The bottom line, with keys between backticks.
    fn guide(&self, app: &App) -> String;

    /// How wide the side pane must be, for one that draws in it.
    fn side_width(&self) -> u16 {
        0
    }

    fn draw(&mut self, _app: &App, _buffer: &mut Buffer) {}

    /// Whether it labels the picture, so that no values may be written there.
    fn has_labels(&self) -> bool {
        false
    }

    /// Adds to what is drawn over the picture.
    fn decorate(&self, _app: &App, _scene: &mut Scene) {}

    fn paste(&mut self, _text: &str, _app: &mut App) -> Outcome<Flow> {
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, _event: MouseEvent, _app: &mut App) -> Outcome<Flow> {
        Ok(Flow::Stay)
    }

    /// Called after every input, finished job and wake-up.
    fn tick(&mut self, _app: &mut App) -> Outcome<Flow> {
        Ok(Flow::Stay)
    }

    fn wake_at(&self) -> Option<Instant> {
        None
    }
}

/// For a mode in which the cursor and the view still move, and other keys do nothing.
pub fn looking_only(key: KeyEvent, app: &App) -> Flow {
    if app.keymap.only_looks(key) { Flow::Pass } else { Flow::Stay }
}
