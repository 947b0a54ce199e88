//! `impossible-call`: no clause can match a call, or an argument has a shape that cannot work.

mod decided;
mod options;
mod reuse;
mod streams;

use hornflow_ir::internal::builtins::Construct;
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Definition, Expr, GoalKind, PredId, PredicateKind,
};
use hornflow_syntax::TermKind;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Mismatch, Site, Target};
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::shape::{Shape, is_replaced};
use crate::lints::{Finding, Rule};

/// A predicate with more clauses is a table, in which a call may well find nothing.
const CLAUSES_MATCHED: usize = 256;

/// How deep terms are compared.
const DEPTH: u32 = 6;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    Pass::over_prolog_clauses(context, move |clause, findings| {
        let is_directive =
            context.program.predicate(clause.predicate).kind == PredicateKind::Directives;
        if is_directive && context.unseen.expands_directives() {
            return;
        }
        // One wrong shape makes others wrong, so a clause gets one finding.
        let of_site = |site: Site<'_>| match site.target {
            _ if site.is_tried => None,
            Some(Target::Own(callee)) if matches_no_clause(context, site, callee) => {
                Some(unmatched(context, site, callee))
            }
            _ => reuse::finding(context, site)
                .or_else(|| streams::finding(context, site))
                .or_else(|| decided::finding(context, site))
                .or_else(|| options::finding(context, site)),
        };
        let of_shape = |mismatch: &Mismatch<'_>| {
            let (site, has) = (clause.site(mismatch.site), mismatch.has.sure);
            let is_on_purpose = site.is_tried
                && (mismatch.term.variable().is_none()
                    || site.row().is_none() && site.target.is_some());
            // A clause that only throws may be what is called, so functors are left to the heads.
            let is_of_functors = matches!(site.target, Some(Target::Own(_)))
                && (has.widened().overlaps(mismatch.wanted)
                    || has.overlaps(Shape::LIST) && mismatch.wanted.overlaps(Shape::LIST));
            // The template of `findall/3` is free again when the list is made.
            let is_template =
                site.row().is_some_and(|row| row.construct == Some(Construct::Findall))
                    && mismatch.term.variable().is_some()
                    && mismatch.term.variable() == site.arguments()[0].term.variable();
            (!is_on_purpose && !is_of_functors && !is_template)
                .then(|| misshapen(context, site, mismatch))
        };
        let mismatches = || clause.record.mismatches.iter().find_map(of_shape);
        findings.extend(clause.sites().find_map(of_site).or_else(mismatches));
    })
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
        && !context.program.predicate(callee).never_succeeds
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
    let rules = definition.clauses.iter().filter(|clause| !definition.is_ground_fact(clause));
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
    let culprit = (0..args.len()).find(is_culprit);
    let (span, message) = match culprit {
        Some(at) => {
            let term = context.quote(site, args[at].span);
            (args[at].span, format!("no clause of {name} matches {term} as argument {}", at + 1))
        }
        None => (site.goal.span, format!("no clause of {name} matches these arguments together")),
    };
    let (place, subject) = (site.place(span), format!("call of {name}"));
    let is_string = |at: usize| {
        is_string_for_codes(Shape::of(&args[at]), context.facts().parameters(callee)[at].sure)
    };
    // `symptom(fever)` asks a base of rules, which may well know nothing of it.
    let is_question = matches!(args, [only] if only.kind == TermKind::Atom)
        && other.clauses.len() > 1
        && other.clauses.iter().all(|it| other.exprs(it.head)[0].kind == TermKind::Atom);
    let cause = match culprit.is_some_and(is_string) {
        true => Cause::StringsAsCodes,
        false => Cause::MissingClause(callee),
    };
    Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
        .with_related(Some((predicate.place, "a clause may be missing here")))
        .doubted_if(cause == Cause::StringsAsCodes && !context.is_small())
        .with_cause(cause)
        .doubted_if(is_question || context.may_be_misread(site))
}

/// Whether a string meets a list.
fn is_string_for_codes(one: Shape, other: Shape) -> bool {
    let meets = |text: Shape, list: Shape| text == Shape::STRING && list.is_within(Shape::LIST);
    meets(one, other) || meets(other, one)
}

fn misshapen(context: &Context<'_>, site: Site<'_>, mismatch: &Mismatch<'_>) -> Finding {
    let name = callee_in_words(context.program, site);
    let Mismatch { term, has, wanted, position, .. } = *mismatch;
    let cause = is_string_for_codes(has.sure, wanted).then_some(Cause::StringsAsCodes);
    let is_variable = term.kind == TermKind::Variable;
    let (text, wanted) = (context.quote(site, term.span), wanted.in_words());
    let message = match is_variable {
        true => format!("{text} is {} here, but {name} takes {wanted}", has.sure.in_words()),
        false if site.goal.kind == GoalKind::Call(Callee::Variable) && position == 1 => {
            format!("a grammar body is run on {wanted}, and {text} is none")
        }
        false if matches!(site.goal.kind, GoalKind::Element(_)) => {
            format!("{name} takes {wanted} here, and {text} is none")
        }
        false => format!("{name} takes {wanted} as argument {}, and {text} is none", position + 1),
    };
    let related = is_variable.then(|| (site.place(has.origin), "as this goal shows"));
    let (place, subject) = (site.place(term.span), format!("call of {name}"));
    // A grammar body may thread any state, and an expansion may give an operator its meaning.
    let may_be_state = site.callee() == Some(Callee::Variable)
        && mismatch.wanted.is_within(Shape::LIST)
        && (is_variable || term.name.as_str().starts_with(|c: char| c.is_ascii_punctuation()));
    Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
        .with_related(related)
        .doubted_if(cause.is_some() && !context.is_small())
        .with_cause(cause)
        .doubted_if(may_be_state)
        .doubted_if(context.unseen.may_be_notation(term) || context.may_be_misread(site))
}
