//! The command line: one file a subcommand.

mod dtc;
mod failure;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Turn the picture of a graph back into numbers.
#[derive(Parser)]
#[command(version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run or format DataThief Code, or open its prompt
    Dtc(dtc::Arguments),
}

/// Runs the `unplot` program with the arguments of this process.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Dtc(arguments) => dtc::run(arguments),
    };
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
