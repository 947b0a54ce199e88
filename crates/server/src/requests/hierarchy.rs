//! Who calls whom: directly, through closures and grammar rules, and in asserted clauses.

use std::collections::BTreeMap;

use hornflow_analysis::internal::roles::indicator;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::Span;
use lsp_types::{
    CallHierarchyIncomingCall, CallHierarchyIncomingCallsParams, CallHierarchyItem,
    CallHierarchyOutgoingCall, CallHierarchyOutgoingCallsParams, CallHierarchyPrepareParams,
    Position, Range, SymbolKind,
};

use super::Answer;
use super::symbols::Run;
use crate::view::View;

pub fn prepare(
    view: View<'_>,
    params: CallHierarchyPrepareParams,
) -> Answer<Option<[CallHierarchyItem; 1]>> {
    let id = predicate_at(view, params.text_document_position_params.position);
    Ok(id.and_then(|id| Some([item(view, id, None)?])))
}

pub fn incoming(
    view: View<'_>,
    params: CallHierarchyIncomingCallsParams,
) -> Answer<Vec<CallHierarchyIncomingCall>> {
    let Some(id) = predicate_of(view, &params.item) else { return Ok(Vec::new()) };
    let mut callers = BTreeMap::<_, Vec<Range>>::new();
    for call in view.references_to(id).filter(|it| is_use(it)) {
        let range = view.of(call.place.file).range(call.name);
        callers.entry((call.place.file, call.caller)).or_default().push(range);
    }
    let calls = callers.into_iter().map(|((file, caller), mut from_ranges)| {
        from_ranges.dedup();
        // The ranges are understood to be in the caller's file.
        let from = caller.and_then(|id| item(view, id, Some(file)));
        CallHierarchyIncomingCall {
            from: from.unwrap_or_else(|| file_item(view.of(file))),
            from_ranges,
        }
    });
    Ok(calls.collect())
}

pub fn outgoing(
    view: View<'_>,
    params: CallHierarchyOutgoingCallsParams,
) -> Answer<Vec<CallHierarchyOutgoingCall>> {
    let caller = predicate_of(view, &params.item);
    if caller.is_none() && params.item.kind != SymbolKind::FILE {
        return Ok(Vec::new());
    }
    let mut callees = BTreeMap::<PredId, Vec<Range>>::new();
    let all = view.program.refs().all();
    for call in all.filter(|it| it.caller == caller && is_use(it)) {
        let is_here = call.place.file == view.file;
        if let Some(callee) = call.callee.defined().filter(|_| is_here || caller.is_some()) {
            callees.entry(callee).or_default().extend(is_here.then(|| view.range(call.name)));
        }
    }
    let calls = callees.into_iter().filter_map(|(callee, mut from_ranges)| {
        from_ranges.dedup();
        Some(CallHierarchyOutgoingCall { to: item(view, callee, None)?, from_ranges })
    });
    Ok(calls.collect())
}

fn is_use(reference: &Reference) -> bool {
    reference.kind.is_called() || reference.kind == ReferenceKind::Stored
}

fn predicate_at(view: View<'_>, position: Position) -> Option<PredId> {
    view.reference_at(view.offset(position))?.callee.defined()
}

fn predicate_of(view: View<'_>, item: &CallHierarchyItem) -> Option<PredId> {
    predicate_at(view, item.selection_range.start).filter(|_| item.kind != SymbolKind::FILE)
}

/// A predicate at its definition. In a given file, it may only be asserted.
fn item(view: View<'_>, id: PredId, file: Option<FileId>) -> Option<CallHierarchyItem> {
    let is_there = |it: &&Reference| file.is_none_or(|file| it.place.file == file);
    let mut asserted = view.references_to(id).filter(|it| it.kind == ReferenceKind::Stored);
    let head =
        view.definitions(id).into_iter().find(is_there).or_else(|| asserted.find(is_there))?;
    let (run, predicate) = (Run::starting_at(view, id, head), view.program.predicate(id));
    let view = view.of(head.place.file);
    Some(CallHierarchyItem {
        name: indicator(predicate),
        kind: SymbolKind::FUNCTION,
        detail: Some(predicate.module.to_string()),
        range: view.range(run.whole),
        selection_range: view.range(run.name),
        ..file_item(view)
    })
}

/// A file, as the caller in its directives.
fn file_item(view: View<'_>) -> CallHierarchyItem {
    CallHierarchyItem {
        name: view.source_file().path.file_name().unwrap_or_default().to_string_lossy().into(),
        kind: SymbolKind::FILE,
        tags: None,
        detail: None,
        uri: view.uri(),
        range: view.range(Span::new(0, view.text().len() as u32)),
        selection_range: Range::default(),
        data: None,
    }
}
