//! The templates of PlDoc comments, which move along.

use hornflow_ir::Language;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::{NamespaceId, Region, Template, templates};
use rayon::prelude::*;

use super::scene::Scene;
use crate::reorder::uses::{Slot, Use, Uses};

pub(super) fn add(scene: &Scene<'_>, uses: &mut Uses) {
    let program = scene.program;
    let by_file = program.names.regions().par_chunk_by(|one, other| one.file == other.file);
    let found: Vec<Use> = by_file.flat_map_iter(|regions| in_file(scene, regions)).collect();
    found.into_iter().for_each(|found| uses.add(found));
}

fn in_file(scene: &Scene<'_>, regions: &[Region]) -> Vec<Use> {
    let file = regions[0].file;
    let source = scene.program.project.file(file);
    if source.language != Language::Prolog || !source.role.is_reported() {
        return Vec::new();
    }
    let as_use = |template: Template| {
        let next =
            source.items.partition_point(|item| item.span.end() <= template.span.start()) as u32;
        let region =
            regions.iter().find(|region| region.items.contains(&next)).or(regions.last())?;
        let slots: Option<Vec<_>> =
            template.args.iter().map(|arg| arg.span.map(Slot::comment)).collect();
        Some(Use::new(
            described(scene, region.namespace, &template)?,
            Place { file, span: template.span },
            slots?,
        ))
    };
    templates(source).into_iter().filter_map(as_use).collect()
}

fn described(scene: &Scene<'_>, mut namespace: NamespaceId, template: &Template) -> Option<PredId> {
    let (program, written) = (scene.program, template.args.len() as u32);
    if let Some(module) = template.module {
        namespace = program.names.module(&program.project, namespace, module)?;
    }
    let find = |arity| match program.names.bound(namespace, template.name, arity)? {
        Callee::Defined(id) => Some(id),
        _ => None,
    };
    // The `//` is often left out.
    let nonterminal =
        || find(written + 2).filter(|&id| program.predicate(id).visible_arity() == written);
    if template.grammar { find(written + 2) } else { find(written).or_else(nonterminal) }
}
