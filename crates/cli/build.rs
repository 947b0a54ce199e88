//! Finds the rules' pages, which `check --explain` prints.

use std::path::Path;

fn main() {
    // A package has a copy behind the link `rules`. A checkout without links has only the docs.
    let folder = if Path::new("rules").is_dir() { "rules" } else { "../../docs/rules" };
    println!("cargo::rustc-env=RULE_PAGES={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
