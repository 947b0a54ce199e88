//! What is known of each variable, and how branches and scopes join it.

use smallvec::SmallVec;

use super::{Scratch, Variables, Walk};
use crate::model::definition::{Expr, Goal, Variable};
use crate::modes::infer::clue::Clue;
use crate::modes::infer::slots::Slot;

/// The argument of the head that a variable stands in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Origin {
    pub slot: Slot,
    /// It is only a part of that argument.
    pub part: bool,
}

/// What is known of a variable at one point of its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// It has not occurred yet.
    Fresh,
    Bound,
    /// It is bound exactly if its argument is an input. Another branch may have `seen` it.
    Waiting {
        origin: Origin,
        seen: bool,
    },
    /// It came from the head, and a goal has read or bound it since.
    Used(Origin),
    /// It stands in several arguments of the head.
    Shared {
        used: bool,
    },
    /// One of the lists that a grammar rule threads through its body.
    Thread,
    /// A meta-predicate supplies it, bound or not.
    Supplied,
}

impl Walk<'_> {
    /// Walks each branch from the same states, and joins what those that can succeed leave.
    pub(super) fn branches(
        &mut self,
        count: usize,
        mut branch: impl FnMut(&mut Self, usize) -> bool,
    ) -> bool {
        let (mark, start) = (self.scratch.trail.len(), self.scratch.changes.len());
        let mut succeeding = 0;
        for index in 0..count {
            let succeeds = branch(self, index);
            succeeding += usize::from(succeeds);
            let Scratch { states, trail, changes, .. } = &mut self.scratch;
            for (variable, before) in first_changes(trail, mark) {
                let after = std::mem::replace(&mut states[variable.index()], before);
                changes.extend(succeeds.then_some((variable, after)));
            }
        }
        let mut changes = std::mem::take(&mut self.scratch.changes);
        changes[start..].sort_by_key(|&(variable, _)| variable);
        for group in changes[start..].chunk_by(|one, other| one.0 == other.0) {
            let (variable, first) = group[0];
            let agree = group.len() == succeeding && group.iter().all(|change| change.1 == first);
            let joined = match self.state(variable) {
                _ if agree => first,
                State::Waiting { origin, .. } => State::Waiting { origin, seen: true },
                _ => State::Bound,
            };
            self.set(variable, joined);
        }
        changes.truncate(start);
        self.scratch.changes = changes;
        succeeding > 0
    }

    /// Walks goals that bind only the variables of `kept`.
    pub(super) fn enclosed(&mut self, goals: &[Goal], kept: &[Expr]) {
        let mark = self.scratch.trail.len();
        self.all(goals);
        let mut kept = self.variables(kept);
        kept.sort_unstable();
        for (variable, before) in first_changes(&mut self.scratch.trail, mark) {
            let mut after = std::mem::replace(&mut self.scratch.states[variable.index()], before);
            match before {
                _ if kept.binary_search(&variable).is_ok() => {}
                State::Waiting { origin, .. } => self.note(origin, Clue::Enclosed),
                _ => after = before,
            }
            self.set(variable, after);
        }
    }

    /// Marks the variables of a goal's arguments as bound by it.
    pub(super) fn touch(&mut self, args: &[Expr]) {
        args.iter().for_each(|arg| self.touch_but_fresh(arg, State::Bound));
    }

    /// As [`Self::touch`], for a goal that binds nothing in `term`.
    pub(super) fn only_look_at(&mut self, term: &Expr) {
        self.touch_but_fresh(term, State::Fresh);
    }

    /// As [`Self::touch`], but what is fresh gets the state `instead`.
    #[inline]
    pub(super) fn touch_but_fresh(&mut self, term: &Expr, instead: State) {
        self.each_variable(term, |this, variable| match this.state(variable) {
            state if state == instead => {}
            State::Fresh => this.set(variable, instead),
            State::Supplied => this.set(variable, State::Bound),
            State::Waiting { origin, .. } => this.set(variable, State::Used(origin)),
            State::Shared { .. } => this.set(variable, State::Shared { used: true }),
            State::Bound | State::Used(_) | State::Thread => {}
        });
    }

    #[inline(always)]
    fn each_variable(&mut self, term: &Expr, mut visit: impl FnMut(&mut Self, Variable)) {
        self.definition.each_variable(term, &mut |variable, _| visit(self, variable));
    }

    /// Calls `visit` for each variable of `term` that waits on the head, and notes those that no longer do.
    pub(super) fn first_uses(&mut self, term: &Expr, mut visit: impl FnMut(&mut Self, Origin)) {
        self.each_variable(term, |this, variable| match this.state(variable) {
            State::Waiting { origin, .. } => visit(this, origin),
            State::Used(origin) => this.note(origin, Clue::UsedAgain),
            _ => {}
        });
    }

    pub(super) fn variables(&self, args: &[Expr]) -> Variables {
        let mut found = Variables::new();
        for arg in args {
            self.definition.each_variable(arg, &mut |variable, _| found.push(variable));
        }
        found
    }

    pub(super) fn has(&self, term: &Expr, wanted: impl Fn(State) -> bool) -> bool {
        let mut found = false;
        self.definition
            .each_variable(term, &mut |variable, _| found |= wanted(self.state(variable)));
        found
    }

    #[inline]
    pub(super) fn state(&self, variable: Variable) -> State {
        self.scratch.states[variable.index()]
    }

    /// None for a term that is no variable.
    #[inline]
    pub(super) fn state_of(&self, term: &Expr) -> Option<State> {
        term.variable().map(|variable| self.state(variable))
    }

    #[inline]
    pub(super) fn set(&mut self, variable: Variable, state: State) {
        let before = std::mem::replace(&mut self.scratch.states[variable.index()], state);
        if before != state {
            self.scratch.trail.push((variable, before));
        }
    }
}

/// Cuts the trail back to `mark`, and gives each variable on it once, with the state that it had there.
fn first_changes(
    trail: &mut Vec<(Variable, State)>,
    mark: usize,
) -> SmallVec<[(Variable, State); 16]> {
    let mut changes: SmallVec<_> = trail.drain(mark..).collect();
    changes.sort_by_key(|&(variable, _)| variable);
    changes.dedup_by_key(|&mut (variable, _)| variable);
    changes
}
