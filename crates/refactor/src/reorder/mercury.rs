//! The uses of Mercury predicates and functions.

use hornflow_ir::Program;
use hornflow_ir::internal::mercury::{
    Doubt, MercuryReference, ReferenceKind, is_state_pair, mercury_references,
};

use super::obstacle::ObstacleKind;
use super::uses::{Slot, Use, Uses};

pub(super) fn find(program: &Program, uses: &mut Uses) {
    for MercuryReference { predicate, place, kind } in mercury_references(program) {
        let file = program.project.file(place.file);
        let term = match kind {
            ReferenceKind::Head(term) | ReferenceKind::Arguments(term) => file.terms.get(term),
            ReferenceKind::Doubt(doubt) => {
                uses.block(predicate, obstacle(doubt), place);
                continue;
            }
        };
        let slots = Slot::all_of(term, &file.operators).zip(term.args()).map(|(mut slot, arg)| {
            slot.width += u8::from(is_state_pair(arg));
            slot
        });
        let is_head = matches!(kind, ReferenceKind::Head(_));
        uses.add(Use { is_head, ..Use::new(predicate, place, slots) });
    }
}

fn obstacle(doubt: Doubt) -> ObstacleKind {
    match doubt {
        Doubt::Overloaded => ObstacleKind::Overloaded,
        Doubt::Malformed => ObstacleKind::Unreadable,
        Doubt::MissingModule => ObstacleKind::MissingModule,
        Doubt::MissingSubmodule => ObstacleKind::MissingSubmodule,
        Doubt::Method => ObstacleKind::Method,
        Doubt::Field => ObstacleKind::FieldAccess,
        Doubt::Foreign => ObstacleKind::Foreign,
        Doubt::Generated => ObstacleKind::Generated,
        Doubt::Hook => ObstacleKind::Hook,
        Doubt::Pragma => ObstacleKind::Pragma,
    }
}
