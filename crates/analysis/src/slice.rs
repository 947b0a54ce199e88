//! The atoms on a flow, and the tests that guard them.

mod guards;
mod public;

use hornflow_domain::PointSet;
use hornflow_ir::internal::model::{FlatClause, Place, ProcId, Procedures};

pub use self::public::{Slice, SliceAtom, SliceOptions};
use crate::Analysis;

/// One atom of a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlicePoint {
    pub point: u32,
    pub procedure: ProcId,
    /// The clause's index in the predicate's definition.
    pub clause: u32,
    pub place: Place,
    /// It is no part of the flow, but decides whether a part runs.
    pub is_condition: bool,
}

/// Which flows to follow. An end that is left out matches every argument.
#[derive(Clone, Copy, Debug, Default)]
pub struct Criterion {
    pub from: Option<usize>,
    pub to: Option<usize>,
    pub conditions: bool,
}

impl Criterion {
    pub fn matches(self, from: usize, to: usize) -> bool {
        self.from.is_none_or(|end| end == from) && self.to.is_none_or(|end| end == to)
    }
}

/// The points of the interactions that `criterion` matches, callees included, in rising order.
pub fn slice(analysis: &Analysis<'_>, id: ProcId, criterion: Criterion) -> Vec<SlicePoint> {
    let flat = analysis.flat();
    let interactions = analysis.profile(id).interactions().iter();
    let chosen = interactions.filter(|flow| criterion.matches(flow.from(), flow.to()));
    let points = PointSet::union_of(chosen.map(|flow| flow.points()), &[], analysis.table());
    let mut found: Vec<_> = points.iter().map(|point| locate(flat, point, false)).collect();
    if criterion.conditions {
        let mut guards = guards::find(analysis.program(), flat, &found);
        guards.sort_unstable();
        guards.dedup();
        guards.retain(|&point| !points.contains(point));
        found.extend(guards.into_iter().map(|point| locate(flat, point, true)));
        found.sort_unstable_by_key(|one| one.point);
    }
    found
}

fn locate(flat: &Procedures, point: u32, is_condition: bool) -> SlicePoint {
    let (procedure, &FlatClause { source, file, .. }, atom) = flat.locate(point);
    let place = Place { file, span: atom.span };
    SlicePoint { point, procedure, clause: source, place, is_condition }
}
