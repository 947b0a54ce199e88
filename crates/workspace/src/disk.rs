//! The real file system.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hornflow_ir::FileSystem;
use hornflow_syntax::{DecodeError, Source};

/// The files on disk, for a [`Loader`](hornflow_ir::Loader): `Loader::new(&Disk::default())`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Disk {}

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > Source::MAX_BYTES as u64 {
            return Err(io::Error::other(DecodeError::TooLarge));
        }
        read_source(file, size as usize)
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        path.is_file().then(|| fs::canonicalize(path).ok())?
    }

    fn names_in(&self, folder: &Path) -> Option<Vec<OsString>> {
        match fs::read_dir(Path::new(".").join(folder)) {
            Ok(entries) => entries.map(|entry| Some(entry.ok()?.file_name())).collect(),
            Err(error) => (error.kind() == io::ErrorKind::NotFound).then(Vec::new),
        }
    }
}

/// Reads a stream, and stops one byte past the limit on a source's size, so that decoding fails.
pub fn read_source(stream: impl Read, expected_size: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected_size + 1);
    stream.take(Source::MAX_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
