//! What one argument looks like across all heads of its predicate.

use hornflow_syntax::TermKind;

use super::clue::Clue;
use crate::definition::Definition;

/// Whether the principal functors at `position` tell the clauses apart. `functors` is scratch space.
pub(super) fn clue(
    definition: &Definition,
    position: usize,
    functors: &mut Vec<u64>,
) -> Option<Clue> {
    if let [only] = &definition.clauses[..] {
        return definition.exprs(only.head)[position].ground.then_some(Clue::OnlyValue);
    }
    let column = definition.clauses.iter().map(|clause| &definition.exprs(clause.head)[position]);
    let patterns = column.filter(|arg| arg.kind != TermKind::Variable);
    functors.clear();
    functors.extend(patterns.map(|arg| arg.name.stable_hash().wrapping_add(arg.arity.into())));
    let (clauses, patterns) = (definition.clauses.len(), functors.len());
    functors.sort_unstable();
    functors.dedup();
    match functors.len() {
        0 => None,
        distinct if distinct == clauses => Some(Clue::Key),
        1 if patterns == clauses => Some(Clue::OneFunctor),
        distinct if distinct == patterns => Some(Clue::PartialKey),
        _ => Some(Clue::Repeats),
    }
}
