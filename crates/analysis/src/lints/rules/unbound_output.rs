//! `unbound-output`: some way through a clause never mentions an output.

use hornflow_ir::internal::builtins::{BuiltinId, Construct, Trait};
use hornflow_ir::internal::model::{
    ArgMode, Callee, Definition, Goal, GoalKind, Place, PredId, Predicate, Variable,
};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Span;

use crate::lints::clauses::{
    argument_in_words, calls, declared_mode, declared_place, expanded_functors,
    has_unchecked_modes, head_occurrences, never_succeeds, occurs_in,
};
use crate::lints::context::Context;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let program = context.program;
    let (flat, expanded) = (program.procedures(), expanded_functors(program));
    context.for_each_predicate(|id, predicate, findings| {
        if !has_unchecked_modes(predicate)
            || predicate.dynamic
            || expanded.contains(&(predicate.name, predicate.arity))
        {
            return;
        }
        for position in 0..predicate.visible_arity() as usize {
            let is_declared = declared_mode(predicate, position) == Some(ArgMode::Out);
            let is_inferred = predicate.declarations.is_empty()
                && flat.of(id).all(|id| flat.get(id).modes[position] == Mode::Out);
            if is_declared || is_inferred && gives_value(program, &predicate.definition, position) {
                check_output(program, id, predicate, position, is_declared, findings);
            }
        }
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
    program: &Program,
    id: PredId,
    predicate: &Predicate,
    position: usize,
    is_declared: bool,
    findings: &mut Vec<Finding>,
) {
    let definition = &predicate.definition;
    for clause in &definition.clauses {
        let arg = definition.exprs(clause.head)[position];
        let Some(variable) =
            arg.variable().filter(|_| !only_complains(program, definition, &clause.body))
        else {
            continue;
        };
        // Without a declaration, `_` is the author's word that the argument is no concern here.
        if !is_declared && arg.name.as_str().starts_with('_')
            || head_occurrences(definition, clause)[variable.index()] > 1
        {
            continue;
        }
        let Binding::Missing(branch) =
            (Search { program, definition, variable }).binding(&clause.body)
        else {
            continue;
        };
        let (span, culprit) = branch.map_or((arg.span, "clause"), |span| (span, "branch"));
        let argument = argument_in_words(predicate, position);
        findings.push(Finding {
            rule: Rule::UnboundOutput,
            predicate: id,
            place: Place { file: clause.file, span },
            message: format!(
                "this {culprit} never binds {argument}, an output of {}",
                indicator(predicate)
            ),
            subject: format!("argument {}", position + 1),
            fix: None,
            related: declared_place(predicate, position)
                .map(|place| (place, "declared as an output".to_owned())),
        });
    }
}

/// Whether a goal ends in a call that may be there to raise an error.
fn only_complains(program: &Program, definition: &Definition, goal: &Goal) -> bool {
    let last = definition
        .goals(goal.children)
        .last()
        .filter(|_| goal.kind == GoalKind::And)
        .unwrap_or(goal);
    let name = match last.kind {
        GoalKind::Call(Callee::Unknown(_)) => return true,
        GoalKind::Call(callee) => program.callee_name(callee),
        GoalKind::Wrap(name) => name,
        _ => return false,
    };
    BuiltinId::named(name).any(|row| row.get().is(Trait::Checks))
        || name.as_str() == "error"
        || name.as_str().ends_with("_error")
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    /// Every way through the goal may bind the variable, or fails.
    Present,
    /// With the branch that leaves it out, where another has it.
    Missing(Option<Span>),
}

struct Search<'a> {
    program: &'a Program,
    definition: &'a Definition,
    variable: Variable,
}

impl Search<'_> {
    fn binding(&self, goal: &Goal) -> Binding {
        let children = self.definition.goals(goal.children);
        match goal.kind {
            _ if never_succeeds(self.program, goal) => Binding::Present,
            // What follows a `catch` or `ignore` is written knowing that the goal may not have ended.
            GoalKind::Wrap(name)
                if BuiltinId::named(name).any(|row| {
                    matches!(row.get().construct, Some(Construct::Catch | Construct::Ignore))
                }) && self.is_mentioned(goal) =>
            {
                Binding::Present
            }
            GoalKind::And | GoalKind::Wrap(_) => self.all_of(children),
            GoalKind::IfThenElse if self.asks_if_bound(&children[0]) => Binding::Present,
            GoalKind::Or => self.one_of(children.iter().map(std::slice::from_ref)),
            GoalKind::IfThenElse => self.one_of([&children[..2], &children[2..]].into_iter()),
            GoalKind::Not | GoalKind::Cut => Binding::Missing(None),
            // A goal that is handed in may share the variable.
            GoalKind::Call(Callee::Variable) => Binding::Present,
            _ if self.may_bind(goal) => Binding::Present,
            _ => self.all_of(children),
        }
    }

    fn may_bind(&self, goal: &Goal) -> bool {
        let args = self.definition.exprs(goal.args);
        !calls(goal, Trait::Prints) && occurs_in(self.definition, self.variable, args)
    }

    fn asks_if_bound(&self, goal: &Goal) -> bool {
        calls(goal, Trait::TestsBinding) && self.may_bind(goal)
            || self.definition.goals(goal.children).iter().any(|child| self.asks_if_bound(child))
    }

    fn all_of(&self, goals: &[Goal]) -> Binding {
        let mut branch = None;
        for goal in goals {
            match self.binding(goal) {
                Binding::Present => return Binding::Present,
                Binding::Missing(inner) => branch = branch.or(inner),
            }
        }
        Binding::Missing(branch)
    }

    fn one_of<'g>(&self, branches: impl Iterator<Item = &'g [Goal]> + Clone) -> Binding {
        let outcomes = branches
            .clone()
            .filter(|branch| {
                !branch
                    .last()
                    .is_some_and(|last| only_complains(self.program, self.definition, last))
            })
            .map(|branch| (self.all_of(branch), branch));
        let Some((Binding::Missing(inner), branch)) =
            outcomes.into_iter().find(|(binding, _)| *binding != Binding::Present)
        else {
            return Binding::Present;
        };
        let own = branch.last().map(|goal| goal.span);
        Binding::Missing(
            inner
                .or_else(|| own.filter(|_| branches.flatten().any(|goal| self.is_mentioned(goal)))),
        )
    }

    fn is_mentioned(&self, goal: &Goal) -> bool {
        self.may_bind(goal)
            || self.definition.goals(goal.children).iter().any(|child| self.is_mentioned(child))
    }
}
