//! A folder with the outputs of each picture, and a record of what they were made from.

use std::collections::HashSet;
use std::fs;
use std::path::{Component, Path, PathBuf};

use xxhash_rust::xxh3::Xxh3;

use super::inputs::Input;
use crate::cli::failure::Failure;
use crate::files;
use crate::formats::Format;
use crate::picture::PictureFile;
use crate::project::{Document, Table, absolute};

const RECORDS: &str = ".unplot";

pub struct Shelf {
    /// As it was typed, and with links resolved.
    folder: PathBuf,
    real: PathBuf,
    format: Format,
    saves_projects: bool,
    /// All besides the picture that the outputs depend on.
    recipe: Vec<u8>,
}

/// Where the outputs of one picture go.
pub struct Slot<'a> {
    shelf: &'a Shelf,
    pub input: &'a Input,
    /// Within the folder, before the extension of an output.
    name: PathBuf,
}

fn unwritten(path: &Path, error: &std::io::Error) -> Failure {
    Failure::Failed(files::unwritable(path, error))
}

fn write(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let written = fs::create_dir_all(files::folder_of(path)).and_then(|()| files::write_atomically(path, bytes));
    written.map_err(|error| unwritten(path, &error))
}

fn remove(path: &Path) -> Result<(), Failure> {
    if path.exists() { fs::remove_file(path).map_err(|error| unwritten(path, &error)) } else { Ok(()) }
}

fn extended(path: &Path, ending: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

impl Shelf {
    pub fn new(folder: &Path, format: Format, saves_projects: bool, recipe: Vec<u8>) -> Result<Self, Failure> {
        let real = fs::create_dir_all(folder).and_then(|()| folder.canonicalize());
        let real = real.map_err(|error| unwritten(folder, &error))?;
        Ok(Self { folder: folder.to_owned(), real, format, saves_projects, recipe })
    }

    /// Whether an earlier batch wrote this file. Its pictures are no input.
    pub fn holds(&self, path: &Path) -> bool {
        absolute(path).strip_prefix(&self.real).is_ok_and(|name| self.real.join(RECORDS).join(name).is_file())
    }

    /// One for each picture, however often that is named. A name depends on no other picture, so that any part of a
    /// batch can be run again or elsewhere. Only one that is taken already gets a number.
    pub fn slots<'a>(&'a self, inputs: &'a [Input]) -> Vec<Slot<'a>> {
        let (mut sources, mut names) = (HashSet::new(), HashSet::new());
        let slot = |input: &'a Input| {
            let source = Some(self.source(&input.path)).filter(|source| sources.insert(source.clone()))?;
            let plain: PathBuf = source.components().filter(|part| matches!(part, Component::Normal(_))).collect();
            let numbered = (2..).map(|number| extended(&plain, &format!("-{number}")));
            // Some file systems take names that differ in case for one.
            let is_free = |name: &PathBuf| names.insert(name.to_string_lossy().to_lowercase());
            Some(Slot { shelf: self, input, name: std::iter::once(plain.clone()).chain(numbered).find(is_free)? })
        };
        inputs.iter().filter_map(slot).collect()
    }

    /// The way from the folder to a picture.
    fn source(&self, picture: &Path) -> PathBuf {
        let whole = absolute(picture);
        pathdiff::diff_paths(&whole, &self.real).unwrap_or(whole)
    }
}

impl Slot<'_> {
    fn path(&self, extension: &str) -> PathBuf {
        extended(&self.shelf.folder.join(&self.name), &format!(".{extension}"))
    }

    fn extension(&self) -> &str {
        Format::ALL.iter().find(|known| known.0 == self.shelf.format).map_or("", |known| known.2)
    }

    fn record_path(&self) -> PathBuf {
        extended(&self.shelf.folder.join(RECORDS).join(&self.name), &format!(".{}", self.extension()))
    }

    /// What its record says once it is done: a hash of the picture and the recipe, and the way to the picture.
    pub fn record(&self) -> Result<String, Failure> {
        let path = self.input.file()?;
        let source = self.shelf.source(path);
        let old = files::read_text(&self.record_path()).unwrap_or_default();
        let other = old.split_once('\n').map(|(_, other)| other).filter(|other| *other != source.to_string_lossy());
        if let Some(other) = other.map(|other| self.shelf.folder.join(other)).filter(|other| other.is_file()) {
            let (data, other) = (self.path(self.extension()), absolute(&other));
            return Err(Failure::Failed(format!("{} holds the data of {}", data.display(), other.display())));
        }
        let mut hash = Xxh3::new();
        hash.update(&PictureFile::read(path).map_err(|error| self.outdated(Failure::failed(error)))?.bytes);
        hash.update(&self.shelf.recipe);
        Ok(format!("{:032x}\n{}", hash.digest128(), source.display()))
    }

    /// The warnings of an earlier run, if that left all outputs and this record.
    pub fn earlier(&self, record: &str) -> Option<Vec<String>> {
        let is_whole =
            self.path(self.extension()).is_file() && (!self.shelf.saves_projects || self.path("ron").is_file());
        (is_whole && files::read_text(&self.record_path()).is_ok_and(|old| old == record)).then(|| {
            files::read_text(&self.path("warnings.txt")).unwrap_or_default().lines().map(String::from).collect()
        })
    }

    /// The warnings come first and the record last, so that a run that is cut off leaves nothing that misleads.
    /// Tells of a project that it replaced.
    pub fn fill(&self, document: &mut Document, table: &Table, record: &str) -> Result<Option<String>, Failure> {
        let data = self.shelf.format.render(document.project(), table).map_err(Failure::failed)?;
        let (path, warnings) = (self.path(self.extension()), self.path("warnings.txt"));
        document.guard_export(&path).map_err(Failure::failed)?;
        remove(&self.record_path())?;
        if !table.warnings.is_empty() {
            write(
                &warnings,
                String::from_iter(table.warnings.iter().map(|warning| format!("{warning}\n"))).as_bytes(),
            )?;
        }
        write(&path, &data)?;
        if table.warnings.is_empty() {
            remove(&warnings)?;
        }
        let saved = if self.shelf.saves_projects { document.save_keeping_old(&self.path("ron")) } else { Ok(None) };
        let news = saved.map_err(Failure::failed)?;
        write(&self.record_path(), record.as_bytes()).map(|()| news)
    }

    /// For a picture that gave nothing this time.
    pub fn outdated(&self, failure: Failure) -> Failure {
        match (failure, self.path(self.extension())) {
            (Failure::Failed(cause), old) if old.is_file() => {
                Failure::Failed(format!("{cause} ({} is from an earlier run)", old.display()))
            }
            (failure, _) => failure,
        }
    }
}
