//! `unbound-output`: some way through a clause never mentions an output.

mod intent;
mod ways;

use std::sync::OnceLock;

use hornflow_ir::internal::model::{ArgMode, Callee, Definition, Expr, GoalKind, Place, PredId};
use hornflow_ir::{Mode, Program};

use self::intent::{does_other_work, is_empty, is_meant, tested_results};
use self::ways::{Binding, Search, is_idle};
use crate::lints::clauses::{
    argument_in_words, declared_mode, declared_place, has_unchecked_modes, head_occurrences,
    misordered_template, only_complains,
};
use crate::lints::context::Context;
use crate::lints::facts::ClauseFacts;
use crate::lints::finding::mark_as;
use crate::lints::pass::Pass;
use crate::lints::variable_names::{bare, family};
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let program = context.program;
    let (facts, tested) = (context.facts(), OnceLock::new());
    let reports_all = context.options.is_named(Rule::UnboundOutput);
    Pass::over_predicates(move |id, predicate, findings| {
        if !has_unchecked_modes(predicate) || predicate.dynamic || context.unseen.is_expanded(id) {
            return;
        }
        for position in 0..predicate.visible_arity() as usize {
            let is_declared = declared_mode(predicate, position) == Some(ArgMode::Out);
            let is_inferred = predicate.declarations.is_empty()
                && !predicate.multifile
                && facts.direction(id, position) == Some(Mode::Out)
                && !facts.parameters(id)[position].is_read;
            if !reports_all && predicate.multifile {
                continue;
            }
            if is_declared || is_inferred && gives_value(program, &predicate.definition, position) {
                let known = findings.len();
                check_output(context, id, position, is_declared, findings);
                let is_tested =
                    || tested.get_or_init(|| tested_results(context)).contains(&(id, position));
                if findings.len() > known && !reports_all && is_tested() {
                    findings.truncate(known);
                }
            }
        }
        if !findings.is_empty() && misordered_template(predicate).is_some() {
            findings.clear();
        }
        if findings.is_empty() {
            findings.extend(facts.clauses(id).iter().filter_map(|it| assigns_itself(context, it)));
        }
        // By default, the first finding stands for the other outputs.
        findings.truncate(if reports_all { usize::MAX } else { 1 });
    })
}

/// Whether some clause plainly binds an argument. A variable that is only ever put into terms, as
/// in code that writes code, is inferred to be an output too.
fn gives_value(program: &Program, definition: &Definition, position: usize) -> bool {
    definition.clauses.iter().any(|clause| {
        let Some(variable) = definition.exprs(clause.head)[position].variable() else {
            return true;
        };
        let mut gives = head_occurrences(definition, clause)[variable.index()] > 1;
        definition.each_goal(&clause.body, &mut |goal| {
            let args = definition.exprs(goal.args);
            gives |=
                (0..args.len()).filter(|&at| args[at].variable() == Some(variable)).any(|at| {
                    match goal.kind {
                        GoalKind::Unify(_) => at == 0 || args[0].variable().is_none(),
                        GoalKind::Call(Callee::Builtin(id)) => {
                            id.get().modes.first().is_some_and(|usual| usual[at] == ArgMode::Out)
                        }
                        GoalKind::Call(Callee::Defined(id)) => {
                            declared_mode(program.predicate(id), at) == Some(ArgMode::Out)
                        }
                        _ => false,
                    }
                });
        });
        gives
    })
}

fn check_output(
    context: &Context<'_>,
    id: PredId,
    position: usize,
    is_declared: bool,
    findings: &mut Vec<Finding>,
) {
    let (program, reports_all) = (context.program, context.options.is_named(Rule::UnboundOutput));
    let predicate = program.predicate(id);
    let definition = &predicate.definition;
    for clause in &definition.clauses {
        let arg = definition.exprs(clause.head)[position];
        let Some(variable) = arg.variable() else { continue };
        // `_` is the author's word that the argument is no concern here.
        if !(is_declared && reports_all) && arg.name.as_str().starts_with('_')
            || head_occurrences(definition, clause)[variable.index()] > 1
        {
            continue;
        }
        let search = Search { program, definition, variable };
        let Binding::Missing(branch) = search.binding(&clause.body) else { continue };
        // With no declaration, a variable that the body lacks is for the rule on singletons to judge.
        let is_singleton = || !is_declared && branch.is_none() && !search.is_written(&clause.body);
        let facts = context.facts().of_clause(id, clause);
        if only_complains(program, definition, &clause.body)
            || !reports_all && is_singleton()
            || !reports_all && facts.is_some_and(|it| is_meant(context, it, variable, branch))
        {
            continue;
        }
        let (span, culprit) = branch.map_or((arg.span, "clause"), |span| (span, "branch"));
        let argument = argument_in_words(predicate, position);
        let message =
            format!("this {culprit} never binds {argument}, an output of {}", indicator(predicate));
        let (place, subject) =
            (Place { file: clause.file, span }, format!("argument {}", position + 1));
        let declared = declared_place(predicate, position);
        let mut has_idle_goal = false;
        definition.each_goal(&clause.body, &mut |goal| has_idle_goal |= is_idle(definition, goal));
        // Only the last argument, or the next version of the one before it, is surely meant as a result.
        let head = definition.exprs(clause.head);
        let is_result = position + 1 == predicate.visible_arity() as usize
            || head[..position].last().is_some_and(|it| is_other_version(it, &arg));
        let is_threaded = head.iter().any(|it| is_other_version(it, &arg));
        let is_other_case = !is_threaded
            && branch.zip(facts).is_some_and(|(branch, it)| does_other_work(it, branch));
        let may_be_optional =
            is_other_case || !is_threaded && branch.is_some_and(|it| is_empty(context, clause, it));
        findings.push(
            Finding::new(Rule::UnboundOutput, id, place, subject, message)
                .doubted_if(
                    !has_idle_goal
                        && !is_declared
                        && (!is_result || is_other_case || branch.is_none()),
                )
                .doubted_if(may_be_optional && !has_idle_goal && !context.is_small())
                .about(arg.name)
                .with_related(declared.map(|place| (place, "declared as an output")))
                .with_fix(declared.and_then(|place| mark_as(program, place, '?')))
                .of_later_kind(has_idle_goal || !is_declared),
        );
        // By default, the first finding stands for the other clauses.
        if !reports_all {
            return;
        }
    }
}

fn is_other_version(term: &Expr, variable: &Expr) -> bool {
    term.link != variable.link && bare(term).map(family) == bare(variable).map(family)
}

/// `Out = Out`, where the head has another version of that variable, as in `Out = In`.
fn assigns_itself(context: &Context<'_>, clause: &ClauseFacts<'_>) -> Option<Finding> {
    let site = clause.sites().find(|site| is_idle(clause.definition, site.goal))?;
    let (own, head) = (site.arguments()[0].term, clause.head());
    let position = head.iter().position(|it| it.term.variable() == own.variable())?;
    let other = head
        .iter()
        .find(|it| is_other_version(it.term, own))
        .filter(|_| context.is_written(site, own))?;
    let message = format!(
        "this goal does nothing, and leaves `{}` as it is; did you mean `{}`?",
        own.name, other.term.name
    );
    let (place, subject) = (site.place(site.goal.span), format!("argument {}", position + 1));
    Some(
        Finding::new(Rule::UnboundOutput, clause.predicate, place, subject, message)
            .of_later_kind(true),
    )
}
