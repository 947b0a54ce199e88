//! Data that goes into a term that exists already, and so shows wherever that term is held.
//!
//! Each value that may share the term gets a shadow. Data goes from shadow to shadow against the
//! edges, out of callees and into them, and from each shadow into its value.

use hashbrown::HashMap;
use hornflow_ir::internal::model::Lists;

use super::graph::{Doubt, Edge, EdgeKind, Exit, Node, NodeKind, Port, Sharing, ValueGraph};
use super::parts::Transfer;

/// Data at `from` goes into the term at `to`.
#[derive(Clone, Copy)]
pub(super) struct Write {
    pub from: Node,
    pub to: Node,
    pub point: u32,
    pub transfer: Transfer,
}

#[derive(Default)]
pub(super) struct Aliases {
    /// By `setarg/3` and its kin.
    pub updates: Vec<Write>,
    /// Tests, which are bindings if `to` is unbound after all.
    pub tests: Vec<Write>,
    /// Patterns that are looked up in `to`. Only one without holes counts, or what it takes from `to`
    /// would go back to all other places there.
    pub matches: Vec<Write>,
    /// The inputs of sources, with the index of each source. It binds those that are unbound.
    pub tested_sources: Vec<(usize, Port)>,
    /// Values that may be unbound where they are read: holes, and the parameters of a lambda.
    pub unbound: Vec<Node>,
    /// Values that a goal waits on. They may be unbound where they come from, too.
    pub awaited: Vec<Node>,
}

/// The two ways in which a term changes.
#[derive(Clone, Copy)]
enum Change<'a> {
    Update,
    /// With the values that may be unbound.
    Binding(&'a [bool]),
}

impl Aliases {
    pub fn connect(self, graph: &mut ValueGraph) {
        if self.updates.is_empty() && self.unbound.is_empty() && self.awaited.is_empty() {
            return;
        }
        let (entering, leaving) =
            (edges_by(graph, |edge| edge.to), edges_by(graph, |edge| edge.from));
        let mut origins = self.unbound;
        origins.extend(reach(graph, &entering, self.awaited, |edge| edge.from));
        let mut is_unbound = vec![false; graph.nodes.len()];
        for node in reach(graph, &leaving, origins, |edge| edge.to) {
            is_unbound[node as usize] = true;
        }

        let mut shadows = Shadows::new(graph, &entering, Change::Update);
        self.updates.into_iter().for_each(|write| shadows.write(write, Doubt::Mutation));

        let mut shadows = Shadows::new(graph, &entering, Change::Binding(&is_unbound));
        let matches = self.matches.into_iter().filter(|write| !is_unbound[write.from as usize]);
        for write in
            self.tests.into_iter().chain(matches).filter(|write| is_unbound[write.to as usize])
        {
            shadows.write(write, Doubt::LateBinding);
        }
        for (source, port) in self.tested_sources {
            if is_unbound[port.node as usize] {
                let node = shadows.add(port.node);
                shadows.graph.sources[source].push(Port { node, ..port });
            }
        }
    }
}

/// For each node, the indexes of the edges that may share a term and have it at one end.
fn edges_by(graph: &ValueGraph, end: impl Fn(&Edge) -> Node) -> Lists {
    let shared = (0..).zip(&graph.edges).filter(|(_, edge)| edge.sharing != Sharing::No);
    let pairs: Vec<(u32, u32)> = shared.map(|(index, edge)| (end(edge), index)).collect();
    Lists::grouped(graph.nodes.len(), pairs.into_iter())
}

/// The nodes that surely share a term with some of `found`, in one direction.
fn reach(
    graph: &ValueGraph,
    edges: &Lists,
    mut found: Vec<Node>,
    end: impl Fn(&Edge) -> Node,
) -> Vec<Node> {
    let (mut seen, mut next) = (vec![false; graph.nodes.len()], 0);
    found.retain(|&node| !std::mem::replace(&mut seen[node as usize], true));
    while let Some(&node) = found.get(next) {
        let shared = edges.get(node).iter().map(|&index| graph.edge(index));
        let ends = shared.filter(|edge| edge.sharing == Sharing::Yes).map(&end);
        found.extend(ends.filter(|&node| !std::mem::replace(&mut seen[node as usize], true)));
        next += 1;
    }
    found
}

struct Shadows<'a> {
    graph: &'a mut ValueGraph,
    entering: &'a Lists,
    change: Change<'a>,
    known: HashMap<Node, Node>,
    /// The values whose shadows have no edges yet.
    due: Vec<Node>,
}

impl<'a> Shadows<'a> {
    fn new(graph: &'a mut ValueGraph, entering: &'a Lists, change: Change<'a>) -> Shadows<'a> {
        Shadows { graph, entering, change, known: HashMap::new(), due: Vec::new() }
    }

    fn write(&mut self, Write { from, to, point, transfer }: Write, doubt: Doubt) {
        let shadow = self.add(to);
        self.graph.add_edge(from, shadow, EdgeKind::Update, point).moving(transfer).doubting(doubt);
    }

    /// Gives the shadow of a value, and adds those of all that it may come from.
    fn add(&mut self, value: Node) -> Node {
        let first = self.shadow(value);
        while let Some(value) = self.due.pop() {
            let shadow = self.shadow(value);
            let is_door = matches!(self.graph.nodes[value as usize], NodeKind::Door(_));
            if !is_door {
                self.graph.add_edge(shadow, value, EdgeKind::Silent, 1);
            }
            for &index in self.entering.get(value) {
                self.reverse(*self.graph.edge(index), shadow);
            }
        }
        first
    }

    fn shadow(&mut self, value: Node) -> Node {
        *self.known.entry(value).or_insert_with(|| {
            self.due.push(value);
            self.graph.add_node(self.graph.nodes[value as usize])
        })
    }

    fn reverse(&mut self, edge: Edge, shadow: Node) {
        let transfer = match (edge.transfer, self.change) {
            (_, Change::Binding(is_unbound))
                if edge.sharing != Sharing::Yes
                    || !(is_unbound[edge.from as usize] || edge.kind == EdgeKind::Load) =>
            {
                return;
            }
            // An update replaces an argument, and leaves the old one as it was.
            (Transfer::Put(part), Change::Update) => Transfer::TakeExactly(part),
            (Transfer::Put(part), Change::Binding(_)) => Transfer::Take(part),
            (Transfer::Take(part), _) => Transfer::Put(part),
            (same @ (Transfer::Keep | Transfer::Rearrange), _) => same,
            _ => Transfer::Spread,
        };
        let kind = match edge.kind {
            EdgeKind::Call => EdgeKind::Return(Exit::Argument),
            EdgeKind::Return(_) => EdgeKind::Call,
            EdgeKind::Load => EdgeKind::Store,
            _ => EdgeKind::Silent,
        };
        let to = self.shadow(edge.from);
        self.graph
            .add_edge(shadow, to, kind, edge.point)
            .moving(transfer)
            .at(edge.position as usize);
    }
}
