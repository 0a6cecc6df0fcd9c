//! The prompt of `unplot dtc`.

use std::io::{self, IsTerminal};
use std::time::Duration;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::{print_value, read_text};
use crate::axes::Interpreter;
use crate::cli::failure::{Failure, tell};
use crate::dtc::{Allowance, ErrorKind, Program};
use crate::progress::Progress;

pub fn run(mut interpreter: Interpreter, time_limit: Duration) -> Result<(), Failure> {
    if !io::stdin().is_terminal() {
        return run_piped(&mut interpreter);
    }
    let mut editor = DefaultEditor::new().map_err(Failure::failed)?;
    let mut entry = String::new();
    super::print("DataThief Code. Ctrl-C stops running code, and Ctrl-D leaves.\n")?;
    loop {
        match editor.readline(if entry.is_empty() { "dtc> " } else { "...> " }) {
            Ok(line) => entry = entry + &line + "\n",
            Err(ReadlineError::Interrupted) => entry.clear(),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(Failure::failed(error)),
        }
        let parsed = Program::parse("prompt", &entry);
        if parsed.as_ref().is_err_and(|error| error.kind() == ErrorKind::Unfinished) {
            continue;
        }
        let _ = editor.add_history_entry(std::mem::take(&mut entry).trim_end());
        match parsed.map_err(Failure::from).and_then(|program| run_stoppably(&mut interpreter, &program, time_limit)) {
            Err(Failure::Failed(message)) => tell("error", &message),
            outcome => outcome?,
        }
    }
}

/// Each entry has the whole time limit, and Ctrl-C ends the entry, not the program.
fn run_stoppably(interpreter: &mut Interpreter, program: &Program, time_limit: Duration) -> Result<(), Failure> {
    let progress = Progress::default();
    let _allowance = Allowance::stoppable(time_limit, &progress);
    let work = || interpreter.run(program).map_err(Failure::from).and_then(|value| print_value(interpreter, value));
    progress.stop_on_interrupt(work).map_err(Failure::failed)?
}

/// A whole program is run as one. Otherwise the lines are entries, which need no semicolons.
fn run_piped(interpreter: &mut Interpreter) -> Result<(), Failure> {
    let text = read_text("-".as_ref())?;
    let programs = Program::parse("-", &text).map(|whole| vec![whole]).or_else(|error| entries(&text).ok_or(error))?;
    for program in programs {
        let value = interpreter.run(&program)?;
        print_value(interpreter, value)?;
    }
    Ok(())
}

fn entries(text: &str) -> Option<Vec<Program>> {
    let (mut entries, mut entry) = (Vec::new(), String::new());
    for line in text.split_inclusive('\n') {
        entry.push_str(line);
        match Program::parse("-", &entry) {
            Err(error) if error.kind() == ErrorKind::Unfinished => continue,
            parsed => entries.push(parsed.ok()?),
        }
        entry.clear();
    }
    entry.is_empty().then_some(entries)
}
