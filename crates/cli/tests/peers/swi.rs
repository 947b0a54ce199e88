//! The installed SWI-Prolog.

// Not every test needs every part.
#![allow(dead_code)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::{Outcome, Sandbox};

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

/// A copy of its home, and the suites that pass on it.
pub struct Suites {
    pub home: Sandbox,
    passing: Vec<PathBuf>,
}

impl Suites {
    pub fn on_a_copy() -> Suites {
        let home = Sandbox::copy_of(&home());
        for entry in ignore::WalkBuilder::new(home.root()).standard_filters(false).build() {
            let path = entry.unwrap().into_path();
            if path.extension().is_some_and(|extension| extension == "qlf") {
                fs::remove_file(path).unwrap();
            }
        }
        let mut passing = suites(&home);
        passing.retain(|suite| passes(&home, suite));
        assert!(passing.len() >= 30, "only {passing:?} pass to begin with");
        Suites { home, passing }
    }

    /// Those that no longer pass.
    pub fn failing(&self) -> Vec<PathBuf> {
        self.passing.iter().filter(|suite| !passes(&self.home, suite)).cloned().collect()
    }
}

/// It calls a private predicate of the library.
const EXEMPT: &str = "test_source_info";

fn suites(home: &Sandbox) -> Vec<PathBuf> {
    let folders = ["library", "attvar", "clp"].map(|name| home.path("test/Tests").join(name));
    let files = folders
        .iter()
        .flat_map(|folder| fs::read_dir(folder).unwrap())
        .map(|entry| entry.unwrap().path());
    files
        .filter(|path| {
            path.extension().is_some_and(|it| it == "pl")
                && !path.with_extension("").ends_with(EXEMPT)
        })
        .collect()
}

/// A suite is run by the predicate that has the name of its file.
pub fn passes(home: &Sandbox, suite: &Path) -> bool {
    let mut swipl = Command::new("timeout");
    swipl.args(["300", "swipl"]).arg(format!("--home={}", home.root().display()));
    swipl
        .args(["-f", "none", "--no-packs", "-q", "-g"])
        .arg(suite.file_stem().unwrap())
        .args(["-t", "halt"])
        .arg(suite);
    swipl
        .current_dir(suite.parent().unwrap())
        .stdin(Stdio::null())
        .output()
        .unwrap()
        .status
        .success()
}
