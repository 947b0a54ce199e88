//! Walks each clause from left to right, knowing of each variable where its value comes from.

mod call;
mod head;
mod unify;

use rayon::prelude::*;
use smallvec::SmallVec;

use super::clue::{Clue, Evidence};
use super::slots::{Slot, Slots};
use crate::definition::{Clause, Definition, Expr, Goal, GoalKind, Variable};
use crate::predicate::{PredId, Predicate};
use crate::program::Program;
use crate::project::Language;

/// How many predicates one task takes.
const BATCH: usize = 256;

/// The evidence about every argument that has no declared mode, in no order that means anything.
pub(super) fn evidence(program: &Program, slots: &Slots) -> Vec<Vec<Evidence>> {
    let batch = |(index, predicates): (usize, &[Predicate])| {
        let mut scratch = Scratch::default();
        for (offset, predicate) in predicates.iter().enumerate() {
            let id = PredId::new(index * BATCH + offset);
            let is_open = slots.of(id).any(|slot| slots.is_open(slot));
            if !is_open && predicate.language == Language::Mercury {
                continue;
            }
            let definition = &predicate.definition;
            let mut walk = Walk { program, slots, id, definition, stage: Stage::Body, scratch };
            // The columns of a table of ground facts serve any mode equally well.
            let heads_count = is_open && !is_ground_table(definition);
            walk.signature(predicate, heads_count);
            let says_something = |clause: &&Clause| heads_count || !is_true(&clause.body);
            definition.clauses.iter().filter(says_something).for_each(|clause| walk.clause(clause));
            scratch = walk.scratch;
        }
        scratch.evidence
    };
    program.predicates.par_chunks(BATCH).enumerate().map(batch).collect()
}

fn is_ground_table(definition: &Definition) -> bool {
    let is_ground = |clause: &Clause| definition.exprs(clause.head).iter().all(|arg| arg.ground);
    let clauses = &definition.clauses;
    clauses.len() > 1 && clauses.iter().all(|clause| is_true(&clause.body) && is_ground(clause))
}

fn is_true(goal: &Goal) -> bool {
    goal.kind == GoalKind::And && goal.children.len == 0
}

/// The argument of the head that a variable stands in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Origin {
    slot: Slot,
    /// It is only a part of that argument.
    part: bool,
}

/// What is known of a variable at one point of its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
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

/// Where a goal stands in its clause.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Before the clause's cut, or in a condition.
    Guard,
    Body,
    /// It is the last of several.
    Last,
}

/// What outlives one predicate.
#[derive(Default)]
struct Scratch {
    evidence: Vec<Evidence>,
    states: Vec<State>,
    /// Each change of a state, with the state before it.
    trail: Vec<(Variable, State)>,
    /// What the finished branches of the open disjunctions changed.
    changes: Vec<(Variable, State)>,
    occurrences: Vec<(Variable, Origin)>,
    functors: Vec<u64>,
    /// For each argument, whether some head has a compound term there.
    has_pattern: Vec<bool>,
}

struct Walk<'a> {
    program: &'a Program,
    slots: &'a Slots,
    id: PredId,
    definition: &'a Definition,
    stage: Stage,
    scratch: Scratch,
}

type Variables = SmallVec<[Variable; 16]>;

impl Walk<'_> {
    fn clause(&mut self, clause: &Clause) {
        self.scratch.trail.clear();
        self.scratch.states.clear();
        self.scratch.states.resize(clause.variables as usize, State::Fresh);
        let goals = match clause.body.kind {
            GoalKind::And => self.definition.goals(clause.body.children),
            _ => std::slice::from_ref(&clause.body),
        };
        let cut = goals.iter().position(|goal| goal.kind == GoalKind::Cut);
        self.head(clause, cut.map(|index| &goals[index]));
        let mut succeeds = true;
        for (index, goal) in goals.iter().enumerate() {
            self.stage = match cut {
                Some(cut) if index < cut => Stage::Guard,
                _ if index > 0 && index + 1 == goals.len() => Stage::Last,
                _ => Stage::Body,
            };
            succeeds &= self.goal(goal);
        }
        // A clause that fails owes no outputs.
        if !succeeds {
            return;
        }
        self.tails();
        for index in 0..self.scratch.states.len() {
            if let State::Waiting { origin, seen } = self.scratch.states[index] {
                self.note(origin, if seen { Clue::UnusedInBranch } else { Clue::Unused });
            }
        }
    }

    /// False if the goal cannot succeed.
    fn goal(&mut self, goal: &Goal) -> bool {
        let (args, children) =
            (self.definition.exprs(goal.args), self.definition.goals(goal.children));
        match goal.kind {
            GoalKind::And | GoalKind::Wrap(_) => return self.all(children),
            GoalKind::Or => {
                return self.branches(children.len(), |this, index| this.goal(&children[index]));
            }
            GoalKind::IfThenElse => {
                return self.branches(2, |this, index| match index {
                    0 => this.condition(&children[0]) & this.goal(&children[1]),
                    _ => this.goal(&children[2]),
                });
            }
            GoalKind::Call(callee) => return self.call(callee, args),
            GoalKind::Not | GoalKind::Scope(_) => self.enclosed(children, args),
            GoalKind::Unify(_) => self.unify(&args[0], &args[1]),
            GoalKind::Element(_) => self.element(&args[0], &args[1]),
            GoalKind::Closure { supplied } => {
                let passed = self.definition.exprs(children[0].args);
                for variable in
                    self.variables(&passed[passed.len().saturating_sub(supplied.into())..])
                {
                    self.set(variable, State::Supplied);
                }
                self.all(children);
            }
            GoalKind::Receive => self.touch(args),
            GoalKind::Cut => {}
        }
        true
    }

    fn all(&mut self, goals: &[Goal]) -> bool {
        goals.iter().fold(true, |succeeds, goal| self.goal(goal) & succeeds)
    }

    fn condition(&mut self, goal: &Goal) -> bool {
        let outer = std::mem::replace(&mut self.stage, Stage::Guard);
        let succeeds = self.goal(goal);
        self.stage = outer;
        succeeds
    }

    /// Walks each branch from the same states, and joins what those that can succeed leave.
    fn branches(&mut self, count: usize, mut branch: impl FnMut(&mut Self, usize) -> bool) -> bool {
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
    fn enclosed(&mut self, goals: &[Goal], kept: &[Expr]) {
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
    fn touch(&mut self, args: &[Expr]) {
        for arg in args {
            self.definition.each_variable(arg, &mut |variable, _| match self.state(variable) {
                State::Fresh | State::Supplied => self.set(variable, State::Bound),
                State::Waiting { origin, .. } => self.set(variable, State::Used(origin)),
                State::Shared { .. } => self.set(variable, State::Shared { used: true }),
                _ => {}
            });
        }
    }

    /// Calls `visit` for each variable of `term` that waits on the head, and notes those that no longer do.
    fn first_uses(&mut self, term: &Expr, mut visit: impl FnMut(&mut Self, Origin)) {
        self.definition.each_variable(term, &mut |variable, _| match self.state(variable) {
            State::Waiting { origin, .. } => visit(self, origin),
            State::Used(origin) => self.note(origin, Clue::UsedAgain),
            _ => {}
        });
    }

    fn variables(&self, args: &[Expr]) -> Variables {
        let mut found = Variables::new();
        for arg in args {
            self.definition.each_variable(arg, &mut |variable, _| found.push(variable));
        }
        found
    }

    fn has(&self, term: &Expr, wanted: impl Fn(State) -> bool) -> bool {
        let mut found = false;
        self.definition
            .each_variable(term, &mut |variable, _| found |= wanted(self.state(variable)));
        found
    }

    #[inline]
    fn state(&self, variable: Variable) -> State {
        self.scratch.states[variable.index()]
    }

    /// None for a term that is no variable.
    #[inline]
    fn state_of(&self, term: &Expr) -> Option<State> {
        term.variable().map(|variable| self.state(variable))
    }

    #[inline]
    fn set(&mut self, variable: Variable, state: State) {
        let before = std::mem::replace(&mut self.scratch.states[variable.index()], state);
        if before != state {
            self.scratch.trail.push((variable, before));
        }
    }

    #[inline]
    fn note(&mut self, about: Origin, clue: Clue) {
        self.link(about, clue, about.slot);
    }

    /// Notes a clue whose weight depends on the mode of `source`.
    #[inline]
    fn link(&mut self, about: Origin, clue: Clue, source: Slot) {
        if self.slots.is_open(about.slot) {
            self.scratch.evidence.push(Evidence {
                target: about.slot,
                source,
                clue,
                part: about.part,
            });
        }
    }
}

fn whole(slot: Slot) -> Origin {
    Origin { slot, part: false }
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
