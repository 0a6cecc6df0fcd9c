//! One job done on many pictures.

pub mod inputs;
mod shelf;
mod tally;
mod workers;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use self::shelf::{Shelf, Slot};
use self::tally::Tally;
pub use self::workers::Workers;
use super::failure::Failure;
use super::output::{Output, tell_doubts};
use crate::dtc::Allowance;
use crate::files;
use crate::formats::Format;
use crate::formats::joined::Joined;
use crate::project::csv_form::Layout;
use crate::project::{Document, Table};

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Many pictures")]
pub struct BatchFlags {
    /// Write a file for each picture into this folder, not one table of all
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["output", "save"])]
    out_dir: Option<PathBuf>,
    /// Save a project for each picture there too
    #[arg(long, requires = "out_dir")]
    projects: bool,
    /// Skip a picture whose files are there, unless it or the flags have changed since
    #[arg(long, requires = "out_dir")]
    skip_done: bool,
    #[command(flatten)]
    workers: Workers,
}

pub struct Batch<'a> {
    pub flags: &'a BatchFlags,
    pub output: &'a Output,
    /// Files and folders.
    pub named: &'a [PathBuf],
    /// What the results depend on, besides the pictures and the command line.
    pub recipe: &'a [u8],
    pub read: &'a (dyn Fn(&Path) -> Result<Document, Failure> + Sync),
}

/// What one picture gave.
struct Digitized {
    document: Document,
    table: Table,
}

/// What is left to say about a picture whose files are written.
struct Shelved {
    was_skipped: bool,
    warnings: Vec<String>,
    messages: Vec<String>,
}

impl Batch<'_> {
    /// The picture, if there is just one and nothing asks for a batch.
    pub fn only_picture(&self) -> Option<&Path> {
        match self.named {
            [only] if self.flags.out_dir.is_none() && !only.is_dir() => Some(only),
            _ => None,
        }
    }

    pub fn run(&self) -> Result<(), Failure> {
        match &self.flags.out_dir {
            Some(folder) => self.fill_folder(folder),
            None => self.join(),
        }
    }

    /// The time limit of DTC holds for each picture anew.
    fn digitize(&self, path: &Path, owner: &str) -> Result<Digitized, Failure> {
        let _allowance = Allowance::of(self.output.setting.time_limit);
        let mut document = (self.read)(path)?;
        self.output.prepare(&mut document)?;
        let mut table = self.output.format.table_of(document.project()).map_err(Failure::failed)?;
        // The tidy layout has a column for the picture.
        let is_tidy = document.project().csv_form.layout == Layout::Tidy && self.output.format != Format::Json;
        for series in &mut table.series {
            series.name.insert_str(0, owner);
            if is_tidy {
                series.facts.source = path.display().to_string();
            } else {
                series.facts.name.insert_str(0, owner);
            }
        }
        Ok(Digitized { document, table })
    }

    /// The series are named after their pictures.
    fn join(&self) -> Result<(), Failure> {
        let target = self.output.flags.output.as_deref();
        if self.output.flags.save.is_some() {
            return Err(Failure::usage(
                "a project holds one picture, so --save takes no more: give --out-dir and --projects",
            ));
        }
        let mut joined = Joined::new(self.output.format).map_err(Failure::usage)?;
        let inputs = inputs::pictures(self.named, |_| false);
        if let Some(real) = target.and_then(|path| path.canonicalize().ok())
            && inputs.iter().any(|input| input.path.canonicalize().is_ok_and(|picture| picture == real))
        {
            return Err(Failure::Failed(format!("cannot write {}: that is a picture itself", real.display())));
        }
        if let Some(path) = target.filter(|path| !files::folder_of(path).is_dir()) {
            return Err(Failure::Failed(format!("cannot write {}: there is no such folder", path.display())));
        }
        let mut tally = Tally::new(inputs.len());
        let work = |input: &inputs::Input| self.digitize(input.file()?, &format!("{}: ", input.path.display()));
        self.flags.workers.run(&inputs, work, |index, result| match (result, &inputs[index].path) {
            (Ok(Digitized { document, mut table }), path) => {
                tally.tell("message", path, &document.project().surroundings.take_messages());
                tally.done(false, !table.warnings.is_empty());
                table.attribute_doubts(&format!("{}: ", path.display()));
                joined.add(index, document.project(), table).map_err(Failure::failed)
            }
            (Err(failure), path) => tally.failed(index, path, failure),
        })?;
        let failures: Vec<_> = tally.finish().cloned().collect();
        tell_doubts(&joined.rest());
        if failures.len() < inputs.len() {
            super::writing::write_with(target, &mut |out| joined.write(&failures, out))?;
        }
        tally.summarize(false)
    }

    fn fill_folder(&self, folder: &Path) -> Result<(), Failure> {
        if self.named.iter().any(|path| files::names_standard_input(path)) {
            return Err(Failure::usage("standard input has no name to give to a file: use -o, not --out-dir"));
        }
        let recipe = [self.recipe, self.deciding_words().as_encoded_bytes()].concat();
        let shelf = Shelf::new(folder, self.output.format, self.flags.projects, recipe)?;
        let inputs = inputs::pictures(self.named, |path| shelf.holds(path));
        let slots = shelf.slots(&inputs);
        let mut tally = Tally::new(slots.len());
        let take = |index: usize, shelved| match (shelved, &slots[index].input.path) {
            (Ok(Shelved { was_skipped, warnings, messages }), path) => {
                tally.tell("message", path, &messages);
                tally.tell("warning", path, &warnings);
                tally.done(was_skipped, !warnings.is_empty());
                Ok(())
            }
            (Err(failure), path) => tally.failed(index, path, failure),
        };
        self.flags.workers.run(&slots, |slot| self.shelve(slot), take)?;
        tally.summarize(true)
    }

    fn shelve(&self, slot: &Slot) -> Result<Shelved, Failure> {
        let record = slot.record()?;
        if let Some(warnings) = slot.earlier(&record).filter(|_| self.flags.skip_done) {
            return Ok(Shelved { was_skipped: true, warnings, messages: Vec::new() });
        }
        let Digitized { mut document, table } = self.digitize(&slot.input.path, "").map_err(|it| slot.outdated(it))?;
        let replaced = slot.fill(&mut document, &table, &record)?;
        let messages = document.project().surroundings.take_messages().into_iter().chain(replaced).collect();
        let warnings = table.warnings.into_iter().map(|warning| warning.text).collect();
        Ok(Shelved { was_skipped: false, warnings, messages })
    }

    /// The command line, without the pictures and the flags that change no result.
    fn deciding_words(&self) -> OsString {
        let named: std::collections::HashSet<_> = self.named.iter().map(|path| path.as_os_str()).collect();
        let (mut words, mut kept) = (std::env::args_os().skip(1), OsString::new());
        while let Some(word) = words.next() {
            match &*word.to_string_lossy() {
                "-j" | "--jobs" | "--out-dir" => _ = words.next(),
                "--skip-done" | "--projects" | "--" => {}
                flag if ["-j", "--jobs=", "--out-dir="].iter().any(|start| flag.starts_with(start)) => {}
                _ if named.contains(word.as_os_str()) => {}
                _ => kept.extend([word.as_os_str(), "\0".as_ref()]),
            }
        }
        kept
    }
}
