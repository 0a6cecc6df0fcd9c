//! What the subcommands that read a figure share.

use super::failure::Failure;
use crate::axes::Calibration;
use crate::detect::reading::{Reading, Request};
use crate::detect::{self, Figure};
use crate::geometry::Region;
use crate::progress::Progress;
use crate::project::{Document, Project, Taking};

#[derive(clap::Args, Clone, Default)]
pub struct ScopeFlags {
    /// Look in this rectangle, or in a polygon of more corners [default: the plot's frame]
    #[arg(long, visible_alias = "region", value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    within: Option<Region>,
    /// Leave out what is in this rectangle or polygon, besides the legend
    #[arg(long, value_name = "PX,PY:PX,PY", allow_hyphen_values = true)]
    ignore: Vec<Region>,
}

impl ScopeFlags {
    pub fn request(self, calibration: Option<Calibration>) -> Request {
        Request { calibration, within: self.within, ignore: self.ignore, ..Request::default() }
    }
}

/// Refuses a calibration that cannot work before any work is done.
pub fn read(project: &Project, figure: &Figure, request: &Request, progress: &Progress) -> Result<Reading, Failure> {
    request.calibration.iter().try_for_each(|it| project.check_for_reading(it)).map_err(Failure::Usage)?;
    detect::read(figure, request, progress).map_err(Failure::failed)
}

/// Puts a reading into a new project. `nothing` is said where it has no series, and does not tell why.
pub fn take(
    document: &mut Document,
    (request, reading): (&Request, Reading),
    taking: &Taking,
    nothing: &str,
) -> Result<(), Failure> {
    if reading.series.is_empty() {
        return Err(Failure::Failed(reading.cause_of_emptiness().unwrap_or(nothing.into())));
    }
    let mut project = document.project().clone();
    project.calibrations.splice(..usize::from(request.calibration.is_some()), request.calibration.clone());
    project.take(reading, taking).map_err(Failure::Failed)?;
    if request.calibration.is_some() {
        project.mapping(&project.calibrations[0]).map_err(Failure::usage)?;
    }
    project.corrections.ignored.clone_from(&request.ignore);
    document.history.amend(|own| *own = project);
    Ok(())
}
