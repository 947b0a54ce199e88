//! Keeps two runs from changing one project at once.
//!
//! A run locks the folders that it works in, and shares the locks of all folders above them. So two
//! runs exclude each other just where one's folder holds the other's. No file is made, and the
//! system releases the locks when the process ends, however it ends.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::one_line;
use crate::paths::folder_of;

/// Each lock is an open file. Past this many folders, the one that holds them all is locked.
const MOST_FOLDERS: usize = 32;

/// Set for a `--verify` command. A run inside it must not wait for the run that waits for it.
pub(super) const VERIFYING: &str = "HORNFLOW_VERIFYING";

/// The folders that this process has to itself. The default holds none.
#[derive(Debug, Default)]
pub struct Lock(Mutex<BTreeMap<PathBuf, Held>>);

#[derive(Debug)]
struct Held {
    folder: File,
    is_exclusive: bool,
}

impl Drop for Lock {
    /// Closing is not enough while a child that is being started has copies of the open folders.
    fn drop(&mut self) {
        let held = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        held.values().for_each(|held| drop(held.folder.unlock()));
    }
}

impl Lock {
    /// Locks these folders, and those of these files. `on_wait` is told before each wait.
    pub fn take<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
        on_wait: &mut dyn FnMut(&Path),
    ) -> Result<(), String> {
        let may_wait = std::env::var_os(VERIFYING).is_none();
        self.lock(paths, may_wait.then_some(on_wait))
    }

    /// As [`Lock::take`], but fails instead of waiting, which could now be for ever.
    pub(super) fn extend<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
    ) -> Result<(), String> {
        self.lock(paths, None)
    }

    fn lock<'a>(
        &self,
        paths: impl IntoIterator<Item = &'a Path>,
        mut on_wait: Option<&mut dyn FnMut(&Path)>,
    ) -> Result<(), String> {
        let mut held = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut folders = outermost_folders(paths);
        folders
            .retain(|it| !it.ancestors().any(|it| held.get(it).is_some_and(|it| it.is_exclusive)));
        // Every run locks in the order of the paths, so none waits for one that waits for it.
        let above = folders.iter().flat_map(|folder| folder.ancestors().skip(1));
        let above =
            above.filter(|&folder| !held.contains_key(folder)).map(|folder| (folder, false));
        let wanted: BTreeMap<_, _> = above.chain(folders.iter().map(|it| (&**it, true))).collect();
        for (path, is_exclusive) in wanted {
            let Some(folder) =
                held.remove(path).map(|it| it.folder).or_else(|| File::open(path).ok())
            else {
                continue;
            };
            // Where the file system has no locks, the comparison before each write must do.
            let tried = if is_exclusive { folder.try_lock() } else { folder.try_lock_shared() };
            if let Err(TryLockError::WouldBlock) = tried {
                let busy = || format!("another run is changing files in {}", one_line(path));
                on_wait.as_mut().ok_or_else(busy)?(path);
                let waited = if is_exclusive { folder.lock() } else { folder.lock_shared() };
                waited.map_err(|error| format!("cannot lock {}: {error}", one_line(path)))?;
            }
            held.insert(path.to_owned(), Held { folder, is_exclusive });
        }
        Ok(())
    }
}

/// The real folders of `paths`, less those that lie in another.
fn outermost_folders<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Vec<PathBuf> {
    let real = paths.into_iter().filter_map(|path| fs::canonicalize(path).ok());
    let folder = |path: PathBuf| if path.is_dir() { path } else { folder_of(&path).to_owned() };
    let mut folders = Vec::from_iter(real.map(folder).collect::<BTreeSet<_>>());
    folders.dedup_by(|inner, outer| inner.starts_with(outer));
    if let [first, .., last] = &folders[..]
        && folders.len() > MOST_FOLDERS
    {
        return Vec::from_iter(
            first.ancestors().find(|it| last.starts_with(it)).map(Path::to_owned),
        );
    }
    folders
}
