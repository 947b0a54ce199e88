//! The usages of one component of the call graph, and what its recursion does to each input.

use super::Roles;
use super::trace::{Handover, Known, Tracer};
use super::usage::{Kinship, Round, Usage};
use hornflow_ir::internal::model::{Components, Lists};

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
            let callers = graph.callers(members[member]).iter();
            let inside = callers.filter_map(|&id| members.binary_search_by_key(&id, |m| m.0).ok());
            work.extend(inside.filter(|&caller| !std::mem::replace(&mut stale[caller], true)));
        }
    }
    if graph.is_recursive(component) {
        set_rounds(&mut usages, &handovers);
    }
    usages
}

/// A handover between two of the component's arguments, numbered end to end.
type Arc = (u32, u32, Kinship);

fn set_rounds(usages: &mut [Box<[Usage]>], handovers: &[Vec<Handover>]) {
    let mut starts = vec![0];
    usages.iter().for_each(|own| starts.push(starts[starts.len() - 1] + own.len() as u32));
    let mut arcs: Vec<Arc> = Vec::new();
    for (own, start) in handovers.iter().zip(&starts) {
        arcs.extend(
            own.iter().map(|one| (start + one.from, starts[one.member] + one.to, one.kinship)),
        );
    }
    arcs.sort_by_key(|arc| arc.0);

    let arguments = starts[usages.len()];
    let kept = Kinship::SAME.or(Kinship::PART);
    let changed = Kinship::DERIVED.or(Kinship::CHOSEN);
    let unchanged = on_cycles(&arcs, arguments, Kinship::SAME, |_| true);
    let smaller = on_cycles(&arcs, arguments, kept, |arc| arc.meets(Kinship::PART));
    let updated = on_cycles(&arcs, arguments, kept.or(changed), |arc| {
        arc.meets(Kinship::DERIVED) || !arc.meets(kept)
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

/// For each argument, how many arcs that `counts` lie on cycles with it. Only `allowed` arcs make cycles.
fn on_cycles(
    arcs: &[Arc],
    arguments: u32,
    allowed: Kinship,
    counts: impl Fn(Kinship) -> bool,
) -> Vec<u32> {
    let mut graph = Lists::default();
    let mut rest = arcs;
    for argument in 0..arguments {
        let (own, others) = rest.split_at(rest.partition_point(|arc| arc.0 == argument));
        graph.push(own.iter().filter(|arc| arc.2.meets(allowed)).map(|arc| arc.1));
        rest = others;
    }
    let mut components = Components::default();
    components.find(&graph, 0..arguments);
    let component = |argument| components.of(argument).expect("every argument is a root") as usize;
    let mut totals = vec![0; components.len()];
    for &(from, to, kinship) in arcs {
        if kinship.meets(allowed) && counts(kinship) && component(from) == component(to) {
            totals[component(from)] += 1;
        }
    }
    (0..arguments).map(|argument| totals[component(argument)]).collect()
}
