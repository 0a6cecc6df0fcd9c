//! `unplot fit`.

use std::path::PathBuf;

use super::dtc::CodeFlags;
use super::failure::{Failure, tell};
use crate::analysis::fit::{Fit, Observations};
use crate::dtc::{self, ErrorKind, Program, is_name};
use crate::formats::values::{SeriesCells, Values};
use crate::project::Project;
use crate::{files, formats};

/// A column with one of these names holds the errors of Y.
const ERROR_NAMES: [&str; 8] = ["e1", "e", "error", "err", "sigma", "dy", "yerr", "y_error"];

const EXAMPLES: &str = "Examples:
  unplot fit decay.ron --model exponential+c
  unplot fit data.csv --model 'a * x / (b + x)' --start a=10,b=1 --format json
  unplot auto figure.png | unplot fit - --model polynomial:2";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// Each point with the model's value and the residual
    Csv,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A project or a table; - is a table on standard input
    file: PathBuf,
    /// A DTC formula in x, or line, polynomial:DEGREE, exponential, power, gaussian or logistic; +c gives the last four an offset
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    model: String,
    /// The parameters and where the search starts [default: 1 for each; ready-made models find their own]
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',', value_parser = starting_value)]
    start: Vec<(String, f64)>,
    /// Which series, by name or by number from 1
    #[arg(long, value_name = "NAME")]
    series: Option<String>,
    /// The table's column of X, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The table's column of Y
    #[arg(long, value_name = "COLUMN")]
    y: Option<String>,
    /// The table's column of the errors of Y [default: one named e1, error, sigma or the like]
    #[arg(long, value_name = "COLUMN")]
    error: Option<String>,
    /// Give all points the same weight, whatever their error bars
    #[arg(long, conflicts_with_all = ["error", "absolute_errors"])]
    no_weights: bool,
    /// Take the error bars as standard deviations, and do not scale the standard errors by the scatter
    #[arg(long)]
    absolute_errors: bool,
    /// [default: text, or what the extension of -o says]
    #[arg(long)]
    format: Option<Format>,
    /// Write to this file, not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    code: CodeFlags,
}

fn starting_value(text: &str) -> Result<(String, f64), &'static str> {
    let pair =
        text.split_once('=').and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    pair.filter(|(name, value): &(String, f64)| is_name(name) && value.is_finite())
        .ok_or("write names and numbers, as in a=1,b=-2.5e3")
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let same_file = |output: &PathBuf| {
        output.canonicalize().is_ok_and(|it| arguments.file.canonicalize().is_ok_and(|file| file == it))
    };
    if arguments.output.as_ref().is_some_and(same_file) {
        return Err(Failure::usage("-o would write over the data"));
    }
    let setting = arguments.code.setting()?;
    let (project, (data, warnings)) =
        if !files::names_standard_input(&arguments.file) && formats::is_project(&arguments.file) {
            let document = formats::open(&arguments.file).map_err(Failure::failed)?;
            let mut project = document.project().clone();
            setting.apply(&mut project);
            let (data, mut warnings) = arguments.of_project(&project)?;
            warnings.extend(document.picture_change());
            (project, (data, warnings))
        } else {
            (setting.blank_project(), arguments.of_table(&Values::read(&arguments.file).map_err(Failure::Failed)?)?)
        };
    warnings.iter().for_each(|warning| tell("warning", warning));
    let fit = arguments.fit(&project, Observations { is_absolute: arguments.absolute_errors, ..data });
    project.surroundings.take_messages().iter().for_each(|message| tell("message", message));
    let mut fit = fit.map_err(|error| match error.kind() {
        ErrorKind::Syntax | ErrorKind::Unfinished => Failure::Failed(error.report()),
        _ => Failure::failed(error.message()),
    })?;
    fit.warnings.iter().for_each(|warning| tell("warning", warning));
    fit.warnings.extend(warnings);
    arguments.write(&fit)
}

/// The index of a name, or of a number from 1.
fn find(kind: &str, names: &[&str], typed: &str) -> Result<usize, Failure> {
    let numbered = || typed.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let in_any_case = || names.iter().position(|name| name.eq_ignore_ascii_case(typed));
    let found = names.iter().position(|&name| name == typed).or_else(in_any_case).or_else(numbered);
    found.ok_or_else(|| Failure::usage(format!("there is no {kind} `{typed}`; there are {}", numbered_list(names))))
}

fn numbered_list(names: &[&str]) -> String {
    let entry =
        |(index, name): (usize, &&str)| if name.is_empty() { (index + 1).to_string() } else { format!("{name:.40}") };
    names.iter().take(20).enumerate().map(entry).collect::<Vec<_>>().join(", ")
        + if names.len() > 20 { ", …" } else { "" }
}

impl Arguments {
    fn chosen(&self, names: &[&str], flags: &str) -> Result<usize, Failure> {
        match &self.series {
            Some(typed) => find("series", names, typed),
            None if names.len() == 1 => Ok(0),
            None => Err(Failure::usage(format!(
                "there are several series, so choose with {flags}: {}",
                numbered_list(names)
            ))),
        }
    }

    fn of_project(&self, project: &Project) -> Result<(Observations, Vec<String>), Failure> {
        if self.x.is_some() || self.y.is_some() || self.error.is_some() {
            return Err(Failure::usage("--x, --y and --error choose columns of a table, and this is a project"));
        }
        let mut filled = project.series.iter().filter(|series| series.has_data());
        let series = match (&self.series, filled.next(), filled.next()) {
            (None, only, None) => only.unwrap_or(&project.series[0]),
            _ => &project.series[self.chosen(&project.series_names(), "--series")?],
        };
        Ok(project.numbers_of(series).map_err(Failure::Failed)?.observations(!self.no_weights))
    }

    fn cells(&self, table: &Values) -> Result<SeriesCells, Failure> {
        let names: Vec<_> = table.names.iter().map(String::as_str).collect();
        let [x, y, error] = [&self.x, &self.y, &self.error]
            .map(|typed| typed.as_ref().map(|typed| find("column", &names, typed)).transpose());
        let (x, y, error) = (x?, y?, error?);
        let named_error = ERROR_NAMES.into_iter().find_map(|name| table.named(name));
        let mut all = table.series().map_err(Failure::Failed)?;
        let usual_y = all[0].y;
        let is_labelled = all.iter().skip(1).any(|series| series.y == usual_y);
        if all.iter().any(|series| series.y != usual_y) {
            // The series are columns, so a column that is asked for, or that holds errors, narrows them.
            all.retain(|series| series.y == usual_y || ![x, error, named_error].contains(&Some(series.y)));
            if let Some(y) = y.filter(|_| self.series.is_none()) {
                let own = all.iter().position(|series| series.y == y).unwrap_or(0);
                all = vec![all.swap_remove(own)];
            }
        }
        let names: Vec<_> = all.iter().map(|series| series.name.as_str()).collect();
        let flags =
            if all.iter().any(|series| series.y != usual_y) { "--series, or --y and --error" } else { "--series" };
        let (index, is_alone) = (self.chosen(&names, flags)?, all.iter().all(|series| series.y == usual_y));
        let mut cells = all.swap_remove(index);
        let has_own_y = y.is_none_or(|y| y == cells.y);
        (cells.x, cells.y) = (x.unwrap_or(cells.x), y.unwrap_or(cells.y));
        (cells.e1, cells.e2) = match error {
            Some(_) => (error, None),
            None if self.no_weights || !has_own_y => (None, None),
            None => (
                cells.e1.or(named_error.filter(|&column| is_alone && column != cells.x && column != cells.y)),
                cells.e2,
            ),
        };
        if cells.x == cells.y {
            return Err(Failure::usage("X and Y are the same column: give both --x and --y"));
        }
        if !is_labelled {
            cells.rows = (0..table.row_count()).collect();
        }
        Ok(cells)
    }

    fn of_table(&self, table: &Values) -> Result<(Observations, Vec<String>), Failure> {
        let cells = self.cells(table)?;
        let (mut data, mut up, mut down, mut gaps) = (Observations::default(), Vec::new(), Vec::new(), Vec::new());
        for &row in &cells.rows {
            let number = |column: Option<usize>| {
                column.map_or(Ok(None), |column| table.number(row, column)).map_err(Failure::Failed)
            };
            let (x, y) = (number(Some(cells.x))?, number(Some(cells.y))?);
            let (Some(x), Some(y)) = (x, y) else {
                gaps.extend(x.or(y).map(|_| table.line(row)));
                continue;
            };
            let error = number(cells.e1)?.unwrap_or(0.0);
            data.x.push(x);
            data.y.push(y);
            up.push(error);
            down.push(number(cells.e2)?.unwrap_or(error));
        }
        let gap = gaps
            .first()
            .map(|line| format!("rows without an X or a Y are left out: {}, from line {line} on", gaps.len()));
        let warnings = table.warnings().chain(gap).chain(data.weigh_by(&up, &down)).collect();
        Ok((data, warnings))
    }

    fn fit(&self, project: &Project, data: Observations) -> Result<Fit, dtc::Error> {
        let mut interpreter = project.environment().interpreter();
        interpreter.machine.add_table(crate::analysis::FUNCTIONS);
        // A name like polynomial:2 is no code, and a fault in a formula is told by the fit.
        if let Ok(program) = Program::parse("the model", &self.model) {
            interpreter.load_for(&program)?;
        }
        Fit::on(&mut interpreter.machine, &self.model, self.start.clone(), data)
    }

    fn write(&self, fit: &Fit) -> Result<(), Failure> {
        let extension = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        let implied = extension.and_then(|extension| clap::ValueEnum::from_str(extension, true).ok());
        let text = match self.format.or(implied).unwrap_or(Format::Text) {
            Format::Text => format!("{fit}\n"),
            Format::Json => fit.json(),
            Format::Csv => fit.residuals_as_csv(),
        };
        super::writing::write(self.output.as_deref(), text.as_bytes())
    }
}
