//! Bytecode, and the tables that go with it. All the code of a machine lies in one list.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::dtc::error::{Source, Span};
use crate::dtc::syntax::tree::{Binary, Unary};

/// The number of a name. Variables and functions use the same numbers, in separate tables.
pub type Symbol = u32;
/// A variable's place in the stack, counted from the base of its call.
pub type Slot = u32;
pub type Address = u32;

#[derive(Clone, Copy, Debug)]
pub enum Variable {
    Local(Slot),
    Global(Symbol),
    /// Which variable is meant depends on which exist by then: an index into the searches.
    Search(u32),
}

/// Operands are on the stack, the last on top.
#[derive(Clone, Copy, Debug)]
pub enum Op {
    Nothing,
    Int(i64),
    Float(f64),
    Char(char),
    /// A fresh copy of a literal.
    String(u32),
    Array(u32),
    /// Of so many pairs of a key and a value.
    Map(u32),
    Range,
    Lambda(u32),
    /// Asks the [`Vocabulary`](super::Vocabulary), with the subscript if there is one.
    Ask {
        word: u32,
        has_subscript: bool,
    },
    Pop,
    Duplicate,
    Load(Variable),
    Store(Variable),
    Update(Binary, Variable),
    Step(i8, Variable),
    Index,
    Slice,
    /// These two leave the cell's value.
    StoreCell(Option<Binary>),
    StepCell {
        by: i8,
        prefix: bool,
    },
    Unary(Unary),
    Binary(Binary),
    /// With a right operand that is known, or that is in a slot.
    BinaryInt(Binary, i64),
    BinaryLocal(Binary, Slot),
    Jump(Address),
    JumpIf(bool, Address),
    /// Jumps back if the operand is true, and counts the time.
    Repeat(Address),
    /// Skips the default of a parameter that was given.
    JumpIfGiven(Slot, Address),
    /// Starts a walk through a collection, or from one int to another, with its state from this slot on.
    Walk {
        state: Slot,
        is_range: bool,
    },
    /// Leaves the next item, above its key if that is wanted, or else jumps.
    Next {
        state: Slot,
        end: Address,
        with_key: bool,
    },
    /// Forgets the variables of a scope.
    Enter(u32),
    Call {
        name: Symbol,
        arguments: u32,
        needs_value: bool,
    },
    /// The function in the variable of this search, or else the one of that name.
    CallVariable {
        search: u32,
        arguments: u32,
        needs_value: bool,
    },
    /// The function is below its arguments.
    CallValue {
        arguments: u32,
        needs_value: bool,
    },
    /// Fails, with the operand as its message.
    Raise,
    Return,
    Define(Symbol, u32),
}

/// Where an instruction came from.
#[derive(Clone, Copy)]
pub struct Site {
    pub source: u32,
    pub span: Span,
    pub scope: u32,
    /// An index into the handlers, for code in a `try`.
    pub handler: Option<u32>,
    /// Whether a name here, if no variable has it, stands for the function of that name.
    pub may_name_function: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Function {
    pub(super) entry: Address,
    pub(super) length: u32,
    pub(super) parameters: u32,
    /// The parameters without a default.
    pub(super) required: u32,
    pub(super) slots: u32,
    pub(super) scope: u32,
}

/// A function without a name, as it is written.
#[derive(Clone)]
pub struct Lambda {
    pub function: Function,
    /// Each slot of its own that starts as a copy of the first that exists among some slots of its maker.
    pub captures: Vec<(Slot, Vec<Slot>)>,
    pub source: Arc<Source>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    /// The top level, where new names are global.
    Program,
    Function,
    For,
    Block,
}

#[derive(Clone)]
pub struct Scope {
    pub kind: ScopeKind,
    pub parent: Option<u32>,
    pub slots: FxHashMap<Symbol, Slot>,
}

/// The variable is the first of `slots` that exists, else the global if that does. A new one goes to `home`.
#[derive(Clone)]
pub struct Search {
    pub slots: Vec<Slot>,
    pub name: Symbol,
    /// None for a global.
    pub home: Option<Slot>,
}

#[derive(Clone, Default)]
pub struct Code {
    pub ops: Vec<Op>,
    /// One for each of `ops`.
    pub sites: Vec<Site>,
    pub sources: Vec<Arc<Source>>,
    pub strings: Vec<Vec<char>>,
    pub scopes: Vec<Scope>,
    pub searches: Vec<Search>,
    pub handlers: Vec<Address>,
    pub functions: Vec<Function>,
    pub lambdas: Vec<Lambda>,
    pub names: Vec<String>,
    pub name_bytes: usize,
    symbols: FxHashMap<String, Symbol>,
}

/// The lengths of the tables, to drop code again that was needed only once.
#[derive(Clone, Copy)]
pub struct Mark([usize; 7]);

impl Code {
    pub fn symbol(&mut self, name: &str) -> Symbol {
        self.known_symbol(name).unwrap_or_else(|| {
            let symbol = self.names.len() as Symbol;
            self.names.push(name.into());
            self.symbols.insert(name.into(), symbol);
            self.name_bytes += 2 * name.len() + 128;
            symbol
        })
    }

    pub fn known_symbol(&self, name: &str) -> Option<Symbol> {
        self.symbols.get(name).copied()
    }

    /// A scope and those around it, from the inside out.
    pub fn scopes_from(&self, scope: u32) -> impl Iterator<Item = (u32, &Scope)> {
        let outward = std::iter::successors(Some(scope), |&scope| self.scopes[scope as usize].parent);
        outward.map(|scope| (scope, &self.scopes[scope as usize]))
    }

    pub fn mark(&self) -> Mark {
        let Self { ops, sources, strings, scopes, searches, handlers, .. } = self;
        let functions = self.functions.len() + self.lambdas.len();
        Mark([functions, ops.len(), sources.len(), strings.len(), scopes.len(), searches.len(), handlers.len()])
    }

    /// Code that holds a function stays, since that may still be called.
    pub fn cut_back(&mut self, Mark([functions, ops, sources, strings, scopes, searches, handlers]): Mark) {
        if functions != self.functions.len() + self.lambdas.len() {
            return;
        }
        self.ops.truncate(ops);
        self.sites.truncate(ops);
        self.sources.truncate(sources);
        self.strings.truncate(strings);
        self.scopes.truncate(scopes);
        self.searches.truncate(searches);
        self.handlers.truncate(handlers);
    }
}
