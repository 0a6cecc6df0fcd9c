//! How a subcommand ends badly, and the exit status for each way.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::text::printable;

#[derive(Debug)]
pub enum Failure {
    /// The job could not be done: status 1.
    Failed(String),
    /// The arguments make no sense: status 2.
    Usage(String),
    /// Status 1, for a failure that has been described already.
    Reported,
    /// The reader has gone, which is no fault: status 0.
    ClosedPipe,
}

impl Failure {
    pub fn failed(cause: impl Display) -> Self {
        Self::Failed(cause.to_string())
    }

    pub fn usage(cause: impl Display) -> Self {
        Self::Usage(cause.to_string())
    }

    /// For an error in writing to standard output.
    pub fn output(cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Failed(format!("cannot write the output: {cause}")),
        }
    }

    pub fn report(self) -> ExitCode {
        let (message, status) = match self {
            Self::Failed(message) => (message, 1),
            Self::Usage(message) => (message, 2),
            Self::Reported => return ExitCode::FAILURE,
            Self::ClosedPipe => return ExitCode::SUCCESS,
        };
        tell("error", &message);
        ExitCode::from(status)
    }
}

/// Writes to standard error, and does not mind if that is closed.
pub fn tell(kind: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}
