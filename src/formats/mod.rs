//! Importers and exporters, one file or folder a format.

mod cells;
pub mod comparison;
mod datathief;
mod delimited;
mod engauge;
pub mod import;
pub mod joined;
mod json;
mod matrix;
pub mod overlay;
pub mod patients;
mod png;
mod serial_dates;
mod sheet;
#[cfg(test)]
mod tests;
mod text;
mod tidy;
pub mod values;
mod wpd;
mod xlsx;

use std::fmt::Display;
use std::path::Path;
use std::str::FromStr;

pub use text::{LINE_ENDINGS, MOST_PRECISION};

use crate::doubt::{Kind, Subject};
use crate::files;
use crate::project::{Document, DocumentError, Loaded, Project, Table, TableError};

/// So that a small project cannot ask for an endless file.
const LARGEST_EXPORT: usize = 1 << 30;

/// Whether the file holds a project of any program, as opposed to a picture.
pub fn is_project(path: &Path) -> bool {
    import::is_foreign(path) || Document::is_project(path)
}

/// Opens a project of any program. It needs no picture, unless a curve must be traced again.
pub fn open(path: &Path) -> Result<Document, DocumentError> {
    open_with_guess(path).map(|(document, _)| document)
}

/// The same, with a warning if the project names no picture and one has been guessed.
pub fn open_with_guess(path: &Path) -> Result<(Document, Option<String>), DocumentError> {
    if import::is_foreign(path) {
        return import::load(path).map(|loaded| (loaded.document, loaded.warning));
    }
    if files::open(path).is_ok() && !Document::is_project(path) {
        let cause = "it is not a project of unplot, DataThief, WebPlotDigitizer or Engauge".into();
        return Err(DocumentError::Open { path: path.to_owned(), cause });
    }
    Ok((Document::open(path)?, None))
}

/// Opens a project of any program with its picture, or starts a project on a picture.
pub fn load(path: &Path) -> Result<Loaded, DocumentError> {
    if import::is_foreign(path) {
        import::load(path).map(import::with_first_warning)
    } else if Document::is_project(path) {
        Ok(Document::open(path)?.with_picture())
    } else {
        Loaded::for_picture(path, Default::default())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Csv,
    Tsv,
    Json,
    Text,
    Xlsx,
    Png,
    /// A WebPlotDigitizer project with its picture.
    Wpd,
    WpdJson,
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ExportError(String);

impl ExportError {
    fn of(cause: impl Display) -> Self {
        Self(cause.to_string())
    }
}

fn within_limit(size: usize) -> Result<(), ExportError> {
    if size > LARGEST_EXPORT {
        return Err(ExportError(format!("the export is larger than the limit of {} MB", LARGEST_EXPORT >> 20)));
    }
    Ok(())
}

impl Format {
    /// Each format with its name and its extension.
    pub const ALL: [(Self, &str, &str); 8] = [
        (Self::Csv, "csv", "csv"),
        (Self::Tsv, "tsv", "tsv"),
        (Self::Json, "json", "json"),
        (Self::Text, "text", "txt"),
        (Self::Xlsx, "xlsx", "xlsx"),
        (Self::Png, "png", "png"),
        (Self::Wpd, "wpd", "tar"),
        (Self::WpdJson, "wpd-json", "wpd.json"),
    ];

    /// The format that a file's extension asks for. Without an extension that is CSV.
    pub fn for_path(path: &Path) -> Result<Self, ExportError> {
        let Some(name) = path.extension().and(path.file_name()) else { return Ok(Self::default()) };
        let name = name.to_string_lossy().to_lowercase();
        let found = Self::ALL.iter().rfind(|(.., extension)| name.ends_with(&format!(".{extension}")));
        found.map(|(format, ..)| *format).ok_or_else(|| {
            let known = Self::ALL.map(|(.., extension)| format!(".{extension}")).join(", ");
            ExportError(format!("the name {} tells no format: end it in one of {known}", path.display()))
        })
    }

    pub fn description(self) -> &'static str {
        match self {
            Self::Csv => "A row for each point",
            Self::Tsv => "The same with tabs",
            Self::Json => "With each point's place in the picture, and the warnings",
            Self::Text => "DataThief's export, in a form that you define",
            Self::Xlsx => "A workbook for Excel or LibreOffice",
            Self::Png => "The figure with the result drawn over it",
            Self::Wpd => "A WebPlotDigitizer project with its picture",
            Self::WpdJson => "A WebPlotDigitizer project without its picture",
        }
    }

    pub fn is_binary(self) -> bool {
        matches!(self, Self::Xlsx | Self::Png | Self::Wpd)
    }

    /// Whether it holds a project, as opposed to values from any number of them.
    pub fn holds_one_picture(self) -> bool {
        matches!(self, Self::Png | Self::Wpd | Self::WpdJson)
    }

    /// The bytes of an export of `table`, which holds the values of `project`.
    pub fn render(self, project: &Project, table: &Table) -> Result<Vec<u8>, ExportError> {
        let own_series = project.series.iter().filter(|series| series.has_data()).count();
        if self.holds_one_picture() && table.series.len() > own_series {
            return Err(ExportError("that format holds one picture, so each needs a file of its own".into()));
        }
        let form = &project.csv_form;
        match self {
            Self::Csv => delimited::render(table, form, form.separator()),
            Self::Tsv => delimited::render(table, form, '\t'),
            Self::Json => json::render(table),
            Self::Text => text::render(project, table),
            Self::Xlsx => xlsx::render(project, table),
            Self::Png => png::render(project),
            Self::Wpd => wpd::render_archive(project, table),
            Self::WpdJson => wpd::render_json(project, table),
        }
    }

    /// A warning if this format would lose what the table holds.
    pub fn doubts(self, project: &Project, table: &Table) -> Option<String> {
        match self {
            Self::Text => text::lost_digits(project, table),
            Self::Wpd | Self::WpdJson => {
                Some(wpd::doubts(project, table, self == Self::Wpd).join("; ")).filter(|doubts| !doubts.is_empty())
            }
            _ => None,
        }
    }

    /// The values of a project, with the warning that this format may add.
    pub fn table_of(self, project: &Project) -> Result<Table, TableError> {
        let mut table = project.table()?;
        if let Some(text) = self.doubts(project, &table) {
            table.tell(&Kind::LostInExport { text }.about(Subject::Figure), "", None);
        }
        Ok(table)
    }

    pub fn export(self, project: &Project, table: &Table, path: &Path) -> Result<(), ExportError> {
        let written = files::write_atomically(path, &self.render(project, table)?);
        written.map_err(|error| ExportError(files::unwritable(path, &error)))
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
