//! Breaks a refined graph into pieces that can be labelled independently.
//!
//! A link says nothing new if it goes to a node that is alone in its cell, or if most pairs between
//! the two cells have the same one. Without those links, twins are pieces of one node, and duplicate
//! clauses or goals are pieces that come out equal.

use std::ops::Range;

use super::graph::{Adjacency, Link};
use super::partition::Partition;

const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Pieces {
    /// The links that are left, between positions.
    links: Adjacency,
    /// The positions of each piece in turn, ascending.
    positions: Vec<u32>,
    ends: Vec<u32>,
    /// For each position, its index within its piece.
    index: Vec<u32>,
    /// The cells to which the current cell mostly has one link, with that link's weight.
    usual: Vec<(u32, u64)>,
    /// By node, and zero between uses.
    weights: Vec<u64>,
}

impl Pieces {
    pub fn find(&mut self, graph: &Adjacency, partition: &Partition) {
        self.links.clear();
        self.weights.resize(partition.order.len(), 0);
        for (position, &node) in (0..).zip(&partition.order) {
            let cell = partition.cell(node);
            if cell.len() > 1 {
                if position == cell.start {
                    self.find_usual_links(graph, partition, node);
                }
                self.keep_unusual_links(graph, partition, node);
            }
            self.links.finish_node();
        }
        self.connect(partition);
    }

    /// Each piece, as a range for [`Pieces::positions`].
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| start as usize..end as usize)
    }

    pub fn positions(&self, piece: Range<usize>) -> &[u32] {
        &self.positions[piece]
    }

    /// Writes a piece as a graph of its own, whose node `i` is at its `i`th position.
    pub fn extract(&self, piece: Range<usize>, graph: &mut Adjacency) {
        graph.clear();
        for &position in self.positions(piece) {
            for link in self.links.links(position) {
                graph.push(Link { to: self.index[link.to as usize], ..*link });
            }
            graph.finish_node();
        }
    }

    /// The partition is equitable, so one node speaks for its cell.
    fn find_usual_links(&mut self, graph: &Adjacency, partition: &Partition, node: u32) {
        let usual = &mut self.usual;
        usual.clear();
        let links = open_links(graph, partition, node);
        usual.extend(links.map(|link| (partition.cell_of[link.to as usize], link.weight)));
        usual.sort_unstable();
        let (mut kept, mut next) = (0, 0);
        while let Some(&entry) = usual.get(next) {
            let count = usual[next..].iter().take_while(|&&other| other == entry).count();
            let own = entry.0 == partition.cell_of[node as usize];
            if 2 * count > partition.cells[entry.0 as usize].len() as usize - usize::from(own) {
                usual[kept] = entry;
                kept += 1;
            }
            next += count;
        }
        usual.truncate(kept);
    }

    /// Where a link is usual, it is the lack of it that is kept.
    fn keep_unusual_links(&mut self, graph: &Adjacency, partition: &Partition, node: u32) {
        let position = |node: u32| partition.position[node as usize];
        for link in open_links(graph, partition, node) {
            let cell = partition.cell_of[link.to as usize];
            if self.usual.binary_search_by_key(&cell, |usual| usual.0).is_ok() {
                self.weights[link.to as usize] = link.weight;
            } else {
                self.links.push(Link { to: position(link.to), ..*link });
            }
        }
        for &(cell, usual) in &self.usual {
            for &other in &partition.order[partition.cells[cell as usize].range()] {
                let weight = std::mem::take(&mut self.weights[other as usize]).wrapping_sub(usual);
                if weight != 0 && other != node {
                    self.links.push(Link { to: position(other), weight });
                }
            }
        }
    }

    fn connect(&mut self, partition: &Partition) {
        self.positions.clear();
        self.ends.clear();
        self.index.clear();
        self.index.resize(partition.order.len(), NONE);
        for (root, &node) in partition.order.iter().enumerate() {
            if self.index[root] != NONE || partition.cell(node).len() == 1 {
                continue;
            }
            let start = self.positions.len();
            self.index[root] = 0;
            self.positions.push(root as u32);
            let mut next = start;
            while let Some(&position) = self.positions.get(next) {
                for link in self.links.links(position) {
                    if std::mem::replace(&mut self.index[link.to as usize], 0) == NONE {
                        self.positions.push(link.to);
                    }
                }
                next += 1;
            }
            self.positions[start..].sort_unstable();
            for (index, &position) in (0..).zip(&self.positions[start..]) {
                self.index[position as usize] = index;
            }
            self.ends.push(next as u32);
        }
    }
}

/// The links from `node` to other nodes that are not alone in their cells.
fn open_links<'a>(
    graph: &'a Adjacency,
    partition: &'a Partition,
    node: u32,
) -> impl Iterator<Item = &'a Link> {
    graph
        .links(node)
        .iter()
        .filter(move |link| link.to != node && partition.cell(link.to).len() > 1)
}
