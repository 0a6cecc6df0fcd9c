//! The flags and the last step of every subcommand that yields data.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::calibration::CalibrationFlags;
use super::columns::ColumnFlags;
use super::dtc::{CodeFlags, Setting};
use super::failure::{Failure, tell};
use super::form::FormFlags;
use super::writing;
use crate::formats::Format;
use crate::geometry::Size;
use crate::project::{Document, Project, Table};
use crate::settings::config::{config_folder, state_folder};
use crate::settings::profiles::{Profile, Profiles};
use crate::trace::DoubtKind;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// csv, tsv, json, text, xlsx, png, wpd or wpd-json [default: by the extension of the output file, else csv]
    #[arg(long)]
    format: Option<Format>,
    /// Write the data to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Also save a project, to open in the interface or to export again
    #[arg(long, value_name = "PROJECT.ron")]
    pub save: Option<PathBuf>,
    /// Put a copy of the picture in the saved project
    #[arg(long, requires = "save")]
    embed: bool,
    /// Take what no flag gives from this profile of the interface: axes, references, controls, points and text form
    #[arg(long, value_name = "NAME")]
    profile: Option<String>,
    #[command(flatten)]
    columns: ColumnFlags,
    #[command(flatten)]
    form: FormFlags,
    #[command(flatten)]
    code: CodeFlags,
}

/// Where the data goes, checked before any work is done.
pub struct Output {
    pub format: Format,
    pub flags: OutputFlags,
    pub setting: Setting,
    pub profile: Option<Profile>,
    /// Then only a picture of the profile's size will do.
    uses_its_references: bool,
}

impl OutputFlags {
    pub fn checked(mut self) -> Result<Output, Failure> {
        self.output.take_if(|path| path.as_os_str() == "-");
        if self.output.is_some() && self.output == self.save {
            return Err(Failure::usage("--output and --save name the same file"));
        }
        let format = match (self.format, &self.output) {
            (Some(format), _) => format,
            (None, Some(path)) => {
                Format::for_path(path).map_err(|error| Failure::Usage(format!("{error}, or give --format")))?
            }
            (None, None) => Format::default(),
        };
        if format.is_binary() && self.output.is_none() && io::stdout().is_terminal() {
            return Err(Failure::usage("that format is not text, and would garble the terminal: name a file with -o"));
        }
        let (config, state) = (config_folder(), state_folder());
        let profiles = Profiles { config_folder: config.as_deref(), state_folder: state.as_deref() };
        let profile =
            self.profile.as_ref().map(|name| profiles.get(name)).transpose().map_err(Failure::usage)?.flatten();
        Ok(Output { format, setting: self.code.setting()?, flags: self, profile, uses_its_references: false })
    }
}

impl Output {
    /// The flags of the calibration, with what the profile adds to them.
    pub fn completed(&mut self, mut flags: CalibrationFlags) -> CalibrationFlags {
        self.uses_its_references = self.profile.as_ref().is_some_and(|profile| flags.fill_from(&profile.calibration));
        flags
    }

    pub fn uses_picture(&self) -> bool {
        matches!(self.format, Format::Png | Format::Wpd) || self.flags.save.is_some()
    }

    /// Gives the document the user's library and the form of the output. Its calibration may need them.
    pub fn prepare(&self, document: &mut Document) -> Result<(), Failure> {
        let size = self.profile.as_ref().filter(|_| self.uses_its_references).map(|profile| profile.picture_size);
        if let Some(Size { width, height }) = size.filter(|size| *size != document.project().picture.size) {
            return Err(Failure::Failed(format!(
                "the profile's references are for a picture of {width} by {height} pixels: give this one's own"
            )));
        }
        document.history.amend(|project| {
            self.profile.iter().for_each(|profile| profile.apply_to_output(project));
            self.setting.apply(project);
            self.flags.form.apply(project);
            self.flags.columns.apply(project);
        });
        Ok(())
    }

    /// Writes the document's data with its warnings, and these further ones.
    pub fn deliver(self, mut document: Document, warnings: impl IntoIterator<Item = String>) -> Result<(), Failure> {
        self.prepare(&mut document)?;
        self.keep(&mut document, self.flags.save.as_deref())?;
        let project = document.project();
        let table = self.format.table_of(project).map_err(Failure::failed);
        let written = table.and_then(|table| self.write(project, table, warnings));
        project.surroundings.take_messages().iter().for_each(|message| tell("message", message));
        written?;
        let mut doubts = project.series.iter().flat_map(|series| &series.doubts);
        if doubts.any(|doubt| doubt.kind == DoubtKind::MissedEnd) { Err(Failure::Reported) } else { Ok(()) }
    }

    /// Sees that the output will not replace one of the document's files, and saves the project if it has a path.
    pub fn keep(&self, document: &mut Document, path: Option<&Path>) -> Result<(), Failure> {
        self.flags.output.iter().try_for_each(|output| document.guard_export(output)).map_err(Failure::failed)?;
        let Some(path) = path else { return Ok(()) };
        if self.flags.embed {
            document.embed_picture().map_err(Failure::failed)?;
        }
        document.save_keeping_old(path).map_err(Failure::failed)?.inspect(|news| tell("message", news));
        Ok(())
    }

    pub fn write(
        &self,
        project: &Project,
        mut table: Table,
        warnings: impl IntoIterator<Item = String>,
    ) -> Result<(), Failure> {
        table.warn(warnings);
        tell_doubts(&table);
        writing::write(self.flags.output.as_deref(), &self.format.render(project, &table).map_err(Failure::failed)?)
    }
}

pub fn tell_doubts(table: &Table) {
    table.notes.iter().for_each(|note| tell("note", note));
    table.warnings.iter().for_each(|warning| tell("warning", &warning.text));
}
