//! One pass over all clauses, for what each says by itself and for the places that take code.

use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause};
use hornflow_ir::internal::refs::{Clauses, Named, Reading, ReferenceKind, Unit};
use hornflow_syntax::TermId;
use rayon::prelude::*;

use super::determinism::{Caller, Runner, open_calls};
use super::detours::Detours;
use super::dicts::Dicts;
use super::facts::Facts;
use super::numbered::Numbered;
use super::obstacle::ObstacleKind;
use super::spelled::{self, Spelled};
use super::{grouping, reach};

/// What the clauses of a program show without following any value.
#[derive(Default)]
pub(super) struct Survey {
    blocks: Vec<(PredId, ObstacleKind, Place)>,
    ordered: Vec<(PredId, Place, Vec<usize>)>,
    tabled: Vec<(PredId, Place)>,
    numbered: Vec<(PredId, Numbered)>,
    /// The units that may run, assert, load or read something that is not written there.
    pub computing: Vec<Unit>,
    /// The units that hand a written goal to one of the program's own predicates.
    pub handing: Vec<Unit>,
    /// The calls whose choice points are left to their callers.
    pub open_calls: Vec<(Caller, Runner)>,
    /// The goals that wait on a variable, and the places that read such goals.
    suspended: Vec<(Unit, PredId, Place)>,
    readers: Vec<(Unit, Place)>,
    pub loads_foreign: Vec<Unit>,
    /// The patterns of the expansions that are asserted.
    pub added_expansions: Vec<(Unit, TermId)>,
    pub detours: Detours,
    pub dicts: Dicts,
    pub spelled: Vec<Spelled>,
}

impl Survey {
    pub fn new(clauses: &Clauses<'_>, facts: &mut Facts) -> Survey {
        let resolver = clauses.resolver;
        let parts = resolver.names.regions().par_iter().map(|region| {
            let (mut survey, mut reading) = (Survey::default(), Reading::default());
            for unit in resolver.units(region) {
                resolver.read(unit, &mut reading);
                survey.unit(clauses, unit, &reading);
            }
            survey
        });
        let mut all = Survey::default();
        for mut part in parts.collect::<Vec<_>>() {
            for (id, kind, place) in part.blocks {
                facts.block(id, kind, place);
                facts.of_mut(id).is_persistent |= kind == ObstacleKind::Stored;
            }
            part.ordered.into_iter().for_each(|(id, place, positions)| {
                facts.of_mut(id).ordered.push((place, positions))
            });
            part.tabled
                .into_iter()
                .for_each(|(id, place)| _ = facts.of_mut(id).tabled.get_or_insert(place));
            part.numbered.into_iter().for_each(|(id, it)| facts.of_mut(id).numbered.push(it));
            for &(unit, id, place) in &part.suspended {
                if let Some(&(_, reader)) =
                    part.readers.iter().find(|(own, _)| own.namespace == unit.namespace)
                {
                    facts.obstruct(id, ObstacleKind::Inspected.at(place).because(Some(reader)));
                }
            }
            all.computing.append(&mut part.computing);
            all.handing.append(&mut part.handing);
            all.open_calls.append(&mut part.open_calls);
            all.loads_foreign.append(&mut part.loads_foreign);
            all.added_expansions.append(&mut part.added_expansions);
            all.spelled.append(&mut part.spelled);
            all.dicts.append(part.dicts);
            all.detours.append(part.detours);
        }
        all
    }

    fn unit<'a>(&mut self, clauses: &Clauses<'a>, unit: Unit, reading: &Reading<'a>) {
        self.computing.extend(reach::has_sink(clauses, unit, reading).then_some(unit));
        open_calls(clauses.resolver, unit, reading, &mut self.open_calls);
        self.dicts.read(unit, clauses.resolver.term(unit), reading);
        spelled::read(unit, reading, &mut self.spelled);
        self.detours.read(clauses.resolver, unit, reading);
        let mut hands = false;
        for named in &reading.named {
            let place = Place { file: unit.file, span: named.span };
            self.readers.extend(named.is(Trait::ReadsSuspended).then_some((unit, place)));
            self.loads_foreign.extend(named.is(Trait::LoadsForeign).then_some(unit));
            let pattern = reach::added_expansion(reading, named).and(named.args.first());
            self.added_expansions.extend(pattern.map(|it| (unit, it.id())));
            let Some(id) = named.callee.defined() else { continue };
            let around = reading.around(named.within).next().map(|(call, _)| call);
            self.blocks.extend(
                obstacle(clauses, unit, reading, named, around).map(|kind| (id, kind, place)),
            );
            let numbering =
                around.filter(|it| it.is(Trait::DeclaresOptions) && !named.kind.is_called());
            match numbering.map(|it| Numbered::after(place, it.term)) {
                Some(Some(numbered)) => self.numbered.push((id, numbered)),
                Some(None) => self.blocks.push((id, ObstacleKind::OptionPositions, place)),
                None => {}
            }
            self.tabled
                .extend(around.filter(|it| it.is(Trait::DeclaresTabled)).map(|_| (id, place)));
            let is_goal = named.kind.is_called() || named.kind == ReferenceKind::Stored;
            if is_goal || named.kind == ReferenceKind::Head {
                let positions = grouping::ordered_positions(clauses, unit, reading, named);
                self.ordered.extend((positions.len() > 1).then_some((id, place, positions)));
            }
            if is_goal {
                hands |= reading.around(named.within).any(|(call, _)| is_own_call(call));
                let waits = reading.around(named.within).any(|(call, _)| call.is(Trait::Suspends));
                self.suspended.extend(waits.then_some((unit, id, place)));
            }
        }
        self.handing.extend(hands.then_some(unit));
    }
}

/// Whether it calls a predicate whose clauses, not the table, say what becomes of its arguments.
pub(super) fn is_own_call(call: &Named<'_>) -> bool {
    call.kind.is_called() && call.row.is_none() && matches!(call.callee, Callee::Defined(_))
}

/// What one reference says against changing its predicate. It is an argument of `around`.
fn obstacle<'a>(
    clauses: &Clauses<'a>,
    unit: Unit,
    reading: &Reading<'a>,
    named: &Named<'a>,
    around: Option<&Named<'a>>,
) -> Option<ObstacleKind> {
    let resolver = clauses.resolver;
    match (named.kind, around) {
        // A skipped branch defines what the active one imports.
        (ReferenceKind::Head, _) if reading.owner.is_none() => Some(ObstacleKind::Conditional),
        (ReferenceKind::Head, _) => {
            let form =
                WrittenClause::of(resolver.term(unit), resolver.project.file(unit.file).language)
                    .form;
            matches!(form, ClauseForm::DictFunction { .. }).then_some(ObstacleKind::Hook)
        }
        (ReferenceKind::Indicator | ReferenceKind::Template, Some(declaration)) => {
            let forbidding = [
                (Trait::DeclaresMultifile, ObstacleKind::Multifile),
                (Trait::DeclaresPublic, ObstacleKind::Public),
                (Trait::DeclaresPersistent, ObstacleKind::Stored),
                (Trait::DeclaresForeign, ObstacleKind::Foreign),
                (Trait::Watches, ObstacleKind::Reflection),
            ];
            forbidding.into_iter().find(|&(one, _)| declaration.is(one)).map(|(_, kind)| kind)
        }
        (ReferenceKind::Stored, Some(call)) => {
            let bound = named
                .scope
                .module
                .known()
                .and_then(|from| resolver.names.bound(from, named.term.name(), named.arity));
            match bound {
                // Asserting would make a new predicate in this module.
                None if call.row.is_some_and(|row| row.usage(0) == Usage::Clause) => {
                    Some(ObstacleKind::Ambiguous)
                }
                _ => reach::is_positional(call).then_some(ObstacleKind::Reflection),
            }
        }
        // A table's join is named in a way that takes no lambda.
        (_, Some(template)) if template.kind == ReferenceKind::Template => Some(ObstacleKind::Join),
        _ => None,
    }
}
