//! The small programs in `fixtures/taint`, in which `src/1` gives a secret and `snk/1` prints.

use std::fs;

use super::{Sandbox, fixture};

/// Each program of `kinds.txt`, and whether it is said to print the secret.
pub fn kinds() -> Vec<(String, bool)> {
    let text = fs::read_to_string(fixture("taint/kinds.txt")).unwrap();
    let program = |line: &str| {
        let (word, text) = line.split_once(' ').unwrap();
        (format!("src(secret).\nsnk(X) :- print(X), nl.\n{}\n", text.trim()), word == "flow")
    };
    text.lines().filter(|line| !line.is_empty() && !line.starts_with('%')).map(program).collect()
}

pub fn has_flow(text: &str) -> bool {
    let args = ["taint", "--source=src/1:1", "--sink=snk/1:1", "--format=json"];
    let found = Sandbox::with(&[("main.pl", text)]).run(&args).succeeds().json();
    !found["flows"].as_array().unwrap().is_empty()
}
