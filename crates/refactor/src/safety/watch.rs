//! Follows a goal wherever it goes, to see whether anything looks at it instead of calling it.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Part;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::{
    Clauses, Form, Meeting, Met, Question, ReferenceKind, Search, Unit, each_variable,
};
use hornflow_syntax::{Symbol, Term};
use rayon::prelude::*;

use super::facts::Facts;
use super::grouping::evaluates_dict;
use super::modules::Modules;
use super::obstacle::{Obstacle, ObstacleKind};
use super::reach::Reached;
use super::runners::Runners;
use super::sight::{Sight, matches_values, sight, tests_type};
use super::survey::is_own_call;

/// A goal that takes more steps to follow counts as looked at.
pub(super) const BUDGET: usize = 4_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Goal;

impl Question for Goal {
    fn is_forward(&self) -> bool {
        true
    }
}

/// What becomes of one goal.
#[derive(Default)]
struct Watched<'a> {
    /// The way to a place that looks at its arguments, or to one that looks at its name.
    seen: Option<Vec<Place>>,
    named: Option<Vec<Place>>,
    /// The way to a place that asks whether it has variables.
    tested: Option<Vec<Place>>,
    /// The way to a store or a unification, where it may meet goals like itself.
    matched: Option<Vec<Place>>,
    /// The names and arities of all the terms that it may be unified with.
    met: HashMap<(Symbol, u32), Place>,
    /// The written terms that it may be unified with, each with the way there.
    patterns: Vec<(Unit, Term<'a>, Vec<Place>)>,
    /// Its type is tested, for more than being callable.
    is_typed: bool,
    /// It may run under `bagof/3` or its kin.
    is_grouped: bool,
}

/// What watching one goal has shown of its predicate.
struct Finding {
    id: PredId,
    obstacles: Vec<Obstacle>,
    met: Vec<((Symbol, u32), Place)>,
    ordered: Option<(Place, Vec<usize>)>,
    shown: Option<Place>,
}

impl Finding {
    fn note(self, facts: &mut Facts) {
        self.obstacles.into_iter().for_each(|it| facts.obstruct(self.id, it));
        facts.of_mut(self.id).ordered.extend(self.ordered);
        facts.of_mut(self.id).shown_closures.extend(self.shown);
        facts.of_mut(self.id).has_held_goal = true;
        for (key, place) in self.met {
            facts.of_mut(self.id).met.entry(key).or_insert(place);
        }
    }
}

struct Watcher<'c, 'a> {
    modules: &'c Modules<'a>,
    clauses: &'c Clauses<'a>,
    facts: &'c Facts,
    runners: Runners,
    /// Where the clauses of each predicate are read as terms.
    read: &'c HashMap<PredId, Place>,
}

impl<'a> Watcher<'_, 'a> {
    /// Follows `term`, or with `path` a part of it. Only patterns that `matters` accepts are kept.
    fn watch(
        &self,
        unit: Unit,
        term: Term<'a>,
        path: &[Part],
        matters: impl Fn(Term<'a>) -> bool,
    ) -> Watched<'a> {
        let (mut search, mut watched) = (Search::new(self.clauses, BUDGET), Watched::default());
        search.follow(unit, term, Goal, path);
        while let Some(meeting) = search.next().filter(|_| watched.seen.is_none()) {
            let way = |last: Place| {
                let mut places: Vec<_> =
                    [last].into_iter().chain(search.places(meeting.trail())).collect();
                places.reverse();
                places
            };
            let is_own =
                |other: Term<'a>| meeting.unit == unit && term.span().contains(other.span());
            match &meeting.met {
                &Met::Term(other) if !is_own(other) => {
                    let place = Place { file: meeting.unit.file, span: other.span() };
                    watched.met.entry((other.name(), other.arity() as u32)).or_insert(place);
                    watched
                        .patterns
                        .extend(matters(other).then(|| (meeting.unit, other, way(place))));
                }
                Met::Term(_) => {}
                Met::Call(site, position) => {
                    if site.kind == ReferenceKind::Stored || matches_values(self.clauses, site) {
                        watched.matched.get_or_insert_with(|| way(site.place()));
                    }
                    watched.is_typed |= meeting.path().is_empty() && tests_type(site, *position);
                    match sight(self.clauses, self.facts, site, *position, meeting.path()) {
                        Sight::Nothing => {}
                        Sight::Variables => {
                            _ = watched.tested.get_or_insert_with(|| way(site.place()))
                        }
                        Sight::Functor => {
                            _ = watched.named.get_or_insert_with(|| way(site.place()))
                        }
                        Sight::Everything => watched.seen = Some(way(site.place())),
                    }
                }
                Met::Head(head, _) => {
                    let is_handed_out = head.callee.defined().is_some_and(|id| {
                        self.modules.is_called_by_library(id) || self.facts.of(id).has_found_call
                    });
                    watched.seen = is_handed_out.then(|| way(head.place()));
                }
                // A goal that is made from a name may hand its arguments to any predicate.
                Met::Code(leaf) if meeting.path().first() == Some(&Part::AnyArgument) => {
                    watched.seen =
                        Some(way(Place { file: meeting.unit.file, span: leaf.term.span() }))
                }
                Met::Code(leaf) => {
                    if !leaf.usage.is_run() && meeting.path().is_empty() {
                        watched.matched.get_or_insert_with(|| {
                            way(Place { file: meeting.unit.file, span: leaf.term.span() })
                        });
                    }
                    watched.seen = self.run(&meeting, leaf.within, &mut watched.is_grouped).map(way)
                }
            }
        }
        let start = Place { file: unit.file, span: term.span() };
        watched.seen = watched.seen.or(search.ran_out().then(|| vec![start]));
        watched
    }

    /// Where a goal that is run from a variable is read, as the body of an asserted clause.
    fn run(
        &self,
        meeting: &Meeting<'a, Goal>,
        within: Option<hornflow_ir::internal::refs::Argument>,
        is_grouped: &mut bool,
    ) -> Option<Place> {
        let reading = &self.clauses.view(meeting.unit).reading;
        *is_grouped |=
            reading.around(within).any(|(call, at)| self.clauses.resolver.groups(call, at));
        if matches!(meeting.path(), [Part::Argument { name, position: 1, .. }, ..] if Form::is_neck(name.as_str(), 2))
        {
            // The rule is asserted through a variable, so its head may be any.
            let dynamic =
                self.read.iter().filter(|(id, _)| self.modules.program.predicate(**id).dynamic);
            return dynamic.map(|(_, &place)| place).min();
        }
        let stored = reading.caller(within).filter(|it| it.kind == ReferenceKind::Stored)?;
        self.read.get(&stored.callee.defined()?).copied()
    }

    fn obstacle(&self, kind: ObstacleKind, place: Place, way: &[Place]) -> Obstacle {
        kind.at(place).along(self.modules.program, way.iter().copied())
    }

    /// What holds of a goal for `id` that has `written` arguments, even if it can be edited.
    fn finding(&self, id: PredId, place: Place, written: usize, watched: &Watched<'a>) -> Finding {
        let supplied = self.modules.program.predicate(id).arity.saturating_sub(written as u32);
        let met = watched.met.iter().map(|(&(name, arity), &at)| ((name, arity + supplied), at));
        let tested = watched.tested.iter();
        let tested = tested.map(|way| self.obstacle(ObstacleKind::VariablesInspected, place, way));
        let matched = watched.patterns.first().map(|(.., way)| way).or(watched.matched.as_ref());
        let matched = matched
            .filter(|_| written > 0)
            .map(|way| self.obstacle(ObstacleKind::GoalMatched, place, way));
        Finding {
            id,
            obstacles: tested.chain(matched).collect(),
            met: met.collect(),
            ordered: None,
            shown: None,
        }
    }

    /// Watches the goals that one unit writes in the arguments of the program's predicates.
    fn handed(&self, unit: Unit) -> Vec<Finding> {
        let reading = &self.clauses.view(unit).reading;
        let mut by_argument: Vec<_> =
            (reading.named.iter().filter(|it| it.callee.defined().is_some()))
                .flat_map(|goal| {
                    reading.around(goal.within).filter(|(call, _)| is_own_call(call)).map(
                        move |(call, at)| (call.args[at], goal, self.runners.only_runs(call, at)),
                    )
                })
                .collect();
        by_argument.sort_by_key(|(arg, ..)| arg.id());
        let mut found = Vec::new();
        for goals in by_argument.chunk_by(|one, other| one.0.id() == other.0.id()) {
            let arg = goals[0].0;
            let is_plain = goals.iter().all(|(_, goal, _)| {
                goal.term.span().end() == arg.span().end()
                    && (goal.term.id() == arg.id() || arg.is(":", 2))
            });
            let matters = |other: Term<'a>| {
                goals.iter().any(|(_, goal, _)| goal.term.functor() == other.functor())
            };
            let watched = match goals.iter().all(|&(.., is_only_run)| is_only_run) {
                true => Watched::default(),
                false => {
                    self.watch(unit, arg, if is_plain { &[] } else { &[Part::Anywhere] }, matters)
                }
            };
            for (id, goal) in
                goals.iter().filter_map(|(_, goal, _)| Some((goal.callee.defined()?, goal)))
            {
                let place = Place { file: unit.file, span: goal.span };
                let is_listed = |unit, other| {
                    self.clauses.view(unit).names(other).any(|it| it.callee == goal.callee)
                };
                let pattern = watched.patterns.iter().find(|&&(unit, other, _)| {
                    other.functor() == goal.term.functor() && !is_listed(unit, other)
                });
                let seen = watched.seen.as_ref().or(pattern.map(|(.., way)| way));
                // A closure with no arguments of its own shows nothing but its name.
                let kind = if goal.args.is_empty() {
                    ObstacleKind::NameInspected
                } else {
                    ObstacleKind::Inspected
                };
                let mut finding = self.finding(id, place, goal.term.arity(), &watched);
                for (kind, way) in
                    [(kind, seen), (ObstacleKind::NameInspected, watched.named.as_ref())]
                {
                    finding.obstacles.extend(way.map(|way| self.obstacle(kind, place, way)));
                }
                finding.shown = (watched.is_typed
                    || seen.or(watched.named.as_ref()).or(watched.tested.as_ref()).is_some())
                .then_some(place);
                // Where the clause itself shows the grouping, it also shows which variables are free.
                let groups = |(call, at)| self.clauses.resolver.groups(call, at);
                if watched.is_grouped && !reading.around(goal.within).any(groups) {
                    let is_free = |&at: &usize| !self.clauses.is_bound(unit, goal.args[at], false);
                    finding.ordered = Some((place, (0..goal.args.len()).filter(is_free).collect()));
                }
                found.push(finding);
            }
        }
        found
    }
}

/// Decides which of the `reached` terms can be edited, and checks the goals that units are `handing`.
pub(super) fn judge<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    reached: Vec<Reached<'a>>,
    handing: &[Unit],
    read: &HashMap<PredId, Place>,
    facts: &mut Facts,
) {
    let watcher =
        Watcher { modules, clauses, facts, runners: Runners::new(modules, clauses, facts), read };
    let handed: Vec<_> = handing.par_iter().flat_map_iter(|&unit| watcher.handed(unit)).collect();
    let meaning: HashMap<_, _> =
        reached.iter().map(|it| ((it.unit, it.term.id()), it.uses[0].0.callee)).collect();
    let if_only_called = |&Reached { unit, term, ref uses, is_sure }: &Reached<'a>| {
        let (mut variables, reference) = (0, &uses[0].0);
        each_variable(term, &mut |_, _| variables += 1);
        let is_read = reference.caller.is_some_and(|id| read.contains_key(&id));
        if !is_sure || is_read || uses.len() > 1 || evaluates_dict(term) {
            return None;
        }
        let watched = watcher.watch(unit, term, &[], |other| other.functor() == term.functor());
        let moves_too = |&(unit, other, _): &(Unit, Term<'a>, _)| {
            meaning.get(&(unit, other.id())) == Some(&reference.callee)
                || clauses.view(unit).names(other).any(|it| it.callee == reference.callee)
        };
        let is_only_called = watched.seen.is_none()
            && !(watched.is_grouped && variables > 1)
            && watched.patterns.iter().all(moves_too);
        let id = reference.callee.defined().filter(|_| is_only_called)?;
        let mut finding = watcher.finding(id, reference.place, term.arity(), &watched);
        let named = watched.named.iter();
        finding.obstacles.extend(
            named.map(|way| watcher.obstacle(ObstacleKind::NameInspected, reference.place, way)),
        );
        Some(finding)
    };
    let findings: Vec<_> = reached.par_iter().map(if_only_called).collect();
    handed.into_iter().for_each(|finding| finding.note(facts));
    for (reached, finding) in reached.into_iter().zip(findings) {
        let is_editable = finding.map(|it| it.note(facts)).is_some();
        for (reference, obstacle) in reached.uses {
            match reference.callee.defined() {
                Some(id) if is_editable => facts.of_mut(id).followed.push((reference, obstacle)),
                Some(id) => facts.obstruct(id, obstacle),
                None => {}
            }
        }
    }
}
