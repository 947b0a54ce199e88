//! The words and the fix for a wrong order.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::Place;
use hornflow_syntax::{Edit, Span};

use super::orders::{Reason, Verdict};
use crate::lints::clauses::{callee_in_words, is_test};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Site, Target};
use crate::lints::finding::Fix;
use crate::lints::shape::Shape;
use crate::lints::variable_names::{bare, is_acronym, is_telling, stem};
use crate::lints::{Finding, Rule};
use crate::names::argument_names;
use crate::words::{in_words, indicator};

pub(super) fn call(context: &Context<'_>, site: Site<'_>, verdict: &Verdict) -> Finding {
    let (facts, program) = (context.facts(), context.program);
    let (place, arguments) = (site.place(site.goal.span), site.arguments());
    let written = Written::new(context, place, arguments, verdict);
    let (callee, target) = (callee_in_words(program, site), site.target.expect("it was judged"));
    let wanted = |position| facts.wanted(target, position);
    let froms = || verdict.moves.iter().map(|it| it.0);
    let misplaced = |test: &dyn Fn(usize) -> bool| froms().find(|&at| test(at));
    let why = match verdict.reason {
        Reason::Names if verdict.crosses => {
            let stems =
                verdict.moves.iter().map(|&(_, to)| bare(arguments[to].term).map_or("_", stem));
            Some(format!("where {callee} has `{}`", stems.collect::<Vec<_>>().join(", ")))
        }
        Reason::Names => {
            let names: Vec<_> = match target {
                Target::Own(id) => {
                    let names = argument_names(program.predicate(id));
                    froms().map(|at| names[at].as_str()).collect()
                }
                Target::Row(row) => {
                    froms().map(|at| row.get().argument_name(at).unwrap_or("_")).collect()
                }
            };
            Some(format!("where {callee} has `{}`", names.join(", ")))
        }
        Reason::Modes => {
            let is_early = |at: usize| {
                facts.passed(site, &arguments[at]) == Some(Mode::Out)
                    && wanted(at).direction != Some(Mode::Out)
            };
            let early = misplaced(&is_early).map(|at| {
                format!(
                    "but {callee} reads argument {}, and {} has no value yet",
                    at + 1,
                    context.quote(site, arguments[at].term.span)
                )
            });
            let output = || misplaced(&|at| wanted(at).direction == Some(Mode::Out));
            early.or_else(|| {
                output().map(|at| format!("but argument {} of {callee} is an output", at + 1))
            })
        }
        Reason::Shapes => {
            let is_odd = |at: usize| {
                wanted(at).likely != Shape::ANY && !arguments[at].likely.overlaps(wanted(at).likely)
            };
            misplaced(&is_odd).map(|at| {
                format!("but argument {} of {callee} is {}", at + 1, wanted(at).likely.in_words())
            })
        }
        Reason::Recursion => {
            site.is_recursive().then(|| "but the head has them in another order".to_owned())
        }
        Reason::OtherCalls => {
            Some(format!("but the other calls of {callee} are like `{}`", written.better))
        }
    };
    let why = why.unwrap_or_else(|| format!("but `{}` fits {callee} better", written.better));
    let message =
        format!("this call passes `{}` as arguments {}, {why}", written.now, written.numbers);
    let subject = format!("call of {callee}, arguments {}", written.numbers);
    let related = site
        .callee()
        .and_then(|it| it.defined())
        .map(|id| (program.predicate(id).place, "the callee"));
    let finding = Finding::new(Rule::SwappedArguments, site.caller(), place, subject, message);
    // Under another flag a string is a list of codes.
    let is_codes = |&(from, to): &(usize, usize)| {
        arguments[from].sure == Shape::STRING
            && wanted(from).likely == Shape::LIST
            && !wanted(to).likely.is_within(Shape::TEXT.join(Shape::NUMBER))
    };
    // Code that a tool wrote has its letters in the order of the alphabet.
    let is_by_letters = verdict.reason == Reason::Names
        && matches!(target, Target::Own(_))
        && arguments.iter().all(|it| bare(it.term).is_some_and(|name| stem(name).len() == 1));
    let is_notation = |at: usize| {
        !arguments[at].sure.overlaps(wanted(at).sure)
            && context.unseen.may_be_notation(arguments[at].term)
    };
    finding
        .doubted_if(froms().any(is_notation) || may_be_converse(context, site, verdict))
        .doubted_if(is_by_letters || site.is_tried && is_test(program, site.caller()))
        .doubted_if(context.may_be_misread(site) || verdict.moves.iter().any(is_codes))
        .with_related(related)
        .with_fix(written.fix)
        .of_later_kind(!is_first_kind(context, site, verdict))
}

/// Whether a call may use a relation backwards on purpose. Nothing in it is sure to go wrong, and the
/// odds are not enough for a clause that only turns its own arguments round, or for undeclared modes.
fn may_be_converse(context: &Context<'_>, site: Site<'_>, verdict: &Verdict) -> bool {
    const FOR_WRAPPER: f32 = 4.0;
    const FOR_MODES: f32 = 1.2;
    let (Some(target @ Target::Own(id)), &[(one, other), _]) = (site.target, &verdict.moves[..])
    else {
        return false;
    };
    let is_broken = |at: usize| {
        let (own, wanted) = (&site.arguments()[at], context.facts().wanted(target, at));
        own.binding == Binding::Free && wanted.is_needed || !own.sure.overlaps(wanted.sure)
    };
    let is_own = |at: usize| {
        let variable = site.arguments()[at].term.variable();
        variable.is_some() && site.clause.head().iter().any(|it| it.term.variable() == variable)
    };
    let is_wrapper = is_own(one)
        && is_own(other)
        && !site.is_recursive()
        && site.clause.sites().count() == 1
        && !is_first_kind(context, site, verdict);
    let is_by_modes =
        verdict.reason == Reason::Modes && context.program.predicate(id).declarations.is_empty();
    // A fact that is enough by itself has no odds.
    verdict.odds > 0.0
        && !is_broken(one)
        && !is_broken(other)
        && (is_wrapper && verdict.odds < FOR_WRAPPER || is_by_modes && verdict.odds < FOR_MODES)
}

/// Whether version 1 of a baseline answers for it: two plain, bound variables with each other's
/// names, where nothing else in the clause or the heads speaks for the written order.
fn is_first_kind(context: &Context<'_>, site: Site<'_>, verdict: &Verdict) -> bool {
    let Some(Target::Own(id)) = site.target.filter(|_| verdict.crosses) else {
        return false;
    };
    !context.program.predicate(id).dynamic
        && verdict.moves.iter().all(|&(from, to)| {
            let (own, rival) = (&site.arguments()[from], site.arguments()[to].term.name.as_str());
            let is_straight = |other: Site<'_>| {
                other.target == site.target
                    && other.arguments()[to].term.variable() == own.term.variable()
            };
            let mut names =
                context.facts().clauses(id).iter().filter_map(|it| bare(it.head()[from].term));
            own.binding != Binding::Free
                && !own.is_element
                && !bare(own.term).map(stem).is_some_and(is_acronym)
                && !site.clause.sites().any(is_straight)
                && !names.any(|it| {
                    is_telling(stem(it))
                        && own.term.name.as_str().contains(stem(it))
                        && !rival.contains(stem(it))
                })
        })
}

pub(super) fn head(context: &Context<'_>, clause: &ClauseFacts<'_>, verdict: &Verdict) -> Finding {
    let predicate = context.program.predicate(clause.predicate);
    let place = clause.place(clause.written.head_span);
    let Written { now, better, numbers, fix } =
        Written::new(context, place, clause.head(), verdict);
    let others = match (verdict.reason, predicate.definition.clauses.len()) {
        (Reason::OtherCalls, _) | (_, 1) => "calls",
        _ => "other clauses",
    };
    let name = indicator(predicate);
    let message = format!(
        "this head has `{now}` as arguments {numbers}, but `{better}` fits the {others} of {name}"
    );
    let subject = format!("head, arguments {numbers}");
    Finding::new(Rule::SwappedArguments, clause.predicate, place, subject, message)
        .with_fix(fix)
        .of_later_kind(true)
}

/// The arguments that move, as text.
struct Written {
    now: String,
    better: String,
    numbers: String,
    fix: Fix,
}

impl Written {
    fn new(
        context: &Context<'_>,
        place: Place,
        arguments: &[Argument<'_>],
        verdict: &Verdict,
    ) -> Written {
        let source = &context.program.project.file(place.file).source;
        let span = |at: usize| with_parentheses(source.text(), arguments[at].term.span, place.span);
        let mut sources: Vec<_> = verdict.moves.iter().map(|&(from, to)| (to, from)).collect();
        sources.sort_unstable();
        let listed = |pick: fn(&(usize, usize)) -> usize| {
            let texts =
                sources.iter().map(|it| crate::lints::context::brief(source.slice(span(pick(it)))));
            texts.collect::<Vec<_>>().join(", ")
        };
        let (now, better) = (listed(|it| it.0), listed(|it| it.1));
        let numbers: Vec<_> = sources.iter().map(|it| (it.0 + 1).to_string()).collect();
        let edits = sources
            .iter()
            .map(|&(to, from)| Edit::new(span(to), source.slice(span(from))))
            .collect();
        let fix = Fix::suggested(format!("write `{better}`"), place.file, edits);
        Written { now, better, numbers: in_words(&numbers, "and"), fix }
    }
}

/// An argument with the parentheses that stand around it alone.
fn with_parentheses(text: &str, mut span: Span, call: Span) -> Span {
    while call.contains(span) {
        let before = text[call.start() as usize..span.start() as usize].trim_end();
        let after = text[span.end() as usize..call.end() as usize].trim_start();
        if !before.ends_with('(') || !after.starts_with(')') {
            break;
        }
        span =
            Span::new(call.start() + before.len() as u32 - 1, call.end() - after.len() as u32 + 1);
    }
    span
}
