//! Puts in doubt what a loaded file can see, where it was not read or name resolution did not
//! follow the load.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Module, Reference, ReferenceKind};
use hornflow_ir::internal::source::{FileRole, Load, LoadKind, LoadTime, Whereabouts};
use hornflow_ir::{Program, Project};
use hornflow_syntax::Symbol;

use super::detours::{Detours, block_loaded_anywhere, block_offered};
use super::facts::Facts;
use super::modules::{Modules, stem};
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, detours: &Detours, facts: &mut Facts) {
    let program = modules.program;
    let (opened, climbed, compared, offered, settled, stems) = Default::default();
    let mut doubts = Doubts { modules, facts, opened, climbed, compared, offered, settled, stems };
    let (is_own, mut unread, mut renamed) = (own_files(program), Vec::new(), HashSet::new());
    for region in program.names.regions().iter().filter(|it| is_own[it.file.index()]) {
        let loads = &program.project.file(region.file).loads;
        let before = |item| loads.partition_point(|load| load.item < item);
        for load in &loads[before(region.items.start)..before(region.items.end)] {
            let place = Place { file: region.file, span: load.span };
            let own = region.namespace;
            let module = detours.module_of(region.file, load).filter(|_| !load.into_user);
            let named = module.and_then(Module::known).unwrap_or(own);
            let into = if load.into_user { program.names.user_of(own) } else { named };
            let has_failed = load.target.is_some_and(|id| program.project.file(id).failed);
            if has_failed || load.whereabouts == Whereabouts::Missing {
                doubts.unread(load, into, place);
                unread.push((load, own, place));
            }
            if let Whereabouts::OneOf(set) = load.whereabouts {
                doubts.one_of(set, into, place);
            }
            if let Some(target) = load.target {
                doubts.loaded(load, target, into, place);
                if let Some(module) =
                    module.filter(|&it| it != Module::Known(own) && it != Module::Outside)
                {
                    doubts.elsewhere(target, module, place);
                }
                if detours.renames(region.file, load) {
                    renamed.extend(module_of(program, target));
                }
                if detours.changes_folder && load.time == LoadTime::Run {
                    doubts.in_any_folder(load, target, place);
                }
            }
        }
    }
    doubt_exports(modules, &unread, facts);
    doubt_renamed(modules, &renamed, facts);
    let Project { entry_points, defined_elsewhere, .. } = &program.project;
    for (listed, kind) in
        [(entry_points, ObstacleKind::EntryPoint), (defined_elsewhere, ObstacleKind::Foreign)]
    {
        for id in listed.iter().flat_map(|selector| selector.find_all(program)) {
            facts.block(id, kind, program.predicate(id).place);
        }
    }
}

/// An unread file may import any module. Those of its own program, and those in and below its
/// loader's folder, are in doubt. To the rest it is a caller from outside, and so it is to all if
/// the project also does without it.
fn doubt_exports(modules: &Modules<'_>, unread: &[(&Load, NamespaceId, Place)], facts: &mut Facts) {
    let (program, Some(&(_, _, first))) = (modules.program, unread.first()) else { return };
    let needed = unread.iter().filter(|(load, ..)| !load.is_detachable);
    let mut loaded = vec![Vec::new(); modules.loaders.len()];
    for (index, loaders) in modules.loaders.iter().enumerate() {
        loaders.iter().for_each(|loader| loaded[loader.index()].push(NamespaceId::new(index)));
    }
    let above = spread(needed.clone().map(|&(_, own, place)| (own, place)), &modules.loaders);
    let roots =
        above.iter().enumerate().filter_map(|(at, it)| Some((NamespaceId::new(at), (*it)?)));
    let in_program = spread(roots, &loaded);
    let path = |file| &program.project.file(file).path;
    let folders: HashMap<_, _> =
        needed.rev().map(|&(_, _, at)| (path(at.file).parent(), at)).collect();
    for (members, in_program) in modules.members.iter().zip(in_program) {
        for &id in members.iter().filter(|&&id| program.predicate(id).exported) {
            let mut above = path(program.predicate(id).place.file).ancestors();
            match in_program.or_else(|| above.find_map(|it| folders.get(&Some(it)).copied())) {
                Some(place) => facts.block(id, ObstacleKind::MissingFile, place),
                None => facts.add_outside(id, first),
            }
        }
    }
}

/// A module that is loaded under another name may be meant by a qualifier that resolves to none.
fn doubt_renamed(modules: &Modules<'_>, renamed: &HashSet<NamespaceId>, facts: &mut Facts) {
    let mut seen = HashSet::new();
    for reference in modules.program.refs().all().take_while(|_| !renamed.is_empty()) {
        let Reference { callee: Callee::Unknown(name), arity, place, .. } = *reference else {
            continue;
        };
        if !seen.insert((name, arity)) {
            continue;
        }
        for &id in modules.namesakes.of(name, arity) {
            if modules.home(id).is_some_and(|home| renamed.contains(&home)) {
                facts.block(id, ObstacleKind::Ambiguous, place);
            }
        }
    }
}

/// For each namespace, the place of the first start from which `edges` lead to it.
fn spread(
    starts: impl Iterator<Item = (NamespaceId, Place)>,
    edges: &[Vec<NamespaceId>],
) -> Vec<Option<Place>> {
    let mut reached = vec![None; edges.len()];
    for (start, place) in starts {
        let mut pending = vec![start];
        while let Some(at) = pending.pop() {
            if reached[at.index()].is_none() {
                reached[at.index()] = Some(place);
                pending.extend(&edges[at.index()]);
            }
        }
    }
    reached
}

/// The files that are reported on, and what they load short of `--library`. What a library loads
/// cannot call the project by name.
fn own_files(program: &Program) -> Vec<bool> {
    let project = &program.project;
    let mut is_own = vec![false; project.files.len()];
    let mut pending: Vec<_> = project.reported().map(|(id, _)| id).collect();
    while let Some(id) = pending.pop() {
        let file = project.file(id);
        if file.role != FileRole::Library && !std::mem::replace(&mut is_own[id.index()], true) {
            pending.extend(file.loads.iter().filter_map(|load| load.target));
        }
    }
    is_own
}

/// The sets keep each piece of work from being done twice.
struct Doubts<'a, 'p> {
    modules: &'a Modules<'p>,
    facts: &'a mut Facts,
    /// The namespaces that an unread file sees whole.
    opened: HashSet<NamespaceId>,
    /// The namespaces whose loaders have been searched for a `user`.
    climbed: HashSet<NamespaceId>,
    compared: HashSet<(FileId, NamespaceId)>,
    offered: HashSet<(FileId, NamespaceId)>,
    /// The sets of candidates, alone and with each namespace that loads one.
    settled: HashSet<(u32, Option<NamespaceId>)>,
    /// The names of the files that may be looked for in any folder.
    stems: HashSet<Symbol>,
}

impl Doubts<'_, '_> {
    /// An unread file sees `user`, and unless it is a module, the namespace that loads it.
    fn unread(&mut self, load: &Load, into: NamespaceId, place: Place) {
        let names = &self.modules.program.names;
        let mut seen = if load.needs_module { Vec::new() } else { names.seen_from(into).to_vec() };
        let mut pending = vec![into];
        while let Some(namespace) = pending.pop() {
            if self.climbed.insert(namespace) {
                seen.push(names.user_of(namespace));
                pending.extend(&self.modules.loaders[namespace.index()]);
            }
        }
        for namespace in seen.into_iter().filter(|&it| self.opened.insert(it)) {
            for &id in &self.modules.members[namespace.index()] {
                self.facts.block(id, ObstacleKind::MissingFile, place);
            }
        }
    }

    /// Where several files fit, a call may go to what any of them offers.
    fn one_of(&mut self, set: u32, into: NamespaceId, place: Place) {
        let program = self.modules.program;
        let files = &program.project.candidates[set as usize];
        if self.settled.insert((set, None)) {
            self.rivals(files, place);
        }
        if self.settled.insert((set, Some(into))) {
            files
                .iter()
                .for_each(|&file| self.compare(file, into, ObstacleKind::AmbiguousFile, place));
        }
    }

    /// Name resolution takes a load to be for the module that it stands in, and not for one that it names.
    fn elsewhere(&mut self, target: FileId, into: Module, place: Place) {
        let offered = offered_by(self.modules.program, target).into_iter();
        block_offered(self.modules, offered, into, place, self.facts);
        if into == Module::Any && !self.modules.is_module(target) {
            block_loaded_anywhere(self.modules, target, self.facts);
        }
    }

    /// A path without an alias is looked for in the working directory, which the program changes.
    fn in_any_folder(&mut self, load: &Load, target: FileId, place: Place) {
        let project = &self.modules.program.project;
        let name = stem(&project.file(target).path.to_string_lossy());
        let has_alias = project.file(place.file).source.slice(load.span).ends_with(')');
        let namesakes = self.modules.by_stem.get(&name).filter(|all| all.len() > 1 && !has_alias);
        if let Some(files) = namesakes.filter(|_| self.stems.insert(name)) {
            self.rivals(files, place);
        }
    }

    /// Doubts what some files offer under one name, of which a load means any.
    fn rivals(&mut self, files: &[FileId], place: Place) {
        for &file in files {
            let offered = offered_by(self.modules.program, file).into_iter().map(|(_, id)| id);
            for id in offered.chain(self.qualified(file)).filter(|&id| has_rival(self.modules, id))
            {
                self.facts.block(id, ObstacleKind::AmbiguousFile, place);
            }
        }
    }

    /// The predicates of a module that other files name, though it need not export them.
    fn qualified(&self, file: FileId) -> Vec<PredId> {
        let program = self.modules.program;
        let members =
            module_of(program, file).map_or(&[][..], |it| &self.modules.members[it.index()]);
        let is_foreign =
            |it: &Reference| program.names.of_file(it.place.file) != program.names.of_file(file);
        members.iter().copied().filter(|&id| program.refs().to(id).any(is_foreign)).collect()
    }

    fn loaded(&mut self, load: &Load, target: FileId, into: NamespaceId, place: Place) {
        let program = self.modules.program;
        let kind = match load.time {
            LoadTime::Skipped => ObstacleKind::Conditional,
            _ => ObstacleKind::Ambiguous,
        };
        // Text that is included is resolved anew for each module that includes it.
        if load.kind != LoadKind::Include || load.time != LoadTime::Directive {
            self.compare(target, into, kind, place);
        }
        if load.time == LoadTime::Directive || !self.offered.insert((target, into)) {
            return;
        }
        // Whether it is loaded decides what these names mean.
        for (name, id) in offered_by(program, target) {
            let arity = program.predicate(id).arity;
            let rival = match program.names.bound(into, name, arity) {
                _ if program.names.defined(into, name, arity).is_some_and(|own| own != id) => {
                    continue;
                }
                Some(Callee::Defined(bound)) if bound != id => Some(bound),
                Some(Callee::Defined(_)) | None if BuiltinId::find(name, arity).is_none() => {
                    continue;
                }
                _ => None,
            };
            rival.into_iter().chain([id]).for_each(|id| self.facts.block(id, kind, place));
        }
    }

    /// A file without a module was resolved in one namespace, and may be loaded into `into`. The
    /// names in it that would mean something else there are in doubt, in both meanings.
    fn compare(&mut self, file: FileId, into: NamespaceId, kind: ObstacleKind, place: Place) {
        let (program, mut pending) = (self.modules.program, vec![file]);
        while let Some(file) = pending.pop() {
            let is_elsewhere = program.names.of_file(file).is_some_and(|own| own != into);
            if !is_elsewhere
                || module_of(program, file).is_some()
                || !self.compared.insert((file, into))
            {
                continue;
            }
            let source = program.project.file(file);
            pending.extend(source.loads.iter().filter_map(|load| load.target));
            for reference in program.refs().of_file(file) {
                let name = reference.term.map(|term| source.terms.get(term).name());
                let there = name.and_then(|name| program.names.bound(into, name, reference.arity));
                let (here, there) = (reference.callee.defined(), there.and_then(Callee::defined));
                if there.is_some() && there != here {
                    here.into_iter().chain(there).for_each(|id| self.facts.block(id, kind, place));
                }
            }
        }
    }
}

/// Whether the name of a predicate could mean another, had a load meant another file.
fn has_rival(modules: &Modules<'_>, id: PredId) -> bool {
    let (program, predicate) = (modules.program, modules.program.predicate(id));
    let own = program.resolver().library_row(id);
    program.names.aliases(predicate.name).chain([predicate.name]).any(|name| {
        modules.namesakes.of(name, predicate.arity).len() > 1
            || BuiltinId::namesakes(name, predicate.arity).any(|row| Some(row) != own)
    })
}

/// The predicates that a file gives to whoever loads it, with their names there.
pub(super) fn offered_by(program: &Program, file: FileId) -> Vec<(Symbol, PredId)> {
    if let Some(module) = module_of(program, file) {
        return program.names.exported(module).collect();
    }
    let heads = program.refs().of_file(file).iter().filter(|it| it.kind == ReferenceKind::Head);
    let mut ids: Vec<_> = heads.filter_map(|head| head.callee.defined()).collect();
    ids.dedup();
    ids.into_iter().map(|id| (program.predicate(id).name, id)).collect()
}

/// The module that a file declares.
fn module_of(program: &Program, file: FileId) -> Option<NamespaceId> {
    let names = &program.names;
    names.of_file(file).filter(|&id| names.file(id) == Some(file) && names.user_of(id) != id)
}
