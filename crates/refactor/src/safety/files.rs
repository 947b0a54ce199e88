//! Puts in doubt what a file can see that is loaded but was not read.

use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::source::{Load, LoadKind};

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, facts: &mut Facts) {
    for (file, source, namespace) in modules.files() {
        let is_missing = |load: &&Load| {
            load.kind == LoadKind::Include
                && load.target.is_none_or(|target| modules.program.project.file(target).failed)
        };
        for load in source.loads.iter().filter(is_missing) {
            let place = Place { file, span: source.items[load.item as usize].span };
            for &id in &modules.members[namespace.index()] {
                facts.block(id, ObstacleKind::MissingFile, place);
            }
        }
    }
}
