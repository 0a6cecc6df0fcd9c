//! `unplot bars`.

use std::path::PathBuf;

use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::markers::ScopeFlags;
use super::output::OutputFlags;
use super::picture::{PICTURE_HELP, PictureFlags};
use crate::detect::shapes::bars;
use crate::project::preferences::{ErrorTracing, Setting};
use crate::project::shapes::{Reading, lone_axis, number_categories, plot_middle};

const EXAMPLES: &str = "Examples:
  unplot bars figure.png --y-ref 80,520=0 --y-ref 80,40=100 --names Mon,Tue,Wed
  unplot bars figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100

The two references of the value axis are enough: the categories are then numbered from 1.
With both axes, each bar is at its middle.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    #[arg(help = PICTURE_HELP)]
    picture: PathBuf,
    /// The categories, from the left or from the top
    #[arg(long, value_name = "NAME,NAME,...", allow_hyphen_values = true)]
    names: Option<String>,
    /// none, min, mean or max for one error from both halves of the bar, or asymmetric
    #[arg(long, value_name = "MODE", default_value = "asymmetric", value_parser = ErrorTracing::read)]
    error_bars: ErrorTracing,
    #[command(flatten)]
    scope: ScopeFlags,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let mut calibration = output.completed(arguments.calibration).of_one_axis_or_both()?;
    if arguments.names.is_some() && lone_axis(&calibration).is_none() {
        return Err(Failure::usage("--names is for numbered categories: give the references of the value axis only"));
    }
    let (mut document, picture) = arguments.source.open(&arguments.picture, |document| output.prepare(document))?;
    let (middle, right) = plot_middle(document.project(), &calibration).map_err(Failure::usage)?;
    let scope = arguments.scope.scope(&picture, middle)?;
    let mut found = bars(&picture, &scope, right).ok_or_else(|| Failure::failed("no bars were found"))?;
    number_categories(&mut found, &mut calibration, &arguments.names.unwrap_or_default()).map_err(Failure::Failed)?;
    let mapping = document.project().mapping(&calibration).map_err(Failure::usage)?;
    let reading = Reading::of_bars(found, arguments.error_bars, &mapping).map_err(Failure::failed)?;
    document.history.amend(|project| (project.calibrations[0], project.series) = (calibration, reading.series));
    output.deliver(document, None)
}
