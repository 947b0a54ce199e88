//! Replaces several files, all or none.
//!
//! First each file gets two hidden neighbours: its old bytes and its new ones. Only then is any
//! replaced, by a rename. Restoring is a rename too, so it needs no space on the disk.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use hashbrown::HashMap;
use tempfile::{Builder, NamedTempFile, TempPath};

use super::Change;
use crate::one_line;

/// A point at which the caller may call off the write, with the index of the next change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Stage(usize),
    Replace(usize),
    Done,
}

/// Files that have been replaced. Dropping this deletes their old bytes.
#[derive(Debug)]
pub struct Written<'a>(Vec<Staged<'a>>);

#[derive(Debug)]
struct Staged<'a> {
    change: &'a Change,
    /// The file behind any symbolic links.
    target: PathBuf,
    backup: TempPath,
    /// None for a file with hard links, which is overwritten so that they stay one file.
    replacement: Option<TempPath>,
    in_place: bool,
}

/// Makes the changes. An error says what went wrong and what state the files are in.
pub fn write<'a>(
    changes: &'a [Change],
    proceed: &mut dyn FnMut(Step) -> Result<(), String>,
) -> Result<Written<'a>, String> {
    let staged =
        stage_all(changes, proceed).map_err(|problem| Written(Vec::new()).roll_back(&problem))?;
    let mut written = Written(Vec::new());
    let outcome = staged.into_iter().try_for_each(|(index, staged)| {
        proceed(Step::Replace(index))?;
        written.replace(staged)
    });
    match outcome.and_then(|()| proceed(Step::Done)) {
        Ok(()) => Ok(written),
        Err(problem) => Err(written.roll_back(&problem)),
    }
}

fn stage_all<'a>(
    changes: &'a [Change],
    proceed: &mut dyn FnMut(Step) -> Result<(), String>,
) -> Result<Vec<(usize, Staged<'a>)>, String> {
    let (mut staged, mut linked) = (Vec::new(), HashMap::new());
    for (index, change) in changes.iter().enumerate() {
        proceed(Step::Stage(index))?;
        let failed = |error| cannot_write(change, &error);
        let target = fs::canonicalize(&change.path).map_err(failed)?;
        let metadata = fs::metadata(&target).map_err(failed)?;
        if !metadata.is_file() {
            return Err(failed(io::Error::other("it is no regular file")));
        }
        let shared = shared_inode(&metadata);
        match shared.and_then(|inode| linked.insert(inode, change)) {
            Some(twin) if twin.new == change.new => {}
            Some(twin) => {
                let problem = format!(
                    "it is a hard link to {}, which changes in another way",
                    one_line(&twin.path)
                );
                return Err(failed(io::Error::other(problem)));
            }
            None => staged.push((
                index,
                Staged::new(change, target, &metadata, shared.is_some()).map_err(failed)?,
            )),
        }
    }
    Ok(staged)
}

impl<'a> Staged<'a> {
    fn new(
        change: &'a Change,
        target: PathBuf,
        metadata: &Metadata,
        in_place: bool,
    ) -> io::Result<Staged<'a>> {
        let folder = target.parent().unwrap_or(Path::new("."));
        // The name is cut, as the whole must fit in a file name.
        let name: String =
            target.file_name().unwrap_or_default().to_string_lossy().chars().take(48).collect();
        let prefix = format!(".{name}.");
        let named = |suffix| {
            let mut builder = Builder::new();
            builder.prefix(&prefix).suffix(suffix);
            builder
        };
        let copy = |suffix, bytes| -> io::Result<TempPath> {
            let mut file = named(suffix).tempfile_in(folder)?;
            file.as_file_mut().write_all(bytes)?;
            take_attributes(file.as_file(), metadata)?;
            file.as_file().sync_all()?;
            Ok(file.into_temp_path())
        };
        // A hard link is the better backup: it also gets another program's last-moment write.
        let link = || {
            named(".hornflow-old")
                .make_in(folder, |path| fs::hard_link(&target, path))
                .map(NamedTempFile::into_temp_path)
        };
        let backup = match (!in_place).then(link) {
            Some(Ok(backup)) => backup,
            _ => copy(".hornflow-old", &change.old)?,
        };
        let replacement = (!in_place).then(|| copy(".hornflow-new", &change.new)).transpose()?;
        Ok(Staged { change, target, backup, replacement, in_place })
    }

    /// Puts the old bytes back, or says where they are. `is_torn`: our own write stopped halfway.
    fn restore(self, is_torn: bool) -> Result<(), String> {
        let Staged { change, target, mut backup, in_place, .. } = self;
        let now = fs::read(&target).ok();
        if now.as_ref() == Some(&change.old) {
            return Ok(());
        }
        let outcome = if now.is_some_and(|now| now != change.new) && !is_torn {
            Err(io::Error::other("it has been edited since"))
        } else if in_place {
            overwrite(&target, &change.old)
        } else {
            fs::rename(&backup, &target)
        };
        if let Err(error) = outcome {
            backup.disable_cleanup(true);
            let (path, kept) = (one_line(&change.path), one_line(&backup));
            return Err(format!("{path} was not restored: {error}; its old text is in {kept}"));
        }
        // A new time makes `make` rebuild what it built from the new text. A failure loses nothing.
        let _ = File::open(&target).and_then(|file| file.set_modified(SystemTime::now()));
        Ok(())
    }
}

impl<'a> Written<'a> {
    fn replace(&mut self, mut staged: Staged<'a>) -> Result<(), String> {
        let change = staged.change;
        let is_old = |path: &Path| match fs::read(path) {
            Ok(bytes) if bytes == change.old => Ok(()),
            Ok(_) => Err(format!("{} has changed since it was read", one_line(&change.path))),
            Err(error) => Err(cannot_write(change, &error)),
        };
        is_old(&staged.target)?;
        if let Some(replacement) = staged.replacement.take() {
            replacement
                .persist(&staged.target)
                .map_err(|failure| cannot_write(change, &failure.error))?;
        } else if let Err(error) = overwrite(&staged.target, &change.new) {
            let problem = cannot_write(change, &error);
            return Err(staged
                .restore(true)
                .err()
                .map_or(problem.clone(), |loss| format!("{problem}\n{loss}")));
        }
        let outcome = is_old(&staged.backup);
        self.0.push(staged);
        outcome
    }

    /// Restores the files. Returns `problem`, with what has become of them.
    pub fn roll_back(self, problem: &str) -> String {
        let state =
            if self.0.is_empty() { "no file was changed" } else { "every file was restored" };
        let losses: Vec<_> =
            self.0.into_iter().filter_map(|staged| staged.restore(false).err()).collect();
        if losses.is_empty() {
            format!("{problem}\n{state}")
        } else {
            format!("{problem}\n{}\nevery other file was restored", losses.join("\n"))
        }
    }
}

fn cannot_write(change: &Change, error: &io::Error) -> String {
    format!("cannot write {}: {error}", one_line(&change.path))
}

fn overwrite(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// The identity of a file that has several names.
#[cfg(unix)]
fn shared_inode(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    (metadata.nlink() > 1).then(|| (metadata.dev(), metadata.ino()))
}

#[cfg(not(unix))]
fn shared_inode(_: &Metadata) -> Option<(u64, u64)> {
    None
}

fn take_attributes(file: &File, of: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and others only to their own groups.
        let _ = fchown(file, Some(of.uid()), Some(of.gid()))
            .or_else(|_| fchown(file, None, Some(of.gid())));
    }
    file.set_permissions(of.permissions())
}

#[cfg(test)]
mod tests;
