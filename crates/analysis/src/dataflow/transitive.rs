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
        self.0.iter().filter(|&&word| word != 0).map(|word| word.count_ones() as usize).sum()
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = u32> {
        self.0.iter().enumerate().filter(|&(_, &word)| word != 0).flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| index as u32 * 64 + rest.trailing_zeros())
        })
    }
}

/// Which arguments reach each node of a [`FlowGraph`], and which each node reaches. Only an update
/// in place leads to an input.
#[derive(Debug, Default)]
pub struct TransitiveClosure {
    sources: Spread,
    targets: Spread,
    /// For each node, whether an edge has left it.
    is_left: Vec<bool>,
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
        if self.sources.width == 1 && self.follow_in_order(graph) {
            return;
        }
        self.sources.connect(nodes, graph.edges.iter().map(|edge| (edge.from, edge.to)));
        self.targets.connect(nodes, graph.edges.iter().map(|edge| (edge.to, edge.from)));
        self.sources.spread(0..nodes as NodeId, |node, current| node <= current);
        self.targets.spread((0..nodes as NodeId).rev(), |node, current| node >= current);
    }

    /// The usual case: each node has all its edges in before any out, so one pass each way is enough.
    /// False if that is not so, or if an argument lies on a cycle.
    fn follow_in_order(&mut self, graph: &FlowGraph) -> bool {
        let (sources, targets) = (&mut self.sources.words, &mut self.targets.words);
        self.is_left.clear();
        self.is_left.resize(graph.nodes.len(), false);
        for edge in &graph.edges {
            let (from, to) = (edge.from as usize, edge.to as usize);
            let is_cycle = |position: u32| sources[from] >> position & 1 == 1;
            let ends = graph.nodes[from].argument.and(graph.nodes[to].argument);
            if self.is_left[to] || edge.label != FlowLabel::Merge && ends.is_some_and(is_cycle) {
                return false;
            }
            self.is_left[from] = true;
            sources[to] |= sources[from];
        }
        graph
            .edges
            .iter()
            .rev()
            .for_each(|edge| targets[edge.from as usize] |= targets[edge.to as usize]);
        true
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
        let [start, end] = [edge.from, edge.to].map(|node| graph.nodes[node as usize]);
        let (z, x) = (start.argument?, end.argument?);
        if !self.sources(edge.from).contains(x) || !self.targets(edge.to).contains(z) {
            return None;
        }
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
}

impl Spread {
    fn reset(&mut self, nodes: usize, arity: usize) {
        self.width = arity.div_ceil(64);
        self.words.clear();
        self.words.resize(nodes * self.width, 0);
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

    /// Sweeps the nodes once. Nearly all edges follow the sweep, and a node that grows after the
    /// sweep has passed it is visited again at once.
    fn spread(
        &mut self,
        sweep: impl Iterator<Item = NodeId>,
        is_passed: impl Fn(NodeId, NodeId) -> bool,
    ) {
        for current in sweep {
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
