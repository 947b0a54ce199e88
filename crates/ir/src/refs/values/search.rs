//! The questions that are left, and the steps that they may still take.

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Term, TermId};

use super::calls::Summaries;
use super::clauses::{Clauses, Site};
use super::found::AllFound;
use super::question::{Asked, Context, Key, Meeting, Met, Question, Trail};
use super::rows::Crossed;
use crate::builtins::Part;
use crate::model::origin::Place;
use crate::refs::{Module, Unit};

/// How many small shares a full one is.
const LAST_SHARES: isize = 16;

/// What a task starts at.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Start {
    Term(TermId),
    Variable(u32),
    /// The lists that a clause's nonterminals hand on, which are all one.
    Lists,
}

pub struct Search<'c, 'a, Q> {
    pub clauses: &'c Clauses<'a>,
    tasks: VecDeque<(Unit, Option<Term<'a>>, Asked<Q>)>,
    meetings: VecDeque<Meeting<'a, Q>>,
    keys: HashMap<Key<Q>, u32>,
    done: HashSet<(Unit, Start, u32, Context)>,
    pub(super) summaries: Summaries<'a, Q>,
    pub(super) crossed: Crossed,
    pub(super) found: AllFound<'a, Q>,
    trails: Vec<(Place, Trail)>,
    /// For each step of a trail, the first.
    starts: Vec<u32>,
    pub(super) budget: isize,
    /// The steps that one question may take in one module, and those that each has taken.
    share: isize,
    spent: HashMap<(Q, Module), isize>,
    abandoned: Vec<(Q, Module, Trail)>,
}

impl<'c, 'a, Q: Question> Search<'c, 'a, Q> {
    /// A search that gives up after about `budget` steps.
    pub fn new(clauses: &'c Clauses<'a>, budget: usize) -> Self {
        let (tasks, meetings, keys, done, trails) = Default::default();
        Search {
            clauses,
            tasks,
            meetings,
            keys,
            done,
            summaries: Summaries::new(),
            crossed: Crossed::default(),
            found: AllFound::new(),
            trails,
            starts: Vec::new(),
            budget: budget as isize,
            share: isize::MAX,
            spent: HashMap::new(),
            abandoned: Vec::new(),
        }
    }

    /// Gives up each question after about `steps`, and goes on with the others. Once the whole budget
    /// is spent, each gets a small share, so that the near answers are still found.
    #[must_use]
    pub fn sharing(self, steps: usize) -> Self {
        Search { share: steps as isize, ..self }
    }

    /// The questions that were given up, each with the way that it had come.
    pub fn abandoned(&self) -> &[(Q, Module, Trail)] {
        &self.abandoned
    }

    /// Asks about a part of a term, and of all that is unified with it when it is used.
    pub fn ask(&mut self, unit: Unit, term: Term<'a>, question: Q, module: Module, path: &[Part]) {
        let horizon =
            if question.is_forward() { u32::MAX } else { self.clauses.view(unit).horizon(term) };
        let trail = self.step(Place { file: unit.file, span: term.span() }, Trail(None));
        let asked = Asked::new(question, module, path, Context::Before(horizon), trail);
        self.push(unit, Some(term), asked);
    }

    /// The same for an argument of a call, which may be supplied.
    pub fn ask_at(
        &mut self,
        site: &Site<'a>,
        position: usize,
        question: Q,
        module: Module,
        path: &[Part],
    ) {
        let context = Context::Before(self.clauses.view(site.unit).horizon(site.term));
        let trail = self.step(site.place(), Trail(None));
        self.leave(site, position, Asked::new(question, module, path, context, trail));
    }

    /// Asks where a part of a written term goes.
    pub fn follow(&mut self, unit: Unit, term: Term<'a>, question: Q, path: &[Part]) {
        let trail = self.step(Place { file: unit.file, span: term.span() }, Trail(None));
        let asked = Asked::new(question, Module::Any, path, Context::Before(u32::MAX), trail);
        self.outward(&self.clauses.view(unit), term, asked);
    }

    /// Asks another question, about a term in the clause of a meeting.
    pub fn ask_on(
        &mut self,
        meeting: &Meeting<'a, Q>,
        term: Term<'a>,
        question: Q,
        module: Module,
        path: &[Part],
    ) {
        let asked =
            Asked::new(question, module, &[], meeting.asked.context, meeting.trail()).at(path, &[]);
        self.push(meeting.unit, Some(term), asked);
    }

    /// Asks another question, about an argument of the call that was met, which may be supplied.
    pub fn ask_argument(
        &mut self,
        meeting: &Meeting<'a, Q>,
        position: usize,
        question: Q,
        path: &[Part],
    ) {
        if let Met::Call(site, _) = &meeting.met {
            self.leave(site, position, Asked { question, ..meeting.asked.clone() }.at(path, &[]));
        }
    }

    /// Asks the call that was met another question, about a part of the same argument.
    pub fn ask_within(&mut self, meeting: &Meeting<'a, Q>, question: Q, path: &[Part]) {
        if let Met::Call(site, position) = &meeting.met {
            let asked = Asked { question, ..meeting.asked.clone() }.at(path, &[]);
            self.enter(site.clone(), *position, asked);
        }
    }

    /// Goes on with a meeting's question at a term in another clause.
    pub fn resume(&mut self, meeting: &Meeting<'a, Q>, unit: Unit, term: Term<'a>, path: &[Part]) {
        self.push(unit, Some(term), meeting.asked.at(path, &[]).within(Context::Before(u32::MAX)));
    }

    /// Whether it stopped before it had met everything.
    pub fn ran_out(&self) -> bool {
        self.budget < 0 && self.share == isize::MAX
    }

    /// The places on a trail, from its end back to where the search started.
    pub fn places(&self, trail: Trail) -> impl Iterator<Item = Place> {
        let entry = |trail: Trail| trail.0.map(|index| self.trails[index as usize]);
        std::iter::successors(entry(trail), move |&(_, earlier)| entry(earlier))
            .map(|(place, _)| place)
    }

    /// Where the search started that a trail belongs to.
    pub fn start(&self, trail: Trail) -> Option<Place> {
        Some(self.trails[self.starts[trail.0? as usize] as usize].0)
    }

    pub(super) fn step(&mut self, place: Place, earlier: Trail) -> Trail {
        let own = self.trails.len() as u32;
        self.starts.push(earlier.0.map_or(own, |index| self.starts[index as usize]));
        self.trails.push((place, earlier));
        Trail(Some(self.trails.len() as u32 - 1))
    }

    pub(super) fn number(&mut self, asked: &Asked<Q>) -> u32 {
        let next = self.keys.len() as u32;
        *self.keys.entry(asked.key()).or_insert(next)
    }

    /// Goes into a term, or with none to the lists of a clause's nonterminals.
    pub(super) fn push(&mut self, unit: Unit, term: Option<Term<'a>>, asked: Asked<Q>) {
        self.budget -= 1;
        let start = term
            .map_or(Start::Lists, |it| it.variable().map_or(Start::Term(it.id()), Start::Variable));
        let is_barren = term.is_some_and(|it| it.arity() == 0 && it.variable().is_none())
            && matches!(
                asked.path.first(),
                Some(Part::Argument { .. } | Part::AnyArgument | Part::Element)
            );
        if is_barren {
            return;
        }
        let key = self.number(&asked);
        if self.done.insert((unit, start, key, asked.context)) {
            self.tasks.push_back((unit, term, asked));
        }
    }

    pub(super) fn meet(&mut self, unit: Unit, met: Met<'a>, asked: Asked<Q>) {
        self.meetings.push_back(Meeting { met, unit, asked });
    }
}

impl<'a, Q: Question> Iterator for Search<'_, 'a, Q> {
    type Item = Meeting<'a, Q>;

    /// The nearest meeting that is left. More may come after another question is asked.
    fn next(&mut self) -> Option<Meeting<'a, Q>> {
        while self.meetings.is_empty() && !self.ran_out() {
            let (unit, term, asked) = self.tasks.pop_front()?;
            let (asker, trail, before) = ((asked.question, asked.module), asked.trail, self.budget);
            if self.spent.get(&asker) == Some(&isize::MAX) {
                // A term that is found already takes no more steps, so it is met all the same.
                if let Some(term) =
                    term.filter(|it| it.variable().is_none() && asked.path.is_empty())
                {
                    self.inward(unit, term, asked);
                }
                continue;
            }
            match (term, term.and_then(Term::variable)) {
                (_, Some(variable)) => self.variable(&self.clauses.view(unit), variable, &asked),
                (Some(term), _) => self.inward(unit, term, asked),
                (None, _) => self.lists(&self.clauses.view(unit), &asked),
            }
            let spent = self.spent.entry(asker).or_default();
            *spent += before - self.budget;
            if *spent > if self.budget < 0 { self.share / LAST_SHARES } else { self.share } {
                *spent = isize::MAX;
                self.abandoned.push((asker.0, asker.1, trail));
            }
        }
        self.meetings.pop_front()
    }
}
