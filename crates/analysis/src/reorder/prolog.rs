//! The uses of Prolog and `.mlp` predicates.

use hornflow_ir::internal::PredId;
use hornflow_ir::{Language, Program};

use super::obstacle::ObstacleKind;
use super::uses::Uses;

/// Nothing finds their uses, so none may move.
pub(super) fn find(program: &Program, uses: &mut Uses) {
    for (index, predicate) in program.predicates.iter().enumerate() {
        if predicate.language != Language::Mercury {
            uses.block(PredId::new(index), ObstacleKind::Ambiguous, predicate.place);
        }
    }
}
