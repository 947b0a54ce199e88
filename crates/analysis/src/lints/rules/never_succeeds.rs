//! `never-succeeds`: a recursion with no way out and no side effect.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Construct, Trait};
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Components, Definition, Expr, Goal, GoalKind, PredId, PredicateKind,
};

use crate::lints::clauses::{calls_namesake, construct};
use crate::lints::context::Context;
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let program = context.program;
    let (calls, count) = (program.calls(), program.predicates.len());
    let (callers, mut components) = (calls.reversed(), Components::default());
    components
        .find(calls, (0..count as u32).filter(|&id| context.has_clause_to_report(PredId(id))));
    let (mut is_pure, mut succeeds) = (vec![true; count], vec![true; count]);
    let mut findings = Vec::new();
    for component in 0..components.len() as u32 {
        let members = components.members(component);
        let all_pure = members.iter().all(|&id| has_no_effect(context, PredId(id), &is_pure));
        members.iter().for_each(|&id| is_pure[id as usize] = all_pure);
        if !all_pure || members.len() == 1 && !calls.get(members[0]).contains(&members[0]) {
            continue;
        }
        members.iter().for_each(|&id| succeeds[id as usize] = false);
        let mut work = members.to_vec();
        while let Some(id) = work.pop() {
            let definition = &program.predicate(PredId(id)).definition;
            let mut bodies = definition.clauses.iter().map(|clause| &clause.body);
            if !succeeds[id as usize] && bodies.any(|it| may_succeed(definition, it, &succeeds)) {
                succeeds[id as usize] = true;
                work.extend(
                    callers.get(id).iter().filter(|&&it| components.of(it) == Some(component)),
                );
            }
        }
        // The first that calls itself, or else the first, stands for the whole recursion.
        let stuck = members.iter().filter(|&&id| !succeeds[id as usize]);
        let is_caught = |&&id: &&u32| calls.get(id).iter().any(|&it| !succeeds[it as usize]);
        let first = stuck.filter(is_caught).min_by_key(|&&id| (!calls.get(id).contains(&id), id));
        findings.extend(
            first
                .map(|&id| PredId(id))
                .filter(|&id| !is_declared(program, id) && !calls_namesake(program, id))
                .map(|id| finding(context, id)),
        );
        // Its callers are not to blame.
        members.iter().for_each(|&id| succeeds[id as usize] = true);
    }
    Pass::done(findings)
}

fn finding(context: &Context<'_>, id: PredId) -> Finding {
    let (program, predicate) = (context.program, context.program.predicate(id));
    let (definition, name) = (&predicate.definition, indicator(predicate));
    let message = format!("{name} can never succeed: no clause ends its recursion");
    let variables = |terms| definition.exprs(terms).iter().map(Expr::variable);
    let is_stand_in = definition.clauses.iter().all(|clause| {
        clause.body.kind == GoalKind::Call(Callee::Defined(id))
            && variables(clause.head).eq(variables(clause.body.args))
    });
    // The clause that ends it may be one that was not read, or stand in another file.
    let is_namesake = |&other: &PredId| {
        other != id
            && program.predicate(other).module == predicate.module
            && !context.is_stranger(predicate.place.file, other)
    };
    let is_doubtful = !program.project.file(predicate.place.file).unreadable.is_empty()
        || program.refs().namesakes.of(predicate.name, predicate.arity).iter().any(is_namesake);
    Finding::new(Rule::NeverSucceeds, id, predicate.place, "recursion", message)
        .with_cause(is_stand_in.then_some(Cause::StandIn))
        .doubted_if(is_doubtful)
}

fn has_no_effect(context: &Context<'_>, id: PredId, is_pure: &[bool]) -> bool {
    let program = context.program;
    let definition = &program.predicate(id).definition;
    let mut goals = definition.goals.iter().chain(definition.clauses.iter().map(|it| &it.body));
    let is_quiet = |goal: &Goal| match goal.kind {
        GoalKind::Call(Callee::Builtin(row)) => {
            row.get().is(Trait::Pure) && !row.get().never_succeeds
        }
        GoalKind::Call(Callee::Defined(id)) => is_pure[id.index()] || program.predicate(id).dynamic,
        GoalKind::Call(_) => false,
        _ => true,
    };
    goals.all(is_quiet) && !context.unseen.may_have_clauses(id)
}

/// A directive such as `coinductive` gives a recursion another meaning. It has the name as data.
fn is_declared(program: &Program, id: PredId) -> bool {
    let own = program.predicate(id);
    let directives = program.predicates.iter().filter(|it| it.kind == PredicateKind::Directives);
    let mut terms =
        directives.filter(|it| it.place.file == own.place.file).flat_map(|it| &it.definition.exprs);
    terms.any(|term| term.name == own.name && term.arity == 0)
}

fn may_succeed(definition: &Definition, goal: &Goal, succeeds: &[bool]) -> bool {
    let children = definition.goals(goal.children);
    let may = |child| may_succeed(definition, child, succeeds);
    let may_skip = |name| {
        matches!(
            construct(name),
            Some(Construct::Maplist | Construct::Foldl | Construct::Partition)
        )
    };
    match goal.kind {
        GoalKind::Wrap(name) if name.as_str() == CLOSURE || may_skip(name) => true,
        GoalKind::And | GoalKind::Wrap(_) => children.iter().all(may),
        // A clause that fails on purpose is a way out.
        GoalKind::Or => children.is_empty() || children.iter().any(may),
        GoalKind::IfThenElse => {
            let has_else = children[2].kind != GoalKind::Or || children[2].children.len > 0;
            children[..2].iter().all(may) || has_else && may(&children[2])
        }
        GoalKind::Call(Callee::Defined(id)) => succeeds[id.index()],
        _ => true,
    }
}
