//! The arguments of a call whose order decides the order of answers or effects.
//!
//! `bagof/3` and its kin sort their answers by the goal's free variables, taken from left to right,
//! and calls on dicts are evaluated from left to right.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::refs::{Clauses, Form, Named, Reading, Site, Unit, each_variable};
use hornflow_syntax::{Notation, Term, TermKind};

use crate::clause::dict_calls;

/// The positions of a call that must keep their order among themselves.
pub(super) fn ordered_positions<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    call: &Named<'a>,
) -> Vec<usize> {
    let grouping =
        reading.around(call.within).filter(|&(outer, at)| clauses.resolver.groups(outer, at));
    let free: HashMap<u32, u32> =
        grouping.flat_map(|(outer, at)| free_variables(clauses, unit, outer, at)).collect();
    let start = call.args.first().map_or(0, |arg| arg.outer_span().start());
    let (mut positions, mut variables) = (Vec::new(), HashSet::new());
    for (position, &arg) in call.args.iter().enumerate().filter(|_| free.len() > 1) {
        each_variable(arg, &mut |_, variable| {
            if free.get(&variable).is_some_and(|&first| first >= start) {
                variables.insert(variable);
                positions.push(position);
            }
        });
    }
    positions.retain(|_| variables.len() > 1);
    // Beside a call that may fail or have effects, even the error of a missing key must keep its turn.
    if call.args.iter().any(|&arg| evaluates_dict(arg)) {
        positions.extend((0..call.args.len()).filter(|&at| !dict_calls(call.args[at]).is_empty()));
    }
    positions.sort_unstable();
    positions.dedup();
    positions
}

/// Whether an argument of a call holds a variable by whose value answers are grouped and sorted.
pub(super) fn groups_by<'a>(clauses: &Clauses<'a>, site: &Site<'a>, position: usize) -> bool {
    let view = clauses.view(site.unit);
    let Some((call, arg)) = view.names(site.term).next().zip(site.arg(position)) else {
        return false;
    };
    let mut grouping =
        view.reading.around(call.within).filter(|&(outer, at)| clauses.resolver.groups(outer, at));
    grouping.any(|(outer, at)| {
        let (unquantified, mut found) = (unquantified(outer, at), false);
        each_variable(arg, &mut |_, variable| {
            found |= unquantified
                .get(&variable)
                .is_some_and(|&it| !clauses.is_bound(site.unit, it, true));
        });
        found
    })
}

/// The variables that may be free in a grouped goal, if there are several, each with the offset
/// where it first appears.
fn free_variables<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    call: &Named<'a>,
    position: usize,
) -> Vec<(u32, u32)> {
    let all = unquantified(call, position);
    let is_free = |term| all.len() > 1 && !clauses.is_bound(unit, term, false);
    all.iter()
        .filter(|&(_, &term)| is_free(term))
        .map(|(&variable, term)| (variable, term.span().start()))
        .collect()
}

/// The variables of a grouped goal that are neither in its template nor before a `^`, each where it first appears.
fn unquantified<'a>(call: &Named<'a>, position: usize) -> HashMap<u32, Term<'a>> {
    let (goal, mut free) = (call.args[position], HashMap::new());
    each_variable(goal, &mut |term, variable| _ = free.entry(variable).or_insert(term));
    let mut remove = |term| each_variable(term, &mut |_, variable| _ = free.remove(&variable));
    // `group_by/4`, which is no construct, groups by its first argument.
    let first = call.row.map_or(position, |row| usize::from(row.construct.is_none()));
    call.args[first..position].iter().copied().for_each(&mut remove);
    let mut rest = goal;
    while let Form::Existential(hidden, inner) | Form::Qualified(hidden, inner) =
        Form::of_goal(rest)
    {
        remove(hidden);
        rest = inner;
    }
    free
}

/// Whether a term has a call on a dict that may have effects or several answers.
pub(super) fn evaluates_dict(mut term: Term<'_>) -> bool {
    while let Some(last) = term.args().next_back() {
        let is_lookup = matches!(last.kind(), TermKind::Atom | TermKind::Number);
        if (term.notation() == Notation::DictCall && !is_lookup)
            || term.args().take(term.arity() - 1).any(evaluates_dict)
        {
            return true;
        }
        term = last;
    }
    false
}
