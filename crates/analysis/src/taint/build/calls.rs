//! The edges and ports of calls.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::model::{Callee, Op, ProcId, Reason};

use super::{Builder, Call, port_of};
use crate::roles::calls_closure;
use crate::taint::Endpoint;
use crate::taint::graph::{Concern, Doubt, EdgeKind, Exit, Port};
use crate::taint::parts::Transfer;

impl Builder<'_> {
    /// Joins those operands to the callee that have its modes.
    pub(super) fn add_call(&mut self, call: &Call<'_>, callee: ProcId) {
        let (modes, point) = (&self.program.procedures().get(callee).modes, call.point());
        let doubt =
            call.view.is_approximate(call.index, Reason::Overloaded).then_some(Doubt::Overloaded);
        for (position, &mode) in
            modes.iter().enumerate().filter(|&(at, &mode)| call.operand(at).1 == mode)
        {
            let (node, door) = (call.operand(position).0, self.door(callee, position));
            let edge = match mode {
                Mode::In => self.graph.add_edge(node, door, EdgeKind::Call, point),
                Mode::Out => {
                    self.graph.add_edge(door, node, EdgeKind::Return(Exit::Argument), point)
                }
            };
            edge.at(position).doubting(doubt);
            doubt.into_iter().for_each(|doubt| self.graph.add_leak(node, point, doubt));
        }
        let thrown = self.door(callee, modes.len());
        self.graph.add_edge(thrown, call.handler.thrown, EdgeKind::Return(Exit::Exception), point);
        if self.captures {
            self.graph.add_edge(
                thrown + 1,
                call.handler.printed,
                EdgeKind::Return(Exit::Printed),
                point,
            );
        }
    }

    /// A callee may bind the unbound parts of an input to anything that it is given.
    pub(super) fn add_partial_bindings(&mut self, call: &Call<'_>) {
        for (part, _) in call.parts() {
            for (input, _) in call.operands(Mode::In) {
                self.pass(
                    call.view,
                    call.index,
                    [input, part],
                    Transfer::Spread,
                    Some(Doubt::Partial),
                );
            }
        }
    }

    pub(super) fn add_call_ports(&mut self, call: &Call<'_>) {
        let (program, query) = (self.program, self.query);
        let has_source = matches!(call.view.atoms()[call.index].op, Op::Call(_));
        let usage = |position| match call.callee {
            Callee::Builtin(id) => id.get().usage(position),
            _ if position == 0 && calls_closure(program, call.callee) => Usage::Goal(0),
            _ => Usage::Data,
        };
        // The atom that takes an element for `maplist` has fewer operands than its row.
        let is_called = |endpoint: &Endpoint| {
            endpoint.target.is_called(program, call.callee, call.arity)
                && endpoint.position < call.view.width(call.index)
        };
        for (index, source) in
            query.sources.iter().enumerate().filter(|(_, source)| is_called(source))
        {
            let (node, mode) = call.operand(source.position);
            if usage(source.position) == Usage::Callback && self.add_callback_ports(call, index) {
                continue;
            }
            if mode == Mode::In {
                self.aliases.tested_sources.push((index, call.port(node)));
                self.graph.sources[index].extend(call.parts().map(|(_, node)| call.port(node)));
            }
            self.graph.sources[index].extend((!has_source).then(|| call.port(node)));
        }
        for (sink, ports) in
            query.sinks.iter().zip(&mut self.graph.sinks).filter(|(sink, _)| is_called(sink))
        {
            let (node, mode) = call.operand(sink.position);
            let concern =
                if usage(sink.position).is_run() { Concern::Goal } else { Concern::Anywhere };
            ports.extend(
                (!has_source || mode == Mode::In).then(|| Port { concern, ..call.port(node) }),
            );
        }
    }

    /// A source at a callback is what the callback is called with: one more argument, and its own
    /// if they are variables. False if the callback is not written out.
    fn add_callback_ports(&mut self, call: &Call<'_>, source: usize) -> bool {
        let position = self.query.sources[source].position;
        let Some((name, args)) = call.view.built(call.index, position) else { return false };
        for id in self.named(call.view.procedure.predicate, name, args.len() as u32 + 1) {
            for procedure in self.program.procedures().of(id) {
                let given = (0..=args.len()).filter(|&at| args.get(at).is_none_or(Option::is_some));
                let ports: Vec<_> =
                    given.map(|at| port_of(self.program, id, self.door(procedure, at))).collect();
                self.graph.sources[source].extend(ports);
            }
        }
        true
    }
}
