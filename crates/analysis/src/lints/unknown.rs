//! The calls that nothing defines, with what each may have meant.

pub(super) mod strays;
mod world;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId, Construct, HookScope};
use hornflow_ir::internal::model::{Callee, Goal, Place, PredId, PredicateKind};
use hornflow_ir::internal::refs::{Module, Named, Reading, ReferenceKind, Unit, name_span};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Notation, Symbol, quote_atom};

use self::world::{World, has_expanded_exports};
use super::context::Context;

/// Of the names of one length and arity, only so many are compared with an unknown one.
const NAMES_COMPARED: usize = 4096;

/// How many more arguments than a call has are tried for a built-in of its name.
const ARITIES_TRIED: u32 = 8;

/// How many unknown names a file may have before it counts as incomplete.
const MOST_UNKNOWN: usize = 5;

#[derive(Clone)]
pub(super) struct UnknownCall {
    pub caller: PredId,
    /// Where the name is written.
    pub place: Place,
    pub name: Symbol,
    /// With the hidden and the supplied arguments.
    pub arity: u32,
    supplied: u32,
    kind: ReferenceKind,
    pub guess: Guess,
}

#[derive(Clone)]
pub(super) enum Guess {
    /// The name has these other arities, each with the place of its definition.
    Arities(Vec<(u32, Option<Place>)>),
    Name(Symbol),
    /// Another module defines it and keeps it private.
    Private(PredId),
    Nothing,
}

impl UnknownCall {
    /// `name/arity`, or `name//arity` if the call stands in a grammar body.
    pub fn indicator(&self, name: Symbol, arity: u32) -> String {
        let name = quote_atom(name.as_str());
        match self.kind == ReferenceKind::Call && self.supplied == 2 && arity >= 2 {
            true => format!("{name}//{}", arity - 2),
            false => format!("{name}/{arity}"),
        }
    }

    /// What to say of a reference that is no plain call.
    pub fn note(&self) -> String {
        match self.kind {
            ReferenceKind::Closure => {
                format!(": this closure is called with {} more", self.supplied)
            }
            ReferenceKind::Indicator => ": the module exports what it does not have".to_owned(),
            _ => String::new(),
        }
    }
}

pub(super) fn find(context: &Context<'_>) -> Vec<UnknownCall> {
    let (program, resolver) = (context.program, context.program.resolver());
    let mut search = Search { context, world: World::new(context), spellings: None };
    // A directive may belong to no predicate, so its finding goes to the file's first.
    let mut stand_ins = HashMap::new();
    for (index, predicate) in program.predicates.iter().enumerate() {
        let known = stand_ins.entry(predicate.place.file).or_insert(PredId::new(index));
        *known =
            if predicate.kind == PredicateKind::Directives { PredId::new(index) } else { *known };
    }
    let (mut found, mut reading) = (Vec::new(), Reading::default());
    for region in program.names.regions().iter().filter(|it| context.reports_on(it.file)) {
        let file = program.project.file(region.file);
        for unit in resolver.units(region).filter(|_| file.language == Language::Prolog) {
            let item = &file.items[unit.item as usize];
            if !item.active || !search.world.has_unknown(unit) {
                continue;
            }
            resolver.read(unit, &mut reading);
            let Some(caller) = reading.owner.or(stand_ins.get(&unit.file).copied()) else {
                continue;
            };
            for named in &reading.named {
                let Some(guess) = search.judge(unit, &reading, named) else { continue };
                let place = Place { file: unit.file, span: name_span(file, named.term) };
                let supplied = named.arity.saturating_sub(named.args.len() as u32);
                let (name, arity, kind) = (named.term.name(), named.arity, named.kind);
                found.push(UnknownCall { caller, place, name, arity, supplied, kind, guess });
            }
        }
    }
    let by_file = found.chunk_by(|a, b| a.place.file == b.place.file);
    by_file.flat_map(|calls| without_repeats(context, calls)).cloned().collect()
}

/// Of one file's calls, the first of each name, but both of two near misses. A file with many names
/// that have no near one surely needs more than was found, and keeps only its near misses.
fn without_repeats<'c>(context: &Context<'_>, calls: &'c [UnknownCall]) -> Vec<&'c UnknownCall> {
    let program = context.program;
    let is_near = |call: &UnknownCall| match call.guess {
        Guess::Arities(_) => true,
        Guess::Name(near) => strsim::osa_distance(near.as_str(), call.name.as_str()) == 1,
        Guess::Private(_) | Guess::Nothing => false,
    };
    let mut counts = HashMap::<_, usize>::new();
    calls.iter().for_each(|it| *counts.entry((it.name, it.arity)).or_default() += 1);
    let (mut seen, mut kept) = (HashSet::new(), Vec::from_iter(calls));
    kept.retain(|it| {
        seen.insert((it.name, it.arity)) || is_near(it) && counts[&(it.name, it.arity)] == 2
    });
    // Several closures in a row with one wrong count show a wrong `meta_predicate` declaration.
    let lacks_arguments = |it: &UnknownCall| {
        let is_short = it.kind == ReferenceKind::Closure && matches!(it.guess, Guess::Arities(_));
        is_short.then_some((it.caller, it.supplied))
    };
    kept.dedup_by(|a, b| lacks_arguments(a).is_some() && lacks_arguments(a) == lacks_arguments(b));
    // Where grammar rules are expanded, many that lack one argument show that the expansion adds it.
    let lacks_one = |it: &UnknownCall| {
        let is_longer = matches!(&it.guess, Guess::Arities(others) if others.iter().any(|other| other.0 == it.arity + 1));
        it.kind == ReferenceKind::Call && it.supplied == 2 && is_longer
    };
    if context.unseen.expands(Symbol::new("-->"), 2)
        && kept.iter().filter(|it| lacks_one(it)).count() > 3
    {
        kept.retain(|it| !lacks_one(it));
    }
    // Several predicates that only call a missing namesake adapt the built-ins of another system.
    let adapts = |it: &UnknownCall| {
        let caller = program.predicate(it.caller);
        let is_call =
            |body: &Goal| body.children.len <= 1 && body.span.start() == it.place.span.start();
        caller.name == it.name
            && matches!(&caller.definition.clauses[..], [only] if is_call(&only.body))
    };
    if kept.iter().filter(|it| adapts(it)).count() > 2 {
        kept.retain(|it| !adapts(it));
    }
    // Among other files, one with no directive is often data for them, or needs them loaded first.
    let is_fragment = program.project.reported().nth(1).is_some()
        && !program.project.file(calls[0].place.file).items.iter().any(|item| item.is_directive);
    let far = kept.iter().filter(|it| !is_near(it)).count();
    kept.retain(|call| is_near(call) || far <= if is_fragment { 1 } else { MOST_UNKNOWN });
    kept
}

/// `save_` beside `save`, and `step2` beside `step1`, are names of their own.
fn is_own_name(one: &str, other: &str) -> bool {
    let is_mark = |c: char| c.is_ascii_digit() || matches!(c, '_' | '$');
    one.trim_matches(is_mark) == other.trim_matches(is_mark)
}

/// Known names by arity and length, each with the set of its letters.
type Spellings = HashMap<(u32, usize), Vec<(Symbol, u64)>>;

struct Search<'c, 'p> {
    context: &'c Context<'p>,
    world: World,
    spellings: Option<Spellings>,
}

impl Search<'_, '_> {
    /// None if the name is defined, or may be.
    fn judge(&mut self, unit: Unit, reading: &Reading<'_>, named: &Named<'_>) -> Option<Guess> {
        let (Callee::Unknown(name), None) = (named.callee, named.row) else { return None };
        let (program, arity) = (self.context.program, named.arity);
        let (resolver, module) = (program.resolver(), named.scope.module.known()?);
        let is_export = named.kind == ReferenceKind::Indicator
            && named.within.is_some_and(|at| reading.named[at.named as usize].term.is("module", 2));
        let is_imported = resolver.bound(unit.file, module, name, arity).is_some();
        if !(is_export || named.kind.is_called() && !self.world.is_mentioned(name, arity))
            || is_imported
            // The system has more of these than the table lists.
            || name.as_str().starts_with('$')
            || Builtin::hook(name, arity, HookScope::User).is_some()
            || self.context.is_declared_defined(name, arity)
            || self.context.unseen.expands(name, arity)
            || self.context.unseen.is_unread(unit.file, name)
        {
            return None;
        }
        let is_caught = |(call, _): (&Named<'_>, usize)| {
            call.row.is_some_and(|it| it.construct == Some(Construct::Catch))
        };
        // Such a module holds hooks, which any file may define.
        let has_no_file = program.names.file(module).is_none()
            && named.scope.module != Module::Known(unit.namespace);
        if has_no_file && program.names.name(module).as_str() != "user" {
            return None;
        }
        let is_open = self.world.is_open(module)
            || has_no_file
            || self.context.is_loose(unit.file)
            || named.inferred
            || reading.head().is_none() && named.within.is_none()
            || reading.around(named.within).any(is_caught);
        // An operator that is not defined belongs to some language within Prolog.
        if is_open
            && (is_export || named.term.notation() != Notation::Plain && named.term.arity() > 0)
        {
            return None;
        }
        // A name that is used again and again is no slip of the pen.
        let is_habit = is_open && self.world.uses(name, arity) > 1;
        // A library that was not found may have the name of one that is not loaded.
        let lacks_source = self.world.lacks_source(module);
        let is_at_hand = |row: BuiltinId| {
            let mut loads = program.project.file(unit.file).followed_loads();
            row.availability() != Availability::Imported
                || loads.any(|it| it.library == row.get().library)
        };
        let meaning =
            |name, arity| match resolver.callee(unit.file, named.scope.module, name, arity) {
                Callee::Unknown(_) => None,
                Callee::Builtin(row) if row.availability() == Availability::Dialect => None,
                Callee::Builtin(row) if lacks_source && !is_at_hand(row) => None,
                callee => Some(callee),
            };
        let namesakes = &program.refs().namesakes;
        let private = namesakes.of(name, arity).first().copied();
        // Files without a module may be loaded together, and every module inherits from them.
        if namesakes
            .of(name, arity)
            .iter()
            .any(|&id| program.predicate(id).module.as_str() == "user")
        {
            return None;
        }
        let mut arities: Vec<u32> =
            namesakes.named(name).map(|(it, _)| it).chain(0..arity + ARITIES_TRIED).collect();
        arities.sort_unstable();
        arities.dedup();
        let place = |callee: Callee| callee.defined().map(|id| program.predicate(id).place);
        let others: Vec<_> =
            arities.into_iter().filter_map(|it| Some((it, place(meaning(name, it)?)))).collect();
        if !(others.is_empty() || is_open && private.is_some()) {
            // A predicate often wraps a foreign one of its own name.
            let is_wrapper = reading.head().is_some_and(|head| head.term.name() == name)
                && others.iter().all(|it| it.1.is_some());
            let may_be_foreign = self.world.has_foreign_code(module) && (is_wrapper || is_habit);
            // An expansion of grammar rules may add arguments of its own.
            let is_grammar = |it: u32| {
                meaning(name, it)
                    .and_then(Callee::defined)
                    .is_some_and(|id| program.predicate(id).kind == PredicateKind::Grammar)
            };
            let may_be_added = self.context.unseen.expands(Symbol::new("-->"), 2)
                && others.iter().any(|it| it.0 < arity && is_grammar(it.0));
            if is_open && (may_be_added || self.world.uses(name, arity) > 2) {
                return None;
            }
            // So may a library that was not found. There a slip is a lone call, of the right kind.
            let is_longer = others.iter().all(|it| it.0 < arity);
            let is_plain = named.arity as usize == named.args.len();
            let may_be_imported = lacks_source
                && (is_longer && (is_wrapper || is_habit)
                    || is_habit && is_plain && others.iter().all(|it| is_grammar(it.0)));
            if may_be_imported {
                return None;
            }
            let is_near =
                others.iter().any(|it| it.0.abs_diff(arity) <= if is_habit { 1 } else { 2 });
            return (!may_be_foreign && (is_near || !is_open)).then_some(Guess::Arities(others));
        }
        if is_habit {
            return None;
        }
        if let Some(id) = private {
            // Any file may import an export into `user`, from which every module inherits.
            let may_be_inherited = program.predicate(id).exported && self.world.is_partial();
            return (!is_open
                && !may_be_inherited
                && !has_expanded_exports(program.project.file(program.predicate(id).place.file))
                && program.names.name(module).as_str() != "user")
                .then_some(Guess::Private(id));
        }
        match self.nearest(name, arity, is_open, |near| meaning(near, arity).is_some()) {
            Some(near) => Some(Guess::Name(near)),
            None => (!is_open && !self.world.is_partial()).then_some(Guess::Nothing),
        }
    }

    /// The visible name that is fewest edits away, if one is near. In an open world it must be nearer.
    fn nearest(
        &mut self,
        name: Symbol,
        arity: u32,
        is_open: bool,
        is_visible: impl Fn(Symbol) -> bool,
    ) -> Option<Symbol> {
        let (text, program) = (name.as_str(), self.context.program);
        let allowed = match text.len() {
            0..=2 => 0,
            3 if is_open => 0,
            length if is_open || length < 6 => 1,
            _ => 2,
        };
        let (all, own) = (self.spellings.get_or_insert_with(|| spellings(program)), letters(text));
        let lengths = text.len().saturating_sub(allowed)..=text.len() + allowed;
        let similar = lengths
            .filter_map(|it| all.get(&(arity, it)))
            .flat_map(|it| it.iter().take(NAMES_COMPARED));
        similar
            .filter(|(near, set)| {
                (own ^ set).count_ones() as usize <= 2 * allowed
                    && !(is_open && is_own_name(near.as_str(), text))
            })
            .map(|&(near, _)| (strsim::osa_distance(text, near.as_str()), near))
            .filter(|&(edits, near)| edits <= allowed && is_visible(near))
            .min()
            .map(|(_, near)| near)
    }
}

fn letters(name: &str) -> u64 {
    name.bytes().fold(0, |set, byte| set | 1 << (byte % 64))
}

fn spellings(program: &Program) -> Spellings {
    let own = program.predicates.iter().map(|it| (it.name, it.arity));
    let mut all = Spellings::new();
    for (name, arity) in own.chain(BuiltinId::all().map(|row| (row.get().name, row.get().arity))) {
        all.entry((arity, name.as_str().len())).or_default().push((name, letters(name.as_str())));
    }
    all
}
