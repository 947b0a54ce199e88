//! Looks for a way through a clause that never mentions a variable.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Construct, Trait};
use hornflow_ir::internal::model::{Callee, Definition, Goal, GoalKind, Variable};
use hornflow_syntax::Span;

use crate::lints::clauses::{calls, construct, never_succeeds, occurs_in, only_complains};

/// Whether a goal is `X = X`.
pub(super) fn is_idle(definition: &Definition, goal: &Goal) -> bool {
    matches!((goal.kind, definition.exprs(goal.args)), (GoalKind::Unify(_), [left, right])
        if left.variable().is_some() && left.variable() == right.variable())
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    /// Every way through the goal may bind the variable, or fails.
    Present,
    /// With the branch that leaves it out, where another has it.
    Missing(Option<Span>),
}

pub(super) struct Search<'a> {
    pub program: &'a Program,
    pub definition: &'a Definition,
    pub variable: Variable,
}

impl Search<'_> {
    pub fn binding(&self, goal: &Goal) -> Binding {
        let children = self.definition.goals(goal.children);
        match goal.kind {
            _ if never_succeeds(self.program, goal) => Binding::Present,
            // What follows a `catch` or `ignore` is written knowing that the goal may not have ended.
            GoalKind::Wrap(name)
                if matches!(construct(name), Some(Construct::Catch | Construct::Ignore))
                    && self.is_mentioned(goal) =>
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
        !calls(goal, Trait::Prints)
            && !is_idle(self.definition, goal)
            && occurs_in(self.definition, self.variable, args)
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
                // Two choices that each bind it may well cover all cases between them.
                Binding::Missing(Some(_)) if branch.is_some() => return Binding::Present,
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

    /// Whether the variable stands anywhere in a goal.
    pub fn is_written(&self, goal: &Goal) -> bool {
        occurs_in(self.definition, self.variable, self.definition.exprs(goal.args))
            || self.definition.goals(goal.children).iter().any(|child| self.is_written(child))
    }

    fn is_mentioned(&self, goal: &Goal) -> bool {
        self.may_bind(goal)
            || self.definition.goals(goal.children).iter().any(|child| self.is_mentioned(child))
    }
}
