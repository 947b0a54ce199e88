//! The inputs of the projects that are being edited.

use std::collections::BTreeMap;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hornflow_ir::{Input, Language};
use hornflow_syntax::Source;

use super::files::{Buffers, identity};
use super::resolved::Inputs;
use super::setup::{Root, Setup};
use super::snapshot::{Caches, Snapshot};

/// Folders and open files. Each file is analysed in one project:
///
/// 1. that of the nearest settings above it, or else that of its outermost folder;
/// 2. alone, with what it loads, if there is no such project or that one leaves it out.
#[derive(Debug, Default)]
pub struct Host {
    folders: Vec<PathBuf>,
    buffers: Buffers,
    /// By identity.
    documents: BTreeMap<PathBuf, Document>,
    projects: BTreeMap<Root, Live>,
    retired: Vec<Arc<Snapshot>>,
}

#[derive(Debug)]
struct Document {
    path: PathBuf,
    /// It counts where the extension says nothing.
    language: Language,
    root: Root,
}

#[derive(Debug)]
struct Live {
    /// It is replaced whenever the disk has changed.
    setup: Arc<Setup>,
    caches: Arc<Caches>,
    /// None until one is asked for after a change.
    snapshot: Option<Arc<Snapshot>>,
}

impl Host {
    /// Sorted, and each once.
    pub fn folders(&self) -> &[PathBuf] {
        &self.folders
    }

    /// Replaces the folders. Open files may move to other projects.
    pub fn set_folders(&mut self, mut folders: Vec<PathBuf>) {
        folders.sort();
        folders.dedup();
        self.folders = folders;
        self.assign_roots();
    }

    /// The texts of the open files.
    pub fn buffers(&self) -> &Buffers {
        &self.buffers
    }

    /// Lays a text over a file, which need not exist. Returns the file's [`identity`].
    pub fn open(&mut self, path: &Path, language: Language, text: Source) -> PathBuf {
        let file = identity(path);
        let root = self.root_of(path);
        let language = Language::of_path(path).unwrap_or(language);
        self.documents.insert(file.clone(), Document { path: path.to_owned(), language, root });
        if !path.is_file() {
            self.retire(|_, _| true);
        }
        self.change(&file, text);
        file
    }

    /// Replaces the text of the open file with this identity.
    pub fn change(&mut self, file: &Path, text: Source) {
        let Some(own) = self.documents.get(file).map(|it| it.root.clone()) else { return };
        self.retire(|root, snapshot| match snapshot.text_of(file) {
            Some(Some(known)) => known.text() != text.text(),
            Some(None) => *root == own,
            None => true,
        });
        Arc::make_mut(&mut self.buffers).insert(file.to_owned(), text);
    }

    /// Goes back to what is on disk for the open file with this identity.
    pub fn close(&mut self, file: &Path) {
        self.retire(|_, snapshot| !matches!(snapshot.text_of(file), Some(None)));
        Arc::make_mut(&mut self.buffers).remove(file);
        self.documents.remove(file);
        self.assign_roots();
    }

    /// Looks for changes to the files and the settings on disk, and says whether there were any.
    /// Files that were `touched` count as changed, whatever their times and sizes say.
    pub fn refresh(&mut self, touched: &[PathBuf]) -> bool {
        let touched: Vec<_> = touched.iter().map(|path| identity(path)).collect();
        let mut changed = false;
        for (root, live) in &mut self.projects {
            let setup = Setup::of(root);
            if live.caches.seen.refresh(&touched, &self.buffers) || !setup.is_same(&live.setup) {
                live.setup = Arc::new(setup);
                self.retired.extend(live.snapshot.take());
                changed = true;
            }
        }
        self.assign_roots() || changed
    }

    /// The present state of the project in which a file is analysed. The file need not be open.
    pub fn snapshot(&mut self, path: &Path) -> Arc<Snapshot> {
        let open = self.documents.get(path).or_else(|| self.documents.get(&identity(path)));
        let root = open.map(|it| it.root.clone()).unwrap_or_else(|| self.root_of(path));
        self.snapshot_of(&root)
    }

    /// The projects of all folders and open files.
    pub fn snapshots(&mut self) -> Vec<Arc<Snapshot>> {
        self.roots().iter().map(|root| self.snapshot_of(root)).collect()
    }

    /// What is wrong with the settings and the folders of the projects.
    pub fn complaints(&self) -> impl Iterator<Item = &str> {
        self.projects.values().flat_map(|live| &live.setup.complaints).map(String::as_str)
    }

    /// The snapshots that changes have outdated. Freeing one takes time, so the caller picks the thread.
    pub fn take_retired(&mut self) -> Vec<Arc<Snapshot>> {
        mem::take(&mut self.retired)
    }

    fn roots(&self) -> Vec<Root> {
        let of_folders = self.folders.iter().map(|folder| Root::around(folder, &self.folders));
        let of_files = self.documents.values().map(|it| it.root.clone());
        let mut roots: Vec<_> = of_folders.flatten().chain(of_files).collect();
        roots.sort();
        roots.dedup();
        roots
    }

    fn root_of(&mut self, path: &Path) -> Root {
        let is_new = Language::of_path(path).is_some() && !path.exists();
        let around = Root::around(path, &self.folders);
        let holds = |root: &Root| self.live(root).setup.input(&identity(path)).is_some() || is_new;
        around.filter(holds).unwrap_or_else(|| Root::File(path.to_owned()))
    }

    /// Finds each open file's project anew, and drops the projects that nothing needs. Says whether
    /// a file has moved to another.
    fn assign_roots(&mut self) -> bool {
        let mut documents = mem::take(&mut self.documents);
        let mut moved = false;
        for document in documents.values_mut() {
            let root = self.root_of(&document.path);
            moved |= mem::replace(&mut document.root, root) != document.root;
        }
        self.documents = documents;
        self.retire(|_, _| moved);
        let needed = self.roots();
        self.projects.retain(|root, _| needed.contains(root));
        moved
    }

    fn live(&mut self, root: &Root) -> &mut Live {
        self.projects.entry(root.clone()).or_insert_with(|| Live {
            setup: Arc::new(Setup::of(root)),
            caches: Arc::default(),
            snapshot: None,
        })
    }

    fn snapshot_of(&mut self, root: &Root) -> Arc<Snapshot> {
        if let Some(snapshot) = &self.live(root).snapshot {
            return snapshot.clone();
        }
        let live = &self.projects[root];
        // An open file is taken at its word, though it may look like another language just now.
        let input = |(file, document): (&PathBuf, &Document)| {
            let found = live.setup.input(file);
            let input = Input::new(found.map_or(&*document.path, Input::path));
            (document.root == *root && found.is_none_or(|it| it.role().is_reported()))
                .then(|| input.language(document.language))
        };
        let open = self.documents.iter().filter_map(input).collect();
        let inputs = Inputs { setup: live.setup.clone(), buffers: self.buffers.clone(), open };
        let snapshot = Arc::new(Snapshot::new(inputs, live.caches.clone()));
        self.live(root).snapshot.insert(snapshot).clone()
    }

    fn retire(&mut self, is_outdated: impl Fn(&Root, &Snapshot) -> bool) {
        for (root, live) in &mut self.projects {
            self.retired.extend(live.snapshot.take_if(|snapshot| is_outdated(root, snapshot)));
        }
    }
}
