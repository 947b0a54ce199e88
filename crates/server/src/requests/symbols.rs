//! The predicates of a document, and of all projects.

use std::sync::Arc;

use hornflow_analysis::internal::roles::indicator;
use hornflow_ir::internal::model::{PredId, PredicateKind};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::Span;
use hornflow_workspace::internal::live::Snapshot;
use lsp_types::{DocumentSymbolParams, SymbolKind, WorkspaceSymbolParams};
use serde_json::{Value, json};

use super::Answer;
use crate::signature::Signature;
use crate::view::{Context, View};

const MOST_SYMBOLS: usize = 256;

/// Clauses of one predicate that stand together, or the declaration of one that has none.
pub(super) struct Run {
    pub predicate: PredId,
    pub whole: Span,
    pub name: Span,
}

impl Run {
    pub fn starting_at(view: View<'_>, predicate: PredId, head: &Reference) -> Run {
        let view = view.of(head.place.file);
        let item = view.item_at(head.name.start()).filter(|_| head.kind == ReferenceKind::Head);
        let whole = item.map_or(head.place.span, |item| view.source_file().items[item].span);
        Run { predicate, whole: whole.cover(head.name), name: head.name }
    }
}

pub fn of_document(view: View<'_>, _: DocumentSymbolParams) -> Answer<Vec<Value>> {
    let mut runs: Vec<Run> = Vec::new();
    for reference in view.all_references() {
        let Some(id) = reference.callee.defined() else { continue };
        let predicate = view.program.predicate(id);
        let declares = !predicate.has_clauses
            && matches!(reference.kind, ReferenceKind::Indicator | ReferenceKind::Template)
            && view.definitions(id).first().is_some_and(|it| it.place == reference.place);
        if reference.kind != ReferenceKind::Head && !declares {
            continue;
        }
        let run = Run::starting_at(view, id, reference);
        match runs.last_mut() {
            Some(last) if last.predicate == id || last.name == run.name => {
                last.whole = last.whole.cover(run.whole)
            }
            _ => runs.push(run),
        }
    }
    let symbol = |run: &Run| match view.context.client.nested_symbols {
        true => json!({
            "name": indicator(view.program.predicate(run.predicate)),
            "detail": Signature::of_predicate(view.program, run.predicate).text(),
            "kind": SymbolKind::FUNCTION,
            "range": view.range(run.whole),
            "selectionRange": view.range(run.name),
        }),
        false => information(view, run.predicate, run.whole),
    };
    Ok(runs.iter().map(symbol).collect())
}

pub fn of_workspace(
    context: &Context,
    snapshots: &[Arc<Snapshot>],
    params: WorkspaceSymbolParams,
) -> Answer<Vec<Value>> {
    let query = params.query.to_lowercase();
    let mut found = Vec::new();
    for snapshot in snapshots {
        context.cancel.check()?;
        let view = View::first(context, snapshot, snapshot.resolved());
        for (id, predicate) in (0..).map(PredId).zip(&view.program.predicates) {
            let mut name = indicator(predicate);
            if query.contains(':') {
                name = format!("{}:{name}", predicate.module);
            }
            let rank = rank(&query, &name.to_lowercase());
            let rank = rank.filter(|_| predicate.kind != PredicateKind::Directives);
            found
                .extend(rank.map(|rank| ((rank, !predicate.reported, name.len(), name), view, id)));
        }
    }
    found.sort_by(|one, other| one.0.cmp(&other.0));
    let mut symbols = Vec::new();
    for (_, view, id) in found {
        let Some(first) = view.definitions(id).into_iter().next() else { continue };
        // A file may be in several projects.
        let symbol = information(view.of(first.place.file), id, first.name);
        if !symbols.contains(&symbol) {
            symbols.push(symbol);
        }
        if symbols.len() == MOST_SYMBOLS {
            break;
        }
    }
    Ok(symbols)
}

/// The lower, the better a name fits. None if it lacks the query's letters in their order.
fn rank(query: &str, name: &str) -> Option<u8> {
    let mut rest = name.chars();
    match name.find(query) {
        Some(0) => Some(0),
        Some(_) => Some(1),
        None => query.chars().all(|letter| rest.any(|it| it == letter)).then_some(2),
    }
}

fn information(view: View<'_>, id: PredId, span: Span) -> Value {
    let predicate = view.program.predicate(id);
    json!({
        "name": indicator(predicate),
        "kind": SymbolKind::FUNCTION,
        "location": view.location(view.place(span)),
        "containerName": predicate.module.as_str(),
    })
}
