//! The loop that runs bytecode. Calls are kept in a list, so deep recursion cannot overflow the real stack.

use super::code::{Function, Mark, Op, Symbol, Variable};
use super::heap::Value;
use super::limits::{DEEPEST_CALLS, MOST_CODE, MOST_NAME_BYTES, MOST_STACKED_VALUES, out_of_memory};
use super::operators::on_ints;
use super::{Call, Callee, Machine};
use crate::dtc::error::{Error, ErrorKind};
use crate::dtc::syntax::Program;
use crate::dtc::syntax::tree::Binary;

const DEEPEST_EVALS: usize = 100;
/// The least fuel for an operation on strings or arrays, or for a built-in.
const FUEL_OF_SLOW_STEP: usize = 8;
const BYTES_A_FUEL: usize = 8;

/// Where the machine is: the next instruction, and the start of the present call's variables in the stack.
#[derive(Clone, Copy, Default)]
pub struct Position {
    next: usize,
    base: usize,
}

#[derive(Clone, Copy)]
pub struct Frame {
    caller: Position,
    /// The height of the stack before the call, and with the call's variables.
    bottom: usize,
    top: usize,
    is_eval: bool,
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
        self.stack.clear();
        result
    }

    /// Leaves calls until one is in a `try`, and gives the place of its `catch`.
    fn catch(&mut self, mut error: Error) -> Result<Position, Error> {
        let mut at = self.failed_at;
        let site_of = |machine: &Self, at: Position| machine.code.sites.get(at.next.wrapping_sub(1)).copied();
        if let Some(site) = site_of(self, at).filter(|_| !self.frames.is_empty()) {
            error = error.at(&self.code.sources[site.source as usize], site.span);
        }
        while let Some(&frame) = self.frames.last() {
            if let Some(handler) = site_of(self, at).and_then(|site| site.handler)
                && error.kind() != ErrorKind::Halt
            {
                self.stack.truncate(frame.top);
                let message = self.new_string(error.message());
                self.stack.push(message);
                let handler = Position { next: self.code.handlers[handler as usize] as usize, base: at.base };
                match self.settle() {
                    Err(halt) if halt.kind() == ErrorKind::Halt => error = halt,
                    _ => return Ok(handler),
                }
            }
            at = self.leave(frame);
        }
        Err(error)
    }

    fn advance(&mut self, mut at: Position) -> Result<Value, Error> {
        let result = self.steps(&mut at);
        self.failed_at = at;
        result
    }

    #[inline(always)]
    fn steps(&mut self, at: &mut Position) -> Result<Value, Error> {
        loop {
            let op = self.code.ops[at.next];
            at.next += 1;
            match op {
                Op::Int(value) => self.stack.push(Value::Int(value)),
                Op::Float(value) => self.stack.push(Value::Float(value)),
                Op::Pop => _ = self.pop(),
                Op::Load(Variable::Local(slot)) => self.push(self.stack[at.base + slot as usize]),
                Op::Load(variable) => {
                    let value = *self.existing(variable, at.base)?;
                    self.push(value);
                }
                Op::Store(variable) => {
                    let value = self.pop();
                    *self.place(variable, at.base) = value;
                }
                Op::Duplicate => self.push(self.stack[self.stack.len() - 1]),
                Op::Update(operator, variable) => {
                    let right = self.pop();
                    let place = self.existing(variable, at.base)?;
                    if !apply_in_place(operator, place, right) {
                        let left = *place;
                        *self.place(variable, at.base) = self.binary(operator, left, right)?;
                        self.settle()?;
                    }
                }
                Op::Step(by, variable) => {
                    let place = self.existing(variable, at.base)?;
                    if !apply_in_place(Binary::Add, place, Value::Int(by.into())) {
                        *place = place.stepped(by)?;
                    }
                }
                Op::Binary(operator) => {
                    let right = self.pop();
                    self.apply(operator, right)?;
                }
                Op::BinaryInt(operator, right) => self.apply(operator, Value::Int(right))?,
                Op::BinaryLocal(operator, slot) => self.apply(operator, self.stack[at.base + slot as usize])?,
                Op::Jump(target) => at.next = target as usize,
                Op::JumpIf(truth, target) => {
                    if self.pop().truth()? == truth {
                        at.next = target as usize;
                    }
                }
                Op::Repeat(target) => {
                    if self.pop().truth()? {
                        self.clock.burn(at.next - target as usize)?;
                        at.next = target as usize;
                    }
                }
                Op::Call { name, arguments, .. } => match self.callees[name as usize] {
                    Callee::Code(function) if function.parameters == arguments => *at = self.enter(function, *at)?,
                    _ => *at = self.call_other(name, arguments as usize, *at)?,
                },
                Op::Return => {
                    let value = self.pop();
                    let Some(&frame) = self.frames.last() else { return Ok(value) };
                    *at = self.leave(frame);
                    if self.frames.is_empty() {
                        return Ok(value);
                    }
                    self.push_result(value, at.next)?;
                }
                _ => self.slow_step(op, at.base)?,
            }
        }
    }

    #[inline(never)]
    fn slow_step(&mut self, op: Op, base: usize) -> Result<(), Error> {
        let result = match op {
            Op::Char(c) => Value::Char(c),
            Op::String(literal) => self.heap.new_string(self.code.strings[literal as usize].clone()),
            Op::Array(size) => {
                let cells = self.stack.split_off(self.stack.len() - size as usize);
                self.heap.new_array(cells.into())
            }
            Op::Unary(operator) => {
                let [operand] = self.operands();
                self.unary(operator, operand)?
            }
            Op::Index => {
                let [whole, index] = self.operands();
                self.cell(whole, index)?
            }
            Op::Slice => {
                let [whole, first, last] = self.operands();
                self.slice(whole, first, last)?
            }
            Op::StoreCell(operator) => {
                let [whole, index, mut value] = self.operands();
                if let Some(operator) = operator {
                    value = self.binary(operator, self.cell(whole, index)?, value)?;
                }
                self.set_cell(whole, index, value)?
            }
            Op::StepCell { by, prefix } => {
                let [whole, index] = self.operands();
                let old = self.cell(whole, index)?;
                let new = self.set_cell(whole, index, old.stepped(by)?)?;
                if prefix { new } else { old }
            }
            Op::Enter(scope) => {
                let slots = self.code.scopes[scope as usize].slots.values();
                slots.for_each(|&slot| self.stack[base + slot as usize] = Value::Nothing);
                return Ok(());
            }
            Op::Define(name, function) => {
                self.callees[name as usize] = Callee::Code(self.code.functions[function as usize]);
                return Ok(());
            }
            _ => Value::Nothing,
        };
        self.stack.push(result);
        self.settle()
    }

    /// Ints are moved as their two parts, since the processor stalls on reading as a whole what it just wrote in parts.
    #[inline(always)]
    fn push(&mut self, value: Value) {
        match value {
            Value::Int(value) => self.stack.push(Value::Int(value)),
            _ => self.stack.push(value),
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Value {
        self.stack.pop().unwrap_or(Value::Nothing)
    }

    fn operands<const COUNT: usize>(&mut self) -> [Value; COUNT] {
        let mut operands = std::array::from_fn(|_| self.pop());
        operands.reverse();
        operands
    }

    /// Applies an operator to the top of the stack and `right`.
    #[inline(always)]
    fn apply(&mut self, operator: Binary, right: Value) -> Result<(), Error> {
        let top = self.stack.len() - 1;
        if apply_in_place(operator, &mut self.stack[top], right) {
            return Ok(());
        }
        self.stack[top] = self.binary(operator, self.stack[top], right)?;
        self.settle()
    }

    /// The variable, or where it would be made.
    #[inline(always)]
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

    #[inline(always)]
    fn existing(&mut self, variable: Variable, base: usize) -> Result<&mut Value, Error> {
        if let Value::Nothing = self.place(variable, base) {
            return Err(self.undefined(variable));
        }
        Ok(self.place(variable, base))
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

    #[inline(always)]
    fn enter(&mut self, function: Function, caller: Position) -> Result<Position, Error> {
        let base = self.stack.len() - function.parameters as usize;
        self.open_frame(function, Frame { caller, bottom: base, top: base + function.slots as usize, is_eval: false })?;
        Ok(Position { next: function.entry as usize, base })
    }

    #[inline(always)]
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

    #[inline(always)]
    fn leave(&mut self, frame: Frame) -> Position {
        self.frames.pop();
        self.stack.truncate(frame.bottom);
        if frame.is_eval
            && let Some(mark) = self.evals.pop()
        {
            self.code.cut_back(mark);
        }
        frame.caller
    }

    /// Gives the result of the call just before `next` to its caller.
    #[inline(always)]
    fn push_result(&mut self, value: Value, next: usize) -> Result<(), Error> {
        if let Value::Nothing = value
            && let Op::Call { name, needs_value: true, .. } = self.code.ops[next - 1]
        {
            return Err(format!("{:.80}() returned no value", self.code.names[name as usize]).into());
        }
        self.push(value);
        Ok(())
    }

    /// Any call but the proper one of a function written in DTC.
    #[inline(never)]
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
        self.stack.truncate(first);
        self.push_result(value, at.next)?;
        self.settle().map(|()| at)
    }

    /// Runs the text on top of the stack as a call that shares its caller's variables.
    fn eval(&mut self, at: Position) -> Result<Position, Error> {
        let argument = self.pop();
        let text = self.text(argument)?;
        if self.evals.len() >= DEEPEST_EVALS {
            return Err(format!("eval is nested too deep: the limit is {DEEPEST_EVALS} levels").into());
        }
        if self.code.ops.len() + text.len() > MOST_CODE || self.code.name_bytes > MOST_NAME_BYTES {
            return Err(out_of_memory());
        }
        self.clock.burn(FUEL_OF_SLOW_STEP * (text.len() + FUEL_OF_SLOW_STEP))?;
        let program = Program::parse_evaluated(&text).map_err(|error| format!("in eval: {}", error.message()))?;
        let (mark, bottom): (Mark, _) = (self.code.mark(), self.stack.len());
        let function = self.code.compile_evaluated(&program, self.code.sites[at.next - 1], (bottom - at.base) as u32);
        self.fit_tables();
        let frame = Frame { caller: at, bottom, top: at.base + function.slots as usize, is_eval: true };
        self.open_frame(function, frame).inspect_err(|_| self.code.cut_back(mark))?;
        self.evals.push(mark);
        Ok(Position { next: function.entry as usize, base: at.base })
    }
}

/// The common cases of an operator. False if the general way must be taken.
#[inline(always)]
fn apply_in_place(operator: Binary, left: &mut Value, right: Value) -> bool {
    match (left, right) {
        (Value::Int(a), Value::Int(b)) => on_ints(operator, *a, b).map(|result| *a = result).is_some(),
        (Value::Float(a), Value::Float(b)) => {
            let result = match operator {
                Binary::Add => *a + b,
                Binary::Subtract => *a - b,
                Binary::Multiply => *a * b,
                Binary::Divide => *a / b,
                _ => return false,
            };
            result.is_finite().then(|| *a = result).is_some()
        }
        _ => false,
    }
}

#[cold]
fn too_deep(depth: usize) -> Error {
    format!("calls are nested too deep: {depth} are under way").into()
}
