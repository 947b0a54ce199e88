//! What one clause or directive does that bears on moving arguments, from its [`Reading`].

use std::cell::OnceCell;

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause, each_listed};
use hornflow_ir::internal::refs::{
    Argument, Leaf, Module, Named, Reading, ReferenceKind, Resolver, Unit, each_variable,
    proper_list,
};
use hornflow_syntax::{Notation, Span, Term};

use super::finding::{Finding, Node, Opening, Reach, Report};
use super::modules::{Modules, file_stem};
use super::obstacle::ObstacleKind;
use super::outside;
use super::parameters::Parameters;

pub(super) const CALLBACK: Reach = Reach::Handed(ObstacleKind::Callback);

/// The options of built-ins that name a goal.
const CALLBACK_OPTIONS: [&str; 3] = ["at_exit", "portray_goal", "call"];

pub(super) struct Observer<'r, 'a> {
    pub modules: &'a Modules<'a>,
    pub resolver: Resolver<'a>,
    parameters: &'a Parameters,
    pub unit: Unit,
    pub clause: Term<'a>,
    pub reading: &'r Reading<'a>,
    /// For each variable, the offsets where it appears first and last.
    extents: OnceCell<Vec<(u32, u32)>>,
    pub report: Report,
}

pub(super) fn observe(modules: &Modules<'_>, parameters: &Parameters, unit: Unit) -> Report {
    let (resolver, mut reading) = (modules.program.resolver(), Reading::default());
    resolver.read(unit, &mut reading);
    let (clause, reading, extents) = (resolver.term(unit), &reading, OnceCell::new());
    let report = Report { owner: reading.owner, ..Report::default() };
    let mut observer =
        Observer { modules, resolver, parameters, unit, clause, reading, extents, report };
    reading.named.iter().for_each(|named| observer.named(named));
    reading.leaves.iter().for_each(|leaf| observer.leaf(leaf));
    observer.report
}

pub(super) fn node(named: &Named<'_>) -> Node {
    named.callee.defined().map_or(Node::Undefined(named.term.name(), named.arity), Node::Defined)
}

impl<'a> Observer<'_, 'a> {
    pub fn note(&mut self, span: Span, finding: Finding) {
        self.report.findings.push((span, finding));
    }

    /// The position of the clause's own argument that `term` is, if it is one.
    pub fn parameter(&self, term: Term<'_>) -> Option<u32> {
        self.reading.parameter(term).map(|position| position as u32)
    }

    /// The offsets where a variable appears first and last in the clause.
    pub fn extent(&self, term: Term<'_>) -> Option<(u32, u32)> {
        let extents = self.extents.get_or_init(|| {
            let mut extents =
                vec![(u32::MAX, 0); self.modules.source(self.unit).1.variables as usize];
            each_variable(self.clause, &mut |term, variable| {
                let ((first, last), at) = (&mut extents[variable as usize], term.span().start());
                (*first, *last) = (at.min(*first), at.max(*last));
            });
            extents
        });
        Some(extents[term.variable()? as usize])
    }

    pub fn is_singleton(&self, term: Term<'_>) -> bool {
        self.extent(term).is_some_and(|(first, last)| first == last)
    }

    /// The place that forbids changing the goal in an argument: it is also used as a term, or it is
    /// run in several ways.
    fn inspector(&self, call: &Named<'_>, position: usize) -> Option<Place> {
        let id = call.callee.defined().filter(|_| call.row.is_none() && call.kind.is_called())?;
        let several = self.resolver.meta.at(id, position).count() > 1
            && call.args[position].variable().is_none();
        let own = Place { file: self.unit.file, span: call.term.span() };
        self.parameters.of(id, position).inspected.or(several.then_some(own))
    }

    fn frozen_by(&self, within: Option<Argument>) -> Option<Place> {
        self.reading
            .around(within)
            .filter_map(|(call, position)| self.inspector(call, position))
            .last()
    }

    fn named(&mut self, named: &Named<'a>) {
        let (span, id) = (named.span, named.callee.defined());
        let around = self.reading.around(named.within).next().map(|(call, _)| call);
        match named.kind {
            ReferenceKind::Head => return self.head(named),
            ReferenceKind::Indicator | ReferenceKind::Template => {
                return id
                    .zip(around)
                    .into_iter()
                    .for_each(|(id, call)| self.declared(id, span, call));
            }
            ReferenceKind::Stored => self.stored(named, around),
            ReferenceKind::Call | ReferenceKind::Closure => self.call(named),
        }
        let caller = self.reading.caller(named.within).map(node);
        if !matches!(named.callee, Callee::Builtin(_)) {
            self.note(span, Finding::Calls { caller, callee: node(named) });
        }
        let Some(id) = id else { return };
        if around.is_some_and(|template| template.kind == ReferenceKind::Template) {
            self.note(span, Finding::Blocks(id, ObstacleKind::Callback));
        }
        if let Some(because) = self.frozen_by(named.within) {
            self.note(span, Finding::Inspected(id, because));
        }
        if self.reading.around(named.within).any(|(call, _)| call.is(Trait::Suspends)) {
            self.note(span, Finding::Suspended(id));
        }
        let mut ordered = self.grouping_positions(named);
        ordered
            .extend((0..named.args.len()).filter(|&at| self.calls_dict_function(named.args[at])));
        if ordered.len() > 1 {
            self.note(span, Finding::Ordered(id, ordered));
        }
    }

    fn head(&mut self, head: &Named<'a>) {
        let (span, rule) = (
            head.term.span(),
            WrittenClause::of(self.clause, self.modules.source(self.unit).0.language),
        );
        let Some(id) = head.callee.defined() else { return };
        self.report.is_fact = rule.body.is_none();
        match rule.form {
            _ if self.reading.owner.is_none() => {
                return self.note(span, Finding::Blocks(id, ObstacleKind::Conditional));
            }
            ClauseForm::DictFunction { .. } => {
                self.note(span, Finding::Blocks(id, ObstacleKind::Hook))
            }
            ClauseForm::Matching { .. } => {}
            _ => {
                for first in
                    head.args.first().filter(|first| first.variable().is_none()).into_iter()
                {
                    let functor = (first.kind(), first.name(), first.arity() as u32);
                    self.note(first.span(), Finding::FirstArgument(id, functor));
                }
            }
        }
        let mut counts = vec![0; self.modules.source(self.unit).1.variables as usize];
        if !counts.is_empty() {
            each_variable(head.term, &mut |_, variable| counts[variable as usize] += 1);
        }
        for (index, arg) in (0..).zip(&head.args) {
            // A constant cannot tell one order of a goal's arguments from another.
            if arg.variable().map_or(arg.arity() > 0, |variable| counts[variable as usize] > 1) {
                self.note(arg.span(), Finding::Touches { index, binds: true });
            }
        }
    }

    fn declared(&mut self, id: PredId, span: Span, declaration: &Named<'a>) {
        let forbidding = [
            (Trait::DeclaresMultifile, ObstacleKind::Multifile),
            (Trait::DeclaresPublic, ObstacleKind::Public),
            (Trait::DeclaresPersistent, ObstacleKind::Stored),
            (Trait::DeclaresForeign, ObstacleKind::Foreign),
            (Trait::DeclaresOptions, ObstacleKind::OptionPositions),
        ];
        for (_, kind) in forbidding.into_iter().filter(|&(one, _)| declaration.is(one)) {
            self.note(span, Finding::Blocks(id, kind));
        }
        if declaration.is(Trait::DeclaresTabled) {
            self.note(span, Finding::Tabled(id));
        }
    }

    fn call(&mut self, call: &Named<'a>) {
        let (span, written) = (call.term.span(), call.args.len());
        if let Some(row) = call.row {
            self.note_text(call);
            self.reflection(call);
            let takes_code = |at| {
                !matches!(
                    row.usage(at),
                    Usage::Data | Usage::Shown | Usage::Tested | Usage::Options
                )
            };
            let is_applied = row.construct.is_some() && written > 0;
            if let Some(at) =
                (written..call.arity as usize).find(|&at| takes_code(at) && !is_applied)
            {
                let opening = if row.usage(at).is_run() { Opening::Call } else { Opening::Store };
                self.note(span, Finding::Opens(opening));
            }
        } else if let Some(id) = call.callee.defined() {
            for position in 0..call.arity as usize {
                let arg = call.args.get(position).copied();
                if let Some(lookup) = self.parameters.of(id, position).probed {
                    self.probe(arg, lookup, span);
                }
                match arg.filter(|_| self.frozen_by(call.within).is_none()) {
                    _ if self.resolver.meta.at(id, position).next().is_none() => {}
                    Some(arg) if self.inspector(call, position).is_some() => {
                        self.data(arg, call.scope.module)
                    }
                    None if arg.is_none() => self.note(span, Finding::Opens(Opening::Call)),
                    _ => {}
                }
            }
        } else if call.kind == ReferenceKind::Closure
            && !self.parameters.asserted.contains(&node(call))
        {
            self.note(span, Finding::Opens(Opening::Call));
        }
    }

    fn leaf(&mut self, &Leaf { term, usage, module, within }: &Leaf<'a>) {
        let around = self.reading.around(within).next();
        let (call, is_variable) = (around.map(|(call, _)| call), term.variable().is_some());
        let reach = match usage {
            _ if is_variable && call.is_some_and(|call| call.kind == ReferenceKind::Head) => return,
            _ if call.is_some_and(|call| self.is_constant_test(call, term)) => return,
            _ if usage.is_run() && is_variable && self.parameter(term).is_some() => return,
            Usage::Html if is_variable => {
                return self.note(term.span(), Finding::Opens(Opening::Html));
            }
            _ if usage.is_run() && is_variable => {
                return self.note(term.span(), Finding::Opens(Opening::Call));
            }
            _ if usage.is_run() && term.notation() == Notation::DictCall => CALLBACK,
            Usage::Tested if is_variable => return,
            Usage::Data if call.is_some_and(|call| self.is_library_hook(call)) => CALLBACK,
            Usage::Shown | Usage::Format => Reach::Nowhere,
            Usage::Indicators
                if !call.is_some_and(|call| {
                    call.is(Trait::DeclaresMultifile) || call.is(Trait::DeclaresPublic)
                }) =>
            {
                Reach::Nowhere
            }
            Usage::Callback
                if call.is_some_and(|call| self.parameters.asserted.contains(&node(call))) =>
            {
                Reach::Anywhere
            }
            Usage::Callback | Usage::Indicators | Usage::Templates => CALLBACK,
            Usage::Expanded if call.is_some_and(|call| call.kind.is_called()) => {
                Reach::Handed(ObstacleKind::Reflection)
            }
            Usage::Expanded => Reach::Handed(ObstacleKind::Expansion),
            Usage::Options => return self.options(term, module),
            Usage::Files => return call.into_iter().for_each(|call| self.load(call, term)),
            Usage::Clause | Usage::Pattern
                if call.is_some_and(|call| call.row.is_some_and(|row| row.access.is_some())) =>
            {
                self.note(
                    call.map_or(term.span(), |call| call.span),
                    Finding::Opens(Opening::Store),
                );
                Reach::Anywhere
            }
            _ => Reach::Anywhere,
        };
        // A frozen goal has been noted as data already.
        if matches!(reach, Reach::Handed(_)) || self.frozen_by(within).is_none() {
            self.term(term, module, reach);
        }
    }

    /// Whether a head adds a clause to a library's predicate, which may call what the head holds.
    fn is_library_hook(&self, head: &Named<'a>) -> bool {
        let qualifier = || {
            WrittenClause::of(self.clause, self.modules.source(self.unit).0.language).head_module
        };
        head.kind == ReferenceKind::Head
            && !outside::takes_only_data(head.term.name().as_str())
            && qualifier().is_some_and(|name| {
                outside::is_library_module(self.modules, head.scope.module, name)
            })
    }

    /// Whether `term` is an argument of the clause that is compared with a constant. That gives nothing away.
    fn is_constant_test(&self, call: &Named<'a>, term: Term<'a>) -> bool {
        let [left, right] = call.args[..] else { return false };
        let is_test = match call.term.name().as_str() {
            "=" => self.modules.namesakes.named(right.name()).next().is_none(),
            name => matches!(name, "==" | "\\==" | "\\="),
        };
        is_test
            && left.id() == term.id()
            && right.variable().is_none()
            && right.arity() == 0
            && self.parameter(left).is_some()
    }

    fn options(&mut self, list: Term<'a>, module: Module) {
        let Some(options) = proper_list(list) else { return self.term(list, module, CALLBACK) };
        for option in options {
            let name = if option.is("=", 2) { option.arg(0) } else { option };
            let calls =
                name.variable().is_some() || CALLBACK_OPTIONS.contains(&name.name().as_str());
            self.term(option, module, if calls { CALLBACK } else { Reach::Anywhere });
        }
    }

    /// The loader has followed the files that a directive names. Any others are noted.
    fn load(&mut self, call: &Named<'a>, files: Term<'a>) {
        let (file, item) = self.modules.source(self.unit);
        let followed = file.loads.binary_search_by_key(&self.unit.item, |load| load.item).is_ok();
        each_listed(files, None, &mut |_, spec| {
            let stem = file_stem(spec);
            if spec.is("library", 1) || (stem.is_some() && (followed || !item.active)) {
                return;
            }
            self.data(spec, call.scope.module);
            self.note(spec.span(), Finding::Loads(stem));
            if !call.is(Trait::Imports) {
                self.note(spec.span(), Finding::Opens(Opening::Store));
                self.note(spec.span(), Finding::Parses);
            }
        });
    }

    /// Whether a term calls one of the program's functions on dicts, which may have effects.
    fn calls_dict_function(&self, mut term: Term<'a>) -> bool {
        while let Some(last) =
            term.args().next_back().filter(|_| !self.modules.functions.is_empty())
        {
            let is_call = term.notation() == Notation::DictCall
                && self.modules.functions.contains(&last.name());
            if is_call
                || term.args().take(term.arity() - 1).any(|arg| self.calls_dict_function(arg))
            {
                return true;
            }
            term = last;
        }
        false
    }
}
