//! The compiled expressions of one axes system or translator.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::environment::Interpreter;
use super::library::Layer;
use super::{Environment, Shown};
use crate::dtc::{self, ErrorKind, Function, Program, Value};

/// They have a machine to themselves, so nothing else can change what they mean.
pub struct Formulas {
    interpreter: Mutex<Interpreter>,
    functions: Vec<(String, Function)>,
    /// Code that has run into a limit once is not tried again, or every point and every frame would wait for it.
    halt: OnceLock<String>,
}

pub struct Formula<'a> {
    /// What errors call it.
    pub name: String,
    pub code: &'a str,
    pub parameters: Vec<String>,
}

#[derive(Clone, Copy)]
pub enum Argument<'a> {
    Number(f64),
    Text(&'a str),
}

impl Formulas {
    pub fn new(formulas: Vec<Formula>, layer: Layer, environment: &Environment) -> Result<Self, String> {
        let mut interpreter = environment.interpreter();
        let mut compile = |Formula { name, code, parameters }| {
            let program = Program::parse(&name, code)?;
            interpreter.load(code, layer)?;
            Ok((name, interpreter.machine.compile(&program, &parameters)))
        };
        let functions = formulas.into_iter().map(&mut compile).collect::<Result<_, dtc::Error>>();
        Ok(Self {
            functions: functions.map_err(|error| error.to_string())?,
            interpreter: Mutex::new(interpreter),
            halt: OnceLock::new(),
        })
    }

    pub fn has_halted(&self) -> bool {
        self.halt.get().is_some()
    }

    pub fn call<const COUNT: usize>(&self, index: usize, arguments: [Argument; COUNT]) -> Result<Shown, String> {
        if let Some(halt) = self.halt.get() {
            return Err(halt.clone());
        }
        let mut interpreter = self.interpreter.lock().unwrap_or_else(PoisonError::into_inner);
        let arguments = arguments.map(|argument| match argument {
            Argument::Number(number) => Value::Float(number),
            Argument::Text(text) => interpreter.machine.new_string(text),
        });
        let (name, function) = &self.functions[index];
        let result = interpreter.machine.call(*function, &arguments);
        let message = interpreter.take_last_message();
        match (result, message) {
            (Ok(Value::Float(number)), _) => Ok(Shown::Number(number)),
            (Ok(Value::Int(number)), _) => Ok(Shown::Number(number as f64)),
            (Ok(text @ (Value::String(_) | Value::Char(_))), _) => {
                interpreter.machine.text(text).map(Shown::Text).map_err(|error| error.to_string())
            }
            (Ok(Value::Nothing), Some(message)) => Err(message),
            (Ok(other), _) => Err(format!("{name} gives {}", other.kind())),
            (Err(error), _) if matches!(error.kind(), ErrorKind::Halt | ErrorKind::Runtime) => {
                Err(self.halt.get_or_init(|| error.message().into()).clone())
            }
            (Err(error), message) => {
                // A place within one line of a definition tells less than the definition's name, which callers add.
                let is_own = error.source_name() == Some(name);
                let cause = if is_own { error.message().into() } else { error.to_string() };
                Err(message.map_or(cause.clone(), |message| format!("{message} ({cause})")))
            }
        }
    }
}
