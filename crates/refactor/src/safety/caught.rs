//! Puts in doubt the goals and names that the system hands back, where the program looks at them: in
//! a caught error, in a message, or among the goals that wait.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Part, Trait};
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::Indicator;
use hornflow_ir::internal::refs::{Clauses, Leaf, Met, Module, Question, Search, Site};
use hornflow_syntax::Term;
use rayon::prelude::*;

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::{Obstacle, ObstacleKind};
use super::survey::is_own_call;
use super::told::argument;

/// Each question is followed from its place for this many steps.
const STEPS: usize = 500;

/// What the system may have put in a part of a term.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sought {
    /// An indicator or a goal, at any depth.
    Indicator,
    Goal,
    /// The goal that an error is about.
    Culprit,
}

impl Question for Sought {
    fn is_forward(&self) -> bool {
        true
    }
}

/// An argument that the system fills, and the way to a part of it.
type Start = (usize, Sought, Vec<Part>);

pub(super) fn block<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, facts: &mut Facts) {
    let catching = clauses.with_ball(false).iter();
    let mut all: Vec<_> = catching.map(|site| (in_error(site), site.clone())).collect();
    for site in clauses.calls_of(|row| row.is(Trait::ReadsSuspended)) {
        let is_new = |&at: &usize| {
            site.row.is_some_and(|row| {
                row.may_bind(at) && row.signature.iter().flatten().all(|it| it.position != at)
            })
        };
        let starts = (0..site.args.len()).filter(is_new);
        all.push((starts.map(|at| (at, Sought::Goal, vec![Part::Anywhere])).collect(), site));
    }
    for (id, hook) in modules.predicates() {
        if clauses.resolver.hook(id).is_some_and(|row| row.is(Trait::GetsMessages)) {
            let start = (0, Sought::Goal, vec![Part::AnyArgument, Part::Anywhere]);
            let heads = clauses.clauses_of(Callee::Defined(id), hook.arity);
            all.extend(heads.map(|head| (vec![start.clone()], head)));
        }
    }
    let found =
        all.par_iter().flat_map_iter(|(starts, site)| follow(modules, clauses, site, starts));
    for (id, obstacle) in found.collect::<Vec<_>>() {
        facts.obstruct(id, obstacle);
    }
}

/// The parts of `error(Formal, Context)` that may name a predicate, where a call catches it.
fn in_error(site: &Site<'_>) -> Vec<Start> {
    let Some(catcher) = site.row.and_then(|row| row.ball.first()) else { return Vec::new() };
    let [formal, context] = [0, 1].map(|position| argument("error", 2, position));
    let parts: [(_, &[Part]); 4] = [
        (Sought::Indicator, &[formal, Part::Anywhere]),
        (Sought::Indicator, &[context, Part::Anywhere]),
        (Sought::Goal, &[formal, Part::AnyArgument, Part::Anywhere]),
        (Sought::Culprit, &[formal, Part::AnyArgument]),
    ];
    let path = |inner: &[Part]| catcher.path.iter().chain(inner).copied().collect();
    parts.into_iter().map(|(sought, inner)| (catcher.position, sought, path(inner))).collect()
}

/// The predicates whose goals or indicators are matched, compared or taken apart.
fn follow<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    site: &Site<'a>,
    starts: &[Start],
) -> Vec<(PredId, Obstacle)> {
    let (mut search, mut found) = (Search::new(clauses, 3 * STEPS).sharing(STEPS), Vec::new());
    for (position, sought, path) in starts {
        if let Some(term) = site.arg(*position) {
            search.ask(site.unit, term, *sought, Module::Any, path);
        }
    }
    let mut taken_apart = Vec::new();
    while let Some(meeting) = search.next() {
        let sought = meeting.question();
        let (kind, term, (name, arity)) = match (&meeting.met, sought) {
            (Met::Call(call, position), _) if call.is(Trait::TestsEquality) && *position < 2 => {
                search.ask_argument(&meeting, 1 - position, sought, meeting.path());
                continue;
            }
            (Met::Call(call, position), Sought::Culprit) if meeting.path().is_empty() => {
                let takes =
                    [Trait::Builds, Trait::GetsPart].get(*position).is_some_and(|&it| call.is(it));
                let kind = if call.is(Trait::Sketches) {
                    ObstacleKind::Told
                } else {
                    ObstacleKind::Caught
                };
                taken_apart
                    .extend(takes.then(|| kind.at(site.place()).because(Some(call.place()))));
                continue;
            }
            (&Met::Term(term), Sought::Culprit) if term.is(":", 2) => {
                search.ask_on(&meeting, term.arg(1), sought, Module::Any, &[]);
                continue;
            }
            (&Met::Term(term), Sought::Indicator) if let Some(it) = Indicator::of(term) => {
                (ObstacleKind::Told, term, (it.name, it.arity))
            }
            (&Met::Term(term), Sought::Goal) if is_pattern(term) => {
                (ObstacleKind::Caught, term, (term.name(), term.arity() as u32))
            }
            _ => continue,
        };
        // The module in an error is the predicate's own, and is often left open.
        let place = Place { file: meeting.unit.file, span: term.span() };
        let view = clauses.view(meeting.unit);
        for &id in modules.namesakes.of(name, arity) {
            let is_edited = view.names(term).any(|it| it.callee == Callee::Defined(id));
            if kind == ObstacleKind::Told
                || (modules.runs_with(id, site.unit.namespace) && !is_edited)
            {
                found.push((id, kind.at(site.place()).because(Some(place))));
            }
        }
    }
    if !taken_apart.is_empty() {
        for id in culprits(modules, clauses, site) {
            found.extend(taken_apart.iter().map(|obstacle| (id, obstacle.clone())));
        }
    }
    found
}

fn is_pattern(term: Term<'_>) -> bool {
    term.functor().is_some() && !term.is(":", 2)
}

/// Of the predicates that the goal of a `catch` leads to, those whose goals an error may hold: where
/// no rule need match, or where they are handed to code that may complain of them.
fn culprits<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, site: &Site<'a>) -> HashSet<PredId> {
    let refs = modules.program.refs();
    let catcher = site.row.and_then(|row| row.ball.first()).map(|it| it.position);
    let last = catcher.filter(|&at| at > 0).and_then(|at| site.arg(at));
    let end = last.map_or(u32::MAX, |it| it.span().start());
    let mut pending =
        Vec::from_iter(refs.inside(site.place()).iter().filter(|it| it.name.start() < end));
    // A goal that is not written there is one that the callers hand over.
    let reading = &clauses.view(site.unit).reading;
    let is_computed =
        |it: &Leaf<'a>| it.usage.is_run() && site.term.span().contains(it.term.span());
    let owner = reading.owner.filter(|_| reading.leaves.iter().any(is_computed));
    for call in owner.into_iter().flat_map(|id| refs.to(id)).filter(|it| it.kind.is_called()) {
        pending.extend(refs.inside(call.place).iter().filter(|it| it.callee != call.callee));
    }
    let is_handed = |goal: &Site<'a>| {
        let view = clauses.view(goal.unit);
        let mut around = view.names(goal.term).flat_map(|it| view.reading.around(it.within));
        around.any(|(call, _)| is_own_call(call) || call.is(Trait::Checks))
    };
    let must_match = |id, arity| {
        let mut heads = clauses.clauses_of(Callee::Defined(id), arity);
        heads.next().is_some_and(|head| clauses.resolver.term(head.unit).is("=>", 2))
    };
    let (mut seen, mut found) = (HashSet::new(), HashSet::new());
    while let Some(goal) = pending.pop() {
        let Some(id) = goal.callee.defined() else { continue };
        let is_new = seen.insert(id);
        if (is_new && must_match(id, goal.arity))
            || clauses.site_of(goal).is_some_and(|it| is_handed(&it))
        {
            found.insert(id);
        }
        pending.extend(modules.goals_in(id).iter().filter(|_| is_new));
    }
    found
}
