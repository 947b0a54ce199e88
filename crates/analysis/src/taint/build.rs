//! Joins the flow graphs of all clauses into one [`ValueGraph`].

mod calls;
mod closures;
mod handlers;
mod library;
mod named;
mod relays;
mod streams;
mod terms;

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Builtin;
use hornflow_ir::internal::model::{Atom, Callee, LinkKind, LinkSource, Op, Place, PredId, ProcId};
use hornflow_ir::{Language, Mode, Program};
use hornflow_syntax::Symbol;

use self::closures::Closures;
use self::handlers::Handlers;
use self::relays::Relays;
use self::streams::Streams;
use super::TaintQuery;
use super::aliases::Aliases;
use super::clause::ClauseView;
use super::graph::{Concern, Doubt, EdgeKind, Node, NodeKind, Port, Sharing, ValueGraph};
use super::parts::Transfer;
use super::shapes::Shapes;
use super::store::Stores;
use crate::dataflow::flow::{FlowGraph, FlowLabel};

pub(super) fn build(query: &TaintQuery<'_>) -> ValueGraph {
    let (program, mut flow) = (query.program, FlowGraph::default());
    let mut builder = Builder::new(query);
    for (id, procedure) in (0..).map(ProcId).zip(&program.procedures().list) {
        builder.add_ports_of(id);
        let definition = &program.predicate(procedure.predicate).definition;
        // A ground fact passes no data on.
        let is_inert = |atom: &Atom| matches!(atom.op, Op::MatchGround(_) | Op::BuildGround(_));
        for clause in
            procedure.clauses.iter().filter(|clause| !procedure.atoms(clause).iter().all(is_inert))
        {
            flow.build(procedure, clause, |_| std::iter::empty());
            let (base, shapes) = (builder.graph.nodes.len() as Node, Shapes::of(procedure, clause));
            builder.add_clause(&ClauseView {
                id,
                procedure,
                definition,
                clause,
                flow: &flow,
                shapes,
                base,
            });
        }
    }
    builder.finish()
}

struct Builder<'a> {
    program: &'a Program,
    query: &'a TaintQuery<'a>,
    graph: ValueGraph,
    /// Each procedure's first node: one for each argument, then one for what it throws and one for
    /// what it prints.
    doors: Vec<Node>,
    relays: Relays,
    stores: Stores,
    aliases: Aliases,
    by_name: HashMap<(Symbol, u32), Vec<PredId>>,
    /// The predicates that the system calls, with their rows.
    hooks: Vec<(PredId, &'static Builtin)>,
    /// Each functor that is built with variables, with the first predicate and point that build it.
    functors: BTreeMap<(Symbol, u32), (PredId, u32)>,
    /// The numbers of arguments that goals are given at run time.
    supplied_counts: BTreeSet<u32>,
    /// Whether any goal's output is captured as text.
    captures: bool,
    streams: Streams,
}

impl<'a> Builder<'a> {
    fn new(query: &'a TaintQuery<'a>) -> Builder<'a> {
        let (program, mut graph) = (query.program, ValueGraph::default());
        graph.sources = vec![Vec::new(); query.sources.len()];
        graph.sinks = vec![Vec::new(); query.sinks.len()];
        let doors = Vec::from_iter(program.procedures().list.iter().map(|procedure| {
            let (first, door) = (graph.nodes.len(), NodeKind::Door(procedure.predicate));
            graph.nodes.resize(first + procedure.modes.len() + 2, door);
            first as Node
        }));
        let mut by_name = HashMap::<_, Vec<_>>::new();
        for (id, predicate) in (0..).map(PredId).zip(&program.predicates) {
            by_name.entry((predicate.name, predicate.arity)).or_default().push(id);
        }
        let atoms = program.procedures().list.iter().flat_map(|procedure| &procedure.atoms);
        Builder {
            program,
            query,
            doors,
            relays: Relays::new(program, &mut graph),
            graph,
            stores: Stores::new(program),
            aliases: Aliases::default(),
            by_name,
            hooks: (0..program.predicates.len())
                .map(PredId::new)
                .filter_map(|id| Some((id, program.resolver().hook(id)?)))
                .collect(),
            functors: BTreeMap::new(),
            supplied_counts: BTreeSet::new(),
            captures: atoms.clone().any(handlers::captures),
            streams: Streams::of(atoms),
        }
    }

    fn finish(mut self) -> ValueGraph {
        self.add_goals();
        self.add_joins();
        let Builder { program, query, mut graph, stores, aliases, relays, .. } = self;
        for (endpoints, ports) in
            [(&query.sources, &mut graph.sources), (&query.sinks, &mut graph.sinks)]
        {
            for (endpoint, ports) in endpoints.iter().zip(ports) {
                ports.extend(endpoint.target.defined.and_then(|id| {
                    Some(port_of(program, id, stores.argument_of(program, id, endpoint.position)?))
                }));
            }
        }
        aliases.connect(&mut graph);
        graph.index();
        relays.note_dead_ends(&mut graph);
        graph
    }

    fn door(&self, id: ProcId, position: usize) -> Node {
        self.doors[id.index()] + position as Node
    }

    fn junction(&mut self) -> Node {
        self.graph.add_node(NodeKind::Unnamed)
    }

    fn is_sanitizer(&self, callee: Callee, arity: u32) -> bool {
        self.query.sanitizers.iter().any(|it| it.is_called(self.program, callee, arity))
    }

    /// An input is a sink at each call instead, so that calls can be told apart.
    fn add_ports_of(&mut self, id: ProcId) {
        let procedure = self.program.procedures().get(id);
        let (own, first) = (procedure.predicate, self.door(id, 0));
        let port = |position: usize| port_of(self.program, own, first + position as Node);
        for (source, ports) in self.query.sources.iter().zip(&mut self.graph.sources) {
            ports.extend((source.target.defined == Some(own)).then(|| port(source.position)));
        }
        for (sink, ports) in self.query.sinks.iter().zip(&mut self.graph.sinks) {
            let is_own =
                sink.target.defined == Some(own) && procedure.modes[sink.position] == Mode::Out;
            ports.extend(is_own.then(|| port(sink.position)));
        }
    }

    fn add_clause(&mut self, view: &ClauseView<'_>) {
        self.add_values(view);
        self.add_merges(view);
        let (handlers, closures) = (Handlers::new(self, view), Closures::of(view));
        if self.is_prolog(view) {
            self.aliases.unbound.extend(closures.parameters().into_iter().chain(view.holes()));
            self.aliases.unbound.extend(view.blank_outputs());
            self.doubt_holes(view);
        }
        for (index, atom) in view.atoms().iter().enumerate() {
            let (callee, arity) = match atom.op {
                Op::Call(id) => {
                    let procedure = self.program.procedures().get(id);
                    (Callee::Defined(procedure.predicate), procedure.modes.len() as u32)
                }
                Op::External { callee, arity } => (callee, arity),
                _ if closures.is_guess(index) => continue,
                _ => {
                    self.add_unification(view, index);
                    continue;
                }
            };
            let call = Call { view, index, callee, arity, handler: handlers.at(index) };
            self.add_call_ports(&call);
            if self.is_sanitizer(callee, arity) {
                continue;
            }
            self.add_closures(&call, &closures);
            match atom.op {
                Op::Call(id) => {
                    self.add_call(&call, id);
                    self.add_partial_bindings(&call);
                }
                _ => self.add_external(&call),
            }
        }
    }

    /// Not every way in which a hole is shared has an edge, so what fills one may go anywhere.
    fn doubt_holes(&mut self, view: &ClauseView<'_>) {
        for link in view.procedure.links(view.clause) {
            if let (LinkKind::Hole, LinkSource::Operand { atom, position }) =
                (link.kind, link.source)
            {
                let atom = (atom - view.clause.atoms.start) as usize;
                let node = view.operand(atom, position as usize).0;
                self.graph.add_leak(node, view.point(atom), Doubt::LateBinding);
            }
        }
    }

    fn is_prolog(&self, view: &ClauseView<'_>) -> bool {
        self.program.predicate(view.procedure.predicate).language == Language::Prolog
    }

    /// Adds the clause's nodes, and joins those of its arguments to the procedure's.
    fn add_values(&mut self, view: &ClauseView<'_>) {
        let (variables, point) = (view.procedure.variables(view.clause), view.clause.first_point);
        let kind = |name: Option<Symbol>| name.map_or(NodeKind::Unnamed, NodeKind::Named);
        let owner = view.procedure.predicate;
        for own in &view.flow.nodes {
            let node =
                self.graph.add_node(kind(own.variable.and_then(|it| variables[it.index()].name)));
            let Some(position) = own.argument.map(|position| position as usize) else { continue };
            let door = self.door(view.id, position);
            if view.procedure.modes[position] == Mode::In {
                self.graph.add_edge(door, node, EdgeKind::Enter, point).at(position);
                continue;
            }
            self.graph.add_edge(node, door, EdgeKind::Silent, point);
            for (source, ports) in self.query.sources.iter().zip(&mut self.graph.sources) {
                if (source.target.defined, source.position) == (Some(owner), position) {
                    let span = view.definition.clauses[view.clause.source as usize].head_span;
                    ports.push(Port {
                        place: Place { file: view.clause.file, span },
                        ..port_of(self.program, owner, node)
                    });
                }
            }
        }
        if view.reads_unbound() {
            self.graph.nodes.extend(variables.iter().map(|variable| kind(variable.name)));
        }
    }

    /// Joins the bindings of one variable. The edges of atoms are made from their operands instead.
    fn add_merges(&mut self, view: &ClauseView<'_>) {
        let is_variable = |node: u32| view.flow.nodes[node as usize].variable.is_some();
        for edge in &view.flow.edges {
            if edge.label == FlowLabel::Merge && is_variable(edge.from) && is_variable(edge.to) {
                self.graph.add_edge(
                    view.base + edge.from,
                    view.base + edge.to,
                    EdgeKind::Silent,
                    view.clause.first_point,
                );
            }
        }
    }

    /// Adds the edge by which an atom passes data from one of its operands to another.
    fn pass(
        &mut self,
        view: &ClauseView<'_>,
        atom: usize,
        [from, to]: [usize; 2],
        transfer: Transfer,
        doubt: Option<Doubt>,
    ) {
        let [source, target] = [from, to]
            .map(|at| view.procedure.variables(view.clause)[view.variable(atom, at).index()]);
        // Like the files that it stands for, Mercury's I/O state is not followed.
        let is_io = |name: Symbol| name.as_str().trim_matches(|c: char| !c.is_alphabetic()) == "IO";
        if target.name.is_some_and(is_io)
            && self.program.predicate(view.procedure.predicate).language == Language::Mercury
        {
            return;
        }
        let doubt = doubt.or((source.open || target.open).then_some(Doubt::IllModed));
        let is_handed_on = matches!(view.atoms()[atom].op, Op::External { callee: Callee::Builtin(id), .. } if id.get().shares(from, to));
        let (from, to, point) =
            (view.operand(atom, from).0, view.operand(atom, to).0, view.point(atom));
        let edge = self.graph.add_edge(from, to, EdgeKind::Atom, point);
        edge.moving(transfer).doubting(doubt);
        if is_handed_on {
            edge.sharing = Sharing::Yes;
        }
        if doubt == Some(Doubt::IllModed) {
            self.graph.add_leak(from, point, Doubt::IllModed);
        }
    }
}

/// An atom that calls something.
struct Call<'a> {
    view: &'a ClauseView<'a>,
    index: usize,
    callee: Callee,
    arity: u32,
    handler: handlers::Handler,
}

impl Call<'_> {
    fn point(&self) -> u32 {
        self.view.point(self.index)
    }

    fn operand(&self, position: usize) -> (Node, Mode) {
        self.view.operand(self.index, position)
    }

    fn operands(&self, mode: Mode) -> impl Iterator<Item = (usize, Node)> {
        self.view.operands(self.index, mode)
    }

    /// The unbound parts of its inputs, which it may bind.
    fn parts(&self) -> impl Iterator<Item = (usize, Node)> {
        self.operands(Mode::Out).filter(|&(position, _)| position >= self.arity as usize)
    }

    fn port(&self, node: Node) -> Port {
        let (place, owner) = (self.view.place(self.index), self.view.procedure.predicate);
        Port { node, concern: Concern::Anywhere, place, owner }
    }
}

/// A port at the head of a predicate.
fn port_of(program: &Program, owner: PredId, node: Node) -> Port {
    Port { node, concern: Concern::Anywhere, place: program.predicate(owner).place, owner }
}
