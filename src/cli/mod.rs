//! The command line: one file a subcommand.

mod apply;
mod audit;
mod auto;
mod bars;
mod batch;
mod calibration;
mod check;
mod columns;
mod dtc;
mod export;
mod failure;
mod fit;
mod form;
mod interface;
mod manual;
mod markers;
mod meter;
mod output;
mod page;
mod paper;
mod picture;
mod prepare;
mod reading;
mod relink;
mod sample;
mod show;
mod survival;
mod trace;
mod words;
mod writing;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use self::failure::Failure;
use crate::detect::reading::SeriesKind;
use crate::fault;

const EXAMPLES: &str = "Examples:
  unplot sample                        try it on a built-in figure
  unplot figure.png                    digitize a figure in the terminal
  unplot auto figure.png > data.csv    let unplot read it by itself
  unplot export figure.ron -o data.csv write a saved project's numbers
  unplot help trace                    how to trace a curve without a screen";

/// Turn the picture of a graph back into numbers.
#[derive(Parser)]
#[command(version, args_conflicts_with_subcommands = true, after_help = EXAMPLES)]
#[group(skip)]
struct Arguments {
    /// A picture or a project to open. Where standard output is not a terminal, its data is printed as CSV
    file: Option<PathBuf>,
    #[command(flatten)]
    interface: interface::Flags,
    #[command(subcommand)]
    command: Option<Command>,
}

#[derive(Subcommand)]
enum Command {
    /// Read the axes and the series of figures without any help, and print their values
    Auto(Box<auto::Arguments>),
    /// Follow one curve from a start to an end, and print its values
    Trace(Box<trace::Arguments>),
    /// Find all the markers that are like one, with their error bars
    Markers(Box<markers::Arguments>),
    /// Read the bars of a bar chart
    #[command(after_help = bars::EXAMPLES)]
    Bars(Box<bars::Arguments>),
    /// Read the boxes of a box plot
    #[command(after_help = bars::BOX_EXAMPLES)]
    Boxes(Box<bars::Arguments>),
    /// Rebuild one row a patient from Kaplan-Meier curves and their numbers at risk
    Survival(Box<survival::Arguments>),
    /// Print the text of a picture, with its places
    Words(Box<words::Arguments>),
    /// Crop, straighten or clean a picture, and write the result
    Prepare(Box<prepare::Arguments>),
    /// Print the values of a saved project
    Export(Box<export::Arguments>),
    /// Digitize many pictures of one layout, with a project as the template
    Apply(Box<apply::Arguments>),
    /// Check saved projects: picture, calibration, code and points
    Check(Box<check::Arguments>),
    /// Print a figure with its marks and points, and a summary
    Show(Box<show::Arguments>),
    /// Link a project to its picture again
    Relink(Box<relink::Arguments>),
    /// Compute new columns from a table on standard input
    Columns(Box<columns::Arguments>),
    /// Fit a model to a project or a table
    Fit(Box<fit::Arguments>),
    /// Run or format DataThief Code, or open its prompt
    Dtc(dtc::Arguments),
    /// Write a built-in figure to a file, and open it
    Sample(sample::Arguments),
    /// Print the script that lets a shell complete unplot's arguments
    #[command(after_help = manual::COMPLETION_EXAMPLES)]
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
    /// Print the manual page
    #[command(after_help = manual::MANUAL_EXAMPLES)]
    Manual,
}

/// Runs the `unplot` program with the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = Arguments::parse_from(columns::shielded(std::env::args_os().collect()));
    fault::keep_quiet();
    let outcome = fault::contained(|| dispatch(arguments)).unwrap_or_else(|fault| Err(Failure::failed(fault)));
    outcome.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(arguments: Arguments) -> Result<(), Failure> {
    match arguments.command {
        None => interface::run(arguments.file, arguments.interface),
        Some(Command::Auto(arguments)) => auto::run(*arguments),
        Some(Command::Trace(arguments)) => trace::run(*arguments),
        Some(Command::Markers(arguments)) => markers::run(*arguments),
        Some(Command::Bars(arguments)) => bars::run(*arguments, SeriesKind::Bars),
        Some(Command::Boxes(arguments)) => bars::run(*arguments, SeriesKind::Boxes),
        Some(Command::Survival(arguments)) => survival::run(*arguments),
        Some(Command::Words(arguments)) => words::run(*arguments),
        Some(Command::Prepare(arguments)) => prepare::run(*arguments),
        Some(Command::Export(arguments)) => export::run(*arguments),
        Some(Command::Apply(arguments)) => apply::run(*arguments),
        Some(Command::Check(arguments)) => check::run(*arguments),
        Some(Command::Show(arguments)) => show::run(*arguments),
        Some(Command::Relink(arguments)) => relink::run(*arguments),
        Some(Command::Columns(arguments)) => columns::run(*arguments),
        Some(Command::Fit(arguments)) => fit::run(*arguments),
        Some(Command::Dtc(arguments)) => dtc::run(arguments),
        Some(Command::Sample(arguments)) => sample::run(arguments),
        Some(Command::Completions { shell }) => manual::print_completions(shell, Arguments::command()),
        Some(Command::Manual) => manual::print_page(Arguments::command()),
    }
}
