//! Turns classes of exact clones into the groups that are reported.

use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;

use super::CloneGroup;
use crate::similarity::{Classes, CloneMember};

/// The group for the reported members of one class. If they are too small, it holds only those that
/// share a name and not their argument order.
pub(super) fn group<'p>(
    program: &'p Program,
    classes: &Classes,
    class: &[PredId],
    min_size: usize,
) -> Option<CloneGroup<'p>> {
    if class.len() < 2 {
        return None;
    }
    let traps = porting_traps(program, classes, class);
    let ids = if classes.size(class[0]) >= min_size { class } else { &traps };
    let (&first, rest) = ids.split_first()?;
    let member = |&id: &PredId| {
        let (kind, mapping) = classes.relate(program, first, id)?;
        Some(CloneMember { program, id, kind, mapping })
    };
    Some(CloneGroup {
        members: ids.iter().filter_map(member).collect(),
        size: classes.size(first),
        saved: rest.iter().map(|&id| classes.size(id)).sum(),
        similarity: 1.0,
        porting_trap: !traps.is_empty(),
    })
}

/// The members whose name is used with more than one argument order, in text order.
fn porting_traps(program: &Program, classes: &Classes, class: &[PredId]) -> Vec<PredId> {
    let name = |id: &PredId| program.predicate(*id).name;
    let mut by_name = class.to_vec();
    by_name.sort_by_key(|id| name(id).stable_hash());
    let is_permuted = |first: PredId, other: PredId| {
        let relation = classes.relate(program, first, other);
        relation.is_some_and(|(_, mapping)| (0..).zip(mapping).any(|(from, to)| to != Some(from)))
    };
    let mut traps: Vec<PredId> = (by_name.chunk_by(|a, b| name(a) == name(b)))
        .filter(|namesakes| namesakes[1..].iter().any(|&other| is_permuted(namesakes[0], other)))
        .flatten()
        .copied()
        .collect();
    traps.sort_unstable();
    traps
}
