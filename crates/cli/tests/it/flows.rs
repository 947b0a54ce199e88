//! The small projects in `fixtures/flows`, each with a `case.json`.
//!
//! `profile` with the case's `flags` must report no error. The predicates in `exact` are exact in
//! every mode. The primary procedure has the `modes`, at least the `flows` and none of the
//! `no_flows`, and is not exact if it is in `approximate`. With `or_approximate` it may be
//! approximate in place of having the flows.

use serde_json::{Value, json};

use crate::support::cases::Case;
use crate::support::{Outcome, hornflow};

#[test]
fn every_case_has_its_modes_and_flows() {
    let faults_of = |case: Case| {
        let name = case.folder.file_name().unwrap().display().to_string();
        faults(&case).into_iter().map(move |fault| format!("{name}: {fault}"))
    };
    let faults: Vec<_> = Case::below("flows").into_iter().flat_map(faults_of).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn faults(case: &Case) -> Vec<String> {
    let flags = list(&case.json["flags"]).iter().map(|flag| flag.as_str().unwrap());
    let mut command = hornflow();
    command.args(["profile", ".", "--format", "json"]).args(flags).current_dir(&case.folder);
    let outcome = Outcome::of(&mut command);
    if outcome.status != 0 {
        return vec![outcome.stderr];
    }
    let document = outcome.json();
    let procedures = |indicator: &str| {
        let is_its =
            |it: &&Value| format!("{}/{}", it["name"].as_str().unwrap(), it["arity"]) == indicator;
        let found: Vec<_> = list(&document["procedures"]).iter().filter(is_its).collect();
        assert!(!found.is_empty(), "{} has no {indicator}", case.folder.display());
        found
    };
    let expected = |field: &str| case.json[field].as_object().into_iter().flatten();
    let has = |procedure: &Value, flow: &Value| {
        list(&procedure["interactions"]).iter().any(|it| json!([it["from"], it["to"]]) == *flow)
    };

    let mut faults = Vec::new();
    for file in list(&document["files"]).iter().filter(|file| file["errors"] != 0) {
        faults.push(format!("{} has errors:\n{}", file["path"], outcome.stderr));
    }
    for name in list(&case.json["exact"]).iter().map(|name| name.as_str().unwrap()) {
        for procedure in procedures(name).into_iter().filter(|it| it["exact"] != true) {
            faults.push(format!("{name} is approximate: {}", procedure["approximations"]));
        }
    }
    for name in list(&case.json["approximate"]).iter().map(|name| name.as_str().unwrap()) {
        if procedures(name)[0]["exact"] == true {
            faults.push(format!("{name} is exact"));
        }
    }
    for (name, modes) in expected("modes") {
        let found = &procedures(name)[0]["modes"];
        if found != modes {
            faults.push(format!("{name} has the modes {found}"));
        }
    }
    for (name, flows) in expected("flows") {
        let primary = procedures(name)[0];
        let is_excused = case.json["or_approximate"] == true && primary["exact"] == false;
        for flow in list(flows).iter().filter(|flow| !is_excused && !has(primary, flow)) {
            faults.push(format!("{name} lacks the flow {flow}"));
        }
    }
    for (name, flows) in expected("no_flows") {
        for flow in list(flows).iter().filter(|flow| has(procedures(name)[0], flow)) {
            faults.push(format!("{name} has the flow {flow}"));
        }
    }
    faults
}

/// The elements of a list that may be absent.
fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
