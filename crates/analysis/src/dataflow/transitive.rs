//! The transitive closure of a clause's flow graph, projected on the arguments: the paper's π.
//!
//! It is never built. An edge u→v adds its points to X⇝Z when X reaches u and v reaches Z, so two
//! bit sets for each node say it all. There is one exception: see [`TransitiveClosure::excluded_pair`].

use hornflow_ir::Mode;

use crate::dataflow::flow::{FlowEdge, FlowGraph, FlowLabel, NodeId};

/// A set of argument positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Positions<'a>(pub &'a [u64]);

impl Positions<'_> {
    #[inline]
    pub fn contains(self, position: u32) -> bool {
        self.0[position as usize / 64] >> (position % 64) & 1 == 1
    }

    #[inline]
    pub fn count(self) -> usize {
        match *self.0 {
            [word] if word & word.wrapping_sub(1) == 0 => usize::from(word != 0),
            [word] => word.count_ones() as usize,
            _ => self.0.iter().filter(|&&word| word != 0).map(|it| it.count_ones() as usize).sum(),
        }
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = u32> {
        let (mut index, mut rest) = (0, self.0.first().copied().unwrap_or(0));
        std::iter::from_fn(move || {
            while rest == 0 {
                index += 1;
                rest = *self.0.get(index)?;
            }
            let position = index as u32 * 64 + rest.trailing_zeros();
            rest &= rest - 1;
            Some(position)
        })
    }
}

/// A graph that takes more sweeps over its edges than this is searched instead.
const MOST_SWEEPS: usize = 6;

/// Which arguments reach each node of a [`FlowGraph`], and which each node reaches. Only an update
/// in place leads to an input.
#[derive(Debug, Default)]
pub struct TransitiveClosure {
    sources: Spread,
    targets: Spread,
    /// Some edge has [`TransitiveClosure::cycle_ends`].
    has_cycle: bool,
}

impl TransitiveClosure {
    /// Makes this the closure of `graph`, a clause of a procedure with these modes.
    pub fn compute(&mut self, graph: &FlowGraph, modes: &[Mode]) {
        let nodes = graph.nodes.len();
        self.sources.reset(nodes, modes.len());
        self.targets.reset(nodes, modes.len());
        for (node, id) in graph.nodes.iter().zip(0..) {
            let Some(position) = node.argument else { continue };
            self.sources.insert(id, position);
            self.targets.insert(id, position);
        }
        let forwards = graph.edges.iter().map(|edge| (edge.from, edge.to));
        let backwards = forwards.clone().rev().map(|(from, to)| (to, from));
        let is_swept =
            self.sources.sweep(forwards.clone()) && self.targets.sweep(backwards.clone());
        if !is_swept {
            self.sources.connect(nodes, forwards.clone());
            self.targets.connect(nodes, backwards);
            self.sources.spread(0..nodes as NodeId, |node, current| node <= current);
            self.targets.spread((0..nodes as NodeId).rev(), |node, current| node >= current);
        }
        self.has_cycle = graph.edges.iter().any(|edge| self.cycle_ends(graph, edge).is_some());
        if self.has_cycle && is_swept {
            self.sources.connect(nodes, forwards);
        }
    }

    /// The arguments at the start and the end of an edge, if it joins two that lie on a cycle.
    #[inline(always)]
    fn cycle_ends(&self, graph: &FlowGraph, edge: &FlowEdge) -> Option<(u32, u32)> {
        let z = graph.nodes[edge.from as usize].argument?;
        let x = graph.nodes[edge.to as usize].argument?;
        let is_cycle = self.sources(edge.from).contains(x) && self.targets(edge.to).contains(z);
        (edge.label != FlowLabel::Merge && is_cycle).then_some((z, x))
    }

    /// The arguments that reach `node`, in zero or more steps.
    #[inline]
    pub fn sources(&self, node: NodeId) -> Positions<'_> {
        self.sources.get(node)
    }

    /// The arguments that `node` reaches, in zero or more steps.
    #[inline]
    pub fn targets(&self, node: NodeId) -> Positions<'_> {
        self.targets.get(node)
    }

    /// The exception to the rule. The paper's closure composes only three distinct variables, so
    /// an edge Z→X is no part of X⇝Z unless a third variable lies between X and Z.
    #[inline]
    pub fn excluded_pair(&self, graph: &FlowGraph, edge: &FlowEdge) -> Option<(u32, u32)> {
        let (z, x) = self.has_cycle.then(|| self.cycle_ends(graph, edge))??;
        let [start, end] = [edge.from, edge.to].map(|node| graph.nodes[node as usize]);
        // X and Z lie on a cycle. If any third variable does, one that follows either of them does.
        let is_between = |node: NodeId| {
            let variable = graph.nodes[node as usize].variable;
            variable != start.variable && variable != end.variable && self.targets(node).contains(z)
        };
        let mut successors = self.sources.next_to(edge.from).chain(self.sources.next_to(edge.to));
        (!successors.any(is_between)).then_some((x, z))
    }
}

const NONE: u32 = u32::MAX;

/// A bit set at each node, which spreads along the edges in one direction.
#[derive(Debug, Default)]
struct Spread {
    width: usize,
    words: Vec<u64>,
    /// Each node's first link. A link is a neighbour, and the next link.
    heads: Vec<u32>,
    links: Vec<(NodeId, u32)>,
    work: Vec<NodeId>,
    /// For each node, whether this sweep has passed an edge that leaves it.
    is_left: Vec<bool>,
}

impl Spread {
    fn reset(&mut self, nodes: usize, arity: usize) {
        self.width = arity.div_ceil(64);
        self.words.clear();
        self.words.resize(nodes * self.width, 0);
    }

    /// The usual case: the sets are one word each, and nearly every node has all its edges in before
    /// any out. Says whether a few sweeps over the edges were enough.
    fn sweep(&mut self, edges: impl Iterator<Item = (NodeId, NodeId)> + Clone) -> bool {
        let Spread { width: 1, words, is_left, .. } = self else { return false };
        (0..MOST_SWEEPS).any(|_| {
            is_left.clear();
            is_left.resize(words.len(), false);
            let mut is_stale = false;
            for (from, to) in edges.clone().map(|(from, to)| (from as usize, to as usize)) {
                let joined = words[to] | words[from];
                is_stale |= is_left[to] & (joined != words[to]);
                (words[to], is_left[from]) = (joined, true);
            }
            !is_stale
        })
    }

    fn connect(&mut self, nodes: usize, edges: impl Iterator<Item = (NodeId, NodeId)>) {
        self.heads.clear();
        self.heads.resize(nodes, NONE);
        self.links.clear();
        let links = edges.zip(0..).map(|((from, to), link)| {
            (to, std::mem::replace(&mut self.heads[from as usize], link))
        });
        self.links.extend(links);
    }

    #[inline]
    fn get(&self, node: NodeId) -> Positions<'_> {
        Positions(&self.words[node as usize * self.width..][..self.width])
    }

    fn insert(&mut self, node: NodeId, position: u32) {
        self.words[node as usize * self.width + position as usize / 64] |= 1 << (position % 64);
    }

    fn next_to(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let first = self.links.get(self.heads[node as usize] as usize);
        std::iter::successors(first, |link| self.links.get(link.1 as usize)).map(|link| link.0)
    }

    /// Visits the nodes once. Nearly all edges follow that order, and a node that grows after it has
    /// been passed is visited again at once.
    fn spread(
        &mut self,
        order: impl Iterator<Item = NodeId>,
        is_passed: impl Fn(NodeId, NodeId) -> bool,
    ) {
        for current in order {
            let mut next = Some(current);
            while let Some(node) = next {
                let mut link = self.heads[node as usize];
                while let Some(&(neighbour, following)) = self.links.get(link as usize) {
                    if self.join(neighbour, node) && is_passed(neighbour, current) {
                        self.work.push(neighbour);
                    }
                    link = following;
                }
                next = self.work.pop();
            }
        }
    }

    #[inline]
    fn join(&mut self, into: NodeId, from: NodeId) -> bool {
        let mut added = 0;
        for index in 0..self.width {
            let more = self.words[from as usize * self.width + index];
            let word = &mut self.words[into as usize * self.width + index];
            added |= more & !*word;
            *word |= more;
        }
        added != 0
    }
}
