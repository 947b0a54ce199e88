//! An argument that goes round a recursion for nothing, but loses no value, is no sign of a slip.

use hornflow_ir::internal::model::{Callee, Clause, Definition, Expr, GoalKind, PredId, Variable};
use hornflow_ir::{Mode, Program};

use super::Slot;
use crate::lints::clauses::{each_variable_of_goal, head_occurrences};
use crate::lints::context::Context;
use crate::lints::facts::{Binding, Site, Target};

/// A value is followed back through so many arguments.
const MOST_FOLLOWED: usize = 16;

/// Whether every call passes a variable that it has no value for, or another use for.
pub(super) fn is_leftover(program: &Program, slot: Slot, is_needed: impl Fn(Slot) -> bool) -> bool {
    let (mut slots, mut next, mut is_supplied) = (vec![slot], 0, false);
    while let Some(&(id, position)) = slots.get(next).filter(|_| next < MOST_FOLLOWED) {
        next += 1;
        for caller in callers(program, id) {
            for source in sources(&program.predicate(caller).definition, (id, position)) {
                match source {
                    Source::MadeForCall => return false,
                    Source::Head(at) if !is_needed((caller, at)) => {
                        if !slots.contains(&(caller, at)) {
                            slots.push((caller, at));
                        }
                    }
                    Source::Head(_) | Source::Other => is_supplied = true,
                    Source::Void => is_supplied |= caller != id,
                }
            }
        }
    }
    // With no call in sight, a user's value is lost.
    is_supplied
}

/// Whether a caller goes on to use the argument as a result, or a recursion ends in a constant
/// result where an accumulator was meant.
pub(super) fn loses_result(context: &Context<'_>, (id, position): Slot) -> bool {
    let (facts, position) = (context.facts(), position as usize);
    let is_awaited = |site: Site<'_>| {
        site.target == Some(Target::Own(id))
            && site
                .arguments()
                .get(position)
                .is_some_and(|it| it.binding == Binding::Free && it.neighbours[1] != 0)
    };
    let is_constant = |at: usize| {
        facts.direction(id, at) == Some(Mode::Out)
            && facts.clauses(id).iter().all(|clause| {
                let (own, mut calls) =
                    (clause.head()[at].term, clause.sites().filter(|it| it.is_recursive()));
                match calls.next() {
                    Some(call) => {
                        own.variable().is_some()
                            && call.arguments()[at].term.variable() == own.variable()
                    }
                    None => own.ground,
                }
            })
    };
    let is_updated = |site: Site<'_>| {
        let (passed, own) = (site.arguments()[position].term, site.clause.head()[position].term);
        passed.variable() != own.variable() && !passed.name.as_str().starts_with('_')
    };
    let sites = |id| facts.clauses(id).iter().flat_map(|it| it.sites());
    let is_result = facts.direction(id, position) != Some(Mode::In)
        && position + 1 == context.program.predicate(id).visible_arity() as usize;
    is_result && callers(context.program, id).into_iter().flat_map(sites).any(is_awaited)
        || sites(id).filter(|it| it.is_recursive()).any(is_updated)
            && (0..context.program.predicate(id).arity as usize).any(is_constant)
}

fn callers(program: &Program, id: PredId) -> Vec<PredId> {
    let mut all: Vec<PredId> = program.refs().to(id).filter_map(|it| it.caller).collect();
    all.sort_unstable();
    all.dedup();
    all
}

/// Where a call has an argument from.
enum Source {
    /// It is written out, or only this call takes it from the goal that binds it.
    MadeForCall,
    /// It is just handed on from this argument of the clause.
    Head(u32),
    /// A variable that occurs nowhere else.
    Void,
    /// A variable that has another use.
    Other,
}

/// One for each call of the slot's predicate in a definition.
fn sources(definition: &Definition, (id, position): Slot) -> Vec<Source> {
    let mut found = Vec::new();
    for clause in &definition.clauses {
        let mut passed: Vec<Option<Variable>> = Vec::new();
        definition.each_goal(&clause.body, &mut |goal| {
            if goal.kind == GoalKind::Call(Callee::Defined(id)) {
                passed
                    .extend(definition.exprs(goal.args).get(position as usize).map(Expr::variable));
            }
        });
        if passed.is_empty() {
            continue;
        }
        let mut counts = occurrences(definition, clause);
        passed.iter().flatten().for_each(|it| counts[it.index()] -= 1);
        found.extend(passed.into_iter().map(|variable| {
            let mut head = (0..).zip(definition.exprs(clause.head));
            match variable.map(|it| counts[it.index()]) {
                None => Source::MadeForCall,
                Some(0) => Source::Void,
                Some(others) => match head.find(|it| it.1.variable() == variable) {
                    Some((at, _)) => Source::Head(at),
                    None if others == 1 => Source::MadeForCall,
                    None => Source::Other,
                },
            }
        }));
    }
    found
}

/// How often each variable occurs in a clause.
fn occurrences(definition: &Definition, clause: &Clause) -> Vec<u32> {
    let mut counts = head_occurrences(definition, clause);
    each_variable_of_goal(definition, &clause.body, |variable| counts[variable.index()] += 1);
    counts
}
