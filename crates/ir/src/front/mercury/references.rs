//! Every place that names a predicate or function, for the [index](crate::refs::Refs).
//!
//! Clauses are resolved again here, with more care than a profile needs: a name counts as certain
//! only if it would still mean the same with the arguments in any other order.

use hornflow_syntax::{Span, Term, TermKind};
use rayon::prelude::*;

use super::catalog::{Catalog, Entity};
use super::desugar::Desugarer;
use super::instance::members;
use super::meaning::Meaning;
use super::modules::ModuleId;
use super::name::{Head, Name, operands, split};
use super::resolve::Resolver;
use super::routine::{Origin, Routine, RoutineId};
use super::scan::{Entry, EntryKind};
use super::tree::{Kind, NodeId};
use crate::model::definition::Callee;
use crate::model::origin::{FileId, Place};
use crate::model::predicate::{PredId, Predicate};
use crate::refs::{Doubt, Reference, ReferenceKind};
use crate::source::project::{Language, Project};

/// The references to the Mercury predicates.
pub(crate) fn references(project: &Project, predicates: &[Predicate]) -> Vec<Reference> {
    let first = predicates.iter().position(|it| it.language == Language::Mercury);
    let Some((first, catalog)) = first.and_then(|first| Some((first, Catalog::new(project)?)))
    else {
        return Vec::new();
    };
    let finder = || Finder {
        catalog: &catalog,
        first: first as u32,
        desugarer: Desugarer::new(&catalog),
        resolver: Resolver::new(&catalog, true),
        found: Vec::new(),
    };
    let in_routines =
        catalog.routines.par_iter().enumerate().fold(finder, |mut finder, (index, routine)| {
            finder.routine(RoutineId::new(index), routine);
            finder
        });
    let in_declarations =
        catalog.texts.par_iter().enumerate().fold(finder, |mut finder, (index, text)| {
            text.items.iter().for_each(|entry| finder.declaration(ModuleId::new(index), entry));
            finder
        });
    in_routines.chain(in_declarations).flat_map_iter(|finder| finder.found).collect()
}

struct Finder<'c, 'a> {
    catalog: &'c Catalog<'a>,
    first: u32,
    desugarer: Desugarer<'c, 'a>,
    resolver: Resolver<'c, 'a>,
    found: Vec<Reference>,
}

impl<'a> Finder<'_, 'a> {
    fn reference(&self, id: RoutineId, file: FileId, span: Span, kind: ReferenceKind) -> Reference {
        let (callee, arity) =
            (Callee::Defined(PredId(self.first + id.0)), self.catalog.routine(id).types.len());
        Reference::new(callee, arity as u32, kind, Place { file, span })
    }

    /// A reference with arguments. A field access is not `written` as a term.
    fn applied(
        &self,
        id: RoutineId,
        place: Place,
        kind: ReferenceKind,
        written: Option<Term<'_>>,
    ) -> Reference {
        let blank = self.reference(id, place.file, place.span, kind);
        match written {
            Some(term) => blank.written(self.catalog.project.file(place.file), term, term.args()),
            None => Reference { doubt: Some(Doubt::Field), ..blank },
        }
    }

    fn add_head(&mut self, id: RoutineId, file: FileId, head: &Head<'a>, kind: ReferenceKind) {
        self.found.push(self.applied(id, Place { file, span: head.span }, kind, head.written));
    }

    fn doubted(&self, id: RoutineId, file: FileId, span: Span, doubt: Doubt) -> Reference {
        Reference { doubt: Some(doubt), ..self.reference(id, file, span, ReferenceKind::Indicator) }
    }

    fn routine(&mut self, id: RoutineId, routine: &Routine<'a>) {
        let Place { file, span } = routine.place;
        let is_main =
            routine.name.as_str() == "main" && routine.types.len() == 2 && routine.exported;
        let doubt = match routine.origin {
            Origin::Method | Origin::Instance => Some(Doubt::Method),
            Origin::Mutable => Some(Doubt::Generated),
            _ if routine.clauses.is_empty() && !routine.foreign => Some(Doubt::Foreign),
            _ => is_main.then_some(Doubt::Hook),
        };
        if let Some(doubt) = doubt {
            self.found.push(self.doubted(id, file, span, doubt));
        }
        if let Some(place) = self.catalog.modules.get(routine.module).missing_child {
            self.found.push(self.doubted(id, place.file, place.span, Doubt::MissingSubmodule));
        }
        routine
            .heads
            .iter()
            .for_each(|head| self.add_head(id, file, head, ReferenceKind::Template));
        for (_, rule) in routine.rules() {
            self.add_head(id, file, &rule.head, ReferenceKind::Head);
            if self.desugarer.clause(routine.module, &rule) {
                self.body(routine.module, Some(id));
            } else {
                let whole = rule.head.terms().chain(rule.body);
                whole.for_each(|term| self.doubt_all_in(routine.module, term, Doubt::Malformed));
            }
        }
    }

    /// Records the names in the tree that the desugarer holds.
    fn body(&mut self, module: ModuleId, caller: Option<RoutineId>) {
        let (tree, file) = (&self.desugarer.tree, self.catalog.file(module));
        self.resolver.resolve(tree, module, caller.map(|id| self.catalog.routine(id)));
        let (resolver, mut found) = (&self.resolver, Vec::new());
        let doubted = |node: NodeId, meaning: &Meaning, doubt| {
            meaning.routine().map(|id| self.doubted(id, file, tree.node(node).span, doubt))
        };
        for overload in &resolver.overloads {
            let is_decided = overload.left.len() == 1 && resolver.clash.is_none();
            let rivals = match (is_decided, overload.rivals.is_empty()) {
                (true, true) => [&[][..], &[]],
                (true, false) => [&overload.left[..], &overload.rivals],
                (false, _) => [&overload.all[..], &[]],
            };
            found.extend(
                rivals
                    .into_iter()
                    .flatten()
                    .filter_map(|it| doubted(overload.node, it, Doubt::Overloaded)),
            );
        }
        for node in tree.ids() {
            let (kind @ Kind::Functor(reference) | kind @ Kind::Call(reference)) =
                tree.node(node).kind
            else {
                continue;
            };
            if resolver.may_be_missing(tree, node) {
                let all = self.catalog.meanings(
                    module,
                    reference.name,
                    tree.children(node).len(),
                    matches!(kind, Kind::Call(_)),
                );
                found.extend(all.iter().filter_map(|it| doubted(node, it, Doubt::MissingModule)));
            }
            let Some(id) = resolver.meanings[node.index()].routine() else { continue };
            let routine = self.catalog.routine(id);
            let is_whole =
                tree.children(node).len() + usize::from(routine.function) == routine.types.len();
            let is_call = is_whole && (routine.function || matches!(kind, Kind::Call(_)));
            let kind = if is_call { ReferenceKind::Call } else { ReferenceKind::Closure };
            let applied = self.applied(
                id,
                Place { file, span: tree.node(node).span },
                kind,
                reference.written,
            );
            found.push(Reference { caller: caller.map(|id| PredId(self.first + id.0)), ..applied });
        }
        self.found.append(&mut found);
    }

    fn declaration(&mut self, module: ModuleId, entry: &Entry<'a>) {
        let term = entry.term;
        match entry.kind {
            EntryKind::Pragma => self.pragma(module, term),
            EntryKind::Mutable => {
                self.desugarer.fragment(module, Some(term.arg(2)), None);
                self.body(module, None);
            }
            EntryKind::Promise => {
                self.desugarer.fragment(module, None, Some(term));
                self.body(module, None);
            }
            EntryKind::Hook => self.doubt_indicator(module, term, Doubt::Hook),
            EntryKind::Instance => {
                for binding in members(term).filter(|it| it.is("is", 2)) {
                    let (method, implementation) = (binding.arg(0), binding.arg(1));
                    let arity = method.args().next().and_then(indicator).map(|(_, arity)| arity);
                    if let Some((name, _)) = Name::of(implementation) {
                        self.doubt(module, name, arity, implementation.span(), Doubt::Method);
                    }
                }
            }
            // `where equality is name, comparison is name`
            EntryKind::Type => {
                let attributes = split(split(term, "--->").1.unwrap_or(term), "where").1;
                for attribute in attributes.into_iter().flat_map(|it| operands(it, ",")) {
                    self.doubt_all_in(module, attribute, Doubt::Hook);
                }
            }
            _ => {}
        }
    }

    fn pragma(&mut self, module: ModuleId, term: Term<'a>) {
        let Some(subject) = term.args().next() else { return };
        let is_positional = || {
            let mut attributes = term.args().skip(1).flat_map(Term::elements);
            attributes.any(|it| it.name().as_str() == "specified")
        };
        match term.name().as_str() {
            "foreign_export" if term.arity() > 1 => {
                self.doubt_indicator(module, term.arg(1), Doubt::Foreign)
            }
            "foreign_type" => {
                term.args().skip(2).for_each(|it| self.doubt_all_in(module, it, Doubt::Hook))
            }
            "where" if term.arity() == 2 => self.doubt_all_in(module, term.arg(1), Doubt::Hook),
            "external_pred" | "external_func" | "fact_table" => {
                self.doubt_indicator(module, subject, Doubt::Foreign)
            }
            "format_call" | "termination_info" | "termination2_info" | "structure_sharing"
            | "structure_reuse" => {
                self.doubt_indicator(module, subject, Doubt::Pragma);
            }
            "memo" | "loop_check" | "minimal_model" if is_positional() => {
                self.doubt_indicator(module, subject, Doubt::Pragma)
            }
            word if word.starts_with("foreign_") => {}
            _ if indicator(subject).is_some() => self.add_indicator(module, subject),
            // Any other pragma may name one procedure by its modes.
            _ => {
                let Some(head) = Head::of(subject) else { return };
                for id in self.named(module, head.name, Some(head.args.len())) {
                    let routine = self.catalog.routine(id);
                    if routine.module == module && routine.function == head.result.is_some() {
                        self.add_head(
                            id,
                            self.catalog.file(module),
                            &head,
                            ReferenceKind::Template,
                        );
                    }
                }
            }
        }
    }

    /// `name/arity` in a pragma, which speaks of a predicate or function of its own module.
    fn add_indicator(&mut self, module: ModuleId, subject: Term<'a>) {
        let (Some((name, arity)), file) = (indicator(subject), self.catalog.file(module)) else {
            return;
        };
        let spec = if subject.arity() == 1 { subject.arg(0) } else { subject };
        let Some((_, written)) = Name::of(spec.arg(0)) else { return };
        for id in self.named(module, name, Some(arity)) {
            let routine = self.catalog.routine(id);
            let other_kind = if routine.function { "pred" } else { "func" };
            if routine.module == module && !subject.is(other_kind, 1) {
                let blank = self.reference(id, file, spec.span(), ReferenceKind::Indicator);
                let source = self.catalog.project.file(file);
                self.found.push(blank.written(source, written, std::iter::empty()));
            }
        }
    }

    fn named(&self, module: ModuleId, name: Name, arity: Option<usize>) -> Vec<RoutineId> {
        let visible = self.catalog.entities.visible(&self.catalog.modules, module, name);
        let fitting = visible.filter(|it| arity.is_none_or(|arity| it.arity as usize == arity));
        fitting
            .filter_map(|it| if let Entity::Routine(id) = it.what { Some(id) } else { None })
            .collect()
    }

    fn doubt(
        &mut self,
        module: ModuleId,
        name: Name,
        arity: Option<usize>,
        span: Span,
        doubt: Doubt,
    ) {
        for id in self.named(module, name, arity) {
            self.found.push(self.doubted(id, self.catalog.file(module), span, doubt));
        }
    }

    /// Doubts what `name/arity` or `name(Modes)` names.
    fn doubt_indicator(&mut self, module: ModuleId, term: Term<'a>, doubt: Doubt) {
        let by_modes = || Head::of(term).map(|head| (head.name, head.args.len()));
        if let Some((name, arity)) = indicator(term).or_else(by_modes) {
            self.doubt(module, name, Some(arity), term.span(), doubt);
        }
    }

    /// Doubts whatever has a name that occurs in `term`.
    fn doubt_all_in(&mut self, module: ModuleId, term: Term<'a>, doubt: Doubt) {
        let mut rest = vec![term];
        while let Some(term) = rest.pop() {
            let named = Name::of(term);
            named
                .into_iter()
                .for_each(|(name, _)| self.doubt(module, name, None, term.span(), doubt));
            rest.extend(named.map_or(term, |(_, last)| last).args());
        }
    }
}

/// `name/arity`, alone or inside `pred(…)` or `func(…)`.
fn indicator(term: Term<'_>) -> Option<(Name, usize)> {
    let term = if term.is("pred", 1) || term.is("func", 1) { term.arg(0) } else { term };
    let (name, arity) = split(term, "/");
    let arity = arity.filter(|it| it.kind() == TermKind::Number)?.name().as_str().parse().ok()?;
    Some((Name::of(name)?.0, arity))
}
