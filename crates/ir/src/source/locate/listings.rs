//! What each folder holds, so that a search through hundreds of them asks for few files.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use hashbrown::{HashMap, HashSet};

use crate::source::files::FileSystem;

/// The start of a name, before any extension. Some file systems ignore case.
type Stem = Vec<u8>;

/// For each folder that has been asked about, the stems in it, if it can be listed.
#[derive(Default)]
pub(super) struct Listings(RwLock<HashMap<PathBuf, Option<HashSet<Stem>>>>);

impl Listings {
    /// False if the relative `path` surely names nothing in `folder`, with any extension.
    pub fn may_hold(&self, files: &dyn FileSystem, folder: &Path, path: &str) -> bool {
        // Beyond ASCII, a file system may spell a name in another way.
        let first = Path::new(path).components().next().filter(|_| path.is_ascii());
        let Some(Component::Normal(first)) = first else { return true };
        let holds = |stems: &Option<HashSet<Stem>>| {
            stems.as_ref().is_none_or(|stems| stems.contains(&stem(first)))
        };
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(folder).map(holds);
        known.unwrap_or_else(|| {
            let stems = files.names_in(folder).map(|all| all.iter().map(|it| stem(it)).collect());
            let mut listings = self.0.write().unwrap_or_else(PoisonError::into_inner);
            holds(listings.entry(folder.to_owned()).or_insert(stems))
        })
    }
}

fn stem(name: &OsStr) -> Stem {
    let bytes = name.as_encoded_bytes().iter();
    bytes.take_while(|&&byte| byte != b'.').map(u8::to_ascii_lowercase).collect()
}
