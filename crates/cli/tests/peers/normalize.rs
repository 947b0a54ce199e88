//! SWI-Prolog passes its own suites on a normalized copy of its library.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::Sandbox;
use crate::swi;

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
fn passes(home: &Sandbox, suite: &Path) -> bool {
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

#[test]
fn the_normalized_library_passes_its_suites_and_stays_put() {
    let home = Sandbox::copy_of(&swi::home());
    for entry in ignore::WalkBuilder::new(home.root()).standard_filters(false).build() {
        let path = entry.unwrap().into_path();
        if path.extension().is_some_and(|extension| extension == "qlf") {
            fs::remove_file(path).unwrap();
        }
    }
    let mut passing = suites(&home);
    passing.retain(|suite| passes(&home, suite));
    assert!(passing.len() >= 30, "only {passing:?} pass to begin with");

    let normalize = || {
        let json = home.run(&["normalize", "library", "--write", "--format", "json"]).json();
        json["changed"].as_array().unwrap().clone()
    };
    let moved = normalize().len();
    assert!(moved >= 1000, "only {moved} predicates moved");
    let failing: Vec<_> = passing.iter().filter(|suite| !passes(&home, suite)).collect();
    assert!(failing.is_empty(), "{failing:?}");
    assert_eq!(normalize(), Vec::<serde_json::Value>::new());

    // The suites do run on the copy.
    home.write("library/lists.pl", ":- module(lists, []).\n");
    assert!(!passes(&home, &home.path("test/Tests/library/test_lists.pl")));
}
