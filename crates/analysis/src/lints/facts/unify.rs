//! The part of the walk for the values of terms, and for unifications.

use hornflow_ir::internal::model::{Expr, Goal};
use hornflow_syntax::Span;

use super::Binding;
use super::clause::Value;
use super::walk::Walker;
use crate::lints::shape::Shape;

impl<'p> Walker<'_, 'p> {
    /// The tail of a list is likely a list.
    pub fn note_tail(&mut self, mut list: &'p Expr) {
        let is_cell = list.functor().is_list_cell();
        while !list.ground && list.functor().is_list_cell() {
            list = &self.definition.exprs(list.args())[1];
        }
        if let Some(tail) = list.variable().filter(|_| is_cell) {
            let likely = &mut self.state.values[tail.index()].likely;
            *likely = likely.refined(Shape::LIST);
        }
    }

    /// A compound term is `Bound` if all its variables are, and else may be a pattern for a result.
    pub fn value(&self, term: &'p Expr) -> Value {
        if let Some(variable) = term.variable() {
            return self.state.values[variable.index()];
        }
        let mut binding = Binding::Bound;
        self.definition.each_variable(term, &mut |variable, _| {
            binding = match (binding, self.state.values[variable.index()].binding) {
                (Binding::Bound, own @ Binding::Parameter(_)) => own,
                (all, own) if own == Binding::Bound || own == all => all,
                _ => Binding::Unknown,
            };
        });
        Value { origin: term.span, ..Value::new(binding, Shape::of(term)) }
    }

    /// Gives every variable of some terms a new binding, unless it is bound already.
    pub fn bind(&mut self, terms: &'p [Expr], binding: Binding) {
        for term in terms {
            self.definition.each_variable(term, &mut |variable, _| {
                let own = &mut self.state.values[variable.index()].binding;
                *own = if *own == Binding::Bound { Binding::Bound } else { binding };
            });
        }
    }

    pub fn unify(&mut self, goal: &'p Goal, left: &'p Expr, right: &'p Expr) {
        if left.variable().is_some() && left.variable() == right.variable() {
            return;
        }
        let values = [self.value(left), self.value(right)];
        for (term, own, other) in [(left, values[0], values[1]), (right, values[1], values[0])] {
            self.narrow(term, other.sure, other.likely, goal.span);
            self.note_tail(term);
            if let (Binding::Parameter(position), Binding::Bound, Some(_)) =
                (own.binding, other.binding, term.variable())
            {
                let parameter = &mut self.parameters[position as usize];
                parameter.is_read |= self.is_condition;
                parameter.is_written |= !self.is_condition;
            }
        }
        for (term, other, rival) in [(left, values[1], right), (right, values[0], left)] {
            let is_whole = term.variable().is_some();
            self.definition.each_variable(term, &mut |variable, _| {
                let own = &mut self.state.values[variable.index()].binding;
                if let Binding::Parameter(position) = *own {
                    let is_own = self.definition.exprs(self.clause.head)[position as usize]
                        .variable()
                        .is_some();
                    self.parameters[position as usize].is_tied |=
                        is_own && (!is_whole || rival.variable().is_some());
                }
                *own = match (*own, other.binding) {
                    (Binding::Bound, _) | (_, Binding::Bound) => Binding::Bound,
                    // The parts of an argument are as free as the argument.
                    (Binding::Free, Binding::Parameter(_))
                        if !is_whole && rival.variable().is_some() =>
                    {
                        other.binding
                    }
                    _ if is_whole && rival.variable().is_none() => Binding::Bound,
                    _ => Binding::Unknown,
                };
            });
        }
    }

    /// Notes what a term is known to be from here on. A contradiction ends what was known.
    pub fn narrow(&mut self, term: &Expr, sure: Shape, likely: Shape, origin: Span) {
        let Some(variable) = term.variable() else { return };
        let value = &mut self.state.values[variable.index()];
        if !value.sure.is_within(sure) {
            value.sure = if value.sure.overlaps(sure) { value.sure.meet(sure) } else { Shape::ANY };
            value.origin = origin;
        }
        value.likely = value.likely.refined(likely);
    }
}
