//! The declarations that speak of an argument by its number, as `predicate_options/3` does.

use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::refs::subterms;
use hornflow_syntax::{Term, TermId, TermKind};

/// A number that stands for an argument of a predicate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbered {
    /// The `name/arity` before it.
    pub indicator: Place,
    pub term: TermId,
    /// Counted from 0.
    pub position: usize,
}

impl Numbered {
    /// The number that follows an indicator in a declaration, if it is written out.
    pub fn after(indicator: Place, declaration: Term<'_>) -> Option<Numbered> {
        let holds = |term: Term<'_>| term.span().contains(indicator.span);
        let starts_with_it =
            |term: &Term<'_>| term.arity() > 1 && holds(term.arg(0)) && !term.is(":", 2);
        let outer = subterms(declaration, holds)
            .filter(starts_with_it)
            .min_by_key(|it| it.span().range().len())?;
        let number = Some(outer.arg(1)).filter(|it| it.kind() == TermKind::Number)?;
        let position = number.name().as_str().parse::<usize>().ok()?.checked_sub(1)?;
        Some(Numbered { indicator, term: number.id(), position })
    }
}
