//! `unplot markers`.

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
use crate::geometry::Pixel;
use crate::progress::Progress;
use crate::project::{ErrorTracing, Place, Taking};
use crate::settings::preferences::Setting;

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
    audit: AuditFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let calibration = output.completed(arguments.calibration).calibration()?;
    let (mut document, picture) = arguments.source.open(&arguments.picture, |document| output.prepare(document))?;
    document.project().mapping(&calibration).map_err(Failure::usage)?;
    let (like, kind) = (Some(arguments.like), Some(SeriesKind::Markers));
    let request = Request { like, kind, ..arguments.scope.request(Some(calibration)) };
    let tracing = arguments.error_bars.or(output.profile.as_ref().map(|profile| profile.error_tracing));
    let taking = Taking { error_bars: Some(tracing.unwrap_or_default()), ..Place::Beside(0).into() };
    let figure = Figure::new(Arc::new(picture));
    let found = metered("finding markers", |progress| reading::read(document.project(), &figure, &request, progress))?;
    reading::take(&mut document, (&request, found), &taking, "no markers were found")?;
    arguments.audit.run(&mut document, &figure, &Progress::default())?;
    output.deliver(document, None)
}
