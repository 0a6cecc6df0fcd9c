//! `--prepare`, and `unplot prepare`, which writes its result.

use std::io::{self, Cursor, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use image::ImageFormat;

use super::dtc::CodeFlags;
use super::failure::{Failure, tell};
use super::picture::PictureFlags;
use crate::picture::Picture;
use crate::picture::prepare::{self, Draft, STEPS};
use crate::progress::Progress;
use crate::project::Document;
use crate::{files, formats};

const EXAMPLE: &str = "Examples:
  unplot prepare scan.png --prepare 'straighten(); flatten(); removeGrid()' -o clean.png";

#[derive(clap::Args, Clone, Default)]
pub struct PrepareFlags {
    /// Steps to apply to a copy of the picture, such as 'straighten(); flatten()'. Every PX,PY then refers to the
    /// result, which `unplot prepare` writes. `unplot help prepare` lists the steps
    #[arg(long, value_name = "CODE")]
    prepare: Vec<String>,
}

impl PrepareFlags {
    /// For `unplot FILE`. A project keeps its own steps, and its marks refer to them.
    pub fn steps_for(&self, file: Option<&Path>) -> Result<Vec<String>, Failure> {
        if !self.prepare.is_empty() && file.is_none_or(formats::is_project) {
            return Err(Failure::usage("--prepare needs a picture: change a project's steps with :prepare"));
        }
        self.steps()
    }

    fn steps(&self) -> Result<Vec<String>, Failure> {
        let split = |code: &String| prepare::split("--prepare", code).map_err(|error| Failure::Usage(error.report()));
        Ok(self.prepare.iter().map(split).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// Puts the steps after any that the document has, and gives the prepared picture.
    pub fn apply(&self, document: &mut Document, original: Picture) -> Result<Picture, Failure> {
        let mut project = document.project().clone();
        let drafts: Vec<_> = project.prepare.code.iter().cloned().chain(self.steps()?).map(Draft::from).collect();
        if drafts.is_empty() {
            return Ok(original);
        }
        let prepared = project.run_steps(&Arc::new(original), &drafts, None, &Progress::default());
        let prepared = prepared.inspect_err(|_| tell_messages(document)).map_err(Failure::failed)?;
        let news = project.take_steps(&prepared).map_err(Failure::Failed)?;
        project.warn(news);
        document.start_with(|present| *present = project);
        Ok(Arc::unwrap_or_clone(prepared.picture))
    }
}

fn tell_messages(document: &Document) {
    document.project().surroundings.take_messages().iter().for_each(|message| tell("message", message));
}

#[derive(clap::Args)]
#[command(after_help = steps_help())]
pub struct Arguments {
    /// A picture, - for standard input, or a project, whose own steps come first
    file: PathBuf,
    /// The file to write: PNG, BMP, TIFF or WebP by its extension [default: PNG on standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    code: CodeFlags,
}

fn steps_help() -> String {
    let ranges = |name: &str| {
        let parameters = STEPS.iter().filter(|step| step.name == name).flat_map(|step| step.parameters);
        parameters.map(|it| format!("      {}, {}: {}\n", it.name, it.range(), it.help)).collect::<String>()
    };
    let rows = prepare::signatures().map(|it| format!("  {it}\n      {}\n{}", it.help, ranges(it.name)));
    format!("Steps:\n{}\n{EXAMPLE}", rows.collect::<String>())
}

/// Only those that keep every pixel as it is.
fn format_of(path: &Path) -> Result<ImageFormat, Failure> {
    let lossless = [ImageFormat::Png, ImageFormat::Bmp, ImageFormat::Tiff, ImageFormat::WebP];
    let format = ImageFormat::from_path(path).ok().filter(|format| lossless.contains(format));
    format.ok_or_else(|| Failure::Usage(format!("{} must end in .png, .bmp, .tiff or .webp", path.display())))
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = arguments.output.filter(|path| path.as_os_str() != "-");
    if output.is_none() && io::stdout().is_terminal() {
        return Err(Failure::usage("standard output is a terminal: name a file with -o"));
    }
    let format = output.as_deref().map_or(Ok(ImageFormat::Png), format_of)?;
    let setting = arguments.code.setting()?;
    let set_up = |document: &mut Document| {
        document.start_with(|project| setting.apply(project));
        output.iter().try_for_each(|path| document.guard_export(path)).map_err(Failure::failed)
    };
    let (document, picture) = if !files::names_standard_input(&arguments.file) && formats::is_project(&arguments.file) {
        let mut document = formats::open(&arguments.file).map_err(Failure::failed)?;
        set_up(&mut document)?;
        let original = document.project().original_picture().map_err(Failure::failed)?;
        let picture = arguments.picture.prepare.apply(&mut document, original)?;
        (document, picture)
    } else {
        arguments.picture.open(&arguments.file, set_up)?
    };
    tell_messages(&document);
    let warnings = document.project().own_doubts().into_iter().filter(|doubt| !doubt.is_note());
    warnings.for_each(|doubt| tell("warning", &doubt.to_string()));
    let mut bytes = Cursor::new(Vec::new());
    picture.pixels().write_to(&mut bytes, format).map_err(Failure::failed)?;
    super::writing::write(output.as_deref(), bytes.get_ref())
}
