//! Decides which files share a namespace.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term, TermKind};

use super::names::{Names, NamespaceId};
use super::rule::{directive_goal, unit_after};
use crate::model::origin::FileId;
use crate::source::project::{Language, Load, LoadKind, LoadTime, Project, SourceFile};

/// A file's text in one namespace. A file that two modules include is two parts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Part {
    pub file: FileId,
    pub namespace: NamespaceId,
    /// The test unit inside that namespace which includes it.
    pub unit: Option<Symbol>,
}

/// Makes the namespaces of files, and lists the parts in file order.
pub(super) fn lay_out(project: &Project) -> (Names, Vec<Part>) {
    let files = || {
        (0..project.files.len())
            .map(FileId::new)
            .filter(|&id| project.file(id).language != Language::Mercury)
    };
    let mut groups = Groups::new(project);
    let first_mlp = files()
        .find(|&id| project.file(id).language == Language::Mlp && groups.module(id).is_none());
    for id in files() {
        if let Some(first) = first_mlp
            .filter(|_| project.file(id).language == Language::Mlp && groups.module(id).is_none())
        {
            groups.absorb(first, id);
        }
        for load in project.file(id).loads.iter().filter(|it| it.time == LoadTime::Directive) {
            groups.absorb_target(id, load);
        }
    }
    // What a clause loads stays where a directive has put it, or where it has put others.
    let mut is_placed = vec![false; project.files.len()];
    for id in files() {
        let leader = groups.leader(id);
        is_placed[leader.index()] |= leader != id;
    }
    for id in files() {
        for load in project.file(id).loads.iter().filter(|it| it.time == LoadTime::Run) {
            let Some(leader) = load.target.map(|target| groups.leader(target)) else { continue };
            if !is_placed[leader.index()] || groups.module(id).is_none() {
                groups.absorb_target(id, load);
            }
        }
    }

    let mut names = Names::new(project.files.len());
    let mut parts = Vec::new();
    for file in files() {
        let leader = groups.leader(file);
        let namespace = match names.of_file(leader) {
            Some(namespace) => namespace,
            None => names.add_for_file(leader, groups.module(leader)),
        };
        names.set_file(file, namespace);
        parts.push(Part { file, namespace, unit: None });
    }
    add_further_includers(project, &mut parts);
    find_tested(project, &mut names);
    names.find_users(project);
    names.find_libraries(project);
    (names, parts)
}

/// Pairs each `x.plt` with the `x.pl` beside it.
fn find_tested(project: &Project, names: &mut Names) {
    let files = || (0..).map(FileId).zip(&project.files);
    let is_tests = |file: &SourceFile| file.path.extension().is_some_and(|it| it == "plt");
    let tests: HashMap<_, _> = files()
        .filter(|(_, file)| is_tests(file))
        .map(|(id, file)| (file.path.with_extension("pl"), id))
        .collect();
    for (id, file) in files().filter(|_| !tests.is_empty()) {
        let tested = tests.get(&file.path).copied().zip(names.of_file(id));
        names.tested.extend(tested);
    }
}

fn add_further_includers(project: &Project, parts: &mut Vec<Part>) {
    let all: Vec<_> = project.files.iter().map(includes).collect();
    let mut in_units: HashSet<FileId> =
        all.iter().flatten().filter(|(_, unit)| unit.is_some()).map(|&(file, _)| file).collect();
    let loads = project.files.iter().flat_map(SourceFile::followed_loads);
    for loaded in loads.filter(|it| it.kind != LoadKind::Include).filter_map(|it| it.target) {
        in_units.remove(&loaded);
    }
    parts.retain(|part| !in_units.contains(&part.file));
    let mut known: HashSet<Part> = parts.iter().copied().collect();
    let mut next = 0;
    while let Some(&outer) = parts.get(next) {
        let inner =
            |&(file, unit): &(_, Option<_>)| Part { file, unit: unit.or(outer.unit), ..outer };
        parts.extend(all[outer.file.index()].iter().map(inner).filter(|&part| known.insert(part)));
        next += 1;
    }
    parts.sort_unstable();
}

/// The files that a file includes, each with the test unit in which it does so.
fn includes(file: &SourceFile) -> Vec<(FileId, Option<Symbol>)> {
    let (mut read, mut unit) = (0, None);
    let includes = file.followed_loads().filter(|load| load.kind == LoadKind::Include);
    let with_unit = |load: &Load| {
        let before = file.items[..load.item as usize].iter().skip(read);
        for goal in before.filter(|it| it.active).filter_map(|it| directive_goal(file.term(it))) {
            unit = unit_after(goal).unwrap_or(unit);
        }
        read = load.item as usize;
        Some((load.target?, unit))
    };
    includes.filter_map(with_unit).collect()
}

/// Disjoint sets of files, each with one module header at most.
struct Groups {
    parents: Vec<FileId>,
    modules: Vec<Option<Symbol>>,
}

impl Groups {
    fn new(project: &Project) -> Groups {
        let parents = (0..project.files.len()).map(FileId::new).collect();
        Groups { parents, modules: project.files.iter().map(module_name).collect() }
    }

    fn leader(&mut self, mut file: FileId) -> FileId {
        while self.parents[file.index()] != file {
            let grandparent = self.parents[self.parents[file.index()].index()];
            self.parents[file.index()] = grandparent;
            file = grandparent;
        }
        file
    }

    fn module(&mut self, file: FileId) -> Option<Symbol> {
        let leader = self.leader(file);
        self.modules[leader.index()]
    }

    fn absorb_target(&mut self, loader: FileId, load: &Load) {
        if let Some(target) = load.target
            && !(load.into_user && self.module(loader).is_some())
        {
            self.absorb(loader, target);
        }
    }

    /// Puts `loaded` in the group of `loader`, unless it already belongs to a module.
    fn absorb(&mut self, loader: FileId, loaded: FileId) {
        if self.module(loaded).is_none() {
            let loaded = self.leader(loaded);
            self.parents[loaded.index()] = self.leader(loader);
        }
    }
}

/// The `module` directive among those that open a file.
pub fn module_header(file: &SourceFile) -> Option<Term<'_>> {
    let opening = file
        .items
        .iter()
        .filter(|item| item.active)
        .map_while(|item| directive_goal(file.term(item)));
    opening.into_iter().find(|goal| matches!(goal.functor(), Some(("module", 2 | 3))))
}

fn module_name(file: &SourceFile) -> Option<Symbol> {
    let name = module_header(file)?.arg(0);
    match name.kind() {
        TermKind::Atom => Some(name.name()).filter(|name| name.as_str() != "user"),
        _ => Some(Symbol::new(&file.path.file_stem()?.to_string_lossy())),
    }
}
