//! The flow graph of one clause: the paper's atomic analysis 𝔸, joined over the body.
//!
//! Each binding of a variable is a node of its own, and the bindings made in the branches of a
//! disjunction meet in a merge node. A path therefore enters at most one branch of a disjunction,
//! and the paths are exactly those of the clauses that multiplying out would give.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{
    FlatClause, Link, LinkSource, Op, Operand, ProcId, Procedure, Step, Var, VariableInfo,
};

/// An index into [`FlowGraph::nodes`]. Node `i` belongs to argument `i`: for an input, it is the
/// value that the caller gives.
pub type NodeId = u32;

/// One value in a clause.
#[derive(Clone, Copy, Debug)]
pub struct FlowNode {
    /// None for a store, and for the two junctions inside a call with several inputs and outputs.
    pub variable: Option<Var>,
    /// The argument whose value the caller sees here. An output may have many nodes.
    pub argument: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct FlowEdge {
    pub from: NodeId,
    pub to: NodeId,
    pub label: FlowLabel,
}

/// The points on an edge. Atoms are counted from 0 within the clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlowLabel {
    /// None: the same value goes on, into a merge node or through a junction.
    Merge,
    /// The atom's own point. For a call this is the ψ edge from its inputs to its outputs.
    Atom(u32),
    /// Those of one of the callee's interactions, given by its index.
    Callee { atom: u32, interaction: u32 },
}

/// How values flow through one clause. Build clause after clause in one graph to reuse its memory.
#[derive(Debug, Default)]
pub struct FlowGraph {
    pub nodes: Vec<FlowNode>,
    /// In the order of execution.
    pub edges: Vec<FlowEdge>,
    /// The node of each operand, atom after atom, and where each atom's operands end.
    operands: Vec<Option<NodeId>>,
    operand_ends: Vec<u32>,
    variables: Vec<VariableState>,
    /// Bindings to undo when a branch ends, each with the node that it replaced.
    trail: Vec<(Var, Option<NodeId>)>,
    /// Bindings made by the finished branches of the open disjunctions.
    exits: Vec<(Var, NodeId)>,
    brackets: Vec<Bracket>,
    negations: u32,
}

#[derive(Clone, Copy, Debug)]
struct VariableState {
    node: Option<NodeId>,
    /// The number of atoms up to and including its last one.
    used_until: u32,
    open: bool,
}

#[derive(Clone, Copy, Debug)]
struct Bracket {
    trail: usize,
    exits: usize,
    is_negation: bool,
}

impl FlowGraph {
    /// Makes this the graph of `clause`. `interactions` lists the ends of a callee's interactions.
    pub fn build<I: Iterator<Item = (usize, usize)>>(
        &mut self,
        procedure: &Procedure,
        clause: &FlatClause,
        interactions: impl Fn(ProcId) -> I,
    ) {
        self.start(procedure, clause, &[]);
        self.add_body(procedure, clause, interactions);
    }

    /// As [`Self::build`], with the clause's links and without the edges of its dead branches. A
    /// link's edges have the labels of its atoms, and may end at any node.
    pub fn build_linked<I: Iterator<Item = (usize, usize)>>(
        &mut self,
        procedure: &Procedure,
        clause: &FlatClause,
        interactions: impl Fn(ProcId) -> I,
    ) {
        let (links, first) = (procedure.links(clause), clause.atoms.start);
        self.start(procedure, clause, links);
        self.add_body(procedure, clause, interactions);
        for link in links {
            let via = link.via - first;
            let from = match link.source {
                LinkSource::Argument(position) => Some(position),
                LinkSource::Operand { atom, position } => {
                    let (atom, mut from) =
                        (atom - first, self.operands(atom - first)[position as usize]);
                    if via != atom {
                        let store =
                            Some(self.add_node(FlowNode { variable: None, argument: None }));
                        self.link(
                            std::mem::replace(&mut from, store),
                            store,
                            FlowLabel::Atom(atom),
                        );
                    }
                    from
                }
            };
            self.link(from, self.variables[link.target.index()].node, FlowLabel::Atom(via));
        }
        if !procedure.dead.is_empty() {
            self.edges.retain(|edge| match edge.label {
                FlowLabel::Atom(atom) | FlowLabel::Callee { atom, .. } => {
                    !procedure.is_dead(first + atom)
                }
                FlowLabel::Merge => true,
            });
        }
    }

    fn add_body<I: Iterator<Item = (usize, usize)>>(
        &mut self,
        procedure: &Procedure,
        clause: &FlatClause,
        interactions: impl Fn(ProcId) -> I,
    ) {
        let (modes, atoms) = (&procedure.modes[..], procedure.atoms(clause));
        for &step in procedure.steps(clause) {
            match step {
                Step::Atom => {
                    let index = self.operand_ends.len() as u32;
                    let atom = &atoms[index as usize];
                    self.add_atom(index, procedure.operands(atom), modes);
                    if let Op::Call(callee) = atom.op {
                        self.add_callee(index, interactions(callee));
                    }
                }
                Step::Or | Step::If | Step::Not => self.open_bracket(step == Step::Not),
                Step::Else => self.end_branch(),
                Step::End => self.close_bracket(modes.len()),
                Step::Cut | Step::Fail | Step::Then => {}
            }
        }
    }

    /// The node that each operand of an atom reads or binds. There is none for a read of an unbound
    /// variable, or for a binding of an input argument.
    #[inline]
    pub fn operands(&self, atom: u32) -> &[Option<NodeId>] {
        let start = if atom == 0 { 0 } else { self.operand_ends[atom as usize - 1] };
        &self.operands[start as usize..self.operand_ends[atom as usize] as usize]
    }

    /// The target of a link has one node for all its values, as an open variable has.
    fn start(&mut self, procedure: &Procedure, clause: &FlatClause, links: &[Link]) {
        self.nodes.clear();
        self.edges.clear();
        self.operands.clear();
        self.operand_ends.clear();
        self.variables.clear();
        self.trail.clear();
        let modes = &procedure.modes;
        let unbound =
            |info: &VariableInfo| VariableState { node: None, used_until: 0, open: info.open };
        self.variables.extend(procedure.variables(clause).iter().map(unbound));
        links.iter().for_each(|link| self.variables[link.target.index()].open = true);
        for index in 0..self.variables.len() {
            let (mode, open) = (modes.get(index), self.variables[index].open);
            self.variables[index].node = (mode.is_some() || open)
                .then(|| self.add_binding(Var::new(index), modes.len()))
                .filter(|_| mode == Some(&Mode::In) || open);
        }
        let has_brackets = clause.steps.len > clause.atoms.len + 1;
        for (atom, count) in procedure.atoms(clause).iter().zip(1..).take_while(|_| has_brackets) {
            for operand in procedure.operands(atom) {
                self.variables[operand.var().index()].used_until = count;
            }
        }
    }

    fn add_node(&mut self, node: FlowNode) -> NodeId {
        self.nodes.push(node);
        self.nodes.len() as NodeId - 1
    }

    fn add_binding(&mut self, variable: Var, arity: usize) -> NodeId {
        let argument = (variable.index() < arity && self.negations == 0).then_some(variable.0);
        self.add_node(FlowNode { variable: Some(variable), argument })
    }

    #[inline]
    fn add_edge(&mut self, from: NodeId, to: NodeId, label: FlowLabel) {
        if from != to {
            self.edges.push(FlowEdge { from, to, label });
        }
    }

    /// Gives `variable` a new node, which also holds the value that it may have had.
    #[inline(always)]
    fn rebind(&mut self, variable: Var, arity: usize) -> NodeId {
        let node = self.add_binding(variable, arity);
        let before = self.variables[variable.index()].node.replace(node);
        if let Some(before) = before {
            self.add_edge(before, node, FlowLabel::Merge);
        }
        if !self.brackets.is_empty() {
            self.trail.push((variable, before));
        }
        node
    }

    fn bind(&mut self, variable: Var, modes: &[Mode]) -> Option<NodeId> {
        let state = self.variables[variable.index()];
        if modes.get(variable.index()) == Some(&Mode::In) {
            None
        } else if state.open && self.negations == 0 {
            state.node
        } else {
            Some(self.rebind(variable, modes.len()))
        }
    }

    /// Adds the edges from every input of an atom to every output.
    #[inline(always)]
    fn add_atom(&mut self, atom: u32, operands: &[Operand], modes: &[Mode]) {
        let first = self.operands.len();
        let places =
            |mode| (first..).zip(operands).filter(move |(_, operand)| operand.mode() == mode);
        let values = operands.iter().map(|operand| self.variables[operand.var().index()].node);
        self.operands.extend(values);
        self.operand_ends.push(self.operands.len() as u32);

        let inputs = places(Mode::In).count();
        if inputs == operands.len() {
            return;
        }
        let junctions = (inputs > 1 && operands.len() - inputs > 1)
            .then(|| [(); 2].map(|()| self.add_node(FlowNode { variable: None, argument: None })));
        for (place, operand) in places(Mode::Out) {
            self.operands[place] = self.bind(operand.var(), modes);
        }
        let Some([entry, exit]) = junctions else {
            // One side has at most one operand, so these loops are linear together.
            let (few, many) =
                if inputs > 1 { (Mode::Out, Mode::In) } else { (Mode::In, Mode::Out) };
            for (one, _) in places(few) {
                for (other, _) in places(many) {
                    let (input, output) = if few == Mode::In { (one, other) } else { (other, one) };
                    self.link(self.operands[input], self.operands[output], FlowLabel::Atom(atom));
                }
            }
            return;
        };
        for (input, _) in places(Mode::In) {
            self.link(self.operands[input], Some(entry), FlowLabel::Merge);
        }
        self.add_edge(entry, exit, FlowLabel::Atom(atom));
        for (output, _) in places(Mode::Out) {
            self.link(Some(exit), self.operands[output], FlowLabel::Merge);
        }
    }

    /// Adds the callee's profile, renamed to the operands of the call.
    fn add_callee(&mut self, atom: u32, interactions: impl Iterator<Item = (usize, usize)>) {
        let first = self.operands.len() - self.operands(atom).len();
        for ((from, to), interaction) in interactions.zip(0..) {
            let label = FlowLabel::Callee { atom, interaction };
            self.link(self.operands[first + from], self.operands[first + to], label);
        }
    }

    #[inline]
    fn link(&mut self, from: Option<NodeId>, to: Option<NodeId>, label: FlowLabel) {
        if let (Some(from), Some(to)) = (from, to) {
            self.add_edge(from, to, label);
        }
    }

    fn open_bracket(&mut self, is_negation: bool) {
        self.negations += u32::from(is_negation);
        self.brackets.push(Bracket {
            trail: self.trail.len(),
            exits: self.exits.len(),
            is_negation,
        });
    }

    /// Undoes the bindings of the current branch, and keeps them for the merge.
    fn end_branch(&mut self) {
        let Some(bracket) = self.brackets.last() else { return };
        for (variable, before) in self.trail.drain(bracket.trail..).rev() {
            let node = std::mem::replace(&mut self.variables[variable.index()].node, before);
            self.exits.extend(node.map(|node| (variable, node)));
        }
    }

    /// Ends a negation, or merges what the branches of a disjunction bound and a later atom uses.
    fn close_bracket(&mut self, arity: usize) {
        self.end_branch();
        let Some(bracket) = self.brackets.pop() else { return };
        self.negations -= u32::from(bracket.is_negation);
        let (first_merge, atoms_done) =
            (self.nodes.len() as NodeId, self.operand_ends.len() as u32);
        for index in bracket.exits..self.exits.len() {
            let (variable, exit) = self.exits[index];
            let state = self.variables[variable.index()];
            if !bracket.is_negation && state.used_until > atoms_done {
                let known = state.node.filter(|&node| node >= first_merge);
                let merge = known.unwrap_or_else(|| self.rebind(variable, arity));
                self.add_edge(exit, merge, FlowLabel::Merge);
            }
        }
        self.exits.truncate(bracket.exits);
    }
}
