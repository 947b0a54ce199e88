//! Follows code that the program holds as terms, to see what of it the program looks at.

use hornflow_ir::internal::builtins::{BuiltinId, Part, Sort, Trait, Usage};
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::refs::{
    Clauses, Form, Meeting, Met, Module, Named, Question, ReferenceKind, Search, Site, Unit,
    each_variable,
};
use hornflow_syntax::{Symbol, Term, TermKind};

use super::facts::Facts;
use super::guards::{name_argument, takes_code, tested_affix, tested_names};
use super::modules::Modules;
use super::sight::{Sight, sight};
use super::watch::BUDGET;

/// The steps that a question may take besides those for each start. An expansion puts more in doubt.
const STEPS: usize = 16_000;
const EXPANSION_STEPS: usize = 100_000;

/// The code that a place looks at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Subject {
    /// That of one name, perhaps with so many written arguments.
    Named(Symbol, Option<u32>),
    /// Any that stands there; perhaps only that with `count` arguments.
    Any { inside: Inside, count: Option<usize> },
    /// That whose name the program also has as data.
    Mentioned,
    /// None, but an expansion puts the code in a store.
    Kept,
}

/// Where code stands.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Inside {
    Anything,
    /// The arguments of the calls of one name.
    Calls(Symbol),
    /// The bodies of the clauses of one name.
    Clauses(Symbol),
}

/// What a place sees of the code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Aspect {
    Everything,
    /// Where its arguments stand.
    Positions,
    Name,
    Arity,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Look {
    pub subject: Subject,
    pub aspect: Aspect,
    pub place: Place,
    /// Where the code was handed to the program.
    pub start: Place,
}

impl Look {
    /// Whether the expansion may hold code back, to give it out with a later term.
    pub fn may_keep(&self) -> bool {
        matches!(
            (self.subject, self.aspect),
            (Subject::Kept, _) | (Subject::Any { .. }, Aspect::Everything)
        )
    }

    /// Whether no other look can add to it.
    fn sees_all(&self) -> bool {
        (self.subject, self.aspect)
            == (Subject::Any { inside: Inside::Anything, count: None }, Aspect::Everything)
    }
}

/// Code of any predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Code {
    inside: Inside,
    held: Held,
}

/// What a term holds of the code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Held {
    Whole,
    /// The code, an argument of it or a term of its name, where only names are still in question.
    Part,
    Name,
    Arity,
}

impl Code {
    fn aspect(self) -> Aspect {
        match self.held {
            Held::Whole => Aspect::Everything,
            Held::Part | Held::Name => Aspect::Name,
            Held::Arity => Aspect::Arity,
        }
    }

    fn is_term(self) -> bool {
        matches!(self.held, Held::Whole | Held::Part)
    }

    /// The question about what is made of its parts.
    fn part(self) -> Code {
        if self.held == Held::Whole { Code { held: Held::Part, ..self } } else { self }
    }
}

impl Question for Code {
    fn is_forward(&self) -> bool {
        true
    }

    /// Once code has matched a name, only the predicates of that name are affected.
    fn is_settled_by<'a>(&self, clauses: &Clauses<'a>, site: &Site<'a>, position: usize) -> bool {
        match site.row {
            _ if site.kind != ReferenceKind::Call => false,
            Some(row) if row.is(Trait::Builds) => {
                position == 0
                    && (tested_names(clauses, site).is_some()
                        || tested_affix(clauses, site).is_some())
            }
            Some(row) => row.is(Trait::Matches) && site.arg(1 - position).is_some_and(names),
            None => {
                let mut heads = clauses.clauses_of(site.callee, site.arity).peekable();
                heads.peek().is_some() && heads.all(|head| head.arg(position).is_some_and(names))
            }
        }
    }
}

/// Whether a pattern matches the code of one name only.
fn names(pattern: Term<'_>) -> bool {
    pattern.functor().is_some_and(|(name, arity)| !Form::is_frame(name, arity as u32))
}

/// What is looked at of the code that `starts` stand for, sorted. An expansion's `hook` hands code back.
pub(super) fn inspect<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    facts: &Facts,
    starts: &[(Unit, Term<'a>)],
    held: Held,
    hook: Option<PredId>,
) -> Vec<Look> {
    inspect_part(modules, clauses, facts, starts, &[], held, hook)
}

/// The same for the part of each start that `path` leads to.
pub(super) fn inspect_part<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    facts: &Facts,
    starts: &[(Unit, Term<'a>)],
    path: &[Part],
    held: Held,
    hook: Option<PredId>,
) -> Vec<Look> {
    let share = BUDGET * starts.len() + if hook.is_some() { EXPANSION_STEPS } else { STEPS };
    let mut search = Search::new(clauses, 2 * share).sharing(share);
    for &(unit, term) in starts {
        search.ask(unit, term, Code { inside: Inside::Anything, held }, Module::Any, path);
    }
    let mut inspection = Inspection { modules, facts, hook, search, looks: Vec::new() };
    // In a large program, a global expansion reaches further with the names that it knows.
    let minds_names = hook.is_some_and(|id| modules.is_global(id)) && clauses.trusts_modes();
    while let Some(meeting) = inspection.search.next() {
        inspection.meet(&meeting);
        if !minds_names && inspection.looks.last().is_some_and(Look::sees_all) {
            break;
        }
    }
    let Inspection { search, mut looks, .. } = inspection;
    for &(code, _, trail) in search.abandoned() {
        let subject = Subject::Any { inside: code.inside, count: None };
        let look = |start| Look { subject, aspect: code.aspect(), place: start, start };
        looks.extend(search.start(trail).map(look));
    }
    looks.sort_unstable();
    looks.dedup_by_key(|look| (look.subject, look.aspect));
    looks
}

struct Inspection<'c, 'a> {
    modules: &'c Modules<'a>,
    facts: &'c Facts,
    hook: Option<PredId>,
    search: Search<'c, 'a, Code>,
    looks: Vec<Look>,
}

impl<'a> Inspection<'_, 'a> {
    fn note(&mut self, meeting: &Meeting<'a, Code>, subject: Subject, place: Place) {
        self.note_aspect(meeting, subject, meeting.question().aspect(), place);
    }

    fn note_aspect(
        &mut self,
        meeting: &Meeting<'a, Code>,
        subject: Subject,
        aspect: Aspect,
        place: Place,
    ) {
        let start = self.search.start(meeting.trail()).unwrap_or(place);
        self.looks.push(Look { subject, aspect, place, start });
    }

    fn meet(&mut self, meeting: &Meeting<'a, Code>) {
        let (code, path, clauses) = (meeting.question(), meeting.path(), self.search.clauses);
        let any = Subject::Any { inside: code.inside, count: None };
        let store = match &meeting.met {
            Met::Call(site, _) => {
                let writes = site.row.and_then(|row| row.access?.writes).is_some();
                (writes || site.kind == ReferenceKind::Stored).then(|| site.place())
            }
            _ => None,
        };
        if let Some(place) = store.filter(|_| self.hook.is_some()) {
            self.note(meeting, Subject::Kept, place);
        }
        match &meeting.met {
            &Met::Term(term) if path.is_empty() && term.functor().is_some() => {
                self.pattern(meeting, term)
            }
            &Met::Term(term) if code.held == Held::Part && names(term) => {
                let subject = Subject::Named(term.name(), Some(term.arity() as u32));
                self.note(meeting, subject, Place { file: meeting.unit.file, span: term.span() });
            }
            Met::Term(_) => {}
            Met::Call(site, position) => self.call(meeting, site, *position),
            Met::Head(head, position) => {
                let is_handed_out = match self.hook {
                    // What comes back inside other than a goal has become data.
                    Some(hook) => {
                        head.callee == Callee::Defined(hook)
                            && *position > 0
                            && !self.is_code(path, !code.is_term())
                    }
                    None => head
                        .callee
                        .defined()
                        .is_some_and(|id| self.modules.is_called_by_library(id)),
                };
                if is_handed_out {
                    self.note(meeting, any, head.place());
                }
            }
            // A body that is asserted may be read again, and one under `bagof/3` orders its answers.
            Met::Code(leaf) if self.hook.is_none() => {
                let view = clauses.view(meeting.unit);
                let matters = |(call, at): (&Named<'a>, usize)| {
                    clauses.resolver.groups(call, at) || call.kind == ReferenceKind::Stored
                };
                if leaf.usage == Usage::Clause || view.reading.around(leaf.within).any(matters) {
                    self.note(meeting, any, view.place(leaf.term));
                }
            }
            Met::Code(_) => {}
        }
    }

    /// The code may be unified with a written term.
    fn pattern(&mut self, meeting: &Meeting<'a, Code>, term: Term<'a>) {
        let (code, name, arity) = (meeting.question(), term.name(), term.arity() as u32);
        let is_indicator = !code.is_term() && matches!(term.functor(), Some(("/" | "//", 2)));
        if !names(term) || is_indicator {
            let skipped = usize::from(matches!(Form::of_goal(term), Form::Qualified(..)));
            let head = term.args().next().filter(|&it| term.is(":-", 2) && names(it));
            let head = head.filter(|_| self.hook.is_some() && code.inside == Inside::Anything);
            for (at, part) in term.args().enumerate().skip(skipped) {
                let inside =
                    head.filter(|_| at == 1).map_or(code.inside, |it| Inside::Clauses(it.name()));
                self.search.ask_on(meeting, part, Code { inside, ..code }, Module::Any, &[]);
            }
            return;
        }
        let written = (code.is_term() || arity > 0).then_some(arity);
        let place = Place { file: meeting.unit.file, span: term.span() };
        self.note(meeting, Subject::Named(name, written), place);
        for (at, arg) in term.args().enumerate() {
            if self.runs(name, arity, at) {
                let inner = Code { inside: Inside::Calls(name), ..code };
                self.search.ask_on(meeting, arg, inner, Module::Any, &[]);
            }
        }
    }

    fn call(&mut self, meeting: &Meeting<'a, Code>, site: &Site<'a>, position: usize) {
        let (code, path) = (meeting.question(), meeting.path());
        let any = |count| Subject::Any { inside: code.inside, count };
        let is_itself = matches!(path, [] | [Part::Anywhere]);
        let is_told = position == 1 && (site.is(Trait::TellsExports) || site.is(Trait::TellsOwner));
        if is_told || (site.is(Trait::Builds) && code.held == Held::Arity) {
            return;
        }
        if site.is(Trait::Builds) && position == 0 && is_itself {
            return self.taken_apart(meeting, site);
        }
        if site.is(Trait::Builds) && position > 0 && code.held != Held::Whole {
            return self.put_together(meeting, site, position);
        }
        let sight = sight(self.search.clauses, self.facts, site, position, path);
        match (sight, site.row) {
            (Sight::Nothing, _) => {}
            (Sight::Variables, _) if code.held == Held::Whole => {
                self.note_aspect(meeting, any(None), Aspect::Arity, site.place())
            }
            (Sight::Variables, _) => {}
            (Sight::Functor, _) if site.is(Trait::Pure) && !site.is(Trait::TestsEquality) => {
                let count = (code.is_term()).then_some(0);
                self.note_aspect(meeting, any(count), Aspect::Name, site.place());
            }
            (Sight::Functor, _) => {
                let constants = site.args.iter().filter(|it| it.kind() == TermKind::Atom);
                for constant in constants.filter(|_| site.is(Trait::Pure)) {
                    let written = (code.is_term()).then_some(0);
                    self.note(meeting, Subject::Named(constant.name(), written), site.place());
                }
            }
            // A table holds names that are data, or that change with the code.
            (_, None) if self.facts.made.contains(&(site.term.name(), site.arity)) => {
                self.note_positions(meeting, None, site);
                self.note_aspect(meeting, Subject::Mentioned, Aspect::Name, site.place());
            }
            (_, Some(row)) if row.is(Trait::GetsPart) && position == 1 => {
                self.note_positions(meeting, None, site);
                self.search.ask_argument(meeting, 2, code.part(), path);
            }
            // A pattern that is written out sees what it would in a unification.
            (_, Some(row))
                if row.is(Trait::TestsEquality) && self.is_pattern(meeting, site, 1 - position) =>
            {
                self.search.ask_argument(meeting, 1 - position, code, path);
            }
            (_, Some(row)) if row.is(Trait::TestsEquality) => {
                self.note_positions(meeting, None, site);
                self.search.ask_argument(meeting, 1 - position, code.part(), path);
            }
            // Only a goal without arguments is a text.
            (_, Some(row))
                if matches!(row.sort(position), Some(Sort::Text | Sort::Atomic | Sort::Number)) =>
            {
                if !matches!(path, [Part::Argument { .. } | Part::AnyArgument, ..]) {
                    self.note(meeting, any(code.is_term().then_some(0)), site.place());
                }
            }
            _ => self.note(meeting, any(None), site.place()),
        }
    }

    /// Whether an argument shows all the code that it can be equal to.
    fn is_pattern(&self, meeting: &Meeting<'a, Code>, site: &Site<'a>, position: usize) -> bool {
        let view = self.search.clauses.view(site.unit);
        site.arg(position).is_some_and(|term| {
            let mut is_whole = true;
            each_variable(term, &mut |variable, _| is_whole &= view.is_singleton(variable));
            is_whole || (meeting.path().is_empty() && names(term))
        })
    }

    fn note_positions(
        &mut self,
        meeting: &Meeting<'a, Code>,
        count: Option<usize>,
        site: &Site<'a>,
    ) {
        if let Code { inside, held: Held::Whole } = meeting.question() {
            self.note_aspect(
                meeting,
                Subject::Any { inside, count },
                Aspect::Positions,
                site.place(),
            );
        }
    }

    /// `functor/3`, `=..` or their kin give the name of the code, and its arity or its arguments.
    fn taken_apart(&mut self, meeting: &Meeting<'a, Code>, site: &Site<'a>) {
        let (code, path) = (meeting.question(), meeting.path());
        if let Some(tested) = tested_names(self.search.clauses, site).filter(|_| path.is_empty()) {
            return tested.into_iter().for_each(|name| self.picked(meeting, name, site));
        }
        if let Some(affix) = tested_affix(self.search.clauses, site).filter(|_| path.is_empty()) {
            // A new name may have it too.
            self.note_aspect(
                meeting,
                Subject::Any { inside: code.inside, count: None },
                Aspect::Name,
                site.place(),
            );
            let names =
                self.modules.predicates().map(|(_, it)| it.name).filter(|&it| affix.fits(it));
            return names.for_each(|name| self.picked(meeting, name, site));
        }
        let (name, last) = (Code { held: Held::Name, ..code }, site.arity as usize - 1);
        if site.is(Trait::Sketches) {
            // A written arity picks code by that.
            if site.arg(2).is_some_and(|it| it.kind() == TermKind::Number) {
                let any = Subject::Any { inside: code.inside, count: None };
                self.note_aspect(meeting, any, Aspect::Arity, site.place());
            }
            self.search.ask_argument(meeting, 1, name, &[]);
            return self.search.ask_argument(meeting, 2, Code { held: Held::Arity, ..code }, &[]);
        }
        let count = site.list(last).map(|it| (it.len() + last).saturating_sub(2));
        self.note_positions(meeting, count, site);
        let part = code.part();
        match site.arg(1).filter(|list| list.is("[|]", 2)) {
            _ if last == 2 => {
                self.search.ask_argument(meeting, 1, name, &[]);
                self.search.ask_argument(meeting, 2, part, &[Part::Element]);
            }
            Some(list) => {
                self.search.ask_on(meeting, list.arg(0), name, Module::Any, &[]);
                self.search.ask_on(meeting, list.arg(1), part, Module::Any, &[Part::Element]);
            }
            None => self.search.ask_argument(meeting, 1, name, &[Part::Element]),
        }
    }

    /// The code of one name is taken apart. Any code inside it is followed further.
    fn picked(&mut self, meeting: &Meeting<'a, Code>, name: Symbol, site: &Site<'a>) {
        self.note(meeting, Subject::Named(name, None), site.place());
        let code = meeting.question();
        let inside = match (1..=2).any(|arity| Form::is_frame(name.as_str(), arity)) {
            true => Some(code.inside),
            false => takes_code(self.search.clauses, name).then_some(Inside::Calls(name)),
        };
        if let Some((inside, whole)) = inside.zip(site.arg(0)) {
            self.search.ask_on(
                meeting,
                whole,
                Code { inside, ..code },
                Module::Any,
                &[Part::AnyArgument],
            );
        }
    }

    /// A name or a part of the code goes into a new term, which is like the code if it has that name.
    fn put_together(&mut self, meeting: &Meeting<'a, Code>, site: &Site<'a>, position: usize) {
        let code = meeting.question();
        let is_name = match site.arity {
            2 => matches!(meeting.path(), [Part::Argument { .. }, ..]),
            _ => position == 1 || site.is(Trait::Sketches),
        };
        if is_name {
            let is_atom = site.list(1).is_some_and(|list| list.len() == 1);
            let held = if is_atom { Held::Name } else { Held::Part };
            self.search.ask_argument(meeting, 0, Code { held, ..code }, &[]);
        } else if code.held == Held::Name
            || name_argument(site).is_some_and(|it| it.kind() == TermKind::Atom)
        {
            self.note(meeting, Subject::Any { inside: code.inside, count: None }, site.place());
        }
    }

    /// Whether some predicate of this name and arity runs an argument.
    fn runs(&self, name: Symbol, arity: u32, position: usize) -> bool {
        let is_run = |usage: Usage| usage.is_run() || usage == Usage::Clause;
        let meta = self.search.clauses.resolver.meta;
        let mut namesakes = self.modules.namesakes.of(name, arity).iter();
        BuiltinId::find(name, arity).is_some_and(|row| is_run(row.get().usage(position)))
            || namesakes.any(|&id| meta.at(id, position).next().is_some())
    }

    /// Whether a part of a clause is code still. So is a name in a declaration.
    fn is_code(&self, path: &[Part], is_name: bool) -> bool {
        for part in path {
            let &Part::Argument { name, arity, position } = part else { continue };
            let usage = BuiltinId::find(name, arity).map(|row| row.get().usage(position as usize));
            if is_name && usage == Some(Usage::Indicators) {
                return true;
            }
            if !Form::is_frame(name.as_str(), arity) && !self.runs(name, arity, position as usize) {
                return false;
            }
        }
        true
    }
}
