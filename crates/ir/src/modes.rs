//! Finds each predicate's modes, and flattens it in each.

pub(crate) mod flatten;
pub(crate) mod given;
pub(crate) mod infer;
pub(crate) mod print;
pub(crate) mod procedures;
mod sharing;
