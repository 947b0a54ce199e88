//! Proposes pairs that may be similar, without looking at all pairs.
//!
//! A predicate's *features* are its goals and terms, each with what stands directly inside it, and
//! the flows of its variables. None depends on an order or on a variable's name. Each predicate
//! looks up its rarest features in an index, and keeps the few others that share most of them.

use std::cmp::{Ordering, Reverse};

use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

use crate::similarity::{Classes, Tree, TreeBuilder};

/// How many of its features a predicate looks up.
const PROBES: usize = 16;
/// How many holders of a feature are visited on each side, in order of weight.
const REACH: usize = 16;
/// How many of the predicates met are checked against the bound on similarity.
const CHECKED: usize = 6;
/// How many of the checked predicates are proposed.
const PROPOSED: usize = 2;

struct Summary {
    /// Its index in the caller's list.
    index: u32,
    weight: u32,
    /// Sorted and distinct.
    features: Vec<u32>,
    /// The total weight of each name, sorted by name.
    names: Vec<(u32, u32)>,
}

impl Summary {
    fn of(index: usize, tree: &Tree, scratch: &mut (Vec<u32>, Vec<(u32, u32)>)) -> Summary {
        let (features, names) = scratch;
        features.clear();
        features.extend(tree.features());
        features.sort_unstable();
        features.dedup();
        names.clear();
        names.extend(tree.weighted_names());
        names.sort_unstable_by_key(|entry| entry.0);
        names.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        let (features, names) = (features.clone(), names.clone());
        Summary { index: index as u32, weight: tree.weight(), features, names }
    }

    /// The similarity of the two if every name that they share were in the right place.
    fn bound(&self, other: &Summary) -> f64 {
        let (mut own, mut theirs, mut shared) = (0, 0, 0);
        while let (Some(a), Some(b)) = (self.names.get(own), other.names.get(theirs)) {
            let order = a.0.cmp(&b.0);
            shared += if order == Ordering::Equal { a.1.min(b.1) } else { 0 };
            own += usize::from(order.is_le());
            theirs += usize::from(order.is_ge());
        }
        2.0 * f64::from(shared) / (f64::from(self.weight) + f64::from(other.weight))
    }
}

/// Sorted pairs of indexes into `ids`, the lesser first.
pub(super) fn propose(
    program: &Program,
    classes: &Classes,
    ids: &[PredId],
    threshold: f64,
) -> Vec<[u32; 2]> {
    let _span = tracing::info_span!("propose").entered();
    let start = || (TreeBuilder::new(program, classes), Tree::default(), Default::default());
    let mut summaries: Vec<Summary> = (ids.par_iter().enumerate().with_max_len(128))
        .map_init(start, |(builder, tree, scratch), (index, &id)| {
            builder.build(id, tree);
            Summary::of(index, tree, scratch)
        })
        .collect();
    summaries.par_sort_unstable_by_key(|summary| (summary.weight, summary.index));
    let index = Index::new(&summaries);

    let start = || Search { votes: vec![0; summaries.len()], met: Vec::new(), probes: Vec::new() };
    let ranks = (0..summaries.len()).into_par_iter().with_min_len(summaries.len() / 64 + 1);
    let mut pairs: Vec<[u32; 2]> = ranks
        .map_init(start, |search, rank| search.partners(&summaries, &index, rank, threshold))
        .flatten_iter()
        .collect();
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}

/// The predicates that have each feature, each by its *rank*: its index when sorted by weight.
struct Index {
    /// Feature and rank in one number, sorted.
    holders: Vec<u64>,
    /// For each rank, its features that others have too.
    shared: Vec<Vec<Holding>>,
}

/// An entry of [`Index::holders`], and the run of entries for the same feature.
#[derive(Clone, Copy)]
struct Holding {
    entry: u32,
    start: u32,
    len: u32,
}

impl Index {
    fn new(summaries: &[Summary]) -> Index {
        let mut holders = Vec::with_capacity(summaries.iter().map(|s| s.features.len()).sum());
        for (rank, summary) in (0..).zip(summaries) {
            holders.extend(summary.features.iter().map(|&feature| u64::from(feature) << 32 | rank));
        }
        holders.par_sort_unstable();
        let room = |summary: &Summary| Vec::with_capacity(summary.features.len());
        let mut shared: Vec<Vec<Holding>> = summaries.iter().map(room).collect();
        let mut start = 0;
        for run in holders.chunk_by(|a, b| a >> 32 == b >> 32) {
            let len = run.len() as u32;
            for (entry, &holder) in (start..).zip(run).filter(|_| len > 1) {
                shared[holder as u32 as usize].push(Holding { entry, start, len });
            }
            start += len;
        }
        Index { holders, shared }
    }
}

struct Search {
    /// By rank, and zero between uses.
    votes: Vec<u32>,
    met: Vec<u32>,
    probes: Vec<Holding>,
}

impl Search {
    fn partners(
        &mut self,
        summaries: &[Summary],
        index: &Index,
        rank: usize,
        threshold: f64,
    ) -> Vec<[u32; 2]> {
        let own = &summaries[rank];
        self.probes.clone_from(&index.shared[rank]);
        keep_least(&mut self.probes, PROBES, |holding| (holding.len, holding.start));
        // Weights further apart than this cannot reach the threshold.
        let ratio = threshold / (2.0 - threshold);
        let weight = f64::from(own.weight);
        let lightest = summaries.partition_point(|other| f64::from(other.weight) < weight * ratio);
        let heaviest = summaries.partition_point(|other| f64::from(other.weight) * ratio <= weight);

        for &Holding { entry, start, len } in &self.probes {
            let (entry, start, end) = (entry as usize, start as usize, (start + len) as usize);
            let rarity = u32::BITS.saturating_sub(2 * len.ilog2()).max(1);
            let near = entry.saturating_sub(REACH).max(start)..end.min(entry + REACH + 1);
            for other in index.holders[near].iter().map(|&holder| holder as u32 as usize) {
                if other != rank && (lightest..heaviest).contains(&other) {
                    if self.votes[other] == 0 {
                        self.met.push(other as u32);
                    }
                    self.votes[other] += rarity;
                }
            }
        }
        let tally = |other: u32| (Reverse(std::mem::take(&mut self.votes[other as usize])), other);
        let mut met: Vec<_> = self.met.drain(..).map(tally).collect();
        keep_least(&mut met, CHECKED, |&(votes, other)| {
            (votes, other.abs_diff(rank as u32), other)
        });
        let mut close = Vec::new();
        for (votes, other) in met {
            let other = &summaries[other as usize];
            let bound = own.bound(other);
            if bound >= threshold {
                close.push((Reverse(bound.to_bits()), votes, other.index));
            }
        }
        keep_least(&mut close, PROPOSED, |&entry| entry);
        close.into_iter().map(|(.., other)| [own.index.min(other), own.index.max(other)]).collect()
    }
}

fn keep_least<T, K: Ord>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> K) {
    if items.len() > count {
        items.select_nth_unstable_by_key(count, key);
        items.truncate(count);
    }
}
