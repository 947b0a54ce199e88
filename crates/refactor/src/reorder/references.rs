//! Turns references into uses.

use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::refs::{Reference, Slots};
use hornflow_ir::{Language, Program};

use super::uses::{Slot, Use};
use crate::safety::Safety;

/// The uses of a predicate, in text order and each once.
pub(super) fn uses(program: &Program, safety: &Safety<'_>, predicate: PredId) -> Vec<Use> {
    let references = safety.references(predicate).filter(|it| it.kind.has_arguments());
    let mut uses: Vec<_> = references
        .map(|it| Use { predicate, place: it.place, slots: slots(program, it) })
        .collect();
    uses.sort_by_key(|found| found.place);
    uses.dedup_by(|one, other| (one.place, &one.slots) == (other.place, &other.slots));
    uses
}

fn slots(program: &Program, reference: &Reference) -> smallvec::SmallVec<[Slot; 3]> {
    let file = program.project.file(reference.place.file);
    let args = match &reference.slots {
        Slots::Comment(spans) => return spans.iter().copied().map(Slot::comment).collect(),
        Slots::Terms(args) => args.iter().map(|&arg| file.terms.get(arg)),
    };
    let own =
        reference.term.into_iter().flat_map(|it| Slot::all_of(file.terms.get(it), &file.operators));
    let mut own = own.fuse();
    let slot = |arg| {
        let mut slot = own.next().unwrap_or_else(|| Slot::argument(arg));
        slot.width += u8::from(file.language == Language::Mercury && is_state_pair(arg));
        slot
    };
    args.map(slot).collect()
}
