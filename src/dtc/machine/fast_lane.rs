//! The common cases of the common instructions, in a loop that keeps its state in registers.
//!
//! It changes nothing for an instruction that it cannot finish, and leaves that to the general step. So it decides only
//! speed, never meaning. Numbers are moved by their parts: a processor stalls on reading whole what it just wrote in parts.

use super::code::{Op, Variable};
use super::heap::Value;
use super::limits::{DEEPEST_CALLS, MOST_STACKED_VALUES};
use super::operators::{holds, on_ints};
use super::run::{Frame, Position};
use super::{Callee, Machine};
use crate::dtc::syntax::tree::Binary;

impl Machine {
    /// Gives the place of the first instruction that it leaves.
    #[inline(always)]
    pub(super) fn race(&mut self, mut at: Position) -> Position {
        let Self { code, globals, callees, stack, frames, floor, clock, .. } = self;
        let (ops, searches, globals, cells) =
            (&code.ops[..], &code.searches[..], &mut globals[..], &mut stack.cells[..]);
        let (mut height, mut fuel) = (stack.height, clock.fuel);

        macro_rules! or_leave {
            ($attempt:expr) => {
                match $attempt {
                    Some(done) => done,
                    None => break,
                }
            };
        }
        // Of a search, only the first slot: it is the variable if it holds anything.
        macro_rules! place {
            ($variable:expr) => {
                match $variable {
                    Variable::Local(slot) => &mut cells[at.base + slot as usize],
                    Variable::Global(name) => &mut globals[name as usize],
                    Variable::Search(search) => &mut cells[at.base + searches[search as usize].slots[0] as usize],
                }
            };
        }
        // Binds the number in a place, and expands what follows once for an int and once for a float.
        macro_rules! with_number {
            ($place:expr, |$number:ident| $then:expr) => {
                match $place {
                    Value::Int(int) => {
                        let $number = Value::Int(int);
                        $then
                    }
                    Value::Float(float) => {
                        let $number = Value::Float(float);
                        $then
                    }
                    _ => break,
                }
            };
        }

        loop {
            let mut next = at.next + 1;
            match ops[at.next] {
                Op::Int(int) => {
                    *or_leave!(cells.get_mut(height)) = Value::Int(int);
                    height += 1;
                }
                Op::Float(float) => {
                    *or_leave!(cells.get_mut(height)) = Value::Float(float);
                    height += 1;
                }
                Op::Load(variable) => {
                    or_leave!(with_number!(*place!(variable), |number| cells
                        .get_mut(height)
                        .map(|cell| *cell = number)));
                    height += 1;
                }
                Op::Store(variable) => {
                    if matches!(variable, Variable::Search(_)) && matches!(place!(variable), Value::Nothing) {
                        break;
                    }
                    with_number!(cells[height - 1], |number| *place!(variable) = number);
                    height -= 1;
                }
                Op::Update(operator, variable) => {
                    or_leave!(with_number!(cells[height - 1], |right| apply(operator, place!(variable), right)));
                    height -= 1;
                }
                Op::Step(by, variable) => or_leave!(apply(Binary::Add, place!(variable), Value::Int(by.into()))),
                Op::Binary(operator) => {
                    or_leave!(with_number!(cells[height - 1], |right| apply(operator, &mut cells[height - 2], right)));
                    height -= 1;
                }
                Op::BinaryInt(operator, right) => or_leave!(apply(operator, &mut cells[height - 1], Value::Int(right))),
                Op::BinaryLocal(operator, slot) => {
                    let left = height - 1;
                    or_leave!(with_number!(cells[at.base + slot as usize], |right| apply(
                        operator,
                        &mut cells[left],
                        right
                    )));
                }
                Op::Jump(target) => next = target as usize,
                Op::JumpIf(truth, target) => {
                    let Value::Int(condition) = cells[height - 1] else { break };
                    height -= 1;
                    if (condition != 0) == truth {
                        next = target as usize;
                    }
                }
                Op::Repeat(target) => {
                    let (&Value::Int(condition), 1..) = (&cells[height - 1], fuel) else { break };
                    height -= 1;
                    if condition != 0 {
                        fuel -= (next - target as usize) as isize;
                        next = target as usize;
                    }
                }
                Op::Call { name, arguments, .. } => {
                    let Callee::Code(function) = &callees[name as usize] else { break };
                    let base = height - arguments as usize;
                    let top = base + function.slots as usize;
                    let has_room = frames.len() < DEEPEST_CALLS && top <= cells.len().min(MOST_STACKED_VALUES);
                    if function.parameters != arguments || !has_room || fuel <= 0 {
                        break;
                    }
                    cells[height..top].fill(Value::Nothing);
                    frames.push(Frame { caller: Position { next, base: at.base }, bottom: base, top, is_eval: false });
                    fuel -= function.length as isize;
                    (next, at.base, height) = (function.entry as usize, base, top);
                }
                Op::Return => {
                    let [_, .., Frame { caller, bottom, is_eval: false, .. }] = frames[*floor..] else { break };
                    with_number!(cells[height - 1], |number| cells[bottom] = number);
                    frames.pop();
                    (next, at.base, height) = (caller.next, caller.base, bottom + 1);
                }
                _ => break,
            }
            at.next = next;
        }
        (stack.height, clock.fuel) = (height, fuel);
        at
    }
}

#[inline(always)]
fn apply(operator: Binary, left: &mut Value, right: Value) -> Option<()> {
    let (a, b) = match (&mut *left, right) {
        (Value::Int(a), Value::Int(b)) => return on_ints(operator, *a, b).map(|result| *a = result),
        (Value::Float(a), Value::Float(b)) => (*a, b),
        (Value::Float(a), Value::Int(b)) => (*a, b as f64),
        (Value::Int(a), Value::Float(b)) => (*a as f64, b),
        _ => return None,
    };
    let result = match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide => a / b,
        // Floats that differ are in the order of the ints that they may stand for.
        _ if a != b => return holds(operator, a.total_cmp(&b)).map(|truth| *left = Value::Int(truth.into())),
        _ => return None,
    };
    result.is_finite().then(|| *left = Value::Float(result))
}
