//! One state of one project.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use hashbrown::HashMap;
use hornflow_analysis::{CloneKind, CloneOptions, Clones, Finding};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::refs::Revision;
use hornflow_ir::internal::source::ReadCache;
use hornflow_syntax::Source;

use super::cancel::{Cancel, Cancelled};
use super::files::Seen;
use super::preview::{Basis, Summary};
use super::problem::Problem;
use super::resolved::{Inputs, Resolved, Reuse};

/// In a program with more predicates, near copies take too long to find while someone waits.
const NEAR_COPIES_UP_TO: usize = 5000;

/// What the snapshots of one project hand on to each other.
#[derive(Debug, Default)]
pub(super) struct Caches {
    pub seen: Seen,
    pub read: ReadCache,
    /// The last program whose references were built. It goes before the next is made.
    indexed: Mutex<Option<Arc<Resolved>>>,
}

/// A project as it was at one moment. Each pass runs when it is first needed, on the current rayon
/// pool, so the snapshots of a host are to be asked by one job at a time.
#[derive(Debug)]
pub struct Snapshot {
    inputs: Inputs,
    caches: Arc<Caches>,
    resolved: OnceLock<Arc<Resolved>>,
    findings: Mutex<HashMap<FileId, Arc<[Finding]>>>,
    clones: OnceLock<Vec<Vec<(PredId, CloneKind)>>>,
    summary: OnceLock<Arc<Summary>>,
}

impl Snapshot {
    pub(super) fn new(inputs: Inputs, caches: Arc<Caches>) -> Snapshot {
        let (resolved, findings, clones, summary) = Default::default();
        Snapshot { inputs, caches, resolved, findings, clones, summary }
    }

    /// The first call reads and resolves the project.
    pub fn resolved(&self) -> &Arc<Resolved> {
        self.resolved.get_or_init(|| {
            let Caches { seen, read, indexed } = &*self.caches;
            let outdated = lock(indexed).take();
            drop(outdated);
            Arc::new(Resolved::new(self.inputs.clone(), seen, read))
        })
    }

    /// That of [`Snapshot::resolved`].
    pub fn program(&self) -> &Program {
        self.resolved().program()
    }

    /// Builds the references, and keeps them for [`Snapshot::at_hand`] of this and later snapshots.
    pub fn index(&self) {
        self.program().refs();
        let outdated = lock(&self.caches.indexed).replace(self.resolved().clone());
        drop(outdated);
    }

    /// This state's references, if they can be had without a pass over the project: a program, and
    /// the edit that was made since. It waits for no job, so any thread may ask.
    pub fn at_hand(&self) -> Option<(Arc<Resolved>, Option<Revision>)> {
        let indexed = lock(&self.caches.indexed).clone()?;
        match indexed.reuse_for(&self.inputs)? {
            Reuse::AsItIs => Some((indexed, None)),
            Reuse::Revised(revision) => Some((indexed, Some(*revision))),
        }
    }

    /// How many texts have been parsed for this snapshot and the others of its project.
    pub fn texts_parsed(&self) -> usize {
        self.caches.read.parsed()
    }

    /// What `check` finds in a file. One run of the rules serves all open files.
    pub fn findings(&self, file: FileId) -> Arc<[Finding]> {
        if let Some(known) = lock(&self.findings).get(&file) {
            return known.clone();
        }
        let open = self.inputs.buffers.keys().filter_map(|it| self.resolved().file(it));
        let mut due: Vec<_> = open.filter(|it| *it != file).chain([file]).collect();
        due.retain(|it| !lock(&self.findings).contains_key(it));
        let all = self.inputs.setup.findings(self.program(), due.clone());
        let of = |file| all.iter().filter(|it| it.place().file == file).cloned().collect();
        lock(&self.findings).extend(due.into_iter().map(|file| (file, of(file))));
        of(file)
    }

    /// A file's errors, warnings and findings, in text order.
    pub fn problems(&self, file: FileId, cancel: &Cancel) -> Result<Vec<Problem>, Cancelled> {
        let program = self.program();
        cancel.check()?;
        self.index();
        cancel.check()?;
        Ok(Problem::all(program, file, &self.findings(file)))
    }

    /// What previews of a file start from, given its problems. None if they would save little.
    pub fn basis(&self, file: FileId, problems: &[Problem]) -> Option<Basis> {
        let (program, identities) = (self.program(), &self.resolved().identities);
        let summary = || self.summary.get_or_init(|| Arc::new(Summary::of(program, identities)));
        Basis::new(program, file, problems, &self.inputs.setup, || summary().clone())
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
        let resolved = self.resolved.get()?;
        Some(resolved.file(identity).map(|id| &resolved.program().project.file(id).source))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
