//! Where moving arguments may leave a choice point, and where that would show.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Clause, GoalKind, Lists, Place, PredId, Predicate};
use hornflow_ir::internal::refs::{Form, Reading, ReferenceKind, Resolver, Unit};
use hornflow_syntax::{Span, Term};

use super::facts::Facts;
use super::obstacle::ObstacleKind;

/// Who gets the choice points that a call leaves.
#[derive(Clone, Copy)]
pub(super) enum Caller {
    Predicate(PredId),
    /// `det/1` or `$`, which raise an error, or a cleanup, which waits.
    Observer(ObstacleKind, Place),
}

/// Lists the calls of a unit whose choice points no cut or construct takes away.
pub(super) fn open_calls<'a>(
    resolver: Resolver<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    found: &mut Vec<(Caller, PredId)>,
) {
    if reading.named.len() < 2 {
        return;
    }
    let mut conditions = Vec::new();
    add_conditions(resolver.term(unit), &mut conditions);
    let last_cut = reading
        .named
        .iter()
        .rfind(|it| it.term.is("!", 0) && it.within.is_none())
        .map_or(0, |cut| cut.span.start());
    let promise = reading.named.iter().find(|it| it.is(Trait::Deterministic) && it.arity == 0);
    for named in reading.named.iter().filter(|it| it.kind != ReferenceKind::Head) {
        let Some(id) = named.callee.defined() else { continue };
        let observer = |kind, span| Caller::Observer(kind, Place { file: unit.file, span });
        let decider = reading.around(named.within).map(|(call, _)| call).find(|call| {
            [Trait::Deterministic, Trait::Cleans, Trait::Commits]
                .into_iter()
                .any(|one| call.is(one))
        });
        let next = conditions.partition_point(|it| it.start() <= named.span.start());
        let is_cut = named.span.end() <= last_cut
            || conditions[..next].last().is_some_and(|it| it.contains(named.span));
        let caller = match (decider, promise) {
            (Some(call), _) if call.is(Trait::Deterministic) => {
                Some(observer(ObstacleKind::Determinism, call.span))
            }
            _ if !named.kind.is_called() => None,
            (Some(call), _) if call.is(Trait::Cleans) => {
                Some(observer(ObstacleKind::Cleanup, call.span))
            }
            (Some(_), _) => None,
            _ if is_cut => None,
            (_, Some(mark)) => Some(observer(ObstacleKind::Determinism, mark.span)),
            _ => reading.owner.map(Caller::Predicate),
        };
        found.extend(caller.map(|caller| (caller, id)));
    }
}

/// The outermost conditions of `->`, in text order.
fn add_conditions(mut term: Term<'_>, found: &mut Vec<Span>) {
    loop {
        term = match Form::of_goal(term) {
            Form::Conditional(condition, rest) if term.is("->", 2) => {
                found.push(condition.span());
                rest
            }
            Form::Conjunction(first, rest)
            | Form::Disjunction(first, rest)
            | Form::Conditional(first, rest) => {
                add_conditions(first, found);
                rest
            }
            _ if term.arity() == 2 && term.priority() == 1200 => term.arg(1),
            _ => return,
        };
    }
}

/// Notes for each predicate the nearest place that would see a choice point of its.
pub(super) fn find_observers(count: usize, calls: &[(Caller, PredId)], facts: &mut Facts) {
    let inner = calls.iter().filter_map(|&(caller, id)| {
        if let Caller::Predicate(own) = caller { Some((own.0, id)) } else { None }
    });
    let callees = Lists::grouped(count, inner);
    for wanted in [ObstacleKind::Determinism, ObstacleKind::Cleanup] {
        let observed = |&(caller, id): &(Caller, PredId)| match caller {
            Caller::Observer(kind, place) if kind == wanted => Some((id, place)),
            _ => None,
        };
        let mut pending: std::collections::VecDeque<_> =
            calls.iter().filter_map(observed).collect();
        while let Some((id, place)) = pending.pop_front() {
            let known = &mut facts.of_mut(id).observer;
            if known.is_none() {
                *known = Some((wanted, place));
                pending.extend(callees.get(id.0).iter().map(|&callee| (callee, place)));
            }
        }
    }
}

/// A clause that indexing may no longer pass over, if the argument at `first` came first.
///
/// SWI-Prolog indexes on any argument, inside terms, and on one constant beside a variable. But where
/// the first argument is bound and there are few clauses, it looks no further.
pub(super) fn reindexed(predicate: &Predicate, first: usize) -> Option<Place> {
    let definition = &predicate.definition;
    let commits = |clause: &Clause| {
        let goals = definition
            .goals(clause.body.children)
            .iter()
            .filter(|_| clause.body.kind == GoalKind::And);
        goals.chain([&clause.body]).any(|goal| goal.kind == GoalKind::Cut)
    };
    let (_, earlier) = definition.clauses.split_last().filter(|_| first != 0)?;
    let leaves_choice = earlier.iter().position(|clause| !commits(clause))?;
    let visible = predicate.visible_arity() as usize;
    let patterns = definition.clauses[leaves_choice + 1..].iter().flat_map(|clause| {
        let args = definition.exprs(clause.head).iter().take(visible).enumerate();
        args.filter(|(_, arg)| arg.variable().is_none())
            .map(|(at, arg)| (at, Place { file: clause.file, span: arg.span }))
    });
    patterns.filter(|&(at, _)| at != first).min_by_key(|&(at, _)| at).map(|(_, place)| place)
}
