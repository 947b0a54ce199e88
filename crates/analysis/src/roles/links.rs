//! How the values of one clause stem from each other.

use std::rc::Rc;

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Atom, Callee, FlatClause, GoalKind, Op, ProcId, Procedure};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Span;

use super::kinship::Kinship;
use super::purity::{is_pure, walks_list};
use super::qualified::QualifiedCalls;
use crate::dataflow::flow::{FlowGraph, FlowLabel, NodeId};

#[derive(Clone, Copy)]
pub(super) enum Link {
    Flow(NodeId, Kinship),
    /// An atom reads the value. What a call of a procedure passes on is looked up when it is needed.
    Read {
        atom: u32,
        operand: u32,
    },
}

/// Keeps its memory from one clause to the next.
#[derive(Default)]
pub(super) struct Links {
    pub graph: FlowGraph,
    /// Each with the node that it leaves. [`Links::finish`] sorts them by that.
    pub all: Vec<(NodeId, Link)>,
    /// The nodes of the graph, and then those that [`Links::junction`] gave.
    nodes: u32,
    starts: Vec<u32>,
    /// Where the procedure's meta-predicates are handed closures, sorted.
    closures: Vec<Span>,
    pub qualified: Option<Rc<QualifiedCalls>>,
    kinships: Vec<Kinship>,
    reached: Vec<NodeId>,
    work: Vec<NodeId>,
}

impl Links {
    /// Comes before the clauses of each procedure.
    pub fn enter(&mut self, program: &Program, procedure: &Procedure) {
        let definition = &program.predicate(procedure.predicate).definition;
        let closures =
            definition.goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Closure { .. }));
        self.closures.clear();
        self.closures.extend(closures.map(|goal| definition.goals(goal.children)[0].span));
        self.closures.sort_unstable();
        self.qualified = QualifiedCalls::of(program, procedure).map(Rc::new);
    }

    /// Links all but the calls of procedures. Of those, `sideways` gives the interactions that do
    /// not go from an input to an output.
    pub fn start<I: Iterator<Item = (usize, usize)>>(
        &mut self,
        program: &Program,
        procedure: &Procedure,
        clause: &FlatClause,
        sideways: impl Fn(ProcId) -> I,
    ) {
        self.graph.build(procedure, clause, sideways);
        self.nodes = self.graph.nodes.len() as u32;
        self.all.clear();
        let atoms = procedure.atoms(clause);
        let mut is_constant = vec![false; procedure.variables(clause).len()];
        let mut ways = Vec::with_capacity(atoms.len());
        for (index, atom) in (0..).zip(atoms) {
            let operands = procedure.operands(atom);
            if matches!(atom.op, Op::BuildGround(_) | Op::Construct(_)) && operands.len() == 1 {
                is_constant[operands[0].var().index()] = true;
            }
            ways.push(self.way_through(program, procedure, atom, &is_constant));
            for (operand, node) in operand_nodes(&self.graph, procedure, atom, index, Mode::In) {
                self.all.push((node, Link::Read { atom: index, operand }));
            }
        }
        for edge in &self.graph.edges {
            let way = match edge.label {
                FlowLabel::Atom(atom) => ways[atom as usize],
                FlowLabel::Merge => Kinship::SAME,
                _ => Kinship::UNSURE,
            };
            if way != Kinship::NONE {
                self.all.push((edge.from, Link::Flow(edge.to, way)));
            }
        }
    }

    /// How the outputs of an atom stem from its inputs.
    fn way_through(
        &self,
        program: &Program,
        procedure: &Procedure,
        atom: &Atom,
        is_constant: &[bool],
    ) -> Kinship {
        let operands = procedure.operands(atom);
        match atom.op {
            Op::Call(_) => Kinship::NONE,
            Op::Assign if self.is_guess(atom) => Kinship::UNSURE,
            Op::Assign => Kinship::SAME,
            Op::Deconstruct(_) => Kinship::PART,
            Op::Construct(_) => Kinship::HOLDS,
            Op::External { callee, .. } if walks_list(callee) && operands.len() == 2 => {
                if operands[0].mode() == Mode::In { Kinship::PART } else { Kinship::HOLDS }
            }
            Op::External { callee, .. } if computes(program, callee) => {
                let with = |mode| operands.iter().filter(move |operand| operand.mode() == mode);
                let inputs = with(Mode::In).filter(|operand| !is_constant[operand.var().index()]);
                // With several of each, the table does not say which input gives which output.
                let is_clear = inputs.count() < 2 || with(Mode::Out).count() < 2;
                if is_clear { Kinship::COMPUTED } else { Kinship::UNSURE }
            }
            _ => Kinship::UNSURE,
        }
    }

    /// Whether an assignment only says that a meta-predicate may hand a value to its closure.
    pub fn is_guess(&self, atom: &Atom) -> bool {
        self.closures.binary_search(&atom.span).is_ok()
    }

    /// A new node that stands for no value.
    pub fn junction(&mut self) -> NodeId {
        self.nodes += 1;
        self.nodes - 1
    }

    /// Comes after the last link is added.
    pub fn finish(&mut self) {
        self.all.sort_by_key(|link| link.0);
        self.starts.clear();
        for (index, link) in (0..).zip(&self.all) {
            self.starts.resize(link.0 as usize + 1, index);
        }
        self.starts.resize(self.nodes as usize + 1, self.all.len() as u32);
        self.reached.clear();
        self.kinships.clear();
        self.kinships.resize(self.nodes as usize, Kinship::NONE);
    }

    pub fn len(&self) -> usize {
        self.nodes as usize
    }

    /// The output that a node is a value of.
    pub fn output(&self, node: NodeId, modes: &[Mode]) -> Option<u32> {
        let argument = self.graph.nodes.get(node as usize)?.argument;
        argument.filter(|&at| modes[at as usize] == Mode::Out)
    }

    pub fn leaving(&self, node: NodeId) -> impl Iterator<Item = Link> {
        let (start, end) = (self.starts[node as usize], self.starts[node as usize + 1]);
        self.all[start as usize..end as usize].iter().map(|link| link.1)
    }

    /// Finds how every node stems from `input`. `follow` is given a link and the kinship of the node
    /// that it leaves, and adds each node that it leads to, with that node's kinship.
    pub fn spread(
        &mut self,
        input: NodeId,
        follow: impl Fn(&FlowGraph, Link, Kinship, &mut Vec<(NodeId, Kinship)>),
    ) {
        self.reached.drain(..).for_each(|node| self.kinships[node as usize] = Kinship::NONE);
        let mut found = vec![(input, Kinship::SAME)];
        loop {
            for (node, ways) in found.drain(..) {
                let before = self.kinships[node as usize];
                if before.or(ways) != before {
                    self.kinships[node as usize] = before.or(ways);
                    if self.starts[node as usize] < self.starts[node as usize + 1] {
                        self.work.push(node);
                    }
                    if before == Kinship::NONE {
                        self.reached.push(node);
                    }
                }
            }
            let Some(node) = self.work.pop() else { break };
            let ways = self.kinships[node as usize];
            self.leaving(node).for_each(|link| follow(&self.graph, link, ways, &mut found));
        }
        self.reached.sort_unstable();
    }

    /// What the last [`Links::spread`] found.
    pub fn reached(&self) -> impl Iterator<Item = (NodeId, Kinship)> {
        self.reached.iter().map(|&node| (node, self.kinships[node as usize]))
    }
}

/// The position and the node of each operand that an atom reads, or of each that it binds.
pub(super) fn operand_nodes<'a>(
    graph: &'a FlowGraph,
    procedure: &'a Procedure,
    atom: &Atom,
    index: u32,
    mode: Mode,
) -> impl Iterator<Item = (u32, NodeId)> + use<'a> {
    let all = (0..).zip(procedure.operands(atom).iter().zip(graph.operands(index)));
    all.filter(move |(_, (operand, _))| operand.mode() == mode)
        .filter_map(|(position, (_, node))| Some((position, (*node)?)))
}

/// Whether the outputs of a call are a function of its inputs. Those of a stored fact are not.
fn computes(program: &Program, callee: Callee) -> bool {
    match callee {
        Callee::Builtin(row)
            if row.get().is(Trait::Captures) || row.get().usages.contains(&Usage::Format) =>
        {
            true
        }
        Callee::Defined(id) if program.predicate(id).dynamic => false,
        _ => is_pure(program, callee),
    }
}
