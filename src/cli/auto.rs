//! `unplot auto`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strum::VariantNames;

use super::audit::AuditFlags;
use super::batch::{Batch, BatchFlags};
use super::calibration::CalibrationFlags;
use super::failure::Failure;
use super::meter::metered;
use super::output::{Output, OutputFlags};
use super::picture::PictureFlags;
use super::reading::{self, ScopeFlags};
use super::trace::POINTS_HELP;
use crate::axes::{AxisReference, Calibration, Mode};
use crate::detect::Figure;
use crate::detect::reading::{Reading, Request, SeriesKind};
use crate::doubt::Kind;
use crate::progress::Progress;
use crate::project::{Document, ErrorTracing, Place, Series, Taking};
use crate::settings::preferences::Setting;
use crate::trace::Choice;

const EXAMPLES: &str = "Examples:
  unplot auto figure.png -o data.csv
  unplot auto figure.png --save figure.ron   then check and correct it with `unplot figure.ron`
  unplot auto figure.png --panel B --as bars --layout tidy
  unplot auto paper.pdf --every-figure -o paper.xlsx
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
    /// Read only this panel
    #[arg(long, value_name = "LETTER|NUMBER")]
    panel: Option<String>,
    /// Settle what kind of chart it is
    #[arg(long = "as", value_name = "KIND", value_parser = kinds())]
    kind: Option<SeriesKind>,
    /// Read all charts of one PDF. --save then saves a project for each
    #[arg(long, conflicts_with_all = ["page", "figure", "out_dir", "panel", "within", "ignore"])]
    every_figure: bool,
    #[command(flatten)]
    scope: ScopeFlags,
    #[command(flatten)]
    batch: BatchFlags,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
    #[command(flatten)]
    audit: AuditFlags,
    #[command(flatten)]
    output: OutputFlags,
}

fn kinds() -> impl TypedValueParser<Value = SeriesKind> {
    PossibleValuesParser::new(SeriesKind::VARIANTS).try_map(|name| name.parse::<SeriesKind>())
}

pub struct Job {
    pub source: PictureFlags,
    pub output: Output,
    pub request: Request,
    points: Choice,
    error_bars: Option<ErrorTracing>,
    audit: AuditFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let mut output = arguments.output.checked()?;
    let calibration = output.completed(arguments.calibration).optional()?;
    if arguments.every_figure && (calibration.is_some() || arguments.pictures.len() > 1) {
        return Err(Failure::usage("--every-figure takes one file, and no calibration"));
    }
    if arguments.panel.is_some() && calibration.is_some() {
        return Err(Failure::usage("a calibration tells its panel by itself, so it takes no --panel"));
    }
    let job = Job {
        source: arguments.source,
        request: Request { panel: arguments.panel, kind: arguments.kind, ..arguments.scope.request(calibration) },
        points: arguments.points.or(output.profile.as_ref().map(|it| it.choice.clone())).unwrap_or_default(),
        error_bars: arguments.error_bars,
        audit: arguments.audit,
        output,
    };
    if arguments.every_figure {
        return super::paper::run(&job, &arguments.pictures[0]);
    }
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
    /// With every point, and error bars as they are seen.
    pub fn plain(source: PictureFlags, output: Output, request: Request) -> Self {
        Self { source, output, request, points: Choice::All, error_bars: None, audit: AuditFlags::default() }
    }

    pub fn read(&self, path: &Path, progress: &Progress) -> Result<Document, Failure> {
        let (document, picture) = self.source.open(path, |document| self.output.prepare(document))?;
        let figure = Figure::new(Arc::new(picture));
        let found = reading::read(document.project(), &figure, &self.request, progress)?;
        let mut document = self.take(document, found)?;
        if self.request.calibration.is_some() {
            self.audit.run(&mut document, &figure, progress)?;
        }
        Ok(document)
    }

    pub fn take(&self, document: Document, found: Reading) -> Result<Document, Failure> {
        // What could not be drawn may be why nothing is found.
        let losses = document.project().kept_warnings().join("; ");
        self.filled(document, found).map_err(|failure| match failure {
            Failure::Failed(cause) if !losses.is_empty() => Failure::Failed(format!("{losses}; {cause}")),
            failure => failure,
        })
    }

    fn filled(&self, mut document: Document, found: Reading) -> Result<Document, Failure> {
        let is_calibrated = self.request.calibration.is_some();
        if !is_calibrated {
            require_axes(&found)?;
        }
        document.history.amend(|project| project.series[0].choice = self.points.clone());
        let place = if is_calibrated { Place::Plot(0) } else { Place::Whole(0) };
        let nothing = "no series was found: mark one with `unplot trace`, or in the interface";
        let taking = Taking { error_bars: self.error_bars, ..place.into() };
        reading::take(&mut document, (&self.request, found), &taking, nothing)?;
        let mut project = document.project().clone();
        project.corrections.panel.clone_from(&self.request.panel);
        let has_values = |series: &Series| !series.needs_calibration() || is_read(project.calibration_of(series));
        project.series = project.series.iter().filter(|series| has_values(series)).cloned().collect();
        if project.series.is_empty() {
            return Err(Failure::failed(nothing));
        }
        document.history.amend(|own| *own = project);
        Ok(document)
    }
}

fn is_read(calibration: &Calibration) -> bool {
    let mut placed = calibration.x_refs.iter().chain(&calibration.y_refs).filter(|reference| reference.at.is_some());
    calibration.mode == Mode::ThreePoints || placed.all(|reference| !reference.value.is_empty())
}

/// Where no series has axes that were read, says how to give them.
fn require_axes(found: &Reading) -> Result<(), Failure> {
    let mut calibrations = found.axes.iter().map(|axes| &axes.calibration);
    if found.series.iter().any(|series| series.kind == SeriesKind::Sectors) || calibrations.clone().any(is_read) {
        return Ok(());
    }
    let Some(first) = calibrations.next() else {
        let is_plain = found.doubts.iter().any(|doubt| doubt.kind == Kind::NoAxes);
        let advice = "no axes were found: give them with --x-ref and --y-ref, or --ref";
        return Err(Failure::Failed(found.cause_of_emptiness().filter(|_| !is_plain).unwrap_or(advice.into())));
    };
    let flag = |name: &str, reference: &AxisReference| {
        let value = if reference.value.is_empty() { "VALUE" } else { &reference.value };
        format!(" --{name}-ref {}={value}", reference.at.unwrap_or_default())
    };
    let flags: String =
        first.x_refs.iter().map(|x| flag("x", x)).chain(first.y_refs.iter().map(|y| flag("y", y))).collect();
    Err(Failure::Failed(format!(
        "the labels of the axes could not be read: fill in the values of these ticks: --axes {}{flags}",
        first.axes
    )))
}
