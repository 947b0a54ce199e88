//! The places that run, assert, load or read a term that is not written out there.

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{
    Builtin, BuiltinId, Construct, HookScope, Part, Sort, Trait, Usage,
};
use hornflow_ir::internal::model::{Callee, Place};
use hornflow_ir::internal::prolog::WrittenClause;
use hornflow_ir::internal::refs::{
    Clauses, Form, Leaf, Meeting, Module, Named, Reading, ReferenceKind, Unit, each_variable,
    proper_list,
};
use hornflow_syntax::{Symbol, Term};

use super::{Arity, Ask, Fate, Origin, Reach};
use crate::safety::obstacle::ObstacleKind;
use crate::safety::reflection::Read;
use crate::safety::told::argument;

/// Whether a call asks for a property of a predicate that speaks of its arguments by position.
pub(in crate::safety) fn is_positional(call: &Named<'_>) -> bool {
    call.row.filter(|row| row.is(Trait::Describes)).is_some_and(|row| {
        call.args.get(1).is_none_or(|property| {
            property.variable().is_some()
                || (property.arity() > 0 && row.positional.contains(&property.name()))
        })
    })
}

/// Whether a unit has anything to ask about. It may say so of one that has not.
pub(in crate::safety) fn has_sink<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    reading: &Reading<'a>,
) -> bool {
    let is_sink = |named: &Named<'a>| {
        named.row.is_some_and(|row| {
            [Trait::ReadsBodies, Trait::Lists, Trait::Opens, Trait::TakesName]
                .into_iter()
                .any(|one| row.is(one))
                || row.usage(0) == Usage::Pattern
                || !row.callbacks.is_empty()
                || has_load_options(row)
                || (named.args.len()..named.arity as usize)
                    .any(|at| ask_for(row.usage(at)).is_some())
        })
    };
    reading.leaves.iter().any(|leaf| ask_for_leaf(clauses, unit, reading, leaf).is_some())
        || reading.named.iter().any(|it| is_sink(it) || it.scope.module == Module::Any)
        || expansion_result(clauses, reading).is_some()
        || reading.named.iter().any(|it| added_expansion(reading, it).is_some())
}

/// Whether its second argument is the options of a load, one of which lists what is imported.
fn has_load_options(row: &Builtin) -> bool {
    row.usage(0) == Usage::Files && row.sort(1) == Some(Sort::Options)
}

pub(super) fn ask_for(usage: Usage) -> Option<Ask> {
    let (fate, doubt) = match usage {
        _ if usage.is_run() => (Fate::Code(usage), ObstacleKind::NamedAsData),
        Usage::Clause | Usage::Pattern => (Fate::Code(usage), ObstacleKind::Stored),
        Usage::Callback | Usage::Templates => (Fate::Code(Usage::Callback), ObstacleKind::Callback),
        Usage::Expanded => (Fate::Code(Usage::Callback), ObstacleKind::Expansion),
        Usage::Files => (Fate::Loaded { is_module: false }, ObstacleKind::MissingFile),
        Usage::Indicators => (Fate::Indicator, ObstacleKind::LookedUp),
        _ => return None,
    };
    Some(Ask::new(fate, doubt))
}

fn ask_for_leaf<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    leaf: &Leaf<'a>,
) -> Option<Ask> {
    let call = reading.around(leaf.within).next().map(|(call, _)| call);
    let row = call.and_then(|call| call.row);
    match (leaf.usage, call) {
        (Usage::Grammar | Usage::Goal(_), _)
            if !matches!(Form::of(leaf.term, leaf.usage), Form::Computed) =>
        {
            None
        }
        // A question about a predicate, as `predicate_property/2` asks, changes and calls nothing.
        (Usage::Pattern, _) if row.is_some_and(|row| row.access.is_none()) => {
            let doubt = if call.is_some_and(is_positional) {
                ObstacleKind::Described
            } else {
                ObstacleKind::LookedUp
            };
            Some(Ask::new(Fate::Indicator, doubt))
        }
        (Usage::Pattern, _) if is_skeleton(clauses, unit, reading, leaf) => {
            Some(Ask::new(Fate::Indicator, ObstacleKind::LookedUp))
        }
        (Usage::Callback, Some(call))
            if matches!(call.callee, Callee::Unknown(_))
                && clauses.is_asserted(call.callee, call.arity) =>
        {
            None
        }
        (Usage::Callback, Some(call)) if hands_on_nothing(clauses, unit, leaf, call) => None,
        (Usage::Callback, Some(call)) if call.is(Trait::Wraps) && leaf.within?.position == 0 => {
            Some(Ask::new(Fate::Code(Usage::Callback), ObstacleKind::Wrapped))
        }
        (Usage::Files, _) => {
            let loads = &clauses.resolver.project.file(unit.file).loads;
            let mut is_followed = loads.iter().any(|load| load.item == unit.item);
            each_variable(leaf.term, &mut |_, _| is_followed = false);
            let fate = Fate::Loaded { is_module: call.is_some_and(|call| call.is(Trait::Imports)) };
            (!is_followed).then_some(Ask::new(fate, ObstacleKind::MissingFile))
        }
        (Usage::Data, Some(head)) if only_names(clauses, unit, head, leaf) => {
            ask_for(Usage::Indicators)
        }
        // A library calls what its hook's clause holds, or what names its module.
        (Usage::Data, Some(head)) if head.kind == ReferenceKind::Head => {
            let extends = || head.callee.defined().is_some_and(|id| holds_code(clauses, id, unit));
            (leaf.term.variable().is_none() && extends()).then(|| ask_for(Usage::Callback))?
        }
        (Usage::Data, _)
            if leaf.term.is(":", 2)
                && leaf.term.arg(0).variable().is_none()
                && row.is_some_and(may_call) =>
        {
            ask_for(Usage::Callback)
        }
        (usage, _) => ask_for(usage),
    }
}

/// Whether a variable gives no goal to code that has no source: it is new in the call, or the call
/// is one of `Module:goal` to the program's own predicates of that name, into which it is followed.
fn hands_on_nothing<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    leaf: &Leaf<'a>,
    call: &Named<'a>,
) -> bool {
    let Callee::Unknown(name) = call.callee else { return false };
    let is_own = |id| {
        let predicate = clauses.resolver.predicate(id);
        predicate.arity == call.arity && predicate.has_clauses
    };
    leaf.term.variable().is_some()
        && call.kind == ReferenceKind::Call
        && ((call.scope.module == Module::Any && clauses.named(name).any(is_own))
            || clauses.view(unit).is_new_in(call.term, leaf.term))
}

/// Whether a pattern is made by `functor/3` or its kin and used nowhere else, so that all the
/// clauses of one predicate match it alike.
fn is_skeleton<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    leaf: &Leaf<'a>,
) -> bool {
    let view = clauses.view(unit);
    let &[made, used] = view.occurrences(leaf.term) else { return false };
    let makes = |call: &Named<'a>| {
        call.is(Trait::Sketches)
            && call.is(Trait::Builds)
            && call.kind == ReferenceKind::Call
            && call.args.first().is_some_and(|it| it.id() == made.id())
    };
    used.id() == leaf.term.id() && reading.named.iter().any(makes)
}

fn may_call(row: &Builtin) -> bool {
    let is_inert = row.is(Trait::Pure) || row.is(Trait::TakesData) || row.never_succeeds;
    row.library.is_some() && row.signature.is_none() && !is_inert
}

/// Whether a hook's clause has a pattern that all goals of one predicate match alike.
fn only_names<'a>(clauses: &Clauses<'a>, unit: Unit, head: &Named<'a>, leaf: &Leaf<'a>) -> bool {
    let hook = head.callee.defined().filter(|_| head.kind == ReferenceKind::Head);
    let usage =
        hook.and_then(|id| Some(clauses.resolver.hook(id)?.usage(leaf.within?.position as usize)));
    let goal = if leaf.term.is(":", 2) { leaf.term.arg(1) } else { leaf.term };
    usage == Some(Usage::Pattern)
        && goal.functor().is_some()
        && goal.args().all(|arg| clauses.view(unit).is_singleton(arg))
}

/// Whether a clause extends a library's predicate that may call what the head holds.
fn holds_code(clauses: &Clauses<'_>, id: hornflow_ir::internal::model::PredId, unit: Unit) -> bool {
    let (resolver, predicate) = (clauses.resolver, clauses.resolver.predicate(id));
    let module = || resolver.module(unit.namespace, predicate.module).known();
    predicate.module != resolver.names.name(unit.namespace)
        && !predicate.is_in_user()
        && module().is_none_or(|it| resolver.names.file(it).is_none())
        && !resolver.hook(id).is_some_and(|row| row.is(Trait::Expands) || row.is(Trait::TakesData))
}

/// What a clause of an expansion gives back, and how that is used.
fn expansion_result<'a>(clauses: &Clauses<'a>, reading: &Reading<'a>) -> Option<(Term<'a>, Usage)> {
    let row = clauses.resolver.hook(reading.owner?).filter(|row| row.is(Trait::Expands))?;
    let position = row.usages.iter().position(|&usage| usage != Usage::Data)?;
    Some((*reading.head()?.args.get(position)?, row.usage(position)))
}

/// The hook's row, if a term is the head of an expansion's clause that is asserted or generated.
pub(in crate::safety) fn added_expansion<'a>(
    reading: &Reading<'a>,
    head: &Named<'a>,
) -> Option<&'static Builtin> {
    (head.kind == ReferenceKind::Stored).then_some(())?;
    let usage = reading.around(head.within).next().and_then(|(call, at)| Some(call.row?.usage(at)));
    (usage != Some(Usage::Pattern)).then_some(())?;
    Builtin::hook(head.term.name(), head.arity, HookScope::Any).filter(|row| row.is(Trait::Expands))
}

impl<'a> Reach<'_, 'a> {
    /// Asks about the sinks of a clause, or of a term that `found` has shown to be code.
    pub(super) fn ask_sinks(
        &mut self,
        unit: Unit,
        reading: &Reading<'a>,
        found: Option<&Meeting<'a, Ask>>,
    ) {
        let clauses = self.clauses;
        let origin = found.map_or(Origin::Anywhere, |it| it.question().origin);
        self.add_foreign_rules(unit, reading, origin);
        for leaf in &reading.leaves {
            // If a term that only may be called names nothing, then it is not called.
            let is_void = found.is_some()
                && reading.around(leaf.within).any(|(call, _)| {
                    matches!(call.callee, Callee::Unknown(_)) && call.kind.is_called()
                });
            let Some(ask) = ask_for_leaf(clauses, unit, reading, leaf).filter(|_| !is_void) else {
                continue;
            };
            match found.map(|meeting| (meeting, meeting.question())) {
                Some((meeting, outer)) if outer.doubt == ObstacleKind::Expansion => self
                    .search
                    .ask_on(meeting, leaf.term, Ask { fate: ask.fate, ..outer }, leaf.module, &[]),
                Some((meeting, outer)) => {
                    let ask = Ask { origin: outer.origin, ..ask };
                    self.search.ask_on(meeting, leaf.term, ask, leaf.module, &[])
                }
                None if self.ask_handler(unit, reading, leaf, ask) => {}
                None => {
                    let ask = self.asked_in(unit, leaf.module, ask);
                    self.search.ask(unit, leaf.term, ask, leaf.module, &[])
                }
            }
        }
        for named in reading.named.iter().filter(|it| it.kind.is_called()) {
            named.row.into_iter().for_each(|row| self.ask_call(unit, named, row));
            // A call that may mean several predicates hands its arguments to each.
            if found.is_none() {
                for callee in self.also_meant(unit, named) {
                    let mut site = clauses.site_of_named(unit, named);
                    site.callee = callee;
                    self.search.add_use(site);
                }
            }
        }
        for (head, row) in
            reading.named.iter().filter_map(|it| Some((it, added_expansion(reading, it)?)))
        {
            self.ask_added_expansion(unit, head, row);
        }
        if let Some((result, usage)) = expansion_result(clauses, reading) {
            let is_global = reading.owner.is_some_and(|id| self.modules.is_global(id));
            let module = if is_global { Module::Any } else { Module::Known(unit.namespace) };
            let pattern = reading.head().and_then(|head| head.args.first()).filter(|_| is_global);
            let origin = pattern
                .map_or(Origin::Anywhere, |&it| self.origin_of_expansion(unit.namespace, it));
            let ask = Ask { fate: Fate::Code(usage), doubt: ObstacleKind::Expansion, origin };
            self.search.ask(unit, result, ask, module, &[]);
        }
    }

    /// Asks which code an expansion that is added as the program runs is made for, and which it gives.
    fn ask_added_expansion(&mut self, unit: Unit, head: &Named<'a>, row: &Builtin) {
        let results = head.args.iter().zip(&row.usages).filter(|(_, usage)| **usage != Usage::Data);
        let asked = results.map(|(&arg, &usage)| (arg, Fate::Code(usage)));
        let pattern = head.args.first().filter(|it| it.variable().is_some());
        for (arg, fate) in asked.chain(pattern.map(|&it| (it, Fate::Code(Usage::Callback)))) {
            self.search.ask(unit, arg, Ask::new(fate, ObstacleKind::Expansion), Module::Any, &[]);
        }
    }

    /// The program's predicates that a call may mean, though it was not resolved to them.
    fn also_meant(&self, unit: Unit, call: &Named<'a>) -> Vec<Callee> {
        let (module, mut all) = (call.scope.module, Vec::new());
        match call.callee {
            Callee::Unknown(name) => {
                all.extend(self.search.callees(unit, module, name, call.arity))
            }
            Callee::Builtin(_) if module == Module::Any => {
                let own = self.modules.namesakes.of(call.term.name(), call.arity);
                all.extend(own.iter().copied().map(Callee::Defined))
            }
            _ => {}
        }
        all.retain(|&it| it != call.callee);
        all
    }

    /// Asks about a written closure that a library keeps as a handler, and says whether the leaf is one.
    fn ask_handler(
        &mut self,
        unit: Unit,
        reading: &Reading<'a>,
        leaf: &Leaf<'a>,
        ask: Ask,
    ) -> bool {
        let closure = if leaf.term.is(":", 2) { leaf.term.arg(1) } else { leaf.term };
        let is_handler = leaf.usage == Usage::Callback
            && closure.functor().is_some_and(|it| it != (":", 2))
            && reading.around(leaf.within).next().is_some_and(|(call, _)| call.is(Trait::Handles));
        if is_handler {
            let name = Ask { fate: Fate::Name(Arity::Exactly(closure.arity() as u32 + 1)), ..ask };
            self.search.ask(unit, leaf.term, name, leaf.module, &[]);
            let module = if leaf.term.is(":", 2) { Module::Any } else { leaf.module };
            closure.args().for_each(|arg| self.search.ask(unit, arg, ask, module, &[]));
        }
        is_handler
    }

    fn ask_call(&mut self, unit: Unit, call: &Named<'a>, row: &Builtin) {
        let (site, module) = (self.clauses.site_of_named(unit, call), call.scope.context);
        let listed = self.asked_in(unit, module, Ask::new(Fate::Listed, ObstacleKind::Reflection));
        for position in call.args.len()..call.arity as usize {
            // The closure of `call/N` has been read with the arguments that it is supplied.
            ask_for(row.usage(position))
                .into_iter()
                .for_each(|ask| self.search.ask_at(&site, position, ask, module, &[]));
        }
        for position in (0..call.arity as usize).filter(|&at| row.usage(at) == Usage::Options) {
            self.ask_options(&site, position, &row.callbacks, module);
        }
        if row.construct == Some(Construct::Apply) && site.list(1).is_none() {
            let ask = Ask::new(Fate::Name(Arity::AtLeast(0)), ObstacleKind::NamedAsData);
            self.search.ask_at(&site, 0, self.asked_in(unit, module, ask), module, &[]);
        }
        if has_load_options(row) {
            let ask = Ask::new(Fate::Indicator, ObstacleKind::LookedUp);
            let path = [Part::Element, argument("imports", 1, 0), Part::Element];
            self.search.ask_at(&site, 1, ask, module, &path);
        }
        if row.is(Trait::TakesName) {
            let ask = Ask::new(Fate::Name(Arity::AtLeast(0)), ObstacleKind::LookedUp);
            let qualified = site.args.iter().find(|it| it.is(":", 2));
            let own =
                qualified.map(|it| self.clauses.resolver.qualifier(unit.namespace, it.arg(0)));
            let module = own.unwrap_or(module);
            self.search.ask_at(&site, 0, self.asked_in(unit, module, ask), module, &[]);
        }
        if row.is(Trait::Opens) {
            let position = row.modes[0]
                .iter()
                .position(|mode| mode.definite() == Some(hornflow_ir::Mode::In))
                .unwrap_or(0);
            let position = position + usize::from(row.usage(position).is_run());
            self.search.ask_at(
                &site,
                position,
                Ask::new(Fate::Opened { is_whole: true }, ObstacleKind::Stored),
                Module::Any,
                &[],
            );
        }
        let place = Place { file: unit.file, span: call.span };
        let view = self.clauses.view(unit);
        let is_all =
            |spec: Term<'a>| view.is_singleton(if spec.is(":", 2) { spec.arg(1) } else { spec });
        if row.is(Trait::Lists) && (call.arity == 0 || site.arg(0).is_some_and(is_all)) {
            let qualifier = site
                .arg(0)
                .filter(|it| it.is(":", 2))
                .map(|it| self.clauses.resolver.qualifier(unit.namespace, it.arg(0)));
            for id in self.modules.members_of(qualifier.unwrap_or(module), unit.namespace).to_vec()
            {
                self.facts.block(id, ObstacleKind::Reflection, place);
                self.exposure.add(id, Read::PRINTED, place, place);
            }
        } else if row.is(Trait::Lists) {
            self.search.ask_at(&site, 0, listed, module, &[]);
        }
        // A clause that is found by its reference shows its head too.
        let is_bound = |at| site.arg(at).is_some_and(|it| self.clauses.is_bound(unit, it, true));
        let is_named = |head: Term<'a>| {
            WrittenClause::of(head, Language::Prolog)
                .head
                .functor()
                .is_some_and(|it| it != (":", 2))
        };
        if row.is(Trait::ReadsBodies)
            && row.is(Trait::Refers)
            && !site.arg(0).is_some_and(is_named)
            && is_bound(2)
        {
            self.search.ask_at(&site, 2, listed, module, &[]);
        }
        let pattern =
            site.arg(0).filter(|_| row.usage(0) == Usage::Pattern && row.access.is_some());
        let body = if row.is(Trait::ReadsBodies) {
            site.arg(1)
        } else {
            pattern.and_then(|it| WrittenClause::of(it, Language::Prolog).body)
        };
        let mut goal = body;
        while let Some(Form::Qualified(_, inner)) = goal.map(Form::of_goal) {
            goal = Some(inner);
        }
        let runs_goals = |goal: Term<'a>| {
            BuiltinId::find(goal.name(), goal.arity() as u32)
                .is_some_and(|it| it.get().meta.is_some())
        };
        if let Some(goal) =
            goal.filter(|&it| matches!(Form::of_goal(it), Form::Call) && !runs_goals(it))
        {
            // A body that must be one call shows only the goals of that name.
            self.search.ask(
                unit,
                goal,
                Ask::new(Fate::Name(Arity::Exactly(goal.arity() as u32)), ObstacleKind::Reflection),
                Module::Any,
                &[],
            );
        } else if body.map_or(row.is(Trait::ReadsBodies), |it| !view.is_singleton(it)) {
            let reader = self.exposure.reader(place, body.map(|it| (unit, it)));
            self.search.ask_at(&site, 0, Ask { fate: Fate::Bodies(reader), ..listed }, module, &[]);
        }
    }

    /// Asks about the options that name a goal, written as `name(…)` or as `name = …`.
    fn ask_options(
        &mut self,
        site: &hornflow_ir::internal::refs::Site<'a>,
        position: usize,
        names: &[Symbol],
        module: Module,
    ) {
        let usage = if site.is(Trait::RunsOptions) { Usage::Goal(0) } else { Usage::Callback };
        let Some(ask) = ask_for(usage) else { return };
        for &name in names {
            for arity in 1..=2 {
                let value = Part::Argument { name, arity, position: arity - 1 };
                self.search.ask_at(site, position, ask, module, &[Part::Element, value]);
            }
        }
        let written = site.arg(position).and_then(proper_list).into_iter().flatten();
        for option in written.filter(|it| it.is("=", 2) && names.contains(&it.arg(0).name())) {
            self.search.ask(site.unit, option.arg(1), ask, module, &[]);
        }
    }
}
