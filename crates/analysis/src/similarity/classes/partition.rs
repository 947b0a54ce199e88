//! Classes of predicates that are split until all members of a class call the same classes.
//!
//! It starts from the guess that predicates with one key are clones, so recursion, mutual or not,
//! needs no case of its own. Only the callers of what has moved to a new class are looked at again,
//! and the largest part of a class stays, as in Hopcroft's minimization of automata.

use hornflow_ir::internal::model::Lists;
use rayon::prelude::*;

/// The budget is `BASE_BUDGET`, plus the cost of `PASSES` passes over every definition.
const BASE_BUDGET: u64 = 50_000_000;
const PASSES: u64 = 32;

/// The least weight that is worth handing to another thread.
const GRAIN: u32 = 1024;

struct Class {
    size: u32,
    /// A superset of the members: those that moved to another class are removed only when needed.
    members: Vec<u32>,
}

pub(super) struct Partition<'a> {
    callers: &'a Lists,
    weights: &'a [u32],
    class_of: Vec<u32>,
    classes: Vec<Class>,
    queued: Vec<bool>,
    /// The predicates to examine again, in one queue for each power of two of their weight. The
    /// lightest go first, so that a large caller waits until its many callees have settled.
    queues: Vec<Vec<u32>>,
    budget: u64,
    /// The predicates that got a class of their own unexamined, because the budget ran out.
    pub abandoned: Vec<u32>,
}

/// The result of examining one predicate.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    /// Equal for the members of a class that still belong together.
    pub key: u128,
    /// Its callers must be looked at again even if its class holds together.
    pub changed: bool,
}

impl<'a> Partition<'a> {
    /// Puts the predicates of one key in one class, and each that has none in its own.
    pub fn new(
        callers: &'a Lists,
        weights: &'a [u32],
        key: impl Fn(u32) -> Option<u64>,
    ) -> Partition<'a> {
        let count = weights.len() as u32;
        let total: u64 = weights.iter().map(|&weight| u64::from(weight)).sum();
        let mut partition = Partition {
            callers,
            weights,
            // The first `count` classes are those of predicates that are alone from the start.
            class_of: (0..count).collect(),
            classes: Vec::new(),
            queued: vec![false; weights.len()],
            queues: vec![Vec::new(); u32::BITS as usize],
            budget: BASE_BUDGET + PASSES * total,
            abandoned: Vec::new(),
        };
        let mut keyed: Vec<(u64, u32)> = (0..count).filter_map(|id| Some((key(id)?, id))).collect();
        keyed.par_sort_unstable();
        for same in keyed.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
            partition.add_class(same.iter().map(|&(_, id)| id).collect());
            same.iter().for_each(|&(_, id)| partition.queue(id));
        }
        partition
    }

    #[inline]
    pub fn class_of(&self, id: u32) -> u32 {
        self.class_of[id as usize]
    }

    #[inline]
    pub fn is_alone(&self, id: u32) -> bool {
        self.slot(id).is_none_or(|slot| self.classes[slot].size == 1)
    }

    /// For each predicate, the first of its class.
    pub fn leaders(&self) -> Vec<u32> {
        let mut first = vec![None; self.classes.len()];
        let leader = |id| self.slot(id).map_or(id, |slot| *first[slot].get_or_insert(id));
        (0..self.class_of.len() as u32).map(leader).collect()
    }

    /// Has a predicate examined again.
    pub fn queue(&mut self, id: u32) {
        if !self.is_alone(id) && !std::mem::replace(&mut self.queued[id as usize], true) {
            self.queues[self.weights[id as usize].max(1).ilog2() as usize].push(id);
        }
    }

    /// Splits until nothing changes, by a key that depends on the classes of the callees.
    pub fn settle(&mut self, key: impl Fn(&Partition<'_>, u32) -> u64 + Sync) {
        while let Some(round) = self.next_round() {
            let looks = round.par_iter().with_min_len(self.grain(&round));
            let verdict = |&id| Verdict { key: key(self, id).into(), changed: false };
            let verdicts: Vec<Verdict> = looks.map(verdict).collect();
            self.split(&round, &verdicts);
        }
    }

    /// How many predicates of a round one thread should take at least.
    pub fn grain(&self, round: &[u32]) -> usize {
        round.first().map_or(1, |&id| GRAIN / self.weights[id as usize].max(1) + 1) as usize
    }

    /// The predicates to look at next, whose verdicts go to [`Partition::split`].
    pub fn next_round(&mut self) -> Option<Vec<u32>> {
        loop {
            let mut round = std::mem::take(self.queues.iter_mut().find(|queue| !queue.is_empty())?);
            round.iter().for_each(|&id| self.queued[id as usize] = false);
            round.retain(|&id| !self.is_alone(id));
            let cost = round.iter().map(|&id| u64::from(self.weights[id as usize])).sum();
            if let Some(left) = self.budget.checked_sub(cost) {
                self.budget = left;
                return Some(round);
            }
            let apart = round.iter().map(|&id| Verdict { key: id.into(), changed: true });
            self.split(&round, &apart.collect::<Vec<_>>());
            self.abandoned.extend(round);
        }
    }

    /// Splits each class by the keys of its members in `round`. Its other members form a part of
    /// their own: they call nothing that changed its class, while those in `round` do.
    pub fn split(&mut self, round: &[u32], verdicts: &[Verdict]) {
        let mut sorted: Vec<(u32, u128, u32, bool)> = (round.iter().zip(verdicts))
            .map(|(&id, verdict)| (self.class_of(id), verdict.key, id, verdict.changed))
            .collect();
        sorted.sort_unstable();
        let mut moved = Vec::new();
        for looked in sorted.chunk_by(|a, b| a.0 == b.0) {
            let (class, slot) = (looked[0].0, looked[0].0 as usize - self.class_of.len());
            let unseen = self.classes[slot].size as usize - looked.len();
            let parts = || looked.chunk_by(|a, b| a.1 == b.1);
            let steady = parts().filter(|part| part.len() > unseen.max(1) && !part[0].3);
            let staying = steady.max_by_key(|part| part.len());
            for part in parts().filter(|part| staying.is_none_or(|stays| stays[0].1 != part[0].1)) {
                moved.extend(part.iter().map(|entry| entry.2));
                self.add_class(part.iter().map(|entry| entry.2).collect());
            }
            self.classes[slot].size = staying.map_or(unseen, <[_]>::len) as u32;
            // The members outside the round get a new class if a larger part keeps the old one, or
            // if only one is left: its callers must then match its arguments by position.
            if staying.is_some() && unseen > 0 || unseen == 1 {
                let stays = staying.unwrap_or_default();
                let mut rest = std::mem::take(&mut self.classes[slot].members);
                rest.retain(|&id| {
                    self.class_of(id) == class
                        && stays.binary_search_by_key(&id, |entry| entry.2).is_err()
                });
                self.classes[slot].members = stays.iter().map(|entry| entry.2).collect();
                moved.extend(&rest);
                self.add_class(rest);
            }
        }
        let callers = self.callers;
        moved.iter().flat_map(|&id| callers.get(id)).for_each(|&caller| self.queue(caller));
    }

    #[inline]
    fn slot(&self, id: u32) -> Option<usize> {
        (self.class_of(id) as usize).checked_sub(self.class_of.len())
    }

    fn add_class(&mut self, members: Vec<u32>) {
        let class = (self.class_of.len() + self.classes.len()) as u32;
        members.iter().for_each(|&id| self.class_of[id as usize] = class);
        self.classes.push(Class { size: members.len() as u32, members });
    }
}
