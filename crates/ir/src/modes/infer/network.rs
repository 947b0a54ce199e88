//! Weighs the evidence, and passes beliefs along its links.
//!
//! A *score* is the evidence for an input less that for an output. A *belief* is a score squeezed
//! into the range from `-CERTAIN` to `CERTAIN`, so that no one link outweighs all others.

use std::ops::Range;

use rayon::prelude::*;

use super::MARGIN;
use super::clue::{Clue, KINDS, NotedClue, Weights};
use super::relay::Relays;
use super::slots::{Slot, Slots};
use crate::model::digraph::Lists;
use crate::model::mode::Mode;
use crate::model::predicate::PredId;

pub const ROUNDS: usize = 8;

/// The score of one point of weight.
pub const SCORE_UNIT: i32 = 256;

/// The belief in a declared input.
const CERTAIN: i32 = 1024;

/// The score whose belief is half of `CERTAIN`.
pub const HALF_BELIEVED: i32 = 20 * SCORE_UNIT;

/// The fixed-point scale of a link's weight. Millions of links may each get a share of one weight.
const FINE: i64 = 1 << 20;

/// How many predicates one task takes.
const BATCH: usize = 1024;

/// What an argument's score gains if `source` is certainly an input, or certainly an output.
struct Link {
    source: Slot,
    if_input: i64,
    if_output: i64,
}

/// The weighed evidence about a run of predicates.
#[derive(Default)]
struct Batch {
    predicates: Range<usize>,
    /// For each slot, the part of its score that depends on no other slot, and where its links end.
    own: Vec<(i32, u32)>,
    links: Vec<Link>,
    /// Pairs of arguments that cannot both be outputs, each way round.
    twins: Vec<(Slot, Slot)>,
    /// Pairs of a tail and the argument that is built on it.
    tails: Vec<(Slot, Slot)>,
}

pub(super) struct Network<'a> {
    slots: &'a Slots,
    weights: &'a Weights,
    batches: Vec<Batch>,
    relays: Relays,
}

impl<'a> Network<'a> {
    pub fn new(slots: &'a Slots, found: &[Vec<NotedClue>], weights: &'a Weights) -> Network<'a> {
        let found = found.iter().flatten().map(|&noted| (noted.target, noted));
        let by_slot = Lists::grouped(slots.len(), found);
        let count = slots.predicates();
        let batch = |index: usize| {
            Batch::new(index * BATCH..count.min((index + 1) * BATCH), slots, &by_slot, weights)
        };
        let weigh = || (0..count.div_ceil(BATCH)).into_par_iter().map(batch).collect();
        let (batches, relays) = rayon::join(weigh, || Relays::new(slots, &by_slot));
        Network { slots, weights, batches, relays }
    }

    /// The final score of each slot that has no declared mode.
    pub fn scores(&self) -> Vec<i32> {
        let mut scores = vec![0; self.slots.len()];
        let mut beliefs = vec![0; self.slots.len()];
        for _ in 0..ROUNDS {
            self.believe(&scores, &mut beliefs);
            let mut rest = &mut scores[..];
            let runs: Vec<_> = self
                .batches
                .iter()
                .filter_map(|batch| rest.split_off_mut(..batch.own.len()))
                .collect();
            self.batches
                .par_iter()
                .zip(runs)
                .for_each(|(batch, scores)| batch.score(self, &beliefs, scores));
        }
        self.tie_twins(&mut scores);
        self.relays.pass_on(&mut scores);
        scores
    }

    /// Twins cannot both be outputs. If both score as outputs about equally, both become ties.
    fn tie_twins(&self, scores: &mut [i32]) {
        let is_tied = |&&(one, other): &&(Slot, Slot)| {
            let (one, other) = (scores[one as usize], scores[other as usize]);
            one.max(other) < 0 && (one - other).abs() < MARGIN
        };
        let tied: Vec<_> =
            self.batches.iter().flat_map(|batch| &batch.twins).filter(is_tied).collect();
        tied.into_iter().for_each(|&(slot, _)| scores[slot as usize] = 0);
    }

    /// Moves each belief halfway to its score, which keeps opposed arguments from swinging.
    fn believe(&self, scores: &[i32], beliefs: &mut [i32]) {
        for (slot, (belief, &score)) in beliefs.iter_mut().zip(scores).enumerate() {
            *belief = match self.slots.declared(slot as Slot) {
                Some(Mode::In) => CERTAIN,
                Some(Mode::Out) => -CERTAIN,
                None => (*belief + squeeze(score)) / 2,
            };
        }
        self.relays.distant().for_each(|slot| beliefs[slot as usize] = 0);
    }
}

impl Batch {
    fn new(
        predicates: Range<usize>,
        slots: &Slots,
        by_slot: &Lists<NotedClue>,
        weights: &Weights,
    ) -> Batch {
        let mut batch = Batch { predicates: predicates.clone(), ..Batch::default() };
        let weight_of = |noted: &NotedClue| weights.clues.as_flattened()[noted.kind()];
        let mut counts = [0; KINDS];
        for slot in predicates.flat_map(|id| slots.of(PredId::new(id))) {
            let clues = by_slot.get(slot);
            clues.iter().for_each(|evidence| counts[evidence.kind()] += 1);
            for evidence in clues.iter().filter(|evidence| evidence.source != slot) {
                if evidence.clue == Clue::Twin {
                    batch
                        .twins
                        .extend(slots.is_open(evidence.source).then_some((slot, evidence.source)));
                    continue;
                }
                if evidence.clue == Clue::Tail && slots.is_open(evidence.source) {
                    batch.tails.push((slot, evidence.source));
                }
                let (count, weight) = (counts[evidence.kind()], weight_of(evidence));
                let share =
                    |points: i32| i64::from(points * strength(count)) * FINE / i64::from(count);
                let (if_input, if_output) = (share(weight.if_input), share(weight.if_output));
                batch.links.push(Link { source: evidence.source, if_input, if_output });
            }
            let once = |evidence: &NotedClue| {
                weight_of(evidence).always * strength(std::mem::take(&mut counts[evidence.kind()]))
            };
            batch.own.push((clues.iter().map(once).sum(), batch.links.len() as u32));
        }
        batch
    }

    fn score(&self, network: &Network<'_>, beliefs: &[i32], scores: &mut [i32]) {
        let Network { slots, weights, .. } = network;
        let mut start = 0;
        for (score, &(own, end)) in scores.iter_mut().zip(&self.own) {
            let heard = self.links[start..end as usize].iter().map(|link| {
                let belief = beliefs[link.source as usize];
                i64::from(belief.abs()) * if belief > 0 { link.if_input } else { link.if_output }
            });
            *score = own + (heard.sum::<i64>() / (FINE * i64::from(CERTAIN))) as i32;
            start = end as usize;
        }
        let first = slots.of(PredId::new(self.predicates.start)).start;
        for id in self.predicates.clone().map(PredId::new) {
            let (start, end) = (slots.written(id).start as usize, slots.written(id).end as usize);
            let local = start - first as usize..end - first as usize;
            compare_siblings(weights.siblings, &beliefs[start..end], &mut scores[local.clone()]);
            if slots.direction(id).is_some() {
                scores[local.end + 1] = -scores[local.end];
            }
        }
        // The tail of an output is an input, even if many calls pass it unbound.
        let floor = |&(tail, built): &(Slot, Slot)| {
            ((tail - first) as usize, -scores[(built - first) as usize])
        };
        let floors: Vec<_> =
            self.tails.iter().map(floor).filter(|&(_, floor)| floor >= MARGIN).collect();
        floors.into_iter().for_each(|(tail, floor)| scores[tail] = scores[tail].max(floor));
    }
}

fn squeeze(score: i32) -> i32 {
    let score = score.clamp(-i32::MAX / CERTAIN, i32::MAX / CERTAIN);
    score * CERTAIN / (score.abs() + HALF_BELIEVED)
}

/// Most predicates have an input and about one output, so each argument leans away from the others.
fn compare_siblings(weights: [i32; 2], beliefs: &[i32], scores: &mut [i32]) {
    if beliefs.len() < 2 {
        return;
    }
    let (mut lowest, mut highest) = ([CERTAIN; 2], [-CERTAIN; 2]);
    for &belief in beliefs {
        lowest = [lowest[0].min(belief), lowest[1].min(lowest[0].max(belief))];
        highest = [highest[0].max(belief), highest[1].max(highest[0].min(belief))];
    }
    for (score, &belief) in scores.iter_mut().zip(beliefs) {
        let of_others = |extremes: [i32; 2]| extremes[usize::from(belief == extremes[0])];
        *score += (weights[0] * of_others(lowest) + weights[1] * of_others(highest)) * SCORE_UNIT
            / CERTAIN;
    }
}

/// What `count` clues of one kind are worth, in units of the first: about log2(1 + count), up to 6.
pub fn strength(count: i32) -> i32 {
    let count = count.min(63) + 1;
    let doublings = count.ilog2();
    (doublings as i32 - 1) * SCORE_UNIT + ((count * SCORE_UNIT) >> doublings)
}
