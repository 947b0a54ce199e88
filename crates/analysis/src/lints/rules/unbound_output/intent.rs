//! Signs that an output is left unbound on purpose.

use hashbrown::HashSet;
use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{ArgMode, Clause, Expr, GoalKind, PredId, Variable};
use hornflow_syntax::{Span, TermKind};

use crate::lints::clauses::{CLAUSES_SEARCHED, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{ClauseFacts, Site, Target};

/// The outputs of which some caller asks whether they were bound, as it would of a flag.
pub(super) fn tested_results(context: &Context<'_>) -> HashSet<(PredId, usize)> {
    let is_test = |site: &Site<'_>| {
        site.row().is_some_and(|row| {
            let compares = row.modes.first().is_some_and(|it| **it == [ArgMode::Inspected; 2]);
            row.is(Trait::TestsBinding) || row.is(Trait::Pure) && compares
        })
    };
    let mut found = HashSet::new();
    for test in context.facts().all_clauses().flat_map(ClauseFacts::sites).filter(is_test) {
        let Some(variable) = test.arguments()[0].term.variable() else { continue };
        for site in (0..test.index).rev().take(CLAUSES_SEARCHED).map(|at| test.clause.site(at)) {
            let position =
                site.arguments().iter().position(|it| it.term.variable() == Some(variable));
            if let (Some(Target::Own(id)), Some(position)) = (site.target, position) {
                found.insert((id, position));
            }
        }
    }
    found
}

/// Whether a clause, or one branch of it, means to leave a variable of its head as it is.
pub(super) fn is_meant(
    context: &Context<'_>,
    clause: &ClauseFacts<'_>,
    variable: Variable,
    branch: Option<Span>,
) -> bool {
    let (id, predicate) = (clause.predicate, context.program.predicate(clause.predicate));
    let is_empty = branch.is_some_and(|it| is_empty(context, clause.written, it));
    let has = |site: Site<'_>| {
        occurs_in(clause.definition, variable, clause.definition.exprs(site.goal.args))
    };
    // As `ignore/1` does, a choice binds it if it can.
    let is_optional = || clause.sites().any(|site| site.is_condition && has(site));
    tells_caller(context, id, clause.written, branch)
        || branch.is_some_and(|it| reports_failure(clause, it))
        || match predicate.declarations.first().and_then(|it| it.place) {
            Some(template) => {
                let text = context.program.project.file(template.file).source.text();
                let end = if template.file == predicate.place.file {
                    predicate.place.span.start()
                } else {
                    0
                };
                let comment = text.get(template.span.end() as usize..end as usize).unwrap_or("");
                is_optional() || ["unbound", "uninstantiated"].iter().any(|it| comment.contains(it))
            }
            None => is_empty && predicate.declarations.is_empty() || is_optional(),
        }
}

/// Whether a branch is written to do nothing.
pub(super) fn is_empty(context: &Context<'_>, clause: &Clause, branch: Span) -> bool {
    matches!(context.program.project.file(clause.file).source.slice(branch), "true" | "[]" | "\"\"")
}

/// Whether a branch has an effect or gives another result, and so may be a case that needs no value.
pub(super) fn does_other_work(clause: &ClauseFacts<'_>, branch: Span) -> bool {
    let is_work = |site: Site<'_>| match site.goal.kind {
        GoalKind::Unify(_) => {
            let own = site.arguments()[0].term.variable();
            own.is_some() && clause.head().iter().any(|it| it.term.variable() == own)
        }
        _ => !site.is_recursive() && !site.row().is_some_and(|row| row.is(Trait::Pure)),
    };
    clause.sites().filter(|it| branch.contains(it.goal.span) && !it.is_condition).any(is_work)
}

/// Whether a branch prints a message, or has a text that speaks of an error.
fn reports_failure(clause: &ClauseFacts<'_>, branch: Span) -> bool {
    let sites = clause.sites().filter(|site| branch.contains(site.goal.span));
    let sites: Vec<_> = sites.collect();
    if sites.iter().any(|site| site.row().is_some_and(|row| row.is(Trait::Complains))) {
        return true;
    }
    let mut work: Vec<&Expr> =
        sites.iter().flat_map(|site| site.arguments().iter().map(|it| it.term)).collect();
    while let Some(term) = work.pop() {
        let text = term.name.as_str().to_lowercase();
        if matches!(term.kind, TermKind::Atom | TermKind::String)
            && ["error", "warning"].iter().any(|it| text.contains(it))
        {
            return true;
        }
        work.extend(clause.definition.exprs(term.args()));
    }
    false
}

/// Whether a clause or its branch gives another output an atom, such as `not_modified`, from which
/// the caller can tell that this one has no value.
fn tells_caller(context: &Context<'_>, id: PredId, clause: &Clause, branch: Option<Span>) -> bool {
    let definition = &context.program.predicate(id).definition;
    let is_output =
        |(at, _): &(usize, &Expr)| context.facts().direction(id, *at) == Some(Mode::Out);
    let mut outputs = definition.exprs(clause.head).iter().enumerate().filter(is_output);
    outputs.any(|(_, output)| {
        let mut tells = output.kind == TermKind::Atom;
        definition.each_goal(&clause.body, &mut |goal| {
            if let (GoalKind::Unify(_), [left, right]) = (goal.kind, definition.exprs(goal.args)) {
                let is_own = left.variable().is_some() && left.variable() == output.variable();
                tells |= is_own
                    && right.kind == TermKind::Atom
                    && branch.is_none_or(|it| it.contains(goal.span));
            }
        });
        tells
    })
}
