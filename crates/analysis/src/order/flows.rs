//! Tells arguments apart by what flows into and out of them.

use std::cmp::{Ordering, Reverse};

use hornflow_domain::Profile;
use smallvec::SmallVec;

use super::ranking::Ranking;

/// What takes more rounds than this is left to the later stages.
const ROUNDS: usize = 8;

/// An interaction as one of its arguments sees it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct End {
    is_outgoing: bool,
    /// The rank of the argument at the other end.
    other: usize,
    operations: Reverse<usize>,
    fingerprint: u128,
}

/// Puts first what is fed by earlier arguments, so that outputs follow their inputs.
pub(super) fn follow(profile: &Profile, ranking: &mut Ranking) {
    for _ in 0..ROUNDS {
        if ranking.is_decided() || profile.interactions().is_empty() {
            return;
        }
        let mut ends: SmallVec<[(usize, End); 16]> = SmallVec::new();
        for flow in profile.interactions() {
            let operations = Reverse(flow.points().counts().total());
            let fingerprint = flow.points().fingerprint();
            for (own, other, is_outgoing) in
                [(flow.to(), flow.from(), false), (flow.from(), flow.to(), true)]
            {
                if !ranking.is_alone(own) {
                    let other = ranking.ranks()[other];
                    ends.push((own, End { is_outgoing, other, operations, fingerprint }));
                }
            }
        }
        ends.sort_unstable();
        let of = |position: usize| {
            let rest = &ends[ends.partition_point(|&(own, _)| own < position)..];
            &rest[..rest.partition_point(|&(own, _)| own == position)]
        };
        if !ranking.split_by(|a, b| compare(of(a), of(b))) {
            return;
        }
    }
}

/// By the ranks at the other ends, then by the number of interactions, then by their operations.
fn compare(a: &[(usize, End)], b: &[(usize, End)]) -> Ordering {
    let pairs = || a.iter().zip(b).map(|((_, a), (_, b))| (a, b));
    let far_end = |end: &End| (end.is_outgoing, end.other);
    let by_ends = pairs().map(|(a, b)| far_end(a).cmp(&far_end(b)));
    let by_counts = pairs().map(|(a, b)| a.operations.cmp(&b.operations));
    let by_operations = pairs().map(|(a, b)| a.fingerprint.cmp(&b.fingerprint));
    let mut all = by_ends.chain([b.len().cmp(&a.len())]).chain(by_counts).chain(by_operations);
    all.find(|ordering| ordering.is_ne()).unwrap_or(Ordering::Equal)
}
