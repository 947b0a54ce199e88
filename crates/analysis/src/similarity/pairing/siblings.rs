//! Pairs clauses, goals and other siblings in any order: first those that are alike, then greedily.

use std::cmp::Reverse;
use std::ops::Range;

use super::{NONE, Pairing, SCALE};

/// Up to this many pairs of siblings are all scored. Past it, each is tried with a few neighbours.
const ALL_PAIRS: usize = 4096;
const NEIGHBOURS: usize = 8;

/// The best pair sorts first, and of equals the one whose two are nearest to each other's place.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Scored {
    score: Reverse<u32>,
    distance: u32,
    slots: [u32; 2],
}

/// The two sides' parts of [`Pairing::waiting`]. A sibling that is paired leaves [`NONE`] there.
type Sides = [Range<usize>; 2];

impl Pairing<'_> {
    pub(super) fn unordered<const KEEP: bool>(
        &mut self,
        xs: Range<u32>,
        ys: Range<u32>,
        is_guess: bool,
    ) -> u32 {
        if xs.len() == 1 && ys.len() == 1 {
            return self.walk::<KEEP>(xs.start, ys.start, is_guess);
        }
        let (start, first_scored) = (self.waiting.len(), self.scored.len());
        let (middle, count) = (start + xs.len(), xs.len() + ys.len());
        self.waiting.extend(xs.chain(ys));
        self.budget = self.budget.saturating_sub(count as u64);
        let mut sides = [start..middle, middle..start + count];
        let mut score = 0;
        for list_pairs in [Self::list_alike, Self::list_scored] {
            list_pairs(self, &sides);
            for index in first_scored..self.scored.len() {
                let Scored { score: Reverse(found), slots, .. } = self.scored[index];
                let [x, y] = slots.map(|slot| self.waiting[slot as usize]);
                if x != NONE && y != NONE {
                    slots.into_iter().for_each(|slot| self.waiting[slot as usize] = NONE);
                    score += if KEEP { self.walk::<KEEP>(x, y, is_guess) } else { found };
                }
            }
            self.scored.truncate(first_scored);
            sides = sides.map(|side| close_gaps(&mut self.waiting, side));
            if sides.iter().any(Range::is_empty) {
                break;
            }
        }
        self.waiting.truncate(start);
        score
    }

    /// Lists pairs of siblings with equal fingerprints. If there are few enough siblings to score
    /// all pairs, it lists only those whose fingerprint occurs once on each side.
    fn list_alike(&mut self, [xs, ys]: &Sides) {
        let is_long = xs.len() * ys.len() > ALL_PAIRS || self.is_exhausted();
        let Pairing { trees, waiting, scored, .. } = self;
        let node = |side: usize, slot: usize| trees[side].node(waiting[slot]);
        let mut list = |x: usize, y: usize| {
            let score = Reverse(SCALE * node(0, x).weight);
            scored.push(Scored { score, distance: 0, slots: [x as u32, y as u32] });
        };
        if !is_long {
            for x in xs.clone() {
                let is_alike = |side, slot| node(side, slot).fingerprint == node(0, x).fingerprint;
                let mut theirs = ys.clone().filter(|&y| is_alike(1, y));
                if let (Some(y), None) = (theirs.next(), theirs.next())
                    && xs.clone().all(|other| other == x || !is_alike(0, other))
                {
                    list(x, y);
                }
            }
            return;
        }
        let [own, theirs] = [(0, xs), (1, ys)].map(|(side, slots)| {
            let mut sorted: Vec<_> =
                slots.clone().map(|slot| (node(side, slot).fingerprint, slot)).collect();
            sorted.sort_unstable();
            sorted
        });
        let mut theirs = theirs.into_iter().peekable();
        for (fingerprint, x) in own {
            while theirs.next_if(|&(other, _)| other < fingerprint).is_some() {}
            if let Some((_, y)) = theirs.next_if(|&(other, _)| other == fingerprint) {
                list(x, y);
            }
        }
    }

    /// Lists pairs of siblings that have anything in common, the best first.
    fn list_scored(&mut self, [xs, ys]: &Sides) {
        let first = self.scored.len();
        let reach = if xs.len() * ys.len() <= ALL_PAIRS { ys.len() } else { NEIGHBOURS };
        for i in 0..xs.len() {
            let reach = if self.is_exhausted() { 0 } else { reach };
            let middle = i * ys.len() / xs.len();
            for j in middle.saturating_sub(reach)..ys.len().min(middle + reach + 1) {
                let (x, y) = (xs.start + i, ys.start + j);
                let score = self.score(self.waiting[x], self.waiting[y]);
                if score > 0 {
                    let (distance, slots) = (i.abs_diff(j) as u32, [x as u32, y as u32]);
                    self.scored.push(Scored { score: Reverse(score), distance, slots });
                }
            }
        }
        self.scored[first..].sort_unstable();
    }
}

/// Moves the siblings that still wait to the front of their part, and gives their slots.
fn close_gaps(waiting: &mut [u32], part: Range<usize>) -> Range<usize> {
    let mut end = part.start;
    for slot in part.clone() {
        waiting[end] = waiting[slot];
        end += usize::from(waiting[slot] != NONE);
    }
    part.start..end
}
