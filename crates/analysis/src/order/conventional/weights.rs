//! The weights of the clues, which `cargo xtask fit-order` writes.

use std::sync::LazyLock;

use hashbrown::HashMap;

use super::clue::{Key, Note};
use super::search::{Cell, Scores};

/// The strength of a clue that holds in full.
pub const WHOLE: u8 = 16;

/// The weight that makes an order e times as likely.
pub const POINTS_PER_UNIT: i64 = 100;

/// The score that does so.
pub(super) const UNIT: i64 = POINTS_PER_UNIT * WHOLE as i64;

/// For each key, the weight of each of the [`Note::cells`].
#[derive(Clone, Debug, Default)]
pub struct Weights(HashMap<Key, [i32; 3]>);

impl Weights {
    pub fn fitted() -> &'static Weights {
        static FITTED: LazyLock<Weights> = LazyLock::new(|| {
            let rows = include_str!("weights.txt").lines().filter(|line| !line.starts_with('%'));
            rows.map(|line| row(line).unwrap_or_else(|| unreachable!("bad row {line}"))).collect()
        });
        &FITTED
    }

    pub(super) fn add(&self, mut scores: Scores, notes: &[Note]) -> Scores {
        for note in notes {
            let Some(weights) = self.0.get(&note.key) else { continue };
            for (cell, &weight) in note.cells().into_iter().zip(weights) {
                scores.add(cell, i64::from(weight) * i64::from(note.strength));
            }
        }
        scores
    }
}

impl FromIterator<(Key, [i32; 3])> for Weights {
    fn from_iter<I: IntoIterator<Item = (Key, [i32; 3])>>(rows: I) -> Weights {
        Weights(rows.into_iter().collect())
    }
}

fn row(line: &str) -> Option<(Key, [i32; 3])> {
    let mut fields = line.split_ascii_whitespace();
    let key = Key::parse(fields.next()?, fields.next()?)?;
    let mut weight = || fields.next()?.parse().ok();
    Some((key, [weight()?, weight()?, weight()?]))
}

impl Note {
    /// The three properties of an order that it speaks for or against.
    pub fn cells(self) -> [Cell; 3] {
        let (first, second) = (usize::from(self.first), usize::from(self.second));
        if first == second {
            [Cell::Early(first), Cell::First(first), Cell::Last(first)]
        } else {
            [Cell::Before(first, second), Cell::Next(first, second), Cell::Next(second, first)]
        }
    }
}
