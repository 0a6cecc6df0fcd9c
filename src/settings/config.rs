//! The person's own RON files. One with a mistake is reported with its line, and never written over.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use ron::extensions::Extensions;
use ron::ser::PrettyConfig;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::files;

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error("{} is not used: {cause}", path.display())]
    Read { path: PathBuf, cause: String },
    #[error("cannot write {}: {cause}", path.display())]
    Write { path: PathBuf, cause: String },
}

/// Where the person's own configuration lives.
pub fn config_folder() -> Option<PathBuf> {
    etcetera::choose_base_strategy().ok().map(|folders| folders.config_dir().join("unplot"))
}

/// Where unplot keeps unsaved work, recent files and the last settings.
pub fn state_folder() -> Option<PathBuf> {
    let folders = etcetera::choose_base_strategy().ok()?;
    Some(folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("unplot"))
}

/// Empty for a file that is not there.
pub(super) fn read_text(path: &Path) -> Result<String, ConfigError> {
    match files::read_text(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(String::new()),
        text => text.map_err(|error| ConfigError::Read { path: path.to_owned(), cause: files::cause(&error) }),
    }
}

/// Reads one of the person's RON files, which need not exist.
pub fn read_config<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, ConfigError> {
    let text = read_text(path)?;
    let parsed = (!text.trim().is_empty()).then(|| parse(&text)).transpose();
    parsed.map_err(|cause| ConfigError::Read { path: path.to_owned(), cause })
}

pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| format!("line {}: {}", error.span.end.line, error.code))
}

pub(super) fn write_config(path: &Path, value: &impl Serialize) -> Result<(), ConfigError> {
    let style = PrettyConfig::new().new_line("\n").indentor("  ").extensions(Extensions::IMPLICIT_SOME);
    let text = ron::ser::to_string_pretty(value, style.depth_limit(4));
    write_text(
        path,
        &(text.map_err(|error| ConfigError::Write { path: path.into(), cause: error.to_string() })? + "\n"),
    )
}

fn write_text(path: &Path, text: &str) -> Result<(), ConfigError> {
    let written =
        std::fs::create_dir_all(files::folder_of(path)).and_then(|()| files::write_atomically(path, text.as_bytes()));
    written.map_err(|error| ConfigError::Write { path: path.to_owned(), cause: files::cause(&error) })
}

/// Gives a file of `name: value` entries between `brackets` these entries, all as RON text.
///
/// Only the lines that differ are touched, so comments stay. If `is_right` does not accept the result, as with
/// several entries on a line, the file is written anew.
pub fn write_entries(
    path: &Path,
    brackets: [char; 2],
    before: &[(String, String)],
    after: &[(String, String)],
    is_right: impl Fn(&str) -> bool,
) -> Result<(), ConfigError> {
    let entry = |(name, value): &(String, String)| format!("    {name}: {value},");
    let mut lines: Vec<String> = read_text(path)?.lines().map(String::from).collect();
    let find =
        |lines: &[String], name: &str| lines.iter().position(|line| line.trim().starts_with(&format!("{name}:")));
    for (name, _) in before.iter().filter(|(name, _)| !after.iter().any(|kept| kept.0 == *name)) {
        find(&lines, name).map(|index| lines.remove(index));
    }
    for changed in after.iter().filter(|entry| !before.contains(entry)) {
        let end = lines.iter().rposition(|line| line.trim().starts_with(brackets[1]));
        match (find(&lines, &changed.0), end) {
            (Some(index), _) => lines[index] = entry(changed),
            (None, Some(end)) => lines.insert(end, entry(changed)),
            (None, None) => {}
        }
    }
    let (edited, [open, close]) = (lines.join("\n") + "\n", brackets);
    let fresh = || format!("{open}\n{}{close}\n", after.iter().map(|it| entry(it) + "\n").collect::<String>());
    write_text(path, &if is_right(&edited) { edited } else { fresh() })
}
