//! What a file keeps when another takes its place.

use std::fs::{self, File};
use std::io;
use std::path::Path;

/// Gives `file` the permissions, extended attributes and, if it may, the owner of `original`.
pub(crate) fn copy(original: &Path, file: &File) -> io::Result<()> {
    let metadata = fs::metadata(original)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        use xattr::FileExt;

        // Only root may give a file away, and others only to their own groups.
        let _ = fchown(file, Some(metadata.uid()), Some(metadata.gid()))
            .or_else(|_| fchown(file, None, Some(metadata.gid())));
        for name in xattr::list(original).into_iter().flatten() {
            let copied = xattr::get(original, &name)
                .and_then(|value| file.set_xattr(&name, &value.unwrap_or_default()));
            // The system labels new files itself, and may let nobody else do so.
            if !name.as_encoded_bytes().starts_with(b"security.") {
                copied?;
            }
        }
    }
    file.set_permissions(metadata.permissions())
}
