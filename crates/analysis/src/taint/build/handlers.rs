//! Where what an atom throws or prints goes.

use std::ops::Range;

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Atom, Callee, Op};

use super::Builder;
use crate::taint::clause::ClauseView;
use crate::taint::graph::{EdgeKind, Node};
use crate::taint::parts::Transfer;

#[derive(Clone, Copy)]
pub(super) struct Handler {
    /// The node of a `catch`, or the procedure's.
    pub thrown: Node,
    /// The node of a `with_output_to`, or the procedure's.
    pub printed: Node,
}

/// The handler of each atom of a clause.
pub(super) struct Handlers(Vec<Handler>);

/// Whether an atom runs a goal and keeps what it prints.
pub(super) fn captures(atom: &Atom) -> bool {
    let Op::External { callee: Callee::Builtin(id), .. } = atom.op else { return false };
    id.get().is(Trait::Captures) && id.get().usages.iter().any(|usage| usage.is_run())
}

impl Handlers {
    pub fn new(builder: &mut Builder<'_>, view: &ClauseView<'_>) -> Handlers {
        let thrown = builder.door(view.id, view.procedure.modes.len());
        let mut handlers =
            Handlers(vec![Handler { thrown, printed: thrown + 1 }; view.atoms().len()]);
        if !view.definition.catches.is_empty() {
            handlers.add_catches(builder, view);
        }
        if builder.captures {
            handlers.add_captures(builder, view);
        }
        handlers
    }

    pub fn at(&self, atom: usize) -> Handler {
        self.0[atom]
    }

    fn add_catches(&mut self, builder: &mut Builder<'_>, view: &ClauseView<'_>) {
        let mut open: Vec<(Range<usize>, Node)> = Vec::new();
        let mut catches = view.catches();
        for (index, Handler { thrown, .. }) in self.0.iter_mut().enumerate().rev() {
            while open.pop_if(|(guarded, _)| index < guarded.start).is_some() {}
            let around = open.iter().rev().find(|(guarded, _)| guarded.contains(&index));
            *thrown = around.map_or(*thrown, |&(_, node)| node);
            if let Some((_, guarded)) = catches.pop_if(|(receive, _)| *receive == index) {
                let (handler, point) = (builder.junction(), view.point(index));
                // What one handler does not match goes to the next of the same goal, or outwards.
                let next = open.last().filter(|(other, _)| *other == guarded);
                builder.graph.add_edge(
                    handler,
                    next.map_or(*thrown, |&(_, node)| node),
                    EdgeKind::Silent,
                    point,
                );
                for (_, ball) in view.operands(index, Mode::Out) {
                    builder.graph.add_edge(handler, ball, EdgeKind::Catch, point);
                }
                open.push((guarded, handler));
            }
        }
    }

    /// The atoms of a captured goal come before the call that captures it, and stand inside it.
    fn add_captures(&mut self, builder: &mut Builder<'_>, view: &ClauseView<'_>) {
        let mut open = Vec::new();
        for (index, atom) in view.atoms().iter().enumerate().rev() {
            while open
                .pop_if(|&mut (call, _): &mut (usize, Node)| {
                    !view.atoms()[call].span.contains(atom.span)
                })
                .is_some()
            {}
            self.0[index].printed = open.last().map_or(self.0[index].printed, |&(_, text)| text);
            if captures(atom) {
                let text = builder.junction();
                for (_, output) in view.operands(index, Mode::Out) {
                    builder
                        .graph
                        .add_edge(text, output, EdgeKind::Atom, view.point(index))
                        .moving(Transfer::Spread);
                }
                open.push((index, text));
            }
        }
    }
}
