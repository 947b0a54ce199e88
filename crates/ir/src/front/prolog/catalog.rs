//! Merges the scans of all files into one list of predicates.

use hashbrown::HashMap;
use hornflow_syntax::{Diagnostic, Symbol};
use smallvec::SmallVec;

use super::imports::{self, Import};
use super::layout::Part;
use super::names::{Key, Names, NamespaceId, Region};
use super::scan::{Clauses, Inheritance, LocalName, Property, Scan, Section};
use crate::builtins::BuiltinId;
use crate::model::definition::Callee;
use crate::model::mode::{ArgMode, ModeSource};
use crate::model::origin::{FileId, Place};
use crate::model::predicate::{ModeDeclaration, PredId, Predicate, PredicateKind};
use crate::source::project::{LoadKind, Project};

/// Clauses of one predicate that stand in one file and are read in one namespace.
pub(super) struct ClauseSource {
    pub file: FileId,
    pub namespace: NamespaceId,
    pub items: SmallVec<[u32; 4]>,
}

/// Predicates that still lack their definitions, and where the clauses of each are.
pub(super) struct Catalog {
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<SmallVec<[ClauseSource; 1]>>,
}

pub(super) fn collect(
    project: &Project,
    names: &mut Names,
    parts: &[Part],
    scans: Vec<Scan>,
    diagnostics: &mut Vec<(FileId, Diagnostic)>,
) -> Catalog {
    // Nearly every predicate has clauses, and few have them in several files.
    let room = scans.iter().map(|scan| scan.clauses.len()).sum::<usize>() * 9 / 8;
    let catalog =
        Catalog { predicates: Vec::with_capacity(room), clauses: Vec::with_capacity(room) };
    let mut collector = Collector { project, names, catalog, units: HashMap::new() };
    let mut imports = Vec::new();
    let mut properties = Vec::new();
    for (&part, scan) in parts.iter().zip(scans) {
        let sections = collector.sections(part, &scan.sections);
        for load in
            project.file(part.file).followed_loads().filter(|load| load.kind != LoadKind::Include)
        {
            let section =
                scan.sections.partition_point(|section| section.first_item <= load.item) - 1;
            imports.push(Import { file: part.file, load: *load, into: sections[section] });
        }
        for &Inheritance { section, module, base, is_late } in &scan.inheritances {
            let own = sections[section];
            let named = |name| collector.names.module(project, own, name);
            if let (Some(heir), Some(base)) = (module.map_or(Some(own), named), named(base)) {
                collector.names.namespaces[heir.index()].bases[usize::from(is_late)].push(base);
            }
        }
        collector.names.namespaces[part.namespace.index()].defined.reserve(scan.clauses.len());
        scan.clauses
            .into_iter()
            .for_each(|clauses| collector.add_clauses(part.file, &sections, clauses));
        diagnostics.extend(scan.diagnostics.into_iter().map(|diagnostic| (part.file, diagnostic)));
        properties.push((part.file, sections, scan.properties));
    }
    let mut descriptions = Vec::new();
    for (file, sections, listed) in properties {
        for (name, span, property) in listed {
            let (namespace, place) = (collector.namespace(&sections, name), Place { file, span });
            let key = (name.name, name.arity);
            descriptions.extend(
                collector
                    .declare(namespace, key, place, property)
                    .map(|rest| (namespace, key, place, rest)),
            );
        }
    }
    imports::link(project, collector.names, imports);
    for (namespace, key, place, property) in descriptions {
        collector.describe(namespace, key, place, property);
    }
    collector.finish()
}

struct Collector<'a> {
    project: &'a Project,
    names: &'a mut Names,
    catalog: Catalog,
    units: HashMap<(NamespaceId, Symbol), NamespaceId>,
}

impl Collector<'_> {
    /// The namespace of each section of a part.
    fn sections(&mut self, part: Part, sections: &[Section]) -> Vec<NamespaceId> {
        let last = self.project.file(part.file).items.len() as u32;
        let ends = sections.iter().skip(1).map(|next| next.first_item).chain([last]);
        let namespace_of = |(section, end): (&Section, u32)| {
            let namespace = section.unit.map_or(part.namespace, |unit| {
                let add = || {
                    self.names.add(
                        Symbol::new(&format!("plunit_{unit}")),
                        Some(part.file),
                        Some(part.namespace),
                    )
                };
                *self.units.entry((part.namespace, unit)).or_insert_with(add)
            });
            self.names.regions.push(Region {
                file: part.file,
                items: section.first_item..end,
                namespace,
            });
            namespace
        };
        sections.iter().zip(ends).map(namespace_of).collect()
    }

    fn namespace(&mut self, sections: &[NamespaceId], name: LocalName) -> NamespaceId {
        let own = sections[name.section as usize];
        let Some(module) = name.module else { return own };
        self.names
            .module(self.project, own, module)
            .unwrap_or_else(|| self.names.add(module, None, None))
    }

    fn add(&mut self, namespace: NamespaceId, (name, arity): Key, place: Place) -> PredId {
        let (module, language) =
            (self.names.name(namespace), self.project.file(place.file).language);
        self.catalog.predicates.push(Predicate::new(module, name, arity, language, place));
        self.catalog.clauses.push(SmallVec::new());
        PredId::new(self.catalog.predicates.len() - 1)
    }

    fn define(&mut self, namespace: NamespaceId, key: Key, place: Place) -> PredId {
        self.names.get(namespace).defined.get(&key).copied().unwrap_or_else(|| {
            let id = self.add(namespace, key, place);
            self.names.namespaces[namespace.index()].defined.insert(key, id);
            id
        })
    }

    fn predicate(&mut self, id: PredId) -> &mut Predicate {
        &mut self.catalog.predicates[id.index()]
    }

    fn add_clauses(&mut self, file: FileId, sections: &[NamespaceId], clauses: Clauses) {
        let Clauses { name, kind, first_head, items } = clauses;
        let (namespace, key, place) = (
            self.namespace(sections, name),
            (name.name, name.arity),
            Place { file, span: first_head },
        );
        let runs_on_load = kind == PredicateKind::Directives;
        let id = if runs_on_load {
            self.add(namespace, key, place)
        } else {
            self.define(namespace, key, place)
        };
        let reported = !runs_on_load && self.project.file(file).role.is_reported();
        let predicate = self.predicate(id);
        predicate.reported |= reported;
        predicate.has_clauses = true;
        if kind != PredicateKind::Plain {
            predicate.kind = kind;
        }
        self.catalog.clauses[id.index()].push(ClauseSource {
            file,
            namespace: sections[name.section as usize],
            items,
        });
    }

    /// Applies a property that makes a name exist, and hands any other back.
    fn declare(
        &mut self,
        namespace: NamespaceId,
        key: Key,
        place: Place,
        property: Property,
    ) -> Option<Property> {
        if matches!(property, Property::Meta(_) | Property::Mode(_) | Property::Transparent) {
            return Some(property);
        }
        if matches!(property, Property::Exported) {
            self.names.namespaces[namespace.index()].exports.insert(key, 0);
            return None;
        }
        let id = self.define(namespace, key, place);
        let predicate = self.predicate(id);
        match property {
            Property::Generated(modes, effect) => {
                predicate.generated = Some(effect);
                predicate.declarations.push(ModeDeclaration::unwritten(ModeSource::Declared, modes))
            }
            Property::Multifile => predicate.multifile = true,
            _ => predicate.dynamic = true,
        }
        None
    }

    /// Attaches modes or meta-arguments to the predicate that they describe, if there is one.
    fn describe(&mut self, namespace: NamespaceId, key: Key, place: Place, mut property: Property) {
        let defined = &self.names.get(namespace).defined;
        let is_grammar =
            |id: &&PredId| self.catalog.predicates[id.index()].kind == PredicateKind::Grammar;
        let id = if let Some(&id) = defined.get(&key) {
            id
        } else if let (Some(&id), Property::Mode(declaration)) =
            (defined.get(&(key.0, key.1 + 2)).filter(is_grammar), &mut property)
        {
            // The `//` is often left out.
            declaration.add_grammar_lists();
            id
        } else if self.is_foreign(namespace, key) {
            self.define(namespace, key, place)
        } else {
            return;
        };
        match property {
            Property::Meta(args) => self.predicate(id).meta = Some(args),
            Property::Mode(declaration) => self.predicate(id).declarations.push(declaration),
            Property::Transparent => self.predicate(id).transparent = true,
            _ => {}
        }
    }

    /// Whether a module exports a name that nothing defines: it is written in another language.
    fn is_foreign(&self, namespace: NamespaceId, key: Key) -> bool {
        self.names.get(namespace).exports.contains_key(&key)
            && self.names.visible(namespace, key).is_none()
            && BuiltinId::find(key.0, key.1).is_none()
    }

    fn finish(mut self) -> Catalog {
        for index in 0..self.names.namespaces.len() {
            let id = NamespaceId::new(index);
            let (is_user, namespace) = (self.names.is_user(id), &self.names.namespaces[index]);
            if is_user {
                namespace.defined.iter().for_each(|(&key, &predicate)| {
                    self.names.unqualified.entry(key).or_default().push(predicate)
                });
            }
            for &key in namespace.exports.keys() {
                self.names.exporters.entry(key).or_default().push(id);
                if let Some(Callee::Defined(predicate)) = self.names.visible(id, key) {
                    self.catalog.predicates[predicate.index()].exported = true;
                }
            }
            // A test's name is given, and its options speak of what its body binds.
            for arity in (1..=2).filter(|_| namespace.parent.is_some()) {
                if let Some(test) = namespace.defined.get(&(Symbol::new("test"), arity)) {
                    let modes = [ArgMode::In, ArgMode::Out].into_iter().take(arity as usize);
                    self.catalog.predicates[test.index()]
                        .declarations
                        .push(ModeDeclaration::unwritten(ModeSource::Inferred, modes));
                }
            }
        }
        for predicate in &mut self.catalog.predicates {
            predicate.declarations.sort_by_key(|declaration| declaration.source);
        }
        self.catalog
    }
}
