//! No rewrite changes what SWI-Prolog prints, unless it warns of a goal from outside: for the
//! projects in `fixtures/safety`, and for seeded programs that hide their goals.

mod hiding;

use std::process::Command;

use serde_json::Value;

use crate::support::cases::{Case, contents};
use crate::support::{Outcome, Sandbox};

const PROGRAMS: u64 = 300;

/// The status, the output and the number of warnings of `main/0`, run in a copy.
fn behaviour(project: &Sandbox, entry: &str) -> (i32, String, usize) {
    let (copy, mut swipl) = (Sandbox::copy_of(project.root()), Command::new("swipl"));
    let outcome =
        Outcome::of(swipl.args(["-q", "-g", "main", "-t", "halt", entry]).current_dir(copy.root()));
    (outcome.status, outcome.stdout, outcome.stderr.matches("Warning:").count())
}

fn warns_of_outside(result: &Value) -> bool {
    result["warnings"].as_array().unwrap().iter().any(|warning| warning["code"] == "outside")
}

#[test]
fn every_case_is_rewritten_or_refused_as_it_expects() {
    let mut faults = Vec::new();
    for Case { folder, json } in Case::below("safety") {
        let (copy, entry) =
            (Sandbox::copy_of(&folder), json["entry"].as_str().unwrap_or("main.pl"));
        let before = behaviour(&copy, entry);
        for git in [&["init", "-q"][..], &["add", "-f", "."]]
            .into_iter()
            .filter(|_| json["tracked"] == true)
        {
            Outcome::of(Command::new("git").args(git).current_dir(copy.root())).succeeds();
        }
        let (bytes, command) = (contents(copy.root()), json["command"].as_array().unwrap());
        let command: Vec<_> = command.iter().map(|it| it.as_str().unwrap()).collect();
        let result =
            copy.run(&[&command[..], &[".", "--write", "--format", "json"]].concat()).json();
        let is_right = match (json["expect"].as_str().unwrap(), result["written"] == true) {
            ("rewrite", false) | ("refuse", true) => false,
            (_, false) => contents(copy.root()) == bytes,
            ("warn", true) if warns_of_outside(&result) => true,
            (_, true) => behaviour(&copy, entry) == before,
        };
        faults.extend((!is_right).then(|| format!("{}: {result}", folder.display())));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_hidden_goal_is_rewritten_rightly_or_refused() {
    let (mut faults, mut harmless, mut refused) = (Vec::new(), 0, Vec::new());
    for seed in 0..PROGRAMS {
        let program = hiding::program(seed);
        let files: Vec<_> = program.files.iter().map(|(name, text)| (*name, &**text)).collect();
        let project = Sandbox::with(&files);
        let before = behaviour(&project, "main.pl");
        assert!(before.0 == 0 && before.1.contains("1 2 3"), "seed {seed}: {before:?}\n{files:#?}");
        let result = project
            .run(&["reorder", "--pred", "target/3", "--to", "3,1,2", "--write", "--format", "json"])
            .json();
        let is_written = result["written"] == true;
        if is_written && behaviour(&project, "main.pl") != before {
            faults.push(format!(
                "seed {seed} is broken:\n{}",
                program.files.iter().map(|it| &*it.1).collect::<String>()
            ));
        }
        harmless += usize::from(program.is_harmless);
        refused.extend((program.is_harmless && !is_written).then(|| program.files[0].1.clone()));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert!(
        harmless >= 50 && refused.len() * 10 <= harmless,
        "of {harmless}:\n{}",
        refused.join("\n")
    );
}
