//! Room for the nodes of a text, whose number is known only at its end.
//!
//! Most texts are read into a buffer that the thread keeps, and copied out at their exact size. A
//! huge one gets its room in one step, as doubling would hold it twice.

use std::cell::Cell;

use crate::term::Packed;

/// The size of a thread's buffer. Only the pages that are touched take memory.
const BUFFERED: usize = 1 << 15;

/// Room is made between clauses, once fewer nodes than this are left.
const MARGIN: usize = 1 << 12;

thread_local! {
    static BUFFER: Cell<Vec<Packed>> = const { Cell::new(Vec::new()) };
}

pub(super) fn borrow() -> Vec<Packed> {
    let mut nodes = BUFFER.take();
    nodes.reserve_exact(BUFFERED);
    nodes
}

/// Makes room for the bytes that are left, at the density of those that have been read.
#[inline]
pub(super) fn provide(nodes: &mut Vec<Packed>, read: usize, left: usize) {
    if nodes.len() >= BUFFERED - MARGIN && nodes.capacity() - nodes.len() < MARGIN {
        let expected = (nodes.len() as u64 * left as u64 / read.max(1) as u64) as usize;
        // Without that room, the nodes grow as they come.
        _ = nodes.try_reserve_exact((expected + expected / 8).max(nodes.len() / 4));
    }
}

/// The nodes in an allocation of their own.
pub(super) fn settle(mut nodes: Vec<Packed>) -> Vec<Packed> {
    if nodes.capacity() != BUFFERED {
        nodes.shrink_to_fit();
        return nodes;
    }
    let exact = nodes.clone();
    nodes.clear();
    BUFFER.set(nodes);
    exact
}
