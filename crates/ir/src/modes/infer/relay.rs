//! Carries modes along chains of wrappers, which may be longer than the rounds can reach.

use super::clue::NotedClue;
use super::slots::{Slot, Slots};
use crate::model::digraph::Lists;

/// An argument this many wrappers away from any evidence takes its neighbours' score.
const DISTANT: u32 = 3;

const UNREACHED: u32 = u32::MAX;

/// Pairs of a distant argument and a neighbour that is nearer to the evidence, the nearest first.
pub(super) struct Relays(Vec<(Slot, Slot)>);

impl Relays {
    pub fn new(slots: &Slots, by_slot: &Lists<NotedClue>) -> Relays {
        let neighbours = |slot| {
            by_slot.get(slot).iter().filter(|noted| noted.clue.relays()).map(|noted| noted.source)
        };
        let has_evidence = |slot| {
            !slots.is_open(slot) || by_slot.get(slot).iter().any(|evidence| evidence.clue.is_own())
        };
        let all = 0..slots.len() as Slot;
        let mut distances: Vec<u32> =
            all.clone().map(|slot| if has_evidence(slot) { 0 } else { UNREACHED }).collect();
        let is_adjacent = |&slot: &Slot| {
            distances[slot as usize] != 0
                && neighbours(slot).any(|other| distances[other as usize] == 0)
        };
        let mut queue: Vec<Slot> = all.filter(is_adjacent).collect();
        queue.iter().for_each(|&slot| distances[slot as usize] = 1);
        let (mut relays, mut next) = (Vec::new(), 0);
        while let Some(&slot) = queue.get(next) {
            next += 1;
            let distance = distances[slot as usize];
            for other in neighbours(slot) {
                if distances[other as usize] == UNREACHED {
                    distances[other as usize] = distance + 1;
                    queue.push(other);
                } else if distance >= DISTANT && distances[other as usize] == distance - 1 {
                    relays.push((slot, other));
                }
            }
        }
        Relays(relays)
    }

    pub fn distant(&self) -> impl Iterator<Item = Slot> {
        self.0.iter().map(|&(slot, _)| slot)
    }

    pub fn pass_on(&self, scores: &mut [i32]) {
        for group in self.0.chunk_by(|one, other| one.0 == other.0) {
            let total: i64 =
                group.iter().map(|&(_, nearer)| i64::from(scores[nearer as usize])).sum();
            scores[group[0].0 as usize] = (total / group.len() as i64) as i32;
        }
    }
}
