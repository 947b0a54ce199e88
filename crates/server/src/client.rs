//! What the client can do, and what the server offers it.

use std::path::PathBuf;

use lsp_types::Uri;
use serde_json::{Value, json};

use crate::positions::Encoding;
use crate::uri;

/// The command by which a code action shows its refusal or its cautions.
pub const SHOW_MESSAGE: &str = "hornflow.showMessage";

/// The capabilities that change an answer. They are read one by one, so that a client with a
/// malformed or newer one is still served.
#[derive(Clone, Copy, Debug)]
pub struct Client {
    pub encoding: Encoding,
    pub markdown: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub versioned_edits: bool,
    pub resolves_actions: bool,
    pub disabled_actions: bool,
    pub watches_files: bool,
    pub refreshes_hints: bool,
}

impl Client {
    /// From the parameters of `initialize`.
    pub fn of(params: &Value) -> Client {
        let field = |path: &str| params["capabilities"].pointer(path).unwrap_or(&Value::Null);
        let can = |path: &str| field(path) == true;
        let lists = |path: &str, word: &str| {
            field(path).as_array().is_some_and(|words| words.iter().any(|it| it == word))
        };
        let has_utf8 = lists("/general/positionEncodings", "utf-8");
        Client {
            encoding: if has_utf8 { Encoding::Utf8 } else { Encoding::Utf16 },
            markdown: lists("/textDocument/hover/contentFormat", "markdown"),
            snippets: can("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            versioned_edits: can("/workspace/workspaceEdit/documentChanges"),
            resolves_actions: can("/textDocument/codeAction/dataSupport")
                && lists("/textDocument/codeAction/resolveSupport/properties", "edit"),
            disabled_actions: can("/textDocument/codeAction/disabledSupport"),
            watches_files: can("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: can("/workspace/inlayHint/refreshSupport"),
        }
    }

    /// The result of `initialize`.
    pub fn greeting(self) -> Value {
        let encoding = if self.encoding == Encoding::Utf8 { "utf-8" } else { "utf-16" };
        json!({
            "serverInfo": {"name": "hornflow", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": encoding,
                "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
                "hoverProvider": true,
                "signatureHelpProvider": {"triggerCharacters": ["(", ","]},
                "completionProvider": {"triggerCharacters": [":"]},
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "documentSymbolProvider": true,
                "workspaceSymbolProvider": true,
                "callHierarchyProvider": true,
                "inlayHintProvider": true,
                "renameProvider": {"prepareProvider": true},
                "codeActionProvider": {
                    "codeActionKinds": ["quickfix", "refactor.rewrite"],
                    "resolveProvider": true,
                },
                "executeCommandProvider": {"commands": [SHOW_MESSAGE]},
                "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}},
            },
        })
    }
}

/// The folders in the parameters of `initialize`.
pub fn folders(params: &Value) -> Vec<PathBuf> {
    let path = |uri: &Value| Some(uri::to_path(&uri.as_str()?.parse::<Uri>().ok()?));
    match params["workspaceFolders"].as_array().filter(|folders| !folders.is_empty()) {
        Some(folders) => folders.iter().filter_map(|folder| path(&folder["uri"])).collect(),
        None => Vec::from_iter(
            path(&params["rootUri"]).or_else(|| params["rootPath"].as_str().map(PathBuf::from)),
        ),
    }
}
