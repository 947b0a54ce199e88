//! Finds the predicates that always fail or throw, so that a branch that calls one owes no outputs.

use rayon::prelude::*;

use crate::definition::{Callee, Definition, Goal, GoalKind};
use crate::predicate::Predicate;
use crate::project::Language;

/// How many wrappers deep a `throw` is still seen.
const DEPTH: usize = 8;

/// Sets [`Predicate::never_succeeds`] where the clauses show it. Mercury declares it instead.
pub(crate) fn mark_failing(predicates: &mut [Predicate]) {
    for _ in 0..DEPTH {
        let newly_fails = |&index: &usize| {
            let Predicate { language, dynamic, multifile, never_succeeds, ref definition, .. } =
                predicates[index];
            language != Language::Mercury
                && !(dynamic || multifile || never_succeeds || definition.clauses.is_empty())
                && definition
                    .clauses
                    .iter()
                    .all(|clause| always_fails(predicates, definition, &clause.body))
        };
        let found: Vec<usize> = (0..predicates.len()).into_par_iter().filter(newly_fails).collect();
        if found.is_empty() {
            break;
        }
        found.into_iter().for_each(|index| predicates[index].never_succeeds = true);
    }
}

fn always_fails(predicates: &[Predicate], definition: &Definition, goal: &Goal) -> bool {
    let children = definition.goals(goal.children);
    let fails = |child| always_fails(predicates, definition, child);
    match goal.kind {
        GoalKind::And | GoalKind::Wrap(_) => children.iter().any(fails),
        GoalKind::Or => children.iter().all(fails),
        GoalKind::IfThenElse => fails(&children[2]) && children[..2].iter().any(fails),
        GoalKind::Call(Callee::Defined(id)) => predicates[id.index()].never_succeeds,
        GoalKind::Call(Callee::Builtin(id)) => id.get().never_succeeds,
        _ => false,
    }
}
