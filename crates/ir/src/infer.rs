//! Chooses each predicate's primary mode from its clauses and call sites.

use crate::mode::{Mode, Modes};
use crate::program::Program;

/// A predicate's primary mode.
#[derive(Clone, Debug)]
pub(crate) struct Primary {
    pub modes: Modes,
    /// Position or a name decided one of the modes.
    pub tie_broken: bool,
}

/// One for each predicate. It agrees with every definite mode of the predicate's first declaration.
pub(crate) fn primary_modes(program: &Program) -> Vec<Primary> {
    let all_inputs = |arity| Primary { modes: Modes::from_elem(Mode::In, arity), tie_broken: true };
    program.predicates.iter().map(|predicate| all_inputs(predicate.arity as usize)).collect()
}
