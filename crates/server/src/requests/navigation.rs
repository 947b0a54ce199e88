//! Definitions and references.

use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::Span;
use lsp_types::{GotoDefinitionParams, Location, Position, ReferenceParams};

use super::Answer;
use crate::cursor::touches;
use crate::view::View;

pub fn definition(view: View<'_>, params: GotoDefinitionParams) -> Answer<Vec<Location>> {
    let offset = view.offset(params.text_document_position_params.position);
    if let Some(variable) = view.variable_at(offset) {
        return Ok(vec![view.location(view.place(variable.occurrences[0]))]);
    }
    let Some(id) = view.reference_at(offset).and_then(|it| it.callee.defined()) else {
        return Ok(Vec::from_iter(loaded_file(view, offset)));
    };
    Ok(view.definitions(id).into_iter().map(|it| name_of(view, it)).collect())
}

pub fn references(view: View<'_>, params: ReferenceParams) -> Answer<Vec<Location>> {
    let offset = view.offset(params.text_document_position.position);
    if let Some(variable) = view.variable_at(offset) {
        return Ok(variable.occurrences.iter().map(|&it| view.location(view.place(it))).collect());
    }
    let all = view.reference_at(offset).map(|it| view.references_like(it)).unwrap_or_default();
    let is_wanted = |it: &&Reference| {
        params.context.include_declaration
            || !matches!(it.kind, ReferenceKind::Head | ReferenceKind::Template)
    };
    Ok(all.into_iter().filter(is_wanted).map(|it| name_of(view, it)).collect())
}

/// Whether both requests have the answer of a fresh run at a place, though the view is revised.
pub fn is_settled(view: View<'_>, position: Position) -> bool {
    let (Some(revision), offset) = (view.revision, view.offset(position)) else { return true };
    // Where a predicate without clauses is declared, only the program knows.
    let has_head =
        |id| view.references_to(id).any(|it| it.kind == ReferenceKind::Head && !it.skipped);
    view.variable_at(offset).is_some()
        || view.reference_at(offset).is_some_and(|Reference { callee, .. }| {
            revision.knows(view.program, *callee)
                && callee.defined().is_none_or(|id| {
                    view.program.predicate(id).place.file != revision.file || has_head(id)
                })
        })
}

fn name_of(view: View<'_>, reference: &Reference) -> Location {
    view.location(Place { file: reference.place.file, span: reference.name })
}

/// The file whose name a load has at an offset.
fn loaded_file(view: View<'_>, offset: u32) -> Option<Location> {
    let file = view.source_file().loads.iter().find(|load| touches(load.span, offset))?.target?;
    Some(view.location(Place { file, span: Span::default() }))
}
