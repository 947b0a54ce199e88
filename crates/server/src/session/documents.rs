//! The open documents, the folders, and the disk.

use std::mem;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use hornflow_ir::Language;
use hornflow_syntax::Source;
use hornflow_workspace::internal::live::Basis;
use lsp_types::{
    Diagnostic, DidChangeTextDocumentParams, DidChangeWatchedFilesParams,
    DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    TextDocumentItem, Uri,
};
use serde_json::{Value, json};

use super::Session;
use crate::positions::Encoding;
use crate::uri;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Source,
    pub touched: Instant,
    /// It has been edited, and no preview has been tried since.
    pub wants_preview: bool,
    pub basis: Option<Arc<Basis>>,
    /// What the client was last told, and of which version.
    pub published: Option<(i32, Vec<Diagnostic>)>,
}

impl Session {
    pub(super) fn open(&mut self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let language = match &*language_id {
            "mercury" => Language::Mercury,
            "mlp" => Language::Mlp,
            _ => Language::Prolog,
        };
        self.look_at_disk();
        let text = source(text, self.client.encoding);
        let file = self.host.open(&uri::to_path(&uri), language, text.clone());
        let (touched, basis, published) = (Instant::now(), None, None);
        let document =
            Document { uri, version, text, touched, wants_preview: false, basis, published };
        self.documents.insert(file, document);
        self.check_after(Duration::ZERO);
    }

    pub(super) fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(file) = self.file_of(&params.text_document.uri) else { return };
        let Some(document) = self.documents.get_mut(&file) else { return };
        let encoding = self.client.encoding;
        for change in params.content_changes {
            let text = match change.range {
                Some(range) => {
                    let (old, span) =
                        (document.text.text(), encoding.span(&document.text, range).range());
                    [&old[..span.start], &change.text, &old[span.end..]].concat()
                }
                None => change.text,
            };
            document.text = source(text, encoding);
        }
        (document.version, document.touched) = (params.text_document.version, Instant::now());
        document.wants_preview = true;
        self.host.change(&file, document.text.clone());
        self.check_after(Duration::ZERO);
    }

    pub(super) fn close(&mut self, params: DidCloseTextDocumentParams) {
        let uri = params.text_document.uri;
        let Some(file) = self.file_of(&uri) else { return };
        self.documents.remove(&file);
        self.host.close(&file);
        self.notify("textDocument/publishDiagnostics", json!({"uri": uri, "diagnostics": []}));
        self.look_at_disk();
        self.check_after(Duration::ZERO);
    }

    pub(super) fn change_folders(&mut self, params: DidChangeWorkspaceFoldersParams) {
        let mut folders = self.host.folders().to_vec();
        let removed: Vec<_> = params.event.removed.iter().map(|it| uri::to_path(&it.uri)).collect();
        folders.retain(|folder| !removed.contains(folder));
        folders.extend(params.event.added.iter().map(|it| uri::to_path(&it.uri)));
        self.host.set_folders(folders);
        self.start_over();
    }

    pub(super) fn files_changed(&mut self, params: DidChangeWatchedFilesParams) {
        let is_in_git = |path: &Path| path.components().any(|part| part.as_os_str() == ".git");
        let paths = params.changes.iter().map(|change| uri::to_path(&change.uri));
        self.touched.extend(paths.filter(|path| !is_in_git(path)));
    }

    pub(super) fn follow_touched_files(&mut self) {
        if !self.touched.is_empty() {
            self.look_at_disk();
        }
    }

    pub(super) fn look_at_disk(&mut self) {
        if self.host.refresh(&mem::take(&mut self.touched)) {
            self.start_over();
        }
    }

    /// After a change that no document's own text shows.
    fn start_over(&mut self) {
        self.documents.values_mut().for_each(|document| document.basis = None);
        self.check_after(Duration::ZERO);
        if self.client.refreshes_hints {
            self.ask("workspace/inlayHint/refresh", Value::Null);
        }
    }
}

/// A byte order mark becomes blanks of its width, so that positions stay the client's.
fn source(text: String, encoding: Encoding) -> Source {
    const MARK: &str = "\u{feff}";
    match text.strip_prefix(MARK) {
        Some(rest) => Source::new(" ".repeat(encoding.width(MARK) as usize) + rest),
        None => Source::new(text),
    }
}
