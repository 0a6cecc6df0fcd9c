//! Opening the picture that a subcommand names.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::failure::Failure;
use super::page::PageFlags;
use super::prepare::PrepareFlags;
use crate::files;
use crate::picture::{LARGEST_FILE, Picture, PictureFile, Selection};
use crate::project::Document;

pub const PICTURE_HELP: &str = "A PNG, JPEG, GIF, BMP, TIFF, WebP, PDF or SVG file, or - for standard input";

#[derive(clap::Args, Clone, Default)]
#[command(next_help_heading = "The picture")]
pub struct PictureFlags {
    #[command(flatten)]
    pub page: PageFlags,
    #[command(flatten)]
    pub prepare: PrepareFlags,
}

impl PictureFlags {
    /// Starts a project on the picture. `set_up` gives it the user's library, which the steps may need.
    pub fn open(
        &self,
        path: &Path,
        set_up: impl FnOnce(&mut Document) -> Result<(), Failure>,
    ) -> Result<(Document, Picture), Failure> {
        self.open_part(&file(path)?, self.page.selection(), set_up)
    }

    /// The same, on any part of a file that has been read.
    pub fn open_part(
        &self,
        file: &PictureFile,
        part: Selection,
        set_up: impl FnOnce(&mut Document) -> Result<(), Failure>,
    ) -> Result<(Document, Picture), Failure> {
        let (mut document, original) = Document::for_file(file, part).map_err(Failure::failed)?;
        if file.path == Path::new(files::STANDARD_INPUT) {
            // It cannot be read a second time.
            document.start_with(|project| project.picture.embed(file));
        }
        set_up(&mut document)?;
        let picture = self.prepare.apply(&mut document, original)?;
        Ok((document, picture))
    }
}

pub fn file(path: &Path) -> Result<PictureFile, Failure> {
    if files::names_standard_input(path) { piped(path) } else { PictureFile::read(path).map_err(Failure::failed) }
}

pub fn piped(path: &Path) -> Result<PictureFile, Failure> {
    if io::stdin().is_terminal() {
        return Err(Failure::usage("standard input is a terminal: pipe a picture into it, or name a file"));
    }
    Ok(PictureFile {
        path: files::STANDARD_INPUT.into(),
        bytes: files::read_named(path, LARGEST_FILE).map_err(Failure::Failed)?,
    })
}
