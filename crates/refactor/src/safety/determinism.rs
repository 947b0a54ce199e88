//! Where moving arguments may leave a choice point, and where that would show.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, Clause, Expr, GoalKind, Place, PredId, Predicate};
use hornflow_ir::internal::refs::{
    Argument, Form, Named, Namesakes, Reading, ReferenceKind, Resolver, Unit,
};
use hornflow_syntax::{Span, Symbol, Term};

use super::facts::Facts;
use super::obstacle::ObstacleKind;
use super::survey::is_own_call;

/// What may leave a choice point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Runner {
    Predicate(PredId),
    /// Any predicate of a name and an arity, where the module is not known.
    Named(Symbol, u32),
    /// Any of the goals that a predicate is handed.
    HandedTo(PredId),
    /// Any of the goals that the program holds as terms.
    Held,
}

/// Who gets the choice points that a call leaves.
#[derive(Clone, Copy)]
pub(super) enum Caller {
    Runner(Runner),
    /// `det/1` or `$`, which raise an error, or a cleanup, which waits.
    Observer(ObstacleKind, Place),
}

/// Lists the calls of a unit whose choice points no cut or construct takes away.
pub(super) fn open_calls<'a>(
    resolver: Resolver<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    found: &mut Vec<(Caller, Runner)>,
) {
    let computed = reading.leaves.iter().filter(|it| it.usage.is_run());
    let computed = computed.filter(|it| matches!(Form::of(it.term, it.usage), Form::Computed));
    if reading.named.len() < 2 && computed.clone().next().is_none() {
        return;
    }
    let (clause, mut committed) = (resolver.term(unit), Vec::new());
    add_committed(clause, clause.span().start(), &mut committed);
    let observer = |kind, span| Caller::Observer(kind, Place { file: unit.file, span });
    let promise = reading.named.iter().find(|it| it.is(Trait::Deterministic) && it.arity == 0);
    let question = reading.named.iter().find(|it| it.is(Trait::TellsChoices) && it.arity == 1);
    let mut add = |runner, span: Span, within: Option<Argument>, is_called: bool| {
        let around = || reading.around(within).map(|(call, _)| call);
        let deciding = [Trait::Deterministic, Trait::Cleans, Trait::TellsChoices, Trait::Commits];
        let decider =
            reading.around(within).find(|(call, _)| deciding.into_iter().any(|one| call.is(one)));
        let runs_once = decider
            .is_some_and(|(call, at)| call.is(Trait::Commits) || is_setup_or_cleanup(call, at));
        let decider = decider.map(|(call, _)| call);
        let next = committed.partition_point(|it| it.start() <= span.start());
        let is_cut = committed[..next].last().is_some_and(|it| it.contains(span));
        let caller = match (decider, promise, question) {
            (Some(call), ..) if call.is(Trait::Deterministic) => {
                Some(observer(ObstacleKind::Determinism, call.span))
            }
            _ if !is_called => return,
            (Some(call), ..) if !runs_once => Some(observer(ObstacleKind::Cleanup, call.span)),
            (Some(_), ..) => None,
            (None, None, Some(call)) => Some(observer(ObstacleKind::Cleanup, call.span)),
            _ if is_cut => None,
            (_, Some(mark), _) => Some(observer(ObstacleKind::Determinism, mark.span)),
            _ => None,
        };
        let is_open = decider.is_none() && !is_cut && promise.is_none();
        let owner = reading.owner.filter(|_| is_open).map(Runner::Predicate);
        // A predicate that is handed the goal sees its choice points before any cut out here.
        let receivers =
            around().take_while(|it| !it.is(Trait::Commits)).filter(|it| is_own_call(it));
        let receivers = receivers.filter_map(|it| it.callee.defined()).map(Runner::HandedTo);
        let asserted = reading.caller(within).filter(|it| it.kind == ReferenceKind::Stored);
        let asserted = asserted.and_then(|it| it.callee.defined()).map(Runner::Predicate);
        let runners = owner.into_iter().chain(asserted).chain(receivers).map(Caller::Runner);
        found.extend(caller.into_iter().chain(runners).map(|caller| (caller, runner)));
    };
    for named in reading.named.iter().filter(|it| it.kind != ReferenceKind::Head) {
        let runner = match named.callee {
            Callee::Defined(id) => Runner::Predicate(id),
            Callee::Unknown(name) => Runner::Named(name, named.arity),
            _ => continue,
        };
        add(runner, named.span, named.within, named.kind.is_called());
    }
    for leaf in computed {
        let receiver = reading.owner.filter(|_| reading.parameter(leaf.term).is_some());
        add(receiver.map_or(Runner::Held, Runner::HandedTo), leaf.term.span(), leaf.within, true);
    }
}

/// Of the goals of `setup_call_cleanup/3` and its kin, only the last but one keeps its choice points.
fn is_setup_or_cleanup(call: &Named<'_>, position: usize) -> bool {
    call.row.filter(|row| row.is(Trait::Cleans) && row.library.is_none()).is_some_and(|row| {
        (position + 1..row.arity as usize).filter(|&at| row.usage(at).is_run()).count() != 1
    })
}

/// The outermost stretches of a body whose choice points a cut or `->` takes away, in text order.
/// The goals from `start` on have led to `term` with no branch between.
fn add_committed(mut term: Term<'_>, mut start: u32, found: &mut Vec<Span>) {
    loop {
        term = match Form::of_goal(term) {
            Form::Conjunction(first, rest) => {
                add_committed(first, start, found);
                rest
            }
            Form::Disjunction(first, rest) | Form::Conditional(first, rest) => {
                if term.is("->", 2) {
                    found.push(first.span());
                } else {
                    add_committed(first, first.span().start(), found);
                }
                start = rest.span().start();
                rest
            }
            _ if term.is("!", 0) => {
                found.truncate(found.partition_point(|it| it.start() < start));
                return found.push(Span::new(start, term.span().end()));
            }
            _ if term.is("{}", 1) => term.arg(0),
            _ if term.arity() == 2 && term.priority() == 1200 => term.arg(1),
            _ => return,
        };
    }
}

/// Notes for each predicate the nearest place that would see a choice point of its. The goals of
/// those that are `held` get to calls as terms.
pub(super) fn find_observers(
    namesakes: &Namesakes,
    calls: &[(Caller, Runner)],
    held: &[PredId],
    facts: &mut Facts,
) {
    let mut callees: HashMap<Runner, Vec<Runner>> = HashMap::new();
    callees.insert(Runner::Held, held.iter().copied().map(Runner::Predicate).collect());
    for &(caller, callee) in calls {
        if let Caller::Runner(own) = caller {
            callees.entry(own).or_default().push(callee);
        }
    }
    let mut seen = HashSet::new();
    for wanted in [ObstacleKind::Determinism, ObstacleKind::Cleanup] {
        let observed = |&(caller, runner): &(Caller, Runner)| match caller {
            Caller::Observer(kind, place) if kind == wanted => Some((runner, place)),
            _ => None,
        };
        let mut pending: VecDeque<_> = calls.iter().filter_map(observed).collect();
        while let Some((runner, place)) = pending.pop_front() {
            if !seen.insert(runner) {
                continue;
            }
            match runner {
                Runner::Predicate(id) => facts.of_mut(id).observer = Some((wanted, place)),
                Runner::Named(name, arity) => {
                    let ids = namesakes.of(name, arity).iter();
                    pending.extend(ids.map(|&id| (Runner::Predicate(id), place)))
                }
                _ => {}
            }
            pending.extend(callees.get(&runner).into_iter().flatten().map(|&it| (it, place)));
        }
    }
}

/// A clause that indexing may no longer pass over, if the argument at `first` came first.
///
/// SWI-Prolog indexes on any argument, inside terms, and on one constant beside a variable. But where
/// the first argument is bound and there are few clauses, it looks no further.
pub(super) fn reindexed<'p>(predicate: &'p Predicate, first: usize) -> Option<Place> {
    let definition = &predicate.definition;
    let goals = |clause: &'p Clause| match clause.body.kind {
        GoalKind::And => definition.goals(clause.body.children).iter(),
        _ => std::slice::from_ref(&clause.body).iter(),
    };
    let commits = |clause| goals(clause).any(|goal| goal.kind == GoalKind::Cut);
    let (_, earlier) = definition.clauses.split_last().filter(|_| first != 0)?;
    let leaves_choice = earlier.iter().position(|clause| !commits(clause))?;
    let visible = predicate.visible_arity() as usize;
    let patterns = definition.clauses[leaves_choice + 1..].iter().flat_map(|clause| {
        // The unifications that a body starts with are compiled into the head.
        let leading = goals(clause).take_while(|goal| matches!(goal.kind, GoalKind::Unify(_)));
        let is_pattern = move |arg: &Expr| {
            let matches = |own: &Expr, other: &Expr| {
                own.variable() == arg.variable() && other.variable().is_none()
            };
            let mut sides = leading.clone().map(|goal| definition.exprs(goal.args));
            arg.variable().is_none()
                || sides.any(|it| matches!(it, [a, b] if matches(a, b) || matches(b, a)))
        };
        let args = definition.exprs(clause.head).iter().take(visible).enumerate();
        args.filter(move |(_, arg)| is_pattern(arg))
            .map(|(at, arg)| (at, Place { file: clause.file, span: arg.span }))
    });
    patterns.filter(|&(at, _)| at != first).min_by_key(|&(at, _)| at).map(|(_, place)| place)
}
