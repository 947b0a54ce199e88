//! Where the bytes come from.

use std::ffi::OsString;
use std::io;
use std::path::{Component, Path, PathBuf};

use hashbrown::HashMap;
use hornflow_syntax::{DecodeError, Source};

/// The files that a [`Loader`](super::Loader) may read.
pub trait FileSystem: Sync {
    /// The content of a file.
    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    /// One path that stands for every path to this file, or none if no regular file is there.
    fn identity(&self, path: &Path) -> Option<PathBuf>;

    /// The names in a folder, which spare asking for each file that is not there. None if unknown.
    #[doc(hidden)]
    fn names_in(&self, _folder: &Path) -> Option<Vec<OsString>> {
        None
    }

    /// The decoded content, for a file system that has it at hand.
    #[doc(hidden)]
    fn source(&self, path: &Path) -> io::Result<Result<Source, DecodeError>> {
        self.read(path).map(Source::decode)
    }
}

/// Files that exist only in memory.
#[derive(Clone, Debug, Default)]
pub struct MemoryFiles(HashMap<PathBuf, Vec<u8>>);

impl MemoryFiles {
    /// No files.
    pub fn new() -> MemoryFiles {
        MemoryFiles::default()
    }

    /// Adds or replaces a file.
    pub fn insert(&mut self, path: impl AsRef<Path>, content: impl Into<Vec<u8>>) {
        self.0.insert(key(path.as_ref()), content.into());
    }
}

impl FileSystem for MemoryFiles {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.get(&key(path)).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        Some(key(path)).filter(|key| self.0.contains_key(key))
    }
}

fn key(path: &Path) -> PathBuf {
    without_detours(path.strip_prefix(".").unwrap_or(path))
}

/// `a/c` for `a/b/../c`. That is another file if `b` is a link.
pub(super) fn without_detours(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::ParentDir, Some(Component::Normal(_))) => drop(parts.pop()),
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}

/// From the nearest to the empty path, which is above all.
pub(crate) fn folders_above(path: &Path) -> impl Iterator<Item = &Path> {
    path.ancestors().skip(1).chain([Path::new("")])
}
