//! Counts the clues that the declarations, the heads and the calls of one predicate have in each position.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::clues::Clue;
use crate::lints::odds::{damped, features};

features! {
    Source {
        /// Templates, or the table of built-ins.
        Declared,
        Heads,
        Calls,
    }
}

/// A clue of one argument, and the row that counts its value.
#[derive(Clone, Copy)]
struct Entry {
    clue: Clue,
    position: u8,
    row: u32,
}

/// How a clue of one argument agrees with those that a source has in some position.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub clue: Clue,
    pub source: Source,
    /// Some argument there has the same value.
    pub is_match: bool,
    /// How surprising that is, or the lack of it.
    pub strength: f32,
}

/// A witness is one declaration, head or call.
pub(super) struct Tally {
    arity: usize,
    rows: HashMap<(Clue, u32), u32>,
    /// For each row and position, a count from each source. The first rows total each clue.
    counts: Vec<[u32; 3]>,
    entries: Vec<Entry>,
    /// For each witness, its first entry.
    witnesses: Vec<(Source, usize)>,
}

impl Tally {
    pub fn new(arity: usize, witnesses: usize) -> Tally {
        const CLUES_OF_ARGUMENT: usize = 8;
        let entries = Vec::with_capacity(witnesses * arity * CLUES_OF_ARGUMENT);
        let rows = HashMap::with_capacity(witnesses.min(4) * arity * CLUES_OF_ARGUMENT / 2);
        let mut counts = Vec::with_capacity((Clue::ALL.len() + rows.capacity()) * arity);
        counts.resize(Clue::ALL.len() * arity, [0; 3]);
        Tally { arity, rows, counts, entries, witnesses: Vec::with_capacity(witnesses) }
    }

    /// Starts a witness.
    pub fn open(&mut self, source: Source) {
        self.witnesses.push((source, self.entries.len()));
    }

    /// Adds a clue to the last witness, whose positions come in order.
    pub fn add(&mut self, position: usize, clue: Clue, value: u32) {
        let row = *self.rows.entry((clue, value)).or_insert_with(|| {
            let row = self.counts.len();
            self.counts.resize(row + self.arity, [0; 3]);
            row as u32
        });
        let source = self.witnesses[self.witnesses.len() - 1].0 as usize;
        self.counts[row as usize + position][source] += 1;
        self.counts[clue as usize * self.arity + position][source] += 1;
        self.entries.push(Entry { clue, position: position as u8, row });
    }

    fn range(&self, witness: usize) -> std::ops::Range<usize> {
        let end = self.witnesses.get(witness + 1).map_or(self.entries.len(), |next| next.1);
        self.witnesses[witness].1..end
    }

    /// Takes a witness out of the counts with -1, so that it has no say, and puts it back with 1.
    pub fn count(&mut self, witness: usize, change: i32) {
        let source = self.witnesses[witness].0 as usize;
        for entry in &self.entries[self.range(witness)] {
            for row in [entry.row as usize, entry.clue as usize * self.arity] {
                let count = &mut self.counts[row + usize::from(entry.position)][source];
                *count = count.wrapping_add_signed(change);
            }
        }
    }

    /// How each clue of a witness's argument `from` fits the position `to`.
    #[inline]
    pub fn each_fit(&self, witness: usize, (from, to): (usize, usize), mut visit: impl FnMut(Fit)) {
        let all = &self.entries[self.range(witness)];
        let first = all.partition_point(|it| usize::from(it.position) < from);
        for &Entry { clue, position, row } in &all[first..] {
            if usize::from(position) != from {
                break;
            }
            let counts = self.counts[row as usize + to];
            let totals = self.counts[clue as usize * self.arity + to];
            for &source in Source::ALL {
                let (same, total) = (counts[source as usize], totals[source as usize]);
                let strength = match (same, total) {
                    (_, 0) => continue,
                    (0, _) => damped(total as usize),
                    _ => rough_log(1.0 + clue.variety() * same as f32 / (total + 1) as f32),
                };
                visit(Fit { clue, source, is_match: same > 0, strength });
            }
        }
    }

    /// For each argument of a witness, the positions whose declarations have its value of a clue, as bits.
    pub fn declared(&self, witness: usize, clue: Clue) -> SmallVec<[u32; 8]> {
        let mut found = SmallVec::from_elem(0, self.arity);
        for entry in self.entries[self.range(witness)].iter().filter(|it| it.clue == clue) {
            for (at, counts) in self.counts[entry.row as usize..][..self.arity].iter().enumerate() {
                found[usize::from(entry.position)] |=
                    u32::from(counts[Source::Declared as usize] > 0) << at;
            }
        }
        found
    }

    /// How many calls have the value of a clue that a witness has in a position.
    pub fn calls_with(&self, witness: usize, clue: Clue, at: usize) -> u32 {
        let mut entries = self.entries[self.range(witness)].iter();
        let own = entries.find(|it| it.clue == clue && usize::from(it.position) == at);
        own.map_or(0, |it| self.counts[it.row as usize + at][Source::Calls as usize])
    }

    /// The one position in which the declarations and the heads have a clue.
    pub fn home(&self, clue: (Clue, u32)) -> Option<usize> {
        let counts = &self.counts[*self.rows.get(&clue)? as usize..][..self.arity];
        let mut homes =
            (0..self.arity).filter(|&at| counts[at][..Source::Calls as usize] != [0, 0]);
        homes.next().filter(|_| homes.next().is_none())
    }
}

/// The natural log, exact at powers of two and straight between them. It is the same on every machine.
fn rough_log(value: f32) -> f32 {
    (value.to_bits() - 1f32.to_bits()) as f32 * (std::f32::consts::LN_2 / (1 << 23) as f32)
}
