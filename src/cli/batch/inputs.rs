//! The files that arguments stand for.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::cli::failure::Failure;
use crate::project::Document;
use crate::project::relink::is_named_as_picture;
use crate::{files, formats};

pub struct Input {
    pub path: PathBuf,
    /// Why this folder gave no files.
    fault: Option<String>,
}

impl Input {
    pub fn file(&self) -> Result<&Path, Failure> {
        self.fault.clone().map_or(Ok(&self.path), |fault| Err(Failure::Failed(fault)))
    }
}

pub fn pictures(named: &[PathBuf], is_output: impl Fn(&Path) -> bool) -> Vec<Input> {
    gather(named, "picture", |path| is_named_as_picture(path) && !is_output(path))
}

/// Those of other programs too.
pub fn projects(named: &[PathBuf]) -> Vec<Input> {
    gather(named, "project", |path| match extension(path).as_str() {
        "dtf" | "dig" => true,
        "json" | "tar" => formats::is_project(path) && !Document::is_project(path),
        _ => is_own_project(path),
    })
}

pub fn own_projects(named: &[PathBuf]) -> Vec<Input> {
    gather(named, "project", is_own_project)
}

fn is_own_project(path: &Path) -> bool {
    extension(path) == "ron" && !crate::project::check::is_other_ron(path)
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// A file stands for itself, and a folder for the wanted files in it and below it, by name. Hidden files and links to
/// folders are passed over.
fn gather(named: &[PathBuf], kind: &str, is_wanted: impl Fn(&Path) -> bool) -> Vec<Input> {
    let mut inputs = Vec::new();
    for path in named {
        if !path.is_dir() {
            inputs.push(Input { path: path.clone(), fault: None });
            continue;
        }
        let before = inputs.len();
        let is_seen = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(is_seen) {
            match entry {
                Ok(entry) if entry.file_type().is_dir() || !is_wanted(entry.path()) => {}
                Ok(entry) => inputs.push(Input { path: entry.into_path(), fault: None }),
                Err(error) => {
                    let cause = error.io_error().map_or_else(|| error.to_string(), files::cause);
                    let fault = Some(format!("cannot read the folder: {cause}"));
                    inputs.push(Input { path: error.path().unwrap_or(path).to_owned(), fault });
                }
            }
        }
        if inputs.len() == before {
            inputs.push(Input { path: path.clone(), fault: Some(format!("the folder holds no {kind}")) });
        }
    }
    inputs
}
