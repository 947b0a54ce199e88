//! Undoes or finishes a write whose process was killed.

use std::collections::BTreeSet;
use std::path::Path;
use std::{fs, io};

use super::journal::{self, Entry, Journal, Opened, Stage, hash};
use super::lock::Lock;
use super::transaction::put;
use crate::one_line;
use crate::paths::folder_of;

/// What became of an interrupted write.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    /// This many files got their old text back.
    Undone(usize),
    /// All of this many files have their new text.
    Finished(usize),
}

impl Recovery {
    /// What to tell the user.
    pub fn message(self) -> String {
        let (Recovery::Undone(count) | Recovery::Finished(count)) = self;
        let files = if count == 1 { "1 file".to_owned() } else { format!("{count} files") };
        match self {
            Recovery::Undone(_) => format!("an interrupted write was undone: {files} restored"),
            Recovery::Finished(_) => format!("an interrupted write was finished: {files} changed"),
        }
    }
}

/// Recovers every interrupted write that touched a folder of these files. One whose run is alive
/// is left alone. `held` is the lock of a run that is itself going to write.
pub fn recover<'a>(
    files: impl IntoIterator<Item = &'a Path>,
    held: Option<&Lock>,
) -> Result<Vec<Recovery>, String> {
    let mut done = Vec::new();
    for folder in files.into_iter().map(folder_of).collect::<BTreeSet<_>>() {
        let path = folder.join(journal::NAME);
        if fs::symlink_metadata(&path).is_ok_and(|it| it.is_file()) {
            let outcome = recover_in(folder, held.unwrap_or(&Lock::default()));
            done.extend(outcome.map_err(|error| {
                format!(
                    "cannot recover the interrupted write of {}: {error}\nthe old texts are in \
                     the hidden `hornflow-old` files; remove the journal once the files are right",
                    one_line(&path)
                )
            })?);
        }
    }
    Ok(done)
}

fn recover_in(folder: &Path, lock: &Lock) -> io::Result<Option<Recovery>> {
    let folder = fs::canonicalize(folder)?;
    if lock.extend([&*folder]).is_err() {
        return Ok(None);
    }
    let is_gone = |error: &io::Error| error.kind() == io::ErrorKind::NotFound;
    let opened = match Journal::open(&folder) {
        Ok(Opened::Pointer(home)) => match Journal::open(&home) {
            Err(error) if is_gone(&error) => {
                return fs::remove_file(folder.join(journal::NAME)).map(|()| None);
            }
            opened => opened?,
        },
        Err(error) if is_gone(&error) => return Ok(None),
        opened => opened?,
    };
    let Opened::Journal(journal) = opened else { return Ok(None) };
    if lock.extend(journal.entries.iter().map(|entry| &*entry.target)).is_err() {
        return Ok(None);
    }
    let recovery = match journal.stage {
        Stage::Begun => Recovery::Undone(0),
        Stage::Staged => settle(&journal.entries)?,
        Stage::Committed => Recovery::Finished(journal.entries.len()),
    };
    journal.end(&[])?;
    Ok(Some(recovery))
}

/// What a file of the write holds now.
#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Old,
    New,
    /// It was being overwritten.
    Torn,
    /// Somebody has edited its old text since.
    EditedOld,
    EditedNew,
}

/// Undoes the write. If that would lose an edit, finishes it instead.
fn settle(entries: &[Entry]) -> io::Result<Recovery> {
    let states: Vec<_> = entries.iter().map(state).collect();
    let with = |wanted| entries.iter().zip(&states).find(|&(_, &state)| state == wanted);
    let (goal, age) = match (with(State::EditedOld), with(State::EditedNew)) {
        (_, None) => (State::Old, 0),
        (None, Some(_)) => (State::New, 1),
        (Some((old, _)), Some((new, _))) => {
            let (old, new) = (one_line(&old.target), one_line(&new.target));
            return Err(io::Error::other(format!(
                "{new} was changed and {old} was not, and both have been edited since"
            )));
        }
    };
    let is_due = |state| matches!(state, State::Old | State::New | State::Torn) && state != goal;
    let due = entries.iter().zip(states).filter(|&(_, state)| is_due(state));
    let due: Vec<_> =
        due.map(|(it, _)| (it, if age == 0 { it.backup() } else { it.replacement() })).collect();
    for (entry, source) in &due {
        if read_regular(source).is_none_or(|bytes| hash(&bytes) != entry.hashes[age]) {
            return Err(io::Error::other(format!("{} is gone or damaged", one_line(source))));
        }
    }
    due.iter().try_for_each(|(entry, source)| put(entry, source))?;
    Ok(if age == 0 { Recovery::Undone(due.len()) } else { Recovery::Finished(entries.len()) })
}

fn state(entry: &Entry) -> State {
    let now = read_regular(&entry.target);
    let is_torn = |now: &[u8]| {
        let (old, new) = (read_regular(&entry.backup())?, read_regular(&entry.replacement())?);
        let written = now.iter().zip(&new).take_while(|(a, b)| a == b).count();
        Some(now[written..] == *old.get(written..).unwrap_or_default())
    };
    match now.as_deref().map(|now| (now, hash(now))) {
        Some((_, hash)) if hash == entry.hashes[0] => State::Old,
        Some((_, hash)) if hash == entry.hashes[1] => State::New,
        Some((now, _)) if entry.in_place && is_torn(now) == Some(true) => State::Torn,
        // The new bytes are used up when they replace the file.
        _ if entry.replacement().exists() => State::EditedOld,
        _ => State::EditedNew,
    }
}

/// A journal may come with a project from anybody, so no link that it names is followed.
fn read_regular(path: &Path) -> Option<Vec<u8>> {
    fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file).and_then(|_| fs::read(path).ok())
}
