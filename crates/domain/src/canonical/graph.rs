//! The graph that a caller builds, and the form in which it is searched.

use super::hash::{mix64, mix128, pair};

/// Coloured nodes, numbered from 0, and labelled, directed edges. Loops and parallel edges count.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    pub(super) colours: Vec<u128>,
    ends: Vec<(u32, u32)>,
    labels: Vec<u128>,
}

impl Graph {
    /// Empties the graph and keeps its memory.
    pub fn clear(&mut self) {
        self.colours.clear();
        self.ends.clear();
        self.labels.clear();
    }

    /// The number of nodes, which is also the next node.
    #[inline]
    pub fn node_count(&self) -> u32 {
        self.colours.len() as u32
    }

    /// The number of edges.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.ends.len()
    }

    /// Adds a node and returns its number.
    #[inline]
    pub fn add_node(&mut self, colour: u128) -> u32 {
        self.colours.push(colour);
        self.node_count() - 1
    }

    /// Adds an edge. Its nodes must exist by the time the graph is labelled.
    #[inline]
    pub fn add_edge(&mut self, from: u32, to: u32, label: u128) {
        self.ends.push((from, to));
        self.labels.push(label);
    }

    pub(super) fn edges(&self) -> impl Iterator<Item = (u32, u32, u128)> {
        self.ends.iter().zip(&self.labels).map(|(&(from, to), &label)| (from, to, label))
    }

    /// A hash of the whole graph with each node renamed to its position.
    pub(super) fn certificate(&self, position: &[u32], distinguished: usize) -> u128 {
        let at = |node: u32| position[node as usize];
        let nodes = (self.colours.iter().zip(position))
            .map(|(&colour, &position)| mix128(colour, 1 << 64 | u128::from(position)));
        let edges =
            self.edges().map(|(from, to, label)| mix128(label, pair(at(from), at(to)).into()));
        mix128(nodes.chain(edges).fold(0, u128::wrapping_add), distinguished as u128)
    }
}

/// All edges between a node and one neighbour, in both directions, as one number.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Link {
    pub to: u32,
    pub weight: u64,
}

/// The links of each node. If `a` has a link to `b`, then `b` has one to `a`.
#[derive(Debug, Default)]
pub(super) struct Adjacency {
    starts: Vec<u32>,
    links: Vec<Link>,
}

impl Adjacency {
    pub fn clear(&mut self) {
        self.starts.clear();
        self.starts.push(0);
        self.links.clear();
    }

    /// Adds a link to the node that is being written.
    #[inline]
    pub fn push(&mut self, link: Link) {
        self.links.push(link);
    }

    #[inline]
    pub fn finish_node(&mut self) {
        self.starts.push(self.links.len() as u32);
    }

    #[inline]
    pub fn links(&self, node: u32) -> &[Link] {
        let node = node as usize;
        &self.links[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    /// Nodes and links together: the cost of one pass.
    pub fn size(&self) -> usize {
        self.starts.len() + self.links.len()
    }

    pub fn load(&mut self, graph: &Graph, scratch: &mut Vec<u32>) {
        let nodes = graph.colours.len();
        self.starts.clear();
        self.starts.resize(nodes + 1, 0);
        for &(from, to) in &graph.ends {
            self.starts[from as usize] += 1;
            self.starts[to as usize] += 1;
        }
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.links.clear();
        self.links.resize(total as usize, Link::default());
        for (from, to, label) in graph.edges() {
            let label = mix64((label >> 64) as u64, label as u64);
            let (forth, back) = if from == to { (2, 2) } else { (0, 1) };
            for (node, to, direction) in [(from, to, forth), (to, from, back)] {
                let start = &mut self.starts[node as usize];
                *start -= 1;
                self.links[*start as usize] = Link { to, weight: mix64(label, direction) };
            }
        }
        self.merge_parallel_links(scratch);
    }

    fn merge_parallel_links(&mut self, slot_of: &mut Vec<u32>) {
        let nodes = self.starts.len() - 1;
        slot_of.clear();
        slot_of.resize(nodes, u32::MAX);
        let mut kept = 0;
        for node in 0..nodes {
            let (first, unmerged) = (kept, self.starts[node]..self.starts[node + 1]);
            self.starts[node] = first;
            for index in unmerged {
                let link = self.links[index as usize];
                let slot = &mut slot_of[link.to as usize];
                if (first..kept).contains(slot) {
                    let weight = &mut self.links[*slot as usize].weight;
                    *weight = weight.wrapping_add(link.weight);
                } else {
                    *slot = kept;
                    self.links[kept as usize] = link;
                    kept += 1;
                }
            }
        }
        self.starts[nodes] = kept;
        self.links.truncate(kept as usize);
        // Or else two edges to one neighbour would add up like one edge to each of two.
        self.links.iter_mut().for_each(|link| link.weight = mix64(link.weight, 0));
    }

    /// A hash of the links with each node renamed to its position.
    pub fn fingerprint(&self, position: &[u32]) -> u128 {
        let mut sum = 0u128;
        for (node, &from) in position.iter().enumerate() {
            for link in self.links(node as u32) {
                let to = position[link.to as usize];
                if from <= to {
                    sum = sum.wrapping_add(mix128(link.weight.into(), pair(from, to).into()));
                }
            }
        }
        sum
    }
}
