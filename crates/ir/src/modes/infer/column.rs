//! What one argument looks like across all heads of its predicate.

use hornflow_syntax::TermKind;

use super::clue::Clue;
use crate::model::definition::{Definition, Expr};

/// How the principal functors at `position` tell the clauses apart. `functors` is scratch space.
pub(super) fn clues(
    definition: &Definition,
    position: usize,
    functors: &mut Vec<u64>,
) -> impl Iterator<Item = Clue> + use<> {
    let clauses = definition.clauses.len();
    let column =
        || definition.clauses.iter().map(|clause| &definition.exprs(clause.head)[position]);
    let patterns = || column().filter(|arg| arg.kind != TermKind::Variable);
    let is_constant = |arg: &Expr| arg.arity == 0;
    let has_both = patterns().any(is_constant) && !patterns().all(is_constant);
    functors.clear();
    functors.extend(patterns().map(|arg| arg.name.stable_hash().wrapping_add(arg.arity.into())));
    let count = functors.len();
    functors.sort_unstable();
    functors.dedup();
    let distinctness = match functors.len() {
        0 => None,
        _ if clauses == 1 => column().all(|arg| arg.ground).then_some(Clue::OnlyValue),
        distinct if distinct == clauses => Some(Clue::Key),
        1 if count == clauses => Some(Clue::OneFunctor),
        distinct if distinct == count => Some(Clue::PartialKey),
        _ => Some(Clue::Repeats),
    };
    distinctness.into_iter().chain((has_both && count == clauses).then_some(Clue::BaseAndStep))
}
