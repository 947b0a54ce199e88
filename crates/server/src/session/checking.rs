//! When diagnostics are computed and published: a preview at once, and a full check in the next pause.

use std::cmp::Reverse;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use hornflow_workspace::internal::live::{Basis, Cancel, Problem, Snapshot};
use lsp_types::{MessageType, PublishDiagnosticsParams};

use super::{Event, Session};
use crate::diagnostics;
use crate::worker::{Priority, survive};

/// How long typing has to rest before a preview is followed by a full check.
const PAUSE: Duration = Duration::from_millis(250);

/// The full check of one document.
pub struct Checked {
    file: PathBuf,
    /// It is cancelled if anything has changed since the check was asked for.
    cancel: Cancel,
    problems: Vec<Problem>,
    basis: Option<Arc<Basis>>,
}

impl Session {
    /// Gives up the running checks, and plans new ones.
    pub(super) fn check_after(&mut self, delay: Duration) {
        mem::take(&mut self.checks).cancel();
        self.check_at = Some(Instant::now() + delay);
    }

    pub(super) fn preview_edits(&mut self) {
        let edited = self.documents.iter_mut().filter(|(_, document)| document.wants_preview);
        let edited: Vec<_> = edited
            .map(|(file, document)| {
                document.wants_preview = false;
                (file.clone(), document.basis.clone())
            })
            .collect();
        // An edit of several files is a refactoring, after which nobody types at once.
        let [(file, Some(basis))] = &edited[..] else { return };
        if let Ok(Some(problems)) = survive(|| basis.preview(self.host.buffers())) {
            self.publish(file, &problems);
            self.check_after(PAUSE);
        }
    }

    /// Has the worker check the open documents, the last one touched first.
    pub(super) fn check_documents(&mut self) {
        let mut files: Vec<_> = self.documents.keys().cloned().collect();
        files.sort_by_key(|file| Reverse(self.documents[file].touched));
        for (index, file) in files.into_iter().enumerate() {
            let snapshot = self.host.snapshot(&file);
            let (cancel, events) = (self.checks.clone(), self.events.clone());
            // Requests need not wait for the rules, so resolving is a job of its own.
            let (shared, is_wanted) = (snapshot.clone(), cancel.clone());
            self.worker.submit(Priority::Background, move || {
                let _ = is_wanted.check().map(|()| shared.program());
            });
            self.worker.submit(Priority::Background, move || {
                let (event, basis) = match survive(|| check(&snapshot, file, cancel)) {
                    Ok(None) => return,
                    Ok(Some(checked)) => {
                        let basis = checked.basis.clone();
                        (Event::Checked(checked), basis)
                    }
                    Err(message) => (Event::Tell(MessageType::ERROR, message), None),
                };
                let _ = events.send(event);
                if let Some(basis) = basis.filter(|_| index == 0) {
                    basis.prepare();
                }
            });
        }
    }

    pub(super) fn checked(&mut self, Checked { file, cancel, problems, basis }: Checked) {
        let Some(document) = self.documents.get_mut(&file) else { return };
        if cancel.check().is_ok() {
            document.basis = basis;
            self.publish(&file, &problems);
        }
    }

    fn publish(&mut self, file: &Path, problems: &[Problem]) {
        let Some(document) = self.documents.get_mut(file) else { return };
        let convert = |problem| diagnostics::of(problem, &document.text, self.client.encoding);
        let new = (document.version, problems.iter().map(convert).collect());
        if document.published.replace(new.clone()).as_ref() != Some(&new) {
            let params = PublishDiagnosticsParams::new(document.uri.clone(), new.1, Some(new.0));
            self.notify("textDocument/publishDiagnostics", params);
        }
    }
}

/// None if it was cancelled.
fn check(snapshot: &Snapshot, file: PathBuf, cancel: Cancel) -> Option<Checked> {
    cancel.check().ok()?;
    let (problems, basis) = match snapshot.resolved().file(&file) {
        Some(id) => {
            let problems = snapshot.problems(id, &cancel).ok()?;
            let basis = snapshot.basis(id, &problems).map(Arc::new);
            (problems, basis)
        }
        None => (Vec::new(), None),
    };
    Some(Checked { file, cancel, problems, basis })
}
