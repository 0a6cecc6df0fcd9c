//! The present row, which answers the formulas' words. A line is cut, and a cell is read, only when they are needed.

use std::borrow::Cow;

use super::Verdict;
use super::layout::{Layout, Place};
use super::words::Word;
use crate::analysis::thousands::Thousands;
use crate::dtc::{Error, Informant, Machine, Value};
use crate::text;

/// A text that is a formula's result as it stands.
#[derive(Clone, Copy)]
pub enum Excerpt {
    Line,
    Cell(usize),
}

#[derive(Default)]
pub struct Row {
    pub words: Vec<Word>,
    /// The names of the columns.
    pub headings: Vec<String>,
    pub layout: Layout,
    /// The number of cells in the header, if there is one.
    pub width: Option<usize>,
    line: Vec<u8>,
    cells: Vec<Place>,
    /// Of the cells, once the line is cut.
    count: Option<usize>,
    /// For cells that were never text.
    numbers: Vec<f64>,
    pub in_line: i64,
    pub out_line: i64,
    random: Option<f64>,
    /// What each formula last gave, or None if that was no number.
    pub results: Vec<Option<f64>>,
    pub excerpt: Option<Excerpt>,
    pub verdict: Verdict,
    pub warning: Option<String>,
    pub thousands: Thousands,
}

impl Row {
    fn clear(&mut self, number: usize) {
        self.line.clear();
        self.cells.clear();
        (self.count, self.random, self.in_line) = (None, None, number as i64);
    }

    pub fn set_line(&mut self, number: usize, line: &[u8]) {
        self.clear(number);
        self.line.extend_from_slice(line);
    }

    /// Each cell as text and as a number.
    pub fn set_cells(&mut self, number: usize, cells: &[(String, f64)]) {
        self.clear(number);
        self.numbers.clear();
        for (text, number) in cells {
            self.cells.push(Place { range: self.line.len()..self.line.len() + text.len(), is_quoted: false });
            self.line.extend(text.bytes().chain([b'\t']));
            self.numbers.push(*number);
        }
        self.line.pop();
        self.count = Some(cells.len());
    }

    #[inline]
    pub fn count(&mut self) -> Result<usize, Error> {
        self.count.map_or_else(|| self.cut(), Ok)
    }

    fn cut(&mut self) -> Result<usize, Error> {
        self.cells.clear();
        self.layout.split(&self.line, &mut self.cells)?;
        let count = self.cells.len();
        if let Some(width) = self.width.filter(|&width| width != count) {
            let is_beyond = self.cells.iter().skip(width).any(|place| !place.range.is_empty());
            let cause = match self.layout.separator {
                b' ' => Some(": between blanks, a cell can neither be empty nor hold a space without quotes"),
                b',' => is_beyond.then_some(": decimal commas need semicolons or tabs between the cells"),
                _ => is_beyond.then_some(""),
            };
            if let Some(cause) = cause {
                return Err(
                    format!("it has {}, and the header has {width}{cause}", text::counted(count, "cell")).into()
                );
            }
        }
        Ok(*self.count.insert(count))
    }

    /// Fails unless the row has this cell.
    #[inline]
    fn reach(&mut self, index: usize) -> Result<usize, Error> {
        let count = self.count()?;
        if index < count {
            Ok(index)
        } else {
            Err(format!("there is no column {}: the line has {}", index + 1, text::counted(count, "cell")).into())
        }
    }

    #[inline]
    pub fn text(&self, excerpt: Excerpt) -> Cow<'_, str> {
        let (bytes, is_quoted) = match excerpt {
            Excerpt::Cell(index) => (&self.line[self.cells[index].range.clone()], self.cells[index].is_quoted),
            Excerpt::Line => (&self.line[..], false),
        };
        let text = str::from_utf8(bytes).map_or_else(|_| text::decode(bytes).into(), Cow::from);
        if is_quoted && text.contains('"') { text.replace("\"\"", "\"").into() } else { text }
    }

    #[inline]
    fn number(&self, index: usize) -> Result<f64, Error> {
        match self.numbers.get(index) {
            Some(&number) => Ok(number),
            None => self.layout.number(&self.line, &self.cells, index).map_err(|cause| self.no_number(index, cause)),
        }
    }

    #[cold]
    fn no_number(&self, index: usize, cause: &str) -> Error {
        match &*self.text(Excerpt::Cell(index)) {
            "" => format!("column {} is empty", index + 1).into(),
            text => format!("column {} is `{text:.40}`, {cause}", index + 1).into(),
        }
    }

    pub fn texts(&mut self) -> Result<Vec<String>, Error> {
        Ok((0..self.count()?).map(|index| self.text(Excerpt::Cell(index)).into_owned()).collect())
    }

    /// Whether any cell is a number, which none of a header is.
    pub fn has_number(&mut self) -> bool {
        (0..self.count().unwrap_or(0)).any(|index| !self.is_word(index))
    }

    fn is_word(&self, index: usize) -> bool {
        self.numbers.is_empty() && self.text(Excerpt::Cell(index)).starts_with(char::is_alphabetic)
    }

    /// A word such as a row's label is left out, with a warning. Any other cell must be a number.
    fn sum(&mut self) -> Result<Value, Error> {
        let mut sum = 0.0;
        for index in 0..self.count()? {
            match self.number(index) {
                Ok(number) => sum += number,
                Err(error) if !self.is_word(index) => return Err(error),
                Err(_) if self.warning.is_some() => {}
                Err(_) => {
                    let (word, line) = (self.text(Excerpt::Cell(index)), self.in_line);
                    self.warning =
                        Some(format!("SUM leaves out cells that are words, such as `{word:.40}` in line {line}"));
                }
            }
        }
        Value::finite(sum, || "SUM".into())
    }

    /// The cell that a subscript means.
    fn column(&mut self, subscript: Option<Value>, machine: &mut Machine) -> Result<usize, Error> {
        let Some(name @ Value::String(_)) = subscript else { return self.reach(position(subscript)?) };
        let name = machine.text(name)?;
        let mut named = (0..self.headings.len()).filter(|&index| self.headings[index] == name);
        match (named.next(), named.next()) {
            (Some(index), None) => self.reach(index),
            (Some(_), _) => Err(format!("two columns are named `{name:.40}`").into()),
            _ => Err(format!("no column is named `{name:.40}`").into()),
        }
    }

    fn result(&self, index: usize) -> Result<f64, Error> {
        match self.results.get(index) {
            Some(result) => {
                result.ok_or_else(|| format!("y{} is no number: keep a text in a variable", index + 1).into())
            }
            None => Err(format!("there is no y{}, since there is no such expression", index + 1).into()),
        }
    }

    fn show(&mut self, excerpt: Excerpt) -> Value {
        self.excerpt = Some(excerpt);
        Value::Nothing
    }

    fn end(&mut self, verdict: Verdict) -> Value {
        self.verdict = verdict;
        Value::Nothing
    }

    /// None for a word that needs the machine.
    #[inline]
    pub fn plain_value(&mut self, word: Word) -> Result<Option<Value>, Error> {
        Ok(Some(match word {
            Word::Number(index) => Value::Float(self.reach(index).and_then(|index| self.number(index))?),
            Word::ShownText(index) => self.reach(index).map(|index| self.show(Excerpt::Cell(index)))?,
            Word::ShownCell(index) => {
                let index = self.reach(index)?;
                self.number(index).map_or_else(|_| self.show(Excerpt::Cell(index)), Value::Float)
            }
            Word::Result(index) => Value::Float(self.result(index)?),
            Word::Input { is_result: true } => self.show(Excerpt::Line),
            Word::Count => Value::Int(self.count()? as i64),
            Word::Sum => self.sum()?,
            Word::InLine => Value::Int(self.in_line),
            Word::OutLine => Value::Int(self.out_line),
            Word::Nil => Value::Nothing,
            Word::Skip => self.end(Verdict::Skip),
            Word::Exit => self.end(Verdict::Exit),
            _ => return Ok(None),
        }))
    }
}

impl Informant for Row {
    fn answer(&mut self, word: u32, subscript: Option<Value>, machine: &mut Machine) -> Result<Value, Error> {
        let excerpt = match self.words[word as usize] {
            Word::AnyNumber => {
                return self.column(subscript, machine).and_then(|index| self.number(index)).map(Value::Float);
            }
            Word::AnyResult => return self.result(position(subscript)?).map(Value::Float),
            Word::Random => return Ok(Value::Float(*self.random.get_or_insert_with(|| machine.random.f64()))),
            Word::AnyText => Excerpt::Cell(self.column(subscript, machine)?),
            Word::Text(index) => Excerpt::Cell(self.reach(index)?),
            Word::Input { is_result: false } => Excerpt::Line,
            plain => return Ok(self.plain_value(plain)?.unwrap_or(Value::Nothing)),
        };
        Ok(machine.new_string(&self.text(excerpt)))
    }
}

fn position(subscript: Option<Value>) -> Result<usize, Error> {
    let index = subscript.and_then(Value::as_whole).and_then(|number| usize::try_from(number).ok()?.checked_sub(1));
    index.ok_or_else(|| "the subscript must be a whole number from 1 up".into())
}
