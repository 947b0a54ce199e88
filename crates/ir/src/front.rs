//! The front ends, which lower Prolog and Mercury to the same definitions.

pub(crate) mod builder;
pub(crate) mod failure;
pub(crate) mod mercury;
pub(crate) mod prolog;
pub(crate) mod terms;
