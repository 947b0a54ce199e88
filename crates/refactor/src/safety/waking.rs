//! A head binds its arguments from left to right, and so wakes the goals that wait on them.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::refs::{Clauses, Met, Module, ReferenceKind, Search, Site, subterms};
use hornflow_syntax::Term;
use rayon::prelude::*;

use super::facts::Facts;
use super::watch::{BUDGET, Goal};

/// Keeps those arguments in order that one head binds, where a call may have a waiting goal in each.
pub(super) fn order(clauses: &Clauses<'_>, facts: &mut Facts) {
    let sites = clauses.calls_of(|row| row.is(Trait::Attaches));
    let reached: Vec<_> = sites.par_iter().flat_map_iter(|it| calls_reached(clauses, it)).collect();
    let mut calls: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (id, place, position) in reached {
        calls.entry((id, place)).or_default().insert(position);
    }
    let mut bound = HashMap::new();
    for ((id, place), waiting) in calls.into_iter().filter(|(_, waiting)| waiting.len() > 1) {
        for positions in &*bound.entry(id).or_insert_with(|| bound_by_heads(clauses, id)) {
            let woken: Vec<_> = positions.intersection(&waiting).copied().collect();
            facts.of_mut(id).ordered.extend((woken.len() > 1).then_some((place, woken)));
        }
    }
}

/// The arguments of calls that may hold a variable to which `site` attaches something.
fn calls_reached<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> Vec<(PredId, Place, usize)> {
    let mut search = Search::new(clauses, BUDGET);
    let parts = site.arg(0).into_iter().flat_map(|it| subterms(it, |_| true));
    for variable in parts.filter(|it| it.variable().is_some()) {
        search.ask(site.unit, variable, Goal, Module::Any, &[]);
    }
    if site.args.is_empty() {
        search.ask_at(site, 0, Goal, Module::Any, &[]);
    }
    let calls = search.filter_map(|meeting| match meeting.met {
        Met::Call(call, position) => Some((call.callee.defined()?, call.place(), position)),
        _ => None,
    });
    calls.collect()
}

/// For each clause, the positions that it may bind before any goal wakes.
fn bound_by_heads(clauses: &Clauses<'_>, id: PredId) -> BTreeSet<BTreeSet<usize>> {
    let arity = clauses.resolver.predicate(id).arity;
    let positions = |head: Site<'_>| {
        let view = clauses.view(head.unit);
        // The unifications that a body starts with are compiled into the head.
        let goals = view.reading.named.iter().skip(1);
        let unified: Vec<_> = goals.take_while(|it| it.term.is("=", 2)).collect();
        let binds = |arg: Term<'_>| {
            head.kind == ReferenceKind::Stored
                || view.count_in(arg, head.term) != 1
                || unified.iter().any(|goal| view.count_in(arg, goal.term) > 0)
        };
        // A rule with `=>` only matches.
        let unifies = !view.clause.is("=>", 2);
        (0..head.args.len()).filter(|&at| unifies && binds(head.args[at])).collect()
    };
    clauses.clauses_of(Callee::Defined(id), arity).map(positions).collect()
}
