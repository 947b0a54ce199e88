//! A number for each argument of each predicate.

use std::ops::Range;

use crate::mode::{ArgMode, Mode};
use crate::predicate::{PredId, PredicateKind};
use crate::program::Program;

/// One argument of one predicate.
pub(super) type Slot = u32;

pub(super) struct Slots {
    /// Each predicate's first slot, and then the number of slots.
    starts: Vec<Slot>,
    is_grammar: Vec<bool>,
    declared: Vec<Option<Mode>>,
}

impl Slots {
    pub fn new(program: &Program) -> Slots {
        let mut slots = Slots { starts: vec![0], is_grammar: Vec::new(), declared: Vec::new() };
        for predicate in &program.predicates {
            let end = slots.declared.len() + predicate.arity as usize;
            let args = predicate.declarations.first().map_or(&[][..], |first| &first.args);
            slots.declared.extend(args.iter().map(|arg| match arg.mode {
                ArgMode::In | ArgMode::Inspected => Some(Mode::In),
                ArgMode::Out => Some(Mode::Out),
                ArgMode::Either => None,
            }));
            slots.declared.resize(end, None);
            slots.starts.push(end as Slot);
            slots.is_grammar.push(predicate.kind == PredicateKind::Grammar);
        }
        slots
    }

    pub fn len(&self) -> usize {
        self.declared.len()
    }

    pub fn predicates(&self) -> usize {
        self.is_grammar.len()
    }

    #[inline]
    pub fn of(&self, id: PredId) -> Range<Slot> {
        self.starts[id.index()]..self.starts[id.index() + 1]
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
        self.is_grammar[id.index()].then(|| self.of(id).end - 2)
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
