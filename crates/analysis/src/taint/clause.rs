//! A flat clause, seen from the program's graph.

use std::ops::Range;

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{
    Atom, Definition, FlatClause, Op, Place, ProcId, Procedure, Reason, Step, Var,
};

use super::graph::Node;
use super::shapes::Shapes;
use crate::dataflow::flow::FlowGraph;

/// One clause, whose nodes follow `base` in the program's graph.
pub(super) struct ClauseView<'a> {
    pub id: ProcId,
    pub procedure: &'a Procedure,
    pub definition: &'a Definition,
    pub clause: &'a FlatClause,
    pub flow: &'a FlowGraph,
    pub shapes: Shapes,
    /// First come the nodes of `flow`. If the clause reads an unbound variable, one for each
    /// variable follows.
    pub base: Node,
}

impl ClauseView<'_> {
    pub fn atoms(&self) -> &[Atom] {
        self.procedure.atoms(self.clause)
    }

    pub fn place(&self, atom: usize) -> Place {
        Place { file: self.clause.file, span: self.atoms()[atom].span }
    }

    /// Whether the procedure is approximate for that reason at an atom.
    pub fn is_approximate(&self, atom: usize, reason: Reason) -> bool {
        let (all, place) = (&self.procedure.approximations, self.place(atom));
        let start = |place: Place| (place.file, place.span.start());
        let first = all.partition_point(|one| start(one.place) < start(place));
        let mut here = all[first..].iter().take_while(|one| start(one.place) == start(place));
        here.any(|one| one.reason == reason)
    }

    pub fn is_catch(&self, atom: usize) -> bool {
        self.atoms()[atom].op == Op::Receive && self.definition.catches.contains(&self.place(atom))
    }

    /// Each atom that receives an exception, in order, with the atoms that may throw it: those of
    /// the first branch of its disjunction.
    pub fn catches(&self) -> Vec<(usize, Range<usize>)> {
        let (mut found, mut brackets, mut next) = (Vec::new(), Vec::new(), 0);
        for step in self.procedure.steps(self.clause) {
            match step {
                Step::Or | Step::If | Step::Not => brackets.push((next, None)),
                Step::Else => {
                    brackets.last_mut().into_iter().for_each(|(_, end)| _ = end.get_or_insert(next))
                }
                Step::End => _ = brackets.pop(),
                Step::Atom => {
                    if let Some(&(start, Some(end))) =
                        brackets.last().filter(|_| self.is_catch(next))
                    {
                        found.push((next, start..end));
                    }
                    next += 1;
                }
                Step::Cut | Step::Fail | Step::Then => {}
            }
        }
        found
    }

    pub fn point(&self, atom: usize) -> u32 {
        self.clause.first_point + atom as u32
    }

    /// The number of an atom's operands.
    pub fn width(&self, atom: usize) -> usize {
        self.atoms()[atom].operands.len as usize
    }

    pub fn variable(&self, atom: usize, position: usize) -> Var {
        self.procedure.operands(&self.atoms()[atom])[position].var()
    }

    /// The nodes of the variables that are read before they are bound, or that are never bound.
    pub fn holes(&self) -> impl Iterator<Item = Node> {
        let variables = self.procedure.variables(self.clause);
        (0..self.atoms().len()).flat_map(move |atom| {
            let is_hole = move |&(at, _): &(usize, Node)| {
                self.flow.operands(atom as u32)[at].is_none()
                    || variables[self.variable(atom, at).index()].open
            };
            self.operands(atom, Mode::In).filter(is_hole).map(|(_, node)| node)
        })
    }

    /// The nodes of the outputs that no atom binds.
    pub fn blank_outputs(&self) -> impl Iterator<Item = Node> {
        let (modes, nodes) = (&self.procedure.modes, &self.flow.nodes);
        let mut is_blank: Vec<bool> = modes.iter().map(|&mode| mode == Mode::Out).collect();
        let bindings = nodes[modes.len()..].iter().filter_map(|node| node.argument);
        bindings.for_each(|position| is_blank[position as usize] = false);
        (self.base..).zip(is_blank).filter_map(|(node, is_blank)| is_blank.then_some(node))
    }

    pub fn reads_unbound(&self) -> bool {
        (0..self.atoms().len()).any(|atom| self.flow.operands(atom as u32).contains(&None))
    }

    pub fn operand(&self, atom: usize, position: usize) -> (Node, Mode) {
        let operand = self.procedure.operands(&self.atoms()[atom])[position];
        let node = self.flow.operands(atom as u32)[position].unwrap_or_else(|| {
            let is_argument = operand.var().index() < self.procedure.modes.len();
            operand.var().0 + if is_argument { 0 } else { self.flow.nodes.len() as u32 }
        });
        (self.base + node, operand.mode())
    }

    /// The positions and nodes of an atom's operands that have that mode.
    pub fn operands(&self, atom: usize, mode: Mode) -> impl Iterator<Item = (usize, Node)> {
        (0..self.width(atom)).filter_map(move |position| {
            let (node, own) = self.operand(atom, position);
            (own == mode).then_some((position, node))
        })
    }
}
