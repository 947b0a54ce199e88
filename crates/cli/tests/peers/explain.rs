//! What `explain` claims, against what SWI-Prolog does when it runs the predicates.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox};

const PROGRAM: &str = include_str!("explain/program.pl");
const JUDGE: &str = include_str!("explain/judge.pl");

fn explained(sandbox: &Sandbox) -> Value {
    sandbox.run(&["explain", "program.pl", "--format=json"]).succeeds().json()
}

/// A line for each claim: `holds` or `false`, its kind, and what it is about.
fn verdicts(sandbox: &Sandbox, claims: &Value) -> String {
    sandbox.write("claims.json", claims.to_string());
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "-g", "judge", "-t", "halt", "judge.pl"]).current_dir(sandbox.root());
    Outcome::of(&mut swipl).succeeds().stdout
}

fn sandbox() -> Sandbox {
    Sandbox::with(&[("program.pl", PROGRAM), ("judge.pl", JUDGE)])
}

#[test]
fn no_run_contradicts_a_claim() {
    let sandbox = sandbox();
    let verdicts = verdicts(&sandbox, &explained(&sandbox));
    let false_ones: Vec<_> = verdicts.lines().filter(|line| !line.starts_with("holds")).collect();
    assert!(false_ones.is_empty(), "{false_ones:#?}");
    for kind in [
        "unused", "apart", "data", "computed", "choice", "copy", "part", "constant", "values",
        "result",
    ] {
        assert!(verdicts.contains(&format!("holds {kind} ")), "no claim of the kind {kind}");
    }
}

#[test]
fn the_judge_sees_false_claims() {
    let sandbox = sandbox();
    let mut claims = explained(&sandbox);
    let procedures = claims["procedures"].as_array_mut().unwrap();
    let totals = procedures.iter_mut().find(|it| it["name"] == "totals").unwrap();
    let arguments = &mut totals["arguments"];
    arguments[0]["role"] = json!("unused");
    arguments[1]["influences"] = json!([{"position": 4, "kind": "choice"}]);
    arguments[2]["related"] = json!([]);
    arguments[3]["role"] = json!("constant");
    arguments[4]["role"] = json!("copy");
    arguments[4]["description"] = json!("`a` or `b`");
    let verdicts = verdicts(&sandbox, &claims);
    for kind in ["unused", "apart", "choice", "constant", "copy", "values"] {
        assert!(verdicts.contains(&format!("false {kind} totals")), "{kind}:\n{verdicts}");
    }
}
