//! Disjunctions, negations and the other goals that hold goals.

use std::iter;

use super::bindings::{Binding, Claim, State, Undone};
use super::code::output;
use super::schedule::{Block, Outcome, Wait};
use super::{Flattener, ids, lists_variables_again};
use crate::model::definition::{Goal, GoalKind, Unification};
use crate::model::flat::{Op, Step, Var};
use crate::source::project::Language;

/// What the branches of a disjunction have bound so far.
#[derive(Default)]
struct Exits {
    bindings: Undone,
    /// The number of branches that can succeed.
    branches: usize,
    block: Option<Block>,
}

impl<'a> Flattener<'a> {
    /// Flattens a goal. If it is blocked, the caller rolls back what it has done.
    pub(super) fn goal(&mut self, goal: &'a Goal, forced: bool) -> Outcome {
        self.fuel = self.fuel.saturating_sub(1);
        let children = self.definition.goals(goal.children);
        match goal.kind {
            GoalKind::Call(callee) => self.call(callee, goal, forced),
            GoalKind::Unify(Unification::Any) => self.unify(goal, forced),
            GoalKind::Unify(form) => self.unify_as(form, goal, forced),
            GoalKind::Element(walker) => self.element(walker, goal, forced),
            GoalKind::And | GoalKind::Wrap(_) => self.conjunction(goal, None, forced),
            GoalKind::Cut => {
                self.at.code.steps.push(Step::Cut);
                Ok(())
            }
            GoalKind::Or if children.is_empty() => {
                self.at.code.steps.push(Step::Fail);
                self.reachable = false;
                Ok(())
            }
            GoalKind::Or => {
                let openings = iter::once(Some(Step::Or)).chain(iter::repeat(None));
                self.branches(openings.zip(children).map(|(step, one)| (step, one, None)), forced)
            }
            GoalKind::IfThenElse => self.if_then_else(goal, forced),
            GoalKind::Not => {
                self.at.code.steps.push(Step::Not);
                self.scope(goal, forced)?;
                self.at.code.steps.push(Step::End);
                Ok(())
            }
            GoalKind::Scope(_) => self.scope(goal, forced),
            GoalKind::Closure { supplied } => {
                self.closure_call(goal, &children[0], supplied, forced)
            }
            GoalKind::Receive => {
                self.receive(&ids(goal.args).collect::<Vec<_>>(), |this, results| {
                    this.at.code.atom(
                        Op::Receive,
                        results.iter().map(|result| output(result.holder)),
                        goal.span,
                    );
                });
                Ok(())
            }
        }
    }

    /// Takes a chain of `else if` as one choice, so that what its branches bind is joined once.
    fn if_then_else(&mut self, goal: &'a Goal, forced: bool) -> Outcome {
        let definition = self.definition;
        let parts = |goal: &Goal| {
            (goal.kind == GoalKind::IfThenElse).then(|| definition.goals(goal.children))
        };
        let chain = iter::successors(Some(goal), |goal| Some(&parts(goal)?[2]));
        let arm = |goal| match parts(goal) {
            Some(parts) => (Some(Step::If), &parts[0], Some(&parts[1])),
            None => (None, goal, None),
        };
        self.branches(chain.map(arm), forced)
    }

    /// Every branch is tried even when one is blocked, to learn all that the whole waits for.
    /// A branch may open a bracket, which stays open to the end.
    fn branches(
        &mut self,
        branches: impl Iterator<Item = (Option<Step>, &'a Goal, Option<&'a Goal>)>,
        forced: bool,
    ) -> Outcome {
        let (trail, reachable) = (self.at.bindings.trail.len(), self.reachable);
        let (mut exits, mut is_alive, mut has_died) = (Exits::default(), false, false);
        let (mut brackets, mut is_committed) = (0, false);
        for (opening, first, then) in branches {
            self.at.code.steps.extend((brackets > 0).then_some(Step::Else));
            self.at.code.steps.extend(opening);
            brackets += usize::from(opening.is_some());
            // Mercury checks no modes in code that cannot be reached.
            self.reachable = reachable || self.language != Language::Mercury;
            let start = self.checkpoint();
            if is_committed {
                self.die();
            }
            is_committed |= then.is_some() && self.surely_succeeds(first);
            if let Err(block) = self.conjunction(first, then, forced) {
                exits.block = Some(self.combine(exits.block, block));
            }
            is_alive |= !self.is_dead && self.reachable;
            has_died |= self.is_dead;
            self.bury(start);
            let before = exits.bindings.len();
            self.at.bindings.undo(trail, &mut exits.bindings);
            if self.reachable {
                exits.branches += 1;
            } else {
                exits.bindings.truncate(before);
            }
        }
        if let Some(block) = exits.block {
            return Err(block);
        }
        self.at.code.steps.extend(iter::repeat_n(Step::End, brackets));
        self.reachable = reachable && exits.branches > 0;
        self.is_dead |= has_died && !is_alive;
        exits.bindings.sort_by_key(|binding| binding.var);
        for same in exits.bindings.chunk_by(|one, other| one.var == other.var) {
            let before =
                (same.len() < exits.branches).then_some(self.at.bindings[same[0].var].state);
            let least =
                same.iter().map(|binding| binding.state).chain(before).min().unwrap_or(State::Free);
            let holey = same.iter().find(|binding| binding.holes.len > 0).unwrap_or(&same[0]);
            self.at.bindings.set(Binding { state: least.max(State::Maybe), ..*holey });
        }
        Ok(())
    }

    /// Runs the one child. Of what it binds, only the variables in the goal's terms stay bound.
    fn scope(&mut self, goal: &'a Goal, forced: bool) -> Outcome {
        let start = self.checkpoint();
        let child = &self.definition.goals(goal.children)[0];
        self.conjunction(child, None, forced)?;
        let succeeds = std::mem::replace(&mut self.reachable, start.reachable);
        if std::mem::replace(&mut self.is_dead, start.is_dead) {
            self.forgive(start);
        }
        let mut locals = Undone::new();
        self.at.bindings.undo(start.bindings.trail, &mut locals);
        ids(goal.args)
            .for_each(|term| self.each_var(term, |this, var, _| this.at.bindings[var].tally = 1));
        locals.retain(|&mut binding| {
            let is_kept = self.at.bindings[binding.var].tally > 0;
            if is_kept {
                self.at.bindings.set(binding);
            }
            !is_kept
        });
        for term in ids(goal.args) {
            self.each_var(term, |this, var, _| {
                this.at.bindings[var].tally = 0;
                if !succeeds && !this.at.bindings[var].is_readable() {
                    this.at.bindings.loosen(var);
                }
            });
        }
        if !locals.is_empty() {
            if self.language == Language::Mercury
                && !forced
                && self.wait_for_outsiders(&[child], &locals)
            {
                return Err(Block::UnusualMode);
            }
            self.at.bindings.rename(
                &locals,
                start.bindings,
                &mut self.at.code.operands[start.code.operands..],
            );
        }
        Ok(())
    }

    /// In Mercury a negation, lambda or condition cannot bind a variable that occurs outside it: it waits.
    pub(super) fn wait_for_outsiders(&mut self, goals: &[&'a Goal], bound: &[Binding]) -> bool {
        let mut inside = Vec::new();
        let mut note_variables = |goal: &Goal| {
            for term in
                self.definition.exprs(goal.args).iter().filter(|_| !lists_variables_again(goal))
            {
                self.definition
                    .each_variable(term, &mut |variable, _| inside.push(Var(variable.0)));
            }
        };
        goals.iter().for_each(|goal| self.definition.each_goal(goal, &mut note_variables));
        self.fuel = self.fuel.saturating_sub(inside.len());
        inside.iter().for_each(|&var| self.at.bindings[var].tally += 1);
        let before = self.at.waits.len();
        for &Binding { var, .. } in bound {
            let slot = &self.at.bindings[var];
            self.at.waits.extend(
                (slot.tally < slot.occurrences).then_some(Wait { var, claim: Claim::Awaited }),
            );
        }
        inside.iter().for_each(|&var| self.at.bindings[var].tally = 0);
        self.at.waits.len() > before
    }
}
