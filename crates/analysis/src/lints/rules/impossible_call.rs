//! `impossible-call`: no clause can match a call, or an argument has a shape that cannot work.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{CLOSURE, Definition, Expr, GoalKind, PredId};
use hornflow_syntax::TermKind;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Mismatch, Site, Target};
use crate::lints::shape::{Shape, is_replaced};
use crate::lints::{Finding, Rule};

/// A predicate with more clauses is a table, in which a call may well find nothing.
const CLAUSES_MATCHED: usize = 256;

/// How deep terms are compared.
const DEPTH: u32 = 6;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let (facts, mut seen) = (context.facts(), HashSet::new());
    let mut findings = Vec::new();
    for site in &facts.sites {
        let Some(Target::Own(callee)) = site.target else { continue };
        if context.judges(site) && !site.is_tried && matches_no_clause(context, site, callee) {
            seen.insert(site.clause);
            findings.push(unmatched(context, site, callee));
        }
    }
    // One wrong shape makes others wrong, so a clause gets one finding.
    for mismatch in &facts.mismatches {
        let site = &facts.sites[mismatch.site as usize];
        let is_on_purpose = site.is_tried && mismatch.term.variable().is_none();
        // A clause that only throws may be what is called, so functors are left to the heads.
        let is_of_functors = matches!(site.target, Some(Target::Own(_)))
            && (mismatch.has.sure.widened().overlaps(mismatch.wanted)
                || mismatch.has.sure.overlaps(Shape::LIST)
                    && mismatch.wanted.overlaps(Shape::LIST));
        if context.judges(site) && !is_on_purpose && !is_of_functors && seen.insert(site.clause) {
            findings.push(misshapen(context, site, mismatch));
        }
    }
    findings
}

fn matches_no_clause(context: &Context<'_>, site: &Site<'_>, callee: PredId) -> bool {
    let (own, other) =
        (context.facts().definition(site), &context.program.predicate(callee).definition);
    let args = own.exprs(site.goal.args);
    let is_match =
        |head: &[Expr]| args.iter().zip(head).all(|(a, b)| may_unify([own, other], a, b, DEPTH));
    args.iter().any(|arg| arg.variable().is_none())
        && other.clauses.len() <= CLAUSES_MATCHED
        && !other.clauses.iter().any(|clause| is_match(other.exprs(clause.head)))
        && !is_table(other)
        && !context.unseen.may_have_clauses(callee)
}

/// Whether all clauses are ground facts, such as a setting, which a call may well find otherwise.
fn is_table(definition: &Definition) -> bool {
    definition.clauses.iter().all(|clause| {
        let is_fact = clause.body.kind == GoalKind::And && clause.body.children.len == 0;
        is_fact && definition.exprs(clause.head).iter().all(|arg| arg.ground)
    })
}

fn may_unify(within: [&Definition; 2], one: &Expr, other: &Expr, depth: u32) -> bool {
    let is_open = |term: &Expr| {
        term.variable().is_some()
            || is_replaced(term)
            || matches!(term.name.as_str(), CLOSURE | "dict")
    };
    if depth == 0 || is_open(one) || is_open(other) {
        return true;
    }
    let mut pairs = within[0].exprs(one.args()).iter().zip(within[1].exprs(other.args()));
    one.functor() == other.functor() && pairs.all(|(a, b)| may_unify(within, a, b, depth - 1))
}

fn unmatched(context: &Context<'_>, site: &Site<'_>, callee: PredId) -> Finding {
    let (facts, name) = (context.facts(), callee_in_words(context.program, site));
    let (own, predicate) = (facts.definition(site), context.program.predicate(callee));
    let (args, other) = (own.exprs(site.goal.args), &predicate.definition);
    let is_culprit = |&at: &usize| {
        let mut heads = other.clauses.iter().map(|clause| &other.exprs(clause.head)[at]);
        !heads.any(|head| may_unify([own, other], &args[at], head, DEPTH))
    };
    let (span, message) = match (0..args.len()).find(is_culprit) {
        Some(at) => {
            let term = context.quote(site, args[at].span);
            (args[at].span, format!("no clause of {name} matches {term} as argument {}", at + 1))
        }
        None => (site.goal.span, format!("no clause of {name} matches these arguments together")),
    };
    let (place, subject) = (facts.place(site, span), format!("call of {name}"));
    Finding::new(Rule::ImpossibleCall, facts.caller(site), place, subject, message)
        .with_related(Some((predicate.place, "the callee")))
}

fn misshapen(context: &Context<'_>, site: &Site<'_>, mismatch: &Mismatch<'_>) -> Finding {
    let (facts, name) = (context.facts(), callee_in_words(context.program, site));
    let Mismatch { term, has, wanted, position, .. } = *mismatch;
    let is_variable = term.kind == TermKind::Variable;
    let (text, wanted) = (context.quote(site, term.span), wanted.in_words());
    let message = match is_variable {
        true => format!("{text} is {} here, but {name} takes {wanted}", has.sure.in_words()),
        false => format!("{name} takes {wanted} as argument {}, and {text} is none", position + 1),
    };
    let related = is_variable.then(|| (facts.place(site, has.origin), "as this goal shows"));
    let (place, subject) = (facts.place(site, term.span), format!("call of {name}"));
    Finding::new(Rule::ImpossibleCall, facts.caller(site), place, subject, message)
        .with_related(related)
}
