//! A path in words.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{CLOSURE, Callee, Functor, Op, Place, PredId};
use hornflow_syntax::quote_atom;

use super::graph::{Doubt, Edge, EdgeKind, Port, ValueGraph};
use super::search::Hop;
use super::{Caveat, Endpoint};
use crate::roles::calls_closure;
use crate::words::{Called, indicator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Source,
    /// Into a clause, at its head.
    Enter,
    Assign,
    Construct,
    Deconstruct,
    /// Through a call that is not looked into.
    Through,
    Call,
    Return,
    Throw,
    Catch,
    Store,
    Load,
    Sink,
}

impl StepKind {
    pub fn as_str(self) -> &'static str {
        match self {
            StepKind::Source => "source",
            StepKind::Enter => "enter",
            StepKind::Assign => "assign",
            StepKind::Construct => "construct",
            StepKind::Deconstruct => "deconstruct",
            StepKind::Through => "through",
            StepKind::Call => "call",
            StepKind::Return => "return",
            StepKind::Throw => "throw",
            StepKind::Catch => "catch",
            StepKind::Store => "store",
            StepKind::Load => "load",
            StepKind::Sink => "sink",
        }
    }
}

#[derive(Clone, Debug)]
pub struct TaintStep {
    pub kind: StepKind,
    pub place: Place,
    pub description: String,
    /// The number of calls that the path has entered and not left.
    pub depth: usize,
}

pub(super) fn describe(
    program: &Program,
    graph: &ValueGraph,
    [source, sink]: [(&Endpoint, &Port); 2],
    hops: &[Hop],
) -> (Vec<TaintStep>, Vec<Caveat>) {
    let end = |kind: StepKind, (endpoint, port): (&Endpoint, &Port), depth| {
        let description = format!("{} {endpoint}{}", kind.as_str(), held_in(graph, port.node));
        TaintStep { kind, place: port.place, description, depth }
    };
    let (mut steps, mut caveats, mut depth) =
        (vec![end(StepKind::Source, source, 0)], Vec::new(), 0usize);
    for &hop in hops {
        let (Hop::Edge(index) | Hop::Repeated { back: index, .. }) = hop;
        let edge = graph.edge(index);
        caveats.extend(edge.doubt.map(|doubt| caveat(program, edge.point, doubt)));
        let Some((mut kind, mut description)) = wording(program, edge) else { continue };
        if let Hop::Repeated { call, .. } = hop {
            let position = graph.edge(call).position + 1;
            kind = StepKind::Through;
            description = format!(
                "passes from argument {position} through {}, as above",
                callee(program, edge.point)
            );
        }
        depth = match kind {
            StepKind::Return => depth.saturating_sub(1),
            StepKind::Load => 0,
            _ => depth,
        };
        description += &held_in(graph, edge.to);
        steps.push(TaintStep { kind, place: place(program, edge), description, depth });
        depth += usize::from(kind == StepKind::Call);
    }
    steps.push(end(StepKind::Sink, sink, depth));
    caveats.sort_unstable();
    caveats.dedup();
    (steps, caveats)
}

fn held_in(graph: &ValueGraph, node: u32) -> String {
    let name = graph.names[node as usize].filter(|name| name.as_str() != "_");
    name.map_or(String::new(), |name| format!(", as {name}"))
}

fn owner(program: &Program, point: u32) -> PredId {
    program.procedures().get(program.procedures().locate(point).0).predicate
}

fn place(program: &Program, edge: &Edge) -> Place {
    let (_, clause, atom) = program.procedures().locate(edge.point);
    let definition = &program.predicate(owner(program, edge.point)).definition;
    let head = || definition.exprs(definition.clauses[clause.source as usize].head);
    let span =
        if edge.kind == EdgeKind::Enter { head()[edge.position as usize].span } else { atom.span };
    Place { file: clause.file, span }
}

/// What the atom at a point calls.
fn callee(program: &Program, point: u32) -> String {
    let called = Called::by(program, program.procedures().locate(point).2.op);
    called.map_or("this goal".to_owned(), |called| called.text(program))
}

fn wording(program: &Program, edge: &Edge) -> Option<(StepKind, String)> {
    if edge.kind == EdgeKind::Silent {
        return None;
    }
    let op = program.procedures().locate(edge.point).2.op;
    let (callee, position) = (callee(program, edge.point), edge.position + 1);
    let term = |of: Functor| match of.name.as_str() {
        "[|]" => "a list".to_owned(),
        CLOSURE => "a closure".to_owned(),
        name => format!("{}/{}", quote_atom(name), of.arity),
    };
    let is_thrown = match op {
        Op::Call(id) => program.procedures().get(id).modes.len() == edge.position as usize,
        Op::External { arity, .. } => arity == edge.position,
        _ => false,
    };
    Some(match (edge.kind, op) {
        (EdgeKind::Enter, _) => (
            StepKind::Enter,
            format!("enters {}", indicator(program.predicate(owner(program, edge.point)))),
        ),
        (EdgeKind::Call, _) => {
            (StepKind::Call, format!("is passed to {callee} in argument {position}"))
        }
        (EdgeKind::Return, _) if is_thrown => {
            (StepKind::Return, format!("is thrown out of {callee}"))
        }
        (EdgeKind::Return, _) => {
            (StepKind::Return, format!("comes back from {callee} in argument {position}"))
        }
        (EdgeKind::Throw, _) => (StepKind::Throw, format!("is thrown by {callee}")),
        (EdgeKind::Catch, _) => (StepKind::Catch, "is caught".to_owned()),
        (EdgeKind::Store, _) => (StepKind::Store, format!("is stored by {callee}")),
        (EdgeKind::Load, _) => (StepKind::Load, format!("is read back by {callee}")),
        (_, Op::Assign) => (StepKind::Assign, "is copied".to_owned()),
        (_, Op::Construct(of)) => (StepKind::Construct, format!("is put into {}", term(of))),
        (_, Op::Deconstruct(of)) => {
            (StepKind::Deconstruct, format!("is taken out of {}", term(of)))
        }
        _ => (StepKind::Through, format!("passes through {callee}")),
    })
}

pub(super) fn caveat(program: &Program, point: u32, doubt: Doubt) -> Caveat {
    let (_, clause, atom) = program.procedures().locate(point);
    let name = callee(program, point);
    let reason = match (doubt, atom.op) {
        (Doubt::Callee, Op::External { callee, .. }) if calls_closure(program, callee) => {
            "goal known only at run time".to_owned()
        }
        (Doubt::Callee, Op::External { callee: Callee::Unknown(_), .. }) => {
            format!("unknown callee: {name}")
        }
        (Doubt::Callee, _) => format!("call of a predicate that may gain clauses: {name}"),
        (Doubt::Order, _) => format!("every read is taken to see what {name} stores"),
        (Doubt::Key, _) => format!("what {name} refers to is known only at run time"),
        (Doubt::IllModed, _) => "variable read before it is bound".to_owned(),
        (Doubt::Rule, _) => format!("{name} adds a rule, whose body is not followed"),
        (Doubt::Mutation, _) => format!("term changed in place by {name}"),
        (Doubt::Partial, _) => format!("{name} is given a term with unbound parts"),
        (Doubt::Overloaded, _) => format!("overloaded name: {name}"),
    };
    Caveat { place: Place { file: clause.file, span: atom.span }, reason }
}
