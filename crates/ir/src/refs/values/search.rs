//! The search inside one clause: into terms, out of them, and from a variable to its occurrences.

use std::collections::VecDeque;
use std::hash::Hash;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Notation, Term, TermId};

use super::calls::Summaries;
use super::clauses::{ClauseView, Clauses, Site};
use crate::builtins::{Construct, Part, Path, Usage};
use crate::model::origin::Place;
use crate::refs::{Argument, Form, Leaf, Module, ReferenceKind, Unit};

/// A longer path is cut, and ends in [`Part::Anywhere`].
const LONGEST_PATH: usize = 5;

/// How many small shares a full one is.
const LAST_SHARES: isize = 16;

/// Why a search looks at a term. The search hands it back with all that it meets.
pub trait Question: Copy + Eq + Hash {
    /// Whether it asks where a term goes. Otherwise it asks what a place gets, and only what has run
    /// before, and can bind, counts.
    fn is_forward(&self) -> bool;

    /// Whether a goal settles the question for its argument, so that the goals after it do not count.
    fn is_settled_by<'a>(
        &self,
        _clauses: &Clauses<'a>,
        _site: &Site<'a>,
        _position: usize,
    ) -> bool {
        false
    }
}

/// Which goals of a clause count, and where its head leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Context {
    /// Those before an offset. The head leads to every caller.
    Before(u32),
    /// All. The head leads back to the calls that wait for this summary.
    Summary(u32),
}

/// The way by which a search came to a place.
#[derive(Clone, Copy, Debug)]
pub struct Trail(Option<u32>);

/// A question about one part of a term, and how the search got there.
#[derive(Clone)]
pub(super) struct Asked<Q> {
    pub question: Q,
    /// Where the names in the term will be looked up.
    pub module: Module,
    pub path: Path,
    pub context: Context,
    pub trail: Trail,
}

/// What tells two [`Asked`] apart, whatever their context.
pub(super) type Key<Q> = (Q, Module, Path);

impl<Q: Question> Asked<Q> {
    pub fn key(&self) -> Key<Q> {
        (self.question, self.module, self.path.clone())
    }

    /// The same question about the part that `outer` and then `inner` lead to.
    pub fn at(&self, outer: &[Part], inner: &[Part]) -> Asked<Q> {
        let mut path = Path::new();
        for &part in outer.iter().chain(inner) {
            path.push(if path.len() + 1 == LONGEST_PATH { Part::Anywhere } else { part });
            if path.last() == Some(&Part::Anywhere) {
                break;
            }
        }
        Asked { path, ..*self }
    }

    pub fn within(&self, context: Context) -> Asked<Q> {
        Asked { context, ..self.clone() }
    }
}

/// What a search comes to.
pub enum Met<'a> {
    /// A written term that is no variable, and may be the part that is asked about.
    Term(Term<'a>),
    /// An argument of a call, which holds the part.
    Call(Site<'a>, usize),
    /// An argument of the clause's head. The search goes on at the callers.
    Head(Site<'a>, usize),
    /// A variable that is run or asserted. Only a forward search reports it.
    Code(Leaf<'a>),
}

pub struct Meeting<'a, Q> {
    pub met: Met<'a>,
    pub unit: Unit,
    pub(super) asked: Asked<Q>,
}

impl<Q: Copy> Meeting<'_, Q> {
    pub fn question(&self) -> Q {
        self.asked.question
    }

    /// The same meeting, from which another question goes on.
    #[must_use]
    pub fn asking(mut self, question: Q) -> Self {
        self.asked.question = question;
        self
    }

    pub fn module(&self) -> Module {
        self.asked.module
    }

    /// The way from the argument or variable that was met to the part that is asked about.
    pub fn path(&self) -> &[Part] {
        &self.asked.path
    }

    pub fn trail(&self) -> Trail {
        self.asked.trail
    }
}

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
        let asked =
            Asked { question, module, path: path.into(), context: Context::Before(horizon), trail };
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
        self.leave(site, position, Asked { question, module, path: path.into(), context, trail });
    }

    /// Asks where a part of a written term goes.
    pub fn follow(&mut self, unit: Unit, term: Term<'a>, question: Q, path: &[Part]) {
        let trail = self.step(Place { file: unit.file, span: term.span() }, Trail(None));
        let asked = Asked {
            question,
            module: Module::Any,
            path: path.into(),
            context: Context::Before(u32::MAX),
            trail,
        };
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
        let asked = Asked { question, module, ..meeting.asked.clone() }.at(path, &[]);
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
        let key = self.number(&asked);
        if !is_barren && self.done.insert((unit, start, key, asked.context)) {
            self.tasks.push_back((unit, term, asked));
        }
    }

    pub(super) fn meet(&mut self, unit: Unit, met: Met<'a>, asked: Asked<Q>) {
        self.meetings.push_back(Meeting { met, unit, asked });
    }

    fn inward(&mut self, unit: Unit, term: Term<'a>, asked: Asked<Q>) {
        let Some((&first, rest)) =
            asked.path.split_first().filter(|_| term.notation() != Notation::DictCall)
        else {
            if term.notation() != Notation::DictCall {
                return self.meet(unit, Met::Term(term), asked);
            }
            return term
                .args()
                .for_each(|arg| self.push(unit, Some(arg), asked.at(&[Part::Anywhere], &[])));
        };
        let is_list = term.is("[|]", 2);
        match first {
            Part::Anywhere => {
                let parts = term.args().filter(|_| term.notation() != Notation::Text);
                parts.for_each(|arg| self.push(unit, Some(arg), asked.clone()));
                self.meet(unit, Met::Term(term), asked);
            }
            // A module qualifier is no obstacle, as a meta-argument gains one.
            Part::Argument { name, arity: 2, position: 0 }
                if term.is(":", 2) && name == term.name() =>
            {
                self.push(unit, Some(term.arg(0)), asked.at(rest, &[]))
            }
            _ if term.is(":", 2) => self.push(unit, Some(term.arg(1)), asked),
            Part::Element if is_list => {
                self.push(unit, Some(term.arg(0)), asked.at(rest, &[]));
                self.push(unit, Some(term.arg(1)), asked);
            }
            Part::Argument { name, arity, position }
                if (name, arity as usize) == (term.name(), term.arity()) =>
            {
                self.push(unit, Some(term.arg(position as usize)), asked.at(rest, &[]))
            }
            Part::AnyArgument => {
                term.args().for_each(|arg| self.push(unit, Some(arg), asked.at(rest, &[])))
            }
            Part::Supplied { count, position } => {
                self.enter_closure(unit, term, count, position, asked.at(rest, &[]))
            }
            Part::Element | Part::Argument { .. } => {}
        }
    }

    fn variable(&mut self, view: &Arc<ClauseView<'a>>, variable: u32, asked: &Asked<Q>) {
        let horizon = if let Context::Before(offset) = asked.context { offset } else { u32::MAX };
        let mut settled: Vec<Term<'a>> = Vec::new();
        let mut occurrences = &view.occurrences[variable as usize][..];
        // What a caller has given, no later goal can make another term.
        if !asked.question.is_forward()
            && asked.path.is_empty()
            && self.clauses.is_input(view, occurrences[0])
        {
            occurrences = &occurrences[..1];
        }
        for &occurrence in occurrences.iter().take_while(|it| it.span().start() < horizon) {
            if settled.iter().any(|&goal| view.has_run(goal, occurrence)) {
                continue;
            }
            let whole = view.arguments.get(&occurrence.id()).into_iter().flatten();
            for at in whole.filter(|_| asked.question.is_forward() && asked.path.is_empty()) {
                let site =
                    self.clauses.site_of_named(view.unit, &view.reading.named[at.named as usize]);
                settled.extend(
                    asked
                        .question
                        .is_settled_by(self.clauses, &site, at.position as usize)
                        .then_some(site.term),
                );
            }
            let trail = self.step(view.place(occurrence), asked.trail);
            self.outward(view, occurrence, Asked { trail, ..asked.clone() });
        }
    }

    /// Climbs from a term to the goal or head that it stands in.
    pub(super) fn outward(
        &mut self,
        view: &Arc<ClauseView<'a>>,
        mut term: Term<'a>,
        mut asked: Asked<Q>,
    ) {
        self.budget -= 1;
        loop {
            for &leaf in view.code.get(&term.id()).into_iter().flatten() {
                self.code(view, view.reading.leaves[leaf as usize], &asked);
            }
            if let Some(&Argument { named, position }) = view.parameters.get(&term.id()) {
                let site =
                    self.clauses.site_of_named(view.unit, &view.reading.named[named as usize]);
                return self.leave(&site, position as usize, asked);
            }
            if let Some(arguments) = view.arguments.get(&term.id()) {
                for &Argument { named, position } in arguments {
                    let site =
                        self.clauses.site_of_named(view.unit, &view.reading.named[named as usize]);
                    self.enter(site, position as usize, asked.clone());
                }
                return;
            }
            let Some(&(parent, position)) = view.parents.get(&term.id()) else { return };
            let argument =
                Part::Argument { name: parent.name(), arity: parent.arity() as u32, position };
            asked = match (parent.functor(), position) {
                _ if parent.notation() == Notation::DictCall => asked.at(&[Part::Anywhere], &[]),
                (Some((":", 2)), 1) => asked,
                (Some(("[|]", 2)), 0) if view.is_built_name(parent, term) => {
                    asked.at(&[argument], &asked.path)
                }
                (Some(("[|]", 2)), 0) => asked.at(&[Part::Element], &asked.path),
                (Some(("[|]", 2)), _)
                    if matches!(asked.path.first(), Some(Part::Element | Part::Anywhere)) =>
                {
                    asked
                }
                (Some(("[|]", 2)), _) => return,
                _ => asked.at(&[argument], &asked.path),
            };
            term = parent;
        }
    }

    /// A term that is run or asserted, though it is not written as a goal or a head.
    fn code(&mut self, view: &Arc<ClauseView<'a>>, leaf: Leaf<'a>, asked: &Asked<Q>) {
        if leaf.term.variable().is_some() && asked.question.is_forward() {
            self.meet(view.unit, Met::Code(leaf), asked.clone());
        }
        match (asked.path.first().copied(), leaf.usage) {
            (Some(Part::Element | Part::Anywhere), Usage::Grammar) => {
                self.push(view.unit, None, asked.clone())
            }
            (Some(Part::Supplied { .. }), Usage::Grammar) => {
                self.push(view.unit, None, asked.at(&asked.path[1..], &[]))
            }
            (Some(Part::Argument { name, arity, position }), usage)
                if leaf.term.variable().is_some() =>
            {
                let (kind, supplied) = match usage {
                    Usage::Goal(0) => (ReferenceKind::Call, 0),
                    Usage::Goal(supplied) => (ReferenceKind::Closure, supplied),
                    Usage::Clause | Usage::Pattern => (ReferenceKind::Stored, 0),
                    _ => (ReferenceKind::Closure, 2),
                };
                let whole = arity + u32::from(supplied);
                for callee in self.callees(view.unit, leaf.module, name, whole) {
                    let site = self.clauses.site(
                        view.unit,
                        leaf.term,
                        kind,
                        callee,
                        whole,
                        Default::default(),
                    );
                    self.enter(
                        Site { held: Some((name, arity)), ..site },
                        position as usize,
                        asked.at(&asked.path[1..], &[]),
                    );
                }
            }
            _ => {}
        }
    }

    /// Goes to every list that the nonterminals of a clause read or leave.
    fn lists(&mut self, view: &Arc<ClauseView<'a>>, asked: &Asked<Q>) {
        for named in &view.reading.named {
            let site = || self.clauses.site_of_named(view.unit, named);
            if matches!(named.kind, ReferenceKind::Head | ReferenceKind::Call)
                && named.args.len() + 2 == named.arity as usize
            {
                let site = site();
                (named.args.len()..named.arity as usize)
                    .for_each(|at| self.enter(site.clone(), at, asked.clone()));
            } else if named.construct() == Some(Construct::Phrase) {
                let site = site();
                (1..named.arity as usize).for_each(|at| self.leave(&site, at, asked.clone()));
            }
        }
        for leaf in view.reading.leaves.iter().filter(|leaf| leaf.usage == Usage::Grammar) {
            self.push(view.unit, Some(leaf.term), asked.clone());
            for position in
                (0..2).filter(|_| matches!(Form::of(leaf.term, Usage::Grammar), Form::Computed))
            {
                self.push(
                    view.unit,
                    Some(leaf.term),
                    asked.at(&[Part::Supplied { count: 2, position }], &asked.path),
                );
            }
        }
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
