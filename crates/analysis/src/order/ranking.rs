//! The arguments in a row, cut into cells of those not yet told apart.

use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

pub(super) type PerArgument<T> = SmallVec<[T; 12]>;

/// Cells only ever split, and each keeps its arguments in source order.
#[derive(Clone, Debug)]
pub(super) struct Ranking {
    order: PerArgument<usize>,
    /// For each position, where its cell starts in `order`.
    ranks: PerArgument<usize>,
    cells: usize,
}

impl Ranking {
    pub fn new(arity: usize) -> Ranking {
        Ranking { order: (0..arity).collect(), ranks: smallvec![0; arity], cells: arity.min(1) }
    }

    pub fn order(&self) -> &[usize] {
        &self.order
    }

    pub fn ranks(&self) -> &[usize] {
        &self.ranks
    }

    /// Whether every argument is alone in its cell.
    pub fn is_decided(&self) -> bool {
        self.cells == self.order.len()
    }

    pub fn is_alone(&self, position: usize) -> bool {
        let rank = self.ranks[position];
        self.order.get(rank + 1).is_none_or(|&next| self.ranks[next] != rank)
    }

    pub fn cells(&self) -> impl Iterator<Item = &[usize]> {
        self.order.chunk_by(|&a, &b| self.ranks[a] == self.ranks[b])
    }

    /// Puts the first argument of the first cell of several in a cell of its own.
    pub fn single_out_first(&mut self) {
        let first = self.cells().find(|cell| cell.len() > 1).map(|cell| cell[0]);
        if let Some(first) = first {
            self.split_by_key(|position| position != first);
        }
    }

    /// Sorts and cuts each cell. Says whether any was cut.
    pub fn split_by(&mut self, compare: impl Fn(usize, usize) -> Ordering) -> bool {
        let (before, mut start) = (self.cells, 0);
        while start < self.order.len() {
            let rest = &mut self.order[start..];
            let len = rest.iter().take_while(|&&position| self.ranks[position] == start).count();
            if len == 1 {
                start += 1;
                continue;
            }
            rest[..len].sort_by(|&a, &b| compare(a, b));
            self.cells -= 1;
            for cell in rest[..len].chunk_by(|&a, &b| compare(a, b).is_eq()) {
                cell.iter().for_each(|&position| self.ranks[position] = start);
                start += cell.len();
                self.cells += 1;
            }
        }
        self.cells > before
    }

    pub fn split_by_key<K: Ord>(&mut self, key: impl Fn(usize) -> K) -> bool {
        self.split_by(|a, b| key(a).cmp(&key(b)))
    }
}
