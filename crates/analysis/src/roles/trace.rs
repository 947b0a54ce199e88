//! Follows each input through the clauses of one procedure.
//!
//! A profile joins every input of a call to every output. Here a call passes on only what its
//! callee's clauses do, so that a key which merely selects a value is seen to be only tested.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Atom, Callee, FlatClause, Op, ProcId, Procedure, Reason};
use hornflow_ir::{Mode, Program};

use super::kinship::Kinship;
use super::links::{Link, Links, operand_nodes};
use super::purity::{calls_closure, is_pure, walks_list};
use super::usage::{Constants, Origin, Usage};
use super::{Roles, choices};
use crate::dataflow::flow::{FlowGraph, NodeId};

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
    roles: &'a Roles<'a>,
    members: &'a [ProcId],
    usages: &'a [Box<[Usage]>],
}

impl<'a> Known<'a> {
    fn member(self, id: ProcId) -> Option<usize> {
        self.members.binary_search(&id).ok()
    }

    pub fn of(self, id: ProcId) -> &'a [Usage] {
        self.member(id).map_or_else(|| self.roles.usages(id), |member| &self.usages[member])
    }

    pub fn program(self) -> &'a Program {
        self.roles.analysis.program()
    }

    /// The interactions of a callee that start at an output or end at an input.
    fn sideways(self, id: ProcId) -> impl Iterator<Item = (usize, usize)> + 'a {
        let procedure = self.roles.analysis.procedure(id);
        let (modes, all) = (procedure.modes(), procedure.profile().interactions());
        let ends = all.iter().map(|flow| (flow.from(), flow.to()));
        ends.filter(|&(from, to)| (modes[from], modes[to]) != (Mode::In, Mode::Out))
    }
}

/// Whether the procedure's own clauses may hide a flow. What an unknown callee is given is not hidden.
pub(super) fn may_hide_flows(procedure: &Procedure) -> bool {
    procedure.approximations.iter().any(|it| {
        !matches!(
            it.reason,
            Reason::UnknownCallee
                | Reason::DynamicCallee
                | Reason::Dynamic
                | Reason::RuntimeGoal
                | Reason::UnboundOutput
        )
    })
}

/// Keeps its memory from one clause to the next.
#[derive(Default)]
pub(super) struct Tracer {
    pub links: Links,
    origins: Vec<Origin>,
}

/// The procedures of one component, and their usages so far.
pub(super) struct Component<'a> {
    pub roles: &'a Roles<'a>,
    pub members: &'a [ProcId],
    pub usages: Vec<Box<[Usage]>>,
}

impl Component<'_> {
    fn known(&self) -> Known<'_> {
        Known { roles: self.roles, members: self.members, usages: &self.usages }
    }
}

impl Tracer {
    /// Adds what the clauses of a member do with `inputs`, in that order, and lists its handovers.
    /// Says whether its usages changed.
    pub fn trace(
        &mut self,
        component: &mut Component<'_>,
        member: usize,
        inputs: &[u32],
        handovers: &mut Vec<Handover>,
    ) -> bool {
        let analysis = component.roles.analysis;
        let (program, procedure) =
            (analysis.program(), analysis.flat().get(component.members[member]));
        let has_rivals = choices::has_rival_clauses(procedure);
        let mut changed = false;
        self.links.enter(program, procedure);
        for clause in procedure.clauses.iter().filter(|_| !procedure.modes.is_empty()) {
            let known = component.known();
            self.links.start(program, procedure, clause, |callee| known.sideways(callee));
            choices::link(&mut self.links, known, procedure, clause, has_rivals);
            self.links.finish();
            self.find_origins(known, procedure, clause);
            for (node, &origin) in (0..).zip(&self.origins) {
                if let Some(output) = self.links.output(node, &procedure.modes) {
                    let own = &mut component.usages[member][output as usize].origin;
                    let before = *own;
                    own.join(origin);
                    changed |= *own != before;
                }
            }
            for &input in inputs {
                let known = component.known();
                self.links.spread(input, |graph, link, ways, found| {
                    follow(known, procedure, clause, graph, link, ways, found);
                });
                let usage = self.usage(known, procedure, clause, |member, to, kinship| {
                    handovers.push(Handover { from: input, member, to, kinship });
                });
                changed |= component.usages[member][input as usize].join(usage);
            }
        }
        changed
    }

    /// Hands origins on in one sweep, as a node is made after those that feed it.
    fn find_origins(&mut self, known: Known<'_>, procedure: &Procedure, clause: &FlatClause) {
        self.origins.clear();
        self.origins.resize(self.links.len(), Origin::default());
        let graph = &self.links.graph;
        for (index, atom) in (0..).zip(procedure.atoms(clause)) {
            for (position, node) in operand_nodes(graph, procedure, atom, index, Mode::Out) {
                self.origins[node as usize].join(origin_of(known, procedure, atom, position));
            }
        }
        let mut found = Vec::new();
        for &(from, link) in &self.links.all {
            let source = self.origins[from as usize];
            if source.is_empty() {
                continue;
            }
            follow(known, procedure, clause, graph, link, Kinship::SAME, &mut found);
            for (to, ways) in found.drain(..).filter(|(_, ways)| ways.meets(Kinship::DATA)) {
                let is_blurred =
                    ways.data() != Kinship::SAME && source.constants != Constants::None;
                let constants = if is_blurred { Constants::Several } else { source.constants };
                self.origins[to as usize].join(Origin { constants, ..source });
            }
        }
    }

    /// What the clause does with the input that was spread last.
    fn usage(
        &self,
        known: Known<'_>,
        procedure: &Procedure,
        clause: &FlatClause,
        mut hand_over: impl FnMut(usize, u32, Kinship),
    ) -> Usage {
        let mut usage = Usage::default();
        for (node, ways) in self.links.reached() {
            if let Some(output) = self.links.output(node, &procedure.modes) {
                usage.flows.push((output, ways));
            }
            for link in self.links.leaving(node) {
                let Link::Read { atom, operand } = link else { continue };
                let atom @ &Atom { op, .. } = &procedure.atoms(clause)[atom as usize];
                if let Op::Call(callee) = op
                    && let Some(member) = known.member(callee)
                {
                    hand_over(member, operand, ways);
                }
                let is_qualified =
                    self.links.qualified.as_ref().and_then(|it| it.callee(atom)).is_some();
                if ways.meets(Kinship::DATA) && is_qualified {
                    usage.consumed = true;
                } else if ways.meets(Kinship::DATA) {
                    note_read(known, op, operand, ways, &mut usage);
                }
            }
        }
        usage
    }
}

/// Adds the nodes that a link leads to.
fn follow(
    known: Known<'_>,
    procedure: &Procedure,
    clause: &FlatClause,
    graph: &FlowGraph,
    link: Link,
    ways: Kinship,
    found: &mut Vec<(NodeId, Kinship)>,
) {
    let (index, operand) = match link {
        Link::Flow(to, step) => return found.push((to, ways.then(step))),
        Link::Read { atom, operand } => (atom, operand),
    };
    let Op::Call(callee) = procedure.atoms(clause)[index as usize].op else { return };
    let (usages, nodes) = (known.of(callee), graph.operands(index));
    let Some(usage) = usages.get(operand as usize) else { return };
    let is_new_value = known.member(callee).is_some() && ways.is_update();
    for &(output, step) in &usage.flows {
        let is_last = is_new_value && step.meets(Kinship::SAME);
        let mark = if is_last { Kinship::LAST_VALUE } else { Kinship::NONE };
        if let Some(to) = nodes[output as usize] {
            found.push((to, ways.then(step).or(mark)));
        }
    }
    // The callee may bind the unbound parts of its inputs to anything that it looks at.
    if !usage.is_unused() || usage.uncertain {
        let parts = nodes[usages.len()..].iter().flatten();
        found.extend(parts.map(|&to| (to, ways.then(Kinship::UNSURE))));
    }
}

/// What an atom adds to one of its outputs.
fn origin_of(known: Known<'_>, procedure: &Procedure, atom: &Atom, position: u32) -> Origin {
    let (none, produced) = (Origin::default(), Origin { produced: true, ..Origin::default() });
    match atom.op {
        Op::BuildGround(term) => {
            let definition = &known.program().predicate(procedure.predicate).definition;
            let functor = definition.exprs[term as usize].functor();
            let one = (functor.arity == 0).then_some(Constants::One(functor));
            Origin { constants: one.unwrap_or(Constants::Several), ..none }
        }
        Op::Construct(of) if of.arity == 0 => Origin { constants: Constants::One(of), ..none },
        Op::Construct(_) => Origin { constructed: true, ..none },
        Op::External { callee, .. } if walks_list(callee) => {
            Origin { constructed: position == 0, ..none }
        }
        Op::Call(callee) => {
            known.of(callee).get(position as usize).map_or(produced, |it| it.origin)
        }
        Op::Assign | Op::Deconstruct(_) => none,
        _ => produced,
    }
}

/// Notes what one atom does with a value that holds data of the input.
fn note_read(known: Known<'_>, op: Op, operand: u32, ways: Kinship, usage: &mut Usage) {
    let (program, is_itself) = (known.program(), ways.meets(Kinship::SAME));
    match op {
        Op::Deconstruct(_) | Op::MatchGround(_) | Op::Test => usage.tested = true,
        Op::External { callee, .. } => {
            if is_itself && operand == 0 && calls_closure(program, callee) {
                usage.called = true;
            } else if !is_pure(program, callee) {
                usage.consumed = true;
            } else if !matches!(callee, Callee::Builtin(row) if row.get().is(Trait::Assigns)) {
                usage.tested = true;
            }
            usage.walked |= is_itself && operand == 0 && walks_list(callee);
        }
        Op::Call(callee) => {
            let Some(inner) = known.of(callee).get(operand as usize) else { return };
            usage.tested |= inner.tested;
            usage.called |= inner.called && is_itself;
            usage.consumed |= inner.consumed || inner.called && !is_itself;
            usage.uncertain |= inner.uncertain;
            if known.member(callee).is_none() {
                usage.walked |= is_itself && inner.is_walked();
                usage.part_walked |=
                    ways.meets(Kinship::AS_IS) && (inner.is_walked() || inner.part_walked);
            }
        }
        _ => {}
    }
}
