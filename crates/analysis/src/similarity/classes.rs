//! Which predicates are exact clones of which, and with what mapping.
//!
//! Three partitions are refined, each on what the one before leaves:
//! 1. copies that differ only in names, by a hash. One of each class then stands for all;
//! 2. those whose arguments, clauses and goals may also move. Flow signatures propose, and canonical
//!    forms confirm;
//! 3. of those, the ones in which only arguments move.

mod graph;
mod matching;
mod outline;
mod partition;

use hornflow_domain::canonical::mix64;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Lists, PredId, Predicate, PredicateKind};
use rayon::prelude::*;

use self::matching::{Matcher, Matching};
use self::outline::{Outline, Outliner};
use self::partition::Partition;
use super::CloneKind;
use super::vocabulary::Vocabulary;

/// Predicates outlined by one task.
const CHUNK: usize = 128;

/// The call graph with one *leader* for each class of copies that differ only in names.
struct Quotient {
    leaders: Vec<u32>,
    callees: Lists,
    callers: Lists,
    weights: Vec<u32>,
}

impl Quotient {
    fn new(program: &Program, outlines: &[Outline], calls: &Lists) -> Quotient {
        let weights: Vec<u32> = outlines.iter().map(|outline| outline.weight + 1).collect();
        let callers = calls.reversed();
        let key = |id: u32| {
            has_clauses(program.predicate(PredId(id))).then(|| outlines[id as usize].ordered)
        };
        let mut copies = Partition::new(&callers, &weights, key);
        copies.settle(|copies, id| {
            let classes = calls.get(id).iter().map(|&callee| copies.class_of(callee).into());
            classes.fold(0, mix64)
        });
        // What was abandoned here is still compared in the next step.
        let leaders = copies.leaders();
        let mut callees = Lists::default();
        for (id, &leader) in (0..).zip(&leaders) {
            let called = if id == leader { calls.get(id) } else { &[] };
            callees.push(called.iter().map(|&callee| leaders[callee as usize]));
        }
        Quotient { leaders, callers: callees.reversed(), callees, weights }
    }

    #[inline]
    pub fn leader(&self, id: u32) -> u32 {
        self.leaders[id as usize]
    }

    pub fn calls_itself(&self, leader: u32) -> bool {
        self.callees.get(leader).contains(&leader)
    }

    /// A partition of the leaders.
    pub fn partition(&self, key: impl Fn(u32) -> Option<u64>) -> Partition<'_> {
        let key = |id| if self.leader(id) == id { key(id) } else { None };
        Partition::new(&self.callers, &self.weights, key)
    }
}

fn has_clauses(predicate: &Predicate) -> bool {
    predicate.kind != PredicateKind::Directives && !predicate.definition.clauses.is_empty()
}

/// The exact clones of a program.
pub(crate) struct Classes {
    sizes: Vec<u32>,
    /// For each predicate, the first that differs from it only in names.
    copies: Vec<u32>,
    reordered: Matching,
    permuted: Matching,
}

impl Classes {
    pub fn new(program: &Program) -> Classes {
        let _span = tracing::info_span!("exact").entered();
        let vocabulary = Vocabulary::new();
        let (outlines, calls) = outline_all(program, &vocabulary);
        let quotient = Quotient::new(program, &outlines, &calls);

        let mut proposed = quotient.partition(|id| {
            has_clauses(program.predicate(PredId(id))).then(|| outlines[id as usize].flow)
        });
        proposed.settle(|proposed, id| {
            let callees = quotient.callees.get(id).iter();
            let classes = callees.map(|&callee| mix64(proposed.class_of(callee).into(), 0));
            classes.fold(0, u64::wrapping_add)
        });
        let confirm = |ordered, key: &dyn Fn(u32) -> u32| {
            Matcher::new(program, &vocabulary, &quotient, ordered, |id| Some(key(id).into())).run()
        };
        let mut reordered = confirm(false, &|id| proposed.class_of(id));
        let permuted = confirm(true, &|id| reordered.leaders[id as usize]);
        reordered.exhausted.extend(&proposed.abandoned);
        let sizes = outlines.iter().map(|outline| outline.size).collect();
        Classes { sizes, copies: quotient.leaders, reordered, permuted }
    }

    /// The functors, constants and variables of a predicate's clauses as written.
    pub fn size(&self, id: PredId) -> usize {
        self.sizes[id.index()] as usize
    }

    /// The first of the predicate's clones, itself included.
    #[inline]
    pub fn leader(&self, id: PredId) -> PredId {
        PredId(self.reordered.leaders[self.copies[id.index()] as usize])
    }

    /// The predicates that may have clones which were not found.
    pub fn exhausted(&self) -> impl Iterator<Item = PredId> {
        self.reordered.exhausted.iter().chain(&self.permuted.exhausted).map(|&id| PredId(id))
    }

    /// How two clones differ, and the position in `other` for each argument of `first`.
    pub fn relate(
        &self,
        program: &Program,
        first: PredId,
        other: PredId,
    ) -> Option<(CloneKind, Vec<Option<usize>>)> {
        let mut mapping: Vec<_> = (0..program.predicate(first).arity as usize).map(Some).collect();
        let [first, other] = [first, other].map(|id| self.copies[id.index()] as usize);
        if first == other {
            return Some((CloneKind::Renamed, mapping));
        }
        let (kind, matching) =
            [(CloneKind::Permuted, &self.permuted), (CloneKind::Reordered, &self.reordered)]
                .into_iter()
                .find(|(_, matching)| matching.leaders[first] == matching.leaders[other])?;
        let (from, to) = (matching.orders[first].as_ref()?, matching.orders[other].as_ref()?);
        from.iter().zip(to).for_each(|(&from, &to)| mapping[from as usize] = Some(to as usize));
        let is_renamed = kind == CloneKind::Permuted && from == to;
        Some((if is_renamed { CloneKind::Renamed } else { kind }, mapping))
    }
}

/// Every predicate's outline, and its closed callees in text order.
fn outline_all(program: &Program, vocabulary: &Vocabulary) -> (Vec<Outline>, Lists) {
    let mut outlines = vec![Outline::default(); program.predicates.len()];
    let chunks = program.predicates.par_chunks(CHUNK).zip(outlines.par_chunks_mut(CHUNK));
    let outline_chunk =
        |(chunk, (predicates, outlines)): (usize, (&[Predicate], &mut [Outline]))| {
            let mut outliner = Outliner::new(program, vocabulary);
            for (index, (predicate, outline)) in
                (chunk * CHUNK..).zip(predicates.iter().zip(outlines))
            {
                *outline = outliner.outline(PredId::new(index), predicate);
            }
            outliner.callees
        };
    let parts: Vec<Lists> = chunks.enumerate().with_max_len(1).map(outline_chunk).collect();
    let mut calls = Lists::default();
    for part in &parts {
        (0..part.len() as u32).for_each(|index| calls.push(part.get(index).iter().copied()));
    }
    (outlines, calls)
}
