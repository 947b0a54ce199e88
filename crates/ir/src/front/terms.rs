//! Takes written terms apart, in any language.

use hornflow_syntax::Term;

/// The operands of a chain of one right-associative operator.
pub(crate) fn operands<'a>(term: Term<'a>, operator: &str) -> impl Iterator<Item = Term<'a>> {
    let mut rest = Some(term);
    std::iter::from_fn(move || {
        let term = rest.take()?;
        if !term.is(operator, 2) {
            return Some(term);
        }
        rest = Some(term.arg(1));
        Some(term.arg(0))
    })
}

/// `Left operator Right` as its two sides, or any other term alone.
pub(crate) fn split<'a>(term: Term<'a>, operator: &str) -> (Term<'a>, Option<Term<'a>>) {
    if term.is(operator, 2) { (term.arg(0), Some(term.arg(1))) } else { (term, None) }
}

/// A term and, in text order, the arguments of all those that `opens` accepts.
pub fn subterms<'t>(
    root: Term<'t>,
    opens: impl Fn(Term<'t>) -> bool,
) -> impl Iterator<Item = Term<'t>> {
    let mut stack = vec![root];
    std::iter::from_fn(move || {
        let term = stack.pop()?;
        if opens(term) {
            stack.extend(term.args().rev());
        }
        Some(term)
    })
}
