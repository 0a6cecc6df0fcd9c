//! `unplot markers`.

use std::path::PathBuf;

use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::meter::metered;
use super::output::OutputFlags;
use super::picture::{PICTURE_HELP, PictureFlags};

use crate::detect::plot_around;
use crate::detect::shapes::{Scope, markers};
use crate::geometry::{Pixel, Region};
use crate::picture::Picture;
use crate::progress::Progress;

use crate::project::preferences::{ErrorTracing, Setting};
use crate::project::shapes::Reading;

const EXAMPLE: &str = "Example:
  unplot markers figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100 \\
    --like 214,380 --error-bars asymmetric";

#[derive(clap::Args)]
#[command(after_help = EXAMPLE)]
pub struct Arguments {
    #[arg(help = PICTURE_HELP)]
    picture: PathBuf,
    /// The middle of one marker, best one that stands clear
    #[arg(long, value_name = "PX,PY", allow_hyphen_values = true)]
    like: Pixel,
    /// none, min, mean or max for one error from both halves of the bar, or asymmetric [default: the profile's, else none]
    #[arg(long, value_name = "MODE", value_parser = ErrorTracing::read)]
    error_bars: Option<ErrorTracing>,
    #[command(flatten)]
    scope: ScopeFlags,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    output: OutputFlags,
}

#[derive(clap::Args)]
pub struct ScopeFlags {
    /// Look in this rectangle, or in a polygon of more corners [default: the plot's frame]
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    within: Option<Region>,
    /// Leave out what is in this rectangle or polygon, besides the legend
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    ignore: Vec<Region>,
}

impl ScopeFlags {
    /// `at` is a place in the plot.
    pub fn scope(self, picture: &Picture, at: Pixel) -> Result<Scope, Failure> {
        let found = plot_around(picture, at, &Progress::default()).map_err(Failure::failed)?;
        Ok(Scope { within: self.within.or(found.within), ignore: [self.ignore, found.ignore].concat() })
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let calibration = output.completed(arguments.calibration).calibration()?;
    let (mut document, picture) = arguments.source.open(&arguments.picture, |document| output.prepare(document))?;
    let mapping = document.project().mapping(&calibration).map_err(Failure::usage)?;
    let scope = arguments.scope.scope(&picture, arguments.like)?;
    let found = metered("finding markers", |progress| markers(&picture, arguments.like, &scope, progress))
        .map_err(Failure::failed)?;
    let tracing = arguments.error_bars.or(output.profile.as_ref().map(|profile| profile.error_tracing));
    let reading =
        Reading::of_markers(&picture, found, tracing.unwrap_or_default(), &mapping).map_err(Failure::failed)?;
    document.history.amend(|project| (project.calibrations[0], project.series) = (calibration, reading.series));
    output.deliver(document, None)
}
