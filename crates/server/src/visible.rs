//! The predicates that can be called at a place.

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{Availability, BuiltinId};
use hornflow_ir::internal::mercury::Imports;
use hornflow_ir::internal::model::{Callee, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::Module;
use hornflow_syntax::{Dialect, Symbol};

use crate::view::View;

/// Ordered by how likely it is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Nearness {
    SameFile,
    Project,
    System,
}

#[derive(Clone, Copy, Debug)]
pub struct Visible {
    pub nearness: Nearness,
    /// An import's `as` may give another than the callee's.
    pub name: Symbol,
    /// With the hidden arguments.
    pub arity: u32,
    pub callee: Callee,
}

impl View<'_> {
    /// What is visible at an offset under the names that are `wanted`, the nearest first.
    pub fn visible(
        self,
        offset: u32,
        qualifier: Option<&str>,
        wanted: impl Fn(&str) -> bool,
    ) -> Vec<Visible> {
        let mut found = match self.namespace_at(offset) {
            Some(namespace) => self.visible_in_prolog(namespace, qualifier, &wanted),
            None => self.visible_in_mercury(qualifier, &wanted),
        };
        found.sort_by_key(|it| (it.nearness, it.name, it.arity));
        found
    }

    fn namespace_at(self, offset: u32) -> Option<NamespaceId> {
        let names = &self.program.names;
        let item = self.source_file().item_at(offset);
        let mut own = names.regions().iter().filter(|region| region.file == self.file);
        let region = own.find(|region| region.items.contains(&(item as u32)));
        region.map(|region| region.namespace).or(names.of_file(self.file))
    }

    fn defined(self, name: Symbol, id: PredId) -> Visible {
        let predicate = self.program.predicate(id);
        let is_own = predicate.place.file == self.file
            && (predicate.has_clauses || predicate.language != Language::Mercury);
        let nearness = if is_own { Nearness::SameFile } else { Nearness::Project };
        Visible { nearness, name, arity: predicate.arity, callee: Callee::Defined(id) }
    }

    fn visible_in_prolog(
        self,
        own: NamespaceId,
        qualifier: Option<&str>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Vec<Visible> {
        let resolver = self.program.resolver();
        let qualifier = qualifier.map(Symbol::new);
        let module = qualifier.map_or(Module::Known(own), |name| resolver.module(own, name));
        let means = |name, arity| resolver.callee(self.file, module, name, arity);
        let is_bound = |name, arity| {
            module
                .known()
                .is_some_and(|from| resolver.bound(self.file, from, name, arity).is_some())
        };
        let is_swi = self.source_file().dialect == Dialect::Swi;
        let needs_no_import = |row: BuiltinId| match row.availability() {
            Availability::System | Availability::Autoloaded => qualifier.is_none(),
            Availability::Dialect => qualifier.is_none() && !is_swi,
            _ => false,
        };
        let mut found = Vec::new();
        for (id, predicate) in (0..).map(PredId).zip(&self.program.predicates) {
            let Predicate { name, arity, kind, language, .. } = *predicate;
            if kind == PredicateKind::Directives || language == Language::Mercury {
                continue;
            }
            for name in
                self.program.names.aliases(name).chain([name]).filter(|it| wanted(it.as_str()))
            {
                let is_at_hand = is_bound(name, arity)
                    || (qualifier.is_none() && predicate.is_in_user())
                    || BuiltinId::find(name, arity).is_some_and(needs_no_import);
                if is_at_hand && means(name, arity) == Callee::Defined(id) {
                    found.push(self.defined(name, id));
                }
            }
        }
        for id in BuiltinId::all().filter(|id| wanted(id.get().name.as_str())) {
            let (row, callee) = (id.get(), Callee::Builtin(id));
            let (name, arity) = (row.name, row.arity);
            let is_there = match qualifier {
                Some(qualifier) if module.known().is_none() => row.library.is_some_and(|library| {
                    library.as_str().rsplit('/').next() == Some(qualifier.as_str())
                }),
                _ => (needs_no_import(id) || is_bound(name, arity)) && means(name, arity) == callee,
            };
            found.extend(is_there.then_some(Visible {
                nearness: Nearness::System,
                name,
                arity,
                callee,
            }));
        }
        found
    }

    fn visible_in_mercury(
        self,
        qualifier: Option<&str>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Vec<Visible> {
        let Imports { own, imported, used } = Imports::of(self.source_file());
        let is_visible = |predicate: &Predicate| {
            let module = predicate.module;
            let is_inside = |own: &Symbol| {
                own.as_str()
                    .strip_prefix(module.as_str())
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
            };
            let is_imported =
                imported.contains(&module) || (qualifier.is_some() && used.contains(&module));
            qualifier.is_none_or(|name| module.as_str().rsplit('.').next() == Some(name))
                && (own.iter().any(is_inside) || (predicate.exported && is_imported))
        };
        let all = (0..).map(PredId).zip(&self.program.predicates);
        all.filter(|(_, it)| {
            it.language == Language::Mercury && wanted(it.name.as_str()) && is_visible(it)
        })
        .map(|(id, predicate)| self.defined(predicate.name, id))
        .collect()
    }
}
