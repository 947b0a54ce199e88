//! The calls that nothing defines, with what each may have meant.

mod incomplete;
mod kin;
mod spellings;
pub(super) mod stored;
pub(super) mod strays;
pub(super) mod terms;
mod world;

use std::cell::OnceCell;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId, Construct, HookScope};
use hornflow_ir::internal::model::{Callee, Place, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::refs::{
    Module, Named, Reading, Reference, ReferenceKind, Unit, name_span,
};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Notation, Symbol, quote_atom};

use self::spellings::{Spelling, Spellings};
use self::world::{World, has_expanded_exports};
use super::clauses::misdeclared_closure;
use super::context::Context;
use super::repeats::Cause;

/// How many letters a name may gain or lose with its style, and with a word.
const STYLE_LETTERS: usize = 3;
const WORD_LETTERS: usize = 10;

/// A name of so many letters is seldom chosen twice by chance.
const DISTINCTIVE: usize = 8;

/// How many more arguments than a call has are tried for a built-in of its name.
const ARITIES_TRIED: u32 = 8;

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
    /// Something suggests that it is defined out of sight.
    pub is_doubtful: bool,
}

#[derive(Clone)]
pub(super) enum Guess {
    /// The name has these other arities, each with its predicate unless that is built in.
    Arities(Vec<(u32, Option<PredId>)>),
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

    pub fn is_stored(&self) -> bool {
        self.kind == ReferenceKind::Stored
    }

    fn lacks_one_argument(&self) -> bool {
        matches!(&self.guess, Guess::Arities(others) if others.iter().any(|it| it.0 == self.arity + 1))
    }

    /// What it has in common with calls of other names.
    pub fn cause(&self, program: &Program) -> Option<Cause> {
        match self.guess {
            _ if self.kind == ReferenceKind::Indicator => Some(Cause::Exports),
            Guess::Private(id) => Some(Cause::Module(program.predicate(id).module)),
            _ => None,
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
    let search = Search { context, world: World::new(context), spellings: OnceCell::new() };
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
                let Some((guess, is_doubtful)) = search.judge(unit, &reading, named) else {
                    continue;
                };
                let place = Place { file: unit.file, span: name_span(file, named.term) };
                let supplied = named.arity.saturating_sub(named.args.len() as u32);
                let (name, arity, kind) = (named.term.name(), named.arity, named.kind);
                let is_doubtful = is_doubtful || context.unseen.is_unread_anywhere(name);
                found.push(UnknownCall {
                    caller,
                    place,
                    name,
                    arity,
                    supplied,
                    kind,
                    guess,
                    is_doubtful,
                });
            }
        }
    }
    let by_file = found.chunk_by(|a, b| a.place.file == b.place.file);
    let slips = by_file.flat_map(|calls| incomplete::slips(context, calls));
    slips.chain(search.world.lone_terms(program).filter_map(|it| search.misstored(it))).collect()
}

/// `save_` beside `save`, and `step2` beside `step1`, are names of their own.
fn is_own_name(one: &str, other: &str) -> bool {
    let is_mark = |c: char| c.is_ascii_digit() || matches!(c, '_' | '$');
    one.trim_matches(is_mark) == other.trim_matches(is_mark)
}

/// Whether two names differ by one edit, which leaves their last letter and the first of each word.
/// `get_x` and `set_x` do not. Two letters may change places anywhere.
fn is_inner_edit(one: &str, other: &str) -> bool {
    let initials = |name: &str| Vec::from_iter(name.split('_').filter_map(|it| it.bytes().next()));
    let moves_gap = one.replace('_', "") == other.replace('_', "");
    let keeps_ends = || {
        one.bytes().last() == other.bytes().last()
            && (moves_gap || initials(one) == initials(other))
    };
    let is_turned = || {
        one.len() >= DISTINCTIVE
            && strsim::hamming(one, other) == Ok(2)
            && !one.contains(|c: char| c.is_ascii_digit())
    };
    strsim::osa_distance(one, other) == 1 && (keeps_ends() || is_turned())
}

/// Whether a name in an open world may be that of a predicate out of sight, although another is near:
/// it is a built-in's name with another ending, or foreign code is loaded and the difference is no
/// slip of the pen.
fn may_be_elsewhere(name: &str, near: Symbol, is_builtin: bool, is_foreign: bool) -> bool {
    (is_builtin || is_foreign) && name.bytes().last() != near.as_str().bytes().last()
}

struct Search<'c, 'p> {
    context: &'c Context<'p>,
    world: World,
    spellings: OnceCell<Spellings>,
}

impl Search<'_, '_> {
    /// None if the name is defined, or may well be. With the guess comes whether it is doubtful.
    fn judge(&self, unit: Unit, reading: &Reading<'_>, named: &Named<'_>) -> Option<(Guess, bool)> {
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
        // A predicate may run its argument in several ways, of which a call chooses one.
        let is_other_way = |it: &Named<'_>| {
            it.term.id() == named.term.id() && !matches!(it.callee, Callee::Unknown(_))
        };
        if named.inferred && reading.named.iter().any(is_other_way) {
            return None;
        }
        let is_caught = |(call, _): (&Named<'_>, usize)| {
            call.row.is_some_and(|it| it.construct == Some(Construct::Catch))
        };
        // Such a module holds hooks, which any file may define.
        let has_no_file = program.names.file(module).is_none()
            && named.scope.module != Module::Known(unit.namespace);
        let is_lone = self.world.uses(name, arity) == 1;
        if has_no_file && program.names.name(module).as_str() != "user" {
            let is_hook = |near: Symbol| {
                is_inner_edit(name.as_str(), near.as_str())
                    && resolver
                        .callee(unit.file, named.scope.module, near, arity)
                        .defined()
                        .is_some()
            };
            return self.nearest(name, arity, true, is_hook).map(|it| (Guess::Name(it), false));
        }
        let is_rewritten = self.world.is_rewritten(unit.file);
        let is_open = self.world.is_open(module)
            || is_rewritten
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
                callee @ Callee::Builtin(_) if is_lone && self.world.is_customary(name, arity) => {
                    Some(callee)
                }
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
        let others: Vec<_> =
            arities.into_iter().filter_map(|it| Some((it, meaning(name, it)?.defined()))).collect();
        // A module that gives the name with one arity is known to keep the other to itself.
        let is_withheld = |id: PredId| {
            let hidden = program.predicate(id);
            let mut visible = others.iter().filter_map(|it| it.1).map(|it| program.predicate(it));
            !hidden.exported && visible.any(|it| it.module == hidden.module)
        };
        if !(others.is_empty() || is_open && private.is_some_and(|it| !is_withheld(it))) {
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
            if is_open && (may_be_added || is_rewritten || self.world.is_customary(name, arity)) {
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
            // A predicate that builds its goals may give a closure other arguments than it seems to.
            let is_built = named.inferred && !is_plain;
            // The slip may be in the `meta_predicate` declaration, where it is reported.
            let is_misdeclared = named.within.is_some_and(|at| {
                let runner = reading.named[at.named as usize].callee.defined();
                runner.is_some_and(|id| {
                    misdeclared_closure(program.predicate(id), at.position as usize).is_some()
                })
            });
            let is_near =
                others.iter().any(|it| it.0.abs_diff(arity) <= if is_habit { 1 } else { 2 });
            // A library that is out of sight may have a built-in's name with other arguments.
            let is_doubtful = others.iter().all(|&(other, id)| match id {
                Some(id) => self.context.is_stranger(unit.file, id),
                None => {
                    let is_system = || {
                        BuiltinId::find(name, other)
                            .is_some_and(|it| it.availability() == Availability::System)
                    };
                    is_open && other != arity + 1 && !(other + 1 == arity && is_system())
                }
            });
            // Two arguments from a built-in, or with none at all, it is more often another predicate.
            let is_remote = named.kind == ReferenceKind::Call
                && others.iter().all(|&(other, id)| {
                    let is_far =
                        |it: &Predicate| !it.reported || arity == 0 && it.place.file != unit.file;
                    other.abs_diff(arity) > 1 && id.is_none_or(|id| is_far(program.predicate(id)))
                });
            let is_doubtful = is_doubtful || is_remote && !self.context.is_small();
            return (!may_be_foreign && (is_near || !is_open))
                .then_some((Guess::Arities(others), is_doubtful || is_built || is_misdeclared));
        }
        if is_habit {
            return None;
        }
        // A name that several files call is in use, so something defines it.
        let is_in_use = self.world.is_widespread(name, arity);
        if let Some(id) = private {
            // Two files may have one module's name.
            let is_named = program.predicate(id).module == program.names.name(module);
            // Any file may import an export into `user`, from which every module inherits.
            let may_be_inherited = program.predicate(id).exported && self.world.is_partial();
            return (!is_open
                && !may_be_inherited
                && !has_expanded_exports(program.project.file(program.predicate(id).place.file))
                && program.names.name(module).as_str() != "user")
                .then_some((Guess::Private(id), is_in_use || is_named));
        }
        let text = name.as_str();
        let is_visible = |near: Symbol| {
            let is_slip = || is_lone && is_inner_edit(name.as_str(), near.as_str());
            match meaning(near, arity) {
                Some(_) => !is_rewritten || is_slip(),
                None => {
                    let is_elsewhere =
                        || text.len() >= DISTINCTIVE && !namesakes.of(near, arity).is_empty();
                    (self.world.is_customary(near, arity) || is_elsewhere()) && is_slip()
                }
            }
        };
        let is_closed = !is_open && !self.world.is_partial();
        if let Some(near) = self.nearest(name, arity, is_open, is_visible) {
            // Another first letter makes another name more often than a slip.
            let is_other = !is_closed && text.bytes().next() != near.as_str().bytes().next()
                || is_open
                    && may_be_elsewhere(
                        text,
                        near,
                        meaning(near, arity).is_some_and(|it| {
                            it.defined().is_none_or(|id| resolver.library_row(id).is_some())
                        }),
                        self.world.has_foreign_code(module),
                    );
            // A name that is called again and again is meant, and so may be a distant one.
            let is_distant = || {
                strsim::osa_distance(text, near.as_str()) > 1 && self.world.may_define_anything()
            };
            let is_meant = is_in_use && self.world.is_customary(name, arity) || is_distant();
            return Some((Guess::Name(near), is_other || is_meant));
        }
        let may_be_slip = self.world.uses(name, arity) <= 2 && !is_in_use && !is_rewritten;
        if may_be_slip && !is_export && !self.world.has_foreign_code(module) {
            let own = |near| meaning(near, arity).and_then(Callee::defined);
            // A predicate often wraps a generated one of nearly its own name.
            let is_caller = |near| reading.head().is_some_and(|head| head.term.name() == near);
            let kin = self.kin(unit, name, arity, own);
            if let Some(near) = kin.filter(|&it| is_closed || !is_caller(it)) {
                return Some((Guess::Name(near), false));
            }
            // What the module lacks may be the project's own predicate, which no load shows.
            let is_plain = |&id: &PredId| program.predicate(id).kind == PredicateKind::Plain;
            let elsewhere = namesakes
                .named(name)
                .filter(|it| it.0.abs_diff(arity) == 1 && it.1.iter().all(is_plain));
            let others: Vec<_> = elsewhere.map(|(it, ids)| (it, ids.first().copied())).collect();
            if is_open && is_lone && text.len() >= DISTINCTIVE && !others.is_empty() {
                let is_stranger = |id| self.context.is_stranger(unit.file, id);
                let is_doubtful = others.iter().filter_map(|it| it.1).any(is_stranger);
                return Some((Guess::Arities(others), is_doubtful));
            }
        }
        let is_notation = named.term.notation() != Notation::Plain && named.term.arity() > 0;
        is_closed.then_some((
            Guess::Nothing,
            is_in_use || is_notation || !is_export && self.world.may_define_anything(),
        ))
    }

    /// A visible predicate whose name has only another style, or else one of the same file that
    /// nothing calls and whose name differs by a word.
    fn kin(
        &self,
        unit: Unit,
        name: Symbol,
        arity: u32,
        visible: impl Fn(Symbol) -> Option<PredId>,
    ) -> Option<Symbol> {
        let (text, program) = (name.as_str(), self.context.program);
        let is_restyled =
            |&near: &Symbol| kin::is_restyled(text, near.as_str()) && visible(near).is_some();
        let is_orphan = |id: PredId| {
            let own = program.predicate(id);
            own.place.file == unit.file && !own.exported && strays::is_unused(self.context, id)
        };
        let is_renamed = |&near: &Symbol| {
            visible(near).is_some_and(is_orphan) && kin::is_one_word_apart(text, near.as_str())
        };
        (text.len() >= DISTINCTIVE).then_some(())?;
        let (own, within) = (Spelling::of(name), |it| self.spellings().similar(text, arity, it));
        let same_style = within(STYLE_LETTERS).filter(|it| it.style == own.style);
        let same_initial = within(WORD_LETTERS).filter(|it| it.initial == own.initial);
        let renamed = || same_initial.map(|it| it.name).filter(is_renamed).min();
        same_style.map(|it| it.name).filter(is_restyled).min().or_else(renamed)
    }

    /// A term that is stored once and never looked for, under nearly the name of a dynamic predicate.
    fn misstored(&self, own: &Reference) -> Option<UnknownCall> {
        let (program, file) = (self.context.program, own.place.file);
        let (name, arity) = (program.callee_name(own.callee), own.arity);
        let is_dynamic = |near: Symbol| {
            let mut namesakes = program.refs().namesakes.of(near, arity).iter();
            namesakes.any(|&id| {
                program.predicate(id).dynamic && program.predicate(id).place.file == file
            })
        };
        (name.as_str().len() >= DISTINCTIVE && self.context.reports_on(file)).then_some(())?;
        Some(UnknownCall {
            caller: own.caller?,
            place: Place { file, span: own.name },
            name,
            arity,
            supplied: 0,
            kind: own.kind,
            guess: Guess::Name(self.nearest(name, arity, true, is_dynamic)?),
            is_doubtful: false,
        })
    }

    fn spellings(&self) -> &Spellings {
        self.spellings.get_or_init(|| Spellings::new(self.context.program, &self.world))
    }

    /// The visible name that is fewest edits away, if one is near. In an open world it must be nearer.
    fn nearest(
        &self,
        name: Symbol,
        arity: u32,
        is_open: bool,
        is_visible: impl Fn(Symbol) -> bool,
    ) -> Option<Symbol> {
        let (text, own) = (name.as_str(), Spelling::of(name));
        let allowed = match text.len() {
            0..=2 => 0,
            length if is_open || length < 6 => 1,
            _ => 2,
        };
        self.spellings()
            .similar(text, arity, allowed)
            .filter(|it| (own.letters ^ it.letters).count_ones() as usize <= 2 * allowed)
            .map(|it| it.name)
            .filter(|near| !(is_open && is_own_name(near.as_str(), text)))
            // Many short names are one edit apart.
            .filter(|near| {
                !is_open
                    || text.len() > 3
                    || near.as_str().len() > 3 && is_inner_edit(text, near.as_str())
            })
            .map(|near| (strsim::osa_distance(text, near.as_str()), near))
            .filter(|&(edits, near)| edits <= allowed && is_visible(near))
            .min()
            .map(|(_, near)| near)
    }
}
