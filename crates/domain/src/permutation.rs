//! Permutations of argument positions.

use smallvec::{SmallVec, smallvec};

/// A new order for the arguments of a predicate.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Permutation(Vec<usize>);

impl Permutation {
    /// From the old positions in their new order, if they are each of `0..n` once.
    pub fn new(old_positions: Vec<usize>) -> Option<Permutation> {
        let mut seen: SmallVec<[bool; 32]> = smallvec![false; old_positions.len()];
        let is_new =
            |&old: &usize| seen.get_mut(old).is_some_and(|seen| !std::mem::replace(seen, true));
        old_positions.iter().all(is_new).then_some(Permutation(old_positions))
    }

    /// The permutation that moves none of `len` arguments.
    pub fn identity(len: usize) -> Permutation {
        Permutation((0..len).collect())
    }

    /// The old positions in their new order.
    pub fn old_positions(&self) -> &[usize] {
        &self.0
    }

    /// The number of positions.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no position.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether nothing moves.
    pub fn is_identity(&self) -> bool {
        self.0.is_sorted()
    }

    /// The permutation that moves everything back.
    #[must_use]
    pub fn inverse(&self) -> Permutation {
        let mut new_positions = vec![0; self.len()];
        self.0.iter().enumerate().for_each(|(new, &old)| new_positions[old] = new);
        Permutation(new_positions)
    }

    /// The items in their new order.
    ///
    /// # Panics
    /// If there is not one item for each position.
    pub fn apply<'a, T>(&'a self, items: &'a [T]) -> impl ExactSizeIterator<Item = &'a T> {
        assert_eq!(items.len(), self.len(), "the permutation is for another length");
        self.0.iter().map(|&old| &items[old])
    }

    pub(crate) fn sort_by(&mut self, compare: impl Fn(usize, usize) -> std::cmp::Ordering) {
        self.0.sort_by(|&a, &b| compare(a, b));
    }
}
