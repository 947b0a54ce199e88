//! Lets the copy's module call the predicate that is kept.

use std::path::{Component, Path};

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, FileId, PredId, PredicateKind};
use hornflow_ir::internal::prolog::{NamespaceId, directive_goal};
use hornflow_ir::internal::refs::{Module, proper_list};
use hornflow_ir::internal::source::{Load, LoadKind, LoadTime, SourceFile};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, Term, quote_atom};

use super::loading::branches;
use crate::patch::{Patch, comment_above};
use crate::rewriter::Rewriter;
use crate::safety::{Obstacle, ObstacleKind};

/// The predicate to be called: `beside` itself, or a new one that follows it.
#[derive(Clone, Copy)]
pub(super) struct Target {
    beside: PredId,
    is_new: bool,
    name: Symbol,
    pub arity: u32,
}

impl Target {
    pub fn existing(program: &Program, id: PredId) -> Target {
        Target { is_new: false, ..Target::new(program, id, program.predicate(id).name, 0) }
    }

    pub fn new(program: &Program, beside: PredId, name: Symbol, parameters: u32) -> Target {
        Target { beside, is_new: true, name, arity: program.predicate(beside).arity + parameters }
    }

    pub fn indicator(self, program: &Program) -> String {
        let name = quote_atom(self.name.as_str());
        match program.predicate(self.beside).kind {
            PredicateKind::Grammar => format!("{name}//{}", self.arity - 2),
            _ => format!("{name}/{}", self.arity),
        }
    }
}

pub(super) enum Access {
    Visible,
    Loaded {
        target: Target,
        /// It is called with its module, as the copy keeps the name. Otherwise it is imported.
        is_qualified: bool,
        needs_export: bool,
        /// The directive by which the copy's file loads its file already.
        load: Option<Load>,
        /// What names its file in a new directive.
        file: String,
    },
}

impl Access {
    pub fn is_qualified(&self) -> bool {
        matches!(self, Access::Loaded { is_qualified: true, .. })
    }
}

impl<'p> Rewriter<'p> {
    /// The file and the namespace that a predicate's first clause is read in.
    pub(super) fn home(&self, id: PredId) -> (FileId, Option<NamespaceId>) {
        let place = self.program.predicate(id).place;
        (place.file, self.namespace_at(place))
    }

    /// What it takes to call `target` where `copy` is defined. If the copy `stays`, so does its name.
    pub(super) fn access(
        &self,
        target: Target,
        copy: PredId,
        stays: bool,
    ) -> Result<Access, Obstacle> {
        let (program, names) = (self.program, &self.program.names);
        let (kept, own) = (program.predicate(target.beside), program.predicate(copy));
        let ((kept_file, exporter), (file, importer)) = (self.home(target.beside), self.home(copy));
        if own.language == Language::Mercury {
            return (kept_file == file)
                .then_some(Access::Visible)
                .ok_or(ObstacleKind::Interface.at(own.place));
        }
        let unreachable = || ObstacleKind::Unreachable.at(kept.place);
        let (exporter, importer) = exporter.zip(importer).ok_or_else(unreachable)?;
        let bound = names.bound(importer, target.name, target.arity);
        let is_bound = !target.is_new && bound == Some(Callee::Defined(target.beside));
        // A test unit sees the predicates of the file around it.
        let seen = program.resolver().callee(file, Module::Known(importer), kept.name, kept.arity);
        let is_around = kept_file == file && seen == Callee::Defined(target.beside);
        if kept.module == own.module && exporter == importer || is_bound || is_around {
            return Ok(Access::Visible);
        }
        let source = program.project.file(kept_file);
        if exports(source).is_none()
            || names.of_file(kept_file) != Some(exporter)
            || kept_file == file
            || kept.module == own.module
        {
            return Err(unreachable());
        }
        let is_namesake = (target.name, target.arity) == (own.name, own.arity);
        if !is_namesake {
            self.clash(copy, target.name, target.arity).map_or(Ok(()), Err)?;
        }
        let is_qualified = is_namesake && stays;
        let needs_export = !is_qualified && (target.is_new || !kept.exported);
        if needs_export {
            if !source.role.is_reported() {
                return Err(ObstacleKind::NotGiven.at(kept.place));
            }
            self.export_clash(target, copy).map_or(Ok(()), Err)?;
        }
        let importing = program.project.file(file);
        let is_it = |load: &&Load| {
            (load.target, load.kind, load.time)
                == (Some(kept_file), LoadKind::Use, LoadTime::Directive)
                && branches(importing, load.item as usize).is_empty()
        };
        let mut loads = program.project.files.iter().flat_map(|file| &file.loads);
        let library =
            loads.find_map(|load| load.library.filter(|_| load.target == Some(kept_file)));
        let file = match library {
            Some(name) => format!(
                "library({})",
                name.as_str().split('/').map(quote_atom).collect::<Vec<_>>().join("/")
            ),
            None => quote_atom(&relative(&importing.path, &source.path).ok_or_else(unreachable)?)
                .into_owned(),
        };
        let load = importing.loads.iter().find(is_it).copied();
        Ok(Access::Loaded { target, is_qualified, needs_export, load, file })
    }

    /// What a new export would clash with, in a module that imports all there is.
    fn export_clash(&self, target: Target, copy: PredId) -> Option<Obstacle> {
        let (program, place) = (self.program, self.program.predicate(target.beside).place);
        let (mut offering, mut importing) = (vec![place.file], Vec::new());
        for index in 0.. {
            let Some(&offered) = offering.get(index) else { break };
            for (id, file) in (0..).map(FileId::new).zip(&program.project.files) {
                let takes_all = |load: &&Load| {
                    load.target == Some(offered)
                        && load.imports.is_none_or(|it| proper_list(file.terms.get(it)).is_none())
                };
                for load in file.loads.iter().filter(takes_all) {
                    importing.push(id);
                    offering.extend(
                        (load.kind == LoadKind::Reexport && !offering.contains(&id)).then_some(id),
                    );
                }
            }
        }
        let namesakes = program.refs().namesakes.of(target.name, target.arity).iter();
        let mut rivals = namesakes
            .filter(|&&id| id != copy && id != target.beside)
            .map(|&id| program.predicate(id));
        let rival = rivals
            .find(|it| it.is_public() || importing.contains(&it.place.file))
            .map(|it| it.place);
        let shadows = BuiltinId::find(target.name, target.arity).map(|_| place);
        rival.or(shadows).map(|place| ObstacleKind::ExportTaken.at(place))
    }

    pub(super) fn write_access(&self, patch: &mut Patch<'p>, access: &Access, copy: PredId) {
        let Access::Loaded { target, is_qualified, needs_export, load, file } = access else {
            return;
        };
        let (kept, indicator) =
            (self.program.predicate(target.beside), target.indicator(self.program));
        if let Some(list) =
            exports(self.program.project.file(kept.place.file)).filter(|_| *needs_export)
        {
            patch.file(kept.place.file, copy).add_member(list, &indicator);
        }
        let importing = patch.file(self.home(copy).0, copy);
        let source = importing.source;
        match load.map(|load| load.imports.map(|list| source.terms.get(list))) {
            Some(_) if *is_qualified => {}
            Some(None) => {}
            Some(Some(list)) if proper_list(list).is_some() => {
                importing.add_member(list, &indicator)
            }
            _ => {
                let imported = if *is_qualified { "" } else { &indicator };
                let directive = format!(":- use_module({file}, [{imported}]).\n");
                let first_clause =
                    source.items.iter().position(|item| !item.is_directive).unwrap_or(0);
                let loads = source
                    .loads
                    .iter()
                    .filter(|it| it.kind != LoadKind::Include)
                    .map(|it| it.item as usize);
                let before =
                    loads.filter(|&item| item < first_clause && branches(source, item).is_empty());
                match before.max().or(header(source)) {
                    Some(item) => importing.insert_lines_after(item, &directive),
                    None => {
                        let comment = comment_above(source, 0).filter(|it| it.start() > 0);
                        importing.insert_lines(
                            comment.unwrap_or(source.items[0].span).start(),
                            &format!("{directive}\n"),
                        );
                    }
                }
            }
        }
    }
}

/// The index of a file's `:- module` directive, which only an encoding or a dialect may precede.
fn header(file: &SourceFile) -> Option<usize> {
    let mut goals = file.items.iter().map_while(|item| directive_goal(file.term(item)));
    goals.position(|goal| matches!(goal.functor(), Some(("module", 2 | 3))))
}

fn exports(file: &SourceFile) -> Option<Term<'_>> {
    let list = directive_goal(file.term(&file.items[header(file)?]))?.arg(1);
    proper_list(list).map(|_| list)
}

/// The path of `to` as a directive in `from` names it. None if their paths have no common start.
fn relative(from: &Path, to: &Path) -> Option<String> {
    let parts =
        |path| Path::components(path).filter(|it| *it != Component::CurDir).collect::<Vec<_>>();
    let to = if to.extension().is_some_and(|it| it == "pl") { &to.with_extension("") } else { to };
    let (from, to) = (parts(from.parent()?), parts(to));
    let common =
        from.iter().zip(&to[..to.len() - 1]).take_while(|(one, other)| one == other).count();
    let up = from[common..].iter().map(|it| matches!(it, Component::Normal(_)).then_some(".."));
    let down = to[common..].iter().map(|it| match it {
        Component::Normal(_) | Component::ParentDir => it.as_os_str().to_str(),
        _ => None,
    });
    Some(up.chain(down).collect::<Option<Vec<_>>>()?.join("/"))
}
