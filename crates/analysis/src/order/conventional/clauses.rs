//! Notes what one clause shows of its own arguments, and of those of the predicates that it calls.
//!
//! The order within a term or within a built-in's call is evidence. The order within the head, or
//! within a call of a predicate with clauses, is what is to be found, and is never looked at.

use hornflow_ir::internal::builtins::{Builtin, Sort, Trait, Usage};
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Clause, Definition, Expr, Goal, GoalKind, PredId, Variable,
};
use hornflow_syntax::{Symbol, TermKind};
use smallvec::SmallVec;

use super::clue::{Clue, Link, Vote};
use super::evidence::{Subject, pairs};
use super::names::Name;

/// How many calls back a clause is searched for one that takes the same values.
const CALLS_REMEMBERED: usize = 3;

/// A set of the head's arguments, with a bit for each.
type Positions = u32;

fn members(set: Positions) -> impl Iterator<Item = usize> + Clone {
    (0..(Positions::BITS - set.leading_zeros()) as usize).filter(move |at| set >> at & 1 == 1)
}

/// What the clauses of one predicate show.
#[derive(Default)]
pub(super) struct Sightings {
    pub votes: Vec<(PredId, Vote)>,
    /// The predicate of each call, but for recursive ones.
    pub calls: Vec<PredId>,
    /// The names of the variables that calls have as arguments.
    pub given_names: Vec<(PredId, u8, Symbol)>,
    /// The functor that each clause has for each argument, if any.
    pub functors: Vec<(u8, Symbol, u32)>,
    pub handovers: Vec<Handover>,
}

/// Two predicates that take the same values in one clause.
pub(super) struct Handover {
    /// The clause's own predicate or, if `beside`, that of an earlier call.
    pub from: PredId,
    pub to: PredId,
    pub beside: bool,
    pub values: SmallVec<[Value; 8]>,
}

impl Handover {
    /// The other predicate, and the values as they go from `id` to it.
    pub fn seen_by(&self, id: PredId) -> (PredId, impl Iterator<Item = Value> + Clone) {
        let is_second = self.to == id;
        let turn = move |&it: &Value| {
            if is_second { Value { from: it.to, to: it.from, ..it } } else { it }
        };
        (if is_second { self.from } else { self.to }, self.values.iter().map(turn))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Value {
    pub from: usize,
    pub to: usize,
    /// It is the very same, and neither a part nor made of the other.
    pub same: bool,
}

/// What is known of a variable. Goals are numbered from 1, and the head is 0.
#[derive(Clone, Default)]
struct Life {
    /// The head's arguments that it is, that it is a part of, and that it is computed from.
    whole: Positions,
    part: Positions,
    made_of: Positions,
    /// The goals that it occurs in.
    goals: SmallVec<[u32; 4]>,
    occurrences: u32,
    /// The term or built-in's call in which it first occurs, and its rank there.
    birth: (u32, u32),
}

struct Walk<'a> {
    subjects: &'a [Subject],
    own: PredId,
    definition: &'a Definition,
    head: &'a [Expr],
    lives: Vec<Life>,
    /// The votes on its own arguments, each of which counts once for the clause.
    votes: Vec<Vote>,
    found: &'a mut Sightings,
}

pub(super) fn walk(
    subjects: &[Subject],
    own: PredId,
    definition: &Definition,
    clause: &Clause,
    found: &mut Sightings,
) {
    let head = definition.exprs(clause.head);
    let head = &head[..head.len().min(subjects[own.index()].seen)];
    let lives = vec![Life::default(); clause.variables as usize];
    let mut walk = Walk { subjects, own, definition, head, lives, votes: Vec::new(), found };
    let mut goals = Vec::new();
    definition.each_goal(&clause.body, &mut |goal| {
        use GoalKind::{Call, Cut, Element, Unify};
        goals.extend(matches!(goal.kind, Call(_) | Cut | Element(_) | Unify(_)).then_some(goal));
    });
    walk.follow_variables(&goals);
    walk.head(&goals);
    walk.body(&goals);
    walk.order_of_use(&goals);
    walk.votes.sort_unstable();
    walk.votes.dedup();
    walk.found.votes.extend(walk.votes.into_iter().map(|vote| (own, vote)));
}

impl<'a> Walk<'a> {
    fn note(&mut self, clue: Clue, positions: Positions) {
        self.votes.extend(members(positions).map(|at| Vote::Argument(clue, at as u8)));
    }

    fn link(&mut self, link: Link, first: usize, second: usize) {
        self.votes.push(Vote::Pair(link, first as u8, second as u8));
    }

    fn life(&self, expr: &Expr) -> Option<&Life> {
        expr.variable().map(|variable| &self.lives[variable.index()])
    }

    fn whole(&self, expr: &Expr) -> Positions {
        self.life(expr).map_or(0, |life| life.whole)
    }

    /// The union of some positions over the variables of a term.
    fn gather(&self, expr: &Expr, of: impl Fn(&Life) -> Positions) -> Positions {
        let mut all = 0;
        self.definition.each_variable(expr, &mut |it, _| all |= of(&self.lives[it.index()]));
        all
    }

    fn sources(&self, expr: &Expr) -> Positions {
        self.gather(expr, |life| life.whole | life.part)
    }

    fn holds(&self, expr: &Expr, variable: Option<Variable>) -> bool {
        let mut found = false;
        self.definition.each_variable(expr, &mut |it, _| found |= Some(it) == variable);
        found
    }

    fn follow_variables(&mut self, goals: &[&Goal]) {
        let (definition, mut birth) = (self.definition, (0, 0));
        let mut visit = |lives: &mut [Life], arg, goal, apart: bool, mark: &dyn Fn(&mut Life)| {
            birth.0 += u32::from(apart);
            definition.each_variable(arg, &mut |variable, _| {
                let life = &mut lives[variable.index()];
                birth.1 += 1;
                if life.goals.is_empty() {
                    life.birth = birth;
                }
                if life.goals.last() != Some(&goal) {
                    life.goals.push(goal);
                }
                life.occurrences += 1;
                if life.goals[0] == goal {
                    mark(life);
                }
            });
        };
        for (at, arg) in self.head.iter().enumerate() {
            visit(&mut self.lives, arg, 0, true, &|life| match arg.variable() {
                Some(_) => life.whole |= 1 << at,
                None => life.part |= 1 << at,
            });
        }
        for (goal, number) in goals.iter().zip(1..) {
            let args = definition.exprs(goal.args);
            let from = args.iter().fold(0, |all, arg| all | self.sources(arg));
            let (is_call, is_ordered) = match goal.kind {
                GoalKind::Call(callee) => (true, callee.defined().is_none()),
                _ => (false, false),
            };
            for (at, arg) in args.iter().enumerate() {
                visit(&mut self.lives, arg, number, at == 0 || !is_ordered, &|life| {
                    *if is_call { &mut life.made_of } else { &mut life.part } |= from
                });
            }
        }
    }

    fn head(&mut self, goals: &[&Goal]) {
        let mut terms: SmallVec<[&Expr; 8]> = self.head.iter().collect();
        for goal in goals.iter().take_while(|goal| matches!(goal.kind, GoalKind::Unify(_))) {
            let [left, right] = self.definition.exprs(goal.args) else { continue };
            for (variable, term) in [(left, right), (right, left)] {
                let matched = members(self.whole(variable)).filter(|_| term.variable().is_none());
                matched.for_each(|at| terms[at] = term);
            }
        }
        for (at, &term) in terms.iter().enumerate() {
            if let Some(life) = self.life(term) {
                let is_repeated = (life.whole | life.part) != 1 << at;
                let clue = if is_repeated { Some(Clue::Repeated) } else { None };
                let clue = clue.or((life.occurrences == 1).then_some(Clue::Void));
                clue.into_iter().for_each(|clue| self.note(clue, 1 << at));
                continue;
            }
            self.found.functors.push((at as u8, term.name, term.arity));
            let clue = match term.kind {
                TermKind::EmptyList => Clue::HeadEmptyList,
                TermKind::Compound if is_cell(term) => Clue::HeadCell,
                TermKind::Compound => Clue::HeadCompound,
                TermKind::Number => Clue::HeadNumber,
                _ if matches!(term.name.as_str(), "true" | "false") => Clue::HeadTruth,
                _ => Clue::HeadAtom,
            };
            self.note(Clue::Matched, 1 << at);
            self.note(clue, 1 << at);
            self.order_within(term, Link::InHeadTerm, 1 << at);
        }
        let subject = &self.subjects[self.own.index()];
        for (one, other) in pairs(terms.len()) {
            let (first, second) = (terms[one], terms[other]);
            let leads = subject.arguments[one].inwardness > subject.arguments[other].inwardness;
            let link = match (first.variable(), second.variable()) {
                (Some(own), Some(same)) if own == same && leads => Link::SameInHead,
                (None, tail @ Some(_)) if self.tail(first) == tail => Link::TailInHead,
                (None, part @ Some(_)) if self.holds(first, part) => Link::PartInHead,
                (None, None) if leads && self.sources(first) >> other & 1 == 1 => {
                    Link::SharedInHead
                }
                (None, None) if leads && first.name == second.name => Link::SameFunctor,
                _ => continue,
            };
            self.link(link, one, other);
        }
    }

    /// The variable that a list ends in.
    fn tail(&self, mut list: &'a Expr) -> Option<Variable> {
        is_cell(list).then_some(())?;
        while is_cell(list) && !list.ground {
            list = &self.definition.exprs(list.args())[1];
        }
        list.variable()
    }

    /// Links the arguments that a term has, but for `except`, in the order in which it has them.
    fn order_within(&mut self, term: &Expr, link: Link, except: Positions) {
        if term.kind != TermKind::Compound || term.name.as_str() == CLOSURE {
            return;
        }
        let (mut seen, mut met) = (0, SmallVec::<[(usize, usize); 8]>::new());
        self.definition.each_variable(term, &mut |variable, _| {
            let life = &self.lives[variable.index()];
            let new = (life.whole | life.part) & !except & !seen;
            met.extend(members(seen).flat_map(|old| members(new).map(move |new| (old, new))));
            seen |= new;
        });
        met.into_iter().for_each(|(first, second)| self.link(link, first, second));
    }

    fn body(&mut self, goals: &[&Goal]) {
        let mut earlier: Vec<(PredId, &[Expr])> = Vec::new();
        for (goal, number) in goals.iter().zip(1..) {
            let args = self.definition.exprs(goal.args);
            for arg in args.iter().filter(|arg| arg.variable().is_none()) {
                self.order_within(arg, Link::InBodyTerm, 0);
                self.note(Clue::InsideTerm, self.gather(arg, |life| life.whole));
            }
            match goal.kind {
                GoalKind::Unify(_) => {
                    args.iter().for_each(|arg| self.note(Clue::Unified, self.whole(arg)))
                }
                GoalKind::Element(_) => self.note(Clue::Mapped, self.whole(&args[0])),
                GoalKind::Call(Callee::Defined(callee)) => {
                    self.sorts(self.subjects[callee.index()].row, args);
                    let args = &args[..args.len().min(self.subjects[callee.index()].seen)];
                    if callee == self.own {
                        self.recursion(args);
                    } else {
                        self.hand_over(callee, args);
                        self.call_site(callee, args, number);
                    }
                    for &(sibling, theirs) in earlier.iter().rev().take(CALLS_REMEMBERED) {
                        self.beside((sibling, theirs), (callee, args));
                    }
                    earlier.push((callee, args));
                }
                GoalKind::Call(Callee::Builtin(row)) => self.builtin(Some(row.get()), args),
                GoalKind::Call(_) => self.builtin(None, args),
                _ => {}
            }
        }
    }

    fn sorts(&mut self, row: Option<&Builtin>, args: &[Expr]) {
        for (at, arg) in args.iter().enumerate() {
            match row.and_then(|row| row.sort(at)) {
                Some(Sort::Stream) => self.note(Clue::UsedAsStream, self.whole(arg)),
                Some(Sort::Options) => self.note(Clue::UsedAsOptions, self.whole(arg)),
                _ => {}
            }
        }
    }

    fn builtin(&mut self, row: Option<&Builtin>, args: &[Expr]) {
        self.sorts(row, args);
        let is = |one| row.is_some_and(|row| row.is(one));
        let (mut seen, mut previous) = (0, 0);
        for (at, arg) in args.iter().enumerate() {
            let sources = self.sources(arg);
            match row.map(|row| row.usage(at)) {
                _ if is(Trait::Evaluates) => self.note(Clue::Evaluated, sources),

                Some(Usage::Shown) if !is(Trait::Pure) => self.note(Clue::Shown, sources),
                _ => {}
            }
            let place = match at {
                0 if args.len() == 1 && is(Trait::Pure) => Clue::Tested,
                0 if is(Trait::Pure) => Clue::FirstOfBuiltin,
                0 => Clue::FirstOfEffect,
                _ if at + 1 == args.len() => Clue::LastOfBuiltin,
                _ => Clue::MiddleOfBuiltin,
            };
            self.note(place, self.whole(arg));
            // `X is Y + 1` has its result first, as no predicate would.
            let new = if at == 0 && is(Trait::Assigns) { 0 } else { sources & !seen };
            for (first, second) in members(seen).flat_map(|it| members(new).map(move |n| (it, n))) {
                let is_next = previous >> first & 1 == 1 && arg.variable().is_some();
                self.link(
                    if is_next { Link::NextInBuiltin } else { Link::InBuiltin },
                    first,
                    second,
                );
            }
            (seen, previous) = (seen | new, self.whole(arg));
        }
    }

    fn recursion(&mut self, args: &[Expr]) {
        for (at, arg) in args.iter().enumerate() {
            let clue = match self.life(arg) {
                Some(life) if life.whole >> at & 1 == 1 => Clue::Unchanged,
                Some(life) if life.part >> at & 1 == 1 => Clue::Walked,
                None if self.gather(arg, |life| life.whole) >> at & 1 == 1 => Clue::Grown,
                _ => Clue::Updated,
            };
            self.note(clue, 1 << at);
        }
    }

    fn hand_over(&mut self, callee: PredId, args: &[Expr]) {
        let mut values = SmallVec::new();
        for (to, arg) in args.iter().enumerate() {
            let (whole, sources) = (self.whole(arg), self.sources(arg));
            self.note(Clue::HandedOn, whole);
            self.note(Clue::PartHandedOn, sources & !whole);
            let made_of = self.gather(arg, |life| life.made_of);
            if let Some(from) = [whole, sources, made_of].into_iter().find(|&set| set != 0)
                && from.is_power_of_two()
            {
                values.push(Value { from: from.ilog2() as usize, to, same: whole != 0 });
            }
        }
        self.found.handovers.push(Handover { from: self.own, to: callee, beside: false, values });
    }

    fn beside(&mut self, (from, theirs): (PredId, &[Expr]), (to, args): (PredId, &[Expr])) {
        let mut values: SmallVec<[Value; 8]> = SmallVec::new();
        for (at, arg) in args.iter().enumerate().filter(|(_, arg)| arg.variable().is_some()) {
            let same = (0..theirs.len()).filter(|&it| theirs[it].variable() == arg.variable());
            values.extend(same.map(|from| Value { from, to: at, same: true }));
        }
        if from == to {
            let moved = values.iter().filter(|value| value.from != value.to);
            let votes =
                moved.map(|it| (to, Vote::Pair(Link::Threaded, it.to as u8, it.from as u8)));
            self.found.votes.extend(votes);
        } else if values.len() > 1 {
            self.found.handovers.push(Handover { from, to, beside: true, values });
        }
    }

    fn call_site(&mut self, callee: PredId, args: &[Expr], goal: u32) {
        if self.subjects[callee.index()].width() < 2 {
            return;
        }
        let mut votes = Vec::new();
        let next_use = |life: &Life| {
            life.goals.get(life.goals.partition_point(|&other| other <= goal)).copied()
        };
        for (arg, at) in args.iter().zip(0..) {
            let given = match (self.life(arg), arg.kind) {
                (Some(life), _) if life.whole != 0 => Clue::GivenArgument,
                (Some(life), _) if life.part != 0 => Clue::GivenPart,
                (Some(life), _) if life.occurrences == 1 => Clue::GivenVoid,
                (Some(life), _) if life.goals[0] == goal => Clue::GivenFresh,
                (Some(life), _) if life.goals[0] + 1 == goal => Clue::GivenJustMade,
                (Some(_), _) => Clue::GivenOld,
                (None, TermKind::EmptyList) => Clue::GivenEmptyList,
                (None, TermKind::Number) => Clue::GivenNumber,
                (None, TermKind::Compound) if is_cell(arg) => Clue::GivenList,
                (None, TermKind::Compound) => Clue::GivenCompound,
                (None, _) => Clue::GivenAtom,
            };
            let later = self.life(arg).map_or([None; 2], |life| {
                let next = next_use(life).map_or(Some(Clue::UsedNoMore), |next| {
                    (next == goal + 1).then_some(Clue::UsedNext)
                });
                [next, (life.goals.len() > 3).then_some(Clue::GivenCommon)]
            });
            let clues = later.into_iter().flatten().chain([given]);
            votes.extend(clues.map(|clue| Vote::Argument(clue, at)));
        }
        let name = |arg: &Expr| arg.variable().map(|_| Name::new(arg.name)).unwrap_or_default();
        let names: SmallVec<[Name; 8]> = args.iter().map(name).collect();
        for (one, other) in pairs(args.len()) {
            let mut link = |link, holds: bool| {
                votes.extend(holds.then_some(Vote::Pair(link, one as u8, other as u8)))
            };
            let Some(second) = self.life(&args[other]) else { continue };
            let Some(first) = self.life(&args[one]) else {
                link(Link::GivenTail, self.holds(&args[one], args[other].variable()));
                continue;
            };
            link(Link::GivenOldAndNew, names[one].is_old_of(&names[other]));
            link(Link::GivenNumbered, names[one].is_numbered_before(&names[other]));
            let are_made = 0 < first.goals[0] && second.goals[0] < goal;
            link(Link::MadeEarlier, are_made && first.goals[0] < second.goals[0]);
            link(Link::MadeTogether, first.birth.0 == second.birth.0 && first.birth < second.birth);
            link(
                Link::NeededEarlier,
                next_use(first).is_some() && next_use(first) < next_use(second),
            );
        }
        self.found.votes.extend(votes.into_iter().map(|vote| (callee, vote)));
        self.found.calls.push(callee);
        let named = args.iter().zip(0..).filter(|(arg, _)| arg.variable().is_some());
        self.found.given_names.extend(named.map(|(arg, at)| (callee, at, arg.name)));
    }

    fn order_of_use(&mut self, goals: &[&Goal]) {
        let mut uses = vec![Vec::new(); self.head.len()];
        for life in self.lives.iter().filter(|life| life.goals.first() == Some(&0)) {
            members(life.whole | life.part).for_each(|at| uses[at].extend(&life.goals[1..]));
        }
        for numbers in &mut uses {
            numbers.sort_unstable();
            numbers.dedup();
        }
        let earliest: Option<u32> = uses.iter().filter_map(|it| it.first().copied()).min();
        let sharers = uses.iter().filter(|it| it.first().copied() == earliest).count();
        let cut = goals.iter().position(|goal| goal.kind == GoalKind::Cut).unwrap_or(0) as u32;
        for (at, numbers) in uses.iter().enumerate() {
            let Some(&first) = numbers.first() else { continue };
            let clues = [
                (Clue::UsedFirst, Some(first) == earliest),
                (Clue::UsedFirstAlone, Some(first) == earliest && sharers == 1),
                (Clue::OnlyInLastGoal, first > 1 && first as usize == goals.len()),
                (Clue::UsedOnce, numbers.len() == 1),
                (Clue::UsedOften, numbers.len() > 2),
                (Clue::UsedBeforeCut, first <= cut),
            ];
            clues.into_iter().filter(|it| it.1).for_each(|(clue, _)| self.note(clue, 1 << at));
        }
        let arguments = &self.subjects[self.own.index()].arguments;
        for (one, other) in pairs(uses.len()).filter(|&(one, _)| !uses[one].is_empty()) {
            if uses[one].first() < uses[other].first() {
                let are_alike = arguments[one].mode() == arguments[other].mode();
                let link = if are_alike { Link::UsedEarlier } else { Link::UsedEarlierAcrossModes };
                self.link(link, one, other);
            }
            if uses[one].last() < uses[other].last() {
                self.link(Link::DoneEarlier, one, other);
            }
        }
    }
}

fn is_cell(expr: &Expr) -> bool {
    expr.functor().is_list_cell()
}
