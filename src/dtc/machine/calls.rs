//! Finding what a call means, and functions as values.

use std::sync::Arc;

use super::code::{Function, Op, Slot, Symbol, Variable};
use super::run::Started;
use super::{Call, Machine, Value};
use crate::dtc::builtins::{Builtin, Run, Signature};
use crate::dtc::error::Error;
use crate::sequence::Order;

#[derive(Clone, Copy, Default)]
pub enum Callee {
    #[default]
    Undefined,
    Code(Function),
    /// An index into the machine's natives.
    Native(usize),
}

type Shared = Arc<dyn Fn(&mut Call) -> Result<Value, Error> + Send + Sync>;

#[derive(Clone)]
enum Action {
    Plain(Run),
    Shared(Shared),
    Eval,
}

/// A function that is written in Rust.
#[derive(Clone)]
pub struct Native {
    /// The least and the most arguments.
    counts: (usize, usize),
    parameters: &'static [&'static str],
    action: Action,
}

/// A function as a value.
#[derive(Clone, Default)]
pub struct Closure {
    callee: Callee,
    pub name: Option<Symbol>,
    pub lambda: Option<u32>,
    pub captured: Vec<(Slot, Value)>,
}

impl Machine {
    /// Adds functions, which replace any of the same names.
    pub fn add_table(&mut self, table: &[Builtin]) {
        for Builtin { signature, run } in table {
            let action = run.map_or(Action::Eval, Action::Plain);
            self.add_native(
                signature.name,
                Native { counts: signature.counts(), parameters: signature.parameters, action },
            );
        }
    }

    /// Adds a function that has a state of its own.
    pub fn define(
        &mut self,
        signature: Signature,
        run: impl Fn(&mut Call) -> Result<Value, Error> + Send + Sync + 'static,
    ) {
        let action = Action::Shared(Arc::new(run));
        self.add_native(
            signature.name,
            Native { counts: signature.counts(), parameters: signature.parameters, action },
        );
    }

    /// Like [`Self::define`], for a function that always takes so many arguments.
    pub fn add_function(
        &mut self,
        name: &str,
        count: usize,
        run: impl Fn(&mut Call) -> Result<Value, Error> + Send + Sync + 'static,
    ) {
        self.add_native(
            name,
            Native { counts: (count, count), parameters: &[], action: Action::Shared(Arc::new(run)) },
        );
    }

    fn add_native(&mut self, name: &str, native: Native) {
        let index = self.index_of(name);
        self.callees[index] = Callee::Native(self.natives.len());
        self.natives.push(native);
    }

    /// What a call of this name at the top level would run.
    pub fn function_named(&mut self, name: &str) -> Option<Value> {
        let name = self.code.known_symbol(name)?;
        match (self.callees[name as usize], self.globals[name as usize]) {
            (Callee::Undefined | Callee::Native(_), held @ Value::Function(_)) => Some(held),
            (Callee::Undefined, _) => None,
            (callee, _) => Some(self.heap.new_closure(Closure { callee, name: Some(name), ..Closure::default() })),
        }
    }

    /// Empty for a value that is no function.
    pub fn parameter_names(&self, function: Value) -> Vec<String> {
        let Value::Function(handle) = function else { return Vec::new() };
        match self.heap.closure(handle).callee {
            Callee::Undefined => Vec::new(),
            Callee::Native(index) => {
                self.natives[index].parameters.iter().map(|name| Signature::bare(name).into()).collect()
            }
            Callee::Code(function) => {
                let slots = self.code.scopes[function.scope as usize].slots.iter();
                let mut named: Vec<_> = slots.filter(|(_, slot)| **slot < function.parameters).collect();
                named.order_by_key(|(_, slot)| **slot);
                named.into_iter().map(|(name, _)| self.code.names[*name as usize].clone()).collect()
            }
        }
    }

    pub(in crate::dtc) fn least_arguments(&self, function: Value) -> usize {
        let Value::Function(handle) = function else { return 0 };
        match self.heap.closure(handle).callee {
            Callee::Undefined => 0,
            Callee::Native(index) => self.natives[index].counts.0,
            Callee::Code(function) => function.required as usize,
        }
    }

    /// Calls a function value. Within a run it shares that run's limits.
    pub fn apply(&mut self, function: Value, arguments: &[Value]) -> Result<Value, Error> {
        arguments.iter().for_each(|&argument| self.stack.push(argument));
        self.execute(arguments.len(), |machine| machine.start_value(function, arguments.len()))
    }

    pub(super) fn close_over(&mut self, index: u32, base: usize) -> Value {
        let lambda = &self.code.lambdas[index as usize];
        let copy = |(slot, sources): &(Slot, Vec<Slot>)| {
            let mut values = sources.iter().map(|&source| self.stack[base + source as usize]);
            Some((*slot, values.find(|value| *value != Value::Nothing)?))
        };
        let captured = lambda.captures.iter().filter_map(copy).collect();
        self.heap.new_closure(Closure {
            callee: Callee::Code(lambda.function),
            name: None,
            lambda: Some(index),
            captured,
        })
    }

    /// A local that holds a function goes first, then the user's function, a global that holds one, and a built-in.
    pub(super) fn start_call(&mut self, op: Op) -> Result<Started, Error> {
        let (name, given) = match op {
            Op::Call { name, arguments, .. } => (name, arguments as usize),
            Op::CallVariable { search, arguments, .. } => match *self.place(Variable::Search(search), self.at.base) {
                function @ Value::Function(_) => return self.start_value(function, arguments as usize),
                _ => (self.code.searches[search as usize].name, arguments as usize),
            },
            Op::CallValue { arguments, .. } => {
                let place = self.stack.len() - arguments as usize - 1;
                self.stack[place..].rotate_left(1);
                let function = self.stack.pop();
                return self.start_value(function, arguments as usize);
            }
            _ => return Ok(Started::Done(Value::Nothing)),
        };
        match (self.callees[name as usize], self.globals[name as usize]) {
            (Callee::Undefined | Callee::Native(_), function @ Value::Function(_)) => self.start_value(function, given),
            (callee, _) => self.start(callee, Some(name), given),
        }
    }

    fn start_value(&mut self, function: Value, given: usize) -> Result<Started, Error> {
        let Value::Function(handle) = function else {
            return Err(format!("only a function can be called, not {}", function.kind()).into());
        };
        let &Closure { callee, name, .. } = self.heap.closure(handle);
        if matches!(callee, Callee::Native(index) if matches!(self.natives[index].action, Action::Eval)) {
            return Err("eval must be called by its name: write `text => eval(text)`".into());
        }
        let started = self.start(callee, name, given)?;
        if let (Started::At(position), Callee::Code(_)) = (&started, callee) {
            for &(slot, value) in &self.heap.closure(handle).captured {
                self.stack[position.base + slot as usize] = value;
            }
        }
        Ok(started)
    }

    pub(super) fn start(&mut self, callee: Callee, name: Option<Symbol>, given: usize) -> Result<Started, Error> {
        let called = |machine: &Self| name.map(|name| format!("{:.80}", machine.code.names[name as usize]));
        let (least, most) = match callee {
            Callee::Undefined => {
                return Err(format!("function {} not defined", called(self).unwrap_or_default()).into());
            }
            Callee::Code(function) => (function.required as usize, function.parameters as usize),
            Callee::Native(index) => self.natives[index].counts,
        };
        if given < least || given > most {
            let called = called(self).map_or("the function".into(), |name| name + "()");
            return Err(format!("{called} takes {}, not {given}", arguments(least, most)).into());
        }
        let action = match callee {
            Callee::Code(function) => return self.enter(function, given).map(Started::At),
            Callee::Native(index) => self.natives[index].action.clone(),
            Callee::Undefined => return Ok(Started::Done(Value::Nothing)),
        };
        let first = self.stack.len() - given;
        let mut call = Call::new(self, name.unwrap_or_default(), given);
        let value = match action {
            Action::Plain(run) => run(&mut call)?,
            Action::Shared(run) => run(&mut call)?,
            Action::Eval => return self.eval().map(Started::At),
        };
        self.stack.height = first;
        Ok(Started::Done(value))
    }
}

fn arguments(least: usize, most: usize) -> String {
    let plural = |count: usize| if count == 1 { "argument" } else { "arguments" };
    match most {
        usize::MAX => format!("at least {least} {}", plural(least)),
        _ if most == least => format!("{least} {}", plural(least)),
        _ => format!("{least} to {most} arguments"),
    }
}
