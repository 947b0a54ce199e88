//! Puts in doubt the names that mean one predicate or another, by which program is started.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Callee, Place, Predicate};
use hornflow_ir::internal::source::LoadTime;

use super::facts::Facts;
use super::files::offered_by;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, facts: &mut Facts) {
    block_rival_imports(modules, facts);
    block_twin_modules(modules, facts);
    block_inherited(modules, facts);
}

/// Files without a module that share a file are read as one `user`, though each may import a name
/// from another module, or define it.
fn block_rival_imports(modules: &Modules<'_>, facts: &mut Facts) {
    let (program, mut compared) = (modules.program, HashSet::new());
    for (file, source, home) in modules.files().filter(|it| program.names.user_of(it.2) == it.2) {
        let whole =
            source.loads.iter().filter(|it| it.time == LoadTime::Directive && it.imports.is_none());
        for (load, target) in whole.filter_map(|it| Some((it, it.target?))) {
            if !modules.is_module(target) || !compared.insert((home, target)) {
                continue;
            }
            for (name, id) in offered_by(program, target) {
                let bound = program.names.bound(home, name, program.predicate(id).arity);
                let rival = bound.and_then(Callee::defined);
                let rival =
                    rival.filter(|&it| it != id && program.predicate(it).place.file != file);
                for id in rival.into_iter().flat_map(|rival| [id, rival]) {
                    facts.block(id, ObstacleKind::Ambiguous, Place { file, span: load.span });
                }
            }
        }
    }
}

/// `module:goal` may mean any module of that name in the same program, unless its own file loads one.
fn block_twin_modules(modules: &Modules<'_>, facts: &mut Facts) {
    let program = modules.program;
    let has_namesake = |it: &Predicate| modules.namesakes.of(it.name, it.arity).len() > 1;
    for (id, predicate) in
        modules.predicates().filter(|(_, it)| !it.is_in_user() && has_namesake(it))
    {
        let namesakes = modules.namesakes.of(predicate.name, predicate.arity).iter().copied();
        let twins =
            namesakes.filter(|&it| it != id && program.predicate(it).module == predicate.module);
        let is_unsure = |from| modules.home(id) != Some(from) && !modules.sees(from, id);
        let mut uses = program.refs().to(id).filter_map(|it| Some((it.unit?.namespace, it.place)));
        let Some((from, place)) = uses.find(|&(from, _)| is_unsure(from)) else { continue };
        for twin in twins.filter(|&it| modules.runs_with(it, from)) {
            [id, twin]
                .into_iter()
                .for_each(|it| facts.block(it, ObstacleKind::AmbiguousFile, place));
        }
    }
}

/// A module that does not import a name takes it from `user`, and each program has its own.
fn block_inherited(modules: &Modules<'_>, facts: &mut Facts) {
    let (program, names) = (modules.program, &modules.program.names);
    for (id, predicate) in modules.predicates().filter(|(_, it)| it.exported) {
        let (name, arity) = (predicate.name, predicate.arity);
        if modules.namesakes.of(name, arity).len() < 2 {
            continue;
        }
        let uses = program.refs().to(id).filter_map(|it| Some((it.unit?.namespace, it.place)));
        for (from, place) in uses.filter(|&(from, _)| names.bound(from, name, arity).is_none()) {
            let users = modules.loaders[from.index()].iter().filter(|&&it| names.user_of(it) == it);
            let meant = users.filter_map(|&user| names.bound(user, name, arity)?.defined());
            for rival in meant.filter(|&it| it != id) {
                [id, rival]
                    .into_iter()
                    .for_each(|it| facts.block(it, ObstacleKind::Ambiguous, place));
            }
        }
    }
}
