//! One state of one project.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use hashbrown::HashMap;
use hornflow_analysis::{CloneKind, CloneOptions, Clones, Finding};
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::source::ReadCache;
use hornflow_ir::{Input, Program};
use hornflow_syntax::Source;

use super::cancel::{Cancel, Cancelled};
use super::files::{Buffers, Overlay, Seen};
use super::preview::{Basis, Summary};
use super::problem::Problem;
use super::setup::Setup;

/// In a program with more predicates, near copies take too long to find while someone waits.
const NEAR_COPIES_UP_TO: usize = 5000;

/// What the snapshots of one project hand on to each other.
#[derive(Debug, Default)]
pub(super) struct Caches {
    pub seen: Seen,
    pub read: ReadCache,
}

/// A project as it was at one moment. Each pass runs when it is first needed, on the current rayon
/// pool, so the snapshots of a host are to be asked by one job at a time.
#[derive(Debug)]
pub struct Snapshot {
    pub(super) setup: Arc<Setup>,
    caches: Arc<Caches>,
    buffers: Buffers,
    open: Vec<Input>,
    loaded: OnceLock<Loaded>,
    findings: Mutex<HashMap<FileId, Arc<[Finding]>>>,
    clones: OnceLock<Vec<Vec<(PredId, CloneKind)>>>,
    summary: OnceLock<Arc<Summary>>,
}

#[derive(Debug)]
struct Loaded {
    program: Program,
    identities: Vec<PathBuf>,
    ids: HashMap<PathBuf, FileId>,
}

impl Snapshot {
    pub(super) fn new(
        setup: Arc<Setup>,
        caches: Arc<Caches>,
        buffers: Buffers,
        open: Vec<Input>,
    ) -> Snapshot {
        let (loaded, findings, clones, summary) = Default::default();
        Snapshot { setup, caches, buffers, open, loaded, findings, clones, summary }
    }

    /// The whole project. The first call reads and resolves it.
    pub fn program(&self) -> &Program {
        &self.loaded().program
    }

    /// The file with this [`identity`](super::identity), if the project has it.
    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.loaded().ids.get(identity).copied()
    }

    /// The reverse of [`Snapshot::file`].
    pub fn identity(&self, file: FileId) -> &Path {
        &self.loaded().identities[file.index()]
    }

    /// How many texts have been parsed for this snapshot and the others of its project.
    pub fn texts_parsed(&self) -> usize {
        self.caches.read.parsed()
    }

    /// What `check` finds in a file.
    pub fn findings(&self, file: FileId) -> Arc<[Finding]> {
        let cache = || self.findings.lock().unwrap_or_else(PoisonError::into_inner);
        let known = cache().get(&file).cloned();
        known.unwrap_or_else(|| {
            let found: Arc<[Finding]> = self.setup.findings(self.program(), file).into();
            cache().insert(file, found.clone());
            found
        })
    }

    /// A file's errors, warnings and findings, in text order.
    pub fn problems(&self, file: FileId, cancel: &Cancel) -> Result<Vec<Problem>, Cancelled> {
        let program = self.program();
        cancel.check()?;
        program.refs();
        cancel.check()?;
        Ok(Problem::all(program, file, &self.findings(file)))
    }

    /// What previews of a file start from, given its problems. None if they would save little.
    pub fn basis(&self, file: FileId, problems: &[Problem]) -> Option<Basis> {
        let Loaded { program, identities, .. } = self.loaded();
        let summary = || self.summary.get_or_init(|| Arc::new(Summary::of(program, identities)));
        Basis::new(program, file, problems, &self.setup, || summary().clone())
    }

    /// The clones of a predicate, each with how it differs from the first of its group.
    pub fn clones(&self, id: PredId) -> Vec<(PredId, CloneKind)> {
        let groups = self.clones.get_or_init(|| {
            let (program, mut options) = (self.program(), CloneOptions::default());
            if program.predicates.len() > NEAR_COPIES_UP_TO {
                options = options.similarity(1.0);
            }
            let clones = Clones::new(program, options);
            let members = clones.groups().iter().map(|group| group.members().iter());
            members.map(|all| all.map(|it| (it.id(), it.kind())).collect()).collect()
        });
        let mut found = Vec::new();
        for group in groups {
            let Some(&(_, own)) = group.iter().find(|(member, _)| *member == id) else { continue };
            let others = group.iter().filter(|(member, _)| *member != id);
            found.extend(others.map(|&(member, kind)| (member, kind.max(own))));
        }
        found
    }

    /// None before the files are read. Then the text of a file, if the project has it.
    pub(super) fn text_of(&self, identity: &Path) -> Option<Option<&Source>> {
        let Loaded { program, ids, .. } = self.loaded.get()?;
        Some(ids.get(identity).map(|&id| &program.project.file(id).source))
    }

    fn loaded(&self) -> &Loaded {
        self.loaded.get_or_init(|| {
            let Caches { seen, read } = &*self.caches;
            let project =
                self.setup.load(&Overlay { buffers: &self.buffers, seen }, read, &self.open);
            let identities: Vec<_> =
                project.files.iter().map(|file| seen.identity(&file.path)).collect();
            let ids = identities.iter().cloned().zip((0..).map(FileId)).collect();
            Loaded { program: self.setup.program(project), identities, ids }
        })
    }
}
