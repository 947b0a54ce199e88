//! Declared outputs that the clauses treat as inputs.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{
    ArgMode, Callee, Definition, Goal, GoalKind, Place, PredId, Variable,
};

use super::{DEPTH, Witness, is_followed, positions, uses};
use crate::lints::clauses::{calls, occurs_in};

pub(super) fn contradiction(
    program: &Program,
    id: PredId,
    position: usize,
) -> Option<(Place, String)> {
    if let Some(witness) = reader(program, id, position, DEPTH) {
        return Some(witness.does(program, "needs its value"));
    }
    let witness = inspector(program, id, position, DEPTH).ok()??;
    Some(witness.does(program, "looks at it and no clause binds it"))
}

/// Whether the variable is at an argument of a built-in that has `mode` in all its modes.
fn always_has(definition: &Definition, goal: &Goal, variable: Variable, mode: ArgMode) -> bool {
    let GoalKind::Call(Callee::Builtin(id)) = goal.kind else { return false };
    let (modes, args) = (&id.get().modes, definition.exprs(goal.args));
    let mut with_variable =
        (0..args.len()).filter(|&at| occurs_in(definition, variable, &args[at..=at]));
    !modes.is_empty() && with_variable.all(|at| modes.iter().all(|own| own[at] == mode))
}

/// A goal that needs the value of an argument which nothing can have bound.
fn reader(program: &Program, id: PredId, position: usize, depth: u32) -> Option<Witness> {
    let definition = &program.predicate(id).definition;
    for clause in &definition.clauses {
        // From such a test on, the clauses may serve another mode.
        let mut dispatches = false;
        definition
            .each_goal(&clause.body, &mut |goal| dispatches |= calls(goal, Trait::TestsBinding));
        if dispatches {
            return None;
        }
        let Some((variable, found)) = uses(definition, clause, position) else { continue };
        let Some(&first) = found.first() else { continue };
        let mut bare = positions(definition, &first.goal, variable);
        let needs_value = match first.goal.kind {
            GoalKind::Call(Callee::Defined(callee)) => {
                is_followed(program, callee, depth)
                    && bare.any(|at| reader(program, callee, at, depth - 1).is_some())
            }
            _ => {
                (calls(&first.goal, Trait::Evaluates)
                    || calls(&first.goal, Trait::Strict) && bare.next().is_some())
                    && always_has(definition, &first.goal, variable, ArgMode::In)
            }
        };
        if needs_value {
            return Some(first);
        }
    }
    None
}

/// Some clause may bind the argument.
struct MayBind;

/// The first goal that looks at an argument which no clause binds.
fn inspector(
    program: &Program,
    id: PredId,
    position: usize,
    depth: u32,
) -> Result<Option<Witness>, MayBind> {
    let definition = &program.predicate(id).definition;
    let mut first = None;
    for clause in &definition.clauses {
        let (variable, found) = uses(definition, clause, position).ok_or(MayBind)?;
        // A goal that is handed in may share the variable.
        let mut runs_goal = false;
        definition.each_goal(&clause.body, &mut |goal| {
            runs_goal |= goal.kind == GoalKind::Call(Callee::Variable)
        });
        if runs_goal {
            return Err(MayBind);
        }
        for witness in found {
            let goal = &witness.goal;
            let looks = match goal.kind {
                _ if calls(goal, Trait::Attaches) || calls(goal, Trait::Constrains) => {
                    return Err(MayBind);
                }
                _ if calls(goal, Trait::TestsBinding) || calls(goal, Trait::Complains) => false,
                GoalKind::Call(Callee::Defined(callee)) => {
                    let args = definition.exprs(goal.args);
                    let mut looks = false;
                    for at in (0..args.len())
                        .filter(|&at| occurs_in(definition, variable, &args[at..=at]))
                    {
                        match (callee, at) == (id, position) {
                            true => {}
                            false if is_followed(program, callee, depth) => {
                                looks |= inspector(program, callee, at, depth - 1)?.is_some()
                            }
                            false => return Err(MayBind),
                        }
                    }
                    looks
                }
                _ if always_has(definition, goal, variable, ArgMode::Inspected) => true,
                _ => return Err(MayBind),
            };
            first = first.or(looks.then_some(witness));
        }
    }
    Ok(first)
}
