//! Which variable a name means.
//!
//! A parameter or a `local` that has surely been made is a slot. Any other name means the first variable of that name
//! that exists when it is used, so it becomes a search among the slots that could hold it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Address, Code, Op, Scope, ScopeKind, Search, Slot, Symbol, Variable};

pub struct Scopes {
    /// The scopes of this piece of code that are open, each with the variables that surely exist by now.
    open: Vec<(u32, FxHashSet<Symbol>)>,
    /// Searches to complete once every scope is known, each with the scope that it starts from.
    pending: Vec<(u32, u32)>,
    next_slot: Slot,
    parameters: u32,
    at_top_level: bool,
    calls_eval: bool,
    /// For a nameless function, the scope in which it is written, and so on for the functions around that.
    makers: Vec<u32>,
    /// The slots for its copies of their variables.
    pub captures: FxHashMap<Symbol, Slot>,
}

impl Scopes {
    fn new(code: &mut Code, kind: ScopeKind, parent: Option<u32>) -> Self {
        code.scopes.push(Scope { kind, parent, slots: Default::default() });
        let root = code.scopes.len() as u32 - 1;
        let at_top_level = code.scopes_from(root).any(|(_, scope)| scope.kind == ScopeKind::Program);
        let open = vec![(root, Default::default())];
        Self {
            open,
            pending: Vec::new(),
            next_slot: 0,
            parameters: 0,
            at_top_level,
            calls_eval: false,
            makers: Vec::new(),
            captures: FxHashMap::default(),
        }
    }

    pub fn of_program(code: &mut Code) -> Self {
        Self::new(code, ScopeKind::Program, None)
    }

    pub fn of_function(code: &mut Code, parameters: &[String]) -> Self {
        let mut scopes = Self { parameters: parameters.len() as u32, ..Self::new(code, ScopeKind::Function, None) };
        for parameter in parameters {
            let (name, slot) = (code.symbol(parameter), scopes.new_slot());
            code.scopes[scopes.current() as usize].slots.insert(name, slot);
        }
        scopes
    }

    /// For a nameless function that is written here.
    pub fn of_lambda(&self, code: &mut Code, parameters: &[String]) -> Self {
        Self { makers: [&self.makers[..], &[self.current()]].concat(), ..Self::of_function(code, parameters) }
    }

    /// The slots so far that could hold this name, from the inside out. It copies a maker's variable when first asked.
    pub fn slots_of(&mut self, code: &mut Code, name: Symbol) -> Vec<Slot> {
        let root = self.open[0].0;
        let mut outside = self.makers.iter().flat_map(|&maker| code.scopes_from(maker));
        let is_outside = outside.any(|(_, scope)| scope.slots.contains_key(&name));
        drop(outside);
        if is_outside && !code.scopes[root as usize].slots.contains_key(&name) {
            let slot = self.slot_in(code, root, name);
            self.captures.insert(name, slot);
        }
        code.scopes_from(self.current()).filter_map(|(_, scope)| scope.slots.get(&name).copied()).collect()
    }

    pub fn is_copy(&mut self, code: &mut Code, name: &str) -> bool {
        let name = code.symbol(name);
        let is_only_slot = self.slots_of(code, name).len() == 1;
        is_only_slot && self.captures.contains_key(&name) && !self.open[0].1.contains(&name)
    }

    /// For the text of an `eval` that is called in the scope `parent`.
    pub fn within(code: &mut Code, parent: u32, first_slot: Slot) -> Self {
        Self { next_slot: first_slot, ..Self::new(code, ScopeKind::Block, Some(parent)) }
    }

    pub fn current(&self) -> u32 {
        self.open[self.open.len() - 1].0
    }

    pub fn open(&mut self, code: &mut Code, kind: ScopeKind) -> u32 {
        code.scopes.push(Scope { kind, parent: Some(self.current()), slots: Default::default() });
        self.open.push((code.scopes.len() as u32 - 1, Default::default()));
        self.current()
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn new_slot(&mut self) -> Slot {
        self.next_slot += 1;
        self.next_slot - 1
    }

    fn slot_in(&mut self, code: &mut Code, scope: u32, name: Symbol) -> Slot {
        *code.scopes[scope as usize].slots.entry(name).or_insert_with(|| self.new_slot())
    }

    /// The variable of a `local`. Outside any block that is the global.
    pub fn declare(&mut self, code: &mut Code, name: &str) -> Variable {
        let (name, scope) = (code.symbol(name), self.current());
        match code.scopes[scope as usize].kind {
            ScopeKind::Program => Variable::Global(name),
            _ => Variable::Local(self.slot_in(code, scope, name)),
        }
    }

    pub fn note_made(&mut self, name: Symbol) {
        self.open.last_mut().into_iter().for_each(|(_, made)| _ = made.insert(name));
    }

    pub fn note_eval(&mut self) {
        self.calls_eval = true;
    }

    /// `may_make` is for a plain assignment, which makes the variable if there is none.
    pub fn variable(&mut self, code: &mut Code, name: &str, may_make: bool) -> Variable {
        let name = code.symbol(name);
        if !self.makers.is_empty() {
            self.slots_of(code, name);
        }
        let slot_of = |scope: u32| code.scopes[scope as usize].slots.get(&name).copied();
        let innermost = self.open.iter().rev().find_map(|(scope, made)| Some((slot_of(*scope)?, made.contains(&name))));
        if let Some((slot, true)) = innermost {
            return Variable::Local(slot);
        }
        let home = (may_make && !self.at_top_level).then(|| self.home(code, name));
        Variable::Search(self.search(code, name, home))
    }

    pub fn search(&mut self, code: &mut Code, name: Symbol, home: Option<Slot>) -> u32 {
        code.searches.push(Search { slots: Vec::new(), name, home });
        let search = code.searches.len() as u32 - 1;
        self.pending.push((search, self.current()));
        search
    }

    fn home(&mut self, code: &mut Code, name: Symbol) -> Slot {
        let root = self.open[0].0;
        let owners = code.scopes_from(self.current()).filter(|(_, scope)| scope.kind != ScopeKind::Block);
        // The scopes around an `eval` are complete, so it can use their slots but not add to them.
        let owner = owners.into_iter().find(|(index, scope)| *index >= root || scope.slots.contains_key(&name));
        let owner = owner.map_or(root, |(index, _)| index);
        self.slot_in(code, owner, name)
    }

    /// Completes the searches of the code from `entry` on. Gives the numbers of parameters and of slots.
    pub fn finish(&mut self, code: &mut Code, entry: Address) -> (u32, u32) {
        for (search, scope) in std::mem::take(&mut self.pending) {
            let name = code.searches[search as usize].name;
            if self.calls_eval && !self.at_top_level {
                // The `eval` may be what makes this variable.
                self.slot_in(code, self.open[0].0, name);
            }
            let slots = code.scopes_from(scope).filter_map(|(_, scope)| scope.slots.get(&name).copied()).collect();
            code.searches[search as usize].slots = slots;
        }
        for op in &mut code.ops[entry as usize..] {
            if let Op::Load(variable) | Op::Store(variable) | Op::Update(_, variable) | Op::Step(_, variable) = op
                && let Variable::Search(search) = *variable
                && code.searches[search as usize].slots.is_empty()
            {
                *variable = Variable::Global(code.searches[search as usize].name);
            }
        }
        (self.parameters, self.next_slot)
    }
}
