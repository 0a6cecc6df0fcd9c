//! From statements to bytecode. Between statements the stack holds only variables.

use std::sync::Arc;

use super::Vocabulary;
use super::code::{Address, Code, Function, Lambda, Op, ScopeKind, Site, Slot, Symbol, Variable};
use super::scopes::Scopes;
use super::walk::WALK_SLOTS;
use crate::dtc::error::{Source, Span};
use crate::dtc::syntax::Program;
use crate::dtc::syntax::tree::{Binary, Expr, ExprKind, ForIn, ForLoop, Routine, Statement, StatementKind};

/// The jumps out of one loop or switch, which wait for their targets.
#[derive(Default)]
struct Exits {
    breaks: Vec<Address>,
    /// None for a switch.
    continues: Option<Vec<Address>>,
}

/// What all the code of one text shares.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    text: &'a Arc<Source>,
    /// Of the source to which errors point.
    source: u32,
    /// The text of an `eval` has no place of its own, so its errors point to the call.
    fixed_span: Option<Span>,
    pub vocabulary: Option<&'a dyn Vocabulary>,
}

/// Compiles one function, one program or the text of one `eval`.
pub struct Compiler<'a> {
    pub code: &'a mut Code,
    pub scopes: Scopes,
    pub origin: Origin<'a>,
    /// Whether the expression statement being compiled is all of the program.
    pub is_whole: bool,
    entry: Address,
    handler: Option<u32>,
    exits: Vec<Exits>,
    /// Where the value of the last expression statement is kept, outside functions.
    result: Option<Slot>,
}

impl Code {
    /// Compiles a program with its functions. With `parameters` its new names are its own; without, they are global.
    pub fn compile(
        &mut self,
        program: &Program,
        parameters: Option<&[String]>,
        vocabulary: Option<&dyn Vocabulary>,
    ) -> Function {
        let origin =
            Origin { text: &program.source, source: self.sources.len() as u32, fixed_span: None, vocabulary: None };
        self.sources.push(program.source.clone());
        let mut defined = Vec::new();
        for statement in &program.statements {
            if let StatementKind::Function(name, routine) = &statement.kind {
                let scopes = Scopes::of_function(self, &routine.parameters);
                let function = Compiler::new(self, scopes, origin).routine(routine);
                self.functions.push(function);
                defined.push((self.symbol(name), self.functions.len() as u32 - 1));
            }
        }
        let scopes = match parameters {
            Some(parameters) => Scopes::of_function(self, parameters),
            None => Scopes::of_program(self),
        };
        let mut compiler = Compiler::new(self, scopes, Origin { vocabulary, ..origin }).keeping_result();
        compiler.take_parameters(parameters.unwrap_or_default(), &[]);
        if let [Statement { kind: StatementKind::Expression(only), .. }] = &program.statements[..] {
            compiler.is_whole = true;
            compiler.optional_value(only);
            return compiler.finish(only.span);
        }
        compiler.body(&program.statements, Span::default(), &defined)
    }

    /// Compiles code that shares the variables of the call at `site`, and has its own from `first_slot` on.
    pub fn compile_evaluated(&mut self, program: &Program, site: Site, first_slot: Slot) -> Function {
        let scopes = Scopes::within(self, site.scope, first_slot);
        let origin =
            Origin { text: &program.source, source: site.source, fixed_span: Some(site.span), vocabulary: None };
        Compiler::new(self, scopes, origin).keeping_result().body(&program.statements, site.span, &[])
    }
}

impl<'a> Compiler<'a> {
    fn new(code: &'a mut Code, scopes: Scopes, origin: Origin<'a>) -> Self {
        let entry = code.ops.len() as Address;
        Self { code, scopes, origin, entry, is_whole: false, handler: None, exits: Vec::new(), result: None }
    }

    fn routine(&mut self, Routine { parameters, defaults, body }: &Routine) -> Function {
        self.take_parameters(parameters, defaults);
        let function = self.body(body.contents(), body.span, &[]);
        Function { required: function.parameters - defaults.len() as u32, ..function }
    }

    /// A default sees the parameters before its own.
    fn take_parameters(&mut self, parameters: &[String], defaults: &[Expr]) {
        for (slot, name) in parameters.iter().enumerate() {
            if let Some(default) = (slot + defaults.len()).checked_sub(parameters.len()).map(|index| &defaults[index]) {
                let skip = self.emit(Op::JumpIfGiven(slot as Slot, 0), default.span);
                self.passed(default);
                self.emit(Op::Store(Variable::Local(slot as Slot)), default.span);
                self.land(skip);
            }
            self.scopes.note_made(self.code.symbol(name));
        }
    }

    /// Puts the code of a nameless function here, with a jump over it. Gives the instruction that makes its value.
    pub fn lambda(&mut self, routine: &Routine, span: Span) -> Op {
        let skip = self.emit(Op::Jump(0), span);
        let scopes = self.scopes.of_lambda(self.code, &routine.parameters);
        let mut inner = Compiler::new(self.code, scopes, self.origin);
        let (function, copied) = (inner.routine(routine), inner.scopes.captures);
        self.land(skip);
        let captures = copied.into_iter().map(|(name, slot)| (slot, self.scopes.slots_of(self.code, name))).collect();
        self.code.lambdas.push(Lambda { function, captures, source: self.origin.text.clone(), span });
        Op::Lambda(self.code.lambdas.len() as u32 - 1)
    }

    fn keeping_result(mut self) -> Self {
        self.result = Some(self.scopes.new_slot());
        self
    }

    fn body(&mut self, statements: &[Statement], span: Span, defined: &[(Symbol, u32)]) -> Function {
        // A function can be called above its definition. Of two with one name, each holds from its own place on.
        for &(name, function) in defined.iter().rev() {
            self.emit(Op::Define(name, function), span);
        }
        let mut defined = defined.iter();
        for statement in statements {
            if let StatementKind::Function { .. } = statement.kind
                && let Some(&(name, function)) = defined.next()
            {
                self.emit(Op::Define(name, function), span);
            }
            self.direct(statement);
        }
        self.emit(self.result.map_or(Op::Nothing, |slot| Op::Load(Variable::Local(slot))), span);
        self.finish(span)
    }

    /// Returns the value that the code so far leaves.
    fn finish(&mut self, span: Span) -> Function {
        self.emit(Op::Return, span);
        let (entry, scope) = (self.entry, self.scopes.current());
        let (parameters, slots) = self.scopes.finish(self.code, entry);
        Function { entry, length: self.here() - entry, parameters, required: parameters, slots, scope }
    }

    pub fn here(&self) -> Address {
        self.code.ops.len() as Address
    }

    pub fn emit(&mut self, op: Op, span: Span) -> Address {
        let (span, scope) = (self.origin.fixed_span.unwrap_or(span), self.scopes.current());
        self.code.ops.push(op);
        self.code.sites.push(Site {
            source: self.origin.source,
            span,
            scope,
            handler: self.handler,
            may_name_function: false,
        });
        self.here() - 1
    }

    /// Makes an earlier jump lead to the next instruction.
    pub fn land(&mut self, jump: Address) {
        let here = self.here();
        if let Op::Jump(target) | Op::JumpIf(_, target) | Op::JumpIfGiven(_, target) | Op::Next { end: target, .. } =
            &mut self.code.ops[jump as usize]
        {
            *target = here;
        }
    }

    /// A statement that always runs before those that follow it in its scope.
    fn direct(&mut self, statement: &Statement) {
        self.statement(statement);
        if let StatementKind::Local(name, _) = &statement.kind {
            self.scopes.note_made(self.code.symbol(name));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Empty | StatementKind::Function { .. } | StatementKind::Case(_) | StatementKind::Default => {
            }
            StatementKind::Expression(expression) => match self.result {
                Some(slot) => {
                    self.optional_value(expression);
                    self.emit(Op::Store(Variable::Local(slot)), span);
                }
                None => self.effect(expression),
            },
            StatementKind::Local(name, value) => {
                self.passed(value);
                let variable = self.scopes.declare(self.code, name);
                self.emit(Op::Store(variable), span);
            }
            StatementKind::Block(statements) => {
                self.in_block(statement, |compiler| statements.iter().for_each(|inner| compiler.direct(inner)));
            }
            StatementKind::If(arms, otherwise) => self.choice(arms, otherwise.as_deref()),
            StatementKind::Switch(value, body) => self.switch(value, body),
            StatementKind::While(condition, body) => self.repeat(Some(condition), None, body, span),
            StatementKind::DoWhile(body, condition) => {
                self.rounds(self.here(), body, |compiler| compiler.value(condition), condition.span)
            }
            StatementKind::ForIn(parts) => self.for_in(parts),
            StatementKind::For(parts) => self.for_loop(parts, span),
            StatementKind::Try { body, variable, handler } => self.attempt(body, variable, handler),
            StatementKind::Break => {
                let jump = self.emit(Op::Jump(0), span);
                self.exits.last_mut().into_iter().for_each(|exits| exits.breaks.push(jump));
            }
            StatementKind::Continue => {
                let jump = self.emit(Op::Jump(0), span);
                let of_loop = self.exits.iter_mut().rev().find_map(|exits| exits.continues.as_mut());
                of_loop.into_iter().for_each(|continues| continues.push(jump));
            }
            StatementKind::Return(value) => {
                match value {
                    Some(value) => self.passed(value),
                    None => drop(self.emit(Op::Nothing, span)),
                }
                self.emit(Op::Return, span);
            }
        }
    }

    fn in_scope(&mut self, kind: ScopeKind, span: Span, compile: impl FnOnce(&mut Self)) {
        let scope = self.scopes.open(self.code, kind);
        self.emit(Op::Enter(scope), span);
        compile(self);
        self.scopes.close();
    }

    fn in_block(&mut self, block: &Statement, compile: impl FnOnce(&mut Self)) {
        if block.contents().iter().any(declares_local) {
            self.in_scope(ScopeKind::Block, block.span, compile);
        } else {
            compile(self);
        }
    }

    fn choice(&mut self, arms: &[(Expr, Statement)], otherwise: Option<&Statement>) {
        let mut ends = Vec::new();
        for (index, (condition, body)) in arms.iter().enumerate() {
            self.value(condition);
            let skip = self.emit(Op::JumpIf(false, 0), condition.span);
            self.statement(body);
            if index + 1 < arms.len() || otherwise.is_some() {
                ends.push(self.emit(Op::Jump(0), body.span));
            }
            self.land(skip);
        }
        otherwise.into_iter().for_each(|body| self.statement(body));
        ends.into_iter().for_each(|jump| self.land(jump));
    }

    fn switch(&mut self, value: &Expr, body: &Statement) {
        let held = Variable::Local(self.scopes.new_slot());
        self.value(value);
        self.emit(Op::Store(held), value.span);
        self.exits.push(Exits::default());
        self.in_block(body, |compiler| {
            let mut matches = Vec::new();
            for statement in body.contents() {
                if let StatementKind::Case(label) = &statement.kind {
                    compiler.emit(Op::Load(held), label.span);
                    compiler.value(label);
                    compiler.emit(Op::Binary(Binary::Equal), label.span);
                    matches.push(compiler.emit(Op::JumpIf(true, 0), label.span));
                }
            }
            let mut unmatched = Some(compiler.emit(Op::Jump(0), value.span));
            let mut matches = matches.into_iter();
            for statement in body.contents() {
                let arrival = match statement.kind {
                    StatementKind::Case(_) => matches.next(),
                    StatementKind::Default => unmatched.take(),
                    _ => None,
                };
                arrival.into_iter().for_each(|jump| compiler.land(jump));
                compiler.statement(statement);
            }
            unmatched.into_iter().for_each(|jump| compiler.land(jump));
        });
        self.exits.pop().unwrap_or_default().breaks.into_iter().for_each(|jump| self.land(jump));
    }

    fn for_loop(&mut self, parts: &ForLoop, span: Span) {
        self.in_scope(ScopeKind::For, span, |compiler| {
            match &parts.start.kind {
                StatementKind::Expression(start) => compiler.effect(start),
                _ => compiler.direct(&parts.start),
            }
            compiler.repeat(parts.condition.as_ref(), parts.change.as_ref(), &parts.body, span);
        });
    }

    /// The condition stands below the body, so that each round takes one jump.
    fn repeat(&mut self, condition: Option<&Expr>, change: Option<&Expr>, body: &Statement, span: Span) {
        let to_condition = self.emit(Op::Jump(0), span);
        let between = |compiler: &mut Self| {
            change.into_iter().for_each(|change| compiler.effect(change));
            compiler.land(to_condition);
            match condition {
                Some(condition) => compiler.value(condition),
                None => drop(compiler.emit(Op::Int(1), span)),
            }
        };
        self.rounds(to_condition + 1, body, between, condition.map_or(span, |condition| condition.span));
    }

    /// The body of a loop, then the code that leaves whether to go back to `start`.
    fn rounds(&mut self, start: Address, body: &Statement, between: impl FnOnce(&mut Self), span: Span) {
        self.exits.push(Exits { breaks: Vec::new(), continues: Some(Vec::new()) });
        self.statement(body);
        let Exits { breaks, continues } = self.exits.pop().unwrap_or_default();
        continues.into_iter().flatten().for_each(|jump| self.land(jump));
        between(self);
        self.emit(Op::Repeat(start), span);
        breaks.into_iter().for_each(|jump| self.land(jump));
    }

    fn for_in(&mut self, ForIn { key, item, collection, body }: &ForIn) {
        let (span, [state, ..]) = (collection.span, [(); WALK_SLOTS].map(|()| self.scopes.new_slot()));
        let operands = match &collection.kind {
            ExprKind::Range(ends) => &ends[..],
            _ => std::slice::from_ref(collection),
        };
        operands.iter().for_each(|operand| self.value(operand));
        self.emit(Op::Walk { state, is_range: operands.len() == 2 }, span);
        self.in_scope(ScopeKind::For, span, |compiler| {
            let next = compiler.emit(Op::Next { state, end: 0, with_key: key.is_some() }, span);
            for name in [item].into_iter().chain(key) {
                let variable = compiler.scopes.declare(compiler.code, name);
                compiler.emit(Op::Store(variable), span);
                compiler.scopes.note_made(compiler.code.symbol(name));
            }
            compiler.rounds(next, body, |compiler| _ = compiler.emit(Op::Int(1), span), span);
            compiler.land(next);
        });
    }

    fn attempt(&mut self, body: &Statement, variable: &str, handler: &Statement) {
        let index = self.code.handlers.len();
        self.code.handlers.push(0);
        let outer = self.handler.replace(index as u32);
        self.statement(body);
        self.handler = outer;
        let skip = self.emit(Op::Jump(0), body.span);
        self.code.handlers[index] = self.here();
        let variable = self.scopes.variable(self.code, variable, true);
        self.emit(Op::Store(variable), handler.span);
        self.statement(handler);
        self.land(skip);
    }
}

/// Whether the statement can make a local in the block in which it stands.
fn declares_local(statement: &Statement) -> bool {
    match &statement.kind {
        StatementKind::Local(..) => true,
        StatementKind::If(arms, otherwise) => {
            arms.iter().map(|(_, body)| body).chain(otherwise.as_deref()).any(declares_local)
        }
        StatementKind::While(_, body) | StatementKind::DoWhile(body, _) => declares_local(body),
        StatementKind::Try { body, handler, .. } => declares_local(body) || declares_local(handler),
        _ => false,
    }
}
