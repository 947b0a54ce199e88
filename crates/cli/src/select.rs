//! Finding the predicate that a flag names.

use hornflow_ir::internal::PredId;
use hornflow_ir::{Program, Selector};

use crate::outcome::Failure;

/// The one predicate that `selector` names. The error lists candidates.
pub fn predicate(program: &Program, selector: &Selector) -> Result<PredId, Failure> {
    selector.find(program).map_err(|error| Failure::usage(error.to_string()))
}
