//! Walks each clause from left to right, knowing of each variable where its value comes from.

mod call;
mod head;
mod state;
mod unify;

use rayon::prelude::*;
use smallvec::SmallVec;

use self::state::{Origin, State};
use super::clue::{Clue, NotedClue};
use super::slots::{Slot, Slots};
use crate::model::definition::{Clause, Definition, Goal, GoalKind, Variable};
use crate::model::predicate::{PredId, Predicate};
use crate::program::Program;
use crate::source::project::Language;

/// How many predicates one task takes.
const BATCH: usize = 256;

/// The evidence about every argument that has no declared mode, in no order that means anything.
pub(super) fn evidence(program: &Program, slots: &Slots) -> Vec<Vec<NotedClue>> {
    let batch = |(index, predicates): (usize, &[Predicate])| {
        let mut scratch = Scratch::default();
        for (offset, predicate) in predicates.iter().enumerate() {
            let id = PredId::new(index * BATCH + offset);
            program.prefetch_after(id);
            let is_open = slots.of(id).any(|slot| slots.is_open(slot));
            if !is_open && predicate.language == Language::Mercury {
                continue;
            }
            let definition = &predicate.definition;
            let mut walk = Walk { slots, id, definition, stage: Stage::Body, scratch };
            // The columns of a table of ground facts serve any mode equally well.
            let heads_count = is_open && !is_ground_table(definition);
            walk.signature(predicate, heads_count);
            let says_something = |clause: &&Clause| heads_count || !clause.is_fact();
            definition.clauses.iter().filter(says_something).for_each(|clause| walk.clause(clause));
            scratch = walk.scratch;
        }
        scratch.evidence
    };
    program.predicates.par_chunks(BATCH).enumerate().with_max_len(1).map(batch).collect()
}

fn is_ground_table(definition: &Definition) -> bool {
    let clauses = &definition.clauses;
    clauses.len() > 1 && clauses.iter().all(|clause| definition.is_ground_fact(clause))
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

/// The clues found so far, and the buffers that are reused from one predicate to the next.
#[derive(Default)]
struct Scratch {
    evidence: Vec<NotedClue>,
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
        // A clause that fails need not bind its outputs, so what it leaves unused is no clue.
        if !succeeds {
            return;
        }
        self.shared_variables();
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
            GoalKind::IfThenElse => return self.if_then_else(goal),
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

    /// Takes a chain of `else if` as one choice, so that its states are joined once.
    fn if_then_else(&mut self, goal: &Goal) -> bool {
        let mut arms = SmallVec::<[&[Goal]; 8]>::new();
        let mut last = goal;
        while last.kind == GoalKind::IfThenElse {
            let parts = self.definition.goals(last.children);
            arms.push(parts);
            last = &parts[2];
        }
        self.branches(arms.len() + 1, |this, index| match arms.get(index) {
            Some(parts) => this.condition(&parts[0]) & this.goal(&parts[1]),
            None => this.goal(last),
        })
    }

    fn condition(&mut self, goal: &Goal) -> bool {
        let outer = std::mem::replace(&mut self.stage, Stage::Guard);
        let succeeds = self.goal(goal);
        self.stage = outer;
        succeeds
    }

    #[inline]
    fn note(&mut self, about: Origin, clue: Clue) {
        self.link(about, clue, about.slot);
    }

    /// Notes a clue whose weight depends on the mode of `source`.
    #[inline]
    fn link(&mut self, about: Origin, clue: Clue, source: Slot) {
        if self.slots.is_open(about.slot) {
            self.scratch.evidence.push(NotedClue {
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
