//! `impossible-call`: no clause can match a call, or an argument has a shape that cannot work.

use hornflow_ir::internal::builtins::{Part, Trait};
use hornflow_ir::internal::model::{CLOSURE, Definition, Expr, GoalKind, PredId};
use hornflow_syntax::TermKind;

use crate::lints::clauses::{callee_in_words, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{Binding, Mismatch, Site, Target};
use crate::lints::shape::{Shape, is_replaced};
use crate::lints::variable_names::{bare, family};
use crate::lints::{Finding, Rule};

/// A predicate with more clauses is a table, in which a call may well find nothing.
const CLAUSES_MATCHED: usize = 256;

/// How deep terms are compared.
const DEPTH: u32 = 6;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    context.for_each_prolog_clause(|clause, findings| {
        // One wrong shape makes others wrong, so a clause gets one finding.
        let of_site = |site: Site<'_>| match site.target {
            _ if site.is_tried => None,
            Some(Target::Own(callee)) => {
                matches_no_clause(context, site, callee).then(|| unmatched(context, site, callee))
            }
            _ => contains_itself(context, site).or_else(|| is_own_element(context, site)),
        };
        let of_shape = |mismatch: &Mismatch<'_>| {
            let (site, has) = (clause.site(mismatch.site), mismatch.has.sure);
            let is_on_purpose = site.is_tried && mismatch.term.variable().is_none();
            // A clause that only throws may be what is called, so functors are left to the heads.
            let is_of_functors = matches!(site.target, Some(Target::Own(_)))
                && (has.widened().overlaps(mismatch.wanted)
                    || has.overlaps(Shape::LIST) && mismatch.wanted.overlaps(Shape::LIST));
            (!is_on_purpose && !is_of_functors).then(|| misshapen(context, site, mismatch))
        };
        let mismatches = || clause.record.mismatches.iter().find_map(of_shape);
        findings.extend(clause.sites().find_map(of_site).or_else(mismatches));
    })
}

/// `List = [Item|List]` and `N is N + 1`, written as if a variable could be assigned to.
fn contains_itself(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let evaluates = site.row().is_some_and(|row| row.is(Trait::Assigns));
    (evaluates || matches!(site.goal.kind, GoalKind::Unify(_))).then_some(())?;
    let (definition, [left, right]) = (site.clause.definition, site.arguments()) else {
        return None;
    };
    let (variable, parts) = (left.term.variable()?, definition.exprs(right.term.args()));
    let is_slip = match evaluates {
        // `X is X * X` is a test that some numbers pass.
        true => {
            matches!(right.term.name.as_str(), "+" | "-") && parts.len() == 2 && parts[1].ground
        }
        // A new variable may be meant to be a cyclic term, unless it has another version.
        false if left.binding == Binding::Free => has_other_version(site, left.term),
        false => left.binding == Binding::Bound,
    };
    (is_slip && !site.is_condition && occurs_in(definition, variable, parts)).then_some(())?;
    let name = left.term.name;
    context.is_written(site, left.term).then(|| {
        let message = format!("`{name}` is defined by itself; a new value needs a new variable");
        let (place, subject) = (site.place(site.goal.span), "variable in its own value");
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}

/// `member(Items, Items)`: one variable stands for a list and for an element of it.
fn is_own_element(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let (signature, args) = (site.row()?.signature.as_deref()?, site.arguments());
    let variable = |position: usize| args.get(position)?.term.variable();
    let element = signature.iter().filter(|it| it.path.is_empty()).find(|element| {
        let mut lists = signature.iter().filter(|it| it.letter == element.letter);
        let own = variable(element.position);
        own.is_some()
            && lists.any(|it| it.path[..] == [Part::Element] && variable(it.position) == own)
    })?;
    let (term, name) = (args[element.position].term, callee_in_words(context.program, site));
    context.is_written(site, term).then(|| {
        let message =
            format!("`{}` is both the list and its element in this call of {name}", term.name);
        let (place, subject) = (site.place(term.span), format!("call of {name}"));
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}

fn has_other_version(site: Site<'_>, variable: &Expr) -> bool {
    let own = bare(variable).map(family);
    let mut others = site.clause.record.fresh.iter().take(CLAUSES_MATCHED).map(|it| it.variable);
    others.any(|it| it.link != variable.link && bare(it).map(family) == own)
}

fn matches_no_clause(context: &Context<'_>, site: Site<'_>, callee: PredId) -> bool {
    let (own, other) = (site.clause.definition, &context.program.predicate(callee).definition);
    let args = own.exprs(site.goal.args);
    let is_match =
        |head: &[Expr]| args.iter().zip(head).all(|(a, b)| may_unify([own, other], a, b, DEPTH));
    args.iter().any(|arg| arg.variable().is_none())
        && other.clauses.len() <= CLAUSES_MATCHED
        && !other.clauses.iter().any(|clause| is_match(other.exprs(clause.head)))
        && !is_table(other)
        && !context.unseen.may_have_clauses(callee)
        && !is_private_elsewhere(context, site, callee)
}

/// A module that is called by name for what it does not export is often filled at run time.
fn is_private_elsewhere(context: &Context<'_>, site: Site<'_>, callee: PredId) -> bool {
    let [own, other] = [site.caller(), callee].map(|id| context.program.predicate(id));
    own.place.file != other.place.file && own.module != other.module && !other.is_public()
}

/// Whether nearly all clauses are ground facts, such as settings, which a call may well find otherwise.
fn is_table(definition: &Definition) -> bool {
    let rules = definition.clauses.iter().filter(|clause| {
        let is_fact = clause.body.kind == GoalKind::And && clause.body.children.len == 0;
        !is_fact || !definition.exprs(clause.head).iter().all(|arg| arg.ground)
    });
    rules.count() <= definition.clauses.len() / 4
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

fn unmatched(context: &Context<'_>, site: Site<'_>, callee: PredId) -> Finding {
    let name = callee_in_words(context.program, site);
    let (own, predicate) = (site.clause.definition, context.program.predicate(callee));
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
    let (place, subject) = (site.place(span), format!("call of {name}"));
    Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
        .with_related(Some((predicate.place, "the callee")))
}

fn misshapen(context: &Context<'_>, site: Site<'_>, mismatch: &Mismatch<'_>) -> Finding {
    let name = callee_in_words(context.program, site);
    let Mismatch { term, has, wanted, position, .. } = *mismatch;
    let is_variable = term.kind == TermKind::Variable;
    let (text, wanted) = (context.quote(site, term.span), wanted.in_words());
    let message = match is_variable {
        true => format!("{text} is {} here, but {name} takes {wanted}", has.sure.in_words()),
        false => format!("{name} takes {wanted} as argument {}, and {text} is none", position + 1),
    };
    let related = is_variable.then(|| (site.place(has.origin), "as this goal shows"));
    let (place, subject) = (site.place(term.span), format!("call of {name}"));
    Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message).with_related(related)
}
