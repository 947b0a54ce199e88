//! What is known of the program before any clause is walked.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Callee, FileId, PredId, Predicate};
use hornflow_ir::internal::prolog::{
    ClauseForm, Indicator, NamespaceId, WrittenClause, directive_goal, each_listed,
};
use hornflow_ir::internal::source::{Item, SourceFile};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, Term};
use smallvec::SmallVec;

/// A clause or directive, as one namespace reads it.
#[derive(Clone, Copy)]
pub(super) struct Unit {
    pub file: FileId,
    pub item: u32,
    pub namespace: NamespaceId,
    /// It stands between `begin_tests` and `end_tests`.
    pub in_tests: bool,
}

/// The predicates that go by one name and arity.
#[derive(Default)]
pub(super) struct Namesakes {
    pub all: Vec<PredId>,
    /// How many of them are exported or in `user`.
    pub public: usize,
    /// How many are in `user`, each among files that do not load the others.
    pub in_user: usize,
}

pub(super) struct Scene<'p> {
    pub program: &'p Program,
    /// In text order for each namespace.
    pub units: Vec<Unit>,
    /// By their own names, and by those that `as` gives them.
    by_name: HashMap<Symbol, SmallVec<[(u32, Namesakes); 1]>>,
    /// The predicates that each namespace defines, in text order.
    pub members: Vec<Vec<PredId>>,
    /// Each namespace itself, those that it loads and those that load it, sorted.
    pub neighbours: Vec<Vec<NamespaceId>>,
    /// Those that load each namespace.
    pub loaders: Vec<Vec<NamespaceId>>,
    /// The files with each stem.
    pub by_stem: HashMap<Symbol, Vec<FileId>>,
    /// For `x.plt`, the namespace of `x.pl`, into which plunit loads it.
    pub companions: HashMap<FileId, NamespaceId>,
    pub transparent: HashSet<PredId>,
    /// The names of the functions on dicts that the program defines.
    pub functions: HashSet<Symbol>,
    /// The arguments that `html_meta` qualifies with the caller's module.
    pub html_arguments: HashSet<(PredId, usize)>,
}

impl<'p> Scene<'p> {
    pub fn new(program: &'p Program) -> Scene<'p> {
        let mut members: Vec<Vec<_>> =
            program.names.definitions().map(|(_, ids)| ids.collect()).collect();
        members.iter_mut().for_each(|ids| ids.sort_unstable());
        let mut scene = Scene {
            program,
            units: Vec::new(),
            by_name: HashMap::new(),
            neighbours: (0..members.len()).map(|index| vec![NamespaceId::new(index)]).collect(),
            loaders: vec![Vec::new(); members.len()],
            members,
            by_stem: HashMap::new(),
            companions: HashMap::new(),
            transparent: HashSet::new(),
            functions: HashSet::new(),
            html_arguments: HashSet::new(),
        };
        for (id, predicate) in scene.predicates() {
            scene.add_name(predicate.name, id);
        }
        let aliases = scene.add_units();
        scene.add_aliases(&aliases);
        scene.link();
        scene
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

    fn add_name(&mut self, name: Symbol, id: PredId) {
        let (arity, public) = (self.program.predicate(id).arity, self.is_public(id));
        let arities = self.by_name.entry(name).or_default();
        let index = arities.iter().position(|&(known, _)| known == arity).unwrap_or_else(|| {
            arities.push((arity, Namesakes::default()));
            arities.len() - 1
        });
        arities[index].1.all.push(id);
        arities[index].1.public += usize::from(public);
        arities[index].1.in_user +=
            usize::from(self.program.predicate(id).module.as_str() == "user");
    }

    /// Lists the units and reads the directives that bear on others. Returns each `Old as New`.
    fn add_units(&mut self) -> Vec<(Indicator, Symbol)> {
        let (program, mut aliases) = (self.program, Vec::new());
        for region in program.names.regions() {
            let (file, namespace) = (program.project.file(region.file), region.namespace);
            let mut in_tests = false;
            for item in region.items.clone() {
                self.units.push(Unit { file: region.file, item, namespace, in_tests });
                let term = file.term(&file.items[item as usize]);
                let Some(goal) = directive_goal(term) else {
                    let rule = WrittenClause::of(term, file.language);
                    self.functions.extend(
                        matches!(rule.form, ClauseForm::DictFunction { .. })
                            .then(|| rule.head.name()),
                    );
                    continue;
                };
                each_listed(goal, None, &mut |_, goal| match goal.functor().unwrap_or_default() {
                    ("begin_tests" | "end_tests", 1 | 2) => {
                        in_tests = goal.name().as_str() == "begin_tests"
                    }
                    ("module_transparent" | "html_meta", 1) => {
                        self.declare_context(namespace, goal)
                    }
                    _ => renamings(goal, &mut aliases),
                });
            }
        }
        aliases
    }

    fn declare_context(&mut self, namespace: NamespaceId, goal: Term<'_>) {
        each_listed(goal.arg(0), None, &mut |_, term| {
            let indicator = Indicator::of(term);
            let (name, arity) =
                indicator.map_or((term.name(), term.arity() as u32), |it| (it.name, it.arity));
            let Some(Callee::Defined(id)) = self.program.names.bound(namespace, name, arity) else {
                return;
            };
            if indicator.is_some() {
                self.transparent.insert(id);
            } else {
                let qualified =
                    |arg: Term<'_>| !matches!(arg.name().as_str(), "+" | "-" | "?" | "*" | "@");
                let args = term.args().enumerate().filter(|&(_, arg)| qualified(arg));
                self.html_arguments.extend(args.map(|(index, _)| (id, index)));
            }
        });
    }

    fn add_aliases(&mut self, aliases: &[(Indicator, Symbol)]) {
        let mut renamed: HashMap<(Symbol, u32), HashSet<Symbol>> = HashMap::new();
        for &(old, new) in aliases {
            renamed.entry((old.name, old.arity)).or_default().insert(new);
        }
        for (id, predicate) in self.predicates() {
            let (mut names, mut next) = (SmallVec::<[Symbol; 4]>::from_slice(&[predicate.name]), 0);
            while let Some(&name) = names.get(next) {
                for &new in renamed.get(&(name, predicate.arity)).into_iter().flatten() {
                    if !names.contains(&new) {
                        names.push(new);
                        self.add_name(new, id);
                    }
                }
                next += 1;
            }
        }
    }

    fn link(&mut self) {
        let names = &self.program.names;
        let mut links = Vec::new();
        let mut sources = HashMap::new();
        for (id, file, namespace) in self.files() {
            let targets = file.loads.iter().filter_map(|load| names.of_file(load.target?));
            links.extend(targets.map(|target| (namespace, target)));
            self.by_stem.entry(stem(&file.path.to_string_lossy())).or_default().push(id);
            sources.insert(&*file.path, namespace);
        }
        for (id, file, namespace) in self.files() {
            let is_tests = file.path.extension().is_some_and(|extension| extension == "plt");
            if let Some(&tested) =
                is_tests.then(|| sources.get(&*file.path.with_extension("pl"))).flatten()
            {
                self.companions.insert(id, tested);
                links.push((namespace, tested));
            }
        }
        // A test unit sees all that the file around it sees.
        for region in names.regions() {
            let Some(around) = names.of_file(region.file).filter(|&id| id != region.namespace)
            else {
                continue;
            };
            let loads = self.program.project.file(region.file).loads.iter();
            let seen = loads.filter_map(|load| names.of_file(load.target?));
            let seen = seen.chain([around]).chain(self.companions.get(&region.file).copied());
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

    /// Whether other modules can call it without naming its module.
    pub fn is_public(&self, id: PredId) -> bool {
        let predicate = self.program.predicate(id);
        predicate.exported || predicate.module.as_str() == "user"
    }

    /// The predicates that go by a name, for each arity.
    pub fn named(&self, name: Symbol) -> &[(u32, Namesakes)] {
        self.by_name.get(&name).map_or(&[], |arities| arities)
    }

    pub fn names(&self) -> impl Iterator<Item = (Symbol, PredId)> {
        self.by_name.iter().flat_map(|(&name, arities)| {
            arities
                .iter()
                .flat_map(move |(_, namesakes)| namesakes.all.iter().map(move |&id| (name, id)))
        })
    }

    pub fn namesakes(&self, name: Symbol, arity: u32) -> Option<&Namesakes> {
        self.named(name).iter().find(|(known, _)| *known == arity).map(|(_, namesakes)| namesakes)
    }
}

/// A file's name without its folders and extension.
pub(super) fn stem(path: &str) -> Symbol {
    Symbol::new(
        std::path::Path::new(path).file_stem().and_then(|stem| stem.to_str()).unwrap_or(path),
    )
}

fn renamings(mut term: Term<'_>, found: &mut Vec<(Indicator, Symbol)>) {
    while let Some(last) = term.args().next_back() {
        if term.is("as", 2) {
            found.extend(Indicator::of(term.arg(0)).map(|old| (old, last.name())));
        }
        term.args().take(term.arity() - 1).for_each(|arg| renamings(arg, found));
        term = last;
    }
}
