//! Namespaces, and what a name means in each.

use std::collections::VecDeque;
use std::ops::Range;
use std::path::Path;

use hashbrown::HashMap;
use hornflow_syntax::{Symbol, Term};
use smallvec::SmallVec;

use super::declaration::Indicator;
use super::nearest::{Nearest, Question};
use super::reexports::Reexports;
use crate::builtins::{Availability, BuiltinId};
use crate::model::definition::Callee;
use crate::model::origin::{FileId, id};
use crate::model::predicate::PredId;
use crate::source::project::{LoadKind, Project};

id! {
    /// A module, a test unit, or a group of files without a module that share their predicates.
    NamespaceId
}

/// A name and an arity.
pub(super) type Key = (Symbol, u32);

/// Imports may chain through this many modules. A cycle ends here too.
const LONGEST_CHAIN: usize = 64;

/// Where an imported or exported name leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Link {
    /// None if its source is not among the files.
    pub namespace: Option<NamespaceId>,
    pub name: Symbol,
    /// It is imported from `library(…)`, so the table of built-ins may know it.
    pub is_of_library: bool,
}

impl Link {
    pub fn to(namespace: NamespaceId, name: Symbol) -> Link {
        Link { namespace: Some(namespace), name, is_of_library: false }
    }
}

#[derive(Debug)]
pub(super) struct Namespace {
    pub name: Symbol,
    pub file: Option<FileId>,
    /// What `user` means here: the files that load this one.
    pub user: NamespaceId,
    /// The namespace around a test unit.
    pub parent: Option<NamespaceId>,
    /// The modules that it inherits from before `user`, and after it.
    pub bases: [Vec<NamespaceId>; 2],
    pub defined: HashMap<Key, PredId>,
    pub imports: HashMap<Key, Link>,
    /// With the number of reexports since each was listed.
    pub exports: HashMap<Key, u8>,
    libraries: Vec<Library>,
}

/// An import of a standard library whose source is not among the files.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Library {
    name: Symbol,
    /// What an `except` list leaves out. None for an import list, whose names are in `imports`.
    except: Option<Vec<Key>>,
    reexported: bool,
}

impl Library {
    fn new(name: Symbol, imports: Option<Term<'_>>, reexported: bool) -> Library {
        let key = |item: Term<'_>| {
            let indicator = Indicator::of(if item.is("as", 2) { item.arg(0) } else { item })?;
            Some((indicator.name, indicator.arity))
        };
        let except = match imports {
            Some(list) if list.is("except", 1) => {
                Some(list.arg(0).elements().filter_map(key).collect())
            }
            Some(list) if !list.is("all", 0) => None,
            _ => Some(Vec::new()),
        };
        let name = name.as_str().strip_prefix("clp/").map_or(name, Symbol::new);
        Library { name, except, reexported }
    }

    fn row(&self, (name, arity): Key) -> Option<Callee> {
        BuiltinId::find_in(self.name, name, arity).map(Callee::Builtin)
    }
}

/// Consecutive items of a file that are read in one namespace.
#[derive(Clone, Debug)]
pub struct Region {
    pub file: FileId,
    pub items: Range<u32>,
    pub namespace: NamespaceId,
}

/// How names resolve in a program's Prolog and `.mlp` files.
#[derive(Debug)]
pub struct Names {
    pub(super) namespaces: Vec<Namespace>,
    pub(super) regions: Vec<Region>,
    /// The definitions outside any module.
    pub(super) unqualified: HashMap<Key, SmallVec<[PredId; 1]>>,
    /// The modules that export each name, for calls that do not import it.
    pub(super) exporters: HashMap<Key, SmallVec<[NamespaceId; 1]>>,
    /// The names that `as` gives to each name, directly or not.
    pub(super) aliases: HashMap<Symbol, Vec<Symbol>>,
    pub(super) reexports: Reexports,
    /// For `x.plt`, the namespace of `x.pl`.
    pub(super) tested: HashMap<FileId, NamespaceId>,
    modules: HashMap<Symbol, SmallVec<[NamespaceId; 1]>>,
    nearest: Nearest,
    of_file: Vec<Option<NamespaceId>>,
    user: Symbol,
}

/// The `user` of modules that no plain file loads.
const SHARED_USER: NamespaceId = NamespaceId(0);

impl Names {
    pub(super) fn new(files: usize) -> Names {
        let mut names = Names {
            namespaces: Vec::new(),
            regions: Vec::new(),
            unqualified: HashMap::new(),
            exporters: HashMap::new(),
            aliases: HashMap::new(),
            reexports: Reexports::default(),
            tested: HashMap::new(),
            modules: HashMap::new(),
            nearest: Nearest::default(),
            of_file: vec![None; files],
            user: Symbol::new("user"),
        };
        names.add(names.user, None, None);
        names
    }

    pub(super) fn add(
        &mut self,
        name: Symbol,
        file: Option<FileId>,
        parent: Option<NamespaceId>,
    ) -> NamespaceId {
        let id = NamespaceId::new(self.namespaces.len());
        let user = if name == self.user {
            id
        } else {
            parent.map_or(SHARED_USER, |parent| self.get(parent).user)
        };
        let (bases, defined, imports, exports, libraries) = Default::default();
        self.namespaces.push(Namespace {
            name,
            file,
            user,
            parent,
            bases,
            defined,
            imports,
            exports,
            libraries,
        });
        if name != self.user {
            self.modules.entry(name).or_default().push(id);
        }
        id
    }

    pub(super) fn add_for_file(&mut self, file: FileId, module: Option<Symbol>) -> NamespaceId {
        let id = self.add(module.unwrap_or(self.user), Some(file), None);
        self.set_file(file, id);
        id
    }

    pub(super) fn set_file(&mut self, file: FileId, namespace: NamespaceId) {
        self.of_file[file.index()] = Some(namespace);
    }

    /// Gives each module the nearest plain file that loads it as its `user`.
    pub(super) fn find_users(&mut self, project: &Project) {
        let in_user = |file: &FileId| self.of_file(*file).is_some_and(|id| self.is_user(id));
        let mut queue: VecDeque<FileId> =
            (0..project.files.len()).map(FileId::new).filter(in_user).collect();
        let mut seen = vec![false; project.files.len()];
        while let Some(file) = queue.pop_front() {
            let Some(user) = self.of_file(file).map(|id| self.get(id).user) else { continue };
            for target in project.file(file).followed_loads().filter_map(|load| load.target) {
                let Some(id) = self.of_file(target) else { continue };
                if !self.is_user(id) && !std::mem::replace(&mut seen[target.index()], true) {
                    self.namespaces[id.index()].user = user;
                    queue.push_back(target);
                }
            }
        }
    }

    /// Notes the libraries without source that each namespace imports, itself or by a reexport.
    pub(super) fn find_libraries(&mut self, project: &Project) {
        let mut importers = vec![Vec::new(); self.namespaces.len()];
        for (file, id) in
            project.files.iter().zip(&self.of_file).filter_map(|(file, id)| Some((file, (*id)?)))
        {
            for load in file.followed_loads().filter(|load| load.kind != LoadKind::Include) {
                let (imports, reexported) = (
                    load.imports.map(|term| file.terms.get(term)),
                    load.kind == LoadKind::Reexport,
                );
                match (load.target.and_then(|target| self.of_file[target.index()]), load.library) {
                    (Some(source), _) if imports.is_none() => {
                        importers[source.index()].push((id, reexported))
                    }
                    (None, Some(name)) => self.namespaces[id.index()]
                        .libraries
                        .push(Library::new(name, imports, reexported)),
                    _ => {}
                }
            }
        }
        let mut pending: VecDeque<_> = (0..self.namespaces.len()).map(NamespaceId::new).collect();
        while let Some(source) = pending.pop_front() {
            for &(into, reexported) in &importers[source.index()] {
                let offered =
                    self.get(source).libraries.iter().filter(|library| library.reexported);
                let offered = offered.map(|library| Library { reexported, ..library.clone() });
                let new: Vec<_> =
                    offered.filter(|library| !self.get(into).libraries.contains(library)).collect();
                pending.extend((reexported && !new.is_empty()).then_some(into));
                self.namespaces[into.index()].libraries.extend(new);
            }
        }
    }

    pub(super) fn get(&self, id: NamespaceId) -> &Namespace {
        &self.namespaces[id.index()]
    }

    pub(super) fn is_user(&self, id: NamespaceId) -> bool {
        self.get(id).name == self.user
    }

    pub(crate) fn is_test_unit(&self, id: NamespaceId) -> bool {
        self.get(id).parent.is_some()
    }

    /// The namespace that a file opens in. A Mercury file has none.
    pub fn of_file(&self, file: FileId) -> Option<NamespaceId> {
        self.of_file[file.index()]
    }

    /// The namespaces of all items, by file. Text that several modules include is listed for each.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The file that opens it. A module that only qualifiers name has none.
    pub fn file(&self, id: NamespaceId) -> Option<FileId> {
        self.get(id).file
    }

    /// Each namespace with the predicates that it defines, in no order.
    pub fn definitions(
        &self,
    ) -> impl ExactSizeIterator<Item = (NamespaceId, impl Iterator<Item = PredId>)> {
        self.namespaces.iter().enumerate().map(|(index, namespace)| {
            (NamespaceId::new(index), namespace.defined.values().copied())
        })
    }

    /// The predicates that a module exports or reexports, with their names there, in no order.
    pub fn exported(&self, id: NamespaceId) -> impl Iterator<Item = (Symbol, PredId)> {
        let modules = [id].into_iter().chain(self.reexports.of(id));
        let keys = modules.flat_map(|module| self.get(module).exports.keys());
        keys.filter_map(move |&key| Some((key.0, self.visible(id, key)?.defined()?)))
    }

    /// The module's name.
    pub fn name(&self, id: NamespaceId) -> Symbol {
        self.get(id).name
    }

    /// What the qualifier `name` means in `from`. Of several modules of that name, the one that it
    /// loads is meant, or else the one whose file is nearest.
    pub fn module(
        &self,
        project: &Project,
        from: NamespaceId,
        name: Symbol,
    ) -> Option<NamespaceId> {
        if name == self.user {
            Some(self.get(from).user)
        } else if name == self.get(from).name {
            Some(from)
        } else {
            let all = self.modules.get(&name)?;
            let loads = self
                .get(from)
                .file
                .filter(|_| all.len() > 1)
                .into_iter()
                .flat_map(|it| project.file(it).followed_loads());
            let mut loaded = loads.filter_map(|load| self.of_file(load.target?));
            if let Some(id) = loaded.find(|&id| self.get(id).name == name) {
                return Some(id);
            }
            self.nearest(
                project,
                from,
                Question::Named(name, all.len()),
                all.iter().copied(),
                |_| true,
            )
        }
    }

    fn nearest(
        &self,
        project: &Project,
        from: NamespaceId,
        question: Question,
        mut among: impl ExactSizeIterator<Item = NamespaceId>,
        is_candidate: impl Fn(&NamespaceId) -> bool,
    ) -> Option<NamespaceId> {
        if among.len() == 1 {
            return among.find(is_candidate);
        }
        let path = |id| self.get(id).file.map_or(Path::new(""), |file| &project.file(file).path);
        self.nearest.choose(
            question,
            path(from),
            among.filter(is_candidate).map(|id| (id, path(id))),
        )
    }

    /// The `user` module of a namespace: the files that load it.
    pub fn user_of(&self, id: NamespaceId) -> NamespaceId {
        self.get(id).user
    }

    /// The namespace into which plunit loads a `.plt` file.
    pub fn tested_by(&self, file: FileId) -> Option<NamespaceId> {
        self.tested.get(&file).copied()
    }

    /// The other names under which predicates of this name are imported or reexported.
    pub fn aliases(&self, name: Symbol) -> impl Iterator<Item = Symbol> {
        self.aliases.get(&name).into_iter().flatten().copied()
    }

    /// The predicate that a namespace itself defines or declares.
    pub fn defined(&self, id: NamespaceId, name: Symbol, arity: u32) -> Option<PredId> {
        self.get(id).defined.get(&(name, arity)).copied()
    }

    /// The namespaces whose predicates `from` calls without importing them, short of `user`: itself,
    /// the one around a test unit, and those of `set_module(base(…))` and `add_import_module/3`.
    pub fn seen_from(&self, from: NamespaceId) -> SmallVec<[NamespaceId; 2]> {
        self.lineage(from).into_iter().map(|(id, _)| id).collect()
    }

    /// As [`Names::seen_from`], in the order of search, with whether each comes after `user`.
    fn lineage(&self, from: NamespaceId) -> SmallVec<[(NamespaceId, bool); 2]> {
        let mut seen = SmallVec::<[_; 2]>::new();
        let mut pending = SmallVec::<[_; 2]>::from_slice(&[(from, false)]);
        while let Some((id, is_late)) = pending.pop().filter(|_| seen.len() < LONGEST_CHAIN) {
            if seen.iter().all(|&(other, _)| other != id) {
                seen.push((id, is_late));
                let Namespace { parent, bases: [early, late], .. } = self.get(id);
                pending.extend(late.iter().rev().map(|&base| (base, true)));
                pending.extend(parent.iter().chain(early).map(|&base| (base, is_late)));
            }
        }
        seen
    }

    /// What a name means that `from` defines, imports or inherits itself, whatever else is loaded.
    pub fn bound(&self, from: NamespaceId, name: Symbol, arity: u32) -> Option<Callee> {
        let key = (name, arity);
        let own = |id| self.visible(id, key).or_else(|| self.imported_whole(id, key));
        let namespace = self.get(from);
        if namespace.parent.is_none() && namespace.bases.iter().all(Vec::is_empty) {
            return own(from);
        }
        let is_found_earlier = || {
            own(namespace.user).is_some()
                || BuiltinId::find(name, arity)
                    .is_some_and(|id| id.availability() == Availability::System)
        };
        let mut lineage = self.lineage(from).into_iter();
        lineage.find_map(|(id, is_late)| own(id).filter(|_| !(is_late && is_found_earlier())))
    }

    /// What a call means that is not [bound](Names::bound) in `from`, or in a module of which nothing
    /// is known: a built-in, a predicate of `user`, or one that is loaded on demand.
    pub(crate) fn inherited(
        &self,
        project: &Project,
        from: Option<NamespaceId>,
        name: Symbol,
        arity: u32,
    ) -> Callee {
        let key = (name, arity);
        let builtin = BuiltinId::find(name, arity);
        let autoloads = match builtin.map(|id| (id, id.availability())) {
            Some((id, Availability::System)) => return Callee::Builtin(id),
            Some((id, Availability::Autoloaded)) => id.get().library,
            _ => None,
        };
        let from = from.unwrap_or(SHARED_USER);
        let user = self.get(from).user;
        let only = || {
            self.unqualified
                .get(&key)
                .filter(|found| found.len() == 1)
                .map(|found| Callee::Defined(found[0]))
        };
        self.visible(user, key)
            .or_else(|| if self.is_user(from) || autoloads.is_none() { only() } else { None })
            .or_else(|| self.autoloaded(project, from, key, autoloads))
            .or_else(|| self.imported_whole(user, key))
            .or(builtin.map(Callee::Builtin))
            .unwrap_or(Callee::Unknown(name))
    }

    /// The row of a library without source that the namespace imports with no import list.
    fn imported_whole(&self, id: NamespaceId, key: Key) -> Option<Callee> {
        let takes = |library: &&Library| {
            library.except.as_ref().is_some_and(|except| !except.contains(&key))
        };
        self.get(id).libraries.iter().filter(takes).find_map(|library| library.row(key))
    }

    /// What a name means that the namespace imports from something without source.
    fn without_source(&self, id: NamespaceId, key: Key) -> Callee {
        let imported = self.get(id).libraries.iter().find_map(|library| library.row(key));
        imported
            .or_else(|| BuiltinId::find(key.0, key.1).map(Callee::Builtin))
            .unwrap_or(Callee::Unknown(key.0))
    }

    /// The definition in a namespace, or behind its imports.
    pub(super) fn visible(&self, mut id: NamespaceId, mut key: Key) -> Option<Callee> {
        let written = key;
        for _ in 0..LONGEST_CHAIN {
            let namespace = self.get(id);
            if let Some(&predicate) = namespace.defined.get(&key) {
                return Some(Callee::Defined(predicate));
            }
            let far = || Some(Link::to(self.reexports.origin(id, key)?, key.0));
            let Some(link) = namespace.imports.get(&key).copied().or_else(far) else { break };
            key.0 = link.name;
            match link.namespace {
                Some(next) => id = next,
                None if link.is_of_library => return Some(self.without_source(id, key)),
                None => return Some(Callee::Unknown(key.0)),
            }
        }
        (key != written).then(|| self.without_source(id, key))
    }

    /// A definition that some module exports. A name that SWI-Prolog autoloads only goes to the
    /// source of its own library.
    fn autoloaded(
        &self,
        project: &Project,
        from: NamespaceId,
        key: Key,
        library: Option<Symbol>,
    ) -> Option<Callee> {
        let is_library = |id: NamespaceId, library: Symbol| {
            self.get(id).file.is_some_and(|file| project.file(file).may_be_library(library))
        };
        let exporters = self.exporters.get(&key)?.iter().copied();
        let fits = |&id: &NamespaceId| library.is_none_or(|library| is_library(id, library));
        let question = Question::Exporting(key.0, key.1);
        let exporter = self.nearest(project, from, question, exporters, fits)?;
        self.visible(exporter, key)
    }
}
