//! Canonical labelling of graphs with coloured nodes and labelled, directed edges.
//!
//! Refinement splits the nodes into cells that their neighbours cannot tell apart. What is left
//! either falls into independent pieces, which are labelled one by one and sorted, or is searched by
//! singling out each node of a cell in turn. Hashes and certificates may differ between releases.

mod gadget;
mod graph;
mod group;
mod hash;
mod partition;
mod pieces;
mod schreier;
mod search;

pub use gadget::Gadget;
pub use graph::Graph;
pub use group::Group;
pub use hash::{mix64, mix128};
pub use search::Labeller;

/// What a [`Labeller`] finds out about a graph and its distinguished nodes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Labelling {
    /// The distinguished nodes by ascending colour, and then in an order that is unique up to
    /// `symmetries`.
    pub order: Vec<u32>,
    /// The same for two graphs exactly when they are isomorphic, on any machine.
    pub certificate: u128,
    /// What the graph's automorphisms do to the distinguished nodes, as indexes into `order`.
    pub symmetries: Group,
    /// The budget ran out. Equal certificates and the symmetries found are still true, but an
    /// isomorphic graph may get another certificate, and symmetries may be missing.
    pub exhausted: bool,
}

impl Labelling {
    /// The lexicographically least of the orders that are equivalent to `order`.
    pub fn least_order(&self) -> Vec<u32> {
        let mut order = self.order.clone();
        self.symmetries.minimize(&mut order);
        order
    }

    /// The orbits of two or more distinguished nodes, sorted.
    pub fn ties(&self) -> Vec<Vec<u32>> {
        self.symmetries.ties(&self.order)
    }
}
