//! What a call sees of a term that it is handed.

use hornflow_ir::internal::builtins::{Builtin, Part, Sort, Trait, Usage};
use hornflow_ir::internal::model::Callee;
use hornflow_ir::internal::refs::{Clauses, ReferenceKind, Site};
use hornflow_syntax::Term;

use super::facts::Facts;
use super::grouping;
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
        _ if grouping::groups_by(clauses, site, position) => Sight::Everything,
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
        _ if is_key(row, position, path) => Sight::Functor,
        _ if row.signature.is_some() || row.access.is_some() || row.construct.is_some() => {
            Sight::Nothing
        }
        _ => Sight::Everything,
    }
}

/// Whether the part of an argument that `path` leads to is the key of a store or of a dict.
fn is_key(row: &Builtin, position: usize, path: &[Part]) -> bool {
    let is_of_dict = || row.position_of(Sort::Dict).is_some_and(|dict| dict != position);
    match (path, row.access) {
        ([], Some(access)) if !access.store.is_in_place() => access.key == Some(position),
        ([], _) if row.is(Trait::PutsKey) => position == 0,
        ([], _) => row.sort(position) == Some(Sort::Atomic) && is_of_dict(),
        ([Part::Element, Part::Argument { arity: 2, position: 0, .. }], _) => is_of_dict(),
        _ => false,
    }
}

/// Whether a built-in unifies two terms that both have values, as `memberchk/2` does in a test.
pub(super) fn matches_values<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> bool {
    let Some(row) = site.row else { return false };
    let has_value = |at| {
        site.arg(at)
            .is_some_and(|it| it.variable().is_some() && clauses.is_bound(site.unit, it, true))
    };
    let all = row.signature.as_deref().unwrap_or_default();
    all.iter().filter(|it| it.path.is_empty() && row.may_bind(it.position)).any(|one| {
        let mut others =
            all.iter().filter(|it| it.letter == one.letter && it.position != one.position);
        has_value(one.position) && others.any(|it| has_value(it.position))
    })
}

/// Whether a call tests the type of an argument in a way that one closure passes and another fails.
pub(super) fn tests_type(site: &Site<'_>, position: usize) -> bool {
    let is_of_all = |term: &Term<'_>| matches!(term.name().as_str(), "callable" | "nonvar");
    site.row.is_some_and(|row| row.usage(position) == Usage::Tested && !row.is(Trait::TestsBinding))
        && !site.args.iter().chain([&site.term]).any(is_of_all)
}
