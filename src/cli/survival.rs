//! `unplot survival`.

use std::path::{Path, PathBuf};

use super::auto::Job;
use super::calibration::CalibrationFlags;
use super::failure::{Failure, tell};
use super::meter::metered;
use super::output::OutputFlags;
use super::picture::PictureFlags;
use super::writing;
use crate::analysis::survival::parse_table;
use crate::detect::reading::{Request, SeriesKind};
use crate::files;
use crate::formats::{self, Format, patients};
use crate::project::{Document, Project};

const EXAMPLES: &str = "Examples:
  unplot survival figure.png -o patients.csv
  unplot survival figure.ron --series Placebo --at-risk 0=120,12=81,24=40 --events 74
  unplot survival figure.png --at-risk 0=120,12=81,24=40 --at-risk 0=118,12=95,24=66

Each arm's median, and how well its rebuilt curve fits, go to standard error.";

/// One flag's worth, which clap would otherwise take for several.
#[derive(Clone)]
struct Table(Vec<(f64, u32)>);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project, or a picture of Kaplan-Meier curves
    #[arg(value_name = "PROJECT|PICTURE")]
    file: PathBuf,
    /// Times with their numbers at risk, once for each arm [default: those of the figure or the project]
    #[arg(long, value_name = "T=N,T=N,...", value_parser = |text: &str| parse_table(text).map(Table), allow_hyphen_values = true)]
    at_risk: Vec<Table>,
    /// An arm, by its name or number [default: every series of steps]
    #[arg(long, value_name = "NAME")]
    series: Vec<String>,
    /// The total of events, where the paper gives it, once for each arm
    #[arg(long, value_name = "N")]
    events: Vec<u32>,
    /// Read only this panel of a picture
    #[arg(long, value_name = "LETTER|NUMBER")]
    panel: Option<String>,
    /// csv, tsv or json [default: by the extension of the output file, else csv]
    #[arg(long)]
    format: Option<Format>,
    /// Write the patients to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also save a project, with the curves and their numbers at risk
    #[arg(long, value_name = "PROJECT.ron")]
    save: Option<PathBuf>,
    #[command(flatten)]
    source: PictureFlags,
    #[command(flatten)]
    calibration: CalibrationFlags,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let Arguments { file, at_risk, series, events, panel, format, output, save, source, calibration } = arguments;
    let output = output.filter(|path| path.as_os_str() != "-");
    if output.is_some() && output == save {
        return Err(Failure::usage("--output and --save name the same file"));
    }
    let format = patients::format(format, output.as_deref()).map_err(Failure::usage)?;
    let request =
        Request { calibration: calibration.optional()?, panel, kind: Some(SeriesKind::Steps), ..Request::default() };
    let mut document = open(&file, source, request)?;
    output.iter().try_for_each(|path| document.guard_export(path)).map_err(Failure::failed)?;
    let chosen = chosen(document.project(), &series)?;
    let names = Vec::from_iter(chosen.iter().map(|&index| document.project().series[index].name.as_str())).join(", ");
    for (flag, count) in [("--at-risk", at_risk.len()), ("--events", events.len())] {
        if count != 0 && count != chosen.len() {
            return Err(Failure::Usage(format!("give {flag} once for each arm, or choose with --series: {names}")));
        }
    }
    document.history.amend(|project| {
        chosen.iter().zip(at_risk).for_each(|(&index, table)| project.series[index].at_risk = table.0);
        chosen.iter().zip(events).for_each(|(&index, total)| project.series[index].events = Some(total));
    });
    // Before any refusal, since the project is where a misread curve or number is corrected.
    save.iter().try_for_each(|path| document.save_as(path)).map_err(Failure::failed)?;
    let project = document.project();
    if let Some(bare) = chosen.iter().map(|&index| &project.series[index]).find(|series| series.at_risk.is_empty()) {
        return Err(Failure::Usage(format!("`{}` has no numbers at risk: give them with --at-risk", bare.name)));
    }
    let mut trial = project.trial(&chosen).map_err(Failure::Failed)?;
    trial.warnings.extend(document.picture_change());
    trial.reports().for_each(|report| tell("note", &report));
    trial.warnings.iter().for_each(|warning| tell("warning", warning));
    writing::write(output.as_deref(), &patients::render(&trial, format).map_err(Failure::failed)?)
}

fn open(file: &Path, source: PictureFlags, request: Request) -> Result<Document, Failure> {
    let output = OutputFlags::default().checked()?;
    if files::names_standard_input(file) || !formats::is_project(file) {
        let job = Job::plain(source, output, request);
        return metered("reading", |progress| job.read(file, progress));
    }
    if request.calibration.is_some() || request.panel.is_some() {
        return Err(Failure::usage("a project has its axes, so it takes no calibration and no --panel"));
    }
    let mut document = formats::open(file).map_err(Failure::failed)?;
    output.prepare(&mut document)?;
    Ok(document)
}

fn chosen(project: &Project, names: &[String]) -> Result<Vec<usize>, Failure> {
    if !names.is_empty() {
        return names.iter().map(|name| project.find_series(name).map_err(Failure::Usage)).collect();
    }
    let curves = Some(project.survival_curves()).filter(|curves| !curves.is_empty());
    curves.ok_or_else(|| Failure::failed("there is no series of steps, and no curve: name one with --series"))
}
