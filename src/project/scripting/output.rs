//! What scripts print, and how their results are shown.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::host::Host;
use crate::dtc::{Call, Error, Machine, Value};
use crate::text::printable;

const MOST_LINES: usize = 2_000;
const LONGEST_LINE: usize = 2_000;
/// A result that is an array or a map is cut off after so many cells or keys.
const SHOWN_CELLS: usize = 12;
const SHOWN_KEYS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Voice {
    /// What the person typed or did.
    Entry,
    Plain,
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Printed {
    pub voice: Voice,
    /// One line, free of control characters.
    pub text: String,
    /// The number of the script that printed it.
    script: usize,
}

/// The last lines printed. Clones share them, so they outlast a script that is stopped.
#[derive(Clone, Default)]
pub struct Printer(Arc<Mutex<VecDeque<Printed>>>);

impl Printer {
    pub fn lines(&self) -> MutexGuard<'_, VecDeque<Printed>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// For what belongs to no script.
    pub fn note(&self, voice: Voice, text: &str) {
        self.print(voice, text, 0);
    }

    pub(super) fn print(&self, voice: Voice, text: &str, script: usize) {
        let all: Vec<_> = text.rsplit('\n').take(MOST_LINES).collect();
        for line in all.into_iter().rev() {
            let cut = if line.chars().nth(LONGEST_LINE).is_some() { "…" } else { "" };
            let text = printable(&format!("{line:.LONGEST_LINE$}{cut}")).replace('\t', "    ");
            let printed = Printed { voice, text, script };
            if voice != Voice::Warning || !self.lines().contains(&printed) {
                self.push(printed);
            }
        }
    }

    fn push(&self, printed: Printed) {
        let mut lines = self.lines();
        if lines.len() == MOST_LINES {
            lines.pop_front();
        }
        lines.push_back(printed);
    }

    /// Puts what a script has printed anew in the place of what it printed before.
    pub(super) fn renew(&self, script: usize, new: &Self) {
        self.lines().retain(|printed| printed.script != script);
        new.lines().drain(..).for_each(|printed| self.push(printed));
    }
}

pub fn print(call: &mut Call) -> Result<Value, Error> {
    let mut line = String::new();
    for index in 0..call.count() {
        let text = report(call.machine, call.value(index)).map_or_else(|| call.machine.text(call.value(index)), Ok)?;
        line.extend([if index > 0 { " " } else { "" }, &text]);
        call.make_room(1, line.len())?;
    }
    call.work(100 + line.len())?;
    Host::of(call.machine)?.print(Voice::Plain, &line);
    Ok(Value::Nothing)
}

pub fn message(call: &mut Call) -> Result<Value, Error> {
    let text = call.machine.text(call.value(0))?;
    call.work(MOST_LINES + text.len())?;
    Host::of(call.machine)?.print(Voice::Warning, &text);
    Ok(Value::Nothing)
}

/// That of a fit.
fn report(machine: &mut Machine, value: Value) -> Option<String> {
    machine.field(value, "residuals")?;
    machine.text(machine.field(value, "report")?).ok()
}

/// A result, short enough to read: a map has a line for each key.
pub fn summary(machine: &mut Machine, value: Value) -> Result<String, Error> {
    if let Some(report) = report(machine, value) {
        return Ok(report);
    }
    let entries = if matches!(value, Value::Map(_)) { machine.entries(value)? } else { Vec::new() };
    if !entries.iter().any(|(_, value)| matches!(value, Value::Array(_))) {
        return abridged(machine, value, SHOWN_CELLS);
    }
    let line = |(key, value): &(String, Value)| Ok(format!("{key}: {}", abridged(machine, *value, 4)?));
    let mut lines = entries.iter().take(SHOWN_KEYS).map(line).collect::<Result<Vec<_>, Error>>()?;
    lines.extend((entries.len() > SHOWN_KEYS).then(|| format!("… {} keys in all", entries.len())));
    Ok(lines.join("\n"))
}

fn abridged(machine: &mut Machine, value: Value, most: usize) -> Result<String, Error> {
    let cells = if matches!(value, Value::Array(_)) { machine.cells(value)? } else { Vec::new() };
    if cells.len() <= most {
        return machine.text(value);
    }
    let first = machine.new_array(cells[..most - 1].to_vec());
    let text = machine.text(first)?;
    Ok(format!("{}, … {} in all]", text.strip_suffix(']').unwrap_or(&text), cells.len()))
}
