//! Lowers the call of a variable whose values are all known as a choice between those calls.

use hornflow_syntax::{Span, Term};

use super::{Arg, Lowering};
use crate::model::definition::GoalKind;
use crate::refs::{Form, Unit};

/// A variable with more values than this is not expanded.
const MOST_VALUES: usize = 16;

#[derive(Default)]
pub(super) struct KnownGoals {
    item: u32,
    /// The variables that only carry a goal from where it is written to where it is called.
    carriers: Vec<u32>,
    /// The values of a variable are being lowered, and may hold that variable.
    is_expanding: bool,
}

impl<'a> Lowering<'a> {
    /// Lowers a clause, and again if it turns out to have unifications that only name a goal.
    pub(super) fn clause_with_known_goals(&mut self, item: u32) {
        let definition = &self.builder.definition;
        let lengths = [
            definition.clauses.len(),
            definition.exprs.len(),
            definition.goals.len(),
            self.errors.len(),
        ];
        self.known.item = item;
        self.clause(item);
        if !self.known.carriers.is_empty() {
            let definition = &mut self.builder.definition;
            definition.clauses.truncate(lengths[0]);
            definition.exprs.truncate(lengths[1]);
            definition.goals.truncate(lengths[2]);
            self.errors.truncate(lengths[3]);
            self.clause(item);
            self.known.carriers.clear();
        }
    }

    pub(super) fn only_names_a_goal(&self, sides: &[Arg<'a>]) -> bool {
        let carries = |side: &Arg<'a>| matches!(side, Arg::Written(term) if term.variable().is_some_and(|it| self.known.carriers.contains(&it)));
        !self.known.carriers.is_empty() && sides.iter().any(carries)
    }

    /// Pushes the calls that a variable stands for, and says whether they are known.
    pub(super) fn call_known_values(
        &mut self,
        term: Term<'a>,
        extra: &[Arg<'a>],
        span: Span,
    ) -> bool {
        // Until the body is done, the stack of terms starts with the head's arguments.
        let is_argument = |variable| {
            self.exprs.iter().any(|arg| arg.variable().is_some_and(|it| it.0 == variable))
        };
        let Some(variable) =
            term.variable().filter(|&it| !self.known.is_expanding && !is_argument(it))
        else {
            return false;
        };
        let unit =
            Unit { file: self.file, item: self.known.item, namespace: self.home, in_tests: false };
        let Some(known) = self.resolver.known_values(unit, term) else { return false };
        let is_goal = |&value: &Term<'a>| {
            !matches!(Form::of_goal(value), Form::NoGoal | Form::Computed) && !value.is("[|]", 2)
        };
        if known.values.len() > MOST_VALUES || !known.values.iter().all(is_goal) {
            return false;
        }
        self.known.carriers.extend(known.is_only_carried.then_some(variable));
        self.known.is_expanding = true;
        match known.values[..] {
            [only] => self.goal_or_call(Arg::Written(only), extra, span),
            _ => self.enclose(GoalKind::Or, &[], span, |this| {
                for &value in &known.values {
                    this.nested(value.span(), |this| {
                        this.goal_or_call(Arg::Written(value), extra, span)
                    });
                }
            }),
        }
        self.known.is_expanding = false;
        true
    }
}
