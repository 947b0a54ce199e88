//! `contradicted-mode`: the first thing that the clauses do with an argument defies its mode.

use hornflow_ir::Program;
use hornflow_ir::internal::{
    ArgMode, Callee, Clause, Definition, Expr, Goal, GoalKind, Place, PredId, Predicate, Variable,
};
use hornflow_syntax::quote_atom;

use super::clauses::{
    argument_in_words, builtin_name, declared_mode, declared_place, for_each_predicate,
    has_unchecked_modes, head_occurrences, occurs_in,
};
use super::{Finding, Rule};
use crate::explain::indicator;

/// How many calls deep an argument is followed to the built-in that decides.
const DEPTH: u32 = 3;

/// A predicate with more clauses is not looked into from its callers.
const CLAUSES_FOLLOWED: usize = 16;

/// The built-ins that raise an error on a variable anywhere in an input.
const EVALUATING: &[&str] = &["is", "<", ">", "=<", ">=", "=:=", "=\\="];

pub(super) fn find(program: &Program) -> Vec<Finding> {
    for_each_predicate(program, |id, predicate, findings| {
        if !has_unchecked_modes(predicate) {
            return;
        }
        for position in 0..predicate.visible_arity() as usize {
            let (witness, claim, fact) = match declared_mode(predicate, position) {
                Some(ArgMode::Out) => {
                    (reader(program, predicate, position, DEPTH), "an output", "needs its value")
                }
                Some(ArgMode::In) => {
                    (producer(program, id, position, DEPTH), "an input", "produces it")
                }
                _ => continue,
            };
            findings.extend(
                witness.map(|witness| finding(program, id, position, witness, claim, fact)),
            );
        }
    })
}

/// A goal that shows how an argument is used.
#[derive(Clone, Copy)]
struct Witness {
    place: Place,
    goal: Goal,
}

fn finding(
    program: &Program,
    id: PredId,
    position: usize,
    witness: Witness,
    claim: &str,
    fact: &str,
) -> Finding {
    let predicate = program.predicate(id);
    let culprit = match witness.goal.kind {
        GoalKind::Call(Callee::Defined(callee)) => indicator(program.predicate(callee)),
        GoalKind::Call(callee) => format!(
            "{}/{}",
            quote_atom(program.callee_name(callee).as_str()),
            witness.goal.args.len
        ),
        _ => "this goal".to_owned(),
    };
    let (argument, source) =
        (argument_in_words(predicate, position), predicate.declarations[0].source.as_str());
    Finding {
        rule: Rule::ContradictedMode,
        predicate: id,
        place: witness.place,
        message: format!(
            "{argument} of {} is {source} as {claim}, but {culprit} {fact}",
            indicator(predicate)
        ),
        subject: format!("argument {}", position + 1),
        related: declared_place(predicate, position)
            .map(|place| (place, format!("{source} as {claim}"))),
    }
}

/// What a clause does first with an argument.
enum FirstUse {
    /// The head has a term there, or ties it to another argument.
    Head,
    Nothing,
    /// `more` says whether a later goal has it too.
    Goal {
        variable: Variable,
        witness: Witness,
        more: bool,
    },
}

fn first_use(definition: &Definition, clause: &Clause, position: usize) -> FirstUse {
    let variable = definition.exprs(clause.head)[position].variable();
    let Some(variable) =
        variable.filter(|variable| head_occurrences(definition, clause)[variable.index()] == 1)
    else {
        return FirstUse::Head;
    };
    let mut found = FirstUse::Nothing;
    definition.each_goal(&clause.body, &mut |goal| {
        if goal.children.len == 0 && occurs_in(definition, variable, definition.exprs(goal.args)) {
            match &mut found {
                FirstUse::Goal { more, .. } => *more = true,
                _ => {
                    let witness = Witness {
                        place: Place { file: clause.file, span: goal.span },
                        goal: *goal,
                    };
                    found = FirstUse::Goal { variable, witness, more: false };
                }
            }
        }
    });
    found
}

/// The positions at which a goal has the variable itself.
fn positions(args: &[Expr], variable: Variable) -> impl Iterator<Item = usize> {
    (0..args.len()).filter(move |&at| args[at].variable() == Some(variable))
}

/// A goal that needs the value of an argument which nothing can have bound.
fn reader(
    program: &Program,
    predicate: &Predicate,
    position: usize,
    depth: u32,
) -> Option<Witness> {
    let definition = &predicate.definition;
    for clause in &definition.clauses {
        let FirstUse::Goal { variable, witness, .. } = first_use(definition, clause, position)
        else {
            continue;
        };
        let args = definition.exprs(witness.goal.args);
        let needs_value = match witness.goal.kind {
            // The clauses after such a test know whether the argument is bound.
            _ if matches!(builtin_name(&witness.goal), Some("var" | "nonvar" | "ground")) => {
                return None;
            }
            GoalKind::Call(Callee::Builtin(id)) => {
                let builtin = id.get();
                let is_input = |at: usize| {
                    !builtin.modes.is_empty()
                        && builtin.modes.iter().all(|mode| mode[at] == ArgMode::In)
                };
                if EVALUATING.contains(&builtin.name.as_str()) {
                    (0..args.len())
                        .any(|at| is_input(at) && occurs_in(definition, variable, &args[at..=at]))
                } else {
                    builtin.library.is_none()
                        && builtin.meta.is_none()
                        && positions(args, variable).any(is_input)
                }
            }
            GoalKind::Call(Callee::Defined(id)) if depth > 0 => {
                let callee = program.predicate(id);
                callee.definition.clauses.len() <= CLAUSES_FOLLOWED
                    && positions(args, variable)
                        .any(|at| reader(program, callee, at, depth - 1).is_some())
            }
            _ => false,
        };
        if needs_value {
            return Some(witness);
        }
    }
    None
}

/// A goal that computes an argument, if no clause does anything else with it.
fn producer(program: &Program, id: PredId, position: usize, depth: u32) -> Option<Witness> {
    let definition = &program.predicate(id).definition;
    let mut first = None;
    for clause in &definition.clauses {
        let (variable, witness) = match first_use(definition, clause, position) {
            FirstUse::Head => continue,
            FirstUse::Goal { variable, witness, more: false } => (variable, witness),
            FirstUse::Nothing | FirstUse::Goal { .. } => return None,
        };
        let at = positions(definition.exprs(witness.goal.args), variable).next()?;
        let produces = match witness.goal.kind {
            GoalKind::Call(Callee::Defined(callee)) if (callee, at) == (id, position) => continue,
            GoalKind::Call(Callee::Builtin(id)) => {
                let modes = &id.get().modes;
                !modes.is_empty() && modes.iter().all(|mode| mode[at] == ArgMode::Out)
            }
            GoalKind::Call(Callee::Defined(callee)) => {
                depth > 0
                    && program.predicate(callee).definition.clauses.len() <= CLAUSES_FOLLOWED
                    && producer(program, callee, at, depth - 1).is_some()
            }
            _ => false,
        };
        if !produces {
            return None;
        }
        first.get_or_insert(witness);
    }
    first
}
