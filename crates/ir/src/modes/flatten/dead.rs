//! Branches and clauses that a type test rules out in this mode.

use super::bindings::State;
use super::{Checkpoint, ExprId, Flattener};
use crate::builtins::{Builtin, Trait};
use crate::model::definition::{Callee, Clause, Expr, Goal, GoalKind};
use crate::model::origin::IdxRange;

impl Flattener<'_> {
    /// Whether a test is sure to succeed or to fail, as it is on a variable that is surely unbound.
    pub(super) fn verdict(&self, row: &Builtin, term: ExprId) -> Option<bool> {
        let succeeds = row.is(Trait::ExpectsUnbound);
        if !self.runs_in_order || !succeeds && !row.is(Trait::RejectsUnbound) {
            return None;
        }
        let slot = &self.at.bindings[self.var(self.expr(term))?];
        let is_unbound = slot.state == State::Free && !slot.is_hole && slot.claims == [false; 3];
        is_unbound.then_some(succeeds)
    }

    pub(super) fn surely_succeeds(&self, goal: &Goal) -> bool {
        let GoalKind::Call(Callee::Builtin(id)) = goal.kind else { return false };
        goal.args.len == 1 && self.verdict(id.get(), goal.args.start) == Some(true)
    }

    /// Whether a clause that has just been entered always reaches a cut, so that no later one runs.
    pub(super) fn surely_commits(&self, clause: &Clause) -> bool {
        let [test, cut, ..] = self.definition.goals(clause.body.children) else { return false };
        if clause.body.kind != GoalKind::And || cut.kind != GoalKind::Cut {
            return false;
        }
        self.surely_succeeds(test) && {
            let head = self.definition.exprs(clause.head);
            let mut variables: Vec<_> = head.iter().filter_map(Expr::variable).collect();
            variables.sort_unstable();
            variables.dedup();
            variables.len() == head.len()
        }
    }

    pub(super) fn die(&mut self) {
        (self.is_dead, self.reachable) = (true, false);
    }

    /// Ends a branch or a clause. If it has died since `start`, it has no faults and no flows.
    pub(super) fn bury(&mut self, start: Checkpoint) {
        if std::mem::replace(&mut self.is_dead, start.is_dead) && !start.is_dead {
            self.forgive(start);
            self.at.dead.truncate(start.dead);
            self.at.dead.push(IdxRange::between(start.code.atoms, self.at.code.atoms.len()));
        }
    }

    /// Forgets the faults since `start`.
    pub(super) fn forgive(&mut self, start: Checkpoint) {
        self.at.faults.truncate(start.faults);
        let later = self.at.notes.split_off(start.notes).into_iter();
        self.at.notes.extend(later.filter(|note| !note.is_fault()));
    }
}
