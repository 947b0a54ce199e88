//! Who asks a question, where that narrows which terms and predicates its answer can be.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Part;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Meeting, Met, Module, Unit, subterms};
use hornflow_syntax::Term;

use super::{Arity, Ask, Fate, Reach};
use crate::safety::mentions::stays_data;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    /// Any of the places that share the question.
    Anywhere,
    /// A place in one namespace.
    Place(NamespaceId),
    /// The same, once the search has lost track of which part of a term it is after.
    Lost(NamespaceId),
    /// The expansion of a directive, whose result goes to the namespaces of this scope.
    Directive(u32),
}

/// The sets of namespaces that the results of expansions go to.
#[derive(Default)]
pub(super) struct Scopes {
    all: Vec<Vec<NamespaceId>>,
    numbers: HashMap<Vec<NamespaceId>, u32>,
}

impl<'a> Reach<'_, 'a> {
    /// A question of a place in `unit`. Those that may reach into any module are kept apart.
    pub(super) fn asked_in(&self, unit: Unit, module: Module, ask: Ask) -> Ask {
        let is_wide = module == Module::Any || matches!(ask.fate, Fate::Bodies(_) | Fate::Listed);
        if is_wide && self.clauses.trusts_modes() {
            Ask { origin: Origin::Place(unit.namespace), ..ask }
        } else {
            ask
        }
    }

    /// Where the result of a global expansion goes, if it takes one directive: to the modules that
    /// have that directive or that it names, unless another expansion may write it.
    pub(super) fn origin_of_expansion(&mut self, home: NamespaceId, pattern: Term<'a>) -> Origin {
        let Some(sites) = self.directives.matching(self.modules, self.clauses, pattern) else {
            return Origin::Anywhere;
        };
        let mut scope = BTreeSet::from([home]);
        for site in sites {
            scope.insert(site.unit.namespace);
            for term in subterms(site.term, |_| true).filter(|it| it.arity() == 0) {
                scope.extend(self.clauses.resolver.qualifier(site.unit.namespace, term).known());
            }
        }
        let scope = Vec::from_iter(scope);
        let Scopes { all, numbers } = &mut self.scopes;
        Origin::Directive(*numbers.entry(scope).or_insert_with_key(|scope| {
            all.push(scope.clone());
            all.len() as u32 - 1
        }))
    }

    /// Whether a name that is looked up in `module` can mean a predicate, given who asks.
    pub(super) fn may_mean(&self, ask: Ask, module: Module, id: PredId) -> bool {
        let (Origin::Directive(scope), Module::Any) = (ask.origin, module) else { return true };
        let scope = &self.scopes.all[scope as usize];
        self.modules.program.predicate(id).is_public()
            || self.modules.home(id).is_none_or(|home| scope.binary_search(&home).is_ok())
    }

    /// Whether no file brings a namespace into one program with the place that asks. Only code
    /// outside the source can then hand a term from the one to the other.
    pub(super) fn is_apart(&self, ask: Ask, namespace: NamespaceId) -> bool {
        matches!(ask.origin, Origin::Place(own) | Origin::Lost(own)
            if !self.modules.run_together(own, namespace))
    }

    /// The meeting, unless the search has lost its way: to plain data, or into a namespace that is apart.
    pub(super) fn if_near(&mut self, mut meeting: Meeting<'a, Ask>) -> Option<Meeting<'a, Ask>> {
        let mut ask = meeting.question();
        if let (Origin::Place(own), [Part::Anywhere]) = (ask.origin, meeting.path()) {
            ask.origin = Origin::Lost(own);
            meeting = meeting.asking(ask);
        }
        if !matches!(ask.origin, Origin::Lost(_)) {
            return Some(meeting);
        }
        // The way from a term is often shorter than the way to it.
        if let Met::Term(term) = meeting.met
            && self.modules.namesakes.named(term.name()).next().is_some()
            && self.clauses.view(meeting.unit).names(term).next().is_none()
            && *self
                .staying
                .entry((meeting.unit, term.id()))
                .or_insert_with(|| stays_data(self.modules, self.clauses, meeting.unit, term))
        {
            return None;
        }
        if !self.is_apart(ask, meeting.unit.namespace) {
            return Some(meeting);
        }
        if let Met::Term(term) = meeting.met {
            let sink =
                self.sink(meeting.trail(), Place { file: meeting.unit.file, span: term.span() });
            let (module, arity) = (Module::Known(meeting.unit.namespace), term.arity() as u32);
            for id in self.named(module, term.name(), Arity::AtLeast(arity)) {
                self.facts.add_outside(id, sink);
            }
        }
        None
    }
}
