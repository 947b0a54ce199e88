//! `hornflow check --format sarif` against the SARIF schema.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::{Outcome, Sandbox, fixture, repository};

/// The schema as the crate `serde-sarif` ships it. Cargo fetches that crate, and never builds it.
fn schema() -> PathBuf {
    let mut command = Command::new(env!("CARGO"));
    command.args(["metadata", "--locked", "--format-version=1"]).current_dir(repository());
    let metadata = Outcome::of(&mut command).succeeds().json();
    let mut packages = metadata["packages"].as_array().unwrap().iter();
    let package = packages.find(|package| package["name"] == "serde-sarif").unwrap();
    Path::new(package["manifest_path"].as_str().unwrap()).with_file_name("src/schema.json")
}

#[test]
fn sarif_fits_its_schema() {
    let (sandbox, schema) = (Sandbox::copy_of(&fixture("check/rules")), schema());
    let validate = |log: &str| {
        sandbox.write("log.sarif", log);
        let mut command = Command::new("jsonschema");
        Outcome::of(command.arg("--instance").arg(sandbox.path("log.sarif")).arg(&schema))
    };
    sandbox.write("a \"<b>\".pl", "'{[\x1b'(a, _) :- nl.\nbroken(.");
    let rules = Vec::from_iter(hornflow_analysis::Rule::ALL.iter().map(|rule| rule.name()));
    let log = sandbox.run(&["check", "--format=sarif", "--rule", &rules.join(",")]).exits(1).stdout;
    assert!(rules.iter().all(|rule| log.contains(&format!("\"ruleId\": \"{rule}\""))));
    validate(&log).succeeds();
    validate(&log.replace("\"startLine\"", "\"line\"")).exits(1);

    sandbox.write("clean/a.pl", "a.");
    validate(&sandbox.run(&["check", "clean", "--format=sarif"]).succeeds().stdout).succeeds();
}
