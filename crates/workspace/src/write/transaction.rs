//! Replaces several files, all or none.
//!
//! First the [journal](super::journal) is written, and each file gets two hidden neighbours: its old
//! bytes and its new ones. Only then is any replaced, by a rename. Restoring is a rename too, so it
//! needs no space on the disk.

use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use hashbrown::HashMap;

use super::Change;
use super::journal::{Entry, Journal, Stage, hash};
use crate::paths::folder_of;
use crate::{attributes, one_line};

/// A point at which the caller may call off the write, with the index of the next file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    Stage(usize),
    Replace(usize),
    Done,
}

/// A write that must end in [`Written::commit`] or [`Written::roll_back`]. One that is only dropped
/// is like one that was killed.
#[derive(Debug)]
#[must_use]
pub struct Written<'a> {
    /// None if there is nothing to change.
    journal: Option<Journal>,
    /// One for each entry of the journal.
    changes: Vec<&'a Change>,
    /// How many of them may no longer have their old bytes.
    touched: usize,
    /// Overwriting the last of those stopped halfway.
    is_torn: bool,
}

/// Makes the changes. An error says what went wrong and what state the files are in.
pub fn write<'a>(
    changes: &'a [Change],
    proceed: &mut dyn FnMut(Step) -> Result<(), String>,
) -> Result<Written<'a>, String> {
    let mut written = Written { journal: None, changes: Vec::new(), touched: 0, is_torn: false };
    match written.run(changes, proceed) {
        Ok(()) => Ok(written),
        Err(problem) => Err(written.roll_back(&problem)),
    }
}

impl<'a> Written<'a> {
    fn run(
        &mut self,
        changes: &'a [Change],
        proceed: &mut dyn FnMut(Step) -> Result<(), String>,
    ) -> Result<(), String> {
        let entries;
        (self.changes, entries) = plan(changes)?;
        let Some(&first) = self.changes.first() else { return Ok(()) };
        let failed = |error| cannot_write(first, &error);
        let typed = changes.iter().filter_map(|it| fs::canonicalize(folder_of(&it.path)).ok());
        let journal = self.journal.insert(Journal::begin(entries, typed).map_err(failed)?);
        for (index, (entry, change)) in journal.entries.iter().zip(&self.changes).enumerate() {
            proceed(Step::Stage(index))?;
            stage(entry, change).map_err(|error| cannot_write(change, &error))?;
        }
        journal.reach(Stage::Staged).map_err(failed)?;
        for (index, (entry, change)) in journal.entries.iter().zip(&self.changes).enumerate() {
            proceed(Step::Replace(index))?;
            expect_old(&entry.target, change)?;
            let outcome = put(entry, &entry.replacement());
            (self.touched, self.is_torn) = (index + 1, outcome.is_err() && entry.in_place);
            outcome.map_err(|error| cannot_write(change, &error))?;
            expect_old(&entry.backup(), change)?;
        }
        proceed(Step::Done)
    }

    /// Keeps the new files.
    pub fn commit(mut self) -> Result<(), String> {
        let Some(journal) = &mut self.journal else { return Ok(()) };
        if let Err(error) = journal.reach(Stage::Committed) {
            return Err(self.roll_back(&format!("cannot write the journal: {error}")));
        }
        // The next run removes a journal that stays.
        let _ = self.journal.map(|journal| journal.end(&[]));
        Ok(())
    }

    /// Restores the files. Returns `problem`, with what has become of them.
    pub fn roll_back(self, problem: &str) -> String {
        let Some(journal) = self.journal else { return format!("{problem}\nno file was changed") };
        let (mut losses, mut kept) = (String::new(), Vec::new());
        for (index, entry) in journal.entries[..self.touched].iter().enumerate() {
            let (change, is_torn) =
                (self.changes[index], self.is_torn && index + 1 == self.touched);
            if let Err(error) = restore(entry, change, is_torn) {
                let (path, backup) = (one_line(&change.path), one_line(&entry.backup()));
                losses +=
                    &format!("{path} was not restored: {error}; its old text is in {backup}\n");
                kept.push(entry.backup());
            }
        }
        let _ = journal.end(&kept);
        let state = match self.touched {
            0 => "no file was changed",
            _ if kept.is_empty() => "every file was restored",
            _ => "every other file was restored",
        };
        format!("{problem}\n{losses}{state}")
    }
}

/// The changes with their entries. Of several hard links to one file, the first stands for all.
fn plan(changes: &[Change]) -> Result<(Vec<&Change>, Vec<Entry>), String> {
    let (mut planned, mut linked) = ((Vec::new(), Vec::new()), HashMap::new());
    let first_tag = RandomState::new().hash_one(()) >> 32;
    for (tag, change) in (first_tag..).zip(changes) {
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
                let twin = one_line(&twin.path);
                let problem = format!("it is a hard link to {twin}, which changes in another way");
                return Err(failed(io::Error::other(problem)));
            }
            None => {
                let hashes = [hash(&change.old), hash(&change.new)];
                planned
                    .extend([(change, Entry { target, tag, hashes, in_place: shared.is_some() })]);
            }
        }
    }
    Ok(planned)
}

fn stage(entry: &Entry, change: &Change) -> io::Result<()> {
    let copy = |path: &Path, bytes| {
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let mut file = options.write(true).create_new(true).open(path)?;
        file.write_all(bytes)?;
        attributes::copy(&entry.target, &file)?;
        file.sync_all()
    };
    // A hard link is the better backup: it also gets another program's last-moment write.
    if entry.in_place || fs::hard_link(&entry.target, entry.backup()).is_err() {
        copy(&entry.backup(), &change.old)?;
    }
    copy(&entry.replacement(), &change.new)
}

/// Gives a file the bytes of one of its neighbours, which is used up.
pub(super) fn put(entry: &Entry, neighbour: &Path) -> io::Result<()> {
    if entry.in_place {
        let (bytes, mut file) =
            (fs::read(neighbour)?, OpenOptions::new().write(true).open(&entry.target)?);
        file.write_all(&bytes)?;
        file.set_len(bytes.len() as u64)?;
        file.sync_all()?;
        return fs::remove_file(neighbour);
    }
    fs::rename(neighbour, &entry.target)?;
    // A new time makes `make` rebuild what it built from the other text. A failure loses nothing.
    let _ = File::open(&entry.target).and_then(|file| file.set_modified(SystemTime::now()));
    Ok(())
}

fn restore(entry: &Entry, change: &Change, is_torn: bool) -> io::Result<()> {
    match fs::read(&entry.target) {
        Ok(now) if now == change.old => Ok(()),
        Ok(now) if now != change.new && !is_torn => {
            Err(io::Error::other("it has been edited since"))
        }
        _ => put(entry, &entry.backup()),
    }
}

fn expect_old(path: &Path, change: &Change) -> Result<(), String> {
    match fs::read(path) {
        Ok(bytes) if bytes == change.old => Ok(()),
        Ok(_) => Err(format!("{} has changed since it was read", one_line(&change.path))),
        Err(error) => Err(cannot_write(change, &error)),
    }
}

fn cannot_write(change: &Change, error: &io::Error) -> String {
    format!("cannot write {}: {error}", one_line(&change.path))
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

#[cfg(test)]
mod tests;
