//! `unplot auto`.

use std::path::{Path, PathBuf};

use super::calibration::CalibrationFlags;
use super::failure::{Failure, tell};
use super::output::{Output, OutputFlags};
use super::page::PageFlags;
use super::picture::PictureFlags;
use super::trace::POINTS_HELP;
use crate::axes::{AxisReference, Calibration};
use crate::detect::{Proposal, propose, propose_series};
use crate::progress::Progress;
use crate::project::Document;
use crate::trace::Choice;

const EXAMPLES: &str = "Examples:
  unplot auto figure.png -o data.csv
  unplot auto figure.png --save figure.ron   then check and correct it with `unplot figure.ron`
  unplot auto figure.png --x-ref 80,520=0 --x-ref 760,520=10 --y-ref 80,520=0 --y-ref 80,40=100";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// PNG, JPEG, GIF, BMP, TIFF or WebP files. The series of several are named after their pictures
    #[arg(required = true, value_name = "PICTURE")]
    pictures: Vec<PathBuf>,
    #[arg(long, value_name = "CHOICE", help = POINTS_HELP)]
    points: Option<Choice>,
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
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let job = Job {
        source: arguments.source,
        calibration: output.completed(arguments.calibration).optional()?,
        points: arguments.points.or(output.profile.as_ref().map(|it| it.choice.clone())).unwrap_or_default(),
        output,
    };
    match &arguments.pictures[..] {
        [picture] => job.one(picture),
        pictures => job.several(pictures),
    }
}

/// A picture's data as CSV on standard output.
pub fn print(picture: &Path, source: PictureFlags) -> Result<(), Failure> {
    Job { output: OutputFlags::default().checked()?, source, calibration: None, points: Choice::default() }.one(picture)
}

impl Job {
    fn one(self, path: &Path) -> Result<(), Failure> {
        let document = self.read(path, "")?;
        self.output.deliver(document, None)
    }

    /// One picture that fails does not stop the others.
    fn several(self, paths: &[PathBuf]) -> Result<(), Failure> {
        let (mut documents, mut warnings) = (Vec::new(), Vec::new());
        for path in paths {
            let owner = format!("{}: ", path.display());
            match self.read(path, &owner) {
                Ok(document) => documents.push(document),
                Err(Failure::Failed(cause)) => warnings.push(format!("{} was left out: {cause}", path.display())),
                Err(failure) => return Err(failure),
            }
        }
        if documents.is_empty() {
            warnings.iter().for_each(|warning| tell("warning", warning));
            return Err(Failure::failed("none of the pictures could be read"));
        }
        let is_complete = documents.len() == paths.len();
        self.output.deliver_all(documents, warnings)?;
        if is_complete { Ok(()) } else { Err(Failure::Reported) }
    }

    /// The names of its series start with `owner`.
    fn read(&self, path: &Path, owner: &str) -> Result<Document, Failure> {
        let (mut document, picture) = self.source.open(path, |document| self.output.prepare(document))?;
        let proposal = match &self.calibration {
            Some(calibration) => {
                document.project().mapping(calibration).map_err(Failure::usage)?;
                propose_series(&picture, calibration.clone(), &Progress::default())
            }
            None => propose(&picture, &Progress::default()),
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
            for series in &mut project.series {
                (series.name, series.choice) = (format!("{owner}{}", series.name), self.points.clone());
            }
        });
        Ok(document)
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
