//! Joins the flow graphs of all clauses into one [`ValueGraph`].

use std::ops::Range;

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Atom, Callee, Op, Place, ProcId, Procedure, Reason};
use hornflow_ir::{Language, Mode, Program};

use super::Endpoint;
use super::clause::ClauseView;
use super::graph::{Doubt, EdgeKind, Leak, Node, Port, ValueGraph};
use super::store::Stores;
use crate::dataflow::flow::{FlowGraph, FlowLabel};
use crate::roles::calls_closure;

pub(super) fn build(program: &Program, sources: &[Endpoint], sinks: &[Endpoint]) -> ValueGraph {
    let flat = program.procedures();
    let mut graph = ValueGraph::default();
    (graph.sources, graph.sinks) = (vec![Vec::new(); sources.len()], vec![Vec::new(); sinks.len()]);
    let doors = flat.list.iter().map(|procedure| {
        let first = graph.add_node(None);
        procedure.modes.iter().for_each(|_| _ = graph.add_node(None));
        first
    });
    let doors = doors.collect();
    let mut builder =
        Builder { program, sources, sinks, doors, graph, stores: Stores::new(program) };
    let mut flow = FlowGraph::default();
    for (id, procedure) in (0..).map(ProcId).zip(&flat.list) {
        builder.add_ports_of(id, procedure);
        // A ground fact passes no data on.
        let is_inert = |atom: &Atom| matches!(atom.op, Op::MatchGround(_) | Op::BuildGround(_));
        for clause in
            procedure.clauses.iter().filter(|clause| !procedure.atoms(clause).iter().all(is_inert))
        {
            flow.build(procedure, clause, |_| std::iter::empty());
            let base = builder.graph.names.len() as Node;
            builder.add_clause(&ClauseView { id, procedure, clause, flow: &flow, base });
        }
    }
    let Builder { mut graph, stores, .. } = builder;
    for (endpoints, ports) in [(sources, &mut graph.sources), (sinks, &mut graph.sinks)] {
        for (endpoint, ports) in endpoints.iter().zip(ports) {
            ports.extend(endpoint.defined().and_then(|id| {
                let node = stores.argument_of(program, id, endpoint.position)?;
                Some(Port { node, place: program.predicate(id).place })
            }));
        }
    }
    graph.index();
    graph
}

struct Builder<'a> {
    program: &'a Program,
    sources: &'a [Endpoint],
    sinks: &'a [Endpoint],
    /// Each procedure's first node: one for each argument, then one for what it throws.
    doors: Vec<Node>,
    graph: ValueGraph,
    stores: Stores,
}

impl Builder<'_> {
    fn door(&self, id: ProcId, position: usize) -> Node {
        self.doors[id.index()] + position as Node
    }

    /// An input is a sink at each call instead, so that calls can be told apart.
    fn add_ports_of(&mut self, id: ProcId, procedure: &Procedure) {
        let place = self.program.predicate(procedure.predicate).place;
        let is_own =
            |(_, endpoint): &(usize, &Endpoint)| endpoint.defined() == Some(procedure.predicate);
        for (index, source) in self.sources.iter().enumerate().filter(is_own) {
            let node = self.door(id, source.position);
            self.graph.sources[index].push(Port { node, place });
        }
        for (index, sink) in self.sinks.iter().enumerate().filter(is_own) {
            let node = self.door(id, sink.position);
            if procedure.modes[sink.position] == Mode::Out {
                self.graph.sinks[index].push(Port { node, place });
            }
        }
    }

    fn add_clause(&mut self, view: &ClauseView<'_>) {
        self.add_values(view);
        self.add_inner_edges(view);
        let handlers = self.add_handlers(view);
        self.stores.start_clause();
        for (index, atom) in view.atoms().iter().enumerate() {
            match atom.op {
                Op::Call(callee) => {
                    let procedure = self.program.procedures().get(callee);
                    let arity = procedure.modes.len() as u32;
                    self.add_call(view, index, callee, handlers[index]);
                    self.add_partial_bindings(view, index, arity as usize);
                    self.add_call_ports(view, index, Callee::Defined(procedure.predicate), arity);
                }
                Op::External { callee, arity } => {
                    self.add_external(view, index, callee, handlers[index]);
                    self.stores.connect(self.program, &mut self.graph, view, index, callee, arity);
                    self.add_call_ports(view, index, callee, arity);
                }
                _ => {}
            }
        }
    }

    /// Adds the clause's nodes, and joins those of its arguments to the procedure's.
    fn add_values(&mut self, view: &ClauseView<'_>) {
        let (variables, point) = (view.procedure.variables(view.clause), view.clause.first_point);
        let predicate = self.program.predicate(view.procedure.predicate);
        for (index, own) in view.flow.nodes.iter().enumerate() {
            let node = self
                .graph
                .add_node(own.variable.and_then(|variable| variables[variable.index()].name));
            let Some(position) = own.argument.map(|position| position as usize) else { continue };
            let door = self.door(view.id, position);
            if view.procedure.modes[position] == Mode::In {
                self.graph.add_edge(door, node, EdgeKind::Enter, point).position = index as u32;
                continue;
            }
            self.graph.add_edge(node, door, EdgeKind::Silent, point);
            for (source, ports) in self.sources.iter().zip(&mut self.graph.sources) {
                if (source.defined(), source.position) == (Some(view.procedure.predicate), position)
                {
                    let span = predicate.definition.clauses[view.clause.source as usize].head_span;
                    ports.push(Port { node, place: Place { file: view.clause.file, span } });
                }
            }
        }
    }

    fn add_inner_edges(&mut self, view: &ClauseView<'_>) {
        let variables = view.procedure.variables(view.clause);
        let is_open = |node: u32| {
            view.flow.nodes[node as usize]
                .variable
                .is_some_and(|variable| variables[variable.index()].open)
        };
        // Like the files that it stands for, Mercury's I/O state is not followed.
        let is_mercury =
            self.program.predicate(view.procedure.predicate).language == Language::Mercury;
        let is_io = |node: u32| {
            let name = view.flow.nodes[node as usize]
                .variable
                .and_then(|variable| variables[variable.index()].name);
            name.is_some_and(|name| {
                name.as_str().trim_matches(|c: char| !c.is_alphabetic()) == "IO"
            })
        };
        for edge in view.flow.edges.iter().filter(|edge| !(is_mercury && is_io(edge.to))) {
            let (from, to) = (view.base + edge.from, view.base + edge.to);
            let FlowLabel::Atom(index) = edge.label else {
                self.graph.add_edge(from, to, EdgeKind::Silent, view.clause.first_point);
                continue;
            };
            let point = view.point(index as usize);
            let doubt = match view.atoms()[index as usize].op {
                Op::Call(_) => continue,
                Op::External { callee, .. } if is_guessed(self.program, callee) => {
                    Some(Doubt::Callee)
                }
                _ => (is_open(edge.from) || is_open(edge.to)).then_some(Doubt::IllModed),
            };
            self.graph.add_edge(from, to, EdgeKind::Atom, point).doubt = doubt;
            if doubt == Some(Doubt::IllModed) {
                self.graph.leaks.push(Leak { node: from, point, doubt: Doubt::IllModed });
            }
        }
    }

    /// For each atom, the node that gets what it throws: that of a `catch`, or the procedure's.
    fn add_handlers(&mut self, view: &ClauseView<'_>) -> Vec<Node> {
        let outermost = self.door(view.id, view.procedure.modes.len());
        let mut handlers = vec![outermost; view.atoms().len()];
        let mut open: Vec<(Range<usize>, Node)> = Vec::new();
        let mut catches = view.catches(self.program);
        for index in (0..handlers.len()).rev() {
            while open.pop_if(|(guarded, _)| index < guarded.start).is_some() {}
            let around = open.iter().rev().find(|(guarded, _)| guarded.contains(&index));
            handlers[index] = around.map_or(outermost, |&(_, node)| node);
            if let Some((_, guarded)) = catches.pop_if(|(receive, _)| *receive == index) {
                let (handler, point) = (self.graph.add_node(None), view.point(index));
                // What one handler does not match goes to the next of the same goal, or outwards.
                let next = open
                    .last()
                    .filter(|(other, _)| *other == guarded)
                    .map_or(handlers[index], |&(_, node)| node);
                self.graph.add_edge(handler, next, EdgeKind::Silent, point);
                for (_, ball) in view.operands(index, Mode::Out) {
                    self.graph.add_edge(handler, ball, EdgeKind::Catch, point);
                }
                open.push((guarded, handler));
            }
        }
        handlers
    }

    /// Joins those operands to the callee that have its modes.
    fn add_call(&mut self, view: &ClauseView<'_>, index: usize, callee: ProcId, handler: Node) {
        let (modes, point) = (&self.program.procedures().get(callee).modes, view.point(index));
        let span = view.atoms()[index].span;
        let mut approximations = view.procedure.approximations.iter().take(64);
        let doubt = approximations
            .any(|one| one.reason == Reason::Overloaded && one.place.span == span)
            .then_some(Doubt::Overloaded);
        for (position, &mode) in modes.iter().enumerate() {
            let Some((node, _)) = view.operand(index, position).filter(|operand| operand.1 == mode)
            else {
                continue;
            };
            let door = self.door(callee, position);
            let edge = match mode {
                Mode::In => self.graph.add_edge(node, door, EdgeKind::Call, point),
                Mode::Out => self.graph.add_edge(door, node, EdgeKind::Return, point),
            };
            (edge.position, edge.doubt) = (position as u32, doubt);
            self.graph.leaks.extend(doubt.map(|doubt| Leak { node, point, doubt }));
        }
        let thrown = self.door(callee, modes.len());
        self.graph.add_edge(thrown, handler, EdgeKind::Return, point).position = modes.len() as u32;
    }

    /// A callee may bind the unbound parts of an input to anything that it is given.
    fn add_partial_bindings(&mut self, view: &ClauseView<'_>, index: usize, arity: usize) {
        for (_, part) in view.operands(index, Mode::Out).filter(|&(position, _)| position >= arity)
        {
            for (_, input) in view.operands(index, Mode::In) {
                self.graph.add_edge(input, part, EdgeKind::Atom, view.point(index)).doubt =
                    Some(Doubt::Partial);
            }
        }
    }

    fn add_external(&mut self, view: &ClauseView<'_>, index: usize, callee: Callee, handler: Node) {
        let (point, access) = (
            view.point(index),
            if let Callee::Builtin(id) = callee { id.get().access } else { None },
        );
        let throws = match callee {
            Callee::Builtin(id) => id.get().never_succeeds && !id.get().is(Trait::Halts),
            Callee::Defined(id) => self.program.predicate(id).never_succeeds,
            Callee::Unknown(_) | Callee::Variable => false,
        };
        for (position, node) in view.operands(index, Mode::In) {
            if throws {
                self.graph.add_edge(node, handler, EdgeKind::Throw, point);
            } else if is_guessed(self.program, callee) {
                self.graph.leaks.push(Leak { node, point, doubt: Doubt::Callee });
            } else if access.is_some_and(|it| it.store.is_in_place() && it.writes == Some(position))
            {
                self.graph.leaks.push(Leak { node, point, doubt: Doubt::Mutation });
            }
        }
        // A dynamic predicate also runs the clauses that it starts with.
        if let Callee::Defined(id) = callee {
            self.program
                .procedures()
                .of(id)
                .for_each(|callee| self.add_call(view, index, callee, handler));
        }
    }

    fn add_call_ports(&mut self, view: &ClauseView<'_>, index: usize, callee: Callee, arity: u32) {
        let atom = &view.atoms()[index];
        let (place, has_source) =
            (Place { file: view.clause.file, span: atom.span }, matches!(atom.op, Op::Call(_)));
        let port = |node| Port { node, place };
        for (source, ports) in self.sources.iter().zip(&mut self.graph.sources) {
            if !has_source && source.is_called(self.program, callee, arity) {
                let own = view.operand(index, source.position);
                ports.extend(own.map(|(node, _)| port(node)));
                if own.is_none_or(|(_, mode)| mode == Mode::In) {
                    let parts =
                        view.operands(index, Mode::Out).filter(|&(at, _)| at >= arity as usize);
                    ports.extend(parts.map(|(_, node)| port(node)));
                }
            }
        }
        for (sink, ports) in self.sinks.iter().zip(&mut self.graph.sinks) {
            if sink.is_called(self.program, callee, arity) {
                let own = view
                    .operand(index, sink.position)
                    .filter(|&(_, mode)| !has_source || mode == Mode::In);
                ports.extend(own.map(|(node, _)| port(node)));
            }
        }
    }
}

/// Whether nothing says what a callee without procedures does with its arguments.
fn is_guessed(program: &Program, callee: Callee) -> bool {
    match callee {
        Callee::Builtin(_) => false,
        Callee::Defined(id) => {
            let predicate = program.predicate(id);
            predicate.dynamic || predicate.multifile || calls_closure(program, callee)
        }
        Callee::Unknown(_) | Callee::Variable => true,
    }
}
