//! The interpreter: a compiler to bytecode, and a stack machine that runs it within limits.

mod call;
mod code;
mod compile;
mod compile_expression;
mod display;
mod fast_lane;
mod heap;
mod limits;
mod operators;
mod run;
mod scopes;
mod stack;

use std::sync::Arc;

pub use call::Call;
pub use code::Function;
use code::{Code, Mark};
use heap::Heap;
pub use heap::Value;
use jiff::tz::TimeZone;
pub use limits::Allowance;
use limits::Clock;
use run::{Frame, Position};
use stack::Stack;

use super::builtins::{BUILTINS, Builtin};
use super::error::Error;
use super::syntax::Program;

type HostFunction = Arc<dyn Fn(&mut Call) -> Result<Value, Error> + Send + Sync>;

#[derive(Clone, Copy)]
enum Callee {
    Undefined,
    Code(Function),
    Builtin(&'static Builtin),
    Host(usize),
}

/// Holds globals and functions from one run to the next. A clone shares nothing that changes.
#[derive(Clone)]
pub struct Machine {
    code: Code,
    /// These two go by symbol.
    globals: Vec<Value>,
    callees: Vec<Callee>,
    /// Each with its number of parameters.
    hosted: Vec<(usize, HostFunction)>,
    heap: Heap,
    stack: Stack,
    frames: Vec<Frame>,
    /// For each `eval` under way, the code as it was before.
    evals: Vec<Mark>,
    /// Just after the instruction of the general step, which is where any error arises.
    at: Position,
    clock: Clock,
    time_zone: Result<TimeZone, String>,
}

impl Default for Machine {
    fn default() -> Self {
        let mut machine = Self {
            code: Code::default(),
            globals: Vec::new(),
            callees: Vec::new(),
            hosted: Vec::new(),
            heap: Heap::default(),
            stack: Stack::default(),
            frames: Vec::new(),
            evals: Vec::new(),
            at: Position::default(),
            clock: Clock::default(),
            time_zone: Ok(TimeZone::UTC),
        };
        for builtin in BUILTINS {
            let index = machine.index_of(builtin.signature.name);
            machine.callees[index] = Callee::Builtin(builtin);
        }
        machine.set_global("pi", Value::Float(std::f64::consts::PI));
        machine.set_global("e", Value::Float(std::f64::consts::E));
        machine
    }
}

impl Machine {
    /// Runs a program at the top level, and gives the value of the last expression statement that ran.
    pub fn run(&mut self, program: &Program) -> Result<Value, Error> {
        let function = self.code.compile(program, None);
        self.fit_tables();
        self.execute(function)
    }

    /// Runs a program as the body of a function, and keeps none of its code unless it defines functions.
    pub fn evaluate(&mut self, program: &Program) -> Result<Value, Error> {
        let (mark, functions) = (self.code.mark(), self.code.functions.len());
        let function = self.compile(program, &[]);
        let result = self.execute(function);
        if self.code.functions.len() == functions {
            self.code.cut_back(mark);
        }
        result
    }

    /// Makes a nameless function of a program, for this machine and its later clones.
    pub fn compile(&mut self, program: &Program, parameters: &[String]) -> Function {
        let function = self.code.compile(program, Some(parameters));
        self.fit_tables();
        function
    }

    pub fn call(&mut self, function: Function, arguments: &[Value]) -> Result<Value, Error> {
        if arguments.len() != function.parameters as usize {
            return Err(format!("the function takes {} arguments, not {}", function.parameters, arguments.len()).into());
        }
        arguments.iter().for_each(|&argument| self.stack.push(argument));
        self.execute(function)
    }

    /// Adds a function of the host, or replaces a built-in.
    pub fn add_function(
        &mut self,
        name: &str,
        parameters: usize,
        run: impl Fn(&mut Call) -> Result<Value, Error> + Send + Sync + 'static,
    ) {
        let index = self.index_of(name);
        self.callees[index] = Callee::Host(self.hosted.len());
        self.hosted.push((parameters, Arc::new(run)));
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

    pub fn new_string(&mut self, text: &str) -> Value {
        self.heap.new_string(text.chars().collect())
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
