//! Counts the clues that the declarations, the heads and the calls of one predicate have in each position.

use std::array;
use std::ops::Range;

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

/// A value for each source. The last is spare, so that one instruction works on all.
pub(super) type BySource<T> = [T; 4];

/// A clue of one argument, and the row that counts its value.
#[derive(Clone, Copy)]
struct Entry {
    clue: Clue,
    position: u8,
    row: u32,
}

/// How a clue of one argument agrees with those that each source has in some position.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub clue: Clue,
    /// How surprising it is that some argument there has the same value. 0 if none has.
    pub matches: BySource<f32>,
    /// How surprising it is that none has. 0 if one has, or if none has such a clue.
    pub misses: BySource<f32>,
}

/// A witness is one declaration, head or call.
pub(super) struct Tally {
    arity: usize,
    /// By [`key`].
    rows: HashMap<u64, u32>,
    /// For each row and position, the counts. The first rows total each clue.
    counts: Vec<BySource<i32>>,
    entries: Vec<Entry>,
    /// For each witness and position, its first entry. Those of the last witness come as they are reached.
    starts: Vec<u32>,
    sources: Vec<Source>,
}

impl Tally {
    pub fn new(arity: usize, witnesses: usize) -> Tally {
        const CLUES_OF_ARGUMENT: usize = 8;
        let entries = Vec::with_capacity(witnesses * arity * CLUES_OF_ARGUMENT);
        let rows = HashMap::with_capacity(witnesses.min(4) * arity * CLUES_OF_ARGUMENT / 2);
        let mut counts = Vec::with_capacity((Clue::ALL.len() + rows.capacity()) * arity);
        counts.resize(Clue::ALL.len() * arity, [0; 4]);
        let (starts, sources) =
            (Vec::with_capacity(witnesses * arity), Vec::with_capacity(witnesses));
        Tally { arity, rows, counts, entries, starts, sources }
    }

    /// Starts a witness.
    pub fn open(&mut self, source: Source) {
        self.starts.resize(self.sources.len() * self.arity, self.entries.len() as u32);
        self.sources.push(source);
    }

    /// Adds a clue to the last witness, whose positions come in order.
    #[inline]
    pub fn add(&mut self, position: usize, clue: Clue, value: u32) {
        let row = *self.rows.entry(key(clue, value)).or_insert_with(|| {
            let row = self.counts.len();
            self.counts.resize(row + self.arity, [0; 4]);
            row as u32
        });
        let witness = self.sources.len() - 1;
        while self.starts.len() <= witness * self.arity + position {
            self.starts.push(self.entries.len() as u32);
        }
        let source = self.sources[witness] as usize;
        self.counts[row as usize + position][source] += 1;
        self.counts[clue as usize * self.arity + position][source] += 1;
        self.entries.push(Entry { clue, position: position as u8, row });
    }

    /// The entries of a witness in some positions.
    #[inline]
    fn range(&self, witness: usize, positions: Range<usize>) -> Range<usize> {
        let start = |position: usize| {
            let start = self.starts.get(witness * self.arity + position);
            start.map_or(self.entries.len(), |&start| start as usize)
        };
        start(positions.start)..start(positions.end)
    }

    /// Takes a witness out of the counts with -1, so that it has no say, and puts it back with 1.
    pub fn count(&mut self, witness: usize, change: i32) {
        let source = self.sources[witness] as usize;
        for entry in &self.entries[self.range(witness, 0..self.arity)] {
            for row in [entry.row as usize, entry.clue as usize * self.arity] {
                self.counts[row + usize::from(entry.position)][source] += change;
            }
        }
    }

    /// How each clue of a witness's argument `from` fits the position `to`.
    #[inline]
    pub fn fits(&self, witness: usize, (from, to): (usize, usize)) -> impl Iterator<Item = Fit> {
        self.entries[self.range(witness, from..from + 1)].iter().map(move |entry| {
            let (clue, same) = (entry.clue, self.counts[entry.row as usize + to]);
            let totals = self.counts[clue as usize * self.arity + to];
            let surprises = totals.map(|total| damped(total as usize));
            // So it is for most clues in most positions.
            if same == [0; 4] {
                return Fit { clue, matches: [0.0; 4], misses: surprises };
            }
            let variety = clue.variety();
            let matches = array::from_fn(|at| {
                rough_log(1.0 + variety * same[at] as f32 / (totals[at] + 1) as f32)
            });
            let misses = array::from_fn(|at| surprises[at] * f32::from(same[at] == 0));
            Fit { clue, matches, misses }
        })
    }

    /// For each argument of a witness, the positions whose declarations have its value of a clue, as bits.
    pub fn declared(&self, witness: usize, clue: Clue) -> SmallVec<[u32; 8]> {
        let mut found = SmallVec::from_elem(0, self.arity);
        let entries = self.entries[self.range(witness, 0..self.arity)].iter();
        for entry in entries.filter(|it| it.clue == clue) {
            for (at, counts) in self.counts[entry.row as usize..][..self.arity].iter().enumerate() {
                found[usize::from(entry.position)] |=
                    u32::from(counts[Source::Declared as usize] > 0) << at;
            }
        }
        found
    }

    /// How many witnesses have, in the position `to`, the value of a clue that one has in `from`.
    pub fn sharing(
        &self,
        witness: usize,
        clue: Clue,
        (from, to): (usize, usize),
    ) -> Option<BySource<i32>> {
        let own =
            self.entries[self.range(witness, from..from + 1)].iter().find(|it| it.clue == clue)?;
        Some(self.counts[own.row as usize + to])
    }

    /// Two neighbouring arguments of a witness, where most others have the name of the first in the
    /// place of the second, and none in its own.
    pub fn displaced(&self, witness: usize) -> impl Iterator<Item = (usize, usize)> {
        const FEWEST: i32 = 3;
        let others = self.sources.len() as i32 - 2;
        let entries = self.entries[self.range(witness, 0..self.arity)].iter();
        entries.filter(|it| it.clue == Clue::Stem).filter_map(move |entry| {
            let (from, counts) =
                (usize::from(entry.position), &self.counts[entry.row as usize..][..self.arity]);
            (counts[from] == [0; 4]).then_some(())?;
            let to =
                counts.iter().position(|it| *it != [0; 4]).filter(|to| to.abs_diff(from) == 1)?;
            let count: i32 = counts[to].iter().sum();
            (count >= FEWEST && 3 * count >= 2 * others).then_some((from, to))
        })
    }

    /// The one position in which the declarations and the heads have the telling name of an argument.
    pub fn home(&self, witness: usize, at: usize) -> Option<usize> {
        let own = self.entries[self.range(witness, at..at + 1)]
            .first()
            .filter(|it| it.clue == Clue::Stem)?;
        let counts = &self.counts[own.row as usize..][..self.arity];
        let mut homes =
            (0..self.arity).filter(|&at| counts[at][..Source::Calls as usize] != [0, 0]);
        homes.next().filter(|_| homes.next().is_none())
    }
}

fn key(clue: Clue, value: u32) -> u64 {
    u64::from(value) << 8 | clue as u64
}

/// The natural log, exact at powers of two and straight between them. It is the same on every machine.
fn rough_log(value: f32) -> f32 {
    (value.to_bits() - 1f32.to_bits()) as i32 as f32 * (std::f32::consts::LN_2 / (1 << 23) as f32)
}
