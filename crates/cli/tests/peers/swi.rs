//! The installed SWI-Prolog.

// Not every test needs every part.
#![allow(dead_code)]

use std::path::PathBuf;
use std::process::Command;

use crate::support::Outcome;

pub fn home() -> PathBuf {
    Outcome::of(Command::new("swipl").arg("--home")).succeeds().stdout.trim().into()
}

/// The `.pl` files of its library, less the generated indexes, in sorted order.
pub fn library_files() -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(home().join("library")).standard_filters(false).build();
    let mut files: Vec<_> = walk
        .map(|entry| entry.unwrap().into_path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "pl"))
        .filter(|path| !path.ends_with("INDEX.pl") && !path.ends_with("MKINDEX.pl"))
        .collect();
    files.sort();
    files
}
