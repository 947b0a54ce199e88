//! Unsaved buffers, laid over what has been seen of the disk.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, RwLock};
use std::time::SystemTime;
use std::{fs, io};

use hashbrown::HashMap;
use hornflow_ir::FileSystem;
use hornflow_syntax::{DecodeError, Source};

use crate::Disk;

/// The texts of the open files, by [`identity`].
pub type Buffers = Arc<HashMap<PathBuf, Source>>;

/// One path that stands for every path to a file, which need not exist yet.
pub fn identity(path: &Path) -> PathBuf {
    let through_folder = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(through_folder).unwrap_or_else(|| path.to_owned())
}

/// What tells that a file has been written. None if there is no file.
pub(super) type Stamp = Option<(Option<SystemTime>, u64)>;

pub(super) fn stamp(path: &Path) -> Stamp {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some((metadata.modified().ok(), metadata.len()))
}

/// Every path that one project's loads have asked for, with what was there.
#[derive(Debug, Default)]
pub(super) struct Seen {
    files: RwLock<HashMap<PathBuf, Entry>>,
    /// The folders that were listed instead, with the names in them.
    folders: Mutex<HashMap<PathBuf, Option<Vec<OsString>>>>,
}

#[derive(Clone, Debug)]
struct Entry {
    identity: PathBuf,
    stamp: Stamp,
    source: Option<Source>,
}

impl Seen {
    /// Forgets the files that have changed, come or gone, and those that are said to have.
    /// Says whether there were any that no buffer hides.
    pub fn refresh(&self, touched: &[PathBuf], buffers: &Buffers) -> bool {
        let mut entries = self.files.write().unwrap_or_else(PoisonError::into_inner);
        let stale = entries
            .extract_if(|path, it| it.stamp != stamp(path) || touched.contains(&it.identity));
        let stale_files = stale.filter(|(_, it)| !buffers.contains_key(&it.identity)).count();
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        let stale = folders.extract_if(|folder, names| *names != Disk::default().names_in(folder));
        stale_files + stale.count() > 0
    }

    fn names_in(&self, folder: &Path) -> Option<Vec<OsString>> {
        let mut folders = self.folders.lock().unwrap_or_else(PoisonError::into_inner);
        folders.entry(folder.to_owned()).or_insert_with(|| Disk::default().names_in(folder)).clone()
    }

    pub fn identity(&self, path: &Path) -> PathBuf {
        self.entry(path).identity
    }

    fn entry(&self, path: &Path) -> Entry {
        let known = self.files.read().unwrap_or_else(PoisonError::into_inner).get(path).cloned();
        known.unwrap_or_else(|| {
            let entry = Entry { stamp: stamp(path), identity: identity(path), source: None };
            self.insert(path, entry.clone());
            entry
        })
    }

    fn insert(&self, path: &Path, entry: Entry) {
        self.files.write().unwrap_or_else(PoisonError::into_inner).insert(path.to_owned(), entry);
    }
}

pub(super) struct Overlay<'a> {
    pub buffers: &'a Buffers,
    pub seen: &'a Seen,
}

impl FileSystem for Overlay<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        match self.buffers.get(&self.seen.identity(path)) {
            Some(buffer) => Ok(buffer.text().into()),
            None => Disk::default().read(path),
        }
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        let Entry { identity, stamp, .. } = self.seen.entry(path);
        (stamp.is_some() || self.buffers.contains_key(&identity)).then_some(identity)
    }

    fn names_in(&self, folder: &Path) -> Option<Vec<OsString>> {
        let (mut names, folder) =
            (self.seen.names_in(folder)?, identity(&Path::new(".").join(folder)));
        let open =
            self.buffers.keys().filter_map(|path| path.strip_prefix(&folder).ok()?.iter().next());
        names.extend(open.map(OsString::from));
        Some(names)
    }

    fn source(&self, path: &Path) -> io::Result<Result<Source, DecodeError>> {
        let entry = self.seen.entry(path);
        if let Some(source) = self.buffers.get(&entry.identity).or(entry.source.as_ref()) {
            return Ok(Ok(source.clone()));
        }
        // The stamp is older than the text, so a write in between shows at the next refresh.
        let source = Disk::default().source(path)?;
        self.seen.insert(path, Entry { source: source.as_ref().ok().cloned(), ..entry });
        Ok(source)
    }
}
