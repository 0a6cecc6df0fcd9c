//! Exporters, one file a format.

mod delimited;
mod json;
pub mod overlay;
#[cfg(test)]
mod tests;
mod text;

use std::path::Path;
use std::str::FromStr;

pub use text::{LINE_ENDINGS, MOST_PRECISION};

use crate::files;
use crate::project::{Document, DocumentError, Loaded, Project, Table};

/// Whether the file holds a project of any program, as opposed to a picture.
pub fn is_project(path: &Path) -> bool {
    Document::is_project(path)
}

/// Opens a project of any program, and leaves its picture alone.
pub fn open(path: &Path) -> Result<Document, DocumentError> {
    Document::open(path)
}

/// Opens a project of any program with its picture, or starts a project on a picture.
pub fn load(path: &Path) -> Result<Loaded, DocumentError> {
    if is_project(path) { Ok(open(path)?.with_picture()) } else { Loaded::for_picture(path, Default::default()) }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Csv,
    Tsv,
    Json,
    Text,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ExportError(String);

impl Format {
    /// Each format with its name and its extension.
    pub const ALL: [(Self, &str, &str); 4] = [
        (Self::Csv, "csv", "csv"),
        (Self::Tsv, "tsv", "tsv"),
        (Self::Json, "json", "json"),
        (Self::Text, "text", "txt"),
    ];

    /// The format that a file's extension asks for. Without an extension that is CSV.
    pub fn for_path(path: &Path) -> Result<Self, ExportError> {
        let Some(extension) = path.extension() else { return Ok(Self::default()) };
        let found = Self::ALL.iter().find(|(_, _, known)| extension.eq_ignore_ascii_case(known));
        found.map(|(format, ..)| *format).ok_or_else(|| {
            let known = Self::ALL.map(|(.., extension)| format!(".{extension}")).join(", ");
            ExportError(format!("the name {} tells no format: end it in one of {known}", path.display()))
        })
    }

    /// The bytes of an export of `table`, which holds the values of `project`.
    pub fn render(self, project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
        match self {
            Self::Csv => delimited::render(table, b','),
            Self::Tsv => delimited::render(table, b'\t'),
            Self::Json => json::render(table),
            Self::Text => text::render(project, table),
        }
    }

    /// A warning if this format would lose what the table holds.
    pub fn doubts(self, project: &Project, table: &Table) -> Option<String> {
        (self == Self::Text).then(|| text::lost_digits(project, table)).flatten()
    }

    pub fn export(self, project: &Project, table: &Table, path: &Path) -> Result<(), ExportError> {
        let written = files::write_atomically(path, &self.render(project, table)?);
        written.map_err(|error| ExportError(format!("cannot write {}: {}", path.display(), files::cause(&error))))
    }
}

impl FromStr for Format {
    type Err = String;
    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::ALL.iter().find(|(_, known, _)| name.eq_ignore_ascii_case(known));
        let unknown = || format!("the formats are {}", Self::ALL.map(|(_, name, _)| name).join(", "));
        found.map(|(format, ..)| *format).ok_or_else(unknown)
    }
}
