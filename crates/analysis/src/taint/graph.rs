//! The values of a whole program, and the edges between them.

use std::ops::Range;

use hashbrown::HashMap;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_syntax::Symbol;

use super::parts::{Part, Transfer};

pub(super) type Node = u32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) enum NodeKind {
    #[default]
    Unnamed,
    /// A source variable holds it.
    Named(Symbol),
    /// A way into or out of a procedure. One that leads out has no edges but its returns.
    Door(PredId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum EdgeKind {
    /// It is no step of a path.
    Silent,
    /// From a procedure's input into one of its clauses.
    Enter,
    /// Through a unification, or a call of something without source.
    Atom,
    /// To a procedure's input.
    Call,
    /// From a procedure back to one call.
    Return(Exit),
    Throw,
    Catch,
    /// Into the database or a global variable, which belongs to no call.
    Store,
    Load,
    /// To the arguments that a closure is called with.
    Supply,
    /// Into a term that exists already: an update in place, or a late binding.
    Update,
    /// A goal that is known only at run time gets this many more arguments. The edge leads to
    /// whichever of [`ValueGraph::goals`] the data lies in, and not to its `to`.
    Run(u32),
}

/// How data leaves a procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Exit {
    Argument,
    Exception,
    Printed,
    /// It is handed to a closure that the caller gave.
    Supplied,
}

/// Whether the two ends of an edge share a term, so that a change to the one shows in the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Sharing {
    No,
    Maybe,
    Yes,
}

/// Why an edge may not exist, or why data may go where no edge shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Doubt {
    /// The callee is unknown or dynamic.
    Callee,
    RuntimeGoal,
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
    /// It is not known what a callee hands to its closure.
    Supplied,
    /// A library predicate may run or keep what it gets.
    Unmodelled,
    /// The system may hand the value to a hook.
    Hook,
    /// A goal waits on the variable.
    Suspended,
    /// The variable may have been unbound until here.
    LateBinding,
    /// A built-in may raise an error that holds its input.
    Error,
    /// It is not known which stream is printed to.
    Stream,
    /// What is written to a stream may be read back.
    Written,
    /// The data lies in another part of the term, which was not told apart from this one.
    Depth,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub from: Node,
    pub to: Node,
    /// The atom that makes it, or one of [`ValueGraph::add_site`].
    pub point: u32,
    /// The argument of a call or return.
    pub position: u32,
    pub kind: EdgeKind,
    pub transfer: Transfer,
    pub sharing: Sharing,
    pub doubt: Option<Doubt>,
}

impl Edge {
    /// What the edge adds to a path's length. A far guess costs so much that other paths win.
    pub fn weight(&self) -> u64 {
        match (self.kind, self.doubt) {
            (EdgeKind::Silent, _) => 0,
            (_, Some(Doubt::Key | Doubt::Error)) => 1 << 24,
            _ => 1,
        }
    }

    pub fn at(&mut self, position: usize) -> &mut Edge {
        self.position = position as u32;
        self
    }

    pub fn doubting(&mut self, doubt: impl Into<Option<Doubt>>) -> &mut Edge {
        self.doubt = doubt.into();
        self
    }

    pub fn moving(&mut self, transfer: Transfer) -> &mut Edge {
        self.transfer = transfer;
        self.sharing = self.sharing.min(match transfer {
            Transfer::Put(Part::Closure) | Transfer::SpreadInto(_) | Transfer::TakeName => {
                Sharing::No
            }
            Transfer::Spread | Transfer::TakeOption | Transfer::Compose => Sharing::Maybe,
            _ => Sharing::Yes,
        });
        self
    }
}

/// Which of the data in a value counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Concern {
    Anywhere,
    /// What decides which predicate the value runs.
    Goal,
    /// All but what a closure holds.
    OutsideClosure,
}

/// A value that is a source or a sink.
#[derive(Clone, Copy, Debug)]
pub(super) struct Port {
    pub node: Node,
    pub concern: Concern,
    pub place: Place,
    pub owner: PredId,
}

/// A value that goes out of sight.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leak {
    pub node: Node,
    pub concern: Concern,
    pub point: u32,
    pub doubt: Doubt,
}

#[derive(Debug, Default)]
pub(super) struct ValueGraph {
    pub nodes: Vec<NodeKind>,
    /// Once [indexed](ValueGraph::index), sorted by the node that they leave and then by point.
    pub edges: Vec<Edge>,
    starts: Vec<u32>,
    pub sources: Vec<Vec<Port>>,
    pub sinks: Vec<Vec<Port>>,
    pub leaks: Vec<Leak>,
    /// The node of each argument of a term that is run with some more arguments.
    pub goals: HashMap<(Part, u32), Node>,
    sites: Vec<Place>,
}

impl ValueGraph {
    pub fn add_node(&mut self, kind: NodeKind) -> Node {
        self.nodes.push(kind);
        self.nodes.len() as Node - 1
    }

    /// Gives the new edge, which keeps its data's place, for the caller to say more.
    pub fn add_edge(&mut self, from: Node, to: Node, kind: EdgeKind, point: u32) -> &mut Edge {
        let sharing = match kind {
            EdgeKind::Silent
            | EdgeKind::Enter
            | EdgeKind::Atom
            | EdgeKind::Call
            | EdgeKind::Supply
            | EdgeKind::Return(Exit::Argument | Exit::Supplied) => Sharing::Yes,
            _ => Sharing::No,
        };
        self.edges.push_mut(Edge {
            from,
            to,
            point,
            position: 0,
            kind,
            transfer: Transfer::Keep,
            sharing,
            doubt: None,
        })
    }

    pub fn add_leak(&mut self, node: Node, point: u32, doubt: Doubt) {
        self.leaks.push(Leak { node, concern: Concern::Anywhere, point, doubt });
    }

    /// A point for a call that no atom makes. These count down from the largest number.
    pub fn add_site(&mut self, place: Place) -> u32 {
        self.sites.push(place);
        !(self.sites.len() as u32 - 1)
    }

    /// The place of a point, if it is no atom's.
    pub fn site(&self, point: u32) -> Option<Place> {
        self.sites.get(!point as usize).copied()
    }

    pub fn index(&mut self) {
        self.edges.sort_by_key(|edge| (edge.from, edge.point));
        self.starts = vec![0; self.nodes.len() + 1];
        self.edges.iter().for_each(|edge| self.starts[edge.from as usize + 1] += 1);
        (1..self.starts.len()).for_each(|node| self.starts[node] += self.starts[node - 1]);
    }

    /// The indexes of the edges that leave a node.
    pub fn leaving(&self, node: Node) -> Range<u32> {
        self.starts[node as usize]..self.starts[node as usize + 1]
    }

    pub fn edge(&self, index: u32) -> &Edge {
        &self.edges[index as usize]
    }

    /// The edges by which an exit returns to the call at `point`.
    pub fn returns_to(&self, exit: Node, point: u32) -> Range<u32> {
        let all = self.leaving(exit);
        let edges = &self.edges[all.start as usize..all.end as usize];
        let first = edges.partition_point(|edge| edge.point < point) as u32;
        all.start + first..all.start + edges.partition_point(|edge| edge.point <= point) as u32
    }
}
