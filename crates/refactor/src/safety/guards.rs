//! The goals that take a term apart, and only go on if it has one of a few names.

use hornflow_ir::internal::builtins::{Builtin, BuiltinId, Part, Trait, Usage};
use hornflow_ir::internal::refs::{ClauseView, Clauses, Form, ReferenceKind, Site};
use hornflow_syntax::{Symbol, Term, TermKind};

/// A test with more names than this is not worth listing.
const MOST_NAMES: usize = 256;

/// The names that get past `functor/3`, `=..` or their kin: the one that it is given, or those
/// that the very next goal accepts.
pub(super) fn tested_names<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> Option<Vec<Symbol>> {
    let name = name_argument(site)?;
    match name.variable() {
        Some(variable) => {
            let view = clauses.view(site.unit);
            accepted(clauses, &view, view.next_goal(site.term)?, variable)
        }
        None => Some(vec![atom(name)?]),
    }
}

/// The term that stands for the name in `functor/3`, `=..` or their kin.
pub(super) fn name_argument<'a>(site: &Site<'a>) -> Option<Term<'a>> {
    let second = site.arg(1)?;
    if site.arity == 2 { second.is("[|]", 2).then(|| second.arg(0)) } else { Some(second) }
}

fn atom(term: Term<'_>) -> Option<Symbol> {
    (term.kind() == TermKind::Atom).then(|| term.name())
}

/// The values of a variable for which a goal can do anything but fail.
fn accepted<'a>(
    clauses: &Clauses<'a>,
    view: &ClauseView<'a>,
    goal: Term<'a>,
    variable: u32,
) -> Option<Vec<Symbol>> {
    let (mut pending, mut names) = (vec![goal], Vec::new());
    while let Some(goal) = pending.pop() {
        match Form::of_goal(goal) {
            Form::Disjunction(first, rest) => pending.extend([first, rest]),
            Form::Conjunction(first, _) | Form::Conditional(first, _) => pending.push(first),
            _ => {
                let call = view.names(goal).find(|it| it.kind == ReferenceKind::Call)?;
                let site = clauses.site_of_named(view.unit, call);
                let position = site.args.iter().position(|it| it.variable() == Some(variable))?;
                names.extend(accepted_by_call(clauses, &site, position)?);
            }
        }
    }
    (names.len() <= MOST_NAMES).then_some(names)
}

fn accepted_by_call<'a>(
    clauses: &Clauses<'a>,
    site: &Site<'a>,
    position: usize,
) -> Option<Vec<Symbol>> {
    match site.row {
        Some(row) if row.is(Trait::Matches) => Some(vec![atom(site.arg(1 - position)?)?]),
        Some(row) if position == 0 && takes_element(row) => {
            site.list(1)?.into_iter().map(atom).collect()
        }
        Some(_) => None,
        None => {
            let predicate = clauses.resolver.predicate(site.callee.defined()?);
            (predicate.has_clauses && !predicate.dynamic && !predicate.multifile).then_some(())?;
            let heads = clauses.clauses_of(site.callee, site.arity).take(MOST_NAMES + 1);
            heads.map(|head| atom(head.arg(position)?)).collect()
        }
    }
}

/// Whether its first argument is an element of its second, as in `member/2`.
fn takes_element(row: &Builtin) -> bool {
    row.arity == 2
        && row.is(Trait::Rearranges)
        && matches!(row.signature.as_deref(), Some([element, list])
            if element.path.is_empty() && list.path[..] == [Part::Element])
}

/// Whether a term of this name may be a call that runs a goal, or that asserts a clause.
pub(super) fn takes_code(clauses: &Clauses<'_>, name: Symbol) -> bool {
    let is_code = |usage: &Usage| usage.is_run() || *usage == Usage::Clause;
    BuiltinId::named(name).any(|row| row.get().usages.iter().any(is_code))
        || clauses.named(name).any(|id| !clauses.resolver.meta.of(id).is_empty())
}
