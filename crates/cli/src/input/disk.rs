//! The real file system, with `-` for standard input.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use hornflow_ir::FileSystem;
use hornflow_syntax::{DecodeError, Source};

use crate::progress::Progress;

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub struct Disk<'a> {
    progress: &'a Progress,
}

impl Disk<'_> {
    pub fn new(progress: &Progress) -> Disk<'_> {
        Disk { progress }
    }
}

impl FileSystem for Disk<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.progress.step();
        // A stream is cut just past the limit, so that decoding refuses it.
        let limit = Source::MAX_BYTES as u64 + 1;
        let mut bytes = Vec::new();
        if is_stdin(path) {
            io::stdin().lock().take(limit).read_to_end(&mut bytes)?;
            return Ok(bytes);
        }
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size >= limit {
            return Err(io::Error::other(DecodeError::TooLarge));
        }
        bytes.reserve_exact(size as usize + 1);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        (!is_stdin(path) && path.is_file()).then(|| fs::canonicalize(path).ok())?
    }
}
