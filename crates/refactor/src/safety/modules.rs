//! The namespaces of a program: their predicates, and which of them load each other.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Callee, FileId, PredId, Predicate};
use hornflow_ir::internal::prolog::{ClauseForm, NamespaceId, WrittenClause};
use hornflow_ir::internal::refs::{Module, Namesakes, Unit};
use hornflow_ir::internal::source::{Item, SourceFile};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, Term, TermKind};

pub(super) struct Modules<'p> {
    pub program: &'p Program,
    /// In text order for each namespace.
    pub units: Vec<Unit>,
    pub namesakes: &'p Namesakes,
    /// The predicates that each namespace defines, in text order.
    pub members: Vec<Vec<PredId>>,
    /// Each namespace itself, those that it loads and those that load it, sorted.
    pub neighbours: Vec<Vec<NamespaceId>>,
    /// Those that load each namespace.
    pub loaders: Vec<Vec<NamespaceId>>,
    /// The files with each stem.
    pub by_stem: HashMap<Symbol, Vec<FileId>>,
    /// The names of the functions on dicts that the program defines.
    pub functions: HashSet<Symbol>,
}

impl<'p> Modules<'p> {
    pub fn new(program: &'p Program) -> Modules<'p> {
        let mut members: Vec<Vec<_>> =
            program.names.definitions().map(|(_, ids)| ids.collect()).collect();
        members.iter_mut().for_each(|ids| ids.sort_unstable());
        let mut modules = Modules {
            program,
            units: program
                .names
                .regions()
                .iter()
                .flat_map(|it| program.resolver().units(it))
                .collect(),
            namesakes: &program.refs().namesakes,
            neighbours: (0..members.len()).map(|index| vec![NamespaceId::new(index)]).collect(),
            loaders: vec![Vec::new(); members.len()],
            members,
            by_stem: HashMap::new(),

            functions: HashSet::new(),
        };
        let rules = modules.units.iter().map(|&unit| modules.rule(unit));
        let functions = rules.filter(|rule| matches!(rule.form, ClauseForm::DictFunction { .. }));
        modules.functions = functions.map(|rule| rule.head.name()).collect();
        modules.link();
        modules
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

    pub fn source(&self, unit: Unit) -> (&'p SourceFile, &'p Item) {
        let file = self.program.project.file(unit.file);
        (file, &file.items[unit.item as usize])
    }

    /// The parts of a unit that is a clause.
    pub fn rule(&self, unit: Unit) -> WrittenClause<'p> {
        let (file, item) = self.source(unit);
        WrittenClause::of(file.term(item), file.language)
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

    /// The predicates that `name` could call in `module` with `least` arguments or more.
    pub fn reachable(&self, module: Module, name: Symbol, least: u32) -> Vec<PredId> {
        let mut found = Vec::new();
        for (arity, all) in self.namesakes.named(name).filter(|&(arity, _)| arity >= least) {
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

/// The stem of the file that a specification such as `dir/name` or `alias(name)` stands for.
pub(super) fn file_stem(mut spec: Term<'_>) -> Option<Symbol> {
    while spec.is("/", 2) || spec.arity() == 1 {
        spec = spec.arg(spec.arity() - 1);
    }
    matches!(spec.kind(), TermKind::Atom | TermKind::String).then(|| stem(spec.name().as_str()))
}
