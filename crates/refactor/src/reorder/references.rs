//! Turns the reference index into uses, and its doubts into obstacles.

use hashbrown::HashSet;
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::refs::{Doubt, Reference, ReferenceKind, Slots};
use hornflow_ir::{Language, Program};

use super::obstacle::ObstacleKind;
use super::uses::{Slot, Use, Uses};

pub(super) fn find(program: &Program, uses: &mut Uses) {
    let (refs, mut doubted) = (program.refs(), HashSet::new());
    for reference @ &Reference { place, kind, arity, doubt, .. } in refs.all() {
        let term = reference.term.map(|term| program.project.file(place.file).terms.get(term));
        match (doubt, term, reference.callee.defined()) {
            (Some(doubt @ (Doubt::AnyNamesake | Doubt::PublicNamesake)), Some(term), _) => {
                let is_any = doubt == Doubt::AnyNamesake;
                let is_new = kind != ReferenceKind::Indicator
                    && doubted.insert((term.name(), arity, is_any));
                for &id in refs.namesakes.of(term.name(), arity).iter().filter(|_| is_new) {
                    if is_any || program.predicate(id).is_public() {
                        uses.block(id, ObstacleKind::Ambiguous, place);
                    }
                }
            }
            (Some(doubt), _, Some(id)) => uses.block(id, obstacle(doubt), place),
            _ => {}
        }
        let is_written = term.is_some() || matches!(reference.slots, Slots::Comment(_));
        if let Some(id) =
            reference.callee.defined().filter(|_| is_written && kind != ReferenceKind::Indicator)
        {
            let is_head = kind == ReferenceKind::Head;
            uses.add(Use { predicate: id, place, is_head, slots: slots(program, reference) });
        }
    }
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

fn obstacle(doubt: Doubt) -> ObstacleKind {
    match doubt {
        Doubt::AnyNamesake | Doubt::PublicNamesake => ObstacleKind::Ambiguous,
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
