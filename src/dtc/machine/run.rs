//! The loop that runs bytecode. Calls are kept in a list, so deep recursion cannot overflow the real stack.

use super::Machine;
use super::calls::Callee;
use super::code::{Function, Op, Variable};
use super::heap::Value;
use super::limits::{DEEPEST_CALLS, MOST_CODE, MOST_NAME_BYTES, MOST_STACKED_VALUES, out_of_memory};
use crate::dtc::error::{Error, ErrorKind};
use crate::dtc::syntax::Program;

const DEEPEST_EVALS: usize = 100;
/// Of built-ins that call functions, each of which takes up the real stack.
const DEEPEST_RUNS: usize = 64;
/// The least fuel for an operation on strings or arrays, or for a built-in.
const FUEL_OF_SLOW_STEP: usize = 4;
const BYTES_A_KEPT_CHARACTER: usize = 32;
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

/// Code is yet to run, while a built-in has run already.
pub enum Started {
    At(Position),
    Done(Value),
}

impl Machine {
    /// Runs the call that `start` opens, whose arguments are on top of the stack. A built-in may do so within a run.
    pub(super) fn execute(
        &mut self,
        given: usize,
        start: impl FnOnce(&mut Self) -> Result<Started, Error>,
    ) -> Result<Value, Error> {
        let bottom = self.stack.len() - given;
        if self.runs == 0 {
            self.clock.start();
        } else if self.runs > DEEPEST_RUNS {
            self.stack.height = bottom;
            return Err(
                format!("calls through built-ins are nested too deep: the limit is {DEEPEST_RUNS} levels").into()
            );
        }
        let outer = (self.at, std::mem::replace(&mut self.floor, self.frames.len()));
        self.runs += 1;
        let result = match start(self) {
            Ok(Started::At(position)) => self.run_from(position),
            Ok(Started::Done(value)) => Ok(value),
            Err(error) => Err(error),
        };
        self.runs -= 1;
        (self.at, self.floor) = outer;
        self.stack.height = bottom;
        if self.runs == 0 {
            self.clock.finish();
            // Printing the result is timed by itself.
            self.clock.start();
        }
        result
    }

    /// Makes all the calls of `work` one run, so that the limits on time reach many short ones too.
    pub fn as_one_run<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.clock.start();
        self.runs += 1;
        let result = work(self);
        self.runs -= 1;
        self.clock.finish();
        result
    }

    fn run_from(&mut self, mut position: Position) -> Result<Value, Error> {
        loop {
            match self.advance(position) {
                Ok(value) => return Ok(value),
                Err(error) => position = self.catch(error)?,
            }
        }
    }

    /// Leaves calls until one is in a `try`, and gives the place of its `catch`.
    fn catch(&mut self, mut error: Error) -> Result<Position, Error> {
        let mut at = self.at;
        let site_of = |machine: &Self, at: Position| machine.code.sites.get(at.next.wrapping_sub(1)).copied();
        let placed = |machine: &Self, error: Error, at| match site_of(machine, at) {
            Some(site) => error.at(&machine.code.sources[site.source as usize], site.span),
            _ => error,
        };
        error = placed(self, error, at);
        while let Some(&frame) = self.frames[self.floor..].last() {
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
            Op::JumpIfGiven(slot, target) => {
                if self.stack[base + slot as usize] != Value::Nothing {
                    self.at.next = target as usize;
                }
            }
            Op::Walk { state, is_range } => {
                self.start_walk(base + state as usize, is_range).and_then(|()| self.settle())?
            }
            Op::Next { state, end, with_key } => match self.next_of_walk(base + state as usize, with_key)? {
                Some(pair) => pair[usize::from(!with_key)..].iter().for_each(|&value| self.stack.push(value)),
                None => self.at.next = end as usize,
            },
            Op::Call { .. } | Op::CallVariable { .. } | Op::CallValue { .. } => match self.start_call(op)? {
                Started::At(position) => self.at = position,
                Started::Done(value) => self.push_result(value, next).and_then(|()| self.settle())?,
            },
            Op::Raise => {
                let message = self.stack.pop();
                return Err(self.text(message)?.into());
            }
            Op::Return => {
                let value = self.stack.pop();
                let [_, .., frame] = self.frames[self.floor..] else {
                    self.frames.truncate(self.floor);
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
            Op::Load(variable) => match *self.place(variable, base) {
                Value::Nothing => self.function_for(variable).ok_or_else(|| self.undefined(variable))?,
                value => value,
            },
            Op::Ask { word, has_subscript } => self.ask(word, has_subscript)?,
            Op::Range => self.range()?,
            Op::Lambda(index) => self.close_over(index, base),
            Op::Map(size) => {
                let first = self.stack.len() - 2 * size as usize;
                let entries = self.stack[first..].chunks(2).map(|pair| Ok((self.heap.key(pair[0])?, pair[1])));
                let map = entries.collect::<Result<_, Error>>()?;
                self.stack.height = first;
                self.heap.new_map(map)
            }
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
                    let old = self.cell(whole, index)?;
                    value = self.binary(operator, old, value)?;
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
    pub(super) fn place(&mut self, variable: Variable, base: usize) -> &mut Value {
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

    fn name_of(&self, variable: Variable) -> Option<&str> {
        match variable {
            Variable::Global(name) => Some(&self.code.names[name as usize]),
            Variable::Search(search) => Some(&self.code.names[self.code.searches[search as usize].name as usize]),
            Variable::Local(_) => None,
        }
    }

    /// The function that the name of a missing variable stands for here.
    fn function_for(&mut self, variable: Variable) -> Option<Value> {
        let name = self.name_of(variable).filter(|_| self.code.sites[self.at.next - 1].may_name_function)?.to_owned();
        self.function_named(&name)
    }

    #[cold]
    fn undefined(&self, variable: Variable) -> Error {
        format!("{:.80} not defined", self.name_of(variable).unwrap_or("the variable is")).into()
    }

    /// Frees memory if it is time to, which is safe only while every value in use is in a variable or on the stack.
    #[inline]
    pub(super) fn settle(&mut self) -> Result<(), Error> {
        if self.heap.wants_collection() {
            self.heap.collect(self.stack.iter().chain(&self.globals).chain(&self.held))?;
        }
        self.count_work()
    }

    #[inline]
    pub(in crate::dtc) fn count_work(&mut self) -> Result<(), Error> {
        self.clock.burn(FUEL_OF_SLOW_STEP + self.heap.take_work() / BYTES_A_FUEL)
    }

    pub(super) fn enter(&mut self, function: Function, given: usize) -> Result<Position, Error> {
        let (caller, base) = (self.at, self.stack.len() - given);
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
        if let Value::Nothing = value {
            let name = match self.code.ops[next - 1] {
                Op::Call { name, needs_value: true, .. } => Some(name),
                Op::CallVariable { search, needs_value: true, .. } => Some(self.code.searches[search as usize].name),
                Op::CallValue { needs_value: true, .. } => return Err("the function returned no value".into()),
                _ => None,
            };
            if let Some(name) = name {
                return Err(format!("{:.80}() returned no value", self.code.names[name as usize]).into());
            }
        }
        self.stack.push(value);
        Ok(())
    }

    /// Runs the text on top of the stack as a call that shares its caller's variables.
    pub(super) fn eval(&mut self) -> Result<Position, Error> {
        let (at, argument) = (self.at, self.stack.pop());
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
        let lambdas = self.code.lambdas.len();
        let function = self.code.compile_evaluated(&program, self.code.sites[at.next - 1], (bottom - at.base) as u32);
        if self.code.lambdas.len() > lambdas {
            // This code will stay.
            self.code.name_bytes += BYTES_A_KEPT_CHARACTER * text.len();
        }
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
