//! A goal that was copied from the one before it, and kept a variable that had to change.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Trait;

use crate::lints::clauses::{callee_in_words, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, Site};
use crate::lints::variable_names::{bare, family};
use crate::lints::{Finding, Rule};

/// The arguments of a longer call are not compared.
const MOST_ARGUMENTS: usize = 32;

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let before = site.clause.site(site.index.checked_sub(1)?);
    let is_next = !before.is_stored
        && before.fresh().len() == 1
        && !site.is_tried
        && site.arguments().len().max(before.arguments().len()) <= MOST_ARGUMENTS
        && before.precedes(site);
    is_next.then_some(())?;
    let message =
        has_same_inputs(context, before, site).or_else(|| has_same_step(context, before, site))?;
    let subject = format!("repeated call of {}", callee_in_words(context.program, site));
    let finding = Finding::new(
        Rule::StaleVariable,
        site.caller(),
        site.place(site.goal.span),
        subject,
        message,
    );
    Some(finding.with_related(Some((site.place(before.goal.span), "the goal before"))))
}

fn is_same(one: &Argument<'_>, other: &Argument<'_>) -> bool {
    match one.term.variable() {
        Some(own) => other.term.variable() == Some(own),
        None => one.term.arity == 0 && one.term.functor() == other.term.functor(),
    }
}

/// `length(Old, N), length(Old, M)`: a part or a size is looked up twice, under two names.
fn has_same_inputs(context: &Context<'_>, before: Site<'_>, site: Site<'_>) -> Option<String> {
    let row = site.row().filter(|_| site.target == before.target)?;
    let ((result, inputs), first) = (site.arguments().split_last()?, before.arguments().last()?);
    let is_new =
        |it: &Argument<'_>| it.binding == Binding::Free && context.is_written(site, it.term);
    let is_repeated = (row.is(Trait::GetsPart) || row.is(Trait::Sketches))
        && site.fresh().len() == 1
        && is_new(result)
        && is_new(first)
        && inputs.iter().zip(before.arguments()).all(|(one, other)| is_same(one, other));
    is_repeated.then(|| {
        format!(
            "this goal has the inputs of the one before, so `{}` is always `{}`",
            result.term.name, first.term.name
        )
    })
}

/// `add(a, S0, S1), add(b, S0, S1)`: two different goals both make one version from another.
fn has_same_step(context: &Context<'_>, before: Site<'_>, site: Site<'_>) -> Option<String> {
    let (facts, new) = (context.facts(), before.fresh()[0].variable);
    let position = |site: Site<'_>| {
        let at = site.arguments().iter().position(|it| it.term.variable() == new.variable())?;
        (facts.defined_direction(site.target?, at) == Some(Mode::Out)).then_some(at)
    };
    position(site).and(position(before))?;
    let old = site.arguments().iter().find(|it| {
        it.term.link != new.link
            && it.binding != Binding::Free
            && bare(it.term).is_some_and(|name| Some(family(name)) == bare(new).map(family))
            && before.arguments().iter().any(|other| is_same(it, other))
    })?;
    let is_copy = site.target == before.target
        && site.arguments().iter().zip(before.arguments()).all(|(one, other)| is_same(one, other));
    // Where the value is not used again, the two goals are there to agree on it.
    let (definition, variable) = (site.clause.definition, new.variable()?);
    let has = |it: Site<'_>| occurs_in(definition, variable, definition.exprs(it.goal.args));
    let is_slip =
        !is_copy && !site.is_condition && site.fresh().is_empty() && site.after().any(has);
    is_slip.then(|| {
        format!(
            "this goal makes `{}` from `{}`, as the one before did; a new value needs a new variable",
            new.name, old.term.name
        )
    })
}
