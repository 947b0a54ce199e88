//! Changes a project's files, all or none.

mod interrupt;
mod journal;
mod lock;
mod recovery;
mod transaction;
mod verify;

use std::fs::{self, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use hornflow_ir::Project;
use hornflow_ir::internal::source::{FileRole, SourceFile};
use hornflow_syntax::Source;
use rayon::prelude::*;

pub use self::interrupt::Interrupt;
pub use self::lock::Lock;
pub use self::recovery::{Recovery, recover};
use crate::one_line;

/// A file's bytes, before and after.
#[derive(Debug)]
pub struct Change {
    /// The path by which the file was read.
    pub path: PathBuf,
    /// What the file must still hold when it is replaced.
    pub old: Vec<u8>,
    /// What replaces it.
    pub new: Vec<u8>,
}

impl Change {
    /// Gives `file` a new text, in the encoding that the file has.
    pub fn new(file: &SourceFile, text: &str) -> Result<Change, String> {
        let failed = |error| format!("cannot encode {}: {error}", one_line(&file.path));
        let encode = |text| file.source.encode(text).map_err(failed);
        Ok(Change { path: file.path.clone(), old: encode(file.source.text())?, new: encode(text)? })
    }
}

/// How to write.
#[derive(Clone, Copy, Debug, Default)]
pub struct WriteOptions<'a> {
    /// A shell command that must succeed once the files are written.
    pub verify: Option<&'a str>,
    /// Read-only files are replaced too.
    pub force: bool,
}

/// Makes the changes, runs the command that verifies them, and restores every file if either fails.
/// An error says what went wrong and what state the files are in.
///
/// `lock` is extended to the files, without waiting. If it was taken before they were read, no
/// other run gets in the way.
pub fn write_all_or_none(
    project: &Project,
    changes: &[Change],
    options: WriteOptions<'_>,
    lock: &Lock,
    interrupt: &Interrupt,
) -> Result<(), String> {
    let unchanged = |problem: String| format!("{problem}\nno file was changed");
    let read = project.reported().map(|(_, file)| &*file.path);
    lock.extend(read.chain(changes.iter().map(|change| &*change.path))).map_err(unchanged)?;
    if let Some(change) = changes.iter().find(|it| !options.force && is_read_only(&it.path)) {
        let path = one_line(&change.path);
        return Err(unchanged(format!("{path} is read-only; pass --force to replace it")));
    }
    // Even a file that is not to change may have gained a call since it was read.
    if let Some(file) = project.files.par_iter().find_first(|file| was_edited(file)) {
        let path = one_line(&file.path);
        return Err(unchanged(format!("{path} has changed since it was read")));
    }
    let written = transaction::write(changes, &mut |_| interrupt.check())?;
    match options.verify.map_or(Ok(()), |command| verify::run(command, interrupt)) {
        Ok(()) => written.commit(),
        Err(problem) => Err(written.roll_back(&problem)),
    }
}

/// A rename would replace it all the same, and root may write to anything.
fn is_read_only(path: &Path) -> bool {
    let is_closed = |error: io::Error| error.kind() == io::ErrorKind::PermissionDenied;
    fs::metadata(path).is_ok_and(|metadata| {
        let open = || OpenOptions::new().write(true).open(path);
        metadata.is_file() && (metadata.permissions().readonly() || open().is_err_and(is_closed))
    })
}

/// Whether a file of the project no longer has the text that was read. A pipe cannot be read again.
fn was_edited(file: &SourceFile) -> bool {
    let text_now = || Source::decode(fs::read(&file.path).ok()?).ok();
    file.role != FileRole::Library
        && !file.failed
        && !fs::metadata(&file.path).is_ok_and(|it| !it.is_file())
        && text_now().is_none_or(|now| now.text() != file.source.text())
}
