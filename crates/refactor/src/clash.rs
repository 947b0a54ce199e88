//! Whether a predicate is free to take a name and an arity.

use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId, HookScope, Trait};
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId, Predicate};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Reference, subterms};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, Term};

use crate::rewriter::Rewriter;
use crate::safety::{Obstacle, ObstacleKind};

/// The files and indexes of a program's references by their written names, made when first needed.
#[derive(Debug, Default)]
pub(crate) struct NameIndex(OnceLock<HashMap<Symbol, Vec<(FileId, u32)>>>);

impl NameIndex {
    fn get<'p>(&self, program: &'p Program, name: Symbol) -> impl Iterator<Item = &'p Reference> {
        let refs = program.refs();
        let by_name = self.0.get_or_init(|| {
            let mut by_name: HashMap<Symbol, Vec<_>> = HashMap::new();
            for (index, reference) in refs.by_file().flat_map(|all| (0..).zip(all)) {
                if let Some(term) = reference.term {
                    let file = reference.place.file;
                    let name = program.project.file(file).terms.get(term).name();
                    by_name.entry(name).or_default().push((file, index));
                }
            }
            by_name
        });
        let own = by_name.get(&name).into_iter().flatten();
        own.map(|&(file, index)| &refs.of_file(file)[index as usize])
    }
}

impl Rewriter<'_> {
    /// What stands in the way of a predicate that would be `name/arity`.
    pub(crate) fn clash(&self, id: PredId, name: Symbol, arity: u32) -> Option<Obstacle> {
        let predicate = self.program.predicate(id);
        if predicate.language == Language::Mercury {
            return self.clash_in_mercury(id, name, arity).map(|it| ObstacleKind::Taken.at(it));
        }
        let (names, row) = (&self.program.names, BuiltinId::find(name, arity));
        let scope = match predicate.module.as_str() {
            // An export may be imported into `user`.
            module if module == "user" || predicate.exported => HookScope::User,
            module if module.starts_with("plunit_") => HookScope::Tests,
            _ => HookScope::Any,
        };
        let is_hook = Builtin::hook(name, arity, scope).is_some_and(|it| {
            !it.is(Trait::Everyday) || it.is(Trait::Predefined) && predicate.exported
        });
        let is_system = |row: BuiltinId| row.availability() == Availability::System;
        if is_hook || row.is_some_and(is_system) {
            return Some(ObstacleKind::TakenBySystem.at(predicate.place));
        }

        let users = self.namespaces_using(id);
        let mut rivals: Vec<_> =
            users.iter().filter_map(|&it| names.bound(it, name, arity)).collect();
        rivals.sort_by_key(|rival| rival.defined());
        if let Some(rival) = rivals.last() {
            let place =
                rival.defined().map_or(predicate.place, |it| self.program.predicate(it).place);
            return Some(ObstacleKind::Taken.at(place));
        }
        if let Some(place) = self.clash_of_alias(id, arity) {
            return Some(ObstacleKind::Taken.at(place));
        }
        let is_inherited = users.iter().any(|&it| names.user_of(it) == it);
        let is_captured = |call: &&Reference| {
            let from = self.namespace_at(call.place);
            let is_unbound = from.is_none_or(|from| names.bound(from, name, arity).is_none());
            match (self.qualifier(call), call.callee) {
                (Some(module), _) => users.iter().any(|&it| names.name(it).as_str() == module),
                _ if from.is_some_and(|from| users.contains(&from)) => true,
                (_, Callee::Builtin(_)) => is_unbound && is_inherited,
                _ => is_unbound && (is_inherited || predicate.exported),
            }
        };
        let mut calls = self.names.get(self.program, name).filter(|it| it.arity == arity);
        let captured = calls.find(is_captured).map(|it| it.place);
        let captured =
            captured.or_else(|| self.captured_as_data(&users, name, arity, row.is_some()));
        let captured = captured.map(|place| ObstacleKind::Captures.at(place));
        captured
            .or_else(|| self.safety.would_be_called(id, name, arity))
            .or_else(|| self.safety.would_match(id, name, arity))
    }

    /// What has the name under which a module imports a predicate, and its new arity.
    fn clash_of_alias(&self, id: PredId, arity: u32) -> Option<Place> {
        let (predicate, names) = (self.program.predicate(id), &self.program.names);
        let aliases = names.aliases(predicate.name).filter(|_| arity != predicate.arity);
        let mut uses =
            aliases.flat_map(|alias| names.definitions().map(move |(from, _)| (from, alias)));
        uses.find_map(|(from, alias)| {
            (names.bound(from, alias, predicate.arity) == Some(Callee::Defined(id)))
                .then_some(())?;
            let rival = names
                .bound(from, alias, arity)
                .or(BuiltinId::find(alias, arity).map(Callee::Builtin))?;
            Some(rival.defined().map_or(predicate.place, |it| self.program.predicate(it).place))
        })
    }

    /// The namespace that a place is read in.
    pub(crate) fn namespace_at(&self, place: Place) -> Option<NamespaceId> {
        let item = self.program.project.file(place.file).item_at(place.span.start()) as u32;
        let regions = self.program.names.regions();
        let own = &regions[regions.partition_point(|it| it.file < place.file)..];
        let mut own = own.iter().take_while(|it| it.file == place.file);
        own.find(|it| it.items.contains(&item)).map(|it| it.namespace)
    }

    /// The namespaces that know a predicate by its name, or call it without a module.
    fn namespaces_using(&self, id: PredId) -> HashSet<NamespaceId> {
        let (predicate, names) = (self.program.predicate(id), &self.program.names);
        let knows = |&namespace: &NamespaceId| {
            names.bound(namespace, predicate.name, predicate.arity) == Some(Callee::Defined(id))
        };
        let is_plain = |it: &&Reference| it.kind.is_called() && self.qualifier(it).is_none();
        let callers = self.safety.references(id).filter(is_plain);
        let knowing = names.definitions().map(|(namespace, _)| namespace).filter(knows);
        knowing.chain(callers.filter_map(|it| self.namespace_at(it.place))).collect()
    }

    /// The module that is written right before a reference.
    fn qualifier(&self, reference: &Reference) -> Option<&str> {
        let before = &self.file(reference).source.text()[..reference.place.span.start() as usize];
        let before = before.trim_end().strip_suffix(':')?.trim_end();
        let word = before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next();
        word.filter(|word| word.starts_with(char::is_lowercase))
    }

    /// A term that may be run as the library's `name/arity`, or that an expansion looks for.
    fn captured_as_data(
        &self,
        users: &HashSet<NamespaceId>,
        name: Symbol,
        arity: u32,
        is_library: bool,
    ) -> Option<Place> {
        let (names, resolver) = (&self.program.names, self.program.resolver());
        let expands = |id| resolver.hook(id).is_some_and(|hook| hook.is(Trait::Expands));
        let holders = names.definitions().flat_map(|(namespace, ids)| {
            let is_user = users.contains(&namespace);
            let is_global = matches!(names.name(namespace).as_str(), "user" | "system");
            ids.filter(move |&id| is_library && is_user || (is_user || is_global) && expands(id))
        });
        let found = holders.flat_map(|id| &self.program.predicate(id).definition.clauses);
        let found = found.filter_map(|clause| {
            let file = self.program.project.file(clause.file);
            let is_goal = |term: &Term<'_>| term.is(name.as_str(), arity as usize);
            let mut terms = subterms(file.term(&file.items[clause.item as usize]), |_| true);
            let is_data = |term: &Term<'_>| {
                self.program.refs().at(clause.file, term.span().start()).is_none()
            };
            let term = terms.find(|it| is_goal(it) && is_data(it))?;
            Some(Place { file: clause.file, span: term.span() })
        });
        found.min()
    }

    /// Mercury overloads names, so any other use of the name where the predicate is seen is a clash.
    fn clash_in_mercury(&self, id: PredId, name: Symbol, arity: u32) -> Option<Place> {
        let (program, predicate) = (self.program, self.program.predicate(id));
        let is_rival = |other: &&Predicate| {
            (other.language, other.name) == (Language::Mercury, name)
                && other.arity.abs_diff(arity) <= u32::from(other.kind != predicate.kind)
                && (other.exported || predicate.exported || other.module == predicate.module)
                && !std::ptr::eq(*other, predicate)
        };
        if let Some(rival) = program.predicates.iter().find(is_rival) {
            return Some(rival.place);
        }
        let mut files: Vec<FileId> = self.safety.references(id).map(|it| it.place.file).collect();
        files.dedup();
        files.into_iter().find_map(|file| {
            let source = program.project.file(file);
            let mut terms = source.items.iter().flat_map(|it| subterms(source.term(it), |_| true));
            let is_other = |term: &Term<'_>| {
                let is_module = name == predicate.module && term.arity() == 0;
                term.functor().is_some()
                    && term.name() == name
                    && !is_module
                    && (name != predicate.name
                        || program.refs().at(file, term.span().start()).is_none())
            };
            terms.find(is_other).map(|term| Place { file, span: term.span() })
        })
    }
}
