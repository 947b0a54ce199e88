//! Changes a project's files, all or none.

mod interrupt;
mod transaction;
mod verify;

use std::fs;
use std::path::PathBuf;

use hornflow_ir::Project;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Source;
use rayon::prelude::*;

pub use self::interrupt::Interrupt;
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

/// Makes the changes, runs the shell command `verify`, and restores every file if either fails.
/// An error says what went wrong and what state the files are in.
pub fn write_all_or_none(
    project: &Project,
    changes: &[Change],
    verify: Option<&str>,
    interrupt: &Interrupt,
) -> Result<(), String> {
    // Even a file that is not to change may have gained a call since it was read.
    if let Some(file) = project.files.par_iter().find_first(|file| was_edited(file)) {
        let path = one_line(&file.path);
        return Err(format!("{path} has changed since it was read\nno file was changed"));
    }
    let written = transaction::write(changes, &mut |_| interrupt.check())?;
    let verified = verify.map_or(Ok(()), |command| verify::run(command, interrupt));
    verified.map_err(|problem| written.roll_back(&problem))
}

/// Whether a given file no longer has the text that was read. A pipe cannot be read again.
fn was_edited(file: &SourceFile) -> bool {
    let text_now = || Source::decode(fs::read(&file.path).ok()?).ok();
    file.role.is_reported()
        && !file.failed
        && !fs::metadata(&file.path).is_ok_and(|it| !it.is_file())
        && text_now().is_none_or(|now| now.text() != file.source.text())
}
