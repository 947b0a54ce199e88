//! A flat clause, seen from the program's graph.

use std::ops::Range;

use hornflow_ir::internal::model::{Atom, FlatClause, Op, ProcId, Procedure, Step, Var};
use hornflow_ir::{Mode, Program};

use super::graph::Node;
use crate::dataflow::flow::FlowGraph;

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

    /// Each atom that receives an exception, in order, with the atoms that may throw it: those of
    /// the first branch of its disjunction.
    pub fn catches(&self, program: &Program) -> Vec<(usize, Range<usize>)> {
        let text = program.project.file(self.clause.file).source.text();
        // A lambda's inputs are received too.
        let is_catch = |atom: &Atom| {
            let (before, own) = text.split_at(atom.span.start() as usize);
            let before = before.trim_end_matches(|c: char| c.is_whitespace() || c == '(');
            own.starts_with("catch")
                || own.starts_with("on_exception")
                || before.ends_with("catch")
                || before.ends_with("catch_any")
        };
        let (mut found, mut brackets, mut next) = (Vec::new(), Vec::new(), 0);
        for step in self.procedure.steps(self.clause) {
            match step {
                Step::Or | Step::If | Step::Not => brackets.push((next, None)),
                Step::Else => {
                    brackets.last_mut().into_iter().for_each(|(_, end)| _ = end.get_or_insert(next))
                }
                Step::End => _ = brackets.pop(),
                Step::Atom => {
                    let atom = &self.atoms()[next];
                    if let Some(&(start, Some(end))) =
                        brackets.last().filter(|_| atom.op == Op::Receive && is_catch(atom))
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

    pub fn variable(&self, atom: usize, position: usize) -> Var {
        self.procedure.operands(&self.atoms()[atom])[position].var()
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
