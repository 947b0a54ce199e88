//! The usages of one component of the call graph, and what its recursion does to each input.

use hornflow_ir::internal::model::{Components, Lists};

use super::Roles;
use super::trace::{Handover, Known, Tracer};
use super::usage::{Kinship, Round, Usage};

/// The usages of each member. Those of their callees must be known.
pub(super) fn solve(roles: &Roles<'_>, component: u32, tracer: &mut Tracer) -> Vec<Box<[Usage]>> {
    let (graph, flat) = (roles.analysis.graph(), roles.analysis.flat());
    let members = graph.members(component);
    let blank = |&id| vec![Usage::default(); flat.get(id).modes.len()].into_boxed_slice();
    let mut usages: Vec<_> = members.iter().map(blank).collect();
    let mut handovers = vec![Vec::new(); members.len()];
    let mut stale = vec![true; members.len()];
    let mut work: Vec<usize> = (0..members.len()).collect();
    while let Some(member) = work.pop() {
        stale[member] = false;
        handovers[member].clear();
        let mut grown = usages[member].clone();
        let known = Known { roles, members, usages: &usages };
        tracer.trace(known, members[member], &mut grown, &mut handovers[member]);
        if grown != usages[member] {
            usages[member] = grown;
            let callers = graph.callers_among(members, member);
            work.extend(callers.filter(|&caller| !std::mem::replace(&mut stale[caller], true)));
        }
    }
    if graph.is_recursive(component) {
        set_rounds(&mut usages, &handovers);
    }
    usages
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
    let kept = Kinship::SAME.or(Kinship::PART);
    let changed = Kinship::DERIVED.or(Kinship::CHOSEN);
    let unchanged = on_cycles(&edges, arguments, Kinship::SAME, |_| true);
    let smaller = on_cycles(&edges, arguments, kept, |edge| edge.meets(Kinship::PART));
    let updated = on_cycles(&edges, arguments, kept.or(changed), |edge| {
        edge.meets(Kinship::DERIVED) || !edge.meets(kept)
    });
    for (at, usage) in usages.iter_mut().flatten().enumerate() {
        let is_handed_back = usage.copies().next().is_some();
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
