//! The data that the passes hand to each other. No pass is here.

pub(crate) mod definition;
pub(crate) mod digraph;
pub(crate) mod flat;
pub(crate) mod language;
pub(crate) mod limits;
pub(crate) mod mode;
pub(crate) mod origin;
pub(crate) mod predicate;
pub(crate) mod prefetch;
pub(crate) mod text;
