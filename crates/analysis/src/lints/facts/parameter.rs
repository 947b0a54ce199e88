//! What the clauses of a predicate say of one argument.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Callee, Place};

use super::clause::Value;
use crate::lints::shape::Shape;

/// How surely a callee wants an argument bound, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Need {
    #[default]
    None,
    /// It takes a copy, so a later binding comes too late.
    Copied,
    /// It prints the value, or compares it as it stands.
    Shown,
    /// Some way through it raises an error otherwise, and none gives the argument a value.
    Sometimes,
    Always,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameter {
    pub sure: Shape,
    pub likely: Shape,
    pub need: Need,
    /// The call of a built-in that the need comes from.
    pub cause: Option<(Place, Callee)>,
    /// Some clause first uses it as an input.
    pub is_read: bool,
    /// Some clause first uses it as an output.
    pub is_written: bool,
    /// Some clause asks whether it is bound.
    pub is_tested: bool,
    /// Some clause makes it part of another term, so it may be a hole that is filled later.
    pub is_tied: bool,
}

impl Parameter {
    pub(super) const UNKNOWN: Parameter = Parameter {
        sure: Shape::ANY,
        likely: Shape::ANY,
        need: Need::None,
        cause: None,
        is_read: false,
        is_written: false,
        is_tested: false,
        is_tied: false,
    };

    /// Before any clause is absorbed.
    pub(super) const EMPTY: Parameter =
        Parameter { sure: Shape::NONE, likely: Shape::NONE, ..Parameter::UNKNOWN };

    /// The direction on which the clauses agree.
    pub fn direction(&self) -> Option<Mode> {
        let is_clear = self.is_read != self.is_written && !self.is_tested;
        is_clear.then_some(if self.is_read { Mode::In } else { Mode::Out })
    }

    /// Adds what one clause does. It has a value if it can succeed.
    pub(super) fn absorb(&mut self, clause: &Parameter, value: Option<Value>) {
        self.is_read |= clause.is_read;
        self.is_written |= clause.is_written;
        self.is_tested |= clause.is_tested;
        self.is_tied |= clause.is_tied;
        self.cause = self.cause.or(clause.cause);
        if let Some(Value { sure, likely, .. }) = value {
            self.sure = self.sure.join(sure);
            self.likely = self.likely.join(if likely == Shape::ANY { Shape::NONE } else { likely });
        }
    }

    /// After the last clause. `dispatches`: the predicate asks which of its arguments are bound.
    pub(super) fn close(&mut self, is_always_needed: bool, dispatches: bool) {
        for shape in [&mut self.sure, &mut self.likely] {
            *shape = if *shape == Shape::NONE { Shape::ANY } else { *shape };
        }
        self.need = match self.cause {
            None => Need::None,
            Some(_) if self.is_written || self.is_tested => Need::None,
            Some(_) if is_always_needed => Need::Always,
            Some(_) if dispatches => Need::None,
            Some(_) => Need::Sometimes,
        };
    }
}
