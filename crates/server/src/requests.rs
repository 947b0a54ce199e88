//! One module for each request, or family of them.

mod actions;
mod completion;
mod hierarchy;
mod highlight;
mod hints;
mod hover;
mod navigation;
mod refactoring;
mod rename;
mod signature_help;
mod symbols;

use std::path::Path;
use std::sync::Arc;

use hornflow_workspace::internal::live::Snapshot;
use lsp_server::ErrorCode;
use lsp_types::Uri;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::diagnostics;
use crate::view::{Context, Failure, View};

type Answer<T> = Result<T, Failure>;

#[derive(Clone, Copy)]
pub enum Handler {
    Document(fn(&View<'_>, Value) -> Answer<Value>),
    Workspace(fn(&Context, &[Arc<Snapshot>], Value) -> Answer<Value>),
}

pub fn handler(method: &str) -> Option<Handler> {
    macro_rules! by {
        ($answer:path) => {
            Handler::Document(|view, params| $answer(*view, read(params)?).map(written))
        };
    }
    Some(match method {
        "textDocument/hover" => by!(hover::hover),
        "textDocument/signatureHelp" => by!(signature_help::help),
        "textDocument/completion" => by!(completion::complete),
        "textDocument/definition" => by!(navigation::definition),
        "textDocument/references" => by!(navigation::references),
        "textDocument/documentHighlight" => by!(highlight::highlights),
        "textDocument/documentSymbol" => by!(symbols::of_document),
        "textDocument/prepareCallHierarchy" => by!(hierarchy::prepare),
        "callHierarchy/incomingCalls" => by!(hierarchy::incoming),
        "callHierarchy/outgoingCalls" => by!(hierarchy::outgoing),
        "textDocument/inlayHint" => by!(hints::hints),
        "textDocument/prepareRename" => by!(rename::prepare),
        "textDocument/rename" => by!(rename::rename),
        "textDocument/codeAction" => by!(actions::actions),
        "codeAction/resolve" => by!(actions::resolve),
        "textDocument/diagnostic" => by!(full_check),
        "workspace/symbol" => Handler::Workspace(|context, snapshots, params| {
            symbols::of_workspace(context, snapshots, read(params)?).map(written)
        }),
        _ => return None,
    })
}

/// The answer to a request that needs only names and references, if those are at hand. It waits for no job.
pub fn answer_at_once(
    context: &Context,
    snapshot: &Snapshot,
    path: &Path,
    method: &str,
    params: &Value,
) -> Option<Answer<Value>> {
    let is_settled = match method {
        "textDocument/definition" | "textDocument/references" => navigation::is_settled,
        "textDocument/completion" => completion::is_settled,
        _ => return None,
    };
    let Handler::Document(answer) = handler(method)? else { return None };
    let (position, (resolved, revision)) =
        (read(params["position"].clone()).ok()?, snapshot.at_hand()?);
    let view =
        View::first(context, snapshot, &resolved).revised(revision.as_ref()).at_path(path)?;
    is_settled(view, position).then(|| answer(&view, params.clone()))
}

/// The document that a request is about.
pub fn document(params: &Value) -> Answer<Uri> {
    let uris = ["textDocument", "item", "data"].map(|field| &params[field]["uri"]);
    let missing = || Failure::new(ErrorCode::InvalidParams, "the request names no document");
    read(uris.into_iter().find(|uri| !uri.is_null()).ok_or_else(missing)?.clone())
}

/// Whether the user has asked for a change, as opposed to the editor looking for what it could offer.
pub fn makes_edits(method: &str, params: &Value) -> bool {
    matches!(method, "textDocument/rename" | "codeAction/resolve")
        || (method == "textDocument/codeAction" && params["context"]["triggerKind"] != 2)
}

/// Diagnostics are pushed, so this is not announced. It serves scripts that want no preview.
fn full_check(view: View<'_>, _: Value) -> Answer<Value> {
    let problems = view.snapshot.problems(view.file, &view.context.cancel)?;
    let (source, encoding) = (&view.source_file().source, view.context.client.encoding);
    let items: Vec<_> = problems.iter().map(|it| diagnostics::of(it, source, encoding)).collect();
    Ok(json!({"kind": "full", "items": items}))
}

fn read<T: DeserializeOwned>(params: Value) -> Answer<T> {
    serde_json::from_value(params).map_err(|error| {
        Failure::new(ErrorCode::InvalidParams, format!("malformed parameters: {error}"))
    })
}

fn written(result: impl Serialize) -> Value {
    json!(result)
}
