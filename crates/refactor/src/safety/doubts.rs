//! Turns the doubts of the reference index into obstacles.

use hashbrown::HashSet;
use hornflow_ir::Program;
use hornflow_ir::internal::refs::{Doubt, Reference};

use super::facts::Facts;
use super::obstacle::ObstacleKind;

pub(super) fn block(program: &Program, facts: &mut Facts) {
    let (refs, mut doubted) = (program.refs(), HashSet::new());
    for reference @ &Reference { place, arity, doubt, .. } in refs.all() {
        let file = program.project.file(place.file);
        match (doubt, reference.term, reference.callee.defined()) {
            (Some(doubt @ (Doubt::AnyNamesake | Doubt::PublicNamesake)), Some(term), _) => {
                let (name, is_any) = (file.terms.get(term).name(), doubt == Doubt::AnyNamesake);
                let is_new =
                    reference.kind.has_arguments() && doubted.insert((name, arity, is_any));
                for &id in refs.namesakes.of(name, arity).iter().filter(|_| is_new) {
                    if is_any || program.predicate(id).is_public() {
                        facts.block(id, ObstacleKind::Ambiguous, place);
                    }
                }
            }
            (Some(doubt), _, Some(id)) => facts.block(id, obstacle(doubt), place),
            _ => {}
        }
    }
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

/// Blocks the predicates that lay claim to the same text, as a goal does that is run in two ways.
pub(super) fn block_rivals(program: &Program, facts: &mut Facts) {
    let is_same =
        |one: &Reference, other: &Reference| (one.place, one.term) == (other.place, other.term);
    for rivals in program.refs().by_file().flat_map(|all| all.chunk_by(is_same)) {
        let is_contested =
            rivals[0].term.is_some() && rivals.iter().any(|it| it.callee != rivals[0].callee);
        for id in rivals.iter().filter(|_| is_contested).filter_map(|it| it.callee.defined()) {
            facts.block(id, ObstacleKind::SharedText, rivals[0].place);
        }
    }
}

/// Text that several modules include may only change where it means the same in all.
pub(super) fn block_unshared(program: &Program, facts: &mut Facts) {
    let mut readers = vec![0; program.project.files.len()];
    program
        .names
        .regions()
        .iter()
        .filter(|it| it.items.start == 0 && !it.items.is_empty())
        .for_each(|it| readers[it.file.index()] += 1);
    let is_same = |one: &Reference, other: &Reference| one.place == other.place;
    for readings in program.refs().by_file().flat_map(|all| all.chunk_by(is_same)) {
        if readings[0].unit.is_some() && readings.len() < readers[readings[0].place.file.index()] {
            let ids = readings.iter().filter_map(|it| it.callee.defined());
            ids.for_each(|id| facts.block(id, ObstacleKind::SharedText, readings[0].place));
        }
    }
}
