//! Follows each input through the clauses of one procedure.
//!
//! A profile joins every input of a call to every output. Here a call passes on only what its
//! callee's clauses do, so that a key which merely selects a value is seen to be only tested.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Atom, Callee, FlatClause, Op, ProcId, Procedure};
use hornflow_ir::{Mode, Program};

use super::Roles;
use super::purity::{calls_closure, is_pure, walks_list};
use super::usage::{Kinship, Origin, Round, Usage};
use crate::dataflow::flow::{FlowGraph, FlowLabel, NodeId};
use crate::words::Called;

/// An input that reaches an input of a call inside its own component.
#[derive(Clone, Copy, Debug)]
pub(super) struct Handover {
    pub from: u32,
    /// The callee's index in the component.
    pub member: usize,
    pub to: u32,
    pub kinship: Kinship,
}

/// The usages of the callees: final outside the component, and as found so far inside it.
#[derive(Clone, Copy)]
pub(super) struct Known<'a> {
    pub roles: &'a Roles<'a>,
    pub members: &'a [ProcId],
    pub usages: &'a [Box<[Usage]>],
}

impl<'a> Known<'a> {
    fn member(self, id: ProcId) -> Option<usize> {
        self.members.binary_search(&id).ok()
    }

    fn of(self, id: ProcId) -> &'a [Usage] {
        self.member(id).map_or_else(|| self.roles.usages(id), |member| &self.usages[member])
    }

    fn program(self) -> &'a Program {
        self.roles.analysis.program()
    }
}

#[derive(Clone, Copy)]
enum Link {
    Flow(NodeId, Kinship),
    Read { atom: u32, operand: u32 },
}

/// Keeps its memory from one clause to the next.
#[derive(Default)]
pub(super) struct Tracer {
    graph: FlowGraph,
    /// Sorted by the node that they leave.
    links: Vec<(NodeId, Link)>,
    /// Where each node's links start.
    starts: Vec<u32>,
    kinships: Vec<Kinship>,
    origins: Vec<Origin>,
    reached: Vec<NodeId>,
    work: Vec<NodeId>,
}

impl Tracer {
    /// Adds what the clauses of `id` do to `usages`, and lists its handovers.
    pub fn trace(
        &mut self,
        known: Known<'_>,
        id: ProcId,
        usages: &mut [Usage],
        handovers: &mut Vec<Handover>,
    ) {
        let procedure = known.roles.analysis.flat().get(id);
        for clause in procedure.clauses.iter().filter(|_| !procedure.modes.is_empty()) {
            self.graph.build(procedure, clause, |_| std::iter::empty());
            self.link(known, procedure, clause);
            self.note_origins(&procedure.modes, usages);
            for (input, usage) in (0..).zip(usages.iter_mut()) {
                if procedure.modes[input as usize] == Mode::In {
                    self.spread(input);
                    self.note_uses(known, procedure, clause, usage, |member, to, kinship| {
                        handovers.push(Handover { from: input, member, to, kinship });
                    });
                }
            }
        }
    }

    fn link(&mut self, known: Known<'_>, procedure: &Procedure, clause: &FlatClause) {
        self.links.clear();
        self.reached.clear();
        self.kinships.clear();
        self.kinships.resize(self.graph.nodes.len(), Kinship::NONE);
        self.origins.clear();
        self.origins.resize(self.graph.nodes.len(), Origin::default());
        let atoms = procedure.atoms(clause);
        for edge in &self.graph.edges {
            let kinship = match edge.label {
                FlowLabel::Atom(atom) => match atoms[atom as usize].op {
                    Op::Call(_) => continue,
                    Op::Assign => Kinship::SAME,
                    Op::Deconstruct(_) => Kinship::PART,
                    _ => Kinship::DERIVED,
                },
                FlowLabel::Merge | FlowLabel::Callee { .. } => Kinship::SAME,
            };
            self.links.push((edge.from, Link::Flow(edge.to, kinship)));
        }
        for (index, atom) in (0..).zip(atoms) {
            self.link_atom(known, procedure, index, atom);
        }
        self.links.sort_by_key(|link| link.0);
        self.starts.clear();
        for (index, link) in (0..).zip(&self.links) {
            self.starts.resize(link.0 as usize + 1, index);
        }
        self.starts.resize(self.graph.nodes.len() + 1, self.links.len() as u32);
    }

    fn link_atom(&mut self, known: Known<'_>, procedure: &Procedure, index: u32, atom: &Atom) {
        let nodes = self.graph.operands(index);
        let with = |mode| {
            let all = procedure.operands(atom).iter().zip(nodes).enumerate();
            all.filter(move |(_, (operand, _))| operand.mode() == mode)
                .filter_map(|(position, (_, node))| Some((position, (*node)?)))
        };
        let callee = match atom.op {
            Op::Call(callee) => known.of(callee),
            _ => &[],
        };
        for (position, node) in with(Mode::In) {
            self.links.push((node, Link::Read { atom: index, operand: position as u32 }));
            let Some(usage) = callee.get(position) else { continue };
            let mut flows = usage.flows.iter().peekable();
            for (output, target) in with(Mode::Out) {
                while flows.next_if(|flow| flow.0 < output as u32).is_some() {}
                let data = match flows.peek() {
                    Some(&&(to, kinship)) if to == output as u32 => kinship,
                    _ if output < callee.len() => Kinship::NONE,
                    _ => Kinship::DERIVED,
                };
                let kinship = if usage.tested { data.or(Kinship::CHOSEN) } else { data };
                if kinship != Kinship::NONE {
                    self.links.push((node, Link::Flow(target, kinship)));
                }
            }
        }
        for (position, node) in with(Mode::Out) {
            let origin = &mut self.origins[node as usize];
            match atom.op {
                Op::BuildGround(_) => origin.constant = true,
                Op::Construct(functor) if functor.arity == 0 => origin.constant = true,
                Op::Construct(_) => origin.constructed = true,
                Op::External { .. } => origin.producer = Called::by(known.program(), atom.op),
                _ => *origin = callee.get(position).map_or(*origin, |usage| usage.origin),
            }
        }
    }

    /// Hands origins on in one sweep, as a node is made after those that feed it.
    fn note_origins(&mut self, modes: &[Mode], usages: &mut [Usage]) {
        for &(from, link) in &self.links {
            let Link::Flow(to, kinship) = link else { continue };
            if kinship.data() != Kinship::NONE {
                let mut source = self.origins[from as usize];
                source.constant &= kinship.meets(Kinship::SAME.or(Kinship::PART));
                self.origins[to as usize].join(source);
            }
        }
        for (node, origin) in self.graph.nodes.iter().zip(&self.origins) {
            if let Some(output) = node.argument.filter(|&at| modes[at as usize] == Mode::Out) {
                usages[output as usize].origin.join(*origin);
            }
        }
    }

    /// Finds how every node stems from `input`.
    fn spread(&mut self, input: NodeId) {
        self.reached.drain(..).for_each(|node| self.kinships[node as usize] = Kinship::NONE);
        self.kinships[input as usize] = Kinship::SAME;
        self.reached.push(input);
        self.work.push(input);
        while let Some(node) = self.work.pop() {
            for link in leaving(&self.links, &self.starts, node) {
                let Link::Flow(to, step) = link else { continue };
                let before = self.kinships[to as usize];
                let after = before.or(self.kinships[node as usize].then(step));
                if after != before {
                    self.kinships[to as usize] = after;
                    self.work.push(to);
                    if before == Kinship::NONE {
                        self.reached.push(to);
                    }
                }
            }
        }
        self.reached.sort_unstable();
    }

    fn note_uses(
        &self,
        known: Known<'_>,
        procedure: &Procedure,
        clause: &FlatClause,
        usage: &mut Usage,
        mut hand_over: impl FnMut(usize, u32, Kinship),
    ) {
        for &node in &self.reached {
            let kinship = self.kinships[node as usize];
            let carries_data = kinship.data() != Kinship::NONE;
            let argument = self.graph.nodes[node as usize].argument;
            if let Some(output) = argument.filter(|&at| procedure.modes[at as usize] == Mode::Out)
                && carries_data
            {
                usage.add_flow(output, kinship.data());
            }
            for link in leaving(&self.links, &self.starts, node) {
                let Link::Read { atom, operand } = link else { continue };
                let op = procedure.atoms(clause)[atom as usize].op;
                if let Op::Call(callee) = op
                    && let Some(member) = known.member(callee)
                {
                    hand_over(member, operand, kinship);
                }
                if carries_data {
                    note_read(known, op, operand, kinship, usage);
                }
            }
        }
    }
}

fn leaving(links: &[(NodeId, Link)], starts: &[u32], node: NodeId) -> impl Iterator<Item = Link> {
    let (start, end) = (starts[node as usize], starts[node as usize + 1]);
    links[start as usize..end as usize].iter().map(|link| link.1)
}

/// Notes what one atom does with a value that stems from the input.
fn note_read(known: Known<'_>, op: Op, operand: u32, kinship: Kinship, usage: &mut Usage) {
    let program = known.program();
    let called = Called::by(program, op);
    let is_itself = kinship.meets(Kinship::SAME);
    match op {
        Op::Deconstruct(_) | Op::MatchGround(_) | Op::Test => usage.tested = true,
        Op::Construct(_) | Op::BuildGround(_) | Op::Assign | Op::Receive => {}
        Op::External { callee, .. } => {
            if is_itself && operand == 0 && calls_closure(program, callee) {
                usage.called = true;
            } else if !is_pure(program, callee) {
                usage.consumer = usage.consumer.or(called);
            } else if !matches!(callee, Callee::Builtin(row) if row.get().is(Trait::Assigns)) {
                usage.tested = true;
            }
            if is_itself && walks_list(callee) {
                usage.walker = usage.walker.or(called);
            }
        }
        Op::Call(callee) => {
            let Some(inner) = known.of(callee).get(operand as usize) else { return };
            usage.tested |= inner.tested;
            usage.called |= inner.called && is_itself;
            if inner.called && !is_itself {
                usage.consumer.get_or_insert(Called { callee: Callee::Variable, arity: 1 });
            }
            usage.consumer = usage.consumer.or(inner.consumer);
            if known.member(callee).is_none() {
                usage.receiver = usage.receiver.or(called);
                usage.starts_accumulator |= is_itself && inner.accumulates();
                let walks = inner.round == Round::Smaller || inner.walker.is_some();
                if walks && is_itself {
                    usage.walker = usage.walker.or(called);
                } else if (walks || inner.part_walker.is_some())
                    && kinship.meets(Kinship::SAME.or(Kinship::PART))
                {
                    usage.part_walker = usage.part_walker.or(called);
                }
            }
        }
    }
}
