//! Finding the predicates that a flag names.

use hornflow_analysis::Analysis;
use hornflow_ir::internal::model::{PredId, ProcId};
use hornflow_ir::{Program, Selector};

use crate::outcome::Failure;

/// The one predicate that `selector` names. The error lists candidates.
pub fn predicate(program: &Program, selector: &Selector) -> Result<PredId, Failure> {
    selector.find(program).map_err(|error| Failure::usage(error.to_string()))
}

/// The procedures of that predicate, the primary one first. There is at least one.
pub fn procedures(program: &Program, selector: &Selector) -> Result<Vec<ProcId>, Failure> {
    let found: Vec<_> = program.procedures().of(predicate(program, selector)?).collect();
    if found.is_empty() {
        return Err(Failure::usage(format!("`{selector}` is declared, but has no clauses")));
    }
    Ok(found)
}

/// The analysis of what the selectors name and all that it calls, or of everything if there are
/// none. Its roots are in text order.
pub fn analysis<'p, 's>(
    program: &'p Program,
    selectors: impl IntoIterator<Item = &'s Selector>,
) -> Result<Analysis<'p>, Failure> {
    let mut roots = Vec::new();
    for selector in selectors {
        roots.extend(procedures(program, selector)?);
    }
    roots.sort_unstable();
    roots.dedup();
    Ok(if roots.is_empty() { Analysis::new(program) } else { Analysis::of(program, roots) })
}
