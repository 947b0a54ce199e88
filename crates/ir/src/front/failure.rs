//! Finds the predicates that always fail or throw, so that a branch that calls one owes no outputs.

use rayon::prelude::*;
use smallvec::SmallVec;

use crate::model::definition::{Callee, Definition, Goal, GoalKind};
use crate::model::predicate::{PredId, Predicate};
use crate::source::project::Language;

/// How many wrappers deep a `throw` is still seen.
const DEPTH: usize = 8;

/// Sets [`Predicate::never_succeeds`] where the clauses show it. Mercury declares it instead.
pub(crate) fn mark_failing(predicates: &mut [Predicate]) {
    // For each predicate that has been looked at, the callees that were taken to succeed.
    let mut trusted: Vec<Option<Trusted>> = vec![None; predicates.len()];
    let mut is_marked = vec![false; predicates.len()];
    for _ in 0..DEPTH {
        let newly_fails = |(index, trusted): (usize, &mut Option<Trusted>)| {
            let is_due = trusted
                .as_ref()
                .is_none_or(|callees| callees.iter().any(|id| is_marked[id.index()]));
            (is_due && fails(predicates, &predicates[index], trusted.insert(Trusted::new())))
                .then_some(index)
        };
        let found: Vec<usize> =
            trusted.par_iter_mut().enumerate().filter_map(newly_fails).collect();
        if found.is_empty() {
            break;
        }
        for index in found {
            (predicates[index].never_succeeds, is_marked[index]) = (true, true);
        }
    }
}

type Trusted = SmallVec<[PredId; 4]>;

/// Whether a predicate that is not yet marked should be.
fn fails(predicates: &[Predicate], predicate: &Predicate, trusted: &mut Trusted) -> bool {
    let Predicate { language, dynamic, multifile, never_succeeds, ref definition, .. } = *predicate;
    language != Language::Mercury
        && !(dynamic || multifile || never_succeeds || definition.clauses.is_empty())
        && definition
            .clauses
            .iter()
            .all(|clause| always_fails(predicates, definition, &clause.body, trusted))
}

fn always_fails(
    predicates: &[Predicate],
    definition: &Definition,
    goal: &Goal,
    trusted: &mut Trusted,
) -> bool {
    let children = definition.goals(goal.children);
    let mut fails = |child| always_fails(predicates, definition, child, trusted);
    match goal.kind {
        GoalKind::And | GoalKind::Wrap(_) => children.iter().any(fails),
        GoalKind::Or => children.iter().all(fails),
        GoalKind::IfThenElse => fails(&children[2]) && children[..2].iter().any(fails),
        GoalKind::Call(Callee::Defined(id)) if predicates[id.index()].never_succeeds => true,
        GoalKind::Call(Callee::Defined(id)) => {
            trusted.push(id);
            false
        }
        GoalKind::Call(Callee::Builtin(id)) => id.get().never_succeeds,
        _ => false,
    }
}
