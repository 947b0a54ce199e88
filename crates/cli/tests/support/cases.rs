//! The small projects in `fixtures/rewrite`, each with a `case.json`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{Outcome, Sandbox, fixture};

pub struct Case {
    pub folder: PathBuf,
    pub json: Value,
}

impl Case {
    pub fn all() -> Vec<Case> {
        Case::below("rewrite")
    }

    /// The cases in one folder of `fixtures`.
    pub fn below(folder: &str) -> Vec<Case> {
        let folders = fs::read_dir(fixture(folder)).unwrap().map(|entry| entry.unwrap().path());
        let read = |folder: PathBuf| {
            let json =
                serde_json::from_slice(&fs::read(folder.join("case.json")).unwrap()).unwrap();
            Case { folder, json }
        };
        let mut cases: Vec<_> = folders.filter(|folder| folder.is_dir()).map(read).collect();
        cases.sort_by(|one, other| one.folder.cmp(&other.folder));
        assert!(!cases.is_empty());
        cases
    }

    pub fn order(&self) -> Vec<usize> {
        serde_json::from_value(self.json["order"].clone()).unwrap()
    }

    /// Runs `reorder --write` on a copy of the project.
    pub fn reorder(&self, copy: &Sandbox, order: &[usize]) -> Outcome {
        let pred = self.json["pred"].as_str().unwrap();
        copy.run(&[
            "reorder",
            "--pred",
            pred,
            "--to",
            &listed(order),
            "--write",
            "--format",
            "json",
        ])
    }
}

/// An order as `--to` takes it.
pub fn listed(order: &[usize]) -> String {
    order.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

/// The order that undoes `order`. Positions count from 1.
pub fn inverse(order: &[usize]) -> Vec<usize> {
    (1..=order.len()).map(|old| order.iter().position(|&it| it == old).unwrap() + 1).collect()
}

/// The bytes of every file below a folder, hidden ones too.
pub fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let files = walk.map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    files
        .map(|path| (path.strip_prefix(folder).unwrap().to_owned(), fs::read(&path).unwrap()))
        .collect()
}
