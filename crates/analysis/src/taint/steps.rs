//! A path in words.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{CLOSURE, Callee, Functor, Op, Place};
use hornflow_syntax::quote_atom;

use super::graph::{Doubt, Edge, EdgeKind, Exit, Node, NodeKind, Port, ValueGraph};
use super::search::Hop;
use super::{Caveat, Endpoint, Step, StepKind};
use crate::Location;
use crate::words::{Called, indicator};

/// How deep a path's data is followed when it is checked, to learn if the path rests on a guess.
const CHECKED_DEPTH: usize = 64;

pub(super) fn describe<'p>(
    program: &'p Program,
    graph: &ValueGraph,
    [source, sink]: [(&Endpoint, &Port); 2],
    hops: &[Hop],
) -> (Vec<Step<'p>>, Vec<Caveat<'p>>) {
    let end = |kind: StepKind, (endpoint, port): (&Endpoint, &Port), depth| {
        let description = format!("{} {endpoint}{}", kind.as_str(), held_in(graph, port.node));
        Step { kind, location: Location::new(program, port.place), description, depth }
    };
    let (mut steps, mut depth) = (vec![end(StepKind::Source, source, 0)], 0usize);
    let mut caveats = Vec::from_iter(
        first_guessed_part(graph, hops).map(|point| caveat(program, graph, point, Doubt::Depth)),
    );
    for &hop in hops {
        let (Hop::Edge(index) | Hop::Repeated { back: index, .. }) = hop;
        let edge = graph.edge(index);
        caveats.extend(edge.doubt.map(|doubt| caveat(program, graph, edge.point, doubt)));
        let Some((mut kind, mut description)) = wording(program, graph, edge) else { continue };
        if let Hop::Repeated { call, .. } = hop {
            let (position, callee) =
                (graph.edge(call).position + 1, owner(program, graph, edge.from));
            kind = StepKind::Through;
            description = format!("passes from argument {position} through {callee}, as above");
        }
        depth = match kind {
            StepKind::Return => depth.saturating_sub(1),
            StepKind::Load => 0,
            _ => depth,
        };
        if !matches!(edge.kind, EdgeKind::Run(_)) {
            description += &held_in(graph, edge.to);
        }
        steps.push(Step {
            kind,
            location: Location::new(program, place(program, graph, edge)),
            description,
            depth,
        });
        depth += usize::from(kind == StepKind::Call);
    }
    steps.push(end(StepKind::Sink, sink, depth));
    (steps, Caveat::sorted(caveats))
}

/// The point at which the path takes a part that its data does not lie in.
fn first_guessed_part(graph: &ValueGraph, hops: &[Hop]) -> Option<u32> {
    let mut place = Vec::new();
    for &hop in hops {
        match hop {
            Hop::Edge(index)
                if let edge = graph.edge(index)
                    && !matches!(edge.kind, EdgeKind::Run(_)) =>
            {
                let Some(next) = edge.transfer.apply(&place) else { return Some(edge.point) };
                place = next;
                place.truncate(CHECKED_DEPTH);
            }
            _ => place.clear(),
        }
    }
    None
}

fn held_in(graph: &ValueGraph, node: Node) -> String {
    match graph.nodes[node as usize] {
        NodeKind::Named(name) if name.as_str() != "_" => format!(", as {name}"),
        _ => String::new(),
    }
}

/// The predicate that a door belongs to.
fn owner(program: &Program, graph: &ValueGraph, door: Node) -> String {
    let NodeKind::Door(id) = graph.nodes[door as usize] else { return "a predicate".to_owned() };
    indicator(program.predicate(id))
}

/// The place of a point, and the operation there if it is an atom's.
fn locate(program: &Program, graph: &ValueGraph, point: u32) -> (Place, Option<Op>) {
    graph.site(point).map(|place| (place, None)).unwrap_or_else(|| {
        let (_, clause, atom) = program.procedures().locate(point);
        (Place { file: clause.file, span: atom.span }, Some(atom.op))
    })
}

fn place(program: &Program, graph: &ValueGraph, edge: &Edge) -> Place {
    if edge.kind != EdgeKind::Enter {
        return locate(program, graph, edge.point).0;
    }
    let (id, clause, _) = program.procedures().locate(edge.point);
    let definition = &program.predicate(program.procedures().get(id).predicate).definition;
    let head = definition.exprs(definition.clauses[clause.source as usize].head);
    Place { file: clause.file, span: head[edge.position as usize].span }
}

/// What an atom calls. Only a table keeps data without one.
fn callee(program: &Program, op: Option<Op>) -> String {
    let Some(op) = op else { return "the table".to_owned() };
    Called::by(program, op).map_or("this goal".to_owned(), |called| called.text(program))
}

fn wording(program: &Program, graph: &ValueGraph, edge: &Edge) -> Option<(StepKind, String)> {
    if edge.kind == EdgeKind::Silent {
        return None;
    }
    let op = locate(program, graph, edge.point).1;
    let (callee, position) = (callee(program, op), edge.position + 1);
    let [from, to] = [edge.from, edge.to].map(|door| owner(program, graph, door));
    let term = |of: Functor| match of.name.as_str() {
        "[|]" => "a list".to_owned(),
        CLOSURE => "a closure".to_owned(),
        name => format!("{}/{}", quote_atom(name), of.arity),
    };
    Some(match (edge.kind, op) {
        (EdgeKind::Enter, _) => (StepKind::Enter, format!("enters {from}")),
        (EdgeKind::Call, _) => {
            (StepKind::Call, format!("is passed to {to} in argument {position}"))
        }
        (EdgeKind::Return(exit), _) => (
            StepKind::Return,
            match exit {
                Exit::Argument => format!("comes back from {from} in argument {position}"),
                Exit::Exception => format!("is thrown out of {from}"),
                Exit::Printed => format!("is printed by {from}"),
                Exit::Supplied => {
                    format!("is handed by {from} to the closure in argument {position}")
                }
            },
        ),
        (EdgeKind::Throw, _) => (StepKind::Throw, format!("is thrown by {callee}")),
        (EdgeKind::Catch, _) => (StepKind::Catch, "is caught".to_owned()),
        (EdgeKind::Store, _) => (StepKind::Store, format!("is stored by {callee}")),
        (EdgeKind::Load, _) => (StepKind::Load, format!("is read back by {callee}")),
        (EdgeKind::Supply, _) => (StepKind::Through, format!("is handed to a closure by {callee}")),
        (EdgeKind::Run(_), _) => {
            (StepKind::Through, "is an argument of a goal that is run".to_owned())
        }
        (EdgeKind::Update, Some(Op::Test)) => (StepKind::Assign, "binds a variable".to_owned()),
        (EdgeKind::Update, _) => (StepKind::Through, format!("is put into a term by {callee}")),
        (_, Some(Op::Assign)) => (StepKind::Assign, "is copied".to_owned()),
        (_, Some(Op::Construct(of))) => (StepKind::Construct, format!("is put into {}", term(of))),
        (_, Some(Op::Deconstruct(of))) => {
            (StepKind::Deconstruct, format!("is taken out of {}", term(of)))
        }
        _ => (StepKind::Through, format!("passes through {callee}")),
    })
}

pub(super) fn caveat<'p>(
    program: &'p Program,
    graph: &ValueGraph,
    point: u32,
    doubt: Doubt,
) -> Caveat<'p> {
    let (place, op) = locate(program, graph, point);
    let name = callee(program, op);
    let reason = match doubt {
        Doubt::Callee => match op {
            Some(Op::External { callee: Callee::Defined(_), .. }) => {
                format!("call of a predicate that may gain clauses: {name}")
            }
            _ => format!("unknown callee: {name}"),
        },
        Doubt::RuntimeGoal => "goal known only at run time".to_owned(),
        Doubt::Order => format!("every read is taken to see what {name} stores"),
        Doubt::Key => format!("what {name} refers to is known only at run time"),
        Doubt::IllModed => "variable read before it is bound".to_owned(),
        Doubt::Rule => format!("{name} adds a rule, whose body is not followed"),
        Doubt::Mutation => format!("term changed in place by {name}"),
        Doubt::Partial => format!("{name} is given a term with unbound parts"),
        Doubt::Overloaded => format!("overloaded name: {name}"),
        Doubt::Supplied => format!("{name} is taken to hand its other inputs to the closure"),
        Doubt::Unmodelled => format!("{name} may run or keep what it is given"),
        Doubt::Hook => format!("{name} is taken to hand the data to a hook"),
        Doubt::Suspended => format!("{name} leaves a goal waiting on a variable"),
        Doubt::LateBinding => "a variable is taken to be unbound until here".to_owned(),
        Doubt::Error => format!("{name} is taken to raise an error that holds its input"),
        Doubt::Stream => format!("{name} is taken to print to the output that is captured"),
        Doubt::Written => format!("what {name} writes to a stream may be read back"),
        Doubt::Depth => {
            "the term is too deep or too varied for its parts to be told apart".to_owned()
        }
    };
    Caveat { location: Location::new(program, place), reason }
}
