//! What is known of each variable of a clause, with a trail to undo it.

use std::ops::{Index, IndexMut};

use hornflow_syntax::Symbol;
use smallvec::SmallVec;

use crate::model::flat::{Operand, Var, VariableInfo};
use crate::model::mode::Mode;
use crate::model::origin::IdxRange;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum State {
    Free,
    /// Bound in some branches only.
    Maybe,
    /// A forced goal may have bound it, so it can be read and also bound again.
    Loose,
    Bound,
}

/// What a delayed goal will do with a variable that is not bound yet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Claim {
    /// The goal would like it bound first.
    Awaited,
    /// The goal unifies it with a term, or needs it bound. Later goals must not treat it as fresh.
    Shaped,
    /// The goal will bind it, so later goals wait for that.
    Promised,
}

#[derive(Clone, Copy)]
pub(super) struct VarFacts {
    pub state: State,
    /// The variables that were unbound inside the term that it was bound to.
    pub holes: IdxRange,
    pub name: Option<Symbol>,
    pub occurrences: u32,
    /// The variable that its occurrences stand for at present. As a rule, itself.
    pub proxy: Var,
    pub claims: [bool; 3],
    /// An output or an earlier goal needs its value, so an `=` of two unbound variables binds it.
    pub wanted: bool,
    /// It was bound to a term with unbound parts. Then `Maybe` is enough for an output.
    pub is_skeleton: bool,
    /// It was unbound when a term or a call took it in, so it may be bound by another route.
    pub is_hole: bool,
    /// A goal asks whether it is bound.
    pub is_tested: bool,
    /// A scratch counter. Whoever uses it resets it to 0.
    pub tally: u32,
}

impl VarFacts {
    #[inline]
    fn new(proxy: Var, state: State, name: Option<Symbol>) -> VarFacts {
        VarFacts {
            state,
            holes: IdxRange::default(),
            name,
            occurrences: 0,
            proxy,
            claims: [false; 3],
            wanted: false,
            is_skeleton: false,
            is_hole: false,
            is_tested: false,
            tally: 0,
        }
    }

    #[inline]
    pub fn is_readable(&self) -> bool {
        self.state >= State::Loose
    }

    /// Nothing else in the clause could bind or read it.
    #[inline]
    pub fn is_void(&self) -> bool {
        self.occurrences == 1
    }

    #[inline]
    pub fn is(&self, claim: Claim) -> bool {
        self.claims[claim as usize]
    }
}

/// A variable with a state that it had or will have.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub var: Var,
    pub state: State,
    pub holes: IdxRange,
}

/// Bindings that have been undone.
pub(super) type Undone = SmallVec<[Binding; 16]>;

/// The clause's own variables come first, then the temporaries.
#[derive(Default)]
pub(super) struct Bindings {
    slots: Vec<VarFacts>,
    written: u32,
    /// Earlier states of the clause's own variables.
    pub trail: Vec<Binding>,
    pub holes: Vec<Var>,
    /// Those that are read before they are bound.
    pub opened: Vec<Var>,
}

#[derive(Clone, Copy)]
pub(super) struct Mark {
    slots: usize,
    pub trail: usize,
    holes: usize,
    opened: usize,
}

impl Bindings {
    pub fn start(&mut self, variables: u32) {
        self.slots.clear();
        self.trail.clear();
        self.holes.clear();
        self.opened.clear();
        self.written = variables;
        self.slots.extend((0..variables).map(|var| VarFacts::new(Var(var), State::Free, None)));
    }

    #[inline]
    pub fn count(&mut self, var: Var, name: Option<Symbol>) {
        let slot = &mut self[var];
        slot.occurrences += 1;
        if slot.occurrences == 1 {
            slot.name = name;
        }
    }

    #[inline]
    pub fn add(&mut self, state: State, name: Option<Symbol>) -> Var {
        let proxy = Var::new(self.slots.len());
        self.slots.push(VarFacts::new(proxy, state, name));
        proxy
    }

    /// A new variable, for an atom to bind.
    #[inline]
    pub fn temporary(&mut self) -> Var {
        self.add(State::Bound, None)
    }

    #[inline]
    pub fn bind(&mut self, var: Var) {
        self.set(Binding { var, state: State::Bound, holes: IdxRange::default() });
    }

    /// Lets a variable be read before it is bound, and bound after it is read.
    pub fn loosen(&mut self, var: Var) {
        self.set(Binding { var, state: State::Loose, holes: self[var].holes });
    }

    pub fn open(&mut self, var: Var) {
        (self[var].wanted, self[var].is_hole) = (true, true);
        self.opened.push(var);
    }

    #[inline]
    pub fn set(&mut self, binding: Binding) {
        let before = self.replace(binding);
        if binding.var.0 < self.written {
            self.trail.push(before);
        }
    }

    #[inline]
    fn replace(&mut self, Binding { var, state, holes }: Binding) -> Binding {
        let slot = &mut self[var];
        let (state, holes) =
            (std::mem::replace(&mut slot.state, state), std::mem::replace(&mut slot.holes, holes));
        Binding { var, state, holes }
    }

    /// Undoes the bindings since the trail had this length, and appends the last of each variable.
    pub fn undo(&mut self, trail: usize, last: &mut Undone) {
        let first = last.len();
        for index in (trail..self.trail.len()).rev() {
            let undone = self.replace(self.trail[index]);
            if std::mem::replace(&mut self[undone.var].tally, 1) == 0 {
                last.push(undone);
            }
        }
        self.trail.truncate(trail);
        last[first..].iter().for_each(|binding| self[binding.var].tally = 0);
    }

    /// Gives variables that were local to a goal new identities in it, so that later goals start afresh.
    pub fn rename(&mut self, locals: &[Binding], since: Mark, operands: &mut [Operand]) {
        for local in locals {
            if self[local.var].state == State::Free {
                self[local.var].proxy = self.add(State::Free, self[local.var].name);
            }
        }
        for operand in operands {
            *operand = Operand::new(self[operand.var()].proxy, operand.mode());
        }
        for opened in &mut self.opened[since.opened..] {
            *opened = self.slots[opened.index()].proxy;
        }
        locals.iter().for_each(|local| self[local.var].proxy = local.var);
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            slots: self.slots.len(),
            trail: self.trail.len(),
            holes: self.holes.len(),
            opened: self.opened.len(),
        }
    }

    pub fn roll_back(&mut self, to: Mark) {
        for index in (to.trail..self.trail.len()).rev() {
            self.replace(self.trail[index]);
        }
        self.trail.truncate(to.trail);
        self.slots.truncate(to.slots);
        self.holes.truncate(to.holes);
        self.opened.truncate(to.opened);
    }

    /// Ends the clause. The function numbers variables as it meets them, and lists each in `infos`.
    pub fn numbering<'b>(
        &'b mut self,
        infos: &'b mut Vec<VariableInfo>,
    ) -> impl FnMut(Var, Mode) -> Var + 'b {
        let first = infos.len();
        self.opened.sort_unstable();
        move |var, mode| {
            let slot = &mut self.slots[var.index()];
            if slot.tally == 0 {
                infos.push(VariableInfo {
                    name: slot.name,
                    open: self.opened.binary_search(&var).is_ok(),
                    is_bound: false,
                });
                slot.tally = (infos.len() - first) as u32;
            }
            infos[first + slot.tally as usize - 1].is_bound |= mode == Mode::Out;
            Var(slot.tally - 1)
        }
    }
}

impl Index<Var> for Bindings {
    type Output = VarFacts;

    #[inline]
    fn index(&self, var: Var) -> &VarFacts {
        &self.slots[var.index()]
    }
}

impl IndexMut<Var> for Bindings {
    #[inline]
    fn index_mut(&mut self, var: Var) -> &mut VarFacts {
        &mut self.slots[var.index()]
    }
}
