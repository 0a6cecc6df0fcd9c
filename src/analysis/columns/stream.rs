//! A table that is read, computed and written a line at a time.

use std::io::{self, Read, Write};

use super::layout::{Layout, Wishes};
use super::lines::Lines;
use super::row::{Excerpt, Row};
use super::{Calculation, Cell, Plan, Verdict, heading};
use crate::axes::Interpreter;
use crate::{files, number, text};

/// Output is written once there is so much, and before any wait for input.
const FULL_BUFFER: usize = 64 << 10;
/// In lines.
const LONGEST_TITLE: usize = 8;

#[derive(Default)]
pub struct Stream {
    pub plan: Plan,
    pub wishes: Wishes,
    /// Of lines at the start that are not read.
    pub skipped: usize,
    pub has_header: bool,
    /// Whether lines that start with `#` are left out.
    pub has_comments: bool,
    /// The significant digits of a float, where not all that it takes to read it back.
    pub digits: Option<u8>,
    pub is_for_terminal: bool,
}

#[derive(Debug)]
pub enum StreamError {
    Failed(String),
    Output(io::Error),
}

impl From<String> for StreamError {
    fn from(cause: String) -> Self {
        Self::Failed(cause)
    }
}

struct Printer<W> {
    output: W,
    buffer: Vec<u8>,
    digits: Option<u8>,
    is_for_terminal: bool,
}

impl Stream {
    /// What was computed before a fault is still written. Gives a warning, if there is one.
    pub fn run(
        &self,
        interpreter: Interpreter,
        input: impl Read,
        output: impl Write,
    ) -> Result<Option<String>, StreamError> {
        let mut printer =
            Printer { output, buffer: Vec::new(), digits: self.digits, is_for_terminal: self.is_for_terminal };
        let outcome = self.pour(interpreter, &mut Lines::new(input), &mut printer);
        printer.flush().and(outcome)
    }

    fn pour(
        &self,
        interpreter: Interpreter,
        lines: &mut Lines<impl Read>,
        printer: &mut Printer<impl Write>,
    ) -> Result<Option<String>, StreamError> {
        let mut opening = self.opening(lines, printer)?.into_iter();
        let (mut last, line) = opening.next().unwrap_or_default();
        let mut calculation = self.prepared(interpreter, last, &line, printer)?;
        let mut verdict = Verdict::Keep;
        if !self.has_header && !line.is_empty() {
            let outcome = self.compute(&mut calculation, printer, last, &line);
            verdict = outcome.map_err(|cause| cause + hint_at_header(calculation.row(), &line))?;
        }
        while let Some((number, line)) = opening.next().filter(|_| verdict != Verdict::Exit) {
            (last, verdict) = (number, self.compute(&mut calculation, printer, number, &line)?);
        }
        if verdict != Verdict::Exit {
            self.each_line(lines, printer, |printer, number, line| {
                last = number;
                self.compute(&mut calculation, printer, number, line)
            })?;
        }
        if !self.plan.closings.is_empty() {
            calculation.row().set_cells(last, &[]);
            printer.line(|take| calculation.close(take)).map_err(|cause| format!("at the end: {cause}"))?;
        }
        let doubt =
            calculation.row().thousands.doubt().map(|doubt| doubt + "; --decimal-point or --decimal-comma settles it");
        Ok([calculation.row().warning.take(), doubt]
            .into_iter()
            .flatten()
            .reduce(|first, second| format!("{first}; {second}")))
    }

    /// The first line, and any more that it took to tell a title from a header. A title and units are left out.
    fn opening(
        &self,
        lines: &mut Lines<impl Read>,
        printer: &mut Printer<impl Write>,
    ) -> Result<Vec<heading::Line>, StreamError> {
        let (mut opening, mut is_settled) = (Vec::new(), false);
        self.each_line(lines, printer, |_, number, line| {
            opening.push((number, line.to_vec()));
            is_settled = !self.has_header || heading::settle(&mut opening, self.wishes);
            Ok(if is_settled || opening.len() > LONGEST_TITLE { Verdict::Exit } else { Verdict::Keep })
        })?;
        if !is_settled {
            opening.drain(..heading::first_cut(&opening));
        }
        Ok(opening)
    }

    /// Goes through the lines that hold anything, until `work` says to exit.
    #[inline]
    fn each_line<W: Write>(
        &self,
        lines: &mut Lines<impl Read>,
        printer: &mut Printer<W>,
        mut work: impl FnMut(&mut Printer<W>, usize, &[u8]) -> Result<Verdict, String>,
    ) -> Result<(), StreamError> {
        loop {
            while let Some((number, line)) = lines.ready() {
                if number <= self.skipped || Layout::is_empty_row(line) || (self.has_comments && line.starts_with(b"#"))
                {
                    continue;
                }
                if work(printer, number, line)? == Verdict::Exit {
                    return Ok(());
                }
                if printer.buffer.len() > FULL_BUFFER {
                    printer.flush()?;
                }
            }
            printer.flush()?;
            if !lines.wait().map_err(|error| format!("cannot read the input: {}", files::cause(&error)))? {
                return Ok(());
            }
        }
    }

    /// Compiles the plan for a table with this first line, and writes the header if that is one.
    fn prepared(
        &self,
        interpreter: Interpreter,
        number: usize,
        line: &[u8],
        printer: &mut Printer<impl Write>,
    ) -> Result<Calculation, String> {
        if line.contains(&0) {
            return Err("the input is not text, or is UTF-16 without a byte-order mark: save the table as CSV".into());
        }
        if !self.has_header || line.is_empty() {
            let mut calculation = Calculation::new(&self.plan, interpreter, Vec::new())?;
            let layout = Layout::of(line, self.wishes, calculation.needs_second_column());
            calculation.set_layout(layout, None);
            return Ok(calculation);
        }
        let mut header = Row::default();
        header.layout = Layout::of(line, self.wishes, true);
        header.set_line(number, line);
        let names = header.texts().map_err(|error| format!("line {number}: {}", error.message()))?;
        let width = names.len();
        let mut calculation = Calculation::new(&self.plan, interpreter, names)?;
        calculation.set_layout(header.layout, Some(width));
        let names = calculation.header(&self.plan, &header.text(Excerpt::Line));
        printer.line(|take| {
            names.iter().for_each(|name| take(Cell::Text(name)));
            Ok(Verdict::Keep)
        })?;
        Ok(calculation)
    }

    #[inline]
    fn compute(
        &self,
        calculation: &mut Calculation,
        printer: &mut Printer<impl Write>,
        number: usize,
        line: &[u8],
    ) -> Result<Verdict, String> {
        let row = calculation.row();
        row.set_line(number, line);
        if row.layout.separator == b';' && self.wishes.decimal_mark.is_none() && !row.thousands.is_settled() {
            row.thousands.note(number, String::from_utf8_lossy(line).split(';'));
        }
        printer.line(|take| calculation.run(take)).map_err(|cause| format!("line {number}: {cause}"))
    }
}

/// For an error in the first line.
fn hint_at_header(row: &mut Row, line: &[u8]) -> &'static str {
    match line {
        [b'#', ..] => "\nIf lines with # are comments, give --comments.",
        _ if !row.has_number() => "\nIf this line names the columns, give --header. --skip N leaves out a title.",
        _ => "",
    }
}

impl<W: Write> Printer<W> {
    /// Writes the cells that `compute` hands over, if it keeps them. Without any there is no line.
    #[inline]
    fn line(
        &mut self,
        compute: impl FnOnce(&mut dyn FnMut(Cell)) -> Result<Verdict, String>,
    ) -> Result<Verdict, String> {
        let (start, mut has_cells) = (self.buffer.len(), false);
        let verdict = compute(&mut |cell| {
            has_cells = true;
            self.put(cell);
        });
        if verdict != Ok(Verdict::Keep) {
            self.buffer.truncate(start);
        } else if has_cells {
            // The tab after the last cell goes.
            self.buffer.truncate(start.max(self.buffer.len().saturating_sub(1)));
            self.buffer.push(b'\n');
        }
        verdict
    }

    fn put(&mut self, cell: Cell) {
        match cell {
            Cell::Nil => return,
            Cell::Int(int) => number::write_int(int, &mut self.buffer),
            Cell::Float(float) => {
                number::write(self.digits.map_or(float, |digits| number::significant(float, digits)), &mut self.buffer);
            }
            Cell::Text(text) if self.is_for_terminal => self.buffer.extend(text::printable(text).bytes()),
            Cell::Text(text) => self.buffer.extend_from_slice(text.as_bytes()),
        }
        self.buffer.push(b'\t');
    }

    fn flush(&mut self) -> Result<(), StreamError> {
        let written = self.output.write_all(&self.buffer).and_then(|()| self.output.flush());
        self.buffer.clear();
        written.map_err(StreamError::Output)
    }
}
