//! The call graph of predicates.

use crate::model::definition::{Callee, GoalKind};
use crate::model::digraph::Lists;
use crate::model::predicate::Predicate;

/// For each predicate, the ids of those with clauses that it calls or makes closures of, sorted and
/// each once. It is read off the definitions, so it needs neither the index nor the terms.
pub(crate) fn call_graph(predicates: &[Predicate]) -> Lists {
    let (mut graph, mut callees) = (Lists::default(), Vec::new());
    for Predicate { definition, .. } in predicates {
        let bodies = definition.clauses.iter().map(|clause| &clause.body);
        callees.extend(definition.goals.iter().chain(bodies).filter_map(|goal| match goal.kind {
            GoalKind::Call(Callee::Defined(id)) if predicates[id.index()].has_clauses => Some(id.0),
            _ => None,
        }));
        callees.sort_unstable();
        callees.dedup();
        graph.push(callees.drain(..));
    }
    graph
}
