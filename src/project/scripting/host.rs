//! What the calculator's functions share during one run.

use std::sync::Arc;

use super::{Board, Figure, Printer, Script, Voice};
use crate::analysis::functions::place;
use crate::dtc::{Call, Error, Informant, Machine, Value};
use crate::geometry::Pixel;
use crate::project::Project;

/// The state of the interface, as far as scripts can see it.
pub struct Situation {
    pub project: Project,
    /// The index of the series at hand.
    pub series: usize,
    pub cursor: Pixel,
    pub measured: Vec<Pixel>,
}

pub struct Host {
    pub situation: Situation,
    pub board: Board,
    pub printer: Printer,
    pub script: Arc<Script>,
    /// Whether the script runs again because a control has changed.
    pub is_repeat: bool,
    /// The controls that this run has declared.
    pub declared: Vec<String>,
    pub figure: Option<Arc<Figure>>,
}

/// Only as a way to reach it from a call: it has no words.
impl Informant for Host {
    fn answer(&mut self, _: u32, _: Option<Value>, _: &mut Machine) -> Result<Value, Error> {
        Ok(Value::Nothing)
    }
}

impl Host {
    pub fn of(machine: &mut Machine) -> Result<&mut Self, Error> {
        machine.informant().ok_or_else(|| "this works only in the calculator".into())
    }

    pub fn print(&self, voice: Voice, text: &str) {
        self.printer.print(voice, text, self.script.number);
    }

    /// That of the series at hand.
    pub fn figure(&mut self) -> Result<Arc<Figure>, String> {
        let Situation { project, series, .. } = &self.situation;
        let figure = match self.figure.take() {
            Some(figure) => figure,
            None => Arc::new(Figure::of(project, &project.series[*series])?),
        };
        Ok(self.figure.insert(figure).clone())
    }
}

pub fn cursor(call: &mut Call) -> Result<Value, Error> {
    let at = Host::of(call.machine)?.situation.cursor;
    call.machine.new_numbers(&[at.x, at.y])
}

pub fn measured(call: &mut Call) -> Result<Value, Error> {
    let rows: Vec<_> = Host::of(call.machine)?.situation.measured.iter().map(|at| vec![at.x, at.y]).collect();
    call.machine.new_rows(&rows)
}

pub fn to_value(call: &mut Call) -> Result<Value, Error> {
    let [x, y] = place(call, 0)?;
    let value = Host::of(call.machine)?.figure()?.value((x, y).try_into()?).map_err(|error| error.0)?;
    call.machine.new_numbers(&value)
}

pub fn to_pixel(call: &mut Call) -> Result<Value, Error> {
    let point = place(call, 0)?;
    let at = Host::of(call.machine)?.figure()?.pixel(point).map_err(|error| error.0)?;
    call.machine.new_numbers(&[at.x, at.y])
}

pub fn clear(call: &mut Call) -> Result<Value, Error> {
    let host = Host::of(call.machine)?;
    // A script that starts with this must not lose its settings each time that it follows them.
    if !host.is_repeat {
        host.board = Board::default();
    }
    Ok(Value::Nothing)
}
