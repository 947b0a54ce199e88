//! A term that alone has one argument more or less than all others of its name.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Clause, Expr, GoalKind, Place, PredId, Predicate};
use hornflow_syntax::{Symbol, TermKind, quote_atom};

use crate::lints::clauses::has_unchecked_modes;
use crate::lints::context::Context;
use crate::lints::{Finding, Rule};

/// Terms with fewer arguments often come in several arities.
const FEWEST_ARGUMENTS: u32 = 5;

/// So many other terms show the arity that is meant.
const FEWEST_OTHERS: u32 = 4;

struct Terms<'p> {
    arity: u32,
    count: u32,
    first: (PredId, &'p Expr),
}

pub fn find(context: &Context<'_>) -> Vec<Finding> {
    let (program, mut by_name) = (context.program, HashMap::<Symbol, Vec<Terms<'_>>>::new());
    let is_read = |it: &(PredId, &Predicate)| it.1.reported && has_unchecked_modes(it.1);
    for (id, predicate) in (0..).map(PredId).zip(&program.predicates).filter(is_read) {
        let is_record =
            |it: &&Expr| it.arity >= FEWEST_ARGUMENTS - 1 && it.kind == TermKind::Compound;
        for term in predicate.definition.exprs.iter().filter(is_record) {
            let all = by_name.entry(term.name).or_default();
            match all.iter_mut().take(3).find(|it| it.arity == term.arity) {
                Some(known) => known.count += 1,
                None => all.push(Terms { arity: term.arity, count: 1, first: (id, term) }),
            }
        }
    }
    let findings = by_name.iter().filter_map(|(&name, all)| {
        let [one, other] = &all[..] else { return None };
        let [lone, usual] = if one.count == 1 { [one, other] } else { [other, one] };
        let is_slip = lone.count == 1
            && usual.count >= FEWEST_OTHERS
            && usual.arity >= FEWEST_ARGUMENTS
            && usual.arity.abs_diff(lone.arity) == 1
            && program.refs().namesakes.of(name, lone.arity).is_empty()
            && BuiltinId::named(name).next().is_none()
            && !context.unseen.expands(name, lone.arity)
            && !is_case(program.predicate(lone.first.0), lone.first.1, usual.arity);
        is_slip.then(|| finding(context, lone, usual))?
    });
    findings.collect()
}

/// Whether the clause of a term has the other arity too, and so tells the two apart.
fn is_case(predicate: &Predicate, term: &Expr, arity: u32) -> bool {
    let own = clause_of(predicate, term).map(|it| it.head_span.cover(it.body.span));
    let mut others =
        predicate.definition.exprs.iter().filter(|it| it.name == term.name && it.arity == arity);
    others.any(|it| own.is_some_and(|own| own.contains(it.span)))
}

fn clause_of<'p>(predicate: &'p Predicate, term: &Expr) -> Option<&'p Clause> {
    predicate
        .definition
        .clauses
        .iter()
        .find(|it| it.head_span.cover(it.body.span).contains(term.span))
}

fn finding(context: &Context<'_>, lone: &Terms<'_>, usual: &Terms<'_>) -> Option<Finding> {
    let place = |(id, term): (PredId, &Expr)| {
        let clause = clause_of(context.program.predicate(id), term)?;
        Some(Place { file: clause.file, span: term.span })
    };
    let (id, term) = lone.first;
    let name = quote_atom(term.name.as_str());
    let message = format!(
        "this is the only {name}/{}, and the {} other terms of its name have {} arguments",
        lone.arity, usual.count, usual.arity
    );
    let subject = format!("term {name}/{}", lone.arity);
    let finding = Finding::new(Rule::WrongArity, id, place(lone.first)?, subject, message);
    // Where a term is built, or is part of a head, it is more often another record of that name.
    let is_pattern = context.facts().clauses(id).iter().flat_map(|it| it.sites()).any(|site| {
        matches!(site.goal.kind, GoalKind::Unify(_))
            && site.arguments().iter().any(|it| it.term.span == term.span)
    });
    Some(finding.doubted_if(!is_pattern).with_related(place(usual.first).map(|it| (it, "as here"))))
}
