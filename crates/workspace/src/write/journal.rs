//! The record of a write that is under way, from which a later run can undo or finish it.
//!
//! Each folder with a changed file gets a journal, so a run finds one wherever it starts. The first
//! line of one is JSON with the entries; that of the others only points to it. A line is added when
//! all neighbours are on disk, and another when the write is to stay.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::paths::{absolute, folder_of, relative};

pub(super) const NAME: &str = ".hornflow-journal";
const VERSION: u64 = 1;

/// How far a write has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stage {
    /// No file has been replaced.
    Begun,
    Staged,
    Committed,
}

impl Stage {
    fn line(self) -> &'static str {
        match self {
            Stage::Begun => "",
            Stage::Staged => "staged\n",
            Stage::Committed => "committed\n",
        }
    }
}

/// One file of a write.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    /// The file behind any symbolic links.
    pub target: PathBuf,
    /// It tells this entry's neighbours from all others.
    pub tag: u64,
    /// The [`hash`] of its bytes before and after.
    pub hashes: [u64; 2],
    /// It has hard links, and is overwritten so that they stay one file.
    pub in_place: bool,
}

pub(super) fn hash(bytes: &[u8]) -> u64 {
    xxhash_rust::xxh3::xxh3_64(bytes)
}

impl Entry {
    /// The hidden neighbour with the old bytes.
    pub fn backup(&self) -> PathBuf {
        self.neighbour("old")
    }

    /// The one with the new bytes.
    pub fn replacement(&self) -> PathBuf {
        self.neighbour("new")
    }

    fn neighbour(&self, age: &str) -> PathBuf {
        // The name is cut, as the whole must fit in a file name.
        let name = self.target.file_name().unwrap_or_default().to_string_lossy();
        let name: String = name.chars().take(48).collect();
        self.target.with_file_name(format!(".{name}.{:x}.hornflow-{age}", self.tag))
    }
}

/// A journal that this process has locked.
#[derive(Debug)]
pub(super) struct Journal {
    file: File,
    /// The folders that have a journal, this one's first.
    folders: Vec<PathBuf>,
    pub entries: Vec<Entry>,
    pub stage: Stage,
}

/// What a file named [`NAME`] turns out to be.
pub(super) enum Opened {
    Journal(Journal),
    /// It points to the journal in this folder.
    Pointer(PathBuf),
    /// Its run is alive.
    Busy,
}

impl Journal {
    /// Records a write before anything is touched. `also` are further folders that lead to it.
    pub fn begin(entries: Vec<Entry>, also: impl Iterator<Item = PathBuf>) -> io::Result<Journal> {
        let home = folder_of(&entries[0].target).to_owned();
        let others = entries.iter().map(|entry| folder_of(&entry.target).to_owned()).chain(also);
        let others: BTreeSet<_> = others.filter(|folder| *folder != home).collect();
        let stored = |path: &Path| StoredPath::from(relative(path, &home));
        let files = entries.iter().map(|&Entry { ref target, tag, hashes, in_place }| {
            StoredEntry { path: stored(target), tag, hashes, in_place }
        });
        let folders = others.iter().map(|folder| stored(folder)).collect();
        let record = Record { version: VERSION, see: None, folders, files: files.collect() };
        let file = create(&home, &record)?;
        let mut journal = Journal { file, folders: vec![home], entries, stage: Stage::Begun };
        for folder in others {
            let see = Some(relative(&journal.folders[0], &folder).into());
            // A folder that takes no file fails the write later, if a file in it is to change.
            if create(&folder, &Record { version: VERSION, see, ..Record::default() }).is_ok() {
                journal.folders.push(folder);
            }
        }
        Ok(journal)
    }

    /// Opens the journal in a real folder.
    pub fn open(folder: &Path) -> io::Result<Opened> {
        let mut file = File::open(folder.join(NAME))?;
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            return Ok(Opened::Busy);
        }
        let text = io::read_to_string(&mut file)?;
        // Nothing is touched until the first line is whole.
        let (record, rest) = match text.split_once('\n') {
            Some((first, rest)) => (parse(first)?, rest),
            None => (Record::default(), ""),
        };
        let path = |stored: StoredPath| absolute(&folder.join(PathBuf::from(stored)));
        if let Some(home) = record.see {
            return Ok(Opened::Pointer(path(home)));
        }
        let reached =
            [Stage::Committed, Stage::Staged].into_iter().find(|it| rest.contains(it.line()));
        let entry = |StoredEntry { path: target, tag, hashes, in_place }| Entry {
            target: path(target),
            tag,
            hashes,
            in_place,
        };
        Ok(Opened::Journal(Journal {
            file,
            folders: [folder.into()]
                .into_iter()
                .chain(record.folders.into_iter().map(path))
                .collect(),
            entries: record.files.into_iter().map(entry).collect(),
            stage: reached.unwrap_or(Stage::Begun),
        }))
    }

    /// Notes a stage, once all that led to it is on disk.
    pub fn reach(&mut self, stage: Stage) -> io::Result<()> {
        self.sync_folders();
        self.file.write_all(stage.line().as_bytes())?;
        self.stage = stage;
        self.file.sync_all()
    }

    /// Removes the neighbours, but for the backups in `kept`, and then the journal.
    pub fn end(self, kept: &[PathBuf]) -> io::Result<()> {
        self.sync_folders();
        let neighbours = self.entries.iter().flat_map(|it| [it.replacement(), it.backup()]);
        for path in neighbours.filter(|path| !kept.contains(path)) {
            // Most are gone already, and one that stays does no harm.
            let _ = fs::remove_file(path);
        }
        for folder in &self.folders[1..] {
            if matches!(Journal::open(folder), Ok(Opened::Pointer(home)) if home == self.folders[0])
            {
                let _ = fs::remove_file(folder.join(NAME));
            }
        }
        fs::remove_file(self.folders[0].join(NAME))?;
        self.sync_folders();
        Ok(())
    }

    /// A rename outlasts a power cut only once its folder is synced. Not every system can do that.
    fn sync_folders(&self) {
        for folder in &self.folders {
            let _ = File::open(folder).and_then(|folder| folder.sync_all());
        }
    }
}

fn create(folder: &Path, record: &Record) -> io::Result<File> {
    let path = folder.join(NAME);
    let mut file = File::create_new(&path).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => io::Error::other(format!("another run has left {NAME}")),
        _ => error,
    })?;
    let _ = file.lock();
    let line = serde_json::to_string(record)? + "\n";
    if let Err(error) = file.write_all(line.as_bytes()).and_then(|()| file.sync_all()) {
        let _ = fs::remove_file(path);
        return Err(error);
    }
    Ok(file)
}

fn parse(line: &str) -> io::Result<Record> {
    let value: serde_json::Value = serde_json::from_str(line)?;
    match value["version"].as_u64() {
        Some(VERSION) => Ok(serde_json::from_value(value)?),
        Some(later) => {
            Err(io::Error::other(format!("its version, {later}, needs a later hornflow")))
        }
        None => Err(io::Error::other("it has no version")),
    }
}

/// The first line. Paths are relative to its folder, so a project can be moved.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct Record {
    version: u64,
    see: Option<StoredPath>,
    folders: Vec<StoredPath>,
    files: Vec<StoredEntry>,
}

#[derive(Serialize, Deserialize)]
struct StoredEntry {
    path: StoredPath,
    tag: u64,
    hashes: [u64; 2],
    in_place: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum StoredPath {
    Text(String),
    Raw(OsString),
}

impl From<PathBuf> for StoredPath {
    fn from(path: PathBuf) -> StoredPath {
        path.into_os_string().into_string().map_or_else(StoredPath::Raw, StoredPath::Text)
    }
}

impl From<StoredPath> for PathBuf {
    fn from(stored: StoredPath) -> PathBuf {
        match stored {
            StoredPath::Text(text) => text.into(),
            StoredPath::Raw(raw) => raw.into(),
        }
    }
}
