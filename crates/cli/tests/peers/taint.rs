//! `hornflow taint` against what programs print when SWI-Prolog runs them.

use std::fs;
use std::process::{Command, Stdio};

use crate::support::{Outcome, Sandbox, fixture, secrets};

fn prints_secret(text: &str) -> bool {
    let sandbox = Sandbox::with(&[("main.pl", text)]);
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "-g", "main", "-t", "halt"]).arg(sandbox.path("main.pl"));
    Outcome::of(swipl.stdin(Stdio::null())).succeeds().stdout.contains("secret")
}

#[test]
fn each_kind_prints_the_secret_exactly_if_it_is_said_to() {
    for (text, expected) in secrets::kinds() {
        assert_eq!(prints_secret(&text), expected, "{text}");
    }
}

#[test]
fn there_is_a_flow_exactly_if_the_secret_is_printed() {
    let paths = fs::read_dir(fixture("taint/programs")).unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|end| end == "pl")).collect();
    assert!(paths.len() >= 10);
    for text in paths.iter().map(|path| fs::read_to_string(path).unwrap()) {
        assert_eq!(secrets::has_flow(&text), prints_secret(&text), "{text}");
    }
}
