//! Shortest paths on which every return goes back to its own call.
//!
//! This is Dijkstra's method on triples of a frame, a node and a place in the node's value. A frame
//! is the search from one place in one input of a procedure, shared by all its callers: its exits
//! serve every caller as a summary. The root frame has no open call, and so may return to any.

mod places;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::{HashMap, HashSet};

use smallvec::SmallVec;

use self::places::{PlaceId, Places, WHOLE};
use super::graph::{Concern, EdgeKind, Node, Port, ValueGraph};
use super::parts::{Part, within_goal};

const ROOT: u32 = 0;

/// A node that is reached in a frame, by its index among the settled ones.
pub(super) type FactId = u32;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Fact {
    frame: u32,
    node: Node,
    place: PlaceId,
    cause: Cause,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// By its index among the source's ports.
    Port(usize),
    /// The first fact of its frame.
    Entry,
    Edge {
        before: FactId,
        edge: u32,
    },
    /// Down the edge `call`, through the callee's frame to `exit`, and up the edge `back`.
    Summary {
        before: FactId,
        call: u32,
        exit: FactId,
        back: u32,
    },
}

#[derive(Default)]
struct Frame {
    /// The length of the shortest path to its entry, which is that of the first caller.
    start: u64,
    callers: Vec<(FactId, u32)>,
    exits: Vec<FactId>,
}

/// A part of a path.
#[derive(Clone, Copy, Debug)]
pub(super) enum Hop {
    Edge(u32),
    /// A call and its return, around steps that the path has already shown.
    Repeated {
        call: u32,
        back: u32,
    },
}

pub(super) struct Search<'g> {
    graph: &'g ValueGraph,
    /// With the length of the shortest path to each.
    facts: Vec<(Fact, u64)>,
    settled: HashSet<(u32, Node, PlaceId)>,
    /// The first fact of each place at a node, the nearest first.
    reached: HashMap<Node, SmallVec<[FactId; 2]>>,
    places: Places,
    frames: Vec<Frame>,
    frame_at: HashMap<(Node, PlaceId), u32>,
    queue: BinaryHeap<Reverse<(u64, Fact)>>,
}

impl<'g> Search<'g> {
    /// Finds all that the ports reach.
    pub fn run(graph: &'g ValueGraph, ports: &[Port], depth: usize) -> Search<'g> {
        let mut search = Search {
            graph,
            facts: Vec::new(),
            settled: HashSet::new(),
            reached: HashMap::new(),
            places: Places::new(depth),
            frames: vec![Frame::default()],
            frame_at: HashMap::new(),
            queue: BinaryHeap::new(),
        };
        for (index, port) in ports.iter().enumerate() {
            search.offer(
                0,
                Fact { frame: ROOT, node: port.node, place: WHOLE, cause: Cause::Port(index) },
            );
        }
        while let Some(Reverse((length, fact))) = search.queue.pop() {
            if search.is_covered(fact) {
                continue;
            }
            search.settled.insert((fact.frame, fact.node, fact.place));
            let id = search.facts.len() as FactId;
            search.facts.push((fact, length));
            let firsts = search.reached.entry(fact.node).or_default();
            if firsts.iter().all(|&first| search.facts[first as usize].0.place != fact.place) {
                firsts.push(id);
            }
            search.expand(id);
        }
        tracing::debug!(facts = search.facts.len(), frames = search.frames.len(), "searched");
        search
    }

    /// The end of a shortest path to the data that counts in a node.
    pub fn first_at(&self, node: Node, concern: Concern) -> Option<FactId> {
        self.reached.get(&node)?.iter().copied().find(|&fact| {
            let place = self.places.get(self.facts[fact as usize].0.place);
            match concern {
                Concern::Anywhere => true,
                Concern::Goal => within_goal(place).is_empty(),
                Concern::OutsideClosure => within_goal(place).first() != Some(&Part::Closure),
            }
        })
    }

    pub fn length(&self, fact: FactId) -> u64 {
        self.facts[fact as usize].1
    }

    /// Whether its frame has reached its place in the node already, or a place around it.
    fn is_covered(&self, fact: Fact) -> bool {
        self.places
            .outwards(fact.place)
            .any(|place| self.settled.contains(&(fact.frame, fact.node, place)))
    }

    fn offer(&mut self, length: u64, mut fact: Fact) {
        if !self.is_covered(fact) {
            fact.place = self.places.admit(fact.node, fact.place);
            self.queue.push(Reverse((length, fact)));
        }
    }

    fn expand(&mut self, id: FactId) {
        let (Fact { frame, node, place, .. }, length) = self.facts[id as usize];
        for index in self.graph.leaving(node) {
            let edge = self.graph.edge(index);
            if matches!(edge.kind, EdgeKind::Return(_)) && frame != ROOT {
                return self.exit(frame, id);
            }
            let Some(place) = self.places.after(edge.transfer, place) else { continue };
            let length = length.saturating_add(edge.weight());
            let next = Fact {
                frame,
                node: edge.to,
                place,
                cause: Cause::Edge { before: id, edge: index },
            };
            match edge.kind {
                EdgeKind::Call => self.call(id, index, place, length),
                EdgeKind::Store => self.offer(length, Fact { frame: ROOT, ..next }),
                EdgeKind::Run(supplied) => {
                    if let Some((&part, rest)) = within_goal(self.places.get(place)).split_first()
                        && let Some(&node) = self.graph.goals.get(&(part, supplied))
                    {
                        let place = self.places.intern(rest.to_vec());
                        self.offer(length, Fact { node, place, ..next });
                    }
                }
                _ => self.offer(length, next),
            }
        }
    }

    fn call(&mut self, before: FactId, call: u32, place: PlaceId, length: u64) {
        let (node, fresh) = (self.graph.edge(call).to, self.frames.len() as u32);
        let place = self.places.admit(node, place);
        let frame = *self.frame_at.entry((node, place)).or_insert(fresh);
        if frame == fresh {
            self.frames.push(Frame { start: length, ..Frame::default() });
            self.offer(length, Fact { frame, node, place, cause: Cause::Entry });
        }
        self.frames[frame as usize].callers.push((before, call));
        for index in 0..self.frames[frame as usize].exits.len() {
            self.summarize(before, call, self.frames[frame as usize].exits[index]);
        }
    }

    fn exit(&mut self, frame: u32, exit: FactId) {
        self.frames[frame as usize].exits.push(exit);
        for index in 0..self.frames[frame as usize].callers.len() {
            let (before, call) = self.frames[frame as usize].callers[index];
            self.summarize(before, call, exit);
        }
    }

    fn summarize(&mut self, before: FactId, call: u32, exit: FactId) {
        let ((caller, to_call), (inner, to_exit)) =
            (self.facts[before as usize], self.facts[exit as usize]);
        for back in self.graph.returns_to(inner.node, self.graph.edge(call).point) {
            let edge = self.graph.edge(back);
            let Some(place) = self.places.after(edge.transfer, inner.place) else { continue };
            let length = to_call
                .saturating_add(to_exit - self.frames[inner.frame as usize].start)
                .saturating_add(self.graph.edge(call).weight() + edge.weight());
            let cause = Cause::Summary { before, call, exit, back };
            self.offer(length, Fact { frame: caller.frame, node: edge.to, place, cause });
        }
    }

    /// The port at which the path to `end` starts, and its hops.
    ///
    /// Written out, a path can double with each level of calls. So each way through a callee is
    /// shown once, which keeps a path within the number of facts times their exits.
    pub fn path(&self, end: FactId) -> (usize, Vec<Hop>) {
        let (mut last, mut tasks) = (end, Vec::new());
        let port = loop {
            let first = self.push_reversed(last, &mut tasks);
            match first.cause {
                Cause::Port(port) => break port,
                _ => {
                    let (before, call) = self.frames[first.frame as usize].callers[0];
                    tasks.push(Task::Edge(call));
                    last = before;
                }
            }
        };
        let (mut hops, mut shown) = (Vec::new(), HashSet::new());
        while let Some(task) = tasks.pop() {
            match task {
                Task::Edge(edge) => hops.push(Hop::Edge(edge)),
                Task::Summary { call, exit, back } if !shown.insert(exit) => {
                    hops.push(Hop::Repeated { call, back })
                }
                Task::Summary { call, exit, back } => {
                    hops.push(Hop::Edge(call));
                    tasks.push(Task::Edge(back));
                    self.push_reversed(exit, &mut tasks);
                }
            }
        }
        (port, hops)
    }

    /// Pushes the way back from `last` to a port or a frame's entry, and gives that fact.
    fn push_reversed(&self, mut last: FactId, tasks: &mut Vec<Task>) -> Fact {
        loop {
            let fact = self.facts[last as usize].0;
            let (before, task) = match fact.cause {
                Cause::Port(_) | Cause::Entry => return fact,
                Cause::Edge { before, edge } => (before, Task::Edge(edge)),
                Cause::Summary { before, call, exit, back } => {
                    (before, Task::Summary { call, exit, back })
                }
            };
            tasks.push(task);
            last = before;
        }
    }
}

enum Task {
    Edge(u32),
    Summary { call: u32, exit: FactId, back: u32 },
}
