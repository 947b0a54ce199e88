//! One module for each rule. `rule.rs` lists them.

pub(super) mod contradicted_mode;
pub(super) mod dead_predicate;
pub(super) mod swapped_arguments;
pub(super) mod unbound_output;
pub(super) mod unused_argument;
