//! The part of the walk for branches, and for goals that may not run.

use hornflow_ir::internal::model::{Expr, Goal};
use hornflow_syntax::Span;
use smallvec::SmallVec;

use super::Binding;
use super::clause::{Branch, Value};
use super::walk::{NO_BRANCH, State, Walker};
use crate::lints::clauses::{each_variable_of_goal, only_complains};
use crate::lints::shape::Shape;

impl<'p> Walker<'_, 'p> {
    /// Walks goals that may not run, or whose bindings are undone, but for those of `kept`.
    pub fn apart(&mut self, goals: &'p [Goal], kept: &'p [Expr]) {
        let mut outer = self.state.clone();
        goals.iter().for_each(|goal| self.goal(goal));
        for variable in kept.iter().filter_map(Expr::variable) {
            let (own, inner) =
                (&mut outer.values[variable.index()], self.state.values[variable.index()]);
            let is_new =
                matches!(inner.binding, Binding::Partly(_)) && inner.binding != own.binding;
            own.binding = if is_new { Binding::Unknown } else { inner.binding };
            own.likely = inner.likely;
            own.sure = if inner.sure.is_within(Shape::LIST) { Shape::LIST } else { own.sure };
            own.origin = inner.origin;
        }
        // What the inner goals make of a value is still evidence of what it is.
        for (own, inner) in outer.values.iter_mut().zip(&self.state.values) {
            if own.binding != Binding::Free && own.likely == Shape::ANY {
                own.likely = inner.likely;
            }
        }
        self.state = outer;
    }

    /// Walks each branch, after its condition if it has one, and joins what they leave.
    pub fn choice(
        &mut self,
        goal: &'p Goal,
        branches: impl Iterator<Item = (Option<&'p Goal>, &'p Goal)>,
    ) {
        let (before, parent, is_condition) = (self.state.clone(), self.branch, self.is_condition);
        let mut joined: Option<(State, Option<Span>)> = None;
        let mut own = SmallVec::<[usize; 4]>::new();
        for (condition, branch) in branches {
            if !own.is_empty() {
                self.state.values.clone_from(&before.values);
                (self.state.needed, self.state.is_reached) = (before.needed, before.is_reached);
            }
            own.push(self.record.branches.len());
            self.branch = self.record.branches.len() as u32;
            self.record.branches.push(Branch {
                parent: (parent != NO_BRANCH).then_some(parent),
                end: 0,
                choice_end: 0,
            });
            self.is_condition = true;
            condition.into_iter().for_each(|it| self.goal(it));
            self.is_condition = is_condition;
            self.goal(branch);
            self.record.branches[self.branch as usize].end = self.record.sites.len() as u32;
            // A branch that may be there to raise an error owes no value.
            let owes = !only_complains(self.facts.program, self.definition, branch);
            let span = owes.then_some(branch.span);
            match &mut joined {
                _ if !self.state.is_reached => {}
                Some((all, first)) => self.join(all, goal, [*first, span]),
                None => {
                    let values = std::mem::take(&mut self.state.values);
                    joined = Some((State { values, ..self.state }, span));
                }
            }
        }
        own.iter()
            .for_each(|&at| self.record.branches[at].choice_end = self.record.sites.len() as u32);
        self.branch = parent;
        self.state = joined.map_or(State { is_reached: false, ..before }, |(state, _)| state);
    }

    /// Joins the present state into `all`. `spans` are the branches that the two come from.
    fn join(&mut self, all: &mut State, choice: &'p Goal, spans: [Option<Span>; 2]) {
        all.needed &= self.state.needed;
        for (one, other) in all.values.iter_mut().zip(&self.state.values) {
            let mut split = |side: usize| {
                let Some(span) = spans[side] else { return Binding::Unknown };
                self.splits.push((choice, span));
                Binding::Partly(self.splits.len() as u32 - 1)
            };
            one.binding = match (one.binding, other.binding) {
                (first, second) if first == second => first,
                (Binding::Unknown, _) | (_, Binding::Unknown) => Binding::Unknown,
                (Binding::Partly(_), _) => one.binding,
                (_, Binding::Partly(_)) => other.binding,
                (Binding::Free, _) => split(0),
                (_, Binding::Free) => split(1),
                (Binding::Bound, parameter) | (parameter, Binding::Bound) => parameter,
                _ => Binding::Unknown,
            };
            one.sure = one.sure.join(other.sure);
            one.likely = match (one.likely, other.likely) {
                (Shape::ANY, likely) | (likely, Shape::ANY) => likely,
                (first, second) => first.join(second),
            };
            one.origin = if one.origin == other.origin { one.origin } else { choice.span };
        }
    }

    /// A test that shares a variable with an earlier choice, or has none, may tell which branch
    /// was taken. What that choice left free is then no longer known to be free.
    pub fn guard(&mut self, test: &'p Goal) {
        let is_partly = |value: &Value| matches!(value.binding, Binding::Partly(_));
        if self.splits.is_empty() || !self.state.values.iter().any(is_partly) {
            return;
        }
        let (mut tested, mut last) = (SmallVec::<[_; 8]>::new(), None);
        each_variable_of_goal(self.definition, test, |variable| tested.push(variable));
        tested.sort_unstable();
        for value in &mut self.state.values {
            let Binding::Partly(split) = value.binding else { continue };
            let choice = self.splits[split as usize].0;
            let is_related = match last {
                Some((known, is_related)) if std::ptr::eq(known, choice) => is_related,
                _ if tested.is_empty() => true,
                _ => {
                    let mut is_shared = false;
                    each_variable_of_goal(self.definition, choice, |it| {
                        is_shared |= tested.binary_search(&it).is_ok()
                    });
                    is_shared
                }
            };
            last = Some((choice, is_related));
            value.binding = if is_related { Binding::Unknown } else { value.binding };
        }
    }
}
