//! `unplot show`.

mod figure;
mod key;

use std::io::{self, Write};
use std::path::PathBuf;

use super::check::told;
use super::dtc::CodeFlags;
use super::failure::{Failure, tell};
use super::picture::PictureFlags;
use crate::geometry::Size;
use crate::project::check::{Level, Subject};
use crate::settings::config::config_folder;
use crate::settings::preferences::{ColorDepth, DisplayMode, Preferences, Setting};
use crate::text::printable;
use crate::tui::probe::Screen;
use crate::{files, formats};

const EXAMPLES: &str = "Examples:
  unplot show figure.ron
  unplot show figure.ron --colors 256 --width 120 | less -R";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project, a picture, or - for a picture on standard input
    file: PathBuf,
    /// In columns [default: what fits the terminal with the summary; 80 in a pipe]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1000))]
    width: Option<u16>,
    /// How to draw the picture: auto, kitty, sixel, iterm2, half-blocks, braille or ascii
    #[arg(long, value_name = "MODE", value_parser = DisplayMode::read)]
    display: Option<DisplayMode>,
    /// How many colours there are: auto, truecolor, 256 or none [default: the terminal's; none in a pipe]
    #[arg(long, value_name = "DEPTH", value_parser = ColorDepth::read)]
    colors: Option<ColorDepth>,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    code: CodeFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (setting, path) = (arguments.code.setting()?, &arguments.file);
    let (document, picture, summary, level) = if !files::names_standard_input(path) && formats::is_project(path) {
        let mut document = formats::open(path).map_err(Failure::failed)?;
        document.history.amend(|project| setting.apply(project));
        let (report, picture) = Subject::of(&document).check();
        (document, picture, told(path, &report, false), report.level())
    } else {
        let (document, picture) = arguments.source.open(path, |document| {
            document.history.amend(|project| setting.apply(project));
            Ok(())
        })?;
        document.project().kept_warnings().iter().for_each(|warning| tell("warning", warning));
        let Size { width, height } = picture.size();
        let summary = printable(&format!("{}: a picture of {width} x {height} pixels\n", path.display()));
        (document, Some(picture), summary, Level::Note)
    };
    let is_drawn = picture.is_some();
    if let Some(picture) = picture {
        let preferences = config_folder().and_then(|folder| Preferences::load(&folder).ok()).unwrap_or_default();
        let screen = Screen::probe(arguments.display, arguments.colors, &preferences);
        let key = key::lines(document.project(), screen.colors, arguments.width.unwrap_or(screen.columns).into());
        let room = figure::Room::on(&screen, arguments.width, summary.lines().count() + key.lines().count());
        figure::print(picture, document.project(), &screen, room).map_err(Failure::output)?;
        io::stdout().write_all(key.as_bytes()).map_err(Failure::output)?;
    }
    super::writing::print(&summary)?;
    if is_drawn || level < Level::Error { Ok(()) } else { Err(Failure::Reported) }
}
