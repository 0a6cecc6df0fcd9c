//! Formulas that are compiled once, and then run on one row after another.

use std::cell::RefCell;

use super::Formula;
use super::layout::Layout;
use super::row::Row;
use super::words::{Word, Words, index_after};
use crate::axes::Interpreter;
use crate::dtc::{Error, Function, Machine, Value};

/// All the code for one table.
#[derive(Default)]
pub struct Plan {
    pub columns: Vec<Formula>,
    pub filter: Option<Formula>,
    /// Run once, before the first row.
    pub openings: Vec<Formula>,
    /// The cells of one more row, after the last.
    pub closings: Vec<Formula>,
}

/// What becomes of a row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    #[default]
    Keep,
    Skip,
    /// It is left out, with all after it.
    Exit,
}

pub enum Cell<'a> {
    Nil,
    Int(i64),
    Float(f64),
    Text(&'a str),
}

enum Role {
    Filter,
    /// With its place among the `y` values.
    Column(usize),
    Closing,
}

struct Step {
    function: Function,
    /// A formula that is only a word needs no run of the machine.
    word: Option<Word>,
    role: Role,
    is_shown: bool,
    text: String,
}

pub struct Calculation {
    machine: Machine,
    steps: Vec<Step>,
    closings: Vec<Step>,
}

impl Plan {
    fn formulas(&self) -> impl Iterator<Item = &Formula> {
        self.openings.iter().chain(&self.columns).chain(&self.filter).chain(&self.closings)
    }

    pub fn doubts(&self) -> impl Iterator<Item = String> {
        self.formulas().filter_map(Formula::doubt)
    }

    fn numbered(&self) -> impl Iterator<Item = &Formula> {
        self.columns.iter().filter(|formula| !formula.only_defines_functions())
    }

    /// The formulas that give a column each.
    pub fn shown(&self) -> impl Iterator<Item = &Formula> {
        self.numbered().filter(|formula| formula.is_shown)
    }

    /// How many columns come before the filter: as few as it needs, so that it can guard the others.
    fn place_of(&self, filter: &Formula) -> usize {
        let needs = |name: &str| {
            let labelled = (1..).zip(self.numbered()).filter(|(_, formula)| formula.label.as_deref() == Some(name));
            labelled.last().map(|(count, _)| count).or_else(|| index_after('y', name).map(|index| index + 1))
        };
        filter.names().filter_map(needs).max().unwrap_or(0).min(self.numbered().count())
    }
}

impl Calculation {
    /// `headings` are the names of the table's columns, if it has any.
    pub fn new(plan: &Plan, mut interpreter: Interpreter, headings: Vec<String>) -> Result<Self, String> {
        let words = Words { headings: &headings, met: RefCell::default() };
        if let Some(clash) = plan.formulas().flat_map(Formula::names).find_map(|name| words.clash(name)) {
            return Err(clash);
        }
        for (index, formula) in plan.columns.iter().enumerate() {
            if let Some(label) = formula.label.as_deref().filter(|label| words.alone(label).is_some())
                && plan.columns[index + 1..].iter().any(|later| later.reads(label))
            {
                return Err(format!(
                    "`{label}` names a column of the table and a computed one: rename the computed one"
                ));
            }
        }
        for formula in
            plan.openings.iter().chain(plan.columns.iter().filter(|formula| formula.only_defines_functions()))
        {
            interpreter
                .run(formula.assignment.as_ref().unwrap_or(&formula.body))
                .map_err(|error| about(formula.text(), &error))?;
        }
        let mut compile = |formula: &Formula, role| {
            // `y = 2 * y` only names its column, since the table's own `y` cannot change.
            let is_variable = formula.label.as_ref().is_some_and(|label| words.alone(label).is_none());
            let assignment = formula.assignment.as_ref().filter(|_| is_variable);
            let program = assignment.unwrap_or(&formula.body);
            interpreter.load_for(program).map_err(|error| about(formula.text(), &error))?;
            let (function, word) = (interpreter.machine.compile_with(program, &words), words.alone(program.text()));
            Ok::<_, String>(Step { function, word, role, is_shown: formula.is_shown, text: formula.text().into() })
        };
        let mut steps: Vec<_> = plan
            .numbered()
            .enumerate()
            .map(|(index, formula)| compile(formula, Role::Column(index)))
            .collect::<Result<_, _>>()?;
        let results = vec![Some(0.0); steps.len()];
        if let Some(filter) = &plan.filter {
            if filter.label.is_some() {
                return Err("the filter assigns a value: a test for equality is `==`".into());
            }
            steps.insert(plan.place_of(filter), compile(filter, Role::Filter)?);
        }
        let closings = plan.closings.iter().map(|formula| compile(formula, Role::Closing)).collect::<Result<_, _>>()?;
        let mut row = Row::default();
        (row.words, row.results) = (words.met.into_inner(), results);
        row.headings = headings;
        interpreter.machine.seat(row);
        Ok(Self { machine: interpreter.machine, steps, closings })
    }

    #[inline]
    pub(super) fn row(&mut self) -> &mut Row {
        row_in(&mut self.machine)
    }

    /// Whether a table of one column would not do.
    pub(super) fn needs_second_column(&mut self) -> bool {
        let is_beyond = |word: &Word| matches!(word, Word::Number(1..) | Word::Text(1..) | Word::ShownText(1..));
        self.row().words.iter().any(is_beyond)
    }

    pub(super) fn set_layout(&mut self, layout: Layout, width: Option<usize>) {
        let row = self.row();
        (row.layout, row.width) = (layout, width);
    }

    /// What heads the column of each formula that is shown. A plain copy of a column keeps its name.
    pub(super) fn header(&mut self, plan: &Plan, line: &str) -> Vec<String> {
        let words = Words { headings: &self.row().headings, met: RefCell::default() };
        let name = |formula: &Formula| match words.alone(formula.text()).filter(|_| formula.label.is_none()) {
            Some(Word::Number(index) | Word::ShownText(index)) if let Some(name) = words.headings.get(index) => {
                name.clone()
            }
            _ if formula.label.is_none() && formula.passes_line_on() => line.into(),
            _ => formula.name().replace(['\t', '\r', '\n'], " "),
        };
        plan.shown().map(name).collect()
    }

    /// Runs on rows that are no text: each cell comes as text and as a number. All share one run time.
    pub fn run_all<T>(&mut self, work: impl FnOnce(&mut Rows) -> T) -> T {
        let steps = &self.steps;
        self.machine.as_one_run(|machine| work(&mut Rows { machine, steps }))
    }

    /// Hands over the result of each formula that is shown. They count only if the row is kept.
    #[inline]
    pub(super) fn run(&mut self, take: impl FnMut(Cell)) -> Result<Verdict, String> {
        run_steps(&mut self.machine, &self.steps, take)
    }

    pub(super) fn close(&mut self, take: impl FnMut(Cell)) -> Result<Verdict, String> {
        run_steps(&mut self.machine, &self.closings, take)
    }
}

pub struct Rows<'a> {
    pub machine: &'a mut Machine,
    steps: &'a [Step],
}

impl Rows<'_> {
    /// `number` counts from 1. See [`Calculation::run`] for `take`.
    pub fn run(&mut self, number: usize, cells: &[(String, f64)], take: impl FnMut(Cell)) -> Result<Verdict, String> {
        row_in(self.machine).set_cells(number, cells);
        run_steps(self.machine, self.steps, take)
    }
}

#[inline]
fn row_in(machine: &mut Machine) -> &mut Row {
    machine.informant().expect("a calculation seats its row")
}

fn about(code: &str, error: &Error) -> String {
    format!("{} (in `{code:.60}`)", error.message())
}

fn run_steps(machine: &mut Machine, steps: &[Step], mut take: impl FnMut(Cell)) -> Result<Verdict, String> {
    for step in steps {
        match run_step(machine, step, &mut take).map_err(|error| about(&step.text, &error))? {
            Verdict::Keep => {}
            verdict => return Ok(verdict),
        }
    }
    row_in(machine).out_line += 1;
    Ok(Verdict::Keep)
}

#[inline]
fn run_step(machine: &mut Machine, step: &Step, take: &mut impl FnMut(Cell)) -> Result<Verdict, Error> {
    let plain = step.word.and_then(|word| row_in(machine).plain_value(word).transpose());
    let value = plain.unwrap_or_else(|| machine.call(step.function, &[]))?;
    let is_number = matches!(value, Value::Int(_) | Value::Float(_));
    let text = if is_number || value == Value::Nothing || !step.is_shown { None } else { Some(machine.text(value)?) };
    let row = row_in(machine);
    let (verdict, excerpt) = (std::mem::take(&mut row.verdict), row.excerpt.take());
    match step.role {
        _ if verdict != Verdict::Keep => return Ok(verdict),
        Role::Filter => return Ok(if value.truth()? { Verdict::Keep } else { Verdict::Skip }),
        Role::Column(index) if value != Value::Nothing || excerpt.is_some() => row.results[index] = value.as_number(),
        _ => {}
    }
    match (value, excerpt, text) {
        _ if !step.is_shown => {}
        (Value::Int(int), ..) => take(Cell::Int(int)),
        (Value::Float(float), ..) => take(Cell::Float(float)),
        (_, Some(excerpt), _) => take(Cell::Text(&row.text(excerpt))),
        (.., Some(text)) => take(Cell::Text(&text)),
        _ => take(Cell::Nil),
    }
    Ok(Verdict::Keep)
}
