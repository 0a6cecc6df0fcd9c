//! `unplot bars` and `unplot boxes`.

use std::path::PathBuf;
use std::sync::Arc;

use super::audit::AuditFlags;
use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::meter::metered;
use super::output::OutputFlags;
use super::picture::{PICTURE_HELP, PictureFlags};
use super::reading::{self, ScopeFlags};
use crate::detect::Figure;
use crate::detect::reading::{Request, SeriesKind};
use crate::progress::Progress;
use crate::project::{ErrorTracing, Place, Taking};
use crate::settings::preferences::Setting;

pub const BOX_EXAMPLES: &str = "Example:
  unplot boxes figure.png --y-ref 80,520=0 --y-ref 80,40=100 --names Control,Treated

The two references of the value axis are enough. A box's value is its median, beside low, q1, q3 and high.";

pub const EXAMPLES: &str = "Examples:
  unplot bars figure.png --y-ref 80,520=0 --y-ref 80,40=100 --names Mon,Tue,Wed
  unplot bars figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100

The two references of the value axis are enough: the categories are then numbered from 1.
With both axes, each bar is at its middle.";

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(help = PICTURE_HELP)]
    picture: PathBuf,
    /// The categories, from the left or from the top
    #[arg(long, value_name = "NAME,NAME,...", allow_hyphen_values = true)]
    names: Option<String>,
    /// none, min, mean or max for one error from both halves of the bar, or asymmetric [default: as they are seen]
    #[arg(long, value_name = "MODE", value_parser = ErrorTracing::read)]
    error_bars: Option<ErrorTracing>,
    #[command(flatten)]
    scope: ScopeFlags,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    audit: AuditFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments, kind: SeriesKind) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let calibration = output.completed(arguments.calibration).of_one_axis_or_both()?;
    if arguments.names.is_some() && calibration.lone_axis().is_none() {
        return Err(Failure::usage("--names is for numbered categories: give the references of the value axis only"));
    }
    let (mut document, picture) = arguments.source.open(&arguments.picture, |document| output.prepare(document))?;
    let request = Request { kind: Some(kind), ..arguments.scope.request(Some(calibration)) };
    let names = arguments.names.unwrap_or_default();
    let taking = Taking { place: Place::Beside(0), error_bars: arguments.error_bars, names };
    let figure = Figure::new(Arc::new(picture));
    let found = metered("reading", |progress| reading::read(document.project(), &figure, &request, progress))?;
    reading::take(&mut document, (&request, found), &taking, &format!("no {kind} were found"))?;
    arguments.audit.run(&mut document, &figure, &Progress::default())?;
    output.deliver(document, None)
}
