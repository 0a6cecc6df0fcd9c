//! `unplot apply`.

use std::path::{Path, PathBuf};

use super::batch::{Batch, BatchFlags};
use super::failure::Failure;
use super::meter::metered;
use super::output::OutputFlags;
use super::page::PageFlags;
use super::picture::PictureFlags;
use super::trace::POINTS_HELP;
use crate::picture::LARGEST_FILE;
use crate::progress::Progress;
use crate::project::template::Template;
use crate::trace::Choice;
use crate::{files, formats};

const EXAMPLES: &str = "Examples:
  unplot apply first.ron figures/ > all.csv
  unplot apply first.ron figures/ --out-dir data --projects --skip-done";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project made on one of the pictures. Its axes, series, steps of preparation and form of output are taken
    template: PathBuf,
    /// Pictures of the same layout, or folders of them
    #[arg(required = true, value_name = "PICTURE")]
    pictures: Vec<PathBuf>,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
    #[command(flatten)]
    page: PageFlags,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = arguments.output.checked()?;
    let mut document = formats::open(&arguments.template).map_err(Failure::failed)?;
    output.prepare(&mut document)?;
    for path in output.flags.output.iter().chain(&output.flags.save) {
        document.guard_export(path).map_err(Failure::failed)?;
    }
    let mut project = document.project().clone();
    if let Some(choice) = arguments.points {
        project.series.iter_mut().for_each(|series| series.choice = choice.clone());
    }
    let template =
        Template::new(project).map_err(|cause| Failure::Failed(format!("the template will not do: {cause}")))?;
    let source = PictureFlags { page: arguments.page, ..PictureFlags::default() };
    let apply = |path: &Path, progress: &Progress| {
        let (mut document, original) = source.open(path, |document| output.prepare(document))?;
        let project = template.apply(document.project(), original, progress).map_err(Failure::Failed)?;
        document.history.amend(|fresh| *fresh = project);
        Ok(document)
    };
    let read = |path: &Path| apply(path, &Progress::default());
    let recipe = &files::read(&arguments.template, LARGEST_FILE).map_err(Failure::failed)?;
    let batch = Batch { flags: &arguments.batch, output: &output, named: &arguments.pictures, recipe, read: &read };
    match batch.only_picture().map(|path| metered("applying", |progress| apply(path, progress))) {
        Some(document) => output.deliver(document?, None),
        None => batch.run(),
    }
}
