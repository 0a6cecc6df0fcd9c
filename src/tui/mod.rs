//! The interface.
//!
//! `terminal` turns bytes into inputs and frames into bytes. Everything between is `App`, which needs no terminal.
//! Each area of the interface is an `Extension`: its commands, its tabs, and its answers to events.

mod aim;
mod app;
mod calculator;
mod checking;
mod commands;
mod compare;
mod dispatch;
mod editors;
mod extension;
mod guide;
mod jobs;
mod keymap;
mod keys;
mod layout;
mod marks;
mod opened;
mod overlays;
mod pages;
mod preparing;
mod reading;
mod review;
mod screen;
mod tabs;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod tracing;
mod view;
mod workbench;

use std::path::PathBuf;

use self::app::{App, Folders};
pub use self::terminal::probe;
use crate::picture::Selection;
use crate::settings::preferences::{ColorDepth, DisplayMode};

/// What the command line asks for.
#[derive(Default)]
pub struct Options {
    pub file: Option<PathBuf>,
    /// The file's content, if it came on standard input.
    pub piped: Option<crate::picture::PictureFile>,
    pub selection: Selection,
    pub display: Option<DisplayMode>,
    pub colors: Option<ColorDepth>,
    pub profile: Option<String>,
    /// To prepare the picture with, after any that it has.
    pub steps: Vec<String>,
}

pub fn run(options: Options) -> Result<(), String> {
    let app = App::start(options, Folders::of_user()).map_err(|failure| failure.0)?;
    terminal::run(app)
}
