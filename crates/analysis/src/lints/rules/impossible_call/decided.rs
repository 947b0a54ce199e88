//! A test or a unification that fails whatever the clause is called with.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::GoalKind;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Binding, Site};
use crate::lints::shape::Shape;
use crate::lints::{Finding, Rule};

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let (own, message) = match (site.goal.kind, site.arguments()) {
        (GoalKind::Unify(_), [left, right])
            if left.term.variable().is_some() && right.term.variable().is_none() =>
        {
            // Which atoms, functors or lists come is often left open on purpose.
            let kinds = [Shape::COMPOUND, Shape::LIST, Shape::TEXT, Shape::NUMBER];
            let is_of_kind = |kind: Shape| right.sure.is_within(kind) && !left.sure.overlaps(kind);
            let is_apart = left.binding == Binding::Bound && kinds.into_iter().any(is_of_kind);
            (is_apart && !site.is_condition && context.is_written(site, right.term))
                .then_some(())?;
            let (has, other) = (left.sure.in_words(), context.quote(site, right.term.span));
            (left, format!("is {has} here, so it cannot be {other}"))
        }
        (_, [only]) if only.term.variable().is_some() => {
            let row = site.row().filter(|row| row.is(Trait::TestsBinding))?;
            let state = match only.binding {
                Binding::Free if row.is(Trait::RejectsUnbound) => "unbound",
                Binding::Bound if row.is(Trait::ExpectsUnbound) && is_built(site) => "bound",
                _ => return None,
            };
            (
                only,
                format!(
                    "is {state} here, so {} always fails",
                    callee_in_words(context.program, site)
                ),
            )
        }
        _ => return None,
    };
    let (name, subject) =
        (own.term.name, format!("call of {}", callee_in_words(context.program, site)));
    context.is_written(site, own.term).then(|| {
        let (place, message) = (site.place(own.term.span), format!("`{name}` {message}"));
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message).about(name)
    })
}

/// Whether every way to a site has unified its one variable with a compound term.
fn is_built(site: Site<'_>) -> bool {
    const SEARCHED: usize = 64;
    let variable = site.arguments()[0].term.variable();
    let mut earlier = (0..site.index).rev().take(SEARCHED).map(|at| site.clause.site(at));
    site.arguments()[0].sure != Shape::ANY
        && earlier.any(|it| match (it.goal.kind, it.arguments()) {
            (GoalKind::Unify(_), [left, right]) => {
                left.term.variable() == variable && right.term.arity > 0 && it.precedes(site)
            }
            _ => false,
        })
}
