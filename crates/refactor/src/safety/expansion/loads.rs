//! The files that may be read while another is, or while the program runs.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::refs::{Clauses, ReferenceKind, Unit};
use hornflow_ir::internal::source::LoadTime;

use super::switch::{MOST_CLAUSES, Switches};

/// Whether running some of the units may load a file.
pub(super) fn may_load(clauses: &Clauses<'_>, mut pending: Vec<Unit>) -> bool {
    let mut seen = HashSet::new();
    while let Some(unit) = pending.pop() {
        if !seen.insert(unit) {
            continue;
        }
        let reading = &clauses.view(unit).reading;
        let loads = |usage: Usage| usage == Usage::Files || usage.is_run();
        if seen.len() > MOST_CLAUSES || reading.leaves.iter().any(|it| loads(it.usage)) {
            return true;
        }
        for call in reading.named.iter().filter(|it| it.kind.is_called()) {
            if call.row.is_some_and(|row| row.usages.contains(&Usage::Files)) {
                return true;
            }
            let heads = clauses.clauses_of(call.callee, call.arity);
            pending.extend(heads.filter(|it| it.kind == ReferenceKind::Head).map(|it| it.unit));
        }
    }
    false
}

/// The files that may be read at any time, and those that they load.
pub(super) fn late_files(switches: &Switches<'_, '_>) -> HashSet<FileId> {
    let Switches { modules, clauses, facts, .. } = switches;
    let lazy = clauses.calls_of(|row| row.is(Trait::LoadsLate));
    let lazy: HashSet<_> = lazy.iter().map(|it| (it.unit.file, it.unit.item)).collect();
    let mut pending: Vec<_> = facts.loaded.iter().copied().collect();
    for (id, file, _) in modules.files() {
        let late = file
            .loads
            .iter()
            .filter(|it| it.time == LoadTime::Run || lazy.contains(&(id, it.item)));
        pending.extend(late.filter_map(|it| it.target));
    }
    let mut found = HashSet::new();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending
                .extend(modules.program.project.file(id).loads.iter().filter_map(|it| it.target));
        }
    }
    found
}
