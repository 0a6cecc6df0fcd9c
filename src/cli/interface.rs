//! `unplot [FILE]`.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::export;
use super::failure::Failure;
use crate::project::Document;

#[derive(clap::Args)]
pub struct Arguments {
    /// A picture or a project to open. Where standard output is not a terminal, its data is printed as CSV
    file: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if io::stdout().is_terminal() {
        return crate::tui::run(arguments.file.as_deref()).map_err(Failure::failed);
    }
    let file = arguments
        .file
        .ok_or_else(|| Failure::usage("standard output is not a terminal, so name a project to print"))?;
    if Document::is_project(&file) {
        return export::run(export::Arguments::plain(file));
    }
    Document::for_picture(&file).map_err(Failure::failed)?;
    Err(Failure::Failed(format!(
        "{} is a picture with no data yet: open it in a terminal, or use `unplot trace`",
        file.display()
    )))
}
