//! The terms that have the name of a predicate, and that are not seen to be goals.

use std::collections::BTreeMap;

use hornflow_ir::internal::builtins::{Builtin, Trait, Usage};
use hornflow_ir::internal::model::{Callee, Place};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Clauses, Met, Reading, ReferenceKind, Search, Site, Unit};
use hornflow_syntax::{Symbol, Term};
use rayon::prelude::*;

use super::modules::Modules;
use super::watch::Goal;

/// A term is followed for this many steps, and this many terms of one mention are.
const STEPS: usize = 300;
const MOST_FOLLOWED: usize = 32;

/// The terms of one name and arity in one namespace.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Mention {
    pub name: Symbol,
    pub namespace: NamespaceId,
    pub arity: u32,
    /// It stands behind a `\`, as a rule in HTML does.
    pub is_rule: bool,
}

/// The terms of each mention, in text order.
pub(super) struct Mentions<'a>(BTreeMap<Mention, Vec<(Unit, Term<'a>)>>);

impl<'a> Mentions<'a> {
    pub fn new(modules: &Modules<'a>) -> Mentions<'a> {
        let resolver = modules.program.resolver();
        let found = resolver.names.regions().par_iter().flat_map_iter(|region| {
            let (mut found, mut reading, mut pending) =
                (Vec::new(), Reading::default(), Vec::new());
            for unit in resolver.units(region) {
                resolver.read(unit, &mut reading);
                let data = reading.leaves.iter().filter(|it| it.usage == Usage::Data);
                pending.extend(data.rev().map(|it| (it.term, false)));
                while let Some((term, is_rule)) = pending.pop() {
                    pending.extend(term.args().rev().map(|arg| (arg, term.is("\\", 1))));
                    let (name, arity) = (term.name(), term.arity() as u32);
                    if term.functor().is_some() && modules.namesakes.named(name).next().is_some() {
                        found.push((
                            Mention { name, namespace: unit.namespace, arity, is_rule },
                            unit,
                            term,
                        ));
                    }
                }
            }
            found
        });
        let mut all: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (mention, unit, term) in found.collect::<Vec<_>>() {
            all.entry(mention).or_default().push((unit, term));
        }
        Mentions(all)
    }

    pub fn all(&self) -> impl Iterator<Item = (Mention, Place)> {
        self.0.iter().map(|(&mention, terms)| (mention, place(terms[0])))
    }

    /// Whether some term could be a goal or a closure for `name/arity`.
    pub fn may_call(&self, name: Symbol, arity: u32) -> bool {
        let first = Mention { name, namespace: NamespaceId::new(0), arity: 0, is_rule: false };
        self.0
            .range(first..)
            .map(|it| it.0)
            .take_while(|it| it.name == name)
            .any(|it| it.arity <= arity)
    }

    /// Those of which a term may become code, each with the first such term.
    pub fn loose(&self, modules: &Modules<'a>, clauses: &Clauses<'a>) -> Vec<(Mention, Place)> {
        let loose = self.0.par_iter().filter_map(|(&mention, terms)| {
            let is_loose = |&(at, &(unit, term)): &(usize, &(Unit, Term<'a>))| {
                at >= MOST_FOLLOWED || !stays_data(modules, clauses, unit, term)
            };
            Some((mention, place(*terms.iter().enumerate().find(is_loose)?.1)))
        });
        loose.collect()
    }
}

fn place((unit, term): (Unit, Term<'_>)) -> Place {
    Place { file: unit.file, span: term.span() }
}

/// Whether a term is followed to its end, and neither it nor its name gets to a place that takes code.
pub(super) fn stays_data<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    unit: Unit,
    term: Term<'a>,
) -> bool {
    let mut search = Search::new(clauses, STEPS);
    search.follow(unit, term, Goal, &[]);
    let is_harmless = search.by_ref().all(|meeting| match &meeting.met {
        Met::Term(_) => true,
        Met::Code(_) => false,
        Met::Head(head, _) => {
            !head.callee.defined().is_some_and(|id| modules.is_called_by_library(id))
        }
        Met::Call(site, position) => match (site.row, site.callee) {
            (Some(row), _) => keeps_as_data(row, site, *position),
            (_, Callee::Defined(id)) => {
                let predicate = clauses.resolver.predicate(id);
                (predicate.has_clauses || predicate.dynamic) && !modules.is_called_by_library(id)
            }
            (_, callee) => {
                site.kind == ReferenceKind::Stored || clauses.is_asserted(callee, site.arity)
            }
        },
    });
    is_harmless && !search.ran_out()
}

fn keeps_as_data(row: &Builtin, site: &Site<'_>, position: usize) -> bool {
    let remakes = [Trait::Builds, Trait::Remakes, Trait::FeedsHook, Trait::Lists];
    // `format/3` may print into a text.
    let may_capture = row.usages.contains(&Usage::Format)
        && row.may_bind(0)
        && site.arg(0).is_none_or(|it| it.arity() > 0);
    matches!(row.usage(position), Usage::Data | Usage::Shown | Usage::Tested)
        && !(row.makes_text() || may_capture || remakes.into_iter().any(|it| row.is(it)))
}
