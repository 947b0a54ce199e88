//! The call graph of predicates.

use crate::model::definition::{Callee, GoalKind};
use crate::model::digraph::Lists;
use crate::model::predicate::Predicate;
use crate::model::prefetch::prefetch;

/// For each predicate, the ids of those with clauses that it calls or makes closures of, sorted and
/// each once. It is read off the definitions, so it needs neither the index nor the terms.
pub(crate) fn call_graph(predicates: &[Predicate]) -> Lists {
    Lists::in_parallel(predicates.len(), |index, callees| {
        predicates.get(index + 2).inspect(|later| prefetch(&later.definition.goals));
        let definition = &predicates[index].definition;
        let bodies = definition.clauses.iter().map(|clause| &clause.body);
        callees.extend(definition.goals.iter().chain(bodies).filter_map(|goal| match goal.kind {
            GoalKind::Call(Callee::Defined(id)) if predicates[id.index()].has_clauses => Some(id.0),
            _ => None,
        }));
        callees.sort_unstable();
        callees.dedup();
    })
}
