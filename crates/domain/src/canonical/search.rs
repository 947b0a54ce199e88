//! The search for the canonical order of a refined graph.
//!
//! Every choice is made at the first position that it affects. That is why the automorphisms found
//! on the way are a strong generating set along the resulting order, as [`Group`] needs.

use std::ops::Range;

use super::Labelling;
use super::graph::{Adjacency, Graph};
use super::group::{Group, Orbits};
use super::hash::mix128;
use super::partition::{Partition, Refiner};
use super::pieces::Pieces;

/// The budget, in nodes and links visited: this much, and so many passes over the graph.
const BASE_BUDGET: usize = 20_000_000;
const PASSES: usize = 64;
/// Keeps the search within an ordinary thread's stack.
const MAX_DEPTH: u32 = 600;

/// Labels graphs. It keeps its buffers from one to the next, so have one for each thread.
#[derive(Debug, Default)]
pub struct Labeller {
    refiner: Refiner,
    spare_graphs: Vec<Adjacency>,
    spare_partitions: Vec<Partition>,
    spare_pieces: Vec<Pieces>,
    /// The automorphisms found, as the nodes that each moves and their images.
    moves: Vec<(u32, u32)>,
    /// Where each automorphism starts in `moves`.
    automorphisms: Vec<usize>,
    budget: usize,
    depth: u32,
    exhausted: bool,
    /// Only the first node of each cell is tried.
    probing: bool,
    /// A probe has left out a node.
    guessed: bool,
}

/// What follows from singling out one node. The least trace wins, then the least fingerprint.
struct Child {
    trace: u64,
    fingerprint: u128,
    partition: Partition,
}

impl Labeller {
    /// Labels a graph whose first `distinguished` nodes are the ones of interest.
    pub fn label(&mut self, graph: &Graph, distinguished: usize) -> Labelling {
        self.label_within(graph, distinguished, None)
    }

    /// As [`Labeller::label`], with a budget of so many visits to nodes and edges.
    pub fn label_within(
        &mut self,
        graph: &Graph,
        distinguished: usize,
        budget: Option<usize>,
    ) -> Labelling {
        let mut links = self.spare_graphs.pop().unwrap_or_default();
        let mut partition = self.spare_partitions.pop().unwrap_or_default();
        links.load(graph, &mut partition.order);
        let key = |node: u32| (node as usize >= distinguished, graph.colours[node as usize]);
        partition.order.clear();
        partition.order.extend(0..graph.node_count());
        let (first, others) = partition.order.split_at_mut(distinguished);
        for nodes in [first, others] {
            nodes.sort_unstable_by_key(|&node| graph.colours[node as usize]);
        }
        partition.cut(|a, b| key(a) == key(b));
        self.refiner.refine(&links, &mut partition);

        self.forget_from(0);
        self.budget = budget.unwrap_or(BASE_BUDGET + PASSES * links.size());
        self.exhausted = false;
        self.solve(&links, &mut partition);

        let labelling = Labelling {
            order: partition.order[..distinguished].to_vec(),
            certificate: graph.certificate(&partition.position, distinguished),
            symmetries: self.group(&partition.position[..distinguished]),
            exhausted: self.exhausted,
        };
        self.spare_graphs.push(links);
        self.spare_partitions.push(partition);
        labelling
    }

    /// The automorphisms found, as they act on the positions of the first nodes.
    fn group(&self, position: &[u32]) -> Group {
        let ends = self.automorphisms.iter().skip(1).copied().chain([self.moves.len()]);
        let generators = self.automorphisms.iter().zip(ends).map(|(&start, end)| {
            let moves = self.moves[start..end].iter();
            moves
                .filter(|&&(from, _)| (from as usize) < position.len())
                .map(|&(from, to)| (position[from as usize], position[to as usize]))
                .collect()
        });
        Group::from_strong_generators(position.len(), generators)
    }

    fn forget_from(&mut self, automorphism: usize) {
        if let Some(&start) = self.automorphisms.get(automorphism) {
            self.moves.truncate(start);
            self.automorphisms.truncate(automorphism);
        }
    }

    fn record(&mut self, moves: impl Iterator<Item = (u32, u32)>) {
        self.automorphisms.push(self.moves.len());
        self.moves.extend(moves.filter(|(from, to)| from != to));
    }

    /// Pays for a pass over `graph`, if the budget allows.
    fn afford(&mut self, graph: &Adjacency) -> bool {
        self.exhausted |= self.budget < graph.size() || self.depth > MAX_DEPTH;
        self.budget = self.budget.saturating_sub(graph.size());
        !self.exhausted
    }

    /// Orders the nodes inside each cell of an equitable partition. Its cells are void afterwards.
    fn solve(&mut self, graph: &Adjacency, partition: &mut Partition) {
        if partition.is_discrete() || !self.afford(graph) {
            return;
        }
        self.depth += 1;
        let mut pieces = self.spare_pieces.pop().unwrap_or_default();
        pieces.find(graph, partition);
        if pieces.ranges().next() == Some(0..partition.order.len()) {
            self.spare_pieces.push(pieces);
            self.branch(graph, partition);
        } else {
            self.assemble(&pieces, partition);
            self.spare_pieces.push(pieces);
        }
        self.depth -= 1;
    }

    /// Labels each piece, and deals the sorted pieces out to the cells.
    fn assemble(&mut self, pieces: &Pieces, partition: &mut Partition) {
        let mut nodes = Vec::with_capacity(partition.order.len());
        let mut labelled: Vec<(u128, Range<usize>)> = (pieces.ranges())
            .map(|piece| (self.solve_piece(pieces, piece.clone(), partition, &mut nodes), piece))
            .collect();
        labelled.sort_unstable_by_key(|(fingerprint, piece)| (*fingerprint, piece.start));
        for [(first, a), (second, b)] in labelled.array_windows() {
            if first == second {
                let pairs = nodes[a.clone()].iter().zip(&nodes[b.clone()]);
                self.record(pairs.flat_map(|(&a, &b)| [(a, b), (b, a)]));
            }
        }
        for &node in labelled.into_iter().flat_map(|(_, piece)| &nodes[piece]) {
            let cell = &mut partition.cells[partition.cell_of[node as usize] as usize];
            let position = cell.start;
            cell.start += 1;
            partition.place(node, position);
        }
    }

    /// Appends the piece's nodes to `nodes` in canonical order, and returns its fingerprint.
    fn solve_piece(
        &mut self,
        pieces: &Pieces,
        piece: Range<usize>,
        whole: &Partition,
        nodes: &mut Vec<u32>,
    ) -> u128 {
        let positions = pieces.positions(piece.clone());
        let outer = |node: u32| whole.order[positions[node as usize] as usize];
        let cell = |node: u32| whole.cell(outer(node)).start;
        if positions.len() == 1 {
            nodes.push(outer(0));
            return cell(0).into();
        }
        let mut graph = self.spare_graphs.pop().unwrap_or_default();
        let mut partition = self.spare_partitions.pop().unwrap_or_default();
        pieces.extract(piece, &mut graph);
        partition.order.clear();
        partition.order.extend(0..positions.len() as u32);
        partition.cut(|a, b| cell(a) == cell(b));

        let known = self.moves.len();
        self.solve(&graph, &mut partition);
        self.moves[known..].iter_mut().for_each(|pair| *pair = (outer(pair.0), outer(pair.1)));
        nodes.extend(partition.order.iter().map(|&node| outer(node)));
        let links = graph.fingerprint(&partition.position);
        let fingerprint =
            partition.order.iter().fold(links, |hash, &node| mix128(hash, cell(node).into()));
        self.spare_graphs.push(graph);
        self.spare_partitions.push(partition);
        fingerprint
    }

    /// Tries each node of the first open cell in its first position, and keeps the least result.
    fn branch(&mut self, graph: &Adjacency, partition: &mut Partition) {
        let mut cells = partition.order.iter().map(|&node| partition.cell(node));
        let Some(cell) = cells.find(|cell| cell.len() > 1) else { return };
        let first = partition.order[cell.start as usize];
        if self.probing {
            self.guessed = true;
            self.refiner.single_out(graph, partition, first);
            return self.solve(graph, partition);
        }
        let mut joined = self.moves.len();
        let mut best = self.child(graph, partition, first);
        self.finish(graph, &mut best);
        let mut orbits = Orbits::new(partition.order.len());
        for &node in &partition.order[cell.range()][1..] {
            // Joined by position, so an orbit is led by the first of its nodes to be tried.
            let position = |node: u32| partition.position[node as usize];
            for &(from, to) in &self.moves[joined..] {
                orbits.join(position(from), position(to));
            }
            joined = self.moves.len();
            if orbits.least(position(node)) == position(node) {
                if !self.afford(graph) {
                    break;
                }
                self.challenge(graph, partition, node, &mut best);
            }
        }
        std::mem::swap(partition, &mut best.partition);
        self.spare_partitions.push(best.partition);
    }

    fn child(&mut self, graph: &Adjacency, parent: &Partition, node: u32) -> Child {
        let mut partition = self.spare_partitions.pop().unwrap_or_default();
        partition.copy_from(parent);
        let trace = self.refiner.single_out(graph, &mut partition, node);
        Child { trace, fingerprint: 0, partition }
    }

    fn finish(&mut self, graph: &Adjacency, child: &mut Child) {
        self.solve(graph, &mut child.partition);
        child.fingerprint = graph.fingerprint(&child.partition.position);
    }

    /// Finds `node` to be better than the best so far, worse, or its image under an automorphism.
    fn challenge(&mut self, graph: &Adjacency, parent: &Partition, node: u32, best: &mut Child) {
        let known = self.automorphisms.len();
        let mut child = self.child(graph, parent, node);
        if child.trace < best.trace {
            self.finish(graph, &mut child);
        } else if child.trace == best.trace {
            // One path down mostly finds the automorphism, if there is one.
            (self.probing, self.guessed) = (true, false);
            self.finish(graph, &mut child);
            self.probing = false;
            if self.guessed && child.fingerprint != best.fingerprint {
                self.forget_from(known);
                self.spare_partitions.push(child.partition);
                child = self.child(graph, parent, node);
                self.finish(graph, &mut child);
            }
        }
        let (new, old) = ((child.trace, child.fingerprint), (best.trace, best.fingerprint));
        if new == old {
            self.forget_from(known);
            let images = child.partition.order.iter().copied();
            self.record(best.partition.order.iter().copied().zip(images));
        } else if new < old {
            std::mem::swap(best, &mut child);
        }
        self.spare_partitions.push(child.partition);
    }
}
