//! Puts in doubt the names that the system tells the program in the properties of a module or a
//! clause.

use hornflow_ir::internal::builtins::{Part, Trait};
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::refs::{Clauses, Met, Module, Question, Search, Site};
use hornflow_syntax::Symbol;
use rayon::prelude::*;

use super::enumeration::enumerated;
use super::facts::Facts;
use super::inspection::{Held, Subject, inspect_part};
use super::modules::Modules;
use super::obstacle::{Obstacle, ObstacleKind};
use super::watch::BUDGET;

pub(super) fn block<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, facts: &mut Facts) {
    let sites = clauses.calls_of(|row| row.is(Trait::TellsExports) || row.is(Trait::TellsOwner));
    let known = &*facts;
    let found = sites.par_iter().flat_map_iter(|site| {
        if site.is(Trait::TellsExports) {
            let path = [argument("exports", 1, 0), Part::Element];
            looked_at(modules, clauses, known, site, &path, exports(modules, site))
        } else {
            let path = [argument("predicate", 1, 0)];
            looked_at(modules, clauses, known, site, &path, owners(modules, clauses, site))
        }
    });
    for (id, obstacle) in found.collect::<Vec<_>>() {
        facts.obstruct(id, obstacle);
    }
}

pub(super) fn argument(name: &str, arity: u32, position: u32) -> Part {
    Part::Argument { name: Symbol::new(name), arity, position }
}

/// Those of the `told` predicates whose names are looked at, in one part of the property.
fn looked_at<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    facts: &Facts,
    site: &Site<'a>,
    path: &[Part],
    told: Vec<PredId>,
) -> Vec<(PredId, Obstacle)> {
    let Some(property) = site.arg(1).filter(|_| !told.is_empty()) else { return Vec::new() };
    let starts = [(site.unit, property)];
    let looks = inspect_part(modules, clauses, facts, &starts, path, Held::Name, None);
    let seen = told.into_iter().filter_map(|id| {
        let look = looks.iter().find(|look| match look.subject {
            Subject::Named(name, _) => modules.program.predicate(id).name == name,
            _ => true,
        })?;
        Some((id, ObstacleKind::Told.at(site.place()).because(Some(look.place))))
    });
    seen.collect()
}

/// What the module exports, if it is written out. Any change to an export has a warning anyway.
fn exports(modules: &Modules<'_>, site: &Site<'_>) -> Vec<PredId> {
    let (program, home) = (modules.program, site.unit.namespace);
    let module = site.arg(0).map(|it| program.resolver().qualifier(home, it));
    let members = module.filter(|it| it.known().is_some()).map(|it| modules.members_of(it, home));
    members.into_iter().flatten().copied().filter(|&id| program.predicate(id).exported).collect()
}

/// The way back from the reference of a clause to its predicate.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sought {
    Reference,
    Clause,
}

impl Question for Sought {
    fn is_forward(&self) -> bool {
        false
    }
}

/// The predicates whose clauses the first argument may refer to.
fn owners<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, site: &Site<'a>) -> Vec<PredId> {
    let (mut search, mut found) = (Search::new(clauses, BUDGET), Vec::new());
    search.ask_at(site, 0, Sought::Reference, Module::Any, &[]);
    while let Some(meeting) = search.next() {
        let home = meeting.unit.namespace;
        match (&meeting.met, meeting.question()) {
            (Met::Call(call, position), Sought::Reference)
                if call.is(Trait::Refers) && position + 1 == call.arity as usize =>
            {
                if let Some(clause) = call.arg(0) {
                    search.ask_on(&meeting, clause, Sought::Clause, Module::Known(home), &[]);
                }
            }
            (Met::Call(call, _), Sought::Clause) if call.is(Trait::Enumerates) => {
                let module = enumerated(clauses, call).map(|(module, _)| module);
                found.extend(module.into_iter().flat_map(|it| modules.members_of(it, home)));
            }
            (&Met::Term(term), Sought::Clause) if meeting.path().is_empty() => {
                let module = meeting.module();
                if term.is(":-", 2) {
                    search.ask_on(&meeting, term.arg(0), Sought::Clause, module, &[]);
                } else if term.is(":", 2) {
                    let module = clauses.resolver.qualifier(home, term.arg(0));
                    search.ask_on(&meeting, term.arg(1), Sought::Clause, module, &[]);
                } else {
                    found.extend(
                        modules.reachable(module, term.name(), |it| it as usize == term.arity()),
                    );
                }
            }
            _ => {}
        }
    }
    found
}
