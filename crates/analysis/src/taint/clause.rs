//! A flat clause, seen from the program's graph.

use hornflow_ir::Mode;
use hornflow_ir::internal::{Atom, FlatClause, ProcId, Procedure};

use super::graph::Node;
use crate::flow::FlowGraph;

/// One clause, whose nodes follow `base` in the program's graph.
pub(super) struct ClauseView<'a> {
    pub id: ProcId,
    pub procedure: &'a Procedure,
    pub clause: &'a FlatClause,
    pub flow: &'a FlowGraph,
    pub base: Node,
}

impl ClauseView<'_> {
    pub fn atoms(&self) -> &[Atom] {
        self.procedure.atoms(self.clause)
    }

    pub fn point(&self, atom: usize) -> u32 {
        self.clause.first_point + atom as u32
    }

    pub fn operand(&self, atom: usize, position: usize) -> Option<(Node, Mode)> {
        let node = (*self.flow.operands(atom as u32).get(position)?)?;
        Some((self.base + node, self.procedure.operands(&self.atoms()[atom])[position].mode()))
    }

    /// The positions and nodes of an atom's operands that have that mode.
    pub fn operands(&self, atom: usize, mode: Mode) -> impl Iterator<Item = (usize, Node)> {
        (0..self.atoms()[atom].operands.len as usize).filter_map(move |position| {
            let (node, own) = self.operand(atom, position)?;
            (own == mode).then_some((position, node))
        })
    }
}
