//! The search across calls: into callees and back, and up to callers.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Notation, Symbol, Term, TermId, TermKind};
use smallvec::{SmallVec, smallvec};

use super::clauses::Site;
use super::question::{Asked, Context, Met, Question};
use super::search::Search;
use crate::builtins::{Part, Path};
use crate::model::definition::Callee;
use crate::model::mode::{MetaArg, Mode};
use crate::refs::{Module, ReferenceKind, Unit, each_variable};

/// An argument is asked about this many of its parts one by one. Any other stands for all.
const MOST_PARTS: usize = 4;

/// A predicate, which may be one that only `assert` defines.
type Target = (Callee, u32);

/// An argument in which a call has an atom, and so passes over the clauses that have another term.
type Pick = (usize, Symbol);

/// The clauses of a larger table are not gone through again for each key.
const MOST_PICKED_FROM: usize = 256;

/// A way through a predicate's arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Door {
    In(Target),
    Back(u32),
    Up(Target),
}

/// Where one question about one argument of a predicate comes back out.
struct Summary<'a, Q> {
    position: usize,
    key: u32,
    exits: Vec<(usize, Asked<Q>)>,
    waiting: Vec<(Site<'a>, Context)>,
}

/// What has been asked of each predicate, so that it is asked once, and again of uses found later.
pub(super) struct Summaries<'a, Q> {
    list: Vec<Summary<'a, Q>>,
    by_question: HashMap<(Target, usize, u32, Option<Pick>), u32>,
    entered: HashSet<(Unit, TermId, Target, usize, u32, Context)>,
    exited: HashSet<(Option<Target>, Context, usize, u32)>,
    of_clauses: HashMap<Target, Vec<(usize, Asked<Q>)>>,
    of_callers: HashMap<Target, Vec<(usize, Asked<Q>)>>,
    /// The uses that only a search has found.
    found: HashMap<Target, Vec<Site<'a>>>,
    is_found: HashSet<(Target, Unit, TermId, ReferenceKind)>,
    /// The parts that each door has let through, for each question.
    parts: HashMap<(Door, usize, Q, Module), SmallVec<[Path; 2]>>,
}

impl<Q> Summaries<'_, Q> {
    pub fn new() -> Self {
        let (list, by_question, entered, exited, of_clauses, of_callers, found, parts) =
            Default::default();
        Summaries {
            list,
            by_question,
            entered,
            exited,
            of_clauses,
            of_callers,
            found,
            is_found: HashSet::new(),
            parts,
        }
    }
}

impl<'a, Q: Question> Search<'_, 'a, Q> {
    /// Adds a written term that turns out to be called or asserted, so that values pass through it.
    pub fn add_use(&mut self, site: Site<'a>) {
        let target = (site.callee, site.arity);
        if !self.summaries.is_found.insert((target, site.unit, site.term.id(), site.kind)) {
            return;
        }
        self.summaries.found.entry(target).or_default().push(site.clone());
        for (position, asked) in self.summaries.of_callers.get(&target).cloned().unwrap_or_default()
        {
            self.visit_caller(&site, position, &asked);
        }
        for (position, asked) in self.summaries.of_clauses.get(&target).cloned().unwrap_or_default()
        {
            self.visit_clause(&site, position, &asked);
        }
    }

    /// What a name may mean. Where the module is not known, that is any predicate of the name.
    pub fn callees(
        &self,
        unit: Unit,
        module: Module,
        name: Symbol,
        arity: u32,
    ) -> SmallVec<[Callee; 2]> {
        let callee = self.clauses.resolver.callee(unit.file, module, name, arity);
        let all = self
            .clauses
            .refs
            .filter(|_| matches!(callee, Callee::Unknown(_)))
            .map_or(&[][..], |refs| refs.namesakes.of(name, arity));
        let is_visible =
            |id| module == Module::Any || self.clauses.resolver.predicate(id).is_public();
        let namesakes: SmallVec<_> =
            all.iter().copied().filter(|&id| is_visible(id)).map(Callee::Defined).collect();
        if namesakes.is_empty() { smallvec![callee] } else { namesakes }
    }

    /// Goes into the callee of a written closure, at an argument that it is supplied with.
    pub(super) fn enter_closure(
        &mut self,
        unit: Unit,
        term: Term<'a>,
        count: u8,
        position: u8,
        asked: Asked<Q>,
    ) {
        let (view, arity) = (self.clauses.view(unit), (term.arity() + usize::from(count)) as u32);
        let named = view.names(term).filter(|it| it.arity == arity && it.kind.is_called());
        let mut sites: SmallVec<[_; 1]> =
            named.map(|it| self.clauses.site_of_named(unit, it)).collect();
        if sites.is_empty() && term.functor().is_some() {
            let site = |callee| {
                self.clauses.site(
                    unit,
                    term,
                    ReferenceKind::Closure,
                    callee,
                    arity,
                    term.args().collect(),
                )
            };
            sites.extend(
                self.callees(unit, Module::Known(unit.namespace), term.name(), arity)
                    .into_iter()
                    .map(site),
            );
        }
        sites
            .into_iter()
            .for_each(|site| self.enter(site, term.arity() + usize::from(position), asked.clone()));
    }

    /// Goes from an argument of a goal or head to whatever is unified with it.
    pub(super) fn enter(&mut self, site: Site<'a>, position: usize, asked: Asked<Q>) {
        if self.is_against_modes(&site, position, &asked) {
            return;
        }
        let (target, key) = ((site.callee, site.arity), self.number(&asked));
        if !self.summaries.entered.insert((
            site.unit,
            site.term.id(),
            target,
            position,
            key,
            asked.context,
        )) {
            return;
        }
        match (site.kind, asked.context, site.row) {
            (ReferenceKind::Indicator | ReferenceKind::Template, ..) => {}
            (ReferenceKind::Head, Context::Summary(summary), _) => {
                self.exit(summary, position, key, &asked)
            }
            (ReferenceKind::Head, ..) => {
                self.ask_callers(target, position, &asked);
                self.meet(site.unit, Met::Head(site, position), asked);
            }
            (kind, _, row) => {
                self.through_made(&site, position, &asked);
                match row {
                    Some(row) => self.through_row(&site, row, position, &asked),
                    None if self.through_record(&site, position, &asked) => {}
                    None => self.ask_clauses(&site, position, &asked),
                }
                if kind == ReferenceKind::Stored
                    && (asked.question.is_forward() || self.hands_on(&site, position))
                {
                    self.ask_callers(target, position, &asked);
                }
                self.meet(site.unit, Met::Call(site, position), asked);
            }
        }
    }

    /// Whether modes are trusted, and say that no value passes an argument in the way that is asked.
    fn is_against_modes(&self, site: &Site<'a>, position: usize, asked: &Asked<Q>) -> bool {
        if !self.clauses.trusts_modes() {
            return false;
        }
        let is_head = site.kind == ReferenceKind::Head;
        let is_always = |wanted: Mode| match (site.row, site.callee) {
            (Some(row), _) => wanted == Mode::In && !row.may_bind(position) && row.access.is_none(),
            (_, Callee::Defined(id))
                if site.kind != ReferenceKind::Stored
                    && !self.clauses.resolver.predicate(id).dynamic =>
            {
                self.clauses.is_always(id, position, wanted)
            }
            _ => false,
        };
        // A variable that is new in a call is bound there, whatever the callee was thought to do.
        let is_new = || {
            site.arg(position).is_some_and(|arg| self.clauses.view(site.unit).has_new_variable(arg))
        };
        let is_backward = !asked.question.is_forward();
        is_always(if is_backward == is_head { Mode::Out } else { Mode::In })
            && !asked.is_supplied()
            && (is_head || !is_backward || !is_new())
    }

    /// Keeps recursion over a term from asking about ever more of its parts.
    fn widened(&mut self, door: Door, position: usize, asked: &Asked<Q>) -> (u32, Asked<Q>) {
        let parts =
            self.summaries.parts.entry((door, position, asked.question, asked.module)).or_default();
        let kept = usize::from(matches!(asked.path.first(), Some(Part::Supplied { .. })));
        let is_known = asked.path.len() <= kept || parts.contains(&asked.path);
        let is_large = self.clauses.trusts_modes();
        let is_wide = is_large && asked.path.contains(&Part::Anywhere);
        let asked = if is_known || (parts.len() < MOST_PARTS && !is_wide) {
            parts.extend((!is_known).then(|| asked.path.clone()));
            asked.clone()
        } else {
            let (start, rest) = asked.path.split_at(kept);
            let wide = Path::from_iter(start.iter().copied().chain([Part::Anywhere]));
            asked.at(&wide, if is_large { &[] } else { rest })
        };
        (self.number(&asked), asked)
    }

    /// Whether a stored term may hand what a caller gives in one argument to a body or to another argument.
    fn hands_on(&self, site: &Site<'a>, position: usize) -> bool {
        let view = self.clauses.view(site.unit);
        let parent = view.parents.get(&site.term.id());
        let mut found = parent.is_some_and(|(parent, _)| parent.is(":-", 2) || parent.is(":", 2));
        if let Some(arg) = site.arg(position).filter(|it| site.term.span().contains(it.span())) {
            each_variable(arg, &mut |variable, _| found |= view.count_in(variable, site.term) > 1);
        }
        found
    }

    /// Goes to the term that a call has in an argument, written or not.
    pub(super) fn leave(&mut self, site: &Site<'a>, position: usize, asked: Asked<Q>) {
        let written = site.held.map_or(site.term.arity(), |(_, arity)| arity as usize);
        let supplied = || Part::Supplied {
            count: (site.arity as usize - written) as u8,
            position: (position - written) as u8,
        };
        match (site.arg(position), site.held) {
            _ if position >= site.arity as usize => {}
            (Some(arg), _) => self.push(site.unit, Some(arg), asked),
            (_, Some((name, arity))) => {
                let part = if position < written {
                    Part::Argument { name, arity, position: position as u32 }
                } else {
                    supplied()
                };
                self.push(site.unit, Some(site.term), asked.at(&[part], &asked.path));
            }
            _ => {
                if site.kind != ReferenceKind::Closure {
                    self.push(site.unit, None, asked.clone());
                }
                if site.kind != ReferenceKind::Head {
                    self.outward(
                        &self.clauses.view(site.unit),
                        site.term,
                        asked.at(&[supplied()], &asked.path),
                    );
                }
            }
        }
    }

    fn ask_clauses(&mut self, site: &Site<'a>, position: usize, asked: &Asked<Q>) {
        let (key, asked) = self.widened(Door::In((site.callee, site.arity)), position, asked);
        let (target, next) = ((site.callee, site.arity), self.summaries.list.len() as u32);
        let pick = self.pick(site);
        let summary =
            *self.summaries.by_question.entry((target, position, key, pick)).or_insert(next);
        if summary == next {
            self.summaries.list.push(Summary {
                position,
                key,
                exits: Vec::new(),
                waiting: Vec::new(),
            });
            let inside = asked.within(Context::Summary(summary));
            let fits = |clause: &Site<'a>| {
                pick.is_none_or(|(at, name)| {
                    clause.arg(at).is_none_or(|it| {
                        it.variable().is_some()
                            || it.name() == name
                            || it.notation() == Notation::DictCall
                    })
                })
            };
            let clauses = self.clauses.clauses_of(target.0, target.1).filter(fits);
            self.each_use(target, clauses, |this, clause| {
                this.visit_clause(clause, position, &inside)
            });
            self.summaries.of_clauses.entry(target).or_default().push((position, inside));
        }
        let summary = &mut self.summaries.list[summary as usize];
        summary.waiting.push((site.clone(), asked.context));
        for (position, exit) in summary.exits.clone() {
            self.leave(site, position, Asked { trail: asked.trail, ..exit.within(asked.context) });
        }
    }

    /// The first atom of a call by which the callee's first clause is picked.
    fn pick(&self, site: &Site<'a>) -> Option<Pick> {
        let is_atom = |term: &Term<'a>| term.kind() == TermKind::Atom;
        let mut atoms = site.args.iter().enumerate().filter(|(_, arg)| is_atom(arg)).peekable();
        let predicate = self.clauses.resolver.predicate(atoms.peek().and(site.callee.defined())?);
        (predicate.definition.clauses.len() <= MOST_PICKED_FROM && predicate.meta.is_none())
            .then_some(())?;
        let first = self.clauses.clauses_of(site.callee, site.arity).next()?;
        atoms
            .find(|&(at, _)| first.args.get(at).is_some_and(is_atom))
            .map(|(at, arg)| (at, arg.name()))
    }

    fn visit_clause(&mut self, clause: &Site<'a>, position: usize, asked: &Asked<Q>) {
        match clause.kind {
            ReferenceKind::Head => self.leave(clause, position, asked.clone()),
            ReferenceKind::Stored => {
                self.leave(clause, position, asked.within(Context::Before(u32::MAX)))
            }
            _ => {}
        }
    }

    fn exit(&mut self, id: u32, position: usize, key: u32, asked: &Asked<Q>) {
        // What comes back just as it went in is no news to the caller.
        let entry = &self.summaries.list[id as usize];
        if (position, key) == (entry.position, entry.key) {
            return;
        }
        let (key, asked) = self.widened(Door::Back(id), position, asked);
        if self.summaries.exited.insert((None, asked.context, position, key)) {
            let summary = &mut self.summaries.list[id as usize];
            summary.exits.push((position, asked.clone()));
            for (site, context) in summary.waiting.clone() {
                self.leave(&site, position, asked.within(context));
            }
        }
    }

    fn ask_callers(&mut self, target: Target, position: usize, asked: &Asked<Q>) {
        let (key, ref asked) = self.widened(Door::Up(target), position, asked);
        if self.summaries.exited.insert((Some(target), Context::Before(0), position, key)) {
            let callers = self.clauses.sites_of(target.0, target.1);
            self.each_use(target, callers, |this, caller| {
                this.visit_caller(caller, position, asked)
            });
            self.summaries.of_callers.entry(target).or_default().push((position, asked.clone()));
        }
    }

    fn visit_caller(&mut self, caller: &Site<'a>, position: usize, asked: &Asked<Q>) {
        let is_constant =
            caller.arg(position).is_some_and(|arg| arg.arity() == 0 && arg.variable().is_none());
        let is_barren = is_constant
            && matches!(asked.path.first(), Some(Part::Argument { .. } | Part::Element));
        if caller.kind == ReferenceKind::Head || is_barren {
            return;
        }
        let view = self.clauses.view(caller.unit);
        // A goal that is held as a term may run at any later time.
        let own = view.names(caller.term).next().filter(|_| !asked.question.is_forward());
        let horizon =
            own.filter(|it| it.kind.is_called()).map_or(u32::MAX, |_| view.horizon(caller.term));
        let meta = caller
            .callee
            .defined()
            .and_then(|id| self.clauses.resolver.predicate(id).meta.as_deref());
        let module = match (meta.map(|meta| meta[position]), own) {
            (None | Some(MetaArg::Data), _) => asked.module,
            _ if asked.is_bare && asked.path.is_empty() => asked.module,
            (_, Some(call)) if asked.path.is_empty() || asked.module == Module::Any => {
                call.scope.context
            }
            _ => Module::Any,
        };
        let trail = self.step(caller.place(), asked.trail);
        self.leave(
            caller,
            position,
            Asked { module, trail, ..asked.within(Context::Before(horizon)) },
        );
    }

    fn each_use(
        &mut self,
        target: Target,
        written: impl Iterator<Item = Site<'a>>,
        mut visit: impl FnMut(&mut Self, &Site<'a>),
    ) {
        let found = self.summaries.found.get(&target).cloned().unwrap_or_default();
        for site in written.chain(found) {
            if self.ran_out() {
                return;
            }
            self.budget -= 1;
            visit(self, &site);
        }
    }
}
