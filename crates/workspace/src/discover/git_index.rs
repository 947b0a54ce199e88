//! The files that git tracks. Its index is read here, as running git would run what the
//! repository's configuration names.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};

/// The times, mode, owner and size that open each entry.
const STAT_BYTES: usize = 40;
/// An entry with this flag has a second word of flags.
const EXTENDED: u8 = 0x40;

/// A work tree. Its index is read when it is first needed.
pub(super) struct Repository {
    /// Without links.
    pub top: PathBuf,
    /// Sorted, relative to the top, with `/` between names.
    tracked: OnceCell<Vec<Vec<u8>>>,
}

impl Repository {
    /// The one whose top is `folder`.
    pub fn at(folder: &Path) -> Option<Repository> {
        folder
            .join(".git")
            .exists()
            .then(|| Repository { top: folder.into(), tracked: OnceCell::new() })
    }

    /// Whether it tracks this file, or one below this folder.
    pub fn tracks(&self, real_path: &Path) -> bool {
        let Ok(relative) = real_path.strip_prefix(&self.top) else { return false };
        let names: Vec<_> = relative.iter().map(|name| name.as_encoded_bytes()).collect();
        let tracked = self.tracked.get_or_init(|| read(&self.top).unwrap_or_default());
        let mut path = names.join(&b'/');
        if tracked.binary_search(&path).is_ok() {
            return true;
        }
        path.extend((!path.is_empty()).then_some(b'/'));
        tracked
            .get(tracked.partition_point(|it| *it < path))
            .is_some_and(|it| it.starts_with(&path))
    }
}

fn read(top: &Path) -> Option<Vec<Vec<u8>>> {
    let mut folder = top.join(".git");
    // In a linked work tree and in a submodule, `.git` is a file that names the folder.
    if let Ok(link) = fs::read_to_string(&folder) {
        folder = top.join(link.strip_prefix("gitdir:")?.trim());
    }
    let common = fs::read_to_string(folder.join("commondir")).unwrap_or_default();
    let config = fs::read_to_string(folder.join(common.trim()).join("config")).unwrap_or_default();
    let is_sha256 = |line: &str| line.trim().starts_with("objectformat") && line.contains("sha256");
    let hash_bytes = if config.lines().any(is_sha256) { 32 } else { 20 };
    let mut paths = Vec::new();
    for entry in fs::read_dir(&folder).ok()?.flatten() {
        // A split index keeps most entries in a shared file.
        let name = entry.file_name();
        if name == "index" || name.as_encoded_bytes().starts_with(b"sharedindex.") {
            entries(&fs::read(entry.path()).ok()?, hash_bytes, &mut paths);
        }
    }
    paths.sort_unstable();
    Some(paths)
}

/// Adds the paths of an index of version 2, 3 or 4, up to any damage.
fn entries(index: &[u8], hash_bytes: usize, paths: &mut Vec<Vec<u8>>) -> Option<()> {
    let word = |at: usize| Some(u32::from_be_bytes(index.get(at..at + 4)?.try_into().ok()?));
    let (version, count) = (word(4).filter(|_| index.starts_with(b"DIRC"))?, word(8)?);
    let (mut start, mut path) = (12, Vec::new());
    for _ in 0..count {
        let flags = start + STAT_BYTES + hash_bytes;
        let mut at = flags + if index.get(flags)? & EXTENDED == 0 { 2 } else { 4 };
        // Version 4 says how much of the previous path to drop, and does not pad its entries.
        let dropped = if version == 4 { varint(index, &mut at)? } else { path.len() };
        path.truncate(path.len().checked_sub(dropped)?);
        let end = at + index.get(at..)?.iter().position(|&byte| byte == 0)?;
        path.extend(&index[at..end]);
        paths.push(path.clone());
        start = if version == 4 { end + 1 } else { start + (end + 1 - start).next_multiple_of(8) };
    }
    Some(())
}

fn varint(bytes: &[u8], at: &mut usize) -> Option<usize> {
    let mut value = 0_usize;
    loop {
        let byte = *bytes.get(*at)?;
        *at += 1;
        value = value.checked_mul(128)? | usize::from(byte & 127);
        if byte < 128 {
            return Some(value);
        }
        value = value.checked_add(1)?;
    }
}
