//! `unplot auto`.

use std::path::{Path, PathBuf};

use super::batch::{Batch, BatchFlags};
use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::meter::metered;
use super::output::{Output, OutputFlags};
use super::picture::PictureFlags;
use super::trace::POINTS_HELP;
use crate::axes::{AxisReference, Calibration};
use crate::detect::{Proposal, propose, propose_series};
use crate::picture::Picture;
use crate::progress::Progress;
use crate::project::Document;
use crate::project::preferences::{ErrorTracing, Setting};
use crate::trace::Choice;

const EXAMPLES: &str = "Examples:
  unplot auto figure.png -o data.csv
  unplot auto figure.png --save figure.ron   then check and correct it with `unplot figure.ron`
  unplot auto figures/ --out-dir data --skip-done
  unplot auto figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100";

#[derive(clap::Args, Default)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// PNG, JPEG, GIF, BMP, TIFF, WebP, PDF or SVG files, or folders of them. The series of several are named after their pictures
    #[arg(required = true, value_name = "PICTURE")]
    pictures: Vec<PathBuf>,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
    /// none, min, mean or max for one error from both halves of a bar, or asymmetric [default: as they are seen]
    #[arg(long, value_name = "MODE", value_parser = ErrorTracing::read)]
    error_bars: Option<ErrorTracing>,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    output: OutputFlags,
}

struct Job {
    source: PictureFlags,
    output: Output,
    calibration: Option<Calibration>,
    points: Choice,
    error_bars: Option<ErrorTracing>,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let job = Job {
        source: arguments.source,
        calibration: output.completed(arguments.calibration).optional()?,
        points: arguments.points.or(output.profile.as_ref().map(|it| it.choice.clone())).unwrap_or_default(),
        error_bars: arguments.error_bars,
        output,
    };
    let read = &|path: &Path| job.read(path, &Progress::default());
    let batch = Batch { flags: &arguments.batch, output: &job.output, named: &arguments.pictures, recipe: &[], read };
    match batch.only_picture().map(|path| metered("reading", |progress| job.read(path, progress))) {
        Some(document) => job.output.deliver(document?, None),
        None => batch.run(),
    }
}

/// A picture's data as CSV on standard output.
pub fn print(picture: &Path, source: PictureFlags) -> Result<(), Failure> {
    run(Arguments { pictures: vec![picture.to_owned()], source, ..Arguments::default() })
}

impl Job {
    fn read(&self, path: &Path, progress: &Progress) -> Result<Document, Failure> {
        let (mut document, picture) = self.source.open(path, |document| self.output.prepare(document))?;
        // What could not be drawn may be why nothing is found.
        let losses = document.project().warnings.join("; ");
        self.fill(&mut document, &picture, progress).map_err(|failure| match failure {
            Failure::Failed(cause) if !losses.is_empty() => Failure::Failed(format!("{losses}; {cause}")),
            failure => failure,
        })?;
        Ok(document)
    }

    fn fill(&self, document: &mut Document, picture: &Picture, progress: &Progress) -> Result<(), Failure> {
        let proposal = match &self.calibration {
            Some(calibration) => {
                document.project().mapping(calibration).map_err(Failure::usage)?;
                propose_series(picture, calibration.clone(), progress)
            }
            None => propose(picture, progress),
        };
        let mut proposal = proposal.map_err(Failure::failed)?;
        if self.calibration.is_none() {
            keep_calibrated(&mut proposal)?;
        }
        if proposal.series.is_empty() {
            return Err(Failure::failed("no series was found: mark one with `unplot trace`, or in the interface"));
        }
        document.history.amend(|project| {
            project.accept(proposal);
            project.series.iter_mut().for_each(|series| series.choice = self.points.clone());
            self.error_bars.inspect(|&tracing| project.restyle_error_bars(tracing));
        });
        Ok(())
    }
}

/// Leaves out the series whose axes were not read. If that is all of them, says how to give the axes.
fn keep_calibrated(proposal: &mut Proposal) -> Result<(), Failure> {
    let is_read = |calibration: &Calibration| {
        calibration.x_refs.iter().chain(&calibration.y_refs).all(|reference| !reference.value.is_empty())
    };
    let first = proposal
        .calibrations
        .first()
        .ok_or_else(|| Failure::failed("no axes were found: give them with --x-ref and --y-ref, or --ref"))?;
    if !proposal.calibrations.iter().any(is_read) {
        let flag = |name: &str, reference: &AxisReference| {
            let value = if reference.value.is_empty() { "VALUE" } else { &reference.value };
            format!(" --{name}-ref {}={value}", reference.at.unwrap_or_default())
        };
        let flags: String =
            first.x_refs.iter().map(|x| flag("x", x)).chain(first.y_refs.iter().map(|y| flag("y", y))).collect();
        return Err(Failure::Failed(format!(
            "the labels of the axes could not be read: fill in the values of these ticks: --axes {}{flags}",
            first.axes
        )));
    }
    proposal.series.retain(|(index, _)| is_read(&proposal.calibrations[*index]));
    Ok(())
}
