//! `unbound-input`: a variable is certainly free, on some path, where a callee needs it bound.

mod early;
mod slot;
mod template;

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Construct, Trait, Usage};
use hornflow_ir::internal::model::{Callee, GoalKind, PredicateKind};

pub(in crate::lints) use self::early::MODEL;
use self::early::{comes_later, next_use};
use crate::lints::clauses::{callee_in_words, is_test};
use crate::lints::context::Context;
use crate::lints::facts::{Fresh, Need, Site, Target, Unbound};
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::{Finding, Rule};
use crate::words::Called;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    Pass::over_prolog_clauses(context, move |clause, findings| {
        const MOST_IN_CLAUSE: usize = 16;
        let (wanted, mut seen) = (&clause.record.unbound, Vec::<Unbound<'_>>::new());
        let is_wanted = |it: &&Fresh<'_>| {
            let from = wanted.partition_point(|own| own.site < it.site);
            let mut own = wanted[from..].iter().take_while(|own| own.site == it.site).take(64);
            own.any(|own| own.variable.link == it.variable.link)
        };
        let others = clause.record.fresh.iter().filter(|it| !is_wanted(it));
        let others = others.map(|&Fresh { site, position, variable }| {
            let (position, need) = (position as usize, Need::None);
            Unbound { site, position, variable, need, branch: None, parameter: None }
        });
        for unbound in wanted.iter().copied().chain(others) {
            let site = clause.site(unbound.site);
            // One finding is enough for a variable, and for a goal.
            let is_told = |it: &Unbound<'_>| {
                it.site == unbound.site || it.variable.link == unbound.variable.link
            };
            if seen.len() < MOST_IN_CLAUSE
                && !seen.iter().any(is_told)
                && is_certain(context, site, &unbound)
            {
                seen.push(unbound);
                findings.push(finding(context, site, &unbound));
            }
        }
        findings.extend(clause.sites().find_map(|site| template::finding(context, site)));
    })
}

fn is_certain(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    let (is_marked, is_partly) =
        (unbound.variable.name.as_str().starts_with('_'), unbound.branch.is_some());
    let comes_later = || !is_partly && comes_later(context, site, unbound);
    let prints = || {
        site.row().is_some_and(|row| row.is(Trait::Prints) || row.usages.contains(&Usage::Format))
    };
    // A constant may choose a clause that has no such need.
    let chooses = || site.arguments().iter().any(|it| it.term.variable().is_none());
    context.is_written(site, unbound.variable)
        && match unbound.need {
            _ if unbound.parameter.is_some() => is_early_result(context, site, unbound),
            Need::Always if site.is_tried => {
                !is_marked
                    && (is_partly || site.callee() == Some(Callee::Variable) || comes_later())
            }
            Need::Always => !(is_marked && is_data(context, site)),
            _ if is_marked || is_own_result(context, site, unbound) => false,
            Need::Sometimes => {
                !is_partly && !site.is_tried && !chooses() && !may_be_result(context, site, unbound)
                    || comes_later()
            }
            Need::Shown => prints() || !is_partly && !site.is_tried || comes_later(),
            Need::Copied => is_partly && is_stored(site) || comes_later(),
            Need::None => comes_later() || is_out_of_scope(context, site, unbound),
        }
}

/// `:- _.` and `name ==> _` are terms of some table, which nobody means to run.
fn is_data(context: &Context<'_>, site: Site<'_>) -> bool {
    site.callee() == Some(Callee::Variable)
        && context.program.predicate(site.caller()).kind != PredicateKind::Plain
}

/// A variable that the clause goes on to use may come from a way through the callee that has no
/// need, unless all other calls bind it or the next goal produces it.
fn may_be_result(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    let (facts, variable) = (context.facts(), unbound.variable.variable());
    let produces = |(later, at, _): (Site<'_>, usize, bool)| {
        later.target.is_some_and(|it| facts.defined_direction(it, at) == Some(Mode::Out))
    };
    !matches!(facts.other_calls(site, unbound.position), [bound, 0] if bound > 0)
        && variable.and_then(|it| next_use(site, it)).is_some_and(|it| !produces(it))
}

/// `working_directory(Old, Old)`: a built-in gives the variable its value before it reads it.
fn is_own_result(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    let Some(target @ Target::Row(_)) = site.target else { return false };
    site.arguments()[..unbound.position].iter().enumerate().any(|(at, it)| {
        it.term.variable() == unbound.variable.variable()
            && context.facts().defined_direction(target, at) == Some(Mode::Out)
    })
}

fn is_stored(site: Site<'_>) -> bool {
    site.row().is_some_and(|row| row.usage(0) == Usage::Clause)
}

/// Whether an output of the clause is stored before the unification that gives it its value.
fn is_early_result(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    let (facts, variable) = (context.facts(), unbound.variable.variable());
    let is_output = |at: u32| {
        site.clause.head()[at as usize].term.variable() == variable
            && facts.direction(site.caller(), at as usize) == Some(Mode::Out)
    };
    let is_given = |(later, at, _): (Site<'_>, usize, bool)| {
        matches!(later.goal.kind, GoalKind::Unify(_))
            && facts.passed(later, &later.arguments()[1 - at]) == Some(Mode::In)
    };
    is_stored(site)
        && unbound.parameter.is_some_and(is_output)
        && variable.and_then(|it| next_use(site, it)).is_some_and(is_given)
}

/// Whether a variable stands at an input after the `findall/3` or the like that had it, and never again.
fn is_out_of_scope(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    const SEARCHED: usize = 64;
    let (facts, argument) = (context.facts(), &site.arguments()[unbound.position]);
    let (Some(target), Some(variable)) = (site.target, argument.term.variable()) else {
        return false;
    };
    let is_input = || match facts.other_calls(site, unbound.position) {
        [_, free] if free > 0 => false,
        [bound, _] => facts.wanted(target, unbound.position).direction.map_or(
            bound > 1 || matches!(target, Target::Own(_)) && site.arguments().len() == 1,
            |it| it == Mode::In,
        ),
    };
    let is_earlier =
        |it: &Fresh<'_>| it.variable.link == variable.0 && site.clause.site(it.site).reaches(site);
    let mut fresh = site.clause.record.fresh.iter().take(SEARCHED);
    argument.neighbours[1] == 0
        && fresh.any(is_earlier)
        && is_input()
        && !site.is_tried
        && next_use(site, variable).is_none()
        && site.fresh().iter().filter(|it| it.variable.link == variable.0).count() == 1
}

fn finding(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> Finding {
    let (program, name) = (context.program, unbound.variable.name);
    let callee = callee_in_words(program, site);
    let cause = match site.target {
        Some(Target::Own(id)) => context.facts().parameters(id)[unbound.position].cause,
        _ => None,
    };
    let want = match (unbound.need, cause) {
        (Need::Always | Need::Sometimes, Some((_, builtin))) if builtin != Callee::Variable => {
            let builtin = Called { callee: builtin, arity: 0 }.text(program);
            format!("hands it to {builtin}, which needs its value")
        }
        (Need::Always | Need::Sometimes, _) => "needs its value".to_owned(),
        (Need::Copied, _) => "takes a copy of it".to_owned(),
        _ => "takes it as an input".to_owned(),
    };
    let state = if unbound.branch.is_some() { "may be unbound" } else { "is unbound" };
    let message = format!("`{name}` {state} here, but {callee} {want}");
    let producer = || {
        let (later, at, _) = next_use(site, unbound.variable.variable()?)?;
        let reads = |it| context.facts().defined_direction(it, at) == Some(Mode::In);
        (!later.target.is_some_and(reads))
            .then(|| (site.place(later.goal.span), "it is bound only here"))
    };
    let related = (unbound.branch.map(|span| (site.place(span), "this branch does not bind it")))
        .or_else(producer)
        .or(cause.map(|(place, _)| (place, "its value is needed here")));
    // A test compares a result with `is` or `=`, which elsewhere would produce it.
    let is_checked_later = unbound.need == Need::None && is_test(program, site.caller());
    // A predicate that needs a value on some ways only is asked for all its answers on purpose.
    let is_enumerated = unbound.need == Need::Sometimes
        && unbound.variable.variable().and_then(|it| next_use(site, it)).is_some_and(
            |(later, at, _)| {
                at == 0 && later.row().is_some_and(|row| row.construct == Some(Construct::Findall))
            },
        );
    let is_goal = site.callee() == Some(Callee::Variable);
    let subject = format!("call of {callee}, argument {}", unbound.position + 1);
    let place = site.place(unbound.variable.span);
    Finding::new(Rule::UnboundInput, site.caller(), place, subject, message)
        .about(name)
        .with_cause(is_goal.then_some(Cause::VariableGoals(site.clause.written.item)))
        .doubted_if(context.may_be_misread(site) || is_checked_later || is_enumerated)
        .with_related(related)
}
