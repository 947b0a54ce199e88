//! Blocks the predicates that code outside the given files calls, defines or stands in for.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{ReferenceKind, Unit};
use hornflow_ir::{Language, ModeSource};

use super::facts::Facts;
use super::modules::Modules;
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, loads_foreign: &[Unit], facts: &mut Facts) {
    for (index, members) in modules.members.iter().enumerate() {
        let has_foreign_code =
            loads_foreign.iter().any(|unit| unit.namespace == NamespaceId::new(index));
        for &id in members {
            let predicate = modules.program.predicate(id);
            if let Some(kind) = obstacle(modules, id, has_foreign_code)
                .filter(|_| predicate.language == Language::Prolog)
            {
                facts.block(id, kind, predicate.place);
            }
        }
    }
}

fn obstacle(modules: &Modules<'_>, id: PredId, has_foreign_code: bool) -> Option<ObstacleKind> {
    let (program, predicate) = (modules.program, modules.program.predicate(id));
    let is_used = |it: &&hornflow_ir::internal::refs::Reference| {
        it.kind.is_called() || it.kind == ReferenceKind::Stored
    };
    let is_called = || program.refs().to(id).filter(is_used).any(|it| it.caller != Some(id));
    let is_hook =
        program.resolver().hook(id).is_some_and(|row| !(row.is(Trait::Everyday) && is_called()))
            || (predicate.name.as_str().starts_with('$') && !is_called())
            || matches!(predicate.module.as_str(), "system" | "prolog")
            || (modules.extends_library(id) && !is_called());
    let is_generated = predicate
        .declarations
        .iter()
        .any(|it| it.source == ModeSource::Declared && it.place.is_none());
    let has_no_source = !predicate.has_clauses && !predicate.dynamic;
    let kinds = [
        (ObstacleKind::Hook, is_hook),
        (ObstacleKind::Multifile, predicate.multifile),
        (ObstacleKind::Builtin, program.resolver().is_reserved(id)),
        (ObstacleKind::Generated, is_generated),
        (
            ObstacleKind::Foreign,
            has_no_source || (has_foreign_code && !predicate.exported && !is_called()),
        ),
    ];
    kinds.into_iter().find(|&(_, applies)| applies).map(|(kind, _)| kind)
}
