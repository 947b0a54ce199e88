//! The clauses as a search needs them: from each term to what holds it, and from each name to its uses.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term, TermId};
use smallvec::SmallVec;

use crate::builtins::{Builtin, BuiltinId, Construct, Part, Store, Trait, Usage};
use crate::model::definition::Callee;
use crate::model::digraph::Lists;
use crate::model::flat::Procedures;
use crate::model::mode::Mode;
use crate::model::origin::Place;
use crate::model::predicate::PredId;
use crate::refs::each_variable;
use crate::refs::{
    Argument, Lambda, Named, Reading, Reference, ReferenceKind, Refs, Resolver, Unit, proper_list,
};

/// One unit's reading, indexed by term.
pub struct ClauseView<'a> {
    pub unit: Unit,
    pub clause: Term<'a>,
    pub reading: Reading<'a>,
    /// For each variable, where it occurs, in text order.
    pub(super) occurrences: Vec<SmallVec<[Term<'a>; 2]>>,
    /// The term around each term, and its position there. A list holds all its elements and its tail.
    pub(super) parents: HashMap<TermId, (Term<'a>, u32)>,
    /// The arguments that each term is.
    pub(super) arguments: HashMap<TermId, SmallVec<[Argument; 1]>>,
    /// For a lambda's parameter, the argument of the lambda that it takes.
    pub(super) parameters: HashMap<TermId, Argument>,
    /// The leaves that are run or asserted.
    pub(super) code: HashMap<TermId, SmallVec<[u32; 1]>>,
    pub(super) named: HashMap<TermId, SmallVec<[u32; 1]>>,
}

impl<'a> ClauseView<'a> {
    fn new(resolver: Resolver<'a>, unit: Unit) -> ClauseView<'a> {
        let (clause, mut reading) = (resolver.term(unit), Reading::default());
        resolver.read(unit, &mut reading);
        let variables = resolver.project.file(unit.file).items[unit.item as usize].variables;
        let (parents, arguments, parameters, code, named) = Default::default();
        let occurrences = vec![SmallVec::new(); variables as usize];
        let mut view = ClauseView {
            unit,
            clause,
            reading,
            occurrences,
            parents,
            arguments,
            parameters,
            code,
            named,
        };
        view.index_terms(clause);
        for (index, named) in (0..).zip(&view.reading.named) {
            view.named.entry(named.term.id()).or_default().push(index);
            for (position, arg) in (0..).zip(&named.args) {
                // What `call/N` writes out is an argument of its closure, which comes later.
                let is_handed_on = |at: &mut Argument| {
                    at.position > 0
                        && view.reading.named[at.named as usize].construct()
                            == Some(Construct::Call)
                };
                let all = view.arguments.entry(arg.id()).or_default();
                all.retain(|at| !is_handed_on(at));
                all.push(Argument { named: index, position });
            }
            let lambda =
                named.args.first().filter(|_| named.construct() == Some(Construct::Lambda));
            for (position, parameter) in (2..)
                .zip(lambda.and_then(|&it| Lambda::of(it)).into_iter().flat_map(|it| it.parameters))
            {
                view.parameters.insert(parameter.id(), Argument { named: index, position });
            }
        }
        for (index, leaf) in (0..).zip(&view.reading.leaves) {
            if leaf.usage.is_run() || matches!(leaf.usage, Usage::Clause | Usage::Pattern) {
                view.code.entry(leaf.term.id()).or_default().push(index);
            }
        }
        view
    }

    fn index_terms(&mut self, mut term: Term<'a>) {
        let mut list = None;
        while let Some(last) = term.args().next_back() {
            list = term.is("[|]", 2).then(|| list.unwrap_or(term));
            for (position, arg) in (0..).zip(term.args()) {
                self.parents.insert(arg.id(), (list.unwrap_or(term), position));
                if arg.id() != last.id() {
                    self.index_terms(arg);
                }
            }
            term = last;
        }
        if let Some(variable) = term.variable() {
            self.occurrences[variable as usize].push(term);
        }
    }

    pub fn place(&self, term: Term<'_>) -> Place {
        Place { file: self.unit.file, span: term.span() }
    }

    /// What a term names, if the clause itself shows that it does.
    pub fn names(&self, term: Term<'_>) -> impl Iterator<Item = &Named<'a>> {
        self.named
            .get(&term.id())
            .into_iter()
            .flatten()
            .map(|&index| &self.reading.named[index as usize])
    }

    /// Where a variable occurs, in text order. Any other term has no occurrences.
    pub fn occurrences(&self, term: Term<'_>) -> &[Term<'a>] {
        term.variable().map_or(&[], |variable| &self.occurrences[variable as usize])
    }

    /// How often a variable occurs in a part of the clause.
    pub fn count_in(&self, variable: Term<'_>, part: Term<'_>) -> usize {
        let all = self.occurrences(variable);
        let before = |offset| all.partition_point(|it| it.span().start() < offset);
        before(part.span().end()) - before(part.span().start())
    }

    pub fn is_singleton(&self, term: Term<'_>) -> bool {
        self.occurrences(term).len() == 1
    }

    /// Whether some variable of a term occurs nowhere before it.
    pub fn has_new_variable(&self, term: Term<'a>) -> bool {
        let mut found = false;
        each_variable(term, &mut |own, variable| {
            found |= self.occurrences[variable as usize][0].id() == own.id()
        });
        found
    }

    /// Whether an argument of a call is a variable that no goal can have bound yet.
    pub fn is_new_in(&self, call: Term<'a>, arg: Term<'a>) -> bool {
        let runs_at_once = |(outer, _): (&Named<'a>, usize)| {
            outer.row.is_some_and(|row| {
                !row.is(Trait::Suspends) && row.construct != Some(Construct::Lambda)
            })
        };
        let is_plain = |it: &Named<'a>| {
            it.kind == ReferenceKind::Call && self.reading.around(it.within).all(runs_at_once)
        };
        self.occurrences(arg).first().is_some_and(|first| first.id() == arg.id())
            && self.names(call).next().is_some_and(is_plain)
    }

    /// The goal that a conjunction runs right after `goal`.
    pub fn next_goal(&self, goal: Term<'a>) -> Option<Term<'a>> {
        let &(parent, position) = self.parents.get(&goal.id())?;
        let mut next = (parent.is(",", 2) && position == 0).then(|| parent.arg(1))?;
        while next.is(",", 2) {
            next = next.arg(0);
        }
        Some(next)
    }

    /// Whether a term is the first in the list of `=..`, and so a name and no argument.
    pub(super) fn is_built_name(&self, list: Term<'a>, term: Term<'a>) -> bool {
        let mut uses = self.arguments.get(&list.id()).into_iter().flatten();
        list.arg(0).id() == term.id()
            && uses.any(|at| {
                let call = &self.reading.named[at.named as usize];
                at.position == 1 && call.arity == 2 && call.is(Trait::Builds)
            })
    }

    /// The lambda that has a term in the list of its parameters, if it is only data to its clause.
    pub(super) fn held_lambda(&self, list: Term<'a>, term: Term<'a>) -> Option<(Term<'a>, Part)> {
        let &(outer, position) = self.parents.get(&list.id())?;
        let is_shared = position == 1 && outer.is("/", 2);
        let (lambda, position) =
            if is_shared { *self.parents.get(&outer.id())? } else { (outer, position) };
        let is_lambda = position == 0
            && lambda.arity() == 2
            && BuiltinId::find(lambda.name(), 2)?.get().construct == Some(Construct::Lambda);
        (is_lambda && self.names(lambda).next().is_none()).then_some(())?;
        let all = Lambda::of(lambda.arg(0))?.parameters;
        let position = all.iter().position(|it| it.id() == term.id())? as u8;
        Some((lambda, Part::Supplied { count: u8::try_from(all.len()).ok()?, position }))
    }

    /// The offset from which no goal can have run when `term` does.
    pub(super) fn horizon(&self, mut term: Term<'a>) -> u32 {
        let end = term.span().end();
        let innermost = loop {
            let named =
                self.named.get(&term.id()).map(|all| Argument { named: all[0], position: 0 });
            let argument = named.or_else(|| Some(self.arguments.get(&term.id())?[0]));
            match (argument, self.code.get(&term.id()), self.parents.get(&term.id())) {
                (None, Some(leaves), _) => break self.reading.leaves[leaves[0] as usize].within,
                (None, None, Some(&(parent, _))) => term = parent,
                _ => break argument,
            }
        };
        // A goal may wait, and a head's arguments are handed back when the whole body has run.
        let is_late =
            |call: &Named<'a>| call.is(Trait::Suspends) || call.kind == ReferenceKind::Head;
        let ends = self
            .reading
            .around(innermost)
            .map(|(call, _)| if is_late(call) { u32::MAX } else { call.term.span().end() });
        ends.fold(end, u32::max)
    }
}

/// A call, or a head, with the terms that are its arguments.
#[derive(Clone)]
pub struct Site<'a> {
    pub unit: Unit,
    /// The goal or closure as it is written, or the variable that holds it.
    pub term: Term<'a>,
    pub kind: ReferenceKind,
    pub callee: Callee,
    /// Its own row, also where the source of a standard library is read.
    pub row: Option<&'static Builtin>,
    pub arity: u32,
    pub args: SmallVec<[Term<'a>; 4]>,
    /// The name and the number of arguments of the term that the variable holds.
    pub(super) held: Option<(Symbol, u32)>,
}

impl<'a> Site<'a> {
    pub fn arg(&self, position: usize) -> Option<Term<'a>> {
        self.args.get(position).copied()
    }

    pub fn is(&self, one: Trait) -> bool {
        self.row.is_some_and(|row| row.is(one))
    }

    pub fn place(&self) -> Place {
        Place { file: self.unit.file, span: self.term.span() }
    }

    /// The elements of an argument that is a list written out to its end.
    pub fn list(&self, position: usize) -> Option<Vec<Term<'a>>> {
        self.arg(position).and_then(proper_list)
    }
}

/// What all searches in one program share.
pub struct Clauses<'a> {
    pub resolver: Resolver<'a>,
    /// None while the program is being lowered. A search then stays inside its clause.
    pub(super) refs: Option<&'a Refs>,
    /// The references to built-in and unknown predicates.
    without_source: HashMap<(Callee, u32), Vec<&'a Reference>>,
    asserted: HashSet<(Callee, u32)>,
    /// The heads and stored terms of each predicate.
    heads: Lists<&'a Reference>,
    pub(super) modes: OnceLock<&'a Procedures>,
    storing: OnceLock<Vec<Site<'a>>>,
    with_ball: [OnceLock<Vec<Site<'a>>>; 2],
    views: Mutex<HashMap<Unit, Arc<ClauseView<'a>>>>,
}

impl<'a> Clauses<'a> {
    pub fn new(resolver: Resolver<'a>, refs: Option<&'a Refs>) -> Clauses<'a> {
        let mut without_source: HashMap<_, Vec<_>> = HashMap::new();
        for found in
            refs.iter().flat_map(|refs| refs.all()).filter(|it| it.callee.defined().is_none())
        {
            without_source.entry((found.callee, found.arity)).or_default().push(found);
        }
        let asserted = without_source
            .iter()
            .filter(|(_, all)| all.iter().any(|it| it.kind == ReferenceKind::Stored))
            .map(|(&key, _)| key)
            .collect();
        let heads = refs
            .iter()
            .flat_map(|refs| refs.all())
            .filter(|it| matches!(it.kind, ReferenceKind::Head | ReferenceKind::Stored));
        let heads = heads.filter_map(|it| Some((it.callee.defined()?.0, it)));
        let heads =
            Lists::grouped(if refs.is_some() { resolver.predicates.len() } else { 0 }, heads);
        Clauses {
            resolver,
            refs,
            heads,
            without_source,
            asserted,
            modes: OnceLock::new(),
            storing: OnceLock::new(),
            with_ball: Default::default(),
            views: Mutex::default(),
        }
    }

    /// From now on values are followed only the way that the modes send them. That visits far less,
    /// but misses what a callee binds inside an argument that is an input in all its modes.
    pub fn trust(&self, modes: &'a Procedures) {
        self.modes.get_or_init(|| modes);
    }

    pub fn trusts_modes(&self) -> bool {
        self.modes.get().is_some()
    }

    /// Whether modes are trusted, and give an argument this mode in all of a predicate's procedures.
    pub(super) fn is_always(&self, id: PredId, position: usize, wanted: Mode) -> bool {
        self.modes.get().is_some_and(|procedures| {
            let mut all = procedures.of(id).map(|it| procedures.get(it).modes[position]).peekable();
            all.peek().is_some() && all.all(|mode| mode == wanted)
        })
    }

    /// Whether a term stands in an argument of the head that is always an input, and its clause
    /// does not ask whether it is bound.
    pub(super) fn is_input(&self, view: &ClauseView<'a>, term: Term<'a>) -> bool {
        let position = view
            .reading
            .head()
            .and_then(|head| head.args.iter().position(|arg| arg.span().contains(term.span())));
        view.reading
            .owner
            .zip(position)
            .is_some_and(|(id, position)| self.is_always(id, position, Mode::In))
            && !term.variable().is_some_and(|variable| {
                let all = view.occurrences[variable as usize].iter();
                let mut uses = all.filter_map(|it| view.arguments.get(&it.id())).flatten();
                uses.any(|at| view.reading.named[at.named as usize].is(Trait::TestsBinding))
            })
    }

    pub fn view(&self, unit: Unit) -> Arc<ClauseView<'a>> {
        let views = || self.views.lock().unwrap_or_else(PoisonError::into_inner);
        let known = views().get(&unit).cloned();
        known.unwrap_or_else(|| {
            let view = Arc::new(ClauseView::new(self.resolver, unit));
            views().entry(unit).or_insert(view).clone()
        })
    }

    /// The program's predicates of one name.
    pub fn named(&self, name: Symbol) -> impl Iterator<Item = PredId> + use<'a> {
        let by_arity = self.refs.into_iter().flat_map(move |refs| refs.namesakes.named(name));
        by_arity.flat_map(|(_, all)| all).copied()
    }

    /// The heads, calls, closures and stored terms of a predicate.
    pub fn sites_of(
        &self,
        callee: Callee,
        arity: u32,
    ) -> impl Iterator<Item = Site<'a>> + use<'a, '_> {
        let defined =
            self.refs.zip(callee.defined()).into_iter().flat_map(|(refs, id)| refs.to(id));
        let others = self.without_source.get(&(callee, arity)).into_iter().flatten().copied();
        let has_values = |it: &&Reference| {
            !matches!(it.kind, ReferenceKind::Indicator | ReferenceKind::Template)
        };
        defined.chain(others).filter(has_values).filter_map(|it| self.site_of(it))
    }

    /// The heads and stored terms of a predicate.
    pub fn clauses_of(
        &self,
        callee: Callee,
        arity: u32,
    ) -> impl Iterator<Item = Site<'a>> + use<'a, '_> {
        let defined =
            self.refs.and(callee.defined()).into_iter().flat_map(|id| self.heads.get(id.0));
        let others =
            self.without_source.get(&(callee, arity)).filter(|_| self.is_asserted(callee, arity));
        let all = defined.chain(others.into_iter().flatten());
        all.filter(|it| !it.kind.is_called()).filter_map(|it| self.site_of(it))
    }

    /// Whether the program writes out clauses or patterns for a predicate that it does not declare.
    pub fn is_asserted(&self, callee: Callee, arity: u32) -> bool {
        self.asserted.contains(&(callee, arity))
    }

    /// The calls of the built-ins whose rows `wanted` accepts, in text order.
    pub fn calls_of(&self, wanted: impl Fn(&Builtin) -> bool) -> Vec<Site<'a>> {
        let rows = self
            .without_source
            .iter()
            .filter(|((callee, _), _)| matches!(callee, Callee::Builtin(row) if wanted(row.get())));
        let mut sites: Vec<_> = rows
            .flat_map(|(_, all)| all)
            .filter(|it| it.kind.is_called())
            .filter_map(|it| self.site_of(it))
            .collect();
        sites.sort_by_key(|site| (site.unit, site.term.id(), site.arity));
        sites
    }

    /// The calls that use another store than the database.
    pub(super) fn storing(&self) -> &[Site<'a>] {
        let stores = |row: &Builtin| row.access.is_some_and(|it| it.store != Store::Database);
        self.storing.get_or_init(|| self.calls_of(stores))
    }

    /// The calls that throw a ball, or those that catch one.
    pub fn with_ball(&self, throws: bool) -> &[Site<'a>] {
        let wanted = |row: &Builtin| !row.ball.is_empty() && row.never_succeeds == throws;
        self.with_ball[usize::from(throws)].get_or_init(|| self.calls_of(wanted))
    }

    pub fn site_of(&self, reference: &Reference) -> Option<Site<'a>> {
        let terms = &self.resolver.project.file(reference.place.file).terms;
        let args = reference.arguments().iter().map(|&arg| terms.get(arg)).collect();
        Some(self.site(
            reference.unit?,
            terms.get(reference.term?),
            reference.kind,
            reference.callee,
            reference.arity,
            args,
        ))
    }

    pub fn site_of_named(&self, unit: Unit, named: &Named<'a>) -> Site<'a> {
        let site =
            self.site(unit, named.term, named.kind, named.callee, named.arity, named.args.clone());
        Site { row: named.row.or(site.row), ..site }
    }

    /// A call through a variable that holds a term with this name and number of arguments.
    pub fn site_of_held(
        &self,
        unit: Unit,
        variable: Term<'a>,
        callee: Callee,
        arity: u32,
        held: (Symbol, u32),
    ) -> Site<'a> {
        let site = self.site(unit, variable, ReferenceKind::Call, callee, arity, SmallVec::new());
        Site { held: Some(held), ..site }
    }

    pub(super) fn site(
        &self,
        unit: Unit,
        term: Term<'a>,
        kind: ReferenceKind,
        callee: Callee,
        arity: u32,
        args: SmallVec<[Term<'a>; 4]>,
    ) -> Site<'a> {
        let described = || {
            let row = self.resolver.library_row(callee.defined()?)?;
            let own = row.get();
            (own.signature.is_some() || own.never_succeeds || own.is(Trait::Checks)).then_some(row)
        };
        let row = kind.is_called().then(|| self.resolver.row(callee).or_else(described)).flatten();
        Site { unit, term, kind, callee, row: row.map(|row| row.get()), arity, args, held: None }
    }
}
