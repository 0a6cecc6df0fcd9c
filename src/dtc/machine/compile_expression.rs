//! From expressions to bytecode.

use super::code::{Op, Variable};
use super::compile::Compiler;
use super::{Mention, Word};
use crate::dtc::error::Span;
use crate::dtc::syntax::tree::{Expr, ExprKind, Infix, Link, Unary};

impl Compiler<'_> {
    /// Leaves the expression's value on the stack.
    pub fn value(&mut self, expression: &Expr) {
        if self.ask(expression, false) {
            return;
        }
        let span = expression.span;
        let op = match &expression.kind {
            ExprKind::Int(value) => Op::Int(*value),
            ExprKind::Float(value) => Op::Float(*value),
            ExprKind::Char(c) => Op::Char(*c),
            ExprKind::String(characters) => {
                self.code.strings.push(characters.clone());
                Op::String(self.code.strings.len() as u32 - 1)
            }
            ExprKind::Array(items) => self.after_passing(items, Op::Array(items.len() as u32)),
            ExprKind::Map(entries) => self.after_passing(entries.as_flattened(), Op::Map(entries.len() as u32)),
            ExprKind::Range(ends) => self.after(&ends[..], Op::Range),
            ExprKind::Lambda(routine) => self.lambda(routine, span),
            ExprKind::Apply(function, arguments) => self.apply(function, arguments, true),
            ExprKind::Name(name) => Op::Load(self.scopes.variable(self.code, name, false)),
            ExprKind::Unary(operator, operand) => self.after(std::slice::from_ref(operand), Op::Unary(*operator)),
            ExprKind::Index(parts) => self.after(&parts[..], Op::Index),
            ExprKind::Slice(parts) => self.after(&parts[..], Op::Slice),
            ExprKind::Call(name, arguments) => self.call(name, arguments, true),
            ExprKind::Group(inner) => return self.value(inner),
            ExprKind::Conditional(parts) => return self.conditional(parts, Self::value),
            ExprKind::Assign { .. } | ExprKind::Step { .. } => return self.change(expression, true),
            ExprKind::Chain(first, links) => {
                self.value(first);
                return links.iter().for_each(|link| self.link(link));
            }
        };
        self.emit(op, span);
    }

    /// For a value that is handed on as it is. Only there may the name of a function stand for that function, so
    /// that `sum + 1` still says that there is no such variable.
    pub fn passed(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Group(inner) => self.passed(inner),
            ExprKind::Conditional(parts) => self.conditional(parts, Self::passed),
            kind => {
                self.value(expression);
                if let (ExprKind::Name(_), Some(site)) = (kind, self.code.sites.last_mut()) {
                    site.may_name_function = true;
                }
            }
        }
    }

    fn word(&mut self, mention: Mention) -> Option<Word> {
        let (word, symbol) = (self.origin.vocabulary?.word(mention)?, self.code.symbol(mention.name));
        self.scopes.slots_of(self.code, symbol).is_empty().then_some(word)
    }

    /// Compiles a word of the host's vocabulary, if this is one.
    fn ask(&mut self, expression: &Expr, is_result: bool) -> bool {
        let (named, subscript) = match &expression.kind {
            ExprKind::Index(parts) => (&parts[0], Some(&parts[1])),
            _ => (expression, None),
        };
        let ExprKind::Name(name) = &named.kind else { return false };
        let has_subscript = subscript.is_some();
        let Some(word) = self.word(Mention { name, has_subscript, is_result }) else { return false };
        subscript.into_iter().for_each(|subscript| self.value(subscript));
        self.emit(Op::Ask { word: word.number, has_subscript }, expression.span);
        if word.ends_run {
            self.emit(Op::Return, expression.span);
        }
        true
    }

    /// Leaves the value, or nothing from a function that returns none.
    pub fn optional_value(&mut self, expression: &Expr) {
        match &expression.kind {
            ExprKind::Call(name, arguments) => {
                let op = self.call(name, arguments, false);
                self.emit(op, expression.span);
            }
            ExprKind::Apply(function, arguments) => {
                let op = self.apply(function, arguments, false);
                self.emit(op, expression.span);
            }
            ExprKind::Group(inner) => self.optional_value(inner),
            ExprKind::Conditional(parts) => self.conditional(parts, Self::optional_value),
            _ if self.ask(expression, self.is_whole) => {}
            _ => self.value(expression),
        }
    }

    /// Leaves the stack as it was.
    pub fn effect(&mut self, expression: &Expr) {
        if let ExprKind::Assign { .. } | ExprKind::Step { .. } = expression.kind {
            return self.change(expression, false);
        }
        self.optional_value(expression);
        self.emit(Op::Pop, expression.span);
    }

    fn after(&mut self, operands: &[Expr], op: Op) -> Op {
        operands.iter().for_each(|operand| self.value(operand));
        op
    }

    fn after_passing(&mut self, operands: &[Expr], op: Op) -> Op {
        operands.iter().for_each(|operand| self.passed(operand));
        op
    }

    fn apply(&mut self, function: &Expr, arguments: &[Expr], needs_value: bool) -> Op {
        self.passed(function);
        self.after_passing(arguments, Op::CallValue { arguments: arguments.len() as u32, needs_value })
    }

    fn call(&mut self, name: &str, arguments: &[Expr], needs_value: bool) -> Op {
        if name == "eval" {
            self.scopes.note_eval();
        }
        let (name, count) = (self.code.symbol(name), arguments.len() as u32);
        let op = match self.scopes.slots_of(self.code, name).is_empty() {
            true => Op::Call { name, arguments: count, needs_value },
            false => {
                Op::CallVariable { search: self.scopes.search(self.code, name, None), arguments: count, needs_value }
            }
        };
        self.after_passing(arguments, op)
    }

    fn conditional(&mut self, [condition, chosen, other]: &[Expr; 3], branch: fn(&mut Self, &Expr)) {
        self.value(condition);
        let to_other = self.emit(Op::JumpIf(false, 0), condition.span);
        branch(self, chosen);
        let to_end = self.emit(Op::Jump(0), chosen.span);
        self.land(to_other);
        branch(self, other);
        self.land(to_end);
    }

    fn link(&mut self, Link { operator, span, operand }: &Link) {
        let operator = match *operator {
            Infix::Binary(operator) => operator,
            logical => return self.short_circuit(logical == Infix::Or, operand, *span),
        };
        let op = match &operand.kind {
            ExprKind::Int(value) => Op::BinaryInt(operator, *value),
            _ if self.ask(operand, false) => Op::Binary(operator),
            ExprKind::Name(name) => match self.scopes.variable(self.code, name, false) {
                Variable::Local(slot) => Op::BinaryLocal(operator, slot),
                variable => {
                    self.emit(Op::Load(variable), operand.span);
                    Op::Binary(operator)
                }
            },
            _ => self.after(std::slice::from_ref(operand), Op::Binary(operator)),
        };
        self.emit(op, *span);
    }

    /// `decisive` is the truth of the left operand that settles the result.
    fn short_circuit(&mut self, decisive: bool, right: &Expr, span: Span) {
        let settled = self.emit(Op::JumpIf(decisive, 0), span);
        self.value(right);
        self.emit(Op::Unary(Unary::Not), right.span);
        self.emit(Op::Unary(Unary::Not), right.span);
        let to_end = self.emit(Op::Jump(0), span);
        self.land(settled);
        self.emit(Op::Int(decisive.into()), span);
        self.land(to_end);
    }

    /// An assignment, `++` or `--`.
    fn change(&mut self, expression: &Expr, keep: bool) {
        let (ExprKind::Assign { target, .. } | ExprKind::Step { target, .. }) = &expression.kind else { return };
        match &target.kind {
            ExprKind::Name(name) => self.change_variable(name, expression, keep),
            ExprKind::Index(parts) => self.change_cell(parts, expression, keep),
            _ => {}
        }
    }

    /// For a name whose later readers would not see the change.
    fn refusal_to_change(&mut self, name: &str) -> Option<String> {
        if self.word(Mention { name, has_subscript: false, is_result: false }).is_some() {
            return Some(format!("`{name:.80}` can only be read: give your variable another name"));
        }
        self.scopes.is_copy(self.code, name).then(|| {
            format!(
                "a nameless function cannot change `{name:.80}`, a variable of the code around it: \
                 keep the value in an array or a map, or make a `local`"
            )
        })
    }

    fn change_variable(&mut self, name: &str, expression: &Expr, keep: bool) {
        if let Some(message) = self.refusal_to_change(name) {
            self.code.strings.push(message.chars().collect());
            self.emit(Op::String(self.code.strings.len() as u32 - 1), expression.span);
            self.emit(Op::Raise, expression.span);
        }
        let may_make = matches!(expression.kind, ExprKind::Assign { operator: None, .. });
        let variable = self.scopes.variable(self.code, name, may_make);
        let load = keep.then_some(Op::Load(variable));
        let ops = match &expression.kind {
            ExprKind::Assign { operator, value, .. } => {
                self.passed(value);
                match *operator {
                    Some(operator) => [Some(Op::Update(operator, variable)), load],
                    None => [keep.then_some(Op::Duplicate), Some(Op::Store(variable))],
                }
            }
            ExprKind::Step { by, prefix: true, .. } => [Some(Op::Step(*by, variable)), load],
            ExprKind::Step { by, .. } => [load, Some(Op::Step(*by, variable))],
            _ => [None, None],
        };
        for op in ops.into_iter().flatten() {
            self.emit(op, expression.span);
        }
    }

    fn change_cell(&mut self, parts: &[Expr; 2], expression: &Expr, keep: bool) {
        parts.iter().for_each(|part| self.value(part));
        let op = match &expression.kind {
            ExprKind::Assign { operator, value, .. } => {
                self.after_passing(std::slice::from_ref(value), Op::StoreCell(*operator))
            }
            ExprKind::Step { by, prefix, .. } => Op::StepCell { by: *by, prefix: *prefix },
            _ => return,
        };
        self.emit(op, expression.span);
        if !keep {
            self.emit(Op::Pop, expression.span);
        }
    }
}
