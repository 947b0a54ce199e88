//! Writing one file, whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::attributes;

/// Replaces the file with what `write` writes. A link stays a link, and permissions stay.
pub fn replace_file(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        // A device or a pipe is written to, never replaced.
        return write(&mut File::create(path)?);
    }
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    // A temporary file is private by default. This one gets the permissions of any new file.
    let file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if old.is_some() {
        attributes::copy(&target, file.as_file())?;
    }
    let mut out = BufWriter::with_capacity(1 << 16, file.as_file());
    write(&mut out)?;
    out.into_inner()?.sync_all()?;
    file.persist(&target)?;
    Ok(())
}
