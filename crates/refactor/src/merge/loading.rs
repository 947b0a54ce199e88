//! Whether the predicate that is kept is there whenever its copy was.

use hashbrown::HashSet;
use hornflow_analysis::internal::merge::{Twins, written_clauses};
use hornflow_ir::Language;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, FileId, Place, PredId};
use hornflow_ir::internal::prolog::directive_goal;
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_ir::internal::source::{FileRole, Load, LoadTime, SourceFile};
use hornflow_syntax::Term;

use super::access::Access;
use crate::rewriter::Rewriter;
use crate::safety::{Obstacle, ObstacleKind};

/// The `:- if`, `elif` or `else` of each branch that an item stands in, the outermost first.
pub(super) fn branches(file: &SourceFile, item: usize) -> Vec<usize> {
    let mut open = Vec::new();
    for (index, item) in file.items[..item].iter().enumerate().filter(|(_, it)| !it.active) {
        match directive_goal(file.term(item)).and_then(Term::functor) {
            Some(("if", 1)) => open.push(index),
            Some(("elif", 1) | ("else", 0)) => {
                open.last_mut().into_iter().for_each(|it| *it = index)
            }
            Some(("endif", 0)) => drop(open.pop()),
            _ => {}
        }
    }
    open
}

impl Rewriter<'_> {
    /// For each clause of a predicate, the branches that it stands in.
    fn branches_of(&self, id: PredId) -> Vec<Vec<(FileId, usize)>> {
        let of = |(file, item)| {
            branches(self.program.project.file(file), item)
                .into_iter()
                .map(|it| (file, it))
                .collect()
        };
        written_clauses(self.program, id).into_iter().map(of).collect()
    }

    /// One clause can stand for a predicate only if no `:- if` parts its clauses.
    pub(super) fn one_branch(&self, id: PredId) -> Result<(), Obstacle> {
        let is_one = self.branches_of(id).array_windows().all(|[one, other]| one == other);
        is_one.then_some(()).ok_or(ObstacleKind::Branches.at(self.program.predicate(id).place))
    }

    /// What may go wrong if the first of each pair runs in the place of the second. The others are
    /// what the first pair calls.
    pub(super) fn doubts_of_moving(&self, all: &[Twins], access: &Access) -> Vec<Obstacle> {
        let [kept, copy] = all[0].ids;
        if self.program.predicate(copy).language != Language::Prolog {
            return Vec::new();
        }
        let mut doubts = Vec::new();
        for ids in all.iter().map(|twins| twins.ids) {
            let ([own, other], predicates) =
                (ids.map(|id| self.branches_of(id)), ids.map(|id| self.program.predicate(id)));
            let is_always_there =
                ids.iter().all(|&id| self.one_branch(id).is_ok()) && other[0].starts_with(&own[0]);
            doubts.extend(
                (own != other && !is_always_there)
                    .then(|| ObstacleKind::Branches.at(predicates[0].place)),
            );
            doubts.extend(
                self.compiled_differently(ids).map(|it| ObstacleKind::CompiledDifferently.at(it)),
            );
            if predicates[0].module != predicates[1].module {
                let place = ids.into_iter().rev().find_map(|id| self.module_dependence(id));
                doubts.extend(place.map(|place| ObstacleKind::ModuleSensitive.at(place)));
            }
        }
        let too_early = match access {
            Access::Loaded { load: None, .. } => {
                let (kept, copy) = (self.home(kept).0, self.home(copy).0);
                self.effect_of_loading(kept).or_else(|| {
                    self.newly_loaded(kept, copy)
                        .into_iter()
                        .find_map(|it| self.effect_of_joining(it))
                })
            }
            _ => self.early_call(all),
        };
        doubts.extend(too_early.map(|place| ObstacleKind::LoadOrder.at(place)));
        doubts
    }

    /// What a file runs as it is loaded, besides declarations.
    fn effect_of_loading(&self, file: FileId) -> Option<Place> {
        let (resolver, items) =
            (self.program.resolver(), self.program.project.file(file).items.len());
        let has_effect = |it: &&Reference| {
            let is_own = resolver.row(it.callee).is_none() && it.callee.defined().is_some();
            let is = |one| resolver.row(it.callee).is_some_and(|row| row.get().is(one));
            is_own || is(Trait::Prints) || is(Trait::Halts)
        };
        self.run_on_loading(file, items, true).find(has_effect).map(|it| it.place)
    }

    /// The files that an import of `target` brings in, and that neither `importer` nor a loader of it has.
    fn newly_loaded(&self, target: FileId, importer: FileId) -> Vec<FileId> {
        let project = &self.program.project;
        let targets = |file: FileId| {
            let obeyed =
                project.file(file).loads.iter().filter(|it| it.time == LoadTime::Directive);
            obeyed.filter_map(|it| it.target)
        };
        let mut seen = HashSet::new();
        let mut visit = |mut pending: Vec<FileId>| {
            let mut found = Vec::new();
            while let Some(file) = pending.pop() {
                if project.file(file).role != FileRole::Library && seen.insert(file) {
                    found.push(file);
                    pending.extend(targets(file));
                }
            }
            found
        };
        let all = (0..project.files.len()).map(FileId::new);
        visit(all.filter(|&it| it == importer || targets(it).any(|it| it == importer)).collect());
        visit(vec![target])
    }

    /// What a file does to a program that did not load it: a directive, or a clause for another's predicate.
    fn effect_of_joining(&self, file: FileId) -> Option<Place> {
        let program = self.program;
        let writes = |it: &&Reference| {
            program
                .resolver()
                .row(it.callee)
                .is_some_and(|row| row.get().access.is_some_and(|it| it.writes.is_some()))
        };
        let extends = |it: &&Reference| {
            it.kind == ReferenceKind::Head
                && it.callee.defined().is_some_and(|id| program.predicate(id).multifile)
        };
        let found = self.run_on_loading(file, usize::MAX, true).find(writes);
        let found = found.or_else(|| program.refs().of_file(file).iter().find(extends));
        self.effect_of_loading(file).or(found.map(|it| it.place))
    }

    /// A directive or an expansion that may call the copy before its stand-in is loaded.
    fn early_call(&self, all: &[Twins]) -> Option<Place> {
        let (program, [kept, copy]) = (self.program, all[0].ids);
        let (kept_file, file) = (self.home(kept).0, self.home(copy).0);
        let loading = |from: FileId, target| {
            program.project.file(from).loads.iter().find(|it| it.target == Some(target))
        };
        let if_optional = |from: FileId, load: &Load| {
            let source = program.project.file(from);
            let is_sure =
                load.time == LoadTime::Directive && branches(source, load.item as usize).is_empty();
            (!is_sure).then_some(Place { file: from, span: load.span })
        };
        let mut suspects = vec![(file, usize::MAX)];
        if kept_file == file {
            let clauses = all.iter().flat_map(|twins| written_clauses(program, twins.ids[0]));
            suspects[0].1 = clauses.filter(|it| it.0 == file).map(|it| it.1).max()?;
        } else if let Some(load) = loading(file, kept_file) {
            if let place @ Some(_) = if_optional(file, load) {
                return place;
            }
            suspects[0].1 = load.item as usize;
        } else {
            for loader in (0..program.project.files.len()).map(FileId::new) {
                let Some(load) = loading(loader, file) else { continue };
                match loading(loader, kept_file) {
                    _ if loader == kept_file
                        && let start @ Some(_) = self.start_of(file) =>
                    {
                        return start;
                    }
                    _ if loader == kept_file => suspects.push((loader, usize::MAX)),
                    Some(other) if let place @ Some(_) = if_optional(loader, other) => {
                        return place;
                    }
                    Some(other) => suspects.push((loader, other.item as usize)),
                    None => {
                        let span = program.project.file(loader).items[load.item as usize].span;
                        return Some(Place { file: loader, span });
                    }
                }
            }
        }
        let (callers, mut reaching, mut pending) =
            (program.calls().reversed(), HashSet::<u32>::from([copy.0]), vec![copy.0]);
        while let Some(id) = pending.pop() {
            pending.extend(callers.get(id).iter().filter(|&&caller| reaching.insert(caller)));
        }
        let mut calls =
            suspects.into_iter().flat_map(|(file, end)| self.run_on_loading(file, end, false));
        calls
            .find(|it| it.callee.defined().is_some_and(|id| reaching.contains(&id.0)))
            .map(|it| it.place)
    }

    /// What shows that a file is also run without those that load it.
    fn start_of(&self, file: FileId) -> Option<Place> {
        let starts = |it: &&Reference| match (it.kind, it.callee) {
            (ReferenceKind::Head, Callee::Defined(id)) => self.program.predicate(id).is_main(),
            _ => self.row_of(it).is_some_and(|row| row.is(Trait::Defers)),
        };
        self.program.refs().of_file(file).iter().find(starts).map(|it| it.place)
    }

    /// The calls in a file's directives, and the heads of its expansions, before the item `end`.
    /// Those that wait until the file is loaded count only if `deferred` is asked for.
    fn run_on_loading(
        &self,
        file: FileId,
        end: usize,
        deferred: bool,
    ) -> impl Iterator<Item = &Reference> {
        let (resolver, source) = (self.program.resolver(), self.program.project.file(file));
        source.items.iter().take(end).flat_map(move |item| {
            let inside = self.program.refs().inside(Place { file, span: item.span });
            let waits = inside
                .first()
                .and_then(|it| resolver.row(it.callee))
                .is_some_and(|row| row.get().is(Trait::Defers));
            let expands = move |callee: Callee| {
                callee
                    .defined()
                    .and_then(|id| resolver.hook(id))
                    .is_some_and(|it| it.is(Trait::Expands))
            };
            inside.iter().filter(move |it| match it.kind {
                ReferenceKind::Head => expands(it.callee),
                kind => item.is_directive && kind.is_called() && (deferred || !waits),
            })
        })
    }
}
