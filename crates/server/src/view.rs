//! What a request works with.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place};
use hornflow_ir::internal::refs::Revision;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Edit, Span};
use hornflow_workspace::internal::live::{Cancel, Cancelled, Resolved, Snapshot, identity};
use lsp_server::ErrorCode;
use lsp_types::{
    DocumentChanges, Location, MessageType, OneOf, OptionalVersionedTextDocumentIdentifier,
    Position, Range, TextDocumentEdit, TextEdit, Uri, WorkspaceEdit,
};

use crate::client::Client;
use crate::session::Event;
use crate::uri;

/// The URI and version of each open document, by the identity of its file.
pub type OpenFiles = HashMap<PathBuf, (Uri, i32)>;

/// Why a request has no result.
#[derive(Debug)]
pub struct Failure {
    pub code: ErrorCode,
    pub message: String,
}

impl Failure {
    pub fn new(code: ErrorCode, message: impl Into<String>) -> Failure {
        Failure { code, message: message.into() }
    }

    /// The request was understood, and cannot be granted.
    pub fn refusal(reason: impl Into<String>) -> Failure {
        Failure::new(ErrorCode::RequestFailed, reason)
    }

    pub fn bug(message: String) -> Failure {
        Failure::new(ErrorCode::InternalError, message)
    }
}

impl From<Cancelled> for Failure {
    fn from(_: Cancelled) -> Failure {
        Failure::new(ErrorCode::RequestCanceled, "the request was cancelled")
    }
}

/// The session, as it was when a request came.
pub struct Context {
    pub client: Client,
    pub open: Arc<OpenFiles>,
    pub cancel: Cancel,
    pub events: Sender<Event>,
}

/// One file of a snapshot.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub context: &'a Context,
    pub snapshot: &'a Snapshot,
    resolved: &'a Resolved,
    pub program: &'a Program,
    /// The edit that the program does not have yet. Only texts and references know of it.
    pub revision: Option<&'a Revision>,
    pub file: FileId,
}

impl<'a> View<'a> {
    /// None if the snapshot does not have the file.
    pub fn new(
        context: &'a Context,
        snapshot: &'a Snapshot,
        path: &Path,
    ) -> Result<Option<View<'a>>, Cancelled> {
        let view = View::first(context, snapshot, snapshot.resolved());
        context.cancel.check()?;
        snapshot.index();
        Ok(view.at_path(path))
    }

    /// The first file of a program, which may be an earlier snapshot's.
    pub fn first(context: &'a Context, snapshot: &'a Snapshot, resolved: &'a Resolved) -> View<'a> {
        let program = resolved.program();
        View { context, snapshot, resolved, program, revision: None, file: FileId(0) }
    }

    pub fn at_path(self, path: &Path) -> Option<View<'a>> {
        self.resolved.file(&identity(path)).map(|file| self.of(file))
    }

    #[must_use]
    pub fn revised(self, revision: Option<&'a Revision>) -> View<'a> {
        View { revision, ..self }
    }

    /// Another file of the same snapshot.
    pub fn of(self, file: FileId) -> View<'a> {
        View { file, ..self }
    }

    pub fn source_file(self) -> &'a SourceFile {
        self.revision.map_or(&self.program.project, |it| &it.project).file(self.file)
    }

    pub fn text(self) -> &'a str {
        self.source_file().source.text()
    }

    pub fn place(self, span: Span) -> Place {
        Place { file: self.file, span }
    }

    pub fn offset(self, position: Position) -> u32 {
        self.context.client.encoding.offset(&self.source_file().source, position)
    }

    pub fn span(self, range: Range) -> Span {
        self.context.client.encoding.span(&self.source_file().source, range)
    }

    pub fn position(self, offset: u32) -> Position {
        self.context.client.encoding.position(&self.source_file().source, offset)
    }

    pub fn range(self, span: Span) -> Range {
        self.context.client.encoding.range(&self.source_file().source, span)
    }

    pub fn uri(self) -> Uri {
        self.open().map_or_else(|| uri::from_path(&self.source_file().path), |(uri, _)| uri.clone())
    }

    /// None if the file is not open.
    pub fn version(self) -> Option<i32> {
        self.open().map(|(_, version)| *version)
    }

    pub fn location(self, place: Place) -> Location {
        Location::new(self.of(place.file).uri(), self.of(place.file).range(place.span))
    }

    /// `file.pl:12`, for a message.
    pub fn file_and_line(self, place: Place) -> String {
        let file = self.program.project.file(place.file);
        let name = file.path.file_name().unwrap_or_default().to_string_lossy();
        format!("{name}:{}", file.source.line(place.span.start()))
    }

    pub fn workspace_edit(self, files: &[(FileId, Vec<Edit>)]) -> WorkspaceEdit {
        let converted = files.iter().map(|(file, edits)| {
            let view = self.of(*file);
            let convert =
                move |edit: &Edit| TextEdit::new(view.range(edit.span()), edit.text().into());
            (view, edits.iter().map(convert))
        });
        if !self.context.client.versioned_edits {
            return WorkspaceEdit::new(
                converted.map(|(view, edits)| (view.uri(), edits.collect())).collect(),
            );
        }
        let documents = converted.map(|(view, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: view.uri(),
                version: view.version(),
            },
            edits: edits.map(OneOf::Left).collect(),
        });
        let document_changes = Some(DocumentChanges::Edits(documents.collect()));
        WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
    }

    /// Shows the user a warning.
    pub fn warn(self, message: String) {
        let _ = self.context.events.send(Event::Tell(MessageType::WARNING, message));
    }

    fn open(self) -> Option<&'a (Uri, i32)> {
        self.context.open.get(self.resolved.identity(self.file))
    }
}
