//! `unused-argument`: an argument is needed if a clause looks at it, or hands it to one that is.

mod fixed;
mod leftover;

use hashbrown::HashSet;
use hornflow_ir::Program;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{
    Callee, Clause, Components, Definition, Expr, GoalKind, Lists, Place, PredId, Predicate,
};
use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use self::fixed::Fixed;
use self::leftover::{is_leftover, loses_result};
use crate::lints::clauses::{CLAUSES_SEARCHED, argument_in_words, calls, head_occurrences};
use crate::lints::context::Context;
use crate::lints::finding::{Change, Fix};
use crate::lints::pass::Pass;
use crate::lints::repeats::Cause;
use crate::lints::variable_names::bare;
use crate::lints::{Finding, Rule};
use crate::names::{argument_names, is_made_up};
use crate::words::indicator;

/// A small program with so many arguments that every clause marks with `_` does not mind one more. Nor
/// does any larger one.
const HABIT: usize = 5;

/// An argument of a predicate.
type Slot = (PredId, u32);

/// The arguments that one is handed to, or none if its own clauses need it.
type Receivers = Option<Vec<Slot>>;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let program = context.program;
    let fixed = Fixed::new(context);
    let numbered = program.predicates.par_iter().enumerate();
    let reports_all = context.options.is_named(Rule::UnusedArgument);
    let counts_habits = !reports_all && context.is_small();
    let (receivers, marked): (Vec<Vec<Receivers>>, Vec<usize>) = numbered
        .map(|(index, predicate)| {
            program.prefetch_after(PredId::new(index));
            let mut free = fixed.free_arguments(PredId::new(index), predicate);
            let mut marked = 0;
            for (position, is_free) in
                free.iter_mut().enumerate().filter(|it| *it.1 && !reports_all)
            {
                let is_marked = is_marked(predicate, position);
                marked += usize::from(is_marked);
                *is_free = !is_marked && !is_options(predicate, position);
            }
            (
                receivers(predicate, free),
                marked + usize::from(counts_habits && is_careless(predicate)),
            )
        })
        .unzip();
    let is_habit = marked.iter().sum::<usize>() >= HABIT || !context.is_small();
    let mut starts = vec![0];
    receivers.iter().for_each(|own| starts.push(starts[starts.len() - 1] + own.len() as u32));
    let number = |(predicate, position): Slot| starts[predicate.index()] + position;

    let mut handed_to = Lists::default();
    for own in receivers.iter().flatten() {
        handed_to.push(own.iter().flatten().map(|&slot| number(slot)));
    }
    let handed_from = handed_to.reversed();
    let mut needed: Vec<bool> = receivers.iter().flatten().map(Option::is_none).collect();
    let mut work: Vec<u32> = (0..needed.len() as u32).filter(|&at| needed[at as usize]).collect();
    while let Some(slot) = work.pop() {
        let givers = handed_from.get(slot).iter();
        work.extend(givers.filter(|&&giver| !std::mem::replace(&mut needed[giver as usize], true)));
    }
    let mut cycles = Components::default();
    cycles.find(&handed_to, (0..needed.len() as u32).filter(|&at| !needed[at as usize]));

    let mut findings = Vec::new();
    for (index, own) in receivers.iter().enumerate() {
        for (position, slots) in (0..).zip(own) {
            let slot = (PredId::new(index), position);
            if let Some(slots) = slots.as_ref().filter(|_| !needed[number(slot) as usize]) {
                let comes_back =
                    |&other: &Slot| cycles.of(number(other)) == cycles.of(number(slot));
                // By default, only where the cause is: not where it is handed on to that place,
                // and once for a recursion.
                let is_first =
                    cycles.of(number(slot)).is_some_and(|it| cycles.members(it)[0] == number(slot));
                let is_harmless = || {
                    let is_needed = |other| needed[number(other) as usize];
                    !slots.is_empty() && is_leftover(program, slot, is_needed)
                        || is_habit && !loses_result(context, slot)
                };
                if reports_all || is_first && slots.iter().all(comes_back) && !is_harmless() {
                    findings.push(finding(program, slot, slots, slots.iter().any(comes_back)));
                    // By default, the first finding stands for the other arguments.
                    if !reports_all {
                        break;
                    }
                }
            }
        }
    }
    Pass::done(findings)
}

/// Whether every clause says with `_` that it has no use for an argument.
fn is_marked(predicate: &Predicate, position: usize) -> bool {
    let definition = &predicate.definition;
    let mut args = definition.clauses.iter().map(|clause| definition.exprs(clause.head)[position]);
    args.all(|arg| arg.name.as_str().starts_with('_'))
}

/// Whether one clause has a singleton for an argument that another uses.
fn is_careless(predicate: &Predicate) -> bool {
    let definition = &predicate.definition;
    predicate.reported
        && definition.clauses.len() > 1
        && definition
            .clauses
            .iter()
            .take(CLAUSES_SEARCHED)
            .filter(|it| it.is_fact() && it.variables > 0)
            .any(|clause| {
                let counts = head_occurrences(definition, clause);
                definition.exprs(clause.head).iter().any(|arg| {
                    arg.variable().is_some_and(|it| counts[it.index()] == 1)
                        && !arg.name.as_str().starts_with('_')
                })
            })
}

/// Whether an argument is a list of options, which by custom is handed on whether used or not.
fn is_options(predicate: &Predicate, position: usize) -> bool {
    let definition = &predicate.definition;
    let mut args = definition.clauses.iter().map(|clause| &definition.exprs(clause.head)[position]);
    args.any(|arg| {
        bare(arg).is_some_and(|name| name.ends_with("Options") || name.ends_with("Opts"))
    })
}

fn finding(
    program: &Program,
    (id, position): Slot,
    receivers: &[Slot],
    is_recursive: bool,
) -> Finding {
    let predicate = program.predicate(id);
    let how = match receivers.iter().find(|slot| slot.0 != id) {
        _ if receivers.is_empty() && feeds_a_value(&predicate.definition, position) => {
            "only goes into a value that is never used".to_owned()
        }
        _ if receivers.is_empty() => "is never used".to_owned(),
        Some(&(other, _)) if !is_recursive => {
            format!(
                "is only handed to {}, which does not use it",
                indicator(program.predicate(other))
            )
        }
        _ => "is only handed round a recursion".to_owned(),
    };
    let first = &predicate.definition.clauses[0];
    let span = predicate.definition.exprs(first.head)[position as usize].span;
    let argument = argument_in_words(predicate, position as usize);
    let (name, subject) = (indicator(predicate), format!("argument {}", position + 1));
    let change = Change::RemoveArgument { predicate: id, position: position as usize };
    let fix = Fix::safe(format!("remove {subject} of {name}"), change);
    let (place, message) =
        (Place { file: first.file, span }, format!("{argument} of {name} {how}"));
    // One argument is often handed to many predicates alike.
    let cause = Some(argument_names(predicate)[position as usize].as_str())
        .filter(|name| !is_made_up(name, position as usize))
        .map(|name| Cause::Text(name.to_owned()));
    Finding::new(Rule::UnusedArgument, id, place, subject, message).with_fix(fix).with_cause(cause)
}

/// Whether some clause computes a new variable from the argument.
fn feeds_a_value(definition: &Definition, position: u32) -> bool {
    definition.clauses.iter().any(|clause| {
        let variable = definition.exprs(clause.head)[position as usize].variable();
        variable.is_some_and(|own| !Uses::of(definition, clause).0[own.index()].derived.is_empty())
    })
}

fn receivers(predicate: &Predicate, free: Vec<bool>) -> Vec<Receivers> {
    let definition = &predicate.definition;
    let mut all: Vec<Receivers> = free.into_iter().map(|free| free.then(Vec::new)).collect();
    for clause in &definition.clauses {
        let head = definition.exprs(clause.head);
        all.iter_mut()
            .zip(head)
            .filter(|(_, arg)| arg.variable().is_none())
            .for_each(|(own, _)| *own = None);
        if all.iter().all(Option::is_none) {
            break;
        }
        let uses = Uses::of(definition, clause);
        for (own, arg) in all.iter_mut().zip(head) {
            if let (Some(slots), Some(variable)) = (own.as_mut(), arg.variable())
                && !uses.follow(variable.index(), slots)
            {
                *own = None;
            }
        }
    }
    all
}

/// What one clause does with each of its variables.
struct Uses(Vec<Use>);

#[derive(Clone, Default)]
struct Use {
    is_seen: bool,
    is_needed: bool,
    slots: SmallVec<[Slot; 2]>,
    /// The new variables that are computed from it, as in `N1 is N + 1`.
    derived: Vec<usize>,
}

impl Uses {
    fn of(definition: &Definition, clause: &Clause) -> Uses {
        let in_head =
            |count: u32| Use { is_seen: count > 0, is_needed: count > 1, ..Use::default() };
        let mut uses: Vec<Use> =
            head_occurrences(definition, clause).into_iter().map(in_head).collect();
        definition.each_goal(&clause.body, &mut |goal| {
            let args = definition.exprs(goal.args);
            let defines = matches!(goal.kind, GoalKind::Unify(_)) || calls(goal, Trait::Assigns);
            let new = args.first().filter(|_| defines).and_then(Expr::variable);
            let new = new
                .map(|new| new.index())
                .filter(|&new| !std::mem::replace(&mut uses[new].is_seen, true));
            for (position, arg) in (0..).zip(args).skip(usize::from(new.is_some())) {
                definition.each_variable(arg, &mut |variable, _| {
                    let one = &mut uses[variable.index()];
                    one.is_seen = true;
                    match (goal.kind, new) {
                        (_, Some(new)) => one.derived.push(new),
                        (GoalKind::Call(Callee::Defined(callee)), _) => {
                            one.slots.push((callee, position))
                        }
                        _ => one.is_needed = true,
                    }
                });
            }
        });
        Uses(uses)
    }

    /// Adds the arguments that a variable is handed to. False if the clause itself needs it.
    fn follow(&self, variable: usize, slots: &mut Vec<Slot>) -> bool {
        let (mut work, mut seen): (SmallVec<[_; 4]>, _) = (smallvec![variable], HashSet::new());
        while let Some(variable) = work.pop() {
            let one = &self.0[variable];
            if one.is_needed {
                return false;
            }
            slots.extend(&one.slots);
            work.extend(one.derived.iter().copied().filter(|&other| seen.insert(other)));
        }
        true
    }
}
