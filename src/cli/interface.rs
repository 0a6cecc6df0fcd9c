//! `unplot [FILE]`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::export;
use super::failure::Failure;
use super::page::PageFlags;
use super::picture::PictureFlags;
use super::prepare::PrepareFlags;
use crate::formats;
use crate::settings::preferences::{ColorDepth, DisplayMode, Setting};
use crate::tui;

#[derive(clap::Args)]
#[group(skip)]
pub struct Flags {
    /// How to draw the picture: auto, kitty, sixel, iterm2, half-blocks, quadrants, sextants, braille or ascii
    #[arg(long, value_name = "MODE", value_parser = DisplayMode::read)]
    display: Option<DisplayMode>,
    /// How many colours the terminal has: auto, truecolor, 256, 16 or none
    #[arg(long, value_name = "DEPTH", value_parser = ColorDepth::read)]
    colors: Option<ColorDepth>,
    /// Start with the settings of this profile, with the last ones (last), or with none
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    prepare: PrepareFlags,
}

pub fn run(file: Option<PathBuf>, Flags { display, colors, profile, page, prepare }: Flags) -> Result<(), Failure> {
    let steps = prepare.steps_for(file.as_deref())?;
    if io::stdout().is_terminal() {
        let piped = file
            .as_deref()
            .filter(|path| crate::files::names_standard_input(path))
            .map(super::picture::piped)
            .transpose()?;
        let options = tui::Options { file, piped, selection: page.selection(), display, colors, profile, steps };
        return tui::run(options).map_err(Failure::failed);
    }
    let file = file.ok_or_else(|| Failure::usage("standard output is not a terminal, so name a project to print"))?;
    if profile.is_some() {
        return Err(Failure::usage(
            "standard output is not a terminal: give --profile to `unplot auto` or `unplot export`",
        ));
    }
    if !crate::files::names_standard_input(&file) && formats::is_project(&file) {
        return export::run(export::Arguments::plain(file));
    }
    super::auto::print(&file, PictureFlags { page, prepare })
}
