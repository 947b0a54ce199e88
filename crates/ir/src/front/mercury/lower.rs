//! Turns the routines of the catalog into predicates.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Symbol};
use rayon::prelude::*;

use super::catalog::Catalog;
use super::desugar::Desugarer;
use super::emit::{ClosureCall, Emitter, Output, PartialTerms};
use super::insts::ArgFlow;
use super::name::{MercuryClause, split};
use super::resolve::Resolver;
use super::routine::{ModeLine, Origin, Routine};
use crate::model::definition::{Callee, Definition, Goal, GoalKind};
use crate::model::flat::{Approximation, Reason};
use crate::model::mode::{ArgMode, ModeSource};
use crate::model::origin::{FileId, Place};
use crate::model::predicate::{DeclaredArg, ModeDeclaration, PredId, Predicate, PredicateKind};
use crate::source::project::{Language, Project};

/// Appends the predicates and functions of the project's Mercury files, and the errors in them.
pub(crate) fn lower(
    project: &Project,
    predicates: &mut Vec<Predicate>,
    diagnostics: &mut Vec<(FileId, Diagnostic)>,
) {
    let Some(mut catalog) = tracing::info_span!("declare").in_scope(|| Catalog::new(project))
    else {
        return;
    };
    diagnostics.append(&mut catalog.errors);
    let first = PredId::new(predicates.len());
    let routines = catalog.routines.par_iter();
    let lowered: Vec<_> =
        routines.map_init(|| Lowering::new(&catalog, first), Lowering::routine).collect();

    // Each way of calling a closure becomes one predicate without clauses, after all the others.
    let after = first.index() + lowered.len();
    let (mut known, mut added) = (HashMap::new(), Vec::new());
    for Lowered { mut predicate, closure_calls, errors } in lowered {
        let id_of = |(call, place): (ClosureCall, Place)| {
            *known.entry(call).or_insert_with_key(|call| {
                added.push(closure_caller(call, place));
                PredId::new(after + added.len() - 1)
            })
        };
        let ids: Vec<PredId> = closure_calls.into_iter().map(id_of).collect();
        if !ids.is_empty() {
            let Definition { goals, clauses, .. } = &mut predicate.definition;
            for goal in goals.iter_mut().chain(clauses.iter_mut().map(|clause| &mut clause.body)) {
                if let GoalKind::Call(Callee::Defined(id)) = &mut goal.kind {
                    *id = id.index().checked_sub(after).map_or(*id, |index| ids[index]);
                }
            }
        }
        diagnostics.extend(errors.into_iter().map(|error| (predicate.place.file, error)));
        predicates.push(predicate);
    }
    predicates.append(&mut added);
}

fn closure_caller(call: &ClosureCall, place: Place) -> Predicate {
    let (name, kind) = if call.function {
        ("apply", PredicateKind::Function)
    } else {
        ("call", PredicateKind::Plain)
    };
    let arity = call.signatures[0].len() as u32 + 1;
    let declare = |modes: &[ArgMode]| {
        ModeDeclaration::unwritten(ModeSource::Declared, [&[ArgMode::In], modes].concat())
    };
    Predicate {
        declarations: call.signatures.iter().map(|modes| declare(modes)).collect(),
        kind,
        exported: true,
        ..Predicate::new(Symbol::new("builtin"), Symbol::new(name), arity, Language::Mercury, place)
    }
}

fn declaration(line: &ModeLine<'_>) -> ModeDeclaration {
    let arg = |(at, mode)| DeclaredArg {
        mode,
        name: None,
        span: line.terms.get(at).map(|term: &hornflow_syntax::Term<'_>| term.span()),
    };
    ModeDeclaration {
        source: ModeSource::Declared,
        args: line.directions().enumerate().map(arg).collect(),
        place: line.place,
    }
}

struct Lowered {
    predicate: Predicate,
    closure_calls: Vec<(ClosureCall, Place)>,
    errors: Vec<Diagnostic>,
}

/// Lowers one routine after another, in the same buffers.
struct Lowering<'c, 'a> {
    catalog: &'c Catalog<'a>,
    first: PredId,
    desugarer: Desugarer<'c, 'a>,
    resolver: Resolver<'c, 'a>,
    out: Output,
}

impl<'c, 'a> Lowering<'c, 'a> {
    fn new(catalog: &'c Catalog<'a>, first: PredId) -> Self {
        let (desugarer, resolver) = (Desugarer::new(catalog), Resolver::new(catalog, false));
        Lowering { catalog, first, desugarer, resolver, out: Output::new() }
    }

    fn routine(&mut self, routine: &Routine<'a>) -> Lowered {
        routine.rules().for_each(|(item, rule)| self.clause(routine, item, &rule));
        let mut definition = self.out.builder.take();
        if routine.foreign && !self.stands_in_for_foreign_code(routine, &definition) {
            definition = Definition::default();
        }
        let file = routine.place.file;
        let place = definition
            .clauses
            .first()
            .map_or(routine.place, |it| Place { file, span: it.head_span });
        // Flows have no direction through a term with free parts, or a mode whose definition is missing.
        let is_undirected = |arg: &ArgFlow| arg.partial || arg.mode == ArgMode::Either;
        for line in routine.modes.iter().filter(|line| line.args.iter().any(is_undirected)) {
            let (reason, place) = (Reason::IllModed, line.place.unwrap_or(place));
            definition.approximations.push(Approximation { reason, subject: None, place });
        }
        definition.unchecked |= routine.hides_dead_code();
        let module = self.catalog.modules.get(routine.module).name;
        let arity = routine.types.len() as u32;
        let is_grammar =
            routine.rules().next().is_some() && routine.rules().all(|(_, rule)| rule.grammar);
        let predicate = Predicate {
            kind: match (routine.function, is_grammar) {
                (true, _) => PredicateKind::Function,
                (false, true) => PredicateKind::Grammar,
                (false, false) => PredicateKind::Plain,
            },
            reported: !definition.clauses.is_empty()
                && self.catalog.project.file(file).role.is_reported(),
            exported: routine.exported,
            has_clauses: !definition.clauses.is_empty(),
            foreign: routine.foreign,
            standard: routine.origin == Origin::Standard,
            never_succeeds: routine.never_succeeds(),
            declarations: routine.modes.iter().map(declaration).collect(),
            definition,
            ..Predicate::new(module, routine.name, arity, Language::Mercury, place)
        };
        let errors = std::mem::take(&mut self.desugarer.errors);
        Lowered { predicate, closure_calls: std::mem::take(&mut self.out.closure_calls), errors }
    }

    fn clause(&mut self, routine: &Routine<'a>, item: u32, rule: &MercuryClause<'a>) {
        if !self.desugarer.clause(routine.module, rule) {
            return;
        }
        let only_for = self.mode_of(routine, rule);
        let (catalog, tree) = (self.catalog, &self.desugarer.tree);
        self.resolver.resolve(tree, routine.module, Some(routine));
        let (resolver, out, file) = (&self.resolver, &mut self.out, routine.place.file);
        let emitter = Emitter {
            catalog,
            tree,
            resolver,
            out,
            file,
            first: self.first,
            extents: Vec::new(),
            partial: PartialTerms::default(),
        };
        emitter.clause(routine, item, rule.head.span).only_for = only_for;
    }

    /// The declaration that a clause with mode annotations is for.
    fn mode_of(&mut self, routine: &Routine<'a>, rule: &MercuryClause<'a>) -> Option<u32> {
        let terms: Vec<_> = rule.head.terms().filter_map(|arg| split(arg, "::").1).collect();
        if terms.is_empty() {
            return None;
        }
        let flows: Vec<_> =
            terms.iter().map(|&mode| self.catalog.flow(routine.module, mode)).collect();
        let found = routine.mode_named(&terms, &flows);
        if found.is_none() && !routine.modes.is_empty() {
            let message = format!("`{}` is not declared with these modes", routine.name);
            self.desugarer.errors.push(Diagnostic::error(rule.head.span, message));
        }
        found.map(|index| index as u32)
    }

    /// Whether the clauses beside a `foreign_proc` do its work in every mode, and are no stub that throws.
    fn stands_in_for_foreign_code(&self, routine: &Routine<'a>, definition: &Definition) -> bool {
        let throws = |goal: &Goal| match goal.kind {
            GoalKind::Call(Callee::Defined(id)) => self
                .catalog
                .routines
                .get(id.index() - self.first.index())
                .is_some_and(Routine::never_succeeds),
            // A stub may call anything: with foreign code for every target, it is never compiled.
            GoalKind::Call(Callee::Unknown(_)) => true,
            _ => false,
        };
        let is_stub = |body: &Goal| {
            throws(body)
                || (body.kind == GoalKind::And
                    && definition.goals(body.children).iter().any(throws))
        };
        let real = || definition.clauses.iter().filter(|clause| !is_stub(&clause.body));
        (0..routine.modes.len().max(1) as u32)
            .all(|mode| real().any(|clause| clause.only_for.is_none_or(|own| own == mode)))
    }
}
