//! A `meta_predicate` declaration gives a closure another number of arguments than the clauses do.

use hornflow_ir::internal::model::{PredId, Predicate};

use crate::lints::clauses::{argument_in_words, misdeclared_closure};
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(super) fn finding(id: PredId, predicate: &Predicate) -> Option<Finding> {
    let mut positions = 0..predicate.meta.as_ref()?.len();
    let (position, closure) =
        positions.find_map(|at| Some((at, misdeclared_closure(predicate, at)?)))?;
    let (argument, name) = (argument_in_words(predicate, position), indicator(predicate));
    let message = format!(
        "`meta_predicate` declares {argument} of {name} as `{}`, but it is called with {} more",
        closure.declared, closure.supplied
    );
    let (place, subject) = (closure.call, format!("closure {}", position + 1));
    Some(Finding::new(Rule::ContradictedMode, id, place, subject, message).of_later_kind(true))
}
