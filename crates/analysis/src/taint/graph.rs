//! The values of a whole program, and the edges between them.

use hornflow_ir::internal::model::Place;
use hornflow_syntax::Symbol;

pub(super) type Node = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeKind {
    /// The same value goes on. It is no step of a path.
    Silent,
    /// From a procedure's input into one of its clauses.
    Enter,
    /// Through a unification, or a call of something without source.
    Atom,
    /// To a procedure's input.
    Call,
    /// From a procedure's output, or the exception that leaves it, back to one call.
    Return,
    Throw,
    Catch,
    /// Into the database or a global variable, which belongs to no call.
    Store,
    Load,
}

/// Why an edge may not exist, or why data may go where no edge shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// The callee is unknown, dynamic or a variable.
    Callee,
    /// The order of writes and reads is not checked.
    Order,
    /// What is written or read is known only at run time.
    Key,
    IllModed,
    Mutation,
    /// A clause with a body is asserted.
    Rule,
    /// A callee gets a term with unbound parts.
    Partial,
    Overloaded,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: Node,
    pub to: Node,
    /// The atom that makes it.
    pub point: u32,
    /// The argument of a call or return.
    pub position: u32,
    pub kind: EdgeKind,
    pub doubt: Option<Doubt>,
}

impl Edge {
    /// What the edge adds to a path's length. A guessed key costs so much that other paths win.
    pub fn weight(&self) -> u64 {
        match (self.kind, self.doubt) {
            (EdgeKind::Silent, _) => 0,
            (_, Some(Doubt::Key)) => 1 << 24,
            _ => 1,
        }
    }
}

/// A value that is a source or a sink.
#[derive(Clone, Copy, Debug)]
pub(super) struct Port {
    pub node: Node,
    pub place: Place,
}

/// A value that goes out of sight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leak {
    pub node: Node,
    pub point: u32,
    pub doubt: Doubt,
}

#[derive(Debug, Default)]
pub(super) struct ValueGraph {
    /// The source variable that holds each node.
    pub names: Vec<Option<Symbol>>,
    /// Once [indexed](ValueGraph::index), sorted by the node that they leave and then by point.
    pub edges: Vec<Edge>,
    starts: Vec<u32>,
    pub sources: Vec<Vec<Port>>,
    pub sinks: Vec<Vec<Port>>,
    pub leaks: Vec<Leak>,
}

impl ValueGraph {
    pub fn add_node(&mut self, name: Option<Symbol>) -> Node {
        self.names.push(name);
        self.names.len() as Node - 1
    }

    /// Gives the new edge, for the caller to add a position or a doubt.
    pub fn add_edge(&mut self, from: Node, to: Node, kind: EdgeKind, point: u32) -> &mut Edge {
        self.edges.push_mut(Edge { from, to, point, position: 0, kind, doubt: None })
    }

    pub fn index(&mut self) {
        self.edges.sort_by_key(|edge| (edge.from, edge.point));
        self.starts = vec![0; self.names.len() + 1];
        self.edges.iter().for_each(|edge| self.starts[edge.from as usize + 1] += 1);
        (1..self.starts.len()).for_each(|node| self.starts[node] += self.starts[node - 1]);
    }

    /// The indexes of the edges that leave a node.
    pub fn leaving(&self, node: Node) -> std::ops::Range<u32> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    pub fn edge(&self, index: u32) -> &Edge {
        &self.edges[index as usize]
    }

    /// The edge by which an exit returns to the call at `point`.
    pub fn return_to(&self, exit: Node, point: u32) -> Option<u32> {
        let all = self.leaving(exit);
        let edges = &self.edges[all.start as usize..all.end as usize];
        let index = edges.binary_search_by_key(&point, |edge| edge.point).ok()?;
        Some(all.start + index as u32)
    }
}
