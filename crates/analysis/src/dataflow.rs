//! The paper's fixpoint: from the flows of each clause to the profile of each procedure.

pub(crate) mod equations;
pub(crate) mod fixpoint;
pub(crate) mod flow;
pub(crate) mod schedule;
pub(crate) mod transitive;
