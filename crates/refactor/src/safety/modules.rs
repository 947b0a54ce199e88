//! The namespaces of a program: their predicates, and which of them load each other.

use std::sync::OnceLock;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, FileId, Lists, Place, PredId, Predicate};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Clauses, Module, Namesakes, Reference, ReferenceKind, Site};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::Symbol;

use super::mentions::Mentions;
use super::programs::Programs;
use super::unreadable::UnreadableTexts;

pub(super) struct Modules<'p> {
    pub program: &'p Program,
    pub namesakes: &'p Namesakes,
    /// The predicates that each namespace defines, in text order.
    pub members: Vec<Vec<PredId>>,
    /// Each namespace itself, those that it loads and those that load it, sorted.
    pub neighbours: Vec<Vec<NamespaceId>>,
    /// Those that load each namespace.
    pub loaders: Vec<Vec<NamespaceId>>,
    /// The files with each stem.
    pub by_stem: HashMap<Symbol, Vec<FileId>>,
    homes: Vec<Option<NamespaceId>>,
    programs: OnceLock<Programs>,
    mentions: OnceLock<Mentions<'p>>,
    unreadable: OnceLock<UnreadableTexts<'p>>,
    goals: OnceLock<Lists<&'p Reference>>,
}

impl<'p> Modules<'p> {
    pub fn new(program: &'p Program) -> Modules<'p> {
        let mut members: Vec<Vec<_>> =
            program.names.definitions().map(|(_, ids)| ids.collect()).collect();
        members.iter_mut().for_each(|ids| ids.sort_unstable());
        let mut homes = vec![None; program.predicates.len()];
        for (index, ids) in members.iter().enumerate() {
            ids.iter().for_each(|id| homes[id.index()] = Some(NamespaceId::new(index)));
        }
        let mut modules = Modules {
            homes,
            programs: OnceLock::new(),
            mentions: OnceLock::new(),
            unreadable: OnceLock::new(),
            goals: OnceLock::new(),
            program,
            namesakes: &program.refs().namesakes,
            neighbours: (0..members.len()).map(|index| vec![NamespaceId::new(index)]).collect(),
            loaders: vec![Vec::new(); members.len()],
            members,
            by_stem: HashMap::new(),
        };
        modules.link();
        modules
    }

    /// The namespace that defines a predicate.
    pub fn home(&self, id: PredId) -> Option<NamespaceId> {
        self.homes[id.index()]
    }

    pub fn mentions(&self) -> &Mentions<'p> {
        self.mentions.get_or_init(|| Mentions::new(self))
    }

    pub fn unreadable(&self) -> &UnreadableTexts<'p> {
        self.unreadable.get_or_init(|| UnreadableTexts::new(self))
    }

    /// The calls, closures and stored terms in the clauses of a predicate.
    pub fn goals_in(&self, id: PredId) -> &[&'p Reference] {
        let by_caller = self.goals.get_or_init(|| {
            let all = self.program.refs().all();
            let goals = all.filter(|it| it.kind.is_called() || it.kind == ReferenceKind::Stored);
            let goals = goals.filter_map(|it| Some((it.caller?.0, it)));
            Lists::grouped(self.program.predicates.len(), goals)
        });
        by_caller.get(id.0)
    }

    /// The uses of all predicates that go by a name and an arity, whether or not they are defined.
    pub fn sites_named(&self, clauses: &Clauses<'p>, name: Symbol, arity: u32) -> Vec<Site<'p>> {
        let defined = self.namesakes.of(name, arity).iter().map(|&id| Callee::Defined(id));
        let callees = defined
            .chain(BuiltinId::namesakes(name, arity).map(Callee::Builtin))
            .chain([Callee::Unknown(name)]);
        callees.flat_map(|callee| clauses.sites_of(callee, arity)).collect()
    }

    /// Whether some file loads or calls both, however indirectly.
    pub fn run_together(&self, one: NamespaceId, other: NamespaceId) -> bool {
        one == other || self.programs.get_or_init(|| Programs::new(self)).together(one, other)
    }

    /// The same for a predicate and a namespace. One that has no home may run with any.
    pub fn runs_with(&self, id: PredId, namespace: NamespaceId) -> bool {
        self.home(id).is_none_or(|home| self.run_together(home, namespace))
    }

    /// Whether a predicate is defined in a namespace's `user`, or in a file that it loads.
    pub fn sees(&self, namespace: NamespaceId, id: PredId) -> bool {
        self.home(id).is_some_and(|home| {
            home == self.program.names.user_of(namespace)
                || self.loaders[home.index()].contains(&namespace)
        })
    }

    /// The Prolog and `.mlp` predicates.
    pub fn predicates(&self) -> impl Iterator<Item = (PredId, &'p Predicate)> + use<'p> {
        let all = self.program.predicates.iter().enumerate();
        let all = all.map(|(index, predicate)| (PredId::new(index), predicate));
        all.filter(|(_, predicate)| predicate.language != Language::Mercury)
    }

    /// The Prolog and `.mlp` files, each with the namespace that it opens in.
    pub fn files(&self) -> impl Iterator<Item = (FileId, &'p SourceFile, NamespaceId)> + use<'p> {
        let program = self.program;
        let ids = (0..program.project.files.len()).map(FileId::new);
        ids.filter_map(|id| Some((id, program.project.file(id), program.names.of_file(id)?)))
    }

    fn link(&mut self) {
        let names = &self.program.names;
        let mut links = Vec::new();

        for (id, file, namespace) in self.files() {
            let targets = file.loads.iter().filter_map(|load| names.of_file(load.target?));
            links.extend(targets.map(|target| (namespace, target)));
            self.by_stem.entry(stem(&file.path.to_string_lossy())).or_default().push(id);
            links.extend(names.tested_by(id).map(|tested| (namespace, tested)));
        }
        // A test unit sees all that the file around it sees.
        for region in names.regions() {
            let Some(around) = names.of_file(region.file).filter(|&id| id != region.namespace)
            else {
                continue;
            };
            let loads = self.program.project.file(region.file).loads.iter();
            let seen = loads.filter_map(|load| names.of_file(load.target?));
            let seen = seen.chain([around]).chain(names.tested_by(region.file));
            links.extend(seen.map(|target| (region.namespace, target)));
        }
        links.sort_unstable();
        links.dedup();
        for (loader, loaded) in links.into_iter().filter(|(one, other)| one != other) {
            self.neighbours[loader.index()].push(loaded);
            self.neighbours[loaded.index()].push(loader);
            self.loaders[loaded.index()].push(loader);
        }
        self.neighbours.iter_mut().for_each(|list| list.sort_unstable());
    }

    /// What a module defines. Of one that is not known, that is taken to be what `home` does.
    pub fn members_of(&self, module: Module, home: NamespaceId) -> &[PredId] {
        match module {
            Module::Outside => &[],
            _ => &self.members[module.known().unwrap_or(home).index()],
        }
    }

    /// What a goal in a module can call without naming another, sorted. Where the module is not
    /// known, that is what `home` defines and all that is public.
    pub fn callable_from(&self, module: Module, home: NamespaceId) -> Vec<PredId> {
        let around = module.known().unwrap_or(home);
        let mut found = self.members_of(module, home).to_vec();
        let is_public = |&id: &PredId| self.program.predicate(id).is_public();
        if module == Module::Any {
            found.extend(self.predicates().map(|(id, _)| id).filter(is_public));
        } else {
            let user = self.program.names.user_of(around);
            let visible =
                self.neighbours[around.index()].iter().chain(&self.neighbours[user.index()]);
            found.extend(
                visible.flat_map(|it| &self.members[it.index()]).copied().filter(is_public),
            );
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The modules that the callers of the clause around a place hand to it: by name, or as their
    /// own if it is transparent or has meta-arguments.
    pub fn named_by_callers(&self, place: Place) -> Vec<NamespaceId> {
        let (program, file) = (self.program, self.program.project.file(place.file));
        let span =
            file.items.get(file.item_at(place.span.start())).map_or(place.span, |it| it.span);
        let mut inside = program.refs().inside(Place { span, ..place }).iter();
        let head = inside.find(|it| it.kind == ReferenceKind::Head);
        let Some(owner) = head.and_then(|it| it.callee.defined()) else { return Vec::new() };
        let takes_own =
            program.predicate(owner).transparent || program.predicate(owner).meta.is_some();
        let mut found = Vec::new();
        for call in program.refs().to(owner).filter(|it| it.kind.is_called()) {
            let Some(from) = call.unit.map(|it| it.namespace) else { continue };
            let terms = &program.project.file(call.place.file).terms;
            let named = call
                .arguments()
                .iter()
                .map(|&it| program.resolver().qualifier(from, terms.get(it)));
            found.extend(named.filter_map(Module::known).chain(takes_own.then_some(from)));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    /// Whether a predicate is in a module whose source is not here, such as `prolog` or `error`.
    pub fn extends_library(&self, id: PredId) -> bool {
        let (names, predicate) = (&self.program.names, self.program.predicate(id));
        let home = names.of_file(predicate.place.file).filter(|_| !predicate.is_in_user());
        let module = home.map(|home| self.program.resolver().module(home, predicate.module));
        module.is_some_and(|module| module.known().is_none_or(|it| names.file(it).is_none()))
    }

    pub fn is_called_by_library(&self, id: PredId) -> bool {
        self.program.resolver().hook(id).is_some() || self.extends_library(id)
    }

    /// Whether an expansion applies outside its own module.
    pub fn is_global(&self, hook: PredId) -> bool {
        matches!(self.program.predicate(hook).module.as_str(), "user" | "system")
    }

    /// The namespaces that ask for the expansion by a clause of `hook` that stands in `home`, sorted.
    pub fn expanded_by(&self, hook: PredId, home: NamespaceId) -> Vec<NamespaceId> {
        let names = &self.program.names;
        let mut scope = match self.is_global(hook) {
            true if names.user_of(home) == home => (0..self.members.len())
                .map(NamespaceId::new)
                .filter(|&it| names.user_of(it) == home)
                .collect(),
            true => self.loaders[home.index()].clone(),
            false => Vec::new(),
        };
        let units =
            self.loaders[home.index()].iter().filter(|&&it| names.file(it) == names.file(home));
        scope.extend(units.chain([&home]));
        scope.sort_unstable();
        scope
    }

    pub fn is_module(&self, file: FileId) -> bool {
        let names = &self.program.names;
        names
            .of_file(file)
            .is_some_and(|id| names.file(id) == Some(file) && names.user_of(id) != id)
    }

    /// The files whose paths end with `name`, to which loading may add an extension.
    pub fn files_named(&self, name: &str, is_loaded: bool) -> Vec<FileId> {
        let name = std::path::Path::new(name.trim_start_matches("./"));
        let fits = |&id: &FileId| {
            let path = &self.program.project.file(id).path;
            path.file_name() == name.file_name()
                || (is_loaded && path.file_stem() == name.file_name())
        };
        self.by_stem
            .get(&stem(&name.to_string_lossy()))
            .into_iter()
            .flatten()
            .copied()
            .filter(fits)
            .collect()
    }

    /// The predicates that `name` could call in `module` with an arity that `fits`.
    pub fn reachable(
        &self,
        module: Module,
        name: Symbol,
        fits: impl Fn(u32) -> bool,
    ) -> Vec<PredId> {
        let mut found = Vec::new();
        for (arity, all) in self.namesakes.named(name).filter(|&(arity, _)| fits(arity)) {
            let file = module
                .known()
                .and_then(|id| self.program.names.file(id))
                .unwrap_or(FileId(u32::MAX));
            match module.known().map(|_| self.program.resolver().callee(file, module, name, arity))
            {
                Some(Callee::Defined(id)) => found.push(id),
                _ => found.extend(all.iter().filter(|&&id| {
                    module == Module::Any || self.program.predicate(id).is_public()
                })),
            }
        }
        found
    }
}

/// A file's name without its folders and extension.
pub(super) fn stem(path: &str) -> Symbol {
    Symbol::new(
        std::path::Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path),
    )
}
