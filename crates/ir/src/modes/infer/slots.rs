//! A number for each argument of each predicate.

use std::ops::Range;

use super::tails::{self, Pair, Pairs};
use crate::model::mode::Mode;
use crate::model::predicate::{PredId, Predicate, PredicateKind};
use crate::program::Program;

/// One argument of one predicate.
pub(super) type Slot = u32;

pub(super) struct Slots {
    /// Each predicate's first slot, and then the number of slots.
    starts: Vec<Slot>,
    traits: Vec<CalleeFacts>,
    declared: Vec<Option<Mode>>,
    pairs: Vec<Pairs>,
}

/// What a call site needs to know of its callee, kept close together.
#[derive(Clone, Copy)]
pub(super) struct CalleeFacts {
    is_grammar: bool,
    /// It is dynamic, or has only facts.
    pub is_table: bool,
    /// It has no clauses, can gain none, and has no modes.
    pub is_only_a_name: bool,
    pub never_succeeds: bool,
}

impl CalleeFacts {
    fn of(predicate: &Predicate) -> CalleeFacts {
        let (clauses, goals) = (&predicate.definition.clauses, &predicate.definition.goals);
        let has_clauses = predicate.dynamic || predicate.multifile || !clauses.is_empty();
        CalleeFacts {
            is_grammar: predicate.kind == PredicateKind::Grammar,
            is_table: predicate.dynamic || goals.is_empty() && clauses.len() > 1,
            is_only_a_name: !has_clauses && predicate.declarations.is_empty(),
            never_succeeds: predicate.never_succeeds,
        }
    }
}

impl Slots {
    pub fn new(program: &Program) -> Slots {
        let pairs = tails::find(program);
        let mut slots = Slots { starts: vec![0], traits: Vec::new(), declared: Vec::new(), pairs };
        for predicate in &program.predicates {
            let end = slots.declared.len() + predicate.arity as usize;
            let args = predicate.declarations.first().map_or(&[][..], |first| &first.args);
            slots.declared.extend(args.iter().map(|arg| arg.mode.definite()));
            slots.declared.resize(end, None);
            slots.starts.push(end as Slot);
            slots.traits.push(CalleeFacts::of(predicate));
        }
        slots
    }

    pub fn len(&self) -> usize {
        self.declared.len()
    }

    pub fn predicates(&self) -> usize {
        self.traits.len()
    }

    #[inline]
    pub fn of(&self, id: PredId) -> Range<Slot> {
        self.starts[id.index()]..self.starts[id.index() + 1]
    }

    #[inline]
    pub fn traits(&self, id: PredId) -> CalleeFacts {
        self.traits[id.index()]
    }

    #[inline]
    pub fn pairs(&self, id: PredId) -> &[Pair] {
        &self.pairs[id.index()]
    }

    /// The slots of a predicate, less a grammar rule's lists.
    #[inline]
    pub fn written(&self, id: PredId) -> Range<Slot> {
        let all = self.of(id);
        all.start..self.direction(id).unwrap_or(all.end)
    }

    /// A grammar rule's first list: an input if the rule parses, an output if it generates. The
    /// second list has the opposite mode, and gathers no evidence of its own.
    #[inline]
    pub fn direction(&self, id: PredId) -> Option<Slot> {
        self.traits(id).is_grammar.then(|| self.of(id).end - 2)
    }

    #[inline]
    pub fn declared(&self, slot: Slot) -> Option<Mode> {
        self.declared[slot as usize]
    }

    #[inline]
    pub fn is_open(&self, slot: Slot) -> bool {
        self.declared(slot).is_none()
    }

    pub fn any_open(&self) -> bool {
        self.declared.contains(&None)
    }
}
