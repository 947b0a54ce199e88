//! A project with its names resolved, and what it was made from.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::HashMap;
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::refs::Revision;
use hornflow_ir::internal::source::ReadCache;
use hornflow_ir::{Input, Program};

use super::files::{Buffers, Overlay, Seen};
use super::setup::Setup;

/// All that a project's program depends on. Another state of the disk comes with another setup.
#[derive(Clone, Debug)]
pub(super) struct Inputs {
    pub setup: Arc<Setup>,
    pub buffers: Buffers,
    /// The open files that are read as they say.
    pub open: Vec<Input>,
}

/// The program of a [`Snapshot`](super::Snapshot), with the identities of its files.
#[derive(Debug)]
pub struct Resolved {
    inputs: Inputs,
    program: Program,
    pub(super) identities: Vec<PathBuf>,
    ids: HashMap<PathBuf, FileId>,
}

/// How a program serves for other inputs than its own.
pub(super) enum Reuse {
    AsItIs,
    Revised(Box<Revision>),
}

impl Resolved {
    pub(super) fn new(inputs: Inputs, seen: &Seen, read: &ReadCache) -> Resolved {
        let Inputs { setup, buffers, open } = &inputs;
        let project = setup.load(&Overlay { buffers, seen }, read, open);
        let identities: Vec<_> =
            project.files.iter().map(|file| seen.identity(&file.path)).collect();
        let ids = identities.iter().cloned().zip((0..).map(FileId)).collect();
        Resolved { program: setup.program(project), inputs, identities, ids }
    }

    /// The whole project.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The file with this [`identity`](super::identity), if the project has it.
    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.ids.get(identity).copied()
    }

    /// The reverse of [`Resolved::file`].
    pub fn identity(&self, file: FileId) -> &Path {
        &self.identities[file.index()]
    }

    /// None unless `later` differs in one buffer at most, by an edit that a revision can follow.
    pub(super) fn reuse_for(&self, later: &Inputs) -> Option<Reuse> {
        let own = &self.inputs;
        let has_same_files = Arc::ptr_eq(&own.setup, &later.setup)
            && own.open == later.open
            && own.buffers.len() == later.buffers.len()
            && later.buffers.keys().all(|file| own.buffers.contains_key(file));
        if !has_same_files {
            return None;
        }
        let read = later.buffers.iter().filter_map(|(file, text)| Some((self.file(file)?, text)));
        let mut edited =
            read.filter(|&(id, text)| self.program.project.file(id).source.text() != text.text());
        match (edited.next(), edited.next()) {
            (None, _) => Some(Reuse::AsItIs),
            (Some((id, text)), None) => {
                Revision::new(&self.program, id, text.clone()).map(Box::new).map(Reuse::Revised)
            }
            _ => None,
        }
    }
}
