//! `unplot export`.

use std::path::PathBuf;

use super::failure::{Failure, tell};
use super::output::OutputFlags;
use super::trace::POINTS_HELP;
use crate::formats::{self, Format, comparison};
use crate::project::{Project, Series};
use crate::trace::Choice;

const EXAMPLES: &str = "Examples:
  unplot export figure.ron -o data.xlsx
  unplot export figure.ron --decimal-comma --layout side-by-side
  unplot export figure.dtf --save figure.ron
  unplot export figure.ron -o both.png --compare model.csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project of unplot (.ron), DataThief (.dtf), WebPlotDigitizer (.json, .tar) or Engauge (.dig)
    project: PathBuf,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
    /// The axes system to take where the project names one that it does not define
    #[arg(long, value_name = "NAME")]
    axes: Option<String>,
    /// Draw the values of this table over the figure too, in a PNG
    #[arg(long, value_name = "FILE.csv", conflicts_with = "save")]
    compare: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
}

impl Arguments {
    /// CSV on standard output.
    pub fn plain(project: PathBuf) -> Self {
        Self { project, points: None, axes: None, compare: None, output: OutputFlags::default() }
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let output = arguments.output.checked()?;
    if arguments.compare.is_some() && output.format != Format::Png {
        return Err(Failure::usage("--compare draws over the figure, so it needs a PNG: give -o FILE.png"));
    }
    let (mut document, guess) = formats::open_with_guess(&arguments.project).map_err(Failure::failed)?;
    if let Some(choice) = arguments.points {
        document.history.amend(|project| project.series.iter_mut().for_each(|series| series.choice = choice.clone()));
    }
    output.prepare(&mut document)?;
    let mut project = document.project().clone();
    arguments.axes.iter().try_for_each(|name| take_system(&mut project, name))?;
    if let Some(path) = &arguments.compare {
        let summaries = comparison::add_to(&mut project, path).map_err(Failure::Failed)?;
        summaries.iter().for_each(|summary| tell("compared", summary));
    }
    // Without a table nothing else would tell them, and they may be why there is none.
    if !project.series.iter().any(Series::has_data) || lacks_system(&project).next().is_some() {
        project.kept_warnings().iter().for_each(|warning| tell("warning", warning));
    }
    document.history.amend(|own| *own = project);
    let warnings = [document.picture_change(), guess.filter(|_| output.uses_picture())];
    output.deliver(document, warnings.into_iter().flatten())
}

/// The indices of the calibrations whose axes system is not defined.
fn lacks_system(project: &Project) -> impl Iterator<Item = usize> {
    let environment = project.environment();
    (0..project.calibrations.len())
        .filter(move |&index| environment.system(&project.calibrations[index].axes).is_none())
}

fn take_system(project: &mut Project, name: &str) -> Result<(), Failure> {
    let lacking: Vec<_> = lacks_system(project).collect();
    if lacking.is_empty() {
        return Err(Failure::usage("the project has its axes systems, so --axes has nothing to fill in"));
    }
    lacking.into_iter().for_each(|index| project.calibrations[index].axes = name.into());
    Ok(())
}
