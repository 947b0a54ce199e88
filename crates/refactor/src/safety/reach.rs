//! Asks of each place that takes code which terms can reach it.
//!
//! A written term that does is a use of the predicate that it names. It is edited if
//! [nothing else looks at it](super::watch), and is a doubt otherwise. [`producers`] judges the
//! built-ins that make terms and names, and [`names`] which predicates those may mean.

mod abandoned;
mod joins;
mod lookups;
mod names;
mod origin;
mod producers;
mod sinks;

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Part, Trait, Usage};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::{Indicator, directive_goal};
use hornflow_ir::internal::refs::{
    Clauses, Form, Meeting, Met, Module, Named, Question, Reading, Reference, ReferenceKind,
    Search, Site, Trail, Unit,
};
use hornflow_syntax::{Term, TermId, TermKind};

use self::joins::Joins;
pub(super) use self::lookups::Lookups;
use self::origin::{Origin, Scopes};
pub(super) use self::sinks::{has_sink, is_positional};
use super::expansion::Directives;
use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::{Obstacle, ObstacleKind};
use super::reflection::{Exposure, Read};

/// The steps that a search without modes may take, and with them, each of its questions.
const BUDGET: usize = 100_000;
const SHARE: usize = 8_000;
const BUDGET_PER_REFERENCE: usize = 10;

/// The arities that a name may be used with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Arity {
    Exactly(u32),
    AtLeast(u32),
}

impl Arity {
    fn admits(self, arity: u32) -> bool {
        match self {
            Arity::Exactly(own) => arity == own,
            Arity::AtLeast(least) => arity >= least,
        }
    }
}

/// What becomes of the term that is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Fate {
    /// It is run, asserted, or handed to code that may call it.
    Code(Usage),
    /// Its name, or its text, becomes the name of such a term.
    Name(Arity),
    /// Its text is a piece of such a name.
    Piece { join: u32, index: u32 },
    /// Its text is parsed or cut, and any word of it may become such a name.
    Words { arity: Arity, is_cut: bool },
    /// The bodies of the clauses for it are read.
    Bodies(Read),
    /// The same for a term that is made from its name.
    BodiesByName(Read),
    /// It is an indicator or a head, by which a predicate is declared or asked about.
    Indicator,
    /// The predicate that it names is printed whole.
    Listed,
    /// It names a file that is loaded.
    Loaded { is_module: bool },
    /// It names a file that is read or written as data.
    Opened,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Ask {
    fate: Fate,
    /// What a term that gets there is reported as.
    doubt: ObstacleKind,
    origin: Origin,
}

impl Ask {
    fn new(fate: Fate, doubt: ObstacleKind) -> Ask {
        Ask { fate, doubt, origin: Origin::Anywhere }
    }

    /// Whether the predicate is only declared or asked about, and not called.
    fn is_lookup(self) -> bool {
        matches!(self.doubt, ObstacleKind::LookedUp | ObstacleKind::Described)
    }
}

impl Question for Ask {
    fn is_forward(&self) -> bool {
        false
    }
}

/// A term that is not written where code stands, but may get there.
pub(super) struct Reached<'a> {
    pub unit: Unit,
    pub term: Term<'a>,
    /// One for each predicate that it may mean, with the obstacle that it is if it cannot be edited.
    pub uses: Vec<(Reference, Obstacle)>,
    /// It is sure which predicate it means, and it becomes code as it stands.
    pub is_sure: bool,
}

/// What following all values has shown.
#[derive(Default)]
pub(super) struct Found<'a> {
    pub reached: Vec<Reached<'a>>,
    pub exposure: Exposure<'a>,
    pub lookups: Lookups,
    pub directives: Directives<'a>,
}

struct Reach<'c, 'a> {
    modules: &'c Modules<'a>,
    clauses: &'c Clauses<'a>,
    search: Search<'c, 'a, Ask>,
    facts: &'c mut Facts,
    exposure: Exposure<'a>,
    lookups: Lookups,
    scopes: Scopes,
    directives: Directives<'a>,
    /// Whether each term that was met by a search that had lost its way is plain data.
    staying: HashMap<(Unit, TermId), bool>,
    reached: BTreeMap<(Unit, TermId), Reached<'a>>,
    joins: Joins,
    /// What has been said of every predicate that a module can call.
    told: HashSet<(Module, Arity, ObstacleKind, Option<FileId>)>,
    /// The arguments of the built-ins that hand terms to hooks.
    hook_arguments: Vec<(Unit, Term<'a>)>,
    fed_hooks: HashSet<(Ask, Module, Vec<Part>)>,
}

/// Follows the values of the sinks in `units`, and gives the written terms that reach them.
pub(super) fn follow<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    units: &[Unit],
    facts: &mut Facts,
) -> Found<'a> {
    let mut tried = facts.clone();
    if let Some(found) = search(modules, Search::new(clauses, BUDGET), units, &mut tried) {
        *facts = tried;
        return found;
    }
    clauses.trust(modules.program.procedures());
    search(
        modules,
        Search::new(
            clauses,
            2 * BUDGET + BUDGET_PER_REFERENCE * modules.program.refs().all().len(),
        )
        .sharing(SHARE),
        units,
        facts,
    )
    .unwrap_or_default()
}

/// None if the whole budget ran out.
fn search<'c, 'a>(
    modules: &'c Modules<'a>,
    search: Search<'c, 'a, Ask>,
    units: &[Unit],
    facts: &'c mut Facts,
) -> Option<Found<'a>> {
    let (clauses, exposure) = (search.clauses, Exposure::default());
    let feeds_hook = |row: &hornflow_ir::internal::builtins::Builtin| row.is(Trait::FeedsHook);
    let hook_arguments = clauses
        .calls_of(feeds_hook)
        .into_iter()
        .flat_map(|site| site.args.into_iter().map(move |arg| (site.unit, arg)));
    let (reached, joins, told, fed_hooks) = Default::default();
    let mut reach = Reach {
        modules,
        clauses,
        search,
        facts,
        exposure,
        lookups: Lookups::default(),
        staying: HashMap::new(),
        scopes: Scopes::default(),
        directives: Directives::new(modules, clauses),
        reached,
        joins,
        told,
        hook_arguments: hook_arguments.collect(),
        fed_hooks,
    };
    for &unit in units {
        reach.ask_sinks(unit, &clauses.view(unit).reading, None);
    }
    while let Some(meeting) = reach.search.next() {
        let Some(meeting) = reach.if_near(meeting) else { continue };
        match &meeting.met {
            Met::Term(term) => reach.term(&meeting, *term),
            // What is only handed to unknown code counts where it is written, not where it is made.
            Met::Call(..) if meeting.question().fate == Fate::Code(Usage::Callback) => {}
            Met::Call(site, position) => reach.producer(&meeting, site, *position),
            Met::Head(head, position) => reach.head(&meeting, head, *position),
            Met::Code(_) => {}
        }
    }
    if reach.search.ran_out() {
        return None;
    }
    reach.judge_abandoned();
    reach.judge_joins();
    let Reach { reached, exposure, lookups, directives, .. } = reach;
    Some(Found { reached: reached.into_values().collect(), exposure, lookups, directives })
}

impl<'a> Reach<'_, 'a> {
    /// An obstacle at `place`, with the way from there to the place that takes the term.
    fn obstacle(&self, kind: ObstacleKind, place: Place, trail: Trail) -> Obstacle {
        kind.at(place).along(self.modules.program, self.search.places(trail))
    }

    fn term(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>) {
        let (Ask { fate, .. }, module) = (meeting.question(), meeting.module());
        let place = Place { file: meeting.unit.file, span: term.span() };
        if term.is(":", 2) && !matches!(fate, Fate::Code(usage) if usage != Usage::Callback) {
            let inner = self.clauses.resolver.qualifier(meeting.unit.namespace, term.arg(0));
            // What follows a module that has no source may be data, such as a type.
            let inner = if inner == Module::Outside || matches!(fate, Fate::Piece { .. }) {
                module
            } else {
                inner
            };
            return self.search.ask_on(meeting, term.arg(1), meeting.question(), inner, &[]);
        }
        match fate {
            Fate::Code(Usage::Callback) => {
                let is_name = term.functor().is_some() && !term.is("[|]", 2);
                let arity = Indicator::of(term).map(|it| (it.name, Arity::AtLeast(it.arity)));
                let (name, least) =
                    arity.unwrap_or((term.name(), Arity::AtLeast(term.arity() as u32)));
                if is_name {
                    self.doubt_named(meeting, module, name, least, place);
                }
                // The variables that are followed are those that are written at the place, or in its options.
                let is_at_hand = self.search.places(meeting.trail()).nth(1).is_none()
                    || term.arity() == 1
                    || term.is("[|]", 2);
                let is_followed = |arg: &Term<'a>| {
                    arity.is_none()
                        && meeting.path().is_empty()
                        && (is_at_hand || arg.variable().is_none())
                };
                for arg in term.args().filter(is_followed).collect::<Vec<_>>() {
                    self.search.ask_on(meeting, arg, meeting.question(), module, &[]);
                }
            }
            Fate::Code(usage) => self.code(meeting, term, usage),
            Fate::Name(arity) => {
                let name = names::text(term).unwrap_or(term.name());
                self.lookups.add_name(name, module, arity, place);
                self.doubt_named(meeting, module, name, arity, place);
            }
            Fate::Piece { join, index } => self.joins.add_text(join, index, names::text(term)),
            Fate::Words { arity, is_cut } => self.words(meeting, term, arity, is_cut),
            Fate::Bodies(_) | Fate::BodiesByName(_) | Fate::Listed => {
                self.read_clauses(meeting, term)
            }
            Fate::Indicator => self.indicator(meeting, term),
            Fate::Loaded { is_module } => self.loaded(meeting, term, is_module),
            Fate::Opened => self.opened(meeting, term),
        }
    }

    /// A written term that is run or asserted.
    fn code(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>, usage: Usage) {
        let (unit, ask, module) = (meeting.unit, meeting.question(), meeting.module());
        let (resolver, view) = (self.clauses.resolver, self.clauses.view(unit));
        let is_whole = meeting.path().is_empty();
        // What an expansion gives may be a list of clauses, or a directive.
        if usage == Usage::Clause && (term.is("[|]", 2) || directive_goal(term).is_some()) {
            let fate = if term.arity() == 1 { Fate::Code(Usage::Goal(0)) } else { ask.fate };
            return term.args().filter(|_| is_whole).for_each(|arg| {
                self.search.ask_on(meeting, arg, Ask { fate, ..ask }, module, &[])
            });
        }
        let body = (usage == Usage::Pattern && is_whole && term.is(":-", 2)).then(|| term.arg(1));
        if let Some(body) =
            body.filter(|&it| !view.is_singleton(it) && view.names(term.arg(0)).next().is_none())
        {
            let fate = Fate::Bodies(self.exposure.reader(view.place(term), Some((unit, body))));
            let ask = Ask { fate, doubt: ObstacleKind::Reflection, ..ask };
            self.search.ask_on(meeting, term.arg(0), ask, module, &[]);
        }
        // The clause's own reading has this goal already, with all that is inside it.
        let is_read = |own: &Named<'a>| {
            let supplied =
                (own.arity as usize).checked_sub(term.arity()).and_then(|it| u8::try_from(it).ok());
            own.kind.is_called()
                && supplied.map(Usage::Goal) == Some(usage)
                && own.scope.module == module
        };
        if view.names(term).any(is_read) {
            return;
        }
        let mut reading = Reading::default();
        resolver.read_term(unit, term, usage, module, &mut reading);
        for named in reading.named.iter().filter(|it| it.kind.has_arguments()) {
            let is_listed = |callee| {
                view.names(named.term).any(|own| {
                    own.callee == callee
                        || (named.scope.module == Module::Any && own.arity == named.arity)
                })
            };
            let callees = match named.callee {
                Callee::Unknown(name) => {
                    self.search.callees(unit, named.scope.module, name, named.arity)
                }
                callee => [callee].into_iter().collect(),
            };
            for callee in callees.into_iter().filter(|&callee| !is_listed(callee)) {
                let mut site = self.clauses.site_of_named(unit, named);
                site.callee = callee;
                self.search.add_use(site);
                let Some(id) = callee.defined() else {
                    let (arity, place) = (Arity::Exactly(named.arity), view.place(named.term));
                    self.lookups.add_name(named.term.name(), named.scope.module, arity, place);
                    if named.kind == ReferenceKind::Stored && usage == Usage::Clause && is_whole {
                        self.facts.made.insert((named.term.name(), named.arity));
                    }
                    continue;
                };
                if !self.may_mean(ask, named.scope.module, id) {
                    continue;
                }
                let reference = Reference {
                    callee,
                    caller: view.reading.owner,
                    ..resolver.reference(unit, named)
                };
                let namesakes = self.modules.namesakes;
                let is_sure = callee == named.callee
                    && ask.doubt != ObstacleKind::Expansion
                    && named.scope.module != Module::Any
                    && namesakes
                        .doubt(
                            resolver,
                            unit.file,
                            named.scope.module,
                            callee,
                            named.term.name(),
                            named.arity,
                        )
                        .is_none();
                let obstacle = self.obstacle(ask.doubt, reference.place, meeting.trail());
                let new = Reached { unit, term: named.term, uses: Vec::new(), is_sure: true };
                let reached = self.reached.entry((unit, named.term.id())).or_insert(new);
                reached.is_sure &= is_sure && view.names(named.term).next().is_none();
                if reached.uses.iter().all(|(own, _)| own.callee != callee) {
                    reached.uses.push((reference, obstacle));
                }
            }
        }
        if is_whole {
            self.ask_sinks(unit, &reading, Some(meeting));
        }
    }

    /// A term whose predicate's clauses are read or printed.
    fn read_clauses(&mut self, meeting: &Meeting<'a, Ask>, term: Term<'a>) {
        let (fate, module) = (meeting.question().fate, meeting.module());
        let (name, arity) = match (Indicator::of(term), fate) {
            _ if term.is(":-", 2) => {
                return self.search.ask_on(meeting, term.arg(0), meeting.question(), module, &[]);
            }
            (_, Fate::Listed) if term.is("[|]", 2) => {
                return self.search.ask_on(
                    meeting,
                    term,
                    meeting.question(),
                    module,
                    &[Part::Element],
                );
            }
            (Some(found), Fate::Listed) => (found.name, Arity::Exactly(found.arity)),
            (None, Fate::Listed) if matches!(term.functor(), Some(("/" | "//", 2))) => {
                return self.search.ask_on(meeting, term.arg(0), meeting.question(), module, &[]);
            }
            (_, Fate::Listed) if term.kind() == TermKind::Atom => (term.name(), Arity::AtLeast(0)),
            (_, Fate::BodiesByName(_)) => (term.name(), Arity::AtLeast(term.arity() as u32)),
            _ => (term.name(), Arity::Exactly(term.arity() as u32)),
        };
        let place = Place { file: meeting.unit.file, span: term.span() };
        for id in self.named(module, name, arity) {
            // In a large program, an unknown module is taken to be the term's own, as for a goal from outside.
            let is_own =
                self.modules.members[meeting.unit.namespace.index()].binary_search(&id).is_ok();
            if module == Module::Any
                && self.clauses.trusts_modes()
                && !is_own
                && !self.modules.program.predicate(id).is_public()
            {
                self.facts.add_outside(id, self.sink(meeting.trail(), place));
                continue;
            }
            // Where any part of a term may be meant, the goals of those clauses are not read in turn.
            let fate = if meeting.path().is_empty() && self.may_start_interpreter(meeting) {
                fate
            } else {
                fate.only_once()
            };
            self.expose(id, fate, place, meeting.trail());
        }
    }

    /// In a large program, only the modules that load an interpreter are taken to hand it goals.
    fn may_start_interpreter(&self, meeting: &Meeting<'a, Ask>) -> bool {
        let reader = self.search.start(meeting.trail());
        let reader = reader.and_then(|it| self.modules.program.names.of_file(it.file));
        !self.clauses.trusts_modes()
            || reader.is_none_or(|it| {
                it == meeting.unit.namespace
                    || self.modules.loaders[it.index()].contains(&meeting.unit.namespace)
            })
    }

    fn expose(&mut self, id: PredId, fate: Fate, place: Place, trail: Trail) {
        let reader = self.sink(trail, place);
        if fate == Fate::Listed {
            self.facts.obstruct(id, self.obstacle(ObstacleKind::Reflection, place, trail));
        }
        self.exposure.add(
            id,
            if let Fate::Bodies(how) | Fate::BodiesByName(how) = fate {
                how
            } else {
                Read::PRINTED
            },
            place,
            reader,
        );
    }

    /// The search has come to an argument of a head. Some callers may not be in the source.
    fn head(&mut self, meeting: &Meeting<'a, Ask>, head: &Site<'a>, position: usize) {
        let Some(id) = head.callee.defined() else { return };
        let (program, hook) = (self.modules.program, self.clauses.resolver.hook(id));
        if hook.is_some_and(|row| row.is(Trait::Expands)) {
            return self.expanded_text(meeting, position);
        }
        if let Fate::Piece { join, index } = meeting.question().fate
            && (program.predicate(id).exported
                || !program.refs().to(id).any(|it| it.kind.is_called()))
        {
            self.joins.open(join, index);
        }
        if hook.map_or_else(|| self.modules.extends_library(id), |row| row.is(Trait::TakesInput)) {
            self.outside(meeting, head.place());
        } else if hook.is_some()
            && self.fed_hooks.insert((
                meeting.question(),
                meeting.module(),
                meeting.path().to_vec(),
            ))
        {
            for &(unit, arg) in &self.hook_arguments {
                self.search.resume(meeting, unit, arg, meeting.path());
                self.search.resume(
                    meeting,
                    unit,
                    arg,
                    &[&[Part::Element], meeting.path()].concat(),
                );
            }
        }
    }

    /// An expansion makes code of a part of the clause or goal that it is handed.
    fn expanded_text(&mut self, meeting: &Meeting<'a, Ask>, position: usize) {
        let path = match meeting.path() {
            [Part::Argument { name, position: 0, .. }, rest @ ..]
                if Form::is_neck(name.as_str(), 2) =>
            {
                rest
            }
            path => path,
        };
        let (0, [Part::Argument { name, arity, position }, rest @ ..]) = (position, path) else {
            return;
        };
        for &(unit, goal) in self.directives.made(*name, *arity) {
            self.search.resume(meeting, unit, goal.arg(*position as usize), rest);
        }
        for own in [*arity, *arity + 2] {
            let sites = self.modules.sites_named(self.clauses, *name, own);
            for site in sites.iter().filter(|it| it.kind != ReferenceKind::Stored) {
                site.arg(*position as usize)
                    .into_iter()
                    .for_each(|arg| self.search.resume(meeting, site.unit, arg, rest));
            }
        }
    }
}
