//! What a call sees of a term that it is handed.

use hornflow_ir::internal::builtins::{Builtin, Part, Trait, Usage};
use hornflow_ir::internal::model::Callee;
use hornflow_ir::internal::refs::{Clauses, ReferenceKind, Site};
use hornflow_syntax::Term;

use super::facts::Facts;
use super::obstacle::ObstacleKind;

/// What a call sees of a term in one of its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sight {
    Nothing,
    /// Whether it has variables.
    Variables,
    /// Its name and arity.
    Functor,
    Everything,
}

/// What a call does to the term that `path` leads to, besides running it or handing it on.
pub(super) fn sight<'a>(
    clauses: &Clauses<'a>,
    facts: &Facts,
    site: &Site<'a>,
    position: usize,
    path: &[Part],
) -> Sight {
    let sees = |all: bool| if all { Sight::Everything } else { Sight::Nothing };
    // What a closure is supplied with is not the closure. One that is made from a name may be any.
    if matches!(path.first(), Some(Part::Supplied { .. })) {
        return sees(
            site.row.is_some_and(|row| row.may_bind(position) && row.makes_from_name(position)),
        );
    }
    match (site.row, site.callee) {
        (Some(_), _) if sorts_variables(clauses, site) => Sight::Nothing,
        (Some(row), _) => sight_of_row(row, site, position, path),
        // A table compares its goals, and orders its answers by them.
        (_, Callee::Defined(id)) => {
            let predicate = clauses.resolver.predicate(id);
            let is_foreign = !predicate.has_clauses
                && !predicate.dynamic
                && clauses.resolver.meta.at(id, position).next().is_none();
            let is_stored = facts
                .of(id)
                .obstacles
                .iter()
                .any(|it| matches!(it.kind, ObstacleKind::Stored | ObstacleKind::Reflection));
            let is_unseen = predicate.dynamic && (is_stored || facts.of(id).has_held_rule);
            sees(is_foreign || facts.of(id).tabled.is_some() || is_unseen)
        }
        (_, callee) => {
            sees(site.kind != ReferenceKind::Stored && !clauses.is_asserted(callee, site.arity))
        }
    }
}

/// Whether a call lists the variables of a term only for them to be sorted, which forgets where they stood.
fn sorts_variables<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> bool {
    let hands_nothing_on =
        site.row.is_some_and(|row| row.signature.as_ref().is_some_and(|it| it.is_empty()));
    let Some(result) = site.arg(1).filter(|_| site.is(Trait::Compares) && hands_nothing_on) else {
        return false;
    };
    let view = clauses.view(site.unit);
    let &[_, sorted] = view.occurrences(result) else { return false };
    let mut sorts = view.reading.named.iter().filter(|call| call.is(Trait::Compares));
    sorts.any(|call| call.args.first().is_some_and(|it| it.id() == sorted.id()))
}

fn sight_of_row(row: &Builtin, site: &Site<'_>, position: usize, path: &[Part]) -> Sight {
    let is_itself = matches!(path, [] | [Part::Anywhere]);
    let is_constant = |term: Term<'_>| term.arity() == 0 && term.variable().is_none();
    let takes_apart = || {
        row.signature
            .iter()
            .flatten()
            .any(|it| it.position == position && it.path.first() == Some(&Part::AnyArgument))
    };
    match row.usage(position) {
        // The text of an error is outside the promise.
        _ if row.never_succeeds || row.is(Trait::Checks) => Sight::Nothing,
        usage if usage.is_run() => Sight::Nothing,
        _ if row.is(Trait::TestsGround) => Sight::Variables,
        Usage::Clause | Usage::Tested => Sight::Nothing,
        Usage::Pattern if row.access.is_some() => Sight::Nothing,
        Usage::Pattern | Usage::Indicators => Sight::Functor,
        Usage::Shown if row.is(Trait::Pure) && site.args.iter().copied().any(is_constant) => {
            Sight::Functor
        }
        // It is the first in the list of `=..`.
        _ if row.is(Trait::Builds)
            && position == 1
            && matches!(path, [Part::Argument { .. }, ..]) =>
        {
            Sight::Functor
        }
        _ if row.is(Trait::Builds) && row.is(Trait::Sketches) => {
            if is_itself {
                Sight::Functor
            } else {
                Sight::Nothing
            }
        }
        _ if row.is(Trait::Compares)
            || row.compares_key(position, path)
            || row.is(Trait::FeedsHook)
            || (is_itself && takes_apart()) =>
        {
            Sight::Everything
        }
        _ if row.signature.is_some() || row.access.is_some() || row.construct.is_some() => {
            Sight::Nothing
        }
        _ => Sight::Everything,
    }
}
