//! Which arguments may move, and which only together.

use std::ops::Range;

use hornflow_domain::Permutation;
use hornflow_ir::internal::model::Predicate;

use super::ranking::Ranking;

/// What an order must respect. By default every argument may go anywhere.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    pinned: Vec<usize>,
    /// The positions that stay right behind the one before them.
    attached: Vec<usize>,
}

impl Layout {
    /// Pins the hidden arguments: a grammar rule's lists, or a function's result.
    pub fn of(predicate: &Predicate) -> Layout {
        let hidden = predicate.visible_arity() as usize..predicate.arity as usize;
        Layout { pinned: hidden.collect(), attached: Vec::new() }
    }

    /// Keeps an argument where it is, and with it the rest of its group.
    #[must_use]
    pub fn pin(mut self, position: usize) -> Layout {
        self.pinned.push(position);
        self
    }

    /// Keeps some neighbours together and in their order. If that fails because a pinned argument
    /// is in the way, nothing moves.
    #[must_use]
    pub fn group(mut self, positions: Range<usize>) -> Layout {
        self.attached.extend(positions.skip(1));
        self
    }

    pub(super) fn is_pinned(&self, position: usize) -> bool {
        self.pinned.contains(&position)
    }

    pub(super) fn is_attached(&self, position: usize) -> bool {
        self.attached.contains(&position)
    }

    /// Sorts the groups and single arguments by `class`, then by their best rank, around the pins.
    pub(super) fn place<K: Ord>(
        &self,
        ranking: &Ranking,
        class: impl Fn(&[usize]) -> K,
    ) -> Permutation {
        let arity = ranking.order().len();
        let order = if self.pinned.is_empty() && self.attached.is_empty() {
            ranking.order().to_vec()
        } else {
            let positions: Vec<usize> = (0..arity).collect();
            let mut blocks: Vec<&[usize]> = positions
                .chunk_by(|_, &next| self.is_attached(next))
                .filter(|block| !block.iter().any(|&position| self.is_pinned(position)))
                .collect();
            let slots = blocks.concat();
            let rank = |block: &[usize]| block.iter().map(|&own| ranking.ranks()[own]).min();
            blocks.sort_by_key(|block| (class(block), rank(block)));
            let mut order = positions.clone();
            slots.into_iter().zip(blocks.concat()).for_each(|(slot, old)| order[slot] = old);
            let is_torn = |&[before, own]: &[usize; 2]| self.is_attached(own) && before + 1 != own;
            if order.array_windows().any(is_torn) { positions } else { order }
        };
        Permutation::new(order).expect("each argument is placed once")
    }
}
