//! One module for each rule. `rule.rs` lists them.

pub(super) mod contradicted_mode;
pub(super) mod dead_predicate;
pub(super) mod format_arguments;
pub(super) mod impossible_call;
pub(super) mod never_succeeds;
pub(super) mod not_steadfast;
pub(super) mod singleton_variable;
pub(super) mod stale_variable;
pub(super) mod swapped_arguments;
pub(super) mod unbound_input;
pub(super) mod unbound_output;
pub(super) mod unconventional_order;
pub(super) mod undefined_predicate;
pub(super) mod unused_argument;
pub(super) mod wrong_arity;
