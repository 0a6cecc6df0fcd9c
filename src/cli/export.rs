//! `unplot export`.

use std::path::PathBuf;

use super::failure::Failure;
use super::output::OutputFlags;
use super::trace::POINTS_HELP;
use crate::formats;
use crate::trace::Choice;

#[derive(clap::Args)]
pub struct Arguments {
    /// The project's file
    project: PathBuf,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    /// CSV on standard output.
    pub fn plain(project: PathBuf) -> Self {
        Self { project, points: None, output: OutputFlags::default() }
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = arguments.output.checked()?;
    let mut document = formats::open(&arguments.project).map_err(Failure::failed)?;
    if let Some(choice) = arguments.points {
        document.history.amend(|project| project.series.iter_mut().for_each(|series| series.choice = choice.clone()));
    }
    let warning = document.picture_change();
    output.deliver(document, warning)
}
