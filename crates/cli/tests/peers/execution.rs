//! Profiles against the modes and flows that SWI-Prolog shows when it runs the same code.

#[path = "../../../../xtask/src/observe/compare.rs"]
mod compare;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use self::compare::Observations;
use crate::support::{Outcome, Sandbox, fixture, hornflow};
use crate::swi;

fn profile(path: &Path) -> Value {
    Outcome::of(hornflow().args(["profile", "--format", "json", "--order", "paper"]).arg(path))
        .json()
}

fn observe(watched: &Path, goal: &str, file: PathBuf) -> Observations {
    let mut observations = Observations::default();
    observations.record(watched, goal, &[file]).unwrap();
    observations
}

#[test]
fn flows_through_holes_updates_and_stores_are_seen_and_predicted() {
    for case in ["holes", "updates", "global_variable", "setarg_in_callee", "tail_closed_later"] {
        let file = fixture("flows").join(case).join("main.pl");
        let (observations, mut profile) = (observe(&file, "top", file.clone()), profile(&file));
        let verdict = observations.judge(&profile);
        assert!(verdict.flows > 0, "{case}");
        assert_eq!(verdict.missing_flows, [""; 0], "{case}");

        for procedure in profile["procedures"].as_array_mut().unwrap() {
            procedure["interactions"] = json!([]);
        }
        assert_eq!(observations.judge(&profile).missing_flows.len(), verdict.flows, "{case}");
    }
}

#[test]
fn the_library_runs_as_its_profiles_say() {
    let library = swi::home().join("library");
    let workload = fixture("execution/library.pl");
    let verdict = observe(&library, "main", workload).judge(&profile(&library));
    assert!(
        verdict.predicates >= 150 && verdict.flows >= 150,
        "{} {}",
        verdict.predicates,
        verdict.flows
    );
    assert_eq!(verdict.missing_flows, [""; 0]);
    let wrong = &verdict.wrong_modes;
    assert!(wrong.len() * 5 <= verdict.predicates, "{}", wrong.join("\n"));
}

#[test]
fn what_fills_a_hole_that_the_library_leaves_reaches_the_output() {
    const HELPERS: &str = ":- use_module(library(dcg/basics)).
        :- use_module(library(dcg/high_order)).
        :- discontiguous case/1.
        a(_) :- b(_).
        b(_).
        same(A, A).
        apply_to(Closure, A) :- call(Closure, A).
        text(Text, Codes, Tail) :- format(codes(Codes, Tail), '~w', [Text]).";
    let bodies = fs::read_to_string(fixture("execution/holes.txt")).unwrap();
    let bodies: Vec<_> = bodies.lines().filter(|line| !line.starts_with('%')).collect();
    let mut text = format!("{HELPERS}\n");
    for (number, body) in bodies.iter().enumerate() {
        text += &format!("%! t{number}(+X, -R)\nt{number}(X, R) :- {body}.\ncase(t{number}).\n");
    }
    let sandbox = Sandbox::with(&[("holes.pl", &text)]);

    let goal = "forall((case(T), once((call(T, marked, R), !, sub_var(marked, R)))), writeln(T))";
    let mut swipl = Command::new("swipl");
    let run =
        Outcome::of(swipl.args(["-q", "-g", goal, "-t", "halt"]).arg(sandbox.path("holes.pl")));
    assert_eq!(run.stdout.lines().count(), bodies.len(), "{}", run.stderr);

    let profile = profile(&sandbox.path("holes.pl"));
    for (number, body) in bodies.iter().enumerate() {
        let mut procedures = profile["procedures"].as_array().unwrap().iter();
        let procedure = procedures.find(|it| it["name"] == format!("t{number}")).unwrap();
        let flows = procedure["interactions"].as_array().unwrap();
        assert!(flows.iter().any(|flow| flow["from"] == 1 && flow["to"] == 2), "{body}");
    }
}
