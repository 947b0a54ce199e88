//! The search across calls: into callees and back, up to callers, and through built-ins and stores.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term, TermId};
use smallvec::{SmallVec, smallvec};

use super::clauses::Site;
use super::search::{Asked, Context, Met, Question, Search};
use crate::builtins::{Access, Builtin, Construct, Part, Path, Store, Trait, Usage};
use crate::model::definition::Callee;
use crate::model::mode::{ArgMode, MetaArg, Mode};
use crate::refs::{Lambda, Module, ReferenceKind, Unit, text_of};

/// An argument is asked about this many of its parts one by one. Any other stands for all.
const MOST_PARTS: usize = 4;

/// A predicate, which may be one that only `assert` defines.
type Target = (Callee, u32);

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
    by_question: HashMap<(Target, usize, u32), u32>,
    entered: HashSet<(Unit, TermId, Target, usize, u32, Context)>,
    exited: HashSet<(Option<Target>, Context, usize, u32)>,
    of_clauses: HashMap<Target, Vec<(usize, Asked<Q>)>>,
    of_callers: HashMap<Target, Vec<(usize, Asked<Q>)>>,
    /// The uses that only a search has found.
    found: HashMap<Target, Vec<Site<'a>>>,
    is_found: HashSet<(Target, Unit, TermId, ReferenceKind)>,
    stores: HashSet<(Store, Option<Symbol>, u32)>,
    balls: HashSet<u32>,
    /// The parts that each door has let through, for each question.
    parts: HashMap<(Door, usize, Q, Module), SmallVec<[Path; 2]>>,
}

impl<Q> Summaries<'_, Q> {
    pub fn new() -> Self {
        let (list, by_question, entered, exited, of_clauses, of_callers, found, stores, parts) =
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
            stores,
            balls: HashSet::new(),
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
                match row {
                    Some(row) => self.through_row(&site, row, position, &asked),
                    None => self.ask_clauses(&site, position, &asked),
                }
                if kind == ReferenceKind::Stored
                    && (asked.question.is_forward() || self.heads_a_rule(&site))
                {
                    self.ask_callers(target, position, &asked);
                }
                self.meet(site.unit, Met::Call(site, position), asked);
            }
        }
    }

    /// Whether modes are trusted, and say that no value passes an argument in the way that is asked.
    fn is_against_modes(&self, site: &Site<'a>, position: usize, asked: &Asked<Q>) -> bool {
        if self.clauses.modes.get().is_none() {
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
            && !asked.path.iter().any(|part| matches!(part, Part::Supplied { .. }))
            && (is_head || !is_backward || !is_new())
    }

    /// Keeps recursion over a term from asking about ever more of its parts.
    fn widened(&mut self, door: Door, position: usize, asked: &Asked<Q>) -> (u32, Asked<Q>) {
        let parts =
            self.summaries.parts.entry((door, position, asked.question, asked.module)).or_default();
        let kept = usize::from(matches!(asked.path.first(), Some(Part::Supplied { .. })));
        let is_known = asked.path.len() <= kept || parts.contains(&asked.path);
        let is_wide =
            self.clauses.modes.get().is_some() && asked.path.last() == Some(&Part::Anywhere);
        let asked = if is_known || (parts.len() < MOST_PARTS && !is_wide) {
            parts.extend((!is_known).then(|| asked.path.clone()));
            asked.clone()
        } else {
            asked.at(&asked.path[..kept], &[Part::Anywhere])
        };
        (self.number(&asked), asked)
    }

    fn heads_a_rule(&self, site: &Site<'a>) -> bool {
        self.clauses
            .view(site.unit)
            .parents
            .get(&site.term.id())
            .is_some_and(|(parent, _)| parent.is(":-", 2) || parent.is(":", 2))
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
        let summary = *self.summaries.by_question.entry((target, position, key)).or_insert(next);
        if summary == next {
            self.summaries.list.push(Summary {
                position,
                key,
                exits: Vec::new(),
                waiting: Vec::new(),
            });
            let inside = asked.within(Context::Summary(summary));
            let clauses = self.clauses.clauses_of(target.0, target.1);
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

    /// Goes from one argument of a built-in to the others that it may share the part with.
    fn through_row(
        &mut self,
        site: &Site<'a>,
        row: &'static Builtin,
        position: usize,
        asked: &Asked<Q>,
    ) {
        let (arity, path) = (site.arity as usize, &asked.path[..]);
        let supplied = |count: usize, position: usize| {
            [Part::Supplied { count: count as u8, position: position as u8 }]
        };
        match (row.construct, position, path.first()) {
            (Some(Construct::Call), 0, Some(&Part::Supplied { position, .. })) => {
                self.leave(site, usize::from(position) + 1, asked.at(&path[1..], &[]))
            }
            (Some(Construct::Call), 1.., _) => {
                self.leave(site, 0, asked.at(&supplied(arity - 1, position - 1), path))
            }
            (Some(Construct::Lambda), _, first) => {
                let parameters =
                    site.arg(0).and_then(Lambda::of).map(|it| it.parameters).unwrap_or_default();
                let (taken, at) = (parameters.len() + 2, position.wrapping_sub(2));
                match (position, first) {
                    (1, Some(&Part::Supplied { position, .. })) => {
                        self.leave(site, taken + usize::from(position), asked.at(&path[1..], &[]))
                    }
                    (0 | 1, _) => {}
                    _ if position < taken => {
                        self.push(site.unit, Some(parameters[at]), asked.clone())
                    }
                    _ => self.leave(
                        site,
                        1,
                        asked.at(&supplied(arity - taken, position - taken), path),
                    ),
                }
            }
            (Some(Construct::Phrase), 1.., _) => {
                self.push(site.unit, None, asked.clone());
                (0..2).for_each(|at| self.leave(site, 0, asked.at(&supplied(2, at), path)));
            }
            (Some(Construct::Phrase), 0, Some(Part::Supplied { .. })) => {
                (1..arity).for_each(|at| self.leave(site, at, asked.at(&path[1..], &[])))
            }
            _ if row.signature.is_some() => self.through_signature(site, row, position, asked),
            _ if row.construct.is_some()
                || (row.library.is_none() && !row.is(Trait::Pure))
                || row.makes_text() => {}
            // Of any other, nothing is known but that its results may hold any part of its arguments.
            _ if matches!(path.first(), Some(Part::Supplied { .. }))
                || (row.usage(position) == Usage::Data
                    && (row.may_bind(position) || asked.question.is_forward())) =>
            {
                for other in (0..arity).filter(|&other| other != position) {
                    match row.usage(other) {
                        Usage::Data => self.leave(site, other, asked.at(&[Part::Anywhere], &[])),
                        Usage::Goal(count) => (0..count.into()).for_each(|at| {
                            self.leave(
                                site,
                                other,
                                asked.at(&supplied(count.into(), at), &[Part::Anywhere]),
                            )
                        }),
                        _ => {}
                    }
                }
            }
            _ => {}
        }
        self.through_store(site, row, position, asked);
        self.through_ball(row, position, asked);
    }

    /// From what is caught to all that is thrown, or the other way.
    fn through_ball(&mut self, row: &Builtin, position: usize, asked: &Asked<Q>) {
        let [near, ball] = &row.ball[..] else { return };
        // Where the culprit of an error goes is not asked: its text is outside the promise.
        let is_start = if asked.question.is_forward() {
            row.never_succeeds && ball.path.is_empty()
        } else {
            !row.never_succeeds
        };
        let rest = beyond(&near.path, &asked.path);
        let Some(rest) = rest.filter(|_| is_start && near.position == position) else { return };
        let asked = asked.at(&ball.path, rest).within(Context::Before(u32::MAX));
        let number = self.number(&asked);
        if !self.summaries.balls.insert(number) {
            return;
        }
        let is_end =
            |end: &Builtin| !end.ball.is_empty() && end.never_succeeds != row.never_succeeds;
        for other in self.clauses.storing().iter().filter(|it| it.row.is_some_and(is_end)) {
            if self.ran_out() {
                return;
            }
            let Some([far, ball]) = other.row.map(|row| &row.ball[..]) else { continue };
            if let Some(rest) = beyond(&ball.path, &asked.path) {
                let trail = self.step(other.place(), asked.trail);
                self.leave(other, far.position, Asked { trail, ..asked.at(&far.path, rest) });
            }
        }
    }

    fn through_signature(
        &mut self,
        site: &Site<'a>,
        row: &'static Builtin,
        position: usize,
        asked: &Asked<Q>,
    ) {
        let all = row.signature.as_deref().unwrap_or_default();
        for (index, from) in all.iter().enumerate().filter(|(_, it)| it.position == position) {
            let Some(rest) = beyond(&from.path, &asked.path) else { continue };
            for (_, to) in all
                .iter()
                .enumerate()
                .filter(|&(other, to)| other != index && to.letter == from.letter)
            {
                let is_univ = row.is(Trait::Builds) && (row.arity, to.position) == (2, 1);
                match site.arg(1).filter(|list| is_univ && list.is("[|]", 2)) {
                    // The first in the list is the name.
                    Some(list) => self.push(site.unit, Some(list.arg(1)), asked.at(&to.path, rest)),
                    None => self.leave(site, to.position, asked.at(&to.path, rest)),
                }
            }
        }
    }

    /// From a value that is read to all that are written under its key, or the other way.
    fn through_store(&mut self, site: &Site<'a>, row: &Builtin, position: usize, asked: &Asked<Q>) {
        let ends = |row: &Builtin, is_near: bool| {
            let access =
                row.access.filter(|it| it.store != Store::Database && !it.store.is_in_place())?;
            Some((
                access,
                if asked.question.is_forward() == is_near { access.writes } else { access.reads }?,
            ))
        };
        let Some((access, _)) = ends(row, true).filter(|&(_, at)| at == position) else { return };
        let key_of = |site: &Site<'a>, access: Access| site.arg(access.key?).and_then(text_of);
        let (key, number) = (key_of(site, access), self.number(asked));
        if !self.summaries.stores.insert((access.store, key, number)) {
            return;
        }
        for other in self.clauses.storing() {
            let end = other.row.and_then(|row| ends(row, false));
            let Some((own, at)) = end.filter(|(own, _)| own.store == access.store) else {
                continue;
            };
            if key.zip(key_of(other, own)).is_none_or(|(one, other)| one == other) {
                let trail = self.step(other.place(), asked.trail);
                self.leave(other, at, Asked { trail, ..asked.within(Context::Before(u32::MAX)) });
            }
        }
    }
}

/// What is left of `path` past the place that `to` leads to, if it may lead through there.
fn beyond<'p>(to: &[Part], mut path: &'p [Part]) -> Option<&'p [Part]> {
    for &part in to {
        path = match (part, path.split_first()) {
            (Part::Anywhere, _) | (_, Some((Part::Anywhere, _))) => return Some(&[Part::Anywhere]),
            (Part::AnyArgument, Some((Part::Argument { .. } | Part::Element, rest))) => rest,
            (Part::Argument { .. } | Part::Element, Some((Part::AnyArgument, rest))) => rest,
            (_, Some((&own, rest))) if own == part => rest,
            _ => return None,
        };
    }
    Some(path)
}

impl Builtin {
    /// Whether some mode lets it bind an argument.
    pub fn may_bind(&self, position: usize) -> bool {
        self.modes
            .iter()
            .any(|mode| matches!(mode.get(position), Some(ArgMode::Out | ArgMode::Either)))
    }

    /// Whether the part of an argument that `path` leads to may be in a key that it compares.
    pub fn compares_key(&self, position: usize, path: &[Part]) -> bool {
        let mut keys = self.signature.iter().flatten().filter(|it| it.letter == b'k');
        self.is(Trait::ComparesKeys)
            && keys.any(|key| key.position == position && beyond(&key.path, path).is_some())
    }

    /// Whether it makes texts of texts, or terms of them, and hands no term on.
    pub fn makes_text(&self) -> bool {
        use Trait::{
            Captures, Concatenates, Converts, Cuts, JoinsList, Numbers, Parses, Recases, Spells,
        };
        [Captures, Concatenates, Converts, Cuts, JoinsList, Numbers, Parses, Recases, Spells]
            .into_iter()
            .any(|one| self.is(one))
    }
}
