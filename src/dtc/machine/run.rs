//! The loop that runs bytecode. Calls are kept in a list, so deep recursion cannot overflow the real stack.

use super::code::{Function, Op, Symbol, Variable};
use super::heap::Value;
use super::limits::{DEEPEST_CALLS, MOST_CODE, MOST_NAME_BYTES, MOST_STACKED_VALUES, out_of_memory};
use super::{Call, Callee, Machine};
use crate::dtc::error::{Error, ErrorKind};
use crate::dtc::syntax::Program;

const DEEPEST_EVALS: usize = 100;
/// The least fuel for an operation on strings or arrays, or for a built-in.
const FUEL_OF_SLOW_STEP: usize = 4;
const BYTES_A_FUEL: usize = 8;

/// Where the machine is: the next instruction, and the start of the present call's variables in the stack.
#[derive(Clone, Copy, Default)]
pub struct Position {
    pub next: usize,
    pub base: usize,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub caller: Position,
    /// The height of the stack before the call, and with the call's variables.
    pub bottom: usize,
    pub top: usize,
    pub is_eval: bool,
}

impl Machine {
    /// Runs a function whose arguments are all that the stack holds.
    pub(super) fn execute(&mut self, function: Function) -> Result<Value, Error> {
        self.clock.start();
        let mut outcome = self.enter(function, Position::default());
        let result = loop {
            match outcome.and_then(|position| self.advance(position)) {
                Ok(value) => break Ok(value),
                Err(error) => match self.catch(error) {
                    Ok(handler) => outcome = Ok(handler),
                    Err(error) => break Err(error),
                },
            }
        };
        self.clock.finish();
        // Printing the result is timed by itself.
        self.clock.start();
        self.stack.height = 0;
        result
    }

    /// Leaves calls until one is in a `try`, and gives the place of its `catch`.
    fn catch(&mut self, mut error: Error) -> Result<Position, Error> {
        let mut at = self.at;
        let site_of = |machine: &Self, at: Position| machine.code.sites.get(at.next.wrapping_sub(1)).copied();
        let placed = |machine: &Self, error: Error, at| match site_of(machine, at) {
            Some(site) if !machine.frames.is_empty() => {
                error.at(&machine.code.sources[site.source as usize], site.span)
            }
            _ => error,
        };
        error = placed(self, error, at);
        while let Some(&frame) = self.frames.last() {
            if let Some(handler) = site_of(self, at).and_then(|site| site.handler)
                && error.kind() != ErrorKind::Halt
            {
                self.stack.height = frame.top;
                let message = self.new_string(error.message());
                self.stack.push(message);
                let handler = Position { next: self.code.handlers[handler as usize] as usize, base: at.base };
                match self.settle() {
                    Err(halt) if halt.kind() == ErrorKind::Halt => error = placed(self, halt, at),
                    _ => return Ok(handler),
                }
            }
            at = self.leave(frame);
        }
        Err(error)
    }

    fn advance(&mut self, mut at: Position) -> Result<Value, Error> {
        loop {
            at = self.race(at);
            self.at = Position { next: at.next + 1, ..at };
            if let Some(result) = self.step(self.code.ops[at.next])? {
                return Ok(result);
            }
            at = self.at;
        }
    }

    /// Does any one instruction. Gives the result once the outermost call has returned.
    #[inline(never)]
    fn step(&mut self, op: Op) -> Result<Option<Value>, Error> {
        let Position { next, base } = self.at;
        match op {
            Op::Pop => self.stack.height -= 1,
            Op::Store(variable) => *self.place(variable, base) = self.stack.pop(),
            Op::Update(operator, variable) => {
                let (left, right) = (self.existing(variable, base)?, self.stack.pop());
                *self.place(variable, base) = self.binary(operator, left, right)?;
                self.settle()?;
            }
            Op::Step(by, variable) => *self.place(variable, base) = self.existing(variable, base)?.stepped(by)?,
            Op::Jump(target) => self.at.next = target as usize,
            Op::JumpIf(truth, target) => {
                if self.stack.pop().truth()? == truth {
                    self.at.next = target as usize;
                }
            }
            Op::Repeat(target) => {
                if self.stack.pop().truth()? {
                    self.clock.burn(next - target as usize)?;
                    self.at.next = target as usize;
                }
            }
            Op::Enter(scope) => {
                let slots = self.code.scopes[scope as usize].slots.values();
                slots.for_each(|&slot| self.stack[base + slot as usize] = Value::Nothing);
            }
            Op::Define(name, function) => {
                self.callees[name as usize] = Callee::Code(self.code.functions[function as usize])
            }
            Op::Call { name, arguments, .. } => {
                self.at = match self.callees[name as usize] {
                    Callee::Code(function) if function.parameters == arguments => self.enter(function, self.at)?,
                    _ => self.call_other(name, arguments as usize, self.at)?,
                }
            }
            Op::Return => {
                let value = self.stack.pop();
                let [_, .., frame] = self.frames[..] else {
                    self.frames.clear();
                    return Ok(Some(value));
                };
                self.at = self.leave(frame);
                self.push_result(value, self.at.next)?;
            }
            _ => {
                let result = self.result_of(op, base)?;
                self.stack.push(result);
                self.settle()?;
            }
        }
        Ok(None)
    }

    /// For an instruction that takes its operands and leaves one value.
    fn result_of(&mut self, op: Op, base: usize) -> Result<Value, Error> {
        Ok(match op {
            Op::Int(value) => Value::Int(value),
            Op::Float(value) => Value::Float(value),
            Op::Duplicate => self.stack[self.stack.len() - 1],
            Op::Load(Variable::Local(slot)) => self.stack[base + slot as usize],
            Op::Load(variable) => self.existing(variable, base)?,
            Op::Binary(operator) => {
                let [left, right] = self.stack.take();
                self.binary(operator, left, right)?
            }
            Op::BinaryInt(operator, right) => {
                let left = self.stack.pop();
                self.binary(operator, left, Value::Int(right))?
            }
            Op::BinaryLocal(operator, slot) => {
                let left = self.stack.pop();
                self.binary(operator, left, self.stack[base + slot as usize])?
            }
            Op::Char(c) => Value::Char(c),
            Op::String(literal) => self.heap.new_string(self.code.strings[literal as usize].clone()),
            Op::Array(size) => {
                let cells = self.stack[self.stack.len() - size as usize..].to_vec();
                self.stack.height -= cells.len();
                self.heap.new_array(cells.into())
            }
            Op::Unary(operator) => {
                let [operand] = self.stack.take();
                self.unary(operator, operand)?
            }
            Op::Index => {
                let [whole, index] = self.stack.take();
                self.cell(whole, index)?
            }
            Op::Slice => {
                let [whole, first, last] = self.stack.take();
                self.slice(whole, first, last)?
            }
            Op::StoreCell(operator) => {
                let [whole, index, mut value] = self.stack.take();
                if let Some(operator) = operator {
                    value = self.binary(operator, self.cell(whole, index)?, value)?;
                }
                self.set_cell(whole, index, value)?
            }
            Op::StepCell { by, prefix } => {
                let [whole, index] = self.stack.take();
                let old = self.cell(whole, index)?;
                let new = self.set_cell(whole, index, old.stepped(by)?)?;
                if prefix { new } else { old }
            }
            _ => Value::Nothing,
        })
    }

    /// The variable, or where it would be made.
    fn place(&mut self, variable: Variable, base: usize) -> &mut Value {
        match variable {
            Variable::Local(slot) => &mut self.stack[base + slot as usize],
            Variable::Global(name) => &mut self.globals[name as usize],
            Variable::Search(search) => {
                let search = &self.code.searches[search as usize];
                let exists = |value: &Value| !matches!(value, Value::Nothing);
                let found = search.slots.iter().copied().find(|&slot| exists(&self.stack[base + slot as usize]));
                match found.or_else(|| search.home.filter(|_| !exists(&self.globals[search.name as usize]))) {
                    Some(slot) => &mut self.stack[base + slot as usize],
                    None => &mut self.globals[search.name as usize],
                }
            }
        }
    }

    fn existing(&mut self, variable: Variable, base: usize) -> Result<Value, Error> {
        match *self.place(variable, base) {
            Value::Nothing => Err(self.undefined(variable)),
            value => Ok(value),
        }
    }

    #[cold]
    fn undefined(&self, variable: Variable) -> Error {
        let name = match variable {
            Variable::Global(name) => name,
            Variable::Search(search) => self.code.searches[search as usize].name,
            Variable::Local(_) => return "the variable is not defined".into(),
        };
        format!("{:.80} not defined", self.code.names[name as usize]).into()
    }

    /// Frees memory if it is time to, which is safe only while every value in use is in a variable or on the stack.
    #[inline]
    fn settle(&mut self) -> Result<(), Error> {
        if self.heap.wants_collection() {
            self.heap.collect(self.stack.iter().chain(&self.globals))?;
        }
        self.count_work()
    }

    #[inline]
    pub(in crate::dtc) fn count_work(&mut self) -> Result<(), Error> {
        self.clock.burn(FUEL_OF_SLOW_STEP + self.heap.take_work() / BYTES_A_FUEL)
    }

    fn enter(&mut self, function: Function, caller: Position) -> Result<Position, Error> {
        let base = self.stack.len() - function.parameters as usize;
        self.open_frame(function, Frame { caller, bottom: base, top: base + function.slots as usize, is_eval: false })?;
        Ok(Position { next: function.entry as usize, base })
    }

    fn open_frame(&mut self, function: Function, frame: Frame) -> Result<(), Error> {
        if self.frames.len() >= DEEPEST_CALLS || frame.top > MOST_STACKED_VALUES {
            return Err(too_deep(self.frames.len()));
        }
        self.clock.burn(function.length as usize)?;
        while self.stack.len() < frame.top {
            self.stack.push(Value::Nothing);
        }
        self.frames.push(frame);
        Ok(())
    }

    fn leave(&mut self, frame: Frame) -> Position {
        self.frames.pop();
        self.stack.height = frame.bottom;
        if frame.is_eval
            && let Some(mark) = self.evals.pop()
        {
            self.code.cut_back(mark);
        }
        frame.caller
    }

    /// Gives the result of the call just before `next` to its caller.
    fn push_result(&mut self, value: Value, next: usize) -> Result<(), Error> {
        if let Value::Nothing = value
            && let Op::Call { name, needs_value: true, .. } = self.code.ops[next - 1]
        {
            return Err(format!("{:.80}() returned no value", self.code.names[name as usize]).into());
        }
        self.stack.push(value);
        Ok(())
    }

    /// Any call but the proper one of a function written in DTC.
    fn call_other(&mut self, symbol: Symbol, given: usize, at: Position) -> Result<Position, Error> {
        let (name, callee) = (&self.code.names[symbol as usize], self.callees[symbol as usize]);
        let wanted = match callee {
            Callee::Undefined => return Err(format!("function {name:.80} not defined").into()),
            Callee::Code(function) => function.parameters as usize,
            Callee::Builtin(builtin) => builtin.signature.parameters.len(),
            Callee::Host(index) => self.hosted[index].0,
        };
        if given != wanted {
            let plural = if wanted == 1 { "" } else { "s" };
            return Err(format!("{name:.80}() takes {wanted} argument{plural}, not {given}").into());
        }
        let first = self.stack.len() - given;
        let value = match callee {
            Callee::Builtin(builtin) => match builtin.run {
                Some(run) => run(&mut Call::new(self, symbol, first))?,
                None => return self.eval(at),
            },
            Callee::Host(index) => self.hosted[index].1.clone()(&mut Call::new(self, symbol, first))?,
            _ => Value::Nothing,
        };
        self.stack.height = first;
        self.push_result(value, at.next)?;
        self.settle().map(|()| at)
    }

    /// Runs the text on top of the stack as a call that shares its caller's variables.
    fn eval(&mut self, at: Position) -> Result<Position, Error> {
        let argument = self.stack.pop();
        let text = self.text(argument)?;
        if self.evals.len() >= DEEPEST_EVALS {
            return Err(format!("eval is nested too deep: the limit is {DEEPEST_EVALS} levels").into());
        }
        if self.code.ops.len() + text.len() > MOST_CODE || self.code.name_bytes > MOST_NAME_BYTES {
            return Err(out_of_memory());
        }
        self.clock.burn(FUEL_OF_SLOW_STEP * (text.len() + FUEL_OF_SLOW_STEP))?;
        let program = Program::parse_evaluated(&text).map_err(|error| format!("in eval: {}", error.message()))?;
        let (mark, bottom) = (self.code.mark(), self.stack.len());
        let function = self.code.compile_evaluated(&program, self.code.sites[at.next - 1], (bottom - at.base) as u32);
        self.fit_tables();
        let frame = Frame { caller: at, bottom, top: at.base + function.slots as usize, is_eval: true };
        self.open_frame(function, frame).inspect_err(|_| self.code.cut_back(mark))?;
        self.evals.push(mark);
        Ok(Position { next: function.entry as usize, base: at.base })
    }
}

#[cold]
fn too_deep(depth: usize) -> Error {
    format!("calls are nested too deep: {depth} are under way").into()
}
