//! The interpreter: a compiler to bytecode, and a stack machine that runs it within limits.

mod call;
mod calls;
mod code;
mod compile;
mod compile_expression;
mod display;
mod exchange;
mod fast_lane;
mod heap;
mod limits;
mod map;
mod operators;
mod run;
mod scopes;
mod stack;
mod vocabulary;
mod walk;

pub use call::Call;
use calls::{Callee, Native};
pub use code::Function;
use code::{Code, Mark};
use heap::Heap;
pub use heap::Value;
use jiff::tz::TimeZone;
pub use limits::Allowance;
use limits::Clock;
use run::{Frame, Position};
use stack::Stack;
use vocabulary::Seat;
pub use vocabulary::{Informant, Mention, Vocabulary, Word};

use super::builtins::SECTIONS;
use super::error::Error;
use super::syntax::Program;

/// Holds globals and functions from one run to the next. A clone shares nothing that changes.
#[derive(Clone)]
pub struct Machine {
    code: Code,
    /// These two go by symbol.
    globals: Vec<Value>,
    callees: Vec<Callee>,
    natives: Vec<Native>,
    /// What the host keeps between runs.
    held: Vec<Value>,
    seat: Seat,
    heap: Heap,
    stack: Stack,
    frames: Vec<Frame>,
    /// How many runs are under way, one within a built-in of another, and how many frames belong to the outer ones.
    runs: usize,
    floor: usize,
    /// For each `eval` under way, the code as it was before.
    evals: Vec<Mark>,
    /// Just after the instruction of the general step, which is where any error arises.
    at: Position,
    clock: Clock,
    time_zone: Result<TimeZone, String>,
    /// Seeded alike in every machine, so that a project gives the same numbers each time.
    pub random: fastrand::Rng,
}

impl Default for Machine {
    fn default() -> Self {
        let mut machine = Self {
            code: Code::default(),
            globals: Vec::new(),
            callees: Vec::new(),
            natives: Vec::new(),
            held: Vec::new(),
            seat: Seat::default(),
            runs: 0,
            floor: 0,
            random: fastrand::Rng::with_seed(0),
            heap: Heap::default(),
            stack: Stack::default(),
            frames: Vec::new(),
            evals: Vec::new(),
            at: Position::default(),
            clock: Clock::default(),
            time_zone: Ok(TimeZone::UTC),
        };
        SECTIONS.iter().for_each(|(_, table)| machine.add_table(table));
        machine.set_global("pi", Value::Float(std::f64::consts::PI));
        machine.set_global("e", Value::Float(std::f64::consts::E));
        machine
    }
}

impl Machine {
    /// Runs a program at the top level, and gives the value of the last expression statement that ran.
    pub fn run(&mut self, program: &Program) -> Result<Value, Error> {
        let function = self.code.compile(program, None, None);
        self.fit_tables();
        self.call(function, &[])
    }

    /// Runs a program as the body of a function, and keeps none of its code unless it defines functions.
    pub fn evaluate(&mut self, program: &Program) -> Result<Value, Error> {
        let mark = self.code.mark();
        let function = self.compile(program, &[]);
        let result = self.call(function, &[]);
        self.code.cut_back(mark);
        result
    }

    /// Makes a nameless function of a program, for this machine and its later clones.
    pub fn compile(&mut self, program: &Program, parameters: &[String]) -> Function {
        let function = self.code.compile(program, Some(parameters), None);
        self.fit_tables();
        function
    }

    pub fn call(&mut self, function: Function, arguments: &[Value]) -> Result<Value, Error> {
        arguments.iter().for_each(|&argument| self.stack.push(argument));
        self.execute(arguments.len(), |machine| machine.start(Callee::Code(function), None, arguments.len()))
    }

    pub fn global(&self, name: &str) -> Option<Value> {
        Some(self.globals[self.code.known_symbol(name)? as usize]).filter(|value| *value != Value::Nothing)
    }

    /// The globals that exist, in the order in which their names were first met.
    pub fn globals(&self) -> impl Iterator<Item = (&str, Value)> {
        let named = self.code.names.iter().map(String::as_str).zip(self.globals.iter().copied());
        named.filter(|(_, value)| *value != Value::Nothing)
    }

    pub fn set_global(&mut self, name: &str, value: Value) {
        let index = self.index_of(name);
        self.globals[index] = value;
    }

    /// A zone that this machine does not know is an error only for code that uses dates.
    pub fn set_time_zone(&mut self, zone: Result<TimeZone, String>) {
        self.time_zone = zone;
    }

    fn index_of(&mut self, name: &str) -> usize {
        let symbol = self.code.symbol(name);
        self.fit_tables();
        symbol as usize
    }

    fn fit_tables(&mut self) {
        self.globals.resize(self.code.names.len(), Value::Nothing);
        self.callees.resize(self.code.names.len(), Callee::Undefined);
    }
}
