//! The flags and the last step of every subcommand that yields data.

use std::io::{self, Write};
use std::path::PathBuf;

use super::failure::{Failure, tell};
use crate::formats::Format;
use crate::project::Document;
use crate::trace::DoubtKind;

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Output")]
pub struct OutputFlags {
    /// csv, tsv or json [default: by the extension of the output file, else csv]
    #[arg(long)]
    format: Option<Format>,
    /// Write the data to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also save a project, to open in the interface or to export again
    #[arg(long, value_name = "PROJECT.ron")]
    save: Option<PathBuf>,
    /// Put a copy of the picture in the saved project
    #[arg(long, requires = "save")]
    embed: bool,
}

/// Where the data goes, checked before any work is done.
pub struct Output {
    format: Format,
    flags: OutputFlags,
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
        Ok(Output { format, flags: self })
    }
}

impl Output {
    /// Writes the document's data with its warnings, and these further ones.
    pub fn deliver(self, mut document: Document, warnings: impl IntoIterator<Item = String>) -> Result<(), Failure> {
        if let Some(path) = &self.flags.output {
            document.guard_export(path).map_err(Failure::failed)?;
        }
        if let Some(path) = &self.flags.save {
            if self.flags.embed {
                document.embed_picture().map_err(Failure::failed)?;
            }
            document.save_as(path).map_err(Failure::failed)?;
        }
        let project = document.project();
        let mut table = project.table().map_err(Failure::failed)?;
        table.warnings.extend(warnings);
        table.warnings.iter().for_each(|warning| tell("warning", warning));
        match &self.flags.output {
            Some(path) => self.format.export(project, &table, path).map_err(Failure::failed)?,
            None => {
                let bytes = self.format.render(project, &table).map_err(Failure::failed)?;
                let mut out = io::stdout().lock();
                out.write_all(&bytes).and_then(|()| out.flush()).map_err(Failure::output)?;
            }
        }
        let mut doubts = project.series.iter().flat_map(|series| &series.doubts);
        if doubts.any(|doubt| doubt.kind == DoubtKind::MissedEnd) { Err(Failure::Reported) } else { Ok(()) }
    }
}
