//! The usages of one component of the call graph, and what its recursion does to each input.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Components, Lists, ProcId};

use super::Roles;
use super::kinship::Kinship;
use super::trace::{Component, Handover, Tracer, may_hide_flows};
use super::usage::{Constants, Origin, Round, Usage};

/// The usages of each member. Those of their callees must be known.
pub(super) fn solve(roles: &Roles<'_>, index: u32, tracer: &mut Tracer) -> Vec<Box<[Usage]>> {
    let (graph, flat) = (roles.analysis.graph(), roles.analysis.flat());
    let members = graph.members(index);
    let usages = members.iter().map(|&id| blank(roles, id)).collect();
    let mut component = Component { roles, members, usages };
    let mut handovers = vec![Vec::new(); members.len()];
    let mut stale = vec![true; members.len()];
    let mut work: Vec<usize> = (0..members.len()).collect();
    while let Some(member) = work.pop() {
        stale[member] = false;
        let inputs = receivers_first(&flat.get(members[member]).modes, member, &handovers[member]);
        handovers[member].clear();
        if tracer.trace(&mut component, member, &inputs, &mut handovers[member]) {
            let callers = graph.callers_among(members, member);
            work.extend(callers.filter(|&caller| !std::mem::replace(&mut stale[caller], true)));
        }
    }
    let mut usages = component.usages;
    if graph.is_recursive(index) {
        set_rounds(&mut usages, &handovers);
    }
    for own in &mut usages {
        drop_false_leads(own);
        doubt_choices(own);
    }
    usages
}

/// What is known before the clauses are read: whether they can tell all.
fn blank(roles: &Roles<'_>, id: ProcId) -> Box<[Usage]> {
    let procedure = roles.analysis.procedure(id);
    let predicate = procedure.predicate();
    let uncertain = may_hide_flows(procedure.flat())
        || predicate.dynamic
        || predicate.multifile
        || predicate.foreign;
    let origin = Origin { uncertain, ..Origin::default() };
    vec![Usage { uncertain, origin, ..Usage::default() }; procedure.arity()].into()
}

/// The inputs, each after those that a call of the member itself hands it to. In this order, a
/// recursion that rotates its arguments needs a few passes, and not one for each argument.
fn receivers_first(modes: &[Mode], member: usize, handovers: &[Handover]) -> Vec<u32> {
    let own = handovers.iter().filter(|one| one.member == member);
    let receivers = Lists::grouped(modes.len(), own.map(|one| (one.from, one.to)));
    let inputs = (0..modes.len() as u32).filter(|&at| modes[at as usize] == Mode::In);
    let mut waiting: Vec<_> = inputs.map(|input| (input, false)).collect();
    let (mut seen, mut order) = (vec![false; modes.len()], Vec::new());
    while let Some((input, is_ready)) = waiting.pop() {
        if is_ready {
            order.push(input);
        } else if !std::mem::replace(&mut seen[input as usize], true) {
            waiting.push((input, true));
            waiting.extend(receivers.get(input).iter().map(|&to| (to, false)));
        }
    }
    order
}

/// No test picks an output that has one value only, and only an updated input has a last value.
fn drop_false_leads(usages: &mut [Usage]) {
    let values = |usage: &Usage| match usage.origin {
        origin if origin.is_empty() => 0,
        origin @ Origin { constants: Constants::One(_), .. } => {
            2 - u32::from(Origin { constants: Constants::None, ..origin }.is_empty())
        }
        _ => 2,
    };
    let mut values: Vec<u32> = usages.iter().map(values).collect();
    for &(output, ways) in usages.iter().flat_map(|usage| &usage.flows) {
        values[output as usize] += match ways.data() {
            Kinship::NONE => 0,
            Kinship::SAME => 1,
            _ => 2,
        };
    }
    for usage in usages {
        let has_last_value = matches!(usage.round, Round::Absent | Round::Updated);
        usage.flows.retain(|(output, ways)| {
            if values[*output as usize] < 2 {
                *ways = ways.without(Kinship::CHOSEN);
            }
            if !has_last_value || !ways.meets(Kinship::SAME) {
                *ways = ways.without(Kinship::LAST_VALUE);
            }
            *ways != Kinship::NONE
        });
    }
}

/// That a test only picks an output is not known if a use of the one and a source of the other may
/// have been missed.
fn doubt_choices(usages: &mut [Usage]) {
    let is_open: Vec<bool> = usages.iter().map(|usage| usage.origin.uncertain).collect();
    for usage in usages.iter_mut().filter(|usage| usage.uncertain) {
        for (output, ways) in &mut usage.flows {
            if is_open[*output as usize] && !ways.meets(Kinship::DATA) {
                *ways = ways.or(Kinship::UNSURE);
            }
        }
    }
}

/// A handover from one argument to another. The arguments of all members are numbered in one row.
type Edge = (u32, u32, Kinship);

fn set_rounds(usages: &mut [Box<[Usage]>], handovers: &[Vec<Handover>]) {
    let mut starts = vec![0];
    usages.iter().for_each(|own| starts.push(starts[starts.len() - 1] + own.len() as u32));
    let mut edges: Vec<Edge> = Vec::new();
    for (own, start) in handovers.iter().zip(&starts) {
        edges.extend(
            own.iter().map(|one| (start + one.from, starts[one.member] + one.to, one.kinship)),
        );
    }
    edges.sort_by_key(|edge| edge.0);

    let arguments = starts[usages.len()];
    let unchanged = on_cycles(&edges, arguments, Kinship::SAME, |_| true);
    let smaller = on_cycles(&edges, arguments, Kinship::AS_IS, |edge| edge.meets(Kinship::PART));
    let any = Kinship::DATA.or(Kinship::CHOSEN);
    let mut updated = on_cycles(&edges, arguments, any, Kinship::is_update);
    let unpacked = on_cycles(&edges, arguments, any, |edge| edge.meets(Kinship::PART));
    // What one member packs into a term and another takes out again may not change at all. And a
    // reader goes by what a predicate's calls of itself do.
    for own in edges.chunk_by(|one, other| one.0 == other.0) {
        let at = own[0].0 as usize;
        let mut loops = own.iter().filter(|edge| edge.0 == edge.1);
        if unpacked[at] > 0 || loops.clone().next().is_some() {
            updated[at] *= u32::from(loops.any(|edge| edge.2.is_update()));
        }
    }
    for (at, usage) in usages.iter_mut().flatten().enumerate() {
        let is_handed_back = usage.reaches(Kinship::SAME);
        usage.round = match (smaller[at], updated[at]) {
            (0, 0) if unchanged[at] == 0 => Round::Absent,
            (0, 0) => Round::Unchanged,
            (0, _) => Round::Updated,
            // A stack that is pushed and popped is state. A list of tasks that may grow is walked.
            (fewer, more) if is_handed_back && more > fewer => Round::Updated,
            _ => Round::Smaller,
        };
    }
}

/// For each argument, how many edges that `counts` accepts are in its strongly connected component.
/// The graph has only the edges of an `allowed` kinship.
fn on_cycles(
    edges: &[Edge],
    arguments: u32,
    allowed: Kinship,
    counts: impl Fn(Kinship) -> bool,
) -> Vec<u32> {
    let mut graph = Lists::default();
    let mut rest = edges;
    for argument in 0..arguments {
        let (own, others) = rest.split_at(rest.partition_point(|edge| edge.0 == argument));
        graph.push(own.iter().filter(|edge| edge.2.meets(allowed)).map(|edge| edge.1));
        rest = others;
    }
    let mut components = Components::default();
    components.find(&graph, 0..arguments);
    let component = |argument| components.of(argument).expect("every argument is a root") as usize;
    let mut totals = vec![0; components.len()];
    for &(from, to, kinship) in edges {
        if kinship.meets(allowed) && counts(kinship) && component(from) == component(to) {
            totals[component(from)] += 1;
        }
    }
    (0..arguments).map(|argument| totals[component(argument)]).collect()
}
